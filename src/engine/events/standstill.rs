//! Why a run cannot go on: a deadlock, a backlog beyond all bounds, or a machine that will never work again.

use super::bookings::View;
use super::deadlock::Survey;
use super::machines::Phase;
use super::queues::Discipline;
use super::{Parts, Simulation};
use crate::engine::fault::Overload;
use crate::engine::in_shop::Place;
use crate::engine::{Features, Stuck};
use crate::limits::{BACKLOG, BACKLOG_OPERATIONS, SCANNED_BACKLOG};
use crate::model::MAX_TICKS;

impl<const BUILT_FOR: u32> Simulation<'_, BUILT_FOR> {
    #[inline(never)]
    pub(super) fn look_for_deadlock(&mut self) {
        let Parts { jobs, machines, queues, buffers, bookings, setups, newly_held, reached, .. } = &mut self.parts;
        let view = View { given: &self.given, now: self.now, jobs, machines, setups };
        let survey = Survey { given: &self.given, jobs, machines, queues, buffers, bookings, view };
        let mut held = newly_held.drain(..).filter(|&machine| matches!(machines[machine].phase, Phase::Holding(_)));
        if let Some(deadlock) = held.find_map(|machine| survey.around(machine, reached)) {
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
        let (floor, Parts { jobs, machines, queues, .. }) = (self.given.floor, &self.parts);
        let Some(recipe) = &floor.streams else { return };
        let is_scanned = queues.discipline(0) == Discipline::Scanned;
        let limit =
            if is_scanned { SCANNED_BACKLOG } else { BACKLOG }.min(BACKLOG_OPERATIONS / jobs.most_own_steps().max(1));
        // Jobs that are all there from the start are no sign of overload.
        let at_once =
            recipe.streams.iter().filter(|stream| stream.interarrival.is_none()).flat_map(|stream| stream.count);
        if self.present <= limit + at_once.sum::<usize>() {
            return;
        }
        let mut counts = vec![0; floor.shop.stages.len()];
        jobs.present().for_each(|job| counts[jobs[job].stage as usize] += 1);
        let load = |stage: &usize| {
            let bank = floor.shop.stages[*stage].machines.clone();
            bank.clone().map(|machine| machines[machine].taken_up.min(self.now) as f64).sum::<f64>() / bank.len() as f64
        };
        let longest = (0..counts.len()).max_by_key(|&stage| counts[stage]).unwrap_or(0);
        // Where one stage can hold up another, the queue need not stand before the stage that causes it.
        let is_coupled = floor.has(Features::BUFFERS | Features::NO_WAIT | Features::CARDS) && self.now > 0;
        let stage =
            (0..counts.len()).filter(|_| is_coupled).max_by(|a, b| load(a).total_cmp(&load(b))).unwrap_or(longest);
        self.books.give_up(Stuck::Overload(Overload { time: self.now, limit, is_scanned, stage }));
    }

    /// Jobs are left, and nothing more happens before the run must end. Only at a horizon is that as it should be.
    #[cold]
    pub(super) fn explain_standstill(&mut self) {
        let floor = self.given.floor;
        if self.has(Features::ROUTED) {
            self.parts.newly_held.extend(0..floor.shop.machines.len());
            self.look_for_deadlock();
        }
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
            let mut able = jobs.alternatives(floor, job).flat_map(|operation| {
                let bank = floor.shop.stages[jobs.operation(floor, operation).stage as usize].machines.clone();
                bank.filter(move |&machine| given.may_run(jobs, operation, machine))
            });
            let (job, machine) = (jobs.serial(job), able.clone().next()?);
            let cause =
                if is_shut(&machine) { Stuck::NeverOpen { job, machine } } else { Stuck::NeverUp { job, machine } };
            able.all(|machine| is_shut(&machine) || downtime.is_never_up(machine)).then_some(cause)
        });
        self.books.give_up(cause.unwrap_or(Stuck::TooLong));
    }
}
