//! With a row per job: weighs the evidence for each column of numbers that it is a stage.

use super::per_unit::PerUnit;
use super::values::value;
use super::vocabulary::has;
use super::{Frame, Reading, Role, StageColumns, twins};
use crate::import::{FileOptions, Flaw};
use crate::words::{listing, quoted};
use std::collections::HashMap;

/// A time is seldom so many times those beside it.
const TOWERING: f64 = 50.0;
const PLACES: &str = "line site factory linie ligne linea";

#[derive(Clone, Copy, PartialEq)]
enum Evidence {
    None,
    /// Its header names a kind of work.
    Process,
    /// It has a unit of time, a word for time or bounds, or is one of a series such as M1, M2.
    Pattern,
}

fn evidence(frame: &Frame, stages: &[StageColumns]) -> HashMap<usize, Evidence> {
    let series = |stage: &StageColumns| {
        let heading = &frame.columns[stage.low].heading;
        let is_short = heading.number().is_some() && heading.stems().all(|stem| stem.chars().count() < 3);
        let is_general =
            heading.says_machine() || heading.says_step() || is_short || frame.is_lettered_machine(stage.low);
        is_general.then(|| heading.stems().next().filter(|_| heading.words.len() > 1 || heading.number().is_some()))
    };
    let mut members = HashMap::<_, usize>::new();
    stages.iter().filter_map(series).for_each(|stem| *members.entry(stem).or_default() += 1);
    let of = |stage: &StageColumns| {
        let about = &frame.columns[stage.low];
        let is_timed = about.unit.is_some() || about.heading.says_time() || frame.has_timed_cells(stage.low);
        match series(stage) {
            _ if is_timed || stage.high.is_some() || stage.setup.is_some() => Evidence::Pattern,
            Some(stem) if members[&stem] > 1 => Evidence::Pattern,
            _ if about.heading.says_process() || about.heading.says_machine() => Evidence::Process,
            _ => Evidence::None,
        }
    };
    stages.iter().map(|stage| (stage.low, of(stage))).collect()
}

/// Leaves out the columns that the evidence is against, and refuses a table that stays in doubt.
pub(super) fn weigh(frame: &Frame, reading: &mut Reading, options: &FileOptions) -> Result<(), Flaw> {
    let heading = |column: usize| &frame.columns[column].heading;
    // A wait between two stages is a delay that the jobs go through.
    let is_work = |stage: &&StageColumns| !heading(stage.low).says_outcome();
    let (first, last) = (reading.stages.iter().find(is_work), reading.stages.iter().rfind(is_work));
    let inner = first.zip(last).map_or(0..usize::MAX, |(first, last)| first.low..last.low);
    reading
        .leave_out(frame, "no time on a machine", |column| heading(column).says_outcome() && !inner.contains(&column));
    reading.leave_out(frame, "a rate", |column| heading(column).per_unit == Some(PerUnit::Rate));
    let shown = evidence(frame, &reading.stages);
    let typical = HashMap::<usize, f64>::from_iter(shown.keys().map(|&column| (column, frame.typical(column))));
    let lesser =
        |column: usize| typical.iter().filter(move |other| *other.0 != column && *other.1 > 0.0).map(|other| *other.1);
    let least = typical.values().copied().filter(|&typical| typical > 0.0).fold(f64::INFINITY, f64::min);
    let is_dated = |column: usize| typical[&column] > 20.0 * least && frame.holds_dates(column);
    reading.leave_out(frame, "dates", |column| shown[&column] == Evidence::None && is_dated(column));
    let several = reading.stages.len() > 1 && frame.header.is_some();
    reading.leave_out(frame, "a count of the rows", |column| {
        shown[&column] == Evidence::None && several && frame.body.len() > 4 && frame.counts_rows(column)
    });
    let count = |kind: Evidence| shown.values().filter(|&&own| own == kind).count();
    let has_one_time = count(Evidence::Process) == 0 && shown.keys().any(|&column| heading(column).says_only_time());
    if count(Evidence::Pattern) > 1 || has_one_time {
        reading.leave_out(frame, "unlike the columns of times", |column| shown[&column] == Evidence::None);
    }
    let towers = |column: usize| {
        frame.header.is_some()
            && lesser(column).next().is_some()
            && lesser(column).all(|other| typical[&column] > TOWERING * other)
    };
    if count(Evidence::None) == shown.len() {
        check_subject(frame, reading, options, reading.stages.iter().any(|stage| towers(stage.low)))?;
    }
    twins::check(frame, reading, options)?;
    for (place, stage) in reading.stages.iter().enumerate() {
        let (column, is_plain) = (stage.low, shown[&stage.low] == Evidence::None);
        let doubt = |doubt: &str, other: Role| Err(reading.stage_or(frame, options, column, doubt, other));
        let is_lone_maximum = stage.high.is_none()
            && heading(column).bound.is_some()
            && heading(column).name.to_lowercase().ends_with("max");
        match heading(column).role {
            _ if frame.is_lettered_machine(column) => {}
            Role::Setup | Role::Unclear => return doubt("may not be a stage", Role::Aside),
            Role::Step if column < 2 && frame.columns[column].unit.is_none() => {
                return doubt("may not be a stage", Role::Aside);
            }
            Role::Unknown if is_lone_maximum => {
                return doubt("looks like an upper bound, and has no lower one", Role::Aside);
            }
            _ if place == 0 && several && has(PLACES, &heading(column).words.concat()) => {
                return doubt("may say where the job runs, and not for how long", Role::Aside);
            }
            _ if names_a_day(frame, column)
                && reading.stages.iter().any(|own| frame.columns[own.low].unit.is_none()) =>
            {
                return doubt("may say on which day, and not for how long", Role::Aside);
            }
            _ if shown[&column] == Evidence::Process && is_dated(column) => {
                return doubt("may hold dates", Role::Aside);
            }
            _ if is_plain && towers(column) => {
                return doubt("has far larger numbers than the times beside it", Role::Aside);
            }
            _ if is_plain && count(Evidence::None) == 1 && may_be_due(frame, reading, place) => {
                return doubt("could be a long stage or the due date", Role::Due);
            }
            _ => {}
        }
    }
    check_series(frame, reading, options)?;
    check_types(frame, reading, options)?;
    check_tours(frame, reading, options)
}

