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
pub(crate) use fit::{Model, fit_files, fit_table, fits_csv, write_fits};
pub(crate) use folder::{Contents, Folder};
pub(crate) use improvements::{
    improvement_files, improvements_csv, improvements_glance, improvements_json, improvements_text, write_improvements,
};
pub(crate) use json::write_json;
pub(crate) use shard::Saved;
pub(crate) use terminal::terminal;
pub(crate) use words::plain;

fn has_plans(outline: &Outline) -> bool {
    outline.designs.iter().any(|design| design.traits.plans.contains(&true))
}

type Writer = fn(&Findings, &mut dyn std::io::Write) -> std::io::Result<()>;

fn data_files(outline: &Outline) -> impl Iterator<Item = (&'static str, Writer)> {
    let all: [(_, Writer, _); 6] = [
        ("summary.csv", rows::summary, true),
        ("schedule.csv", rows::schedule, true),
        ("jobs.csv", rows::jobs, true),
        ("plan.csv", rows::plans, has_plans(outline)),
        ("replications.csv", rows::replications, outline.raw),
        ("results.json", |findings, out| write_json(findings, out), true),
    ];
    all.into_iter().filter(|file| file.2).map(|(name, writer, _)| (name, writer))
}

/// The text of a CSV or JSON file, if the study has it.
pub(crate) fn data_file(findings: &Findings, name: &str) -> Option<String> {
    let (_, writer) = data_files(&findings.outline).find(|file| file.0 == name)?;
    Some(rows::in_memory(|out| writer(findings, out)))
}

/// The answer, its tables and the main chart, as a piece of HTML.
pub(crate) fn glance(findings: &Findings) -> String {
    let (answer, picture) =
        (answer::Answer::of(findings), chart::of_study(findings).first().and_then(chart::Chart::svg));
    page::brief(&answer.sentences, &answer.notes, picture.as_deref(), &tables::summary(findings)).into_string()
}

/// Every file that [`publish`] may write for this study.
pub(crate) fn result_files(outline: &Outline, with_charts: bool) -> Contents {
    let others = ["summary.md", "summary.tex", "report.html", "results.xlsx"];
    let data = data_files(outline).map(|file| file.0).chain(others).map(String::from);
    Contents::Results(data.chain(chart::files(chart::names(outline).filter(|_| with_charts))).collect())
}

/// Writes every file of a run. Gives warnings about the folder.
pub(crate) fn publish(findings: &Findings, folder: &Folder, with_charts: bool, threads: usize) -> Result<Vec<String>> {
    let mut batch = folder.batch()?;
    for (name, writer) in data_files(&findings.outline) {
        batch.add(name, |out| writer(findings, out))?;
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
    batch.commit()
}
