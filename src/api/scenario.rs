//! A scenario that is ready to be changed and run.

use super::Results;
use crate::error::{Error, Result};
use crate::input::{self, Changes, Loaded, Source};
use crate::policy::Registry;
use crate::study::{Ledger, Lend, Runner, Watcher};
use std::{fmt::Display, path::Path};

/// A shop, its jobs and the policies to compare. It is checked when it is run, since its policies may be your own.
#[derive(Clone, Debug)]
pub struct Scenario {
    source: Source,
    changes: Changes,
    threads: Option<usize>,
}

struct Unwatched;

impl Watcher for Unwatched {
    fn tick(&mut self, _: f64, _: Lend) {}
}

impl Scenario {
    fn new(source: Source) -> Self {
        Self { source, changes: Changes::default(), threads: None }
    }

    /// Opens a scenario file, a job table or a benchmark instance.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Source::open(path.as_ref()).map(Self::new)
    }

    /// Takes a scenario's text. Paths in it are relative to the working folder.
    pub fn from_yaml(text: &str) -> Result<Self, Error> {
        Source::from_text(text, Path::new("scenario.yaml")).map(Self::new)
    }

    /// Sets a factor or a top-level key, as `--set NAME=VALUE` does. The value is read as YAML.
    #[must_use]
    pub fn set(mut self, name: &str, value: impl Display) -> Self {
        self.changes.set.push(format!("{name}={value}"));
        self
    }

    /// Uses this many threads in place of all cores. The results do not depend on it.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads.clamp(1, 1024)), ..self }
    }

    /// Runs it with the built-in policies.
    pub fn run(&self) -> Result<Results, Error> {
        self.run_with(&Registry::default())
    }

    /// Runs it with the policies in `registry`.
    pub fn run_with(&self, registry: &Registry) -> Result<Results, Error> {
        let Loaded { study, inputs, .. } = input::load(&self.source, &self.changes, registry)?;
        let runner = Runner::new(&study, Ledger::default(), self.threads, false);
        let counts = runner.run_all(&mut Unwatched)?;
        runner.into_ledger().finish_at(study.outline, &counts).map(|findings| Results { findings, inputs })
    }
}
