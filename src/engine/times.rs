//! The times that a run takes, and the planned times that are all a policy may see.

use super::Floor;
use crate::model::{Operation, Time, Work, round_ticks};
use crate::random::{Purpose, Sampler, position};
use std::{collections::HashMap, sync::Arc, sync::OnceLock};

/// The times of one run.
#[derive(Clone, Copy)]
pub(crate) struct Times<'a> {
    /// Per operation, as [`Sampler::fill`] gives it. It is empty where jobs are drawn as they arrive.
    pub table: &'a [f64],
    /// Draws all else: setups, transport, failures, rework, and times that depend on the machine.
    pub sampler: Sampler,
}

impl Times<'_> {
    /// A listed operation's time on a machine before speed and learning, not yet rounded.
    #[inline(always)]
    pub(crate) fn on(self, floor: &Floor, job: usize, operation: usize, machine: usize) -> f64 {
        match self.table[operation] {
            time if time.is_nan() => {
                let operation = &floor.jobs.operations[operation];
                let (time, address) = (floor.time_on(operation, machine), position(job, operation.stage as usize));
                self.sampler.on_visit(operation.visit, 0).time(time, Purpose::Processing, address)
            }
            time => time,
        }
    }
}

/// Times known before the run.
pub(crate) struct Planned {
    table: Vec<f64>,
    sampler: Sampler,
    /// Per operation, whole ticks: the mean over the machines that may run it, at their speeds.
    typical: Vec<f64>,
    ahead: OnceLock<Ahead>,
}

/// Per operation, what is expected to come after it.
pub(super) struct Ahead {
    pub work: Vec<f64>,
    pub steps: Vec<f64>,
}

impl Planned {
    pub(crate) fn new(floor: &Floor, lambda: f64) -> Self {
        let (sampler, mut table) = (Sampler::Planned { lambda }, Vec::new());
        sampler.fill(&floor.jobs, &mut table);
        Self::in_hindsight(floor, Times { table: &table, sampler })
    }

    /// For references and bounds, which alone may know how a replication turned out.
    pub(crate) fn in_hindsight(floor: &Floor, times: Times) -> Self {
        let mut typical = times.table.to_vec();
        if floor.is_paced() || !floor.is_open_to_all() {
            for job in 0..floor.jobs.len() {
                for operation in floor.jobs.route(job) {
                    typical[operation] =
                        over_machines(floor, operation, |machine| times.on(floor, job, operation, machine));
                }
            }
        }
        crate::random::vectorised(|| typical.iter_mut().for_each(|time| *time = time.round_ties_even()));
        Self { table: times.table.to_vec(), sampler: times.sampler, typical, ahead: OnceLock::new() }
    }

    pub(crate) fn times(&self) -> Times<'_> {
        Times { table: &self.table, sampler: self.sampler }
    }

    pub(crate) fn typical(&self) -> &[f64] {
        &self.typical
    }

    /// The same for an operation drawn during the run, whose machines are those of the floor's operation `sample`.
    #[inline(always)]
    pub(super) fn typical_of(&self, floor: &Floor, operation: &Operation, sample: usize) -> f64 {
        match operation.work {
            Work::Same(Time::Fixed(time)) if !floor.is_paced() && floor.is_open_to_all() => round_ticks(time) as f64,
            _ => self.typical_over_machines(floor, operation, sample),
        }
    }

    fn typical_over_machines(&self, floor: &Floor, operation: &Operation, sample: usize) -> f64 {
        let on = |machine| self.sampler.time(floor.time_on(operation, machine), Purpose::Processing, 0);
        match floor.is_paced() || !floor.is_open_to_all() {
            true => over_machines(floor, sample, on),
            false => on(floor.shop.stages[operation.stage as usize].machines.start),
        }
        .round_ties_even()
    }

    /// Whole ticks on one machine, at its speed.
    pub(crate) fn on(&self, floor: &Floor, job: usize, operation: usize, machine: usize) -> f64 {
        (self.times().on(floor, job, operation, machine) * floor.pace(machine, 0)).round_ties_even()
    }

    /// The work expected on a job's whole route, in ticks.
    pub(crate) fn work(&self, floor: &Floor, job: usize) -> f64 {
        let (range, route) = (floor.jobs.route(job), floor.jobs.route_of(job));
        match floor.jobs.is_routed {
            true => route.mean_at(0, |index| self.typical[range.start + index]) + self.ahead(floor).work[range.start],
            false => self.typical[range].iter().sum(),
        }
    }

    #[inline]
    pub(super) fn ahead(&self, floor: &Floor) -> &Ahead {
        self.ahead.get_or_init(|| {
            let (mut work, mut steps) = (vec![0.0; self.typical.len()], vec![0.0; self.typical.len()]);
            // Jobs of one type share the rules of their route, and so can share the solving of its loops.
            let mut solved = HashMap::new();
            for job in 0..floor.jobs.len() {
                let (range, route) = (floor.jobs.route(job), floor.jobs.route_of(job));
                let rules = route.0.iter().find_map(|operation| operation.rules.as_ref().map(Arc::as_ptr));
                let twin = rules.and_then(|rules| solved.insert(rules, range.clone()));
                match twin.filter(|twin| self.typical[twin.clone()] == self.typical[range.clone()]) {
                    Some(twin) => {
                        work.copy_within(twin.clone(), range.start);
                        steps.copy_within(twin, range.start);
                    }
                    None => {
                        let time = |index: usize| self.typical[range.start + index];
                        let one = |index: usize| f64::from(route.0[index].junction().is_none());
                        for (value, sums) in [(&time as &dyn Fn(usize) -> f64, &mut work), (&one, &mut steps)] {
                            route.expected_after(value, &mut sums[range.clone()]);
                            route.add_after_joins(value, &mut sums[range.clone()]);
                        }
                    }
                }
            }
            Ahead { work, steps }
        })
    }
}

/// The mean over the machines that may run an operation, at their speeds.
fn over_machines(floor: &Floor, operation: usize, time: impl Fn(usize) -> f64) -> f64 {
    let machines = floor.eligible(operation);
    machines.clone().map(|machine| time(machine) * floor.pace(machine, 0)).sum::<f64>() / machines.count() as f64
}
