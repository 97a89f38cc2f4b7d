//! The result of one cell, worked out from its tally.

use super::backlog::Backlog;
use super::floor_result::{ResourceResult, StageResult, lulls, resources, shares, stage_result, waits};
use super::packed::Packed;
use super::stats::{Column, Stream, chance_interval, quantile, rank, sorted};
use super::tally::{KEPT, PolicyTally, Tally};
use super::verdict::yardsticks;
use super::{Bottleneck, DesignOutline, Estimate, Observed, Outline, Schedule, Story, Summary, TypeResult, Verdict};
use crate::engine::{State, Visit};
use crate::model::{Metric, TICKS_PER_UNIT};
use crate::policy::Proof;
use crate::random::LANES;

/// Only the first cells, or a chosen one, have their distributions drawn.
const CURVED_CELLS: usize = 12;
const CURVE_STEPS: usize = 200;
const BATCHES: usize = 32;
const SIDE_METRICS: [Metric; 2] = [Metric::OnTime, Metric::MeanFlow];

#[derive(Debug)]
pub(crate) struct CellResult {
    pub policies: Vec<PolicyResult>,
    pub verdict: Verdict,
    pub schedules: Vec<Schedule>,
    /// With `--raw`: per policy and metric, every replication.
    pub raw: Vec<Vec<f64>>,
    /// Replications whose hindsight order was not proven best.
    pub unproven: u64,
}

#[derive(Debug)]
pub(crate) struct PolicyResult {
    pub sequence: Option<Vec<usize>>,
    pub proof: Option<Proof>,
    pub proven: Option<bool>,
    pub remark: Option<String>,
    /// At planned times; where the jobs change, for those of the first replication.
    pub plan: Option<Packed<Visit>>,
    /// In the order of [`DesignOutline::metrics`].
    pub metrics: Vec<Summary>,
    pub versus_best: Versus,
    /// Per machine: the share of each [`State`], and last the idle share.
    pub machines: Vec<[f64; State::COUNT + 1]>,
    pub stages: Vec<StageResult>,
    /// Per machine: the shares of the run in which it is idle for want of a resource, and down for want of one. It may be
    /// empty.
    pub waits: Vec<[f64; 2]>,
    pub resources: Vec<ResourceResult>,
    /// The mean number of jobs in the policy's pool.
    pub pooled: f64,
    pub jobs: Vec<JobResult>,
    pub types: Vec<TypeResult>,
    /// With a horizon, over all replications: the mean flow time of the jobs done, the mean age of those left, and the
    /// mean over both.
    pub flow_and_age: Option<[f64; 3]>,
    /// Evenly spaced quantiles of the objective, and of the makespan.
    pub curves: [Vec<f64>; 2],
    /// Means of the objective, and of the gap, over batches of replications. Cells share their draws, so an average
    /// over cells can only be given an interval batch by batch.
    pub batches: [Vec<f64>; 2],
    /// The same for [`SIDE_METRICS`], where the answer speaks of them.
    pub side_batches: [Vec<f64>; 2],
    /// Per machine: the share of the run that it is down while closed, and the share of its time without a job in which
    /// one waited for a card. It may be empty.
    pub lulls: Vec<[f64; 2]>,
    /// Where designs are compared: the first values of each metric that they are compared by.
    pub kept: Vec<Vec<f64>>,
    pub observed: Option<Observed>,
    pub stories: Vec<Story>,
    pub backlog: Backlog,
    /// The mean backlog early and late in the arrivals, if it keeps growing.
    pub growing_backlog: Option<[f64; 2]>,
    /// It grows in this run, but pauses may be all the cause.
    pub is_unsettled: bool,
    pub bottleneck: Option<Bottleneck>,
}

/// The objective minus the best policy's, replication by replication.
#[derive(Debug)]
pub(crate) struct Versus {
    pub difference: Estimate,
    /// The shares of replications in which this policy did better, and the same.
    pub wins: f64,
    pub ties: f64,
}

#[derive(Debug)]
pub(crate) struct JobResult {
    /// Over the replications in which it is done: the mean completion, and then [`Summary::PERCENTILES`].
    pub completion: [f64; 6],
    /// NaN where no job has a due date.
    pub late: f64,
}

