//! The warnings and notes that a finished run gives rise to.

use super::bottleneck::longest_queue;
use crate::limits::TRACED;
use crate::model::{Metric, units};
use crate::report::words::{counted, decimal, percent, rounded, series};
use crate::study::{Findings, unbroken_stages};

/// More cells than this are only counted.
const MOST_WARNINGS: usize = 5;

fn with_levels(findings: &Findings, cell: usize) -> String {
    let label = findings.outline.cell_label(cell);
    if label.is_empty() { label } else { format!(" (with {label})") }
}

/// The replications of a cell in which the metric has a value.
fn measured(findings: &Findings, cell: usize, metric: Metric) -> u64 {
    findings.cells[cell].policies[0].metric(findings.outline.design_of(cell), metric).map_or(0, |known| known.count)
}

pub(crate) fn warnings(findings: &Findings) -> Vec<String> {
    growing_backlogs(findings).into_iter().chain(long_warmup(findings)).collect()
}

/// Of the first cell with replications in which the warm-up leaves no job to count.
fn long_warmup(findings: &Findings) -> Option<String> {
    (0..findings.cells.len()).find_map(|cell| {
        let design = findings.outline.design_of(cell);
        let empty = {
            let counts = findings.cells[cell]
                .policies
                .iter()
                .map(|own| own.metric(design, Metric::MeanFlow).map_or(0, |known| known.count));
            design.replications - counts.min().unwrap_or(0)
        };
        let (cause, fix) = match design.traits.horizon {
            Some(_) => ("no job is done between the `warmup` and the `horizon`", "lengthen that time"),
            None if design.traits.can_scrap => ("no job that counts is done without being scrapped", "add jobs"),
            None => ("no job is released after the `warmup`", "shorten it, or add jobs"),
        };
        (empty > 0).then(|| {
            format!(
                "{cause}{}{}, which leaves the averages little or nothing to cover; {fix}",
                of_all(empty, design.replications),
                with_levels(findings, cell)
            )
        })
    })
}

fn of_all(count: u64, all: u64) -> String {
    if count == all {
        String::new()
    } else {
        format!(" in {} of {}", decimal(count as f64, 0), counted(all, "replication"))
    }
}

/// Of the first cell whose backlog grows though every stage has time to spare.
fn unsettled(findings: &Findings) -> Option<String> {
    findings.cells.iter().enumerate().find_map(|(cell, result)| {
        let (design, policies) = (findings.outline.design_of(cell), 0..result.policies.len());
        let names =
            Vec::from_iter(policies.filter(|&own| result.policies[own].is_unsettled).map(|own| design.policy(own)));
        (!names.is_empty()).then(|| {
            format!(
                "Under {}{} the backlog rises through this run, though every stage has time to spare. The run may be \
                 short beside the closed time or the repairs; a longer one would tell.",
                series(&names, 6),
                with_levels(findings, cell)
            )
        })
    })
}

/// One for each cell in which a backlog keeps growing.
fn growing_backlogs(findings: &Findings) -> Vec<String> {
    let warning = |cell: usize| {
        let (design, policies) = (findings.outline.design_of(cell), &findings.cells[cell].policies);
        let growing =
            Vec::from_iter((0..policies.len()).filter_map(|policy| Some((policy, policies[policy].growing_backlog?))));
        let &(mildest, [early, late]) = growing.iter().min_by(|a, b| a.1[1].total_cmp(&b.1[1]))?;
        let names = Vec::from_iter(growing.iter().map(|&(policy, _)| design.policy(policy)));
        let queue = longest_queue(design, &policies[mildest]);
        Some(format!(
            "the backlog keeps growing under {}{}, so the averages never settle and depend on the length of the run: \
             it rises from about {} to {}{}, and {queue}",
            series(&names, 6),
            with_levels(findings, cell),
            decimal(early, 0),
            counted(late.round() as u64, "job"),
            if names.len() > 1 { format!(" under {}", design.policy(mildest)) } else { String::new() },
        ))
    };
    // Of a decision, the designs that lose are no cause for alarm.
    let cells: Vec<usize> = match &findings.choice {
        Some(choice) => choice.ranking[0].design.cells().collect(),
        None => (0..findings.cells.len()).collect(),
    };
    let mut warnings: Vec<String> = cells.into_iter().filter_map(warning).collect();
    if let Some(more @ 2..) = warnings.len().checked_sub(MOST_WARNINGS) {
        warnings.splice(MOST_WARNINGS.., [format!("the backlog keeps growing in {more} more cells")]);
    }
    warnings
}

