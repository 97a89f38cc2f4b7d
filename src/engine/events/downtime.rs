//! Failures and closed time, on machines that need no resource.
//!
//! Both belong to one machine and depend on nothing else, so they need no events: each machine has a clock that is
//! moved forward over them, and books every tick to one state as it goes.

use super::Given;
use super::books::Books;
use super::wear::Hazard;
use crate::engine::fault::MOST_FAILURES;
use crate::engine::in_shop::InShop;
use crate::engine::{Features, Floor, State, Stuck};
use crate::model::{MAX_TICKS, Machine, NEVER, Ticks};
use crate::random::Purpose;

/// Work that has got no further, or a machine that has not come back, after this many tries is given up.
const MOST_TRIES: usize = 1_000_000;

#[derive(Clone, Copy)]
struct Clock {
    /// Everything before this is booked.
    at: Ticks,
    repaired_at: Ticks,
    /// On the calendar clock, the next failure.
    fails_at: Ticks,
    /// On the busy clock, the processing left before it.
    life: Ticks,
    failures: usize,
    /// How often in a row it was still down or closed when it was due back, and when it is due back now.
    put_off: (usize, Ticks),
    /// The first failure since the current work was taken on.
    first_failure: Ticks,
    /// It has downtime, and no post that sees to that.
    is_affected: bool,
    /// From `at` to just before this it is open and up, but for what its `life` allows.
    clear_until: Ticks,
}

impl Clock {
    /// Moves on to `to`, if nothing falls in between.
    #[inline(always)]
    fn glides(&mut self, from: Ticks, to: Ticks) -> bool {
        let does = self.at <= from && to < self.clear_until;
        self.at = if does { to } else { self.at };
        does
    }
}

/// Per machine; empty on a floor without downtime.
#[derive(Default)]
pub(super) struct Downtime(Vec<Clock>);

impl Downtime {
    pub(super) fn reset(&mut self, given: &Given, books: &mut Books) {
        let fresh = Clock {
            at: 0,
            repaired_at: 0,
            fails_at: NEVER,
            life: NEVER,
            failures: 0,
            put_off: (0, 0),
            first_failure: NEVER,
            is_affected: false,
            clear_until: 0,
        };
        self.0.clear();
        self.0.resize(if given.floor.has(Features::DOWNTIME) { given.floor.shop.machines.len() } else { 0 }, fresh);
        for (machine, data) in given.floor.shop.machines.iter().enumerate().take(self.0.len()) {
            self.0[machine].is_affected = data.has_downtime()
                && (!given.floor.is_stepwise(data.stage) || given.floor.shop.stages[data.stage].is_unlimited);
            if self.0[machine].is_affected && data.down_until > 0 {
                self.0[machine].repaired_at = data.down_until;
                books.note_repair(machine, 0, data.down_until);
            }
            self.of(given, books, machine).draw_uptime();
        }
    }

    #[inline(always)]
    fn of<'a, 'b>(&'a mut self, given: &'a Given, books: &'a mut Books<'b>, machine: usize) -> Keeper<'a, 'b> {
        let (floor, hazard) = (given.floor, Hazard::of(given.floor, given.times.sampler, machine));
        Keeper { floor, hazard, machine, data: hazard.data, clock: &mut self.0[machine], books }
    }

    #[inline(always)]
    pub(super) fn affects(&self, machine: usize) -> bool {
        self.0.get(machine).is_some_and(|clock| clock.is_affected)
    }

    /// Books the machine's time up to `to`. What is neither down nor closed goes to `state`, or is idle.
    pub(super) fn pass(&mut self, given: &Given, books: &mut Books, machine: usize, to: Ticks, state: Option<State>) {
        let from = self.0[machine].at;
        match from < to && self.0[machine].glides(from, to) {
            true => state.into_iter().for_each(|state| books.spend_between(machine, state, from, to)),
            false => self.of(given, books, machine).pass(to, state),
        }
    }

    /// Lets the machine idle until `now`, and says when it can next work, as far as is known then.
    pub(super) fn available_from(&mut self, given: &Given, books: &mut Books, machine: usize, now: Ticks) -> Ticks {
        self.of(given, books, machine).available_from(now)
    }

