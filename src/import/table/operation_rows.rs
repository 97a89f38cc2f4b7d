//! The jobs of a table with a row per operation.

use super::draft::Effort;
use super::heading::evened;
use super::lists::Parting;
use super::operation_roles::step_numbers;
use super::reading::Shape;
use super::routing::{Order, Routing};
use super::{Role, Rows};
use crate::import::{FileOptions, Flaw};
use crate::model::Time;
use crate::words::{listing, quoted};
use std::collections::HashMap;

const REVISION: &str = "revision rev version fassung versione versao instance scenario dataset";

pub(super) const BY_ROWS: &str = "the jobs take different routes, read from the order of their rows; if the rows are only \
                                  shuffled, list the `stages` in a scenario and add `columns: {step: null}`";

pub(super) fn routing(rows: &Rows, options: &FileOptions) -> Result<(Routing, Order), Flaw> {
    let Rows { frame, reading, .. } = rows;
    let (stage, step) = (reading.column(Role::Stage), reading.column(Role::Step));
    let numbers = step.and_then(|column| step_numbers(frame, column));
    let parting = stage.map(|column| Parting::of_machines(frame, column)).unwrap_or_default();
    let (mut routing, mut id, mut last) = (Routing::default(), "", (usize::MAX, String::new(), 0.0));
    let revision = reading.free(frame).into_iter().find(|&column| frame.columns[column].heading.says(REVISION));
    let mut revisions = HashMap::new();
    for (position, &row) in frame.body.iter().enumerate() {
        let (line, text) = (frame.sheet.line(row), |role| rows.text(row, role));
        // Merged cells leave the id on a job's first row only.
        id = Some(text(Role::Id)).filter(|id| !id.is_empty()).unwrap_or(id);
        let machines = parting.split(text(Role::Stage));
        if id.is_empty() || machines.is_empty() && reading.shape != Shape::Choices {
            return Err(Flaw(Some(line), "this row lacks its job or its stage; fill both in".into()));
        }
        let job = routing.job_named(id, rows.job(row)?)?;
        // Steps that go by name follow the rows, and one that is named twice running has alternatives.
        let name = evened(text(Role::Step));
        let is_same_step =
            (last.0, &last.1) == (job, &name) && (!name.is_empty() || step.is_some() && text(Role::Id).is_empty());
        let number = match &numbers {
            Some(numbers) => numbers[position],
            None if is_same_step && step != stage => last.2,
            None => position as f64,
        };
        last = (job, name, number);
        // The same step in two revisions or instances would pass for a choice of machines.
        if let Some(column) = revision {
            let own = frame.cell(row, column).text;
            let first = *revisions.entry((job, f64::to_bits(number))).or_insert(own);
            if first != own && !own.is_empty() {
                let (id, both) = (quoted(id), listing([first, own], 2));
                let cause = format!("job {id} has this step in {both}; keep the rows of one, or remove the column");
                return Err(frame.flaw(row, column, &cause));
            }
        }
        if reading.shape == Shape::Choices {
            for columns in &reading.stages {
                let (name, effort) = (
                    columns.name.clone().unwrap_or_else(|| frame.columns[columns.low].label()),
                    rows.effort(row, [columns], None)?,
                );
                routing.stage(&name);
                // No machine does a step in no time: 0 says that it cannot.
                if effort.time.as_ref().or(effort.per_unit.as_ref()).is_some_and(|time| *time != Time::Fixed(0.0)) {
                    routing.add(job, number, &name, effort, line)?;
                }
            }
        }
        for (choice, machine) in machines.iter().enumerate() {
            let effort: Effort = rows.effort(row, &reading.stages, Some((choice, machines.len())))?;
            routing.add(job, number, machine, effort, line)?;
        }
    }
    let counts_stages = stage.is_some_and(|column| frame.columns[column].heading.says("stage"));
    let order = match step {
        Some(_) => Order::Stated,
        None if options.roles.contains(&(Role::Step, None)) => Order::None,
        None if counts_stages => Order::Stages,
        None => Order::Rows,
    };
    Ok((routing, order))
}
