//! A grid of cells, whatever file it came from. Only cells that hold something are kept.

use super::Flaw;
use crate::limits::{FILE_BYTES, TABLE_CELLS, TABLE_COLUMNS};
use std::collections::BTreeMap;

#[derive(Default)]
pub(super) struct Sheet {
    pub name: Option<String>,
    pub delimiter: Option<u8>,
    /// What a workbook hides, each with its name there.
    pub hidden_lines: BTreeMap<usize, String>,
    pub hidden_columns: BTreeMap<usize, String>,
    /// Its rows were the file's columns.
    pub is_turned: bool,
    pub has_merged_cells: bool,
    pub has_blank_formulas: bool,
    text: String,
    cells: Vec<Stored>,
    rows: Vec<Row>,
}

struct Stored {
    end: u32,
    column: u16,
    /// The last column that it covers, which is its own unless it is merged.
    last_column: u16,
    exact: bool,
}

struct Row {
    line: u32,
    first: u32,
    /// How many fields its line has, empty ones included.
    fields: u32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Cell<'a> {
    pub text: &'a str,
    /// A workbook's own number, whose point is always a decimal point.
    pub exact: bool,
}

/// With a cell's name and a `!` after it, this stands for a formula that has no value. It reads as a faulty figure, and
/// no file holds it, since text has no such character.
pub(super) const BLANK_FORMULA: &str = "#\0";

impl<'a> Cell<'a> {
    pub(super) fn blank_formula(self) -> Option<&'a str> {
        self.text.strip_prefix(BLANK_FORMULA)?.strip_suffix('!')
    }
}

impl Sheet {
    /// Cells come row by row, from left to right.
    pub(super) fn push(&mut self, line: usize, column: usize, text: &str, exact: bool) -> Result<(), Flaw> {
        let text = text.trim();
        if text.is_empty() {
            return Ok(());
        } else if column >= TABLE_COLUMNS {
            return Err(Flaw(
                Some(line),
                format!("this row passes the limit of {TABLE_COLUMNS} columns; put each job on a row of its own"),
            ));
        } else if self.cells.len() >= TABLE_CELLS || (self.text.len() + text.len()) as u64 > 2 * FILE_BYTES {
            return Err(too_many_cells());
        }
        if self.rows.last().is_none_or(|row| row.line as usize != line) {
            self.rows.push(Row { line: line as u32, first: self.cells.len() as u32, fields: u32::MAX });
        } else if self.cells.last().is_some_and(|last| usize::from(last.last_column) >= column) {
            return Err(Flaw(Some(line), "the cells of this row are out of order; save the file again".into()));
        }
        self.text.push_str(text);
        self.cells.push(Stored {
            end: self.text.len() as u32,
            column: column as u16,
            last_column: column as u16,
            exact,
        });
        Ok(())
    }

    /// Pushes a merged cell. It is one cell of its row, so that a title stays a title, and is found in each column.
    pub(super) fn push_across(&mut self, line: usize, [first, last]: [usize; 2], cell: Cell) -> Result<(), Flaw> {
        let before = self.cells.len();
        self.push(line, first, cell.text, cell.exact)?;
        self.cells[before..].iter_mut().for_each(|cell| cell.last_column = last.min(TABLE_COLUMNS - 1) as u16);
        Ok(())
    }

    pub(super) fn end_line(&mut self, line: usize, fields: usize) {
        if let Some(row) = self.rows.last_mut().filter(|row| row.line as usize == line) {
            row.fields = fields as u32;
        }
    }

    pub(super) fn rows(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn cells(&self) -> usize {
        self.cells.len()
    }

    pub(super) fn line(&self, row: usize) -> usize {
        self.rows[row].line as usize
    }

    pub(super) fn fields(&self, row: usize) -> usize {
        self.rows[row].fields as usize
    }

    fn span(&self, row: usize) -> std::ops::Range<usize> {
        self.rows[row].first as usize..self.rows.get(row + 1).map_or(self.cells.len(), |next| next.first as usize)
    }

    fn stored(&self, index: usize) -> Cell<'_> {
        let start = index.checked_sub(1).map_or(0, |before| self.cells[before].end as usize);
        Cell { text: &self.text[start..self.cells[index].end as usize], exact: self.cells[index].exact }
    }

    /// The row's filled cells, each with its column.
    pub(super) fn row(&self, row: usize) -> impl ExactSizeIterator<Item = (usize, Cell<'_>)> + Clone {
        self.span(row).map(|index| (usize::from(self.cells[index].column), self.stored(index)))
    }

    fn covering(&self, row: usize, column: usize) -> Option<usize> {
        let span = self.span(row);
        let passed = self.cells[span.clone()].partition_point(|cell| usize::from(cell.last_column) < column);
        span.skip(passed).take(1).find(|&index| usize::from(self.cells[index].column) <= column)
    }

    pub(super) fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        self.covering(row, column).map_or(Cell::default(), |index| self.stored(index))
    }

    /// The merged cell right above, if it heads several columns and is not the title of them all.
    pub(super) fn group_above(&self, row: usize, column: usize) -> Option<&str> {
        let above = row.checked_sub(1).filter(|&above| self.line(above) + 1 == self.line(row))?;
        let index = self.covering(above, column)?;
        let is_title =
            self.span(above).len() == 1 && self.cells[index].column <= self.cells[self.span(row).start].column;
        (self.cells[index].last_column > self.cells[index].column && !is_title).then(|| self.stored(index).text)
    }

    /// Columns become rows, from row `first` down.
    pub(super) fn transposed(&self, first: usize) -> Result<Self, Flaw> {
        let rows = first..self.rows();
        let used = std::collections::BTreeSet::from_iter(rows.clone().flat_map(|row| self.row(row).map(|cell| cell.0)));
        let mut cells = Vec::new();
        for (row, index) in rows.clone().flat_map(|row| self.span(row).map(move |index| (row, index))) {
            let Stored { column, last_column, .. } = self.cells[index];
            cells.extend(
                used.range(usize::from(column)..=last_column.into()).map(|&column| (column, row, self.stored(index))),
            );
            if cells.len() > TABLE_CELLS {
                return Err(too_many_cells());
            }
        }
        cells.sort_by_key(|cell| cell.0);
        let hidden_row = |row: usize| Some((row - first, self.hidden_lines.get(&self.line(row))?.clone()));
        let mut turned = Self {
            name: self.name.clone(),
            is_turned: true,
            hidden_lines: self.hidden_columns.iter().map(|(column, name)| (column + 1, name.clone())).collect(),
            hidden_columns: rows.filter_map(hidden_row).collect(),
            text: String::new(),
            cells: Vec::new(),
            rows: Vec::new(),
            ..*self
        };
        cells
            .into_iter()
            .try_for_each(|(column, row, cell)| turned.push(column + 1, row - first, cell.text, cell.exact))?;
        Ok(turned)
    }
}

pub(super) fn too_many_cells() -> Flaw {
    format!("the table passes the limit of {TABLE_CELLS} cells; remove the rows and columns that are not needed").into()
}
