//! What is settled once for a cell: its floor, the decisions that hold in every replication, and each policy's path.

use super::tally::Census;
use super::{Design, DesignOutline};
use crate::engine::{Floor, Path, Planned};
use crate::policy::{Decision, Policy, Setting};
use crate::random::{Replication, Shape, WorkTable};
use rayon::prelude::*;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// A decision with the path that it runs on.
pub(super) struct Settled {
    pub decision: Decision,
    pub path: Path,
}

#[derive(Clone)]
pub(super) struct Prepared {
    pub floor: Arc<Floor>,
    pub census: Arc<Census>,
    /// Made when a policy first needs one replication on its own.
    pub work: Arc<OnceLock<WorkTable>>,
    /// Per policy; `None` where it decides in each replication, or has yet to decide.
    pub settled: Vec<Option<Arc<Settled>>>,
    pub plans: Plans,
}

/// A floor's planned times, for the last few values of `lambda` that were asked for.
#[derive(Clone, Default)]
pub(super) struct Plans(Vec<(f64, Arc<Planned>)>);

impl Plans {
    const KEPT: usize = 5;

    pub(super) fn get(&mut self, floor: &Floor, lambda: f64) -> Arc<Planned> {
        if let Some((_, planned)) = self.0.iter().find(|(known, _)| *known == lambda) {
            return planned.clone();
        }
        self.0.drain(..(self.0.len() + 1).saturating_sub(Self::KEPT));
        let planned = Arc::new(Planned::new(floor, lambda));
        self.0.push((lambda, planned.clone()));
        planned
    }
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The threads that decisions may use.
pub(super) struct Office {
    pub threads: usize,
    pub events_only: bool,
    /// Made only when several searches can run side by side.
    pool: OnceLock<Option<rayon::ThreadPool>>,
    /// Searches on wall time take turns, each with all the threads.
    clock: Mutex<()>,
}

impl Office {
    pub(super) fn new(threads: usize, events_only: bool) -> Self {
        Self { threads, events_only, pool: Default::default(), clock: Mutex::new(()) }
    }

    pub(super) fn settle(
        &self,
        policy: &Policy,
        floor: &Floor,
        planned: Arc<Planned>,
        setting: Setting,
    ) -> Result<Settled, String> {
        let decision = policy.decide(floor, planned, setting)?;
        let path = if self.events_only { Path::Events } else { Path::of(floor, policy.orders(&decision)) };
        Ok(Settled { decision, path })
    }

    /// All that the cells of a design share.
    pub(super) fn for_design(&self, design: &Design, outline: &DesignOutline) -> Result<Prepared, String> {
        let floor = Arc::new(design.jobs.floor(&design.shop, outline.seed)?);
        let (census, settled) = (Arc::new(Census::of(&floor, outline)), vec![None; design.policies.len()]);
        let prepared = Prepared { floor, census, work: Arc::default(), settled, plans: Plans::default() };
        self.decide(prepared, design, outline, None)
    }

    /// Settles the policies that mind the realization if `shape` is given, and the others if not.
    pub(super) fn decide(
        &self,
        mut prepared: Prepared,
        design: &Design,
        outline: &DesignOutline,
        shape: Option<Shape>,
    ) -> Result<Prepared, String> {
        if design.jobs.changing().is_some() && outline.replications > 1 {
            return Ok(prepared);
        }
        let (floor, plans) = (&*prepared.floor, Mutex::new(&mut prepared.plans));
        let planned = |policy: &Policy| lock(&plans).get(floor, policy.lambda);
        let is_due =
            |policy: &Policy| !policy.behaviour.draws_lots && policy.behaviour.minds_realization == shape.is_some();
        let due = Vec::from_iter(design.policies.iter().enumerate().filter(|(_, policy)| is_due(policy)));
        let (replication, shape) = (Replication::new(outline.seed, 0), shape.unwrap_or(Shape::Uniform));
        let setting = Setting { objective: design.aim, replication, shape, threads: self.threads };
        let settle = |(index, policy): (usize, &Policy)| {
            let _turn = policy.behaviour.timed.then(|| lock(&self.clock));
            (index, self.settle(policy, floor, planned(policy), setting))
        };
        let searches = due.iter().filter(|(_, policy)| policy.behaviour.searches).count();
        let side_by_side = self.threads > 1 && searches > 1 && !due.iter().any(|(_, policy)| policy.behaviour.timed);
        let pool = || self.pool.get_or_init(|| rayon::ThreadPoolBuilder::new().num_threads(self.threads).build().ok());
        let decided: Vec<_> = match side_by_side.then(pool).and_then(Option::as_ref) {
            Some(pool) => pool.install(|| due.into_par_iter().with_max_len(1).map(settle).collect()),
            None => due.into_iter().map(settle).collect(),
        };
        // Those that decide in each replication find theirs ready.
        design.policies.iter().filter(|policy| policy.behaviour.draws_lots).for_each(|policy| _ = planned(policy));
        for (index, settled) in decided {
            prepared.settled[index] = Some(Arc::new(settled?));
        }
        Ok(prepared)
    }
}
