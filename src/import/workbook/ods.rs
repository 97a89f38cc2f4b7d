//! ODS workbooks. They are read here since `calamine` tells nothing of their merged and hidden cells, and a merged
//! time that came out blank would skip a stage.

use super::merged::{Area, Spreader};
use super::parts::{Archive, attribute, walk};
use super::values::{blank_formula, column_name, length};
use crate::import::sheet::too_many_cells;
use crate::import::{Flaw, Sheet};
use crate::limits::{SHEETS, TABLE_CELLS, TABLE_COLUMNS};
use quick_xml::events::{BytesStart, Event};
use std::collections::{BTreeMap, HashSet};

/// Each sheet with its name, and whether it is visible.
pub(super) fn read(archive: &mut Archive) -> Result<Vec<(String, bool, Sheet)>, Flaw> {
    let (mut book, mut outcome) = (Book::default(), Ok(()));
    walk(archive, "content.xml", |event| {
        if outcome.is_ok() {
            outcome = book.see(event)
        }
    })
    .map_err(|cause| format!("is not a readable ODS workbook ({cause}); save it again as ODS or CSV"))?;
    outcome?;
    match book.table {
        Some(_) => Err("is an ODS workbook that is cut short; save it again as ODS or CSV".into()),
        None => Ok(book.sheets),
    }
}

#[derive(Default)]
struct Book {
    sheets: Vec<(String, bool, Sheet)>,
    /// The style that is being read, and those that hide a sheet.
    style: String,
    hiding_styles: HashSet<String>,
    table: Option<Table>,
    /// How deep the reader is in comments and drawings, whose text is no part of a cell.
    aside: usize,
    /// In all sheets, with the repeated ones written out.
    cells: usize,
}

#[derive(Default)]
struct Table {
    name: String,
    is_visible: bool,
    spreader: Spreader,
    columns: usize,
    hidden_columns: BTreeMap<usize, String>,
    hidden_lines: BTreeMap<usize, String>,
    has_blank_formulas: bool,
    row: usize,
    column: usize,
    /// Of the row that is being read.
    repeats: usize,
    is_hidden: bool,
    filled: Vec<(usize, Cell)>,
    cell: Option<Cell>,
    in_paragraph: bool,
}

#[derive(Default)]
struct Cell {
    kind: Option<String>,
    value: Option<String>,
    shown: String,
    has_formula: bool,
    repeats: usize,
    spans: [usize; 2],
}

fn count(tag: &BytesStart, name: &str) -> usize {
    attribute(tag, name).and_then(|count| count.parse::<u32>().ok()).map_or(1, |count| count.max(1) as usize)
}

fn is_hidden(tag: &BytesStart) -> bool {
    attribute(tag, "visibility").is_some_and(|how| how != "visible")
}

impl Book {
    fn see(&mut self, event: Event) -> Result<(), Flaw> {
        let is_aside = |name: &str| matches!(name, "annotation" | "frame" | "shapes" | "dde-links");
        match &event {
            Event::Start(tag) if is_aside(tag.local_name().as_ref()) => self.aside += 1,
            Event::End(tag) if is_aside(tag.local_name().as_ref()) => self.aside = self.aside.saturating_sub(1),
            _ if self.aside > 0 => {}
            Event::Start(tag) => match (tag.local_name().as_ref(), &mut self.table) {
                ("style", _) => self.style = attribute(tag, "name").unwrap_or_default(),
                ("table-properties", _) if attribute(tag, "display").is_some_and(|shown| shown == "false") => {
                    self.hiding_styles.insert(self.style.clone());
                }
                ("table", _) => {
                    let is_visible = attribute(tag, "style-name").is_none_or(|own| !self.hiding_styles.contains(&own));
                    let name = attribute(tag, "name").unwrap_or_default();
                    self.table = Some(Table { name, is_visible, ..Table::default() });
                }
                (_, Some(table)) => table.open(tag),
                _ => {}
            },
            Event::End(tag) if tag.local_name().as_ref() == "table" => {
                self.sheets.extend(self.table.take().map(Table::finish).transpose()?);
                if self.sheets.len() > SHEETS {
                    return Err(too_many_cells());
                }
            }
            Event::End(tag) => {
                if let Some(table) = &mut self.table {
                    table.close(tag.local_name().as_ref(), &mut self.cells)?;
                }
            }
            Event::Text(text) => self.table.iter_mut().for_each(|table| table.show(text)),
            Event::GeneralRef(name) => {
                let text = quick_xml::escape::unescape(&format!("&{};", &**name)).map(String::from).unwrap_or_default();
                self.table.iter_mut().for_each(|table| table.show(&text));
            }
            _ => {}
        }
        Ok(())
    }
}

