//! One operation, from when a machine takes the job until the job has left it.

use super::agenda::Event;
use super::bookings::View;
use super::machines::{Manning, Status};
use super::setups::sets_up_ahead;
use super::{Parts, Simulation};
use crate::engine::in_shop::Place;
use crate::engine::totals::Fate;
use crate::engine::{Features, State, Timetable};
use crate::model::{Next, Ticks, round_ticks};

impl<const BUILT_FOR: u64> Simulation<'_, BUILT_FOR> {
    /// The machine takes the job.
    #[inline(always)]
    pub(super) fn take(&mut self, stage: usize, machine: usize, job: usize) {
        if self.is_stepwise(machine) {
            return self.take_to_post(stage, machine, &[job]);
        }
        let there = self.fetch(stage, machine, job);
        if !self.is_unlimited(stage) {
            self.occupy(machine);
        }
        self.begin_work(stage, machine, job, there);
    }

    #[inline(always)]
    pub(super) fn is_unlimited(&self, stage: usize) -> bool {
        self.has(Features::UNLIMITED) && self.given.floor.shop.stages[stage].is_unlimited
    }

    /// For a job that is on the machine from `start`. When the work will end is settled here, failures and breaks included.
    #[inline(always)]
    pub(super) fn begin_work(&mut self, stage: usize, machine: usize, job: usize, mut start: Ticks) {
        let (floor, is_delay) = (self.given.floor, self.is_unlimited(stage));
        if self.has(Features::SETUPS) {
            start = self.set_up(stage, machine, job, start);
        }
        let can_book = self.has(Features::NO_WAIT) && self.parts.bookings.involve(machine);
        if can_book && !self.parts.jobs[job].booked {
            start = self.book(machine, job, start);
        }
        let Parts { jobs, machines, .. } = &self.parts;
        let time = match self.has(Features::STREAMS).then(|| jobs.drafted_time(job)).flatten() {
            Some(time) => time,
            None => jobs.base_time(floor, self.given.times, job, jobs[job].operation as usize, machine),
        };
        let length = round_ticks(if self.has(Features::PACE) {
            time * floor.pace(machine, machines[machine].done)
        } else {
            time
        });
        if self.has(Features::STEPWISE)
            && machines[machine].post == Manning::Resting
            && !self.parts.posts.all[machine].rests_through(length)
        {
            return self.rouse_post(machine, job, start);
        }
        let Parts { jobs, downtime, .. } = &mut self.parts;
        let (start, end) = if is_delay {
            let start = floor.shop.machines[machine].next_open(start);
            (start, floor.shop.machines[machine].finish(start, length))
        } else if BUILT_FOR & Features::DOWNTIME.union(Features::HORIZON).bits() == 0 {
            self.books.spend(machine, State::Busy, length);
            (start, start + length)
        } else if BUILT_FOR & Features::DOWNTIME.bits() == 0 {
            self.books.spend_between(machine, State::Busy, start, start + length);
            (start, start + length)
        } else {
            downtime.work(&self.given, &mut self.books, (machine, jobs, job), start, length, State::Busy)
        };
        if can_book {
            self.note_no_wait_start(machine, job, [start, length, end]);
        }
        self.note_start(job, start);
        self.books.note_visit(&mut self.parts.jobs, job, machine, self.now, (start, end));
        if is_delay {
            self.parts.agenda.add(end, Event::DelayEnds(job as u32));
        } else {
            self.parts.machines.work(machine, job, self.now, end);
            self.parts.agenda.wake(machine, end);
        }
    }

    #[inline(always)]
    pub(super) fn note_start(&mut self, job: usize, start: Ticks) {
        let (has_totals, state) = (self.has(Features::RUNNING_TOTALS), &mut self.parts.jobs[job]);
        if has_totals {
            self.books.total_wait(state, start)
        } else {
            self.books.note_wait(state, start)
        }
        state.has_started = true;
    }

    #[inline(always)]
    pub(super) fn occupy(&mut self, machine: usize) {
        if self.has(Features::CARDS) {
            self.parts.cards.end_lull(&self.parts.machines, machine, self.now, self.books.lulls(machine));
        }
        self.parts.machines.fetch(machine);
    }

    /// Sets the machine up for a job that is on it from `there`. Returns when processing can start.
    #[inline(always)]
    pub(super) fn set_up(&mut self, stage: usize, machine: usize, job: usize, there: Ticks) -> Ticks {
        let Parts { setups, turns, .. } = &mut self.parts;
        setups.announce(job, stage, |follower| turns.call(follower));
        if !self.has(Features::STEP_TIMES) && self.given.floor.shop.machines[machine].setup.is_none() {
            return there;
        }
        let from = if sets_up_ahead(self.given.floor, machine) { self.now } else { there };
        let ready = if self.is_unlimited(stage) {
            there
        } else {
            self.prepare(machine, job, self.parts.jobs[job].operation as usize, from)
        };
        self.parts.setups.note_taken(machine);
        ready.max(there)
    }

    #[inline(always)]
    pub(super) fn prepare(&mut self, machine: usize, job: usize, operation: usize, from: Ticks) -> Ticks {
        if self.is_stepwise(machine) {
            self.prepare_post(machine, (job, operation));
            return from;
        }
        let Parts { setups, jobs, downtime, .. } = &mut self.parts;
        setups.prepare((&self.given, jobs), (downtime, &mut self.books), machine, (job, operation), from)
    }

    pub(super) fn view(&self) -> View<'_> {
        let Parts { jobs, machines, setups, .. } = &self.parts;
        View { given: &self.given, now: self.now, jobs, machines, setups }
    }

    pub(super) fn forecast(&mut self) {
        let (Parts { jobs, machines, setups, bookings, downtime, posts, .. }, given, now) =
            (&mut self.parts, &self.given, self.now);
        bookings.forecast(&View { given, now, jobs, machines, setups }, |machine| match downtime.affects(machine) {
            true => downtime.available_from(given, &mut self.books, machine, now),
            false if given.floor.is_stepwise(machines[machine].stage as usize) => {
                posts.all[machine].is_back(given, now)
            }
            false => now,
        });
    }

    /// Books the stages that must follow without a wait. Returns the start that meets them all free.
    #[inline(never)]
    pub(super) fn book(&mut self, head: usize, job: usize, earliest: Ticks) -> Ticks {
        if self.view().coupled(job, self.parts.jobs[job].operation as usize).is_none() {
            return earliest;
        }
        self.forecast();
        let Parts { jobs, machines, setups, bookings, turns, .. } = &mut self.parts;
        match bookings.book(&View { given: &self.given, now: self.now, jobs, machines, setups }, head, job, earliest) {
            Ok((launch, made)) => {
                made.iter()
                    .filter(|own| own.setup > 0)
                    .for_each(|own| turns.call(machines[own.machine].stage as usize));
                launch
            }
            Err(stuck) => {
                self.books.give_up(stuck);
                earliest
            }
        }
    }

    #[inline(never)]
    pub(super) fn note_no_wait_start(&mut self, machine: usize, job: usize, times @ [start, ..]: [Ticks; 3]) {
        let (floor, state) = (self.given.floor, &mut self.parts.jobs[job]);
        let was_unbookable = floor.has(Features::ROUTED | Features::BATCHES | Features::TOOLS)
            && state.has_started
            && floor.shop.stages[state.stage as usize].no_wait;
        if (std::mem::take(&mut state.booked) || was_unbookable) && start > state.arrival && !state.violated {
            state.violated = true;
            self.books.note_violation(state, start);
        }
        self.expect_end(machine, job, times);
    }

    pub(super) fn expect_end(&mut self, machine: usize, job: usize, times: [Ticks; 3]) {
        let Parts { jobs, machines, setups, bookings, downtime, .. } = &mut self.parts;
        let view = View { given: &self.given, now: self.now, jobs, machines, setups };
        bookings.note_start(&view, (machine, job), times, downtime.first_failure(machine));
    }

    #[inline(always)]
    pub(super) fn attend(&mut self, machine: usize) {
        if self.is_stepwise(machine) {
            self.tend(machine);
            let state = &self.parts.machines[machine];
            return self.parts.turns.call_if(state.stage as usize, state.status == Status::Free);
        }
        match self.parts.machines.finish(machine) {
            Some(job) => self.finish(machine, job),
            None => self.parts.turns.call(self.parts.machines[machine].stage as usize),
        }
    }

    #[inline(never)]
    pub(super) fn end_delay(&mut self, job: usize) {
        self.finish(self.given.floor.shop.stages[self.parts.jobs[job].stage as usize].machines.start, job);
    }

    /// The job's operation ends, and it goes on to its next one or out.
    #[inline(always)]
    pub(super) fn finish(&mut self, machine: usize, job: usize) {
        let (floor, done) = (self.given.floor, self.parts.jobs[job].operation as usize);
        if self.has(Features::SHARING.difference(Features::STEPWISE | Features::RESOURCES)) {
            self.close_step(job);
        }
        if let Err(fate) = self.move_on(machine, job) {
            self.vacate(machine, job);
            return if self.has(Features::JUNCTIONS) { self.end_route(job, fate) } else { self.depart(job, fate) };
        }
        let jobs = &self.parts.jobs;
        if self.has(Features::NO_WAIT) && floor.couples(jobs.operation(floor, done), jobs.step(floor, job)) {
            self.meet_booking(machine, job);
        } else {
            self.queue_up(job);
        }
    }

    /// Sets a finished job at its next step, and gives that step's stage; or else its fate.
    #[inline(always)]
    pub(super) fn move_on(&mut self, machine: usize, job: usize) -> Result<usize, Fate> {
        let state = &self.parts.jobs[job];
        let next = match self.has(Features::EITHER | Features::BRANCHES) {
            true => self.next_step(job),
            false if state.operation + 1 == state.end => Next::Done,
            false => Next::Step(state.operation as usize + 1),
        };
        let Next::Step(next) = next else { return Err(if next == Next::Done { Fate::Done } else { Fate::Scrapped }) };
        let stage = self.parts.jobs.operation(self.given.floor, next).stage;
        let state = &mut self.parts.jobs[job];
        (state.since, state.arrival, state.place) = (self.now, self.now, Place::Holding(machine as u32));
        (state.operation, state.stage) = (next as u32, stage);
        Ok(stage as usize)
    }

    #[inline(always)]
    pub(super) fn next_step(&mut self, job: usize) -> Next {
        let (done, first) = (self.parts.jobs[job].operation as usize, self.parts.jobs[job].first as usize);
        let next = self.parts.jobs.branch(self.given.floor, self.given.times.sampler, self.given.orders.course, job);
        let foreseen = |plan: &Timetable| plan.course.way(done).and_then(Next::step).map(|own| first + own);
        if self.plan().is_some_and(|plan| next.step().is_some() && foreseen(plan) != next.step()) {
            self.strike_unreachable(job, next);
        }
        next
    }

    #[inline(never)]
    fn close_step(&mut self, job: usize) {
        if self.plan().is_some() {
            self.parts.pass_step(&self.given, self.parts.jobs[job].operation as usize);
        }
        self.parts.jobs[job].from = self.parts.jobs[job].stage as u16;
        if self.has(Features::TOOLS) {
            self.give_tools_back(job);
        }
        if self.has(Features::POOL) {
            self.relieve_loads(job, false);
        }
    }

    /// The finished job leaves its machine.
    #[inline(always)]
    pub(super) fn vacate(&mut self, machine: usize, job: usize) {
        let stage = self.parts.machines[machine].stage as usize;
        self.books.note_leave(&self.parts.jobs[job], self.now);
        if self.is_unlimited(stage) {
            return;
        }
        let has_post = self.is_stepwise(machine);
        if has_post && !self.leave_post(machine, job) {
            return;
        }
        let done_at = self.parts.machines.clear(machine, self.now);
        if self.has(Features::BUFFERS | Features::NO_WAIT) && done_at < self.now && !has_post {
            self.note_blocking(machine, done_at);
        }
        if self.has(Features::CARDS) {
            self.parts.cards.begin_lull(machine);
        }
        let is_due = self.is_always_due() || self.is_supplied(stage);
        self.parts.turns.call_if(stage, is_due | (self.parts.queues.waiting(stage) > 0));
    }

    pub(super) fn note_blocking(&mut self, machine: usize, since: Ticks) {
        match self.parts.downtime.affects(machine) {
            true => self.parts.downtime.pass(&self.given, &mut self.books, machine, self.now, Some(State::Blocked)),
            false if self.parts.machines[machine].post == Manning::Resting => {
                self.books.note_spell(machine, (since, self.now), Some(State::Blocked), false)
            }
            false => self.books.spend_between(machine, State::Blocked, since, self.now),
        }
    }
}
