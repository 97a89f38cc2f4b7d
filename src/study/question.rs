//! What a scenario asks beyond the best policy.

use crate::model::{Formula, Metric};

#[derive(Clone, Debug, Default)]
pub(crate) struct Question {
    /// The factors that the user controls.
    pub decided: Vec<usize>,
    /// Whether designs that are clearly beaten stop early.
    pub races: bool,
}

/// A bound on a metric's mean.
#[derive(Clone, Debug)]
pub(crate) struct Requirement {
    /// As the scenario writes it.
    pub text: String,
    pub metric: Metric,
    pub limit: f64,
    /// Whether the limit is the least that will do, and whether it must be passed.
    pub is_least: bool,
    pub is_strict: bool,
}

impl Requirement {
    /// By how much a value is on the right side.
    pub(crate) fn slack(&self, value: f64) -> f64 {
        let slack = if self.is_least { value - self.limit } else { self.limit - value };
        if slack.abs() <= 1e-12 * self.limit.abs() { 0.0 } else { slack }
    }

    pub(crate) fn is_met_by(&self, value: f64) -> bool {
        if self.is_strict { self.slack(value) > 0.0 } else { self.slack(value) >= 0.0 }
    }
}

/// What a name in a metric's formula stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Operand {
    /// A place among the design's metrics.
    Column(usize),
    Number(f64),
}

/// A metric that is worked out from others in each replication.
#[derive(Clone, Debug)]
pub(crate) struct Derived {
    pub column: usize,
    pub formula: Formula<Operand>,
}

impl Derived {
    /// It is undefined where one of its metrics is.
    pub(crate) fn value(&self, column: impl Fn(usize) -> f64) -> Result<f64, String> {
        let of = |operand: &Operand| match *operand {
            Operand::Column(place) => column(place),
            Operand::Number(number) => number,
        };
        if self.formula.names().map(of).any(f64::is_nan) { Ok(f64::NAN) } else { self.formula.finite_value(of) }
    }
}
