//! What a sequencer is given, and what it gives back.

use crate::engine::{
    Choice, Features, Floor, Orders, Path, Planned, Release, Scores, Simulator, Stuck, Times, UNPINNED,
};
use crate::model::{TICKS_PER_UNIT, units};

use crate::model::Metric;
use crate::random::{Replication, Shape};

/// What a policy is told of the study around it.
#[derive(Clone, Copy)]
pub(crate) struct Setting {
    pub objective: Metric,
    /// Policies draw from it for their own purposes only.
    pub replication: Replication,
    pub shape: Shape,
    /// For a search on wall time.
    pub threads: usize,
}

/// Puts the jobs in order for the first stage or, in a routed shop, ranks them for all. Any `Fn(&Plan) -> Vec<usize>` is one.
pub trait Sequencer: Send + Sync {
    /// Orders all the jobs, or says why this shop does not suit.
    fn sequence(&self, plan: &Plan) -> Result<Sequence, String>;
}

impl<F: Fn(&Plan) -> Vec<usize> + Send + Sync> Sequencer for F {
    fn sequence(&self, plan: &Plan) -> Result<Sequence, String> {
        Ok(self(plan).into())
    }
}

/// Fixes each job's first-stage machine beforehand. Any `Fn(&Plan, usize, &[f64]) -> usize` is one.
pub trait Assigner: Send + Sync {
    /// Called for each job in sequence order, with the planned load of each first-stage machine so far. Returns one
    /// of [`Plan::eligible`].
    fn assign(&self, plan: &Plan, job: usize, loads: &[f64]) -> usize;
}

impl<F: Fn(&Plan, usize, &[f64]) -> usize + Send + Sync> Assigner for F {
    fn assign(&self, plan: &Plan, job: usize, loads: &[f64]) -> usize {
        self(plan, job, loads)
    }
}

/// An order of all the jobs. Make one from a `Vec` of job numbers with `into`.
#[derive(Clone, Debug, Default)]
pub struct Sequence {
    pub(crate) order: Vec<usize>,
    /// As in [`Orders::pins`].
    pub(crate) pins: Vec<u32>,
    pub(crate) proof: Option<Proof>,
    pub(crate) remark: Option<String>,
}

impl From<Vec<usize>> for Sequence {
    fn from(order: Vec<usize>) -> Self {
        Self { order, ..Self::default() }
    }
}

/// How good a searched order is for planned times, in the objective's unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Proof {
    pub value: f64,
    pub bound: Option<f64>,
    pub proven: bool,
}

/// The order that a scenario spells out.
pub(crate) struct GivenOrder(pub Vec<usize>);

impl Sequencer for GivenOrder {
    fn sequence(&self, _: &Plan) -> Result<Sequence, String> {
        Ok(self.0.clone().into())
    }
}

/// The shop and its jobs as they are known before the run. Jobs, stages and machines count from 0, and times are
/// planned ones in the scenario's unit.
#[derive(Clone, Copy)]
pub struct Plan<'a> {
    pub(crate) floor: &'a Floor,
    pub(crate) planned: &'a Planned,
    pub(crate) setting: Setting,
    pub(crate) choice: Choice<'a>,
    pub(crate) assigner: Option<&'a dyn Assigner>,
    pub(crate) lambda: f64,
    pub(crate) release: Option<Release>,
}

