//! XLSX workbooks.

mod dress;
mod merged;

use super::sheet::{BLANK_FORMULA, too_many_cells};
use super::{Flaw, Sheet};
use crate::limits::{TABLE_CELLS, UNPACKED_BYTES};
use crate::words::{instead, listing, quoted};
use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use dress::{Dress, column_name};
use merged::Spreader;
use std::io::{Cursor, Read};

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

fn damaged(cause: impl std::fmt::Display) -> Flaw {
    format!("is not a readable XLSX workbook ({cause}); save it again as XLSX or CSV").into()
}

pub(super) fn read(bytes: &[u8], wanted: Option<&str>) -> Result<Sheet, Flaw> {
    weigh(bytes)?;
    let mut book = Book::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets: Vec<_> =
        book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet).cloned().collect();
    if let Some(wanted) = wanted {
        let by_name = sheets.iter().find(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase());
        let found = by_name.or_else(|| sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?));
        let fix = || instead(wanted, sheets.iter().map(|sheet| sheet.name.as_str()));
        return cells(
            &mut book,
            bytes,
            &found.ok_or_else(|| format!("there is no sheet {}; {}", quoted(wanted), fix()))?.name,
        );
    }
    let visible = || sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible).map(|sheet| &sheet.name);
    let mut chosen = None;
    for name in visible() {
        let sheet = cells(&mut book, bytes, name)?;
        // A cover page or a page of notes has no column of figures.
        let has_figures = |row: &usize| sheet.row(*row).any(|(_, cell)| super::table::is_figure(cell));
        let is_table = (0..sheet.rows()).filter(has_figures).take(2).count() >= sheets.len().min(2);
        if is_table && chosen.replace(sheet).is_some() {
            return Err(
                format!("several sheets hold figures; choose one of {} with `sheet`", listing(visible(), 12)).into()
            );
        }
    }
    chosen.ok_or_else(|| {
        format!(
            "no sheet holds a table of times; fill one in, or choose one of {} with `sheet`",
            listing(visible(), 12)
        )
        .into()
    })
}

/// A zip file may lie about its sizes, so it is also unpacked and counted.
fn weigh(bytes: &[u8]) -> Result<(), Flaw> {
    let too_large =
        || format!("unpacks to more than the limit of {} MB; save the sheet as CSV", UNPACKED_BYTES >> 20).into();
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.decompressed_size().is_some_and(|size| size > u128::from(UNPACKED_BYTES)) {
        return Err(too_large());
    }
    let mut left = UNPACKED_BYTES;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let size = std::io::copy(&mut part.take(left + 1), &mut std::io::sink()).map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

fn cells(book: &mut Book, bytes: &[u8], name: &str) -> Result<Sheet, Flaw> {
    let Dress { hidden_rows, hidden_columns, merged, blank_formulas } = Dress::of(bytes, name).map_err(damaged)?;
    let (mut spreader, mut seen) = (Spreader::new(merged), 0);
    let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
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
            spreader.add(row, column, format!("{BLANK_FORMULA}{}{}!", column_name(column), row + 1), false)?;
        } else {
            let exact = matches!(cell.get_value(), DataRef::Int(_) | DataRef::Float(_));
            spreader.add(row, column, shown(cell.get_value(), timed_styles.get(style) == Some(&true)), exact)?;
        }
    }
    let mut sheet = spreader.finish()?;
    (sheet.name, sheet.has_blank_formulas) = (Some(name.into()), !blank_formulas.is_empty());
    let lines =
        (0..sheet.rows()).map(|row| sheet.line(row)).filter(|line| hidden_rows.binary_search(&(line - 1)).is_ok());
    sheet.hidden_lines = lines.map(|line| (line, format!("row {line}"))).collect();
    sheet.hidden_columns =
        hidden_columns.into_iter().map(|column| (column, format!("column {}", column_name(column)))).collect();
    Ok(sheet)
}

/// Whether a number format shows a time of day. What stands in quotes or brackets is no part of the pattern.
fn has_hours(format: &str) -> bool {
    let unquoted = format.split('"').step_by(2).flat_map(|part| part.split(['[', ']']).step_by(2));
    unquoted.into_iter().any(|part| part.contains(['h', 'H']))
}

/// A date at midnight is a day, unless its format shows a time.
fn shown(value: &DataRef, shows_time: bool) -> String {
    let length = |days: f64| {
        let millis = (days.abs() * 86_400_000.0).round() as u64;
        let sign = if days < 0.0 { "-" } else { "" };
        format!("{sign}{}:{:02}:{:06.3}", millis / 3_600_000, millis / 60_000 % 60, (millis % 60_000) as f64 / 1000.0)
    };
    match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::Bool(flag) => flag.to_string(),
        // A length of time in a clock format is stored as a date in the calendar's first year.
        DataRef::DateTime(time) if time.is_duration() || time.as_f64() < 366.0 => length(time.as_f64()),
        DataRef::DateTime(time) if time.as_f64() < 2_958_466.0 => {
            let (year, month, day, ..) = time.to_ymd_hms_milli();
            let seconds = (time.as_f64().fract() * 86_400.0).round() as u32;
            let time = format!(" {:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
            format!("{year:04}-{month:02}-{day:02}{}", if shows_time || seconds > 0 { &time } else { "" })
        }
        DataRef::DateTime(_) => "#NUM!".into(),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}
