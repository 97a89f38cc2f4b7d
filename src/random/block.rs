//! Many draws of one time at once, in vector lanes.

use super::sample::sample;
use super::{Purpose, Sampler, position, vectorised};
use crate::model::Time;

const WIDTH: usize = 8;
const BLOCK: usize = 64;

impl Sampler {
    /// What [`Self::time`] gives at each of the positions.
    #[inline(never)]
    pub(crate) fn times(self, time: &Time, purpose: Purpose, positions: &[u64], out: &mut Vec<f64>) {
        out.clear();
        let (Self::Drawn { replication, shape }, Time::Bounds(..) | Time::Drawn(_), 3..) =
            (self, time, positions.len())
        else {
            return out.extend(positions.iter().map(|&position| self.time(time, purpose, position)));
        };
        out.resize(positions.len().next_multiple_of(WIDTH), 0.0);
        let (whole, rest) = positions.as_chunks::<WIDTH>();
        let last: [u64; WIDTH] = std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(0));
        vectorised(
            #[inline(always)]
            || {
                let chunks = out.as_chunks_mut::<WIDTH>().0;
                // All words first, so that the steps of one chunk can overlap with those of the next.
                for (index, times) in chunks.iter_mut().enumerate() {
                    let positions = whole.get(index).unwrap_or(&last);
                    for lane in 0..WIDTH {
                        times[lane] = f64::from_bits(replication.word(purpose, positions[lane]));
                    }
                }
                for times in chunks {
                    let mut words = [0; WIDTH];
                    for lane in 0..WIDTH {
                        words[lane] = times[lane].to_bits();
                    }
                    *times = sample(time, shape, &words);
                }
            },
        );
        out.truncate(positions.len());
    }
}

/// One field's draws for the jobs or arrivals that come next.
#[derive(Clone, Default)]
pub(super) struct Block {
    first: usize,
    values: Vec<f64>,
}

impl Block {
    #[inline(always)]
    pub(super) fn get(&mut self, sampler: Sampler, time: &Time, number: usize, field: usize) -> f64 {
        match self.values.get(number.wrapping_sub(self.first)) {
            Some(&value) => value,
            None => self.refill(sampler, time, number, field),
        }
    }

    #[inline(never)]
    fn refill(&mut self, sampler: Sampler, time: &Time, number: usize, field: usize) -> f64 {
        // A few jobs are not worth a block.
        if number < WIDTH {
            return sampler.time(time, Purpose::JobData, position(number, field));
        }
        let positions: [u64; BLOCK] = std::array::from_fn(|later| position(number + later, field));
        self.first = number;
        sampler.times(time, Purpose::JobData, &positions[..number.min(BLOCK)], &mut self.values);
        self.values[0]
    }
}
