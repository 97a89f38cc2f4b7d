//! A shop with its jobs, and the tables that a run looks things up in.

mod by_type;
mod changeovers;
mod groups;
mod handling;

use super::Features;
use crate::model::{Jobs, Operation, Recipe, Shop, Ticks, Time, Work};
pub(super) use by_type::ByType;
use changeovers::Changeovers;
pub(super) use changeovers::Tooling;
use groups::{Allowed, Groups};
use std::{collections::HashMap, sync::Arc, sync::OnceLock};

/// Fewer arrivals show no trend in the backlog.
const LEAST_FOR_A_TREND: usize = 20;

pub(crate) struct Floor {
    pub shop: Arc<Shop>,
    /// With `streams`, only their samples.
    pub jobs: Arc<Jobs>,
    /// The recipe, where jobs are drawn as they arrive.
    pub streams: Option<Arc<Recipe>>,
    features: Features,
    fit: Arc<Fit>,
    pub(super) groups: Groups,
    /// What throughput and work in process cover: from the warm-up to the horizon or, if jobs come after a warm-up, to
    /// the last release.
    pub window: Option<(Ticks, Ticks)>,
    /// The type of all jobs, if they have the same.
    pub(super) only_kind: Option<u32>,
    by_type: OnceLock<ByType>,
    /// Per stage, whether its machines work phase by phase; empty where none does.
    stepwise: Vec<bool>,
    has_handled_steps: bool,
}

/// What follows from the shop and the job types alone, and so serves every generated set of jobs.
struct Fit {
    features: Features,
    of_stages: Vec<Features>,
    allowed: Allowed,
    /// Per machine, r^index for the first so many jobs; empty without learning.
    curves: Vec<Arc<[f64]>>,
    changeovers: Changeovers,
    /// Per stage, the first stage of its run of no-wait stages.
    run_heads: Vec<usize>,
    sets_up_ahead: bool,
}

impl Fit {
    fn new(shop: &Shop, jobs: &Jobs) -> Self {
        let mut known: HashMap<u64, Arc<[f64]>> = HashMap::new();
        let curves = shop.machines.iter().map(|machine| {
            let length = if machine.learning == 0.0 { 0 } else { jobs.len() };
            let curve = || (1..=length).map(|turn| libm::pow(turn as f64, machine.learning)).collect();
            known.entry(machine.learning.to_bits()).or_insert_with(curve).clone()
        });
        let run_heads = shop.stages.iter().enumerate().scan(0, |head, (index, stage)| {
            *head = if stage.no_wait { *head } else { index };
            Some(*head)
        });
        Self {
            features: Features::of_shop(shop),
            of_stages: (0..shop.stages.len()).map(|stage| Features::of_stage(shop, stage)).collect(),
            allowed: Allowed::new(shop, jobs),
            curves: curves.collect(),
            changeovers: Changeovers::new(shop, jobs),
            run_heads: run_heads.collect(),
            sets_up_ahead: shop.machines.iter().flat_map(|own| &own.setup).any(|setup| setup.anticipatory),
        }
    }
}

impl Floor {
    pub(crate) fn new(shop: Arc<Shop>, jobs: Arc<Jobs>) -> Self {
        let fit = Arc::new(Fit::new(&shop, &jobs));
        Self::fitted(shop, jobs, fit)
    }

    /// The shop must have a horizon.
    pub(crate) fn fed_by(shop: Arc<Shop>, recipe: Arc<Recipe>) -> Self {
        let recipe = Arc::new(recipe.with_given_routes());
        let floor = Self::new(shop, Arc::new(recipe.samples()));
        Self { features: floor.features | Features::of_streams(&recipe), streams: Some(recipe), ..floor }
    }

    /// The same shop with another set of as many jobs, of the same types.
    pub(crate) fn with_jobs(&self, jobs: Jobs) -> Self {
        Self::fitted(self.shop.clone(), Arc::new(jobs), self.fit.clone())
    }