impl PolicyResult {
    /// Empty where the metric has none.
    pub(super) fn batches(&self, design: &DesignOutline, metric: Metric) -> &[f64] {
        let metrics = [design.objective, Metric::Gap].into_iter().chain(SIDE_METRICS);
        let mut all = metrics.zip(self.batches.iter().chain(&self.side_batches));
        all.find(|(known, _)| *known == metric).map_or(&[], |(_, batches)| batches)
    }

    pub(super) fn values(&self, design: &DesignOutline, metric: Metric) -> &[f64] {
        design.compared().zip(&self.kept).find(|own| own.0 == metric).map_or(&[], |own| own.1)
    }

    pub(crate) fn waits_of(&self, machine: usize) -> [f64; 2] {
        self.waits.get(machine).copied().unwrap_or_default()
    }

    /// Of the jobs that came and have gone.
    pub(crate) fn lost_share(&self, design: &DesignOutline) -> f64 {
        let [lost, others @ ..] = [Metric::Lost, Metric::Output, Metric::Scrapped]
            .map(|metric| self.metric(design, metric).map_or(0.0, |summary| summary.mean));
        if lost > 0.0 { lost / (lost + others.iter().sum::<f64>()) } else { 0.0 }
    }

    pub(crate) fn metric(&self, design: &DesignOutline, metric: Metric) -> Option<&Summary> {
        design.column(metric).map(|column| &self.metrics[column]).filter(|summary| summary.count > 0)
    }
}

impl CellResult {
    pub(super) fn of(outline: &Outline, cell: usize, tally: Tally) -> Self {
        let (design, Tally { columns, stream, policies, schedules, unproven }) = (outline.design_of(cell), tally);
        let stream = stream.unwrap_or_else(|| stream_of(design, &columns));
        let column = |policy: usize, metric| policy * design.metrics.len() + design.column(metric).unwrap_or(0);
        let quantiles = |column: usize, shares: &[f64]| {
            stream.quantiles(column, shares).unwrap_or_else(|| {
                let values = sorted(columns[column].iter().copied());
                shares.iter().map(|&share| quantile(&values, share)).collect()
            })
        };
        let summary = |policy: usize, metric: Metric| {
            let moments = &stream.moments[column(policy, metric)];
            let (estimate, count) = (moments.estimate(design.random), moments.count);
            let is_chance = metric == Metric::OnTime && design.random;
            let ci95 = if is_chance { chance_interval(estimate.mean, count) } else { estimate.interval() };
            let ci95 = if metric.is_share() { ci95.map(|end| end.clamp(0.0, 1.0)) } else { ci95 };
            let percentiles = quantiles(column(policy, metric), &Summary::PERCENTILES.map(|(_, share)| share));
            let (sd, percentiles) = (moments.sd(design.random), std::array::from_fn(|index| percentiles[index]));
            Summary { count, mean: estimate.mean, sd, ci95, min: moments.min, max: moments.max, percentiles }
        };
        let mean = |policy| stream.moments[column(policy, design.objective)].estimate(design.random).mean;
        let best =
            Verdict::best((0..policies.len()).map(mean), design.objective, &yardsticks(std::slice::from_ref(design)));
        let is_spoken_of =
            [design.deadline.is_some(), design.traits.has_default_objective && design.traits.last_release > 0.0];
        let steps = if cell < CURVED_CELLS || outline.question.is_some() { CURVE_STEPS + 1 } else { 0 };
        let grid: Vec<f64> = (0..steps).map(|step| step as f64 / CURVE_STEPS as f64).collect();
        let curve = |policy, metric| {
            if steps == 0 || design.column(metric).is_none() {
                Vec::new()
            } else {
                quantiles(column(policy, metric), &grid)
            }
        };
        let result =
            |(policy, (jobs, tally)): (usize, (Vec<JobResult>, PolicyTally))| PolicyResult {
                metrics: design.metrics.iter().map(|&metric| summary(policy, metric)).collect(),
                versus_best: versus(design, &stream, policy, best),
                machines: tally.spent.iter().map(|spent| shares(spent, tally.span)).collect(),
                stages: (0..design.stages.len()).map(|stage| stage_result(design, &tally, stage)).collect(),
                observed: tally.observed.result(design),
                stories: tally.stories.result(design, |job| Some(jobs.get(job)?.late)),
                jobs,
                types: tally.types.iter().map(|own| own.result()).collect(),
                flow_and_age: design.traits.horizon.map(|_| {
                    let [done, flow, left, ages] = tally.done_and_left.map(|sum| sum as f64);
                    [flow / done, ages / left, (flow + ages) / (done + left)].map(|ticks| ticks / TICKS_PER_UNIT)
                }),
                curves: [design.objective, Metric::Makespan].map(|metric| curve(policy, metric)),
                batches: [design.objective, Metric::Gap].map(|metric| batch_means(&columns[column(policy, metric)])),
                side_batches: [0, 1].map(|side| match is_spoken_of[side] {
                    true => batch_means(&columns[column(policy, SIDE_METRICS[side])]),
                    false => Vec::new(),
                }),
                kept: Vec::from_iter(design.compared().filter(|_| outline.kept > 0).map(|metric| {
                    columns[column(policy, metric)].iter().take(outline.kept as usize).copied().collect()
                })),
                lulls: lulls(&tally),
                waits: waits(&tally),
                pooled: tally.pooled as f64 / tally.counted_span.max(1) as f64,
                resources: resources(&tally),
                backlog: tally.backlog,
                growing_backlog: None,
                is_unsettled: false,
                bottleneck: None,
                sequence: tally.order.jobs,
                proof: tally.order.proof,
                proven: tally.order.proven,
                remark: tally.order.remark,
                plan: tally.order.plan,
            };
        let policies: Vec<PolicyResult> =
            policies.into_iter().map(|tally| (job_results(design, &tally), tally)).enumerate().map(result).collect();
        let verdict = Verdict { best, ..Verdict::default() };
        Self { policies, verdict, schedules, raw: if outline.raw { columns } else { Vec::new() }, unproven }
    }
}

