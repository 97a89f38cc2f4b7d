//! The cards of a limit on work in process, and the jobs that wait at the gate for one.

use super::Given;
use super::machines::Machines;
use super::tickets::{Queue, Ticket};
use crate::engine::{Features, Lulls};
use crate::model::Ticks;
use std::collections::VecDeque;

#[derive(Default)]
pub(super) struct Cards {
    never_used: usize,
    /// How many jobs have had one.
    pub taken: i64,
    /// Since when each of the others has been free.
    returned: VecDeque<Ticks>,
    /// Whether that time is wanted. A long run would otherwise keep one for each card.
    are_dated: bool,
    /// Whether the first stage hands out the cards of the jobs that start there, as it takes them.
    at_first_stage: bool,
    gate: Queue,
    without_card: usize,
    /// Whether there is always a job that would take a card.
    are_always_wanted: bool,
    /// For how long so far the limit has kept a job out, and the same up to when each machine came free.
    shortage: Ticks,
    shortage_before: Vec<Ticks>,
}

impl Cards {
    pub(super) fn reset(&mut self, given: &Given) {
        let floor = given.floor;
        self.never_used = floor.shop.wip_limit.unwrap_or(0);
        self.returned.clear();
        self.are_dated = !floor.has(Features::RUNNING_TOTALS);
        self.at_first_stage = floor.has(Features::CARDS)
            && !given.features.intersects(Features::ROUTED | Features::LOSSES | Features::SUPPLY | Features::PLANNED)
            && !floor.starts_in_company();
        self.gate.clear();
        self.are_always_wanted = floor.has(Features::SUPPLY | Features::LOSSES);
        (self.without_card, self.shortage, self.taken) = (0, 0, 0);
        self.shortage_before.clear();
        self.shortage_before.resize(if floor.has(Features::CARDS) { floor.shop.machines.len() } else { 0 }, 0);
    }

    #[inline(always)]
    pub(super) fn are_given_at(&self, stage: usize) -> bool {
        stage == 0 && self.at_first_stage
    }

    #[inline(always)]
    pub(super) fn any_free(&self) -> bool {
        self.never_used > 0 || !self.returned.is_empty()
    }

    pub(super) fn note_release(&mut self) {
        self.without_card += 1;
    }

    pub(super) fn wait_at_gate(&mut self, ticket: Ticket) {
        self.gate.join_heap(ticket);
    }

    #[inline]
    pub(super) fn first_at_gate(&self) -> Option<Ticket> {
        self.gate.first_settled()
    }

    pub(super) fn pass_gate(&mut self) {
        self.gate.remove(0);
    }

    /// Gives the time since which the card was free.
    pub(super) fn take(&mut self) -> Ticks {
        self.without_card -= 1;
        self.taken += 1;
        if self.never_used > 0 {
            self.never_used -= 1;
            return 0;
        }
        self.returned.pop_front().unwrap_or(0)
    }

    pub(super) fn give_back(&mut self, now: Ticks) {
        if self.are_dated { self.returned.push_back(now) } else { self.never_used += 1 }
    }

    /// Counts the time since the last round, if the limit kept jobs out all through it.
    #[inline]
    pub(super) fn pass(&mut self, time: Ticks) {
        if !self.any_free() && (self.without_card > 0 || self.are_always_wanted) {
            self.shortage += time;
        }
    }

    pub(super) fn begin_lull(&mut self, machine: usize) {
        self.shortage_before[machine] = self.shortage;
    }

    /// Books the time for which a machine has been without a job.
    pub(super) fn end_lull(&self, machines: &Machines, machine: usize, now: Ticks, lulls: &mut Lulls) {
        lulls.empty += now - machines[machine].end;
        lulls.short_of_cards += self.shortage - self.shortage_before[machine];
    }
}
