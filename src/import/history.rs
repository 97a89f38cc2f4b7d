//! Logs of past times, for fitting: a row per operation, or a column per stage.

use super::table::{self, Figures, Frame, Reading, Role, StageColumns, evened, folded};
use super::{FileOptions, Flaw};
use crate::error::Result;
use crate::import::clock::{self, Clock, Point};
use crate::import::dates::{DateOrder, date, is_date};
use crate::model::TICKS_PER_UNIT;
use crate::words::counted;
use crate::words::listing;
use std::collections::{HashMap, HashSet};
use std::path::Path;

const MOST_GROUPS: usize = 10_000;

pub(crate) struct History {
    /// Each job type and stage, where the log names them, with its times.
    pub groups: Vec<(Option<String>, Option<String>, Vec<f64>)>,
    pub unit: Option<&'static str>,
    pub reading: String,
    pub warning: Option<String>,
}

pub(crate) fn read_history(path: &Path, options: &FileOptions, clock: Clock) -> Result<History> {
    read(path, options, clock).map_err(|flaw| flaw.in_file(path))
}

fn read(path: &Path, options: &FileOptions, mut clock: Clock) -> Result<History, Flaw> {
    let bytes = super::load(path)?;
    let sheet = super::sheets::only(&bytes, options)?;
    let mut frame = Frame::of(&sheet, options)?;
    let mut reading = Reading::stated(&frame, options)?;
    for (role, headers) in [(Role::Kind, [Role::Kind, Role::Product]), (Role::Stage, [Role::Stage, Role::Step])] {
        let is_stated = options.roles.iter().any(|(stated, _)| *stated == role);
        let _ = is_stated || headers.iter().any(|&headed| reading.claim(&frame, headed, role, |_| true));
    }
    let by_operation = reading.column(Role::Stage).is_some();
    if reading.stages.is_empty() {
        reading.find_stages(&mut frame, &HashSet::new(), by_operation)?;
    }
    let stamps = if reading.stages.is_empty() { stamps(&frame) } else { None };
    if let Some((start, end)) = stamps {
        reading.roles.extend([(Role::Release, start), (Role::Due, end)]);
    } else if reading.stages.is_empty() || by_operation && reading.stages.len() > 1 {
        let columns = listing(frame.columns.iter().map(|column| column.label()), 12);
        return Err(format!(
            "it is unclear which of {columns} holds the times; head it `time`, or pass --set 'columns={{time: NAME}}'"
        )
        .into());
    }
    if stamps.is_some_and(|(start, _)| frame.cells(start).any(|cell| is_date(cell.text))) {
        clock = Clock::new(clock.unit.or(Some(60.0)), date("2000-01-01 0:00Z", None));
    }
    table::check_formulas(&frame, &reading)?;
    let figures = Figures::of(&frame, &reading, options, clock)?;
    let (mut groups, mut index) = (Vec::new(), HashMap::new());
    for &row in &frame.body {
        let label =
            |role| reading.column(role).map(|column| frame.cell(row, column).text).filter(|text| !text.is_empty());
        let logged = |columns: &StageColumns| {
            Ok(table::time(&frame, &figures, row, columns)?.map(|time| time.planned(0.5) / TICKS_PER_UNIT))
        };
        let times: Vec<Result<Option<f64>, Flaw>> = match stamps {
            Some(stamps) => vec![elapsed(&frame, &figures, row, stamps)],
            None => reading.stages.iter().map(logged).collect(),
        };
        for (stage, time) in times.into_iter().enumerate() {
            let Some(time) = time? else { continue };
            let headed = reading
                .stages
                .get(stage)
                .filter(|stage| !by_operation && frame.columns[stage.low].heading.role != Role::Time);
            let unnamed = (reading.stages.len() > 1).then(|| format!("S{}", stage + 1));
            let stage =
                label(Role::Stage).map(String::from).or(headed.and_then(|stage| stage.name.clone())).or(unnamed);
            let group =
                *index.entry((label(Role::Kind).map(evened), stage.as_deref().map(evened))).or_insert_with(|| {
                    groups.push((label(Role::Kind).map(String::from), stage, Vec::new()));
                    groups.len() - 1
                });
            groups[group].2.push(time);
        }
        if groups.len() > MOST_GROUPS {
            return Err(format!("there are more than the limit of {MOST_GROUPS} pairs of type and stage; pass --set 'columns={{type: null}}'").into());
        }
    }
    if groups.is_empty() {
        return Err("no row holds a time; add the logged times".into());
    }
    let words = table::in_words(&frame, &reading, &figures)
        .join("; ")
        .replace("release from", "start from")
        .replace("due from", "end from");
    let count: usize = groups.iter().map(|group| group.2.len()).sum();
    Ok(History {
        warning: table::hidden(&frame, &reading),
        groups,
        unit: figures.clock.unit.map(clock::unit_name),
        reading: format!("{}; {words}", counted(count as u64, "time")),
    })
}

/// The columns of each operation's start and end.
fn stamps(frame: &Frame) -> Option<(usize, usize)> {
    let find = |words: &[&str]| {
        frame.columns.iter().position(|column| words.iter().any(|word| folded(&column.title).starts_with(word)))
    };
    find(&["start", "begin", "debut", "inicio"]).zip(find(&["end", "fin", "stop", "complet"]))
}

fn elapsed(frame: &Frame, figures: &Figures, row: usize, (start, end): (usize, usize)) -> Result<Option<f64>, Flaw> {
    if frame.cell(row, start).text.is_empty() || frame.cell(row, end).text.is_empty() {
        return Ok(None);
    }
    // Whether it is a date, and whether that has an offset.
    let form = |column: usize| {
        let text = frame.cell(row, column).text;
        DateOrder::NAMES.iter().find_map(|&(_, order)| date(text, Some(order))).map(|moment| moment.offset.is_some())
    };
    if form(start) != form(end) {
        let cause = "only one of the start and the end has a date, or an offset from UTC; write both in one form";
        return Err(frame.flaw(row, end, cause));
    }
    let at = |column| {
        figures
            .instant(frame.cell(row, column), frame.columns[column].unit, Point::Logged)
            .map_err(|cause| frame.flaw(row, column, &cause))
    };
    match at(end)? - at(start)? {
        ..0.0 => Err(frame.flaw(row, end, "the operation ends before it starts; correct it, or add the dates")),
        time => Ok(Some((time * TICKS_PER_UNIT).round() / TICKS_PER_UNIT)),
    }
}
