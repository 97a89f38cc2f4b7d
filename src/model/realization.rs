//! How a time falls between its bounds.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Realization {
    Uniform,
    Normal { sigmas: f64 },
    NegativeExponential { rate: f64 },
    PositiveExponential { rate: f64 },
    NegativeLinear,
    PositiveLinear,
    Lower,
    Upper,
}

impl Realization {
    /// Each shape with its default parameter.
    pub(crate) const ALL: [Self; 8] = [
        Self::Uniform,
        Self::Normal { sigmas: 5.0 },
        Self::NegativeExponential { rate: 3.0 },
        Self::PositiveExponential { rate: 3.0 },
        Self::NegativeLinear,
        Self::PositiveLinear,
        Self::Lower,
        Self::Upper,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Uniform => "uniform",
            Self::Normal { .. } => "normal",
            Self::NegativeExponential { .. } => "negative_exponential",
            Self::PositiveExponential { .. } => "positive_exponential",
            Self::NegativeLinear => "negative_linear",
            Self::PositiveLinear => "positive_linear",
            Self::Lower => "lower",
            Self::Upper => "upper",
        }
    }

    pub(crate) fn about(self) -> &'static str {
        match self {
            Self::Uniform => "anywhere between the bounds, evenly",
            Self::Normal { .. } => "around the middle; the range spans `sigmas` (5) standard deviations",
            Self::NegativeExponential { .. } => "mostly near the lower bound, falling off at `rate` (3)",
            Self::PositiveExponential { .. } => "mostly near the upper bound, falling off at `rate` (3)",
            Self::NegativeLinear => "leaning to the lower bound",
            Self::PositiveLinear => "leaning to the upper bound",
            Self::Lower => "always the lower bound",
            Self::Upper => "always the upper bound",
        }
    }

    /// The shape's one parameter, if it has one.
    pub(crate) fn parameter(&mut self) -> Option<(&'static str, &mut f64)> {
        match self {
            Self::Normal { sigmas } => Some(("sigmas", sigmas)),
            Self::NegativeExponential { rate } | Self::PositiveExponential { rate } => Some(("rate", rate)),
            _ => None,
        }
    }
}

/// The label in results: `normal`, or `normal(sigmas=7)` away from the default.
impl fmt::Display for Realization {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut this = *self;
        match this.parameter() {
            Some((key, value)) if !Self::ALL.contains(self) => write!(out, "{}({key}={value})", self.name()),
            _ => out.write_str(self.name()),
        }
    }
}
