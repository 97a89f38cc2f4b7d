//! Which jobs can still move. All are taken to be stuck at first, and one is cleared once what it waits for is free, or
//! held only by jobs that are cleared.

use super::Parts;
use super::bookings::View;
use super::machines::Status;
use crate::engine::Features;
use crate::engine::in_shop::{Lack, Place};
use crate::model::{NEVER, Need, Units};

/// What waits for other jobs to come.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gathering {
    Batch { stage: usize, class: usize },
    Combine(u64),
}

/// The state of the floor after the stages have been served.
pub(super) struct Survey<'a> {
    pub view: View<'a>,
    pub parts: &'a Parts,
    /// Those not cleared so far, and the same per slot.
    pub stuck: Vec<usize>,
    is_stuck: Vec<bool>,
    /// Per resource, what stuck jobs hold.
    locked: Vec<usize>,
    /// Per stage, whether a cleared job has a place there.
    place_comes_free: Vec<bool>,
    card_comes_free: bool,
    /// Gatherings that no job is known to come to.
    unfed: Vec<Gathering>,
}

impl<'a> Survey<'a> {
    pub(super) fn new(view: View<'a>, parts: &'a Parts) -> Self {
        let (shop, jobs) = (&view.given.floor.shop, &parts.jobs);
        let is_stuck = Vec::from_iter(
            (0..jobs.slots()).map(|job| jobs[job].place != Place::Absent || jobs[job].lacks == Lack::Parts),
        );
        let mut survey = Self {
            view,
            parts,
            stuck: (0..jobs.slots()).filter(|&job| is_stuck[job]).collect(),
            is_stuck,
            locked: vec![0; shop.resources.len()],
            place_comes_free: vec![false; shop.stages.len()],
            card_comes_free: false,
            unfed: Vec::new(),
        };
        for (resource, count) in Vec::from_iter(survey.stuck.iter().flat_map(|&job| survey.held_by(job))) {
            survey.locked[resource] += count;
        }
        survey
    }

