//! A shop with its jobs, and the tables that a run looks things up in.

use super::Times;
use crate::model::{Jobs, SetupTable, Shop, Ticks, Time, Work};
use crate::random::{Purpose, position};
use std::{collections::HashMap, sync::Arc};

pub(crate) struct Floor {
    pub shop: Arc<Shop>,
    pub jobs: Arc<Jobs>,
    fit: Arc<Fit>,
    /// Per stage, the distinct sets of machines that jobs may use. Jobs with the same set share a queue.
    groups: Vec<Vec<Vec<bool>>>,
    /// Per operation; empty where any machine may run any job.
    group_of: Vec<u32>,
    /// Whether some job passes a stage by.
    pub skips: bool,
    /// From the warm-up to the last release, if jobs come after a warm-up. Throughput and work in process cover it.
    pub window: Option<(Ticks, Ticks)>,
}

/// What follows from the shop and the job types alone, and so serves every generated set of jobs.
struct Fit {
    /// Per stage and type, untyped last, the machines that may run it; empty for a stage without limits.
    allowed: Vec<Vec<Vec<bool>>>,
    /// Per machine, r^index for the r-th job; empty without learning.
    curves: Vec<Arc<[f64]>>,
    /// Per machine, the times of its setup tables by (type before, type after).
    setups: Vec<HashMap<(Option<u32>, u32), Time>>,
    /// Per stage, the first stage of its run of no-wait stages.
    run_heads: Vec<usize>,
    paced: bool,
}

impl Fit {
    fn new(shop: &Shop, jobs: &Jobs) -> Self {
        let name = |kind: usize| Some(jobs.kinds[jobs.family(kind as u32) as usize].as_str());
        let kinds = || (0..jobs.kinds.len()).map(name).chain([None]);
        let allowed = (0..shop.stages.len()).map(|stage| match shop.machines_of(stage) {
            bank if bank.iter().all(|machine| machine.types.is_none()) => Vec::new(),
            bank => kinds().map(|kind| bank.iter().map(|machine| machine.runs(kind)).collect()).collect(),
        });
        let mut known: HashMap<u64, Arc<[f64]>> = HashMap::new();
        let curves = shop.machines.iter().map(|machine| {
            let length = if machine.learning == 0.0 { 0 } else { jobs.len() };
            let curve = || (1..=length).map(|turn| libm::pow(turn as f64, machine.learning)).collect();
            known.entry(machine.learning.to_bits()).or_insert_with(curve).clone()
        });
        let numbers: HashMap<&String, u32> = jobs.kinds.iter().zip(0..).collect();
        let setups = shop.machines.iter().map(|machine| {
            let mut times = HashMap::new();
            let Some(setup) = &machine.setup else { return times };
            if let SetupTable::ByType(table) = &setup.initial {
                times.extend(table.iter().filter_map(|(to, time)| Some(((None, *numbers.get(to)?), time.clone()))));
            }
            if let SetupTable::ByType(table) = &setup.change {
                times.extend(table.iter().filter_map(|((from, to), time)| {
                    Some(((Some(*numbers.get(from)?), *numbers.get(to)?), time.clone()))
                }));
            }
            times
        });
        let run_heads = shop.stages.iter().enumerate().scan(0, |head, (index, stage)| {
            *head = if stage.no_wait { *head } else { index };
            Some(*head)
        });
        Self {
            allowed: allowed.collect(),
            curves: curves.collect(),
            setups: setups.collect(),
            run_heads: run_heads.collect(),
            paced: shop.machines.iter().any(|machine| machine.speed != 1.0 || machine.learning != 0.0),
        }
    }
}

impl Floor {
    pub(crate) fn new(shop: Arc<Shop>, jobs: Arc<Jobs>) -> Self {
        let fit = Arc::new(Fit::new(&shop, &jobs));
        Self::fitted(shop, jobs, fit)
    }

