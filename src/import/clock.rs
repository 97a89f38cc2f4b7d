//! Durations, dates and times of day, turned into the scenario's time unit.

use super::dates::{DAY, DateOrder, Moment, date, duration, is_date, time_of_day};
use crate::words::quoted;
use crate::words::series;
use std::{cell::RefCell, collections::BTreeSet, rc::Rc};

#[derive(Clone, Default)]
pub(crate) struct Clock {
    /// The seconds in a time unit.
    pub unit: Option<f64>,
    /// What time 0 stands for.
    pub start: Option<Moment>,
    /// The readings that a user might not expect, so far. Clones share them.
    readings: Rc<RefCell<BTreeSet<(Reading, Point)>>>,
}

/// What a point in time is for, which settles how it is read.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Point {
    Release,
    Due,
    Deadline,
    ClosedFrom,
    ClosedTo,
    Shift,
    Warmup,
    Horizon,
    Logged,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reading {
    EndOfDay,
    TimeOfDay,
    BeforeStart,
    /// `8:00` as eight hours.
    Hours,
    /// The same, since it or another in its column is past 24:00.
    ManyHours,
    Midnight,
    /// A plain number in a shift.
    FromStart,
    /// Plain numbers that may be a spreadsheet's dates.
    DayNumbers,
}

impl Point {
    fn plural(self) -> &'static str {
        match self {
            Self::Release => "releases",
            Self::Due => "due dates",
            Self::Deadline => "the deadline",
            Self::ClosedFrom | Self::ClosedTo => "closures",
            Self::Shift => "shifts",
            Self::Warmup => "the warm-up",
            Self::Horizon => "the horizon",
            Self::Logged => "the log",
        }
    }
}

const UNITS: [(f64, &str); 5] = [
    (1.0, "s sec secs second seconds sek sekunden secondes segundos seg secondi сек 秒"),
    (60.0, "min mins minute minutes minuten minutos minuti minuto minut мин 分 分钟"),
    (3600.0, "h hr hrs hour hours std stunden heures horas ore stunde heure hora uur godz ч час 小时"),
    (86_400.0, "d day days tage jours dias"),
    (604_800.0, "week weeks wk"),
];

pub(crate) fn unit_seconds(word: &str) -> Option<f64> {
    let word = word.trim().trim_end_matches('.').to_lowercase();
    UNITS.iter().find(|(_, words)| words.split(' ').any(|known| known == word)).map(|unit| unit.0)
}

pub(crate) fn unit_name(seconds: f64) -> &'static str {
    UNITS.iter().find(|unit| unit.0 == seconds).and_then(|unit| unit.1.split(' ').next()).unwrap_or_default()
}

impl Clock {
    pub(crate) fn new(unit: Option<f64>, start: Option<Moment>) -> Self {
        Self { unit, start, readings: Rc::default() }
    }

    /// Goes on with the readings of `earlier`.
    pub(crate) fn after(self, earlier: &Self) -> Self {
        Self { readings: earlier.readings.clone(), ..self }
    }

    /// All that a time read with it depends on.
    pub(crate) fn terms(&self) -> impl std::fmt::Debug + use<> {
        (self.unit, self.start)
    }

    pub(crate) fn in_units(&self, seconds: f64, text: &str) -> Result<f64, String> {
        let lack = || format!("{} needs a known time unit; set `time_unit` to s, min, h or d", quoted(text));
        self.unit.map(|unit| seconds / unit).ok_or_else(lack)
    }

    fn note(&self, reading: Reading, point: Point) {
        self.readings.borrow_mut().insert((reading, point));
    }

    /// The seconds from midnight to the start, unless time 0 is midnight and so both count alike.
    fn late_start(&self) -> Option<f64> {
        self.start.map(|start| start.since_midnight()).filter(|&seconds| seconds > 0.0)
    }

    /// The time from the start to a date or a time of day, below 0 if it comes before. Other text gives `None`, and is
    /// a length from time 0; so is `8:00` with `as_hours`.
    pub(crate) fn until(
        &self,
        text: &str,
        point: Point,
        order: Option<DateOrder>,
        as_hours: bool,
    ) -> Option<Result<f64, String>> {
        if is_date(text) {
            return Some(self.until_date(text, point, order));
        }
        let start = self.start?.since_midnight();
        let Some(time) = time_of_day(text).filter(|_| !as_hours && matches!(point, Point::Release | Point::Due)) else {
            if start > 0.0 && point != Point::Shift && duration(text).is_some() {
                let is_timed = matches!(point, Point::Release | Point::Due);
                self.note(if is_timed { Reading::ManyHours } else { Reading::Hours }, point);
            }
            return None;
        };
        self.note(Reading::TimeOfDay, point);
        if time < start {
            self.note(Reading::BeforeStart, point);
        }
        Some(self.in_units(time - start, text))
    }

