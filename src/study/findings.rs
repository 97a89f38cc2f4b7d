//! All that a study found.

use super::{CellResult, Choice, Estimate, Outline, Verdict};
use crate::model::Metric;

pub(crate) struct Findings {
    pub outline: Outline,
    pub cells: Vec<CellResult>,
    /// For several cells that compare the same policies by the same objective.
    pub overview: Option<Overview>,
    /// In place of that, where the scenario has `decide` or `require`.
    pub choice: Option<Choice>,
    /// The cell that details are shown for: the first, or the chosen design's.
    pub focus: usize,
}

pub(crate) struct Overview {
    /// What the cells are compared by: the gap if the scenario names a reference, else the objective.
    pub metric: Metric,
    /// Per policy.
    pub overall: Vec<Estimate>,
    pub versus_best: Vec<Estimate>,
    pub verdict: Verdict,
    /// Per factor, level and policy.
    pub by_factor: Vec<Vec<Vec<Estimate>>>,
    /// Per factor and level, under the best policy: the difference from the first level.
    pub effects: Vec<Vec<Estimate>>,
}
