//! From random words to times, for one lane or many.

use super::lanes::{higher, lower};
use super::math::{inverse_erf, ln};
use super::shape::Shape;
use super::stream::{further, generator, uniform};
use crate::model::{Distribution, Family, TICKS_PER_UNIT, Time};
use rand_distr::{Beta, Distribution as _, Gamma};
use std::f64::consts::SQRT_2;

/// A product of more uniform draws could underflow.
const MOST_PHASES: u32 = 16;

#[inline(always)]
pub(super) fn between<const L: usize>(lows: &[f64; L], highs: &[f64; L], shape: Shape, words: &[u64; L]) -> [f64; L] {
    let mut out = uniforms(words);
    shape.apply(&mut out);
    for lane in 0..L {
        out[lane] = lows[lane] + (highs[lane] - lows[lane]) * out[lane];
    }
    out
}

/// Ticks, not yet rounded.
#[inline(always)]
pub(super) fn sample<const L: usize>(time: &Time, shape: Shape, words: &[u64; L]) -> [f64; L] {
    match *time {
        Time::Fixed(time) => [time; L],
        Time::Bounds(low, high) => between(&[low; L], &[high; L], shape, words),
        Time::Drawn(ref distribution) => {
            let mut out = draw(distribution, words);
            for x in &mut out {
                *x = (*x + distribution.shift()) * TICKS_PER_UNIT;
            }
            out
        }
        Time::Lot(_) => unreachable!("a lot is drawn part by part"),
    }
}

#[inline(never)]
pub(super) fn sample_lot((once, per_unit, units): &(Time, Time, f64), shape: Shape, word: u64) -> f64 {
    sample(once, shape, &[word])[0] + units * sample(per_unit, shape, &[further(word, u64::MAX)])[0]
}

#[inline(always)]
fn uniforms<const L: usize>(words: &[u64; L]) -> [f64; L] {
    let mut out = [0.0; L];
    for lane in 0..L {
        out[lane] = uniform(words[lane]);
    }
    out
}

#[inline(always)]
fn draw<const L: usize>(distribution: &Distribution, words: &[u64; L]) -> [f64; L] {
    let mut out = uniforms(words);
    let (first, second) = distribution.constants();
    match *distribution.family() {
        Family::Uniform { low, high } => {
            for x in &mut out {
                *x = low + (high - low) * *x;
            }
        }
        Family::Integer { low, high } => {
            for x in &mut out {
                // Without vector instructions, `floor` is a call.
                let above = (high - low + 1.0) * *x;
                *x = lower(low + if L == 1 { above as i64 as f64 } else { above.floor() }, high);
            }
        }
        Family::Exponential { mean } => {
            for x in &mut out {
                *x = -mean * ln(1.0 - *x);
            }
        }
        Family::Erlang { mean, k: k @ ..=MOST_PHASES } => {
            for phase in 1..u64::from(k) {
                for lane in 0..L {
                    out[lane] *= uniform(further(words[lane], phase));
                }
            }
            for x in &mut out {
                *x = -mean / f64::from(k) * ln(*x);
            }
        }
        Family::Normal { mean, sd, low, high } => {
            for x in &mut out {
                *x = first + (second - first) * *x;
            }
            out = inverse_erf(&out);
            for x in &mut out {
                *x = lower(higher(mean + sd * SQRT_2 * *x, low), high);
            }
        }
        Family::Lognormal { .. } => {
            for x in &mut out {
                *x = 2.0 * *x - 1.0;
            }
            out = inverse_erf(&out);
            for x in &mut out {
                *x = libm::exp(first + second * SQRT_2 * *x);
            }
        }
        ref family => {
            for lane in 0..L {
                out[lane] = draw_one(family, words[lane]);
            }
        }
    }
    out
}

