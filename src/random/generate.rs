//! Draws jobs from a recipe: one at a time as a stream brings them, or a whole set.

use super::block::Block;
use super::{Purpose, Replication, Sampler, Shape, position};
use crate::model::*;

/// A job's fields take the last positions; its times count up from 0, two to a stage.
const KIND: usize = 0xFFFF;
const WEIGHT: usize = 0xFFFE;
const ARRIVAL: usize = 0xFFFD;
const DUE: usize = 0xFFFC;
const STEPS: usize = 0xFFFB;
const QUANTITY: usize = 0xFFFA;
/// The stages of a random route count up from here.
const ORDER: usize = 0x8000;

/// How far one stream has got in one replication.
#[derive(Clone)]
pub(crate) struct Feed {
    replication: Replication,
    made: usize,
    arrivals: usize,
    /// The jobs still to come in the present arrival, and its time.
    left: usize,
    release: Ticks,
    gaps: Block,
    steps: Block,
    /// Scratch space for a random route.
    stages: Vec<usize>,
    positions: Vec<u64>,
    times: Vec<f64>,
}

impl Feed {
    pub(crate) fn new(recipe: &Recipe, index: usize, replication: Replication) -> Self {
        let stream = &recipe.streams[index];
        // Sets of different sizes share no jobs, so that an average over sizes rests on more of them.
        let replication = stream.seed.map_or(replication, |seed| Replication::new(seed, 0));
        let replication = replication.branch(Purpose::JobData, stream.count.unwrap_or(0) as u64);
        let replication = if index > 0 { replication.branch(Purpose::Stream, index as u64) } else { replication };
        let mut feed = Self {
            replication,
            made: 0,
            arrivals: 0,
            left: 0,
            release: stream.first,
            gaps: Block::default(),
            steps: Block::default(),
            stages: Vec::new(),
            positions: Vec::new(),
            times: Vec::new(),
        };
        feed.await_arrival(stream);
        feed
    }

    #[inline]
    fn draw(&self, time: &Time, major: usize, field: usize) -> f64 {
        draw(self.replication, time, position(major, field))
    }

    #[inline(always)]
    fn await_arrival(&mut self, stream: &Stream) {
        while self.left == 0 {
            if let (Some(gap), 1..) = (&stream.interarrival, self.arrivals) {
                let gap = self.gaps.get(sampler(self.replication), gap, self.arrivals, ARRIVAL);
                self.release = (self.release + round_ticks(gap)).min(NEVER);
            }
            self.left = stream.quantity.as_ref().map_or(1, |size| whole(self.draw(size, self.arrivals, QUANTITY)));
            self.arrivals += 1;
        }
    }

    pub(crate) fn made(&self) -> usize {
        self.made
    }

    /// `None` once all its jobs have come.
    #[inline]
    pub(crate) fn next_release(&self, stream: &Stream) -> Option<Ticks> {
        stream.count.is_none_or(|count| self.made < count).then_some(self.release)
    }

    /// The place in the stream's mix of its job with this number.
    #[inline]
    pub(crate) fn sample_of(&self, stream: &Stream, job: usize) -> usize {
        let [_, .., (_, total)] = stream.mix[..] else { return 0 };
        let pick = total * self.replication.uniform(Purpose::JobData, position(job, KIND));
        match stream.mix.len() {
            ..=8 => stream.mix.iter().filter(|own| own.1 < pick).count(),
            _ => stream.mix.partition_point(|own| own.1 < pick),
        }
    }

    /// The next job, which must be of this `sample`. Unless its route is a given one, that is added to `own`. Fails
    /// where a drawn lower bound is above its upper bound.
    #[inline(always)]
    pub(crate) fn next(
        &mut self,
        (stream, sample): (&Stream, usize),
        spread: f64,
        own: &mut Vec<Operation>,
    ) -> Result<Job, String> {
        let (job, release, first) = (self.made, self.release, own.len());
        if !matches!(stream.routing, Routing::Given(_)) {
            self.draw_route(&stream.routing, spread, own)?;
        }
        let work = || match &stream.routing {
            Routing::Given(routes) => routes[sample].1,
            _ => own[first..].iter().map(Operation::planned_work).sum(),
        };
        let due = stream.due.as_ref().map(|rule| match rule {
            DueRule::FlowFactor(factor) => release + round_ticks(factor * work()),
            DueRule::Allowance(time) => release + round_ticks(self.draw(time, job, DUE)),
        });
        let weight = stream.weight.as_ref().map_or(1.0, |weight| self.draw(weight, job, WEIGHT) / TICKS_PER_UNIT);
        (self.made, self.left) = (self.made + 1, self.left - 1);
        self.await_arrival(stream);
        Ok(Job { release, due, weight, kind: stream.mix.get(sample).map(|&(kind, _)| kind) })
    }

