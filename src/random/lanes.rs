//! Arithmetic that is written for vector lanes.

/// Replications that run side by side.
pub(crate) const LANES: usize = 32;

/// `f64::max` minds NaN, and so takes three instructions where this takes one.
#[inline(always)]
pub(crate) fn higher<T: PartialOrd>(a: T, b: T) -> T {
    if a > b { a } else { b }
}

#[inline(always)]
pub(crate) fn lower<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { a } else { b }
}

/// Whole ticks, in each lane.
#[inline(always)]
pub(crate) fn set_paced<const L: usize>(out: &mut [f64; L], times: &[f64; L], pace: f64) {
    for lane in 0..L {
        out[lane] = (times[lane] * pace).round_ties_even();
    }
}
