//! One table among several, and how messages name it.

use super::Part;
use crate::error::{Error, Result};
use crate::import::table::{Frame, Role};
use crate::import::{FileOptions, Flaw, Sheet, text};
use crate::words::{instead, quoted};
use std::path::Path;

pub(super) const UNPLACED: &str = "this holds no routings, orders, work centres or changeovers that go with the other files; \
                                   check its headers and ids, or leave it out";

pub(in crate::import) struct Page<'a> {
    pub path: &'a Path,
    pub sheet: Sheet,
}

impl Page<'_> {
    pub(super) fn sheet(&self) -> &Sheet {
        &self.sheet
    }

    pub(super) fn label(&self) -> String {
        self.sheet.name.clone().unwrap_or_else(|| text::file_name(self.path))
    }

    /// Its name, without the file's ending.
    pub(super) fn title(&self) -> String {
        self.sheet.name.clone().unwrap_or_else(|| self.path.file_stem().unwrap_or_default().to_string_lossy().into())
    }

    pub(super) fn blame_file(&self, flaw: Flaw) -> Error {
        flaw.in_file(self.path)
    }

    pub(super) fn blame(&self, flaw: Flaw) -> Error {
        self.blame_file(flaw.on_sheet(self.sheet.name.as_deref()))
    }

    /// Marks an account of a table, and its warnings, as this page's.
    pub(super) fn own(&self, words: &mut Vec<String>, warnings: &mut [String]) {
        self.tell("times", words);
        warnings.iter_mut().for_each(|warning| *warning = format!("in {}, {warning}", quoted(&self.label())));
    }

    pub(super) fn tell(&self, what: &str, words: &mut Vec<String>) {
        words.retain(|word| !word.starts_with("sheet `"));
        *words = vec![format!("{what} from {} ({})", quoted(&self.label()), words.join("; "))];
    }
}

/// The options that are about this table: those whose columns it has. Numbers mean the columns of the routings.
pub(super) fn within(options: &FileOptions, frame: &Frame, is_routing: bool) -> FileOptions {
    let has = |name: &String| {
        frame.find(name).is_ok() && (is_routing || name.trim_start_matches('#').parse::<usize>().is_err())
    };
    let mut own = FileOptions { layout: options.layout.filter(|_| is_routing), ..options.clone() };
    let is_of_routing =
        |role: Role| matches!(role, Role::Stage | Role::Step | Role::Setup | Role::Unit | Role::Route | Role::Base);
    own.roles.retain(|(role, name)| {
        name.as_ref().is_none_or(has) && if is_routing { *role != Role::Machines } else { !is_of_routing(*role) }
    });
    own.times.retain(|time| is_routing && time.1.iter().all(has));
    own.per_unit.retain(|columns| is_routing && columns.iter().all(has));
    own
}

/// Each column that the options name must be in some table.
pub(super) fn check_columns(parts: &[Part], options: &FileOptions) -> Result<()> {
    let times = options.times.iter().map(|time| &time.1).chain(&options.per_unit).flatten();
    let mut names = options.roles.iter().flat_map(|role| &role.1).chain(times);
    let Some(name) = names.find(|name| parts.iter().all(|part| part.frame.find(name).is_err())) else { return Ok(()) };
    let titles = parts.iter().flat_map(|part| &part.frame.columns).map(|column| column.title.as_str());
    let cause =
        format!("`columns` names {}, which is a column of none of the tables; {}", quoted(name), instead(name, titles));
    Err(parts[0].page.blame_file(cause.into()))
}
