//! The landscape of any shop: each trial order is simply run.

use super::beats;
use super::goal::Goal;
use super::greedy::Landscape;
use crate::engine::{Features, Path, Simulator, Times};
use crate::search::budget::Budget;

pub(super) struct Simulated<'a> {
    goal: &'a Goal<'a>,
    path: Path,
    simulator: Simulator,
}

impl<'a> Simulated<'a> {
    pub(super) fn new(goal: &'a Goal<'a>) -> Self {
        Self { goal, path: goal.plan.path(), simulator: Simulator::default() }
    }

    pub(super) fn steps_per_operation(&self) -> f64 {
        let shop = &self.goal.plan.floor.shop;
        match self.path {
            Path::Line(_) | Path::Replay(_) => 8.0,
            Path::Banks => 10.0,
            Path::Events if shop.has_no_wait() || shop.machines.iter().any(|machine| machine.has_downtime()) => 200.0,
            Path::Events => 130.0,
        }
    }

    pub(super) fn cost(&mut self, order: &[usize], times: Times, budget: &mut Budget) -> f64 {
        let (plan, metric) = (self.goal.plan, self.goal.metric);
        let scores = plan.rehearse(&mut self.simulator, &self.path, order, times);
        let steps =
            if plan.is_routed() { plan.floor.jobs.operations.len().div_ceil(plan.jobs()) } else { plan.stages() };
        budget.spend(150.0 + self.steps_per_operation() * (order.len() * steps) as f64);
        // Failures and rules can make a run of events take any time.
        if matches!(self.path, Path::Events) {
            budget.read_clock();
        }
        let Ok(scores) = scores else {
            // Finding that a run cannot end takes long, unless it is a deadlock.
            budget.spend(if plan.floor.has(Features::ROUTED) && !plan.floor.has(Features::DOWNTIME) {
                0.0
            } else {
                1e7
            });
            return f64::INFINITY;
        };
        self.goal.cost(scores[metric][0])
    }
}

/// Tries `job` in each place of `order`, from the last to the first.
pub(super) fn try_each_slot(
    order: &[usize],
    job: usize,
    budget: &mut Budget,
    mut cost: impl FnMut(&[usize], &mut Budget) -> f64,
) -> (usize, f64) {
    let mut trial = [order, &[job]].concat();
    let mut best = (order.len(), cost(&trial, budget));
    for slot in (0..order.len()).rev() {
        if budget.is_spent() {
            break;
        }
        trial.swap(slot, slot + 1);
        let here = cost(&trial, budget);
        if !beats(best.1, here) {
            best = (slot, here);
        }
    }
    best
}

impl Landscape for Simulated<'_> {
    fn best_slot(&mut self, order: &[usize], job: usize, budget: &mut Budget) -> (usize, f64) {
        let (floor, times) = (self.goal.plan.floor, self.goal.plan.planned.times());
        self.simulator.keep_front(floor, &self.path, order, times);
        let best = try_each_slot(order, job, budget, |trial, budget| self.cost(trial, times, budget));
        self.simulator.keep_front(floor, &self.path, &[], times);
        best
    }
}