    /// The same shop with another set of as many jobs, of the same types.
    pub(crate) fn with_jobs(&self, jobs: Jobs) -> Self {
        Self::fitted(self.shop.clone(), Arc::new(jobs), self.fit.clone())
    }

    fn fitted(shop: Arc<Shop>, jobs: Arc<Jobs>, fit: Arc<Fit>) -> Self {
        let skips = jobs.operations.len() < jobs.len() * shop.stages.len();
        let window = (shop.warmup > 0).then(|| (shop.warmup, jobs.last_release())).filter(|(from, to)| from < to);
        let mut floor = Self { shop, jobs, fit, groups: Vec::new(), group_of: Vec::new(), skips, window };
        let unrelated = floor.jobs.operations.iter().any(|operation| matches!(operation.work, Work::ByMachine(_)));
        if unrelated || floor.fit.allowed.iter().any(|allowed| !allowed.is_empty()) {
            floor.form_groups();
        }
        floor
    }

    fn form_groups(&mut self) {
        let mut numbers: Vec<HashMap<Vec<bool>, u32>> = vec![HashMap::new(); self.shop.stages.len()];
        self.groups = vec![Vec::new(); self.shop.stages.len()];
        let mut group = Vec::new();
        for (job, data) in self.jobs.list.iter().enumerate() {
            let kind = data.kind.map_or(self.jobs.kinds.len(), |kind| kind as usize);
            for operation in &self.jobs.operations[self.jobs.route(job)] {
                let stage = operation.stage as usize;
                let allowed = self.fit.allowed[stage].get(kind);
                group.clear();
                group.extend((0..self.shop.stages[stage].machines.len()).map(|machine| {
                    allowed.is_none_or(|allowed| allowed[machine]) && operation.work.on(machine).is_some()
                }));
                let number = numbers[stage].get(&group).copied().unwrap_or_else(|| {
                    let number = self.groups[stage].len() as u32;
                    numbers[stage].insert(group.clone(), number);
                    self.groups[stage].push(group.clone());
                    number
                });
                self.group_of.push(number);
            }
        }
    }

    /// Every time of the jobs and of the shop.
    pub(crate) fn times(&self) -> impl Iterator<Item = &Time> {
        self.jobs.operations.iter().flat_map(|operation| operation.work.times()).chain(self.shop.other_times())
    }

    /// Whether any machine may run any job, and one time holds for a whole bank.
    pub(crate) fn is_open_to_all(&self) -> bool {
        self.group_of.is_empty()
    }

    /// Whether every job visits every stage, and only buffers, no-wait and other jobs can hold it up.
    pub(crate) fn flows_freely(&self) -> bool {
        let shop = &self.shop;
        !self.skips
            && self.is_open_to_all()
            && shop.wip_limit.is_none()
            && shop.stages.iter().all(|stage| stage.transport.is_none())
            && shop.machines.iter().all(|machine| machine.setup.is_none() && !machine.has_downtime())
    }

    pub(super) fn group_count(&self, stage: usize) -> usize {
        self.groups.get(stage).map_or(1, |groups| groups.len().max(1))
    }

    #[inline(always)]
    pub(super) fn group_of(&self, operation: usize) -> usize {
        self.group_of.get(operation).map_or(0, |&group| group as usize)
    }

    pub(super) fn in_group(&self, stage: usize, group: usize, machine: usize) -> bool {
        let members = self.groups.get(stage).and_then(|groups| groups.get(group));
        members.is_none_or(|members| members[machine - self.shop.stages[stage].machines.start])
    }

    /// The machines that may run an operation, in listed order.
    pub(crate) fn eligible(&self, operation: usize) -> impl Iterator<Item = usize> + Clone {
        let (stage, group) = (self.jobs.stage_of(operation), self.group_of(operation));
        self.shop.stages[stage].machines.clone().filter(move |&machine| self.in_group(stage, group, machine))
    }

