//! Results as tables, JSON, CSV, charts and a page, and the folder that they go to.

mod answer;
mod board;
mod chart;
mod fit;
mod floor_plan;
mod folder;
mod improvements;
mod json;
mod markup;
mod page;
mod rows;
mod shard;
mod tables;
mod terminal;
mod words;
mod workbook;

use crate::error::Result;
use crate::study::{Findings, Outline};
pub(crate) use answer::{scope, warnings};
pub(crate) use fit::{Model, fit_files, fit_table, write_fits};
pub(crate) use folder::{Contents, Folder};
pub(crate) use improvements::{improvement_files, improvements_json, improvements_text, write_improvements};
pub(crate) use json::write_json;
pub(crate) use shard::Saved;
pub(crate) use terminal::terminal;
pub(crate) use words::plain;

fn has_plans(outline: &Outline) -> bool {
    outline.designs.iter().any(|design| design.traits.plans.contains(&true))
}

/// Every file that [`publish`] may write for this study.
pub(crate) fn result_files(outline: &Outline, with_charts: bool) -> Contents {
    let always = [
        "summary.csv",
        "schedule.csv",
        "jobs.csv",
        "summary.md",
        "summary.tex",
        "report.html",
        "results.json",
        "results.xlsx",
    ];
    let data = always
        .into_iter()
        .chain(outline.raw.then_some("replications.csv"))
        .chain(has_plans(outline).then_some("plan.csv"))
        .map(String::from);
    Contents::Results(data.chain(chart::files(chart::names(outline).filter(|_| with_charts))).collect())
}

/// Writes every file of a run. Gives warnings about the folder.
pub(crate) fn publish(findings: &Findings, folder: &Folder, with_charts: bool, threads: usize) -> Result<Vec<String>> {
    let mut batch = folder.batch()?;
    batch.add("summary.csv", |out| rows::summary(findings, out))?;
    batch.add("schedule.csv", |out| rows::schedule(findings, out))?;
    batch.add("jobs.csv", |out| rows::jobs(findings, out))?;
    if has_plans(&findings.outline) {
        batch.add("plan.csv", |out| rows::plans(findings, out))?;
    }
    if findings.outline.raw {
        batch.add("replications.csv", |out| rows::replications(findings, out))?;
    }
    let tables = tables::summary(findings);
    batch.add("summary.md", |out| out.write_all(markup::markdown(&tables).as_bytes()))?;
    batch.add("summary.tex", |out| out.write_all(markup::latex(&tables).as_bytes()))?;
    let charts = if with_charts { chart::of_study(findings) } else { Vec::new() };
    let pictures = chart::save(&charts, &mut batch, threads)?;
    batch.add("report.html", |out| {
        out.write_all(page::page(findings, &tables, with_charts.then_some((&charts, &pictures))).as_bytes())
    })?;
    batch.add("results.xlsx", |out| out.write_all(&workbook::workbook(findings).map_err(std::io::Error::other)?))?;
    batch.add("results.json", |out| write_json(findings, out))?;
    batch.commit()
}
