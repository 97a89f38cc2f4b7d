//! The designs in the order of their merit.

use super::Candidate;
use crate::study::{Estimate, Requirement};

/// One requirement, under the condition in which the design does worst by it.
pub(crate) struct Check {
    pub cell: usize,
    pub requirement: Requirement,
    pub value: Estimate,
    pub is_met: bool,
    /// Whether chance could not turn the outcome.
    pub is_sure: bool,
    /// The jobs left at the horizon, where the figure keeps the limit only by leaving them out.
    pub left_behind: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Standing {
    Best,
    /// It has the best one's objective in every replication.
    Same,
    /// It may be as good, and may meet the requirements.
    Unclear,
    RuledOut,
}

pub(crate) struct Ranked {
    pub design: Candidate,
    pub mean: Estimate,
    pub versus_best: Estimate,
    pub checks: Vec<Check>,
    pub standing: Standing,
    pub replications: u64,
}

pub(crate) struct Choice {
    /// First the chosen design or, if none meets the requirements, the nearest. Then those that meet them, best first.
    pub ranking: Vec<Ranked>,
    /// The conditions under which another design is clearly better: the condition, its rank, and its difference.
    pub rivals: Vec<(usize, usize, Estimate)>,
    pub replications_needed: Option<u64>,
    /// The jobs that the first leaves at the horizon, if they are too many to pass over.
    pub left_behind: Option<f64>,
}

impl Ranked {
    pub(crate) fn meets(&self) -> bool {
        self.checks.iter().all(|check| check.is_met)
    }

    /// The least by which it keeps a requirement, as a share of the limit; below 0 where it misses one.
    pub(super) fn slack(&self) -> f64 {
        let slack = |check: &Check| {
            let limit = check.requirement.limit.abs();
            Some(check.requirement.slack(check.value.mean) / if limit > 0.0 { limit } else { 1.0 })
                .filter(|slack| !slack.is_nan())
        };
        self.checks.iter().map(|check| slack(check).unwrap_or(f64::NEG_INFINITY)).fold(f64::INFINITY, f64::min)
    }
}
