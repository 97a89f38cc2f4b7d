//! A FIFO bank whose machines fit in registers, so that no step needs a branch.

use crate::engine::tournament::least;
use std::hint::select_unpredictable;

pub(super) const MOST: usize = 8;

/// Keys hold a time in their high bits.
#[derive(Clone, Copy, Default)]
pub(super) struct SmallBank {
    /// The keys of the last jobs' ends, in order. The first has always ended when the next job starts.
    pub latest: [u64; MOST],
    pub free: [u64; MOST],
    pub worked: [u64; MOST],
    pub waits: f64,
    now: u64,
}

#[inline(always)]
fn greatest(a: u64, b: u64) -> u64 {
    select_unpredictable(a > b, a, b)
}

impl SmallBank {
    /// Takes the coming jobs, whose low bits give their places among the lengths, and for each lets the one go that has ended first. Until it has
    /// had as many as it has machines, those are blanks.
    pub(super) fn pass(&mut self, machines: usize, bits: u32, coming: (&[u64], &[u64]), going: &mut [u64]) {
        let builds = [Self::run::<1>, Self::run::<2>, Self::run::<3>, Self::run::<4>];
        let larger = [Self::run::<5>, Self::run::<6>, Self::run::<7>, Self::run::<MOST>];
        [builds, larger].as_flattened()[machines - 1](self, bits, coming, going);
    }

    fn run<const M: usize>(&mut self, bits: u32, (keys, lengths): (&[u64], &[u64]), going: &mut [u64]) {
        let own = |all: [u64; MOST]| -> [u64; M] { std::array::from_fn(|machine| all[machine]) };
        let (mut latest, mut free, mut worked) = (own(self.latest), own(self.free), own(self.worked));
        let (mut now, mut waits, mask) = (self.now, self.waits, (1 << bits) - 1);
        for (&key, gone) in keys.iter().zip(going) {
            let (ready, length) = (key >> bits, lengths[(key & mask) as usize]);
            now = greatest(greatest(now, ready), latest[0] >> bits);
            waits += (now - ready) as i64 as f64;
            let (end, mut is_placed) = (now + length, false);
            for machine in 0..M {
                let takes = !is_placed & (machine + 1 == M || free[machine] <= now);
                free[machine] = select_unpredictable(takes, end, free[machine]);
                worked[machine] += select_unpredictable(takes, length, 0);
                is_placed |= takes;
            }
            let mut key = end << bits | key & mask;
            *gone = latest[0];
            for place in 1..M {
                (latest[place - 1], key) = (least(key, latest[place]), greatest(key, latest[place]));
            }
            latest[M - 1] = key;
        }
        (self.now, self.waits) = (now, waits);
        self.latest[..M].copy_from_slice(&latest);
        self.free[..M].copy_from_slice(&free);
        self.worked[..M].copy_from_slice(&worked);
    }
}
