//! No-wait stages: booking a job's way through them, and when each booked machine is expected to be free.

mod view;

use super::machines::Status;
use crate::engine::in_shop::InShop;
use crate::engine::{Features, Floor, Stuck};
use crate::model::{Launch, MAX_TICKS, NEVER, Ticks};
use crate::random::Purpose;
use view::Span;
pub(super) use view::{Booking, View};

/// A launch that has been put off this often for closed machines will never suit them all.
const MOST_POSTPONEMENTS: usize = 100_000;

#[derive(Clone, Copy, Default)]
struct Outlook {
    /// Whether a job may book it, or book others from it.
    is_involved: bool,
    bookings: usize,
    /// When a booking may take its work to end, failures aside.
    end: Ticks,
    /// What failures add to that, and from when this shows.
    delay: (Ticks, Ticks),
    free: Ticks,
}

#[derive(Default)]
pub(super) struct Bookings {
    /// Those not yet begun, in the order made.
    list: Vec<Booking>,
    /// Per machine; empty on a floor without no-wait.
    outlooks: Vec<Outlook>,
    /// Per job that is at an unlimited stage, when it is expected to end there.
    delay_ends: Vec<Ticks>,
    plan: Vec<Booking>,
}

/// Whether a job may book, or be booked at, this stage.
fn bears_on(floor: &Floor, stage: usize) -> bool {
    let is_no_wait = |stage: usize| floor.shop.stages.get(stage).is_some_and(|stage| stage.no_wait);
    floor.has(Features::NO_WAIT) && (floor.has(Features::ROUTED) || is_no_wait(stage) || is_no_wait(stage + 1))
}

impl Bookings {
    pub(super) fn reset(&mut self, floor: &Floor) {
        self.list.clear();
        self.outlooks.clear();
        let machines = floor.shop.machines.iter().take_while(|_| floor.has(Features::NO_WAIT));
        self.outlooks.extend(
            machines.map(|machine| Outlook { is_involved: bears_on(floor, machine.stage), ..Outlook::default() }),
        );
    }

    #[inline(always)]
    pub(super) fn involve(&self, machine: usize) -> bool {
        self.outlooks[machine].is_involved
    }

    #[inline(always)]
    pub(super) fn has_any(&self, machine: usize) -> bool {
        self.outlooks.get(machine).is_some_and(|outlook| outlook.bookings > 0)
    }

    pub(super) fn jobs_of(&self, machine: usize) -> impl Iterator<Item = usize> {
        self.list.iter().filter(move |booking| booking.machine == machine).map(|booking| booking.job)
    }

    /// The machine that is booked for the job's present operation.
    pub(super) fn machine_of(&self, jobs: &InShop, job: usize) -> Option<usize> {
        let is_its = |booking: &&Booking| (booking.job, booking.operation) == (job, jobs[job].operation as usize);
        self.list.iter().find(is_its).map(|booking| booking.machine)
    }

    /// Books the stages that must follow the job's operation on `head` without a wait. Returns the start that meets
    /// them all free, and the bookings. The forecast must be fresh.
    pub(super) fn book(
        &mut self,
        view: &View,
        head: usize,
        job: usize,
        earliest: Ticks,
    ) -> Result<(Ticks, &[Booking]), Stuck> {
        let first = view.jobs[job].operation as usize;
        self.plan.clear();
        let (mut operation, mut from) = (first, head);
        while let Some(next) = view.coupled(job, operation) {
            let booking = self.booking(view, job, next, from);
            self.plan.push(booking);
            (operation, from) = (next, booking.machine);
        }
        self.plan.iter().for_each(|booking| self.outlooks[booking.machine].bookings += 1);
        self.list.extend(&self.plan);
        let length = view.length(job, first, head, view.machines[head].done);
        Ok((self.launch(view, head, earliest, length.least)?, &self.plan))
    }

    fn booking(&self, view: &View, job: usize, operation: usize, from: usize) -> Booking {
        let (floor, jobs) = (view.given.floor, view.jobs);
        let comes_free = |&machine: &usize| {
            let free = self.outlooks[machine].free;
            let opens = view.machine(machine).next_open(free.max(view.now));
            if opens > free.max(view.now) { opens } else { free }
        };
        let eligible = || floor.eligible(jobs.sample(floor, operation)).min_by_key(comes_free);
        let machine = view.given.orders.pin(operation).or_else(eligible);
        let (machine, step) =
            (machine.expect("every operation has a machine that may run it"), jobs.operation(floor, operation));
        let is_here = |booking: &&Booking| booking.machine == machine;
        let setup = floor.has(Features::SETUPS).then(|| {
            let before =
                self.list.iter().chain(&self.plan).rfind(is_here).map(|booking| jobs.tooling(floor, booking.job));
            floor.setup(machine, before.or(view.setups[machine].last_job), jobs.tooling(floor, job), step)
        });
        let estimate = |time, purpose| view.estimate((job, operation), time, purpose, 1.0);
        let transport = floor.transport(view.machine(from).stage, step).filter(|_| from != machine);
        let done =
            view.machines[machine].done + self.outlooks[machine].bookings + self.plan.iter().filter(is_here).count();
        Booking {
            job,
            operation,
            machine,
            from,
            setup: setup.flatten().map_or(0, |time| estimate(time, Purpose::Setup).most),
            transport: transport.map_or(Span::default(), |time| estimate(time, Purpose::Transport)),
            length: view.length(
                job,
                operation,
                machine,
                done + usize::from(view.machines[machine].status == Status::Fetching),
            ),
        }
    }

