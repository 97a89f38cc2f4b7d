//! XLSX workbooks.

use super::dress::Dress;
use super::merged::Spreader;
use super::values::{blank_formula, column_name, is_exact, shown};
use crate::import::sheet::too_many_cells;
use crate::import::{Flaw, Sheet};
use crate::limits::TABLE_CELLS;
use calamine::{Reader, SheetType, SheetVisible, Xlsx};
use std::io::Cursor;

pub(super) struct Book<'a>(Xlsx<Cursor<&'a [u8]>>, &'a [u8]);

pub(super) fn damaged(cause: impl std::fmt::Display) -> Flaw {
    format!("is not a readable XLSX workbook ({cause}); save it again as XLSX or CSV").into()
}

/// Each worksheet's name, and whether it is visible.
pub(super) fn tabs(sheets: &[calamine::Sheet]) -> Vec<(String, bool)> {
    let worksheets = sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    worksheets.map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible)).collect()
}

impl<'a> Book<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self, Flaw> {
        Ok(Self(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, bytes))
    }

    pub(super) fn tabs(&self) -> Vec<(String, bool)> {
        tabs(self.0.sheets_metadata())
    }

    pub(super) fn sheet(&mut self, name: &str) -> Result<Sheet, Flaw> {
        let Dress { hidden_rows, hidden_columns, merged, blank_formulas } = Dress::of(self.1, name).map_err(damaged)?;
        let (mut spreader, mut seen) = (Spreader::new(merged), 0);
        let mut reader = self.0.worksheet_cells_reader(name).map_err(damaged)?;
        let shows_time =
            |style: &calamine::Style| style.number_format.as_ref().is_some_and(|format| has_hours(&format.format_code));
        let timed_styles: Vec<bool> = reader.styles().iter().map(shows_time).collect();
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            seen += 1;
            if seen > 2 * TABLE_CELLS {
                return Err(too_many_cells());
            }
            let (row, column) = (cell.get_position().0 as usize, cell.get_position().1 as usize);
            if blank_formulas.binary_search(&(row, column)).is_ok() {
                spreader.add(row, column, blank_formula(row, column), false)?;
            } else {
                let exact = is_exact(cell.get_value());
                spreader.add(row, column, shown(cell.get_value(), timed_styles.get(style) == Some(&true)), exact)?;
            }
        }
        let mut sheet = spreader.finish()?;
        sheet.has_blank_formulas = !blank_formulas.is_empty();
        let lines =
            (0..sheet.rows()).map(|row| sheet.line(row)).filter(|line| hidden_rows.binary_search(&(line - 1)).is_ok());
        sheet.hidden_lines = lines.map(|line| (line, format!("row {line}"))).collect();
        sheet.hidden_columns =
            hidden_columns.into_iter().map(|column| (column, format!("column {}", column_name(column)))).collect();
        Ok(sheet)
    }
}

/// Whether a number format shows a time of day. What stands in quotes or brackets is no part of the pattern.
fn has_hours(format: &str) -> bool {
    let unquoted = format.split('"').step_by(2).flat_map(|part| part.split(['[', ']']).step_by(2));
    unquoted.into_iter().any(|part| part.contains(['h', 'H']))
}
