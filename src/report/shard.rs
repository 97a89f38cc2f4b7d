//! The file format of shards and of saved progress: a line with the version, CBOR, and the SHA-256 of that.

mod outline;
mod record;
mod work;

use super::json::Each;
use crate::study::{Ledger, Outline, Piece, Shard};
use record::Record;
use sha2::{Digest, Sha256};
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

const LEAD: &str = "shopsim shard ";
/// Each only adds fields to the one before, so one reader opens them all.
const VERSIONS: [&str; 3] = ["1", "2", "3"];
const VERSION: &str = VERSIONS[VERSIONS.len() - 1];

pub(crate) struct Saved {
    pub outline: Outline,
    pub shard: Shard,
    pub pieces: Vec<Piece>,
    pub is_first_version: bool,
}

/// Takes the digest of what passes through, so that the body is never held whole.
struct Digesting<'a> {
    out: &'a mut dyn Write,
    digest: Sha256,
}

impl Write for Digesting<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes).inspect(|&count| self.digest.update(&bytes[..count]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

impl Saved {
    pub(crate) fn write(outline: &Outline, shard: Shard, ledger: &Ledger, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{LEAD}{VERSION}")?;
        let mut body = BufWriter::new(Digesting { out, digest: Sha256::new() });
        let stored =
            (outline::Outline::of(outline), outline::Shard::of(&shard), Each(ledger.pieces().map(work::Piece::of)));
        ciborium::into_writer(&stored, &mut body).map_err(|fault| match fault {
            ciborium::ser::Error::Io(cause) => cause,
            other => io::Error::other(other),
        })?;
        let Digesting { out, digest } = body.into_inner().map_err(io::IntoInnerError::into_error)?;
        out.write_all(&digest.finalize())
    }

    /// A fault is worded to follow the file's name.
    pub(crate) fn read(path: &Path) -> Result<Self, String> {
        let bytes = std::fs::read(path).map_err(|cause| format!("cannot be read: {cause}"))?;
        let damaged = || "is damaged or cut short".to_string();
        let rest = bytes.strip_prefix(LEAD.as_bytes()).ok_or_else(damaged)?;
        let (version, rest) = rest.split_at(rest.iter().take(8).position(|&byte| byte == b'\n').ok_or_else(damaged)?);
        let (body, digest) = rest[1..].split_last_chunk::<32>().ok_or_else(damaged)?;
        let is_first_version = version == VERSIONS[0].as_bytes();
        if !VERSIONS.iter().any(|known| known.as_bytes() == version) {
            let version = String::from_utf8_lossy(version);
            return Err(format!(
                "has format version {}, and this shopsim reads up to version {VERSION}; upgrade shopsim",
                version.escape_debug()
            ));
        } else if Sha256::digest(body)[..] != digest[..] {
            return Err(damaged());
        }
        let (outline, shard, pieces): (outline::Outline, outline::Shard, Vec<work::Piece>) =
            ciborium::from_reader(body).map_err(|_| damaged())?;
        Ok(Self { outline: outline.restore(), shard: shard.restore(), pieces: pieces.restore(), is_first_version })
    }
}

/// Whether the file starts as a shard does, as far as it goes.
pub(super) fn is_shard(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(LEAD.len() as u64).read_to_end(&mut start));
    read.is_ok() && LEAD.as_bytes().starts_with(&start)
}
