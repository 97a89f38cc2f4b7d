//! What is wrong with a file.

use crate::error::Error;
use std::path::Path;

/// A fault in a file, with its line if it has one.
#[derive(Debug)]
pub(crate) struct Flaw(pub Option<usize>, pub String);

impl<S: Into<String>> From<S> for Flaw {
    fn from(cause: S) -> Self {
        Self(None, cause.into())
    }
}

impl Flaw {
    pub(crate) fn on_sheet(self, name: Option<&str>) -> Self {
        Self(self.0, name.map_or(String::new(), |name| format!("sheet {}: ", crate::words::quoted(name))) + &self.1)
    }

    pub(crate) fn in_file(self, path: &Path) -> Error {
        let line = self.0.map_or(String::new(), |line| format!(":{line}"));
        Error::input(format!("{}{line}: {}", path.display(), self.1))
    }
}
