//! A fitted time as a scenario writes it.

use crate::report::words::{counted, decimals_for};
use crate::study::{Advice, Candidate, Fit};

pub(super) fn distribution(candidate: &Candidate) -> String {
    let parameters =
        candidate.parameters.iter().map(|&(key, value)| format!(", {key}: {value:.*}", decimals_for([value], 5)));
    format!("{{dist: {}{}}}", candidate.name, parameters.collect::<String>())
}

/// As a scenario writes it, and why. Without `most_values`, an empirical distribution's are left out.
pub(super) fn time(fit: &Fit, most_values: Option<usize>) -> (String, String) {
    let (least, most, count) =
        (fit.times[0], fit.times[fit.times.len() - 1], counted(fit.times.len() as u64, "sample"));
    let empirical = || match most_values {
        Some(most) => format!("{{dist: empirical, values: {:?}}}", fit.representative(most)),
        None => "{dist: empirical, …}".into(),
    };
    match fit.advice {
        Advice::Fixed if fit.times.len() < 5 => {
            (least.to_string(), format!("too few samples to fit ({count}), and no spread among them"))
        }
        Advice::Fixed => (least.to_string(), format!("all {count} are the same")),
        Advice::Bounds => {
            (format!("[{least}, {most}]"), format!("too few samples to fit ({count}), so these are their bounds"))
        }
        Advice::FewValues => (empirical(), format!("too few samples to fit ({count}), so empirical")),
        Advice::NoFit => (empirical(), format!("no distribution fits the {count}, so empirical")),
        Advice::LongTail => {
            (empirical(), format!("the best fit would lose the mean or the tail of the {count}, so empirical"))
        }
        Advice::Best => (distribution(&fit.candidates[0]), format!("the best fit to {count}")),
    }
}
