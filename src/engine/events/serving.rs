//! A stage's turn: its free machines take jobs, its free places are filled, and it sets up ahead where it can.

use super::choice::Chooser;
use super::machines::Status;
use super::queues::{Discipline, Pick};
use super::setups::sets_up_ahead;
use super::{Parts, Simulation};
use crate::engine::in_shop::Lack;
use crate::engine::{Asks, Choice, Features};
use crate::model::NEVER;

impl<const BUILT_FOR: u64> Simulation<'_, BUILT_FOR> {
    #[inline(always)]
    pub(super) fn serve(&mut self, stage: usize) {
        let data = &self.given.floor.shop.stages[stage];
        let (bank, is_unlimited) = (data.machines.clone(), self.has(Features::UNLIMITED) && data.is_unlimited);
        let has_buffer = self.has(Features::BUFFERS) && data.buffer.is_some();
        if self.has(Features::NO_WAIT) && data.no_wait {
            self.serve_bookings(stage);
        }
        if has_buffer && self.has(Features::ROUTED) {
            self.go_on_with_own_jobs(stage);
        }
        if has_buffer && self.has(Features::TRANSPORT) {
            self.call_jobs_in_transit(stage);
        }
        let mut from = bank.start;
        if let Some(plan) = self.plan() {
            self.serve_by_plan(plan, stage);
            from = bank.end;
        } else if let Some(batch) = data.batch.filter(|_| self.has(Features::BATCHES)) {
            self.serve_batches(stage, batch);
            from = bank.end;
        }
        while ((self.parts.queues.waiting(stage) > 0) | self.is_supplied(stage)) & self.parts.machines.any_free(stage)
            && let Some(machine) = self.parts.machines.first_free(from, bank.end)
        {
            from = machine + 1;
            let is_booked = self.has(Features::NO_WAIT) && self.parts.bookings.has_any(machine) && !is_unlimited;
            if is_booked || !self.is_available(machine) {
                continue;
            }
            let Some(job) = self.choose(stage, machine) else { continue };
            // Machines listed earlier may have stood by for this one, and can now go on.
            if is_unlimited || self.has(Features::SETUPS) && self.parts.setups[machine].awaits == Some(job as u32) {
                from = bank.start;
            }
            self.take(stage, machine, job);
        }
        if has_buffer {
            self.fill_places(stage);
        }
        if has_buffer && self.has(Features::ROUTED) {
            self.go_on_with_own_jobs(stage);
        }
        if self.has(Features::SETUPS) && !self.given.hands_on {
            self.anticipate(stage);
        }
    }

    /// Whether a free machine can take a job now. If not, it is woken when it may be.
    #[inline(always)]
    pub(super) fn is_available(&mut self, machine: usize) -> bool {
        if self.is_stepwise(machine) {
            return self.is_post_available(machine);
        }
        let Parts { downtime, setups, agenda, .. } = &mut self.parts;
        // One that is setting up ahead is at work, and its clock has run on.
        if BUILT_FOR & Features::DOWNTIME.bits() == 0 || !downtime.affects(machine) || setups[machine].at > self.now {
            return true;
        }
        let from = downtime.wanted_from(&self.given, &mut self.books, machine, self.now);
        if from > self.now && from < NEVER {
            agenda.wake(machine, from);
        }
        from == self.now
    }

    /// Takes the job that the machine wants out of its queues.
    #[inline(always)]
    pub(super) fn choose(&mut self, stage: usize, machine: usize) -> Option<usize> {
        let needs_card = self.has(Features::CARDS) && self.parts.cards.are_given_at(stage);
        if needs_card && !self.parts.cards.any_free() {
            return None;
        }
        let (may_be_awaited, Parts { queues, jobs, .. }) =
            (self.has(Features::SETUPS) && !self.given.hands_on, &mut self.parts);
        let head = queues.take_head(stage, |job| jobs[job].since <= self.now && !may_be_awaited);
        let job = head.or_else(|| self.choose_among_all(stage, machine))?;
        if needs_card {
            self.take_card(job);
            self.open_gate();
        }
        Some(job)
    }

    #[inline(never)]
    fn choose_among_all(&mut self, stage: usize, machine: usize) -> Option<usize> {
        let Some(pick) = (self.parts.queues.waiting(stage) > 0).then(|| self.best(stage, machine)).flatten() else {
            return if self.is_supplied(stage) { self.supply(stage, machine) } else { None };
        };
        let job = pick.ticket.job as usize;
        if self.parts.queues.discipline(stage) == Discipline::Listed
            && (self.parts.jobs[job].since > self.now
                || self.has(Features::SETUPS) && self.parts.setups.is_awaited_elsewhere(self.given.floor, job, machine))
        {
            return None;
        }
        self.parts.queues.remove(&self.given, &self.parts.jobs, stage, pick);
        Some(job)
    }

    #[inline(never)]
    pub(super) fn best(&mut self, stage: usize, machine: usize) -> Option<Pick> {
        if self.has(Features::NO_WAIT) && matches!(self.given.orders.choice, Choice::Rule(.., Asks::Bookings)) {
            self.forecast();
            self.parts.free_in.clear();
            self.parts.free_in.extend(self.parts.bookings.free_in(self.given.floor, self.now));
        }
        let Parts { queues, jobs, setups, free_in, admitted, .. } = &self.parts;
        queues.best(
            &self.given,
            jobs,
            self.now,
            stage,
            Chooser { machine, last_job: setups[machine].last_job, free_in, admitted },
        )
    }

    /// A machine whose job comes next to its own stage, and finds no place there, keeps it.
    fn go_on_with_own_jobs(&mut self, stage: usize) {
        if !self.parts.buffers.is_full(stage) || !self.parts.buffers.has_blocked(stage) {
            return;
        }
        for machine in self.given.floor.shop.stages[stage].machines.clone() {
            let Parts { machines, jobs, queues, buffers, posts, .. } = &mut self.parts;
            let Status::Holding(job) = machines[machine].status else { continue };
            let is_batch = self.given.floor.shop.stages[stage].batch.is_some();
            let load = if is_batch { &posts.all[machine].jobs[..] } else { &[job as usize] };
            let stays = |&job: &usize| {
                let state = &jobs[job];
                (state.stage as usize, state.booked, state.lacks) == (stage, false, Lack::Nothing)
                    && self.given.may_run(jobs, state.operation as usize, machine)
            };
            if !load.iter().all(stays) {
                continue;
            }
            let load = load.to_vec();
            // One that is still to travel has not asked for its tools yet.
            if load.iter().any(|&job| jobs[job].in_transit && jobs.step(self.given.floor, job).take().is_some()) {
                load.iter().for_each(|&job| self.land(job));
                continue;
            }
            for &job in &load {
                queues.recall(&self.given, jobs, job);
                buffers.stop_expecting(stage, job);
                jobs[job].in_transit = false;
            }
            if is_batch { self.take_batch(stage, machine, &load) } else { self.take(stage, machine, load[0]) }
        }
    }

    #[inline(never)]
    fn serve_bookings(&mut self, stage: usize) {
        let data = &self.given.floor.shop.stages[stage];
        let mut from = data.machines.start;
        while let Some(machine) = self.parts.machines.first_free(from, data.machines.end) {
            let has_taken = self.parts.bookings.has_any(machine) && self.serve_booked_machine(stage, machine);
            from = machine + usize::from(!(has_taken && data.is_unlimited));
        }
    }

    /// Says whether it took a job.
    fn serve_booked_machine(&mut self, stage: usize, machine: usize) -> bool {
        let view = self.view();
        let Some((place, booking)) = self.parts.bookings.next_for(&view, machine) else { return false };
        let (has_come, floor) = (view.has_come(&booking), self.given.floor);
        let sets_up = floor.shop.machines[machine].setup.is_some() || booking.setup > 0;
        let ready = if sets_up { self.prepare(machine, booking.job, booking.operation, self.now) } else { self.now };
        if has_come && ready > self.now {
            self.parts.agenda.wake(machine, ready);
        } else if has_come && self.is_available(machine) {
            self.parts.bookings.redeem(place);
            self.take(stage, machine, booking.job);
            return true;
        }
        false
    }

    /// Starts the setups of the stage's free machines whose next job is known.
    #[inline]
    fn anticipate(&mut self, stage: usize) {
        let (floor, is_listed) = (self.given.floor, self.parts.queues.discipline(stage) == Discipline::Listed);
        if !is_listed && !self.parts.setups.following_stages().any(|follower| follower == stage) {
            return;
        }
        let (mut from, to) = (floor.shop.stages[stage].machines.start, floor.shop.stages[stage].machines.end);
        while let Some(machine) = self.parts.machines.first_free(from, to) {
            from = machine + 1;
            if !sets_up_ahead(floor, machine) || !self.is_available(machine) {
                continue;
            }
            let next = match is_listed {
                true => self.best(stage, machine).map(|pick| pick.ticket.job as usize),
                false => self.parts.setups.next_job(stage),
            };
            if let Some(job) = next.filter(|&job| !self.parts.setups.is_awaited_elsewhere(floor, job, machine)) {
                self.prepare(machine, job, self.parts.jobs[job].first as usize + stage, self.now);
            }
        }
    }
}
