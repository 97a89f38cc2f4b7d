//! `report.html`: one file that needs no network. The template escapes all text but the charts, style and script.

mod explorer;
mod runs;
mod shared;

use super::answer::{Answer, scope, warnings};
use super::chart::{Chart, css, policy_colour};
use super::tables::{self, Table};
use crate::study::{Findings, Outline};
use crate::words::shell_word;
use maud::{DOCTYPE, Markup, PreEscaped, html};

/// The charts in the page take at most this much; with the explorer it stays under 5 MB.
const CHART_BYTES: usize = 1_400_000;
const SHOWN_JOBS: usize = 300;
const SHOWN_ROWS: usize = 100;

pub(super) fn page(findings: &Findings, summary: &[Table], drawn: Option<(&[Chart], &[String])>) -> String {
    let (charts, pictures) = drawn.unwrap_or_default();
    let (outline, answer, best) = (&findings.outline, Answer::of(findings), findings.advised());
    let (mut bytes, mut shown, mut left_out) = (0, Vec::new(), Vec::new());
    for (chart, svg) in charts.iter().zip(pictures).filter(|(chart, _)| !chart.caption.is_empty()) {
        if bytes + svg.len() > CHART_BYTES {
            left_out.push(&chart.name)
        } else {
            bytes += svg.len();
            shown.push((chart, svg))
        }
    }

    let body = html! {
        section #answer {
            p .verdict { (answer.sentences[0]) }
            @for sentence in &answer.sentences[1..] { p { (sentence) } }
            @if let Some(order) = &answer.order { (job_order(order, outline.designs[0].traits.is_routed)) }
        }
        @for warning in outline.warnings.iter().chain(&warnings(findings)) { p .warning { "Warning: " (warning) "." } }
        @for note in &answer.notes { p .faint { (note) } }
        h2 { "The evidence" }
        @if !outline.description.is_empty() { p { (outline.description) } }
        p .faint { (super::words::capital(&scope(outline))) "." }
        @for about in summary { (table(about)) }
        @for (chart, svg) in shown { figure id=(chart.name) { (PreEscaped(svg)) figcaption { (chart.caption) } } }
        @for name in left_out { p .faint { "The chart " (name) ".svg is too large for this page, and lies beside it." } }
        @if let Some(policy) = tables::planner(findings) {
            h2 { "The plan" }
            div .lists { (table(&tables::work_lists(findings, policy, (SHOWN_ROWS, 1000)))) }
        }
        section #explorer {
            h2 { "A closer look" }
            @if drawn.is_some() { (explorer::section(findings)) }
            div #details {
        @for about in explorer::details(findings, findings.focus, best) { (table(&about)) }
        (table(&tables::metrics(findings, findings.focus)))
            }
        }
        (rerun(outline))
    };
    document(&outline.name, body)
}

pub(super) fn document(title: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                link rel="icon" href="data:,";
                title { (title) }
                style { (PreEscaped(include_str!("page/style.css"))) }
            }
            body { h1 { (title) } (body) }
        }
    };
    page.into_string()
}

/// An answer with its tables and one chart. It needs no style sheet.
pub(super) fn brief(sentences: &[String], notes: &[String], picture: Option<&str>, tables: &[Table]) -> Markup {
    html! {
        section #answer { @for (place, sentence) in sentences.iter().enumerate() {
            @if place == 0 { p .verdict { strong { (sentence) } } } @else { p { (sentence) } }
        } }
        @for note in notes { p .faint { (note) } }
        @if let Some(svg) = picture { figure { (PreEscaped(svg)) } }
        @for figures in tables { (table(figures)) }
    }
}

fn job_order(order: &[String], is_routed: bool) -> Markup {
    html! {
        p { @if is_routed { "Let each machine prefer the jobs in this order:" } @else { "Start the jobs in this order:" } }
        ol .order { @for id in order.iter().take(SHOWN_JOBS) { li { (id) } } }
        @if order.len() > SHOWN_JOBS { p .faint { "results.json has all " (order.len()) "." } }
    }
}

fn table(table: &Table) -> Markup {
    html! {
        div .table { table {
            caption { (table.title) }
            thead { tr { @for (column, header) in table.headers.iter().enumerate() { th .label[column < table.labels] { (header) } } } }
            tbody { @for row in &table.rows { tr { @for (column, cell) in row.iter().enumerate() { td .label[column < table.labels] { (cell) } } } } }
        } }
    }
}

fn rerun(outline: &Outline) -> Markup {
    let design = &outline.designs[0];
    let file = if outline.file.starts_with('-') { format!("./{}", outline.file) } else { outline.file.clone() };
    let words: Vec<String> = [&file].into_iter().chain(&outline.arguments).map(|word| shell_word(word)).collect();
    html! {
        h2 { "To run this again" }
        @if outline.file.is_empty() {
            p { "It was run from Python" @if words.len() > 1 { ", with the settings " code { (words[1..].join(" ")) } } "." }
        } @else { pre { "shopsim run " (words.join(" ")) } }
        ul {
            li { "shopsim " (env!("CARGO_PKG_VERSION")) ", seed " (design.seed) ". The gap is measured against " (design.reference.as_deref().unwrap_or("the best policy in each replication")) "." }
            @for assumption in &outline.assumptions { li { (assumption) } }
            @if design.random { li { "Policies see planned times only, and all meet the same random times. A lead is called clear at 95% confidence over all pairs of policies." } }
        }
        dl {
            @for (policy, (name, description)) in design.policies.iter().enumerate() {
                dt { span .swatch style={ "background:" (css(policy_colour(policy))) } {} (name) }
                dd { (description) }
            }
        }
        @if !outline.source.is_empty() { pre { (outline.source) } }
    }
}
