//! Count, mean, spread and range.

use super::exact_sum::ExactSum;
use super::{Column, Estimate, lane_sum};
use crate::random::{LANES, higher, lower};

#[derive(Clone, Debug)]
pub(crate) struct Moments {
    /// A typical value. Sums are of distances from it, so that a narrow spread keeps its digits.
    pub pivot: f64,
    pub count: u64,
    pub sum: ExactSum,
    pub squares: ExactSum,
    pub min: f64,
    pub max: f64,
}

impl Moments {
    pub(super) fn around(pivot: f64) -> Self {
        let (sum, squares) = Default::default();
        Self { pivot, count: 0, sum, squares, min: f64::INFINITY, max: f64::NEG_INFINITY }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, values: &Column) {
        let (mut distances, mut squares) = ([0.0; LANES], [0.0; LANES]);
        for lane in 0..LANES {
            let known = !values[lane].is_nan();
            distances[lane] = if known { values[lane] - self.pivot } else { 0.0 };
            squares[lane] = distances[lane] * distances[lane];
            self.count += u64::from(known);
        }
        if values.iter().fold(false, |outside, &value| outside | (value < self.min) | (value > self.max)) {
            for &value in values {
                (self.min, self.max) = (lower(value, self.min), higher(value, self.max));
            }
        }
        self.sum.add(lane_sum(distances));
        self.squares.add(lane_sum(squares));
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.count += other.count;
        self.sum.merge(&other.sum);
        self.squares.merge(&other.squares);
        (self.min, self.max) = (self.min.min(other.min), self.max.max(other.max));
    }

    /// One replication tells nothing of the spread, unless nothing is `random`.
    pub(in crate::study) fn sd(&self, random: bool) -> f64 {
        let (count, sum) = (self.count as f64, self.sum.value());
        match self.count {
            0 => f64::NAN,
            1 if random => f64::NAN,
            _ if self.min == self.max => 0.0,
            _ => ((self.squares.value() - sum * sum / count).max(0.0) / (count - 1.0)).sqrt(),
        }
    }

    pub(in crate::study) fn estimate(&self, random: bool) -> Estimate {
        let count = self.count as f64;
        let mean = if self.min == self.max { self.min } else { (self.pivot * count + self.sum.value()) / count };
        Estimate { mean: mean + 0.0, error: self.sd(random) / count.sqrt(), freedom: self.count.saturating_sub(1) }
    }
}
