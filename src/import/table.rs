//! Job tables. A misread is worse than a refusal, so what is unclear is refused with the key that settles it.

mod figures;
mod frame;
mod guesses;
mod heading;
mod job_rows;
mod operation_rows;
mod reading;
mod roles;
mod vocabulary;

use super::{FileOptions, Flaw, JobFile, Layout, Sheet, StageHint};
use crate::import::clock::{self, Clock};
use crate::words::series;
use crate::words::{listing, quoted};
pub(crate) use figures::Mark;
pub(super) use figures::{Figures, is_figure};
pub(super) use frame::Frame;
pub(crate) use heading::folded;
pub(super) use heading::{evened, known_headers};
pub(super) use job_rows::time;
pub(super) use reading::{Reading, StageColumns};
pub(crate) use vocabulary::Role;

pub(super) fn square(size: usize) -> String {
    format!(
        "the matrix is square ({size} × {size}), so its rows could be jobs or machines; set `layout` to job_by_machine or machine_by_job"
    )
}

pub(super) fn read(
    mut sheet: Sheet,
    options: &FileOptions,
    stages: &[Option<String>],
    clock: &Clock,
) -> Result<JobFile, Flaw> {
    match options.layout {
        Some(Layout::MachineRows) => {
            sheet = sheet.transposed((0..sheet.rows()).find(|&row| sheet.row(row).len() > 1).unwrap_or(0))?
        }
        Some(
            Layout::Pairs
            | Layout::Hybrid
            | Layout::HybridByJob
            | Layout::WithSetups
            | Layout::TwoMatrices
            | Layout::Flexible,
        ) => {
            return Err(
                "this `layout` needs a first line with the numbers of jobs and machines; add it, or remove `layout`"
                    .into(),
            );
        }
        _ => {}
    }
    let mut frame = Frame::of(&sheet, options)?;
    let reading = Reading::of(&mut frame, options, stages)?;
    check_formulas(&frame, &reading)?;
    let figures = Figures::of(&frame, &reading, options, clock.clone())?;
    let mut by_rows = None;
    let (names, jobs) = match reading.column(Role::Stage) {
        Some(_) => {
            let has_order = !options.roles.contains(&(Role::Step, None));
            let (names, jobs) = operation_rows::jobs(&frame, &reading, &figures, stages, has_order)?;
            by_rows = (jobs.iter().any(|job| job.is_in_order) && reading.column(Role::Step).is_none())
                .then(|| operation_rows::BY_ROWS.into());
            (names, jobs)
        }
        None => {
            let jobs = frame
                .body
                .iter()
                .map(|&row| job_rows::job(&frame, &reading, &figures, row))
                .collect::<Result<_, _>>()?;
            (reading.stages.iter().map(|stage| stage.name.clone()).collect(), jobs)
        }
    };
    let unit = figures.clock.unit.filter(|_| clock.unit.is_none());
    let stages = names.into_iter().map(|name| StageHint { name, ..StageHint::default() }).collect();
    let (warnings, has_merged_cells) =
        (hidden(&frame, &reading).into_iter().chain(by_rows).collect(), sheet.has_merged_cells);
    let mut words = in_words(&frame, &reading, &figures);
    words.splice(0..0, jobs.iter().any(|job| job.is_in_order).then(|| "each job with a route of its own".into()));
    Ok(JobFile { stages, jobs, reading: words, unit, warnings, has_merged_cells })
}

/// A formula with no stored value is a fault only in a cell that counts.
pub(super) fn check_formulas(frame: &Frame, reading: &Reading) -> Result<(), Flaw> {
    let used = Vec::from_iter((0..frame.columns.len()).filter(|&column| reading.uses(column)));
    let rows = frame.header.iter().chain(&frame.body).filter(|_| frame.sheet.has_blank_formulas);
    let mut cells = rows.flat_map(|&row| used.iter().map(move |&column| frame.cell(row, column)));
    match cells.find_map(|cell| cell.blank_formula()) {
        Some(name) => Err(format!(
            "the formula in cell {name} has no stored value; open the workbook in a spreadsheet program, \
             recalculate it and save it, or write the value there"
        )
        .into()),
        None => Ok(()),
    }
}

/// Names what counts though it cannot be seen in the workbook.
pub(super) fn hidden(frame: &Frame, reading: &Reading) -> Option<String> {
    let sheet = frame.sheet;
    let rows = frame.body.iter().filter_map(|&row| sheet.hidden_lines.get(&sheet.line(row)));
    let used = (0..frame.columns.len()).filter(|&column| reading.uses(column));
    let names =
        Vec::from_iter(rows.chain(used.filter_map(|column| sheet.hidden_columns.get(&frame.columns[column].index))));
    let (are, count, them) = if names.len() == 1 { ("is", "counts", "it") } else { ("are", "count", "them") };
    (!names.is_empty()).then(|| {
        format!("{} {are} hidden, and {count} all the same; delete {them} to leave {them} out", series(&names, 12))
    })
}

pub(super) fn in_words(frame: &Frame, reading: &Reading, figures: &Figures) -> Vec<String> {
    let label = |column: usize| frame.columns[column].label();
    let mut words: Vec<String> = frame.sheet.name.iter().map(|name| format!("sheet {}", quoted(name))).collect();
    let notes = [
        (frame.header.is_none(), "no header"),
        (reading.column(Role::Stage).is_some(), "a row per operation"),
        (reading.stages.iter().any(|stage| stage.high.is_some()), "column pairs as bounds"),
        (figures.mark == Some(Mark::Comma), "decimal commas"),
        (figures.has_durations, "1:30 as an hour and a half"),
    ];
    words.extend(notes.iter().filter(|note| note.0).map(|note| note.1.to_string()));
    words.extend(
        figures.clock.unit.filter(|_| figures.converts).map(|unit| format!("times in {}", clock::unit_name(unit))),
    );
    words.extend(
        Role::KEYS
            .iter()
            .filter_map(|&(key, role)| Some(format!("{key} from {}", quoted(&label(reading.column(role)?))))),
    );
    let unused = (0..frame.columns.len()).filter(|&column| !reading.uses(column)).map(label);
    let unused = Some(listing(unused, 12)).filter(|list| !list.is_empty());
    let lines: Vec<String> = frame.dropped.iter().take(8).map(|&row| frame.sheet.line(row).to_string()).collect();
    let more = if frame.dropped.len() > lines.len() { ", …" } else { "" };
    let lines = (!lines.is_empty())
        .then(|| format!("line{} {}{more}", if lines.len() > 1 { "s" } else { "" }, lines.join(", ")));
    let left_out: Vec<String> = unused.into_iter().chain(lines).collect();
    words.push(format!("left out: {}", if left_out.is_empty() { "nothing".into() } else { left_out.join(" and ") }));
    words
}
