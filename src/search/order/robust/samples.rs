//! The landscape of a risk over sampled realizations, which run in vector lanes where the shop is a line.

use super::Risk;
use crate::engine::{Flows, LineKernel, Outcome, Scores, Times, score};
use crate::model::{Metric, TICKS_PER_UNIT, units};
use crate::random::{LANES, LaneSampler, Purpose, Replication, Sampler, Shape, set_paced, vectorised};
use crate::search::budget::Budget;
use crate::search::order::goal::{Goal, cost};
use crate::search::order::greedy::Landscape;
use crate::search::order::simulated::{Simulated, try_each_slot};
use crate::search::order::taillard::Sweep;
use crate::search::order::{Found, beats};
use std::time::Duration;

/// Of fresh samples, for picking a candidate and again for testing it.
pub(super) const BATCHES: usize = 16;

/// The most times held at once.
const MOST_TIMES: f64 = 2e7;

pub(super) struct Samples<'a> {
    goal: &'a Goal<'a>,
    risk: Risk,
    store: Store<'a>,
    /// Per sample; for a sweep, per place and sample.
    costs: Vec<f32>,
    count: usize,
    run: Option<Duration>,
}

enum Store<'a> {
    /// Taillard's sweep works in each lane. Single precision doubles the lanes, and is ample for a mean.
    Sweeps {
        blocks: Vec<Vec<[f32; LANES]>>,
        sweep: Sweep<f32, LANES>,
        blocking: bool,
    },
    Lanes {
        blocks: Vec<Vec<[f64; LANES]>>,
        kernel: LineKernel<LANES>,
        outcome: Box<Outcome<LANES>>,
    },
    Runs {
        tables: Vec<(Vec<f64>, Sampler)>,
        simulated: Box<Simulated<'a>>,
    },
}

impl<'a> Samples<'a> {
    /// `run` is how long one run was seen to take, where the budget is wall time.
    pub(super) fn new(goal: &'a Goal<'a>, risk: Risk, run: Option<Duration>) -> Self {
        let store = match (goal.classic_line(Metric::Makespan), &goal.line) {
            (Some(line), _) if line.is_unlimited() || line.is_blocking() => {
                Store::Sweeps { blocks: Vec::new(), sweep: Sweep::default(), blocking: !line.is_unlimited() }
            }
            (_, Some(_)) => Store::Lanes { blocks: Vec::new(), kernel: LineKernel::default(), outcome: Box::default() },
            _ => Store::Runs { tables: Vec::new(), simulated: Box::new(Simulated::new(goal)) },
        };
        Self { goal, risk, store, costs: Vec::new(), count: 0, run }
    }

    /// For one sample.
    pub(super) fn steps_per_run(&self) -> f64 {
        let per_operation = match &self.store {
            Store::Sweeps { .. } => 0.45,
            Store::Lanes { .. } => 0.9,
            Store::Runs { simulated, .. } => simulated.steps_per_operation(),
        };
        let seen =
            self.run.filter(|_| matches!(self.store, Store::Runs { .. })).map_or(0.0, |run| run.as_nanos() as f64);
        (per_operation * self.goal.plan.floor.jobs.operations.len() as f64).max(seen)
    }

    pub(super) fn steps_per_draw(&self) -> f64 {
        3.0 * self.goal.plan.floor.jobs.operations.len() as f64
    }

    /// With the fewest samples in each batch.
    pub(super) fn steps_to_confirm(&self) -> f64 {
        let fewest = if matches!(self.store, Store::Runs { .. }) { 20 } else { LANES };
        (BATCHES * fewest) as f64 * (2.0 * self.steps_per_draw() + 8.0 * self.steps_per_run())
    }

    fn fewest(&self) -> usize {
        match (&self.store, self.risk) {
            (Store::Runs { .. }, Risk::Mean) => 8,
            (Store::Runs { .. }, _) => 20,
            _ => LANES,
        }
    }

    /// How many candidates can be picked among, and the pick tested, in so many steps; at least one.
    pub(super) fn candidates_within(&self, steps: f64) -> usize {
        let per_sample = steps / (BATCHES * self.fewest()) as f64 - 2.0 * self.steps_per_draw();
        (per_sample / self.steps_per_run() - 2.0).max(1.0) as usize
    }

    pub(super) fn steps_per_insertion(&self) -> f64 {
        let runs = if matches!(self.store, Store::Sweeps { .. }) { 1 } else { self.goal.plan.jobs() };
        self.steps_per_run() * runs as f64
    }

