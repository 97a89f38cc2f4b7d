//! The policies side by side, and the verdict in words.

use crate::report::words::{Measure, counted, rounded, series};
use crate::study::{DesignOutline, Estimate, Findings, Verdict};

/// In the only cell, or on average over all.
pub(in crate::report) struct Contest<'a> {
    pub design: &'a DesignOutline,
    pub measure: Measure<'a>,
    pub random: bool,
    pub means: Vec<f64>,
    pub intervals: Vec<[f64; 2]>,
    pub differences: Vec<Estimate>,
    pub verdict: &'a Verdict,
    /// The policies' names for tables and charts.
    pub labels: Vec<String>,
}

fn labels(design: &DesignOutline, verdict: &Verdict) -> Vec<String> {
    let label = |policy: usize| match design.is_hindsight(policy) || verdict.yardsticks.contains(&policy) {
        true => format!("{} (hindsight)", design.policy(policy)),
        false => design.policy(policy).into(),
    };
    (0..design.policies.len()).map(label).collect()
}

impl<'a> Contest<'a> {
    pub(in crate::report) fn in_cell(findings: &'a Findings, cell: usize) -> Self {
        let (design, result) = (findings.outline.design_of(cell), &findings.cells[cell]);
        let summaries =
            || result.policies.iter().map(|policy| &policy.metrics[design.column(design.objective).unwrap_or(0)]);
        Self {
            design,
            measure: Measure { metric: design.objective, time_unit: &findings.outline.time_unit },
            random: design.random,
            means: summaries().map(|summary| summary.mean).collect(),
            intervals: summaries().map(|summary| summary.ci95).collect(),
            differences: result.policies.iter().map(|policy| policy.versus_best.difference).collect(),
            verdict: &result.verdict,
            labels: labels(design, &result.verdict),
        }
    }

    /// Falls back on the cell in focus where the cells cannot be averaged.
    pub(in crate::report) fn overall(findings: &'a Findings) -> Self {
        let Some(overview) = &findings.overview else { return Self::in_cell(findings, findings.focus) };
        Self {
            design: &findings.outline.designs[0],
            measure: Measure { metric: overview.metric, time_unit: &findings.outline.time_unit },
            random: findings.outline.designs.iter().any(|design| design.random),
            means: overview.overall.iter().map(|estimate| estimate.mean).collect(),
            intervals: overview.overall.iter().map(|mean| mean.interval_of(overview.metric)).collect(),
            differences: overview.versus_best.clone(),
            verdict: &overview.verdict,
            labels: labels(&findings.outline.designs[0], &overview.verdict),
        }
    }

    pub(super) fn is_hindsight(&self, policy: usize) -> bool {
        self.labels[policy] != self.design.policy(policy)
    }

    /// The number of policies that could be advised.
    pub(super) fn contenders(&self) -> usize {
        self.means.len() - self.verdict.yardsticks.len()
    }

    /// The policies, best first and yardsticks last.
    pub(in crate::report) fn ranking(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.means.len()).collect();
        let behind =
            |policy: usize| if policy == self.verdict.best { -1.0 } else { self.differences[policy].mean.abs() };
        order.sort_by(|&a, &b| behind(a).total_cmp(&behind(b)));
        order.sort_by_key(|policy| self.verdict.yardsticks.contains(policy));
        order
    }

    pub(super) fn names(&self, policies: &[usize]) -> String {
        series(&policies.iter().map(|&policy| self.design.policy(policy)).collect::<Vec<_>>(), 4)
    }

    /// `over` says what is averaged, if anything. A lead `is_hollow` if it comes from work left undone.
    pub(super) fn sentences(&self, over: &str, is_hollow: bool) -> Vec<String> {
        let (Self { design, measure, verdict, .. }, best) = (self, self.design.policy(self.verdict.best));
        let (what, mean) = (measure.average(self.random), self.means[verdict.best]);
        if mean.is_nan() {
            return vec![format!("There is no {what}, since no job that counts is done.")];
        }
        let value = format!("{}{over}", measure.amount(mean, 4, &measure.unit()));
        let first = match () {
            _ if self.contenders() == 1 => format!("With {best} the {what} is {value}."),
            _ if verdict.same.len() + 1 == self.contenders() => {
                let apart = if verdict.yardsticks.is_empty() { "" } else { " without hindsight" };
                format!("No clear difference: every policy{apart} gives the same {what}, {value}.")
            }
            _ if verdict.is_clear() && self.is_hindsight(verdict.best) => {
                format!("In hindsight the best is {best}: its {what} is {value}.")
            }
            _ if verdict.is_clear() && is_hollow => {
                format!("{best} has the best {what}, {value}, but gets there by leaving work undone.")
            }
            _ if verdict.is_clear() => format!("Use {best}: its {what} is {value}."),
            _ => format!(
                "No clear difference between {}: the best {what} is {value}, from {best}.",
                self.names(&[&[verdict.best], &verdict.unclear[..]].concat())
            ),
        };
        let mut sentences = vec![first];
        if !verdict.is_clear() {
            sentences.push(match verdict.replications_needed {
                Some(needed) => format!(
                    "About {} would settle it, if the differences are as measured.",
                    counted(needed, "replication")
                ),
                None if design.replications < 2 => "One replication cannot tell them apart; run more.".into(),
                None => "Their means are the same, so more replications may not tell them apart.".into(),
            });
        }
        if !verdict.same.is_empty() && verdict.same.len() + 1 < self.contenders() {
            sentences.push(format!("The result is exactly the same with {}.", self.names(&verdict.same)));
        }
        if let Some(next) = verdict.runner_up {
            let (difference, other) = (self.differences[next], self.means[next]);
            let share = 100.0 * (difference.mean / other).abs();
            let share = if measure.unit() != "%" && mean > 0.0 && other > 0.0 {
                format!(" ({}%)", rounded(share, 2))
            } else {
                String::new()
            };
            let (lead, sureness) = measure.lead(difference);
            let place = if verdict.is_clear() { "the next best" } else { "the best of the rest" };
            sentences.push(format!("{best} beats {}, {place}, by {lead}{share}{sureness}.", design.policy(next)));
        }
        sentences
    }
}
