//! Workbooks of every kind, told apart by their content.

mod dress;
mod merged;
mod ods;
mod parts;
mod values;
mod xls;
mod xlsx;

use super::sheet::too_many_cells;
use super::{Flaw, Sheet};
use crate::limits::{SHEETS, TABLE_CELLS, UNPACKED_BYTES};
use crate::words::{instead, quoted};
use std::io::Cursor;

const OLD: [u8; 4] = [0xD0, 0xCF, 0x11, 0xE0];

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(&OLD)
}

/// The `wanted` sheets, or without any the visible ones.
pub(super) fn read(bytes: &[u8], wanted: &[String]) -> Result<Vec<Sheet>, Flaw> {
    if bytes.starts_with(&OLD) {
        let mut book = xls::Book::open(bytes)?;
        return pick(&book.tabs(), wanted, |_, name| book.sheet(name));
    }
    let mut archive = parts::Archive::new(Cursor::new(bytes)).map_err(xlsx::damaged)?;
    if !parts::is_within_limit(&mut archive).map_err(xlsx::damaged)? {
        return Err(
            format!("unpacks to more than the limit of {} MB; save the sheet as CSV", UNPACKED_BYTES >> 20).into()
        );
    } else if archive.index_for_name("content.xml").is_some() {
        let mut sheets = ods::read(&mut archive)?;
        let tabs = Vec::from_iter(sheets.iter().map(|sheet| (sheet.0.clone(), sheet.1)));
        return pick(&tabs, wanted, |index, _| Ok(std::mem::take(&mut sheets[index].2)));
    }
    let mut book = xlsx::Book::open(bytes)?;
    pick(&book.tabs(), wanted, |_, name| book.sheet(name))
}

fn pick(
    tabs: &[(String, bool)],
    wanted: &[String],
    mut read: impl FnMut(usize, &str) -> Result<Sheet, Flaw>,
) -> Result<Vec<Sheet>, Flaw> {
    let find = |wanted: &String| {
        let by_name = tabs.iter().position(|tab| tab.0.to_lowercase() == wanted.to_lowercase());
        let found =
            by_name.or_else(|| wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < tabs.len()));
        let fix = || instead(wanted, tabs.iter().map(|tab| tab.0.as_str()));
        found.ok_or_else(|| format!("there is no sheet {}; {}", quoted(wanted), fix()))
    };
    let mut chosen: Vec<usize> = match wanted {
        [] => (0..tabs.len()).filter(|&index| tabs[index].1).collect(),
        _ => wanted.iter().map(find).collect::<Result<_, _>>()?,
    };
    chosen.sort_unstable();
    chosen.dedup();
    if chosen.len() > SHEETS {
        return Err(format!("it passes the limit of {SHEETS} sheets; name those to read with `sheet`").into());
    }
    let mut cells = 0;
    let named = |index: usize| {
        let mut sheet = read(index, &tabs[index].0)?;
        (sheet.name, cells) = (Some(tabs[index].0.clone()), cells + sheet.cells());
        if cells > 2 * TABLE_CELLS { Err(too_many_cells()) } else { Ok(sheet) }
    };
    chosen.into_iter().map(named).collect()
}