    fn fitted(shop: Arc<Shop>, jobs: Arc<Jobs>, fit: Arc<Fit>) -> Self {
        let features = fit.features | Features::of_jobs(&jobs, shop.stages.len());
        let end = shop.horizon.or_else(|| (shop.warmup > 0).then(|| jobs.last_release()));
        let window = end.map(|end| (shop.warmup, end)).filter(|(from, to)| from < to);
        let groups = match features.contains(Features::ELIGIBILITY) {
            true => Groups::new(&shop, &jobs, &fit.allowed),
            false => Groups::default(),
        };
        let first_kind = jobs.list.first().and_then(|job| job.kind);
        let only_kind = first_kind.filter(|_| jobs.list.iter().all(|job| job.kind == first_kind));
        let stepwise =
            if features.contains(Features::STEPWISE) { handling::stepwise(&fit.of_stages, &jobs) } else { Vec::new() };
        let has_handled_steps = !stepwise.is_empty() && jobs.operations.iter().any(|own| own.handling().is_some());
        Self {
            stepwise,
            has_handled_steps,
            shop,
            jobs,
            streams: None,
            features,
            fit,
            groups,
            window,
            only_kind,
            by_type: OnceLock::new(),
        }
    }

    pub(super) fn features(&self) -> Features {
        self.features
    }

    /// Whether it has any of these.
    #[inline(always)]
    pub(crate) fn has(&self, features: Features) -> bool {
        self.features.intersects(features)
    }

    /// Whether it has none but these.
    pub(crate) fn keeps_to(&self, features: Features) -> bool {
        features.contains(self.features)
    }

    /// Those of a stage and its machines.
    #[inline(always)]
    pub(super) fn features_of(&self, stage: usize) -> Features {
        self.fit.of_stages[stage]
    }

    /// Whether some machine may start a setup before its job is there.
    pub(super) fn sets_up_ahead(&self) -> bool {
        self.fit.sets_up_ahead
    }

    pub(super) fn by_type(&self) -> &ByType {
        self.by_type.get_or_init(|| ByType::of(&self.jobs, self.shop.warmup))
    }

    /// Every time of the jobs and of the shop.
    pub(crate) fn times(&self) -> impl Iterator<Item = &Time> {
        self.jobs
            .operations
            .iter()
            .flat_map(Operation::times)
            .chain(self.shop.other_times())
            .chain(self.jobs.running().map(|own| &own.1.time))
            .flat_map(Time::parts)
    }

    /// Whether two runs of the same jobs can differ.
    pub(crate) fn is_random(&self) -> bool {
        self.has_chance_branches() || self.times().any(Time::is_random)
    }

    pub(crate) fn has_chance_branches(&self) -> bool {
        self.has(Features::BRANCHES) && self.jobs.operations.iter().any(|operation| operation.then().len() > 1)
    }

    /// Whether any machine may run any job, and one time holds for a whole bank.
    #[inline(always)]
    pub(crate) fn is_open_to_all(&self) -> bool {
        !self.has(Features::ELIGIBILITY)
    }

    /// Whether every job visits every stage, and only buffers, no-wait and other jobs can hold it up.
    pub(crate) fn flows_freely(&self) -> bool {
        let couplings = Features::BUFFERS | Features::NO_WAIT | Features::LOOSE_LAUNCH;
        self.keeps_to(couplings | Features::BANKS | Features::PACE | Features::RELEASES)
    }

    /// Whether some machine has a speed or learns.
    #[inline(always)]
    pub(crate) fn is_paced(&self) -> bool {
        self.has(Features::PACE)
    }

    /// The machines that may run an operation, in listed order.
    pub(crate) fn eligible(&self, operation: usize) -> impl Iterator<Item = usize> + Clone {
        let (stage, group) = (self.jobs.stage_of(operation), self.groups.of(operation));
        let bank = self.shop.stages[stage].machines.clone();
        bank.clone().filter(move |&machine| self.groups.holds(stage, group, machine - bank.start))
    }

    /// The first operation that no machine may run, as a job and a stage.
    pub(crate) fn orphan(&self) -> Option<(usize, usize)> {
        let mut operations = (0..self.jobs.len()).flat_map(|job| self.jobs.route(job).map(move |index| (job, index)));
        let has_none =
            |index: usize| self.jobs.operations[index].junction().is_none() && self.eligible(index).next().is_none();
        let orphan = operations.find(|&(_, index)| !self.is_open_to_all() && has_none(index));
        orphan.map(|(job, index)| (job, self.jobs.stage_of(index)))
    }

