//! About how much one replication holds, worked out from planned times.

use crate::engine::{Features, Floor, Planned};
use crate::limits;
use crate::model::{Operation, Phase, Routing, Stage, Stream, TICKS_PER_UNIT, Time};
use crate::words::{decimal, quoted};
use std::ops::Range;

#[derive(Clone, Copy)]
pub(super) struct RunSize {
    pub jobs: usize,
    pub operations: usize,
    /// Whether streams bring some stage about as much work as it can do, or more.
    pub piles_up: bool,
}

/// What the average job of a stream asks of the shop.
struct Demand {
    /// Per stage, in ticks.
    work: Vec<f64>,
    steps: f64,
}

impl RunSize {
    /// Fails for a run that would never end.
    pub(super) fn of(floor: &Floor) -> Result<Self, String> {
        let (shop, jobs) = (&*floor.shop, &*floor.jobs);
        let Some((recipe, horizon)) = floor.streams.as_ref().zip(shop.horizon) else {
            return Ok(Self { jobs: jobs.len(), operations: jobs.operations.len(), piles_up: false });
        };
        let (planned, mut first, mut loads) = (Planned::new(floor, 0.5), 0, vec![0.0; shop.stages.len()]);
        let (mut count, mut operations) = (0.0, 0.0);
        for stream in &recipe.streams {
            let samples = first..first + stream.samples();
            let (demand, time) =
                (Demand::of(floor, &planned, stream, samples.clone()), (horizon - stream.first).max(0) as f64);
            let own = match &stream.interarrival {
                Some(gap) => (1.0 + time / gap.planned(0.5)) * stream.quantity.as_ref().map_or(1.0, mean_count),
                None if stream.is_endless_supply() => {
                    1.0 + time * demand.supply_rate(floor, &planned, stream, samples.clone())?
                }
                None => f64::INFINITY,
            };
            let own = own.min(stream.count.map_or(f64::INFINITY, |count| count as f64));
            loads.iter_mut().zip(&demand.work).for_each(|(load, work)| *load += own * work / horizon as f64);
            (first, count, operations) = (samples.end, count + own, operations + own * demand.steps);
        }
        if count > limits::STREAMED_JOBS as f64 {
            return Err(format!(
                "about {count:.1e} jobs would come before the `horizon`, which is above the limit of {}; \
                 shorten it, or check that it is in the same unit as the other times",
                decimal(limits::STREAMED_JOBS as f64, 0)
            ));
        }
        let is_full = |stage: usize| {
            let open =
                shop.machines_of(stage).iter().map(|machine| machine.open_between(0, horizon) as f64 / horizon as f64);
            !shop.stages[stage].is_unlimited && loads[stage] > 0.98 * open.sum::<f64>() * at_once(&shop.stages[stage])
        };
        let is_held_back = floor.has(Features::LOSSES) || floor.has(Features::SUPPLY) && floor.has(Features::CARDS);
        let piles_up = !is_held_back && (0..loads.len()).any(is_full);
        Ok(Self { jobs: count.round() as usize, operations: (operations.round() as usize).max(1), piles_up })
    }
}

fn at_once(stage: &Stage) -> f64 {
    stage.batch.map_or(1.0, |batch| batch.size as f64)
}

fn mean_count(count: &Time) -> f64 {
    count.planned(0.5) / TICKS_PER_UNIT
}

/// The planned time to load and unload, on the first machine of the stage.
fn handling(floor: &Floor, operation: &Operation) -> f64 {
    let machine = floor.shop.stages[operation.stage as usize].machines.start;
    [Phase::Load, Phase::Unload]
        .into_iter()
        .filter_map(|phase| floor.handling_time(machine, operation, phase))
        .map(|time| time.planned(0.5))
        .sum()
}

impl Demand {
    fn of(floor: &Floor, planned: &Planned, stream: &Stream, samples: Range<usize>) -> Self {
        let mut demand = Self { work: vec![0.0; floor.shop.stages.len()], steps: 0.0 };
        let visited = match &stream.routing {
            Routing::Random { steps, stages, .. } => mean_count(steps) / *stages as f64,
            _ => 1.0,
        };
        let up_to =
            |kinds: usize| kinds.checked_sub(1).map_or(0.0, |last| stream.mix.get(last).map_or(1.0, |own| own.1));
        for (place, sample) in samples.clone().enumerate() {
            let share = visited * (up_to(place + 1) - up_to(place)) / up_to(samples.len());
            let (route, typical) = (floor.jobs.route_of(sample), &planned.typical()[floor.jobs.route(sample)]);
            for (index, visits) in route.expected_visits().into_iter().enumerate() {
                let (operation, stage) = (&route.0[index], route.0[index].stage as usize);
                let own =
                    if operation.junction().is_some() { 0.0 } else { typical[index] + handling(floor, operation) };
                demand.work[stage] += share * visits * own;
                demand.steps += share * visits;
            }
        }
        demand
    }

    /// The jobs per tick that the shop could take from an endless supply.
    fn supply_rate(
        &self,
        floor: &Floor,
        planned: &Planned,
        stream: &Stream,
        samples: Range<usize>,
    ) -> Result<f64, String> {
        let (shop, total) = (&*floor.shop, self.work.iter().sum::<f64>());
        if total == 0.0 {
            return Err("the endless supply's jobs take no time, so it would release them without end; give their route a time above 0".into());
        }
        let is_delay = |operation: usize| shop.stages[floor.jobs.stage_of(operation)].is_unlimited;
        let takes_all = |operation: usize| {
            let data = &floor.jobs.operations[operation];
            let is_instant = planned.typical()[operation] + handling(floor, data) == 0.0;
            data.take().is_none()
                && (is_delay(operation)
                    || is_instant && !floor.has(Features::BUFFERS | Features::NO_WAIT | Features::SETUPS))
        };
        let first_step = |sample: usize| {
            floor.jobs.operations[floor.jobs.route(sample).start].alternatives(floor.jobs.route(sample).start)
        };
        let is_random = matches!(stream.routing, Routing::Random { .. });
        if shop.wip_limit.is_none()
            && samples.clone().any(|sample| floor.jobs.route_of(sample).0[0].junction().is_some())
        {
            return Err("the endless supply's first step is on no machine, so nothing would pace it; set a `wip_limit`, or put a step before it".into());
        } else if shop.wip_limit.is_none()
            && !is_random
            && samples.clone().all(|sample| first_step(sample).any(takes_all))
        {
            let first = first_step(samples.start).find(|&operation| takes_all(operation)).unwrap_or(0);
            return Err(format!(
                "the endless supply would release jobs without end, since its first step, at stage {}, {}; \
                 set a `wip_limit`, or give the stream an `interarrival`",
                quoted(&shop.stages[floor.jobs.stage_of(first)].name),
                if is_delay(first) { "has unlimited machines" } else { "takes no time" }
            ));
        }
        let limited = shop.stages.iter().zip(&self.work).filter(|(stage, _)| !stage.is_unlimited);
        let by_cards = shop.wip_limit.map_or(f64::INFINITY, |cards| cards as f64 / total);
        let firsts = samples.map(|sample| floor.jobs.route_of(sample).0[0].take());
        let tools = firsts.map(|need| {
            need.map_or(f64::INFINITY, |need| need.resources().map(|own| shop.resources[own].count as f64).sum())
        });
        let by_cards = by_cards.min(tools.sum::<f64>() / total);
        Ok(limited.map(|(stage, work)| at_once(stage) * stage.machines.len() as f64 / work).fold(by_cards, f64::min))
    }
}
