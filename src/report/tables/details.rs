//! The tables of one cell: its metrics, stages, resources, types and jobs.

use super::Table;
use crate::model::Metric;
use crate::report::answer::Contest;
use crate::report::words::{Measure, capital, counted, decimal, decimals_for, instant, percent, rounded};
use crate::study::{Findings, Story};

/// The means of all metrics.
pub(in crate::report) fn metrics(findings: &Findings, cell: usize) -> Table {
    let design = findings.outline.design_of(cell);
    let measures = || {
        design
            .metrics
            .iter()
            .filter(|&&metric| design.means_something(metric))
            .map(|&metric| Measure { metric, time_unit: &findings.outline.time_unit })
    };
    let mut table = Table::new(
        "All metrics, as means over the replications",
        "Metric",
        measures().map(|measure| measure.with_unit(&capital(measure.metric.phrase()), &measure.unit())),
    );
    let mean = |measure: Measure, policy: usize| {
        findings.cells[cell].policies[policy]
            .metric(design, measure.metric)
            .map_or(f64::NAN, |summary| measure.shown(summary.mean))
    };
    let decimals: Vec<usize> = measures()
        .map(|measure| decimals_for((0..design.policies.len()).map(|policy| mean(measure, policy)), 4))
        .collect();
    let contest = Contest::in_cell(findings, cell);
    for policy in contest.ranking() {
        table.add(
            &contest.labels[policy],
            measures().zip(&decimals).map(|(measure, &decimals)| decimal(mean(measure, policy), decimals)),
        );
    }
    table
}

/// The `most` rows with the highest figures, in their own order, and a title that says what is shown.
fn highest(
    findings: &Findings,
    (cell, policy): (usize, usize),
    (what, which): (&str, &str),
    rows: Vec<(usize, f64)>,
    most: usize,
) -> (String, Vec<usize>) {
    let mut shown = rows.clone();
    shown.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut shown = Vec::from_iter(shown.into_iter().take(most).map(|row| row.0));
    shown.sort_unstable();
    let levels =
        if findings.cells.len() > 1 { format!(", with {}", findings.outline.cell_label(cell)) } else { String::new() };
    let cut = if shown.len() < rows.len() { format!(" (the {most} {which} of {})", rows.len()) } else { String::new() };
    (format!("{what} under {}{levels}{cut}", findings.outline.design_of(cell).policy(policy)), shown)
}

pub(in crate::report) fn stages(findings: &Findings, (cell, policy): (usize, usize), most: usize) -> Table {
    let (design, stages) = (findings.outline.design_of(cell), &findings.cells[cell].policies[policy].stages);
    let loads = stages.iter().map(|stage| stage.utilisation.max(0.0)).enumerate().collect();
    let (title, shown) = highest(findings, (cell, policy), ("Stages", "busiest"), loads, most);
    let mut table = Table::new(title, "Stage", shown.iter().map(|&stage| &design.stages[stage]));
    let utilisation = |&stage: &usize| if design.is_unlimited(stage) { f64::NAN } else { stages[stage].utilisation };
    table.add("Utilisation", shown.iter().map(utilisation).map(percent));
    table.add_figures("Mean queue (jobs)", shown.iter().map(|&stage| stages[stage].mean_queue));
    let unit = Metric::MeanWait.unit(&findings.outline.time_unit);
    table.add_figures(format!("Mean wait ({unit})"), shown.iter().map(|&stage| stages[stage].mean_wait));
    if !design.resources.is_empty() {
        let result = &findings.cells[cell].policies[policy];
        let waiting = |&stage: &usize| match design.bank(stage) {
            _ if design.is_unlimited(stage) => f64::NAN,
            bank => bank.clone().flat_map(|machine| result.waits_of(machine)).sum::<f64>() / bank.len() as f64,
        };
        table.add("Machines waiting", shown.iter().map(waiting).map(percent));
    }
    if !design.traits.batch_sizes.is_empty() {
        table.add_figures("Mean batch (jobs)", shown.iter().map(|&stage| stages[stage].mean_batch.unwrap_or(f64::NAN)));
    }
    table
}

