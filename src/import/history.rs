//! Logs of past work, for fitting: an event log, a row per operation, or a column per stage.

use super::table::{Frame, Logged, Reading, Role, Rows, Shape, StageColumns, evened};
use super::{FileOptions, Flaw};
use crate::error::Result;
use crate::import::clock::{self, Clock};
use crate::model::TICKS_PER_UNIT;
use crate::study::{Case, Visit};
use crate::words::{counted, listing};
use std::collections::{HashMap, HashSet};
use std::path::Path;

const MOST_GROUPS: usize = 10_000;

#[derive(Default)]
pub(crate) struct History {
    /// Each job type and stage, where the log names them, with its times.
    pub groups: Vec<(Option<String>, Option<String>, Vec<f64>)>,
    /// Where the log tells which job did what, and when. In order of their first starts.
    pub cases: Vec<Case>,
    pub unit: Option<&'static str>,
    pub reading: String,
    pub warnings: Vec<String>,
    index: HashMap<(Option<String>, Option<String>), usize>,
}

pub(crate) fn read_history(path: &Path, options: &FileOptions, clock: Clock) -> Result<History> {
    let bytes = super::load(path).map_err(Flaw::from);
    bytes.and_then(|bytes| read(&bytes, options, &clock)).map_err(|flaw| flaw.in_file(path))
}

pub(super) fn read(bytes: &[u8], options: &FileOptions, clock: &Clock) -> Result<History, Flaw> {
    let sheet = super::sheets::only(bytes, options)?;
    let mut frame = Frame::of(&sheet, options)?;
    let reading = reading(&mut frame, options)?;
    let rows = Rows::of(&frame, &reading, options, clock)?;
    let mut history = History { unit: rows.figures.clock.unit.map(clock::unit_name), ..History::default() };
    history.warnings.extend(rows.hidden());
    if reading.shape == Shape::Log {
        let log = rows.log()?;
        history.add_log(&rows, &log.operations, &log.broken)?;
        history.warnings.extend(log.warnings);
    } else {
        frame.body.iter().try_for_each(|&row| history.add_row(&rows, row))?;
    }
    if history.groups.is_empty() {
        return Err("no row holds a time; add the logged times".into());
    }
    let count: usize = history.groups.iter().map(|group| group.2.len()).sum();
    let cases = (!history.cases.is_empty()).then(|| format!(" of {}", counted(history.cases.len() as u64, "case")));
    history.reading =
        format!("{}{}; {}", counted(count as u64, "time"), cases.unwrap_or_default(), rows.in_words().join("; "));
    Ok(history)
}

fn reading(frame: &mut Frame, options: &FileOptions) -> Result<Reading, Flaw> {
    let mut reading = Reading::stated(frame, options)?;
    reading.claim_units(frame, options);
    let before = reading.roles.clone();
    let has_stamps = reading.claim_stamps(frame);
    reading.claim_cases(frame);
    for (role, headers) in [(Role::Kind, [Role::Kind, Role::Product]), (Role::Stage, [Role::Stage, Role::Step])] {
        let is_settled = !options.is_open(role) || reading.column(role).is_some();
        let _ = is_settled || headers.iter().any(|&headed| reading.claim(frame, headed, role, |_| true));
    }
    let by_operation = reading.column(Role::Stage).is_some();
    let are_dates = [Role::Start, Role::Stamp]
        .iter()
        .any(|&role| reading.column(role).is_some_and(|column| frame.columns[column].figures == 0));
    if reading.stages.is_empty() {
        reading.find_stages(frame, &HashSet::new())?;
        let heading = |stage: &StageColumns| &frame.columns[stage.low].heading;
        let is_time = |stage: &StageColumns| stage.high.is_some() || heading(stage).role == Role::Time;
        reading.stages.retain(|stage| !heading(stage).says_setup());
        if by_operation && (has_stamps || reading.stages.iter().any(is_time))
            || has_stamps && are_dates && reading.stages.len() < 2
        {
            reading.stages.retain(is_time);
        }
    }
    reading.shape = match reading.stages.len() {
        0 | 1 if has_stamps && (by_operation || reading.stages.is_empty()) => Shape::Log,
        1 if by_operation => Shape::Operations,
        1.. if !by_operation => Shape::Jobs,
        _ => {
            let columns = listing(frame.columns.iter().map(|column| column.label()), 12);
            return Err(format!(
                "it is unclear which of {columns} holds the times; head it `time`, or pass --set 'columns={{time: NAME}}'. \
                 An event log needs both the start and the end of each operation"
            )
            .into());
        }
    };
    if reading.shape != Shape::Log {
        reading.roles.retain(|own| before.contains(own) || matches!(own.0, Role::Kind | Role::Stage));
    } else if options.is_open(Role::Id) && reading.column(Role::Id).is_none() && by_operation {
        let _ = reading.claim(frame, Role::Id, Role::Id, |column| !frame.is_unique(column))
            || reading.claim(frame, Role::Id, Role::Id, |column| frame.columns[column].heading.says_job());
    }
    Ok(reading)
}

