//! What a policy tells the floor to do.

use super::{Dispatch, Planned};
use crate::model::Ticks;

pub(crate) const UNPINNED: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(crate) struct Orders<'a> {
    /// The first stage's order or, in a routed shop, the jobs' ranks. Jobs that are not in it stay away, which lets a search try part of an order.
    pub sequence: Option<&'a [usize]>,
    /// Per operation, the machine that must run it, or [`UNPINNED`]; empty where none is fixed.
    pub pins: &'a [u32],
    pub choice: Choice<'a>,
    /// Where between their bounds a planned no-wait launch takes times to lie.
    pub lambda: f64,
    /// With the planned times that it goes by.
    pub release: Option<(Release, &'a Planned)>,
}

/// Workload control: the most corrected load for a stage, and the time between reviews of the pool.
#[derive(Clone, Copy)]
pub(crate) struct Release {
    pub norm: Ticks,
    pub every: Ticks,
}

/// How a free machine chooses among waiting jobs.
#[derive(Clone, Copy)]
pub(crate) enum Choice<'a> {
    Fifo,
    Sequence,
    Rule(&'a dyn Dispatch, &'a Planned, Asks),
}

/// What a rule is told beyond each job's own figures, which takes time to work out.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Asks {
    #[default]
    Nothing,
    QueueMeans,
    Bookings,
}

impl<'a> Orders<'a> {
    pub(crate) fn following(sequence: &'a [usize]) -> Self {
        Self { sequence: Some(sequence), pins: &[], choice: Choice::Fifo, lambda: 0.5, release: None }
    }

    pub(super) fn planned(&self) -> Option<&'a Planned> {
        if let Choice::Rule(_, planned, _) = self.choice {
            Some(planned)
        } else {
            self.release.map(|release| release.1)
        }
    }

    #[inline(always)]
    pub(super) fn pin(&self, operation: usize) -> Option<usize> {
        self.pins.get(operation).filter(|&&machine| machine != UNPINNED).map(|&machine| machine as usize)
    }
}
