//! The report as plain text.

use super::answer::{Answer, scope};
use super::tables::{self, Table};
use super::words::plain;
use crate::study::Findings;
use unicode_width::UnicodeWidthStr;

const WIDTH: usize = 100;
const SHOWN_JOBS: usize = 50;
const SHOWN_ROWS: usize = 20;

pub(crate) fn terminal(findings: &Findings) -> String {
    let answer = Answer::of(findings);
    let mut text = format!("{}\n{}\n\n", plain(&findings.outline.name), scope(&findings.outline));
    let best = (findings.focus, findings.advised());
    let details = [tables::stages(findings, best, SHOWN_ROWS)]
        .into_iter()
        .chain(tables::resources(findings, best, SHOWN_ROWS))
        .chain(tables::types(findings, best, SHOWN_ROWS));
    let plan = tables::planner(findings).into_iter().flat_map(|policy| {
        [tables::work_lists(findings, policy, (SHOWN_ROWS, WIDTH - 36))]
            .into_iter()
            .chain(tables::late_jobs(findings, (findings.focus, policy)))
    });
    tables::summary(findings)
        .into_iter()
        .chain(details)
        .chain(plan)
        .for_each(|table| text += &(aligned(&table) + "\n"));
    let lead = if findings.outline.designs[0].traits.is_routed { "Job priority" } else { "Job order" };
    let order = answer.order.map(|order| match order.len().checked_sub(SHOWN_JOBS + 1) {
        Some(_) => {
            format!("{lead}: {}, and {} more in results.json", order[..SHOWN_JOBS].join(", "), order.len() - SHOWN_JOBS)
        }
        None => format!("{lead}: {}", order.join(", ")),
    });
    let notes = answer.notes.iter().map(|note| format!("Note: {note}"));
    answer.sentences.into_iter().chain(order).chain(notes).for_each(|line| text += &wrapped(&plain(&line)));
    text
}

pub(super) fn wrapped(line: &str) -> String {
    let (mut text, mut width) = (String::new(), 0);
    for word in line.split(' ') {
        let (gap, before) = match width {
            0 => ("", 0),
            _ if width + 1 + word.width() > WIDTH => ("\n  ", 2),
            _ => (" ", width + 1),
        };
        text.extend([gap, word]);
        width = before + word.width();
    }
    text + "\n"
}

pub(super) fn aligned(table: &Table) -> String {
    let rows: Vec<Vec<String>> = [&table.headers]
        .into_iter()
        .chain(&table.rows)
        .map(|row| row.iter().map(|cell| plain(cell)).collect())
        .collect();
    let widths: Vec<usize> =
        (0..table.headers.len()).map(|column| rows.iter().map(|row| row[column].width()).max().unwrap_or(0)).collect();
    let line = |row: &Vec<String>| {
        let cell = |(column, cell): (usize, &String)| match " ".repeat(widths[column] - cell.width()) {
            padding if column < table.labels => format!("  {cell}{padding}"),
            padding => format!("  {padding}{cell}"),
        };
        row.iter().enumerate().map(cell).collect::<String>().trim_end().to_string() + "\n"
    };
    let mut lines: Vec<String> = rows.iter().map(line).collect();
    lines.insert(1, line(&widths.iter().map(|&width| "─".repeat(width)).collect()));
    format!("{}\n{}", plain(&table.title), lines.concat())
}
