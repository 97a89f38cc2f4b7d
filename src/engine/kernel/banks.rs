//! The kernel for FIFO banks with unlimited buffers. No stage holds up an earlier one, so each is run on its own:
//! jobs come in sorted by when they are ready, and go out sorted by when they end.

use super::small_bank::{self, SmallBank};
use crate::engine::tournament::{Bits, Tournament, least};
use crate::engine::{Features, Floor, Outcome, State};
use crate::model::{SMALL_TICKS, round_small};
use crate::random::lower;
use std::ops::Range;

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
    front: Front,
}

/// An order that others begin alike with, and how far each of its jobs has brought the shop.
#[derive(Default)]
struct Front {
    /// Empty where there is none.
    order: Vec<usize>,
    /// Per stage, and per number of jobs that it has had.
    banks: Vec<Vec<SmallBank>>,
    /// As they leave the last stage.
    done: Vec<u64>,
}

/// How many low bits hold the place, and the last time that fits above them.
#[derive(Clone, Copy)]
struct Keys {
    bits: u32,
    limit: u64,
}

impl Keys {
    fn of(jobs: usize) -> Self {
        let bits = jobs.next_power_of_two().ilog2();
        Self { bits, limit: (u64::MAX >> 2 >> bits).min(SMALL_TICKS as u64 - 1) }
    }

    #[inline(always)]
    fn mask(self) -> u64 {
        (1 << self.bits) - 1
    }

    #[inline(always)]
    fn whole(self, time: f64) -> u64 {
        round_small(lower(time, (self.limit + 1) as i64 as f64)) as u64
    }
}

fn is_plain(floor: &Floor) -> bool {
    !floor.is_paced() && floor.shop.warmup == 0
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
        let keys = Keys::of(order.len());
        let mut passed = self.front.order.iter().zip(order).take_while(|(ours, theirs)| ours == theirs).count();
        if !self.line_up(floor, order, passed, keys) {
            return false;
        }
        for (stage, data) in floor.shop.stages.iter().enumerate() {
            let waits = match is_plain(floor) {
                false => self.run_stage::<true>(floor, stage, order, table, keys, outcome),
                _ if !self.measure(floor, stage, order, table, keys) => None,
                _ if data.machines.len() > small_bank::MOST => {
                    self.run_stage::<false>(floor, stage, order, table, keys, outcome)
                }
                _ => {
                    let bank = if passed > 0 { self.front.banks[stage][passed] } else { SmallBank::default() };
                    self.run_small((bank, passed), data.machines.clone(), keys, outcome)
                }
            };
            let Some(waits) = waits else { return false };
            (outcome.waits[stage], passed) = ([waits], passed.saturating_sub(data.machines.len()));
            std::mem::swap(&mut self.coming, &mut self.going);
        }
        for done in [&self.front.done[..passed], &self.coming] {
            outcome.finishers.extend(done.iter().map(|key| {
                let job = order[(key & keys.mask()) as usize];
                outcome.completions[job] = [(key >> keys.bits) as i64 as f64];
                job as u32
            }));
        }
        true
    }

    /// Lets runs of this order with one job more, on the same times, skip all that comes before that job. An empty order
    /// ends that.
    pub(in crate::engine) fn keep_front(&mut self, floor: &Floor, order: &[usize], table: &[f64]) {
        let (keys, stages) = (Keys::of(order.len() + 1), &floor.shop.stages);
        self.front.order.clear();
        self.front.banks.resize_with(stages.len(), Vec::new);
        if !is_plain(floor) || !self.line_up(floor, order, 0, keys) {
            return;
        }
        for (stage, data) in stages.iter().enumerate() {
            if data.machines.len() > small_bank::MOST || !self.measure(floor, stage, order, table, keys) {
                return;
            }
            let (mut bank, banks) = (SmallBank::default(), &mut self.front.banks[stage]);
            banks.clear();
            banks.push(bank);
            self.going.resize(self.coming.len(), 0);
            for (place, gone) in self.going.chunks_mut(1).enumerate() {
                bank.pass(data.machines.len(), keys.bits, (&self.coming[place..], &self.lengths), gone);
                banks.push(bank);
            }
            if bank.free.iter().any(|&end| end > keys.limit) {
                return;
            }
            self.going.drain(..data.machines.len().min(self.going.len()));
            std::mem::swap(&mut self.coming, &mut self.going);
        }
        self.front.done.clone_from(&self.coming);
        self.front.order.extend(order);
    }

    /// Puts the jobs from a place on before the first stage. Says whether their releases fit in keys.
    fn line_up(&mut self, floor: &Floor, order: &[usize], from: usize, keys: Keys) -> bool {
        let releases = order[from..].iter().map(|&job| floor.jobs.list[job].release as u64);
        self.coming.clear();
        self.coming.extend(releases.clone().zip(from as u64..).map(|(release, place)| release << keys.bits | place));
        !floor.has(Features::RELEASES) || releases.fold(0, u64::max) <= keys.limit
    }

    /// Notes the whole ticks at the stage of each job that is still to come. Says whether none is 0.
    #[inline(always)]
    fn measure(&mut self, floor: &Floor, stage: usize, order: &[usize], table: &[f64], keys: Keys) -> bool {
        let (stages, mut shortest) = (floor.shop.stages.len(), u64::MAX);
        let places = self.coming.iter().map(|key| (key & keys.mask()) as usize);
        let first = if self.coming.len() == order.len() { 0 } else { places.min().unwrap_or(0) };
        self.lengths.resize(order.len(), 0);
        for (length, &job) in self.lengths[first..].iter_mut().zip(&order[first..]) {
            *length = keys.whole(table[job * stages + stage]);
            shortest = least(shortest, *length);
        }
        shortest > 0
    }

    /// Goes on from where the bank has had `passed` jobs.
    fn run_small(
        &mut self,
        (mut bank, passed): (SmallBank, usize),
        machines: Range<usize>,
        keys: Keys,
        outcome: &mut Outcome<1>,
    ) -> Option<f64> {
        let count = self.coming.len();
        self.going.resize(count + machines.len(), 0);
        bank.pass(machines.len(), keys.bits, (&self.coming, &self.lengths), &mut self.going);
        self.going[count..].copy_from_slice(&bank.latest[..machines.len()]);
        self.going.drain(..machines.len().saturating_sub(passed));
        for (spent, worked) in outcome.spent[machines].iter_mut().zip(bank.worked) {
            spent[State::Busy as usize] = [worked as f64];
        }
        // A machine's ends only rise, so any key that overflowed shows here.
        bank.free.iter().all(|&end| end <= keys.limit).then_some(bank.waits)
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
    ) -> Option<f64> {
        let Self { coming, going, ends, idle, machine_of, lengths, worked, .. } = self;
        machine_of.resize(order.len(), 0);
        going.resize(order.len(), 0);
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
                (None, None) => return None,
            };
            let length = match DETAILED {
                true => keys
                    .whole(table[order[place] * stages + stage] * floor.pace(bank.start + machine, worked[machine].0)),
                false => lengths[place],
            };
            if length == 0 || now + length > limit {
                return None;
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
        for (spent, worked) in outcome.spent[bank].iter_mut().zip(worked.iter()) {
            spent[State::Busy as usize] = [worked.1 as f64];
        }
        Some(waits)
    }
}
