//! A job's way from one machine to the next: into a buffer or held up before it, and in transit.

use super::agenda::Event;
use super::{Parts, Simulation};
use crate::engine::Features;
use crate::engine::in_shop::Place;
use crate::model::{NEVER, Ticks, round_ticks};
use crate::random::Purpose;

impl<const BUILT_FOR: u64> Simulation<'_, BUILT_FOR> {
    /// A job, finished upstream or just let in, wants a machine for its step.
    #[inline(always)]
    pub(super) fn queue_up(&mut self, job: usize) {
        let (floor, stage) = (self.given.floor, self.parts.jobs[job].stage as usize);
        if self.has(Features::JUNCTIONS) && self.parts.jobs.step(floor, job).junction().is_some() {
            self.come_to_junction(job);
        } else if self.has(Features::EITHER) && self.parts.jobs.step(floor, job).either().is_some() {
            // It travels only once it knows where to.
            self.step_aside(job);
            self.offer_to_machines(job);
        } else if self.has(Features::BUFFERS) && self.parts.buffers.is_finite(stage) {
            self.parts.buffers.ask(&self.parts.jobs, job);
            if self.has(Features::TRANSPORT) && self.has_a_way_to_go(job) {
                // Unless it stays blocked, it can be chosen only once it has arrived.
                self.parts.jobs[job].in_transit = true;
                self.parts.buffers.expect(stage, job);
                self.parts.turns.call(stage);
            } else {
                self.enqueue(job);
            }
        } else if self.set_out(job, true) == self.now {
            self.enqueue(job);
        } else {
            self.send(job);
        }
    }

    #[inline(always)]
    fn has_a_way_to_go(&self, job: usize) -> bool {
        let (floor, step) = (self.given.floor, self.parts.jobs.step(self.given.floor, job));
        floor.transport(self.parts.jobs[job].from as usize, step).is_some()
            || self.has(Features::CARRIERS) && floor.carrier(step).is_some()
    }

    /// The job leaves its machine, and waits in no buffer.
    pub(super) fn step_aside(&mut self, job: usize) {
        if let Place::Holding(machine) = std::mem::replace(&mut self.parts.jobs[job].place, Place::Loose) {
            self.vacate(machine as usize, job);
        }
    }

    /// Makes a job one that the machines of any stage of its step can choose.
    #[inline(never)]
    pub(super) fn offer_to_machines(&mut self, job: usize) {
        if self.parts.jobs.step(self.given.floor, job).either().is_none() {
            self.enqueue(job);
        } else if !(self.has(Features::TOOLS) && self.ask_for_tools(job)
            || self.plan().is_some_and(|plan| self.wait_for_slot(plan, job)))
        {
            self.parts.queues.join_recallable(&self.given, &self.parts.jobs, self.now, job);
            self.call_stages_of(job);
        }
    }

    pub(super) fn call_stages_of(&mut self, job: usize) {
        let (floor, Parts { jobs, turns, .. }) = (self.given.floor, &mut self.parts);
        jobs.alternatives(floor, job).for_each(|operation| turns.call(jobs.operation(floor, operation).stage as usize));
    }

    /// Makes a job one that its stage's machines can choose.
    #[inline(always)]
    fn enqueue(&mut self, job: usize) {
        if self.has(Features::TOOLS) && self.ask_for_tools(job) {
            return self.parts.turns.call(self.parts.jobs[job].stage as usize);
        } else if self.plan().is_some_and(|plan| self.wait_for_slot(plan, job)) {
            return;
        }
        let (is_routed, stage) = (self.has(Features::ROUTED), self.parts.jobs[job].stage as usize);
        let is_due = self.is_always_due() || self.has(Features::BUFFERS) && self.parts.buffers.has_room(stage);
        let Parts { jobs, queues, machines, turns, .. } = &mut self.parts;
        match jobs[job].place {
            // The machine that holds it may go on with it instead.
            Place::Holding(machine) if is_routed && machines[machine as usize].stage == jobs[job].stage => {
                queues.join_recallable(&self.given, jobs, self.now, job)
            }
            _ => queues.join(&self.given, jobs, self.now, job),
        }
        turns.call_if(stage, is_due | machines.any_free(stage));
    }

    /// The job leaves where it is for its stage. Returns when it gets there.
    #[inline(always)]
    fn set_out(&mut self, job: usize, travels: bool) -> Ticks {
        let mut lands = self.now;
        if travels && self.has(Features::TRANSPORT) && self.parts.jobs[job].has_started {
            if self.has(Features::CARRIERS) && self.ask_for_vehicle(job) {
                lands = NEVER;
            } else {
                let trip = self.trip(job);
                self.parts.jobs[job].arrival += trip;
                lands += trip;
            }
        }
        let jobs = &mut self.parts.jobs;
        jobs[job].lands = lands;
        if let Place::Holding(machine) = std::mem::replace(&mut jobs[job].place, Place::Stored) {
            self.vacate(machine as usize, job);
        }
        lands
    }

    /// How long the job is on its way.
    #[inline(always)]
    pub(super) fn trip(&self, job: usize) -> Ticks {
        let (floor, jobs) = (self.given.floor, &self.parts.jobs);
        let of = (job, jobs[job].operation as usize);
        let time = floor.transport(jobs[job].from as usize, jobs.step(floor, job));
        time.map_or(0, |time| round_ticks(jobs.draw(floor, self.given.times.sampler, of, time, Purpose::Transport)))
    }

    fn send(&mut self, job: usize) {
        let state = &mut self.parts.jobs[job];
        state.in_transit = true;
        if state.lands < NEVER {
            self.parts.agenda.add(state.lands, Event::Lands { job: job as u32, operation: state.operation });
        }
    }

    #[inline(never)]
    pub(super) fn land(&mut self, job: usize) {
        let state = &mut self.parts.jobs[job];
        if !std::mem::take(&mut state.in_transit) {
            return;
        }
        if state.booked {
            self.parts.turns.call(state.stage as usize);
        } else {
            self.parts.buffers.stop_expecting(state.stage as usize, job);
            self.enqueue(job);
        }
    }

    /// The job has ended the operation before a booked one.
    #[inline(never)]
    pub(super) fn meet_booking(&mut self, machine: usize, job: usize) {
        let (floor, jobs) = (self.given.floor, &mut self.parts.jobs);
        jobs[job].booked = true;
        let stays = floor.has(Features::ROUTED) && self.parts.bookings.machine_of(jobs, job) == Some(machine);
        if (stays || self.has_a_way_to_go(job)) && self.set_out(job, !stays) > self.now {
            self.send(job);
        }
        self.parts.turns.call(self.parts.jobs[job].stage as usize);
    }

    /// While a full buffer blocks a job, free machines may also call for jobs that have not arrived yet.
    #[inline(never)]
    pub(super) fn call_jobs_in_transit(&mut self, stage: usize) {
        if self.parts.buffers.travelling(stage).is_empty() {
            return;
        }
        self.fill_places(stage);
        while self.parts.buffers.has_blocked(stage)
            && let Some(&job) = self.parts.buffers.travelling(stage).last()
        {
            self.land(job);
        }
    }

    /// A machine has taken the job. Returns when the job is on it.
    #[inline(always)]
    pub(super) fn fetch(&mut self, stage: usize, machine: usize, job: usize) -> Ticks {
        if let Some(plan) = self.plan() {
            self.note_taken_in_plan(plan, job);
        }
        if self.has(Features::EITHER) {
            let operation = self.parts.jobs.operation_at(self.given.floor, job, stage);
            let state = &mut self.parts.jobs[job];
            (state.operation, state.stage) = (operation.map_or(state.operation, |own| own as u32), stage as u32);
        }
        let state = &self.parts.jobs[job];
        let (place, lands) = (state.place, state.lands);
        if self.has(Features::BUFFERS) && !state.booked && place != Place::Loose {
            self.parts.buffers.note_taken(stage, place == Place::Stored);
        }
        let lands = match place {
            Place::Stored if self.has(Features::TRANSPORT) => lands.max(self.now),
            Place::Stored => self.now,
            _ => self.set_out(job, place != Place::Holding(machine as u32)),
        };
        self.parts.jobs[job].place = Place::Taken;
        lands
    }

    #[inline(always)]
    pub(super) fn fill_places(&mut self, stage: usize) {
        while let Some(job) = self.parts.buffers.grant(&self.parts.jobs, stage) {
            let has_arrived = self.set_out(job, true) == self.now;
            match self.parts.jobs[job].in_transit {
                true if has_arrived => self.land(job),
                true => self.send(job),
                false => {}
            }
        }
    }
}