impl History {
    fn add(&mut self, kind: Option<&str>, stage: Option<&str>, time: f64) -> Result<usize, Flaw> {
        let group = *self.index.entry((kind.map(evened), stage.map(evened))).or_insert(self.groups.len());
        if group == MOST_GROUPS {
            return Err(format!("there are more than the limit of {MOST_GROUPS} pairs of type and stage; pass --set 'columns={{type: null}}'").into());
        } else if group == self.groups.len() {
            self.groups.push((kind.map(String::from), stage.map(String::from), Vec::new()));
        }
        self.groups[group].2.push(time);
        Ok(group)
    }

    fn add_row(&mut self, rows: &Rows, row: usize) -> Result<(), Flaw> {
        for (place, columns) in rows.reading.stages.iter().enumerate() {
            let Some(time) = rows.time(row, columns, None)? else { continue };
            let is_headed =
                rows.reading.shape == Shape::Jobs && rows.frame.columns[columns.low].heading.role != Role::Time;
            let unnamed = (rows.reading.stages.len() > 1).then(|| format!("S{}", place + 1));
            let stage =
                label(rows, row, Role::Stage).or(columns.name.as_deref().filter(|_| is_headed)).or(unnamed.as_deref());
            self.add(label(rows, row, Role::Kind), stage, time.planned(0.5) / TICKS_PER_UNIT)?;
        }
        Ok(())
    }

    fn add_log(&mut self, rows: &Rows, operations: &[Logged], broken: &HashSet<String>) -> Result<(), Flaw> {
        // A case's type may stand on any of its rows.
        let (mut kinds, mut places) = (HashMap::new(), HashMap::new());
        for &row in &rows.frame.body {
            if let Some((id, kind)) = label(rows, row, Role::Id).zip(label(rows, row, Role::Kind)) {
                kinds.entry(evened(id)).or_insert(kind);
            }
        }
        for &Logged { row, start, end, length } in operations {
            let id = label(rows, row, Role::Id).map(evened);
            let kind = id.as_ref().and_then(|id| kinds.get(id).copied()).or(label(rows, row, Role::Kind));
            let group = self.add(kind, label(rows, row, Role::Stage), length)?;
            if let Some(id) = id {
                let is_whole = !broken.contains(&id);
                let place = *places.entry(id).or_insert(self.cases.len());
                self.cases.resize_with(self.cases.len().max(place + 1), || Case { visits: Vec::new(), is_whole });
                self.cases[place].visits.push(Visit { group, start, end });
            }
        }
        Ok(())
    }
}

fn label<'a>(rows: &Rows<'a>, row: usize, role: Role) -> Option<&'a str> {
    Some(rows.text(row, role)).filter(|text| !text.is_empty())
}
