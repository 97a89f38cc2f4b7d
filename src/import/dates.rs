//! Dates, times of day and durations such as `1:30`, as people write them.

use jiff::civil::DateTime;

pub(crate) const DAY: f64 = 86_400.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Moment {
    /// As the clock on the wall shows it.
    pub local: DateTime,
    /// The seconds by which that clock is ahead of UTC, where the text says so.
    pub offset: Option<f64>,
    /// It was written without a time of day.
    pub is_day: bool,
}

impl Moment {
    pub(crate) fn since_midnight(&self) -> f64 {
        self.local.duration_since(self.local.start_of_day()).as_secs_f64()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum DateOrder {
    DayFirst,
    MonthFirst,
}

impl DateOrder {
    pub(crate) const NAMES: [(&str, Self); 2] = [("dmy", Self::DayFirst), ("mdy", Self::MonthFirst)];

    /// What a date gives away about its own order.
    pub(crate) fn shown_by(text: &str) -> Option<Self> {
        match Self::NAMES.map(|(_, order)| date(text, Some(order)).is_some()) {
            [true, false] => Some(Self::DayFirst),
            [false, true] => Some(Self::MonthFirst),
            _ => None,
        }
    }
}

fn digits<T: std::str::FromStr>(text: &str) -> Option<T> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?
}

/// The seconds in `h:mm` or `h:mm:ss`.
pub(crate) fn duration(text: &str) -> Option<f64> {
    let (hours, rest) = text.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "0"));
    let seconds = seconds.replace(',', ".").parse::<f64>().ok().filter(|seconds| (0.0..60.0).contains(seconds))?;
    let minutes = digits::<u8>(minutes).filter(|&number| number < 60 && minutes.len() == 2)?;
    Some(f64::from(digits::<u32>(hours)?) * 3600.0 + f64::from(minutes) * 60.0 + seconds)
}

/// The seconds since midnight in `8:00`, `8:00 pm` or `24:00`.
pub(crate) fn time_of_day(text: &str) -> Option<f64> {
    let text = text.trim().to_lowercase();
    match (text.strip_suffix("am"), text.strip_suffix("pm")) {
        (Some(time), _) => Some(duration(time.trim())? % (DAY / 2.0)),
        (_, Some(time)) => Some(duration(time.trim())? % (DAY / 2.0) + DAY / 2.0),
        _ => duration(&text).filter(|&seconds| seconds <= DAY),
    }
}

/// Takes `Z`, `UTC`, `+01:00`, `-0500` or `+02` off the end of a time of day.
fn without_offset(text: &str) -> Option<(&str, Option<f64>)> {
    let Some(time) = text.find(':') else { return Some((text, None)) };
    let (text, offset) = match text[time..].find(['+', '-']).map(|sign| text.split_at(time + sign)) {
        Some((text, offset)) => {
            let (sign, size) = (if offset.starts_with('-') { -1.0 } else { 1.0 }, &offset[1..]);
            let (hours, minutes) = size.split_once(':').or(size.split_at_checked(2)).unwrap_or((size, ""));
            let seconds = duration(&format!("{hours}:{minutes:0>2}")).filter(|&seconds| seconds < DAY)?;
            (text.trim_end(), Some(sign * seconds))
        }
        None => (text, None),
    };
    Some(match ["Z", "z", "UTC", "GMT"].iter().find_map(|zone| text.strip_suffix(zone)) {
        Some(text) => (text.trim_end(), offset.or(Some(0.0))),
        None => (text, offset),
    })
}

