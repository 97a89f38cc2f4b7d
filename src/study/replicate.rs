//! Runs one block of replications: every policy on the same draws, and then the reference.

use super::design::runnable;
use super::prepare::{Office, Plans, Prepared, Settled};
use super::stats::Column;
use super::tally::{Census, Tally};
use super::workshop::Workshop;
use super::{Design, DesignOutline, Outline, Reference, Schedule};
use crate::engine::{BankLanes, Floor, Observer, Path, Scores, Stuck, Times, score};
use crate::limits::TRACED;
use crate::model::{MAX_TICKS, Metric, ticks};
use crate::policy::{Setting, lower_bound, stage_bound, type_bound};
use crate::random::{LANES, LaneSampler, Replication, Shape, WorkTable, generate, vectorised};
use crate::search::hindsight;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// Up to this many operations, a block's draws are kept for all policies in 16 MB.
const SHARED_OPERATIONS: usize = 1 << 16;
/// Beyond this many jobs, the completions of a whole block would take too much memory.
const WIDE_JOBS: usize = 1 << 18;

/// One cell, ready to run.
pub(super) struct Bench<'a> {
    pub outline: &'a Outline,
    pub design: &'a Design,
    pub about: &'a DesignOutline,
    pub prepared: &'a Prepared,
    pub office: &'a Office,
    pub shape: Shape,
    pub paths: &'a PathsTaken,
}

/// A bit for each way of simulating that has been used.
#[derive(Default)]
pub(super) struct PathsTaken(AtomicU8);

impl PathsTaken {
    const NAMES: [&str; 6] =
        ["vector line kernel", "line kernel", "bank kernel", "event engine", "plan kernel", "vector bank kernel"];

    fn note(&self, bit: u8) {
        if self.0.load(Relaxed) & 1 << bit == 0 {
            self.0.fetch_or(1 << bit, Relaxed);
        }
    }

    pub(super) fn names(&self) -> Vec<&'static str> {
        (0..Self::NAMES.len()).filter(|bit| self.0.load(Relaxed) & 1 << bit != 0).map(|bit| Self::NAMES[bit]).collect()
    }
}

