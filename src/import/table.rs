//! Job tables. A misread is worse than a refusal, so what is unclear is refused with the key that settles it.

mod account;
mod cells;
mod clues;
mod doubts;
mod draft;
mod events;
mod evidence;
mod figures;
mod frame;
mod header;
mod heading;
mod leftovers;
mod lists;
mod operation_roles;
mod operation_rows;
mod orientation;
mod pairs;
mod per_unit;
mod quantities;
mod reading;
mod roles;
mod route_cells;
mod routing;
mod rows;
mod stage_columns;
mod twins;
mod units;
mod values;
mod vocabulary;

use super::clock::Clock;
use super::{FileOptions, Flaw, Layout, Sheet, StageHint};
use crate::model::{Time, ticks};
pub(super) use cells::{is_absent, is_figure, whole};
pub(super) use draft::{Draft, Effort};
pub(super) use events::Logged;
pub(super) use figures::Figures;
pub(super) use frame::{Column, Frame};
pub(crate) use heading::folded;
pub(super) use heading::{Heading, evened, known_headers};
pub(super) use reading::{Reading, Shape, StageColumns};
pub(super) use route_cells::StageFinder;
pub(super) use routing::{Order, Routing};
pub(super) use rows::Rows;
pub(crate) use vocabulary::Role;
pub(super) use vocabulary::has;

/// What is known of a table from outside it.
#[derive(Clone, Copy)]
pub(super) struct Terms<'a> {
    pub options: &'a FileOptions,
    /// The scenario's, each with its name if it has one.
    pub stages: &'a [Option<String>],
    pub clock: &'a Clock,
    /// Whether orders in another table may go by its routes.
    pub has_other_tables: bool,
}

/// The jobs of one table.
pub(super) struct Table {
    pub stages: Vec<StageHint>,
    pub drafts: Vec<Draft>,
    /// Whether a quantity is the size of one lot, and not a number of copies.
    pub is_lot: bool,
    /// The refusal that is due if its times meet a quantity from another table.
    pub doubt: Option<Flaw>,
    /// The header of its ids.
    pub id: Option<Heading>,
    pub clock: Clock,
    pub words: Vec<String>,
    pub warnings: Vec<String>,
    pub settled: FileOptions,
}

pub(super) fn square(size: usize) -> String {
    format!(
        "the matrix is square ({size} × {size}), so its rows could be jobs or machines; set `layout` to job_by_machine or machine_by_job"
    )
}

pub(super) fn read(sheet: &Sheet, terms: Terms) -> Result<Table, Flaw> {
    let (options, turned) =
        (terms.options, || sheet.transposed((0..sheet.rows()).find(|&row| sheet.row(row).len() > 1).unwrap_or(0)));
    match options.layout {
        Some(Layout::MachineRows) if !sheet.is_turned => return read(&turned()?, terms),
        Some(Layout::Hybrid | Layout::HybridByJob | Layout::WithSetups | Layout::Flexible) => {
            return Err(
                "this `layout` needs a first line with the numbers of jobs and machines; add it, or remove `layout`"
                    .into(),
            );
        }
        Some(Layout::TwoMatrices | Layout::TimesByMachine) => {
            return Err("this `layout` needs a table of times and one of machines, or a first line with their sizes; add it, or remove `layout`".into());
        }
        _ => {}
    }
    let mut frame = Frame::of(sheet, options)?;
    let reading = Reading::shaped(&mut frame, terms)?;
    let is_open =
        options.layout.is_none() && options.times.is_empty() && options.per_unit.is_empty() && options.roles.is_empty();
    if reading.shape == Shape::Jobs && is_open && orientation::has_machine_rows(&frame)? {
        return read(
            sheet,
            Terms { options: &FileOptions { layout: Some(Layout::MachineRows), ..options.clone() }, ..terms },
        );
    } else if let [corner, _, ..] = &mut frame.columns[..]
        && reading.shape == Shape::Jobs
        && corner.heading.role == Role::Stage
        && (sheet.is_turned || corner.words > 0)
    {
        corner.heading.role = Role::Id;
    }
    let mut reading = reading.complete(&mut frame, terms)?;
    if reading.is_lot() && !terms.has_other_tables {
        reading.check_quantity(&frame, options)?;
        reading.check_unnamed_quantity(&frame, options)?;
    }
    let has_quantity =
        reading.column(Role::Quantity).is_some_and(|column| frame.numbers(column).any(|count| count != 1.0));
    let is_set_up = reading.shape == Shape::Operations && reading.column(Role::Setup).is_some();
    let doubt =
        (terms.has_other_tables || has_quantity && is_set_up).then(|| reading.settle_lots(&frame, options)).flatten();
    match doubt {
        Some(doubt) if has_quantity && is_set_up => Err(doubt),
        _ => Ok(Table { doubt, ..Table::of(&Rows::of(&frame, &reading, options, terms.clock)?, terms)? }),
    }
}

