//! The jobs of one replication, each with its route.

use super::{Operation, Progress, Route, Running, Ticks};
use std::{borrow::Cow, collections::BTreeMap, ops::Range, sync::Arc};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Job {
    pub release: Ticks,
    pub due: Option<Ticks>,
    pub weight: f64,
    /// The job's type, as an index into [`Jobs::kinds`].
    pub kind: Option<u32>,
}

impl Default for Job {
    fn default() -> Self {
        Self { release: 0, due: None, weight: 1.0, kind: None }
    }
}

/// Jobs that are released only once some others are done.
#[derive(Clone, Debug)]
pub(crate) struct Assembly {
    pub wholes: Range<usize>,
    pub parts: Range<usize>,
}

/// Operations lie job after job in one list, so that an operation's index also finds its time in any table.
#[derive(Clone, Debug)]
pub(crate) struct Jobs {
    /// Empty where jobs go by their position.
    pub ids: Arc<[String]>,
    pub kinds: Arc<[String]>,
    /// A copy that a setup table names has a kind of its own, which this maps to the type of all the copies.
    pub families: BTreeMap<u32, u32>,
    pub list: Vec<Job>,
    pub operations: Vec<Operation>,
    /// Whether some job's route is, or could have been drawn as, more than a way down the listed stages.
    pub is_routed: bool,
    pub assemblies: Vec<Assembly>,
    /// Of the jobs that are under way at time 0.
    pub progress: BTreeMap<usize, Progress>,
    route_starts: Vec<u32>,
}

impl Jobs {
    pub(crate) fn new(kinds: Arc<[String]>) -> Self {
        let (ids, families, list, operations, assemblies, progress) = Default::default();
        Self { ids, kinds, families, list, operations, is_routed: false, assemblies, progress, route_starts: vec![0] }
    }

    /// Adds a job whose route has at least one operation.
    pub(crate) fn push(&mut self, job: Job, route: impl IntoIterator<Item = Operation>) {
        self.operations.extend(route);
        self.close_route(job);
        self.is_routed |= self.route_of(self.len() - 1).is_free();
    }

    /// Adds a job whose operations are the last ones added, and leaves `is_routed` as it is.
    #[inline]
    pub(crate) fn close_route(&mut self, job: Job) {
        self.list.push(job);
        self.route_starts.push(self.operations.len() as u32);
    }

    pub(crate) fn reserve(&mut self, jobs: usize, steps: usize) {
        self.list.reserve(jobs);
        self.route_starts.reserve(jobs);
        self.operations.reserve(jobs * steps);
    }

    pub(crate) fn len(&self) -> usize {
        self.list.len()
    }

    #[inline(always)]
    pub(crate) fn route(&self, job: usize) -> Range<usize> {
        self.route_starts[job] as usize..self.route_starts[job + 1] as usize
    }

    #[inline(always)]
    pub(crate) fn stage_of(&self, operation: usize) -> usize {
        self.operations[operation].stage as usize
    }

    pub(crate) fn route_of(&self, job: usize) -> Route<'_> {
        Route(&self.operations[self.route(job)])
    }

    /// The job's first operation at a stage.
    pub(crate) fn operation_at(&self, job: usize, stage: usize) -> Option<usize> {
        let route = self.route(job);
        let operations = &self.operations[route.clone()];
        let found = match self.is_routed {
            true => operations.iter().position(|operation| operation.is_at(stage)),
            false => operations.binary_search_by_key(&stage, |operation| operation.stage as usize).ok(),
        };
        found.map(|offset| route.start + offset)
    }

    pub(crate) fn id(&self, job: usize) -> Cow<'_, str> {
        self.ids.get(job).map_or_else(|| (job + 1).to_string().into(), |id| id.as_str().into())
    }

    #[inline]
    pub(crate) fn family(&self, kind: u32) -> u32 {
        self.families.get(&kind).copied().unwrap_or(kind)
    }

    pub(crate) fn kind_name(&self, job: &Job) -> Option<&str> {
        job.kind.map(|kind| self.kinds[self.family(kind) as usize].as_str())
    }

    pub(crate) fn running(&self) -> impl Iterator<Item = (usize, &Running)> {
        self.progress.iter().filter_map(|(&job, progress)| Some((job, progress.running.as_ref()?)))
    }

    pub(crate) fn running_of(&self, job: usize) -> Option<&Running> {
        self.progress.get(&job)?.running.as_ref()
    }

    pub(crate) fn steps_done(&self, job: usize) -> usize {
        self.progress.get(&job).map_or(0, |progress| progress.done)
    }

    pub(crate) fn has_due_dates(&self) -> bool {
        self.list.iter().any(|job| job.due.is_some())
    }

    pub(crate) fn last_release(&self) -> Ticks {
        self.list.iter().map(|job| job.release).max().unwrap_or(0)
    }

    pub(crate) fn has_releases(&self) -> bool {
        self.list.iter().any(|job| job.release > 0)
    }
}
