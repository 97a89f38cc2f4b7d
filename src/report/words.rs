//! Numbers and names as people read them.

use crate::model::Metric;
use crate::study::{Estimate, Outline, Start};
pub(super) use crate::words::{counted, decimal, series};

/// Users' text without the characters that steer a terminal or break XML.
pub(crate) fn plain(text: &str) -> String {
    text.chars().map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c }).collect()
}

/// The decimals that show the largest of `values` to `digits` digits; none if all are whole.
pub(super) fn decimals_for(values: impl IntoIterator<Item = f64>, digits: i32) -> usize {
    let values: Vec<f64> = values.into_iter().filter(|value| value.is_finite()).collect();
    let largest = values.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    let most = (digits - 1 - largest.max(1e-9).log10().floor() as i32).clamp(0, 8) as usize;
    let is_exact = |decimals: &usize| {
        values
            .iter()
            .map(|value| value * 10f64.powi(*decimals as i32))
            .all(|scaled| (scaled - scaled.round()).abs() < 1e-7)
    };
    (0..most).find(is_exact).unwrap_or(most)
}

pub(super) fn rounded(value: f64, digits: i32) -> String {
    decimal(value, decimals_for([value], digits))
}

/// Never rounds a doubt up to a certainty.
pub(super) fn percent(share: f64) -> String {
    match share {
        _ if share.is_nan() => "–".into(),
        _ if share > 0.0 && share < 0.001 => "<0.1%".into(),
        _ if share < 1.0 - 1e-12 && share > 0.999 => ">99.9%".into(),
        _ if share == 0.0 || share > 0.999 || (0.095..0.905).contains(&share) => format!("{:.0}%", 100.0 * share),
        _ => format!("{:.1}%", 100.0 * share),
    }
}

pub(super) fn capital(text: &str) -> String {
    text.chars().take(1).flat_map(char::to_uppercase).chain(text.chars().skip(1)).collect()
}

/// For the units that are words. Others, such as `s` or a user's own, stay as they are.
fn singular(unit: &str) -> String {
    const PLURALS: [&str; 10] =
        ["jobs", "points", "seconds", "minutes", "hours", "days", "weeks", "secs", "mins", "hrs"];
    let plural = PLURALS.iter().find(|plural| unit.split(' ').any(|word| word == **plural));
    plural.map_or(unit.into(), |plural| unit.replacen(plural, &plural[..plural.len() - 1], 1))
}

/// A metric with the scenario's time unit.
#[derive(Clone, Copy)]
pub(super) struct Measure<'a> {
    pub metric: Metric,
    pub time_unit: &'a str,
}

impl Measure<'_> {
    /// A share is shown in percent.
    pub(super) fn shown(self, value: f64) -> f64 {
        if self.metric.is_share() { 100.0 * value } else { value }
    }

    pub(super) fn unit(self) -> String {
        match self.metric {
            metric if metric.is_share() => "%".into(),
            Metric::Throughput => self.metric.unit(&singular(self.time_unit)),
            _ => self.metric.unit(self.time_unit),
        }
    }

    pub(super) fn difference_unit(self) -> String {
        if self.unit() == "%" { "percentage points".into() } else { self.unit() }
    }

    /// Such as `mean makespan`, over the replications.
    pub(super) fn average(self, random: bool) -> String {
        match self.metric.phrase() {
            phrase if !random || self.metric == Metric::OnTime || phrase.starts_with("mean") => phrase.into(),
            phrase => format!("mean {phrase}"),
        }
    }

    pub(super) fn title(self, random: bool) -> String {
        self.with_unit(&capital(&self.average(random)), &self.unit())
    }

    pub(super) fn with_unit(self, text: &str, unit: &str) -> String {
        if self.metric.is_own() { text.into() } else { format!("{text} ({unit})") }
    }

    /// The size of a difference, and a clause with its interval if it has one.
    pub(super) fn lead(self, difference: Estimate) -> (String, String) {
        let (size, reach) = (self.shown(difference.mean.abs()), self.shown(difference.reach(0.025)));
        let decimals = decimals_for([size], 3).max(decimals_for([reach], 1).min(decimals_for([size], 5)));
        let [low, high] = [size - reach, size + reach].map(|end| decimal(end, decimals));
        let sureness =
            if reach > 0.0 { format!("; the 95% interval of that lead is {low} to {high}") } else { String::new() };
        (self.amount(difference.mean.abs(), 3, &self.difference_unit()), sureness)
    }

    /// A shown value with `unit`, which is left out where it says nothing.
    pub(super) fn amount(self, value: f64, digits: i32, unit: &str) -> String {
        let number = rounded(self.shown(value), digits);
        match unit {
            "%" => number + "%",
            _ if unit.is_empty() || unit.starts_with("time units") => number,
            _ if number == "1" => format!("1 {}", singular(unit)),
            _ => format!("{number} {unit}"),
        }
    }
}

pub(super) fn date(start: Start, time: f64) -> Option<jiff::civil::DateTime> {
    let since = jiff::SignedDuration::try_from_secs_f64((start.seconds as f64 + time * start.unit).round()).ok()?;
    jiff::civil::date(1970, 1, 1).at(0, 0, 0, 0).checked_add(since).ok()
}

/// A point in time, as a date where the scenario has a `start`.
pub(super) fn instant(outline: &Outline, time: f64) -> String {
    let dated = outline.start.and_then(|start| date(start, time));
    dated.map_or_else(|| rounded(time, 4), |date| date.strftime("%a %-d %b %H:%M").to_string())
}
