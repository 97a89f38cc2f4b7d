//! The event engine, which defines what happens; `docs/event-order.md` states its rules.
//!
//! Each part of the floor keeps its own state behind a few methods. This file holds the clock, and `entry`, `serving`,
//! `operation`, `tending` and `moves` take a job from part to part.

mod agenda;
mod arrivals;
mod assemblies;
mod batches;
mod bookings;
mod books;
mod buffers;
mod cards;
mod choice;
mod deadlock;
mod downtime;
mod drafts;
mod entry;
mod following;
mod gathering;
mod given;
mod handing_on;
mod junctions;
mod keeping;
mod ladder;
mod machines;
mod moves;
mod operation;
mod pool;
mod posts;
mod queues;
mod resources;
mod running;
mod serving;
mod setups;
mod standstill;
mod survey;
mod tending;
mod tickets;
mod tools;
mod turns;
mod urgent;
mod vehicles;
mod wear;

use super::in_shop::{InShop, Lack, Place};
use super::{Features, Floor, Orders, Outcome, Stuck, Times, Trace};
use crate::model::{NEVER, Ticks, Units};
use agenda::Event;
pub(super) use agenda::latest_time;
use books::Books;
use given::Given;
use machines::Status;
use queues::Discipline;
pub(crate) use wear::Hazard;

/// The parts. They are kept between runs, so that a replication allocates next to nothing.
#[derive(Default)]
pub(super) struct Parts {
    agenda: agenda::Agenda,
    turns: turns::Turns,
    jobs: InShop,
    machines: machines::Machines,
    queues: queues::Queues,
    buffers: buffers::Buffers,
    setups: setups::Setups,
    downtime: downtime::Downtime,
    bookings: bookings::Bookings,
    cards: cards::Cards,
    arrivals: arrivals::Arrivals,
    resources: resources::Resources,
    posts: posts::Posts,
    tools: tools::Tools,
    vehicles: vehicles::Vehicles,
    batches: batches::Batches,
    gatherings: gathering::Gatherings,
    junctions: junctions::Junctions,
    assemblies: assemblies::Assemblies,
    pool: pool::Pool,
    following: following::Following,
    watch: standstill::Watch,
    /// Scratch space.
    free_in: Vec<Option<f64>>,
    admitted: Vec<bool>,
    done: Vec<usize>,
    units: Units,
}

/// One replication under way, compiled for floors that have no features but those in `BUILT_FOR`.
struct Simulation<'a, const BUILT_FOR: u64> {
    given: Given<'a>,
    now: Ticks,
    /// The jobs that are in the shop or wait for a card, and all that have yet to leave.
    present: usize,
    to_leave: usize,
    /// Whether it can show which of two stages had its turn first.
    minds_turns: bool,
    /// Moved in for the run, which saves a step on the way to each.
    parts: Parts,
    books: Books<'a>,
}

const PLAIN: u64 = Features::BANKS.union(Features::RELEASES).union(Features::SKIPS).union(Features::LOTS).bits();
const OPEN: u64 = PLAIN | Features::ROUTED.union(Features::HORIZON).union(Features::STREAMS).bits();
const HANDED_ON: u64 = handing_on::HANDED_ON.bits();
const TRANSFER_LINE: u64 = HANDED_ON
    & !Features::ROUTED.union(Features::BRANCHES).union(Features::SETUPS).union(Features::STEP_TIMES).bits()
    & !Features::UNLIMITED.union(Features::PACE).bits();
const FLOW_SHOP: u64 = Features::FLOW_SHOP.bits();
const UNSHARED: u64 = Features::all().difference(Features::SHARING).bits();
const ANY: u64 = Features::all().bits();

pub(super) fn run(
    floor: &Floor,
    orders: Orders,
    times: Times,
    parts: &mut Parts,
    outcome: &mut Outcome<1>,
    trace: Option<&mut Trace>,
) -> Result<(), Stuck> {
    let features = floor.features()
        | Features::POOL.when(orders.release.is_some())
        | Features::PLANNED.when(orders.timetable.is_some());
    let given = Given { floor, orders, times, features, hands_on: handing_on::hands_on(floor, orders, features) };
    let books = Books::open(floor, outcome, trace);
    let suits = |built_for| Features::from_bits_retain(built_for).contains(features);
    match () {
        _ if suits(PLAIN) => Simulation::<PLAIN>::begin(given, std::mem::take(parts), books).run(parts),
        _ if suits(OPEN) => Simulation::<OPEN>::begin(given, std::mem::take(parts), books).run(parts),
        _ if suits(TRANSFER_LINE) => Simulation::<TRANSFER_LINE>::begin(given, std::mem::take(parts), books).run(parts),
        _ if suits(HANDED_ON) => Simulation::<HANDED_ON>::begin(given, std::mem::take(parts), books).run(parts),
        _ if suits(FLOW_SHOP) => Simulation::<FLOW_SHOP>::begin(given, std::mem::take(parts), books).run(parts),
        _ if suits(UNSHARED) => Simulation::<UNSHARED>::begin(given, std::mem::take(parts), books).run(parts),
        _ => Simulation::<ANY>::begin(given, std::mem::take(parts), books).run(parts),
    }
}

