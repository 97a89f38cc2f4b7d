//! The list of the files that shopsim wrote in a folder: a line each with the command, the SHA-256 and the name.

use super::unsigned;
use sha2::{Digest, Sha256};
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;

/// `merge` and the library write what `run` writes, and count as it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Author {
    Run,
    Fit,
    Improve,
}

impl Author {
    pub(super) fn command(self) -> &'static str {
        match self {
            Self::Run => "run",
            Self::Fit => "fit",
            Self::Improve => "improve",
        }
    }
}

/// Stands for content that is not known, and so equals no digest.
const UNKNOWN: &str = "?";

/// Each entry is an author, a name and a digest.
#[derive(Default)]
pub(super) struct Register(BTreeSet<(Author, String, String)>);

impl Register {
    pub(super) fn read(folder: &Path, list: &Path) -> Self {
        let (text, mut register, mut bare) =
            (fs::read_to_string(list).unwrap_or_default(), Self::default(), Vec::new());
        let is_here = |name: &str| Path::new(name).file_name().is_some_and(|last| last == name);
        for line in text.lines() {
            match line.split(' ').collect::<Vec<_>>()[..] {
                ["run", digest, name] if is_here(name) => register.add(Author::Run, name, digest.into()),
                ["fit", digest, name] if is_here(name) => register.add(Author::Fit, name, digest.into()),
                ["improve", digest, name] if is_here(name) => register.add(Author::Improve, name, digest.into()),
                [name] if is_here(name) => bare.push(name),
                _ => {}
            }
        }
        for (name, is_intact) in unsigned::judge(folder, list, &bare) {
            let author = if name == "times.yaml" || name.starts_with("fit") { Author::Fit } else { Author::Run };
            let digest = is_intact.then(|| digest(&folder.join(name)).ok()).flatten();
            register.add(author, name, digest.unwrap_or(UNKNOWN.into()));
        }
        register
    }

    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.0.iter().try_for_each(|(author, name, digest)| writeln!(out, "{} {digest} {name}", author.command()))
    }

    pub(super) fn add(&mut self, author: Author, name: &str, digest: String) {
        self.0.insert((author, name.into(), digest));
    }

    /// The entries of the authors that are `kept`, and all of `fresh`.
    pub(super) fn and(&self, fresh: &Self, kept: impl Fn(Author) -> bool) -> Self {
        Self(self.0.iter().filter(|entry| kept(entry.0)).chain(&fresh.0).cloned().collect())
    }

    pub(super) fn names(&self, author: Author) -> impl Iterator<Item = &str> {
        let names = self.0.iter().filter(|entry| entry.0 == author).map(|entry| entry.1.as_str());
        BTreeSet::from_iter(names).into_iter()
    }

    pub(super) fn digests(&self, author: Author, name: &str) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |entry| entry.0 == author && entry.1 == name).map(|entry| entry.2.as_str())
    }
}

/// Of a plain file; a pipe or a device might never end.
pub(super) fn digest(path: &Path) -> io::Result<String> {
    if !fs::symlink_metadata(path)?.is_file() {
        return Err(io::ErrorKind::InvalidInput.into());
    }
    let (mut file, mut digest) = (BufReader::with_capacity(1 << 16, File::open(path)?), Sha256::new());
    while let chunk @ [_, ..] = file.fill_buf()? {
        let length = chunk.len();
        digest.update(chunk);
        file.consume(length);
    }
    Ok(crate::words::hex(&digest.finalize()))
}
