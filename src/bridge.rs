//! What the Python package in `python/` is built on. It changes with that package, and is promised to no one else.

use crate::cli::Settings;
use crate::error::{Error, Result};
use crate::input::{self, Loaded, Source};
use crate::policy::Registry;
use crate::report::{self, Folder, Model};
use crate::study::{Case, Findings, Fit, Improvements, Ledger, Lend, Runner, Watcher};
use clap::{Args, FromArgMatches};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// Up to so many, every replication's values are kept without being asked for.
const KEPT_UNASKED: u64 = 2_000_000;

/// Gives the exit code. The first argument is the program's name.
pub fn command(arguments: Vec<OsString>) -> u8 {
    crate::cli::exit_code(arguments, &Registry::default())
}

/// A scenario, the flags of `run` that change it or say how to run it, and the policies that it may name.
pub struct Request<'a> {
    pub path: &'a Path,
    /// In place of what the path holds.
    pub text: Option<&'a str>,
    pub flags: &'a [String],
    pub registry: &'a Registry,
    /// Those of the registry's policies that are to run even if the scenario does not name them, each with its key.
    pub added: Vec<(&'static str, String)>,
}

/// Is told the share done several times a second, and says whether to go on.
pub type Onlooker<'a> = &'a mut dyn FnMut(f64) -> bool;

struct Watching<'a> {
    onlooker: Onlooker<'a>,
    goes_on: bool,
}

impl Watcher for Watching<'_> {
    fn tick(&mut self, done: f64, _: Lend) {
        self.goes_on = self.goes_on && (self.onlooker)(done);
    }

    fn gives_up(&self) -> bool {
        !self.goes_on
    }
}

enum Work {
    Run(Findings),
    Improve(Improvements),
    Fit(Vec<Fit>, Vec<Case>, Option<&'static str>),
}

/// What a command found.
pub struct Found {
    work: Work,
    /// These are never written over.
    inputs: Vec<PathBuf>,
    pub readings: Vec<String>,
    pub warnings: Vec<String>,
}

impl Request<'_> {
    fn load(&self) -> Result<(Loaded, Settings)> {
        let parser = Settings::augment_args(clap::Command::new("shopsim").no_binary_name(true));
        let settings = parser.try_get_matches_from(self.flags).and_then(|flags| Settings::from_arg_matches(&flags));
        let mut settings = settings.map_err(|cause| {
            let text = cause.to_string();
            Error::input(text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default())
        })?;
        settings.changes.added.clone_from(&self.added);
        let source = self.text.map_or_else(|| Source::open(self.path), |text| Source::from_text(text, self.path))?;
        Ok((input::load(&source, &settings.changes, self.registry)?, settings))
    }

    pub fn run(&self, onlooker: Onlooker) -> Result<Found> {
        let (Loaded { mut study, readings, inputs }, settings) = self.load()?;
        let designs = (0..study.outline.cells.len()).map(|cell| study.outline.design_of(cell));
        let values =
            designs.map(|own| own.replications.saturating_mul((own.metrics.len() * own.policies.len()) as u64));
        study.outline.raw |= values.fold(0, u64::saturating_add) <= KEPT_UNASKED;
        let runner = Runner::new(&study, Ledger::default(), settings.means().threads, settings.means().events_only);
        let counts = runner.run_all(&mut Watching { onlooker, goes_on: true })?;
        let mut findings = runner.into_ledger().finish_at(study.outline, &counts)?;
        findings.outline.file.clear();
        let warnings = [findings.outline.warnings.clone(), report::warnings(&findings)].concat();
        Ok(Found { work: Work::Run(findings), inputs, readings, warnings })
    }

    pub fn improve(&self, onlooker: Onlooker) -> Result<Found> {
        let (Loaded { study, readings, inputs }, settings) = self.load()?;
        let warnings = study.outline.warnings.clone();
        let found = crate::study::improve(study, settings.means(), &mut Watching { onlooker, goes_on: true })?;
        Ok(Found { work: Work::Improve(found), inputs, readings, warnings })
    }
}

/// `set` is as for `--set`.
pub fn fit(path: &Path, set: &[String]) -> Result<Found> {
    let history = input::history(path, set)?;
    let fits = history.groups.into_iter().map(|(kind, stage, times)| Fit::new(kind, stage, times)).collect();
    let work = Work::Fit(fits, history.cases, history.unit);
    Ok(Found { work, inputs: vec![path.into()], readings: vec![history.reading], warnings: history.warnings })
}

impl Found {
    /// One of the command's files, or else `text`, `html` for a notebook, or `best`.
    pub fn part(&self, name: &str) -> Option<String> {
        match (&self.work, name) {
            (Work::Run(findings), "best") if findings.choice.as_ref().is_none_or(|own| own.chosen().is_some()) => {
                Some(findings.outline.design_of(findings.focus).policy(findings.advised()).into())
            }
            (Work::Run(findings), "text") => Some(report::terminal(findings)),
            (Work::Run(findings), "html") => Some(report::glance(findings)),
            (Work::Run(findings), _) => report::data_file(findings, name),
            (Work::Improve(found), "text") => Some(report::improvements_text(found)),
            (Work::Improve(found), "html") => Some(report::improvements_glance(found)),
            (Work::Improve(found), "improvements.json") => Some(report::improvements_json(found)),
            (Work::Improve(found), "improvements.csv") => Some(report::improvements_csv(found)),
            (Work::Fit(fits, ..), "text") => Some(report::fit_table(fits)),
            (Work::Fit(fits, ..), "fits.csv") => Some(report::fits_csv(fits)),
            (Work::Fit(fits, cases, unit), "times.yaml") => Some(Model::new(fits, cases, *unit).times()),
            (Work::Fit(fits, cases, unit), "model.yaml") => Model::new(fits, cases, *unit).running(),
            _ => None,
        }
    }

    /// Gives warnings about the folder.
    pub fn write(&self, folder: &Path, with_charts: bool) -> Result<Vec<String>> {
        let open = |files| Folder::open(folder, files, &self.inputs);
        match &self.work {
            Work::Run(findings) => {
                report::publish(findings, &open(report::result_files(&findings.outline, with_charts))?, with_charts, 2)
            }
            Work::Improve(found) => {
                report::write_improvements(found, &open(report::improvement_files(with_charts))?, with_charts)
            }
            Work::Fit(fits, cases, unit) => {
                let folder = open(report::fit_files(fits.iter().map(|fit| (&fit.kind, &fit.stage)), with_charts))?;
                report::write_fits(&Model::new(fits, cases, *unit), &folder, with_charts)
            }
        }
    }
}
