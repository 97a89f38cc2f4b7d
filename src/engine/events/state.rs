//! The state of the shop during a run. It is kept between runs, so that a replication allocates nothing.

use super::downtime::Clock;
use super::no_wait::Booking;
use super::queue::{Discipline, Queue, Ticket};
use crate::engine::agenda::{Agenda, Bits};
use crate::engine::{Choice, Floor, Orders, Ranking};
use crate::model::{MAX_TICKS, Ticks};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::Range;

/// The agenda's keys: a time in the high bits, and its machine in this many low ones.
#[derive(Clone, Copy, Default)]
pub(in crate::engine) struct Stamps(u32);

impl Stamps {
    pub(super) const NOTHING: u64 = u64::MAX;

    pub(in crate::engine) fn on(floor: &Floor) -> Self {
        Self(floor.shop.machines.len().next_power_of_two().ilog2().max(11))
    }

    /// The last time that a run may reach. It is lower only with more than 2048 machines.
    pub(in crate::engine) fn horizon(self) -> Ticks {
        MAX_TICKS >> (self.0 - 11)
    }

    #[inline(always)]
    pub(super) fn of(self, time: Ticks, machine: usize) -> u64 {
        (time as u64).min(u64::MAX >> self.0) << self.0 | machine as u64
    }

    #[inline(always)]
    pub(super) fn time(self, stamp: u64) -> Ticks {
        (stamp >> self.0) as Ticks
    }

    #[inline(always)]
    pub(super) fn machine(self, stamp: u64) -> usize {
        (stamp & ((1 << self.0) - 1)) as usize
    }
}

#[derive(Default)]
pub(in crate::engine) struct Workspace {
    pub(super) agenda: Agenda,
    pub(super) stamps: Stamps,
    pub(super) free: Bits,
    pub(super) to_serve: Bits,
    pub(super) stations: Vec<Station>,
    pub(super) clocks: Vec<Clock>,
    pub(super) bays: Vec<Bay>,
    pub(super) jobs: Vec<Progress>,
    /// Time, rank and job, in rising order.
    pub(super) releases: Vec<(Ticks, u32, usize)>,
    pub(super) released: usize,
    /// Jobs on their way to a stage, by when they arrive, with the operation that they travel to.
    pub(super) in_transit: BinaryHeap<Reverse<(Ticks, usize, usize)>>,
    /// No-wait bookings not yet begun, in the order made.
    pub(super) bookings: Vec<Booking>,
    /// Since when each unused CONWIP card has been free.
    pub(super) cards: VecDeque<Ticks>,
    /// The jobs that have been given a card, and for how long so far some job has been waiting for one.
    pub(super) admitted: usize,
    pub(super) shortage: Ticks,
    /// Jobs that skip the first stage and wait for a card.
    pub(super) gate: Queue,
    pub(super) plan: Vec<Booking>,
}

/// A machine.
#[derive(Clone, Default)]
pub(super) struct Station {
    pub stage: usize,
    pub has_downtime: bool,
    pub working: bool,
    pub job: usize,
    /// When its work ends or, once the job has left, since when it is free.
    pub end: Ticks,
    pub done: usize,
    pub visit: usize,
    /// The shortage of cards up to when it came free.
    pub shortage_before: Ticks,
    /// The job that it was last set up for, and when that setup ends.
    pub set_for: Option<usize>,
    pub set_at: Ticks,
    /// Whether it had set up ahead for the job that it took last.
    pub was_awaited: bool,
    pub bookings: usize,
    /// When a booking may take its work to end, failures aside.
    pub expected_end: Ticks,
    /// What failures add to that, and from when this shows.
    pub delay: (Ticks, Ticks),
    pub expected_free: Ticks,
}

