//! What the first replications of a shop with arrivals show: queues over time, and the spread over the jobs.

use super::DesignOutline;
use super::stats::{quantile, sorted};
use crate::engine::{Observer, SLICES};
use crate::model::TICKS_PER_UNIT;
use std::collections::BTreeMap;

/// The stages with the longest queues keep their curves.
const MOST_QUEUES: usize = 4;
const QUANTILES: usize = 200;

#[derive(Clone, Debug, Default)]
pub(crate) struct ObservedTally {
    /// Replication after replication, each with the curves of its observer.
    pub curves: Vec<f32>,
    /// Ticks, each with the jobs that had about so many.
    pub flows: Vec<(i64, u64)>,
    pub lateness: Vec<(i64, u64)>,
}

/// Per slice of time: the mean over the replications, and their 10th and 90th percentile.
pub(crate) type Band = Vec<[f32; 3]>;

#[derive(Debug)]
pub(crate) struct Observed {
    pub runs: u64,
    pub wip: Band,
    pub queues: Vec<(usize, Band)>,
    pub jobs: u64,
    /// Evenly spaced quantiles over the jobs, or none.
    pub flows: Vec<f64>,
    pub lateness: Vec<f64>,
    pub late: f64,
    /// Where the warm-up is too short: when the shop has settled, and the share by which the start bends the mean.
    pub settles: Option<[f64; 2]>,
}

fn join(ours: &mut Vec<(i64, u64)>, theirs: impl Iterator<Item = (i64, u64)>) {
    let mut all = BTreeMap::from_iter(ours.drain(..));
    theirs.for_each(|(value, count)| *all.entry(value).or_default() += count);
    ours.extend(all);
}

impl ObservedTally {
    pub(super) fn add(&mut self, observer: &Observer) {
        let counts = |histogram: &hdrhistogram::Histogram<u64>, sign: i64| {
            let middle = |value: u64| sign * histogram.median_equivalent(value) as i64;
            Vec::from_iter(
                histogram.iter_recorded().map(|step| (middle(step.value_iterated_to()), step.count_at_value())),
            )
        };
        self.curves.extend(observer.curves());
        join(&mut self.flows, counts(&observer.flows, 1).into_iter());
        join(&mut self.lateness, counts(&observer.lateness[0], -1).into_iter().chain(counts(&observer.lateness[1], 1)));
    }

    pub(super) fn append(&mut self, next: Self) {
        if !next.curves.is_empty() {
            self.curves.extend(next.curves);
            join(&mut self.flows, next.flows.into_iter());
            join(&mut self.lateness, next.lateness.into_iter());
        }
    }

    pub(super) fn result(&self, design: &DesignOutline) -> Option<Observed> {
        let runs = Vec::from_iter(self.curves.chunks_exact((1 + design.stages.len()) * SLICES));
        runs.first()?;
        let band = |curve: usize| -> Band {
            let at = |slice: usize| {
                let values = sorted(runs.iter().map(|run| f64::from(run[curve * SLICES + slice])));
                [values.iter().sum::<f64>() / values.len() as f64, quantile(&values, 0.1), quantile(&values, 0.9)]
                    .map(|value| value as f32)
            };
            (0..SLICES).map(at).collect()
        };
        let size = |stage: usize| runs.iter().flat_map(|run| &run[(1 + stage) * SLICES..][..SLICES]).sum::<f32>();
        let mut stages =
            Vec::from_iter((0..design.stages.len()).map(|stage| (stage, size(stage))).filter(|own| own.1 > 0.0));
        stages.sort_by(|a, b| b.1.total_cmp(&a.1));
        let count = |counts: &[(i64, u64)]| counts.iter().map(|own| own.1).sum::<u64>();
        let late = count(&self.lateness[self.lateness.partition_point(|own| own.0 <= 0)..]);
        Some(Observed {
            runs: runs.len() as u64,
            wip: band(0),
            queues: stages.iter().take(MOST_QUEUES).map(|&(stage, _)| (stage, band(1 + stage))).collect(),
            jobs: count(&self.flows),
            flows: quantiles(&self.flows),
            lateness: quantiles(&self.lateness),
            late: late as f64 / count(&self.lateness) as f64,
            settles: settles(design, &runs),
        })
    }
}

fn quantiles(counts: &[(i64, u64)]) -> Vec<f64> {
    let passed = Vec::from_iter(counts.iter().scan(0, |sum, own| {
        *sum += own.1;
        Some(*sum)
    }));
    let at = |step: usize| {
        let rank = (passed.last()? * step as u64).div_ceil(QUANTILES as u64).max(1);
        Some(counts[passed.partition_point(|&sum| sum < rank)].0 as f64 / TICKS_PER_UNIT)
    };
    (0..=QUANTILES).filter_map(at).collect()
}

/// White's rule cuts the mean curve where the error of what is left is least, and the shop has settled when it first
/// reaches that rest's level. It counts only if what is measured before bends the mean by 2% and by more than chance.
fn settles(design: &DesignOutline, runs: &[&[f32]]) -> Option<[f64; 2]> {
    // Without a horizon, the arrivals of some replications end a little earlier.
    let (end, width) = (
        if design.traits.horizon.is_some() { SLICES } else { SLICES * 9 / 10 },
        design.observed_span() / SLICES as f64,
    );
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let squares = |values: &[f64]| {
        Some(mean(values)).map_or(0.0, |centre| values.iter().map(|value| (value - centre).powi(2)).sum())
    };
    let runs = Vec::from_iter(runs.iter().map(|run| Vec::from_iter(run[..end].iter().map(|&jobs| f64::from(jobs)))));
    let curve = Vec::from_iter((0..end).map(|slice| mean(&Vec::from_iter(runs.iter().map(|run| run[slice])))));
    let error = |cut: usize| squares(&curve[cut..]) / ((end - cut) as f64).powi(2);
    let (first, cut) = (
        (design.traits.warmup / width).round() as usize,
        (0..=end / 2).min_by(|&a, &b| error(a).total_cmp(&error(b)))?,
    );
    let cut = curve.iter().position(|&jobs| jobs >= 0.98 * mean(&curve[cut..]))?.min(cut);
    if cut <= first {
        return None;
    }
    let bends = Vec::from_iter(runs.iter().map(|run| mean(&run[first..]) - mean(&run[cut..])));
    let chance =
        if design.random { 3.0 * (squares(&bends) / (bends.len() * (bends.len() - 1)) as f64).sqrt() } else { 0.0 };
    let (bend, level) = (mean(&bends), mean(&curve[cut..]));
    (-bend > chance && -bend >= 0.02 * level).then_some([cut as f64 * width, bend / level])
}
