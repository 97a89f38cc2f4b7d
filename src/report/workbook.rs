//! `results.xlsx`: numbers as numbers, dates as dates, and all text as text.

use super::answer::{Answer, scope, warnings};
use super::words::plain;
use crate::model::units;
use crate::study::{DesignOutline, Findings, PolicyResult, Start, Summary};
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, XlsxError};
use serde_json::Value;
use std::collections::HashMap;

/// A spreadsheet program opens so many in a moment; the CSV files have all.
const MOST_ROWS: usize = 30_000;

#[derive(Clone)]
enum Entry {
    Text(String),
    Number(f64),
    Share(f64),
    /// A point in time, which is a date where the scenario has a `start`.
    Instant(f64),
}

use Entry::*;

fn text(text: &str) -> Entry {
    Text(text.into())
}

struct Book<'a> {
    book: Workbook,
    findings: &'a Findings,
    factors: Vec<&'a String>,
    /// The sheets that were cut short.
    cut: Vec<&'static str>,
}

type Rows<'a> = Box<dyn Iterator<Item = Vec<Entry>> + 'a>;

impl<'a> Book<'a> {
    /// Leaves out a sheet that would be empty.
    fn sheet(
        &mut self,
        name: &'static str,
        headers: Vec<String>,
        rows: impl Iterator<Item = Vec<Entry>>,
    ) -> Result<(), XlsxError> {
        let mut rows = rows.peekable();
        if rows.peek().is_none() {
            return Ok(());
        }
        let (sheet, start) = (self.book.add_worksheet().set_name(name)?, self.findings.outline.start);
        let [date, share] = ["yyyy-mm-dd hh:mm", "0.0%"].map(|pattern| Format::new().set_num_format(pattern));
        sheet.write_row_with_format(0, 0, &headers, &Format::new().set_bold())?.set_freeze_panes(1, 0)?;
        let (mut widths, mut last) =
            (Vec::from_iter(headers.iter().map(|header| header.chars().count().max(8) + 3)), 0);
        for (row, entries) in (1..).zip(rows.by_ref().take(MOST_ROWS)) {
            for (column, entry) in (0..).zip(entries) {
                let width = &mut widths[usize::from(column)];
                match (entry, start) {
                    (Text(text), _) => {
                        *width = (*width).max(text.chars().count().min(40) + 1);
                        sheet.write_string(row, column, String::from_iter(plain(&text).chars().take(16_000)))
                    }
                    (Number(number) | Share(number) | Instant(number), _) if !number.is_finite() => continue,
                    (Share(number), _) => sheet.write_number_with_format(row, column, number, &share),
                    (Instant(time), Some(start)) if (61.0..2_958_465.0).contains(&day_number(start, time)) => {
                        *width = (*width).max(17);
                        sheet.write_number_with_format(row, column, day_number(start, time), &date)
                    }
                    (Number(number) | Instant(number), _) => sheet.write_number(row, column, number),
                }?;
            }
            last = row;
        }
        sheet.autofilter(0, 0, last, headers.len() as u16 - 1)?;
        (0..).zip(widths).try_for_each(|(column, width)| sheet.set_column_width(column, width as f64).map(drop))?;
        self.cut.extend(rows.next().map(|_| name));
        Ok(())
    }

    fn levels(findings: &Findings, factors: &[&String], cell: usize) -> Vec<Entry> {
        let level = |name: &&String| match findings.outline.cells[cell].values.iter().find(|own| own.0 == **name) {
            Some((_, Value::Number(number))) => Number(number.as_f64().unwrap_or(f64::NAN)),
            Some((_, level)) => Text(crate::study::level_in_words(level)),
            None => Number(f64::NAN),
        };
        factors.iter().map(level).collect()
    }

