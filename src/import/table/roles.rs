//! Decides a table's shape, and gives each column its role.

use super::heading::folded;
use super::per_unit::PerUnit;
use super::reading::Shape;
use super::values::Groups;
use super::{Frame, Reading, Role, Terms, evidence, leftovers, operation_roles};
use crate::import::{FileOptions, Flaw, Layout};
use crate::limits::check_size;
use crate::words::quoted;
use std::collections::HashSet;

impl Reading {
    /// With the columns that make the shape what it is.
    pub(in crate::import) fn shaped(frame: &mut Frame, terms: Terms) -> Result<Self, Flaw> {
        let (options, mut reading) = (terms.options, Self::stated(frame, terms.options)?);
        let names = stage_names(terms);
        let timed = frame.columns.iter().filter(|column| column.unit.is_some()).count();
        for column in frame.columns.iter_mut().filter(|column| !column.title.is_empty()) {
            // A column of minutes is a stage though it is called `Colour`, and so is one that bears a stage's name.
            let is_everyday = matches!(
                column.heading.role,
                Role::Id | Role::Kind | Role::Weight | Role::Quantity | Role::Product | Role::Aside
            );
            let is_work = is_everyday
                && timed > 1
                && column.unit.is_some()
                && column.words == 0
                && !column.heading.says_outcome();
            if is_work || names.contains(&folded(&column.heading.name)) {
                column.heading.role = Role::Unknown;
            }
        }
        reading.claim_units(frame, options);
        let stated_stages = reading.columns(Role::Stage).count();
        let is_open = options.layout.is_none() && options.is_open(Role::Stage);
        let is_guessed = is_open && reading.stages.is_empty();
        let has_stamps = [Role::Start, Role::End, Role::Lifecycle].iter().any(|&role| reading.column(role).is_some());
        reading.shape = match options.layout {
            Some(Layout::JobRows | Layout::MachineRows) => Shape::Jobs,
            _ if stated_stages > 1 => Shape::Pairs,
            Some(Layout::Pairs) if reading.claim_pairs(frame, true)? => Shape::Pairs,
            _ if (options.layout == Some(Layout::Log)
                || has_stamps
                || options.layout.is_none() && reading.stages.is_empty())
                && reading.claim_log(frame, options)? =>
            {
                Shape::Log
            }
            _ if (options.layout == Some(Layout::RouteCell)
                || reading.column(Role::Route).is_some()
                || is_guessed && options.is_open(Role::Route))
                && reading.claim_routes(frame) =>
            {
                Shape::Route
            }
            Some(Layout::RouteCell) => return Err("no column holds routes; name it with `columns: {route: …}`".into()),
            Some(Layout::OperationRows) => Shape::Operations,
            _ if stated_stages == 1 || reading.column(Role::Step).is_some() => Shape::Operations,
            _ if is_guessed && reading.claim_pairs(frame, false)? => Shape::Pairs,
            _ if is_open && operation_roles::lists_operations(frame) => Shape::Operations,
            _ => Shape::Jobs,
        };
        if reading.shape == Shape::Jobs && is_guessed {
            operation_roles::check_bare_numbers(frame, options)?;
        }
        Ok(reading)
    }

