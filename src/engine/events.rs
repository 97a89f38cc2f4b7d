//! The event engine: the clock, and a job's way onto and off a machine. Each further rule of the floor has its
//! own file, and `docs/event-order.md` states them all.

mod buffers;
mod choice;
mod downtime;
mod entry;
mod no_wait;
mod plain;
mod queue;
mod setups;
mod state;

use super::{Floor, Orders, Outcome, State, Stuck, Times, Trace, Visit};
use crate::model::{MAX_TICKS, Ticks, round_ticks};
use state::Place;
pub(super) use state::{Stamps, Workspace};

/// One replication under way.
struct Run<'a> {
    floor: &'a Floor,
    orders: Orders<'a>,
    times: Times<'a>,
    now: Ticks,
    finished: usize,
    stuck: Option<Stuck>,
    shop: &'a mut Workspace,
    outcome: &'a mut Outcome<1>,
    trace: Option<&'a mut Trace>,
}

pub(super) fn run(
    floor: &Floor,
    orders: Orders,
    times: Times,
    shop: &mut Workspace,
    outcome: &mut Outcome<1>,
    trace: Option<&mut Trace>,
) -> Result<(), Stuck> {
    outcome.reset(floor);
    outcome.lulls.resize(floor.shop.machines.len(), Default::default());
    shop.reset(floor, orders);
    let mut run = Run { floor, orders, times, now: 0, finished: 0, stuck: None, shop, outcome, trace };
    run.start_clocks();
    run.line_up_jobs();
    run.run_out()
}