impl Table {
    fn open(&mut self, tag: &BytesStart) {
        match tag.local_name().as_ref() {
            "table-column" => {
                let end = (self.columns + count(tag, "number-columns-repeated")).min(TABLE_COLUMNS);
                let hidden = (self.columns..end).take_while(|_| is_hidden(tag));
                self.hidden_columns.extend(hidden.map(|column| (column, format!("column {}", column_name(column)))));
                self.columns = end;
            }
            "table-row" => (self.repeats, self.is_hidden) = (count(tag, "number-rows-repeated"), is_hidden(tag)),
            "table-cell" | "covered-table-cell" => {
                self.cell = Some(Cell {
                    kind: attribute(tag, "value-type"),
                    value: ["value", "date-value", "time-value"].iter().find_map(|name| attribute(tag, name)),
                    shown: String::new(),
                    has_formula: attribute(tag, "formula").is_some(),
                    repeats: count(tag, "number-columns-repeated"),
                    spans: [count(tag, "number-rows-spanned"), count(tag, "number-columns-spanned")],
                })
            }
            "p" | "s" | "tab" | "line-break" => {
                self.in_paragraph = true;
                self.show(" ");
            }
            _ => {}
        }
    }

    fn show(&mut self, text: &str) {
        self.cell.iter_mut().filter(|_| self.in_paragraph).for_each(|cell| cell.shown.push_str(text));
    }

    fn close(&mut self, name: &str, cells: &mut usize) -> Result<(), Flaw> {
        match name {
            "p" => self.in_paragraph = false,
            "table-cell" | "covered-table-cell" => {
                let Some(cell) = self.cell.take() else { return Ok(()) };
                let (column, is_empty) = (self.column, cell.value.is_none() && cell.shown.trim().is_empty());
                self.column += cell.repeats;
                self.filled.extend((!is_empty || cell.has_formula).then_some((column, cell)));
            }
            "table-row" => {
                let filled = std::mem::take(&mut self.filled);
                // A long text that is repeated counts for its length.
                let width = filled.iter().map(|(_, cell)| cell.repeats.saturating_mul(1 + cell.shown.len() / 64));
                *cells = cells.saturating_add(width.fold(0, usize::saturating_add).saturating_mul(self.repeats));
                if *cells > TABLE_CELLS || !filled.is_empty() && self.row + self.repeats > TABLE_CELLS {
                    return Err(too_many_cells());
                }
                for row in (self.row..self.row + self.repeats).take_while(|_| !filled.is_empty()) {
                    self.hidden_lines.extend(self.is_hidden.then(|| (row + 1, format!("row {}", row + 1))));
                    for (first, cell) in &filled {
                        (*first..first + cell.repeats).try_for_each(|column| self.add(row, column, cell))?;
                    }
                }
                (self.row, self.column) = (self.row + self.repeats, 0);
            }
            _ => {}
        }
        Ok(())
    }

    fn add(&mut self, row: usize, column: usize, cell: &Cell) -> Result<(), Flaw> {
        if cell.spans != [1, 1] {
            self.spreader
                .merge(Area { rows: [row, row + cell.spans[0] - 1], columns: [column, column + cell.spans[1] - 1] });
        }
        let shown = cell.shown.trim();
        let (text, exact) = match (cell.kind.as_deref(), cell.value.as_deref()) {
            (None, _) if cell.has_formula && shown.is_empty() => {
                self.has_blank_formulas = true;
                (blank_formula(row, column), false)
            }
            // A formula that failed stores a 0.
            _ if cell.has_formula && (shown.starts_with('#') || shown.starts_with("Err:")) => ("#VALUE!".into(), false),
            (Some("float" | "percentage" | "currency"), Some(number)) => (number.into(), true),
            (Some("date"), Some(date)) if shown.contains(':') && !date.contains('T') => {
                (format!("{date} 00:00"), false)
            }
            (Some("date"), Some(date)) if shown.contains(':') => (date.into(), false),
            (Some("date"), Some(date)) => (date.trim_end_matches("T00:00:00").into(), false),
            (Some("time"), Some(time)) => (days_in(time).map_or(shown.into(), length), false),
            _ => (shown.into(), false),
        };
        self.spreader.add(row, column, text, exact)
    }

    fn finish(self) -> Result<(String, bool, Sheet), Flaw> {
        let mut sheet = self.spreader.finish()?;
        (sheet.hidden_lines, sheet.hidden_columns) = (self.hidden_lines, self.hidden_columns);
        sheet.has_blank_formulas = self.has_blank_formulas;
        Ok((self.name, self.is_visible, sheet))
    }
}

/// Of a length such as `PT01H30M00S`.
fn days_in(text: &str) -> Option<f64> {
    let span: jiff::Span = text.parse().ok()?;
    span.total(jiff::SpanTotal::from(jiff::Unit::Day).days_are_24_hours()).ok()
}
