//! The two bounds on the makespan that the papers measure against, exactly as they state them.

use super::Relaxed;
use crate::engine::{Features, Floor, Times};
use crate::model::TICKS_PER_UNIT;

/// Xie, Xing, Liu and Dong: the largest, over stages, of least head + work per machine + least tail.
pub(crate) fn stage_bound(floor: &Floor, times: Times) -> f64 {
    let relaxed = Relaxed::new(floor, times);
    let bound = |stage| {
        let jobs = (0..floor.jobs.len()).filter(|&job| relaxed.visits(job, stage));
        relaxed.through_stage(stage, jobs, floor.shop.machines_of(stage).len())
    };
    (0..floor.shop.stages.len()).map(bound).fold(0.0, f64::max) / TICKS_PER_UNIT
}

pub(crate) fn type_bound_fits(floor: &Floor) -> bool {
    floor.shop.stages.len() == 2 && floor.shop.machines_of(1).len() == 1 && !floor.has(Features::SKIPS)
}

/// Hsu, Kuo, Yang and Chern, Theorem 2: all jobs pass the common second machine, and those of the top type, which
/// only the last first-stage machine may run, pass that one.
pub(crate) fn type_bound(floor: &Floor, times: Times) -> f64 {
    let (relaxed, last) = (Relaxed::new(floor, times), floor.shop.stages[0].machines.end - 1);
    let top = (0..floor.jobs.len()).filter(|&job| floor.eligible(2 * job).eq([last]));
    let bounds = [
        relaxed.through_stage(1, 0..floor.jobs.len(), 1),
        relaxed.through_stage(0, top.clone(), 1),
        relaxed.through_stage(1, top, 1),
    ];
    bounds.into_iter().fold(0.0, f64::max) / TICKS_PER_UNIT
}
