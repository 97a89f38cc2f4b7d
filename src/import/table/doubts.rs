//! Refusals of a table that can be read in two ways. Each way comes with what to write for it.

use super::{Frame, Reading, Role};
use crate::import::{FileOptions, Flaw};
use crate::words::quoted;

impl Frame<'_> {
    /// How `columns` names a column: by its header, or by its number if that does not tell it from the others.
    pub(in crate::import) fn name(&self, column: usize) -> String {
        let about = &self.columns[column];
        let is_clear = !about.title.is_empty() && self.find(&about.title).is_ok_and(|found| found == column);
        if is_clear { about.title.clone() } else { format!("#{}", about.index + 1) }
    }

    pub(in crate::import) fn at_header(&self, cause: String) -> Flaw {
        Flaw(self.header.map(|header| self.sheet.line(header)), cause)
    }

    /// `ways` are the readings, each in words and as the options that give it.
    pub(in crate::import) fn doubt(&self, column: usize, doubt: &str, ways: [(&str, FileOptions); 2]) -> Flaw {
        let [first, second] = ways.map(|(way, options)| format!("{way}, write `columns: {}`", options.columns_text()));
        let about = &self.columns[column];
        let name = if about.title.is_empty() { (about.index + 1).to_string() } else { quoted(&about.title) };
        self.at_header(format!("column {name} {doubt}; {first}; {second}"))
    }

    /// For two columns that could each have the role.
    pub(in crate::import) fn either(
        &self,
        [first, second]: [usize; 2],
        what: &str,
        role: Role,
        options: &FileOptions,
    ) -> Flaw {
        let stating = |column: usize| self.stating(options, &[(role, column)]);
        let doubt = format!("or {} may be {what}", quoted(&self.columns[second].label()));
        self.doubt(first, &doubt, [("for the first", stating(first)), ("for the second", stating(second))])
    }

    /// For a column that could have a role which the table may also do without.
    pub(in crate::import) fn role_or_none(
        &self,
        (role, column): (Role, usize),
        doubt: &str,
        [with, without]: [&str; 2],
        options: &FileOptions,
    ) -> Flaw {
        let mut none = options.clone();
        none.roles.push((role, None));
        self.doubt(column, doubt, [(with, self.stating(options, &[(role, column)])), (without, none)])
    }

    /// The options, with these columns in these roles.
    pub(in crate::import) fn stating(&self, options: &FileOptions, roles: &[(Role, usize)]) -> FileOptions {
        let mut options = options.clone();
        options.roles.extend(roles.iter().map(|&(role, column)| (role, Some(self.name(column)))));
        options
    }
}

impl Reading {
    /// The options, with the times that this reading has so far.
    pub(super) fn stating_times(&self, frame: &Frame, options: &FileOptions) -> FileOptions {
        let times = self.stages.iter().map(|stage| (None, stage.columns().map(|column| frame.name(column)).collect()));
        FileOptions { times: times.collect(), ..options.clone() }
    }

    /// For a column that stands among the stages, and may have the `other` role.
    pub(super) fn stage_or(
        &self,
        frame: &Frame,
        options: &FileOptions,
        column: usize,
        doubt: &str,
        other: Role,
    ) -> Flaw {
        let otherwise = match other {
            Role::Id => "if it numbers the jobs",
            Role::Due => "if it is the due date",
            Role::Kind => "if it is the type",
            _ => "if it is not",
        };
        let ways = [
            ("if it is a stage", self.stating_times(frame, options)),
            (otherwise, frame.stating(options, &[(other, column)])),
        ];
        frame.doubt(column, doubt, ways)
    }
}
