//! Waiting jobs.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// The least ticket goes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Ticket {
    pub key: i64,
    pub rank: u32,
    pub job: u32,
}

/// How a stage keeps its queues.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Discipline {
    /// The first stage under a sequence: every job from the outset, released or not.
    Listed,
    #[default]
    Fifo,
    /// By place in the sequence.
    Ranked,
    /// By a priority that holds while the job waits.
    Sorted,
    /// By place in the sequence, within each type.
    ByType,
    /// In no order.
    Scanned,
}

/// Tickets that come nearly in order go in the line, others in the heap. A queue uses one of the two.
#[derive(Default)]
pub(super) struct Queue {
    pub line: VecDeque<Ticket>,
    heap: BinaryHeap<Reverse<Ticket>>,
}

impl Queue {
    pub(super) fn clear(&mut self) {
        self.line.clear();
        self.heap.clear();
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

    pub(super) fn join_heap(&mut self, ticket: Ticket) {
        self.heap.push(Reverse(ticket));
    }

    #[inline(always)]
    pub(super) fn first(&self) -> Option<Ticket> {
        self.line.front().copied().or_else(|| self.heap.peek().map(|first| first.0))
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<Ticket> {
        self.line.pop_front().or_else(|| self.heap.pop().map(|first| first.0))
    }
}

/// An integer that sorts as the priority does, with NaN last.
pub(super) fn key_of(priority: f64) -> i64 {
    let bits = if priority.is_nan() { f64::INFINITY } else { priority + 0.0 }.to_bits() as i64;
    bits ^ ((bits >> 63) & i64::MAX)
}
