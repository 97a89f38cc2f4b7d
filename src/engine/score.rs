//! From an outcome to the metrics. Every path shares this arithmetic, so all give the same digits.

use super::{Floor, Outcome, State};
use crate::model::{Metric, Metric::*, TICKS_PER_UNIT, Ticks};
use crate::random::{higher, lower};
use std::ops::Index;

/// Of some good jobs that count; times are in ticks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FlowSums<const L: usize> {
    pub jobs: f64,
    pub flow: [f64; L],
    pub p95: [f64; L],
    /// Those with a due date, and those that met it.
    pub dated: f64,
    pub met: [f64; L],
}

impl<const L: usize> Default for FlowSums<L> {
    fn default() -> Self {
        Self { jobs: 0.0, flow: [0.0; L], p95: [f64::NAN; L], dated: 0.0, met: [0.0; L] }
    }
}

/// Values in the user's units; NaN where a metric is undefined.
#[derive(Clone, Copy)]
pub(crate) struct Scores<const L: usize> {
    pub values: [[f64; L]; Metric::COUNT],
    /// With a horizon, that.
    pub makespan_ticks: [f64; L],
    pub sums: FlowSums<L>,
}

impl<const L: usize> Default for Scores<L> {
    fn default() -> Self {
        Self { values: [[f64::NAN; L]; Metric::COUNT], makespan_ticks: [0.0; L], sums: FlowSums::default() }
    }
}

impl<const L: usize> Index<Metric> for Scores<L> {
    type Output = [f64; L];

    fn index(&self, metric: Metric) -> &[f64; L] {
        &self.values[metric.place()]
    }
}

/// Writes over the last run's scores, which are large, on a floor where every job is done.
/// [`super::Flows`] adds the tail of the flow times.
#[inline(always)]
pub(crate) fn score<const L: usize>(
    floor: &Floor,
    jobs: impl Iterator<Item = usize> + Clone,
    outcome: &Outcome<L>,
    scores: &mut Scores<L>,
) {
    let (shop, list) = (&*floor.shop, &floor.jobs.list);
    let (mut makespan, mut total) = ([0.0; L], [0.0; L]);
    let (mut counted, mut releases, mut dated) = (0, 0.0, 0);
    for job in jobs.clone() {
        let end = outcome.completions[job];
        for lane in 0..L {
            makespan[lane] = higher(makespan[lane], end[lane]);
        }
        if list[job].release >= shop.warmup {
            (counted, releases) = (counted + 1, releases + list[job].release as f64);
            dated += usize::from(list[job].due.is_some());
            add(&mut total, &end);
        }
    }
    let count = if counted == 0 { f64::NAN } else { counted as f64 };
    let (mut mean, mut squares) = (total, [0.0; L]);
    for value in &mut mean {
        *value /= count;
    }
    let windowed = floor.window.map(|window| score_window(floor, window, jobs.clone(), outcome));
    let jobs = jobs.filter(|&job| list[job].release >= shop.warmup);
    for job in jobs.clone() {
        let end = outcome.completions[job];
        for lane in 0..L {
            squares[lane] += (end[lane] - mean[lane]) * (end[lane] - mean[lane]);
        }
    }
    let (mut waits, mut busy) = (outcome.pooled, [0.0; L]);
    for stage in &outcome.waits {
        add(&mut waits, stage);
    }
    for machine in &outcome.spent {
        add(&mut busy, &machine[State::Busy as usize]);
    }

    let Scores { values, makespan_ticks, sums } = scores;
    let (machines, deadline) = (shop.real_machines() as f64, shop.deadline.map_or(f64::INFINITY, |time| time as f64));
    let per_job = if counted == 0 { f64::NAN } else { TICKS_PER_UNIT };
    let before_start = outcome.before_start.unwrap_or(outcome.waits[0]);
    (*makespan_ticks, sums.jobs, sums.dated) = (makespan, counted as f64, dated as f64);
    for lane in 0..L {
        let span = makespan[lane] - shop.warmup as f64;
        let span = if span > 0.0 { span } else { f64::NAN };
        let flow = total[lane] - releases;
        values[Makespan.place()][lane] = makespan[lane] / TICKS_PER_UNIT;
        values[TotalCompletion.place()][lane] = total[lane] / per_job;
        values[MeanFlow.place()][lane] = flow / (count * TICKS_PER_UNIT);
        values[MeanWait.place()][lane] = waits[lane] / (count * TICKS_PER_UNIT);
        values[Ctv.place()][lane] = squares[lane] / (per_job * per_job);
        values[TotalIdle.place()][lane] = (machines * makespan[lane] - busy[lane]) / TICKS_PER_UNIT;
        values[Throughput.place()][lane] = count * TICKS_PER_UNIT / span;
        values[MeanWip.place()][lane] = (flow - outcome.kept_out[lane]) / span * (per_job / TICKS_PER_UNIT);
        values[OnTime.place()][lane] = if makespan[lane] <= deadline { 1.0 } else { 0.0 };
        values[MeanTimeOnFloor.place()][lane] = (flow - before_start[lane]) / (count * TICKS_PER_UNIT);
        sums.flow[lane] = flow;
    }
    (values[Output.place()], values[Yield.place()]) = ([counted as f64; L], [count / counted as f64; L]);
    (values[Scrapped.place()], values[Lost.place()]) = ([0.0; L], [0.0; L]);
    if let Some(rates) = windowed {
        [values[Throughput.place()], values[MeanWip.place()]] = rates;
    }
    values[NoWaitViolations.place()] = outcome.violations;
    if dated > 0 {
        score_due_dates(floor, jobs, outcome, values);
        for lane in 0..L {
            sums.met[lane] = sums.dated - values[TardyJobs.place()][lane];
            values[ServiceLevel.place()][lane] = sums.met[lane] / sums.dated;
            values[MeanTardiness.place()][lane] = values[TotalTardiness.place()][lane] / sums.dated;
        }
    } else if !values[TardyJobs.place()][0].is_nan() {
        Metric::all()
            .filter(|metric| metric.needs_due_dates())
            .for_each(|metric| values[metric.place()] = [f64::NAN; L]);
    }
}

