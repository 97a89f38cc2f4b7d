//! What a policy tells the floor to do.

use super::{Course, Dispatch, Follow, Planned, Timetable, UNPINNED, Urgency};
use crate::model::Ticks;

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
    pub timetable: Option<&'a Timetable>,
    /// For a rehearsal in which every branch falls as foreseen.
    pub course: Option<&'a Course>,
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
    /// It is this rule, which the engine knows.
    Urgency(Urgency),
    Bookings,
}

impl<'a> Orders<'a> {
    pub(crate) fn following(sequence: &'a [usize]) -> Self {
        Self {
            sequence: Some(sequence),
            pins: &[],
            choice: Choice::Fifo,
            lambda: 0.5,
            release: None,
            timetable: None,
            course: None,
        }
    }

    /// These orders under a plan, which has the first word on machines and ranks.
    pub(crate) fn under(self, plan: &'a Timetable) -> Self {
        let pins = if plan.follow == Follow::Head && !self.pins.is_empty() { self.pins } else { &plan.pins };
        let sequence = Some(&plan.ranks[..]).filter(|ranks| !ranks.is_empty()).or(self.sequence);
        Self { sequence, pins, timetable: Some(plan), ..self }
    }

    pub(crate) fn first_come_first_served() -> Self {
        Self { sequence: None, ..Self::following(&[]) }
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
