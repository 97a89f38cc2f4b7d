//! Percentiles in flat memory. Values are counted by their distance from a pivot, in steps scaled to their spread, so
//! a negative, tiny, huge or narrow metric is resolved as well as any other.

use super::{Column, rank};
use crate::random::LANES;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Histogram {
    pivot: f64,
    /// Steps per unit of the metric: a power of two, which keeps whole numbers whole.
    scale: f64,
    /// A count for each step around the pivot, where nearly all values fall. Empty until one does.
    near: Vec<u32>,
    /// Farther above the pivot, and below it, to 0.1% of the distance.
    sides: [Side; 2],
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Vec<(u64, u64)>", into = "Vec<(u64, u64)>")]
struct Side(hdrhistogram::Histogram<u64>);

const NEAR: usize = 1 << 13;
const FARTHEST: i64 = 1 << 61;

impl Side {
    fn counts(&self) -> impl Iterator<Item = (u64, u64)> {
        self.0.iter_recorded().map(|step| (self.0.lowest_equivalent(step.value_iterated_to()), step.count_at_value()))
    }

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
        let scale = libm::exp2(libm::log2(512.0 / spread).ceil());
        Self { pivot, scale, near: Vec::new(), sides: [vec![].into(), vec![].into()] }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, values: &Column) {
        /// Adding this leaves a small whole number, counted from the first near step, in the low bits.
        const SHIFT: f64 = (1u64 << 52) as f64;
        let (mut steps, mut places) = (*values, [0; LANES]);
        for lane in 0..LANES {
            steps[lane] = ((steps[lane] - self.pivot) * self.scale).round_ties_even();
            places[lane] = (steps[lane] + (SHIFT + (NEAR / 2) as f64)).to_bits().wrapping_sub(SHIFT.to_bits());
        }
        self.near.resize(NEAR, 0);
        let near = &mut self.near[..NEAR];
        for (&place, &steps) in places.iter().zip(&steps) {
            if place < NEAR as u64 {
                near[place as usize] += 1;
            } else if !steps.is_nan() {
                self.sides[usize::from(steps < 0.0)].record(steps.abs() as u64, 1);
            }
        }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.near.resize(NEAR, 0);
        self.near.iter_mut().zip(&other.near).for_each(|(ours, theirs)| *ours += theirs);
        for (side, other) in self.sides.iter_mut().zip(&other.sides) {
            side.0.add(&other.0).expect("the histogram grows to fit");
        }
    }

    /// `shares` must be in rising order.
    pub(super) fn quantiles(&self, shares: &[f64]) -> Vec<f64> {
        let mut bins: Vec<(f64, u64)> = self.sides[1].counts().map(|(steps, count)| (-(steps as f64), count)).collect();
        bins.reverse();
        let near = self.near.iter().enumerate().filter(|(_, count)| **count > 0);
        bins.extend(near.map(|(place, &count)| (place as f64 - (NEAR / 2) as f64, count.into())));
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
