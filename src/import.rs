//! Files of jobs: tables and benchmark instances, told apart by their content.

mod benchmark;
pub(crate) mod clock;
pub(crate) mod dates;
mod delimited;
mod history;
mod options;
mod plan;
pub(crate) mod roster;
mod sheet;
mod sheets;
mod table;
pub(crate) mod text;
mod workbook;

use crate::error::{Error, Result};
use crate::limits;
use clock::Clock;
pub(crate) use history::{History, read_history};
pub(crate) use options::{FileOptions, Layout, MARKS};
pub(crate) use plan::{PlanRow, read_plan};
use roster::Listed;
use sheet::Sheet;
use std::path::Path;
pub(crate) use table::{Role, folded};

#[derive(Default)]
pub(crate) struct JobFile {
    pub stages: Vec<StageHint>,
    pub jobs: Vec<Listed>,
    /// How it was read, after the counts of jobs and stages.
    pub reading: Vec<String>,
    /// The seconds in a time unit, where the file settles that.
    pub unit: Option<f64>,
    pub warnings: Vec<String>,
    pub has_merged_cells: bool,
}

/// What a file says of a stage.
#[derive(Clone, Default)]
pub(crate) struct StageHint {
    pub name: Option<String>,
    pub machines: Option<usize>,
    pub setup: Option<std::sync::Arc<crate::model::Setup>>,
}

/// A fault in a file, with its line if it has one.
#[derive(Debug)]
pub(crate) struct Flaw(pub Option<usize>, pub String);

impl<S: Into<String>> From<S> for Flaw {
    fn from(cause: S) -> Self {
        Self(None, cause.into())
    }
}

impl Flaw {
    pub(crate) fn in_file(self, path: &Path) -> Error {
        let line = self.0.map_or(String::new(), |line| format!(":{line}"));
        Error::input(format!("{}{line}: {}", path.display(), self.1))
    }
}

/// `stages` are the scenario's, each with its name if it has one.
pub(crate) fn read(
    path: &Path,
    bytes: &[u8],
    options: &FileOptions,
    stages: &[Option<String>],
    clock: &Clock,
) -> Result<JobFile> {
    let read = || {
        let text = sheets::text_of(bytes, options)?;
        let is_table =
            path.extension().is_some_and(|end| end.eq_ignore_ascii_case("csv") || end.eq_ignore_ascii_case("tsv"));
        if let Some(instance) =
            text.as_deref().map(|text| benchmark::read(text, options, is_table)).transpose()?.flatten()
        {
            return Ok(instance);
        }
        if options.instance.as_deref().is_some_and(|instance| instance != "1") {
            return Err("this is a job table, which has no instances; remove `instance`".into());
        }
        let mut file = table::read(sheets::only(bytes, options)?, options, stages, clock)?;
        let guess = text.filter(|_| options.encoding.is_none()).and_then(|_| text::guessed_code_page(bytes));
        file.reading.splice(0..0, guess);
        Ok(file)
    };
    read().map_err(|flaw: Flaw| flaw.in_file(path))
}

pub(crate) fn load(path: &Path) -> Result<Vec<u8>, String> {
    text::read(path, limits::FILE_BYTES)
}
