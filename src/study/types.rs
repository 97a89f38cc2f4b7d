//! The figures of each job type, over all replications together.

use super::stats::total;
use crate::engine::FlowSums;
use crate::model::TICKS_PER_UNIT;

/// Counts and whole ticks, and so exact.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct TypeTally {
    pub runs: u64,
    pub jobs: u128,
    pub flow: u128,
    /// The sum over the replications that had such a job, and their number.
    pub p95: u128,
    pub measured: u64,
    pub dated: u128,
    pub met: u128,
}

/// NaN where the type had no job that counts.
#[derive(Debug)]
pub(crate) struct TypeResult {
    pub output: f64,
    pub mean_flow: f64,
    pub p95_flow: f64,
    pub service_level: f64,
}

impl TypeTally {
    /// Adds the first `lanes` replications.
    #[inline(always)]
    pub(super) fn add<const L: usize>(&mut self, sums: &FlowSums<L>, lanes: usize) {
        let each = |count: f64| u128::from(count as u64 * lanes as u64);
        self.runs += lanes as u64;
        if sums.jobs > 0.0 {
            (self.jobs, self.flow) = (self.jobs + each(sums.jobs), self.flow + total(&sums.flow, lanes));
            (self.p95, self.measured) = (self.p95 + total(&sums.p95, lanes), self.measured + lanes as u64);
        }
        if sums.dated > 0.0 {
            (self.dated, self.met) = (self.dated + each(sums.dated), self.met + total(&sums.met, lanes));
        }
    }

    pub(super) fn join(&mut self, other: &Self) {
        (self.runs, self.jobs, self.flow) = (self.runs + other.runs, self.jobs + other.jobs, self.flow + other.flow);
        (self.p95, self.measured) = (self.p95 + other.p95, self.measured + other.measured);
        (self.dated, self.met) = (self.dated + other.dated, self.met + other.met);
    }

    pub(super) fn result(&self) -> TypeResult {
        TypeResult {
            output: self.jobs as f64 / self.runs as f64,
            mean_flow: self.flow as f64 / (self.jobs as f64 * TICKS_PER_UNIT),
            p95_flow: self.p95 as f64 / (self.measured as f64 * TICKS_PER_UNIT),
            service_level: self.met as f64 / self.dated as f64,
        }
    }
}
