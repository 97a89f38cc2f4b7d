//! A file as its sheets. A text file has one.

use super::table::is_figure;
use super::{FileOptions, Flaw, Sheet, delimited, text, workbook};
use crate::words::listing;

/// `None` for a workbook.
pub(super) fn text_of(bytes: &[u8], options: &FileOptions) -> Result<Option<String>, Flaw> {
    Ok((!workbook::is_workbook(bytes)).then(|| text::decode(bytes, options.encoding)).transpose()?)
}

pub(super) fn all(bytes: &[u8], text: Option<&str>, options: &FileOptions) -> Result<Vec<Sheet>, Flaw> {
    text.map_or_else(|| workbook::read(bytes, &options.sheets), |text| Ok(vec![delimited::read(text)?]))
}

/// For a file of which one table is wanted.
pub(super) fn only(bytes: &[u8], options: &FileOptions) -> Result<Sheet, Flaw> {
    let text = text_of(bytes, options)?;
    check_sheet_key(text.is_some(), options)?;
    let mut sheets = all(bytes, text.as_deref(), options)?;
    let chosen = with_figures(&Vec::from_iter(&sheets))?;
    Ok(sheets.swap_remove(chosen))
}

pub(super) fn check_sheet_key(is_text: bool, options: &FileOptions) -> Result<(), Flaw> {
    match is_text && !options.sheets.is_empty() {
        true => Err("this is not a workbook, so it has no sheets; remove `sheet`".into()),
        false => Ok(()),
    }
}

/// A cover page or a page of notes has no column of figures.
pub(super) fn has_figures(sheet: &Sheet) -> bool {
    (0..sheet.rows()).filter(|&row| sheet.row(row).any(|(_, cell)| is_figure(cell))).nth(1).is_some()
}

/// The place of the one sheet that holds a table.
pub(super) fn with_figures(sheets: &[&Sheet]) -> Result<usize, Flaw> {
    let filled = Vec::from_iter((0..sheets.len()).filter(|&place| sheets[place].rows() > 0));
    let tables = Vec::from_iter(filled.iter().filter(|&&place| filled.len() == 1 || has_figures(sheets[place])));
    let names = || listing(sheets.iter().flat_map(|sheet| &sheet.name), 12);
    match tables[..] {
        [&only] => Ok(only),
        [] if filled.is_empty() => Err("is empty; add a row for each job".into()),
        [] => {
            Err(format!("no sheet holds a table of times; fill one in, or choose one of {} with `sheet`", names())
                .into())
        }
        _ => Err(format!("several sheets hold figures; choose one of {} with `sheet`", names()).into()),
    }
}
