//! All processing times of one replication, drawn with an operation in each vector lane.

use super::sample::between;
use super::{LANES, Purpose, Sampler, position, vectorised};
use crate::model::{Jobs, Operation, Time, Work};

/// The operations that have bounds, laid out for drawing.
#[derive(Default)]
pub(crate) struct WorkTable {
    /// Addresses, lower bounds and upper bounds. Empty where no operation has bounds.
    chunks: Vec<([u64; LANES], [f64; LANES], [f64; LANES])>,
    /// Whether some operation has to be drawn by itself.
    has_others: bool,
}

/// The time of an operation that is no first visit with bounds or a fixed time.
fn other(operation: &Operation) -> Option<&Time> {
    match &operation.work {
        Work::Same(time @ (Time::Drawn(_) | Time::Lot(_))) => Some(time),
        Work::Same(time) if operation.visit > 0 => Some(time),
        _ => None,
    }
}

impl WorkTable {
    pub(crate) fn of(jobs: &Jobs) -> Self {
        if !jobs.operations.iter().any(|operation| matches!(operation.work, Work::Same(Time::Bounds(..)))) {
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
        Self { chunks, has_others: jobs.operations.iter().any(|operation| other(operation).is_some()) }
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
        if !self.has_others {
            return;
        }
        for job in 0..jobs.len() {
            for index in jobs.route(job) {
                if let Some(time) = other(&jobs.operations[index]) {
                    let sampler = sampler.on_visit(jobs.operations[index].visit, 0);
                    table[index] = sampler.time(time, Purpose::Processing, position(job, jobs.stage_of(index)));
                }
            }
        }
    }
}