    /// A sheet with some rows for each policy in each cell. The cell in focus comes first if not all may fit.
    fn per_policy(
        &mut self,
        name: &'static str,
        headers: &[&str],
        rows: impl Fn(usize, usize, &'a DesignOutline, &'a PolicyResult) -> Rows<'a>,
    ) -> Result<(), XlsxError> {
        let (findings, factors) = (self.findings, self.factors.clone());
        let first = Some(findings.focus).filter(|_| findings.cells.len() > 100);
        let cells = first.into_iter().chain((0..findings.cells.len()).filter(|&cell| Some(cell) != first));
        let runs = cells.flat_map(|cell| (0..findings.cells[cell].policies.len()).map(move |policy| (cell, policy)));
        let all = runs.flat_map(|(cell, policy)| {
            let design = findings.outline.design_of(cell);
            let lead = [Self::levels(findings, &factors, cell), vec![text(design.policy(policy))]].concat();
            rows(cell, policy, design, &findings.cells[cell].policies[policy])
                .map(move |row| [lead.clone(), row].concat())
        });
        let headers = factors.iter().map(|name| name.as_str()).chain(["Policy"]).chain(headers.iter().copied());
        self.sheet(name, headers.map(plain).collect(), all)
    }

    fn designs(&mut self) -> Result<(), XlsxError> {
        let (outline, Some(choice)) = (&self.findings.outline, &self.findings.choice) else { return Ok(()) };
        let factors = Vec::from_iter(outline.decided().iter().map(|&factor| (factor, &outline.factors[factor])));
        let rows = choice.ranking.iter().map(|own| {
            let label = |&(factor, data): &(usize, &crate::study::Factor)| {
                let label = &data.labels[outline.cells[own.design.runs[0].0].levels[factor]];
                label.parse().ok().filter(|number: &f64| number.is_finite()).map_or(text(label), Number)
            };
            let figures = [own.mean.mean]
                .into_iter()
                .chain(own.mean.interval())
                .chain([own.versus_best.mean, own.replications as f64]);
            let rest = [text(own.design.policy(outline)), text(if own.meets() { "yes" } else { "no" })];
            factors.iter().map(label).chain(rest).chain(figures.map(Number)).collect()
        });
        let own = ["Policy", "Meets the requirements", "Mean", "95% from", "95% to", "From the best", "Replications"];
        self.sheet("Designs", factors.iter().map(|own| own.1.name.as_str()).chain(own).map(plain).collect(), rows)
    }

    fn figures(&mut self) -> Result<(), XlsxError> {
        let percentiles = Summary::PERCENTILES.map(|own| own.0.to_uppercase() + " of runs");
        let headers = Vec::from_iter(
            ["Metric", "Mean", "SD", "95% from", "95% to", "Least"]
                .into_iter()
                .chain(percentiles.iter().map(String::as_str))
                .chain(["Most"]),
        );
        self.per_policy("Summary", &headers, |_, _, design, result| {
            let known = design
                .metrics
                .iter()
                .zip(&result.metrics)
                .filter(|own| own.1.count > 0 && design.means_something(*own.0));
            Box::new(known.map(|(metric, own)| {
                let figures = [own.mean, own.sd, own.ci95[0], own.ci95[1], own.min]
                    .into_iter()
                    .chain(own.percentiles)
                    .chain([own.max]);
                [text(metric.key())]
                    .into_iter()
                    .chain(figures.map(if metric.is_share() { Share } else { Number }))
                    .collect()
            }))
        })?;
        let findings = self.findings;
        let headers = ["Job", "Due", "Chance of being late", "Mean completion", "P05", "P50", "P90", "P95", "P99"];
        self.per_policy("Jobs", &headers, |cell, policy, design, result| {
            let first =
                findings.cells[cell].schedules.iter().find(|own| own.policy == policy && !design.ids.is_empty());
            Box::new(result.jobs.iter().enumerate().filter(|_| design.has_named_jobs()).map(move |(job, own)| {
                let due = first.and_then(|first| *first.dues.get(job)?).map_or(f64::NAN, units);
                [Text(design.id(job)), Instant(due), Share(own.late)]
                    .into_iter()
                    .chain(own.completion.map(Instant))
                    .collect()
            }))
        })?;
        self.per_policy(
            "Stages",
            &["Stage", "Machines", "Utilisation", "Mean queue", "Mean wait"],
            |_, _, design, result| {
                Box::new(result.stages.iter().enumerate().map(|(stage, own)| {
                    let [machines, load] = if design.is_unlimited(stage) {
                        [f64::NAN; 2]
                    } else {
                        [design.bank(stage).len() as f64, own.utilisation]
                    };
                    vec![
                        text(&design.stages[stage]),
                        Number(machines),
                        Share(load),
                        Number(own.mean_queue),
                        Number(own.mean_wait),
                    ]
                }))
            },
        )?;
        self.per_policy(
            "Resources",
            &["Resource", "Count", "Utilisation", "Mean wait for it"],
            |_, _, design, result| {
                let row = |((count, name), own): (&(usize, String), &crate::study::kept::ResourceResult)| {
                    vec![text(name), Number(*count as f64), Share(own.utilisation), Number(own.mean_wait)]
                };
                Box::new(design.resources.iter().zip(&result.resources).map(row))
            },
        )?;
        self.per_policy("Types", &["Type", "Output", "Mean flow", "P95 of jobs", "On time"], |_, _, design, result| {
            let types =
                design.named_types().filter(|_| design.types.len() > 1).map(|(kind, name)| (name, &result.types[kind]));
            Box::new(types.map(|(name, own)| {
                vec![
                    text(name),
                    Number(own.output),
                    Number(own.mean_flow),
                    Number(own.p95_flow),
                    Share(own.service_level),
                ]
            }))
        })
    }

