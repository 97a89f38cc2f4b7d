//! The zipped XML parts that XLSX and ODS workbooks are made of.

use crate::limits::UNPACKED_BYTES;
use quick_xml::events::{BytesStart, Event};
use std::io::{BufReader, Cursor, Read};

pub(super) type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;
pub(super) type Parsed<T> = Result<T, Box<dyn std::error::Error>>;

/// A zip file may lie about its sizes, so it is also unpacked and counted.
pub(super) fn is_within_limit(archive: &mut Archive) -> Parsed<bool> {
    if archive.decompressed_size().is_some_and(|size| size > u128::from(UNPACKED_BYTES)) {
        return Ok(false);
    }
    let mut size = 0;
    for index in 0..archive.len() {
        size += std::io::copy(&mut archive.by_index(index)?.take(UNPACKED_BYTES + 1), &mut std::io::sink())?;
        if size > UNPACKED_BYTES {
            return Ok(false);
        }
    }
    Ok(true)
}

pub(super) fn walk(archive: &mut Archive, part: &str, mut visit: impl FnMut(Event)) -> Parsed<()> {
    let is_part = |&index: &usize| {
        let name = archive.name_for_index(index).and_then(Result::ok);
        name.is_some_and(|name| name.replace('\\', "/").eq_ignore_ascii_case(part))
    };
    let index = (0..archive.len()).find(is_part).ok_or("a part is missing")?;
    let (mut reader, mut buffer) =
        (quick_xml::Reader::from_reader(BufReader::new(archive.by_index(index)?)), Vec::new());
    let config = reader.config_mut();
    (config.expand_empty_elements, config.check_end_names) = (true, false);
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer)? {
            Event::Eof => return Ok(()),
            event => visit(event),
        }
    }
}

pub(super) fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let found = tag.attributes().with_checks(false).flatten().find(|found| found.key.local_name().as_ref() == name)?;
    quick_xml::escape::unescape(&found.value).ok().map(String::from)
}
