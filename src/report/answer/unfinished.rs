//! What the per-job figures leave out at a horizon: the jobs that are not done.

use super::Contest;
use crate::model::Metric;
use crate::report::words::{Measure, counted};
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
    let looks = if beaten_by.is_some() { "looks good only because" } else { "looks better than it is, because" };
    let alike =
        if others.is_empty() { String::new() } else { format!(" The same goes for {}.", contest.names(others)) };
    Some(format!(
        "{name} {looks} it leaves long-waiting jobs unfinished: about {} at the horizon, with a mean age of {}, and no \
         per-job figure counts them. With them its mean flow time is at least {} and not {}{against}.{alike}",
        counted((left.round() as u64).max(1), "job"),
        amount(age),
        amount(both),
        amount(flow)
    ))
}
