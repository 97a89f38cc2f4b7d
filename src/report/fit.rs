//! Fitted times as a table, a scenario, a CSV file and charts.

use super::rows::{field, figures};
use super::tables::Table;
use super::words::{counted, decimals_for};
use super::{Contents, Folder, chart, terminal};
use crate::error::Result;
use crate::model::Metric;
use crate::study::{Advice, Candidate, Fit};

const MOST_CHARTS: usize = 24;
/// In all the empirical distributions together, so that the scenario stays within its limits.
const MOST_VALUES: usize = 1_000_000;

fn name(fit: &Fit) -> String {
    group_name(&fit.kind, &fit.stage)
}

fn group_name(kind: &Option<String>, stage: &Option<String>) -> String {
    let parts: Vec<&str> = [kind, stage].into_iter().flatten().map(String::as_str).collect();
    if parts.is_empty() { "all".into() } else { parts.join(" at ") }
}

fn distribution(candidate: &Candidate) -> String {
    let parameters =
        candidate.parameters.iter().map(|&(key, value)| format!(", {key}: {value:.*}", decimals_for([value], 5)));
    format!("{{dist: {}{}}}", candidate.name, parameters.collect::<String>())
}

/// As a scenario writes it, and why. Without `most_values`, an empirical distribution's are left out.
fn time(fit: &Fit, most_values: Option<usize>) -> (String, String) {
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

pub(crate) fn fit_table(fits: &[Fit]) -> String {
    let mut table = Table::new("Times to use", "Work", fits.iter().map(name));
    table.add("Time", fits.iter().map(|fit| time(fit, None).0));
    let next = |fit: &Fit| {
        fit.candidates
            .get(1)
            .filter(|_| fit.advice == Advice::Best)
            .map_or(String::new(), |next| format!("; next is {}", next.name))
    };
    table.add("Why", fits.iter().map(|fit| time(fit, None).1 + &next(fit)));
    terminal::aligned(&Table { labels: 3, ..table })
}

/// A scenario with one job of each type.
fn scenario(fits: &[Fit], unit: Option<&str>) -> String {
    // JSON's quoting is valid in YAML too, once the characters that YAML refuses are escaped.
    let quoted = |text: &str| serde_json::Value::from(super::plain(text).trim_start_matches('$')).to_string();
    let stage = |fit: &Fit| quoted(fit.stage.as_deref().unwrap_or("S1"));
    let (mut stages, mut kinds) = (Vec::new(), Vec::new());
    for fit in fits {
        stages.extend(Some(stage(fit)).filter(|stage| !stages.contains(stage)));
        kinds.extend(Some(&fit.kind).filter(|kind| !kinds.contains(kind)));
    }
    let mut text = String::from(
        "# Times fitted by `shopsim fit`. Check the order of the stages, and give each job a `quantity`.\n",
    );
    text.extend(unit.map(|unit| format!("time_unit: {unit}\n")));
    text +=
        &format!("stages:\n{}jobs:\n", stages.iter().map(|stage| format!("  - name: {stage}\n")).collect::<String>());
    for kind in kinds {
        text += &kind
            .as_deref()
            .map_or("  - times:\n".into(), |kind| format!("  - id: {0}\n    type: {0}\n    times:\n", quoted(kind)));
        for fit in fits.iter().filter(|fit| fit.kind == *kind) {
            let (time, reason) = time(fit, Some(MOST_VALUES / fits.len()));
            text += &format!("      {}: {time}  # {reason}\n", stage(fit));
        }
    }
    text
}

/// Every file that [`write_fits`] may write for these types and stages, each with its times.
pub(crate) fn fit_files(groups: &[(Option<String>, Option<String>, Vec<f64>)], with_charts: bool) -> Contents {
    let drawn = groups.iter().enumerate().filter(|_| with_charts);
    let charts = drawn.map(|(number, (kind, stage, _))| chart::file_name("fit", number, &group_name(kind, stage)));
    Contents::Fits(["times.yaml", "fits.csv"].map(String::from).into_iter().chain(chart::files(charts)).collect())
}

pub(crate) fn write_fits(fits: &[Fit], unit: Option<&str>, folder: &Folder, with_charts: bool) -> Result<Vec<String>> {
    let mut batch = folder.batch()?;
    batch.add("times.yaml", |out| out.write_all(scenario(fits, unit).as_bytes()))?;
    batch.add("fits.csv", |out| {
        writeln!(out, "type,stage,samples,rank,time,aic,ks")?;
        for fit in fits {
            let [kind, stage] = [&fit.kind, &fit.stage].map(|name| field(name.as_deref().unwrap_or_default()));
            for (rank, candidate) in fit.candidates.iter().enumerate() {
                write!(out, "{kind},{stage},{},{},{}", fit.times.len(), rank + 1, field(&distribution(candidate)))?;
                figures(out, [candidate.aic, candidate.distance])?;
            }
        }
        Ok(())
    })?;
    let drawn = fits.iter().enumerate().filter(|(_, fit)| with_charts && !fit.candidates.is_empty()).take(MOST_CHARTS);
    let charts: Vec<_> = drawn
        .map(|(number, fit)| {
            chart::histogram(number, &name(fit), fit, &Metric::Makespan.unit(unit.unwrap_or_default()))
        })
        .collect();
    chart::save(&charts, &mut batch, 2)?;
    batch.commit()
}
