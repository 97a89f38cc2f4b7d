//! Event logs: when each operation started and ended, in two columns or in two rows.

use super::cells::{is_absent, is_figure};
use super::heading::{evened, folded};
use super::vocabulary::has;
use super::{Frame, Reading, Role, Rows};
use crate::import::Flaw;
use crate::import::clock::{Clock, Point};
use crate::import::dates::{DateOrder, Moment, date, is_date, time_of_day};
use crate::model::TICKS_PER_UNIT;
use crate::words::{counted, quoted};
use std::collections::{HashMap, HashSet, VecDeque};

const STARTS: &str = "start started begin begun beginn gestartet debut inicio iniciado inizio anfang начало 开始 開始";
const ENDS: &str = "end ended complete completed completion finish finished stop done ende fertig beendet fin fim fine termine \
                    окончание конец 结束 完成 終了";
const CASES: &str = "case trace fall cas caso";
const ACTIVITIES: &str = "activity conceptname aktivitat activite actividad attivita atividade";

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Change {
    Start,
    Suspend,
    Resume,
    Complete,
    Abort,
    /// Such as `schedule`, which says only that the case is there.
    Other,
}

fn change(text: &str) -> Change {
    let lists = [
        (STARTS, Change::Start),
        (ENDS, Change::Complete),
        ("suspend suspended pause paused", Change::Suspend),
        ("resume resumed continue", Change::Resume),
        ("ateabort piabort abort aborted cancel cancelled canceled", Change::Abort),
    ];
    let word = folded(text);
    lists.into_iter().find(|(list, _)| has(list, &word)).map_or(Change::Other, |found| found.1)
}

/// One operation. Times are in the clock's unit.
pub(in crate::import) struct Logged {
    /// Where it starts.
    pub row: usize,
    pub start: f64,
    pub end: f64,
    pub length: f64,
}

#[derive(Default)]
pub(in crate::import) struct Log {
    /// In order of their starts.
    pub operations: Vec<Logged>,
    /// The cases that have an operation with a start or an end missing.
    pub broken: HashSet<String>,
    pub warnings: Vec<String>,
}

impl Reading {
    /// Claims the columns that tell when operations started and ended, if there are such.
    pub(in crate::import) fn claim_stamps(&mut self, frame: &Frame) -> bool {
        let heading = |column: usize| &frame.columns[column].heading;
        let filled = |column: usize| frame.cells(column).filter(|&cell| !is_absent(cell)).take(50);
        let is_stamp = |cell: crate::import::sheet::Cell| {
            is_date(cell.text) || is_figure(cell) || time_of_day(cell.text).is_some()
        };
        let stamps =
            Vec::from_iter(self.free(frame).into_iter().filter(|&column| filled(column).next().is_some_and(is_stamp)));
        // What did happen counts before what was planned.
        let best = |words: &str, beginnings: &[&str]| {
            let says = |&column: &usize| {
                heading(column).says(words)
                    || beginnings.iter().any(|word| folded(&heading(column).name).starts_with(word))
            };
            stamps
                .iter()
                .copied()
                .filter(says)
                .min_by_key(|&column| heading(column).says("planned scheduled plan soll earliest latest"))
        };
        let start = self.column(Role::Start).or(best(STARTS, &["start", "begin"]));
        let end = self.column(Role::End).or(best(ENDS, &["end", "fin", "complet"]));
        let has_both = |&column: &usize| {
            let changes = || frame.cells(column).take(2_000).map(|cell| change(cell.text));
            frame.columns[column].figures == 0
                && changes().any(|own| own == Change::Start)
                && changes().any(|own| own == Change::Complete)
        };
        let lifecycle = self.column(Role::Lifecycle).or_else(|| self.free(frame).into_iter().take(60).find(has_both));
        let is_dated = |&column: &usize| filled(column).all(|cell| is_date(cell.text));
        let is_headed = |&column: &usize| {
            heading(column).says("timestamp zeitstempel horodatage") || heading(column).role == Role::Time
        };
        let stamp = self
            .column(Role::Stamp)
            .or(stamps.iter().copied().find(is_headed))
            .or(stamps.iter().copied().find(is_dated));
        let found = match (lifecycle.zip(stamp), start.zip(end).filter(|ends| ends.0 != ends.1)) {
            (_, Some((start, end))) => [(Role::Start, start), (Role::End, end)],
            (Some((lifecycle, stamp)), _) => [(Role::Lifecycle, lifecycle), (Role::Stamp, stamp)],
            _ => return false,
        };
        self.roles.retain(|known| found.iter().all(|own| own.0 != known.0));
        self.roles.extend(found);
        true
    }

