//! The answer in plain sentences.

use super::words::{Measure, counted, decimal, decimals_for, percent, rounded, series};
use crate::model::Metric;
use crate::study::{DesignOutline, Estimate, Findings, Outline, Verdict};

/// The policies side by side: in the only cell, or on average over all.
pub(super) struct Contest<'a> {
    pub design: &'a DesignOutline,
    pub measure: Measure<'a>,
    pub random: bool,
    pub means: Vec<f64>,
    pub intervals: Vec<[f64; 2]>,
    pub differences: Vec<Estimate>,
    pub verdict: &'a Verdict,
}

impl<'a> Contest<'a> {
    pub(super) fn in_cell(findings: &'a Findings, cell: usize) -> Self {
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
        }
    }

    /// Falls back on the first cell where the cells cannot be averaged.
    pub(super) fn overall(findings: &'a Findings) -> Self {
        let Some(overview) = &findings.overview else { return Self::in_cell(findings, 0) };
        Self {
            design: &findings.outline.designs[0],
            measure: Measure { metric: overview.metric, time_unit: &findings.outline.time_unit },
            random: findings.outline.designs.iter().any(|design| design.random),
            means: overview.overall.iter().map(|estimate| estimate.mean).collect(),
            intervals: overview.overall.iter().map(Estimate::interval).collect(),
            differences: overview.versus_best.clone(),
            verdict: &overview.verdict,
        }
    }

    /// The policies, best first.
    pub(super) fn ranking(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.means.len()).collect();
        let behind =
            |policy: usize| if policy == self.verdict.best { -1.0 } else { self.differences[policy].mean.abs() };
        order.sort_by(|&a, &b| behind(a).total_cmp(&behind(b)));
        order
    }

    fn names(&self, policies: &[usize]) -> String {
        series(&policies.iter().map(|&policy| self.design.policy(policy)).collect::<Vec<_>>(), 4)
    }

    /// `over` says what is averaged, if anything.
    fn sentences(&self, over: &str) -> Vec<String> {
        let (Self { design, measure, verdict, .. }, best) = (self, self.design.policy(self.verdict.best));
        let (what, mean) = (measure.average(self.random), self.means[verdict.best]);
        let value = format!("{}{over}", measure.amount(mean, 4, &measure.unit()));
        let first = match () {
            _ if self.means.len() == 1 => format!("With {best} the {what} is {value}."),
            _ if verdict.same.len() + 1 == self.means.len() => {
                format!("No clear difference: every policy gives the same {what}, {value}.")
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
        if !verdict.same.is_empty() && verdict.same.len() + 1 < self.means.len() {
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
            let (size, reach) = (measure.shown(difference.mean.abs()), measure.shown(difference.reach(0.025)));
            let decimals = decimals_for([size], 3).max(decimals_for([reach], 1).min(decimals_for([size], 5)));
            let sureness = match reach > 0.0 {
                true => format!(
                    "; the 95% interval of that lead is {} to {}",
                    decimal(size - reach, decimals),
                    decimal(size + reach, decimals)
                ),
                false => String::new(),
            };
            let lead = measure.amount(difference.mean.abs(), 3, &measure.difference_unit());
            let place = if verdict.is_clear() { "the next best" } else { "the best of the rest" };
            sentences.push(format!("{best} beats {}, {place}, by {lead}{share}{sureness}.", design.policy(next)));
        }
        sentences
    }
}

pub(super) struct Answer {
    /// The first is the verdict.
    pub sentences: Vec<String>,
    pub order: Option<Vec<String>>,
    pub notes: Vec<String>,
}

impl Answer {
    pub(super) fn of(findings: &Findings) -> Self {
        let (contest, cells) = (Contest::overall(findings), findings.cells.len());
        let only_shapes = findings.outline.designs.len() == 1;
        let noun = if only_shapes { "realization" } else { "cell" };
        let over = match (cells, &findings.overview) {
            (1, _) => String::new(),
            (_, Some(_)) => format!(", on average over {}", counted(cells as u64, noun)),
            (_, None) => format!(" in the first cell ({})", findings.outline.cell_label(0)),
        };
        let (mut sentences, best) = (contest.sentences(&over), contest.verdict.best);
        let covered = &(0..if findings.overview.is_some() { cells } else { 1 }).collect::<Vec<_>>();
        if findings.overview.is_some() {
            sentences.extend(across_cells(findings, &contest, noun));
        }
        sentences.extend(deadline(findings, covered, best).into_iter().chain(bottleneck(findings, covered, best)));
        let first = &findings.cells[0].policies[best];
        let holds_throughout =
            covered.iter().all(|&cell| findings.cells[cell].policies[best].sequence == first.sequence);
        if only_shapes && holds_throughout {
            sentences.extend(proof(findings, best));
        }
        let order = first.sequence.as_ref().filter(|order| holds_throughout && order.len() > 1);
        Self {
            sentences,
            order: order.map(|order| order.iter().map(|&job| contest.design.id(job)).collect()),
            notes: notes(findings),
        }
    }
}

fn across_cells(findings: &Findings, contest: &Contest, noun: &str) -> Vec<String> {
    let (best, cells, mut sentences) = (contest.verdict.best, &findings.cells, Vec::new());
    let leads = cells.iter().filter(|cell| cell.verdict.best == best || cell.verdict.same.contains(&best)).count();
    if contest.means.len() > contest.verdict.same.len() + 1 {
        let name = contest.design.policy(best);
        sentences.push(if leads == cells.len() {
            format!("{name} is the best in every {noun}.")
        } else {
            format!("{name} is the best in {leads} of the {} {noun}s.", cells.len())
        });
    }
    // Cells that run the same jobs are alternatives to choose from.
    let designs = &findings.outline.designs;
    if designs.len() > 1
        && contest.measure.metric != Metric::Gap
        && designs.iter().all(|design| design.jobs == designs[0].jobs)
    {
        let mean = |cell: usize| findings.average(&[cell], best, contest.measure.metric).mean;
        let by_cost = |a: &usize, b: &usize| {
            contest.measure.metric.cost(mean(*a)).total_cmp(&contest.measure.metric.cost(mean(*b)))
        };
        let tell = |cell: usize| {
            format!(
                "{} ({})",
                contest.measure.amount(mean(cell), 4, &contest.measure.unit()),
                findings.outline.cell_label(cell)
            )
        };
        let ends = (0..cells.len()).min_by(by_cost).zip((0..cells.len()).max_by(by_cost));
        sentences.extend(
            ends.map(|(top, bottom)| {
                format!("Its results run from {} at best to {} at worst.", tell(top), tell(bottom))
            }),
        );
    }
    sentences
}

fn deadline(findings: &Findings, cells: &[usize], policy: usize) -> Option<String> {
    let outline = &findings.outline;
    let summary = |cell: usize, metric| findings.cells[cell].policies[policy].metric(outline.design_of(cell), metric);
    let (design, time) = (outline.design_of(0), Measure { metric: Metric::Makespan, time_unit: &outline.time_unit });
    let Some(deadline) = design.deadline else {
        let spread = summary(0, Metric::Makespan)
            .filter(|summary| cells.len() == 1 && design.objective == Metric::Makespan && summary.sd > 0.0)?;
        return Some(format!(
            "In 19 runs of 20 all jobs are done by {}.",
            time.amount(spread.percentiles[3], 4, &time.unit())
        ));
    };
    let is_common = outline.designs.iter().all(|other| other.deadline == design.deadline);
    let deadline = if is_common {
        format!("the deadline of {}", time.amount(deadline, 7, &time.unit()))
    } else {
        "the deadline".into()
    };
    let chances: Vec<(usize, f64)> =
        cells.iter().filter_map(|&cell| Some((cell, summary(cell, Metric::OnTime)?.mean))).collect();
    let (&(worst, least), most) =
        (chances.iter().min_by(|a, b| a.1.total_cmp(&b.1))?, chances.iter().map(|chance| chance.1).fold(0.0, f64::max));
    let [low, high] = summary(0, Metric::OnTime)?.ci95;
    Some(match () {
        _ if least < most => format!(
            "The chance of making {deadline} runs from {} ({}) to {}.",
            percent(least),
            outline.cell_label(worst),
            percent(most)
        ),
        _ if !design.random => format!("The jobs {} {deadline}.", if least > 0.5 { "make" } else { "miss" }),
        _ => format!(
            "The chance of making {deadline} is {} (95% interval {} to {}).",
            percent(least),
            percent(low),
            percent(high)
        ),
    })
}

fn bottleneck(findings: &Findings, cells: &[usize], policy: usize) -> Option<String> {
    let found = |&cell: &usize| {
        let (design, result) = (findings.outline.design_of(cell), &findings.cells[cell].policies[policy]);
        result.bottleneck().map(|stage| (design.stages[stage].as_str(), result.stages[stage].utilisation))
    };
    let found: Vec<(&str, f64)> = cells.iter().filter_map(found).collect();
    let mut counts = std::collections::BTreeMap::new();
    found.iter().for_each(|(name, _)| *counts.entry(*name).or_insert(0) += 1);
    let (name, count) = counts.into_iter().max_by_key(|&(_, count)| count)?;
    let share = found.iter().filter(|found| found.0 == name).map(|found| found.1).sum::<f64>() / count as f64;
    let part = if count < cells.len() { format!(" in {count} of the {} cells", cells.len()) } else { String::new() };
    Some(format!(
        "The bottleneck is {name}{part}: it is working, being set up or down for {} of its open time.",
        percent(share)
    ))
}

fn proof(findings: &Findings, policy: usize) -> Option<String> {
    let (design, proof) = (findings.outline.design_of(0), findings.cells[0].policies[policy].proof.as_ref()?);
    let (name, times) = (design.policy(policy), if design.random { " for the planned times" } else { "" });
    Some(match proof.bound.filter(|_| !proof.proven) {
        _ if proof.proven => format!("The order of {name} is proven to be the best first-stage order{times}."),
        Some(bound) => format!(
            "The order of {name} is not proven best: it scores {}{times}, and no order can beat {}.",
            rounded(proof.value, 5),
            rounded(bound, 5)
        ),
        None => format!("The order of {name} is not proven best."),
    })
}

pub(super) fn notes(findings: &Findings) -> Vec<String> {
    let (outline, mut notes) = (&findings.outline, findings.outline.notes.clone());
    let (mut no_gap, mut unproven, mut all) = (0, 0, 0);
    for (cell, result) in findings.cells.iter().enumerate() {
        let design = outline.design_of(cell);
        no_gap += design.replications - result.policies[0].metric(design, Metric::Gap).map_or(0, |gap| gap.count);
        (unproven, all) = (unproven + result.unproven, all + design.replications);
    }
    let of_all = |count: u64| {
        if count == all {
            String::new()
        } else {
            format!(" in {} of {}", decimal(count as f64, 0), counted(all, "replication"))
        }
    };
    if no_gap > 0 {
        notes.push(format!("The gap is left out{}, since the reference is 0.", of_all(no_gap)));
    }
    if unproven > 0 {
        notes.push(format!(
            "The hindsight order is not proven best{}, so the true gap may be larger.",
            of_all(unproven)
        ));
    }
    for (index, policy) in findings.cells[0].policies.iter().enumerate() {
        let design = outline.design_of(0);
        let is_remarked = |cell: &&crate::study::CellResult| {
            cell.policies.get(index).is_some_and(|other| other.remark == policy.remark)
        };
        let part = if findings.cells.iter().all(|cell| is_remarked(&cell)) { "" } else { " (first cell)" };
        notes.extend(policy.remark.as_ref().map(|remark| format!("{}{part}: {remark}.", design.policy(index))));
        let doubts = findings
            .cells
            .iter()
            .filter(|cell| cell.policies.get(index).is_some_and(|policy| policy.proven == Some(false)))
            .count();
        if doubts > 0 && design.reference.as_deref() == Some(design.policy(index)) {
            notes.push(format!(
                "The reference, {}, is not proven best in {}.",
                design.policy(index),
                counted(doubts as u64, "cell")
            ));
        }
    }
    notes
}

/// The study's size, in one line.
pub(crate) fn scope(outline: &Outline) -> String {
    let designs = &outline.designs;
    let range = |size: &dyn Fn(&DesignOutline) -> u64, what: &str| match (
        designs.iter().map(size).min(),
        designs.iter().map(size).max().unwrap_or(0),
    ) {
        (Some(least), most) if least < most => format!("{least} to {}", counted(most, what)),
        (_, most) => counted(most, what),
    };
    let cells = if outline.cells.len() > 1 {
        format!("{} of ", counted(outline.cells.len() as u64, "cell"))
    } else {
        String::new()
    };
    let shop = [
        range(&|design| design.jobs as u64, "job"),
        range(&|design| design.stages.len() as u64, "stage"),
        range(&|design| design.machines.len() as u64, "machine"),
    ];
    format!(
        "{}; {cells}{}; seed {}",
        shop.join(", "),
        range(&|design| design.replications, "replication"),
        designs[0].seed
    )
}
