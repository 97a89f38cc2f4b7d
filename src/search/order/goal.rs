//! What a search minimises, and which of the special methods the shop allows.

use super::Found;
use crate::engine::{Features, Floor, Line, Path};
use crate::model::Metric::{self, *};
use crate::policy::{Plan, Proof, Sequence, lower_bound};
use crate::search::budget::Budget;
use std::sync::OnceLock;

/// Per operation, for the bounds of the goal and of the objective.
const BOUND_STEPS: f64 = 200.0;

pub(super) struct Goal<'a> {
    pub plan: &'a Plan<'a>,
    /// What the orders are compared by.
    pub metric: Metric,
    /// Where all stages see the jobs in the searched order.
    pub line: Option<Line>,
    /// The objective's value for the listed order, and its bound, once they are known.
    listed: OnceLock<f64>,
    bound: OnceLock<f64>,
}

/// The objective, or a simpler metric whose best orders are also the objective's.
pub(super) fn simplest(floor: &Floor, objective: Metric) -> Metric {
    let known_work = floor.flows_freely() && !floor.is_paced();
    match objective {
        OnTime => Makespan,
        _ if floor.has(Features::UNDONE_JOBS) => objective,
        MeanTardiness => TotalTardiness,
        ServiceLevel => TardyJobs,
        Throughput if floor.window.is_none() => Makespan,
        TotalIdle if known_work => Makespan,
        MeanFlow => TotalCompletion,
        MeanWait if known_work => TotalCompletion,
        other => other,
    }
}

/// Whether the jobs are all there from the start, and take the same time in any place of the order.
pub(super) fn is_classic(floor: &Floor) -> bool {
    floor.shop.machines.iter().all(|machine| machine.learning == 0.0) && !floor.jobs.has_releases()
}

impl<'a> Goal<'a> {
    pub(super) fn new(plan: &'a Plan<'a>) -> Self {
        let (floor, metric) = (plan.floor, simplest(plan.floor, plan.setting.objective));
        let line = match plan.path() {
            Path::Line(line) if floor.shop.warmup == 0 => Some(line),
            _ => None,
        };
        Self { plan, metric, line, listed: OnceLock::new(), bound: OnceLock::new() }
    }

    /// The line, if the floor is classic and the goal is this metric.
    pub(super) fn classic_line(&self, metric: Metric) -> Option<&Line> {
        self.line.as_ref().filter(|_| self.metric == metric && is_classic(self.plan.floor))
    }

    /// On a classic line: whole ticks, a row per job.
    pub(super) fn times(&self) -> &'a [f64] {
        self.plan.planned.typical()
    }

    pub(super) fn rate(&self, order: Vec<usize>) -> Result<Found, String> {
        let scores = self.plan.scores(&order)?;
        if order.is_sorted() {
            self.listed.get_or_init(|| scores[self.plan.setting.objective][0]);
        }
        Ok(Found { cost: self.cost(scores[self.metric][0]), order })
    }

    /// Where jobs may not get done, an order with nothing to measure is the worst.
    pub(super) fn cost(&self, value: f64) -> f64 {
        if value.is_nan() && self.plan.floor.has(Features::UNDONE_JOBS) {
            f64::from(f32::MAX)
        } else {
            cost(self.metric, value)
        }
    }

    /// No order costs less. Nothing is known if the bound itself would take too much of the time.
    pub(super) fn floor_cost(&self, budget: &mut Budget) -> f64 {
        let (plan, objective) = (self.plan, self.plan.setting.objective);
        if !budget.has_time_for(BOUND_STEPS * plan.floor.jobs.operations.len() as f64) {
            return f64::NEG_INFINITY;
        }
        let bound = |metric| lower_bound(plan.floor, plan.planned.times(), metric);
        if objective != self.metric {
            self.bound.get_or_init(|| bound(objective));
        }
        cost(self.metric, bound(self.metric))
    }

    /// `least` is a cost that no order is below.
    pub(super) fn report(&self, found: Found, least: f64) -> Result<Sequence, String> {
        let (plan, objective) = (self.plan, self.plan.setting.objective);
        // A value that rests on how branches happened to fall in the rehearsal proves nothing.
        if plan.floor.has(Features::BRANCHES) {
            return Ok(found.order.into());
        }
        let value = match self.listed.get().filter(|_| found.order.is_sorted()) {
            Some(&value) => value,
            None => plan.scores(&found.order)?[objective][0],
        };
        let bound = match objective == self.metric {
            true => objective.cost(least),
            false => self.bound.get().copied().unwrap_or(objective.cost(f64::NEG_INFINITY)),
        };
        let proven = !super::beats(least, found.cost) || !super::beats(objective.cost(bound), objective.cost(value));
        let bound = Some(if proven { value } else { bound }).filter(|bound| bound.is_finite());
        Ok(Sequence { proof: Some(Proof { value, bound, proven }), ..found.order.into() })
    }
}

/// A metric that is undefined for part of the jobs cannot tell their orders apart.
pub(super) fn cost(metric: Metric, value: f64) -> f64 {
    if value.is_nan() { 0.0 } else { metric.cost(value) }
}