/// As `Ship day` does, and `Curing days` does not.
fn names_a_day(frame: &Frame, column: usize) -> bool {
    frame.columns[column].title.rsplit([' ', '_']).next().is_some_and(|last| has("day week", &last.to_lowercase()))
}

/// A table with no sign of a shop, and some of another subject, is refused.
fn check_subject(frame: &Frame, reading: &Reading, options: &FileOptions, towers: bool) -> Result<(), Flaw> {
    let headings = || frame.columns.iter().map(|column| &column.heading);
    let is_of_a_shop =
        headings().any(|heading| heading.says_job() || matches!(heading.role, Role::Due | Role::Release));
    let is_of_others = towers || headings().any(|heading| heading.is_unrelated() || heading.names_other_subjects());
    if is_of_a_shop || !is_of_others || reading.stages.is_empty() {
        return Ok(());
    }
    Err(frame.at_header(format!(
        "no column looks like a time; if {} hold times all the same, write `columns: {}`",
        listing(reading.stages.iter().map(|stage| frame.columns[stage.low].label()), 8),
        reading.stating_times(frame, options).columns_text()
    )))
}

/// At either end of the stages, and in most rows more than all of them together.
fn may_be_due(frame: &Frame, reading: &Reading, place: usize) -> bool {
    let (stages, column) = (&reading.stages, reading.stages[place].low);
    let exceeds = |row: &&usize| {
        let others =
            stages.iter().filter(|stage| stage.low != column).filter_map(|stage| value(frame.cell(**row, stage.low)));
        value(frame.cell(**row, column)).is_some_and(|own| own >= others.sum())
    };
    reading.column(Role::Due).is_none()
        && stages.len() > 2
        && frame.body.len() > 2
        && (place == 0 || place + 1 == stages.len())
        && 10 * frame.body.iter().filter(exceeds).count() >= 9 * frame.body.len()
}