    /// Whether a stage's machines differ in their rules, or in the jobs that they run and how long those take.
    pub(crate) fn unlike_banks(&self) -> Vec<bool> {
        let differs = |stage| {
            self.groups.limits(stage) || self.shop.machines_of(stage).windows(2).any(|pair| !pair[0].is_like(&pair[1]))
        };
        let mut unlike: Vec<bool> = (0..self.shop.stages.len()).map(differs).collect();
        for operation in &self.jobs.operations {
            if let Work::ByMachine(times) = &operation.work {
                unlike[operation.stage as usize] |= times.windows(2).any(|pair| pair[0] != pair[1]);
            }
        }
        unlike
    }

    /// The ends of the four quarters of the time in which jobs come, if there are enough of them.
    pub(crate) fn quarters(&self) -> Option<[f64; 4]> {
        let first = self.jobs.list.iter().map(|job| job.release).min()?;
        let (count, last) = match &self.streams {
            Some(recipe) => (recipe.count().unwrap_or(usize::MAX), Ticks::MAX),
            None => (self.jobs.len(), self.jobs.last_release()),
        };
        let last = last.min(self.shop.horizon.unwrap_or(Ticks::MAX));
        let end = |quarter: f64| first as f64 + (last - first) as f64 * quarter / 4.0;
        (count >= LEAST_FOR_A_TREND && first < last).then(|| [1.0, 2.0, 3.0, 4.0].map(end))
    }

    /// What a time is multiplied by on a machine that has had `done` jobs before.
    #[inline(always)]
    pub(crate) fn pace(&self, machine: usize, done: usize) -> f64 {
        if !self.is_paced() {
            return 1.0;
        }
        let data = &self.shop.machines[machine];
        let beyond_the_curve = || if data.learning == 0.0 { 1.0 } else { libm::pow((done + 1) as f64, data.learning) };
        self.fit.curves[machine].get(done).copied().unwrap_or_else(beyond_the_curve) / data.speed
    }

    #[inline]
    pub(crate) fn time_on<'a>(&self, operation: &'a Operation, machine: usize) -> &'a Time {
        let first = self.shop.stages[operation.stage as usize].machines.start;
        operation.work.on(machine - first).expect("jobs go only to machines that may run them")
    }

    /// The setup for a job's operation on a machine whose last job was `before`.
    #[inline(always)]
    pub(super) fn setup<'a>(
        &'a self,
        machine: usize,
        before: Option<Tooling>,
        job: Tooling,
        operation: &'a Operation,
    ) -> Option<&'a Time> {
        if let Some(own) = operation.rules.as_ref().and_then(|rules| rules.setup.as_ref()) {
            return Some(own);
        }
        self.fit.changeovers.time(&self.jobs, (machine, self.shop.machines[machine].setup.as_ref()?), before, job)
    }

    /// A machine's own setup between two listed jobs.
    pub(crate) fn changeover(&self, machine: usize, before: Option<usize>, job: usize) -> Option<&Time> {
        let tooling = |job: usize| Tooling { kind: self.jobs.list[job].kind, rank: job as u32 };
        self.fit.changeovers.time(
            &self.jobs,
            (machine, self.shop.machines[machine].setup.as_ref()?),
            before.map(tooling),
            tooling(job),
        )
    }

    /// The way to an operation from the stage of the one before.
    #[inline]
    pub(crate) fn transport<'a>(&'a self, from: usize, to: &'a Operation) -> Option<&'a Time> {
        let own = to.rules.as_ref().and_then(|rules| rules.transport.as_ref());
        let listed = || self.has(Features::TRAVEL).then(|| self.shop.travel.get(&(from, to.stage as usize)))?;
        own.or_else(listed).or(self.shop.stages[to.stage as usize].transport.as_ref())
    }

    /// Whether a job that starts one operation books the next, to start it without waiting. It cannot where a branch or
    /// an `either` leaves the next stage open.
    #[inline(always)]
    pub(super) fn couples(&self, from: &Operation, to: &Operation) -> bool {
        let follows = match self.has(Features::ROUTED) {
            true => self.shop.stages[to.stage as usize].no_wait && from.then().is_empty() && to.either().is_none(),
            false => self.fit.run_heads[to.stage as usize] <= from.stage as usize,
        };
        follows && (!self.has(Features::SHARING) || self.can_book(from, to))
    }
}