impl Run<'_> {
    #[inline(always)]
    fn run_out(&mut self) -> Result<(), Stuck> {
        let (jobs, stamps, is_plain) = (self.shop.releases.len(), self.shop.stamps, self.is_plain());
        let is_limited = self.floor.shop.wip_limit.is_some();
        // The first round is at time 0 whatever the releases, since machines may set up ahead from then.
        let mut next_outside = 0;
        while self.finished < jobs {
            let mut event = self.shop.agenda.first();
            let before = std::mem::replace(&mut self.now, stamps.time(event).min(next_outside));
            if self.now > stamps.horizon() || self.stuck.is_some() {
                return Err(self.stuck.unwrap_or_else(|| self.why_stuck()));
            }
            if is_limited {
                self.note_shortage(before);
            }
            while stamps.time(event) == self.now {
                let machine = stamps.machine(event);
                event = self.shop.agenda.set(machine, Stamps::NOTHING);
                self.attend(machine);
            }
            if next_outside == self.now {
                self.release_jobs();
                self.land_jobs();
            }
            self.open_gate();
            while let Some(stage) = self.shop.to_serve.pop_last() {
                self.serve(stage);
            }
            next_outside = self.next_release().min(self.next_arrival());
            if is_plain {
                self.run_lone_events(next_outside.min(stamps.horizon()));
            }
        }
        self.close_books();
        (0..self.shop.stations.len()).filter(|_| is_limited).for_each(|machine| self.end_lull(machine));
        self.stuck.map_or(Ok(()), Err)
    }

    #[inline(always)]
    fn schedule(&mut self, machine: usize, time: Ticks) {
        self.shop.agenda.set(machine, self.shop.stamps.of(time, machine));
    }

    /// A machine's event is the end of its operation or, if it has none, the end of a wait.
    #[inline(always)]
    fn attend(&mut self, machine: usize) {
        let station = &mut self.shop.stations[machine];
        if !station.working {
            return self.shop.to_serve.insert(station.stage);
        }
        station.working = false;
        let (job, stage) = (station.job, station.stage);
        let progress = &mut self.shop.jobs[job];
        progress.since = self.now;
        progress.arrival = self.now;
        progress.operation += 1;
        if progress.operation == progress.route_end {
            self.outcome.completions[job] = [self.now as f64];
            self.finished += 1;
            self.return_card();
            return self.vacate(machine);
        }
        let next = self.floor.jobs.stage_of(progress.operation);
        progress.place = Place::Holding(machine);
        if self.floor.couples(stage, next) { self.meet_booking(job, next) } else { self.queue_up(job, next) }
    }

    #[inline(always)]
    fn serve(&mut self, stage: usize) {
        let bay = &self.shop.bays[stage];
        let (special, mut from, to) = (bay.special, bay.machines.start, bay.machines.end);
        if special {
            self.serve_bookings(stage);
            self.call_jobs_in_transit(stage);
        }
        while self.shop.bays[stage].waiting > 0
            && let Some(machine) = self.shop.free.first_in(from, to)
        {
            from = machine + 1;
            if special && (self.shop.stations[machine].bookings > 0 || !self.is_available(machine)) {
                continue;
            }
            if let Some(job) = self.choose(stage, machine) {
                self.take(machine, job);
                if special && self.shop.stations[machine].was_awaited {
                    // Machines listed earlier stood by for this one, and may now go on.
                    from = self.shop.bays[stage].machines.start;
                }
            }
        }
        if special {
            self.fill_places(stage);
            self.anticipate(stage);
        }
    }

    /// The machine takes the job. When the work will end is settled here, failures and breaks included.
    #[inline(always)]
    fn take(&mut self, machine: usize, job: usize) {
        let stage = self.shop.stations[machine].stage;
        self.shop.free.remove(machine);
        if self.floor.shop.wip_limit.is_some() {
            self.end_lull(machine);
        }
        let booked = self.shop.jobs[job].booked;
        let mut start = self.pick_up(job, stage);
        if self.shop.bays[stage].special {
            start = self.set_up(machine, job, start);
            start = if booked { start } else { self.book(machine, job, start) };
        }
        let operation = self.shop.jobs[job].operation;
        let pace = self.floor.pace(machine, self.shop.stations[machine].done);
        let length = round_ticks(self.floor.base_time(self.times, job, operation, machine) * pace);
        let (start, end) = self.work(machine, job, start, length, State::Busy);
        if self.shop.bays[stage].no_wait {
            self.note_start(machine, job, start, length, end);
        }
        let station = &mut self.shop.stations[machine];
        (station.job, station.working, station.end) = (job, true, end);
        station.done += 1;
        let progress = &self.shop.jobs[job];
        if progress.counted {
            self.outcome.waits[stage][0] += (start - progress.arrival) as f64;
        }
        if let Some(trace) = &mut self.trace {
            station.visit = trace.visits.len();
            trace.visits.push(Visit { job, machine, start, end, leave: end });
        }
        self.schedule(machine, end);
    }

    /// The finished job leaves its machine.
    #[inline(always)]
    fn vacate(&mut self, machine: usize) {
        if self.shop.stations[machine].end < self.now {
            self.note_blocking(machine);
        }
        self.shop.free.insert(machine);
        self.shop.stations[machine].shortage_before = self.shop.shortage;
        self.shop.to_serve.insert(self.shop.stations[machine].stage);
    }

    fn note_blocking(&mut self, machine: usize) {
        let station = &mut self.shop.stations[machine];
        let since = std::mem::replace(&mut station.end, self.now);
        if let Some(trace) = &mut self.trace {
            trace.visits[station.visit].leave = self.now;
        }
        if station.has_downtime {
            self.pass(machine, self.now, Some(State::Blocked));
        } else {
            self.spend(machine, State::Blocked, self.now - since);
        }
    }

    #[inline(always)]
    fn spend(&mut self, machine: usize, state: State, time: Ticks) {
        self.outcome.spent[machine][state as usize][0] += time as f64;
    }

    /// With nothing left to happen, the last job in line waits for a machine that will never be open and up.
    #[cold]
    fn why_stuck(&self) -> Stuck {
        let unfinished = self.shop.releases.iter().map(|&(_, _, job)| (job, &self.shop.jobs[job]));
        let mut waiting = unfinished.filter(|(_, progress)| progress.operation < progress.route_end);
        let shut = |&machine: &usize| {
            let calendar = self.floor.shop.machines[machine].calendar.as_ref();
            calendar.is_some_and(|calendar| calendar.next_open(self.shop.stations[machine].end) > MAX_TICKS)
        };
        let found = waiting.find_map(|(job, progress)| {
            let pin = self.orders.pin(progress.operation);
            let mut machines = self.floor.eligible(progress.operation).filter(|&m| pin.is_none_or(|pin| pin == m));
            let machine = machines.clone().next()?;
            let cause =
                if shut(&machine) { Stuck::NeverOpen { job, machine } } else { Stuck::NeverUp { job, machine } };
            machines.all(|machine| shut(&machine) || self.is_never_up(machine)).then_some(cause)
        });
        found.unwrap_or(Stuck::TooLong)
    }
}
