//! One row of a table as a job.

use super::figures::is_blank;
use super::{Figures, Frame, Reading, Role, StageColumns};
use crate::import::clock::Point;
use crate::import::roster::Listed;
use crate::import::{Flaw, sheet::Cell};
use crate::limits::JOBS;
use crate::model::{Operation, Time, Work, ticks};
use crate::words::quoted;

/// Is given a cell and its column's unit.
type ReadCell<'a> = &'a dyn Fn(Cell, Option<f64>) -> Result<f64, String>;

pub(super) fn job(frame: &Frame, reading: &Reading, figures: &Figures, row: usize) -> Result<Listed, Flaw> {
    let field = |role: Role| {
        reading.column(role).map(|column| (column, frame.cell(row, column))).filter(|&(_, cell)| !is_blank(cell))
    };
    let id = field(Role::Id).map(|(_, cell)| cell.text);
    let blame = |flaw: Flaw| Flaw(flaw.0, id.map_or(String::new(), |id| format!("job {}, ", quoted(id))) + &flaw.1);
    let figure = |role: Role, read: ReadCell| {
        let read = |(column, cell): (usize, Cell)| {
            read(cell, frame.columns[column].unit).map_err(|cause| blame(frame.flaw(row, column, &cause)))
        };
        field(role).map(read).transpose()
    };
    let weight = |cell: Cell, _| {
        Some(figures.number(cell)?)
            .filter(|weight| (0.0..=1e9).contains(weight))
            .ok_or_else(|| format!("{} is not a weight; write 0 to 1e9", quoted(cell.text)))
    };
    let quantity = |cell: Cell, _| {
        let whole =
            Some(figures.number(cell)?).filter(|count| count.fract() == 0.0 && (1.0..=JOBS as f64).contains(count));
        whole.ok_or_else(|| {
            format!("{} is not a quantity; write a whole number from 1 to the limit of {JOBS}", quoted(cell.text))
        })
    };
    let mut route = Vec::with_capacity(reading.stages.len());
    for (stage, columns) in reading.stages.iter().enumerate() {
        let time = time(frame, figures, row, columns).map_err(blame)?;
        route.extend(time.map(|time| Operation::at(stage, Work::Same(time))));
    }
    Ok(Listed {
        after: Vec::new(),
        done: 0,
        running: None,
        id: id.map(String::from),
        kind: field(Role::Kind).map(|(_, cell)| cell.text.into()),
        release: figure(Role::Release, &|cell, unit| figures.instant(cell, unit, Point::Release))?.map_or(0, ticks),
        due: figure(Role::Due, &|cell, unit| figures.instant(cell, unit, Point::Due))?.map(ticks),
        weight: figure(Role::Weight, &weight)?.unwrap_or(1.0),
        quantity: figure(Role::Quantity, &quantity)?.map(|count| count as usize),
        route,
        is_in_order: false,
        origin: frame.sheet.line(row),
    })
}

pub(in crate::import) fn time(
    frame: &Frame,
    figures: &Figures,
    row: usize,
    stage: &StageColumns,
) -> Result<Option<Time>, Flaw> {
    let length = |column: usize| {
        let (cell, about) = (frame.cell(row, column), &frame.columns[column]);
        if about.index >= frame.sheet.fields(row) {
            return Err(frame.flaw(
                row,
                column,
                "the row ends before this column; add its time, or `-` to skip the stage",
            ));
        }
        (!is_blank(cell))
            .then(|| figures.length(cell, about.unit))
            .transpose()
            .map_err(|cause| frame.flaw(row, column, &cause))
    };
    match (length(stage.low)?, stage.high.map(length).transpose()?) {
        (time, None) => Ok(time.map(Time::fixed)),
        (None, Some(None)) => Ok(None),
        (Some(low), Some(Some(high))) if low <= high => Ok(Some(Time::between(low, high))),
        (Some(low), Some(Some(high))) => Err(frame.flaw(
            row,
            stage.low,
            &format!("the lower bound {low} is above the upper bound {high}; swap them"),
        )),
        _ => Err(frame.flaw(
            row,
            stage.low,
            "only one of the two bounds is given; fill in both, or neither to skip the stage",
        )),
    }
}
