//! What the per-job figures leave out at a horizon: the jobs that are not done.

use super::Contest;
use crate::model::Metric;
use crate::report::words::{Measure, counted, decimal};
use crate::study::Findings;

/// Counting them must raise the mean flow time by this factor to be worth a word.
const TELLING: f64 = 1.1;

/// The means over the cells of the flow time of the jobs done, of the age of those left, of both together, and of the
/// number left.
fn figures(findings: &Findings, cells: &[usize], policy: usize) -> Option<[f64; 4]> {
    let mut sums = [0.0; 4];
    for &cell in cells {
        let result = &findings.cells[cell].policies[policy];
        let ([flow, age, both], left) =
            (result.flow_and_age?, result.metric(findings.outline.design_of(cell), Metric::Unfinished)?.mean);
        let own = [flow, if left > 0.0 { age * left } else { 0.0 }, both, left];
        sums.iter_mut().zip(own).for_each(|(sum, own)| *sum += own / cells.len() as f64);
    }
    let [flow, ages, both, left] = sums;
    Some([flow, ages / left, both, left])
}

/// Speaks of the best policy that flatters itself, and names the others.
pub(super) fn sentence(findings: &Findings, cells: &[usize], contest: &Contest) -> Option<String> {
    let all = (0..contest.means.len()).map(|policy| figures(findings, cells, policy)).collect::<Option<Vec<_>>>()?;
    let flattered =
        Vec::from_iter(contest.ranking().into_iter().filter(|&policy| all[policy][2] > TELLING * all[policy][0]));
    let (&policy, others) = flattered.split_first()?;
    let ([flow, age, both, left], name) = (all[policy], contest.design.policy(policy));
    let measure = Measure { metric: Metric::MeanFlow, ..contest.measure };
    let amount = |time: f64| measure.amount(time, 3, &measure.unit());
    let rival = (0..all.len()).filter(|&other| other != policy).min_by(|&a, &b| all[a][2].total_cmp(&all[b][2]));
    let beaten_by = rival.filter(|&rival| policy == contest.verdict.best && all[rival][2] < both);
    let against = rival.map_or(String::new(), |rival| {
        format!(", against {} for {}", amount(all[rival][2]), contest.design.policy(rival))
    });
    let looks = match beaten_by {
        Some(_) => " looks good only because it",
        None if flattered.len() == all.len() => "",
        None => " looks better than it is, because it",
    };
    let alike =
        if others.is_empty() { String::new() } else { format!(" The same goes for {}.", contest.names(others)) };
    Some(format!(
        "{name}{looks} leaves long-waiting jobs unfinished: about {} at the horizon, with a mean age of {}, and no \
         per-job figure counts them. With them its mean flow time is at least {} and not {}{against}.{alike}",
        counted((left.round() as u64).max(1), "job"),
        amount(age),
        amount(both),
        amount(flow)
    ))
}

/// Whether the best policy starves a type, or is beaten on flow time once the jobs left are counted.
pub(super) fn is_hollow(findings: &Findings, cells: &[usize], contest: &Contest) -> bool {
    let is_beaten = |[flow, _, both, _]: [f64; 4]| {
        let mut others = (0..contest.means.len()).filter_map(|policy| figures(findings, cells, policy));
        both > TELLING * flow && others.any(|other| other[2] < both)
    };
    starved(findings, cells, contest).is_some()
        || contest.measure.metric != Metric::Throughput
            && figures(findings, cells, contest.verdict.best).is_some_and(is_beaten)
}

/// Names a type of which the best policy makes less than half of what another does.
pub(super) fn starved(findings: &Findings, cells: &[usize], contest: &Contest) -> Option<String> {
    let (design, best) = (contest.design, contest.verdict.best);
    let is_alike = |&cell: &usize| findings.outline.design_of(cell).types == design.types;
    design.traits.horizon.filter(|_| cells.iter().all(is_alike))?;
    let made = |policy: usize, kind: usize| {
        cells.iter().map(|&cell| findings.cells[cell].policies[policy].types[kind].output).sum::<f64>()
            / cells.len() as f64
    };
    let rivals = design.named_types().flat_map(|(kind, _)| (0..contest.means.len()).map(move |rival| (kind, rival)));
    let shortfall = |&(kind, rival): &(usize, usize)| made(rival, kind) - 2.0 * made(best, kind);
    let (kind, rival) =
        rivals.max_by(|a, b| shortfall(a).total_cmp(&shortfall(b))).filter(|own| shortfall(own) >= 5.0)?;
    Some(format!(
        "{} starves the type {}: it makes {} of those jobs, against {} under {}.",
        design.policy(best),
        design.types[kind],
        decimal(made(best, kind), 0),
        decimal(made(rival, kind), 0),
        design.policy(rival)
    ))
}
