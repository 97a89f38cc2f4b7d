//! Why a run cannot go on: a deadlock, a backlog beyond all bounds, or a machine that will never work again.

use super::machines::Status;
use super::queues::Discipline;
use super::survey::Survey;
use super::{Given, Parts, Simulation};
use crate::engine::fault::{MOST_FAILURES, Overload};
use crate::engine::in_shop::Place;
use crate::engine::{Features, Stuck};
use crate::limits::{BACKLOG, BACKLOG_OPERATIONS, SCANNED_BACKLOG};
use crate::model::{MAX_TICKS, NEVER};

/// Shifts, failures and maintenance keep the clock going. After so many rounds of nothing else, nothing else will come.
const MOST_IDLE_ROUNDS: usize = 2_000_000;

/// A survey takes time in step with the jobs, so it is made only after many more rounds than there are jobs.
#[derive(Default)]
pub(super) struct Watch {
    rounds_left: usize,
    /// A sum that changes whenever work gets on, and the rounds for which it has not.
    progress: u64,
    idle_rounds: usize,
}

fn can_lock_up(features: Features) -> bool {
    features.contains(Features::RESOURCES)
        || features.contains(Features::ROUTED) && features.intersects(Features::BUFFERS | Features::NO_WAIT)
}

impl Watch {
    pub(super) fn new(given: &Given) -> Self {
        let is_needed = can_lock_up(given.features) || given.features.contains(Features::STEPWISE);
        Self { rounds_left: if is_needed { 4096 } else { usize::MAX }, ..Self::default() }
    }

    #[inline(always)]
    pub(super) fn is_due(&mut self) -> bool {
        self.rounds_left -= 1;
        self.rounds_left == 0
    }
}

