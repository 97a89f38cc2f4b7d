//! Probability distributions of times, in the user's units.

use super::MAX_UNITS;
use std::f64::consts::{SQRT_2, TAU};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Family {
    Uniform {
        low: f64,
        high: f64,
    },
    Integer {
        low: f64,
        high: f64,
    },
    /// `mean` and `sd` are those before truncation to `low..=high`.
    Normal {
        mean: f64,
        sd: f64,
        low: f64,
        high: f64,
    },
    Lognormal {
        mean: f64,
        sd: f64,
    },
    Gamma {
        mean: f64,
        sd: f64,
    },
    Exponential {
        mean: f64,
    },
    /// The sum of `k` exponential times.
    Erlang {
        mean: f64,
        k: u32,
    },
    Weibull {
        shape: f64,
        scale: f64,
    },
    Triangular {
        low: f64,
        mode: f64,
        high: f64,
    },
    Pert {
        low: f64,
        mode: f64,
        high: f64,
    },
    Empirical {
        values: Vec<f64>,
    },
    /// Values, each with its weight added to those before.
    Weighted {
        values: Vec<(f64, f64)>,
    },
}

/// A family whose parameters make sense.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Distribution {
    family: Family,
    mean: f64,
    /// Added to every draw.
    shift: f64,
    /// What every draw would otherwise work out again; see [`Self::constants`].
    constants: (f64, f64),
}

/// A truncation that keeps less of a normal than this is taken for a mistake.
const LEAST_MASS: f64 = 1e-6;

impl Distribution {
    /// `None` where no family gives it.
    pub(super) fn halved(&self) -> Option<Self> {
        let mut family = self.family.clone();
        let lengths: Vec<&mut f64> = match &mut family {
            Family::Integer { .. } => return None,
            Family::Uniform { low, high } => vec![low, high],
            Family::Normal { mean, sd, low, high } => vec![mean, sd, low, high],
            Family::Lognormal { mean, sd } | Family::Gamma { mean, sd } => vec![mean, sd],
            Family::Exponential { mean } | Family::Erlang { mean, .. } => vec![mean],
            Family::Weibull { scale, .. } => vec![scale],
            Family::Triangular { low, mode, high } | Family::Pert { low, mode, high } => vec![low, mode, high],
            Family::Empirical { values } => values.iter_mut().collect(),
            Family::Weighted { values } => values.iter_mut().map(|value| &mut value.0).collect(),
        };
        lengths.into_iter().for_each(|length| *length /= 2.0);
        Some(Self { shift: self.shift / 2.0, mean: self.mean / 2.0, ..Self::new(family).ok()? })
    }

    /// Takes parameters that are each 0 or more, and checks them against each other.
    pub(crate) fn new(family: Family) -> Result<Self, String> {
        use Family::*;
        let mut constants = (0.0, 0.0);
        let mean = match family {
            Uniform { low, high } | Integer { low, high } | Normal { low, high, .. } if low > high => {
                return Err(format!("low ({low}) is above high ({high})"));
            }
            Integer { low, high } if low.fract() != 0.0 || high.fract() != 0.0 => {
                return Err("low and high must be whole numbers".into());
            }
            Triangular { low, mode, high } | Pert { low, mode, high } if low > mode || mode > high => {
                return Err(format!("low ({low}), mode ({mode}) and high ({high}) must be in rising order"));
            }
            Normal { mean, sd: 0.0, low, high } if mean < low || mean > high => {
                return Err(format!("with sd 0 the time is always {mean}, which is outside low and high"));
            }
            Normal { mean, sd: 0.0, .. } | Lognormal { mean, sd: 0.0 } | Gamma { mean, sd: 0.0 } => {
                return Self::new(Uniform { low: mean, high: mean });
            }
            Triangular { low, high, .. } | Pert { low, high, .. } if low == high => {
                return Self::new(Uniform { low, high });
            }
            Lognormal { mean: 0.0, .. } | Gamma { mean: 0.0, .. } => return Err("the mean must be above 0".into()),
            Lognormal { mean, sd } | Gamma { mean, sd } if !(1e-9..=1e6).contains(&(sd / mean)) => {
                return Err(format!("sd ({sd}) is out of all proportion to the mean ({mean})"));
            }
            Weibull { shape: 0.0, .. } => return Err("the shape must be above 0".into()),
            Empirical { ref values } if values.is_empty() => return Err("there are no values".into()),
            Weighted { ref values } if values.is_empty() => return Err("no value has a weight above 0".into()),
            Weighted { ref values } => {
                let before = [0.0].into_iter().chain(values.iter().map(|value| value.1));
                let parts = values.iter().zip(before).map(|(&(value, up_to), before)| value * (up_to - before));
                parts.sum::<f64>() / values[values.len() - 1].1
            }
            Uniform { low, high } | Integer { low, high } => (low + high) / 2.0,
            Normal { mean, sd, low, high } => {
                let (from, to) = ((low - mean) / sd, (high - mean) / sd);
                constants = (libm::erf(from / SQRT_2), libm::erf(to / SQRT_2));
                let mass = (constants.1 - constants.0) / 2.0;
                if mass < LEAST_MASS {
                    return Err(format!(
                        "a normal with mean {mean} and sd {sd} almost never falls between low and high"
                    ));
                }
                let density = |z: f64| libm::exp(-z * z / 2.0) / TAU.sqrt();
                mean + sd * (density(from) - density(to)) / mass
            }
            Lognormal { mean, sd } => {
                let variance = libm::log1p((sd / mean) * (sd / mean));
                constants = (libm::log(mean) - variance / 2.0, variance.sqrt());
                mean
            }
            Gamma { mean, .. } | Exponential { mean } | Erlang { mean, .. } => mean,
            Weibull { shape, scale } => scale * libm::tgamma(1.0 + 1.0 / shape),
            Triangular { low, mode, high } => (low + mode + high) / 3.0,
            Pert { low, mode, high } => (low + 4.0 * mode + high) / 6.0,
            Empirical { ref values } => values.iter().sum::<f64>() / values.len() as f64,
        };
        if mean.is_nan() || mean > MAX_UNITS {
            return Err(format!("its mean is above the longest time, {MAX_UNITS:e}"));
        }
        Ok(Self { family, mean, shift: 0.0, constants })
    }

    pub(crate) fn shifted(self, shift: f64) -> Self {
        Self { shift, ..self }
    }

    pub(crate) fn shift(&self) -> f64 {
        self.shift
    }

    pub(crate) fn family(&self) -> &Family {
        &self.family
    }

    /// The true mean, after any truncation.
    pub(crate) fn mean(&self) -> f64 {
        self.mean + self.shift
    }

    /// For a normal, the error function at its two ends; for a lognormal, the mean and sd of the logarithm.
    pub(crate) fn constants(&self) -> (f64, f64) {
        self.constants
    }

    pub(crate) fn support(&self) -> (f64, f64) {
        use Family::*;
        let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
        let (low, high) = match self.family {
            Uniform { low, high }
            | Integer { low, high }
            | Normal { low, high, .. }
            | Triangular { low, high, .. }
            | Pert { low, high, .. } => (low, high),
            Lognormal { .. } | Gamma { .. } | Exponential { .. } | Erlang { .. } | Weibull { .. } => {
                (0.0, f64::INFINITY)
            }
            Empirical { ref values } => values.iter().copied().fold((f64::INFINITY, 0.0), widen),
            Weighted { ref values } => values.iter().map(|value| value.0).fold((f64::INFINITY, 0.0), widen),
        };
        (low + self.shift, high + self.shift)
    }
}
