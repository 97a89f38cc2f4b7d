//! A finished study, and its averages over cells: overall and by each factor.

use super::tally::KEPT;
use super::{CellResult, Estimate, Outline, Verdict};
use crate::model::Metric;

pub(crate) struct Findings {
    pub outline: Outline,
    pub cells: Vec<CellResult>,
    /// For several cells that compare the same policies by the same objective.
    pub overview: Option<Overview>,
}

pub(crate) struct Overview {
    /// What the cells are compared by: the gap if the scenario names a reference, else the objective.
    pub metric: Metric,
    /// Per policy.
    pub overall: Vec<Estimate>,
    pub versus_best: Vec<Estimate>,
    pub verdict: Verdict,
    /// Per factor, level and policy.
    pub by_factor: Vec<Vec<Vec<Estimate>>>,
}

impl Findings {
    pub(super) fn new(outline: Outline, cells: Vec<CellResult>) -> Self {
        let mut findings = Self { outline, cells, overview: None };
        findings.overview = findings.survey();
        findings
    }

    fn survey(&self) -> Option<Overview> {
        let (designs, first) = (&self.outline.designs, &self.outline.designs[0]);
        let policies = 0..first.policies.len();
        let alike = designs.iter().all(|design| {
            design.objective == first.objective
                && design.policies.iter().map(|policy| &policy.0).eq(first.policies.iter().map(|policy| &policy.0))
        });
        if self.cells.len() < 2 || !alike {
            return None;
        }
        let all = self.cells_where(&[]);
        let has_gaps = |policy| !self.average(&all, policy, Metric::Gap).mean.is_nan();
        let by_gap = first.reference.is_some() && policies.clone().all(has_gaps);
        let metric = if by_gap { Metric::Gap } else { first.objective };
        let means = |cells: &[usize]| policies.clone().map(|policy| self.average(cells, policy, metric)).collect();
        let overall: Vec<Estimate> = means(&all);
        let best = Verdict::best(overall.iter().map(|estimate| estimate.mean), first.objective);
        let versus_best: Vec<_> =
            policies.clone().map(|policy| self.blend(&all, metric, &[(policy, 1.0), (best, -1.0)])).collect();
        let by_factor = self.outline.factors.iter().enumerate().map(|(factor, data)| {
            (0..data.labels.len()).map(|level| means(&self.cells_where(&[(factor, level)]))).collect()
        });
        let verdict = Verdict::new(best, &versus_best, first.replications);
        Some(Overview { metric, overall, versus_best, verdict, by_factor: by_factor.collect() })
    }

    /// The cells that have each of these factors at that level.
    pub(crate) fn cells_where(&self, levels: &[(usize, usize)]) -> Vec<usize> {
        let holds =
            |&cell: &usize| levels.iter().all(|&(factor, level)| self.outline.cells[cell].levels[factor] == level);
        (0..self.cells.len()).filter(holds).collect()
    }

    /// The mean over cells of the objective or the gap.
    pub(crate) fn average(&self, cells: &[usize], policy: usize, metric: Metric) -> Estimate {
        self.blend(cells, metric, &[(policy, 1.0)])
    }

    /// The mean over cells of a weighted sum of policies.
    fn blend(&self, cells: &[usize], metric: Metric, weights: &[(usize, f64)]) -> Estimate {
        let which = usize::from(metric == Metric::Gap);
        let designs = || cells.iter().map(|&cell| self.outline.design_of(cell));
        let count = cells.iter().map(|&cell| self.cells[cell].policies[0].batches[which].len()).min().unwrap_or(0);
        let (mut mean, mut batches) = (0.0, vec![0.0; count]);
        for (&cell, design) in cells.iter().zip(designs()) {
            let policies = || weights.iter().map(|&(policy, weight)| (&self.cells[cell].policies[policy], weight));
            mean += policies()
                .map(|(policy, weight)| weight * policy.metric(design, metric).map_or(f64::NAN, |known| known.mean))
                .sum::<f64>();
            for (index, batch) in batches.iter_mut().enumerate() {
                *batch += policies().map(|(policy, weight)| weight * policy.batches[which][index]).sum::<f64>();
            }
        }
        let centre = batches.iter().sum::<f64>() / count as f64;
        let squares: f64 = batches.iter().map(|batch| (batch - centre) * (batch - centre)).sum();
        // The batches hold only the replications that were kept; the mean rests on all.
        let kept = designs().map(|design| (KEPT as f64 / design.replications as f64).min(1.0)).fold(0.0, f64::max);
        let steady =
            !designs().any(|design| design.random) || count > 1 && batches.iter().all(|&batch| batch == batches[0]);
        let error = if steady { 0.0 } else { (kept * squares / (count as f64 * (count as f64 - 1.0))).sqrt() };
        let cells = cells.len() as f64;
        Estimate { mean: mean / cells, error: error / cells, freedom: count.saturating_sub(1) as u64 }
    }
}