impl<'a, const BUILT_FOR: u64> Simulation<'a, BUILT_FOR> {
    #[inline(always)]
    fn has(&self, features: Features) -> bool {
        BUILT_FOR & features.bits() != 0 && self.given.features.intersects(features)
    }

    /// Whether a stage gets a turn at every change, since that may do more than give a job a free machine or place.
    #[inline(always)]
    fn is_always_due(&self) -> bool {
        match Self::MAY_HAND_ON && self.given.hands_on {
            true => self.has(Features::ROUTED) && self.has(Features::BUFFERS),
            false => self.has(
                Features::NO_WAIT
                    | Features::BUFFERS
                    | Features::SETUPS
                    | Features::SUPPLY
                    | Features::BATCHES
                    | Features::PLANNED,
            ),
        }
    }

    fn begin(given: Given<'a>, mut parts: Parts, mut books: Books<'a>) -> Self {
        let floor = given.floor;
        parts.agenda.reset(floor);
        parts.turns = turns::Turns::default();
        parts.jobs.reset(floor);
        parts.machines.reset(floor);
        parts.queues.reset(&given);
        parts.buffers.reset(floor);
        parts.setups.reset(&given, &parts.queues);
        parts.downtime.reset(&given, &mut books);
        parts.bookings.reset(floor);
        parts.cards.reset(&given);
        parts.watch = standstill::Watch::new(&given);
        parts.posts.reset(&given);
        parts.resources.reset(floor);
        parts.tools.reset();
        parts.pool.reset(&given);
        if given.features.intersects(Features::SHARING) {
            parts.vehicles.reset(floor);
            parts.batches.reset(floor);
            parts.gatherings.reset();
            parts.junctions.reset();
            parts.following.reset(&given);
            parts.assemblies.reset(&given);
        }
        let to_leave = parts.arrivals.reset(&given, &mut parts.jobs, &mut parts.agenda);
        // Posts go on failing and being serviced up to the horizon, after the last job too.
        let to_leave =
            to_leave.saturating_add(usize::from(given.features.contains(Features::STEPWISE | Features::HORIZON)));
        let listed = given.orders.sequence.filter(|_| parts.queues.discipline(0) == Discipline::Listed);
        for &job in listed.unwrap_or_default() {
            if parts.jobs[job].stage == 0 && floor.jobs.running_of(job).is_none() {
                parts.queues.join(&given, &parts.jobs, 0, job);
            }
        }
        // The first round is at time 0 whatever the releases, since machines may set up ahead from then.
        parts.setups.following_stages().chain([0]).for_each(|stage| parts.turns.call(stage));
        (0..floor.shop.stages.len())
            .take_while(|_| given.orders.timetable.is_some())
            .for_each(|stage| parts.turns.call(stage));
        let posts = (0..parts.posts.all.len()).filter(|&machine| floor.is_stepwise(floor.shop.machines[machine].stage));
        posts.for_each(|machine| parts.agenda.wake(machine, 0));
        let minds_turns = books.is_tracing()
            || parts.queues.weighs_work()
            || given.features.intersects(Features::BUFFERS | Features::SUPPLY);
        Self { given, now: 0, present: 0, to_leave, minds_turns, parts, books }
    }

    #[inline(never)]
    fn run(mut self, home: &mut Parts) -> Result<(), Stuck> {
        if self.has(Features::RUNNING) {
            self.resume_running_jobs();
        }
        loop {
            self.round();
            let next = self.parts.agenda.next_time();
            if self.to_leave == 0 || next > self.books.stop() {
                let ended = self.end();
                *home = self.parts;
                return ended;
            }
            self.pass_to(next);
        }
    }

