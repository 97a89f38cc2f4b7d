//! One queue of waiting jobs.

use std::cmp::{Ordering, Reverse};
use std::collections::{BTreeSet, BinaryHeap, VecDeque};

/// The least ticket goes first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Ticket {
    pub key: i64,
    pub rank: u32,
    pub job: u32,
}

impl Ticket {
    /// As one number, so that a comparison needs no branch.
    #[inline(always)]
    fn number(&self) -> i128 {
        i128::from(self.key) << 64 | i128::from(u64::from(self.rank) << 32 | u64::from(self.job))
    }
}

impl Ord for Ticket {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        self.number().cmp(&other.number())
    }
}

impl PartialOrd for Ticket {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// So few tickets are quicker kept in order than in a heap.
const SHORT: usize = 12;

/// Tickets that come nearly in order go in the line, others in the heap. A queue uses one of the two, and beside it a
/// set for the tickets that may have to be taken back.
#[derive(Default)]
pub(super) struct Queue {
    line: VecDeque<Ticket>,
    heap: BinaryHeap<Reverse<Ticket>>,
    /// A few that go before all in the heap, with the first at the end.
    top: Vec<Ticket>,
    recallable: BTreeSet<Ticket>,
}

impl Queue {
    pub(super) fn clear(&mut self) {
        self.line.clear();
        self.heap.clear();
        self.top.clear();
        if !self.recallable.is_empty() {
            self.recallable.clear();
        }
    }

    #[inline(always)]
    pub(super) fn join_line(&mut self, ticket: Ticket) {
        match self.line.back() {
            Some(last) if last.key >= ticket.key && *last > ticket => self.cut_in(ticket.key, ticket.rank, ticket.job),
            _ => self.line.push_back(ticket),
        }
    }

    /// Takes the ticket apart, which keeps it in registers on the usual way.
    #[inline(never)]
    fn cut_in(&mut self, key: i64, rank: u32, job: u32) {
        let ticket = Ticket { key, rank, job };
        self.line.insert(self.line.partition_point(|other| *other < ticket), ticket);
    }

    /// For a line in no order.
    #[inline(always)]
    pub(super) fn join_crowd(&mut self, ticket: Ticket) {
        self.line.push_back(ticket);
    }

    #[inline(always)]
    pub(super) fn join_heap(&mut self, ticket: Ticket) {
        if self.heap.peek().is_some_and(|first| first.0 < ticket) {
            return self.heap.push(Reverse(ticket));
        }
        self.top.push(ticket);
        let (mut place, top) = (self.top.len() - 1, &mut self.top[..]);
        while place > 0 && top[place - 1] < ticket {
            (top[place], place) = (top[place - 1], place - 1);
        }
        top[place] = ticket;
        if self.top.len() > SHORT {
            self.heap.push(Reverse(self.top.remove(0)));
        }
    }

    pub(super) fn join_recallable(&mut self, ticket: Ticket) {
        self.recallable.insert(ticket);
    }

    pub(super) fn recall(&mut self, ticket: &Ticket) {
        self.recallable.remove(ticket);
    }

    /// Leaves the recallable tickets out.
    #[inline(always)]
    pub(super) fn first_settled(&self) -> Option<Ticket> {
        self.line.front().or(self.top.last()).copied().or_else(|| self.heap.peek().map(|first| first.0))
    }

    #[inline(always)]
    pub(super) fn first(&self) -> Option<Ticket> {
        match self.recallable.is_empty() {
            true => self.first_settled(),
            false => self.first_settled().into_iter().chain(self.recallable.first().copied()).min(),
        }
    }

    /// Takes out the first settled ticket or, from a line in no order, the one at `place`.
    #[inline(always)]
    pub(super) fn remove(&mut self, place: usize) {
        if place > 0 {
            self.line.swap_remove_back(place);
        } else if self.line.pop_front().is_none() && self.top.pop().is_none() {
            self.heap.pop();
        }
    }

    /// Those in the line come first, in its order.
    #[inline]
    pub(super) fn tickets(&self) -> impl Iterator<Item = Ticket> {
        self.line
            .iter()
            .chain(&self.top)
            .chain(self.heap.iter().map(|ticket| &ticket.0))
            .chain(&self.recallable)
            .copied()
    }

    pub(super) fn len(&self) -> usize {
        self.line.len() + self.top.len() + self.heap.len() + self.recallable.len()
    }

    pub(super) fn line_length(&self) -> usize {
        self.line.len()
    }

    pub(super) fn weed_line(&mut self, stays: impl FnMut(&Ticket) -> bool) {
        self.line.retain(stays);
    }
}

/// An integer that sorts as the priority does, with NaN last.
#[inline]
pub(super) fn key_of(priority: f64) -> i64 {
    let bits = if priority.is_nan() { f64::INFINITY } else { priority + 0.0 }.to_bits() as i64;
    bits ^ ((bits >> 63) & i64::MAX)
}
