//! Fits distributions to logged times, and ranks them by Akaike's criterion.

use statrs::distribution::{Continuous, ContinuousCDF, Exp, Gamma, LogNormal, Normal, Triangular, Uniform, Weibull};
use statrs::function::gamma::{digamma, gamma, gamma_lr};
use statrs::statistics::Distribution;

/// Below these counts only bounds, or only the values themselves, can be trusted.
const LEAST_FOR_VALUES: usize = 5;
const LEAST_FOR_FIT: usize = 20;
const USUAL_VALUES: usize = 200;
/// The share by which the mean of what is advised may miss the log's.
const MEAN_SLACK: f64 = 0.03;

pub(crate) struct Fit {
    pub kind: Option<String>,
    pub stage: Option<String>,
    /// Sorted.
    pub times: Vec<f64>,
    /// The step to which the log is rounded, or 0.
    pub resolution: f64,
    /// Best first.
    pub candidates: Vec<Candidate>,
    pub advice: Advice,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Advice {
    Fixed,
    Bounds,
    FewValues,
    NoFit,
    /// The best fit suits the bulk of the log, but not its mean or its longest times.
    LongTail,
    Best,
}

trait Law: Continuous<f64, f64> + Send + Sync {
    fn below(&self, time: f64) -> f64;

    fn mean_and_sd(&self) -> Option<(f64, f64)>;
}

impl<T: Continuous<f64, f64> + ContinuousCDF<f64, f64> + Distribution<f64> + Send + Sync> Law for T {
    fn below(&self, time: f64) -> f64 {
        self.cdf(time)
    }

    fn mean_and_sd(&self) -> Option<(f64, f64)> {
        self.mean().zip(self.std_dev())
    }
}

pub(crate) struct Candidate {
    pub name: &'static str,
    pub parameters: Vec<(&'static str, f64)>,
    pub aic: f64,
    /// Kolmogorov and Smirnov's largest distance from the log.
    pub distance: f64,
    law: Box<dyn Law>,
}

impl Candidate {
    pub(crate) fn density(&self, time: f64) -> f64 {
        self.law.ln_pdf(time).exp()
    }
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

fn mean_and_sd(values: &[f64]) -> (f64, f64) {
    let centre = mean(values.iter().copied());
    (centre, mean(values.iter().map(|value| (value - centre).powi(2))).sqrt())
}

/// Where a rising function crosses 0, searched by halving on a scale of ratios.
fn root(mut low: f64, mut high: f64, rising: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..30 {
        let middle = (low * high).sqrt();
        if rising(middle) < 0.0 { low = middle } else { high = middle }
    }
    low
}

impl Fit {
    pub(crate) fn new(kind: Option<String>, stage: Option<String>, mut times: Vec<f64>) -> Self {
        times.sort_by(f64::total_cmp);
        let is_rounded_to = |step: &f64| times.iter().all(|time| (time / step - (time / step).round()).abs() < 1e-6);
        let resolution =
            [60.0, 15.0, 10.0, 5.0, 1.0, 0.5, 0.25, 0.1, 0.01].into_iter().find(is_rounded_to).unwrap_or(0.0);
        let (count, is_fixed) = (times.len(), times.first() == times.last());
        let mut fit = Self { kind, stage, times, resolution, candidates: Vec::new(), advice: Advice::Best };
        if count >= LEAST_FOR_FIT && !is_fixed {
            fit.add_candidates();
            fit.candidates.sort_by(|a, b| a.aic.total_cmp(&b.aic));
        }
        // The test's 5% level, though with a long log a distance of 2% is close enough.
        let is_close = |best: &Candidate| best.distance < (1.36 / (count as f64).sqrt()).max(0.02);
        let ((centre, _), midpoint) = (mean_and_sd(&fit.times), (fit.times[0] + fit.times[count - 1]) / 2.0);
        fit.advice = match (count, fit.candidates.first().filter(|best| is_close(best))) {
            _ if is_fixed => Advice::Fixed,
            (..LEAST_FOR_VALUES, _) if (midpoint - centre).abs() <= MEAN_SLACK * centre => Advice::Bounds,
            (..LEAST_FOR_FIT, _) => Advice::FewValues,
            (_, Some(best)) if fit.is_kept_by(best) => Advice::Best,
            (_, Some(_)) => Advice::LongTail,
            (_, None) => Advice::NoFit,
        };
        fit
    }

    /// Queues come of the mean and of the long times, and the distance from the log hardly sees either.
    fn is_kept_by(&self, candidate: &Candidate) -> bool {
        let (count, (centre, sd)) = (self.times.len(), mean_and_sd(&self.times));
        let is_beyond_belief = |longest: usize| {
            let expected =
                count as f64 * (1.0 - candidate.law.below(self.times[count - longest] - self.resolution / 2.0));
            // The second is Poisson's chance of seeing so many.
            expected < longest as f64 / 2.0 && (expected < 1e-9 || gamma_lr(longest as f64, expected) < 1e-3)
        };
        let suits = |(own, own_sd): (f64, f64)| (own - centre).abs() <= MEAN_SLACK * centre && own_sd >= 0.8 * sd;
        candidate.law.mean_and_sd().is_some_and(suits) && !(1..=(count / 10).min(2_000)).any(is_beyond_belief)
    }

