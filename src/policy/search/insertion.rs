//! The `insertion` and `neh` policies.

use super::budget::Budget;
use super::goal::Goal;
use super::greedy::insert_all;
use crate::engine::{Floor, Line};
use crate::policy::{Plan, Sequence, Sequencer};
use std::sync::Arc;

/// Holds the order in which the jobs are taken; longest first if none.
pub(in crate::policy) struct Insertion(pub Option<Arc<dyn Sequencer>>);

/// About ten minutes.
const MOST_STEPS: f64 = 6e11;

impl Sequencer for Insertion {
    fn sequence(&self, plan: &Plan) -> Result<Sequence, String> {
        let goal = Goal::new(plan);
        let linear = goal.classic_line(crate::model::Metric::Makespan);
        let steps = match linear.is_some_and(|line| line.is_unlimited() || line.is_blocking()) {
            true => plan.jobs() as f64 * plan.floor.jobs.operations.len() as f64,
            false => insertion_cost(plan.floor),
        };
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
        plan.scores(&start)?;
        let mut order = Vec::with_capacity(start.len());
        insert_all(&mut *goal.landscape(), &mut order, &start, &mut Budget::unlimited());
        Ok(order.into())
    }
}

pub(super) fn longest_first(plan: &Plan) -> Vec<usize> {
    plan.sorted_by(|job| -plan.total_ticks(job))
}

/// Roughly the nanoseconds that insertion takes when it has to run each trial order.
pub(crate) fn insertion_cost(floor: &Floor) -> f64 {
    let per_operation = if Line::of(floor).is_some() { 0.2 } else { 30.0 };
    (floor.jobs.len() as f64).powi(2) * floor.jobs.operations.len() as f64 / 3.0 * per_operation
}
