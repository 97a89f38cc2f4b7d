//! Percentiles in flat memory. Values are counted by their distance from a pivot, in steps scaled to their spread, so
//! a negative, tiny, huge or narrow metric is resolved as well as any other.

use super::{Column, rank};
use crate::random::LANES;

#[derive(Clone, Debug)]
pub(crate) struct Histogram {
    pub pivot: f64,
    /// Steps per unit of the metric: a power of two, which keeps whole numbers whole.
    pub scale: f64,
    /// A count for each step around the pivot, where nearly all values fall. Empty until one does.
    pub near: Vec<u32>,
    /// Farther above the pivot, and below it, to 0.1% of the distance.
    pub sides: [Side; 2],
    pub zoom: Option<Zoom>,
}

/// The values closest to the pivot once more, to 0.1% of their distance. The steps are set by the first block, where a
/// few huge values can make them so long that all the rest fall into one or two.
#[derive(Clone, Debug)]
pub(crate) struct Zoom {
    /// Parts to a step.
    pub parts: f64,
    /// The values that are the pivot itself.
    pub ties: u64,
    pub sides: [Side; 2],
}

#[derive(Clone, Debug)]
pub(crate) struct Side(hdrhistogram::Histogram<u64>);

const NEAR: usize = 1 << 13;
/// The steps to either side that are zoomed in on.
const ZOOMED: f64 = 256.0;
const FARTHEST: i64 = 1 << 61;

impl Side {
    pub(crate) fn counts(&self) -> impl Iterator<Item = (u64, u64)> {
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

impl Histogram {
    /// `spread` is a typical distance from the pivot, or 0 if none was seen. `is_bunched` says that many values lie
    /// much closer together than that.
    pub(super) fn around(pivot: f64, spread: f64, is_bunched: bool) -> Self {
        let spread = if spread > 0.0 { spread } else { 1e-3 * pivot.abs().max(1e-3) };
        let scale = libm::exp2(libm::log2(512.0 / spread).ceil());
        let (sides, million) = (|| [vec![].into(), vec![].into()], f64::from(1 << 20));
        let zoom = is_bunched.then(|| Zoom {
            parts: (million / scale).clamp(million, million * million),
            ties: 0,
            sides: sides(),
        });
        Self { pivot, scale, near: Vec::new(), sides: sides(), zoom }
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
        if let Some(zoom) = &mut self.zoom {
            for (&value, _) in values.iter().zip(&steps).filter(|(_, steps)| steps.abs() <= ZOOMED) {
                match ((value - self.pivot) * self.scale * zoom.parts).round_ties_even() {
                    0.0 => zoom.ties += 1,
                    parts => zoom.sides[usize::from(parts < 0.0)].record(parts.abs() as u64, 1),
                }
            }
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

    /// Adds a block in which every value is the pivot.
    #[inline(always)]
    pub(super) fn add_pivots(&mut self) {
        self.near.resize(NEAR, 0);
        self.near[NEAR / 2] += LANES as u32;
        self.zoom.iter_mut().for_each(|zoom| zoom.ties += LANES as u64);
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.near.resize(NEAR, 0);
        self.near.iter_mut().zip(&other.near).for_each(|(ours, theirs)| *ours += theirs);
        join(&mut self.sides, &other.sides);
        match (&mut self.zoom, &other.zoom) {
            (Some(ours), Some(theirs)) => {
                ours.ties += theirs.ties;
                join(&mut ours.sides, &theirs.sides);
            }
            _ => self.zoom = None,
        }
    }

    /// `shares` must be in rising order. Minus infinity stands for the least value, where many have it.
    pub(super) fn quantiles(&self, shares: &[f64]) -> Vec<f64> {
        let near = self.near.iter().enumerate().filter(|(_, count)| **count > 0);
        let bins = in_order(&self.sides, near.map(|(place, &count)| (place as f64 - (NEAR / 2) as f64, count.into())));
        let mut steps = at_shares(&bins, shares);
        if let Some(zoom) = &self.zoom {
            let close =
                in_order(&zoom.sides, [(0.0, zoom.ties)]).into_iter().map(|(parts, count)| (parts / zoom.parts, count));
            let beyond = |side: f64| bins.iter().copied().filter(move |bin| side * bin.0 > ZOOMED);
            let fine = Vec::from_iter(beyond(-1.0).chain(close).chain(beyond(1.0)).filter(|bin| bin.1 > 0));
            let lowest = fine.first().copied().unwrap_or_default();
            let (is_needed, mut least) = (zoom.is_needed(&bins, lowest), f64::NEG_INFINITY);
            for (steps, finer) in steps.iter_mut().zip(at_shares(&fine, shares)) {
                // A whole step is exact for whole numbers, and so stands where the two agree.
                let is_off = is_needed && (*steps - finer).abs() > 0.002 * finer.abs();
                if finer > lowest.0 {
                    least = least.max(if is_off { finer } else { *steps });
                }
                *steps = if finer.is_nan() { finer } else { least };
            }
        }
        steps.into_iter().map(|steps| self.pivot + steps / self.scale).collect()
    }
}

impl Zoom {
    /// Whether one step holds more than a fiftieth of the values, but for the pivot and the `lowest`, which are exact.
    fn is_needed(&self, bins: &[(f64, u64)], lowest: (f64, u64)) -> bool {
        let untied = |&(steps, count): &(f64, u64)| {
            let at_pivot = if steps == 0.0 { self.ties } else { 0 };
            count - at_pivot - if steps == bins[0].0 && lowest.0 != 0.0 { lowest.1.min(count - at_pivot) } else { 0 }
        };
        let all: u64 = bins.iter().map(untied).sum();
        bins.iter().any(|bin| bin.0.abs() <= ZOOMED && 50 * untied(bin) > all)
    }
}

fn join(sides: &mut [Side; 2], others: &[Side; 2]) {
    for (side, other) in sides.iter_mut().zip(others) {
        side.0.add(&other.0).expect("the histogram grows to fit");
    }
}

/// Distances from the pivot, rising, each with its count.
fn in_order(sides: &[Side; 2], between: impl IntoIterator<Item = (f64, u64)>) -> Vec<(f64, u64)> {
    let mut bins: Vec<(f64, u64)> = sides[1].counts().map(|(steps, count)| (-(steps as f64), count)).collect();
    bins.reverse();
    bins.extend(between);
    bins.extend(sides[0].counts().map(|(steps, count)| (steps as f64, count)));
    bins
}

fn at_shares(bins: &[(f64, u64)], shares: &[f64]) -> Vec<f64> {
    let total = bins.iter().map(|bin| bin.1).sum();
    let (mut bins, mut passed, mut steps) = (bins.iter(), 0, f64::NAN);
    let quantile = |&share: &f64| {
        while passed < rank(share, total)
            && let Some(bin) = bins.next()
        {
            (steps, passed) = (bin.0, passed + bin.1);
        }
        steps
    };
    shares.iter().map(quantile).collect()
}
