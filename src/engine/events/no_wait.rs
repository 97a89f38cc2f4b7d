//! No-wait stages: booking a job's way through them, and keeping the bookings.

use super::Run;
use super::state::Place;
use crate::engine::Stuck;
use crate::model::{Launch, MAX_TICKS, NEVER, Ticks, Time, round_ticks};
use crate::random::{Purpose, Sampler, position};

/// A launch that has been put off this often for closed machines will never suit them all.
const MOST_POSTPONEMENTS: usize = 100_000;

#[derive(Clone, Copy)]
pub(super) struct Booking {
    job: usize,
    operation: usize,
    machine: usize,
    /// The machine that the job comes from.
    from: usize,
    setup: Ticks,
    transport: Span,
    length: Span,
}

/// The least and the most that a booking takes a time to be; they differ only for a safe launch.
#[derive(Clone, Copy, Default)]
struct Span {
    least: Ticks,
    most: Ticks,
}

impl Run<'_> {
    /// Books the stages that must follow this one without a wait. Returns the start that meets them all free.
    pub(super) fn book(&mut self, head: usize, job: usize, earliest: Ticks) -> Ticks {
        let first = self.shop.jobs[job].operation;
        if !self.is_coupled(job, first + 1) {
            return earliest;
        }
        self.forecast();
        let mut plan = std::mem::take(&mut self.shop.plan);
        plan.clear();
        let (mut operation, mut from) = (first + 1, head);
        while self.is_coupled(job, operation) {
            let booking = self.booking(job, operation, from);
            plan.push(booking);
            (operation, from) = (operation + 1, booking.machine);
        }
        let length = self.length(job, first, head, self.shop.stations[head].done);
        let launch = self.launch(head, earliest, length.least, &plan).unwrap_or_else(|stuck| {
            self.stuck.get_or_insert(stuck);
            earliest
        });
        for booking in &plan {
            let station = &mut self.shop.stations[booking.machine];
            station.bookings += 1;
            if booking.setup > 0 {
                self.shop.to_serve.insert(station.stage);
            }
        }
        self.shop.bookings.extend(&plan);
        self.shop.plan = plan;
        launch
    }

    fn is_coupled(&self, job: usize, operation: usize) -> bool {
        let jobs = &self.floor.jobs;
        operation < self.shop.jobs[job].route_end
            && self.floor.couples(jobs.stage_of(operation - 1), jobs.stage_of(operation))
    }

    fn booking(&self, job: usize, operation: usize, from: usize) -> Booking {
        let comes_free = |&machine: &usize| {
            let free = self.shop.stations[machine].expected_free;
            let opens = self.next_open(machine, free.max(self.now));
            if opens > free.max(self.now) { opens } else { free }
        };
        let machine = self.orders.pin(operation).or_else(|| self.floor.eligible(operation).min_by_key(comes_free));
        let machine = machine.expect("every operation has a machine that may run it");
        let (station, stage) = (&self.shop.stations[machine], self.floor.jobs.stage_of(operation));
        let estimate = |time, purpose| self.estimate(time, purpose, position(job, stage), 1.0);
        let setup = self.floor.shop.machines[machine].setup.as_ref().and_then(|_| {
            let before = self.shop.bookings.iter().rfind(|booking| booking.machine == machine);
            self.floor.setup(machine, before.map(|booking| booking.job).or(station.set_for), job)
        });
        let transport = self.floor.shop.stages[stage].transport.as_ref();
        Booking {
            job,
            operation,
            machine,
            from,
            setup: setup.map_or(0, |time| estimate(time, Purpose::Setup).most),
            transport: transport.map_or(Span::default(), |time| estimate(time, Purpose::Transport)),
            length: self.length(job, operation, machine, station.done + station.bookings),
        }
    }

    /// Puts the start off until the job meets every booked machine free, set up and open.
    fn launch(&self, head: usize, mut launch: Ticks, length: Ticks, plan: &[Booking]) -> Result<Ticks, Stuck> {
        let mut last = plan[0];
        'again: for _ in 0..MOST_POSTPONEMENTS {
            launch = self.next_open(head, launch);
            let mut time = self.finish(head, launch, length);
            for booking in plan {
                last = *booking;
                time += booking.transport.least;
                let opens = self.next_open(booking.machine, time.max(self.ready_for(booking)));
                if opens > MAX_TICKS {
                    let shut = self.floor.shop.machines[booking.machine].calendar.is_some();
                    let (job, machine) = (booking.job, booking.machine);
                    return Err(if shut { Stuck::NeverOpen { job, machine } } else { Stuck::TooLong });
                } else if opens > time {
                    launch += opens - time;
                    continue 'again;
                }
                time = self.finish(booking.machine, time, booking.length.least);
            }
            return Ok(launch);
        }
        Err(Stuck::NeverLinesUp { job: last.job, machine: last.machine })
    }

    /// When the booked machine is expected to be free and set up.
    fn ready_for(&self, booking: &Booking) -> Ticks {
        let station = &self.shop.stations[booking.machine];
        let free = station.expected_free.max(self.now);
        let setup = if station.set_for == Some(booking.job) { 0 } else { booking.setup };
        self.finish(booking.machine, free, setup)
    }

    fn length(&self, job: usize, operation: usize, machine: usize, done: usize) -> Span {
        let pace = self.floor.pace(machine, done);
        if self.floor.shop.launch == Launch::Exact {
            let exact = round_ticks(self.floor.base_time(self.times, job, operation, machine) * pace);
            return Span { least: exact, most: exact };
        }
        self.estimate(self.floor.time_on(operation, machine), Purpose::Processing, 0, pace)
    }

    fn estimate(&self, time: &Time, purpose: Purpose, address: u64, pace: f64) -> Span {
        let known = |sampler: Sampler| (sampler.time(time, purpose, address), sampler.time(time, purpose, address));
        let (least, most) = match self.floor.shop.launch {
            Launch::Exact => known(self.times.sampler),
            Launch::Planned => known(Sampler::Planned { lambda: self.orders.lambda }),
            Launch::Safe => time.range(),
        };
        Span { least: round_ticks(least * pace), most: round_ticks(most * pace) }
    }

    /// Works out when each machine will come free, from what has happened so far and what is booked.
    fn forecast(&mut self) {
        for machine in 0..self.shop.stations.len() {
            if !self.shop.bays[self.shop.stations[machine].stage].no_wait {
                continue;
            }
            let idle = self.shop.free.first_in(machine, machine + 1).is_some();
            let station = &self.shop.stations[machine];
            let mut free = match station.delay {
                _ if idle => station.end.max(if station.set_at > self.now { station.set_at } else { 0 }),
                (delay, shows) if station.working && shows <= self.now => (station.expected_end + delay).max(self.now),
                _ if station.working => station.expected_end.max(self.now),
                _ => self.now,
            };
            if idle && station.has_downtime && station.set_at <= self.now {
                let back = self.available_from(machine, self.now);
                free = if back > self.now { back } else { free };
            }
            self.shop.stations[machine].expected_free = free;
        }
        let mut before: Option<(usize, Ticks)> = None;
        for index in 0..self.shop.bookings.len() {
            let booking = self.shop.bookings[index];
            let (progress, from) = (&self.shop.jobs[booking.job], &self.shop.stations[booking.from]);
            let arrives = match before {
                Some((job, end)) if job == booking.job => end + booking.transport.most,
                _ if progress.operation == booking.operation => progress.lands.max(self.now),
                _ => from.expected_free + booking.transport.most,
            };
            let start = self.next_open(booking.machine, arrives.max(self.ready_for(&booking)));
            if start > arrives && booking.transport.most == 0 {
                // It will hold the machine that it is on until then.
                let from = &mut self.shop.stations[booking.from];
                from.expected_free = from.expected_free.max(start);
            }
            let end = self.finish(booking.machine, start, booking.length.most);
            self.shop.stations[booking.machine].expected_free = end;
            before = Some((booking.job, end));
        }
    }

    pub(super) fn next_stage_free_in(&mut self, stage: usize) -> Option<f64> {
        let next = self.floor.shop.stages.get(stage + 1).filter(|next| next.no_wait)?;
        self.forecast();
        let free = self.shop.stations[next.machines.clone()].iter().map(|station| station.expected_free).min()?;
        Some((free - self.now).max(0) as f64)
    }

    /// The job has ended the operation before a booked one.
    pub(super) fn meet_booking(&mut self, job: usize, stage: usize) {
        self.shop.jobs[job].booked = true;
        if self.shop.bays[stage].transport && self.set_out(job, stage) > self.now {
            self.send(job);
        }
        self.shop.to_serve.insert(stage);
    }

    pub(super) fn serve_bookings(&mut self, stage: usize) {
        if !self.floor.shop.stages[stage].no_wait {
            return;
        }
        let (mut from, to) = (self.shop.bays[stage].machines.start, self.shop.bays[stage].machines.end);
        while let Some(machine) = self.shop.free.first_in(from, to) {
            from = machine + 1;
            if self.shop.stations[machine].bookings > 0 {
                self.serve_booked_machine(machine);
            }
        }
    }

    fn serve_booked_machine(&mut self, machine: usize) {
        let has_come = |booking: &Booking| {
            let progress = &self.shop.jobs[booking.job];
            progress.operation == booking.operation && progress.place != Place::Taken && !progress.in_transit
        };
        let mut own = self.shop.bookings.iter().enumerate().filter(|(_, booking)| booking.machine == machine);
        let Some(first) = own.clone().next() else { return };
        let gives_way = self.late_jobs_give_way();
        let (index, &booking) = own.find(|(_, booking)| gives_way && has_come(booking)).unwrap_or(first);
        let here = has_come(&booking);
        let ready = self.prepare_booked(machine, &booking);
        if here && ready > self.now {
            self.schedule(machine, ready);
        } else if here && self.is_available(machine) {
            self.shop.bookings.remove(index);
            self.shop.stations[machine].bookings -= 1;
            self.take(machine, booking.job);
        }
    }

    fn prepare_booked(&mut self, machine: usize, booking: &Booking) -> Ticks {
        let has_setup = self.floor.shop.machines[machine].setup.is_some();
        if has_setup { self.prepare(machine, booking.job, self.now) } else { self.now }
    }

    /// Setups are made in booked order, so with them that order holds. It also holds where no job can be late:
    /// there a job only seems so, for the instant that an operation of length 0 takes.
    fn late_jobs_give_way(&self) -> bool {
        let shop = &self.floor.shop;
        !shop.has_setups() && (shop.launch == Launch::Planned || shop.machines.iter().any(|m| m.failures.is_some()))
    }

    /// Notes what bookings may know of work just begun, and whether the job had to wait for it.
    pub(super) fn note_start(&mut self, machine: usize, job: usize, start: Ticks, length: Ticks, end: Ticks) {
        let progress = &mut self.shop.jobs[job];
        if std::mem::take(&mut progress.booked) && start > progress.arrival && !progress.violated {
            progress.violated = true;
            self.outcome.violations[0] += f64::from(progress.counted);
        }
        let operation = progress.operation;
        let expected = self.length(job, operation, machine, self.shop.stations[machine].done).most;
        let (expected_end, delay) = (self.finish(machine, start, expected), end - self.finish(machine, start, length));
        let shows = self.shop.clocks[machine].first_failure;
        let station = &mut self.shop.stations[machine];
        (station.expected_end, station.delay) = (expected_end, (delay, if shows == NEVER { 0 } else { shows }));
    }
}
