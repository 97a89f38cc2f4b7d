//! A realization made ready to draw from: the inverse of its distribution function.

use super::lanes::{higher, lower};
use super::math::{inverse_erf, ln_each};
use crate::model::Realization;
use std::f64::consts::SQRT_2;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Uniform,
    Normal {
        reach: f64,
        scale: f64,
    },
    /// `floor` is the density at the thin end, where that at the thick end is 1.
    Exponential {
        floor: f64,
        scale: f64,
        rising: bool,
    },
    Linear {
        rising: bool,
    },
    Always(f64),
}

impl From<Realization> for Shape {
    fn from(realization: Realization) -> Self {
        let exponential = |rate: f64, rising| Self::Exponential { floor: libm::exp(-rate), scale: 1.0 / rate, rising };
        match realization {
            Realization::Uniform => Self::Uniform,
            Realization::Normal { sigmas } => {
                Self::Normal { reach: libm::erf(sigmas / 2.0 / SQRT_2), scale: SQRT_2 / sigmas }
            }
            Realization::NegativeExponential { rate } => exponential(rate, false),
            Realization::PositiveExponential { rate } => exponential(rate, true),
            Realization::NegativeLinear => Self::Linear { rising: false },
            Realization::PositiveLinear => Self::Linear { rising: true },
            Realization::Lower => Self::Always(0.0),
            Realization::Upper => Self::Always(1.0),
        }
    }
}

impl Shape {
    /// Turns uniform draws into positions between the bounds. Every shape rises with the draw, so a slow
    /// replication is slow under all of them.
    #[inline(always)]
    pub(super) fn apply<const L: usize>(self, draws: &mut [f64; L]) {
        // Only rounding can step outside.
        let inside = |x: f64| lower(higher(x, 0.0), 1.0);
        match self {
            Self::Uniform => {}
            Self::Normal { reach, scale } => {
                for x in draws.iter_mut() {
                    *x = (2.0 * *x - 1.0) * reach;
                }
                let normal = inverse_erf(draws);
                for lane in 0..L {
                    draws[lane] = inside(0.5 + scale * normal[lane]);
                }
            }
            Self::Exponential { floor, scale, rising } => {
                let (from, to, origin) = if rising { (floor, 1.0, 1.0) } else { (1.0, floor, 0.0) };
                let scale = if rising { scale } else { -scale };
                for x in draws.iter_mut() {
                    *x = from + (to - from) * *x;
                }
                ln_each(draws);
                for x in draws {
                    *x = inside(origin + scale * *x);
                }
            }
            Self::Linear { rising: true } => {
                for x in draws {
                    *x = x.sqrt();
                }
            }
            Self::Linear { rising: false } => {
                for x in draws {
                    *x = 1.0 - (1.0 - *x).sqrt();
                }
            }
            Self::Always(position) => *draws = [position; L],
        }
    }
}
