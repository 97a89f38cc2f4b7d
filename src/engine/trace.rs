//! The record of one run, for schedules and Gantt charts.

use super::Grant;
use crate::model::Ticks;

#[derive(Default)]
pub(crate) struct Trace {
    /// In the order that machines take the jobs.
    pub visits: Vec<Visit>,
    pub setups: Vec<Pause>,
    pub repairs: Vec<Pause>,
    /// Of machines that work phase by phase: their waits for a resource, and their time blocked.
    pub waits: Vec<Pause>,
    pub holds: Vec<Pause>,
    pub uses: Vec<Use>,
    /// Per job.
    pub stays: Vec<Stay>,
    /// The most visits that it may hold. The run ends when it is full.
    pub(super) room: usize,
    /// Where a run with a horizon was traced up to.
    pub until: Option<Ticks>,
    /// Where it is to become a plan. It is then not cut at the horizon.
    pub minutes: Option<Box<Minutes>>,
}

#[derive(Default)]
pub(crate) struct Minutes {
    /// Per visit.
    pub operations: Vec<usize>,
    pub grants: Vec<Grant>,
    /// The jobs, as they took their cards.
    pub entries: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(crate) struct Stay {
    pub release: Ticks,
    pub due: Option<Ticks>,
    /// Its type.
    pub kind: Option<u32>,
    /// When the job left the shop, or never.
    pub end: Ticks,
}

impl Trace {
    /// Keeps the operations that have ended by then.
    pub(super) fn cut(&mut self, until: Ticks) {
        self.visits.retain(|visit| visit.end <= until);
        self.visits.truncate(self.room);
        self.visits.iter_mut().for_each(|visit| visit.leave = visit.leave.min(until));
        for pauses in [&mut self.setups, &mut self.repairs, &mut self.waits, &mut self.holds] {
            pauses.retain(|pause| pause.from < until);
        }
        self.until = Some(until);
    }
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

/// A time in which so many of a resource are held.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Use {
    pub resource: usize,
    pub held: usize,
    pub from: Ticks,
    pub to: Ticks,
}
