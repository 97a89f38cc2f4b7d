//! A row per job, with a machine and a time for each of its steps.

use super::cells::is_absent;
use super::lists::Parting;
use super::routing::Routing;
use super::{Frame, Reading, Role, Rows, StageColumns};
use crate::import::Flaw;
use std::collections::HashSet;

/// Each step's machine and time.
type Pairs = Vec<(usize, usize)>;

impl Reading {
    /// Claims the columns if the table has this shape, or `is_stated` to have it.
    pub(super) fn claim_pairs(&mut self, frame: &Frame, is_stated: bool) -> Result<bool, Flaw> {
        let is_open = |&column: &usize| {
            let heading = &frame.columns[column].heading;
            matches!(heading.role, Role::Unknown | Role::Stage | Role::Step | Role::Time)
                || heading.says_machine()
                || heading.role == Role::Aside && heading.says_step()
        };
        let free = Vec::from_iter(self.free(frame).into_iter().filter(is_open));
        // The first may be the job's id.
        let side_by_side = Vec::from_iter(free[free.len() % 2..].chunks(2).map(|pair| (pair[0], pair[1])));
        let found =
            by_headers(frame, &free).or(Some(side_by_side).filter(|pairs| is_stated || by_values(frame, pairs)));
        let Some(pairs) = found.filter(|pairs| !pairs.is_empty()) else {
            let cause =
                "no columns hold machines and times in pairs; name them with `columns: {stage: […], times: […]}`";
            return if is_stated { Err(cause.into()) } else { Ok(false) };
        };
        let setups =
            Vec::from_iter(self.free(frame).into_iter().filter(|&column| frame.columns[column].heading.says_setup()));
        for (step, &(machine, time)) in pairs.iter().enumerate() {
            self.roles.push((Role::Stage, machine));
            let setup = setups.get(step).copied().filter(|_| setups.len() == pairs.len());
            self.stages.push(StageColumns { setup, ..StageColumns::new("", time) });
        }
        Ok(true)
    }
}

fn by_headers(frame: &Frame, free: &[usize]) -> Option<Pairs> {
    let heading = |column: usize| &frame.columns[column].heading;
    let is_time = |column: usize| {
        let is_short = heading(column).stems().next_back().is_some_and(|last| ["t", "p", "pt", "d"].contains(&last));
        (heading(column).says_time() || is_short) && !heading(column).says_outcome()
    };
    let times = Vec::from_iter(free.iter().copied().filter(|&column| is_time(column)));
    let others = || free.iter().copied().filter(|&column| !is_time(column));
    let named = Vec::from_iter(others().filter(|&column| heading(column).says_machine()));
    let worded_steps =
        || others().filter(|&column| heading(column).says_step() && frame.columns[column].words > 0).collect();
    let machines = if named.is_empty() { worded_steps() } else { named };
    let mut pairs = Vec::from_iter(machines.iter().copied().zip(times.iter().copied()));
    if pairs.iter().all(|pair| heading(pair.0).number().is_some()) {
        pairs.sort_by_key(|pair| heading(pair.0).number());
    }
    let is_spelt_out = |pair: &(usize, usize)| {
        heading(pair.0).stems().any(|stem| stem.chars().count() > 2) && heading(pair.1).says_time()
    };
    let are_whole = || {
        pairs
            .iter()
            .all(|pair| frame.columns[pair.0].words > 0 || frame.numbers(pair.0).all(|number| number.fract() == 0.0))
    };
    let is_paired = pairs.len() > 1
        && machines.len() == times.len()
        && pairs.iter().all(|pair| heading(pair.0).number() == heading(pair.1).number());
    (is_paired && (pairs.iter().all(is_spelt_out) && are_whole() || are_few(frame, &pairs))).then_some(pairs)
}

/// Whether the same few labels or small numbers fill all the machines' columns.
fn are_few(frame: &Frame, pairs: &Pairs) -> bool {
    let cells = pairs.iter().flat_map(|pair| frame.cells(pair.0)).filter(|&cell| !is_absent(cell));
    let labels = HashSet::<&str>::from_iter(cells.map(|cell| cell.text));
    labels.iter().all(|label| {
        label.parse::<f64>().ok().is_none_or(|number| number.fract() == 0.0 && number <= (labels.len() + 2) as f64)
    })
}

fn by_values(frame: &Frame, pairs: &Pairs) -> bool {
    let machines = Vec::from_iter(pairs.iter().map(|pair| pair.0));
    if pairs.len() < 2 || pairs.iter().any(|pair| frame.columns[pair.1].words > 0 || frame.columns[pair.1].figures == 0)
    {
        return false;
    }
    let labels = |column: usize| {
        HashSet::<&str>::from_iter(frame.cells(column).map(|cell| cell.text).filter(|text| !text.is_empty()))
    };
    let are_words =
        machines.iter().all(|&column| frame.columns[column].figures == 0 && frame.columns[column].words > 0);
    let is_named = |&column: &usize| frame.columns[column].heading.says_process();
    match are_words {
        true => machines[1..].iter().any(|&column| !labels(column).is_disjoint(&labels(machines[0]))),
        false => {
            pairs.len() * frame.body.len() >= 8
                && !machines.iter().any(is_named)
                && frame.body.iter().all(|&row| frame.is_tour(row, &machines))
        }
    }
}

pub(super) fn routing(rows: &Rows) -> Result<Routing, Flaw> {
    let (frame, mut routing) = (rows.frame, Routing::default());
    let machines =
        Vec::from_iter(rows.reading.columns(Role::Stage).map(|column| (column, Parting::of_machines(frame, column))));
    for &row in &frame.body {
        let job = routing.add_job(rows.job(row)?);
        for (step, (&(column, parting), times)) in machines.iter().zip(&rows.reading.stages).enumerate() {
            let cell = frame.cell(row, column);
            let names = if is_absent(cell) { Vec::new() } else { parting.split(cell.text) };
            if names.is_empty() && rows.time(row, times, None)?.is_some_and(|time| time.range().1 > 0.0) {
                return Err(frame.flaw(
                    row,
                    column,
                    "this step has a time and no machine; fill it in, or remove the time",
                ));
            }
            for (choice, name) in names.iter().enumerate() {
                let effort = rows.effort(row, [times], Some((choice, names.len())))?;
                if effort.is_blank() {
                    return Err(frame.flaw(
                        row,
                        times.low,
                        "this step has a machine and no time; fill it in, or remove the machine",
                    ));
                }
                routing.add(job, step as f64, name, effort, frame.sheet.line(row))?;
            }
        }
    }
    Ok(routing)
}
