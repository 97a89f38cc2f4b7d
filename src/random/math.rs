//! Branch-free forms of the two functions that sampling leans on, so that they vectorise.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

/// The natural logarithm of a positive, normal number, to about 1e-12.
#[inline(always)]
pub(super) fn ln(x: f64) -> f64 {
    const TWO_TO_52: f64 = 4_503_599_627_370_496.0;
    // Split x into 2^exponent × mantissa, with the mantissa between √½ and √2.
    let shifted = x.to_bits() + (1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let exponent = f64::from_bits(TWO_TO_52.to_bits() | shifted >> 52) - (TWO_TO_52 + 1023.0);
    let mantissa = f64::from_bits((shifted & ((1 << 52) - 1)) + FRAC_1_SQRT_2.to_bits());
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    let (s2, s4) = (s * s, (s * s) * (s * s));
    let high = (2.0 / 9.0 + 2.0 / 11.0 * s2) + 2.0 / 13.0 * s4;
    let series = (2.0 + 2.0 / 3.0 * s2) + s4 * ((2.0 / 5.0 + 2.0 / 7.0 * s2) + s4 * high);
    exponent * LN_2 + s * series
}

/// The inverse error function, to about 1e-7, by the central polynomial of Giles (2010). The 0.3% of arguments
/// beyond its reach go one by one to an exact routine.
#[inline(always)]
pub(super) fn inverse_erf<const L: usize>(x: &[f64; L]) -> [f64; L] {
    const REACH: f64 = 0.9966;
    const C: [f64; 9] = [
        1.501_409_41,
        0.246_640_727,
        -0.004_177_681_64,
        -0.001_253_725_03,
        0.000_218_580_87,
        -4.391_506_54e-6,
        -3.523_387_7e-6,
        3.432_739_39e-7,
        2.810_226_36e-8,
    ];
    let (mut out, mut far) = ([0.0; L], false);
    for lane in 0..L {
        let w = -2.5 - ln(1.0 - x[lane] * x[lane]);
        let (w2, w4) = (w * w, (w * w) * (w * w));
        let low = (C[0] + C[1] * w) + w2 * (C[2] + C[3] * w);
        let high = (C[4] + C[5] * w) + w2 * (C[6] + C[7] * w) + w4 * C[8];
        out[lane] = x[lane] * (low + w4 * high);
        far |= x[lane].abs() > REACH;
    }
    if far {
        for lane in (0..L).filter(|&lane| x[lane].abs() > REACH) {
            out[lane] = statrs::function::erf::erf_inv(x[lane].clamp(f64::EPSILON - 1.0, 1.0 - f64::EPSILON));
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_match_the_library_functions() {
        for step in 1..20_000 {
            let x = f64::from(step) / 20_000.0;
            for x in [x, x * 1e-15, x * 1e9] {
                assert!((ln(x) - x.ln()).abs() < 1e-12, "ln({x})");
            }
            let y = 2.0 * x - 1.0;
            assert!((libm::erf(inverse_erf(&[y])[0]) - y).abs() < 1e-7, "inverse_erf({y})");
        }
    }
}
