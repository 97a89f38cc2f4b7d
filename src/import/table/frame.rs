//! Finds the table in a sheet: its header, its rows, and the titles and totals around them.

use super::cells::{is_absent, is_blank, is_figure};
use super::header::{header_of, is_data};
use super::heading::Heading;
use super::vocabulary::Role;
use crate::import::clock::unit_seconds;
use crate::import::sheet::{Cell, Sheet, too_many_cells};
use crate::import::{FileOptions, Flaw};
use crate::limits::{JOBS, TABLE_CELLS};
use crate::words::{instead, quoted};
use std::collections::BTreeSet;

pub(in crate::import) struct Frame<'a> {
    pub sheet: &'a Sheet,
    pub header: Option<usize>,
    pub body: Vec<usize>,
    /// Rows that hold something and are left out.
    pub dropped: Vec<usize>,
    pub columns: Vec<Column>,
    /// Whether machines go by single letters, so that `R` is none of the symbols for a release.
    has_lettered_machines: bool,
}

pub(in crate::import) struct Column {
    pub index: usize,
    pub title: String,
    pub heading: Heading,
    pub unit: Option<f64>,
    /// The column that gives its unit row by row.
    pub units_in: Option<usize>,
    /// How many cells hold figures, and how many other text.
    pub figures: usize,
    pub words: usize,
}

impl Column {
    pub(in crate::import) fn label(&self) -> String {
        if self.title.is_empty() { format!("column {}", self.index + 1) } else { self.title.clone() }
    }
}

impl<'a> Frame<'a> {
    pub(in crate::import) fn of(sheet: &'a Sheet, options: &FileOptions) -> Result<Self, Flaw> {
        let header = header_of(sheet, options.header)?;
        let is_title = |row: usize| sheet.row(row).len() == 1 && sheet.row(row).all(|(_, cell)| !is_data(cell));
        let mut first =
            header.map_or_else(|| (0..sheet.rows()).take_while(|&row| is_title(row)).count(), |header| header + 1);
        // A unit stands over figures. One that stands over a word belongs to a job's row.
        let is_over_figures = |row: usize, column: usize| {
            let mut below = (row + 1..sheet.rows()).map(|row| sheet.cell(row, column));
            below.find(|&cell| !is_absent(cell)).is_none_or(is_data)
        };
        let is_units = |row: usize| {
            sheet.row(row).all(|(_, cell)| !is_data(cell))
                && sheet
                    .row(row)
                    .any(|(column, cell)| column > 0 && unit_in(cell).is_some() && is_over_figures(row, column))
        };
        let units = (header.is_some() && first < sheet.rows() && is_units(first)).then_some(first);
        first += usize::from(units.is_some());
        let mut frame = Self {
            sheet,
            header,
            body: Vec::new(),
            dropped: (0..header.unwrap_or(first)).collect(),
            columns: Vec::new(),
            has_lettered_machines: false,
        };
        let repeats_header = |row: usize| {
            header.is_some_and(|header| {
                sheet.row(row).map(|(_, cell)| cell.text).eq(sheet.row(header).map(|(_, cell)| cell.text))
            })
        };
        for row in first..sheet.rows() {
            let is_comment = is_title(row)
                && sheet
                    .row(row)
                    .all(|(_, cell)| cell.text.starts_with('#') || cell.text.split_whitespace().count() > 2);
            let is_ruled = sheet.row(row).all(|(_, cell)| is_blank(cell));
            let is_aside = is_comment || is_ruled || repeats_header(row) || is_total(sheet, row);
            if is_aside { frame.dropped.push(row) } else { frame.body.push(row) }
        }
        if frame.body.is_empty() {
            return Err("no row holds a time; add a row for each job, with its times as numbers".into());
        }
        let used: BTreeSet<usize> =
            header.iter().chain(&frame.body).flat_map(|&row| sheet.row(row).map(|(column, _)| column)).collect();
        if used.len() * frame.body.len() > 2 * TABLE_CELLS || frame.body.len() > 2 * JOBS {
            return Err(too_many_cells());
        }
        frame.columns = used.into_iter().map(|index| frame.column(index, units)).collect();
        frame.read_letters();
        let below_a_word = header.is_none() && first > 0 && sheet.fields(first - 1) == 1 && options.header.is_none();
        if below_a_word && sheet.delimiter == Some(b',') && frame.columns.len() == 2 && frame.columns[0].words == 0 {
            let cause = "this could be a title over two columns, or the header of one with decimal commas; set `header: false`, or use decimal points";
            return Err(Flaw(Some(sheet.line(first - 1)), cause.into()));
        }
        Ok(frame)
    }

