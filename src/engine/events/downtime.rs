//! Failures and closed time.
//!
//! Both belong to one machine and depend on nothing else, so they need no events: each machine has a clock that is
//! moved forward over them, and books every tick to one state as it goes.

use super::Run;
use crate::engine::fault::MOST_FAILURES;
use crate::engine::{Pause, State, Stuck};
use crate::model::{Failures, MAX_TICKS, NEVER, Ticks, round_ticks};
use crate::random::{Purpose, Sampler, position};

/// Work that has got no further, or a machine that has not come back, after this many tries is given up.
const MOST_TRIES: usize = 1_000_000;
const MOST_REPAIRS_TRACED: usize = 100_000;

#[derive(Clone, Copy)]
pub(super) struct Clock {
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
    pub first_failure: Ticks,
}

impl Run<'_> {
    pub(super) fn start_clocks(&mut self) {
        let fresh = Clock {
            at: 0,
            repaired_at: 0,
            fails_at: NEVER,
            life: NEVER,
            failures: 0,
            put_off: (0, 0),
            first_failure: NEVER,
        };
        self.shop.clocks.clear();
        self.shop.clocks.resize(self.floor.shop.machines.len(), fresh);
        for machine in 0..self.shop.clocks.len() {
            self.draw_uptime(machine);
        }
    }

    /// A plan cannot know when random failures strike; it allows for them with [`Self::allowance`] instead.
    fn failures(&self, machine: usize) -> Option<(&Failures, bool)> {
        let failures = self.floor.shop.machines[machine].failures.as_ref()?;
        Some((failures, !failures.between.is_random() || matches!(self.times.sampler, Sampler::Drawn { .. })))
    }

    /// The expected length of work on a machine whose failures come at random.
    fn allowance(&self, machine: usize, length: Ticks) -> Ticks {
        let Some((failures, false)) = self.failures(machine) else { return length };
        let (up, repair, length) = (failures.between.planned(0.5), failures.repair.planned(0.5), length as f64);
        let count = if failures.restart { libm::expm1((length / up).min(10.0)) } else { length / up };
        round_ticks((count * (up + repair)).max(length))
    }

    fn draw_uptime(&mut self, machine: usize) {
        let Some((failures, true)) = self.failures(machine) else { return };
        let address = self.failure_address(machine);
        let up = round_ticks(self.times.sampler.time(&failures.between, Purpose::Uptime, address)).max(1);
        let (on_calendar, clock) = (failures.on_calendar, &mut self.shop.clocks[machine]);
        if on_calendar {
            clock.fails_at = clock.repaired_at + up;
        } else {
            clock.life = up;
        }
    }

    /// By stage and place in the bank, so that adding a machine elsewhere leaves this one's failures as they were.
    fn failure_address(&self, machine: usize) -> u64 {
        let stage = self.shop.stations[machine].stage;
        let place = machine - self.shop.bays[stage].machines.start;
        position(position(self.shop.clocks[machine].failures, stage) as usize, place)
    }

    fn fail(&mut self, machine: usize) {
        let Some((failures, _)) = self.failures(machine) else { return };
        let repair =
            round_ticks(self.times.sampler.time(&failures.repair, Purpose::Repair, self.failure_address(machine)));
        let clock = &mut self.shop.clocks[machine];
        clock.repaired_at = clock.at + repair;
        clock.first_failure = clock.first_failure.min(clock.at);
        clock.failures += 1;
        if let Some(trace) = self.trace.as_mut().filter(|trace| trace.repairs.len() < MOST_REPAIRS_TRACED) {
            trace.repairs.push(Pause { machine, from: clock.at, to: clock.repaired_at });
        }
        self.draw_uptime(machine);
    }

    /// Whether so much time on the failures' clock would, on average, hold more of them than are simulated.
    fn fails_too_often(&self, machine: usize, time: Ticks) -> bool {
        let Some((failures, true)) = self.failures(machine) else { return false };
        let repair = if failures.on_calendar { failures.repair.planned(0.5) } else { 0.0 };
        time as f64 > MOST_FAILURES as f64 * (failures.between.planned(0.5) + repair)
    }

    /// Moves the machine's clock to `to`. Time that is neither down nor closed goes to `state`, or is idle.
    pub(super) fn pass(&mut self, machine: usize, to: Ticks, state: Option<State>) {
        let (from, most) = (self.shop.clocks[machine].at, self.shop.clocks[machine].failures + MOST_FAILURES);
        let mut is_weighed = false;
        while let Clock { at, repaired_at, fails_at, failures, .. } = self.shop.clocks[machine]
            && at < to
        {
            if at < repaired_at {
                let until = to.min(repaired_at);
                self.shop.clocks[machine].at = until;
                self.spend(machine, State::Down, until - at);
                self.outcome.lulls[machine].down_while_closed += until - at - self.open_between(machine, at, until);
            } else if fails_at <= at
                && (failures > most
                    || !std::mem::replace(&mut is_weighed, true) && self.fails_too_often(machine, to - at))
            {
                self.stuck.get_or_insert(Stuck::FailsWhileWaiting { machine, from, to });
                return;
            } else if fails_at <= at {
                self.fail(machine);
            } else {
                let until = to.min(fails_at);
                let open = self.open_between(machine, at, until);
                self.spend(machine, State::Closed, until - at - open);
                if let Some(state) = state {
                    self.spend(machine, state, open);
                }
                self.shop.clocks[machine].at = until;
            }
        }
    }

    /// Lets the machine idle until `from`, and says when it can next work, as far as is known then.
    pub(super) fn available_from(&mut self, machine: usize, from: Ticks) -> Ticks {
        self.pass(machine, from, None);
        if self.shop.clocks[machine].fails_at <= self.shop.clocks[machine].at {
            self.fail(machine);
        }
        let clock = &self.shop.clocks[machine];
        self.next_open(machine, clock.at.max(clock.repaired_at))
    }

    /// Whether a free machine can take a job now. If not, it is woken when it may be.
    pub(super) fn is_available(&mut self, machine: usize) -> bool {
        let station = &self.shop.stations[machine];
        // One that is setting up ahead is at work, and its clock has run on.
        if !station.has_downtime || station.set_at > self.now {
            return true;
        }
        let from = self.available_from(machine, self.now);
        let (times, until) = self.shop.clocks[machine].put_off;
        self.shop.clocks[machine].put_off = (if from > self.now { times + usize::from(from > until) } else { 0 }, from);
        if from > self.now && !self.is_never_up(machine) {
            self.schedule(machine, from);
        }
        from == self.now
    }

    pub(super) fn is_never_up(&self, machine: usize) -> bool {
        self.shop.clocks[machine].put_off.0 > MOST_TRIES
    }

    /// Does `length` of setup or processing, starting at `from` or as soon after as possible. Returns the start
    /// and the end.
    #[inline(always)]
    pub(super) fn work(
        &mut self,
        machine: usize,
        job: usize,
        from: Ticks,
        length: Ticks,
        state: State,
    ) -> (Ticks, Ticks) {
        if !self.shop.stations[machine].has_downtime {
            self.spend(machine, state, length);
            return (from, from + length);
        }
        self.work_around_downtime(machine, job, from, length, state).unwrap_or_else(|stuck| {
            self.stuck.get_or_insert(stuck);
            (from, NEVER)
        })
    }

    fn work_around_downtime(
        &mut self,
        machine: usize,
        job: usize,
        mut from: Ticks,
        length: Ticks,
        state: State,
    ) -> Result<(Ticks, Ticks), Stuck> {
        let processing = state == State::Busy;
        let length = if processing { self.allowance(machine, length) } else { length };
        let restarts = processing && self.failures(machine).is_some_and(|(failures, _)| failures.restart);
        let (mut start, mut left) = (None, length);
        self.shop.clocks[machine].first_failure = NEVER;
        let mut tries = 0;
        while tries < MOST_TRIES && self.stuck.is_none() {
            tries += 1;
            if self.finish(machine, from, left.max(1)) > MAX_TICKS {
                let shut = from + left <= MAX_TICKS;
                return Err(if shut { Stuck::NeverOpen { job, machine } } else { Stuck::TooLong });
            }
            let next = self.available_from(machine, from);
            if next > from {
                from = next;
                continue;
            }
            let (started, clock) = (*start.get_or_insert(from), self.shop.clocks[machine]);
            let stint = if processing { left.min(clock.life) } else { left };
            let until = self.finish(machine, from, stint).min(clock.fails_at);
            let done = self.open_between(machine, from, until);
            self.pass(machine, until, Some(state));
            if processing && clock.life < NEVER {
                self.shop.clocks[machine].life -= done;
                if done == clock.life {
                    self.fail(machine);
                }
            }
            if done == left {
                return Ok((started, until));
            }
            if left == length && !restarts && self.fails_too_often(machine, length) {
                return Err(Stuck::FailsAtWork { job, machine });
            }
            (from, left) = (until, if restarts { length } else { left - done });
            tries = if restarts || done == 0 { tries } else { 0 };
        }
        Err(if restarts { Stuck::KeepsRestarting { job, machine } } else { Stuck::NeverUp { job, machine } })
    }

    /// Books the time from each machine's last job to the end of the run.
    pub(super) fn close_books(&mut self) {
        for machine in 0..self.shop.stations.len() {
            if self.shop.stations[machine].has_downtime {
                self.pass(machine, self.now, None);
            }
        }
    }

    pub(super) fn finish(&self, machine: usize, from: Ticks, work: Ticks) -> Ticks {
        let calendar = self.floor.shop.machines[machine].calendar.as_ref();
        calendar.map_or(from + work, |calendar| calendar.finish(from, work)).min(NEVER)
    }

    pub(super) fn next_open(&self, machine: usize, from: Ticks) -> Ticks {
        self.floor.shop.machines[machine].calendar.as_ref().map_or(from, |calendar| calendar.next_open(from))
    }

    fn open_between(&self, machine: usize, from: Ticks, to: Ticks) -> Ticks {
        let calendar = self.floor.shop.machines[machine].calendar.as_ref();
        calendar.map_or(to - from, |calendar| calendar.open_between(from, to))
    }
}
