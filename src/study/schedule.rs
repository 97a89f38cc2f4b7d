//! What is kept of a traced replication.

use super::packed::Packed;
use crate::engine::{Features, Floor, Pause, Trace, Use, Visit};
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
    /// Empty with fewer than two types.
    pub kinds: Vec<Option<u32>>,
    /// When each job left the shop, or never; empty where that is the end of its last operation.
    pub ends: Vec<Ticks>,
    /// With a horizon, the time that it goes up to.
    pub until: Option<Ticks>,
}

#[derive(Clone, Debug)]
pub(crate) struct PackedTrace {
    pub visits: Packed<Visit>,
    pub setups: Packed<Pause>,
    pub repairs: Packed<Pause>,
    pub waits: Packed<Pause>,
    pub holds: Packed<Pause>,
    pub uses: Packed<Use>,
}

impl Schedule {
    /// When each job left the shop; later than any run for one that did not.
    pub(crate) fn job_ends(&self) -> Vec<Ticks> {
        if !self.ends.is_empty() {
            return self.ends.clone();
        }
        let mut ends = vec![0; self.releases.len()];
        self.trace.visits.iter().for_each(|visit| ends[visit.job] = ends[visit.job].max(visit.end));
        ends
    }

    /// It shares the jobs' dates with the schedule `before`, if that is of the same replication.
    pub(super) fn new(floor: &Floor, policy: usize, replication: u64, trace: Trace, before: Option<&Self>) -> Self {
        // Only the first replication is drawn.
        let is_drawn = replication == 0;
        let Trace { visits, setups, repairs, waits, holds, uses, stays, until, .. } = trace;
        let end = until.unwrap_or_else(|| visits.iter().map(|visit| visit.leave).max().unwrap_or(0));
        let closed = floor.shop.machines.iter().enumerate().filter(|_| is_drawn).flat_map(|(machine, data)| {
            let spans = data.calendar.iter().flat_map(move |calendar| calendar.closed_spans(end, MOST_CLOSED));
            spans.map(move |(from, to)| Pause { machine, from, to })
        });
        let jobs = || stays.iter().filter(|_| is_drawn);
        let (releases, dues) = match before
            .filter(|before| before.replication == replication && !floor.has(Features::STREAMS | Features::ASSEMBLY))
        {
            Some(before) => (before.releases.clone(), before.dues.clone()),
            None => (jobs().map(|job| job.release).collect(), jobs().map(|job| job.due).collect()),
        };
        let ends =
            jobs().filter(|_| floor.has(Features::UNDONE_JOBS | Features::STEPWISE)).map(|job| job.end).collect();
        let trace = PackedTrace {
            visits: visits.into(),
            setups: setups.into(),
            repairs: repairs.into(),
            waits: waits.into(),
            holds: holds.into(),
            uses: if is_drawn { uses } else { Vec::new() }.into(),
        };
        let kinds = jobs().take_while(|_| floor.jobs.kinds.len() > 1).map(|job| job.kind).collect();
        Self { policy, replication, trace, closed: closed.collect(), releases, dues, kinds, ends, until }
    }
}
