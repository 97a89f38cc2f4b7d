//! The kernel for FIFO banks with unlimited buffers. No stage holds up an earlier one, so each is run on its own:
//! jobs come in sorted by when they are ready, and go out sorted by when they end.

use crate::engine::tournament::{Bits, Tournament, least};
use crate::engine::{Features, Floor, Outcome, State};
use crate::model::{SMALL_TICKS, round_small};
use crate::random::lower;
use std::hint::select_unpredictable;

#[derive(Default)]
pub(in crate::engine) struct BankKernel {
    /// A time in the high bits and a place in the order in the low ones, so that one comparison also breaks ties.
    coming: Vec<u64>,
    going: Vec<u64>,
    ends: Tournament,
    idle: Bits,
    /// Per place in the order: the job's machine.
    machine_of: Vec<u32>,
    lengths: Vec<u64>,
    /// Per machine: jobs done and time worked.
    worked: Vec<(usize, u64)>,
}

/// How many low bits hold the place, and the last time that fits above them.
#[derive(Clone, Copy)]
struct Keys {
    bits: u32,
    limit: u64,
}

impl Keys {
    #[inline(always)]
    fn mask(self) -> u64 {
        (1 << self.bits) - 1
    }

    #[inline(always)]
    fn whole(self, time: f64) -> u64 {
        round_small(lower(time, (self.limit + 1) as i64 as f64)) as u64
    }
}

#[inline(always)]
fn greatest(a: u64, b: u64) -> u64 {
    select_unpredictable(a > b, a, b)
}

impl BankKernel {
    pub(in crate::engine) fn fits(floor: &Floor) -> bool {
        floor.keeps_to(Features::BANKS | Features::PACE | Features::LOTS | Features::RELEASES)
    }

    /// Returns false, for the event engine to take over, if a time is too large for a key, or is 0 and so ends in a
    /// round of its own.
    pub(in crate::engine) fn run(
        &mut self,
        floor: &Floor,
        order: &[usize],
        table: &[f64],
        outcome: &mut Outcome<1>,
    ) -> bool {
        outcome.reset(floor);
        let bits = order.len().next_power_of_two().ilog2();
        let limit = (u64::MAX >> 2 >> bits).min(SMALL_TICKS as u64 - 1);
        let jobs = &floor.jobs.list;
        if order.iter().any(|&job| jobs[job].release as u64 > limit) {
            return false;
        }
        self.coming.clear();
        self.coming.extend(order.iter().zip(0..).map(|(&job, place)| (jobs[job].release as u64) << bits | place));
        self.machine_of.resize(order.len(), 0);
        self.going.resize(order.len(), 0);
        for stage in 0..floor.shop.stages.len() {
            let (machines, keys) = (floor.shop.stages[stage].machines.len(), Keys { bits, limit });
            let is_plain = !floor.is_paced() && floor.shop.warmup == 0;
            let ran = match machines {
                _ if !is_plain => self.run_stage::<true>(floor, stage, order, table, keys, outcome),
                _ if !self.measure(floor, stage, order, table, keys) => false,
                1 => self.run_small::<1>(floor, stage, keys, outcome),
                2 => self.run_small::<2>(floor, stage, keys, outcome),
                3 => self.run_small::<3>(floor, stage, keys, outcome),
                4 => self.run_small::<4>(floor, stage, keys, outcome),
                _ => self.run_stage::<false>(floor, stage, order, table, keys, outcome),
            };
            if !ran {
                return false;
            }
            std::mem::swap(&mut self.coming, &mut self.going);
        }
        outcome.finishers.extend(self.coming.iter().map(|key| {
            let job = order[(key & ((1 << bits) - 1)) as usize];
            outcome.completions[job] = [(key >> bits) as i64 as f64];
            job as u32
        }));
        true
    }

    /// Notes each job's whole ticks at the stage. Says whether none is 0.
    #[inline(always)]
    fn measure(&mut self, floor: &Floor, stage: usize, order: &[usize], table: &[f64], keys: Keys) -> bool {
        let stages = floor.shop.stages.len();
        let mut shortest = u64::MAX;
        self.lengths.resize(order.len(), 0);
        for (length, &job) in self.lengths.iter_mut().zip(order) {
            *length = keys.whole(table[job * stages + stage]);
            shortest = least(shortest, *length);
        }
        shortest > 0
    }