    /// A table with a column of times is read by those, unless its starts show it to be a record of the past.
    fn claim_log(&mut self, frame: &Frame, options: &FileOptions) -> Result<bool, Flaw> {
        let before = self.roles.len();
        let is_stated =
            options.layout == Some(Layout::Log) || self.column(Role::Start).or(self.column(Role::Lifecycle)).is_some();
        if self.claim_stamps(frame) {
            self.claim_cases(frame);
            let has = |role: Role, roles: &'static [Role]| {
                self.column(role).or(frame.headed(roles).find(|&column| !self.is_taken(column)))
            };
            let (job, stage) =
                (has(Role::Id, &[Role::Id, Role::Product]), has(Role::Stage, &[Role::Stage, Role::Step]));
            let starts_differ = job
                .zip(self.column(Role::Start))
                .is_some_and(|(job, start)| Groups::by(frame, job).vary_in(frame, start));
            let is_timed = has(Role::Time, &[Role::Time]).is_some();
            if is_stated || job.is_some() && stage.is_some() && !is_timed {
                return Ok(true);
            } else if starts_differ && stage.is_some() {
                // They are those of an earlier plan, and no job's release.
                self.roles[before..]
                    .iter_mut()
                    .filter(|own| matches!(own.0, Role::Start | Role::End))
                    .for_each(|own| own.0 = Role::Aside);
                return Ok(false);
            }
        } else if is_stated {
            return Err("no columns hold the starts and the ends; name them with `columns: {start: …, end: …}`, or with `columns: {lifecycle: …, timestamp: …}`".into());
        }
        self.roles.truncate(before);
        Ok(false)
    }

    pub(in crate::import) fn complete(mut self, frame: &mut Frame, terms: Terms) -> Result<Self, Flaw> {
        let options = terms.options;
        if matches!(self.shape, Shape::Operations | Shape::Log) {
            self.claim_job_figures(frame, options);
            if self.column(Role::Id).is_none() && terms.has_other_tables {
                // A routing's job is the product that orders name.
                self.roles.iter_mut().filter(|own| own.0 == Role::Product).for_each(|own| own.0 = Role::Id);
            }
            self.claim_operations(frame, options)?;
        } else {
            self.claim_job_figures(frame, options);
            if options.is_open(Role::Id) {
                let _ = self.claim(frame, Role::Id, Role::Id, |column| frame.is_unique(column))
                    || self.claim(frame, Role::Product, Role::Id, |column| frame.is_unique(column))
                    || self.claim(frame, Role::Id, Role::Id, |_| true);
            }
        }
        if options.is_open(Role::Kind) && self.column(Role::Kind).is_none() {
            self.roles.iter_mut().filter(|own| own.0 == Role::Product).for_each(|own| own.0 = Role::Kind);
            let _ = self.column(Role::Kind).is_some() || self.claim(frame, Role::Product, Role::Kind, |_| true);
        }
        match self.shape {
            Shape::Jobs => self.find_job_stages(frame, terms)?,
            Shape::Route if self.has_stage_columns => self.find_job_stages(frame, terms)?,
            Shape::Pairs | Shape::Route => leftovers::claim_names(frame, &mut self, options, true),
            _ => {}
        }
        self.attach_setups()?;
        if terms.has_other_tables && options.times.is_empty() {
            self.mark_per_unit(frame);
        }
        self.check(frame, options)?;
        self.warn_of_precedence(frame);
        Ok(self)
    }

    /// Where a job has several rows, such a column only repeats the order of its steps.
    fn warn_of_precedence(&mut self, frame: &Frame) {
        let is_precedence = |&column: &usize| {
            let about = &frame.columns[column];
            about.heading.says("predecessor predecessors depends dependency dependencies prerequisite vorganger")
                && about.figures + about.words > 0
        };
        let column = self.free(frame).into_iter().find(is_precedence);
        if let Some(column) = column.filter(|_| self.column(Role::Id).is_none_or(|id| !frame.repeats(id))) {
            self.warnings.push(format!(
                "{} is not read, so no job waits for another; for that, list the jobs in a scenario with `after`",
                quoted(&frame.columns[column].label())
            ));
        }
    }

    fn find_job_stages(&mut self, frame: &mut Frame, terms: Terms) -> Result<(), Flaw> {
        let (options, names) = (terms.options, stage_names(terms));
        if self.stages.is_empty() {
            self.find_stages(frame, &names)?;
            self.pair_setups(frame);
            leftovers::weed_columns(frame, self, options, terms.stages)?;
            leftovers::weed_last_row(frame, self);
            if self.stages.len() != terms.stages.len() {
                evidence::weigh(frame, self, options)?;
            }
        } else {
            leftovers::claim_names(frame, self, options, false);
            leftovers::weed_last_row(frame, self);
        }
        Ok(())
    }

    fn attach_setups(&mut self) -> Result<(), Flaw> {
        let setups = Vec::from_iter(self.columns(Role::Setup));
        match setups[..] {
            [] => {}
            [only] if matches!(self.shape, Shape::Operations | Shape::Choices) => {
                self.stages.iter_mut().for_each(|stage| stage.setup = Some(only))
            }
            _ if setups.len() == self.stages.len() => {
                self.stages.iter_mut().zip(setups).for_each(|(stage, setup)| stage.setup = Some(setup))
            }
            _ => {
                return Err(
                    "`columns` must name as many under `setup` as there are times; list one for each, in their order"
                        .into(),
                );
            }
        }
        Ok(())
    }

    /// Whether an order's quantity is the size of one lot, and not a number of copies.
    pub(in crate::import) fn is_lot(&self) -> bool {
        self.stages.iter().any(|stage| stage.per_unit.is_some())
    }

    /// Beside a setup, or in a routing, a time is often that of one unit. Gives the refusal if nothing tells.
    pub(in crate::import) fn settle_lots(&mut self, frame: &Frame, options: &FileOptions) -> Option<Flaw> {
        let first = self.stages.first()?.low;
        let heading = &frame.columns[first].heading;
        if self.is_lot() || !options.times.is_empty() {
            return None;
        } else if heading.says("cycle takt zykluszeit ciclo") {
            self.stages.iter_mut().for_each(|stage| stage.per_unit = Some(PerUnit::Time(1.0)));
            return None;
        }
        let mut for_all = self.stating_times(frame, options);
        let for_one =
            FileOptions { per_unit: for_all.times.iter().map(|own| own.1.clone()).collect(), ..options.clone() };
        for_all.roles.retain(|stated| stated.0 != Role::Quantity);
        for_all.roles.push((Role::Quantity, None));
        Some(frame.doubt(
            first,
            "could be the time for one unit or for the whole order",
            [("for one unit", for_one), ("for the whole order", for_all)],
        ))
    }

    fn check(&self, frame: &Frame, options: &FileOptions) -> Result<(), Flaw> {
        let (rows, stages) = (frame.body.len(), self.stages.len());
        let mut names = HashSet::new();
        let twice = self.stages.iter().filter_map(|stage| stage.name.as_ref()).find(|name| !names.insert(*name));
        let is_bare = frame.header.is_none()
            && stages == frame.columns.len()
            && options.layout.is_none()
            && options.times.is_empty();
        let per_unit = self.stages.iter().filter(|stage| stage.per_unit.is_some()).count();
        match (self.shape, twice) {
            (Shape::Log, _) => Ok(()),
            (Shape::Route, _) if !self.has_stage_columns => Ok(()),
            _ if stages == 0 => {
                Err("no column looks like a time; add one for each stage, or name them with `columns: {times: […]}`"
                    .into())
            }
            (Shape::Pairs, _) if stages != self.columns(Role::Stage).count() => {
                Err("`columns` must name as many under `times` as under `stage`; list a pair for each step".into())
            }
            (Shape::Operations, _) if per_unit > 1 || stages - per_unit > 1 => {
                Err("with a row per operation there is one `time`, and one `per_unit`; name no more under `columns`"
                    .into())
            }
            (Shape::Jobs, _) if is_bare && rows == stages && rows > 1 => Err(super::square(rows).into()),
            (Shape::Jobs | Shape::Choices, Some(name)) => Err(format!(
                "two columns are headed {}; rename one, or choose with `columns: {{times: […]}}`",
                quoted(name)
            )
            .into()),
            (shape, _) => Ok(check_size(if shape == Shape::Jobs { rows } else { 0 }, stages)?),
        }
    }
}

fn stage_names(terms: Terms) -> HashSet<String> {
    terms.stages.iter().flatten().map(|name| folded(name)).collect()
}
