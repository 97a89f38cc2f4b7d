//! XLS workbooks, as Excel saved them until 2003 and many ERP systems still do.

use super::merged::{Area, Spreader};
use super::values::{is_exact, shown};
use crate::import::{Flaw, Sheet};
use calamine::{Data, DataRef, Reader, Xls};
use std::io::Cursor;

pub(super) struct Book<'a>(Xls<Cursor<&'a [u8]>>);

fn damaged(cause: impl std::fmt::Display) -> Flaw {
    format!("is a damaged or password-protected workbook ({cause}); save it as plain XLSX or CSV").into()
}

impl<'a> Book<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self, Flaw> {
        Xls::new(Cursor::new(bytes)).map(Self).map_err(damaged)
    }

    pub(super) fn tabs(&self) -> Vec<(String, bool)> {
        super::xlsx::tabs(self.0.sheets_metadata())
    }

    pub(super) fn sheet(&mut self, name: &str) -> Result<Sheet, Flaw> {
        let area = |merged: calamine::Dimensions| Area {
            rows: [merged.start.0 as usize, merged.end.0.max(merged.start.0) as usize],
            columns: [merged.start.1 as usize, merged.end.1.max(merged.start.1) as usize],
        };
        let merged = self.0.merge_cells_by_sheet_name(name).map_err(damaged)?;
        let mut spreader = Spreader::new(merged.into_iter().map(area).collect());
        let range = self.0.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            let value = match value {
                Data::Int(number) => DataRef::Int(*number),
                Data::Float(number) => DataRef::Float(*number),
                Data::DateTime(time) => DataRef::DateTime(*time),
                other => DataRef::String(other.to_string()),
            };
            spreader.add(top as usize + row, left as usize + column, shown(&value, false), is_exact(&value))?;
        }
        spreader.finish()
    }
}
