//! The values in one row of a table whose columns are known.

use super::cells::{is_absent, is_blank};
use super::draft::{Draft, Effort};
use super::lists::Parting;
use super::per_unit::PerUnit;
use super::{Figures, Frame, Reading, Role, StageColumns};
use crate::import::clock::Point;
use crate::import::roster::Listed;
use crate::import::{Flaw, sheet::Cell};
use crate::model::{MAX_UNITS, Time, ticks};
use crate::words::quoted;

pub(in crate::import) struct Rows<'a> {
    pub frame: &'a Frame<'a>,
    pub reading: &'a Reading,
    pub figures: Figures,
}

/// Is given a cell and its column's unit.
type ReadCell<'a> = &'a dyn Fn(Cell, Option<f64>) -> Result<f64, String>;
/// Of a cell that lists a time for each of some machines: which one is wanted, and how many there are.
type Choice = Option<(usize, usize)>;

impl<'a> Rows<'a> {
    pub(in crate::import) fn text(&self, row: usize, role: Role) -> &'a str {
        self.reading
            .column(role)
            .map(|column| self.frame.cell(row, column))
            .filter(|&cell| !is_blank(cell))
            .map_or("", |cell| cell.text)
    }

    fn blame(&self, row: usize, flaw: Flaw) -> Flaw {
        match self.text(row, Role::Id) {
            "" => flaw,
            id => Flaw(flaw.0, format!("job {}, {}", quoted(id), flaw.1)),
        }
    }

    fn figure(&self, row: usize, role: Role, read: ReadCell) -> Result<Option<f64>, Flaw> {
        let filled = self.reading.column(role).filter(|&column| !is_absent(self.frame.cell(row, column)));
        let read = |column: usize| {
            read(self.frame.cell(row, column), self.frame.columns[column].unit)
                .map_err(|cause| self.blame(row, self.frame.flaw(row, column, &cause)))
        };
        filled.map(read).transpose()
    }

    fn amount(&self, row: usize, role: Role) -> Result<Option<f64>, Flaw> {
        self.figure(row, role, &|cell, _| {
            let amount = Some(self.figures.number(cell)?).filter(|&amount| amount > 0.0 && amount <= 1e12);
            amount.ok_or_else(|| {
                format!("{} is not a quantity; write a number above 0, or remove the row", quoted(cell.text))
            })
        })
    }

    /// Without its route.
    pub(in crate::import) fn job(&self, row: usize) -> Result<Draft, Flaw> {
        let label = |role: Role| Some(self.text(row, role)).filter(|text| !text.is_empty()).map(String::from);
        let instant = |role, point| self.figure(row, role, &|cell, unit| self.figures.instant(cell, unit, point));
        let weight = |cell: Cell, _| {
            Some(self.figures.number(cell)?)
                .filter(|weight| (0.0..=1e9).contains(weight))
                .ok_or_else(|| format!("{} is not a weight; write 0 to 1e9", quoted(cell.text)))
        };
        let job = Listed {
            id: label(Role::Id),
            kind: label(Role::Kind),
            release: instant(Role::Release, Point::Release)?.map_or(0, ticks),
            due: instant(Role::Due, Point::Due)?.map(ticks),
            weight: self.figure(row, Role::Weight, &weight)?.unwrap_or(1.0),
            ..Listed::plain(self.frame.sheet.line(row), Vec::new())
        };
        Ok(Draft { job, quantity: self.amount(row, Role::Quantity)?, per_unit: Vec::new() })
    }

    /// One item of a cell as a length of time.
    pub(in crate::import) fn length_in(&self, row: usize, column: usize, item: Cell) -> Result<Option<f64>, Flaw> {
        let read = || self.figures.length(item, self.frame.unit(row, column)?);
        (!is_absent(item)).then(read).transpose().map_err(|cause| self.blame(row, self.frame.flaw(row, column, &cause)))
    }

    fn length(&self, row: usize, column: usize, choice: Choice) -> Result<Option<f64>, Flaw> {
        let cell = self.frame.cell(row, column);
        if self.frame.columns[column].index >= self.frame.sheet.fields(row) && !self.reading.may_end_early() {
            let cause = "the row ends before this column; add its time, or `-` to skip the stage";
            return Err(self.blame(row, self.frame.flaw(row, column, cause)));
        }
        let item = choice
            .filter(|choice| choice.1 > 1 && !cell.exact)
            .map(|(place, count)| Parting::times(cell.text, count)[place]);
        self.length_in(row, column, Cell { text: item.unwrap_or(cell.text), ..cell })
    }

    pub(in crate::import) fn time(
        &self,
        row: usize,
        stage: &StageColumns,
        choice: Choice,
    ) -> Result<Option<Time>, Flaw> {
        let flaw = |cause: &str| Err(self.blame(row, self.frame.flaw(row, stage.low, cause)));
        let scale = match stage.per_unit {
            Some(PerUnit::Time(base)) => 1.0 / (base * self.amount(row, Role::Base)?.unwrap_or(1.0)),
            _ => 1.0,
        };
        match (self.length(row, stage.low, choice)?, stage.high.map(|high| self.length(row, high, choice)).transpose()?)
        {
            (Some(rate), None) if stage.per_unit == Some(PerUnit::Rate) => {
                let one = self.length_in(row, stage.low, Cell { text: "1", exact: true })?.unwrap_or(1.0);
                match one * one / rate {
                    each if each <= MAX_UNITS => Ok(Some(Time::fixed(each))),
                    _ => flaw("at this rate no unit is ever made; write one above 0"),
                }
            }
            (time, None) => Ok(time.map(|time| Time::fixed(time * scale))),
            (None, Some(None)) => Ok(None),
            (Some(low), Some(Some(high))) if low <= high => Ok(Some(Time::between(low * scale, high * scale))),
            (Some(low), Some(Some(high))) => {
                flaw(&format!("the lower bound {low} is above the upper bound {high}; swap them"))
            }
            _ => flaw("only one of the two bounds is given; fill in both, or neither to skip the stage"),
        }
    }

    /// From the columns that belong to one step.
    pub(in crate::import) fn effort<'s>(
        &self,
        row: usize,
        parts: impl IntoIterator<Item = &'s StageColumns>,
        choice: Choice,
    ) -> Result<Effort, Flaw> {
        let mut effort = Effort::default();
        for part in parts {
            *(if part.per_unit.is_some() { &mut effort.per_unit } else { &mut effort.time }) =
                self.time(row, part, choice)?;
            let setup = part.setup.map(|column| self.length(row, column, choice)).transpose()?.flatten();
            effort.setup = effort.setup.or(setup.filter(|&setup| setup > 0.0).map(Time::fixed));
        }
        Ok(effort)
    }
}