impl Bench<'_> {
    /// The policy's decision, if its replications can run side by side.
    fn wide(&self, policy: usize) -> Option<&Settled> {
        let settled = self.prepared.settled[policy].as_deref()?;
        let has_lanes = match settled.path {
            Path::Banks => self.about.replications >= LANES as u64 / 2 && BankLanes::fits(&self.prepared.floor),
            Path::Line(_) | Path::Replay(_) => true,
            Path::Events => false,
        };
        (has_lanes && self.about.jobs <= WIDE_JOBS && self.about.replications > 2).then_some(settled)
    }

    /// Whether a single replication can take long, so that it is worth running them one at a time.
    pub(super) fn is_slow(&self) -> bool {
        let narrow = || (0..self.design.policies.len()).filter(|&policy| self.wide(policy).is_none());
        let searches =
            |policy: usize| self.prepared.settled[policy].is_none() && self.design.policies[policy].behaviour.searches;
        narrow().any(searches)
            || narrow().count() * self.about.operations > 100_000
            || self.design.reference == Reference::Hindsight && self.about.stages.len() > 2
    }

    pub(super) fn begin(&self, tally: &mut Tally) {
        for (policy, settled) in tally.policies.iter_mut().zip(&self.prepared.settled) {
            if let Some(settled) = settled {
                policy.order.note(&settled.decision);
            }
        }
    }

    /// Leaves the metrics of `count` replications, from `first` on, in the workshop's block.
    pub(super) fn run(&self, work: &mut Workshop, first: u64, count: usize, tally: &mut Tally) -> Result<(), String> {
        let policies = self.design.policies.len();
        // A full block is written all over.
        work.block.truncate(if count == LANES { usize::MAX } else { 0 });
        work.block.resize(policies * self.about.metrics.len(), [f64::NAN; LANES]);
        let replications = std::array::from_fn(|lane| Replication::new(self.about.seed, first + lane as u64));
        let sampler = LaneSampler { replications, shape: self.shape };
        let wide = (0..policies).filter(|&policy| self.wide(policy).is_some()).count();
        let shared = wide > 1 && self.about.operations <= SHARED_OPERATIONS;
        if shared {
            sampler.fill(&self.prepared.floor.jobs, &mut work.draws, !self.prepared.floor.is_paced());
        }
        for policy in 0..policies {
            self.run_wide(work, policy, (&sampler, shared), (first, count), tally)?;
        }
        let mut reference = [f64::NAN; LANES];
        let alone = wide < policies || !matches!(self.design.reference, Reference::Best | Reference::Policy(_));
        for lane in
            (0..count).take_while(|&lane| alone || first + (lane as u64) < self.outline.trace.max(self.about.observed))
        {
            reference[lane] = self.run_narrow(work, &sampler, first, lane, tally)?;
        }
        self.derive(&mut work.block, first, count)?;
        self.measure_gaps(&mut work.block, reference);
        Ok(())
    }

    /// Works out the scenario's own metrics.
    fn derive(&self, block: &mut [Column], first: u64, count: usize) -> Result<(), String> {
        for (policy, columns) in block.chunks_mut(self.about.metrics.len()).enumerate() {
            for (own, lane) in self.design.derived.iter().flat_map(|own| (0..count).map(move |lane| (own, lane))) {
                columns[own.column][lane] = own.value(|column| columns[column][lane]).map_err(|_| {
                    format!(
                        "under policy `{}` in replication {}, the metric `{}` has no finite value, as after a division by 0; \
                         keep the divisor above 0, as in max(output, 1)",
                        self.about.policy(policy),
                        first + lane as u64 + 1,
                        self.about.metrics[own.column].key()
                    )
                })?;
            }
        }
        Ok(())
    }

    fn run_wide(
        &self,
        work: &mut Workshop,
        policy: usize,
        (sampler, shared): (&LaneSampler<LANES>, bool),
        (first, count): (u64, usize),
        tally: &mut Tally,
    ) -> Result<(), String> {
        let Some(settled) = self.wide(policy) else { return Ok(()) };
        let (floor, orders) = (&*self.prepared.floor, self.design.policies[policy].orders(&settled.decision));
        work.run_lanes(floor, (&settled.path, orders), (sampler, shared)).map_err(|stuck| stuck.explain(floor))?;
        let Workshop { outcome, flows, scores, block, .. } = work;
        let sampled = self.about.sampled.saturating_sub(first) as usize;
        vectorised(
            #[inline(always)]
            || {
                score(floor, 0..floor.jobs.len(), outcome, scores);
                flows.measure_tail(floor, outcome, scores);
                flows.measure_types(floor, outcome, scores);
                let census = &self.prepared.census;
                tally.policies[policy].record(floor, census, (outcome, flows, scores), count, sampled);
            },
        );
        if !scores.makespan_ticks[..count].iter().all(|&makespan| makespan <= MAX_TICKS as f64) {
            return Err(Stuck::TooLong.explain(floor));
        }
        self.paths.note(match settled.path {
            Path::Line(_) => 0,
            Path::Replay(_) => 4,
            _ => 5,
        });
        self.enter(block, policy, scores, 0, count);
        Ok(())
    }

    /// Runs the other policies in one replication, traces it if asked to, and returns its reference.
    fn run_narrow(
        &self,
        work: &mut Workshop,
        sampler: &LaneSampler<LANES>,
        first: u64,
        lane: usize,
        tally: &mut Tally,
    ) -> Result<f64, String> {
        let (number, replication) = (first + lane as u64, sampler.replications[lane]);
        let own = match self.design.jobs.changing().filter(|_| number > 0) {
            Some(recipe) => Some(runnable(self.prepared.floor.with_jobs(generate(recipe, replication)?))?),
            None => None,
        };
        let own_census = own.as_ref().map(|floor| Census::of(floor, self.about));
        let (floor, census) =
            own.as_ref().zip(own_census.as_ref()).unwrap_or((&self.prepared.floor, &self.prepared.census));
        let mut plans = None;
        match own.is_none() && number > 0 {
            _ if floor.streams.is_some() => work.table.clear(),
            true => self.prepared.work.get_or_init(|| WorkTable::of(&floor.jobs)).fill(
                &floor.jobs,
                sampler.lane(lane),
                &mut work.table,
            ),
            false => sampler.lane(lane).fill(&floor.jobs, &mut work.table),
        }
        let times = Times { table: &work.table, sampler: sampler.lane(lane) };
        let setting = Setting { objective: self.design.aim, replication, shape: self.shape, threads: 1 };
        for (index, policy) in self.design.policies.iter().enumerate() {
            let fresh;
            let settled = match &self.prepared.settled[index] {
                Some(settled) => settled,
                None => {
                    let known = || if own.is_some() { Plans::default() } else { self.prepared.plans.clone() };
                    let planned = plans.get_or_insert_with(known).get(floor, policy.lambda);
                    fresh = self.office.settle(policy, floor, planned, setting)?;
                    tally.policies[index].order.note(&fresh.decision);
                    &fresh
                }
            };
            let orders = policy.orders(&settled.decision);
            let blame = |stuck: Stuck| {
                let when = if stuck.is_of_one_replication() {
                    format!(" in replication {}", number + 1)
                } else {
                    String::new()
                };
                format!("under policy `{}`{when}, {}", policy.name, stuck.explain(floor))
            };
            let is_observed = number < self.about.observed;
            let observer =
                || Observer::new(ticks(self.about.observed_span()), floor.shop.stages.len(), floor.shop.wip_limit);
            work.simulator.outcome.observer = (is_observed && self.about.traits.is_open).then(|| observer().into());
            if self.wide(index).is_none() {
                let mut scores = work.simulator.run(floor, &settled.path, orders, times).map_err(blame)?;
                work.simulator.measure_tail(floor, &mut scores);
                work.simulator.measure_types(floor, &scores);
                let run = (&work.simulator.outcome, &work.simulator.flows, &scores);
                tally.policies[index].record(floor, census, run, 1, usize::from(number < self.about.sampled));
                self.enter(&mut work.block, index, &scores, lane, 1);
                self.paths.note(match settled.path {
                    Path::Line(_) => 1,
                    Path::Banks => 2,
                    Path::Events => 3,
                    Path::Replay(_) => 4,
                });
            }
            // The kernels have no events to watch.
            if work.simulator.outcome.observer.is_some() && !matches!(settled.path, Path::Events) {
                work.simulator.run(floor, &Path::Events, orders, times).map_err(blame)?;
            }
            match work.simulator.outcome.observer.take() {
                Some(observer) => tally.policies[index].observed.add(&observer),
                None if is_observed => tally.policies[index]
                    .stories
                    .add(floor, &work.simulator.trace(floor, orders, times, usize::MAX).map_err(blame)?),
                None => {}
            }
            let traced = self.outline.trace.min(self.about.replications);
            if number < traced {
                let trace = work.simulator.trace(floor, orders, times, TRACED / traced as usize).map_err(blame)?;
                tally.schedules.push(Schedule::new(floor, index, number, trace, tally.schedules.last()));
            }
        }
        self.reference(floor, times, setting, tally)
    }

    fn reference(&self, floor: &Floor, times: Times, setting: Setting, tally: &mut Tally) -> Result<f64, String> {
        Ok(match self.design.reference {
            Reference::Best | Reference::Policy(_) => f64::NAN,
            Reference::LowerBound => lower_bound(floor, times, self.about.objective),
            Reference::StageBound => stage_bound(floor, times),
            Reference::TypeBound => type_bound(floor, times),
            Reference::Hindsight => {
                let proof = hindsight(floor, times, setting)?;
                tally.unproven += u64::from(!proof.proven);
                proof.value
            }
        })
    }

    #[inline(always)]
    fn enter<const L: usize>(
        &self,
        block: &mut [Column],
        policy: usize,
        scores: &Scores<L>,
        lane: usize,
        count: usize,
    ) {
        let columns = block[policy * self.about.metrics.len()..].iter_mut();
        for (column, &metric) in columns.zip(&self.about.metrics).take_while(|own| !own.1.is_own()) {
            match count == L {
                true => column[lane..lane + L].copy_from_slice(&scores[metric]),
                false => column[lane..lane + count].copy_from_slice(&scores[metric][..count]),
            }
        }
    }

    fn measure_gaps(&self, block: &mut [Column], mut reference: Column) {
        let (objective, width) = (self.about.objective, self.about.metrics.len());
        let at = |metric| self.about.column(metric).unwrap_or(0);
        let (column, gap) = (at(objective), at(Metric::Gap));
        match self.design.reference {
            Reference::Policy(policy) => reference = block[policy * width + column],
            Reference::Best => {
                for policy in block.chunks(width) {
                    for (best, &value) in reference.iter_mut().zip(&policy[column]) {
                        *best = objective.cost(objective.cost(*best).min(objective.cost(value)));
                    }
                }
            }
            _ => {}
        }
        for policy in block.chunks_mut(width) {
            for lane in 0..LANES {
                let percent = 100.0 * (policy[column][lane] - reference[lane]) / reference[lane].abs();
                policy[gap][lane] = if percent.is_finite() { percent } else { f64::NAN };
            }
        }
    }
}
