//! The output folder. Files arrive whole or not at all, and only files that shopsim wrote are replaced or removed.

use crate::error::{Error, Result};
use crate::study::Shard;
use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// Holds the locks, the saved progress and the list of shopsim's own files.
const PRIVATE: &str = ".shopsim";

pub(crate) struct Folder {
    path: PathBuf,
    /// Sets apart the private files of shards that share the folder.
    tag: String,
    _locks: Vec<File>,
}

impl Folder {
    /// Makes and locks the folder, and tries it. `essential` is the file without which the work would be in vain.
    pub(crate) fn open(path: &Path, shard: Option<Shard>, essential: &str) -> Result<Self> {
        let unusable = |cause: io::Error| {
            Error::input(format!("cannot write to the folder {}: {cause}; choose another with --out", path.display()))
        };
        let tag = shard.map_or(String::new(), |shard| format!("-{}-of-{}", shard.index, shard.count));
        let mut folder = Self { path: path.into(), tag, _locks: Vec::new() };
        if shard.is_none() && folder.is_foreign(essential, &folder.own_files()) {
            return Err(Error::input(format!(
                "{} was not written by shopsim; move it away, or choose another folder with --out",
                path.join(essential).display()
            )));
        }
        fs::create_dir_all(path.join(PRIVATE)).map_err(unusable)?;
        // Shards share the folder with each other, but not with a whole run or with their own twin.
        let locks = [(path.join(PRIVATE).join("lock"), shard.is_some())]
            .into_iter()
            .chain(shard.map(|_| (folder.private("lock"), false)));
        for (lock, shared) in locks {
            let file = File::options().read(true).append(true).create(true).open(lock).map_err(unusable)?;
            if let Err(TryLockError::WouldBlock) = if shared { file.try_lock_shared() } else { file.try_lock() } {
                return Err(Error::other(format!(
                    "another run is writing to {}; wait for it, or choose another folder with --out",
                    path.display()
                )));
            }
            folder._locks.push(file);
        }
        let trial = path.join(format!("{PRIVATE}-trial{}", folder.tag));
        File::create(&trial).and_then(|_| fs::remove_file(&trial)).map_err(unusable)?;
        Ok(folder)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    fn private(&self, name: &str) -> PathBuf {
        self.path.join(PRIVATE).join(format!("{name}{}", self.tag))
    }

    pub(crate) fn progress(&self) -> PathBuf {
        self.private("progress")
    }

    pub(crate) fn shard(&self) -> PathBuf {
        self.path.join(format!("shard{}.shard", self.tag))
    }

    fn own_files(&self) -> BTreeSet<String> {
        let list = fs::read_to_string(self.private("files")).unwrap_or_default();
        list.lines()
            .filter(|name| Path::new(name).file_name().is_some_and(|last| last == *name))
            .map(String::from)
            .collect()
    }

    fn is_foreign(&self, name: &str, own: &BTreeSet<String>) -> bool {
        fs::symlink_metadata(self.path.join(name)).is_ok_and(|about| about.is_dir() || !own.contains(name))
    }

    /// Puts a file in place in one step, and makes sure that it is on the disk first.
    pub(crate) fn replace(&self, path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let draft = self.private("draft");
        let written = write(&draft, fill).and_then(|file| file.sync_all()).and_then(|()| fs::rename(&draft, path));
        written.map_err(|cause| Error::writing(path, cause)).inspect_err(|_| _ = fs::remove_file(&draft))
    }

    pub(super) fn batch(&self) -> Result<Batch<'_>> {
        let drafts = self.private("drafts");
        _ = fs::remove_dir_all(&drafts);
        fs::create_dir(&drafts).map_err(|cause| Error::writing(&self.path, cause))?;
        Ok(Batch { folder: self, own: self.own_files(), drafts, names: Vec::new(), passed_over: Vec::new() })
    }
}

fn write(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<File> {
    let mut out = BufWriter::with_capacity(1 << 16, File::create(path)?);
    fill(&mut out)?;
    out.into_inner().map_err(io::IntoInnerError::into_error)
}

/// The files of one run. None takes its place until all are written, so a full disk leaves the earlier ones whole.
pub(super) struct Batch<'a> {
    folder: &'a Folder,
    own: BTreeSet<String>,
    drafts: PathBuf,
    names: Vec<String>,
    passed_over: Vec<String>,
}

impl Batch<'_> {
    pub(super) fn add(&mut self, name: &str, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        if self.folder.is_foreign(name, &self.own) {
            self.passed_over.push(name.into());
            return Ok(());
        }
        self.names.push(name.into());
        write(&self.drafts.join(name), fill)
            .map(drop)
            .map_err(|cause| Error::writing(&self.folder.path.join(name), cause))
    }

    /// Gives the names that were passed over.
    pub(super) fn commit(mut self) -> Result<Vec<String>> {
        let folder = self.folder;
        let list = |names: Vec<&String>| {
            let (draft, list) = (self.drafts.join(PRIVATE), folder.private("files"));
            let written = write(&draft, |out| names.iter().try_for_each(|name| writeln!(out, "{name}")));
            written.and_then(|_| fs::rename(&draft, &list)).map_err(|cause| Error::writing(&list, cause))
        };
        // Old and new are both listed meanwhile, so that a run that is killed here disowns nothing.
        list(self.own.iter().chain(&self.names).collect())?;
        for name in &self.names {
            let path = folder.path.join(name);
            fs::rename(self.drafts.join(name), &path).map_err(|cause| Error::writing(&path, cause))?;
        }
        self.own
            .iter()
            .filter(|name| !self.names.contains(name))
            .for_each(|stale| _ = fs::remove_file(folder.path.join(stale)));
        list(self.names.iter().collect())?;
        Ok(std::mem::take(&mut self.passed_over))
    }
}

impl Drop for Batch<'_> {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.drafts);
    }
}
