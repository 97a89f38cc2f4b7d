//! The dispatch rules that take more than a line. The lowest value goes first.

use crate::engine::{Dispatch, Waiting};

/// The time now is the same for all, so it is left out and the queue can stay sorted.
pub(super) fn slack(job: &Waiting) -> f64 {
    job.latest_start().unwrap_or(f64::INFINITY)
}

pub(super) fn critical_ratio(job: &Waiting) -> f64 {
    job.due().map_or(f64::INFINITY, |due| (due - job.now()) / job.work_left().max(f64::MIN_POSITIVE.sqrt()))
}

/// Vepsalainen and Morton (1987); with `setup_scale`, Lee, Bhaskaran and Pinedo (1997). The index is
/// weight / time × exp(−slack / (k × mean time)) × exp(−setup / (k2 × mean setup)). This is minus its logarithm,
/// which does not underflow for distant due dates.
pub(super) fn apparent_cost(look_ahead: Option<f64>, setup_scale: Option<f64>) -> impl Dispatch + use<> {
    // Far behind any job with a due date, yet small enough for the other terms to count.
    const NO_DUE_DATE: f64 = 1e9;
    move |job: &Waiting| {
        let (mean_time, mean_setup) = job.queue_means();
        let scaled = |time: f64, scale: f64| if time > 0.0 { time / scale } else { 0.0 };
        let slack = |start: f64| scaled(start - job.now(), look_ahead.unwrap_or(2.0) * mean_time);
        let setup = setup_scale.map_or(0.0, |scale| scaled(job.setup(), scale * mean_setup));
        libm::log(job.time() / job.weight()) + job.latest_start().map_or(NO_DUE_DATE, slack) + setup
    }
}

/// FIFO at stages that no no-wait stage follows.
pub(super) fn deviation(job: &Waiting) -> f64 {
    job.ticks_until_next_stage_is_free().map_or(job.since(), |gap| (job.ticks() - gap).abs())
}
