//! The output folder. Files arrive whole or not at all, and take the place only of what the same command wrote.

mod register;
mod unsigned;

use super::shard::is_shard;
use crate::error::{Error, Result};
use crate::study::Shard;
use register::{Author, Register, digest};
use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// Holds the locks, the saved progress and the register of shopsim's own files.
const PRIVATE: &str = ".shopsim";

/// What is to be written. The names are those of all files that may come of it.
pub(crate) enum Contents {
    Results(Vec<String>),
    Fits(Vec<String>),
    Improvements(Vec<String>),
    Shard(Shard),
}

pub(crate) struct Folder {
    path: PathBuf,
    author: Author,
    /// Where the command's inputs really are, behind any links.
    inputs: Vec<PathBuf>,
    /// Sets apart the private files of shards that share the folder.
    tag: String,
    _locks: Vec<File>,
}

impl Folder {
    /// Makes sure that nothing stands in the way, then makes and locks the folder, and tries it.
    pub(crate) fn open(path: &Path, contents: Contents, inputs: &[PathBuf]) -> Result<Self> {
        let (author, names, tag) = match contents {
            Contents::Results(names) => (Author::Run, names, String::new()),
            Contents::Fits(names) => (Author::Fit, names, String::new()),
            Contents::Improvements(names) => (Author::Improve, names, String::new()),
            Contents::Shard(shard) => (Author::Run, Vec::new(), format!("-{}-of-{}", shard.index, shard.count)),
        };
        let inputs = inputs.iter().flat_map(fs::canonicalize).collect();
        let mut folder = Self { path: path.into(), author, inputs, tag, _locks: Vec::new() };
        let is_shared = !folder.tag.is_empty();
        if is_shared { folder.check_shard() } else { folder.check(&folder.register(), &names) }?;
        fs::create_dir_all(path.join(PRIVATE)).map_err(|cause| folder.unusable(cause))?;
        // Shards share the folder with each other, but not with a whole run or with their own twin.
        folder.lock(&path.join(PRIVATE).join("lock"), is_shared)?;
        if is_shared {
            folder.lock(&folder.private("lock"), false)?;
        }
        let trial = path.join(format!("{PRIVATE}-trial{}", folder.tag));
        match File::create_new(&trial).and_then(|_| fs::remove_file(&trial)) {
            Err(cause) if cause.kind() != io::ErrorKind::AlreadyExists => Err(folder.unusable(cause)),
            _ => Ok(folder),
        }
    }

    fn unusable(&self, cause: io::Error) -> Error {
        Error::input(format!("cannot write to the folder {}: {cause}; choose another with --out", self.path.display()))
    }

    fn lock(&mut self, lock: &Path, is_shared: bool) -> Result<()> {
        if std::env::var_os("SHOPSIM_LOCK").is_some_and(|value| value == "off") {
            return Ok(());
        }
        let file = File::options().read(true).append(true).create(true).open(lock);
        let file = file.map_err(|cause| self.unusable(cause))?;
        if is_shared { file.try_lock_shared() } else { file.try_lock() }
            .map_err(|cause| unlocked(&self.path, cause))?;
        self._locks.push(file);
        Ok(())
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

    fn register(&self) -> Register {
        Register::read(&self.path, &self.private("files"))
    }

    fn is_input(&self, path: &Path) -> bool {
        fs::canonicalize(path).is_ok_and(|real| self.inputs.contains(&real))
    }

    /// Why the file of this name may not be replaced or removed, if there is one and it may not.
    fn objection(&self, register: &Register, name: &str) -> Option<String> {
        let (path, command) = (self.path.join(name), self.author.command());
        fs::symlink_metadata(&path).ok()?;
        let mut digests = register.digests(self.author, name).peekable();
        if self.is_input(&path) {
            Some("is an input".into())
        } else if digests.peek().is_none() {
            Some(format!("was not written by shopsim {command}"))
        } else {
            let now = digest(&path).ok();
            (!digests.any(|then| Some(then) == now.as_deref()))
                .then(|| format!("has changed since shopsim {command} wrote it"))
        }
    }

    fn check(&self, register: &Register, names: &[String]) -> Result<()> {
        let objection = |name: &String| Some((self.path.join(name), self.objection(register, name)?));
        in_the_way(names.iter().filter_map(objection).collect())
    }

    /// A shard carries its own proof, and a damaged one is there to be run again.
    fn check_shard(&self) -> Result<()> {
        let path = self.shard();
        let objection = match fs::symlink_metadata(&path) {
            Ok(_) if self.is_input(&path) => "is an input",
            Ok(about) if !about.is_file() || !is_shard(&path) => "is not a shard",
            _ => return Ok(()),
        };
        in_the_way(vec![(path, objection.into())])
    }

    pub(crate) fn save_shard(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.check_shard().and_then(|()| self.replace(&self.shard(), fill))
    }

    pub(crate) fn save_progress(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.replace(&self.progress(), fill)
    }

    /// Puts a file in place in one step, and makes sure that it is on the disk first.
    fn replace(&self, path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let draft = self.private("draft");
        let written = write(&draft, fill).and_then(|file| file.sync_all()).and_then(|()| fs::rename(&draft, path));
        written.map_err(|cause| Error::writing(path, cause)).inspect_err(|_| _ = fs::remove_file(&draft))
    }

    pub(super) fn batch(&self) -> Result<Batch<'_>> {
        let drafts = self.private("drafts");
        _ = fs::remove_dir_all(&drafts);
        fs::create_dir(&drafts).map_err(|cause| Error::writing(&self.path, cause))?;
        Ok(Batch { folder: self, drafts, names: Vec::new() })
    }
}