/// The throughput and the mean work in process between two instants, of all jobs.
#[inline(always)]
fn score_window<const L: usize>(
    floor: &Floor,
    (from, to): (Ticks, Ticks),
    jobs: impl Iterator<Item = usize>,
    outcome: &Outcome<L>,
) -> [[f64; L]; 2] {
    let (from, to, mut ended, mut stays) = (from as f64, to as f64, [0.0; L], [0.0; L]);
    for job in jobs {
        let (entry, end) = (higher(floor.jobs.list[job].release as f64, from), outcome.completions[job]);
        for lane in 0..L {
            ended[lane] += if (from < end[lane]) & (end[lane] <= to) { 1.0 } else { 0.0 };
            stays[lane] += higher(lower(end[lane], to) - entry, 0.0);
        }
    }
    for lane in 0..L {
        ended[lane] = ended[lane] * TICKS_PER_UNIT / (to - from);
        stays[lane] = (stays[lane] - outcome.kept_out[lane]) / (to - from);
    }
    [ended, stays]
}

#[inline(always)]
fn score_due_dates<const L: usize>(
    floor: &Floor,
    jobs: impl Iterator<Item = usize>,
    outcome: &Outcome<L>,
    values: &mut [[f64; L]; Metric::COUNT],
) {
    let (mut total, mut weighted, mut worst, mut late) = ([0.0; L], [0.0; L], [f64::NEG_INFINITY; L], [0.0; L]);
    for job in jobs {
        let (data, end) = (&floor.jobs.list[job], outcome.completions[job]);
        let Some(due) = data.due else { continue };
        for lane in 0..L {
            let lateness = end[lane] - due as f64;
            total[lane] += higher(lateness, 0.0);
            weighted[lane] += data.weight * higher(lateness, 0.0);
            worst[lane] = higher(worst[lane], lateness);
            late[lane] += if lateness > 0.0 { 1.0 } else { 0.0 };
        }
    }
    for lane in 0..L {
        values[TotalTardiness.place()][lane] = total[lane] / TICKS_PER_UNIT;
        values[WeightedTardiness.place()][lane] = weighted[lane] / TICKS_PER_UNIT;
        values[MaxLateness.place()][lane] = worst[lane] / TICKS_PER_UNIT;
    }
    values[TardyJobs.place()] = late;
}

#[inline(always)]
pub(super) fn add<const L: usize>(sum: &mut [f64; L], more: &[f64; L]) {
    for lane in 0..L {
        sum[lane] += more[lane];
    }
}
