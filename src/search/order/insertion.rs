//! The `insertion` and `neh` policies.

use super::goal::{Goal, is_classic, simplest};
use super::greedy::insert_all;
use super::landscape::landscape;
use super::slots::Slots;
use crate::engine::{Floor, Line};
use crate::model::Metric;
use crate::policy::{Plan, Sequence, Sequencer};
use crate::search::budget::Budget;
use std::sync::Arc;

/// Holds the order in which the jobs are taken; longest first if none.
pub(in crate::search) struct Insertion(pub Option<Arc<dyn Sequencer>>);

/// About ten minutes.
const MOST_STEPS: f64 = 6e11;

impl Sequencer for Insertion {
    fn sequence(&self, plan: &Plan) -> Result<Sequence, String> {
        let goal = Goal::new(plan);
        let is_linear = goal.line.as_ref().is_some_and(|line| is_swept(plan.floor, line, goal.metric));
        let steps = if is_linear { sweep_cost(plan.floor) } else { insertion_cost(plan.floor) };
        if steps > MOST_STEPS {
            return Err(format!(
                "trying every place for each of {} jobs on this shop would take about {:.0} minutes; \
                 use `optimize`, which keeps to a budget, or a dispatch rule",
                plan.jobs(),
                steps / 6e10
            ));
        }
        let start = match &self.0 {
            Some(start) => start.sequence(plan)?.order,
            None => longest_first(plan),
        };
        // A shop that can never end is found here, rather than once in each trial.
        let listed = || Vec::from_iter(0..plan.jobs());
        let sound = match plan.scores(&start) {
            Err(_) if plan.is_routed() => plan.scores(&listed()).map(|_| listed())?,
            tried => tried.map(|_| start.clone())?,
        };
        let mut order = Vec::with_capacity(start.len());
        insert_all(&mut *landscape(&goal), &mut order, &start, &mut Budget::unlimited());
        // Every place for the last job may end in a deadlock.
        Ok(if plan.is_routed() && plan.scores(&order).is_err() { sound } else { order }.into())
    }
}

pub(super) fn longest_first(plan: &Plan) -> Vec<usize> {
    plan.sorted_by(|job| -plan.total_ticks(job))
}

/// Whether one sweep finds a job's best place.
fn is_swept(floor: &Floor, line: &Line, metric: Metric) -> bool {
    metric == Metric::Makespan && is_classic(floor) && (line.is_unlimited() || line.is_blocking())
}

fn sweep_cost(floor: &Floor) -> f64 {
    floor.jobs.len() as f64 * floor.jobs.operations.len() as f64
}

/// The operations in all the trial orders.
fn trial_operations(floor: &Floor) -> f64 {
    floor.jobs.len() as f64 * sweep_cost(floor) / 3.0
}

/// Roughly the nanoseconds that insertion takes when it has to run each trial order.
pub(crate) fn insertion_cost(floor: &Floor) -> f64 {
    trial_operations(floor) * if Line::of(floor).is_some() { 0.2 } else { 30.0 }
}

/// The same for `neh` by the method that the objective allows, and on the safe side.
pub(crate) fn neh_cost(floor: &Floor, objective: Metric) -> f64 {
    let metric = simplest(floor, objective);
    match Line::of(floor).map(|line| Some(line).filter(|_| floor.shop.warmup == 0)) {
        Some(Some(line)) if is_swept(floor, &line, metric) => 3.0 * sweep_cost(floor),
        Some(Some(_)) if Slots::covers(metric) => 0.5 * trial_operations(floor),
        Some(_) => 10.0 * trial_operations(floor),
        None => 130.0 * trial_operations(floor),
    }
}