    /// The times themselves or, for a long log, the means of equal slices of it. There are as few slices as keep its
    /// spread and its longest times, and at most about `most`.
    pub(crate) fn representative(&self, most: usize) -> Vec<f64> {
        let (count, (_, sd)) = (self.times.len(), mean_and_sd(&self.times));
        let sizes = std::iter::successors(Some(USUAL_VALUES), |size| Some(2 * size)).take_while(|&size| size < count);
        let is_enough = |values: &Vec<f64>| {
            2 * values.len() > most
                || mean_and_sd(values).1 >= 0.98 * sd && values[values.len() - 1] >= 0.8 * self.times[count - 1]
        };
        sizes.map(|size| self.slice_means(size)).find(is_enough).unwrap_or_else(|| self.times.clone())
    }

    fn slice_means(&self, slices: usize) -> Vec<f64> {
        // Each time is `slices` parts long and each slice `count`, so a time may be shared by two slices.
        let (count, mut sums) = (self.times.len(), vec![0.0; slices + 1]);
        for (index, time) in self.times.iter().enumerate() {
            let slice = index * slices / count;
            let within = ((slice + 1) * count - index * slices).min(slices);
            sums[slice] += time * within as f64;
            sums[slice + 1] += time * (slices - within) as f64;
        }
        sums[..slices].iter().map(|sum| (1e6 * sum / count as f64).round() / 1e6).collect()
    }

    /// By maximum likelihood, but for the two with ends, which are set a little outside the log's own. A scale that
    /// would miss the log's mean by over a hundredth is set to meet it.
    fn add_candidates(&mut self) {
        // A logged 0 was rounded down from something.
        let times: Vec<f64> = self.times.iter().map(|&time| time.max(self.resolution / 4.0)).collect();
        let average = |of: &dyn Fn(f64) -> f64| mean(times.iter().map(|&time| of(time)));
        let (count, least, most) = (times.len() as f64, self.times[0], times[times.len() - 1]);
        let (centre, sd) = mean_and_sd(&times);
        let (log_centre, log_sd) = mean_and_sd(&Vec::from_iter(times.iter().map(|time| time.ln())));
        let widened = |reach: f64| ((least - reach).max(0.0), most + reach);
        self.add("exponential", &[("mean", centre)], Exp::new(1.0 / centre).ok());
        // Scenarios cut a normal off at 0, which would shift one that reaches there.
        self.add("normal", &[("mean", centre), ("sd", sd)], Normal::new(centre, sd).ok().filter(|_| centre > 2.5 * sd));
        let (low, high) = widened((most - least) / (count - 1.0));
        self.add("uniform", &[("low", low), ("high", high)], Uniform::new(low, high).ok());
        let (low, high) = widened(0.6 * (most - least) / count.sqrt());
        let mode = (3.0 * centre - low - high).clamp(low, high);
        self.add("triangular", &[("low", low), ("mode", mode), ("high", high)], Triangular::new(low, high, mode).ok());
        if times[0] == 0.0 {
            return;
        }
        let stretch = |own: f64| if (own / centre - 1.0).abs() > 0.01 { centre / own } else { 1.0 };
        let fitted_mean = (log_centre + log_sd * log_sd / 2.0).exp();
        let log_mean = fitted_mean * stretch(fitted_mean);
        self.add(
            "lognormal",
            &[("mean", log_mean), ("sd", log_mean * (log_sd * log_sd).exp_m1().sqrt())],
            LogNormal::new(log_centre + stretch(fitted_mean).ln(), log_sd).ok(),
        );
        let shape = root(1e-3, 1e6, |shape| centre.ln() - log_centre - shape.ln() + digamma(shape));
        self.add("gamma", &[("mean", centre), ("sd", centre / shape.sqrt())], Gamma::new(shape, shape / centre).ok());
        let power = |shape: f64| average(&|time| (time / most).powf(shape));
        let shape = root(0.05, 1e3, |shape| {
            average(&|time| (time / most).powf(shape) * time.ln()) / power(shape) - 1.0 / shape - log_centre
        });
        let scale = most * power(shape).powf(1.0 / shape);
        let scale = scale * stretch(scale * gamma(1.0 + 1.0 / shape));
        self.add("weibull", &[("shape", shape), ("scale", scale)], Weibull::new(shape, scale).ok());
    }

    fn add(&mut self, name: &'static str, parameters: &[(&'static str, f64)], law: Option<impl Law + 'static>) {
        let Some(law) = law else { return };
        let (count, half) = (self.times.len() as f64, self.resolution / 2.0);
        let (mut likelihood, mut distance, mut before) = (0.0, 0.0f64, 0.0);
        for same in self.times.chunk_by(|a, b| a == b) {
            let (below, up_to, after) =
                (law.below(same[0] - half), law.below(same[0] + half), before + same.len() as f64);
            let chance =
                if up_to - below > 1e-12 { ((up_to - below) / self.resolution).ln() } else { law.ln_pdf(same[0]) };
            likelihood += same.len() as f64 * chance;
            distance = distance.max((below - before / count).abs()).max((up_to - after / count).abs());
            before = after;
        }
        let aic = 2.0 * (parameters.len() as f64 - likelihood);
        self.candidates.extend(aic.is_finite().then(|| Candidate {
            name,
            parameters: parameters.into(),
            aic,
            distance,
            law: Box::new(law),
        }));
    }
}
