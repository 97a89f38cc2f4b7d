//! What a sheet's XML says beside its values, and `calamine` does not pass on: what is hidden or merged, and which
//! formulas were never worked out.

use super::merged::Area;
use super::parts::{Archive, Parsed, attribute, walk};
use crate::limits::TABLE_COLUMNS;
use quick_xml::events::{BytesStart, Event};
use std::io::Cursor;

/// Rows and columns count from 0, and lists are in rising order.
#[derive(Default)]
pub(super) struct Dress {
    pub hidden_rows: Vec<usize>,
    pub hidden_columns: Vec<usize>,
    pub merged: Vec<Area>,
    pub blank_formulas: Vec<(usize, usize)>,
}

/// The cell that is being read.
#[derive(Default)]
struct Open {
    has_formula: bool,
    is_text: bool,
    /// From its `v` element on, if it has one.
    value: Option<String>,
    in_value: bool,
}

impl Open {
    /// Programs that write formulas without working them out store nothing, or a 0 and a request to recalculate.
    fn is_blank_formula(&self, wants_recalculation: bool) -> bool {
        self.has_formula
            && match self.value.as_deref().map(str::trim) {
                Some("") => !self.is_text,
                Some("0") => wants_recalculation,
                value => value.is_none(),
            }
    }
}

impl Dress {
    pub(super) fn of(bytes: &[u8], sheet: &str) -> Parsed<Self> {
        let mut archive = Archive::new(Cursor::new(bytes))?;
        let (part, wants_recalculation) = find(&mut archive, sheet)?;
        let (mut dress, mut cell, mut row, mut column) = (Self::default(), Open::default(), 0, 0);
        // For each column at which a hidden stretch starts, where that ends.
        let mut hidden_until = vec![0; TABLE_COLUMNS];
        walk(&mut archive, &part, |event| match event {
            Event::Start(tag) => match tag.local_name().as_ref() {
                "row" => {
                    (row, column) = (number(&tag, "r").unwrap_or(row), 0);
                    dress.hidden_rows.extend(is_hidden(&tag, "ht").then_some(row));
                }
                "col" if is_hidden(&tag, "width") => {
                    if let Some(until) = number(&tag, "min").and_then(|first| hidden_until.get_mut(first)) {
                        *until = number(&tag, "max").map_or(0, |last| last + 1);
                    }
                }
                "c" => {
                    column = attribute(&tag, "r").and_then(|name| position(&name)).map_or(column, |place| place.1);
                    cell = Open { is_text: attribute(&tag, "t").is_some_and(|kind| kind == "str"), ..Open::default() };
                }
                "f" => cell.has_formula = true,
                "v" | "is" => (cell.value, cell.in_value) = (Some(String::new()), true),
                "mergeCell" => dress.merged.extend(attribute(&tag, "ref").and_then(|name| area(&name))),
                _ => {}
            },
            Event::Text(text) if cell.in_value && cell.has_formula => {
                cell.value.get_or_insert_default().push_str(&text)
            }
            Event::End(tag) => match tag.local_name().as_ref() {
                "row" => row += 1,
                "v" | "is" => cell.in_value = false,
                "c" => {
                    dress.blank_formulas.extend(cell.is_blank_formula(wants_recalculation).then_some((row, column)));
                    column += 1;
                }
                _ => {}
            },
            _ => {}
        })?;
        let mut until = 0;
        dress.hidden_columns = Vec::from_iter((0..TABLE_COLUMNS).filter(|&column| {
            until = hidden_until[column].max(until);
            column < until
        }));
        dress.hidden_rows.sort_unstable();
        dress.blank_formulas.sort_unstable();
        Ok(dress)
    }
}

/// The part that holds the sheet, and whether the workbook asks to be recalculated when it is opened.
fn find(archive: &mut Archive, sheet: &str) -> Parsed<(String, bool)> {
    let is_workbook = |tag: &BytesStart| attribute(tag, "Type").is_some_and(|kind| kind.ends_with("/officeDocument"));
    let workbook = related(archive, "", is_workbook)?;
    let (mut id, mut wants_recalculation) = (None, false);
    walk(archive, &workbook, |event| match event {
        Event::Start(tag)
            if tag.local_name().as_ref() == "sheet" && attribute(&tag, "name").as_deref() == Some(sheet) =>
        {
            id = attribute(&tag, "id");
        }
        Event::Start(tag) if tag.local_name().as_ref() == "calcPr" => {
            wants_recalculation = is_set(&tag, "fullCalcOnLoad")
        }
        _ => {}
    })?;
    Ok((related(archive, &workbook, |tag| id.is_some() && attribute(tag, "Id") == id)?, wants_recalculation))
}

/// The part to which `part` has the wanted relationship.
fn related(archive: &mut Archive, part: &str, is_wanted: impl Fn(&BytesStart) -> bool) -> Parsed<String> {
    let (folder, name) = part.split_at(part.rfind('/').map_or(0, |slash| slash + 1));
    let mut target = None;
    walk(archive, &format!("{folder}_rels/{name}.rels"), |event| match event {
        Event::Start(tag) if is_wanted(&tag) => target = attribute(&tag, "Target"),
        _ => {}
    })?;
    let target = target.ok_or("a part is missing")?;
    let is_whole = target.starts_with('/') || target.starts_with(folder);
    Ok(if is_whole { target.trim_start_matches('/').into() } else { format!("{folder}{target}") })
}

fn is_set(tag: &BytesStart, name: &str) -> bool {
    attribute(tag, name).is_some_and(|value| value == "1" || value == "true")
}

fn is_hidden(tag: &BytesStart, size: &str) -> bool {
    is_set(tag, "hidden") || attribute(tag, size).is_some_and(|size| size.parse() == Ok(0.0))
}

/// The file counts from 1.
fn number(tag: &BytesStart, name: &str) -> Option<usize> {
    (attribute(tag, name)?.parse::<u32>().ok()? as usize).checked_sub(1)
}

/// The row and column of a cell such as `C3`.
fn position(name: &str) -> Option<(usize, usize)> {
    let (letters, digits) = name.split_at(name.find(|c: char| !c.is_ascii_alphabetic()).filter(|&count| count <= 3)?);
    let column =
        letters.bytes().fold(0, |column, letter| 26 * column + usize::from(letter.to_ascii_uppercase() - b'@'));
    Some(((digits.parse::<u32>().ok()? as usize).checked_sub(1)?, column.checked_sub(1)?))
}

fn area(name: &str) -> Option<Area> {
    let (first, last) = name.split_once(':').and_then(|(first, last)| position(first).zip(position(last)))?;
    (first.0 <= last.0 && first.1 <= last.1).then_some(Area { rows: [first.0, last.0], columns: [first.1, last.1] })
}
