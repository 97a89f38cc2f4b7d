//! The commonest round: one operation ends or one job comes, and nothing else happens at that instant.
//!
//! No job then has a rival for a free machine or a place, and no machine has one for a job. So the job's next stage and
//! the machine's own need no turns. Whatever is less plain than that goes the usual way.

use super::Simulation;
use crate::engine::in_shop::Place;
use crate::engine::{Features, Floor, Orders};

/// Floors with no other features than these can be served so.
pub(super) const HANDED_ON: Features = Features::BANKS
    .union(Features::UNLIMITED)
    .union(Features::BUFFERS)
    .union(Features::SETUPS)
    .union(Features::STEP_TIMES)
    .union(Features::DOWNTIME)
    .union(Features::PACE)
    .union(Features::HORIZON)
    .union(Features::RELEASES)
    .union(Features::SKIPS)
    .union(Features::ROUTED)
    .union(Features::BRANCHES)
    .union(Features::STREAMS)
    .union(Features::SUPPLY)
    .union(Features::LOTS)
    .union(Features::STEPWISE)
    .union(Features::RESOURCES);

pub(super) fn hands_on(floor: &Floor, orders: Orders, features: Features) -> bool {
    HANDED_ON.contains(features) && orders.pins.is_empty() && !floor.sets_up_ahead()
}

impl<const BUILT_FOR: u64> Simulation<'_, BUILT_FOR> {
    pub(super) const MAY_HAND_ON: bool = BUILT_FOR & !HANDED_ON.bits() == 0;

    /// For the event that has just come up.
    #[inline(always)]
    pub(super) fn is_alone(&self) -> bool {
        Self::MAY_HAND_ON
            && self.given.hands_on
            && self.parts.agenda.next_time() > self.now
            && self.parts.turns.is_empty()
    }

    /// For a job from a stream.
    #[inline(always)]
    pub(super) fn come_in_alone(&mut self, job: usize) -> bool {
        self.count_in(job);
        if !self.has_passed_on::<false>(job, self.parts.jobs[job].stage as usize) {
            self.queue_up_after_all(job);
        }
        true
    }

    #[inline(always)]
    pub(super) fn hand_on(&mut self, machine: usize) {
        let stage = self.parts.machines[machine].stage as usize;
        let Some(job) = self.parts.machines.finish(machine) else { return self.parts.turns.call(stage) };
        match self.move_on(machine, job) {
            Ok(next) if self.may_go_first(next, stage) && self.has_passed_on::<true>(job, next) => {}
            Ok(_) => return self.queue_up_after_all(job),
            Err(fate) => {
                self.books.note_leave(&self.parts.jobs[job], self.now);
                self.depart(job, fate);
            }
        }
        let has_work = self.parts.queues.waiting(stage) > 0 || self.is_supplied(stage);
        if has_work
            && !self.parts.machines.any_free(stage)
            && self.is_available(machine)
            && let Some(job) = self.choose(stage, machine)
        {
            let there = self.fetch(stage, machine, job);
            self.begin_work(stage, machine, job, there);
            if self.has(Features::BUFFERS) {
                self.fill_places(stage);
            }
            self.parts.turns.pass(stage);
        } else {
            self.parts.machines.clear(machine, self.now);
            self.parts.agenda.let_rest(machine);
            if has_work {
                self.parts.turns.call(stage);
            }
        }
    }

    /// Whether serving one stage before the other comes to the same as their turns would.
    #[inline(always)]
    fn may_go_first(&self, one: usize, other: usize) -> bool {
        !self.has(Features::ROUTED) || if self.minds_turns { one > other } else { one != other }
    }

    /// Puts the job on a free machine, or into a queue where there is none, unless that takes a turn to decide.
    #[inline(always)]
    fn has_passed_on<const LEAVES_A_MACHINE: bool>(&mut self, job: usize, to: usize) -> bool {
        let free = self.parts.machines.first_free_at(to);
        let can_go = match free {
            None => !self.has(Features::BUFFERS) || self.parts.buffers.claim(to),
            Some(_) if !self.has(Features::DOWNTIME | Features::STEPWISE) => true,
            Some(machine) => {
                self.parts.queues.waiting(to) == 0 && !self.is_stepwise(machine) && self.is_available(machine)
            }
        };
        if !can_go {
            return false;
        }
        let state = &mut self.parts.jobs[job];
        if LEAVES_A_MACHINE {
            self.books.note_leave(state, self.now);
        }
        let Some(machine) = free else {
            state.place = Place::Stored;
            self.parts.queues.join(&self.given, &self.parts.jobs, self.now, job);
            return true;
        };
        state.place = Place::Taken;
        if !self.is_unlimited(to) {
            self.occupy(machine);
        }
        self.begin_work(to, machine, job, self.now);
        true
    }

    #[inline(never)]
    fn queue_up_after_all(&mut self, job: usize) {
        self.queue_up(job);
    }
}
