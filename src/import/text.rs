//! Files as bytes, and bytes as text in whatever encoding an editor or a spreadsheet chose.

use super::table::known_headers;
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs::{WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1254};
use std::{fs::File, io::Read, path::Path};

pub(crate) fn read(path: &Path, limit: u64) -> Result<Vec<u8>, String> {
    let about = std::fs::metadata(path).map_err(|cause| match cause.kind() {
        std::io::ErrorKind::NotFound => format!("there is no such file{}", nearby(path)),
        _ => format!("cannot be read: {cause}"),
    })?;
    if !about.is_file() {
        return Err("is a folder or a device; name a file".into());
    }
    if about.len() > limit {
        return Err(too_large(limit));
    }
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes));
    read.map(|_| bytes).map_err(|cause| format!("cannot be read: {cause}"))
}

pub(crate) fn too_large(limit: u64) -> String {
    format!("is larger than the limit of {} MB; split it, or use `generate` for made-up jobs", limit >> 20)
}

fn nearby(path: &Path) -> String {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten().take(10_000);
    let names: Vec<String> = entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
    match crate::words::nearest(&file_name(path), names.iter().map(String::as_str)) {
        Some(name) => format!("; did you mean `{name}`?"),
        None => "; check the name and the folder".into(),
    }
}

pub(crate) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The text with plain line feeds. `named` overrules the guess for a file that has no byte-order mark.
pub(crate) fn decode(bytes: &[u8], named: Option<&'static Encoding>) -> Result<String, String> {
    let (text, encoding, damaged) = named.unwrap_or_else(|| guess(bytes)).decode(bytes);
    if damaged {
        let line = 1 + text.split('\u{fffd}').next().unwrap_or_default().matches('\n').count();
        return Err(format!(
            "line {line} is not valid {} text; mend it, or save the file again as UTF-8",
            encoding.name()
        ));
    }
    if text.contains('\0') {
        return Err("is not a text file; save it as UTF-8 text, or a table as CSV or XLSX".into());
    }
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into() })
}

/// Says so where the encoding is a guess, since names may then come out wrong.
pub(crate) fn guessed_code_page(bytes: &[u8]) -> Option<String> {
    let is_marked = Encoding::for_bom(bytes).is_some();
    Some(guess(bytes))
        .filter(|encoding| !is_marked && ![UTF_8, UTF_16LE, UTF_16BE].contains(encoding))
        .map(|encoding| format!("text as {}, unless `encoding` names another", encoding.name()))
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(4096)];
    let zeros = |first| head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let is_mostly_utf8 = || {
        let weigh = |chunk: std::str::Utf8Chunk| {
            (chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count(), chunk.invalid().len())
        };
        let (sound, stray) = bytes.utf8_chunks().map(weigh).fold((0, 0), |sum, part| (sum.0 + part.0, sum.1 + part.1));
        sound >= 2 * stray
    };
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > head.len() / 4 && even < odd / 4 => UTF_16LE,
        (even, odd) if even > head.len() / 4 && odd < even / 4 => UTF_16BE,
        _ if is_mostly_utf8() => UTF_8,
        _ => code_page(bytes),
    }
}

/// A short table gives the detector little to go by, so a code page in which more headers make sense overrules it.
fn code_page(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for line in bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii()).take(5_000) {
        detector.feed(&line[..line.len().min(2_000)], false);
    }
    detector.feed(b"\n", true);
    let head = &bytes[..bytes.len().min(2_000)];
    let known = |encoding: &&'static Encoding| known_headers(&encoding.decode_without_bom_handling(head).0);
    let is_sound = |encoding: &&'static Encoding| !encoding.decode_without_bom_handling(bytes).1;
    // Of equals, the last wins.
    let others = [BIG5, EUC_KR, SHIFT_JIS, GBK, WINDOWS_1254, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252];
    // One or two accents, as in `fenêtre`, would suit several code pages, and the Western one is the commonest.
    let accents = std::collections::HashSet::<u8>::from_iter(bytes.iter().copied().filter(|byte| !byte.is_ascii()));
    let is_sparse = accents.len() < 4
        && accents.iter().all(|&byte| byte >= 0xC0)
        && bytes.windows(3).all(|run| run.iter().any(u8::is_ascii));
    let pages =
        others.into_iter().chain([if is_sparse { WINDOWS_1252 } else { detector.guess(None, Utf8Detection::Deny) }]);
    pages.filter(is_sound).max_by_key(known).unwrap_or(WINDOWS_1252)
}