    /// The same for a machine that is wanted now. It is never, if it has been put off too often.
    #[inline(always)]
    pub(super) fn wanted_from(&mut self, given: &Given, books: &mut Books, machine: usize, now: Ticks) -> Ticks {
        let clock = &mut self.0[machine];
        if clock.glides(now, now) {
            clock.put_off = (0, now);
            return now;
        }
        self.wanted_after_all(given, books, machine, now)
    }

    #[inline(never)]
    fn wanted_after_all(&mut self, given: &Given, books: &mut Books, machine: usize, now: Ticks) -> Ticks {
        let from = self.available_from(given, books, machine, now);
        let (times, until) = self.0[machine].put_off;
        self.0[machine].put_off = (if from > now { times + usize::from(from > until) } else { 0 }, from);
        if self.is_never_up(machine) { NEVER } else { from }
    }

    pub(super) fn is_never_up(&self, machine: usize) -> bool {
        self.0.get(machine).is_some_and(|clock| clock.put_off.0 > MOST_TRIES)
    }

    /// The first failure since the machine took on its present work.
    pub(super) fn first_failure(&self, machine: usize) -> Option<Ticks> {
        self.0.get(machine).map(|clock| clock.first_failure).filter(|&time| time < NEVER)
    }

    /// Does `length` of setup or processing for a job, starting at `from` or as soon after as possible. Returns the
    /// start and the end.
    #[inline(always)]
    pub(super) fn work(
        &mut self,
        given: &Given,
        books: &mut Books,
        (machine, jobs, job): (usize, &InShop, usize),
        from: Ticks,
        length: Ticks,
        state: State,
    ) -> (Ticks, Ticks) {
        if let Some(clock) = self.0.get_mut(machine).filter(|clock| clock.is_affected) {
            let wear = if state == State::Busy && clock.life < NEVER { length } else { 0 };
            if wear >= clock.life || !clock.glides(from, from + length) {
                return self.work_through(given, books, (machine, jobs.serial(job)), (from, length), state);
            }
            (clock.life, clock.first_failure) = (clock.life - wear, NEVER);
        }
        books.spend_between(machine, state, from, from + length);
        (from, from + length)
    }

    /// The same where a failure or a break may fall in it.
    #[inline(never)]
    fn work_through(
        &mut self,
        given: &Given,
        books: &mut Books,
        (machine, job): (usize, usize),
        (from, length): (Ticks, Ticks),
        state: State,
    ) -> (Ticks, Ticks) {
        let mut keeper = self.of(given, books, machine);
        let done = keeper.work(job, from, length, state);
        keeper.look_ahead();
        done.unwrap_or_else(|stuck| {
            books.give_up(stuck);
            (from, NEVER)
        })
    }
}

/// Moves one machine's clock.
struct Keeper<'a, 'b> {
    floor: &'a Floor,
    hazard: Hazard<'a>,
    machine: usize,
    data: &'a Machine,
    clock: &'a mut Clock,
    books: &'a mut Books<'b>,
}

impl Keeper<'_, '_> {
    fn draw_uptime(&mut self) {
        let Some(failures) = self.hazard.failures() else { return };
        let up = self.hazard.draw(&failures.between, Purpose::Uptime, self.clock.failures).max(1);
        if failures.on_calendar {
            self.clock.fails_at = self.clock.repaired_at + up;
        } else {
            self.clock.life = up;
        }
    }

    fn look_ahead(&mut self) {
        let (Clock { at, repaired_at, fails_at, .. }, data) = (*self.clock, self.data);
        let is_allowed_for = data.failures.is_some() && self.hazard.failures().is_none();
        let last = self.floor.shop.horizon.unwrap_or(MAX_TICKS).min(MAX_TICKS);
        self.clock.clear_until = match at < last && repaired_at <= at && !is_allowed_for && data.next_open(at) == at {
            true => data.calendar.as_ref().map_or(NEVER, |calendar| calendar.next_close(at)).min(fails_at).min(last),
            false => 0,
        };
    }

