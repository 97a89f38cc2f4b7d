//! A row per job, with its route written in one cell, or each step with its time in a cell.

use super::cells::{is_absent, is_figure};
use super::draft::Effort;
use super::heading::evened;
use super::lists::{Parting, heads_routes, parting_of_timed, timed_steps};
use super::routing::Routing;
use super::{Frame, Reading, Role, Rows, StageColumns};
use crate::import::{Flaw, sheet::Cell};
use crate::model::Time;
use crate::words::{counted, listing, quoted};
use std::collections::HashMap;

/// So many rows show what a column holds.
const SAMPLE: usize = 200;

fn sample<'a>(frame: &'a Frame, column: usize) -> impl Iterator<Item = &'a str> + Clone {
    frame.cells(column).filter(|&cell| !is_absent(cell)).take(SAMPLE).map(|cell| cell.text)
}

fn as_cell(text: &str) -> Cell<'_> {
    Cell { text, exact: false }
}

/// The most steps in one of its cells, if all hold steps with their times.
fn most_timed_steps(frame: &Frame, column: usize) -> Option<usize> {
    let parting = parting_of_timed(frame, column);
    let is_marked = sample(frame, column).any(|text| text.contains([':', '=', '(', '[']));
    let counts = sample(frame, column).map(|text| timed_steps(text, parting).map(|steps| steps.len()));
    let most = counts.collect::<Option<Vec<_>>>()?.into_iter().max();
    most.filter(|_| {
        frame.columns[column].figures == 0 && (is_marked || frame.columns[column].heading.role == Role::Route)
    })
}

/// Finds a stage's column by its name, or by its number alone.
pub(in crate::import) struct StageFinder(HashMap<String, usize>);

impl StageFinder {
    pub(in crate::import) fn of(frame: &Frame, columns: impl Iterator<Item = usize> + Clone) -> Self {
        let heading = |column: usize| &frame.columns[column].heading;
        let numbered = columns.clone().enumerate().filter(|own| heading(own.1).says_machine());
        let numbers = numbered.filter_map(|(place, column)| Some((heading(column).number()?.to_string(), place)));
        let subjects = columns.clone().enumerate().map(|(place, column)| (heading(column).subject(), place));
        Self(
            numbers
                .chain(subjects)
                .chain(columns.enumerate().map(|(place, column)| (evened(&heading(column).name), place)))
                .collect(),
        )
    }

    pub(in crate::import) fn find(&self, label: &str) -> Option<usize> {
        self.0.get(&evened(label)).copied()
    }
}

impl Reading {
    /// Claims the columns of routes, and one with lists of times, if the table has this shape.
    pub(super) fn claim_routes(&mut self, frame: &Frame) -> bool {
        let about = |column: usize| &frame.columns[column];
        let free = self.free(frame);
        let is_open = |role: Role| {
            matches!(role, Role::Unknown | Role::Route | Role::Stage | Role::Step | Role::Time | Role::Aside)
        };
        let numeric = Vec::from_iter(free.iter().copied().filter(|&column| {
            about(column).words == 0
                && about(column).figures > 0
                && is_open(about(column).heading.role)
                && !about(column).heading.is_foreign()
        }));
        let may_be = |&column: &usize| {
            heads_routes(&about(column).heading)
                || about(column).heading.role == Role::Unknown && about(column).words > 0
        };
        let stated = Vec::from_iter(self.columns(Role::Route));
        let mut jobs = frame.headed(&[Role::Id]).filter(|&column| about(column).heading.says_job()).peekable();
        let has_steps = frame.headed(&[Role::Step]).any(|column| frame.whole_numbers(column).is_some());
        // With a row per operation, a list of machines is a choice.
        if stated.is_empty() && (has_steps || jobs.peek().is_some() && jobs.all(|column| !frame.is_unique(column))) {
            return false;
        }
        let candidates = if stated.is_empty() {
            Vec::from_iter(free.iter().copied().filter(may_be).take(2_000))
        } else {
            stated.clone()
        };
        let is_alone =
            |&column: &usize| !stated.is_empty() || heads_routes(&about(column).heading) || numeric.len() < 2;
        let timed = Vec::from_iter(
            candidates
                .iter()
                .copied()
                .filter(is_alone)
                .filter_map(|column| Some((column, most_timed_steps(frame, column)?))),
        );
        if timed.iter().map(|own| own.1).sum::<usize>() > 1 && self.stages.is_empty() {
            self.roles.extend(timed.iter().filter(|_| stated.is_empty()).map(|own| (Role::Route, own.0)));
            return true;
        }
        let lengths = |column: usize| {
            let parting = Parting::of_steps(frame, column);
            Vec::from_iter(frame.cells(column).take(SAMPLE).map(|cell| parting.split(cell.text).len()))
        };
        let lists_times = |&column: &usize| {
            let (parting, heading) = (Parting::of_steps(frame, column), &about(column).heading);
            (!heads_routes(heading) || heading.says_time() || !self.stages.is_empty())
                && sample(frame, column)
                    .all(|text| parting.split(text).into_iter().all(|item| is_figure(as_cell(item))))
        };
        let finder = StageFinder::of(frame, numeric.iter().copied());
        for column in candidates.into_iter().take(8) {
            let (own, parting) = (lengths(column), Parting::of_steps(frame, column));
            if own.iter().all(|&length| length < 2) {
                continue;
            }
            let agrees = |&other: &usize| {
                other != column
                    && 2 * lengths(other).iter().zip(&own).filter(|pair| pair.0 == pair.1 && *pair.0 > 1).count()
                        >= own.iter().filter(|&&length| length > 1).count()
            };
            let offered =
                if self.stages.is_empty() { free.clone() } else { self.stages.iter().map(|stage| stage.low).collect() };
            let times = offered
                .into_iter()
                .filter(|&other| is_open(about(other).heading.role))
                .take(30)
                .filter(lists_times)
                .find(agrees);
            let names_stages =
                sample(frame, column).flat_map(|text| parting.split(text)).all(|label| finder.find(label).is_some());
            let are_steps = numeric.iter().all(|&column| about(column).heading.number().is_some());
            let is_headed = (about(column).heading.role == Role::Route
                || are_steps && heads_routes(&about(column).heading))
                && numeric.len() > 1
                && sample(frame, column).any(|text| !text.contains(' ') || text.contains([',', '>', ';', '-']));
            if times.is_some()
                || names_stages
                || is_headed && own.iter().max() == Some(&numeric.len())
                || !stated.is_empty()
            {
                self.roles.extend(stated.is_empty().then_some((Role::Route, column)));
                self.roles.extend(times.map(|times| (Role::Time, times)));
                self.stages.retain(|_| times.is_none());
                self.has_stage_columns = times.is_none();
                return true;
            }
        }
        false
    }
}

