//! A finished study, and its averages over cells: overall and by each factor.

use super::decide::{Choice, Evidence, candidates};
use super::tally::KEPT;
use super::verdict::{tail, yardsticks};
use super::{CellResult, DesignOutline, Estimate, Findings, Outline, Overview, Summary, Verdict, unseen};
use crate::model::Metric;

impl Findings {
    pub(super) fn new(outline: Outline, mut cells: Vec<CellResult>) -> Self {
        cells.iter_mut().enumerate().for_each(|(cell, result)| result.conclude(&outline, cell));
        let mut findings = Self { outline, cells, overview: None, choice: None, focus: 0 };
        for cell in 0..findings.cells.len() {
            findings.cells[cell].verdict.safest = findings.safest(&[cell], &findings.cells[cell].verdict);
        }
        findings.choice = Choice::of(&findings);
        match findings.choice.as_ref().map(|choice| &choice.ranking[0]) {
            // The condition that is hardest on it tells the most.
            Some(best) => findings.focus = best.checks.first().map_or(best.design.runs[0].0, |check| check.cell),
            None => findings.overview = findings.survey(),
        }
        findings
    }

    /// The policy to use, by its place in the cell in focus.
    pub(crate) fn advised(&self) -> usize {
        let chosen =
            self.choice.iter().flat_map(|choice| &choice.ranking[0].design.runs).find(|run| run.0 == self.focus);
        chosen.map_or(
            self.overview.as_ref().map_or(&self.cells[self.focus].verdict, |overview| &overview.verdict).best,
            |run| run.1,
        )
    }

    /// With a `precision`: the half-width of the best's interval, as a share of its mean.
    pub(crate) fn precision(&self) -> Option<f64> {
        let (design, run) = (self.outline.design_of(self.focus), (self.focus, self.advised()));
        let best = candidates(&self.outline).into_iter().find(|own| own.runs.contains(&run))?;
        let (mean, reach) =
            match self.cells[run.0].policies[run.1].metric(design, design.objective).filter(|_| best.runs.len() == 1) {
                Some(known) => (known.mean, known.reach()),
                None => Some(self.mean(&best, design.objective)).map(|own| (own.mean, own.reach(0.025)))?,
            };
        Some(reach / mean.abs())
    }

    /// The mean over some cells less that over others, batch by batch.
    fn contrast(&self, [ones, others]: [&[usize]; 2], policy: usize, metric: Metric) -> Estimate {
        let batches = |cell: usize| self.cells[cell].policies[policy].batches(self.outline.design_of(cell), metric);
        let all = || ones.iter().chain(others);
        // A cell that leaves nothing to chance has one replication, which stands for all.
        let random = || all().filter(|&&cell| self.outline.design_of(cell).random);
        let count = random().map(|&cell| batches(cell).len()).min().unwrap_or(1);
        let at = |cells: &[usize], batch: usize| {
            cells
                .iter()
                .map(|&cell| batches(cell).get(batch).or(batches(cell).first()).copied().unwrap_or(f64::NAN))
                .sum::<f64>()
                / cells.len() as f64
        };
        let steps = Vec::from_iter((0..count).map(|batch| at(ones, batch) - at(others, batch)));
        let centre = steps.iter().sum::<f64>() / count as f64;
        let variance =
            steps.iter().map(|step| (step - centre).powi(2)).sum::<f64>() / (count * count.saturating_sub(1)) as f64;
        let replications = random().map(|&cell| self.outline.design_of(cell).replications).min().unwrap_or(1);
        let is_steady = random().next().is_none() || variance.sqrt() <= 1e-12 * at(others, 0).abs();
        let error =
            if is_steady { 0.0 } else { (variance * replications.min(KEPT) as f64 / replications as f64).sqrt() };
        let mean = self.average(ones, policy, metric).mean - self.average(others, policy, metric).mean;
        Estimate { mean, error, freedom: count.saturating_sub(1) as u64 }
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
        let (overall, versus_best, mut verdict) = self.compare(&all, metric, designs);
        verdict.safest = self.safest(&all, &verdict);
        let by_factor = self.outline.factors.iter().enumerate().map(|(factor, data)| {
            (0..data.labels.len()).map(|level| means(&self.cells_where(&[(factor, level)]))).collect()
        });
        let effects = self.outline.factors.iter().enumerate().map(|(factor, data)| {
            let first = self.cells_where(&[(factor, 0)]);
            (0..data.labels.len())
                .map(|level| self.contrast([&self.cells_where(&[(factor, level)]), &first], verdict.best, metric))
                .collect()
        });
        Some(Overview {
            metric,
            overall,
            versus_best,
            effects: effects.collect(),
            verdict,
            by_factor: by_factor.collect(),
        })
    }

