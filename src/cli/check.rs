//! `shopsim check`: reads a file and says what a run would do.

use super::console;
use crate::error::Result;
use crate::input::{self, Changes, Source};
use crate::policy::Registry;
use crate::report::{plain, scope};
use crate::study::candidates;
use crate::words::counted;
use std::path::Path;

pub(super) fn check(file: &Path, changes: &Changes, registry: &Registry) -> Result<()> {
    let loaded = input::load(&Source::open(file)?, changes, registry)?;
    console::tell_of(&loaded);
    let (outline, design) = (&loaded.study.outline, &loaded.study.outline.designs[0]);
    let policies: Vec<&str> = design.policies.iter().map(|(name, _)| name.as_str()).collect();
    let lines = [
        format!("{} is valid: {}", file.display(), scope(outline)),
        format!("It compares {} by {}.", policies.join(", "), design.objective.key()),
    ];
    let designs = outline
        .question
        .as_ref()
        .map(|_| format!("It chooses among {}.", counted(candidates(outline).len() as u64, "design")));
    let notes = outline.notes.iter().map(|note| format!("Note: {note}"));
    console::print(&lines.into_iter().chain(designs).chain(notes).map(|line| plain(&line) + "\n").collect::<String>())
}
