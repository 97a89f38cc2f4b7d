//! Percentiles in flat memory. Values are counted by their distance above or below a pivot, to 0.1% of that
//! distance, so a negative, tiny, huge or narrow metric is resolved as well as any other.

use super::rank;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Histogram {
    pivot: f64,
    /// Steps per unit of the metric: a power of two, which keeps whole numbers whole.
    scale: f64,
    /// At or above the pivot, and below it.
    sides: [Side; 2],
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Vec<(u64, u64)>", into = "Vec<(u64, u64)>")]
struct Side(hdrhistogram::Histogram<u64>);

const FARTHEST: i64 = 1 << 61;

impl Side {
    fn counts(&self) -> impl Iterator<Item = (u64, u64)> {
        self.0.iter_recorded().map(|step| (self.0.lowest_equivalent(step.value_iterated_to()), step.count_at_value()))
    }

    #[inline]
    fn record(&mut self, steps: u64, count: u64) {
        self.0.record_n(steps.min(FARTHEST as u64), count).expect("the histogram grows to fit");
    }
}

impl From<Vec<(u64, u64)>> for Side {
    fn from(counts: Vec<(u64, u64)>) -> Self {
        let mut side = Self(hdrhistogram::Histogram::new(3).expect("three digits are allowed"));
        counts.into_iter().for_each(|(steps, count)| side.record(steps, count));
        side
    }
}

impl From<Side> for Vec<(u64, u64)> {
    fn from(side: Side) -> Self {
        side.counts().collect()
    }
}

impl Histogram {
    /// `spread` is a typical distance from the pivot, or 0 if none was seen.
    pub(super) fn around(pivot: f64, spread: f64) -> Self {
        let spread = if spread > 0.0 { spread } else { 1e-3 * pivot.abs().max(1e-3) };
        let scale = libm::exp2(libm::log2(2048.0 / spread).ceil());
        Self { pivot, scale, sides: [vec![].into(), vec![].into()] }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, values: &[f64]) {
        for value in values.iter().filter(|value| !value.is_nan()) {
            let steps = ((value - self.pivot) * self.scale).round_ties_even() as i64;
            self.sides[usize::from(steps < 0)].record(steps.unsigned_abs(), 1);
        }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        for (side, other) in self.sides.iter_mut().zip(&other.sides) {
            side.0.add(&other.0).expect("the histogram grows to fit");
        }
    }

    /// `shares` must be in rising order.
    pub(super) fn quantiles(&self, shares: &[f64]) -> Vec<f64> {
        let mut bins: Vec<(f64, u64)> = self.sides[1].counts().map(|(steps, count)| (-(steps as f64), count)).collect();
        bins.reverse();
        bins.extend(self.sides[0].counts().map(|(steps, count)| (steps as f64, count)));
        let total = bins.iter().map(|bin| bin.1).sum();
        let (mut bins, mut passed, mut steps) = (bins.into_iter(), 0, f64::NAN);
        let quantile = |&share: &f64| {
            while passed < rank(share, total)
                && let Some(bin) = bins.next()
            {
                (steps, passed) = (bin.0, passed + bin.1);
            }
            self.pivot + steps / self.scale
        };
        shares.iter().map(quantile).collect()
    }
}