fn unlocked(folder: &Path, cause: TryLockError) -> Error {
    let folder = folder.display();
    Error::other(match cause {
        TryLockError::WouldBlock => {
            format!("another run is writing to {folder}; wait for it, or choose another folder with --out")
        }
        TryLockError::Error(cause) => format!(
            "cannot lock the folder {folder}: {cause}; choose one on another file system with --out, \
             or set SHOPSIM_LOCK=off and see to it that no other run writes there"
        ),
    })
}

fn in_the_way(files: Vec<(PathBuf, String)>) -> Result<()> {
    let line = |(path, objection): &(PathBuf, String)| format!("{} {objection}, and would be replaced", path.display());
    let fix = |them: &str| format!("move {them} away, or choose another folder with --out");
    match &files[..] {
        [] => Ok(()),
        [only] => Err(Error::input(format!("{}; {}", line(only), fix("it")))),
        _ => {
            let lead = Error::input(format!("{} files are in the way; {}", files.len(), fix("them")));
            Err(files.iter().fold(lead, |error, file| error.noting(&line(file))))
        }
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
    drafts: PathBuf,
    names: Vec<String>,
}

impl Batch<'_> {
    pub(super) fn add(&mut self, name: &str, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.names.push(name.into());
        write(&self.drafts.join(name), fill)
            .map(drop)
            .map_err(|cause| Error::writing(&self.folder.path.join(name), cause))
    }

    /// Gives a warning for each file of an earlier run that is out of date now, and may not be removed.
    pub(super) fn commit(self) -> Result<Vec<String>> {
        let (folder, earlier) = (self.folder, self.folder.register());
        // Someone may have been at the folder while the work went on.
        folder.check(&earlier, &self.names)?;
        let mut fresh = Register::default();
        for name in &self.names {
            let digest = digest(&self.drafts.join(name)).map_err(|cause| Error::writing(&folder.path, cause))?;
            fresh.add(folder.author, name, digest);
        }
        // Old and new are both listed meanwhile, so that a run that is killed here disowns nothing.
        self.record(&earlier.and(&fresh, |_| true))?;
        for name in &self.names {
            let path = folder.path.join(name);
            fs::rename(self.drafts.join(name), &path).map_err(|cause| Error::writing(&path, cause))?;
        }
        let mut warnings = Vec::new();
        for name in earlier.names(folder.author).filter(|name| !self.names.iter().any(|new| new == name)) {
            let path = folder.path.join(name);
            match folder.objection(&earlier, name) {
                Some(objection) => {
                    warnings.push(format!("{} is out of date, and stays: it {objection}", path.display()))
                }
                None => _ = fs::remove_file(path),
            }
        }
        self.record(&earlier.and(&fresh, |author| author != folder.author))?;
        Ok(warnings)
    }

    fn record(&self, register: &Register) -> Result<()> {
        let (draft, list) = (self.drafts.join(PRIVATE), self.folder.private("files"));
        let written = write(&draft, |out| register.write(out));
        written.and_then(|_| fs::rename(&draft, &list)).map_err(|cause| Error::writing(&list, cause))
    }
}

impl Drop for Batch<'_> {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.drafts);
    }
}

#[test]
fn a_lock_that_fails_is_an_error_with_a_way_out() {
    let cause = TryLockError::Error(io::ErrorKind::Unsupported.into());
    let message = unlocked(Path::new("out"), cause).to_string();
    assert!(message.contains("cannot lock the folder out") && message.contains("SHOPSIM_LOCK=off"), "{message}");
}
