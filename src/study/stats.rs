//! Statistics that merge in any grouping without changing a digit. NaN stands for an undefined value, and is left out.

mod exact_sum;
mod histogram;
mod moments;
mod stream;
mod student;

use crate::model::Metric;
pub(crate) use exact_sum::ExactSum;
pub(crate) use histogram::{Histogram, Side, Zoom};
pub(crate) use moments::Moments;
pub(crate) use stream::{Pair, Stream};
pub(super) use student::t_quantile;

/// One metric of one policy over a block of replications.
pub(super) type Column = [f64; crate::random::LANES];

/// A mean and how far off it may be.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimate {
    pub mean: f64,
    /// The standard error; NaN where it cannot be told.
    pub error: f64,
    /// The degrees of freedom of that error.
    pub freedom: u64,
}

impl Estimate {
    /// The same, with a 95% interval that reaches so far to either side.
    pub(super) fn reaching(self, reach: f64) -> Self {
        Self { error: if reach > 0.0 { reach / t_quantile(0.975, self.freedom) } else { reach }, ..self }
    }

    /// The 95% interval, which stays on one side of a mean that is the least or the most that the metric can be.
    pub(crate) fn interval_of(&self, metric: Metric) -> [f64; 2] {
        match self.interval() {
            [_, high] if self.mean == 0.0 && metric.is_about_events() && high > 0.0 => [0.0, high],
            [low, _] if self.mean == 1.0 && metric.is_share() && low < 1.0 => [low, 1.0],
            interval => interval,
        }
    }

    /// The 95% interval.
    pub(crate) fn interval(&self) -> [f64; 2] {
        let reach = self.reach(0.025);
        [self.mean - reach, self.mean + reach]
    }

    /// Half the width of the interval that leaves `tail` on either side.
    pub(crate) fn reach(&self, tail: f64) -> f64 {
        if self.error > 0.0 { self.error * t_quantile(1.0 - tail, self.freedom) } else { self.error }
    }
}

/// One metric of one policy.
#[derive(Clone, Debug)]
pub(crate) struct Summary {
    /// The replications in which it is defined.
    pub count: u64,
    pub mean: f64,
    pub sd: f64,
    pub ci95: [f64; 2],
    pub min: f64,
    pub max: f64,
    /// At [`Self::PERCENTILES`].
    pub percentiles: [f64; 5],
}

impl Summary {
    pub(crate) const PERCENTILES: [(&str, f64); 5] =
        [("p05", 0.05), ("p50", 0.5), ("p90", 0.9), ("p95", 0.95), ("p99", 0.99)];

    /// How far its interval reaches from the mean, on the longer side.
    pub(super) fn reach(&self) -> f64 {
        crate::random::higher(self.mean - self.ci95[0], self.ci95[1] - self.mean)
    }
}

/// The place, from 1, of the least of `count` sorted values with at least `share` of them at or below it.
pub(super) fn rank(share: f64, count: u64) -> u64 {
    ((share * count as f64 - 1e-9).ceil() as u64).clamp(1, count.max(1))
}

pub(super) fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.filter(|value| !value.is_nan()).collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}

pub(super) fn quantile(sorted: &[f64], share: f64) -> f64 {
    sorted.get(rank(share, sorted.len() as u64) as usize - 1).copied().unwrap_or(f64::NAN)
}

/// Wilson's interval for a chance, which stays inside 0 to 1 and is honest when nothing ever failed.
pub(super) fn chance_interval(share: f64, count: u64) -> [f64; 2] {
    const Z: f64 = 1.959_963_984_540_054;
    let pull = Z * Z / count as f64;
    let reach = (pull * share * (1.0 - share) + pull * pull / 4.0).sqrt();
    let end = |reach: f64| (share + pull / 2.0 + reach) / (1.0 + pull);
    [end(-reach).clamp(0.0, share), end(reach).clamp(share, 1.0)]
}

/// Adds the lanes in a fixed tree, which vectorises.
#[inline(always)]
pub(super) fn lane_sum<const L: usize>(mut values: [f64; L]) -> f64 {
    let mut width = L;
    while width > 1 {
        width /= 2;
        for lane in 0..width {
            values[lane] += values[lane + width];
        }
    }
    values[0]
}

/// The exact sum of the first `lanes` values, which are whole ticks.
#[inline(always)]
pub(super) fn total<const L: usize>(values: &[f64; L], lanes: usize) -> u128 {
    match lane_sum(*values) {
        sum if lanes == L && sum < 9e15 => sum as i64 as u128,
        _ => values[..lanes].iter().map(|&value| value as u128).sum(),
    }
}
