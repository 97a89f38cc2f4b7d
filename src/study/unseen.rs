//! What replications leave open about an event that none of them showed. A spread of 0 among them is no certainty.

use super::stats::chance_interval;
use super::tally::KEPT;
use super::{DesignOutline, PolicyResult, Summary};
use crate::engine::State;
use crate::model::Metric::{self, *};

/// The highest chance that an event could well have, and yet not show in so many replications.
pub(crate) fn chance_of_unseen(replications: u64) -> f64 {
    chance_interval(0.0, replications)[1]
}

/// The stages that can fail at random, and never did.
pub(crate) fn unbroken_stages(design: &DesignOutline, result: &PolicyResult) -> Vec<usize> {
    let never_down =
        |stage: usize| result.machines[design.bank(stage)].iter().all(|spent| spent[State::Down as usize] == 0.0);
    (0..design.traits.fails_at_random.len())
        .filter(|&stage| design.traits.fails_at_random[stage] && never_down(stage))
        .collect()
}

/// Gives an interval to counts that never varied, and to tardiness that never occurred: one more job might be late, by
/// about as much as the greatest lateness varies.
pub(super) fn widen(design: &DesignOutline, result: &mut PolicyResult) {
    let spread = result.metric(design, MaxLateness).map(|lateness| lateness.sd).filter(|&sd| sd > 0.0);
    let lateness = spread.or(result.metric(design, MeanFlow).map(|flow| flow.mean)).unwrap_or(0.0);
    let weight = Some(design.traits.heaviest_weight).filter(|&weight| weight > 0.0).unwrap_or(1.0);
    let jobs = result.metric(design, Output).map_or(1.0, |output| output.mean.max(1.0));
    for (metric, known) in design.metrics.iter().zip(&mut result.metrics) {
        let (chance, mean) = (chance_of_unseen(known.count), known.mean);
        known.ci95 = match metric {
            _ if known.count < 2 || varies(known) || !design.can_move(*metric) => continue,
            ServiceLevel | Yield => [(mean - chance / jobs).max(0.0), (mean + chance / jobs).min(1.0)],
            MeanTardiness if mean == 0.0 => [0.0, chance * lateness / jobs],
            TardyJobs | NoWaitViolations | Scrapped | Lost => {
                [(mean - chance).max(0.0), (mean + chance).min((design.jobs as f64).max(mean))]
            }
            TotalTardiness if mean == 0.0 => [0.0, chance * lateness],
            WeightedTardiness if mean == 0.0 => [0.0, chance * lateness * weight],
            _ => continue,
        };
    }
}

fn varies(known: &Summary) -> bool {
    known.min < known.max
}

/// Half the width of the 95% interval for one policy's mean, or for its difference from another's, where the
/// replications showed no spread in that. It is NaN where it cannot be told.
pub(super) fn reach(design: &DesignOutline, metric: Metric, one: &PolicyResult, other: Option<&PolicyResult>) -> f64 {
    let Some(ours) = one.metric(design, metric) else { return 0.0 };
    let own = |known: &Summary| if metric.is_about_events() { known.reach() } else { 0.0 };
    let Some((other, theirs)) = other.and_then(|other| other.metric(design, metric).map(|theirs| (other, theirs)))
    else {
        return own(ours);
    };
    let figures = |known: &Summary| [known.mean, known.sd].map(f64::to_bits);
    let ran_alike = one.metrics.iter().map(figures).eq(other.metrics.iter().map(figures));
    let is_level = ours.mean == theirs.mean;
    match own(ours).max(own(theirs)) {
        _ if ran_alike => 0.0,
        // Beyond the kept replications, the spread may have been there and not been looked at.
        _ if varies(ours) && varies(theirs) && (is_level || design.replications <= KEPT) => 0.0,
        0.0 if is_level && !unbroken_stages(design, one).is_empty() => f64::NAN,
        reach => reach,
    }
}
