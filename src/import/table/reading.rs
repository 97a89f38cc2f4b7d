//! Which column holds what.

use super::per_unit::PerUnit;
use super::vocabulary::PAST;
use super::{Frame, Role};
use crate::import::{FileOptions, Flaw};
use std::collections::HashSet;

#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::import) enum Shape {
    #[default]
    Jobs,
    Operations,
    /// A row per operation, and a column for each machine that may do it.
    Choices,
    Log,
    Pairs,
    Route,
}

#[derive(Default)]
pub(in crate::import) struct Reading {
    pub shape: Shape,
    pub roles: Vec<(Role, usize)>,
    /// The columns of times: for each stage, or for each step, or for the parts of one operation.
    pub stages: Vec<StageColumns>,
    /// Whether the times of a route in a cell stand in columns.
    pub has_stage_columns: bool,
    pub warnings: Vec<String>,
}

#[derive(Clone)]
pub(in crate::import) struct StageColumns {
    pub name: Option<String>,
    /// The time, or its lower bound.
    pub low: usize,
    pub high: Option<usize>,
    pub setup: Option<usize>,
    pub per_unit: Option<PerUnit>,
}

impl StageColumns {
    pub(in crate::import) fn new(name: &str, low: usize) -> Self {
        Self { name: (!name.is_empty()).then(|| name.into()), low, high: None, setup: None, per_unit: None }
    }

    /// The time, or its two bounds.
    pub(in crate::import) fn columns(&self) -> impl Iterator<Item = usize> + use<> {
        [self.low].into_iter().chain(self.high)
    }
}

impl Reading {
    pub(in crate::import) fn stated(frame: &Frame, options: &FileOptions) -> Result<Self, Flaw> {
        let mut reading = Self::default();
        for (role, name) in &options.roles {
            reading
                .roles
                .extend(name.as_deref().map(|name| frame.find(name)).transpose()?.map(|column| (*role, column)));
        }
        for (name, columns) in &options.times {
            let (low, high) = (frame.find(&columns[0])?, columns.get(1).map(|high| frame.find(high)).transpose()?);
            let heading = &frame.columns[low].heading;
            let own = heading.bound.as_ref().filter(|_| high.is_some()).map_or(&heading.name, |bound| &bound.0);
            reading.stages.push(StageColumns { high, ..StageColumns::new(name.as_ref().unwrap_or(own), low) });
        }
        for columns in &options.per_unit {
            let (low, high) = (frame.find(&columns[0])?, columns.get(1).map(|high| frame.find(high)).transpose()?);
            let heading = &frame.columns[low].heading;
            let per_unit = heading.per_unit.or(Some(PerUnit::Time(1.0)));
            reading.stages.push(StageColumns { high, per_unit, ..StageColumns::new(&heading.name, low) });
        }
        Ok(reading)
    }

    pub(in crate::import) fn columns(&self, role: Role) -> impl Iterator<Item = usize> {
        self.roles.iter().filter(move |(known, _)| *known == role).map(|&(_, column)| column)
    }

    pub(in crate::import) fn column(&self, role: Role) -> Option<usize> {
        self.columns(role).next()
    }

    fn taken(&self) -> impl Iterator<Item = usize> {
        let of_stages = self.stages.iter().flat_map(|stage| stage.columns().chain(stage.setup));
        self.roles.iter().map(|&(_, column)| column).chain(of_stages)
    }

    pub(in crate::import) fn is_taken(&self, column: usize) -> bool {
        self.taken().any(|taken| taken == column)
    }

    pub(in crate::import) fn free(&self, frame: &Frame) -> Vec<usize> {
        let taken = HashSet::<usize>::from_iter(self.taken());
        (0..frame.columns.len()).filter(|column| !taken.contains(column)).collect()
    }

    /// The columns that count, in order.
    pub(in crate::import) fn used(&self) -> std::collections::BTreeSet<usize> {
        let ignored = HashSet::<usize>::from_iter(self.columns(Role::Aside));
        self.taken().filter(|column| !ignored.contains(column)).collect()
    }

    /// Whether a row may be shorter than the header, as that of a job with fewer steps is.
    pub(super) fn may_end_early(&self) -> bool {
        matches!(self.shape, Shape::Pairs | Shape::Route)
    }

    /// Gives `role` to the best free column whose header says `headed`.
    pub(in crate::import) fn claim(
        &mut self,
        frame: &Frame,
        headed: Role,
        role: Role,
        suits: impl Fn(usize) -> bool,
    ) -> bool {
        let is_filled = |column: usize| frame.columns[column].figures + frame.columns[column].words > 0;
        let free = self
            .free(frame)
            .into_iter()
            .filter(|&column| frame.columns[column].heading.role == headed && is_filled(column));
        // A lone letter among lettered machines is a machine.
        let free = free.filter(|&column| !frame.is_lettered_machine(column) && suits(column));
        let best = free.min_by_key(|&column| frame.columns[column].heading.rank);
        self.roles.extend(best.map(|column| (role, column)));
        best.is_some()
    }

    /// Gives a job's own figures the columns that are headed so.
    pub(in crate::import) fn claim_job_figures(&mut self, frame: &Frame, options: &FileOptions) {
        for role in [Role::Release, Role::Due, Role::Weight, Role::Kind, Role::Quantity] {
            let is_numeric =
                |column: usize| frame.columns[column].figures > 0 && !frame.columns[column].heading.name.contains("kg");
            let suits = |column: usize| !matches!(role, Role::Weight | Role::Quantity) || is_numeric(column);
            // `Qty done` yields to `Qty ordered`.
            let is_apt = |column: usize| role != Role::Quantity || !frame.columns[column].heading.says(PAST);
            if options.is_open(role) {
                let _ = self.claim(frame, role, role, |column| suits(column) && is_apt(column))
                    || self.claim(frame, role, role, suits);
            }
        }
    }
}
