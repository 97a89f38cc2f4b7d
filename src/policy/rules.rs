//! The dispatch rules that take more than a line. The lowest value goes first.

use crate::engine::Waiting;

/// The time now is the same for all, so it is left out and the queue can stay sorted.
pub(super) fn slack(job: &Waiting) -> f64 {
    job.latest_start().unwrap_or(f64::INFINITY)
}

/// FIFO at stages that no no-wait stage follows.
pub(super) fn deviation(job: &Waiting) -> f64 {
    job.ticks_until_next_stage_is_free().map_or(job.since(), |gap| (job.ticks() - gap).abs())
}
