//! Tells how a table was read: in words, and as the keys that would settle the same.

use super::reading::Shape;
use super::{Frame, Reading, Role, Rows};
use crate::import::options::Mark;
use crate::import::{FileOptions, Flaw, Layout, clock};
use crate::words::{listing, quoted, series};

/// A formula with no stored value is a fault only in a cell that counts.
pub(super) fn check_formulas(frame: &Frame, reading: &Reading) -> Result<(), Flaw> {
    let used = reading.used();
    let rows = frame.header.iter().chain(&frame.body).filter(|_| frame.sheet.has_blank_formulas);
    let mut cells = rows.flat_map(|&row| used.iter().map(move |&column| frame.cell(row, column)));
    match cells.find_map(|cell| cell.blank_formula()) {
        Some(name) => Err(format!(
            "the formula in cell {name} has no stored value; open the workbook in a spreadsheet program, \
             recalculate it and save it, or write the value there"
        )
        .into()),
        None => Ok(()),
    }
}

impl Rows<'_> {
    /// Names what counts though it cannot be seen in the workbook.
    pub(in crate::import) fn hidden(&self) -> Option<String> {
        let (frame, sheet) = (self.frame, self.frame.sheet);
        let rows = frame.body.iter().filter_map(|&row| sheet.hidden_lines.get(&sheet.line(row)));
        let columns =
            self.reading.used().into_iter().filter_map(|column| sheet.hidden_columns.get(&frame.columns[column].index));
        let names = Vec::from_iter(rows.chain(columns));
        let (are, count, them) = if names.len() == 1 { ("is", "counts", "it") } else { ("are", "count", "them") };
        (!names.is_empty()).then(|| {
            format!("{} {are} hidden, and {count} all the same; delete {them} to leave {them} out", series(&names, 12))
        })
    }

    pub(in crate::import) fn in_words(&self) -> Vec<String> {
        let Self { frame, reading, figures } = self;
        let label = |column: usize| frame.columns[column].label();
        let mut words: Vec<String> = frame.sheet.name.iter().map(|name| format!("sheet {}", quoted(name))).collect();
        let notes = [
            (frame.header.is_none(), "no header"),
            (frame.sheet.is_turned, "a row per machine"),
            (reading.shape == Shape::Operations, "a row per operation"),
            (reading.shape == Shape::Choices, "a row per operation, and a column for each machine that may do it"),
            (reading.shape == Shape::Log, "an event log"),
            (reading.shape == Shape::Pairs, "machines and times in pairs"),
            (reading.stages.iter().any(|stage| stage.high.is_some()), "column pairs as bounds"),
            (figures.mark == Some(Mark::Comma), "decimal commas"),
            (figures.has_durations, "1:30 as an hour and a half"),
        ];
        words.extend(notes.iter().filter(|note| note.0).map(|note| note.1.to_string()));
        words.extend(
            figures.clock.unit.filter(|_| figures.converts).map(|unit| format!("times in {}", clock::unit_name(unit))),
        );
        let of_stages = |is_per_unit: bool| {
            let own = reading.stages.iter().filter(move |stage| stage.per_unit.is_some() == is_per_unit);
            Vec::from_iter(
                own.filter(|_| is_per_unit || reading.shape == Shape::Operations).flat_map(|stage| stage.columns()),
            )
        };
        let setups = std::collections::BTreeSet::from_iter(reading.stages.iter().filter_map(|stage| stage.setup));
        let by_role = Role::KEYS
            .iter()
            .filter(|key| key.1 != Role::Setup)
            .map(|&(key, role)| (key, reading.columns(role).collect()));
        let times = [
            ("times", reading.columns(Role::Time).collect()),
            ("time", of_stages(false)),
            ("time per unit", of_stages(true)),
        ];
        for (key, columns) in by_role.chain(times).chain([("setup", Vec::from_iter(setups))]) {
            words.extend(
                (!columns.is_empty()).then(|| format!("{key} from {}", listing(columns.into_iter().map(label), 3))),
            );
        }
        let used = reading.used();
        let unused = Some(listing((0..frame.columns.len()).filter(|column| !used.contains(column)).map(label), 12))
            .filter(|list| !list.is_empty());
        let lines: Vec<String> = frame.dropped.iter().take(8).map(|&row| frame.sheet.line(row).to_string()).collect();
        let more = if frame.dropped.len() > lines.len() { ", …" } else { "" };
        let lines = (!lines.is_empty())
            .then(|| format!("line{} {}{more}", if lines.len() > 1 { "s" } else { "" }, lines.join(", ")));
        let left_out: Vec<String> = unused.into_iter().chain(lines).collect();
        words
            .push(format!("left out: {}", if left_out.is_empty() { "nothing".into() } else { left_out.join(" and ") }));
        words
    }

    /// The user's `options`, with all that was found from the table itself.
    pub(in crate::import) fn settled(&self, options: &FileOptions) -> FileOptions {
        let Self { frame, reading, .. } = self;
        let mut settled = FileOptions { times: Vec::new(), per_unit: Vec::new(), ..options.clone() };
        settled.roles.retain(|stated| stated.1.is_none());
        let (used, is_whole) = (reading.used(), reading.stages.iter().all(|stage| stage.setup.is_some()));
        let mut setups = Vec::from_iter(reading.stages.iter().filter_map(|stage| Some((Role::Setup, stage.setup?))));
        setups.dedup();
        let roles =
            reading.roles.iter().copied().filter(|own| !matches!(own.0, Role::Setup | Role::Aside | Role::Time));
        let unused =
            (0..frame.columns.len()).filter(|column| !used.contains(column)).map(|column| (Role::Aside, column));
        settled = frame
            .stating(&settled, &Vec::from_iter(roles.chain(setups.iter().copied().filter(|_| is_whole)).chain(unused)));
        for stage in reading.stages.iter().filter(|_| is_whole || setups.is_empty()) {
            let columns = stage.columns().map(|column| frame.name(column)).collect();
            let name = options.times.iter().find_map(|own| own.0.clone().filter(|_| own.0 == stage.name));
            if stage.per_unit.is_some() { settled.per_unit.push(columns) } else { settled.times.push((name, columns)) }
        }
        settled.times.extend(reading.column(Role::Time).map(|column| (None, vec![frame.name(column)])));
        settled.layout = Some(match reading.shape {
            Shape::Jobs if frame.sheet.is_turned => Layout::MachineRows,
            Shape::Jobs => Layout::JobRows,
            Shape::Operations | Shape::Choices => Layout::OperationRows,
            Shape::Log => Layout::Log,
            Shape::Pairs => Layout::Pairs,
            Shape::Route => Layout::RouteCell,
        });
        settled
    }
}