fn stream_of(design: &DesignOutline, columns: &[Vec<f64>]) -> Stream {
    let block = |first: usize| -> Vec<Column> {
        let lanes =
            |column: &Vec<f64>| std::array::from_fn(|lane| column.get(first + lane).copied().unwrap_or(f64::NAN));
        columns.iter().map(lanes).collect()
    };
    let mut stream = Stream::suiting(design, &block(0), false);
    (0..design.replications as usize).step_by(LANES).for_each(|first| stream.add(&block(first)));
    stream
}

fn versus(design: &DesignOutline, stream: &Stream, policy: usize, best: usize) -> Versus {
    if policy == best {
        return Versus { difference: Estimate { mean: 0.0, error: 0.0, freedom: 0 }, wins: 0.0, ties: 1.0 };
    }
    let pair = stream.pair(policy.max(best), policy.min(best));
    let (mut difference, count) = (pair.difference.estimate(design.random), pair.difference.count);
    let sign = if policy > best { 1.0 } else { -1.0 };
    difference.mean = sign * difference.mean + 0.0;
    let wins = if design.objective.cost(sign) > 0.0 { pair.below } else { pair.above };
    Versus {
        difference,
        wins: wins as f64 / count as f64,
        ties: (count - pair.below - pair.above) as f64 / count as f64,
    }
}

fn job_results(design: &DesignOutline, tally: &PolicyTally) -> Vec<JobResult> {
    let result = |job: usize| {
        let mut ends: Vec<f64> = tally.completions[job..].iter().step_by(design.jobs).copied().collect();
        let late = tally.late.get(job).map_or(f64::NAN, |&late| late as f64 / design.replications as f64);
        ends.retain(|end| !end.is_nan());
        if ends.is_empty() {
            return JobResult { completion: [f64::NAN; 6], late: f64::NAN };
        }
        let mut completion = [ends[0] + ends.iter().map(|end| end - ends[0]).sum::<f64>() / ends.len() as f64; 6];
        // Selecting, each time among what lies above the last, is several times quicker than sorting.
        let mut from = 0;
        for (slot, (_, share)) in completion[1..].iter_mut().zip(Summary::PERCENTILES) {
            let place = rank(share, ends.len() as u64) as usize - 1;
            *slot = *ends[from..].select_nth_unstable_by_key(place - from, |end| end.to_bits()).1;
            from = place;
        }
        JobResult { completion, late }
    };
    (0..design.jobs.min(tally.completions.len())).map(result).collect()
}

/// Replication r goes to batch r mod 32.
fn batch_means(column: &[f64]) -> Vec<f64> {
    let column = &column[..column.len().min(KEPT as usize)];
    let mean = |batch: usize| {
        let values = column[batch..].iter().step_by(BATCHES).filter(|value| !value.is_nan());
        values.clone().sum::<f64>() / values.count() as f64
    };
    (0..BATCHES.min(column.len())).map(mean).collect()
}