    /// With fixed times, the advised policy's run is its plan.
    fn plan(&mut self) -> Result<(), XlsxError> {
        let findings = self.findings;
        self.per_policy("Plan", &["Job", "Step", "Stage", "Machine", "Start", "End"], |cell, policy, design, result| {
            let is_plan =
                (cell, policy) == (findings.focus, findings.advised()) && !design.random && !design.traits.is_open;
            let run = findings.cells[cell]
                .schedules
                .iter()
                .find(|own| own.policy == policy && is_plan)
                .map(|own| &own.trace.visits);
            let mut steps = HashMap::new();
            Box::new(result.plan.as_ref().or(run).into_iter().flat_map(|rows| rows.iter()).map(move |row| {
                let step =
                    *steps.entry(row.job).and_modify(|step| *step += 1).or_insert(1 + design.steps_done(row.job));
                let (stage, machine) = &design.machines[row.machine];
                vec![
                    Text(design.id(row.job)),
                    Number(step as f64),
                    text(&design.stages[*stage]),
                    text(machine),
                    Instant(units(row.start)),
                    Instant(units(row.end)),
                ]
            }))
        })
    }
}

/// A spreadsheet counts days from the end of 1899.
fn day_number(start: Start, time: f64) -> f64 {
    25_569.0 + (start.seconds as f64 + time * start.unit) / 86_400.0
}

pub(super) fn workbook(findings: &Findings) -> Result<Vec<u8>, XlsxError> {
    let (outline, answer) = (&findings.outline, Answer::of(findings));
    let mut book =
        Book { book: Workbook::new(), findings, factors: super::rows::factor_names(outline), cut: Vec::new() };
    // The same results give the same file.
    book.book.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
    book.book.add_worksheet().set_name("Answer")?;
    book.designs().and_then(|()| book.figures()).and_then(|()| book.plan())?;
    let unit = (!outline.time_unit.is_empty()).then(|| format!("Lengths of time are in {}.", outline.time_unit));
    let cut = book
        .cut
        .iter()
        .map(|name| format!("The sheet {name} stops at {MOST_ROWS} rows; the CSV files and results.json have all."));
    let warned =
        outline.warnings.iter().cloned().chain(warnings(findings)).map(|warning| format!("Warning: {warning}."));
    let lines = Vec::from_iter(
        answer
            .sentences
            .into_iter()
            .chain(warned)
            .chain(answer.notes)
            .chain([scope(outline) + "."])
            .chain(unit)
            .chain(cut),
    );
    let (sheet, wrapped) = (book.book.worksheet_from_index(0)?, Format::new().set_text_wrap());
    let short = |text: &str| String::from_iter(plain(text).chars().take(16_000));
    sheet.set_column_width(0, 120)?.write_string_with_format(0, 0, short(&outline.name), &Format::new().set_bold())?;
    (2..)
        .zip(lines)
        .try_for_each(|(row, line)| sheet.write_string_with_format(row, 0, short(&line), &wrapped).map(drop))?;
    book.book.save_to_buffer()
}
