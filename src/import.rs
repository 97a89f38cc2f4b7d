//! Files of jobs: tables and benchmark instances, told apart by their content.

mod benchmark;
pub(crate) mod clock;
pub(crate) mod dates;
mod delimited;
mod export;
mod flaw;
#[cfg(fuzzing)]
pub(crate) mod fuzzing;
mod history;
mod options;
mod plan;
pub(crate) mod roster;
mod sheet;
mod sheets;
mod stage_hint;
mod table;
pub(crate) mod text;
mod workbook;

use crate::error::Result;
use crate::limits;
use clock::Clock;
pub(crate) use flaw::Flaw;
pub(crate) use history::{History, read_history};
pub(crate) use options::{FileOptions, Layout, MARKS};
pub(crate) use plan::{PlanRow, read_plan};
use roster::Listed;
use sheet::Sheet;
pub(crate) use stage_hint::StageHint;
use std::path::{Path, PathBuf};
pub(crate) use table::{Role, folded};
use table::{Table, Terms};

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
    /// Of several tables: the file and the sheet whose lines the jobs are.
    pub origin: Option<(PathBuf, Option<String>)>,
    /// The options that give this reading with nothing left to guess.
    pub settled: FileOptions,
}

impl JobFile {
    fn of(mut table: Table, clock: &Clock) -> Result<Self, Flaw> {
        let mut jobs =
            table.drafts.into_iter().map(|draft| draft.finish(table.is_lot)).collect::<Result<Vec<_>, _>>()?;
        table.warnings.extend(roster::even_types(&mut jobs));
        let unit = table.clock.unit.filter(|_| clock.unit.is_none());
        Ok(Self {
            stages: table.stages,
            jobs,
            reading: table.words,
            unit,
            warnings: table.warnings,
            settled: table.settled,
            ..Self::default()
        })
    }
}

/// Reads one file, or several that belong together. `stages` are the scenario's, each with its name if it has one.
pub(crate) fn read(
    files: &[(PathBuf, Vec<u8>)],
    options: &FileOptions,
    stages: &[Option<String>],
    clock: &Clock,
) -> Result<JobFile> {
    let (mut pages, mut guesses) = (Vec::new(), Vec::new());
    for (path, bytes) in files {
        let blame = |flaw: Flaw| flaw.in_file(path);
        let text = sheets::text_of(bytes, options).map_err(blame)?;
        if files.len() == 1 {
            sheets::check_sheet_key(text.is_some(), options).map_err(blame)?;
            let is_table =
                path.extension().is_some_and(|end| end.eq_ignore_ascii_case("csv") || end.eq_ignore_ascii_case("tsv"));
            if let Some(instance) = text
                .as_deref()
                .map(|text| benchmark::read(text, options, is_table))
                .transpose()
                .map_err(blame)?
                .flatten()
            {
                return Ok(JobFile { settled: options.clone(), ..instance });
            }
        }
        if options.instance.as_deref().is_some_and(|instance| instance != "1") {
            return Err(blame("this is a job table, which has no instances; remove `instance`".into()));
        }
        guesses
            .extend(text.as_ref().filter(|_| options.encoding.is_none()).and_then(|_| text::guessed_code_page(bytes)));
        pages.extend(
            sheets::all(bytes, text.as_deref(), options)
                .map_err(blame)?
                .into_iter()
                .map(|sheet| export::Page { path, sheet }),
        );
    }
    let terms = Terms { options, stages, clock, has_other_tables: false };
    let alone = || {
        let sheet = &pages[sheets::with_figures(&Vec::from_iter(pages.iter().map(|page| &page.sheet)))?].sheet;
        let mut file = JobFile::of(table::read(sheet, terms)?, clock)?;
        file.settled.sheets = Vec::from_iter(sheet.name.clone());
        Ok(JobFile { has_merged_cells: sheet.has_merged_cells, ..file })
    };
    let mut file = match if pages.len() > 1 { export::read(&pages, terms)? } else { None } {
        Some(file) => file,
        None if files.len() > 1 && !pages.is_empty() => return Err(export::unjoined(&pages)),
        None => alone().map_err(|flaw: Flaw| flaw.in_file(&files[0].0))?,
    };
    guesses.dedup();
    file.reading.splice(0..0, guesses);
    Ok(file)
}

pub(crate) fn load(path: &Path) -> Result<Vec<u8>, String> {
    text::read(path, limits::FILE_BYTES)
}
