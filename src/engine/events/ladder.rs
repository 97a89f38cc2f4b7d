//! A queue in which the most urgent job is found without looking at all: a treap by date, whose nodes know the
//! extremes below them. Newcomers lie loose at first, since a few are quicker looked at than sorted.

use super::tickets::{Ticket, key_of};
use crate::engine::urgency::Gauge;

const MOST_LOOSE: usize = 24;
const NONE: u32 = u32::MAX;

/// The ticket's key is that of its date.
#[derive(Clone, Copy)]
pub(super) struct Rung {
    pub ticket: Ticket,
    pub date: f64,
    pub size: f64,
    /// Whole ticks.
    pub time: f64,
    pub queue: usize,
}

/// The best so far: its priority and rank, and the rung.
pub(super) type Lead = ((i64, u32), Option<Rung>);

#[derive(Clone, Copy)]
struct Node {
    rung: Rung,
    below: [u32; 2],
    /// Of itself and all below.
    first_date: f64,
    sizes: [f64; 2],
    first_rank: u32,
}

#[derive(Default)]
pub(super) struct Ladder {
    loose: Vec<Rung>,
    nodes: Vec<Node>,
    unused: Vec<u32>,
    root: Option<u32>,
    /// The sum of the times, which is exact.
    pub time: f64,
    pub count: usize,
}

#[inline(always)]
fn consider(rung: &Rung, gauge: Gauge, lead: &mut Lead) {
    let rating = (key_of(gauge.priority(rung.date, rung.size)), rung.ticket.rank);
    if rating < lead.0 {
        *lead = (rating, Some(*rung));
    }
}

/// A node's place in the heap order, as good as random.
fn height(node: u32) -> u32 {
    let mixed = node.wrapping_mul(0x9E37_79B9);
    (mixed ^ mixed >> 15).wrapping_mul(0x85EB_CA6B)
}

impl Ladder {
    pub(super) fn clear(&mut self) {
        self.loose.clear();
        self.nodes.clear();
        self.unused.clear();
        (self.root, self.time, self.count) = (None, 0.0, 0);
    }

    #[inline]
    pub(super) fn add(&mut self, rung: Rung) {
        (self.time, self.count) = (self.time + rung.time, self.count + 1);
        self.loose.push(rung);
        if self.loose.len() > MOST_LOOSE {
            self.sort_in();
        }
    }

    fn sort_in(&mut self) {
        while let Some(rung) = self.loose.pop() {
            let node = Node {
                rung,
                below: [NONE; 2],
                first_date: rung.date,
                sizes: [rung.size; 2],
                first_rank: rung.ticket.rank,
            };
            let new = self.unused.pop().unwrap_or(self.nodes.len() as u32);
            self.nodes.resize(self.nodes.len().max(new as usize + 1), node);
            self.nodes[new as usize] = node;
            self.root = Some(self.insert(self.root.unwrap_or(NONE), new));
        }
    }

    /// The ticket must be here.
    #[inline]
    pub(super) fn remove(&mut self, ticket: Ticket) {
        self.count -= 1;
        match self.loose.iter().position(|rung| rung.ticket.job == ticket.job) {
            Some(place) => self.time -= self.loose.swap_remove(place).time,
            None => self.root = self.root.map(|root| self.cut_out(root, ticket)).filter(|&root| root != NONE),
        }
    }

    pub(super) fn any(&self) -> Option<&Rung> {
        self.loose.first().or_else(|| Some(&self.nodes[self.root? as usize].rung))
    }

    /// Puts its most urgent job in the lead, if that beats the one there.
    #[inline]
    pub(super) fn challenge(&self, gauge: Gauge, lead: &mut Lead) {
        self.loose.iter().for_each(|rung| consider(rung, gauge, lead));
        self.root.into_iter().for_each(|root| self.search(root, gauge, lead));
    }

    fn search(&self, node: u32, gauge: Gauge, lead: &mut Lead) {
        let node = &self.nodes[node as usize];
        consider(&node.rung, gauge, lead);
        let [left, right] = node.below.map(|below| match self.nodes.get(below as usize) {
            Some(own) => ((key_of(gauge.bound(own.first_date, own.sizes)), own.first_rank), below),
            None => ((i64::MAX, u32::MAX), below),
        });
        for (bound, below) in if left.0 <= right.0 { [left, right] } else { [right, left] } {
            if bound < lead.0 {
                self.search(below, gauge, lead);
            }
        }
    }

    /// Gives a node a new branch on one side, and returns it.
    fn hang(&mut self, node: u32, side: usize, branch: u32) -> u32 {
        let Node { rung, mut below, .. } = self.nodes[node as usize];
        below[side] = branch;
        let (mut date, mut sizes, mut rank) = (rung.date, [rung.size; 2], rung.ticket.rank);
        for other in below.iter().filter_map(|&below| self.nodes.get(below as usize)) {
            (date, rank) = (date.min(other.first_date), rank.min(other.first_rank));
            sizes = [sizes[0].min(other.sizes[0]), sizes[1].max(other.sizes[1])];
        }
        let own = &mut self.nodes[node as usize];
        (own.below, own.first_date, own.sizes, own.first_rank) = (below, date, sizes, rank);
        node
    }

    fn insert(&mut self, top: u32, new: u32) -> u32 {
        let Some(own) = self.nodes.get(top as usize) else { return new };
        let side = usize::from(self.nodes[new as usize].rung.ticket > own.rung.ticket);
        let branch = self.insert(own.below[side], new);
        if height(branch) <= height(top) {
            return self.hang(top, side, branch);
        }
        self.hang(top, side, self.nodes[branch as usize].below[1 - side]);
        self.hang(branch, 1 - side, top)
    }

    fn cut_out(&mut self, top: u32, ticket: Ticket) -> u32 {
        let Node { rung, below, .. } = self.nodes[top as usize];
        if rung.ticket == ticket {
            self.unused.push(top);
            self.time -= rung.time;
            return self.join(below);
        }
        let side = usize::from(ticket > rung.ticket);
        let branch = self.cut_out(below[side], ticket);
        self.hang(top, side, branch)
    }

    fn join(&mut self, mut pair: [u32; 2]) -> u32 {
        if pair.contains(&NONE) {
            return pair[0].min(pair[1]);
        }
        let higher = usize::from(height(pair[1]) > height(pair[0]));
        let top = pair[higher];
        pair[higher] = self.nodes[top as usize].below[1 - higher];
        let branch = self.join(pair);
        self.hang(top, 1 - higher, branch)
    }
}
