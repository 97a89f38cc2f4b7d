//! The landscape of any line: each vector lane tries the job in another place, and the jobs before the first of
//! those places are run only once.

use super::beats;
use super::goal::Goal;
use super::greedy::Landscape;
use crate::engine::{Floor, Front, Line};
use crate::model::{Metric, Metric::*, TICKS_PER_UNIT};
use crate::random::{higher, vectorised};
use crate::search::budget::Budget;

const L: usize = 16;

pub(super) struct Slots<'a> {
    floor: &'a Floor,
    table: &'a [f64],
    line: &'a Line,
    metric: Metric,
    settled: Front<1>,
    front: Front<L>,
    row: Vec<[f64; L]>,
    single_row: Vec<[f64; 1]>,
}

/// A metric as it builds up, job by job.
#[derive(Clone, Copy)]
pub(super) struct Tab<const N: usize> {
    value: [f64; N],
    squares: [f64; N],
}

impl<const N: usize> Tab<N> {
    pub(super) fn new(metric: Metric) -> Self {
        Self { value: [if metric == MaxLateness { f64::NEG_INFINITY } else { 0.0 }; N], squares: [0.0; N] }
    }

    /// A job with no due date has an infinite one.
    #[inline(always)]
    pub(super) fn add(&mut self, metric: Metric, end: &[f64; N], terms: impl FnOnce() -> ([f64; N], [f64; N])) {
        let mut each = |change: &dyn Fn(f64, usize) -> f64| {
            for lane in 0..N {
                self.value[lane] = change(self.value[lane], lane);
            }
        };
        match metric {
            Makespan => self.value = *end,
            TotalCompletion => each(&|sum, lane| sum + end[lane]),
            Ctv => {
                each(&|sum, lane| sum + end[lane]);
                for lane in 0..N {
                    self.squares[lane] += end[lane] * end[lane];
                }
            }
            _ => {
                let (due, weight) = terms();
                match metric {
                    TotalTardiness => each(&|sum, lane| sum + higher(end[lane] - due[lane], 0.0)),
                    WeightedTardiness => each(&|sum, lane| sum + weight[lane] * higher(end[lane] - due[lane], 0.0)),
                    MaxLateness => each(&|worst, lane| higher(worst, end[lane] - due[lane])),
                    _ => each(&|count, lane| count + if end[lane] > due[lane] { TICKS_PER_UNIT } else { 0.0 }),
                }
            }
        }
    }

    /// In the user's unit, after `jobs` jobs.
    pub(super) fn cost(&self, metric: Metric, lane: usize, jobs: usize) -> f64 {
        let value = self.value[lane];
        match metric {
            Ctv => (self.squares[lane] - value * value / jobs as f64) / (TICKS_PER_UNIT * TICKS_PER_UNIT),
            _ => value / TICKS_PER_UNIT,
        }
    }
}

/// A job's due date and weight.
pub(super) fn terms(floor: &Floor, job: usize) -> ([f64; 1], [f64; 1]) {
    let data = &floor.jobs.list[job];
    ([data.due.map_or(f64::INFINITY, |due| due as f64)], [data.weight])
}

/// The whole ticks of a job's operation on a line, after `done` other jobs.
#[inline(always)]
pub(super) fn time_on_line(floor: &Floor, table: &[f64], job: usize, stage: usize, done: usize) -> f64 {
    (table[job * floor.shop.stages.len() + stage] * floor.pace(stage, done)).round_ties_even()
}

/// Runs one more job on a single line, and returns its completion.
#[inline(always)]
pub(super) fn settle(
    floor: &Floor,
    table: &[f64],
    line: &Line,
    job: usize,
    front: &mut Front<1>,
    row: &mut [[f64; 1]],
) -> [f64; 1] {
    for (stage, time) in row.iter_mut().enumerate() {
        *time = [time_on_line(floor, table, job, stage, front.done)];
    }
    front.push(line, [floor.jobs.list[job].release as f64], row, |_, _, _| {})
}

impl<'a> Slots<'a> {
    pub(super) fn covers(metric: Metric) -> bool {
        matches!(metric, Makespan | TotalCompletion | Ctv) || metric.needs_due_dates()
    }

    pub(super) fn new(goal: &'a Goal, line: &'a Line) -> Self {
        let (plan, stages) = (goal.plan, goal.plan.stages());
        Self {
            floor: plan.floor,
            table: plan.planned.times().table,
            line,
            metric: goal.metric,
            settled: Front::default(),
            front: Front::default(),
            row: vec![[0.0; L]; stages],
            single_row: vec![[0.0]; stages],
        }
    }

    /// Runs the orders with `job` in the places `first..first + L`, from there on.
    #[inline(always)]
    fn try_places(&mut self, order: &[usize], job: usize, first: usize, before: &Tab<1>) -> Tab<L> {
        let (floor, table) = (self.floor, self.table);
        let mut tab = Tab { value: [before.value[0]; L], squares: [before.squares[0]; L] };
        self.front.copy(&self.settled);
        for place in first..=order.len() {
            // In this place stands the job that was one earlier, the new job, or the job that was here.
            let here = place - first;
            let jobs = [if place > 0 { order[place - 1] } else { job }, job, order.get(place).copied().unwrap_or(job)];
            macro_rules! spread {
                ($of:expr) => {{
                    let mut lanes = [$of(jobs[0]); L];
                    if here < L {
                        let (new, later) = ($of(jobs[1]), $of(jobs[2]));
                        for lane in 0..L {
                            let other = if lane == here { new } else { later };
                            lanes[lane] = if lane < here { lanes[lane] } else { other };
                        }
                    }
                    lanes
                }};
            }
            for stage in 0..self.row.len() {
                self.row[stage] = spread!(|job| time_on_line(floor, table, job, stage, place));
            }
            let release = spread!(|job: usize| floor.jobs.list[job].release as f64);
            let end = self.front.push(self.line, release, &self.row, |_, _, _| {});
            let terms = || (spread!(|job| terms(floor, job).0[0]), spread!(|job| terms(floor, job).1[0]));
            tab.add(self.metric, &end, terms);
        }
        tab
    }
}

impl Landscape for Slots<'_> {
    fn best_slot(&mut self, order: &[usize], job: usize, budget: &mut Budget) -> (usize, f64) {
        vectorised(
            #[inline(always)]
            || {
                let (mut best, mut before) = ((0, f64::INFINITY), Tab::<1>::new(self.metric));
                self.settled.reset(self.line);
                for first in (0..=order.len()).step_by(L) {
                    let tab = self.try_places(order, job, first, &before);
                    for lane in 0..L.min(order.len() + 1 - first) {
                        let cost = tab.cost(self.metric, lane, order.len() + 1);
                        if beats(cost, best.1) {
                            best = (first + lane, cost);
                        }
                    }
                    budget.spend(((order.len() + L - first) * (self.row.len() + 2)) as f64 * 7.0);
                    if budget.is_spent() {
                        break;
                    }
                    for &job in order.iter().skip(first).take(L) {
                        let end =
                            settle(self.floor, self.table, self.line, job, &mut self.settled, &mut self.single_row);
                        before.add(self.metric, &end, || terms(self.floor, job));
                    }
                }
                best
            },
        )
    }
}
