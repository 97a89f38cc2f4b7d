//! What a search minimises, and which of the special methods the shop allows.

use super::Found;
use super::greedy::Landscape;
use super::simulated::Simulated;
use super::slots::Slots;
use super::taillard;
use crate::engine::{Line, Path};
use crate::model::Metric::{self, *};
use crate::policy::{Plan, Proof, Sequence, lower_bound};

pub(super) struct Goal<'a> {
    pub plan: &'a Plan<'a>,
    /// The objective, or a simpler metric whose best orders are also the objective's.
    pub metric: Metric,
    /// Where all stages see the jobs in the searched order.
    pub line: Option<Line>,
}

impl<'a> Goal<'a> {
    pub(super) fn new(plan: &'a Plan<'a>) -> Self {
        let floor = plan.floor;
        let known_work = floor.flows_freely() && !floor.is_paced();
        let metric = match plan.setting.objective {
            OnTime => Makespan,
            Throughput if floor.window.is_none() => Makespan,
            TotalIdle if known_work => Makespan,
            MeanFlow => TotalCompletion,
            MeanWait if known_work => TotalCompletion,
            other => other,
        };
        let line = match plan.path() {
            Path::Line(line) if floor.shop.warmup == 0 => Some(line),
            _ => None,
        };
        Self { plan, metric, line }
    }

    /// The line, if its jobs are all there from the start and take the same time in any place of the order.
    pub(super) fn classic_line(&self, metric: Metric) -> Option<&Line> {
        let floor = self.plan.floor;
        let learns = floor.shop.machines.iter().any(|machine| machine.learning != 0.0);
        self.line.as_ref().filter(|_| self.metric == metric && !learns && !floor.jobs.has_releases())
    }

    /// On a classic line: whole ticks, a row per job.
    pub(super) fn times(&self) -> &'a [f64] {
        self.plan.planned.typical()
    }

    pub(super) fn landscape(&'a self) -> Box<dyn Landscape + 'a> {
        match (self.classic_line(Makespan), &self.line) {
            (Some(line), _) if line.is_unlimited() || line.is_blocking() => taillard::landscape(self, line),
            (_, Some(line)) if Slots::covers(self.metric) => Box::new(Slots::new(self, line)),
            _ => Box::new(Simulated::new(self)),
        }
    }

    pub(super) fn rate(&self, order: Vec<usize>) -> Result<Found, String> {
        Ok(Found { cost: cost(self.metric, self.plan.scores(&order)?[self.metric][0]), order })
    }

    /// No order costs less.
    pub(super) fn floor_cost(&self) -> f64 {
        cost(self.metric, lower_bound(self.plan.floor, self.plan.planned.times(), self.metric))
    }

    /// `least` is a cost that no order is below.
    pub(super) fn report(&self, found: Found, least: f64) -> Result<Sequence, String> {
        let (plan, objective) = (self.plan, self.plan.setting.objective);
        let value = plan.scores(&found.order)?[objective][0];
        let bound = match objective == self.metric {
            true => objective.cost(least),
            false => lower_bound(plan.floor, plan.planned.times(), objective),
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
