//! What one cell holds: nothing, a number, or a number with a unit.

use crate::import::dates::duration;
use crate::import::options::Mark;
use crate::import::{clock, sheet::Cell};

/// A dash stands for a skipped stage.
pub(super) fn is_blank(cell: Cell) -> bool {
    matches!(cell.text, "" | "-" | "–" | "—" | "--")
}

/// Where a figure is expected, these too say that there is none.
pub(in crate::import) fn is_absent(cell: Cell) -> bool {
    const WORDS: [&str; 22] = [
        "n/a",
        "na",
        "n.a.",
        "n.a",
        "n. a.",
        "n/d",
        "n.d.",
        "s/o",
        "k.a.",
        "n.v.",
        "n.v.t.",
        "none",
        "null",
        "nil",
        "skip",
        "not applicable",
        "entfällt",
        "/",
        "---",
        "нет",
        "无",
        "なし",
    ];
    is_blank(cell)
        || !cell.text.starts_with(|c: char| c.is_ascii_digit())
            && WORDS.iter().any(|word| word.eq_ignore_ascii_case(cell.text))
}

pub(super) fn number(cell: Cell, mark: Mark) -> Option<f64> {
    let text = cell.text;
    let finite = |number: &f64| number.is_finite();
    if cell.exact || mark == Mark::Point && !text.contains([',', ' ', '\u{a0}', '\u{202f}', '\'']) {
        return text.parse().ok().filter(finite);
    }
    let (decimal, group) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    let (whole, fraction) = text.split_once(decimal).unwrap_or((text, ""));
    let groups: Vec<&str> = whole.split([group, ' ', '\u{a0}', '\u{202f}', '\'']).collect();
    let grouped = groups.len() == 1
        || (1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3);
    let point = if fraction.is_empty() { "" } else { "." };
    format!("{}{point}{fraction}", groups.concat()).parse().ok().filter(|number| grouped && finite(number))
}

/// A count or a place, which programs also write as `2.0` or `2,00`.
pub(in crate::import) fn whole(text: &str) -> Option<usize> {
    let number: f64 = text.replace(',', ".").parse().ok()?;
    (number >= 0.0 && number.fract() == 0.0).then_some(number as usize)
}

/// By whichever decimal mark reads it, the point first.
pub(super) fn any_number(cell: Cell) -> Option<f64> {
    number(cell, Mark::Point).or_else(|| number(cell, Mark::Comma))
}

/// `5 min` as its two parts.
pub(super) fn with_unit(cell: Cell<'_>) -> Option<(Cell<'_>, f64)> {
    let (figure, unit) = cell.text.split_at(cell.text.find(char::is_alphabetic)?);
    let is_clear = unit.len() > 1 || unit == "h" || figure.ends_with(' ');
    Some((Cell { text: figure.trim(), exact: false }, clock::unit_seconds(unit).filter(|_| is_clear)?))
}

/// Whether the cell is meant as a number, be it a faulty one.
pub(in crate::import) fn is_figure(cell: Cell) -> bool {
    let is_number = |cell: Cell| {
        cell.text.parse::<f64>().is_ok()
            || cell.text.starts_with(|c: char| !c.is_alphabetic()) && any_number(cell).is_some()
    };
    is_number(cell)
        || duration(cell.text.trim_start_matches('-')).is_some()
        || with_unit(cell).is_some_and(|(figure, _)| is_number(figure))
        || is_error(cell.text)
}

/// What a spreadsheet or a program writes where it has failed to get a value.
pub(super) fn is_error(text: &str) -> bool {
    text.starts_with('#') && (text.ends_with(['!', '?']) || text == "#N/A") || text == "NaN"
}

/// The mark that the table's own numbers give away.
pub(super) fn mark_shown<'a>(cells: impl Iterator<Item = Cell<'a>>) -> Option<Mark> {
    let mut cells = cells.filter(|cell| !cell.exact && cell.text.contains(['.', ',']));
    cells.find_map(|cell| {
        let cell = with_unit(cell).map_or(cell, |(figure, _)| figure);
        match (number(cell, Mark::Point), number(cell, Mark::Comma)) {
            (Some(_), None) => Some(Mark::Point),
            (None, Some(_)) => Some(Mark::Comma),
            _ => None,
        }
    })
}