/// The families that gain nothing from lanes.
fn draw_one(family: &Family, word: u64) -> f64 {
    const CHECKED: &str = "a Distribution holds checked parameters";
    let u = uniform(word);
    match *family {
        Family::Weibull { shape, scale } => scale * libm::pow(-ln(1.0 - u), 1.0 / shape),
        Family::Triangular { low, mode, high } if u * (high - low) < mode - low => {
            low + (u * (high - low) * (mode - low)).sqrt()
        }
        Family::Triangular { low, mode, high } => high - ((1.0 - u) * (high - low) * (high - mode)).sqrt(),
        Family::Empirical { ref values } => values[((u * values.len() as f64) as usize).min(values.len() - 1)],
        Family::Weighted { ref values } => {
            let pick = u * values[values.len() - 1].1;
            values[values.partition_point(|value| value.1 < pick)].0
        }
        Family::Erlang { mean, k } => draw_one(&Family::Gamma { mean, sd: mean / f64::from(k).sqrt() }, word),
        Family::Gamma { mean, sd } => {
            let shape = (mean / sd) * (mean / sd);
            Gamma::new(shape, 1.0).expect(CHECKED).sample(&mut generator(word)) * (mean / shape)
        }
        Family::Pert { low, mode, high } => {
            let peak = (mode - low) / (high - low);
            let beta = Beta::new(1.0 + 4.0 * peak, 5.0 - 4.0 * peak).expect(CHECKED);
            low + (high - low) * beta.sample(&mut generator(word))
        }
        _ => unreachable!("drawn in lanes"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Realization;
    use crate::random::{Purpose, Replication};
    use statrs::distribution::{self as theory, ContinuousCDF};
    use std::sync::Arc;

    const DRAWS: u64 = 20_000;

    fn draws(time: &Time, shape: Shape) -> Vec<f64> {
        let word = |index| Replication::new(7, index).word(Purpose::Processing, 3);
        (0..DRAWS).map(|index| sample(time, shape, &[word(index)])[0] / TICKS_PER_UNIT).collect()
    }

    /// Kolmogorov–Smirnov at the 0.1% level.
    fn assert_follows(mut draws: Vec<f64>, cdf: impl Fn(f64) -> f64, name: &str) {
        draws.sort_by(f64::total_cmp);
        let count = draws.len() as f64;
        let distance = draws.iter().enumerate().map(|(rank, &x)| (cdf(x) - (rank as f64 + 0.5) / count).abs());
        let distance = distance.fold(0.0, f64::max);
        assert!(distance < 1.95 / count.sqrt(), "{name} is {distance} from its distribution function");
    }

    fn truncated_normal(mean: f64, sd: f64, low: f64, high: f64) -> impl Fn(f64) -> f64 {
        let normal = theory::Normal::new(mean, sd).unwrap();
        move |x| (normal.cdf(x) - normal.cdf(low)) / (normal.cdf(high) - normal.cdf(low))
    }

    fn assert_family(family: Family, cdf: impl Fn(f64) -> f64) {
        let name = format!("{family:?}");
        let distribution = Arc::new(Distribution::new(family).unwrap());
        let draws = draws(&Time::Drawn(distribution.clone()), Shape::Uniform);
        let mean = draws.iter().sum::<f64>() / DRAWS as f64;
        assert!((mean / distribution.mean() - 1.0).abs() < 0.025, "{name} has the mean {mean}");
        assert_follows(draws, cdf, &name);
    }

    #[test]
    fn continuous_families_follow_their_distribution_functions() {
        assert_family(Family::Uniform { low: 2.0, high: 6.0 }, |x| (x - 2.0) / 4.0);
        assert_family(Family::Exponential { mean: 4.0 }, |x| 1.0 - (-x / 4.0).exp());
        assert_family(Family::Weibull { shape: 1.5, scale: 3.0 }, |x| 1.0 - (-(x / 3.0).powf(1.5)).exp());
        for (mean, sd, low, high) in [(1.0, 2.0, 0.0, f64::INFINITY), (10.0, 1.0, 13.0, 15.0)] {
            assert_family(Family::Normal { mean, sd, low, high }, truncated_normal(mean, sd, low, high));
        }
        let lognormal = theory::LogNormal::new(10f64.ln() - 1.25f64.ln() / 2.0, 1.25f64.ln().sqrt()).unwrap();
        assert_family(Family::Lognormal { mean: 10.0, sd: 5.0 }, |x| lognormal.cdf(x));
        assert_family(Family::Gamma { mean: 10.0, sd: 5.0 }, |x| theory::Gamma::new(4.0, 0.4).unwrap().cdf(x));
        for k in [1, 2, 16, 40] {
            let gamma = theory::Gamma::new(k.into(), f64::from(k) / 10.0).unwrap();
            assert_family(Family::Erlang { mean: 10.0, k }, |x| gamma.cdf(x));
        }
        let (low, mode, high) = (1.0, 2.0, 5.0);
        assert_family(Family::Triangular { low, mode, high }, |x| {
            theory::Triangular::new(low, high, mode).unwrap().cdf(x)
        });
        assert_family(Family::Pert { low, mode, high }, |x| theory::Beta::new(2.0, 4.0).unwrap().cdf((x - 1.0) / 4.0));
    }

    #[test]
    fn discrete_families_give_each_value_its_share() {
        for family in [Family::Integer { low: 3.0, high: 6.0 }, Family::Empirical { values: vec![6.0, 3.0, 5.0, 4.0] }]
        {
            let draws = draws(&Time::Drawn(Arc::new(Distribution::new(family).unwrap())), Shape::Uniform);
            for value in [3.0, 4.0, 5.0, 6.0] {
                let share = draws.iter().filter(|&&x| x == value).count() as f64 / DRAWS as f64;
                assert!((share - 0.25).abs() < 0.01, "{value} has the share {share}");
            }
        }
    }

    #[test]
    fn realizations_follow_their_densities() {
        let check = |realization: Realization, cdf: &dyn Fn(f64) -> f64| {
            assert_follows(draws(&Time::between(0.0, 1.0), realization.into()), cdf, realization.name());
        };
        let falling = |x: f64| (1.0 - (-3.0 * x).exp()) / (1.0 - (-3f64).exp());
        check(Realization::Uniform, &|x| x);
        for sigmas in [0.5, 5.0, 7.0, 40.0] {
            check(Realization::Normal { sigmas }, &truncated_normal(0.5, 1.0 / sigmas, 0.0, 1.0));
        }
        check(Realization::NegativeExponential { rate: 3.0 }, &falling);
        check(Realization::PositiveExponential { rate: 3.0 }, &|x| 1.0 - falling(1.0 - x));
        check(Realization::NegativeLinear, &|x| 2.0 * x - x * x);
        check(Realization::PositiveLinear, &|x| x * x);
    }
}
