//! `shopsim merge`: checks that the shards make one whole study, and joins them.

use super::arguments::{Output, folder_for};
use crate::error::{Error, Result};
use crate::report::{Folder, Saved, result_files};
use crate::study::{Ledger, Outline};
use crate::words::counted;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The shard files at `path`, in it, or `depth` folders below.
fn shards_in(path: &Path, depth: usize) -> Vec<PathBuf> {
    if path.is_file() {
        return Vec::from_iter(path.extension().filter(|end| *end == "shard").map(|_| path.into()));
    }
    let mut entries: Vec<PathBuf> =
        std::fs::read_dir(path).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    entries.sort();
    let own: Vec<PathBuf> =
        entries.iter().filter(|entry| entry.is_file()).flat_map(|file| shards_in(file, 0)).collect();
    if own.is_empty() && depth > 0 {
        entries.iter().flat_map(|entry| shards_in(entry, depth - 1)).collect()
    } else {
        own
    }
}

pub(super) fn merge(folders: &[PathBuf], output: &Output) -> Result<()> {
    let (mut ledger, mut seen) = (Ledger::default(), BTreeMap::<u32, PathBuf>::new());
    let mut first: Option<(PathBuf, Outline, u32)> = None;
    let mut all_are_first_version = true;
    let (found, empty): (Vec<_>, Vec<_>) =
        folders.iter().map(|folder| (folder, shards_in(folder, 1))).partition(|(_, shards)| !shards.is_empty());
    for path in found.into_iter().flat_map(|(_, shards)| shards) {
        let refuse = |cause: String| Error::input(format!("{} {cause}", path.display()));
        let mut saved = Saved::read(&path).map_err(|cause| refuse(format!("{cause}; run that shard again")))?;
        let (model, outline, count) =
            first.get_or_insert_with(|| (path.clone(), saved.outline.clone(), saved.shard.count));
        if let Some(difference) = outline.difference(&saved.outline) {
            return Err(refuse(format!(
                "does not belong with {}: it has {difference}; run it again, or merge only the shards of one study",
                model.display()
            )));
        } else if saved.shard.count != *count {
            return Err(refuse(format!(
                "is one of {} shards, and {} one of {count}; merge the shards of one split",
                saved.shard.count,
                model.display()
            )));
        } else if let Some(twin) = seen.insert(saved.shard.index, path.clone()) {
            return Err(refuse(format!(
                "is a repeated shard: {}/{count} is also {}; leave one out",
                saved.shard.index,
                twin.display()
            )));
        }
        saved.outline.keep_to(outline, saved.pieces.iter_mut());
        outline.keep_to(&saved.outline, ledger.pieces_mut());
        // A later format's outline says more of the study.
        if !saved.is_first_version && std::mem::take(&mut all_are_first_version) {
            *outline = saved.outline;
        }
        saved.pieces.into_iter().for_each(|piece| ledger.add(outline, piece));
    }
    let without =
        empty.first().map_or(String::new(), |(folder, _)| format!("{} holds no finished shard", folder.display()));
    let (_, outline, count) = first
        .ok_or_else(|| Error::input(format!("{without}; name the folders that `shopsim run --shard I/N` wrote to")))?;
    let missing: Vec<String> =
        (1..=count).filter(|index| !seen.contains_key(index)).map(|index| format!("{index}/{count}")).collect();
    if let [next, ..] = &missing[..] {
        let (some, more) = (missing[..missing.len().min(20)].join(", "), if missing.len() > 20 { ", …" } else { "" });
        let cause = format!(
            "missing {}: {some}{more}; run each with --resume, as in --shard {next} --resume",
            counted(missing.len() as u64, "shard")
        );
        return Err(Error::input(cause).noting(&without));
    }
    let (files, inputs) = (result_files(&outline, !output.no_charts), Vec::from_iter(seen.into_values()));
    let folder = Folder::open(&folder_for(Path::new(&outline.file), output.out.as_deref()), files, &inputs)?;
    super::console::warn_of_all(&outline.warnings);
    if all_are_first_version {
        super::console::warn(
            "these shards are of format 1, and keep the figures of the shopsim that ran them; \
             docs/long-studies.md lists the rules that have been corrected since",
        );
    }
    let findings = ledger.finish(outline)?;
    super::run::present(&findings, &folder, output, 2, &format!("Merged {}.", counted(count.into(), "shard")))
}