    /// Process mining has words of its own for the job and the stage.
    pub(in crate::import) fn claim_cases(&mut self, frame: &Frame) {
        let heading = |column: usize| &frame.columns[column].heading;
        let is_case = |&column: &usize| {
            heading(column).words.first().is_some_and(|word| has(CASES, word.trim_end_matches("id")))
                && heading(column)
                    .words
                    .last()
                    .is_some_and(|word| has(CASES, word.trim_end_matches("id")) || has("id name no number", word))
        };
        let case = self.free(frame).into_iter().find(is_case).filter(|_| self.column(Role::Id).is_none());
        self.roles.extend(case.map(|column| (Role::Id, column)));
        let is_activity = |&column: &usize| heading(column).says(ACTIVITIES) && !heading(column).says("instance");
        let is_event = |&column: &usize| {
            heading(column).says("event task") && frame.columns[column].figures == 0 && !frame.is_unique(column)
        };
        let has_none = frame.headed(&[Role::Stage, Role::Step]).all(|column| heading(column).says("resource"));
        let activity = self.free(frame).into_iter().find(is_activity).or(self
            .free(frame)
            .into_iter()
            .find(is_event)
            .filter(|_| has_none && case.is_some()));
        self.roles.extend(activity.filter(|_| self.column(Role::Stage).is_none()).map(|column| (Role::Stage, column)));
    }

    fn stamps(&self) -> Vec<usize> {
        [Role::Start, Role::End, Role::Stamp].iter().filter_map(|&role| self.column(role)).collect()
    }

    /// A log with dates counts from its first, unless the scenario has a `start`.
    pub(in crate::import) fn log_clock(&self, frame: &Frame, order: Option<DateOrder>, clock: &Clock) -> Clock {
        let cells = || self.stamps().into_iter().flat_map(|column| frame.cells(column));
        let order =
            order.or_else(|| cells().find_map(|cell| DateOrder::shown_by(cell.text))).or(Some(DateOrder::DayFirst));
        let earliest = cells().filter_map(|cell| date(cell.text, order)).min_by_key(|moment| moment.local);
        let mut clock = clock.clone();
        if let Some(first) = earliest {
            clock.unit = clock.unit.or(self.stages.iter().find_map(|stage| frame.first_unit(stage.low))).or(Some(60.0));
            clock.start = clock.start.or(Some(Moment { offset: first.offset.or(Some(0.0)), ..first }));
        }
        clock
    }
}

