//! Keeps the best plan so far. Whatever a search offers, it counts only as the engine replays it.

use crate::engine::{Orders, Scores, Simulator, Stuck, Timetable};
use crate::model::Metric;
use crate::policy::{Brief, Minutes};
use crate::search::budget::Budget;

/// Roughly the nanoseconds that the event engine takes for an operation under a plan.
pub(super) const STEPS_PER_OPERATION: f64 = 450.0;

#[derive(Clone)]
pub(super) struct Found {
    pub timetable: Timetable,
    pub minutes: Minutes,
    pub cost: f64,
}

pub(super) struct Desk<'a> {
    pub brief: Brief<'a>,
    /// What plans are compared by.
    pub metric: Metric,
    pub simulator: Simulator,
    pub best: Option<Found>,
    /// Why the first run that failed did so.
    pub stuck: Option<Stuck>,
}

impl<'a> Desk<'a> {
    pub(super) fn new(brief: Brief<'a>) -> Self {
        let objective = brief.plan.setting.objective;
        let metric = if objective == Metric::OnTime { Metric::Makespan } else { objective };
        Self { brief, metric, simulator: Simulator::default(), best: None, stuck: None }
    }

    /// Less is better, and a run with nothing to measure is the worst.
    pub(super) fn cost(&self, scores: &Scores<1>) -> f64 {
        Some(self.metric.cost(scores[self.metric][0])).filter(|cost| !cost.is_nan()).unwrap_or(f64::from(f32::MAX))
    }

    pub(super) fn best_cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.cost)
    }

    pub(super) fn steps_per_run(&self) -> f64 {
        2000.0 + STEPS_PER_OPERATION * self.brief.floor().jobs.operations.len() as f64
    }

    /// At planned times.
    pub(super) fn run(&mut self, orders: Orders, budget: &mut Budget) -> Option<Minutes> {
        let ran = self.brief.rehearse(&mut self.simulator, orders, self.brief.plan.planned.times());
        budget.spend(self.steps_per_run());
        budget.read_clock();
        // Finding that a run cannot end takes long, unless it is a deadlock.
        let note = |stuck: Stuck| {
            budget.spend(if stuck.is_of_one_replication() { 0.0 } else { 1e8 });
            self.stuck.get_or_insert(stuck);
        };
        ran.map_err(note).ok()
    }

    pub(super) fn follow(&mut self, timetable: &Timetable, budget: &mut Budget) -> Option<Minutes> {
        self.run(Orders::first_come_first_served().under(timetable), budget)
    }

    /// Offers the plan that repeats a run.
    pub(super) fn offer(&mut self, run: &Minutes, budget: &mut Budget) {
        if self.cost(&run.scores) < self.best_cost() {
            self.offer_plan(self.brief.repeating(run), budget);
        }
    }

    pub(super) fn offer_plan(&mut self, timetable: Timetable, budget: &mut Budget) {
        let found = self.settle(timetable, budget);
        self.keep(found);
    }

    pub(super) fn keep(&mut self, found: Option<Found>) {
        if let Some(found) = found.filter(|found| found.cost < self.best_cost()) {
            self.best = Some(found);
        }
    }

    /// Gives a plan the times of its replay. Where that went out of turn or did other work, the plan becomes what it did.
    pub(super) fn settle(&mut self, mut timetable: Timetable, budget: &mut Budget) -> Option<Found> {
        for _ in 0..3 {
            let minutes = self.follow(&timetable, budget)?;
            let is_whole = minutes.stamp(&mut timetable);
            if is_whole && timetable.first_out_of_turn(self.brief.floor()).is_none() {
                return Some(Found { cost: self.cost(&minutes.scores), timetable, minutes });
            }
            timetable = self.brief.repeating(&minutes);
        }
        None
    }

    /// Per slot of a plan, whether it is frozen: kept, or running at time 0.
    pub(super) fn frozen(&self, slots: &[crate::engine::Slot]) -> Vec<bool> {
        let jobs = &self.brief.floor().jobs;
        let mut counts = vec![0; jobs.operations.len()];
        self.brief.kept.iter().flat_map(|kept| &kept.slots).for_each(|slot| counts[slot.operation] += 1);
        jobs.running().for_each(|(job, _)| counts[jobs.route(job).start] = 1);
        slots
            .iter()
            .map(|slot| {
                counts[slot.operation] > 0 && {
                    counts[slot.operation] -= 1;
                    true
                }
            })
            .collect()
    }
}