impl Plan<'_> {
    /// The number of jobs.
    pub fn jobs(&self) -> usize {
        self.floor.jobs.len()
    }

    /// The number of stages.
    pub fn stages(&self) -> usize {
        self.floor.shop.stages.len()
    }

    /// The number of machines at a stage.
    pub fn machines(&self, stage: usize) -> usize {
        self.floor.shop.stages[stage].machines.len()
    }

    /// The machines of a stage that may run the job on its first visit; none if it skips the stage.
    pub fn eligible(&self, job: usize, stage: usize) -> impl Iterator<Item = usize> {
        let first = self.floor.shop.stages[stage].machines.start;
        let operation = self.floor.jobs.operation_at(job, stage);
        operation.into_iter().flat_map(|operation| self.floor.eligible(operation)).map(move |machine| machine - first)
    }

    /// The job's time at a stage, averaged over the machines that may run it; 0 if it skips the stage. In a routed shop
    /// it is the time to be expected there over all visits, with an `either` step shared evenly among its stages.
    pub fn time(&self, job: usize, stage: usize) -> f64 {
        self.ticks(job, stage) / TICKS_PER_UNIT
    }

    /// The job's time over all stages.
    pub fn work(&self, job: usize) -> f64 {
        self.total_ticks(job) / TICKS_PER_UNIT
    }

    /// Whether some job leaves the listed order of the stages, visits one twice, or has alternatives or branches.
    pub fn is_routed(&self) -> bool {
        self.floor.has(Features::ROUTED)
    }

    /// The job's steps as they are listed, with those of a `parallel` step branch after branch. Each gives the stages that may do it, with the time there.
    pub fn route(&self, job: usize) -> Vec<Vec<(usize, f64)>> {
        let (first, route) = (self.floor.jobs.route(job).start, self.floor.jobs.route_of(job));
        let option =
            |index: usize| (route.0[index].stage as usize, self.planned.typical()[first + index] / TICKS_PER_UNIT);
        let steps = route.steps().filter(|step| route.0[step.start].junction().is_none());
        steps.map(|step| step.map(option).collect()).collect()
    }

    /// When the job is released.
    pub fn release(&self, job: usize) -> f64 {
        units(self.floor.jobs.list[job].release)
    }

    /// Its due date, if it has one.
    pub fn due(&self, job: usize) -> Option<f64> {
        self.floor.jobs.list[job].due.map(units)
    }

    /// Its weight.
    pub fn weight(&self, job: usize) -> f64 {
        self.floor.jobs.list[job].weight
    }

    /// Its type, if it has one.
    pub fn job_type(&self, job: usize) -> Option<&str> {
        self.floor.jobs.kind_name(&self.floor.jobs.list[job])
    }

    /// All jobs by rising `key`, ties in listed order.
    pub fn sorted_by(&self, key: impl Fn(usize) -> f64) -> Vec<usize> {
        let mut keyed: Vec<(f64, usize)> = (0..self.jobs()).map(|job| (key(job) + 0.0, job)).collect();
        keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
        keyed.into_iter().map(|(_, job)| job).collect()
    }

    /// Whole ticks add up without error, so built-in rules tie exactly where they should.
    #[inline]
    pub(crate) fn ticks(&self, job: usize, stage: usize) -> f64 {
        match self.floor.has(Features::SKIPS) {
            true if self.is_routed() => {
                let (typical, route) =
                    (&self.planned.typical()[self.floor.jobs.route(job)], self.floor.jobs.route_of(job));
                route.expected(|index| if route.0[index].stage as usize == stage { typical[index] } else { 0.0 })
            }
            true => self.floor.jobs.operation_at(job, stage).map_or(0.0, |operation| self.planned.typical()[operation]),
            false => self.planned.typical()[job * self.stages() + stage],
        }
    }

    pub(crate) fn total_ticks(&self, job: usize) -> f64 {
        self.planned.work(self.floor, job)
    }

    /// Where the policy's assigner puts the jobs of an order.
    pub(crate) fn pins(&self, order: &[usize]) -> Result<Vec<u32>, String> {
        let Some(assigner) = self.assigner else { return Ok(Vec::new()) };
        let mut pins = vec![UNPINNED; self.floor.jobs.operations.len()];
        let (mut ticks, mut loads) = (vec![0.0; self.machines(0)], vec![0.0; self.machines(0)]);
        for &job in order {
            let Some(operation) = self.floor.jobs.operation_at(job, 0) else { continue };
            let machine = assigner.assign(self, job, &loads);
            if !self.eligible(job, 0).any(|eligible| eligible == machine) {
                return Err(format!("it assigns job `{}` to a machine that may not run it", self.floor.jobs.id(job)));
            }
            ticks[machine] += self.planned.on(self.floor, job, operation, machine);
            loads[machine] = ticks[machine] / TICKS_PER_UNIT;
            pins[operation] = machine as u32;
        }
        Ok(pins)
    }

    /// The path that any order of this policy runs on.
    pub(crate) fn path(&self) -> Path {
        match self.assigner.is_some() || self.release.is_some() {
            true => Path::Events,
            false => Path::of(self.floor, Orders { choice: self.choice, ..Orders::following(&[]) }),
        }
    }

    /// Runs an order, or part of one, under the shop's rules and the rest of the policy.
    pub(crate) fn rehearse(
        &self,
        simulator: &mut Simulator,
        path: &Path,
        order: &[usize],
        times: Times,
    ) -> Result<Scores<1>, Stuck> {
        let pins = self.pins(order).unwrap_or_default();
        let release = self.release.map(|release| (release, self.planned));
        let orders = Orders {
            sequence: Some(order),
            pins: &pins,
            choice: self.choice,
            lambda: self.lambda,
            release,
            timetable: None,
            course: None,
        };
        let mut scores = simulator.run(self.floor, path, orders, times)?;
        if self.setting.objective.is_of_the_tail() {
            simulator.measure_tail(self.floor, &mut scores);
        }
        Ok(scores)
    }

    pub(crate) fn scores(&self, order: &[usize]) -> Result<Scores<1>, String> {
        let scores = self.rehearse(&mut Simulator::default(), &self.path(), order, self.planned.times());
        scores.map_err(|stuck| stuck.explain(self.floor))
    }
}
