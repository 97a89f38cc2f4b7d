//! Johnson's rule (1954) and its relatives.

use super::{Plan, Sequence, Sequencer};
use crate::model::Metric;
use std::ops::Range;

/// Jobs no longer on the first machine than on the second go first, by rising first time; the rest follow by
/// falling second time.
pub(super) fn two_machines(jobs: usize, times: impl Fn(usize) -> (f64, f64)) -> Vec<usize> {
    let key = |job| match times(job) {
        (first, second) if first <= second => first.to_bits(),
        (_, second) => !second.to_bits(),
    };
    let mut keyed: Vec<(u64, usize)> = (0..jobs).map(|job| (key(job), job)).collect();
    keyed.sort_unstable();
    keyed.into_iter().map(|(_, job)| job).collect()
}

fn ticks(plan: &Plan, job: usize, stages: Range<usize>) -> f64 {
    stages.fold(0.0, |sum, stage| sum + plan.ticks(job, stage))
}

/// Johnson's rule on the sums of the first and of the last `count` stages.
pub(crate) fn from_both_ends(plan: &Plan, count: usize) -> Vec<usize> {
    let stages = plan.stages();
    two_machines(plan.jobs(), |job| (ticks(plan, job, 0..count), ticks(plan, job, stages - count..stages)))
}

pub(super) struct Johnson;

impl Sequencer for Johnson {
    fn sequence(&self, plan: &Plan) -> Result<Sequence, String> {
        let remark = (plan.stages() == 3).then(|| {
            let times = |stage| (0..plan.jobs()).map(move |job| plan.ticks(job, stage));
            let longest = times(1).fold(0.0, f64::max);
            match [0, 2].into_iter().any(|outer| times(outer).all(|time| time >= longest)) {
                true => {
                    "Johnson's three-machine condition holds: no middle time exceeds the shortest first or the \
                     shortest last time, so on a plain line this order has the optimal planned makespan"
                }
                false => {
                    "Johnson's three-machine condition does not hold: a middle time exceeds both the shortest first \
                     and the shortest last time, so this order is a heuristic"
                }
            }
        });
        Ok(Sequence { remark: remark.map(String::from), ..from_both_ends(plan, plan.stages() - 1).into() })
    }
}

/// H4 of Xie, Xing, Liu and Dong.
pub(super) fn per_machine(plan: &Plan) -> Vec<usize> {
    // Multiplied across rather than divided, to keep ties exact.
    let (first, second) = (plan.machines(0) as f64, plan.machines(1) as f64);
    two_machines(plan.jobs(), |job| (plan.ticks(job, 0) * second, plan.ticks(job, 1) * first))
}

/// Hsu, Kuo, Yang and Chern (2006). Of tied jobs, the one longer at its other stage goes nearer the end of the
/// order that it belongs to; then the lower type, which more machines may run, goes earlier.
pub(super) fn typed(plan: &Plan) -> Vec<usize> {
    let mut order: Vec<usize> = (0..plan.jobs()).collect();
    order.sort_by_cached_key(|&job| {
        let (first, second) = (plan.ticks(job, 0) as i64, plan.ticks(job, 1) as i64);
        let times = if first <= second { (0, first, -second) } else { (1, -second, first) };
        let number = plan.job_type(job).and_then(|kind| kind.parse::<u64>().ok());
        (times, std::cmp::Reverse(plan.eligible(job, 0).count()), number)
    });
    order
}

/// The modified rule for m machines: by rising shortest time, each job goes to the front or to the back.
pub(super) fn multi(plan: &Plan) -> Vec<usize> {
    let stages = plan.stages();
    let shortest = |job| (0..stages).map(|stage| (plan.ticks(job, stage) as i64, stage, job)).min();
    let mut picks: Vec<_> = (0..plan.jobs()).filter_map(shortest).collect();
    picks.sort_unstable();
    let (front, back): (Vec<_>, Vec<_>) = picks
        .into_iter()
        .partition(|&(_, stage, job)| stage == 0 || ticks(plan, job, 0..stage) < ticks(plan, job, stage + 1..stages));
    front.into_iter().chain(back.into_iter().rev()).map(|(_, _, job)| job).collect()
}

/// Campbell, Dudek and Smith (1970).
pub(super) struct Cds;

impl Sequencer for Cds {
    fn sequence(&self, plan: &Plan) -> Result<Sequence, String> {
        let mut best = (f64::INFINITY, Vec::new());
        for order in (1..plan.stages()).map(|count| from_both_ends(plan, count)) {
            let makespan = plan.scores(&order)?[Metric::Makespan][0];
            if makespan < best.0 {
                best = (makespan, order);
            }
        }
        Ok(best.1.into())
    }
}
