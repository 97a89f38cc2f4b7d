//! Keeps the floor to a plan: who waits for which slot, what a free machine takes, and what gives where the order would
//! stop the shop.

use super::agenda::Event;
use super::following::{Standing, purpose};
use super::gathering::{Short, class_of};
use super::machines::Status;
use super::posts::Post;
use super::queues::UNFORESEEN;
use super::setups::sets_up_ahead;
use super::survey::Gathering;
use super::{Parts, Simulation};
use crate::engine::{Features, Follow, Timetable};
use crate::model::{Batch, NEVER, Need, Next, Phase};

impl<'a, const BUILT_FOR: u64> Simulation<'a, BUILT_FOR> {
    /// The plan, if its order is kept to.
    #[inline(always)]
    pub(super) fn plan(&self) -> Option<&'a Timetable> {
        self.given.orders.timetable.filter(|plan| self.has(Features::PLANNED) && plan.follow != Follow::Priority)
    }

    /// Says whether the job has a slot to wait for.
    #[inline(never)]
    pub(super) fn wait_for_slot(&mut self, plan: &Timetable, job: usize) -> bool {
        let (floor, parts) = (self.given.floor, &mut self.parts);
        let step = parts.jobs.alternatives(floor, job).start;
        let Some(slot) = parts.following.slot_for(plan, step, job) else { return false };
        let (operation, stage) = (plan.slots[slot].operation, floor.jobs.stage_of(plan.slots[slot].operation));
        (parts.jobs[job].operation, parts.jobs[job].stage) = (operation as u32, stage as u32);
        parts.following.slots[slot] = Standing::Ready(job);
        parts.turns.call(stage);
        // A job that has jumped ahead will not do the steps between.
        let mut skipped = Vec::from_iter(
            plan.course.before(step).filter(|_| floor.has(Features::BRANCHES) && plan.course.copies(step) == 1),
        );
        while let Some(earlier) = skipped.pop() {
            let is_passed = plan.slots_of(earlier).any(|own| parts.following.slots[own] == Standing::Over);
            parts.strike(&self.given, earlier, 0);
            skipped.extend(plan.course.before(earlier).filter(|_| !is_passed));
        }
        true
    }

    pub(super) fn note_taken_in_plan(&mut self, plan: &Timetable, job: usize) {
        let step = self.parts.jobs.alternatives(self.given.floor, job).start;
        if let Some(slot) = self.parts.following.slot_for(plan, step, job) {
            self.parts.following.slots[slot] = Standing::Over;
            self.parts.turns.call(self.parts.jobs[job].stage as usize);
        }
    }

    /// A phase has begun, with or without a request. That is the end of its turn, and of those before it.
    pub(super) fn note_phase_in_plan(&mut self, operation: usize, phase: Phase) {
        let earlier = Phase::NAMES[..=phase as usize].iter().map(|own| Some(own.1));
        let arrival = [None, Some(Phase::Transport)].into_iter().filter(|_| phase != Phase::Setup);
        if self.parts.following.pass(operation, earlier.chain(arrival)) {
            self.parts.resources.note_change();
        }
    }

    /// The job has left the foreseen way for `next`, or the shop. The steps that it cannot get to are struck out.
    #[inline(never)]
    pub(super) fn strike_unreachable(&mut self, job: usize, next: Next) {
        let (floor, state) = (self.given.floor, self.parts.jobs[job]);
        let (first, route) = (state.first as usize, floor.jobs.route_of(self.parts.jobs.serial(job)));
        let ahead = next.step().map(|next| route.reachable(next - first));
        for step in route.steps().take_while(|_| self.parts.jobs.whole_of(job).is_none()).collect::<Vec<_>>() {
            if ahead.as_ref().is_none_or(|ahead| !ahead[step.start]) {
                self.parts.strike(&self.given, first + step.start, 0);
            }
        }
    }

    /// Whether the machine must leave the queues alone, and wait for its next slot.
    fn next_slot(&mut self, plan: &Timetable, stage: usize, machine: usize) -> Option<usize> {
        let following = &mut self.parts.following;
        let excused = following.excused.filter(|&slot| plan.slots[slot].machine == machine);
        let slot =
            excused.or(following.next_slot(plan, machine)).filter(|_| following.excused_machine != Some(machine))?;
        let is_unforeseen = plan.follow == Follow::Order
            && self.parts.queues.waiting(stage) > 0
            && self.given.floor.shop.stages[stage].batch.is_none()
            && self.best(stage, machine).is_some_and(|pick| pick.ticket.key < UNFORESEEN / 2);
        (!is_unforeseen).then_some(slot)
    }

    /// Takes the place of a stage's usual turn.
    #[inline(never)]
    pub(super) fn serve_by_plan(&mut self, plan: &Timetable, stage: usize) {
        let data = &self.given.floor.shop.stages[stage];
        let (mut from, is_last) = (data.machines.start, self.parts.gatherings.begin_turn(stage));
        while let Some(machine) = self.parts.machines.first_free(from, data.machines.end) {
            from = machine + 1;
            let is_booked = self.has(Features::NO_WAIT) && self.parts.bookings.has_any(machine);
            let slot = self.next_slot(plan, stage, machine);
            if data.is_unlimited {
                self.take_all_ready(plan, stage, machine);
            } else if is_booked
                || slot.is_none() && self.parts.queues.waiting(stage) == 0
                || !self.is_available(machine)
            {
            } else if let Some(batch) = data.batch {
                let has_unforeseen = plan.follow == Follow::Order
                    && self.best(stage, machine).is_some_and(|pick| pick.ticket.key < UNFORESEEN / 2);
                if slot.is_none() || has_unforeseen {
                    self.start_batch(stage, machine, batch, is_last);
                }
                slot.into_iter().for_each(|slot| self.take_planned_batch(plan, slot, batch, is_last));
            } else if let Some(slot) = slot {
                self.take_or_prepare(plan, slot);
            } else if let Some(job) = self.choose(stage, machine) {
                self.take(stage, machine, job);
            }
        }
    }

    /// Where machines are unlimited, no job waits for another.
    fn take_all_ready(&mut self, plan: &Timetable, stage: usize, machine: usize) {
        while self.is_available(machine) {
            let ready = self.parts.following.first_ready(plan, machine);
            let Some(job) = ready.or_else(|| self.choose(stage, machine)) else { return };
            self.take(stage, machine, job);
        }
    }

    fn take_or_prepare(&mut self, plan: &Timetable, slot: usize) {
        let (floor, own) = (self.given.floor, plan.slots[slot]);
        let stage = floor.shop.machines[own.machine].stage;
        match self.parts.following.slots[slot] {
            Standing::Ready(job) => self.take(stage, own.machine, job),
            _ if sets_up_ahead(floor, own.machine)
                && !floor.shop.stages[stage].no_wait
                && !floor.has(Features::JUNCTIONS) =>
            {
                self.prepare(own.machine, own.job, own.operation, self.now);
            }
            _ => {}
        }
    }

    /// It starts when all its jobs are there, and the stage's own rules allow so few.
    fn take_planned_batch(&mut self, plan: &Timetable, slot: usize, batch: Batch, is_last: Option<usize>) {
        let (floor, machine, Parts { following, jobs, machines, .. }) =
            (self.given.floor, plan.slots[slot].machine, &self.parts);
        let (members, stage, is_excused) =
            (following.batch_of(plan, slot), floor.shop.machines[machine].stage, following.excused == Some(slot));
        let ready = |&own: &usize| if let Standing::Ready(job) = following.slots[own] { Some(job) } else { None };
        let load = Vec::from_iter(members.iter().filter_map(ready));
        if machines[machine].status != Status::Free || load.is_empty() || load.len() < members.len() && !is_excused {
            return;
        }
        let oldest = load.iter().map(|&job| jobs[job].arrival.min(self.now)).fold(NEVER, i64::min);
        let (ends, class) =
            (batch.wait.map_or(NEVER, |wait| oldest + wait), class_of(floor, batch, jobs.data(floor, load[0]).kind));
        let what = Gathering::Batch { stage, class };
        if load.len() >= batch.least
            || is_excused
            || is_last == Some(class)
            || ends <= self.now
            || !self.is_on_any_route(what)
        {
            return self.take_batch(stage, machine, &load);
        }
        self.parts.gatherings.note(Short { what, has_timer: batch.wait.is_some() });
        if ends < NEVER && self.parts.batches.sets_timer(stage, ends) {
            self.parts.agenda.add(ends, Event::Turn(stage as u32));
        }
    }

    /// Whether nothing more will happen to any job while all keep to their turns.
    fn is_stalled(&self, plan: &Timetable) -> bool {
        let Parts { machines, posts, agenda, jobs, resources, following, .. } = &self.parts;
        // A job that lands never is waiting for its vehicle.
        let is_busy = |post: &Post| post.request().is_none() && post.jobs.iter().all(|&job| jobs[job].lands < NEVER);
        let is_at_work = |machine: usize| {
            matches!(machines[machine].status, Status::Working(_)) && posts.all.get(machine).is_none_or(is_busy)
        };
        let is_tended = |post: &Post| !post.tasks.is_empty() && post.upkeep().is_none() && is_busy(post);
        let has_turn = |asker, need: &Need, resource| {
            let own = purpose(posts, jobs, asker).filter(|_| !plan.turns.is_empty());
            own.is_none_or(|own| following.allows(plan, own, need, resource))
        };
        self.to_leave > 0
            && !(0..self.given.floor.shop.machines.len()).any(is_at_work)
            && agenda.has_only_changes()
            && !posts.all.iter().any(is_tended)
            && !resources.any_awaits_a_shift(&has_turn)
    }

    /// Chance, buffers or cards can make the planned order impossible. What waits then goes out of turn, the earliest
    /// planned first. Says whether anything did.
    #[inline(never)]
    pub(super) fn go_out_of_turn(&mut self, plan: &Timetable) -> bool {
        if !self.is_stalled(plan) {
            return false;
        }
        let (floor, Parts { following, machines, bookings, .. }) = (self.given.floor, &mut self.parts);
        let is_free = |machine: usize| machines[machine].status == Status::Free && !bookings.has_any(machine);
        let mut ready =
            Vec::from_iter((0..plan.slots.len()).filter(|&slot| {
                matches!(following.slots[slot], Standing::Ready(_)) && is_free(plan.slots[slot].machine)
            }));
        // A machine that is closed, down or being set up will go on by itself.
        let is_due = |&slot: &usize| following.next_slot(plan, plan.slots[slot].machine) == Some(slot);
        let due = Vec::from_iter(ready.iter().copied().filter(is_due));
        let is_whole = |&slot: &usize| following.batch_of(plan, slot).iter().all(|own| ready.contains(own));
        let waits_alone = Vec::from_iter(due.into_iter().filter(is_whole).map(|slot| plan.slots[slot].machine));
        if waits_alone.into_iter().any(|machine| !self.is_available(machine)) {
            return false;
        }
        if self.has(Features::RESOURCES) && self.parts.resources.unmet().next().is_some() {
            self.parts.following.excuses_requests = true;
            let is_met = self.meet_next_request();
            self.parts.following.excuses_requests = false;
            if is_met {
                return true;
            }
        }
        ready.retain(|&slot| self.is_available(plan.slots[slot].machine));
        let unplanned = (0..floor.shop.machines.len()).map(|machine| (None, machine));
        for (slot, machine) in ready.into_iter().map(|slot| (Some(slot), plan.slots[slot].machine)).chain(unplanned) {
            let (stage, status) = (floor.shop.machines[machine].stage, self.parts.machines[machine].status);
            (self.parts.following.excused, self.parts.following.excused_machine) =
                (slot, slot.is_none().then_some(machine));
            if status == Status::Free && (slot.is_some() || self.parts.queues.waiting(stage) > 0) {
                self.serve(stage);
            }
            (self.parts.following.excused, self.parts.following.excused_machine) = (None, None);
            if self.parts.machines[machine].status != status {
                return true;
            }
        }
        let kept_out = self.parts.cards.first_at_gate().filter(|_| self.parts.cards.any_free());
        kept_out.map(|ticket| self.pass_gate(ticket)).is_some()
    }
}
