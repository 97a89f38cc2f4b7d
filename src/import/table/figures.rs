//! The numbers, durations and dates in a table's cells.

use super::cells::{any_number, is_absent, is_figure, mark_shown, number, with_unit};
use super::{Frame, Reading, Role};
use crate::import::clock::{Clock, Point};
use crate::import::dates::{DAY, DateOrder, date_of_number, duration};
use crate::import::options::Mark;
use crate::import::{FileOptions, Flaw, sheet::Cell};
use crate::model::MAX_UNITS;
use crate::words::quoted;

pub(in crate::import) struct Figures {
    pub mark: Option<Mark>,
    pub clock: Clock,
    /// Whether some `1:30` is read as a length of time.
    pub has_durations: bool,
    /// For the releases and the due dates: one is past 24:00, so they are lengths and no times of day.
    counts_hours: [bool; 2],
    /// Whether some cell or header has a unit of its own.
    pub converts: bool,
    pub order: Option<DateOrder>,
    pub warning: Option<String>,
    /// Whether numbers in releases and due dates are a spreadsheet's count of days.
    counts_days: bool,
    delimiter: Option<u8>,
}

impl Figures {
    pub(in crate::import) fn of(
        frame: &Frame,
        reading: &Reading,
        options: &FileOptions,
        mut clock: Clock,
    ) -> Result<Self, Flaw> {
        let dated: Vec<usize> = [Role::Release, Role::Due, Role::Start, Role::End, Role::Stamp]
            .iter()
            .filter_map(|&role| reading.column(role))
            .collect();
        let timed: Vec<usize> = reading
            .stages
            .iter()
            .flat_map(|stage| stage.columns().chain(stage.setup))
            .chain(dated.iter().copied())
            .collect();
        let cells = || timed.iter().flat_map(|&column| frame.cells(column));
        let weights = reading.column(Role::Weight).into_iter().flat_map(|column| frame.cells(column));
        let has_durations = cells().any(|cell| duration(cell.text).is_some());
        let (lengths, lists) = (
            timed[..timed.len() - dated.len()].iter().copied(),
            reading.columns(Role::Time).chain(reading.columns(Role::Route)),
        );
        // The unit of a whole lot's times suits the shop better than that of one piece's.
        let with_units = lengths.chain(lists).filter_map(|column| Some((column, frame.first_unit(column)?)));
        let is_of_a_piece = |column: usize| reading.is_lot() && frame.columns[column].heading.per_unit.is_some();
        let in_headers = with_units.min_by_key(|own| is_of_a_piece(own.0)).map(|own| own.1);
        let in_headers = in_headers.or(dated.iter().find_map(|&column| frame.columns[column].unit));
        let in_cells = cells().find_map(|cell| with_unit(cell).map(|(_, unit)| unit)).or(has_durations.then_some(60.0));
        if clock.unit.is_none() && in_headers.is_none() && in_cells.is_some() {
            let is_bare = |cell: &Cell| any_number(*cell).is_some_and(|number| number != 0.0);
            if let Some(bare) = cells().find(is_bare) {
                return Err(format!("some times have a unit or are durations such as 1:30, and {} has none; set `time_unit` to s, min, h or d", quoted(bare.text)).into());
            }
        }
        clock.unit = clock.unit.or(in_headers).or(in_cells);
        let order =
            dated.iter().flat_map(|&column| frame.cells(column)).find_map(|cell| DateOrder::shown_by(cell.text));
        let durations = |columns: &[usize]| {
            Vec::from_iter(
                columns.iter().flat_map(|&column| frame.cells(column)).filter_map(|cell| duration(cell.text)),
            )
        };
        for (role, point) in [(Role::Release, Point::Release), (Role::Due, Point::Due)] {
            let cells = reading.column(role).into_iter().flat_map(|column| frame.cells(column));
            clock.watch_for_day_numbers(
                point,
                cells.filter(|cell| !is_absent(*cell) && !options.day_numbers).map(any_number),
            );
        }
        let longest = || reading.stages.iter().map(|stage| frame.typical(stage.low)).fold(0.0, f64::max);
        let is_dated = |&column: &usize| frame.holds_dates(column) && longest() * (frame.body.len() as f64) < 5_000.0;
        let dates = [Role::Release, Role::Due].iter().filter_map(|&role| reading.column(role)).find(is_dated);
        let warning = dates.filter(|_| clock.start.is_none() && !options.day_numbers).map(|column| {
            let name = quoted(&frame.columns[column].label());
            format!("the numbers in {name} look like dates, and are read as lengths from time 0; if they are dates, add `dates: day_numbers` and a `start`")
        });
        let counts_hours = [Role::Release, Role::Due].map(|role| {
            has_durations && durations(reading.column(role).as_slice()).iter().any(|&seconds| seconds > DAY)
        });
        let has_durations = has_durations
            && (clock.start.is_none()
                || counts_hours.contains(&true)
                || !durations(&timed[..timed.len() - dated.len()]).is_empty());
        Ok(Self {
            counts_hours,
            warning,
            counts_days: options.day_numbers,
            mark: options.decimal.or_else(|| mark_shown(cells().chain(weights))),
            clock,
            has_durations,
            converts: in_headers.or(in_cells).is_some(),
            order: options.dates.or(order),
            delimiter: frame.sheet.delimiter,
        })
    }