    #[inline(never)]
    fn draw_route(&mut self, routing: &Routing, spread: f64, route: &mut Vec<Operation>) -> Result<(), String> {
        let (job, replication) = (self.made, self.replication);
        let mut fault = None;
        let mut time = |recipe: &TimeRecipe, stage: usize, replication| match recipe {
            TimeRecipe::Known(time) => Time::Fixed(draw(replication, time, position(job, 2 * stage))).spread(spread),
            TimeRecipe::Bounds(low, high) => {
                let [low, high] =
                    [(low, 0), (high, 1)].map(|(time, end)| draw(replication, time, position(job, 2 * stage + end)));
                fault = fault.or((low > high).then_some((stage, low, high)));
                Time::Bounds(low, high)
            }
        };
        match routing {
            Routing::Given(_) => {}
            Routing::Times(times) => {
                for (stage, work) in times.iter().enumerate() {
                    let work = match work {
                        None => continue,
                        Some(WorkRecipe::Same(same)) => Work::Same(time(same, stage, replication)),
                        Some(WorkRecipe::ByMachine(each)) => {
                            let own = |machine: usize| replication.branch(Purpose::Processing, machine as u64);
                            let on = |(machine, recipe): (usize, &Option<TimeRecipe>)| {
                                Some(time(recipe.as_ref()?, stage, own(machine)))
                            };
                            Work::ByMachine(each.iter().enumerate().map(on).collect())
                        }
                    };
                    route.push(Operation::at(stage, work));
                }
            }
            Routing::Random { steps, time: recipe, stages } => {
                self.stages.clear();
                self.stages.extend(0..*stages);
                let count = whole(self.steps.get(sampler(replication), steps, job, STEPS)).clamp(1, *stages);
                for step in 0..count {
                    let lot = replication.uniform(Purpose::JobData, position(job, ORDER + step));
                    self.stages.swap(step, step + (lot * (stages - step) as i64 as f64) as i64 as usize);
                }
                let visited = self.stages[..count].iter().copied();
                if let TimeRecipe::Known(known) = recipe {
                    self.positions.clear();
                    self.positions.extend(visited.clone().map(|stage| position(job, 2 * stage)));
                    sampler(replication).times(known, Purpose::JobData, &self.positions, &mut self.times);
                    let works = self.times.iter().map(|&time| Work::Same(Time::Fixed(time).spread(spread)));
                    route.extend(visited.zip(works).map(|(stage, work)| Operation::at(stage, work)));
                } else {
                    route.extend(
                        visited.map(|stage| Operation::at(stage, Work::Same(time(recipe, stage, replication)))),
                    );
                }
            }
        }
        fault.map_or(Ok(()), |(stage, low, high)| Err(reversed(job, stage, low, high)))
    }
}

#[inline(always)]
fn sampler(replication: Replication) -> Sampler {
    Sampler::Drawn { replication, shape: Shape::Uniform }
}

#[inline]
fn draw(replication: Replication, time: &Time, position: u64) -> f64 {
    sampler(replication).time(time, Purpose::JobData, position)
}

/// The nearest count to so many ticks.
fn whole(ticks: f64) -> usize {
    (ticks / TICKS_PER_UNIT + 0.5) as usize
}

/// All jobs of streams that each have a count, in order of release, and of the streams where that ties.
pub(crate) fn generate(recipe: &Recipe, replication: Replication) -> Result<Jobs, String> {
    let mut feeds = Vec::from_iter((0..recipe.streams.len()).map(|index| Feed::new(recipe, index, replication)));
    let (mut jobs, count) = (recipe.no_jobs(), recipe.count().unwrap_or(0));
    jobs.reserve(count, recipe.most_steps());
    for _ in 0..count {
        let streams = feeds.iter_mut().zip(&recipe.streams);
        let next = streams.min_by_key(|(feed, stream)| feed.next_release(stream).unwrap_or(Ticks::MAX));
        let Some((feed, stream)) = next else { break };
        let sample = feed.sample_of(stream, feed.made);
        let job = feed.next((stream, sample), recipe.spread, &mut jobs.operations)?;
        if let Routing::Given(routes) = &stream.routing {
            jobs.operations.extend_from_slice(&routes[sample].0);
        }
        jobs.close_route(job);
    }
    Ok(jobs)
}

fn reversed(job: usize, stage: usize, low: f64, high: f64) -> String {
    format!(
        "generated job {} drew the lower bound {:.4} above the upper bound {:.4} at stage {}; \
         choose two distributions that do not overlap",
        job + 1,
        low / TICKS_PER_UNIT,
        high / TICKS_PER_UNIT,
        stage + 1
    )
}
