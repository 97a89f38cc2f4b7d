//! The answer's sentences on deadlines, and on events too rare to have shown.

use super::Contest;
use crate::model::Metric;
use crate::report::words::{Measure, counted, percent};
use crate::study::{Findings, chance_of_unseen};

pub(super) fn deadline(findings: &Findings, cells: &[usize], policy: usize) -> Option<String> {
    let outline = &findings.outline;
    let summary = |cell: usize, metric| findings.cells[cell].policies[policy].metric(outline.design_of(cell), metric);
    let (design, time) =
        (outline.design_of(findings.focus), Measure { metric: Metric::Makespan, time_unit: &outline.time_unit });
    let Some(deadline) = design.deadline else {
        let spread = summary(findings.focus, Metric::Makespan).filter(|summary| {
            cells.len() == 1
                && design.objective == Metric::Makespan
                && design.means_something(Metric::Makespan)
                && summary.sd > 0.0
        })?;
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
    let [low, high] = summary(findings.focus, Metric::OnTime)?.ci95;
    Some(match () {
        _ if least < most => format!(
            "The chance of making {deadline} runs from {} ({}) to {}.",
            percent(least),
            outline.cell_label(worst),
            percent(most)
        ),
        _ if !design.random => {
            let verbs = if design.jobs == 1 { ["job makes", "job misses"] } else { ["jobs make", "jobs miss"] };
            format!("The {} {deadline}.", verbs[usize::from(least <= 0.5)])
        }
        _ => format!(
            "The chance of making {deadline} is {} (95% interval {} to {}).",
            percent(least),
            percent(low),
            percent(high)
        ),
    })
}

pub(super) fn safest(findings: &Findings, cells: &[usize], contest: &Contest) -> Option<String> {
    let (safest, best) = (contest.verdict.safest?, contest.verdict.best);
    let [theirs, ours] = [safest, best].map(|policy| percent(findings.average(cells, policy, Metric::OnTime).mean));
    let [safest, best] = [safest, best].map(|policy| contest.design.policy(policy));
    let (goal, average) = ("If the deadline matters most, use", if cells.len() > 1 { " on average" } else { "" });
    Some(match contest.random {
        true => format!("{goal} {safest}: its chance is clearly higher, {theirs}{average} against {ours} for {best}."),
        false if cells.len() > 1 => format!("{goal} {safest}: it makes it in more cells than {best}."),
        false => format!("{goal} {safest}: it makes it, and {best} does not."),
    })
}

/// Where the objective counts something that never happened under the best policy.
pub(super) fn unseen(findings: &Findings, cells: &[usize], contest: &Contest) -> Option<String> {
    let (design, best) = (contest.design, contest.verdict.best);
    let (event, usual, instead) = match design.objective {
        Metric::OnTime if contest.means[best] == 0.0 => ("The deadline was never met", 0.0, "makespan"),
        Metric::OnTime => ("The deadline was never missed", 1.0, "makespan"),
        Metric::NoWaitViolations => ("No job had to wait", 0.0, "makespan"),
        Metric::ServiceLevel => ("No job was late", 1.0, "max_lateness"),
        objective if !design.can_move(objective) => return None,
        Metric::Scrapped => ("No job was scrapped", 0.0, "mean_flow"),
        Metric::Yield => ("No job was scrapped", 1.0, "mean_flow"),
        Metric::Lost => ("No job was turned away", 0.0, "mean_flow"),
        objective if objective.is_about_events() => ("No job was late", 0.0, "max_lateness"),
        _ => return None,
    };
    let is_random = design.replications > 1 && cells.iter().any(|&cell| findings.outline.is_random(cell));
    let more = if contest.verdict.is_clear() {
        String::new()
    } else {
        format!(" `objective: {instead}` may tell the policies apart.")
    };
    (is_random && findings.average(cells, best, design.objective).mean == usual).then(|| {
        format!(
            "{event} under {} in {}, which still leaves a chance of up to {}.{more}",
            design.policy(best),
            counted(design.replications, "replication"),
            percent(chance_of_unseen(design.replications)).replace('<', "")
        )
    })
}
