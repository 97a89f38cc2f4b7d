//! The designs in the order of their merit, and the effect of each factor.

use super::Table;
use crate::report::answer::Contest;
use crate::report::words::{Measure, decimal, decimals_for};
use crate::study::{Choice, Estimate, Findings, Overview, Ranked, Standing};

const MOST_DESIGNS: usize = 12;
const MOST_LEVELS: usize = 6;

/// With its sign, and the reach of its 95% interval.
pub(in crate::report) fn signed(measure: Measure, step: Estimate, decimals: usize) -> String {
    let figure = |value: f64| decimal(measure.shown(value), decimals);
    let reach = Some(step.reach(0.025))
        .filter(|&reach| reach > 0.0)
        .map_or(String::new(), |reach| format!(" ± {}", figure(reach)));
    let sign = if step.mean < 0.0 {
        "-"
    } else if step.mean > 0.0 {
        "+"
    } else {
        ""
    };
    format!("{sign}{}{reach}", figure(step.mean.abs()))
}

pub(super) fn ranking(findings: &Findings, choice: &Choice) -> Table {
    let (outline, all) = (&findings.outline, &choice.ranking);
    let measure = Measure { metric: outline.designs[0].objective, time_unit: &outline.time_unit };
    // Some that fail show what the requirements cost.
    let failing = all.iter().filter(|own| !own.meets()).count().min(3);
    let meeting = Vec::from_iter(all.iter().filter(|own| own.meets()).take(MOST_DESIGNS - failing));
    let shown: Vec<&Ranked> =
        meeting.iter().copied().chain(all.iter().filter(|own| !own.meets())).take(MOST_DESIGNS).collect();
    let is_random = shown.iter().any(|own| own.mean.error != 0.0);
    let cut = if shown.len() < all.len() { format!(" ({} of {})", shown.len(), all.len()) } else { String::new() };
    let factors = || outline.decided().iter().map(|&factor| (factor, &outline.factors[factor]));
    let labels = |own: &&Ranked| {
        let levels = &outline.cells[own.design.runs[0].0].levels;
        factors()
            .map(|(factor, data)| data.labels[levels[factor]].clone())
            .chain([own.design.policy(outline).into()])
            .collect()
    };
    let headers = Vec::from_iter(factors().map(|own| own.1.name.clone()).chain(["Policy".into()]));
    let mut table = Table {
        title: format!("{} by design{cut}", measure.title(is_random)),
        labels: headers.len(),
        headers,
        rows: shown.iter().map(labels).collect(),
    };
    let usual = decimals_for(shown.iter().map(|own| measure.shown(own.mean.mean)), 4);
    let steps = shown.iter().map(|own| measure.shown(own.versus_best.mean.abs())).filter(|&step| step > 0.0);
    let decimals = usual.max(decimals_for(steps.reduce(f64::min), 1).min(usual + 2));
    let figure = |value: f64| decimal(measure.shown(value), decimals);
    table.add(if is_random { "Mean" } else { "Value" }, shown.iter().map(|own| figure(own.mean.mean)));
    if is_random {
        table.add("95% interval", shown.iter().map(|own| own.mean.interval().map(figure).join(" to ")));
    }
    let behind = |own: &&Ranked| match own.standing {
        Standing::Best if own.meets() => "best".into(),
        Standing::Best => "nearest".into(),
        Standing::Same => "same".into(),
        Standing::Unclear if own.meets() => signed(measure, own.versus_best, decimals) + " (unclear)",
        _ => signed(measure, own.versus_best, decimals),
    };
    table.add("From the best", shown.iter().map(behind));
    for (index, first) in all[0].checks.iter().enumerate() {
        let (own, checks) =
            (Measure { metric: first.requirement.metric, ..measure }, shown.iter().map(|own| &own.checks[index]));
        let decimals = decimals_for(checks.clone().map(|check| own.shown(check.value.mean)), 4);
        let verdict = |is_met, is_sure| [["no?", "no"], ["yes?", "yes"]][usize::from(is_met)][usize::from(is_sure)];
        let unit = if own.metric.is_share() { "%" } else { "" };
        let cells = checks.map(|check| {
            format!(
                "{}{unit} {:<4}",
                decimal(own.shown(check.value.mean), decimals),
                verdict(check.is_met, check.is_sure)
            )
        });
        table.add(&first.requirement.text, cells);
    }
    if shown.iter().any(|own| own.replications != all[0].replications) {
        table.add("Runs", shown.iter().map(|own| decimal(own.replications as f64, 0)));
    }
    table
}

pub(super) fn effects(findings: &Findings, overview: &Overview) -> Option<Table> {
    let (contest, mut rows) = (Contest::overall(findings), Vec::new());
    for (factor, effects) in findings.outline.factors.iter().zip(&overview.effects) {
        let (last, every) = (effects.len() - 1, effects.len().div_ceil(MOST_LEVELS));
        let levels = (1..effects.len()).filter(|level| (last - level) % every == 0);
        rows.extend(levels.map(|level| {
            ([&factor.name, &factor.labels[0], &factor.labels[level]].map(String::clone), effects[level])
        }));
    }
    let (measure, policy) = (contest.measure, contest.design.policy(overview.verdict.best));
    let decimals = decimals_for(rows.iter().map(|row| measure.shown(row.1.mean)), 3);
    let mut table = Table {
        title: format!("The effect of each factor on the {} under {policy}", measure.average(contest.random)),
        headers: ["Factor", "From", "To"].map(String::from).into(),
        rows: rows.iter().map(|row| row.0.to_vec()).collect(),
        labels: 3,
    };
    table.add(
        if contest.random { "Effect, ± at 95%" } else { "Effect" },
        rows.iter().map(|row| signed(measure, row.1, decimals)),
    );
    (!rows.is_empty()).then_some(table)
}
