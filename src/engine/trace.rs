//! The record of one run, for schedules and Gantt charts.

use crate::model::Ticks;

#[derive(Default)]
pub(crate) struct Trace {
    /// In the order that machines take the jobs.
    pub visits: Vec<Visit>,
    pub setups: Vec<Pause>,
    pub repairs: Vec<Pause>,
}

/// One operation on its machine.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Visit {
    pub job: usize,
    pub machine: usize,
    pub start: Ticks,
    pub end: Ticks,
    pub leave: Ticks,
}

/// A time in which a machine does not process.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pause {
    pub machine: usize,
    pub from: Ticks,
    pub to: Ticks,
}
