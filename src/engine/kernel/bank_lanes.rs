//! The bank kernel for many replications side by side. Each lane has its own order of the jobs after the first stage.
//!
//! A key is an `f64` so large that its last digits are free to hold the job's place: it sorts by time, and then by place.

use super::BankKernel;
use super::small_bank::MOST;
use crate::engine::{Features, Floor, Outcome, State};
use crate::random::{LANES, higher, lower, vectorised};

/// With more, the lanes no longer fit in the processor's cache.
const MOST_JOBS: usize = 4096;

type Lanes = [f64; LANES];

#[derive(Default)]
pub(crate) struct BankLanes {
    coming: Vec<Lanes>,
    going: Vec<Lanes>,
    /// Per place in the order.
    lengths: Vec<Lanes>,
}

/// What stands for time 0, and the digits of the place.
#[derive(Clone, Copy)]
struct Keys {
    zero: f64,
    mask: u64,
}

impl Keys {
    #[inline(always)]
    fn time(self, key: f64) -> f64 {
        f64::from_bits(key.to_bits() & !self.mask)
    }

    #[inline(always)]
    fn place(self, key: f64) -> u64 {
        key.to_bits() & self.mask
    }
}

impl BankLanes {
    pub(crate) fn fits(floor: &Floor) -> bool {
        BankKernel::fits(floor)
            && !floor.has(Features::PACE | Features::LOTS)
            && floor.shop.warmup == 0
            && floor.jobs.len() <= MOST_JOBS
            && floor.shop.stages.iter().all(|stage| stage.machines.len() <= MOST)
    }

    /// `time` gives a job's operation its whole ticks. Returns false where [`BankKernel::run`] might in some lane.
    #[inline(always)]
    pub(crate) fn run(
        &mut self,
        floor: &Floor,
        order: &[usize],
        time: impl Fn(usize, usize, &mut Lanes),
        outcome: &mut Outcome<LANES>,
    ) -> bool {
        outcome.reset(floor);
        let (bits, stages) = (order.len().next_power_of_two().ilog2(), &floor.shop.stages);
        let keys = Keys { zero: (1u64 << (52 - bits)) as f64, mask: (1 << bits) - 1 };
        let released = |job: usize| (keys.zero + floor.jobs.list[job].release as f64).to_bits();
        self.coming.clear();
        self.coming.extend(order.iter().zip(0..).map(|(&job, place)| [f64::from_bits(released(job) | place); LANES]));
        self.lengths.resize(order.len(), [0.0; LANES]);
        for (stage, data) in stages.iter().enumerate() {
            let mut shortest = [f64::INFINITY; LANES];
            for (lengths, &job) in self.lengths.iter_mut().zip(order) {
                time(job, job * stages.len() + stage, lengths);
                for lane in 0..LANES {
                    shortest[lane] = lower(shortest[lane], lengths[lane]);
                }
            }
            let builds = [Self::pass::<1>, Self::pass::<2>, Self::pass::<3>, Self::pass::<4>];
            let larger = [Self::pass::<5>, Self::pass::<6>, Self::pass::<7>, Self::pass::<MOST>];
            let pass = [builds, larger].as_flattened()[data.machines.len() - 1];
            if shortest.contains(&0.0) || !pass(self, keys, (stage, data.machines.start), outcome) {
                return false;
            }
        }
        for done in &self.coming {
            for lane in 0..LANES {
                outcome.completions[order[keys.place(done[lane]) as usize]][lane] = keys.time(done[lane]) - keys.zero;
            }
        }
        outcome.finishers.extend(order.iter().map(|&job| job as u32));
        outcome.is_unordered = true;
        true
    }

    /// One stage, by the steps of a [`super::small_bank::SmallBank`]. Says whether every time fits in a key.
    fn pass<const M: usize>(
        &mut self,
        keys: Keys,
        (stage, first): (usize, usize),
        outcome: &mut Outcome<LANES>,
    ) -> bool {
        let (mut latest, mut free, mut worked) = ([[keys.zero; LANES]; M], [[keys.zero; LANES]; M], [[0.0; LANES]; M]);
        let (mut now, mut waits, count) = ([keys.zero; LANES], [0.0; LANES], self.coming.len());
        self.going.resize(count, [0.0; LANES]);
        // Each lane's lengths are looked up well ahead, since a vector load would stall on lanes just stored one by one.
        for (lengths, coming) in self.going.iter_mut().zip(&self.coming) {
            for lane in 0..LANES {
                lengths[lane] = self.lengths[keys.place(coming[lane]) as usize][lane];
            }
        }
        vectorised(
            #[inline(always)]
            || {
                for (turn, coming) in self.coming.iter().enumerate() {
                    let lengths = self.going[turn];
                    self.going[turn.saturating_sub(M)] = latest[0];
                    for lane in 0..LANES {
                        let (ready, length) = (keys.time(coming[lane]), lengths[lane]);
                        let start = higher(higher(now[lane], ready), keys.time(latest[0][lane]));
                        (now[lane], waits[lane]) = (start, waits[lane] + (start - ready));
                        let (end, mut is_placed) = (start + length, false);
                        for machine in 0..M {
                            let takes = !is_placed & ((machine + 1 == M) | (free[machine][lane] <= start));
                            free[machine][lane] = higher(free[machine][lane], if takes { end } else { 0.0 });
                            worked[machine][lane] += if takes { length } else { 0.0 };
                            is_placed |= takes;
                        }
                        let mut key = f64::from_bits(end.to_bits() | keys.place(coming[lane]));
                        for place in 1..M {
                            (latest[place - 1][lane], key) =
                                (lower(key, latest[place][lane]), higher(key, latest[place][lane]));
                        }
                        latest[M - 1][lane] = key;
                    }
                }
            },
        );
        self.going[count.saturating_sub(M)..].copy_from_slice(&latest[M.saturating_sub(count)..]);
        std::mem::swap(&mut self.coming, &mut self.going);
        outcome.waits[stage] = waits;
        outcome.spent[first..].iter_mut().zip(worked).for_each(|(spent, worked)| spent[State::Busy as usize] = worked);
        free.as_flattened().iter().all(|&end| end < 2.0 * keys.zero)
    }
}
