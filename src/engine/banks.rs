//! The kernel for FIFO banks with unlimited buffers. No stage holds up an earlier one, so each is run on its own:
//! jobs come in sorted by when they are ready, and go out sorted by when they end.

use super::agenda::{Agenda, Bits};
use super::{Floor, Outcome, State};
use crate::model::MAX_TICKS;

#[derive(Default)]
pub(super) struct BankKernel {
    /// A time in the high bits and a place in the order in the low ones, so that one comparison also breaks ties.
    coming: Vec<u64>,
    going: Vec<u64>,
    ends: Agenda<u64>,
    idle: Bits,
    /// Per place in the order: the job's machine.
    machine_of: Vec<u32>,
    lengths: Vec<u64>,
    /// Per machine: jobs done and time worked.
    worked: Vec<(usize, u64)>,
}

impl BankKernel {
    pub(super) fn fits(floor: &Floor) -> bool {
        floor.flows_freely() && floor.shop.stages.iter().all(|stage| stage.buffer.is_none() && !stage.no_wait)
    }

    /// Returns false, for the event engine to take over, if a time is too large for a key, or is 0 and so ends in a
    /// round of its own.
    #[inline(always)]
    pub(super) fn run(&mut self, floor: &Floor, order: &[usize], table: &[f64], outcome: &mut Outcome<1>) -> bool {
        outcome.reset(floor);
        let bits = order.len().next_power_of_two().ilog2();
        let limit = (u64::MAX >> 2 >> bits).min(MAX_TICKS as u64);
        let jobs = &floor.jobs.list;
        if order.iter().any(|&job| jobs[job].release as u64 > limit) {
            return false;
        }
        self.coming.clear();
        self.coming.extend(order.iter().zip(0..).map(|(&job, place)| (jobs[job].release as u64) << bits | place));
        self.machine_of.resize(order.len(), 0);
        self.going.resize(order.len(), 0);
        for stage in 0..floor.shop.stages.len() {
            let ran = if floor.is_paced() || floor.shop.warmup > 0 {
                self.run_stage::<true>(floor, stage, order, table, (bits, limit), outcome)
            } else {
                self.run_stage::<false>(floor, stage, order, table, (bits, limit), outcome)
            };
            if !ran {
                return false;
            }
            std::mem::swap(&mut self.coming, &mut self.going);
        }
        for key in &self.coming {
            outcome.completions[order[(key & ((1 << bits) - 1)) as usize]] = [(key >> bits) as i64 as f64];
        }
        true
    }

    #[inline(always)]
    fn run_stage<const DETAILED: bool>(
        &mut self,
        floor: &Floor,
        stage: usize,
        order: &[usize],
        table: &[f64],
        (bits, limit): (u32, u64),
        outcome: &mut Outcome<1>,
    ) -> bool {
        let Self { coming, going, ends, idle, machine_of, lengths, worked } = self;
        let (stages, bank) = (floor.shop.stages.len(), floor.shop.stages[stage].machines.clone());
        let (machines, mask) = (bank.len(), (1u64 << bits) - 1);
        let whole = |time: f64| crate::random::lower(time, limit as f64 + 1.0).round_ties_even() as i64 as u64;
        if !DETAILED {
            lengths.clear();
            lengths.extend(order.iter().map(|&job| whole(table[job * stages + stage])));
        }
        ends.reset(machines, u64::MAX);
        idle.reset(machines);
        (0..machines).for_each(|machine| idle.insert(machine));
        worked.clear();
        worked.resize(machines, (0, 0));
        let (mut now, mut gone, mut busy, mut waits, mut first) = (0, 0, 0, 0.0, u64::MAX);
        for &key in coming.iter() {
            let (ready, place) = (key >> bits, (key & mask) as usize);
            now = now.max(ready).max(if busy == machines { first >> bits } else { 0 });
            while first <= now << bits | mask {
                let machine = machine_of[(first & mask) as usize] as usize;
                going[gone] = first;
                (gone, busy) = (gone + 1, busy - 1);
                idle.insert(machine);
                first = ends.set(machine, u64::MAX);
            }
            let Some(machine) = idle.first_in(0, machines) else { return false };
            idle.remove(machine);
            let length = match DETAILED {
                true => {
                    whole(table[order[place] * stages + stage] * floor.pace(bank.start + machine, worked[machine].0))
                }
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
            first = ends.set(machine, (now + length) << bits | place as u64);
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