pub(super) fn routing(rows: &Rows) -> Result<Routing, Flaw> {
    let Rows { frame, reading, .. } = rows;
    let (mut routing, list) = (Routing::default(), reading.column(Role::Time));
    let is_timed = list.is_none() && reading.stages.is_empty();
    let parting =
        |column: usize| if is_timed { parting_of_timed(frame, column) } else { Parting::of_steps(frame, column) };
    let routes = Vec::from_iter(reading.columns(Role::Route).map(|column| (column, parting(column))));
    let (list, finder) = (
        list.map(|column| (column, parting(column))),
        StageFinder::of(frame, reading.stages.iter().map(|stage| stage.low)),
    );
    let names_stages = reading.stages.iter().any(|stage| {
        let heading = &frame.columns[stage.low].heading;
        heading.number().is_none() || heading.says_machine()
    });
    for &row in &frame.body {
        let (job, mut steps) = (routing.add_job(rows.job(row)?), Vec::new());
        let effort = |column: usize, text: &str| -> Result<Effort, Flaw> {
            Ok(Effort { time: rows.length_in(row, column, as_cell(text))?.map(Time::fixed), ..Effort::default() })
        };
        for &(column, parting) in routes.iter().filter(|route| !is_absent(frame.cell(row, route.0))) {
            let (text, flaw) = (frame.cell(row, column).text, |cause: String| frame.flaw(row, column, &cause));
            let machines = parting.split(text);
            if is_timed {
                let unread = || flaw(format!("{} is not a list of steps; write it as saw(4), mill(6)", quoted(text)));
                for (machine, time) in timed_steps(text, parting).ok_or_else(unread)? {
                    steps.push((machine, effort(column, time)?));
                }
            } else if let Some((list, parting)) = list {
                let times = parting.split(frame.cell(row, list).text);
                if times.len() != machines.len() {
                    let (machines, times) =
                        (counted(machines.len() as u64, "step"), counted(times.len() as u64, "time"));
                    return Err(flaw(format!(
                        "the route has {machines} and there are {times}; give each step one time"
                    )));
                }
                for (machine, time) in machines.into_iter().zip(times) {
                    steps.push((machine, effort(list, time)?));
                }
            } else {
                for (step, machine) in machines.into_iter().enumerate() {
                    let place = if names_stages { finder.find(machine) } else { Some(step) };
                    let stage: &StageColumns = place.and_then(|place| reading.stages.get(place)).ok_or_else(|| {
                        let labels = listing(reading.stages.iter().map(|stage| frame.columns[stage.low].label()), 8);
                        flaw(format!(
                            "no column among {labels} has the time at {}; add one, or correct the route",
                            quoted(machine)
                        ))
                    })?;
                    steps.push((
                        stage.name.as_deref().filter(|_| names_stages).unwrap_or(machine),
                        rows.effort(row, [stage], None)?,
                    ));
                }
            }
        }
        for (step, (machines, effort)) in steps.into_iter().enumerate() {
            if effort.is_blank() {
                let cause = format!("the route goes to {} and has no time there; give it one", quoted(machines));
                return Err(frame.flaw(row, routes[0].0, &cause));
            }
            for machine in machines.split('|') {
                routing.add(job, step as f64, machine.trim(), effort.clone(), frame.sheet.line(row))?;
            }
        }
    }
    Ok(routing)
}
