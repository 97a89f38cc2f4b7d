//! Columns that give the unit of the time beside them, row by row.

use super::cells::{is_absent, with_unit};
use super::{Frame, Reading, Role};
use crate::import::FileOptions;
use crate::import::clock::unit_seconds;
use crate::import::dates::duration;
use crate::words::quoted;

/// In a column of units, `m` is no metre and `H` no name.
fn seconds(text: &str) -> Option<f64> {
    unit_seconds(text).or(text.eq_ignore_ascii_case("m").then_some(60.0))
}

impl Reading {
    /// A single such column serves every time; of several, each serves the column before it.
    pub(in crate::import) fn claim_units(&mut self, frame: &mut Frame, options: &FileOptions) {
        let holds_units = |&column: &usize| {
            let about = &frame.columns[column];
            let is_headed = about.heading.role == Role::Unit || about.heading.says("unit units uom einheit");
            let mut texts = frame.cells(column).filter(|&cell| !is_absent(cell)).map(|cell| cell.text);
            let is_unit = |text: &str| unit_seconds(text).is_some();
            about.figures == 0
                && about.words > 0
                && match is_headed {
                    true => texts.any(is_unit),
                    false => column > 0 && texts.clone().all(is_unit) && texts.any(|text| text.len() > 1),
                }
        };
        if options.is_open(Role::Unit) {
            let found = self.free(frame).into_iter().filter(holds_units);
            self.roles.extend(found.map(|column| (Role::Unit, column)));
        }
        match Vec::from_iter(self.columns(Role::Unit))[..] {
            [only] => {
                let is_timed = |column: &&mut super::frame::Column| {
                    column.unit.is_none() && !matches!(column.heading.role, Role::Due | Role::Release)
                };
                frame.columns.iter_mut().filter(is_timed).for_each(|column| column.units_in = Some(only))
            }
            ref several => {
                let after_a_column = several.iter().filter(|&&column| column > 0);
                after_a_column.for_each(|&column| frame.columns[column - 1].units_in = Some(column))
            }
        }
    }
}

impl Frame<'_> {
    /// The seconds in the unit of a cell's number, if the table gives one.
    pub(super) fn unit(&self, row: usize, column: usize) -> Result<Option<f64>, String> {
        let Some(units) = self.columns[column].units_in else { return Ok(self.columns[column].unit) };
        match self.cell(row, units).text {
            "" if super::values::value(self.cell(row, column)) == Some(0.0) => Ok(None),
            "" => Err(format!(
                "its unit in {} is empty; write s, min, h or d there",
                quoted(&self.columns[units].label())
            )),
            text => seconds(text)
                .map(Some)
                .ok_or_else(|| format!("{} is no unit of time; write s, min, h or d", quoted(text))),
        }
    }

    /// The column's unit, or its first row's.
    pub(super) fn first_unit(&self, column: usize) -> Option<f64> {
        let by_row = |units: usize| self.cells(units).find_map(|cell| seconds(cell.text));
        self.columns[column].units_in.and_then(by_row).or(self.columns[column].unit)
    }

    /// Whether its first cells are written as times, such as `5 min` or `1:30`.
    pub(super) fn has_timed_cells(&self, column: usize) -> bool {
        self.cells(column).take(50).any(|cell| with_unit(cell).is_some() || duration(cell.text).is_some())
    }
}
