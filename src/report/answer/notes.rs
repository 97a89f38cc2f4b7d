//! The warnings and notes that a finished run gives rise to.

use crate::model::Metric;
use crate::report::words::{counted, decimal, series};
use crate::study::{Findings, unbroken_stages};

/// More cells than this are only counted.
const MOST_WARNINGS: usize = 5;

/// One for each cell in which a backlog keeps growing.
pub(crate) fn warnings(findings: &Findings) -> Vec<String> {
    let warning = |cell: usize| {
        let (design, policies) = (findings.outline.design_of(cell), &findings.cells[cell].policies);
        let growing =
            Vec::from_iter((0..policies.len()).filter_map(|policy| Some((policy, policies[policy].growing_backlog?))));
        let &(mildest, [early, late]) = growing.iter().min_by(|a, b| a.1[1].total_cmp(&b.1[1]))?;
        let names = Vec::from_iter(growing.iter().map(|&(policy, _)| design.policy(policy)));
        let stages = policies[mildest].stages.iter().zip(&design.stages);
        let (_, stage) = stages.max_by(|a, b| a.0.mean_queue.total_cmp(&b.0.mean_queue))?;
        let label = Some(findings.outline.cell_label(cell)).filter(|label| !label.is_empty());
        Some(format!(
            "the backlog keeps growing under {}{}, so the averages never settle and depend on the length of the run: \
             it rises from about {} to {}{}, and the longest queue is at stage `{stage}`",
            series(&names, 6),
            label.map_or(String::new(), |label| format!(" (with {label})")),
            decimal(early, 0),
            counted(late.round() as u64, "job"),
            if names.len() > 1 { format!(" under {}", design.policy(mildest)) } else { String::new() },
        ))
    };
    let mut warnings: Vec<String> = (0..findings.cells.len()).filter_map(warning).collect();
    if let Some(more @ 2..) = warnings.len().checked_sub(MOST_WARNINGS) {
        warnings.splice(MOST_WARNINGS.., [format!("the backlog keeps growing in {more} more cells")]);
    }
    warnings
}

/// Breakdowns that no replication showed are in no figure.
fn unseen_failures(findings: &Findings) -> Option<String> {
    let (cell, stages) = findings.cells.iter().enumerate().find_map(|(cell, result)| {
        let stages = unbroken_stages(findings.outline.design_of(cell), &result.policies[result.verdict.best]);
        (!stages.is_empty()).then_some((cell, stages))
    })?;
    let (design, label) = (findings.outline.design_of(cell), findings.outline.cell_label(cell));
    Some(format!(
        "No replication had a breakdown at {}{}, so the figures and their intervals leave its cost out.",
        series(&Vec::from_iter(stages.iter().map(|&stage| &design.stages[stage])), 6),
        if label.is_empty() { label } else { format!(" (with {label})") }
    ))
}

pub(in crate::report) fn notes(findings: &Findings) -> Vec<String> {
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
    notes.extend(unseen_failures(findings));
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
