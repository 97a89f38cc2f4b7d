//! `shopsim import`: from a planner's files to a scenario.

use super::console;
use crate::error::{Error, Result};
use crate::input::{self, Changes, Source};
use crate::policy::Registry;
use std::path::{Component, Path, PathBuf};
use std::{fs::File, io::Write};

pub(super) fn import(files: &[PathBuf], set: &[String], out: Option<PathBuf>, registry: &Registry) -> Result<()> {
    let out = out.unwrap_or_else(|| Path::new(files[0].file_name().unwrap_or("shop".as_ref())).with_extension("yaml"));
    if out.symlink_metadata().is_ok() {
        return Err(Error::input(format!(
            "{} is already here; move it away, or name another with --out",
            out.display()
        )));
    }
    let folder = out.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let folder = folder
        .canonicalize()
        .map_err(|_| Error::input(format!("--out: there is no folder {}; make it first", folder.display())))?;
    let named = Vec::from_iter(files.iter().map(|file| (file.clone(), seen_from(&folder, file))));
    let text = input::outset(&named, set)?;
    // Nothing is written that would not run.
    console::tell_of(&input::load(&Source::from_text(&text, &out)?, &Changes::default(), registry)?);
    File::create_new(&out)
        .and_then(|mut file| file.write_all(text.as_bytes()))
        .map_err(|cause| Error::writing(&out, cause))?;
    console::print(&format!("Wrote {0}. Check it, then:\n  shopsim run {0}\n", out.display()))
}

/// The way from a folder to a file.
fn seen_from(folder: &Path, file: &Path) -> String {
    let home = file.parent().and_then(|home| Path::new(".").join(home).canonicalize().ok());
    let file = home.zip(file.file_name()).map_or(file.into(), |(home, name)| home.join(name));
    let shared = folder.components().zip(file.components()).take_while(|pair| pair.0 == pair.1).count();
    let way = folder.components().skip(shared).map(|_| Component::ParentDir).chain(file.components().skip(shared));
    if shared < 2 { file.clone() } else { PathBuf::from_iter(way) }.to_string_lossy().into()
}
