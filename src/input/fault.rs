//! What is wrong with a scenario, and where.

use crate::error::Error;

#[derive(Clone, Copy, Debug)]
pub(super) enum Place {
    /// A byte of the scenario's text.
    At(u32),
    /// The argument that gave the value.
    Flag(&'static str),
    Nowhere,
}

#[derive(Debug)]
pub(super) enum Fault {
    Here(Place, String),
    /// In another file, and worded in full.
    Elsewhere(Error),
}

pub(super) type Read<T> = Result<T, Fault>;

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Elsewhere(error)
    }
}

pub(super) trait Within {
    /// Names the job, stage or key that a fault is about.
    fn within<S: AsRef<str>>(self, subject: impl FnOnce() -> S) -> Self;
}

impl<T> Within for Read<T> {
    fn within<S: AsRef<str>>(self, subject: impl FnOnce() -> S) -> Self {
        self.map_err(|fault| match fault {
            Fault::Here(place, cause) => Fault::Here(place, format!("{}: {cause}", subject().as_ref())),
            elsewhere => elsewhere,
        })
    }
}

impl Fault {
    pub(super) fn in_file(self, file: &str, text: &str) -> Error {
        match self {
            Self::Elsewhere(error) => error,
            Self::Here(Place::Nowhere, cause) => Error::input(format!("{file}: {cause}")),
            Self::Here(Place::Flag(flag), cause) => Error::input(format!("{file}: {flag}: {cause}")),
            Self::Here(Place::At(byte), cause) => {
                let byte = (0..=byte as usize).rev().find(|&byte| text.is_char_boundary(byte)).unwrap_or(0);
                let (before, after) = text.split_at(byte);
                let line = before.matches('\n').count() + 1;
                let before: Vec<char> = before.rsplit('\n').next().unwrap_or("").chars().collect();
                let visible = |c: char| if c.is_control() { ' ' } else { c };
                let left: String = before[before.len().saturating_sub(60)..].iter().copied().map(visible).collect();
                let right: String = after.chars().take_while(|&c| c != '\n').take(40).map(visible).collect();
                let margin = format!("{line} | {left}");
                let indent = " ".repeat(unicode_width::UnicodeWidthStr::width(margin.as_str()));
                Error::input(format!("{file}:{line}:{}: {cause}\n  {margin}{right}\n  {indent}^", before.len() + 1))
            }
        }
    }
}

/// Keeps the first so many remarks, each once.
pub(super) fn note(notes: &mut Vec<String>, note: String) {
    if notes.len() < 20 && !notes.contains(&note) {
        notes.push(note);
    }
}