    /// Replaces the samples with about `wanted` new ones.
    pub(super) fn draw(&mut self, stream: Replication, shape: Shape, wanted: f64, budget: &mut Budget) {
        let floor = self.goal.plan.floor;
        let (jobs, stages) = (&*floor.jobs, floor.shop.stages.len());
        let wanted = wanted.min(MOST_TIMES / jobs.operations.len() as f64) as usize;
        let sample = |number: usize| stream.branch(Purpose::Rehearsal, number as u64);
        let block = |block: usize| {
            let mut table = Vec::new();
            let replications = std::array::from_fn(|lane| sample(block * LANES + lane));
            LaneSampler::<LANES> { replications, shape }.fill(jobs, &mut table, false);
            table
        };
        let (numbers, fewest) = (0..(wanted / LANES).max(1), self.fewest());
        self.count = numbers.len() * LANES;
        match &mut self.store {
            Store::Sweeps { blocks, .. } => {
                let narrow = |(operation, times): (usize, &[f64; LANES])| {
                    let scale = floor.pace(operation % stages, 0) / TICKS_PER_UNIT;
                    times.map(|time| (time * scale) as f32)
                };
                *blocks = numbers.map(|number| block(number).iter().enumerate().map(narrow).collect()).collect();
            }
            Store::Lanes { blocks, .. } => *blocks = numbers.map(block).collect(),
            Store::Runs { tables, .. } => {
                self.count = wanted.max(fewest);
                tables.resize(self.count, (Vec::new(), Sampler::Planned { lambda: 0.5 }));
                for (number, (table, sampler)) in tables.iter_mut().enumerate() {
                    *sampler = Sampler::Drawn { replication: sample(number), shape };
                    sampler.fill(jobs, table);
                }
            }
        }
        budget.spend(self.count as f64 * self.steps_per_draw());
    }

    /// Infinite if the time is up before all samples have run.
    pub(super) fn cost(&mut self, order: &[usize], budget: &mut Budget) -> f64 {
        let (floor, metric, steps) = (self.goal.plan.floor, self.goal.metric, self.steps_per_run());
        self.costs.clear();
        match (&mut self.store, &self.goal.line) {
            (Store::Lanes { blocks, kernel, outcome }, Some(line)) => {
                for block in blocks.iter() {
                    let scores = vectorised(
                        #[inline(always)]
                        || {
                            kernel.run(
                                floor,
                                line,
                                order,
                                #[inline(always)]
                                |_, operation, pace, out| set_paced(out, &block[operation], pace),
                                outcome,
                            );
                            let mut scores = Scores::default();
                            score(floor, order.iter().copied(), outcome, &mut scores);
                            if metric.is_of_the_tail() {
                                Flows::default().measure_tail(floor, outcome, &mut scores);
                            }
                            scores
                        },
                    );
                    self.costs.extend(scores[metric].map(|value| cost(metric, value) as f32));
                }
                budget.spend(steps * self.count as f64);
            }
            (Store::Runs { tables, simulated }, _) => {
                for (table, sampler) in tables.iter() {
                    if budget.is_timed() && budget.is_spent() {
                        return f64::INFINITY;
                    }
                    self.costs.push(simulated.cost(order, Times { table, sampler: *sampler }, budget) as f32);
                }
            }
            _ => {
                let (last, others) = order.split_last().expect("an order has a job");
                self.sweep(others, *last, budget);
                self.costs.drain(..others.len() * self.count);
            }
        }
        self.risk_at(0)
    }

    fn risk_at(&mut self, place: usize) -> f64 {
        let deadline = self.goal.plan.floor.shop.deadline.map_or(0.0, units);
        self.risk.of(&mut self.costs[place * self.count..][..self.count], deadline)
    }

    /// Sets the costs to the makespans with `job` in each place. Returns false if the shop allows no sweep.
    fn sweep(&mut self, order: &[usize], job: usize, budget: &mut Budget) -> bool {
        let (stages, count, steps) = (self.goal.plan.stages(), self.count, self.steps_per_run());
        let Store::Sweeps { blocks, sweep, blocking } = &mut self.store else { return false };
        self.costs.resize((order.len() + 1) * count, 0.0);
        let (costs, blocking) = (self.costs.as_chunks_mut::<LANES>().0, *blocking);
        for (number, block) in blocks.iter().enumerate() {
            let time = |place: usize, stage: usize| block[order[place] * stages + stage];
            let new = &block[job * stages..][..stages];
            let found = |place: usize, makespans| costs[place * count / LANES + number] = makespans;
            vectorised(
                #[inline(always)]
                || match blocking {
                    true => sweep.run(true, order.len(), time, new, found),
                    false => sweep.run(false, order.len(), time, new, found),
                },
            );
        }
        budget.spend(
            (steps + 0.3 * order.len() as f64 * if self.risk == Risk::Mean { 1.0 } else { 12.0 }) * count as f64,
        );
        true
    }
}

impl Landscape for Samples<'_> {
    fn best_slot(&mut self, order: &[usize], job: usize, budget: &mut Budget) -> (usize, f64) {
        if !self.sweep(order, job, budget) {
            return try_each_slot(order, job, budget, |trial, budget| self.cost(trial, budget));
        }
        let risks = (0..=order.len()).map(|place| (place, self.risk_at(place)));
        risks.fold((0, f64::INFINITY), |best, here| if beats(here.1, best.1) { here } else { best })
    }

    fn temperature(&self, start: &Found) -> f64 {
        0.02 * start.cost.abs() / start.order.len() as f64
    }
}
