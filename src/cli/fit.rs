//! `shopsim fit`: from logged times to times for a scenario.

use super::{arguments::folder_for, console};
use crate::error::Result;
use crate::report::{self, Folder, Model};
use crate::study::Fit;
use std::path::{Path, PathBuf};

pub(super) fn fit(file: &Path, set: &[String], out: Option<PathBuf>, with_charts: bool) -> Result<()> {
    let history = crate::input::history(file, set)?;
    console::tell(&format!("Read {}: {}", file.display(), history.reading));
    history.warnings.iter().for_each(|warning| console::warn(&format!("{}: {warning}", file.display())));
    let files = report::fit_files(history.groups.iter().map(|group| (&group.0, &group.1)), with_charts);
    let folder = Folder::open(&folder_for(file, out.as_deref()), files, &[file.into()])?;
    let fits: Vec<Fit> = history.groups.into_iter().map(|(kind, stage, times)| Fit::new(kind, stage, times)).collect();
    let model = Model::new(&fits, &history.cases, history.unit);
    console::warn_of_all(&report::write_fits(&model, &folder, with_charts)?);
    let path = |name: &str| folder.path().join(name).display().to_string();
    let running = model.summary().map(|learnt| format!("{} keeps running, with {learnt}.\n", path("model.yaml")));
    console::print(&format!(
        "{}\n{} is a scenario with these times; the ranks and charts lie beside it.\n{}",
        report::fit_table(&fits),
        path("times.yaml"),
        running.unwrap_or_default()
    ))
}
