//! How a job gets into the shop, and out of it.

use super::queues::Discipline;
use super::tickets::Ticket;
use super::{Parts, Simulation};
use crate::engine::in_shop::{Lack, Place};
use crate::engine::totals::Fate;
use crate::engine::{Features, Follow, Stuck};
use crate::model::Next;

/// Puts a plan's turns for a card before all times of arrival.
const PLANNED_ENTRY: i64 = -1 << 40;

impl<const BUILT_FOR: u64> Simulation<'_, BUILT_FOR> {
    /// Says whether a job was handed on, which ends the round's events.
    #[inline(never)]
    pub(super) fn release_jobs(&mut self, stream: usize) -> bool {
        if !self.has(Features::STREAMS) {
            while let Some(job) = self.parts.arrivals.next_listed(self.now, &mut self.parts.agenda) {
                match self.has(Features::ASSEMBLY) {
                    _ if self.is_running(job) => {}
                    true if self.parts.assemblies.holds_back(job) => self.parts.jobs[job].lacks = Lack::Parts,
                    true => self.release_assembly(job),
                    false => self.arrive(job),
                }
            }
            return false;
        }
        while !self.books.is_stuck() {
            let Parts { arrivals, jobs, agenda, .. } = &mut self.parts;
            match arrivals.next_of(&self.given, jobs, agenda, self.now, stream) {
                Ok(Some((job, true))) if self.is_alone() => return self.come_in_alone(job),
                Ok(Some((job, is_last))) => {
                    self.arrive(job);
                    if !is_last {
                        continue;
                    }
                }
                Ok(None) => {}
                Err(stuck) => self.books.give_up(stuck),
            }
            self.call_for_supply();
            break;
        }
        false
    }

    #[inline(always)]
    pub(super) fn count_in(&mut self, job: usize) {
        self.parts.jobs[job].place = Place::Outside;
        self.present += 1;
        self.books.observe_release(self.now);
        if self.has(Features::RUNNING_TOTALS) {
            self.books.total_release(&self.parts.jobs, job, self.now);
        }
        if self.has(Features::STREAMS) {
            self.watch_backlog();
        }
    }

    /// A listed job has all its parts. If one was scrapped or lost, so is the job.
    #[inline(never)]
    pub(super) fn release_assembly(&mut self, job: usize) {
        let (floor, rank) = (self.given.floor, self.parts.jobs[job].rank);
        self.parts.jobs.data_mut(job).release = self.now;
        self.parts.jobs.begin(floor, job, floor.jobs.route(job), rank);
        let Some(fate) = self.parts.assemblies.spoilt_by(job) else { return self.arrive(job) };
        self.count_in(job);
        self.count_out(job, fate);
    }

    #[inline(always)]
    fn arrive(&mut self, job: usize) {
        self.count_in(job);
        if self.has(Features::LOSSES) && !self.parts.cards.any_free() {
            self.count_out(job, Fate::Lost);
        } else if self.has(Features::POOL) && self.has(Features::RUNNING) && self.given.floor.jobs.steps_done(job) > 0 {
            self.load_without_review(job);
            self.come_in(job);
        } else if self.has(Features::POOL) {
            // A job that is not turned away has its card from then on.
            if self.has(Features::LOSSES) {
                self.parts.cards.note_release();
                self.take_card(job);
            }
            self.wait_in_pool(job);
        } else {
            self.come_in(job);
        }
    }

    #[inline(always)]
    pub(super) fn come_in(&mut self, job: usize) {
        let state = &self.parts.jobs[job];
        let (stage, rank, since) = (state.stage as usize, state.rank, state.since);
        if self.has(Features::CARDS) {
            self.parts.cards.note_release();
        }
        if self.has(Features::LOSSES) {
            self.let_in(job);
        } else if self.has(Features::CARDS) && !self.parts.cards.are_given_at(stage) {
            let key = match self.given.orders.timetable.map(|plan| plan.entries[job]) {
                _ if self.has(Features::RUNNING) && self.given.floor.jobs.steps_done(job) > 0 => i64::MIN,
                Some(turn) if turn < i64::MAX => PLANNED_ENTRY + turn,
                _ if self.given.orders.sequence.is_some() => 0,
                _ => since,
            };
            self.parts.cards.wait_at_gate(Ticket { key, rank, job: job as u32 });
            self.parts.jobs[job].lacks = Lack::Entry;
        } else if self.parts.queues.discipline(stage) == Discipline::Listed {
            self.parts.turns.call(stage);
        } else {
            self.queue_up(job);
        }
    }

    /// Lets in the jobs at the gate whose turn for a card has come, and then those of an endless supply.
    #[inline(always)]
    pub(super) fn open_gate(&mut self) {
        if self.parts.cards.any_free() && (self.has(Features::SUPPLY) || self.parts.cards.first_at_gate().is_some()) {
            self.admit_at_gate();
        }
    }

    #[inline(never)]
    fn admit_at_gate(&mut self) {
        while self.parts.cards.any_free() && !self.books.is_stuck() {
            let keeps_turns = self.plan().is_some_and(|plan| plan.follow == Follow::Order);
            let Parts { cards, queues, arrivals, .. } = &mut self.parts;
            let in_turn =
                cards.are_given_at(0) && matches!(queues.discipline(0), Discipline::Listed | Discipline::Fifo);
            match cards.first_at_gate() {
                Some(ticket) if in_turn && queues.first_of_all(0).is_some_and(|other| other < ticket) => return,
                Some(ticket) if keeps_turns && ticket.key > PLANNED_ENTRY + cards.taken => return,
                Some(ticket) => self.pass_gate(ticket),
                None if arrivals.offers().next().is_none() || self.given.orders.release.is_some() => return,
                None => {
                    let Some(job) = self.release_supplied(0) else { return };
                    self.parts.cards.note_release();
                    self.let_in(job);
                }
            }
        }
    }

    pub(super) fn pass_gate(&mut self, first: Ticket) {
        self.parts.cards.pass_gate();
        self.let_in(first.job as usize);
    }

    fn let_in(&mut self, job: usize) {
        self.take_card(job);
        self.parts.jobs[job].lacks = Lack::Nothing;
        self.queue_up(job);
    }

    pub(super) fn take_card(&mut self, job: usize) {
        let free_since = self.parts.cards.take();
        self.books.note_card(&self.parts.jobs[job], free_since);
        self.books.minutes().into_iter().for_each(|minutes| minutes.entries.push(job));
    }

    /// Whether an endless supply releases its jobs to free machines, since there are no cards to release them by.
    #[inline(always)]
    fn supplies_machines(&self) -> bool {
        self.has(Features::SUPPLY) && !self.has(Features::CARDS | Features::POOL)
    }

    /// Whether such a supply's next job starts at this stage.
    #[inline(always)]
    pub(super) fn is_supplied(&self, stage: usize) -> bool {
        let Parts { jobs, arrivals, .. } = &self.parts;
        match arrivals.only_offer() {
            _ if !self.supplies_machines() => false,
            Some(job) if !self.has(Features::EITHER) => jobs[job].stage as usize == stage,
            _ => arrivals.offers().any(|job| jobs.operation_at(self.given.floor, job, stage).is_some()),
        }
    }

    /// Releases a job to a free machine that has no other, if one of the supplies has one that it may run.
    pub(super) fn supply(&mut self, stage: usize, machine: usize) -> Option<usize> {
        let mut place = 0;
        loop {
            let (given, jobs, job) = (&self.given, &self.parts.jobs, self.parts.arrivals.offers().nth(place)?);
            let suits = jobs.operation_at(given.floor, job, stage).is_some_and(|own| given.may_run(jobs, own, machine));
            if suits && (!self.has(Features::TOOLS) || self.spare_tools(job)) {
                break;
            }
            place += 1;
        }
        let job = self.release_supplied(place)?;
        self.parts.jobs[job].place = Place::Loose;
        self.call_for_supply();
        Some(job)
    }

    pub(super) fn release_supplied(&mut self, place: usize) -> Option<usize> {
        if self.books.is_stuck() {
            return None;
        }
        let released: Result<usize, Stuck> =
            self.parts.arrivals.accept(&self.given, &mut self.parts.jobs, self.now, place);
        let job = released.map_err(|stuck| self.books.give_up(stuck)).ok()?;
        self.count_in(job);
        Some(job)
    }

    /// Tells the stages that the newest offer could start at.
    fn call_for_supply(&mut self) {
        let newest = self.parts.arrivals.offers().next_back();
        if let Some(job) = newest.filter(|_| self.supplies_machines()) {
            match self.given.hands_on {
                true => {
                    let stage = self.parts.jobs[job].stage as usize;
                    self.parts.turns.call_if(stage, self.parts.machines.any_free(stage))
                }
                false => self.call_stages_of(job),
            }
        } else if self.has(Features::POOL) {
            self.call_for_review();
        }
    }

    /// Tools may have come free for any of the offers.
    pub(super) fn call_for_all_supplies(&mut self) {
        let (is_wanted, Parts { arrivals, jobs, turns, .. }) = (self.supplies_machines(), &mut self.parts);
        let firsts =
            arrivals.offers().take_while(|_| is_wanted).flat_map(|job| jobs.alternatives(self.given.floor, job));
        firsts.for_each(|operation| turns.call(jobs.operation(self.given.floor, operation).stage as usize));
    }

    /// The job has ended its last operation.
    #[inline(always)]
    pub(super) fn depart(&mut self, job: usize, fate: Fate) {
        if self.has(Features::CARDS) {
            self.parts.cards.give_back(self.now);
            self.parts.turns.call_if(0, self.parts.machines.any_free(0));
        }
        if self.has(Features::TOOLS) {
            self.give_all_tools_back(job);
        }
        if self.has(Features::POOL) {
            self.relieve_loads(job, true);
        }
        self.count_out(job, fate);
    }

    #[inline(always)]
    fn count_out(&mut self, job: usize, fate: Fate) {
        if self.plan().is_some() && self.has(Features::UNDONE_JOBS) {
            self.strike_unreachable(job, Next::Done);
        }
        if self.has(Features::ASSEMBLY | Features::JUNCTIONS) {
            let absorbed = self.parts.assemblies.note_end(self.given.floor, job, fate);
            absorbed
                .into_iter()
                .filter(|_| fate == Fate::Done)
                .for_each(|other| self.books.note_completion(other, self.now));
        }
        let has_totals = self.has(Features::RUNNING_TOTALS);
        self.books.note_exit(&self.parts.jobs, job, self.now, fate, has_totals);
        self.parts.jobs.remove(job);
        (self.present, self.to_leave) = (self.present - 1, self.to_leave - 1);
    }
}
