//! How long something takes. Values are in ticks, not yet rounded.

use super::{Distribution, TICKS_PER_UNIT};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Time {
    Fixed(f64),
    /// The scenario's realization says how the time falls between the two.
    Bounds(f64, f64),
    Drawn(Arc<Distribution>),
}

impl Time {
    pub(crate) fn fixed(units: f64) -> Self {
        Self::Fixed(units * TICKS_PER_UNIT)
    }

    pub(crate) fn between(low: f64, high: f64) -> Self {
        debug_assert!(low <= high);
        if low == high { Self::fixed(low) } else { Self::Bounds(low * TICKS_PER_UNIT, high * TICKS_PER_UNIT) }
    }

    /// What a policy is told.
    pub(crate) fn planned(&self, lambda: f64) -> f64 {
        match self {
            Self::Fixed(time) => *time,
            Self::Bounds(low, high) => (1.0 - lambda) * low + lambda * high,
            Self::Drawn(distribution) => distribution.mean() * TICKS_PER_UNIT,
        }
    }

    /// The least and the most that it can take; the most may be infinite.
    pub(crate) fn range(&self) -> (f64, f64) {
        match self {
            Self::Fixed(time) => (*time, *time),
            Self::Bounds(low, high) => (*low, *high),
            Self::Drawn(distribution) => {
                let (low, high) = distribution.support();
                (low * TICKS_PER_UNIT, high * TICKS_PER_UNIT)
            }
        }
    }

    pub(crate) fn is_random(&self) -> bool {
        !matches!(self, Self::Fixed(_))
    }

    pub(crate) fn spread(&self, spread: f64) -> Self {
        match *self {
            Self::Fixed(time) if spread > 0.0 && time > 0.0 => {
                Self::Bounds(time * (1.0 - spread), time * (1.0 + spread))
            }
            _ => self.clone(),
        }
    }
}

/// The processing time of one operation.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Work {
    Same(Time),
    /// One entry per machine of the stage; `None` may not run the job.
    ByMachine(Arc<[Option<Time>]>),
}

impl Work {
    pub(crate) fn on(&self, machine_in_stage: usize) -> Option<&Time> {
        match self {
            Self::Same(time) => Some(time),
            Self::ByMachine(times) => times[machine_in_stage].as_ref(),
        }
    }

    pub(crate) fn times(&self) -> impl Iterator<Item = &Time> {
        let (same, each) = match self {
            Self::Same(time) => (Some(time), &[][..]),
            Self::ByMachine(times) => (None, &times[..]),
        };
        same.into_iter().chain(each.iter().flatten())
    }

    pub(crate) fn spread(self, spread: f64) -> Self {
        match self {
            _ if spread == 0.0 => self,
            Self::Same(time) => Self::Same(time.spread(spread)),
            Self::ByMachine(times) => {
                Self::ByMachine(times.iter().map(|time| time.as_ref().map(|time| time.spread(spread))).collect())
            }
        }
    }
}