    /// The first operation that no machine may run, as a job and a stage.
    pub(crate) fn orphan(&self) -> Option<(usize, usize)> {
        let mut operations = (0..self.jobs.len()).flat_map(|job| self.jobs.route(job).map(move |index| (job, index)));
        let orphan = operations.find(|&(_, index)| !self.is_open_to_all() && self.eligible(index).next().is_none());
        orphan.map(|(job, index)| (job, self.jobs.stage_of(index)))
    }

    /// Whether a stage's machines differ in their rules, or in the jobs that they run and how long those take.
    pub(crate) fn unlike_banks(&self) -> Vec<bool> {
        let differs = |stage| self.shop.machines_of(stage).windows(2).any(|pair| !pair[0].is_like(&pair[1]));
        let mut unlike: Vec<bool> = (0..self.shop.stages.len()).map(differs).collect();
        for (stage, groups) in self.groups.iter().enumerate() {
            unlike[stage] |= groups.iter().flatten().any(|may_run| !may_run);
        }
        for operation in &self.jobs.operations {
            if let Work::ByMachine(times) = &operation.work {
                unlike[operation.stage as usize] |= times.windows(2).any(|pair| pair[0] != pair[1]);
            }
        }
        unlike
    }

    /// Whether some machine has a speed or learns.
    pub(crate) fn is_paced(&self) -> bool {
        self.fit.paced
    }

    /// What a time is multiplied by on a machine that has had `done` jobs before.
    #[inline(always)]
    pub(crate) fn pace(&self, machine: usize, done: usize) -> f64 {
        if !self.fit.paced {
            return 1.0;
        }
        self.fit.curves[machine].get(done).copied().unwrap_or(1.0) / self.shop.machines[machine].speed
    }

    /// An operation's time on a machine before speed and learning, not yet rounded.
    #[inline(always)]
    pub(crate) fn base_time(&self, times: Times, job: usize, operation: usize, machine: usize) -> f64 {
        match times.table[operation] {
            time if time.is_nan() => {
                let address = position(job, self.jobs.stage_of(operation));
                times.sampler.time(self.time_on(operation, machine), Purpose::Processing, address)
            }
            time => time,
        }
    }

    pub(super) fn time_on(&self, operation: usize, machine: usize) -> &Time {
        let first = self.shop.stages[self.jobs.stage_of(operation)].machines.start;
        self.jobs.operations[operation].work.on(machine - first).expect("jobs go only to machines that may run them")
    }

    /// The setup for `job` on a machine whose last job was `before`.
    pub(crate) fn setup(&self, machine: usize, before: Option<usize>, job: usize) -> Option<&Time> {
        let setup = self.shop.machines[machine].setup.as_ref()?;
        let (table, jobs, kind) = (&self.fit.setups[machine], &*self.jobs, self.jobs.list[job].kind);
        let family = |kind: Option<u32>| kind.map(|kind| jobs.family(kind));
        // An entry for a copy's own id goes before one for its type.
        let entry = |from: Option<u32>, to: u32| match table.get(&(from, to)) {
            None if !jobs.families.is_empty() => {
                [(from, jobs.family(to)), (family(from), to), (family(from), jobs.family(to))]
                    .iter()
                    .find_map(|key| table.get(key))
            }
            found => found,
        };
        match (before.map(|before| jobs.list[before].kind), &setup.initial, &setup.change) {
            (None, SetupTable::Plain(time), _) => Some(time),
            (None, SetupTable::ByType(_), _) => entry(None, kind?),
            (Some(before), _, SetupTable::Plain(time)) => {
                (kind.is_none() || before != kind && family(before) != family(kind)).then_some(time)
            }
            (Some(before), _, SetupTable::ByType(_)) => entry(Some(before?), kind?),
        }
    }

    /// Whether a job that leaves one stage must start on a later one without waiting.
    #[inline(always)]
    pub(super) fn couples(&self, from: usize, to: usize) -> bool {
        self.fit.run_heads[to] <= from
    }
}
