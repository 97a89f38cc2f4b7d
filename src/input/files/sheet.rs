//! A grid of cells, whatever file it came from. Only cells that hold something are kept.

use super::Flaw;
use crate::input::limits::{FILE_BYTES, TABLE_CELLS, TABLE_COLUMNS};

#[derive(Default)]
pub(super) struct Sheet {
    pub name: Option<String>,
    pub delimiter: Option<u8>,
    text: String,
    cells: Vec<Stored>,
    rows: Vec<Row>,
}

struct Stored {
    end: u32,
    column: u16,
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
        } else if self.cells.last().is_some_and(|last| usize::from(last.column) >= column) {
            return Err(Flaw(Some(line), "the cells of this row are out of order; save the file again".into()));
        }
        self.text.push_str(text);
        self.cells.push(Stored { end: self.text.len() as u32, column: column as u16, exact });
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

    pub(super) fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        let span = self.span(row);
        let found = self.cells[span.clone()].binary_search_by_key(&column, |cell| usize::from(cell.column));
        found.map_or(Cell::default(), |offset| self.stored(span.start + offset))
    }

    /// Columns become rows, from row `first` down.
    pub(super) fn transposed(&self, first: usize) -> Result<Self, Flaw> {
        let mut cells: Vec<_> =
            (first..self.rows()).flat_map(|row| self.row(row).map(move |(column, cell)| (column, row, cell))).collect();
        cells.sort_by_key(|cell| cell.0);
        let mut turned = Self { name: self.name.clone(), delimiter: self.delimiter, ..Self::default() };
        cells
            .into_iter()
            .try_for_each(|(column, row, cell)| turned.push(column + 1, row - first, cell.text, cell.exact))?;
        Ok(turned)
    }
}

pub(super) fn too_many_cells() -> Flaw {
    format!("the table passes the limit of {TABLE_CELLS} cells; remove the rows and columns that are not needed").into()
}
