//! Views of a finished study.

use crate::error::Error;
use crate::report::{self, Folder};
use crate::study::{CellResult, DesignOutline, Findings, PolicyResult, level_in_words};
use std::fmt;
use std::path::{Path, PathBuf};

/// What a run found. It displays as the terminal's table and verdict.
pub struct Results {
    pub(super) findings: Findings,
    /// The files that were read, which are never written over.
    pub(super) inputs: Vec<PathBuf>,
}

/// The results for one combination of the factors.
#[derive(Clone, Copy)]
pub struct CellResults<'a> {
    findings: &'a Findings,
    index: usize,
}

/// The results of one policy in one cell.
#[derive(Clone, Copy)]
pub struct PolicyResults<'a> {
    design: &'a DesignOutline,
    index: usize,
    result: &'a PolicyResult,
}

/// One metric over the replications. What is undefined, such as the spread of one replication, is NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The mean.
    pub mean: f64,
    /// The standard deviation.
    pub sd: f64,
    /// The 95% interval of the mean.
    pub ci95: [f64; 2],
    /// The least value.
    pub min: f64,
    /// The 5th percentile.
    pub p05: f64,
    /// The median.
    pub p50: f64,
    /// The 90th percentile.
    pub p90: f64,
    /// The 95th percentile.
    pub p95: f64,
    /// The 99th percentile.
    pub p99: f64,
    /// The greatest value.
    pub max: f64,
}

impl Results {
    /// The name of the best policy, on average over the cells; with `decide`, that of the chosen design.
    pub fn best(&self) -> &str {
        self.findings.outline.design_of(self.findings.focus).policy(self.findings.advised())
    }

    /// Every cell; a scenario without factors has one.
    pub fn cells(&self) -> Vec<CellResults<'_>> {
        (0..self.findings.cells.len()).map(|index| CellResults { findings: &self.findings, index }).collect()
    }

    /// The text of `results.json`, which holds more than these views do.
    pub fn to_json(&self) -> String {
        report::data_file(&self.findings, "results.json").unwrap_or_default()
    }

    /// Writes the report, the charts and the data files, as `shopsim run --out` does.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let folder = Folder::open(folder.as_ref(), report::result_files(&self.findings.outline, true), &self.inputs)?;
        report::publish(&self.findings, &folder, true, 2).map(drop)
    }
}

impl fmt::Display for Results {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&report::terminal(&self.findings))
    }
}

impl fmt::Debug for Results {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Results")
            .field("name", &self.findings.outline.name)
            .field("best", &self.best())
            .finish_non_exhaustive()
    }
}

impl<'a> CellResults<'a> {
    fn parts(&self) -> (&'a DesignOutline, &'a CellResult) {
        (self.findings.outline.design_of(self.index), &self.findings.cells[self.index])
    }

    /// A factor's level in this cell, as text.
    pub fn level(&self, factor: &str) -> Option<String> {
        self.findings.outline.cells[self.index]
            .values
            .iter()
            .find(|(name, _)| name == factor)
            .map(|(_, level)| level_in_words(level))
    }

    /// The policy with the best mean, of those that need no hindsight if there are any.
    pub fn best(&self) -> PolicyResults<'a> {
        self.policies()[self.parts().1.verdict.best]
    }

    /// Whether every other policy is worse than the best by more than chance, or gives exactly its results.
    pub fn is_clear(&self) -> bool {
        self.parts().1.verdict.is_clear()
    }

    /// In the scenario's order.
    pub fn policies(&self) -> Vec<PolicyResults<'a>> {
        let (design, cell) = self.parts();
        cell.policies.iter().enumerate().map(|(index, result)| PolicyResults { design, index, result }).collect()
    }

    /// The policy of that name.
    pub fn policy(&self, name: &str) -> Option<PolicyResults<'a>> {
        self.policies().into_iter().find(|policy| policy.name() == name)
    }
}

impl<'a> PolicyResults<'a> {
    /// Its name in the scenario.
    pub fn name(&self) -> &'a str {
        self.design.policy(self.index)
    }

    /// The job ids in first-stage order, if it has one order for all replications.
    pub fn sequence(&self) -> Option<Vec<String>> {
        self.result.sequence.as_ref().map(|order| order.iter().map(|&job| self.design.id(job)).collect())
    }

    /// A metric by its key, such as `makespan`, if the scenario has it.
    pub fn metric(&self, key: &str) -> Option<Statistics> {
        let known = self.result.metric(self.design, *self.design.metrics.iter().find(|metric| metric.key() == key)?)?;
        let [p05, p50, p90, p95, p99] = known.percentiles;
        Some(Statistics {
            mean: known.mean,
            sd: known.sd,
            ci95: known.ci95,
            min: known.min,
            p05,
            p50,
            p90,
            p95,
            p99,
            max: known.max,
        })
    }
}
