//! Means and differences over cells, replication by replication, since all cells meet the same draws.

use super::Candidate;
use crate::model::Metric;
use crate::study::{Estimate, Findings, Outline, chance_of_unseen};

/// One metric of one policy in one cell.
pub(in crate::study) struct Series<'a> {
    /// Those of the first replications.
    pub values: &'a [f64],
    /// The replications that ran, and where they are more than the values, the mean over them all.
    pub count: u64,
    pub mean: Option<f64>,
}

/// A study's values, be it finished or under way.
pub(in crate::study) trait Evidence {
    fn outline(&self) -> &Outline;

    fn series(&self, run: (usize, usize), metric: Metric) -> Series<'_>;

    /// Over the design's conditions.
    fn mean(&self, design: &Candidate, metric: Metric) -> Estimate {
        sum(&terms(self, design, metric, 1.0), design.is_random(self.outline()))
    }

    /// The mean alone, of a metric whose values need not have been kept.
    fn level(&self, design: &Candidate, metric: Metric) -> f64 {
        self.mean(design, metric).mean
    }

    /// The mean, with room for an event that none of the replications showed.
    fn cautious_mean(&self, design: &Candidate, metric: Metric) -> Estimate {
        let (mean, about) = (self.mean(design, metric), self.outline().design_of(design.runs[0].0));
        if mean.error != 0.0
            || !metric.is_about_events()
            || !about.can_move(metric)
            || !design.is_random(self.outline())
        {
            return mean;
        }
        let [jobs, flow] = [Metric::Output, Metric::MeanFlow].map(|metric| self.level(design, metric));
        let size = match metric {
            Metric::ServiceLevel | Metric::Yield => 1.0 / jobs.max(1.0),
            Metric::MeanTardiness => flow / jobs.max(1.0),
            Metric::TotalTardiness | Metric::WeightedTardiness => flow,
            _ => 1.0,
        };
        mean.reaching(size * chance_of_unseen(mean.freedom + 1))
    }

    /// The jobs left at the horizon, if they are far more than the flow time of those done can account for.
    fn left_behind(&self, design: &Candidate) -> Option<f64> {
        self.outline().design_of(design.runs[0].0).traits.horizon?;
        let [left, done, rate, flow] = [Metric::Unfinished, Metric::Output, Metric::Throughput, Metric::MeanFlow]
            .map(|metric| self.level(design, metric));
        (left > 3.0 * (rate * flow).max(1.0) && left > 0.05 * done).then_some(left)
    }

    /// One design's mean less another's, over the replications that both ran.
    fn difference(&self, one: &Candidate, other: &Candidate, metric: Metric) -> Estimate {
        self.difference_from(one, (self, other), metric)
    }

    /// The same, where the other is of another study with the same draws.
    fn difference_from(&self, one: &Candidate, (study, other): (&Self, &Candidate), metric: Metric) -> Estimate {
        let mut both = terms(self, one, metric, 1.0);
        both.extend(terms(study, other, metric, -1.0));
        sum(&both, one.is_random(self.outline()) || other.is_random(study.outline()))
    }
}

fn terms<'a>(
    study: &'a (impl Evidence + ?Sized),
    design: &Candidate,
    metric: Metric,
    sign: f64,
) -> Vec<(f64, Series<'a>)> {
    design.runs.iter().map(|&run| (sign / design.runs.len() as f64, study.series(run, metric))).collect()
}

fn sum(terms: &[(f64, Series)], is_random: bool) -> Estimate {
    let shared = terms.iter().map(|term| term.1.values.len()).min().unwrap_or(0);
    let count = terms.iter().map(|term| term.1.count).min().unwrap_or(0);
    let at = |index: usize| {
        let parts = terms.iter().map(move |(weight, series)| weight * series.values[index]);
        // What rounding leaves of equal values is no difference.
        let (sum, size) = parts.fold((0.0, 0.0), |(sum, size), part: f64| (sum + part, size + part.abs()));
        if sum.abs() <= 1e-13 * size { 0.0 } else { sum }
    };
    let values = Vec::from_iter((0..shared).map(at).filter(|value| !value.is_nan()));
    let (known, first) = (values.len() as f64, values.first().copied().unwrap_or(f64::NAN));
    let centre = first + values.iter().map(|value| value - first).sum::<f64>() / known;
    let sd = (values.iter().map(|value| (value - centre).powi(2)).sum::<f64>() / (known - 1.0)).sqrt();
    let whole = terms.iter().map(|(weight, series)| Some(weight * series.mean.filter(|_| series.count == count)?));
    let (mean, counted) = match whole.sum::<Option<f64>>().filter(|_| sd > 0.0) {
        Some(mean) => (mean, known * count as f64 / shared as f64),
        None => (centre, known),
    };
    let error = match sd <= 1e-11 * centre.abs() {
        _ if !is_random => 0.0,
        // A few values that happen to agree, where most are undefined, say nothing.
        true if values.len() < shared.min(16) => f64::NAN,
        true => 0.0,
        false => sd / counted.sqrt(),
    };
    Estimate { mean: mean + 0.0, error, freedom: (values.len() as u64).saturating_sub(1) }
}

impl Evidence for Findings {
    fn outline(&self) -> &Outline {
        &self.outline
    }

    fn level(&self, design: &Candidate, metric: Metric) -> f64 {
        let mean = |&(cell, policy): &(usize, usize)| {
            self.cells[cell].policies[policy]
                .metric(self.outline.design_of(cell), metric)
                .map_or(f64::NAN, |own| own.mean)
        };
        design.runs.iter().map(mean).sum::<f64>() / design.runs.len() as f64
    }

    fn series(&self, (cell, policy): (usize, usize), metric: Metric) -> Series<'_> {
        let (design, result) = (self.outline.design_of(cell), &self.cells[cell].policies[policy]);
        let values = result.values(design, metric);
        let mean =
            result.metric(design, metric).map(|known| known.mean).filter(|_| design.replications > values.len() as u64);
        Series { values, count: design.replications, mean }
    }
}