    /// Textbooks head a job's time, due date and weight `p`, `d` and `w`.
    fn read_letters(&mut self) {
        let letter = |column: &Column| column.title.parse::<char>().ok().filter(|&letter| letter != '#');
        let letters = Vec::from_iter(self.columns.iter().filter_map(letter).map(|letter| letter.to_ascii_lowercase()));
        let is_alphabet = letters.windows(2).all(|pair| pair[1] as u32 == pair[0] as u32 + 1);
        let are_symbols =
            letters.contains(&'p') && !is_alphabet && letters.iter().all(|&letter| "ijnprdw".contains(letter));
        self.has_lettered_machines = letters.len() > 2 && !are_symbols;
        for column in self.columns.iter_mut().filter(|_| are_symbols) {
            column.heading.role = match letter(column).map(|letter| letter.to_ascii_lowercase()) {
                Some('d') => Role::Due,
                Some('w') => Role::Weight,
                Some('i' | 'j') => Role::Id,
                _ => column.heading.role,
            };
        }
    }

    pub(super) fn is_lettered_machine(&self, column: usize) -> bool {
        self.has_lettered_machines
            && column > 0
            && self.columns[column].title.parse::<char>().is_ok_and(|letter| letter != '#')
    }

    pub(in crate::import) fn headed(&self, roles: &'static [Role]) -> impl Iterator<Item = usize> + Clone {
        (0..self.columns.len()).filter(|&column| roles.contains(&self.columns[column].heading.role))
    }

    fn column(&self, index: usize, units: Option<usize>) -> Column {
        let own = self.header.map_or("", |header| self.sheet.cell(header, index).text);
        let group = self.header.and_then(|header| self.sheet.group_above(header, index));
        // `min` below a merged `Cut` is a bound of that stage, and `Cut` below `Times (h)` is in hours.
        let is_bare_bound = Heading::of(own).bound.is_some_and(|bound| bound.0.is_empty());
        let title = group.filter(|_| is_bare_bound).map_or(own.into(), |group| format!("{own} {group}"));
        let group_unit = group.filter(|group| group.ends_with([')', ']'])).and_then(|group| Heading::of(group).unit);
        let filled = self.body.iter().map(|&row| self.sheet.cell(row, index)).filter(|&cell| !is_absent(cell));
        let (figures, words) =
            filled.fold(
                (0, 0),
                |(figures, words), cell| if is_figure(cell) { (figures + 1, words) } else { (figures, words + 1) },
            );
        let heading = Heading::of(&title);
        let unit = units.and_then(|row| unit_in(self.sheet.cell(row, index))).or(heading.unit).or(group_unit);
        Column { index, title, heading, unit, units_in: None, figures, words }
    }

    pub(in crate::import) fn cell(&self, row: usize, column: usize) -> Cell<'a> {
        self.sheet.cell(row, self.columns[column].index)
    }

    pub(in crate::import) fn cells(&self, column: usize) -> impl Iterator<Item = Cell<'a>> + Clone {
        self.body.iter().map(move |&row| self.cell(row, column))
    }

    /// By its header, or its number from 1.
    pub(in crate::import) fn find(&self, name: &str) -> Result<usize, Flaw> {
        let by = |matches: &dyn Fn(&Column) -> bool| self.columns.iter().position(matches);
        let found = by(&|column| column.title == name)
            .or_else(|| {
                by(&|column| {
                    [&column.title, &column.heading.name]
                        .iter()
                        .any(|title| title.to_lowercase() == name.to_lowercase())
                })
            })
            .or_else(|| by(&|column| name.trim_start_matches('#').parse() == Ok(column.index + 1)));
        found.ok_or_else(|| {
            let fix = match self.header {
                Some(_) => instead(name, self.columns.iter().map(|column| column.title.as_str())),
                None => "the table has no header, so give its number from 1".into(),
            };
            format!("`columns` names {}, which is not a column; {fix}", quoted(name)).into()
        })
    }

    /// A fault in one cell.
    pub(in crate::import) fn flaw(&self, row: usize, column: usize, cause: &str) -> Flaw {
        let column = &self.columns[column];
        let place = if column.title.is_empty() { column.label() } else { format!("column {}", quoted(&column.title)) };
        Flaw(Some(self.sheet.line(row)), format!("{place}: {cause}"))
    }
}

fn unit_in(cell: Cell) -> Option<f64> {
    unit_seconds(cell.text.trim_matches(['(', ')', '[', ']']))
}

fn is_total(sheet: &Sheet, row: usize) -> bool {
    let label = sheet.row(row).next().map_or("", |(_, cell)| cell.text);
    // Most rows start with an id, which this spares the vocabulary.
    let may_be = label.chars().count() > 1 && !label.contains(|c: char| c.is_ascii_digit()) || label == "Σ";
    may_be && (label == "Σ" || super::vocabulary::is_total(&super::heading::folded(label)))
}