    /// Each policy's mean over the cells, its difference from the best, and the verdict. `designs` are the cells'.
    pub(crate) fn compare(
        &self,
        cells: &[usize],
        metric: Metric,
        designs: &[DesignOutline],
    ) -> (Vec<Estimate>, Vec<Estimate>, Verdict) {
        let (first, yardsticks) = (&designs[0], yardsticks(designs));
        let means = Vec::from_iter((0..first.policies.len()).map(|policy| self.average(cells, policy, metric)));
        let sense = if metric == Metric::Gap { first.objective } else { metric };
        let best = Verdict::best(means.iter().map(|estimate| estimate.mean), sense, &yardsticks);
        let differences = Vec::from_iter((0..means.len()).map(|policy| self.blend(cells, metric, policy, Some(best))));
        let verdict = Verdict::new(best, &differences, first.replications, yardsticks);
        (means, differences, verdict)
    }

    fn safest(&self, cells: &[usize], verdict: &Verdict) -> Option<usize> {
        let count = self.cells[cells[0]].policies.len();
        if cells.iter().any(|&cell| self.outline.design_of(cell).deadline.is_none()) {
            return None;
        }
        let chance = |policy: usize| {
            let of =
                |&cell: &usize| self.cells[cell].policies[policy].metric(self.outline.design_of(cell), Metric::OnTime);
            cells.iter().filter_map(of).map(|known| known.mean).sum()
        };
        let safest = Verdict::best((0..count).map(chance), Metric::OnTime, &verdict.yardsticks);
        let lead = (chance(safest) > chance(verdict.best))
            .then(|| self.blend(cells, Metric::OnTime, safest, Some(verdict.best)))?;
        (lead.mean > lead.reach(tail(count - verdict.yardsticks.len()))).then_some(safest)
    }

    /// The cells that have each of these factors at that level.
    pub(crate) fn cells_where(&self, levels: &[(usize, usize)]) -> Vec<usize> {
        let holds =
            |&cell: &usize| levels.iter().all(|&(factor, level)| self.outline.cells[cell].levels[factor] == level);
        (0..self.cells.len()).filter(holds).collect()
    }

    /// The mean over cells of the objective, the gap, or a metric that the answer speaks of.
    pub(crate) fn average(&self, cells: &[usize], policy: usize, metric: Metric) -> Estimate {
        self.blend(cells, metric, policy, None)
    }

    /// The mean over cells for a policy, less that for another.
    fn blend(&self, cells: &[usize], metric: Metric, policy: usize, less: Option<usize>) -> Estimate {
        let weights = Vec::from_iter([(policy, 1.0)].into_iter().chain(less.map(|other| (other, -1.0))));
        let designs = || cells.iter().map(|&cell| self.outline.design_of(cell));
        let count = cells
            .iter()
            .map(|&cell| self.cells[cell].policies[0].batches(self.outline.design_of(cell), metric).len())
            .min()
            .unwrap_or(0);
        let (mut mean, mut batches) = (0.0, vec![0.0; count]);
        for (&cell, design) in cells.iter().zip(designs()) {
            let policies = || weights.iter().map(|&(policy, weight)| (&self.cells[cell].policies[policy], weight));
            mean += policies()
                .map(|(policy, weight)| weight * policy.metric(design, metric).map_or(f64::NAN, |known| known.mean))
                .sum::<f64>();
            for (index, batch) in batches.iter_mut().enumerate() {
                *batch +=
                    policies().map(|(policy, weight)| weight * policy.batches(design, metric)[index]).sum::<f64>();
            }
        }
        let centre = batches.iter().sum::<f64>() / count as f64;
        let squares: f64 = batches.iter().map(|batch| (batch - centre) * (batch - centre)).sum();
        // The batches hold only the replications that were kept; the mean rests on all.
        let kept = designs().map(|design| (KEPT as f64 / design.replications as f64).min(1.0)).fold(0.0, f64::max);
        let steady =
            !designs().any(|design| design.random) || count > 1 && batches.iter().all(|&batch| batch == batches[0]);
        let error = if steady { 0.0 } else { (kept * squares / (count as f64 * (count as f64 - 1.0))).sqrt() };
        let size = cells.len() as f64;
        let estimate = Estimate { mean: mean / size, error: error / size, freedom: count.saturating_sub(1) as u64 };
        let reach = |&cell: &usize| {
            let (design, policies) = (self.outline.design_of(cell), &self.cells[cell].policies);
            let own = |&(policy, _): &(usize, f64)| policies[policy].metric(design, metric).map(Summary::reach);
            match steady {
                _ if !self.outline.is_random(cell) => 0.0,
                true => unseen::reach(design, metric, &policies[policy], less.map(|other| &policies[other])),
                false => weights.iter().filter_map(own).sum(),
            }
        };
        // A shard of format 1 has no batches of the side metrics, which leaves each policy's own interval to go by.
        let freedom = if count > 0 {
            estimate.freedom
        } else {
            designs().map(|design| design.replications - 1).min().unwrap_or(0)
        };
        match steady || count == 0 {
            true => Estimate { freedom, ..estimate }.reaching(cells.iter().map(reach).sum::<f64>() / size),
            false => estimate,
        }
    }
}
