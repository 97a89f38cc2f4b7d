//! The settings of `shopsim fit`, and the log that they are for.

use super::fault::{Fault, Place};
use super::node::{Fields, Kind, Node};
use super::{Changes, keys, scenario};
use crate::error::Result;
use crate::import::{self, FileOptions, History};
use std::path::Path;

/// Reads a log of times. `set` may hold `time_unit` and the keys of a jobs file.
pub(crate) fn history(path: &Path, set: &[String]) -> Result<History> {
    let changes = Changes { set: set.to_vec(), ..Changes::default() };
    let read = || {
        let blank = Node { place: Place::Flag("--set"), kind: Kind::Map([].into()) };
        let keys = changes.settings()?.into_iter().fold(blank, |keys, (name, value)| keys.setting(name, value));
        let unit = keys::SCENARIO.iter().position(|key| key.name == "time_unit").unwrap_or(0);
        let fields: Fields = keys.fields(&[keys::FILE, &keys::SCENARIO[unit..=unit]])?;
        Ok(import::read_history(path, &FileOptions::of(fields)?, scenario::clock(fields)?)?)
    };
    read().map_err(|fault: Fault| fault.in_file(&path.display().to_string(), ""))
}