/// A date with or without a time of day. Without `order`, one that can be read in two ways gives nothing.
pub(crate) fn date(text: &str, order: Option<DateOrder>) -> Option<Moment> {
    if let Some(text) = with_marks(text) {
        return date(&text, order);
    }
    let (text, offset) = without_offset(text)?;
    if let Some(text) = month_as_number(text) {
        return date(&text, None).map(|moment| Moment { offset, ..moment });
    }
    let (day, time) = text.split_once([' ', 'T']).map_or((text, None), |(day, time)| (day, Some(time)));
    let mut parts = day.split(['-', '.', '/']);
    let (first, second, third) = (parts.next()?, parts.next()?, parts.next()?);
    let on = |year: &str, month, day| {
        let year =
            digits::<i16>(year).filter(|_| matches!(year.len(), 2 | 4))? + if year.len() == 2 { 2000 } else { 0 };
        jiff::civil::Date::new(year, digits(month)?, digits(day)?).ok()
    };
    let day = match order.or(day.contains('.').then_some(DateOrder::DayFirst)) {
        _ if parts.next().is_some() => None,
        _ if first.len() == 4 => on(first, second, third),
        Some(DateOrder::DayFirst) => on(third, second, first),
        Some(DateOrder::MonthFirst) => on(third, first, second),
        None => match (on(third, second, first), on(third, first, second)) {
            (Some(one), Some(other)) => (one == other).then_some(one),
            (one, other) => one.or(other),
        },
    }?;
    let seconds = jiff::SignedDuration::from_secs_f64(time.map_or(Some(0.0), time_of_day)?);
    Some(Moment { local: day.at(0, 0, 0, 0).checked_add(seconds).ok()?, offset, is_day: time.is_none() })
}

/// `2 Mar 2027`, `2-Mar-27` and `March 2, 2027` as `2.3.2027`, with any time of day after it.
fn month_as_number(text: &str) -> Option<String> {
    const MONTHS: [&str; 12] = [
        "january",
        "february",
        "march",
        "april",
        "may",
        "june",
        "july",
        "august",
        "september",
        "october",
        "november",
        "december",
    ];
    let month = |word: &str| {
        MONTHS.iter().position(|name| {
            word.len() > 2 && name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
        })
    };
    let mut words = text.split([' ', '-', ',', '.']).filter(|word| !word.is_empty());
    let (first, second, year) = (words.next()?, words.next()?, digits::<u16>(words.next()?)?);
    let (day, month) = month(second).map(|month| (first, month)).or_else(|| Some((second, month(first)?)))?;
    Some(words.fold(format!("{}.{}.{year}", digits::<u8>(day)?, month + 1), |text, word| text + " " + word))
}

pub(crate) fn is_date(text: &str) -> bool {
    DateOrder::NAMES.iter().any(|&(_, order)| date(text, Some(order)).is_some())
}

/// A spreadsheet's count of days, 20270301, or the seconds since 1970, written as a date.
pub(super) fn date_of_number(number: f64) -> Option<String> {
    let (year, seconds) = match number {
        2e7..2.1e7 => {
            return Some(format!(
                "{}-{:02}-{:02}",
                number as u32 / 10_000,
                number as u32 / 100 % 100,
                number as u32 % 100
            ));
        }
        1e9..4e9 => (jiff::civil::date(1970, 1, 1), number),
        1.0..1e5 => (jiff::civil::date(1899, 12, 30), number * DAY),
        _ => return None,
    };
    let moment = year.at(0, 0, 0, 0).checked_add(jiff::SignedDuration::from_secs(seconds.round() as i64)).ok()?;
    Some(if number < 1e5 && number.fract() == 0.0 { moment.date().to_string() } else { moment.to_string() })
}

/// `20270301T080000Z` as `2027-03-01T08:00:00Z`.
fn with_marks(text: &str) -> Option<String> {
    let (day, time) = text.split_once('T').filter(|(day, _)| day.len() == 8 && digits::<u32>(day).is_some())?;
    let (clock, rest) = time.split_at(time.find(|c: char| !c.is_ascii_digit()).unwrap_or(time.len()));
    let clock = Vec::from_iter((0..clock.len() / 2).map(|pair| &clock[2 * pair..][..2])).join(":");
    Some(format!("{}-{}-{}T{clock}{rest}", &day[..4], &day[4..6], &day[6..]))
}