    pub(super) fn number(&self, cell: Cell) -> Result<f64, String> {
        let text = || quoted(cell.text);
        let is_plain = cell.exact || !cell.text.contains(['.', ',']);
        // Here `1,234` and `1.234` are all that there is to go by.
        let mark = match (self.mark, cell.text.contains(','), self.delimiter == Some(b';')) {
            (Some(mark), ..) if !is_plain => mark,
            (_, true, true) => Mark::Comma,
            (_, comma, semicolons) if !is_plain && comma != semicolons && is_figure(cell) => {
                return Err(format!(
                    "{} could have a decimal mark or a thousands mark; set `decimal` to point or comma",
                    text()
                ));
            }
            _ => Mark::Point,
        };
        number(cell, mark).ok_or_else(|| match any_number(cell) {
            Some(_) => {
                format!("{} has another decimal mark than the rest of the table; use one mark throughout", text())
            }
            None => format!("{} is not a finite number; write a number, or leave the cell blank", text()),
        })
    }

    /// A signed time in the scenario's unit; `unit` is the column's.
    fn amount(&self, cell: Cell, unit: Option<f64>) -> Result<f64, String> {
        let amount = match (duration(cell.text), with_unit(cell), unit) {
            (Some(seconds), ..) => self.clock.in_units(seconds, cell.text)?,
            (_, Some((figure, unit)), _) => self.clock.in_units(self.number(figure)? * unit, cell.text)?,
            (.., Some(unit)) if Some(unit) != self.clock.unit => {
                self.clock.in_units(self.number(cell)? * unit, cell.text)?
            }
            _ => self.number(cell)?,
        };
        match amount.abs() <= MAX_UNITS {
            true => Ok(amount + 0.0),
            false => Err(format!("{} is above the limit of {MAX_UNITS:e}; use a larger time unit", quoted(cell.text))),
        }
    }

    pub(in crate::import) fn length(&self, cell: Cell, unit: Option<f64>) -> Result<f64, String> {
        match self.amount(cell, unit)? {
            ..0.0 => Err(format!("the time {} is negative; write 0 or more", quoted(cell.text))),
            length => Ok(length),
        }
    }

    pub(in crate::import) fn instant(&self, cell: Cell, unit: Option<f64>, point: Point) -> Result<f64, String> {
        let as_date = any_number(cell).filter(|_| self.counts_days).and_then(date_of_number);
        match self.clock.until(
            as_date.as_deref().unwrap_or(cell.text),
            point,
            self.order,
            self.counts_hours[usize::from(point == Point::Due)],
        ) {
            // What is released before the start is there from the start.
            Some(time) if point == Point::Release => Ok(time?.max(0.0)),
            Some(time) => time,
            None if point == Point::Release => self.length(cell, unit),
            None if point == Point::Logged && !is_figure(cell) => Err(format!(
                "{} is no number, time of day or date; write it as 2027-03-01 14:30:00, with any offset from UTC after it",
                quoted(cell.text)
            )),
            None => self.amount(cell, unit),
        }
    }
}
