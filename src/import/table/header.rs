//! Which row of a sheet is the header.

use super::cells::{is_blank, is_figure};
use super::heading::Heading;
use super::vocabulary::Role;
use crate::import::Flaw;
use crate::import::dates::is_date;
use crate::import::sheet::{Cell, Sheet};

/// Titles and the header are looked for in this many rows.
const TOP: usize = 40;

pub(super) fn is_data(cell: Cell) -> bool {
    is_figure(cell) || is_date(cell.text)
}

pub(super) fn header_of(sheet: &Sheet, stated: Option<bool>) -> Result<Option<usize>, Flaw> {
    let width = |row: usize| sheet.row(row).len();
    let widest = (0..sheet.rows().min(10 * TOP)).map(width).max().unwrap_or(0);
    let top = 0..sheet.rows().min(TOP);
    let is_wordy = |row: usize| sheet.row(row).all(|(_, cell)| !is_data(cell) && !is_blank(cell));
    // Machines may go by numbers, after `job` or an empty corner.
    let is_numbered = |row: usize| {
        let numbers: Vec<f64> = sheet
            .row(row)
            .filter(|(_, cell)| is_figure(*cell))
            .map(|(_, cell)| cell.text.parse().unwrap_or(-1.0))
            .collect();
        let opens = sheet.row(row).next().is_some_and(|(column, cell)| match is_figure(cell) {
            true => {
                row + 1 < sheet.rows()
                    && sheet.row(row + 1).next().is_some_and(|(below, _)| below < column)
                    && (row + 1..sheet.rows()).all(|row| !is_blank(sheet.cell(row, column - 1)))
                    && sheet.row(row + 1).next().is_some_and(|(_, cell)| !is_figure(cell))
            }
            false => cell.text.chars().count() > 1 && matches!(Heading::of(cell.text).role, Role::Id | Role::Stage),
        });
        opens && numbers.first().is_some_and(|&first| first >= 0.0) && numbers.windows(2).all(|pair| pair[1] > pair[0])
    };
    let first_full_row = top
        .clone()
        .find(|&row| !is_wordy(row) && !is_numbered(row) && width(row) >= widest.min(3).max(widest.saturating_sub(1)));
    let candidates = (0..first_full_row.unwrap_or(top.end)).filter(|&row| is_wordy(row) || is_numbered(row));
    let best = candidates.rev().max_by_key(|&row| width(row)).filter(|&row| 2 * width(row) > widest || width(row) > 1);
    // Over a table of words, a header with an empty corner is the shorter row.
    let lacks_corner = |row: usize| {
        is_wordy(row)
            && width(row) + 1 == widest
            && widest > 2
            && sheet.cell(row, sheet.row(row + 1).next().map_or(0, |first| first.0)).text.is_empty()
    };
    let best = best.map(|row| if first_full_row.is_none() && row > 0 && lacks_corner(row - 1) { row - 1 } else { row });
    Ok(match stated {
        Some(false) => None,
        Some(true) => best.or(top.clone().find(|&row| 2 * width(row) > widest)),
        None if best.is_none() => counts_columns(sheet)?.then_some(0),
        None => best,
    })
}

/// Whether the first row only numbers the columns, as programs write it for a bare matrix.
fn counts_columns(sheet: &Sheet) -> Result<bool, Flaw> {
    let numbers = |row: usize| sheet.row(row).map(|(_, cell)| cell.text.parse::<f64>().unwrap_or(-1.0));
    let Some(first) =
        (sheet.rows() > 1).then(|| numbers(0).next()).flatten().filter(|&first| first == 0.0 || first == 1.0)
    else {
        return Ok(false);
    };
    let (width, below) = (sheet.row(0).len(), 1..sheet.rows().min(TOP));
    let counts = |row: usize| numbers(row).zip(0..).all(|(number, place)| number == first + f64::from(place));
    if width < 2 || !counts(0) {
        return Ok(false);
    }
    let has_corner = sheet.row(1).next().map(|cell| cell.0) < sheet.row(0).next().map(|cell| cell.0);
    // In a table of such small numbers it is a row like the others.
    let stands_out = below.clone().all(|row| numbers(row).any(|number| number > 3.0 * width as f64));
    let is_like_others = below.clone().all(|row| numbers(row).all(|number| (0.0..=width as f64).contains(&number)));
    if has_corner || !is_like_others && (width > 4 || width > 2 && first == 0.0 && stands_out) {
        Ok(true)
    } else if stands_out && (first == 0.0 || width > 2 && sheet.row(1).next().is_none_or(|cell| cell.1.text != "2")) {
        let cause = "this row could number the columns, or be the first job; write `header: true` or `header: false`";
        Err(Flaw(Some(sheet.line(0)), cause.into()))
    } else {
        Ok(false)
    }
}
