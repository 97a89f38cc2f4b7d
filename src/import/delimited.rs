//! CSV, TSV and columns set apart by spaces.

use super::sheet::too_many_cells;
use super::{Flaw, Sheet};
use crate::limits::TABLE_CELLS;

pub(super) fn read(text: &str) -> Result<Sheet, Flaw> {
    // Spreadsheets may name the delimiter on a first line of its own.
    let named =
        text.split_once('\n').and_then(|(first, _)| match first.trim_matches('"').strip_prefix("sep=")?.as_bytes() {
            &[delimiter] => Some((delimiter, &text[first.len()..])),
            _ => None,
        });
    let (delimiter, text) =
        named.map_or_else(|| (delimiter_of(text), text), |(delimiter, rest)| (Some(delimiter), rest));
    // Counted beforehand, since a whole row is held before any of its cells is seen.
    let count = |wanted: u8| text.bytes().filter(|&byte| byte == wanted).count();
    if count(delimiter.unwrap_or(b' ')) + count(b'\n') > TABLE_CELLS {
        return Err(too_many_cells());
    }
    let mut sheet = Sheet::default();
    sheet.delimiter = delimiter;
    let Some(delimiter) = delimiter else {
        let spaced = text
            .lines()
            .filter(|line| !line.trim().is_empty())
            .take(50)
            .last()
            .is_some_and(|line| line.trim().contains(' '));
        for (index, line) in text.lines().enumerate() {
            let fields = || line.split(|c: char| spaced && c.is_whitespace()).filter(|field| !field.is_empty());
            fields()
                .enumerate()
                .try_for_each(|(column, field)| sheet.push(index + 1, column, field.trim_matches('"'), false))?;
            sheet.end_line(index + 1, fields().count());
        }
        return Ok(sheet);
    };
    let (mut reader, mut record) = (reader(text, delimiter), csv::StringRecord::new());
    let (mut line, mut counted) = (1, 0);
    while reader
        .read_record(&mut record)
        .map_err(|cause| format!("is not a readable table ({cause}); save it again as CSV"))?
    {
        // The reader passes over empty lines without counting them.
        let from = record.position().map_or(counted, |position| position.byte() as usize).min(text.len());
        let start = from + text.as_bytes()[from..].iter().take_while(|&&byte| byte == b'\n').count();
        line += text.as_bytes()[counted.min(start)..start].iter().filter(|&&byte| byte == b'\n').count();
        counted = start;
        let written = &text.as_bytes()[start..(reader.position().byte() as usize).clamp(start, text.len())];
        if record.as_slice().contains('\n') && written.iter().filter(|&&byte| byte == b'"').count() % 2 == 1 {
            return Err(Flaw(Some(line), "a quote that opens here is never closed; close it or remove it".into()));
        }
        record.iter().enumerate().try_for_each(|(column, field)| sheet.push(line, column, field, false))?;
        sheet.end_line(line, record.len());
    }
    Ok(sheet)
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

/// The one that splits the most rows. A comma comes last, since it may be a decimal mark.
fn delimiter_of(text: &str) -> Option<u8> {
    let head = &text[..(0..=text.len().min(1 << 18)).rev().find(|&end| text.is_char_boundary(end)).unwrap_or(0)];
    let widths = |delimiter: u8| {
        Vec::from_iter(reader(head, delimiter).into_records().take(200).flatten().map(|record| record.len()))
    };
    let split_rows = |delimiter: u8| widths(delimiter).into_iter().filter(|&width| width > 1).count();
    let lines = head.lines().filter(|line| !line.trim().is_empty()).take(200).count();
    let scores = [b'\t', b';', b'|', b','].map(|delimiter| (delimiter, split_rows(delimiter)));
    let most = scores.iter().map(|score| score.1).max().filter(|&most| most > 0 && 4 * most >= lines)?;
    // A mark that is missing from a header with commas parts lists within the cells.
    let mut by_commas = widths(b',');
    by_commas.dedup();
    let is_within_cells =
        |delimiter: u8| by_commas.len() == 1 && by_commas[0] > 1 && widths(delimiter).first() == Some(&1);
    scores
        .into_iter()
        .find(|&(delimiter, rows)| 3 * rows >= 2 * most && !is_within_cells(delimiter))
        .map(|(delimiter, _)| delimiter)
}
