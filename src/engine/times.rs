//! The times that a run takes, and the planned times that are all a policy may see.

use super::Floor;
use crate::random::Sampler;

/// The times of one run.
#[derive(Clone, Copy)]
pub(crate) struct Times<'a> {
    /// Per operation, as [`Sampler::fill`] gives it.
    pub table: &'a [f64],
    /// Draws all else: setups, transport, failures and times that depend on the machine.
    pub sampler: Sampler,
}

/// Times known before the run.
pub(crate) struct Planned {
    table: Vec<f64>,
    sampler: Sampler,
    /// Per operation, whole ticks: the mean over the machines that may run it, at their speeds.
    typical: Vec<f64>,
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
                    let on = |machine| floor.base_time(times, job, operation, machine) * floor.pace(machine, 0);
                    let machines = floor.eligible(operation);
                    typical[operation] = machines.clone().map(on).sum::<f64>() / machines.count() as f64;
                }
            }
        }
        crate::random::vectorised(|| typical.iter_mut().for_each(|time| *time = time.round_ties_even()));
        Self { table: times.table.to_vec(), sampler: times.sampler, typical }
    }

    pub(crate) fn times(&self) -> Times<'_> {
        Times { table: &self.table, sampler: self.sampler }
    }

    pub(crate) fn typical(&self) -> &[f64] {
        &self.typical
    }

    /// Whole ticks on one machine, at its speed.
    pub(crate) fn on(&self, floor: &Floor, job: usize, operation: usize, machine: usize) -> f64 {
        (floor.base_time(self.times(), job, operation, machine) * floor.pace(machine, 0)).round_ties_even()
    }
}
