//! Fitted times as a table, a scenario, a CSV file and charts.

mod scenarios;
mod times;

use super::rows::{field, figures, in_memory};
use super::tables::Table;
use super::{Contents, Folder, chart, terminal};
use crate::error::Result;
use crate::model::Metric;
use crate::study::{Advice, Fit};
pub(crate) use scenarios::Model;
use times::{distribution, time};

const MOST_CHARTS: usize = 24;

fn name(fit: &Fit) -> String {
    group_name(&fit.kind, &fit.stage)
}

fn group_name(kind: &Option<String>, stage: &Option<String>) -> String {
    let parts: Vec<&str> = [kind, stage].into_iter().flatten().map(String::as_str).collect();
    if parts.is_empty() { "all".into() } else { parts.join(" at ") }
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

/// Every file that [`write_fits`] may write for these types and stages.
pub(crate) fn fit_files<'a>(
    groups: impl Iterator<Item = (&'a Option<String>, &'a Option<String>)>,
    with_charts: bool,
) -> Contents {
    let drawn = groups.enumerate().filter(|_| with_charts);
    let charts = drawn.map(|(number, (kind, stage))| chart::file_name("fit", number, &group_name(kind, stage)));
    Contents::Fits(
        ["times.yaml", "model.yaml", "fits.csv"].map(String::from).into_iter().chain(chart::files(charts)).collect(),
    )
}

pub(crate) fn fits_csv(fits: &[Fit]) -> String {
    in_memory(|out| {
        writeln!(out, "type,stage,samples,rank,time,aic,ks")?;
        for fit in fits {
            let [kind, stage] = [&fit.kind, &fit.stage].map(|name| field(name.as_deref().unwrap_or_default()));
            for (rank, candidate) in fit.candidates.iter().enumerate() {
                write!(out, "{kind},{stage},{},{},{}", fit.times.len(), rank + 1, field(&distribution(candidate)))?;
                figures(out, [candidate.aic, candidate.distance])?;
            }
        }
        Ok(())
    })
}

pub(crate) fn write_fits(model: &Model, folder: &Folder, with_charts: bool) -> Result<Vec<String>> {
    let (mut batch, &Model { fits, unit, .. }) = (folder.batch()?, model);
    batch.add("times.yaml", |out| out.write_all(model.times().as_bytes()))?;
    if let Some(text) = model.running() {
        batch.add("model.yaml", |out| out.write_all(text.as_bytes()))?;
    }
    batch.add("fits.csv", |out| out.write_all(fits_csv(fits).as_bytes()))?;
    let drawn = fits.iter().enumerate().filter(|(_, fit)| with_charts && !fit.candidates.is_empty()).take(MOST_CHARTS);
    let charts: Vec<_> = drawn
        .map(|(number, fit)| {
            chart::histogram(number, &name(fit), fit, &Metric::Makespan.unit(unit.unwrap_or_default()))
        })
        .collect();
    chart::save(&charts, &mut batch, 2)?;
    batch.commit()
}