/// A stage, with the jobs in front of it.
#[derive(Default)]
pub(super) struct Bay {
    pub machines: Range<usize>,
    /// Whether any rule beyond a plain queue applies, so that plain stages test one flag.
    pub special: bool,
    /// Whether it is part of a run of no-wait stages.
    pub no_wait: bool,
    pub transport: bool,
    pub discipline: Discipline,
    /// A queue per group, then one per machine for pinned jobs; each split by type if the rule asks.
    pub queues: Vec<Queue>,
    pub groups: usize,
    pub kinds: usize,
    pub waiting: usize,
    /// Free places in a finite buffer.
    pub places: Option<usize>,
    /// Jobs without a place, in FIFO order. Those that a machine has taken meanwhile are dropped when reached.
    pub blocked: Queue,
    pub travelling: Vec<usize>,
    /// The jobs in the order taken, where later machines set up ahead by it.
    pub taken: Vec<usize>,
    pub announces: bool,
    /// For a machine that sets up ahead, the stage whose order it follows.
    pub follows: Option<usize>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Place {
    /// Released or not, it has no place in the shop.
    #[default]
    Outside,
    /// Finished on this machine, and still on it.
    Holding(usize),
    /// In a buffer, or on the way there.
    Stored,
    Taken,
}

/// A job.
#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
    pub operation: usize,
    pub route_end: usize,
    /// When it ended its last operation, or is released.
    pub since: Ticks,
    /// `since` plus any transport: waiting counts from here.
    pub arrival: Ticks,
    /// When its transport ends.
    pub lands: Ticks,
    pub place: Place,
    pub rank: u32,
    pub counted: bool,
    /// Whether its next operation has a no-wait booking.
    pub booked: bool,
    pub violated: bool,
    pub in_transit: bool,
}

impl Progress {
    #[inline(always)]
    pub(super) fn ticket(&self, key: i64, job: usize) -> Ticket {
        Ticket { key, rank: self.rank, job: job as u32 }
    }
}

impl Workspace {
    pub(super) fn reset(&mut self, floor: &Floor, orders: Orders) {
        let shop = &*floor.shop;
        self.agenda.reset(shop.machines.len());
        self.stamps = Stamps::on(floor);
        self.free.reset(shop.machines.len());
        self.to_serve.reset(shop.stages.len());
        self.stations.clear();
        for (index, machine) in shop.machines.iter().enumerate() {
            self.free.insert(index);
            let has_downtime = machine.has_downtime();
            self.stations.push(Station { stage: machine.stage, has_downtime, ..Station::default() });
        }
        self.bays.resize_with(shop.stages.len(), Bay::default);
        for (stage, bay) in self.bays.iter_mut().enumerate() {
            bay.reset(floor, orders, stage);
        }
        self.jobs.resize(floor.jobs.len(), Progress::default());
        self.releases.clear();
        (self.released, self.admitted, self.shortage) = (0, 0, 0);
        self.in_transit.clear();
        self.bookings.clear();
        self.gate.clear();
        self.cards.clear();
        self.cards.resize(shop.wip_limit.map_or(0, |limit| limit.min(floor.jobs.len())), 0);
    }
}

impl Bay {
    fn reset(&mut self, floor: &Floor, orders: Orders, index: usize) {
        let (shop, stage) = (&*floor.shop, &floor.shop.stages[index]);
        self.machines = stage.machines.clone();
        self.no_wait = stage.no_wait || shop.stages.get(index + 1).is_some_and(|next| next.no_wait);
        self.transport = stage.transport.is_some();
        self.places = stage.buffer;
        self.special = self.no_wait
            || self.transport
            || stage.buffer.is_some()
            || shop.machines_of(index).iter().any(|machine| machine.setup.is_some() || machine.has_downtime());
        self.discipline = match orders.choice {
            _ if index == 0 && orders.sequence.is_some() => Discipline::Listed,
            Choice::Fifo => Discipline::Fifo,
            Choice::Sequence => Discipline::Ranked,
            Choice::Rule(rule, planned) => match rule.ranking() {
                Ranking::ByType => Discipline::ByType,
                // Unrelated machines each see the times in another order.
                Ranking::Fixed if floor.is_open_to_all() || !planned.times().table.iter().any(|time| time.is_nan()) => {
                    Discipline::Sorted
                }
                _ => Discipline::Scanned,
            },
        };
        self.groups = floor.group_count(index);
        self.kinds = if self.discipline == Discipline::ByType { floor.jobs.kinds.len() + 1 } else { 1 };
        let queues = (self.groups + if orders.pins.is_empty() { 0 } else { self.machines.len() }) * self.kinds;
        // Never shrunk, so that policies which take turns keep each other's memory.
        self.queues.resize_with(queues.max(self.queues.len()), Queue::default);
        self.queues.iter_mut().for_each(Queue::clear);
        self.blocked.clear();
        self.travelling.clear();
        self.taken.clear();
        (self.waiting, self.announces, self.follows) = (0, false, None);
    }
}
