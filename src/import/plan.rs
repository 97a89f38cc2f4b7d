//! A plan as a table: a row for each operation, with its job, its machine and its start.

use super::table::{Figures, Frame, Reading, Role, folded, whole};
use super::{FileOptions, Flaw};
use crate::import::clock::{Clock, Point};
use crate::words::{listing, quoted};

pub(crate) struct PlanRow {
    pub line: usize,
    pub job: String,
    pub machine: String,
    pub stage: Option<String>,
    pub step: Option<usize>,
    /// In the scenario's unit; it may lie before time 0.
    pub start: f64,
}

/// Of several plans in one file, the one with this `policy` and `cell`.
pub(crate) fn read_plan(
    bytes: &[u8],
    options: &FileOptions,
    wanted: [Option<&str>; 2],
    clock: &Clock,
) -> Result<Vec<PlanRow>, Flaw> {
    let sheet = super::sheets::only(bytes, options)?;
    let frame = Frame::of(&sheet, &FileOptions { header: Some(true), ..options.clone() })?;
    let find = |names: &[&str]| {
        names.iter().find_map(|name| {
            frame.columns.iter().position(|column| folded(column.title.split(['(', '[']).next().unwrap_or("")) == *name)
        })
    };
    let need = |names: &[&str]| {
        find(names).ok_or_else(|| {
            let headers = listing(frame.columns.iter().map(|column| column.label()), 12);
            Flaw(
                frame.header.map(|row| sheet.line(row)),
                format!("a plan needs a column headed `{}`, and this has {headers}; rename one", names[0]),
            )
        })
    };
    let [job, machine, start] = [
        need(&["job", "jobid", "order", "id"])?,
        need(&["machine", "workcenter", "workcentre"])?,
        need(&["start", "starttime", "begin"])?,
    ];
    let (step, stage, mut rows) = (find(&["step"]), find(&["stage"]), frame.body.clone());
    // An apostrophe keeps a spreadsheet from running a name as a formula.
    let text = |row: usize, column: usize| {
        let text = frame.cell(row, column).text;
        text.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(text)
    };
    for (key, wanted) in ["policy", "cell"].into_iter().zip(wanted) {
        let value = |row: usize| find(&[key]).map_or("", |column| text(row, column));
        let values = Vec::from_iter(std::collections::BTreeSet::from_iter(rows.iter().map(|&row| value(row))));
        match wanted {
            Some(wanted) if values.contains(&wanted) => rows.retain(|&row| value(row) == wanted),
            Some(wanted) => {
                return Err(format!(
                    "it has no plan of the {key} {}, but of {}; name one of those",
                    quoted(wanted),
                    listing(&values, 8)
                )
                .into());
            }
            None if values.len() > 1 => {
                return Err(format!(
                    "it holds a plan for each {key} of {}; add `{key}: {}` beside `file` to pick one",
                    listing(&values, 8),
                    values[0]
                )
                .into());
            }
            None => {}
        }
    }
    let figures = Figures::of(
        &frame,
        &Reading { roles: vec![(Role::Release, start)], ..Reading::default() },
        options,
        clock.clone(),
    )?;
    let read = |&row: &usize| {
        let filled = |column: usize| Some(text(row, column)).filter(|text| !text.is_empty());
        let needed = |column: usize| {
            filled(column).ok_or_else(|| frame.flaw(row, column, "this is empty; fill it in, or remove the row"))
        };
        let number = |column: usize| {
            whole(text(row, column)).filter(|&step| step > 0).ok_or_else(|| {
                frame.flaw(row, column, "a step is its place in the job's route; write a whole number from 1")
            })
        };
        needed(start)?;
        Ok(PlanRow {
            line: sheet.line(row),
            job: needed(job)?.into(),
            machine: needed(machine)?.into(),
            stage: stage.and_then(filled).map(String::from),
            step: step.filter(|&column| filled(column).is_some()).map(number).transpose()?,
            start: figures
                .instant(frame.cell(row, start), frame.columns[start].unit, Point::Logged)
                .map_err(|cause| frame.flaw(row, start, &cause))?,
        })
    };
    rows.iter().map(read).collect()
}