    /// All that happens at this instant, but for the ends of operations that begin in it.
    #[inline(always)]
    fn round(&mut self) {
        while let Some(event) = self.parts.agenda.pop(self.now) {
            match event {
                Event::Machine(machine) if self.is_alone() && !self.is_stepwise(machine as usize) => {
                    self.hand_on(machine as usize);
                    break;
                }
                Event::Machine(machine) => self.attend(machine as usize),
                Event::DelayEnds(job) if self.has(Features::UNLIMITED) => self.end_delay(job as usize),
                Event::Arrival(stream) => match self.release_jobs(stream as usize) {
                    true => break,
                    false => continue,
                },
                Event::Lands { job, operation }
                    if self.has(Features::TRANSPORT) && self.parts.jobs[job as usize].operation == operation =>
                {
                    self.land(job as usize)
                }
                Event::Lands { .. } => {}
                other if self.has(Features::SHARING) => self.handle(other),
                _ => {}
            }
        }
        // Where resources are all that is shared, the stages come first anyway.
        let stages_are_first = Self::MAY_HAND_ON || !self.has(Features::SHARING);
        if stages_are_first {
            self.serve_stages();
        }
        if self.has(Features::SHARING) && (!stages_are_first || self.parts.resources.has_changed()) {
            self.share_out();
        }
        if self.has(Features::BUFFERS | Features::NO_WAIT | Features::SHARING) && self.parts.watch.is_due() {
            self.take_stock();
        }
    }

    #[inline(always)]
    fn serve_stages(&mut self) {
        if self.has(Features::CARDS) {
            self.open_gate();
        }
        while let Some(stage) = self.parts.turns.next(self.has(Features::ROUTED)) {
            self.serve(stage);
        }
    }

    fn handle(&mut self, event: Event) {
        match event {
            // A post that has since been given up leaves its events behind.
            Event::Post(index) if !self.parts.posts.all[index as usize].jobs.is_empty() => self.tend(index as usize),
            Event::TripEnds(job) if self.has(Features::CARRIERS) => self.end_trip(job as usize),
            Event::Shift => self.parts.resources.note_change(),
            Event::Turn(stage) => self.parts.turns.call(stage as usize),
            _ => {}
        }
    }

    /// Does the first of these that there is to do, until none is left.
    #[inline(never)]
    fn share_out(&mut self) {
        let mut is_served = false;
        while !self.books.is_stuck() {
            if self.has(Features::JUNCTIONS)
                && let Some(job) = self.parts.junctions.next()
            {
                self.pass_junction(job);
            } else if self.has(Features::ASSEMBLY)
                && let Some(job) = self.parts.assemblies.next()
            {
                self.release_assembly(job);
            } else if self.has(Features::POOL) && self.parts.pool.next_review() == Some(self.now) {
                self.review_pool();
            } else if self.has(Features::CARDS) && self.has(Features::JUNCTIONS) && self.has_let_in_to_junction() {
            } else if !std::mem::replace(&mut is_served, true) {
                self.serve_stages();
                continue;
            } else if !Self::MAY_HAND_ON && !self.parts.gatherings.short.is_empty() && self.call_last_orders() {
            } else if self.parts.resources.has_changed() {
                self.meet_requests();
            } else if self.plan().is_some_and(|plan| self.go_out_of_turn(plan)) {
            } else {
                return;
            }
            is_served = false;
        }
    }

    #[inline(always)]
    fn pass_to(&mut self, time: Ticks) {
        if self.has(Features::CARDS) {
            self.parts.cards.pass(time - self.now);
        }
        self.now = time;
    }

    /// Books the time from each machine's last job to the end of the run.
    fn end(&mut self) -> Result<(), Stuck> {
        let floor = self.given.floor;
        if self.to_leave > 0 && !self.books.is_stuck() {
            self.explain_standstill();
        }
        if let Some(stuck) = self.books.take_fault() {
            return Err(stuck);
        } else if self.has(Features::HORIZON) {
            self.pass_to(self.books.stop());
        }
        for machine in 0..floor.shop.machines.len() {
            match self.parts.machines[machine].status {
                Status::Holding(_) if !self.is_stepwise(machine) => {
                    self.note_blocking(machine, self.parts.machines[machine].end)
                }
                _ if self.parts.downtime.affects(machine) => {
                    self.parts.downtime.pass(&self.given, &mut self.books, machine, self.now, None)
                }
                _ => {}
            }
            if self.has(Features::CARDS) && self.parts.machines[machine].status == Status::Free {
                self.parts.cards.end_lull(&self.parts.machines, machine, self.now, self.books.lulls(machine));
            }
        }
        if self.has(Features::SHARING) {
            self.close_posts();
        }
        if self.has(Features::HORIZON) {
            let (jobs, is_pooled) = (&self.parts.jobs, self.has(Features::POOL));
            let is_at_no_stage =
                |lacks| matches!(lacks, Lack::Branches | Lack::Company) || is_pooled && lacks == Lack::Entry;
            let waiting = jobs
                .present()
                .map(|job| jobs[job])
                .filter(|state| state.place != Place::Taken && !is_at_no_stage(state.lacks));
            waiting.for_each(|mut state| self.books.total_wait(&mut state, NEVER));
        }
        self.books.close(&self.parts.jobs, self.now);
        self.books.take_fault().map_or(Ok(()), Err)
    }
}
