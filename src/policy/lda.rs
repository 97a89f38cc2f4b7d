//! The least deviation algorithm of Xie, Xing, Liu and Dong, for two no-wait banks.

use super::Plan;
use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

/// Each step takes the job whose first time best fills the gap until a second-stage machine is free.
pub(crate) fn least_deviation(plan: &Plan) -> Vec<usize> {
    let mut left: BTreeSet<(i64, usize)> = (0..plan.jobs()).map(|job| (plan.ticks(job, 0) as i64, job)).collect();
    let bank = |stage| BinaryHeap::from(vec![Reverse(0i64); plan.machines(stage)]);
    let (mut first, mut second) = (bank(0), bank(1));
    let mut order = Vec::with_capacity(plan.jobs());
    while let (Some(Reverse(start)), Some(Reverse(free))) = (first.pop(), second.pop()) {
        let gap = (free - start).max(0);
        let from = |time: i64| left.range((time, 0)..).next().copied();
        let shorter = left.range(..(gap, 0)).next_back().and_then(|&(time, _)| from(time));
        let nearest = shorter.into_iter().chain(from(gap)).min_by_key(|&(time, job)| ((time - gap).abs(), job));
        let Some((time, job)) = nearest else { break };
        left.remove(&(time, job));
        order.push(job);
        let handover = start.saturating_add(time).max(free);
        first.push(Reverse(handover));
        second.push(Reverse(handover.saturating_add(plan.ticks(job, 1) as i64)));
    }
    order
}