impl<const BUILT_FOR: u64> Simulation<'_, BUILT_FOR> {
    #[cold]
    pub(super) fn take_stock(&mut self) {
        self.look_for_deadlock();
        let (floor, Parts { jobs, machines, posts, arrivals, watch, .. }) = (self.given.floor, &mut self.parts);
        let begun = (0..floor.shop.machines.len()).map(|machine| machines[machine].done as u64);
        let moved = jobs.present().map(|job| jobs[job].since as u64);
        let progress = (begun.chain(moved).chain(posts.all.iter().map(|post| post.progress as u64)))
            .fold(arrivals.released() as u64, u64::wrapping_add);
        watch.rounds_left = 4096 + 32 * (jobs.slots() + floor.shop.machines.len());
        let is_idle = std::mem::replace(&mut watch.progress, progress) == progress;
        watch.idle_rounds = if is_idle { watch.idle_rounds + watch.rounds_left } else { 0 };
        if watch.idle_rounds > MOST_FAILURES {
            self.books.give_up(Stuck::OnlyUpkeep { now: self.now });
        } else if watch.idle_rounds > MOST_IDLE_ROUNDS && !self.is_anything_under_way() {
            self.explain_standstill();
        }
    }

    /// Whether something will happen at a time that is known, and has nothing to do with a post.
    fn is_anything_under_way(&self) -> bool {
        let (floor, Parts { jobs, posts, arrivals, pool, .. }) = (self.given.floor, &self.parts);
        let is_timed = |job: usize| {
            jobs[job].place == Place::Taken && posts.of(job).is_none()
                || (self.now + 1..NEVER).contains(&jobs[job].lands)
        };
        floor.has(Features::HORIZON)
            || arrivals.has_more(floor, &arrivals.sources(floor, |_| true))
            || pool.next_review().is_some()
            || self.parts.gatherings.short.iter().any(|short| short.has_timer)
            || jobs.present().any(is_timed)
    }

    fn look_for_deadlock(&mut self) {
        let survey = can_lock_up(self.given.features).then(|| Survey::new(self.view(), &self.parts));
        if let Some(deadlock) = survey.and_then(Survey::deadlock) {
            self.books.give_up(Stuck::Deadlock(Box::new(deadlock)));
        }
    }

    /// Stops a shop with streams whose jobs pile up beyond the limit.
    #[inline(always)]
    pub(super) fn watch_backlog(&mut self) {
        if self.present > SCANNED_BACKLOG.min(BACKLOG_OPERATIONS / crate::limits::STAGES) && !self.books.is_stuck() {
            self.weigh_backlog();
        }
    }

    #[cold]
    fn weigh_backlog(&mut self) {
        let (floor, Parts { jobs, machines, queues, resources, .. }) = (self.given.floor, &self.parts);
        let Some(recipe) = &floor.streams else { return };
        let is_scanned = queues.discipline(0) == Discipline::Scanned || self.has(Features::POOL);
        let limit =
            if is_scanned { SCANNED_BACKLOG } else { BACKLOG }.min(BACKLOG_OPERATIONS / jobs.most_own_steps().max(1));
        // Jobs that are all there from the start are no sign of overload.
        let at_once =
            recipe.streams.iter().filter(|stream| stream.interarrival.is_none()).flat_map(|stream| stream.count);
        if self.present <= limit + at_once.sum::<usize>() {
            return;
        }
        let mut counts = vec![0; floor.shop.stages.len()];
        jobs.present()
            .filter(|&job| jobs.step(floor, job).junction().is_none())
            .for_each(|job| counts[jobs[job].stage as usize] += 1);
        let load = |stage: &usize| {
            let bank = floor.shop.stages[*stage].machines.clone();
            bank.clone().map(|machine| machines[machine].taken_up.min(self.now) as f64).sum::<f64>() / bank.len() as f64
        };
        let longest = (0..counts.len()).max_by_key(|&stage| counts[stage]).unwrap_or(0);
        // Where one stage can hold up another, the queue need not stand before the stage that causes it.
        let is_coupled = floor.has(Features::BUFFERS | Features::NO_WAIT | Features::CARDS) && self.now > 0;
        let stage =
            (0..counts.len()).filter(|_| is_coupled).max_by(|a, b| load(a).total_cmp(&load(b))).unwrap_or(longest);
        let lacking = resources.unmet().filter(|(_, request)| request.stage.0 == stage).min_by_key(|own| own.1);
        let resource = lacking.and_then(|(need, _)| need.resources().next());
        self.books.give_up(Stuck::Overload(Overload { time: self.now, limit, is_scanned, stage, resource }));
    }

    /// Jobs are left, and nothing more happens before the run must end. Only at a horizon is that as it should be.
    #[cold]
    pub(super) fn explain_standstill(&mut self) {
        let floor = self.given.floor;
        self.look_for_deadlock();
        if floor.shop.horizon.is_some_and(|horizon| horizon <= super::latest_time(floor)) {
            return;
        }
        let (Parts { jobs, machines, downtime, .. }, given) = (&self.parts, &self.given);
        let is_shut = |&machine: &usize| {
            floor.shop.machines[machine].next_open(machines[machine].end.max(self.now)) > MAX_TICKS
                && floor.shop.machines[machine].calendar.is_some()
        };
        let mut left = Vec::from_iter(jobs.present());
        left.sort_by_key(|&job| (jobs[job].place == Place::Taken, jobs.data(floor, job).release, jobs[job].rank));
        let cause = left.into_iter().find_map(|job| {
            jobs.step(floor, job).junction().is_none().then_some(())?;
            let mut able = jobs.alternatives(floor, job).flat_map(|operation| {
                let bank = floor.shop.stages[jobs.operation(floor, operation).stage as usize].machines.clone();
                bank.filter(move |&machine| given.may_run(jobs, operation, machine))
            });
            let (job, machine) = (jobs.serial(job), able.clone().next()?);
            let cause =
                if is_shut(&machine) { Stuck::NeverOpen { job, machine } } else { Stuck::NeverUp { job, machine } };
            able.all(|machine| is_shut(&machine) || downtime.is_never_up(machine)).then_some(cause)
        });
        let cause = cause.or_else(|| self.stalled_post());
        self.books.give_up(cause.unwrap_or(Stuck::TooLong));
    }

    fn stalled_post(&self) -> Option<Stuck> {
        let (floor, Parts { jobs, machines, posts, resources, .. }) = (self.given.floor, &self.parts);
        if let Some((need, request)) = resources.unmet().min_by_key(|own| own.1) {
            return Some(Stuck::NeverMet { stage: request.stage.0, resources: need.resources().collect() });
        }
        let at_work = posts.all.iter().find(|post| !post.jobs.is_empty() && !post.tasks.is_empty());
        let wanted = || {
            jobs.present().find_map(|job| {
                let mut bank = floor.shop.stages[jobs[job].stage as usize].machines.clone();
                bank.find(|&machine| self.is_stepwise(machine) && machines[machine].status == Status::Free)
                    .zip(Some(job))
            })
        };
        let (machine, job) = at_work.map(|post| (post.machine, post.jobs[0])).or_else(wanted)?;
        let (data, job) = (&floor.shop.machines[machine], jobs.serial(job));
        match &data.failures {
            _ if self.parts.watch.idle_rounds == 0 => None,
            Some(failures) if failures.restart && at_work.is_some() => Some(Stuck::KeepsRestarting { job, machine }),
            _ => Some(Stuck::NeverUp { job, machine }),
        }
    }
}
