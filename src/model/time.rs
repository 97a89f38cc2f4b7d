//! How long something takes. Values are in ticks, not yet rounded.

use super::{Distribution, TICKS_PER_UNIT};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Time {
    Fixed(f64),
    /// The scenario's realization says how the time falls between the two.
    Bounds(f64, f64),
    Drawn(Arc<Distribution>),
    /// A time for the whole lot and one for each unit, with the number of units. Each of the two is drawn once.
    Lot(Arc<(Time, Time, f64)>),
}

impl Time {
    pub(crate) fn fixed(units: f64) -> Self {
        Self::Fixed(units * TICKS_PER_UNIT)
    }

    pub(crate) fn between(low: f64, high: f64) -> Self {
        debug_assert!(low <= high);
        if low == high { Self::fixed(low) } else { Self::Bounds(low * TICKS_PER_UNIT, high * TICKS_PER_UNIT) }
    }

    pub(crate) fn of_lot(once: Self, per_unit: Self, units: f64) -> Self {
        match (once, per_unit) {
            (Self::Fixed(once), Self::Fixed(each)) => Self::Fixed(once + units * each),
            (once, per_unit) => Self::Lot(Arc::new((once, per_unit, units))),
        }
    }

    /// Half of it, from the same draws.
    pub(crate) fn halved(&self) -> Self {
        match self {
            Self::Fixed(time) => Self::Fixed(time / 2.0),
            Self::Bounds(low, high) => Self::Bounds(low / 2.0, high / 2.0),
            Self::Drawn(own) => own
                .halved()
                .map_or_else(|| Self::of_lot(Self::Fixed(0.0), self.clone(), 0.5), |half| Self::Drawn(Arc::new(half))),
            Self::Lot(lot) => Self::of_lot(lot.0.halved(), lot.1.halved(), lot.2),
        }
    }

    /// Itself, or the two times of a lot.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Self> {
        let (first, second) = if let Self::Lot(lot) = self { (&lot.0, Some(&lot.1)) } else { (self, None) };
        [first].into_iter().chain(second)
    }

    /// What a policy is told.
    pub(crate) fn planned(&self, lambda: f64) -> f64 {
        match self {
            Self::Fixed(time) => *time,
            Self::Bounds(low, high) => (1.0 - lambda) * low + lambda * high,
            Self::Drawn(distribution) => distribution.mean() * TICKS_PER_UNIT,
            Self::Lot(lot) => lot.0.planned(lambda) + lot.2 * lot.1.planned(lambda),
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
            Self::Lot(lot) => {
                let (once, each) = (lot.0.range(), lot.1.range());
                (once.0 + lot.2 * each.0, once.1 + lot.2 * each.1)
            }
        }
    }

    pub(crate) fn is_random(&self) -> bool {
        !matches!(self, Self::Fixed(_))
    }

    #[inline(always)]
    pub(crate) fn spread(&self, spread: f64) -> Self {
        match *self {
            Self::Fixed(time) if spread > 0.0 && time > 0.0 => {
                Self::Bounds(time * (1.0 - spread), time * (1.0 + spread))
            }
            Self::Fixed(time) => Self::Fixed(time),
            Self::Lot(ref lot) => Self::spread_lot(lot, spread),
            _ => self.clone(),
        }
    }

    fn spread_lot((once, per_unit, units): &(Self, Self, f64), spread: f64) -> Self {
        Self::of_lot(once.spread(spread), per_unit.spread(spread), *units)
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

    pub(crate) fn map(&self, change: impl Fn(&Time) -> Time) -> Self {
        match self {
            Self::Same(time) => Self::Same(change(time)),
            Self::ByMachine(times) => Self::ByMachine(times.iter().map(|time| time.as_ref().map(&change)).collect()),
        }
    }

    pub(crate) fn spread(self, spread: f64) -> Self {
        if spread == 0.0 { self } else { self.map(|time| time.spread(spread)) }
    }
}
