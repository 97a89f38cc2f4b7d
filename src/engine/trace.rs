//! The record of one run, for schedules and Gantt charts.

use crate::model::Ticks;
use serde::{Deserialize, Serialize};

#[derive(Default)]
pub(crate) struct Trace {
    /// In the order that machines take the jobs.
    pub visits: Vec<Visit>,
    pub setups: Vec<Pause>,
    pub repairs: Vec<Pause>,
}

/// One operation on its machine. The fields are short in shards, which hold many.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Visit {
    #[serde(rename = "j")]
    pub job: usize,
    #[serde(rename = "m")]
    pub machine: usize,
    #[serde(rename = "s")]
    pub start: Ticks,
    #[serde(rename = "e")]
    pub end: Ticks,
    #[serde(rename = "l")]
    pub leave: Ticks,
}

/// A time in which a machine does not process.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Pause {
    pub machine: usize,
    pub from: Ticks,
    pub to: Ticks,
}