    fn fail(&mut self) {
        let Some(failures) = &self.data.failures else { return };
        let clock = &mut self.clock;
        clock.clear_until = 0;
        clock.repaired_at = clock.at + self.hazard.draw(&failures.repair, Purpose::Repair, clock.failures);
        clock.first_failure = clock.first_failure.min(clock.at);
        clock.failures += 1;
        self.books.note_repair(self.machine, clock.at, clock.repaired_at);
        self.draw_uptime();
    }

    fn pass(&mut self, to: Ticks, state: Option<State>) {
        let (from, most) = (self.clock.at, self.clock.failures + MOST_FAILURES);
        let mut is_weighed = false;
        while let Clock { at, repaired_at, fails_at, failures, .. } = *self.clock
            && at < to
        {
            if at < repaired_at {
                let until = to.min(repaired_at);
                self.clock.at = until;
                let (at, until) = self.books.clip(at, until);
                self.books.spend(self.machine, State::Down, until - at);
                self.books.lulls(self.machine).down_while_closed += until - at - self.data.open_between(at, until);
            } else if fails_at <= at
                && (failures > most
                    || !std::mem::replace(&mut is_weighed, true) && self.hazard.fails_too_often(to - at))
            {
                self.books.give_up(Stuck::FailsWhileWaiting { machine: self.machine, from, to });
                return;
            } else if fails_at <= at {
                self.fail();
            } else {
                self.clock.at = to.min(fails_at);
                let (at, until) = self.books.clip(at, self.clock.at);
                let open = self.data.open_between(at, until);
                self.books.spend(self.machine, State::Closed, until - at - open);
                if let Some(state) = state {
                    self.books.spend(self.machine, state, open);
                }
            }
        }
    }

    fn available_from(&mut self, from: Ticks) -> Ticks {
        self.pass(from, None);
        if self.clock.fails_at <= self.clock.at {
            self.fail();
        }
        let clock = &self.clock;
        self.data.next_open(clock.at.max(clock.repaired_at))
    }

    fn work(&mut self, job: usize, mut from: Ticks, length: Ticks, state: State) -> Result<(Ticks, Ticks), Stuck> {
        let processing = state == State::Busy;
        let length = if processing { self.hazard.allowance(length) } else { length };
        let restarts = processing && self.hazard.restarts();
        let (mut start, mut left) = (None, length);
        self.clock.first_failure = NEVER;
        // Only a booking needs to know how work goes on past the horizon.
        let last = self.floor.shop.horizon.map(|end| if self.floor.has(Features::NO_WAIT) { MAX_TICKS } else { end });
        let mut tries = 0;
        while tries < MOST_TRIES && !self.books.is_stuck() {
            tries += 1;
            if last.is_some_and(|last| from > last) {
                return Ok((start.unwrap_or(NEVER), NEVER));
            } else if last.is_none() && self.data.finish(from, left.max(1)) > MAX_TICKS {
                let shut = from + left <= MAX_TICKS;
                return Err(if shut { Stuck::NeverOpen { job, machine: self.machine } } else { Stuck::TooLong });
            }
            let next = self.available_from(from);
            if next > from {
                from = next;
                continue;
            }
            let (started, clock) = (*start.get_or_insert(from), *self.clock);
            let stint = if processing { left.min(clock.life) } else { left };
            let until = self.data.finish(from, stint).min(clock.fails_at);
            let done = self.data.open_between(from, until);
            self.pass(until, Some(state));
            if processing && clock.life < NEVER {
                self.clock.life -= done;
                if done == clock.life {
                    self.fail();
                }
            }
            if done == left {
                return Ok((started, until));
            }
            if left == length && !restarts && self.hazard.fails_too_often(length) {
                return Err(Stuck::FailsAtWork { job, machine: self.machine });
            }
            (from, left) = (until, if restarts { length } else { left - done });
            tries = if restarts || done == 0 { tries } else { 0 };
        }
        Err(if restarts {
            Stuck::KeepsRestarting { job, machine: self.machine }
        } else {
            Stuck::NeverUp { job, machine: self.machine }
        })
    }
}
