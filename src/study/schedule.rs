//! What is kept of a traced replication.

use super::packed::Packed;
use crate::engine::{Floor, Pause, Trace, Visit};
use crate::model::Ticks;
use std::sync::Arc;

/// Per machine; more than a chart can tell apart.
const MOST_CLOSED: usize = 2_000;

/// One traced replication of one policy.
#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    pub policy: usize,
    pub replication: u64,
    pub trace: PackedTrace,
    pub closed: Vec<Pause>,
    /// Per job.
    pub releases: Arc<[Ticks]>,
    pub dues: Arc<[Option<Ticks>]>,
}

#[derive(Clone, Debug)]
pub(crate) struct PackedTrace {
    pub visits: Packed<Visit>,
    pub setups: Packed<Pause>,
    pub repairs: Packed<Pause>,
}

impl Schedule {
    /// It shares the jobs' dates with the schedule `before`, if that is of the same replication.
    pub(super) fn new(floor: &Floor, policy: usize, replication: u64, trace: Trace, before: Option<&Self>) -> Self {
        // Only the first replication is drawn.
        let is_drawn = replication == 0;
        let end = trace.visits.iter().map(|visit| visit.end).max().unwrap_or(0);
        let closed = floor.shop.machines.iter().enumerate().filter(|_| is_drawn).flat_map(|(machine, data)| {
            let spans = data.calendar.iter().flat_map(move |calendar| calendar.closed_spans(end, MOST_CLOSED));
            spans.map(move |(from, to)| Pause { machine, from, to })
        });
        let jobs = || floor.jobs.list.iter().filter(|_| is_drawn);
        let (releases, dues) = match before.filter(|before| before.replication == replication) {
            Some(before) => (before.releases.clone(), before.dues.clone()),
            None => (jobs().map(|job| job.release).collect(), jobs().map(|job| job.due).collect()),
        };
        let Trace { visits, setups, repairs } = trace;
        let trace = PackedTrace { visits: visits.into(), setups: setups.into(), repairs: repairs.into() };
        Self { policy, replication, trace, closed: closed.collect(), releases, dues }
    }
}