impl<'a> Rows<'a> {
    pub(super) fn of(
        frame: &'a Frame,
        reading: &'a Reading,
        options: &FileOptions,
        clock: &Clock,
    ) -> Result<Self, Flaw> {
        account::check_formulas(frame, reading)?;
        let clock =
            if reading.shape == Shape::Log { reading.log_clock(frame, options.dates, clock) } else { clock.clone() };
        Ok(Self { frame, reading, figures: Figures::of(frame, reading, options, clock)? })
    }
}

impl Table {
    fn of(rows: &Rows, terms: Terms) -> Result<Self, Flaw> {
        let mut table = Self::blank(rows, terms);
        let (routing, order) = match rows.reading.shape {
            Shape::Jobs => {
                let stages = &rows.reading.stages;
                table.stages =
                    stages.iter().map(|stage| StageHint { name: stage.name.clone(), ..StageHint::default() }).collect();
                for &row in &rows.frame.body {
                    let mut draft = rows.job(row)?;
                    draft.job.route.reserve_exact(stages.len());
                    for (stage, columns) in stages.iter().enumerate() {
                        draft.add(stage, rows.effort(row, [columns], None)?, None);
                    }
                    table.drafts.push(draft);
                }
                return Ok(table);
            }
            Shape::Operations | Shape::Choices => operation_rows::routing(rows, terms.options)?,
            Shape::Pairs => (pairs::routing(rows)?, Order::Stated),
            Shape::Route => (route_cells::routing(rows)?, Order::Stated),
            Shape::Log => (table.replay(rows)?, Order::Stated),
        };
        table.route(routing, order, terms)
    }

    /// With no stages or jobs yet.
    pub(super) fn blank(rows: &Rows, terms: Terms) -> Self {
        Self {
            stages: Vec::new(),
            drafts: Vec::new(),
            is_lot: rows.reading.is_lot(),
            doubt: None,
            id: rows.reading.column(Role::Id).map(|column| Heading::of(&rows.frame.columns[column].title)),
            clock: rows.figures.clock.clone(),
            words: rows.in_words(),
            warnings: rows
                .hidden()
                .into_iter()
                .chain(rows.reading.warnings.iter().cloned())
                .chain(rows.figures.warning.clone())
                .collect(),
            settled: rows.settled(terms.options),
        }
    }

    pub(super) fn route(mut self, routing: Routing, order: Order, terms: Terms) -> Result<Self, Flaw> {
        self.warnings.extend(routing.spellings());
        let names;
        (names, self.drafts) = routing.finish(order, terms.stages)?;
        self.stages = names.into_iter().map(|name| StageHint { name: Some(name), ..StageHint::default() }).collect();
        let has_choices =
            self.drafts.iter().flat_map(|draft| &draft.job.route).any(|operation| operation.either().is_some());
        if self.drafts.iter().any(|draft| draft.job.is_in_order) {
            self.warnings.extend((order == Order::Rows && !has_choices).then(|| operation_rows::BY_ROWS.into()));
            let choices = if has_choices { ", and a choice of machines in some steps" } else { "" };
            self.words.insert(0, format!("each job with a route of its own{choices}"));
        }
        Ok(self)
    }

    /// The cases of a log as jobs, each released when its first operation started.
    fn replay(&mut self, rows: &Rows) -> Result<Routing, Flaw> {
        let (log, mut routing, mut releases) = (rows.log()?, Routing::default(), Vec::new());
        let is_dated = rows.figures.clock.start.is_some();
        let zero = log.operations.first().filter(|_| !is_dated).map_or(0.0, |first| first.start);
        for (number, operation) in log.operations.iter().enumerate() {
            let (row, line) = (operation.row, rows.frame.sheet.line(operation.row));
            let [id, stage] = [Role::Id, Role::Stage].map(|role| rows.text(row, role));
            if id.is_empty() || stage.is_empty() {
                return Err(Flaw(Some(line), "this row lacks its case or its activity; fill both in".into()));
            }
            let mut draft = rows.job(row)?;
            let first = *releases.get(routing.place_of(id)).unwrap_or(&ticks((operation.start - zero).max(0.0)));
            draft.job.release = if rows.reading.column(Role::Release).is_some() { draft.job.release } else { first };
            draft.quantity = None;
            let job = routing.job_named(id, draft)?;
            releases.resize(releases.len().max(job + 1), first);
            routing.add(
                job,
                number as f64,
                stage,
                Effort { time: Some(Time::fixed(operation.length)), ..Effort::default() },
                line,
            )?;
        }
        self.warnings.extend(log.warnings);
        self.warnings.push("each case is run as it was logged, on one machine a stage; `shopsim fit` makes a model of the log, with its machines".into());
        Ok(routing)
    }
}