/// Where there are any.
pub(in crate::report) fn resources(findings: &Findings, (cell, policy): (usize, usize), most: usize) -> Option<Table> {
    let (design, results) = (findings.outline.design_of(cell), &findings.cells[cell].policies[policy].resources);
    let loads = results.iter().map(|own| own.utilisation.max(0.0)).enumerate().collect();
    let (title, shown) = highest(findings, (cell, policy), ("Resources", "busiest"), loads, most);
    let mut table = Table::new(title, "Resource", shown.iter().map(|&own| &design.resources[own].1));
    table.add("Count", shown.iter().map(|&own| decimal(design.resources[own].0 as f64, 0)));
    table.add("Utilisation", shown.iter().map(|&own| percent(results[own].utilisation)));
    let unit = Metric::MeanWait.unit(&findings.outline.time_unit);
    table.add_figures(format!("Mean wait for it ({unit})"), shown.iter().map(|&own| results[own].mean_wait));
    (!shown.is_empty()).then_some(table)
}

/// Where there are several.
pub(in crate::report) fn types(findings: &Findings, (cell, policy): (usize, usize), most: usize) -> Option<Table> {
    let (design, types) = (findings.outline.design_of(cell), &findings.cells[cell].policies[policy].types);
    let outputs = Vec::from_iter(design.named_types().map(|(kind, _)| (kind, types[kind].output)));
    let (title, shown) = highest(findings, (cell, policy), ("Types", "most made"), outputs, most);
    let mut table = Table::new(title, "Type", shown.iter().map(|&kind| &design.types[kind]));
    let (rows, unit) = (shown.iter().map(|&kind| &types[kind]), Metric::MeanFlow.unit(&findings.outline.time_unit));
    table.add_figures("Output (jobs)", rows.clone().map(|own| own.output));
    table.add_figures(format!("Mean flow ({unit})"), rows.clone().map(|own| own.mean_flow));
    table.add_figures("P95 of jobs", rows.clone().map(|own| own.p95_flow));
    if design.column(Metric::ServiceLevel).is_some() {
        table.add("On time", rows.map(|own| percent(own.service_level)));
    }
    (shown.len() > 1).then_some(table)
}

/// The jobs of one cell that are most often late under one policy.
pub(in crate::report) fn late_jobs(findings: &Findings, (cell, policy): (usize, usize)) -> Option<Table> {
    let mut jobs: Vec<_> = findings.cells[cell].policies[policy]
        .jobs
        .iter()
        .enumerate()
        .filter(|(_, job)| job.late > 0.0 && findings.outline.design_of(cell).has_named_jobs())
        .collect();
    jobs.sort_by(|a, b| b.1.late.total_cmp(&a.1.late));
    let (design, unit) = (findings.outline.design_of(cell), Metric::Makespan.unit(&findings.outline.time_unit));
    let mut table = Table::new(
        format!("Jobs most at risk under {}", design.policy(policy)),
        "Job",
        jobs.iter().take(10).map(|(job, _)| design.id(*job)),
    );
    table.add("Chance of being late", jobs.iter().map(|(_, job)| percent(job.late)));
    for (name, column) in [("Median completion", 2), ("P95 of runs", 4)] {
        let times = jobs.iter().take(10).map(|(_, job)| job.completion[column]);
        match findings.outline.start {
            Some(_) => table.add(name, times.map(|time| instant(&findings.outline, time))),
            None => table.add_figures(format!("{name} ({unit})"), times),
        }
    }
    (!jobs.is_empty()).then_some(table)
}

/// Where the time went, for the jobs that are likely to be late.
pub(in crate::report) fn stories(findings: &Findings, (cell, policy): (usize, usize)) -> Option<Table> {
    let (design, stories) = (findings.outline.design_of(cell), &findings.cells[cell].policies[policy].stories);
    let (unit, runs) = (Metric::MeanFlow.unit(&findings.outline.time_unit), stories.iter().map(|own| own.runs).max()?);
    let basis = if design.random { format!(", as means over {}", counted(runs, "replication")) } else { String::new() };
    let title = format!("Where the late jobs' time went under {} ({unit}{basis})", design.policy(policy));
    let mut table = Table::new(title, "Job", stories.iter().map(|own| design.id(own.job)));
    table.add_figures("Allowed", stories.iter().map(|own| own.allowed));
    table.add_figures("Taken", stories.iter().map(|own| own.parts.iter().sum()));
    for (part, name) in
        Story::PARTS.iter().enumerate().filter(|&(part, _)| stories.iter().any(|own| own.parts[part] > 0.0))
    {
        table.add_figures(capital(name), stories.iter().map(|own| own.parts[part]));
    }
    let longest = |&Story { longest_wait: (stage, time), .. }: &Story| {
        if time > 0.0 { format!("{} at {}", rounded(time, 3), design.stages[stage]) } else { "–".into() }
    };
    table.add("Longest wait", stories.iter().map(longest));
    Some(table)
}
