//! The dispatch rules whose priorities change while jobs wait, but only through a date and a size that stay the same.
//! From the extremes of those two, a whole group of jobs can be ruled out at once.

use super::{Dispatch, Ranking, Waiting};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Urgency {
    CriticalRatio,
    /// Vepsalainen and Morton (1987); with `setup_scale`, Lee, Bhaskaran and Pinedo (1997). The index is
    /// weight / time × exp(−slack / (k × mean time)) × exp(−setup / (k2 × mean setup)). The priority is minus its
    /// logarithm, which does not underflow for distant due dates.
    ApparentCost {
        look_ahead: f64,
        setup_scale: Option<f64>,
    },
    LeastSetup,
}

/// Far behind any job with a due date, yet small enough for the other terms to count.
const NO_DUE_DATE: f64 = 1e9;

/// What is the same for all jobs that need one setup, in one choice.
#[derive(Clone, Copy)]
pub(super) struct Gauge {
    urgency: Urgency,
    now: f64,
    reach: f64,
    for_setup: f64,
}

#[inline(always)]
fn scaled(time: f64, scale: f64) -> f64 {
    if time > 0.0 { time / scale } else { 0.0 }
}

impl Urgency {
    pub(super) fn minds_setups(self) -> bool {
        matches!(self, Self::LeastSetup | Self::ApparentCost { setup_scale: Some(_), .. })
    }

    pub(super) fn asks_for_means(self) -> bool {
        matches!(self, Self::ApparentCost { .. })
    }

    /// The job's date, which is infinite if it has none, and its size.
    #[inline]
    pub(super) fn terms(self, job: &Waiting) -> (f64, f64) {
        match self {
            Self::CriticalRatio => (job.due().unwrap_or(f64::INFINITY), job.work_left().max(f64::MIN_POSITIVE.sqrt())),
            Self::ApparentCost { .. } => {
                (job.latest_start().unwrap_or(f64::INFINITY), libm::log(job.time() / job.weight()))
            }
            Self::LeastSetup => (0.0, 0.0),
        }
    }

    #[inline]
    pub(super) fn gauge(self, now: f64, (mean_time, mean_setup): (f64, f64), setup: f64) -> Gauge {
        let (reach, for_setup) = match self {
            Self::ApparentCost { look_ahead, setup_scale } => {
                (look_ahead * mean_time, setup_scale.map_or(0.0, |scale| scaled(setup, scale * mean_setup)))
            }
            _ => (0.0, setup),
        };
        Gauge { urgency: self, now, reach, for_setup }
    }
}

impl Gauge {
    #[inline(always)]
    pub(super) fn priority(self, date: f64, size: f64) -> f64 {
        match self.urgency {
            Urgency::CriticalRatio => (date - self.now) / size,
            Urgency::ApparentCost { .. } if date == f64::INFINITY => size + NO_DUE_DATE + self.for_setup,
            Urgency::ApparentCost { .. } => size + scaled(date - self.now, self.reach) + self.for_setup,
            Urgency::LeastSetup => self.for_setup,
        }
    }

    /// No job with this date or a later one, and a size in this range, has a lower priority. That holds for the rounded
    /// figures too, since rounding keeps the order.
    #[inline(always)]
    pub(super) fn bound(self, date: f64, [least, most]: [f64; 2]) -> f64 {
        match self.urgency {
            Urgency::CriticalRatio => self.priority(date, if date < self.now { least } else { most }),
            _ => self.priority(date, least).min(self.priority(f64::INFINITY, least)),
        }
    }
}

impl Dispatch for Urgency {
    fn priority(&self, job: &Waiting) -> f64 {
        let ((date, size), setup) = (self.terms(job), if self.minds_setups() { job.setup() } else { 0.0 });
        self.gauge(job.now(), job.queue_means(), setup).priority(date, size)
    }

    fn ranking(&self) -> Ranking {
        if *self == Self::LeastSetup { Ranking::ByType } else { Ranking::Changing }
    }
}
