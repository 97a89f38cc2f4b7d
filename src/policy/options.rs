//! What a scenario can set on a policy.

use super::Sequencer;
use crate::model::Realization;
use std::sync::Arc;

#[derive(Clone, Default)]
pub(crate) struct Options {
    pub stage: Option<usize>,
    pub start: Option<Arc<dyn Sequencer>>,
    pub limit: Limit,
    pub risk: Option<Risk>,
    pub assume: Option<Realization>,
    pub k: Option<f64>,
    pub k2: Option<f64>,
}

/// How long a search may go on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Limit {
    /// A multiple of the search's usual amount of work. The same effort gives the same order on any machine.
    Effort(f64),
    Seconds(f64),
}

impl Default for Limit {
    fn default() -> Self {
        Self::Effort(1.0)
    }
}

/// One number for a sample of outcomes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Risk {
    Mean,
    P95,
    Cvar95,
    Deadline,
}

impl Risk {
    pub(crate) const NAMES: [(&str, Self); 4] =
        [("mean", Self::Mean), ("p95", Self::P95), ("cvar95", Self::Cvar95), ("deadline", Self::Deadline)];
}
