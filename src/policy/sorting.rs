//! Sequences that sort the jobs by one number.

use super::{Plan, Sequencer};
use crate::random::Purpose;

pub(crate) fn listed(plan: &Plan) -> Vec<usize> {
    (0..plan.jobs()).collect()
}

pub(super) fn shuffled(plan: &Plan) -> Vec<usize> {
    let mut order = listed(plan);
    for last in 1..order.len() {
        let lot = plan.setting.replication.uniform(Purpose::Sequence, last as u64);
        order.swap(last, ((lot * (last + 1) as f64) as usize).min(last));
    }
    order
}

/// Shortest first for a `sign` of 1, longest first for −1.
pub(super) fn by_time(stage: Option<usize>, sign: f64) -> impl Sequencer + use<> {
    move |plan: &Plan| plan.sorted_by(|job| sign * stage.map_or(plan.total_ticks(job), |stage| plan.ticks(job, stage)))
}

pub(crate) fn by_due_date(plan: &Plan) -> Vec<usize> {
    plan.sorted_by(|job| plan.due(job).unwrap_or(f64::INFINITY))
}

/// Palmer (1965): first the jobs whose times rise most along the line.
pub(super) fn palmer(plan: &Plan) -> Vec<usize> {
    let stages = plan.stages();
    let lever = |stage: usize| (stages - 1) as f64 - 2.0 * stage as f64;
    plan.sorted_by(|job| (0..stages).map(|stage| lever(stage) * plan.ticks(job, stage)).sum())
}

/// Gupta (1971): jobs that start shorter than they end go first, by their shortest pair of consecutive times.
pub(super) fn gupta(plan: &Plan) -> Vec<usize> {
    plan.sorted_by(|job| {
        let pairs = (1..plan.stages()).map(|stage| plan.ticks(job, stage - 1) + plan.ticks(job, stage));
        let side = if plan.ticks(job, 0) < plan.ticks(job, plan.stages() - 1) { -1.0 } else { 1.0 };
        side / pairs.fold(f64::INFINITY, f64::min)
    })
}