    /// Puts the start off until the job meets every booked machine free, set up and open.
    fn launch(&self, view: &View, head: usize, mut launch: Ticks, length: Ticks) -> Result<Ticks, Stuck> {
        let (job, mut machine) = (view.jobs.serial(self.plan[0].job), head);
        'again: for _ in 0..MOST_POSTPONEMENTS {
            launch = view.machine(head).next_open(launch);
            let mut time = view.machine(head).finish(launch, length);
            for booking in &self.plan {
                (machine, time) = (booking.machine, time + booking.transport.least);
                let opens = view.machine(machine).next_open(time.max(self.ready_for(view, booking)));
                if opens > MAX_TICKS {
                    return match view.machine(machine).calendar {
                        _ if view.given.floor.has(Features::HORIZON) => Ok(opens),
                        Some(_) => Err(Stuck::NeverOpen { job, machine }),
                        None => Err(Stuck::TooLong),
                    };
                } else if opens > time {
                    launch += opens - time;
                    continue 'again;
                }
                time = view.machine(machine).finish(time, booking.length.least);
            }
            return Ok(launch);
        }
        Err(Stuck::NeverLinesUp { job, machine })
    }

    /// When the booked machine is expected to be free and set up.
    #[inline(always)]
    fn ready_for(&self, view: &View, booking: &Booking) -> Ticks {
        let setup = if view.setups[booking.machine].awaits == Some(booking.job as u32) { 0 } else { booking.setup };
        view.machine(booking.machine).finish(self.outlooks[booking.machine].free.max(view.now), setup)
    }

    /// Works out when each machine will come free, from what has happened so far and what is booked. `back` says when a
    /// free machine is open and up again.
    pub(super) fn forecast(&mut self, view: &View, mut back: impl FnMut(usize) -> Ticks) {
        let now = view.now;
        for (machine, outlook) in self.outlooks.iter_mut().enumerate() {
            let (state, set_at) = (&view.machines[machine], view.setups[machine].at);
            outlook.free = match (state.status, outlook.delay) {
                _ if !outlook.is_involved => continue,
                (Status::Free, _) if set_at > now => state.end.max(set_at),
                (Status::Free, _) => Some(back(machine)).filter(|&back| back > now).unwrap_or(state.end),
                (Status::Working(_), (delay, shows)) if shows <= now => (outlook.end + delay).max(now),
                (Status::Working(_), _) => outlook.end.max(now),
                _ => now,
            };
        }
        let mut before: Option<(usize, Ticks)> = None;
        for booking in &self.list {
            let (state, from_delay) = (&view.jobs[booking.job], view.is_unlimited(booking.from));
            let arrives = match before {
                Some((job, end)) if job == booking.job => end + booking.transport.most,
                _ if state.operation as usize == booking.operation => (state.lands % NEVER).max(now),
                _ if from_delay => self.delay_ends[booking.job].max(now) + booking.transport.most,
                _ => self.outlooks[booking.from].free + booking.transport.most,
            };
            let start = view.machine(booking.machine).next_open(arrives.max(self.ready_for(view, booking)));
            if start > arrives && booking.transport.most == 0 && !from_delay {
                // It will hold the machine that it is on until then.
                let from = &mut self.outlooks[booking.from];
                from.free = from.free.max(start);
            }
            let end = view.machine(booking.machine).finish(start, booking.length.most);
            if !view.is_unlimited(booking.machine) {
                self.outlooks[booking.machine].free = end;
            }
            before = Some((booking.job, end));
        }
    }

    /// Per no-wait stage, how long until one of its machines is free. The forecast must be fresh.
    pub(super) fn free_in(&self, floor: &Floor, now: Ticks) -> impl Iterator<Item = Option<f64>> {
        floor.shop.stages.iter().map(move |stage| {
            let free = self.outlooks[stage.machines.clone()].iter().map(|outlook| outlook.free).min();
            free.filter(|_| stage.no_wait).map(|free| (free - now).max(0) as f64)
        })
    }

    /// The booking that a free machine serves next, with its place.
    pub(super) fn next_for(&self, view: &View, machine: usize) -> Option<(usize, Booking)> {
        let mut own = self.list.iter().copied().enumerate().filter(|(_, booking)| booking.machine == machine);
        let (first, gives_way) =
            (own.clone().next(), view.is_unlimited(machine) || late_jobs_give_way(view.given.floor));
        own.find(|(_, booking)| gives_way && view.has_come(booking)).or(first)
    }

    pub(super) fn redeem(&mut self, place: usize) {
        self.outlooks[self.list.remove(place).machine].bookings -= 1;
    }

    /// Notes what bookings may know of work just begun. `failure` is the first one that strikes it.
    pub(super) fn note_start(
        &mut self,
        view: &View,
        (machine, job): (usize, usize),
        [start, length, end]: [Ticks; 3],
        failure: Option<Ticks>,
    ) {
        let expected = view.length(job, view.jobs[job].operation as usize, machine, view.machines[machine].done).most;
        let (data, outlook) = (view.machine(machine), &mut self.outlooks[machine]);
        (outlook.end, outlook.delay) =
            (data.finish(start, expected), (end - data.finish(start, length), failure.unwrap_or(0)));
        if view.is_unlimited(machine) {
            self.delay_ends.resize(self.delay_ends.len().max(job + 1), 0);
            self.delay_ends[job] = outlook.end;
        }
    }
}

/// Setups are made in booked order, so with them that order holds. It also holds where no job can be late: there a job
/// only seems so, for the instant that an operation of length 0 takes.
fn late_jobs_give_way(floor: &Floor) -> bool {
    let shop = &floor.shop;
    !floor.has(Features::SETUPS)
        && (shop.launch == Launch::Planned || shop.machines.iter().any(|m| m.failures.is_some()))
}
