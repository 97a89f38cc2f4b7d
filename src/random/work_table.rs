//! All processing times of one replication, drawn with an operation in each vector lane.

use super::sample::between;
use super::{LANES, Purpose, Sampler, position, vectorised};
use crate::model::{Jobs, Time, Work};

/// The operations that have bounds, laid out for drawing.
#[derive(Default)]
pub(crate) struct WorkTable {
    /// Addresses, lower bounds and upper bounds. Empty where no operation has bounds.
    chunks: Vec<([u64; LANES], [f64; LANES], [f64; LANES])>,
    /// Whether some operation has a distribution of its own.
    has_distributions: bool,
}

impl WorkTable {
    pub(crate) fn of(jobs: &Jobs) -> Self {
        let has = |test: fn(&Time) -> bool| {
            jobs.operations.iter().any(|operation| matches!(&operation.work, Work::Same(time) if test(time)))
        };
        if !has(|time| matches!(time, Time::Bounds(..))) {
            return Self::default();
        }
        let mut chunks = vec![([0; LANES], [0.0; LANES], [0.0; LANES]); jobs.operations.len().div_ceil(LANES)];
        for job in 0..jobs.len() {
            for index in jobs.route(job) {
                let (operation, (addresses, lows, highs), lane) =
                    (&jobs.operations[index], &mut chunks[index / LANES], index % LANES);
                addresses[lane] = Purpose::Processing.address(position(job, operation.stage as usize));
                (lows[lane], highs[lane]) = match operation.work {
                    Work::Same(Time::Bounds(low, high)) => (low, high),
                    Work::Same(Time::Fixed(time)) => (time, time),
                    _ => (f64::NAN, f64::NAN),
                };
            }
        }
        Self { chunks, has_distributions: has(|time| matches!(time, Time::Drawn(_))) }
    }

    /// Gives what [`Sampler::fill`] gives.
    pub(crate) fn fill(&self, jobs: &Jobs, sampler: Sampler, table: &mut Vec<f64>) {
        let (Sampler::Drawn { replication, shape }, false) = (sampler, self.chunks.is_empty()) else {
            return sampler.fill(jobs, table);
        };
        table.resize(self.chunks.len() * LANES, 0.0);
        vectorised(
            #[inline(always)]
            || {
                for (times, (addresses, lows, highs)) in table.as_chunks_mut().0.iter_mut().zip(&self.chunks) {
                    let mut words = *addresses;
                    for word in &mut words {
                        *word = replication.word_at(*word);
                    }
                    *times = between(lows, highs, shape, &words);
                }
            },
        );
        table.truncate(jobs.operations.len());
        if !self.has_distributions {
            return;
        }
        for job in 0..jobs.len() {
            for index in jobs.route(job) {
                if let Work::Same(time @ Time::Drawn(_)) = &jobs.operations[index].work {
                    table[index] = sampler.time(time, Purpose::Processing, position(job, jobs.stage_of(index)));
                }
            }
        }
    }
}