    /// A few machines fit in registers, and then no step needs a branch.
    #[inline(never)]
    fn run_small<const M: usize>(&mut self, floor: &Floor, stage: usize, keys: Keys, outcome: &mut Outcome<1>) -> bool {
        let (count, mask) = (self.coming.len(), keys.mask());
        self.going.resize(count + M, 0);
        // The keys of the last jobs, in order. The first has always ended when the next job starts.
        let (mut latest, mut free, mut worked) = ([0; M], [0; M], [0; M]);
        let (mut now, mut waits, lengths) = (0, 0.0, &self.lengths[..]);
        for (&key, gone) in self.coming.iter().zip(&mut self.going) {
            let (ready, length) = (key >> keys.bits, lengths[(key & mask) as usize]);
            now = greatest(greatest(now, ready), latest[0] >> keys.bits);
            waits += (now - ready) as i64 as f64;
            let (end, mut is_placed) = (now + length, false);
            for machine in 0..M {
                let takes = !is_placed & (machine + 1 == M || free[machine] <= now);
                free[machine] = select_unpredictable(takes, end, free[machine]);
                worked[machine] += select_unpredictable(takes, length, 0);
                is_placed |= takes;
            }
            let mut key = end << keys.bits | key & mask;
            *gone = latest[0];
            for place in 1..M {
                (latest[place - 1], key) = (least(key, latest[place]), greatest(key, latest[place]));
            }
            latest[M - 1] = key;
        }
        self.going[count..].copy_from_slice(&latest);
        self.going.drain(..M);
        outcome.waits[stage] = [waits];
        for (spent, worked) in outcome.spent[floor.shop.stages[stage].machines.clone()].iter_mut().zip(worked) {
            spent[State::Busy as usize] = [worked as f64];
        }
        // A machine's ends only rise, so any key that overflowed shows here.
        free.iter().all(|&end| end <= keys.limit)
    }

    #[inline(never)]
    fn run_stage<const DETAILED: bool>(
        &mut self,
        floor: &Floor,
        stage: usize,
        order: &[usize],
        table: &[f64],
        keys: Keys,
        outcome: &mut Outcome<1>,
    ) -> bool {
        let Self { coming, going, ends, idle, machine_of, lengths, worked } = self;
        let (stages, bank) = (floor.shop.stages.len(), floor.shop.stages[stage].machines.clone());
        let (machines, mask, Keys { bits, limit }) = (bank.len(), keys.mask(), keys);
        ends.reset(machines);
        idle.reset(machines);
        (0..machines).for_each(|machine| idle.insert(machine));
        worked.clear();
        worked.resize(machines, (0, 0));
        let (mut now, mut gone, mut busy, mut waits, mut first) = (0, 0, 0, 0.0, u64::MAX);
        for &key in coming.iter() {
            let (ready, place) = (key >> bits, (key & mask) as usize);
            now = now.max(ready).max(if busy == machines { first >> bits } else { 0 });
            // The machine that came free last often takes this job, so its old end is cleared only if it does not.
            let mut freed = None;
            while first <= now << bits | mask {
                let machine = machine_of[(first & mask) as usize] as usize;
                going[gone] = first;
                (gone, busy) = (gone + 1, busy - 1);
                if let Some(before) = freed.replace(machine) {
                    idle.insert(before);
                    ends.set(before, u64::MAX);
                }
                first = ends.first_without(machine);
            }
            let others = if busy + usize::from(freed.is_some()) < machines { idle.first_in(0, machines) } else { None };
            let machine = match (freed, others) {
                (Some(freed), None) => freed,
                (Some(freed), Some(other)) if freed < other => freed,
                (_, Some(other)) => {
                    idle.remove(other);
                    if let Some(freed) = freed {
                        idle.insert(freed);
                        ends.set(freed, u64::MAX);
                    }
                    other
                }
                (None, None) => return false,
            };
            let length = match DETAILED {
                true => keys
                    .whole(table[order[place] * stages + stage] * floor.pace(bank.start + machine, worked[machine].0)),
                false => lengths[place],
            };
            if length == 0 || now + length > limit {
                return false;
            }
            if !DETAILED || floor.jobs.list[order[place]].release >= floor.shop.warmup {
                waits += (now - ready) as i64 as f64;
            }
            worked[machine] = (worked[machine].0 + 1, worked[machine].1 + length);
            machine_of[place] = machine as u32;
            busy += 1;
            let key = (now + length) << bits | place as u64;
            ends.set(machine, key);
            first = least(first, key);
        }
        for slot in &mut going[gone..] {
            *slot = first;
            first = ends.set(machine_of[(first & mask) as usize] as usize, u64::MAX);
        }
        outcome.waits[stage] = [waits];
        for (spent, worked) in outcome.spent[bank].iter_mut().zip(worked.iter()) {
            spent[State::Busy as usize] = [worked.1 as f64];
        }
        true
    }
}
