//! The arrivals that a full shop turns away, which no per-job figure counts.

use super::Contest;
use crate::report::words::percent;
use crate::study::Findings;

/// The share of the arrivals that are lost, on average over the cells.
pub(super) fn share(findings: &Findings, cells: &[usize], policy: usize) -> f64 {
    let of_cell = |&cell: &usize| findings.cells[cell].policies[policy].lost_share(findings.outline.design_of(cell));
    cells.iter().map(of_cell).sum::<f64>() / cells.len() as f64
}

pub(super) fn sentence(findings: &Findings, cells: &[usize], contest: &Contest) -> Option<String> {
    let (best, share) = (contest.verdict.best, |policy| share(findings, cells, policy));
    let fewest = (0..contest.means.len()).min_by(|&a, &b| share(a).total_cmp(&share(b)))?;
    let against = match percent(share(fewest)) {
        least if least == percent(share(best)) => String::new(),
        least => format!(", against {least} under {}", contest.design.policy(fewest)),
    };
    (share(best) >= 0.001).then(|| {
        format!(
            "Under {} the wip_limit turns away {} of the arrivals{against}; no per-job figure counts those.",
            contest.design.policy(best),
            percent(share(best))
        )
    })
}
