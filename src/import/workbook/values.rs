//! A workbook's values as the text that a reader sees.

use crate::import::sheet::BLANK_FORMULA;
use calamine::DataRef;

pub(super) fn column_name(column: usize) -> String {
    let before = if column < 26 { String::new() } else { column_name(column / 26 - 1) };
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}

pub(super) fn blank_formula(row: usize, column: usize) -> String {
    format!("{BLANK_FORMULA}{}{}!", column_name(column), row + 1)
}

pub(super) fn length(days: f64) -> String {
    let millis = (days.abs() * 86_400_000.0).round() as u64;
    let sign = if days < 0.0 { "-" } else { "" };
    format!("{sign}{}:{:02}:{:06.3}", millis / 3_600_000, millis / 60_000 % 60, (millis % 60_000) as f64 / 1000.0)
}

/// Whether it is a number of the workbook's own.
pub(super) fn is_exact(value: &DataRef) -> bool {
    matches!(value, DataRef::Int(_) | DataRef::Float(_))
}

/// A date at midnight is a day, unless its format shows a time.
pub(super) fn shown(value: &DataRef, shows_time: bool) -> String {
    match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::Bool(flag) => flag.to_string(),
        // A length of time in a clock format is stored as a date in the calendar's first year.
        DataRef::DateTime(time) if time.is_duration() || time.as_f64() < 366.0 => length(time.as_f64()),
        DataRef::DateTime(time) if time.as_f64() < 2_958_466.0 => {
            let (year, month, day, ..) = time.to_ymd_hms_milli();
            let seconds = (time.as_f64().fract() * 86_400.0).round() as u32;
            let time = format!(" {:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
            format!("{year:04}-{month:02}-{day:02}{}", if shows_time || seconds > 0 { &time } else { "" })
        }
        DataRef::DateTime(_) => "#NUM!".into(),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}
