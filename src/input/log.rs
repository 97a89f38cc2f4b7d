//! The settings of `shopsim fit`, and the log that they are for.

use super::fault::Fault;
use super::outset::with_settings;
use super::scenario;
use crate::error::Result;
use crate::import::{self, FileOptions, History};
use std::path::Path;

/// Reads a log of times. `set` may hold `time_unit` and the keys of a jobs file.
pub(crate) fn history(path: &Path, set: &[String]) -> Result<History> {
    with_settings(set, &["time_unit"], |fields| {
        Ok(import::read_history(path, &FileOptions::of(fields)?, scenario::clock(fields)?)?)
    })
    .map_err(|fault: Fault| fault.in_file(&path.display().to_string(), ""))
}
