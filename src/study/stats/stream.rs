//! The running statistics of one cell: each policy's metrics, and each pair's difference in the objective.

use super::histogram::Histogram;
use super::moments::Moments;
use super::{Column, quantile, sorted};
use crate::random::LANES;
use crate::study::DesignOutline;

/// Columns go policy after policy, each with the design's metrics.
#[derive(Clone, Debug)]
pub(crate) struct Stream {
    pub moments: Vec<Moments>,
    /// Empty where the values themselves are kept.
    pub histograms: Vec<Histogram>,
    pub pairs: Vec<Pair>,
}

/// The objective of one policy minus that of an earlier one.
#[derive(Clone, Debug)]
pub(crate) struct Pair {
    pub columns: (usize, usize),
    pub difference: Moments,
    pub below: u64,
    pub above: u64,
}

impl Stream {
    /// An empty stream, scaled to suit the cell's first block.
    pub(in crate::study) fn suiting(design: &DesignOutline, first: &[Column], histograms: bool) -> Self {
        let gauge = |column: &Column| {
            let values = sorted(column.iter().copied());
            let at = |share| if values.is_empty() { 0.0 } else { quantile(&values, share) };
            let middle = at(0.75) - at(0.25);
            let spread = if middle > 0.0 { middle } else { at(1.0) - at(0.0) };
            (
                at(0.5),
                spread,
                values.windows(LANES / 4).any(|bunch| 50.0 * (bunch[bunch.len() - 1] - bunch[0]) <= spread),
            )
        };
        let gauges: Vec<(f64, f64, bool)> = first.iter().map(gauge).collect();
        let objective = |policy| policy * design.metrics.len() + design.column(design.objective).unwrap_or(0);
        let pairs = (0..design.policies.len()).flat_map(|later| (0..later).map(move |earlier| (later, earlier)));
        let pair = |(later, earlier)| {
            let columns = (objective(later), objective(earlier));
            Pair { columns, difference: Moments::around(gauges[columns.0].0 - gauges[columns.1].0), below: 0, above: 0 }
        };
        Self {
            moments: gauges.iter().map(|&(pivot, ..)| Moments::around(pivot)).collect(),
            histograms: gauges
                .iter()
                .filter(|_| histograms)
                .map(|&(at, spread, is_bunched)| Histogram::around(at, spread, is_bunched))
                .collect(),
            pairs: pairs.map(pair).collect(),
        }
    }

    pub(in crate::study) fn pair(&self, later: usize, earlier: usize) -> &Pair {
        &self.pairs[later * (later - 1) / 2 + earlier]
    }

    pub(in crate::study) fn add(&mut self, block: &[Column]) {
        crate::random::vectorised(
            #[inline(always)]
            || {
                for (index, (moments, column)) in self.moments.iter_mut().zip(block).enumerate() {
                    // Many a metric is the same in every replication.
                    let is_steady = column.iter().fold(moments.count > 0, |is, &value| is & (value == moments.pivot));
                    let is_steady = is_steady && (moments.min..=moments.max).contains(&moments.pivot);
                    if is_steady {
                        moments.count += LANES as u64
                    } else {
                        moments.add(column)
                    }
                    match self.histograms.get_mut(index) {
                        Some(histogram) if is_steady => histogram.add_pivots(),
                        Some(histogram) => histogram.add(column),
                        None => {}
                    }
                }
                for pair in &mut self.pairs {
                    let mut difference = block[pair.columns.0];
                    for lane in 0..LANES {
                        difference[lane] -= block[pair.columns.1][lane];
                        pair.below += u64::from(difference[lane] < 0.0);
                        pair.above += u64::from(difference[lane] > 0.0);
                    }
                    pair.difference.add(&difference);
                }
            },
        );
    }

    pub(in crate::study) fn merge(&mut self, other: &Self) {
        self.moments.iter_mut().zip(&other.moments).for_each(|(ours, theirs)| ours.merge(theirs));
        self.histograms.iter_mut().zip(&other.histograms).for_each(|(ours, theirs)| ours.merge(theirs));
        for (ours, theirs) in self.pairs.iter_mut().zip(&other.pairs) {
            ours.difference.merge(&theirs.difference);
            (ours.below, ours.above) = (ours.below + theirs.below, ours.above + theirs.above);
        }
    }

    /// From the column's histogram, if it has one. `shares` must be in rising order.
    pub(in crate::study) fn quantiles(&self, column: usize, shares: &[f64]) -> Option<Vec<f64>> {
        let Moments { min, max, .. } = self.moments[column];
        let inside = |value: f64| if value.is_nan() { value } else { value.clamp(min, max) };
        Some(self.histograms.get(column)?.quantiles(shares).into_iter().map(inside).collect())
    }
}
