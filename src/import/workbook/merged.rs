//! Gives a merged cell's value to every row that it covers.

use crate::import::sheet::{Cell, too_many_cells};
use crate::import::{Flaw, Sheet};
use crate::limits::TABLE_CELLS;
use std::collections::BTreeMap;

/// The first and the last of each, from 0.
#[derive(Clone, Copy)]
pub(super) struct Area {
    pub rows: [usize; 2],
    pub columns: [usize; 2],
}

struct Filled {
    area: Area,
    text: String,
    exact: bool,
}

/// Takes a sheet's cells row by row.
#[derive(Default)]
pub(super) struct Spreader {
    sheet: Sheet,
    /// By their first cell.
    merged: BTreeMap<(usize, usize), Area>,
    row: usize,
    /// By first column: the row's own cells, and the merged ones that reach down into it.
    filled: BTreeMap<usize, Filled>,
    /// A row with nothing of its own is only the lower part of tall cells.
    has_own: bool,
    /// Cells handed on, which bounds the work.
    count: usize,
}

impl Spreader {
    pub(super) fn new(merged: Vec<Area>) -> Self {
        let mut spreader = Self::default();
        merged.into_iter().for_each(|area| spreader.merge(area));
        spreader
    }

    /// Before its first cell is added.
    pub(super) fn merge(&mut self, area: Area) {
        self.merged.insert((area.rows[0], area.columns[0]), area);
    }

    pub(super) fn add(&mut self, row: usize, column: usize, text: String, exact: bool) -> Result<(), Flaw> {
        let area = self.merged.get(&(row, column)).copied();
        if text.trim().is_empty() && area.is_none() {
            return Ok(());
        } else if row != self.row {
            self.end_row()?;
            self.row = row;
            self.filled.retain(|_, cell| (cell.area.rows[0]..=cell.area.rows[1]).contains(&row));
        }
        // A covered cell may still hold what it did before the merge, which nobody sees.
        if self.filled.range(..=column).next_back().is_none_or(|(_, left)| left.area.columns[1] < column) {
            self.has_own |= !text.trim().is_empty();
            // A title changes no figure.
            self.sheet.has_merged_cells |= area.is_some_and(|area| area.rows[1] > row || !self.filled.is_empty());
            let area = area.unwrap_or(Area { rows: [row; 2], columns: [column; 2] });
            self.filled.insert(column, Filled { area, text, exact });
        }
        Ok(())
    }

    fn end_row(&mut self) -> Result<(), Flaw> {
        self.count += self.filled.len();
        if self.count > 2 * TABLE_CELLS {
            return Err(too_many_cells());
        }
        for Filled { area, text, exact } in self.filled.values().filter(|_| self.has_own) {
            self.sheet.push_across(self.row + 1, area.columns, Cell { text, exact: *exact })?;
        }
        self.has_own = false;
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Sheet, Flaw> {
        self.end_row().map(|()| self.sheet)
    }
}