impl Rows<'_> {
    fn stamp(&self, row: usize, role: Role) -> Result<Option<f64>, Flaw> {
        let column = self.reading.column(role).filter(|&column| !is_absent(self.frame.cell(row, column)));
        let read = |column: usize| {
            let at = self.figures.instant(self.frame.cell(row, column), self.frame.columns[column].unit, Point::Logged);
            at.map_err(|cause| self.frame.flaw(row, column, &cause))
        };
        column.map(read).transpose()
    }

    pub(in crate::import) fn log(&self) -> Result<Log, Flaw> {
        let mut log = Log::default();
        let lacking = if self.reading.column(Role::Lifecycle).is_some() {
            self.pair_rows(&mut log)?
        } else {
            self.read_columns(&mut log)?
        };
        for operation in &mut log.operations {
            operation.length = (operation.length * TICKS_PER_UNIT).round() / TICKS_PER_UNIT;
        }
        log.operations
            .sort_by(|a, b| a.start.total_cmp(&b.start).then(a.end.total_cmp(&b.end)).then(a.row.cmp(&b.row)));
        log.broken = lacking.iter().map(|&row| evened(self.text(row, Role::Id))).collect();
        if log.operations.is_empty() {
            return Err("no operation has both a start and an end, so the log gives no times; add them".into());
        } else if let Some(&row) = lacking.iter().min() {
            let (count, line) = (counted(lacking.len() as u64, "operation"), self.frame.sheet.line(row));
            log.warnings.push(format!("left out for want of a start or an end: {count}, the first in line {line}"));
        }
        log.warnings.extend(self.nights(&log.operations));
        Ok(log)
    }

    /// Gives the rows that lack a start or an end.
    fn read_columns(&self, log: &mut Log) -> Result<Vec<usize>, Flaw> {
        let (mut lacking, end_column) = (Vec::new(), self.reading.column(Role::End).unwrap_or(0));
        for &row in &self.frame.body {
            // Whether it is a date, and whether that has an offset.
            let form = |role| {
                DateOrder::NAMES
                    .iter()
                    .find_map(|own| date(self.text(row, role), Some(own.1)))
                    .map(|moment| moment.offset.is_some())
            };
            if [Role::Start, Role::End].iter().all(|&role| !self.text(row, role).is_empty())
                && form(Role::Start) != form(Role::End)
            {
                let cause =
                    "only one of the start and the end has a date, or an offset from UTC; write both in one form";
                return Err(self.frame.flaw(row, end_column, cause));
            }
            let stated = self.reading.stages.first().map(|stage| self.time(row, stage, None)).transpose()?.flatten();
            match self.stamp(row, Role::Start)?.zip(self.stamp(row, Role::End)?) {
                Some((start, end)) if end < start => {
                    return Err(self.frame.flaw(
                        row,
                        end_column,
                        "the operation ends before it starts; correct it, or add the dates",
                    ));
                }
                Some((start, end)) => {
                    let length = stated.map_or(end - start, |time| time.planned(0.5) / TICKS_PER_UNIT);
                    log.operations.push(Logged { row, start, end, length });
                }
                None => lacking.push(row),
            }
        }
        Ok(lacking)
    }

    /// Pairs each start with the next end of its case and activity. Time in suspension does not count.
    fn pair_rows(&self, log: &mut Log) -> Result<Vec<usize>, Flaw> {
        let (mut events, mut lacking) = (Vec::new(), Vec::new());
        for &row in &self.frame.body {
            match (self.stamp(row, Role::Stamp)?, change(self.text(row, Role::Lifecycle))) {
                (_, Change::Other) => {}
                (Some(at), change) => events.push((at, change, row)),
                (None, _) => lacking.push(row),
            }
        }
        events.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.partial_cmp(&b.1).unwrap_or(std::cmp::Ordering::Equal)));
        // Each open operation, with when it last ran on from.
        let mut open = HashMap::<_, VecDeque<(Logged, Option<f64>)>>::new();
        for (at, change, row) in events {
            let own = open.entry([Role::Id, Role::Stage].map(|role| evened(self.text(row, role)))).or_default();
            match (change, own.front_mut()) {
                (Change::Start, _) => own.push_back((Logged { row, start: at, end: at, length: 0.0 }, Some(at))),
                (Change::Resume, Some((_, since))) => *since = since.or(Some(at)),
                (Change::Abort, Some(_)) => lacking.extend(own.pop_front().map(|(operation, _)| operation.row)),
                (_, Some((operation, since))) => {
                    (operation.end, operation.length) =
                        (at, operation.length + since.take().map_or(0.0, |since| at - since));
                    log.operations
                        .extend((change == Change::Complete).then(|| own.pop_front()).flatten().map(|done| done.0));
                }
                (Change::Complete, None) => lacking.push(row),
                _ => {}
            }
        }
        lacking.extend(open.into_values().flatten().map(|(operation, _)| operation.row));
        Ok(lacking)
    }

    /// Says which durations hold a night or a weekend, when the shop may have been closed.
    fn nights(&self, operations: &[Logged]) -> Option<String> {
        let (start, unit) = self.figures.clock.start.zip(self.figures.clock.unit)?;
        let day = |at: f64| ((start.since_midnight() + at * unit) / 86_400.0).floor() as i64;
        let spans_night = |own: &&Logged| {
            day(own.end) > day(own.start)
                && own.length * unit >= 4.0 * 3600.0
                && own.length > 0.9 * (own.end - own.start)
        };
        let monday = i64::from(start.local.weekday().to_monday_zero_offset());
        let spans_weekend =
            |own: &&Logged| (day(own.start) + 1..day(own.end)).take(7).any(|day| (day + monday).rem_euclid(7) >= 5);
        let long = Vec::from_iter(operations.iter().filter(spans_night));
        let weekends = long.iter().copied().filter(spans_weekend).count();
        let first = long.iter().map(|own| own.row).min()?;
        let what = match weekends {
            0 => "a night".into(),
            all if all == long.len() => "a weekend".into(),
            some => format!("a night, and {some} of them a weekend"),
        };
        Some(format!(
            "{} {} {what}, the first at {} in line {}; if the shop was closed then, that time is no work: take it out of the log, and give the stages `shifts`",
            counted(long.len() as u64, "duration"),
            if long.len() == 1 { "spans" } else { "span" },
            quoted(self.text(first, Role::Stage)),
            self.frame.sheet.line(first)
        ))
    }
}
