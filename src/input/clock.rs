//! Durations such as `1:30` and dates, turned into the scenario's time unit.

use super::suggest::quoted;
use jiff::civil::DateTime;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Clock {
    /// The seconds in a time unit.
    pub unit: Option<f64>,
    /// What time 0 stands for.
    pub start: Option<DateTime>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum DateOrder {
    DayFirst,
    MonthFirst,
}

impl DateOrder {
    pub(super) const NAMES: [(&str, Self); 2] = [("dmy", Self::DayFirst), ("mdy", Self::MonthFirst)];

    /// What a date gives away about its own order.
    pub(super) fn shown_by(text: &str) -> Option<Self> {
        match Self::NAMES.map(|(_, order)| date(text, Some(order)).is_some()) {
            [true, false] => Some(Self::DayFirst),
            [false, true] => Some(Self::MonthFirst),
            _ => None,
        }
    }
}

const UNITS: [(f64, &str); 5] = [
    (1.0, "s sec secs second seconds sek sekunden"),
    (60.0, "min mins minute minutes minuten minutos minuti"),
    (3600.0, "h hr hrs hour hours std stunden heures horas ore"),
    (86_400.0, "d day days tage jours dias"),
    (604_800.0, "week weeks wk"),
];

pub(super) fn unit_seconds(word: &str) -> Option<f64> {
    let word = word.trim().trim_end_matches('.').to_lowercase();
    UNITS.iter().find(|(_, words)| words.split(' ').any(|known| known == word)).map(|unit| unit.0)
}

pub(super) fn unit_name(seconds: f64) -> &'static str {
    UNITS.iter().find(|unit| unit.0 == seconds).and_then(|unit| unit.1.split(' ').next()).unwrap_or_default()
}

fn digits<T: std::str::FromStr>(text: &str) -> Option<T> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?
}

/// The seconds in `h:mm` or `h:mm:ss`.
pub(super) fn duration(text: &str) -> Option<f64> {
    let (hours, rest) = text.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "0"));
    let seconds = seconds.replace(',', ".").parse::<f64>().ok().filter(|seconds| (0.0..60.0).contains(seconds))?;
    let minutes = digits::<u8>(minutes).filter(|&number| number < 60 && minutes.len() == 2)?;
    Some(f64::from(digits::<u32>(hours)?) * 3600.0 + f64::from(minutes) * 60.0 + seconds)
}

/// A date with or without a time of day. Without `order`, one that can be read in two ways gives nothing.
pub(super) fn date(text: &str, order: Option<DateOrder>) -> Option<DateTime> {
    if let Some(text) = month_as_number(text) {
        return date(&text, None);
    }
    let (day, time) = text.split_once([' ', 'T']).unwrap_or((text, "0:00"));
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
    let time = time.trim().trim_end_matches('Z').to_lowercase();
    let seconds = match (time.strip_suffix("am"), time.strip_suffix("pm")) {
        (Some(time), _) => duration(time.trim())? % 43_200.0,
        (_, Some(time)) => duration(time.trim())? % 43_200.0 + 43_200.0,
        _ => duration(&time).filter(|&seconds| seconds <= 86_400.0)?,
    };
    day.at(0, 0, 0, 0).checked_add(jiff::SignedDuration::from_secs_f64(seconds)).ok()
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

pub(super) fn is_date(text: &str) -> bool {
    DateOrder::NAMES.iter().any(|&(_, order)| date(text, Some(order)).is_some())
}

impl Clock {
    pub(super) fn in_units(&self, seconds: f64, text: &str) -> Result<f64, String> {
        let lack = || format!("{} needs a known time unit; set `time_unit` to s, min, h or d", quoted(text));
        self.unit.map(|unit| seconds / unit).ok_or_else(lack)
    }

    /// The time from the start to the date in `text`.
    pub(super) fn until(&self, text: &str, order: Option<DateOrder>) -> Result<f64, String> {
        let Some(start) = self.start else {
            return Err(format!(
                "{} is a date, so time 0 needs one too; give the scenario a `start` and a `time_unit`, \
                 or pass --set start=YYYY-MM-DD --set time_unit=min",
                quoted(text)
            ));
        };
        let unclear =
            || format!("in {} day and month are unclear; write YYYY-MM-DD, or set `dates` to dmy or mdy", quoted(text));
        self.in_units(date(text, order).ok_or_else(unclear)?.duration_since(start).as_secs_f64(), text)
    }
}
