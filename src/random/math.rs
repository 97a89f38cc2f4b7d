//! Branch-free forms of the two functions that sampling leans on, so that they vectorise.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

/// The natural logarithm of a positive, normal number, to about 1e-12.
#[inline(always)]
pub(super) fn ln(x: f64) -> f64 {
    joined(split(x))
}

/// Makes all lanes finish one step before any begins the next. Left alone, the compiler lays each vector's whole chain
/// of steps end to end, which is too long for the processor to overlap with the next.
#[inline(always)]
pub(super) fn abreast<T, const L: usize>(lanes: &mut [T; L]) {
    if L > 1 {
        std::hint::black_box(lanes);
    }
}

/// [`ln`] in every lane.
#[inline(always)]
pub(super) fn ln_each<const L: usize>(x: &mut [f64; L]) {
    let mut exponents = [0.0; L];
    for lane in 0..L {
        (exponents[lane], x[lane]) = split(x[lane]);
    }
    abreast(x);
    for lane in 0..L {
        x[lane] = joined((exponents[lane], x[lane]));
    }
}

/// The power of two, and the argument of the series for the rest.
#[inline(always)]
fn split(x: f64) -> (f64, f64) {
    const TWO_TO_52: f64 = 4_503_599_627_370_496.0;
    // Split x into 2^exponent × mantissa, with the mantissa between √½ and √2.
    let shifted = x.to_bits() + (1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let exponent = f64::from_bits(TWO_TO_52.to_bits() | shifted >> 52) - (TWO_TO_52 + 1023.0);
    let mantissa = f64::from_bits((shifted & ((1 << 52) - 1)) + FRAC_1_SQRT_2.to_bits());
    (exponent, (mantissa - 1.0) / (mantissa + 1.0))
}

#[inline(always)]
fn joined((exponent, s): (f64, f64)) -> f64 {
    let (s2, s4) = (s * s, (s * s) * (s * s));
    let high = (2.0 / 9.0 + 2.0 / 11.0 * s2) + 2.0 / 13.0 * s4;
    let series = (2.0 + 2.0 / 3.0 * s2) + s4 * ((2.0 / 5.0 + 2.0 / 7.0 * s2) + s4 * high);
    exponent * LN_2 + s * series
}

/// [`split`] in single precision.
#[inline(always)]
fn split_single(x: f32) -> (f32, f32) {
    const ROOT_HALF: u32 = std::f32::consts::FRAC_1_SQRT_2.to_bits();
    let shifted = x.to_bits() + (1f32.to_bits() - ROOT_HALF);
    let mantissa = f32::from_bits((shifted & ((1 << 23) - 1)) + ROOT_HALF);
    (((shifted >> 23) as i32 - 127) as f32, (mantissa - 1.0) / (mantissa + 1.0))
}

/// The inverse error function, to about 1e-7, by the central polynomial of Giles (2010). The 0.3% of arguments
/// beyond its reach go one by one to an exact routine.
#[inline(always)]
pub(super) fn inverse_erf<const L: usize>(x: &[f64; L]) -> [f64; L] {
    const REACH: f64 = 0.9966;
    /// The constant term is added in double precision, which keeps the last digit.
    const BASE: f64 = 1.501_409_41;
    const C: [f32; 8] = [
        0.246_640_73,
        -4.177_681_6e-3,
        -1.253_725e-3,
        2.185_808_7e-4,
        -4.391_506_5e-6,
        -3.523_387_7e-6,
        3.432_739_4e-7,
        2.810_226_4e-8,
    ];
    let (mut exponents, mut factors, mut out, mut far) = ([0.0; L], [0.0; L], [0.0; L], false);
    for lane in 0..L {
        (exponents[lane], factors[lane]) = split_single((1.0 - x[lane] * x[lane]) as f32);
    }
    abreast(&mut factors);
    for lane in 0..L {
        let (s, s2) = (factors[lane], factors[lane] * factors[lane]);
        let series = (2.0 + 2.0 / 3.0 * s2) + (s2 * s2) * (2.0 / 5.0 + 2.0 / 7.0 * s2);
        factors[lane] = (-2.5 - exponents[lane] * std::f32::consts::LN_2) - s * series;
    }
    abreast(&mut factors);
    for w in &mut factors {
        let (w2, w4) = (*w * *w, (*w * *w) * (*w * *w));
        let low = C[0] * *w + w2 * (C[1] + C[2] * *w);
        *w = low + w4 * ((C[3] + C[4] * *w) + w2 * (C[5] + C[6] * *w) + w4 * C[7]);
    }
    abreast(&mut factors);
    for lane in 0..L {
        out[lane] = x[lane] * (BASE + f64::from(factors[lane]));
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
