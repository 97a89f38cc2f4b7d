//! The one error type.

use std::path::Path;

/// Why a scenario could not be read, run or saved. Its message says where, why and what to do.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    bad_input: bool,
}

impl Error {
    /// Whether the fault lies in a scenario, a file or an argument, rather than in the machine.
    pub fn is_bad_input(&self) -> bool {
        self.bad_input
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self { message: message.into(), bad_input: true }
    }

    pub(crate) fn other(message: impl Into<String>) -> Self {
        Self { message: message.into(), bad_input: false }
    }

    pub(crate) fn writing(path: &Path, cause: impl std::fmt::Display) -> Self {
        Self::other(format!("cannot write {}: {cause}", path.display()))
    }

    /// Adds a line of context below the message.
    pub(crate) fn noting(mut self, note: &str) -> Self {
        if !note.is_empty() {
            self.message = format!("{}\n  {note}", self.message);
        }
        self
    }
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;