    /// Its tools, and what its machine has kept for it.
    pub(super) fn held_by(&self, job: usize) -> impl Iterator<Item = (usize, usize)> + use<'a> {
        let post =
            self.parts.posts.of(job).map(|index| &self.parts.posts.all[index]).filter(|post| post.jobs[0] == job);
        self.parts.tools.of(job).iter().chain(post.into_iter().flat_map(|post| post.held.list())).copied()
    }

    pub(super) fn jobs_on(&self, machine: usize) -> impl Iterator<Item = usize> + use<'a> {
        let on_post = self.parts.posts.all.get(machine).map_or(&[][..], |post| &post.jobs);
        let only = match self.parts.machines[machine].status {
            Status::Working(job) | Status::Holding(job) if on_post.is_empty() => Some(job as usize),
            _ => None,
        };
        on_post.iter().copied().chain(only)
    }

    /// Clears all that can be.
    pub(super) fn settle(&mut self) {
        loop {
            let mut stuck = std::mem::take(&mut self.stuck);
            let before = stuck.len();
            stuck.retain(|&job| {
                if self.is_stuck[job] && self.can_move(job) {
                    self.parts.jobs.lineage(job).for_each(|job| self.clear(job));
                }
                self.is_stuck[job]
            });
            self.stuck = stuck;
            if self.stuck.len() == before {
                return;
            }
        }
    }

    fn clear(&mut self, job: usize) {
        let state = &self.parts.jobs[job];
        if std::mem::take(&mut self.is_stuck[job]) {
            self.held_by(job).for_each(|(resource, count)| self.locked[resource] -= count);
            self.place_comes_free[state.stage as usize] |= state.place == Place::Stored;
            self.card_comes_free |= state.place != Place::Absent && !self.is_outside(job);
        }
    }

    fn is_outside(&self, job: usize) -> bool {
        let state = &self.parts.jobs[job];
        state.lacks == Lack::Entry || self.parts.cards.are_given_at(state.stage as usize) && state.place != Place::Taken
    }

    fn has_card(&self) -> bool {
        self.card_comes_free || !self.view.given.features.contains(Features::CARDS) || self.parts.cards.any_free()
    }

    fn can_get(&self, need: &Need, kept: &Units) -> bool {
        let resources = &self.view.given.floor.shop.resources;
        need.pick(kept, |resource| resources[resource].count - self.locked[resource], &mut Units::default())
    }

    /// The request that a job or its machine has made, with what it has towards it.
    pub(super) fn need_of(&self, job: usize) -> Option<(&'a Need, Units)> {
        let (floor, Parts { jobs, posts, tools, resources, .. }) = (self.view.given.floor, self.parts);
        match jobs[job] {
            state if state.lacks == Lack::Tools => Some((jobs.step(floor, job).take()?, tools.at_hand(jobs, job))),
            state if state.lands == NEVER => Some((floor.carrier(jobs.step(floor, job))?, Units::default())),
            state if state.place == Place::Taken => {
                let post = &posts.all[posts.of(job)?];
                Some((resources.need_of(post.request()?.0), post.held.clone()))
            }
            _ => None,
        }
    }

    pub(super) fn need_for_upkeep(&self, machine: usize) -> Option<&'a Need> {
        let post = self.parts.posts.all.get(machine).filter(|post| post.upkeep().is_some())?;
        Some(self.parts.resources.need_of(post.request()?.0))
    }

    /// Whether the job's machine will give back what it keeps, when it fails or a shift ends.
    fn lets_go(&self, job: usize) -> bool {
        let shop = &self.view.given.floor.shop;
        let Some(post) = self.parts.posts.of(job).map(|index| &self.parts.posts.all[index]) else { return false };
        let machine = &shop.machines[post.machine];
        let own = post.held.list().iter().map(|own| &shop.resources[own.0].calendar);
        !post.held.is_empty()
            && (own.chain([&machine.calendar]).flatten().any(|calendar| calendar.next_close(self.view.now) < NEVER)
                || machine.failures.as_ref().is_some_and(|failures| failures.on_calendar))
    }

    fn can_move(&self, job: usize) -> bool {
        let (floor, Parts { jobs, bookings, pool, .. }) = (self.view.given.floor, self.parts);
        let (state, kind) = (&jobs[job], jobs.data(floor, job).kind);
        let is_fed = |operation| {
            Gathering::at(floor, jobs.operation(floor, operation), kind).is_none_or(|own| !self.unfed.contains(&own))
        };
        if let Some((need, kept)) = self.need_of(job) {
            return self.can_get(need, &kept) || self.lets_go(job);
        }
        match state.lacks {
            Lack::Entry if self.view.given.orders.timetable.is_some() && self.parts.cards.any_free() => true,
            Lack::Entry => self.card_comes_free || pool.next_review().is_some(),
            Lack::Branches => false,
            Lack::Company => is_fed(state.operation as usize),
            Lack::Parts => {
                let own = floor.jobs.assemblies.iter().filter(|assembly| assembly.wholes.contains(&job));
                own.flat_map(|assembly| assembly.parts.clone())
                    .all(|part| !self.is_stuck[self.parts.assemblies.goes_on_as(part)])
            }
            _ if state.place == Place::Taken || state.in_transit && state.place == Place::Stored => true,
            _ if self.is_outside(job) && !self.has_card() => false,
            _ if state.booked => bookings.machine_of(jobs, job).is_none_or(|machine| self.comes_free(machine, job)),
            _ if matches!(state.place, Place::Holding(_) | Place::Outside)
                && self.place_comes_free[state.stage as usize] =>
            {
                true
            }
            _ => jobs
                .alternatives(floor, job)
                .filter(|&operation| is_fed(operation))
                .any(|operation| self.machines_for(operation).any(|machine| self.comes_free(machine, job))),
        }
    }

    pub(super) fn machines_for(&self, operation: usize) -> impl Iterator<Item = usize> {
        let (given, jobs) = (self.view.given, self.view.jobs);
        let bank = given.floor.shop.stages[jobs.operation(given.floor, operation).stage as usize].machines.clone();
        bank.filter(move |&machine| given.may_run(jobs, operation, machine))
    }

    fn comes_free(&self, machine: usize, job: usize) -> bool {
        let Parts { jobs, machines, bookings, .. } = self.parts;
        let stage = machines[machine].stage;
        // It goes on with the jobs for its own stage once the others have left.
        let stays = |other: usize| {
            jobs[job].place == Place::Holding(machine as u32)
                && (jobs[other].stage, jobs[other].booked, jobs[other].lacks) == (stage, false, Lack::Nothing)
                && self.view.given.may_run(jobs, jobs[other].operation as usize, machine)
        };
        let awaits_another = || {
            machines[machine].status == Status::Free
                && bookings.has_any(machine)
                && bookings.next_for(&self.view, machine).is_some_and(|(_, next)| !self.view.has_come(&next))
                && bookings.jobs_of(machine).all(|booked| self.is_stuck[booked])
        };
        self.view.given.floor.shop.stages[stage as usize].is_unlimited
            || self.need_for_upkeep(machine).is_none_or(|need| self.can_get(need, &Units::default()))
                && self.jobs_on(machine).all(|other| !self.is_stuck[other] || stays(other))
                && !awaits_another()
    }

    /// A gathering that no job can get to unless one of them goes on short. `is_expected` says whether jobs for it have
    /// yet to be released. Also says whether jobs for it are kept out by what its own jobs hold.
    pub(super) fn first_starved(mut self, is_expected: impl Fn(Gathering) -> bool) -> Option<(Gathering, bool)> {
        let (floor, Parts { jobs, gatherings, .. }) = (self.view.given.floor, self.parts);
        self.unfed = gatherings.short.iter().filter(|short| !short.has_timer).map(|short| short.what).collect();
        let is_gathered = |unfed: &[Gathering], job: usize| unfed.iter().any(|own| own.includes(floor, jobs, job));
        loop {
            self.settle();
            let is_fed = |what: &Gathering| {
                let mut coming = (0..jobs.slots()).filter(|&job| what.awaits(floor, jobs, job));
                // A new job would be held up where another on that way already is.
                let is_held_up = |job: usize| {
                    !is_gathered(&self.unfed, job) && !matches!(jobs[job].lacks, Lack::Branches | Lack::Parts)
                };
                coming.clone().any(|job| !self.is_stuck[job])
                    || is_expected(*what) && self.can_enter() && !coming.any(is_held_up)
            };
            let Some(fed) = self.unfed.iter().position(is_fed) else { break };
            self.unfed.remove(fed);
        }
        // One that goes on may bring jobs to another.
        let is_behind = |what: &&Gathering| {
            self.stuck.iter().any(|&job| is_gathered(&self.unfed, job) && what.awaits(floor, jobs, job))
        };
        let keeps_out = |what: &Gathering| {
            let is_held_up =
                |job: usize| !is_gathered(&self.unfed, job) && !matches!(jobs[job].lacks, Lack::Branches | Lack::Parts);
            is_expected(*what) || self.stuck.iter().any(|&job| is_held_up(job) && what.awaits(floor, jobs, job))
        };
        let is_last_resort = |what: &Gathering| matches!(what, Gathering::Combine(_)) && keeps_out(what);
        self.unfed
            .iter()
            .min_by_key(|what| (is_last_resort(what), is_behind(what), matches!(what, Gathering::Combine(_))))
            .map(|what| (*what, keeps_out(what)))
    }

    /// Whether a job that is yet to be released could get into the shop.
    fn can_enter(&self) -> bool {
        let (given, Parts { jobs, arrivals, pool, .. }) = (self.view.given, self.parts);
        let could_start = |job: usize| {
            let is_let_in =
                !given.features.contains(Features::POOL) || self.card_comes_free || pool.next_review().is_some();
            let step = jobs.step(given.floor, job);
            let has_machine = || {
                jobs.alternatives(given.floor, job)
                    .any(|own| self.machines_for(own).any(|machine| self.comes_free(machine, job)))
            };
            is_let_in
                && step.take().is_none_or(|need| self.can_get(need, &Units::default()))
                && (step.junction().is_some() || has_machine())
        };
        self.has_card() && (arrivals.offers().next().is_none() || arrivals.offers().any(could_start))
    }
}
