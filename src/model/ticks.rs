//! The clock's unit. Whole ticks make 0.1 + 0.2 tie with 0.3, and are exact in an `f64` up to [`MAX_TICKS`].

pub(crate) type Ticks = i64;

pub(crate) const TICKS_PER_UNIT: f64 = 1e6;
pub(crate) const MAX_UNITS: f64 = 9e9;
pub(crate) const MAX_TICKS: Ticks = (MAX_UNITS * TICKS_PER_UNIT) as Ticks;
/// Later than any run, yet a few of them add up without overflow.
pub(crate) const NEVER: Ticks = i64::MAX / 16;

pub(crate) const SMALL_TICKS: Ticks = 1 << 51;

/// The one rounding that a realized time gets.
#[inline(always)]
pub(crate) fn round_ticks(exact: f64) -> Ticks {
    match (0.0..SMALL_TICKS as f64).contains(&exact) {
        true => round_small(exact),
        false => (exact.round_ties_even() as Ticks).min(NEVER),
    }
}

/// The same from 0 to [`SMALL_TICKS`], in two instructions: in a sum this large, the last digit counts ones.
#[inline(always)]
pub(crate) fn round_small(exact: f64) -> Ticks {
    const LARGE: f64 = 2.0 * SMALL_TICKS as f64;
    ((exact + LARGE).to_bits() - LARGE.to_bits()) as Ticks
}

pub(crate) fn ticks(units: f64) -> Ticks {
    round_ticks(units * TICKS_PER_UNIT)
}

pub(crate) fn units(ticks: Ticks) -> f64 {
    ticks as f64 / TICKS_PER_UNIT
}