fn short_warmup(findings: &Findings) -> Option<String> {
    let (design, result) =
        (findings.outline.design_of(findings.focus), &findings.cells[findings.focus].policies[findings.advised()]);
    let [time, bend] = result.observed.as_ref()?.settles.filter(|_| result.growing_backlog.is_none())?;
    let step = 10f64.powf((1.25 * time).log10().floor() - 1.0);
    let longer = if 2.5 * time > design.observed_span() { ", and a longer run" } else { "" };
    Some(format!(
        "The shop starts empty, and is still filling until about time {}{}. That lowers the mean work in process by about {}; \
         for the long run's figures, set `warmup: {}`{longer}.",
        rounded(time, 3),
        with_levels(findings, findings.focus),
        percent(-bend),
        rounded((1.25 * time / step).ceil() * step, 3).replace(',', "")
    ))
}

/// Breakdowns that no replication showed are in no figure.
fn unseen_failures(findings: &Findings) -> Option<String> {
    let (cell, stages) = findings.cells.iter().enumerate().find_map(|(cell, result)| {
        let stages = unbroken_stages(findings.outline.design_of(cell), &result.policies[result.verdict.best]);
        (!stages.is_empty()).then_some((cell, stages))
    })?;
    let design = findings.outline.design_of(cell);
    Some(format!(
        "No replication had a breakdown at {}{}, so the figures and their intervals leave its cost out.",
        series(&Vec::from_iter(stages.iter().map(|&stage| &design.stages[stage])), 6),
        with_levels(findings, cell)
    ))
}

fn cut_schedules(findings: &Findings) -> Option<String> {
    let ends = findings.cells.iter().enumerate().flat_map(|(cell, result)| {
        let horizon = findings.outline.design_of(cell).traits.horizon;
        result
            .schedules
            .iter()
            .filter_map(|schedule| schedule.until.map(units))
            .filter(move |&until| Some(until) < horizon)
    });
    ends.reduce(f64::min).map(|until| {
        format!(
            "schedule.csv holds at most {} operations for each cell and policy, so it \
             stops before the horizon, from time {} on. The figures cover all.",
            decimal(TRACED as f64, 0),
            rounded(until, 4)
        )
    })
}

pub(in crate::report) fn notes(findings: &Findings) -> Vec<String> {
    let (outline, mut notes) = (&findings.outline, findings.outline.notes.clone());
    let (mut no_gap, mut unproven, mut all) = (0, 0, 0);
    for (cell, result) in findings.cells.iter().enumerate() {
        let design = outline.design_of(cell);
        no_gap += measured(findings, cell, design.objective).saturating_sub(measured(findings, cell, Metric::Gap));
        (unproven, all) = (unproven + result.unproven, all + design.replications);
    }
    notes.extend(super::choice::notes(findings));
    notes.extend(cut_schedules(findings));
    notes.extend(unsettled(findings).or_else(|| short_warmup(findings)));
    notes.extend(unseen_failures(findings));
    if no_gap > 0 && findings.choice.is_none() {
        notes.push(format!("The gap is left out{}, since the reference is 0.", of_all(no_gap, all)));
    }
    if unproven > 0 {
        notes.push(format!(
            "The hindsight order is not proven best{}, so the true gap may be larger.",
            of_all(unproven, all)
        ));
    }
    for (index, policy) in findings.cells[findings.focus].policies.iter().enumerate() {
        let design = outline.design_of(findings.focus);
        let is_remarked = |cell: &&crate::study::CellResult| {
            cell.policies.get(index).is_some_and(|other| other.remark == policy.remark)
        };
        let part = if findings.cells.iter().all(|cell| is_remarked(&cell)) {
            ""
        } else {
            &format!(" (with {})", outline.cell_label(findings.focus))
        };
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
