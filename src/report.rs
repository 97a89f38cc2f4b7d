//! Results as tables, JSON, CSV, charts and a page, and the folder that they go to.

mod answer;
mod chart;
mod fit;
mod folder;
mod json;
mod markup;
mod page;
mod rows;
mod shard;
mod tables;
mod terminal;
mod words;

use crate::error::Result;
use crate::study::Findings;
pub(crate) use answer::scope;
pub(crate) use fit::{fit_table, write_fits};
pub(crate) use folder::Folder;
pub(crate) use json::write_json;
pub(crate) use shard::Saved;
pub(crate) use terminal::terminal;
pub(crate) use words::{counted, plain};

/// The file by which a folder of results is known.
pub(crate) const RESULTS: &str = "results.json";

/// Writes every file of a run. Gives the names that were passed over because a file of the user's has them.
pub(crate) fn publish(findings: &Findings, folder: &Folder, with_charts: bool, threads: usize) -> Result<Vec<String>> {
    let mut batch = folder.batch()?;
    batch.add("summary.csv", |out| rows::summary(findings, out))?;
    batch.add("schedule.csv", |out| rows::schedule(findings, out))?;
    batch.add("jobs.csv", |out| rows::jobs(findings, out))?;
    if findings.outline.raw {
        batch.add("replications.csv", |out| rows::replications(findings, out))?;
    }
    let tables = tables::summary(findings);
    batch.add("summary.md", |out| out.write_all(markup::markdown(&tables).as_bytes()))?;
    batch.add("summary.tex", |out| out.write_all(markup::latex(&tables).as_bytes()))?;
    let charts = if with_charts { chart::of_study(findings) } else { Vec::new() };
    let pictures = chart::save(&charts, &mut batch, threads)?;
    batch.add("report.html", |out| out.write_all(page::page(findings, &tables, &charts, &pictures).as_bytes()))?;
    batch.add(RESULTS, |out| write_json(findings, out))?;
    batch.commit()
}
