//! A week of shifts by the clock.

use super::times::spans;
use crate::import::clock::Clock;
use crate::import::dates::{DAY, duration, time_of_day};
use crate::input::fault::{Read, Within};
use crate::input::node::Node;
use crate::model::{Shifts, ticks};
use crate::words::{instead, quoted};

pub(in crate::input) const DAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// From 0 for Monday.
fn day(word: &str) -> Option<usize> {
    let word = word.trim().to_lowercase();
    DAYS.iter().position(|day| word.len() >= 3 && day.starts_with(&word))
}

/// Such as `sat`, `mon-fri`, `sun-thu` or `mon, wed`.
fn days(key: &Node) -> Read<Vec<usize>> {
    let known = |word: &str| {
        day(word).ok_or_else(|| {
            let fix = instead(word.trim(), DAYS.map(|day| &day[..3]).into_iter().chain(["period", "open"]));
            key.fault(format!("{} is no day of the week; {fix}", quoted(word.trim())))
        })
    };
    let mut days = Vec::new();
    for part in key.name().split(',') {
        let (from, to) = part.split_once(['-', '–']).unwrap_or((part, part));
        let (from, to) = (known(from)?, known(to)?);
        days.extend((0..=(to + 7 - from) % 7).map(|later| (from + later) % 7));
    }
    Ok(days)
}

/// Whether `shifts` is written by the days of the week, rather than with a `period`.
pub(super) fn is_by_days(node: &Node) -> bool {
    let keys = node.as_map().unwrap_or_default().iter().map(|(key, _)| key.name());
    keys.into_iter().any(|key| key.split([',', '-', '–']).next().and_then(day).is_some())
}

pub(super) fn shifts(node: &Node, clock: &Clock) -> Read<Shifts> {
    if let Some(key) = node.entry("period").or(node.entry("open")) {
        return Err(key.fault("shifts go either by `period` and `open` or by the days of the week; keep one"));
    }
    let Some((start, unit)) = clock.start.zip(clock.unit) else {
        return Err(node.fault("shifts by the days of the week need a `start`, such as 2027-03-01, and a `time_unit` of s, min, h or d; add them"));
    };
    let week = 7.0 * DAY;
    let lead = f64::from(start.local.weekday().to_monday_zero_offset()) * DAY + start.since_midnight();
    let by_the_clock = |end: &Node| {
        let seconds = time_of_day(end.name()).or(duration(end.name())).filter(|seconds| (0.0..=DAY).contains(seconds));
        seconds.ok_or_else(|| end.expected("a time of day in quotes, from \"0:00\" to \"24:00\""))
    };
    let shift = |span: &Node, [from, to]: [&Node; 2]| match (by_the_clock(from)?, by_the_clock(to)?) {
        (from, to) if from == to => {
            Err(span.fault("this shift has no length; for the whole day, write [\"0:00\", \"24:00\"]"))
        }
        // A night shift belongs to the day on which it starts.
        (from, to) => Ok((from, if to < from { to + DAY } else { to })),
    };
    let (mut open, mut is_named) = (Vec::new(), [false; 7]);
    for (key, list) in node.as_map().unwrap_or_default() {
        let shifts = if list.is_null() {
            Vec::new()
        } else {
            spans(list, "[[\"6:00\", \"14:00\"]]", shift).within(|| quoted(key.name()))?
        };
        for day in days(key)? {
            if std::mem::replace(&mut is_named[day], true) {
                return Err(key.fault(format!("`{}` is named twice; give each day's shifts once", &DAYS[day][..3])));
            }
            open.extend(shifts.iter().map(|&(from, to)| {
                let begins = (day as f64 * DAY + from - lead).rem_euclid(week);
                (ticks(begins / unit), ticks((begins + to - from) / unit))
            }));
        }
    }
    Ok(Shifts::new(ticks(week / unit), &open))
}
