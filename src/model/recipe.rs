//! How to draw a set of jobs.

use super::Time;
use std::sync::Arc;

/// Each [`Time`] here is fixed or a distribution, and what is drawn from it becomes the job's data.
#[derive(Clone, Debug)]
pub(crate) struct Recipe {
    pub count: usize,
    /// One entry per stage; `None` skips it.
    pub times: Vec<Option<WorkRecipe>>,
    pub kinds: Arc<[String]>,
    /// The chance of each kind, added up.
    pub kind_shares: Vec<f64>,
    pub weight: Option<Time>,
    pub interarrival: Option<Time>,
    pub due: Option<DueRule>,
    pub spread: f64,
}

#[derive(Clone, Debug)]
pub(crate) enum WorkRecipe {
    Same(TimeRecipe),
    ByMachine(Vec<Option<TimeRecipe>>),
}

#[derive(Clone, Debug)]
pub(crate) enum TimeRecipe {
    Known(Time),
    Bounds(Time, Time),
}

#[derive(Clone, Debug)]
pub(crate) enum DueRule {
    /// Release plus this many times the planned work.
    FlowFactor(f64),
    /// Release plus this.
    Allowance(Time),
}

impl Recipe {
    /// Whether two replications can get different jobs.
    pub(crate) fn is_random(&self) -> bool {
        let time = |recipe: &TimeRecipe| match recipe {
            TimeRecipe::Known(time) => time.is_random(),
            TimeRecipe::Bounds(low, high) => low.is_random() || high.is_random(),
        };
        let work = |recipe: &WorkRecipe| match recipe {
            WorkRecipe::Same(same) => time(same),
            WorkRecipe::ByMachine(each) => each.iter().flatten().any(time),
        };
        self.kinds.len() > 1
            || self.times.iter().flatten().any(work)
            || self.weight.iter().chain(&self.interarrival).any(Time::is_random)
            || matches!(&self.due, Some(DueRule::Allowance(time)) if time.is_random())
    }
}
