//! Where the times of one run come from: the plan, or a replication's draws.

use super::sample::sample;
use super::{Purpose, Replication, Shape, position};
use crate::model::{Jobs, Time, Work};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Sampler {
    Planned { lambda: f64 },
    Drawn { replication: Replication, shape: Shape },
}

impl Sampler {
    /// Ticks, not yet rounded.
    #[inline]
    pub(crate) fn time(self, time: &Time, purpose: Purpose, position: u64) -> f64 {
        match (self, time) {
            (_, Time::Fixed(time)) => *time,
            (Self::Planned { lambda }, _) => time.planned(lambda),
            (Self::Drawn { replication, shape }, _) => sample(time, shape, &[replication.word(purpose, position)])[0],
        }
    }

    /// Every operation's processing time. One that depends on the machine is left to be drawn there.
    pub(crate) fn fill(self, jobs: &Jobs, table: &mut Vec<f64>) {
        table.resize(jobs.operations.len(), 0.0);
        super::vectorised(
            #[inline(always)]
            || {
                for job in 0..jobs.len() {
                    for index in jobs.route(job) {
                        let operation = &jobs.operations[index];
                        table[index] = match &operation.work {
                            Work::Same(time) => {
                                self.time(time, Purpose::Processing, position(job, operation.stage as usize))
                            }
                            Work::ByMachine(_) => f64::NAN,
                        };
                    }
                }
            },
        );
    }
}

/// The draws of `L` replications side by side.
#[derive(Clone, Copy)]
pub(crate) struct LaneSampler<const L: usize> {
    pub replications: [Replication; L],
    pub shape: Shape,
}

impl<const L: usize> LaneSampler<L> {
    pub(crate) fn lane(&self, lane: usize) -> Sampler {
        Sampler::Drawn { replication: self.replications[lane], shape: self.shape }
    }

    /// What [`Sampler::fill`] gives each lane for one operation.
    #[inline(always)]
    pub(crate) fn processing(&self, jobs: &Jobs, job: usize, operation: usize) -> [f64; L] {
        let operation = &jobs.operations[operation];
        let Work::Same(time) = &operation.work else { return [f64::NAN; L] };
        let address = Purpose::Processing.address(position(job, operation.stage as usize));
        let mut words = [0; L];
        for lane in 0..L {
            words[lane] = self.replications[lane].word_at(address);
        }
        sample(time, self.shape, &words)
    }

    /// With `whole`, the times are rounded to ticks.
    pub(crate) fn fill(&self, jobs: &Jobs, table: &mut Vec<[f64; L]>, whole: bool) {
        table.resize(jobs.operations.len(), [0.0; L]);
        super::vectorised(
            #[inline(always)]
            || {
                for job in 0..jobs.len() {
                    for operation in jobs.route(job) {
                        let (mut times, slot) = (self.processing(jobs, job, operation), &mut table[operation]);
                        if whole {
                            for time in &mut times {
                                *time = time.round_ties_even();
                            }
                        }
                        *slot = times;
                    }
                }
            },
        );
    }
}
