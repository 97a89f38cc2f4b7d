//! The way in for `cargo fuzz`, which alone builds this.

use super::clock::Clock;
use super::{FileOptions, Layout, dates, history, read, read_plan};
use std::io::{Cursor, Write};

/// Gives some bytes to a reader. The first picks the reader and its options; form feeds part several files.
pub fn read_any(bytes: &[u8]) {
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let clock =
        if choice & 1 == 0 { Clock::default() } else { Clock::new(Some(60.0), dates::date("2027-03-01", None)) };
    let layout = Layout::NAMES.get(usize::from(choice >> 3).wrapping_sub(16)).map(|named| named.1);
    let options = FileOptions { layout, ..FileOptions::default() };
    let files = |parts: Vec<Vec<u8>>| Vec::from_iter(parts.into_iter().map(|part| ("jobs.txt".into(), part)));
    match choice >> 1 & 3 {
        0 => drop(read(&files(bytes.splitn(5, |&byte| byte == 12).map(Vec::from).collect()), &options, &[], &clock)),
        1 => drop(
            history::read(bytes, &options, &clock).map(|log| crate::study::ways::ways(&Vec::from_iter(&log.cases))),
        ),
        2 => drop(read_plan(bytes, &options, [None; 2], &clock)),
        _ => drop(read(&files(Vec::from_iter(as_ods(bytes))), &options, &[], &clock)),
    }
}

fn as_ods(content: &[u8]) -> Option<Vec<u8>> {
    let mut out = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    out.start_file("content.xml", stored).ok()?;
    out.write_all(content).ok()?;
    Some(out.finish().ok()?.into_inner())
}
