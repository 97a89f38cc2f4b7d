//! What is still to happen, and in which order.

use crate::engine::Floor;
use crate::engine::tournament::{Tournament, least};
use crate::model::{MAX_TICKS, Ticks};
use std::{cmp::Reverse, collections::BinaryHeap};

/// Those of one instant happen in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Event {
    /// A machine's operation ends or, if it has none, its wait.
    Machine(u32),
    /// A job's time at a stage of unlimited machines is over.
    DelayEnds(u32),
    /// The same where it goes phase by phase, and may have a change to make.
    Post(u32),
    /// A stream, or the list, has jobs to release.
    Arrival(u32),
    /// A job gets to the stage of this operation.
    Lands {
        job: u32,
        operation: u32,
    },
    /// The same for one that a vehicle brings.
    TripEnds(u32),
    /// A resource comes on shift.
    Shift,
    /// A stage's oldest job has waited long enough for a full batch.
    Turn(u32),
    Review,
}

#[derive(Default)]
pub(super) struct Agenda {
    /// A machine has one event ahead at most. Its key holds the time, and the machine in the low bits.
    machines: Tournament,
    machine_bits: u32,
    first_key: u64,
    /// The machine whose event happened last. Its key stays for now, since it mostly gets a new one at once.
    spent: usize,
    others: BinaryHeap<Reverse<(Ticks, Event)>>,
    /// An event that has no other beside it, as is usual for a stream's next arrival, stays out of the heap.
    lone: Option<Event>,
    next_other: Ticks,
}

const NO_MACHINE: usize = usize::MAX;

fn machine_bits(floor: &Floor) -> u32 {
    floor.shop.machines.len().next_power_of_two().ilog2().max(11)
}

/// The last time that a run may reach. It is lower only with more than 2048 machines.
pub(in crate::engine) fn latest_time(floor: &Floor) -> Ticks {
    MAX_TICKS >> (machine_bits(floor) - 11)
}

impl Agenda {
    pub(super) fn reset(&mut self, floor: &Floor) {
        self.machines.reset(floor.shop.machines.len());
        self.others.clear();
        (self.spent, self.lone) = (NO_MACHINE, None);
        (self.machine_bits, self.first_key, self.next_other) = (machine_bits(floor), u64::MAX, Ticks::MAX);
    }

    /// Takes the place of any event that the machine had.
    #[inline(always)]
    pub(super) fn wake(&mut self, machine: usize, time: Ticks) {
        let key = (time as u64).min(u64::MAX >> self.machine_bits) << self.machine_bits | machine as u64;
        if self.spent == machine {
            self.spent = NO_MACHINE;
        } else if self.machines.key(machine) != u64::MAX {
            return self.put_off(machine, key);
        }
        self.machines.set(machine, key);
        self.first_key = least(self.first_key, key);
    }

    #[inline(never)]
    fn put_off(&mut self, machine: usize, key: u64) {
        self.clear_spent();
        self.first_key = self.machines.set(machine, key);
    }

    #[inline(always)]
    fn clear_spent(&mut self) {
        if self.spent != NO_MACHINE {
            self.machines.set(std::mem::replace(&mut self.spent, NO_MACHINE), u64::MAX);
        }
    }

    /// The machine whose event has just happened gets no new one for now.
    #[inline(always)]
    pub(super) fn let_rest(&mut self, machine: usize) {
        if self.spent == machine {
            self.machines.set(std::mem::replace(&mut self.spent, NO_MACHINE), u64::MAX);
        }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, time: Ticks, event: Event) {
        match self.lone.is_none() && self.others.is_empty() {
            true => (self.next_other, self.lone) = (time, Some(event)),
            false => self.add_to_others(time, event),
        }
    }

    #[inline(never)]
    fn add_to_others(&mut self, time: Ticks, event: Event) {
        if let Some(lone) = self.lone.take() {
            self.others.push(Reverse((self.next_other, lone)));
        }
        self.others.push(Reverse((time, event)));
        self.next_other = self.next_other.min(time);
    }

    /// Whether all that is to come are changes of machines and of shifts, which bring no job by themselves.
    pub(super) fn has_only_changes(&self) -> bool {
        self.others
            .iter()
            .map(|own| own.0.1)
            .chain(self.lone)
            .all(|event| matches!(event, Event::Post(_) | Event::Shift))
    }

    /// Later than any run if nothing is left.
    #[inline(always)]
    pub(super) fn next_time(&self) -> Ticks {
        self.next_other.min((self.first_key >> self.machine_bits) as Ticks)
    }

    #[inline(always)]
    pub(super) fn pop(&mut self, now: Ticks) -> Option<Event> {
        if (self.first_key >> self.machine_bits) as Ticks == now {
            let machine = self.first_key & ((1 << self.machine_bits) - 1);
            self.clear_spent();
            (self.first_key, self.spent) = (self.machines.first_without(machine as usize), machine as usize);
            Some(Event::Machine(machine as u32))
        } else if self.next_other > now {
            None
        } else if self.lone.is_some() {
            self.next_other = Ticks::MAX;
            self.lone.take()
        } else {
            self.pop_other()
        }
    }

    #[inline(never)]
    fn pop_other(&mut self) -> Option<Event> {
        let Reverse((_, event)) = self.others.pop()?;
        self.next_other = self.others.peek().map_or(Ticks::MAX, |next| next.0.0);
        Some(event)
    }
}