    fn until_date(&self, text: &str, point: Point, order: Option<DateOrder>) -> Result<f64, String> {
        let Some(start) = self.start else {
            return Err(format!(
                "{} is a date, so time 0 needs one too; give the scenario a `start` and a `time_unit`, \
                 or pass --set start=YYYY-MM-DD --set time_unit=min",
                quoted(text)
            ));
        };
        let unclear =
            || format!("in {} day and month are unclear; write YYYY-MM-DD, or set `dates` to dmy or mdy", quoted(text));
        let moment = date(text, order).ok_or_else(unclear)?;
        let mut seconds = moment.local.duration_since(start.local).as_secs_f64();
        match (start.offset, moment.offset) {
            (Some(start), Some(own)) => seconds -= own - start,
            (None, Some(own)) if own != 0.0 => {
                return Err(format!(
                    "{} has an offset from UTC and `start` has none; give it one, as in 2027-03-01 06:00+01:00",
                    quoted(text)
                ));
            }
            _ => {}
        }
        if moment.is_day && matches!(point, Point::Due | Point::Deadline | Point::Horizon | Point::ClosedTo) {
            self.note(Reading::EndOfDay, point);
            seconds += DAY;
        } else if matches!(point, Point::Due | Point::Deadline)
            && moment.since_midnight() == 0.0
            && !text.contains("24:00")
        {
            self.note(Reading::Midnight, point);
        }
        self.in_units(seconds, text)
    }

    /// The seconds from midnight on the start's day to both ends of a shift, if they are written by the clock.
    pub(crate) fn shift_by_the_clock(&self, ends: [&str; 2]) -> Option<[f64; 2]> {
        let [from, to] = ends.map(|text| self.start.and(duration(text).or_else(|| time_of_day(text))));
        let seconds = from.zip(to).map(<[f64; 2]>::from);
        if seconds.is_some() {
            self.note(Reading::TimeOfDay, Point::Shift);
        } else if self.late_start().is_some() {
            self.note(Reading::FromStart, Point::Shift);
        }
        seconds
    }

    /// Notes a column whose numbers all lie near the start's in a spreadsheet's count of days.
    pub(crate) fn watch_for_day_numbers(&self, point: Point, numbers: impl Iterator<Item = Option<f64>>) {
        let Some(start) = self.start else { return };
        let today = start.local.duration_since(jiff::civil::date(1899, 12, 30).into()).as_secs_f64() / DAY;
        let (near, mut numbers) = (today - 366.0..today + 1096.0, numbers.peekable());
        if numbers.peek().is_some() && numbers.all(|number| number.is_some_and(|number| near.contains(&number))) {
            self.note(Reading::DayNumbers, point);
        }
    }

    fn read_as(&self, reading: Reading) -> Option<String> {
        let readings = self.readings.borrow();
        let mut points: Vec<&str> =
            readings.iter().filter(|known| known.0 == reading).map(|known| known.1.plural()).collect();
        points.dedup();
        (!points.is_empty()).then(|| series(&points, 8))
    }

    /// Whether some time was read as more than its distance from time 0.
    pub(crate) fn went_by_the_calendar(&self) -> bool {
        self.read_as(Reading::EndOfDay).or(self.late_start().and(self.read_as(Reading::TimeOfDay))).is_some()
    }

    /// Says how times were read.
    pub(crate) fn notes(&self) -> Vec<String> {
        let Some(start) = self.start else { return Vec::new() };
        let (day, time) = (start.local.date(), start.local.strftime("%H:%M"));
        let say = |reading: Reading| {
            let points = self.read_as(reading)?;
            Some(match reading {
                Reading::EndOfDay => {
                    let points = points.replace("closures", "the ends of closures");
                    format!("In {points}, a day with no time of day means the end of that day.")
                }
                Reading::TimeOfDay => {
                    format!("In {points}, a time such as 8:00 is a time of day; time 0 is {time} on {day}.")
                }
                Reading::BeforeStart => format!(
                    "Some {points} fall before {time} on {day}, and so are past when the run starts; \
                     add the date if a later day is meant."
                ),
                Reading::Hours => format!(
                    "In {points}, h:mm is read as a length of time from the start at {time}; \
                     add the date for a time of day."
                ),
                Reading::ManyHours => format!(
                    "In {points}, h:mm past 24:00 is a length of time from the start at {time}, and so is the rest of \
                     its column in a table; add the date for a time of day."
                ),
                Reading::Midnight => format!(
                    "In {points}, 00:00 is the beginning of its day; for the end of the day, leave the time out."
                ),
                Reading::FromStart => format!(
                    "Plain numbers in shifts count from the start at {time}, not from midnight; \
                     write both ends as \"8:00\" for times of day."
                ),
                Reading::DayNumbers => format!(
                    "The {points} are read as lengths from time 0, but look like a spreadsheet's day numbers; \
                     if they are dates, add `dates: day_numbers` beside `file`."
                ),
            })
        };
        use Reading::*;
        [EndOfDay, TimeOfDay, BeforeStart, Hours, ManyHours, Midnight, FromStart, DayNumbers]
            .into_iter()
            .filter_map(say)
            .collect()
    }
}