/// `p1, p2` beside `s1, s2` are two figures for each of two stages.
fn check_series(frame: &Frame, reading: &Reading, options: &FileOptions) -> Result<(), Flaw> {
    let heading = |stage: &StageColumns| &frame.columns[stage.low].heading;
    let is_time = |stage: &StageColumns| {
        heading(stage).says_time() || heading(stage).stems().all(|stem| ["p", "t", "pt"].contains(&stem))
    };
    let (times, others): (Vec<_>, Vec<_>) = reading.stages.iter().cloned().partition(is_time);
    let numbers =
        |stages: &[StageColumns]| stages.iter().map(|stage| heading(stage).number()).collect::<Option<Vec<_>>>();
    if times.len() < 2 || numbers(&times).is_none() || numbers(&times) != numbers(&others) {
        return Ok(());
    }
    let only_times = Reading { stages: times, ..Reading::default() }.stating_times(frame, options);
    let ways = [("if each column is a stage", reading.stating_times(frame, options)), ("if not", only_times)];
    Err(frame.doubt(others[0].low, "and its like are numbered as the times are, and may be something else", ways))
}

/// A `Colour` with numbers like the times beside it may be the paint shop.
fn check_types(frame: &Frame, reading: &Reading, options: &FileOptions) -> Result<(), Flaw> {
    let is_stated = options.roles.iter().any(|stated| stated.0 == Role::Kind);
    let Some(column) = reading.column(Role::Kind).filter(|&column| !is_stated && frame.columns[column].words == 0)
    else {
        return Ok(());
    };
    let place = reading.stages.partition_point(|stage| stage.low < column);
    let is_beside_stages =
        place > 0 && (place < reading.stages.len() || frame.columns[column].heading.says("colour color farbe couleur"));
    let is_like_times = || {
        let ratio = frame.typical(column) / frame.typical(reading.stages[place - 1].low);
        (0.2..5.0).contains(&ratio) && frame.numbers(column).any(|number| number > 9.0 || number.fract() != 0.0)
    };
    if !is_beside_stages || !is_like_times() {
        return Ok(());
    }
    let mut with_it = Reading { stages: reading.stages.clone(), ..Reading::default() };
    with_it.stages.insert(place, StageColumns::new("", column));
    Err(with_it.stage_or(frame, options, column, "could be a stage or the jobs' type", Role::Kind))
}

/// Rows that each name every machine once are routes, not times.
fn check_tours(frame: &Frame, reading: &Reading, options: &FileOptions) -> Result<(), Flaw> {
    let (columns, rows) =
        (Vec::from_iter(reading.stages.iter().map(|stage| stage.low)), &frame.body[frame.body.len() / 2..]);
    if columns.len() < 3
        || frame.body.len() < 4
        || columns.len() * rows.len() < 9
        || !rows.iter().all(|&row| frame.is_tour(row, &columns))
    {
        return Ok(());
    }
    let cause = format!(
        "this row and those below it each hold the numbers of {} machines in some order, so they look like routes; give the times \
         and the machines as two files, `file: [TIMES, MACHINES]`, or if they are times, write `columns: {}`",
        columns.len(),
        reading.stating_times(frame, options).columns_text()
    );
    Err(Flaw(Some(frame.sheet.line(rows[0])), cause))
}

impl Reading {
    fn leave_out(&mut self, frame: &Frame, reason: &str, is_left_out: impl Fn(usize) -> bool) {
        let gone = Vec::from_iter(self.stages.extract_if(.., |stage| is_left_out(stage.low)).map(|stage| stage.low));
        let is_id =
            |&column: &usize| column == 0 && reason != "dates" && self.column(Role::Id).is_none() && frame.is_unique(0);
        let id = gone.first().copied().filter(is_id).filter(|&column| !frame.columns[column].heading.says_time());
        self.roles.extend(id.map(|column| (Role::Id, column)));
        let names = Vec::from_iter(
            gone.iter().filter(|&&column| Some(column) != id).map(|&column| frame.columns[column].label()),
        );
        if let [first, others @ ..] = &names[..] {
            let fix = match reason {
                "dates" => format!(
                    "for due dates, add `dates: day_numbers` and name {} as `due` under `columns`",
                    quoted(first)
                ),
                _ => "for a stage, list it under `columns: {times: […]}`".into(),
            };
            let are = if others.is_empty() { "is" } else { "are" };
            self.warnings.push(format!("{} {are} left out, as {reason}; {fix}", listing(&names, 8)));
        }
    }
}
