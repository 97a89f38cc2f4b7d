//! Gives each column its role, from the `columns` map and the headers.

use super::heading::{End, folded};
use super::reading::is_unique;
use super::{Frame, Reading, Role, StageColumns, guesses};
use crate::import::{FileOptions, Flaw, Layout};
use crate::limits::check_size;
use crate::words::{listing, quoted};
use std::collections::HashSet;

impl Reading {
    /// `expected` are the scenario's stages.
    pub(super) fn of(frame: &mut Frame, options: &FileOptions, expected: &[Option<String>]) -> Result<Self, Flaw> {
        let mut reading = Self::stated(frame, options)?;
        let names: HashSet<String> = expected.iter().flatten().map(|name| folded(name)).collect();
        // A column that bears a stage's name is that stage, even if it is called `release`.
        for column in frame
            .columns
            .iter_mut()
            .filter(|column| !column.title.is_empty() && names.contains(&folded(&column.heading.name)))
        {
            column.heading.role = Role::Unknown;
        }
        let is_open = |role: Role| !options.roles.iter().any(|(stated, _)| *stated == role);
        let by_operation = !is_open(Role::Stage) && reading.column(Role::Stage).is_some()
            || options.layout == Some(Layout::OperationRows)
            || options.layout.is_none() && is_open(Role::Stage) && guesses::lists_operations(frame);
        let mut wanted = vec![Role::Release, Role::Due, Role::Weight, Role::Kind, Role::Quantity];
        wanted.extend([Role::Stage, Role::Step].into_iter().filter(|_| by_operation));
        for role in wanted.into_iter().filter(|&role| is_open(role)) {
            reading.claim(frame, role, role, |column| {
                !matches!(role, Role::Weight | Role::Quantity) || frame.columns[column].figures > 0
            });
        }
        if is_open(Role::Id) {
            let can_be = |column| by_operation || is_unique(frame, column);
            let _ = reading.claim(frame, Role::Id, Role::Id, can_be)
                || reading.claim(frame, Role::Product, Role::Id, can_be)
                || reading.claim(frame, Role::Id, Role::Id, |_| true);
        }
        if is_open(Role::Kind) && reading.column(Role::Kind).is_none() {
            reading.claim(frame, Role::Product, Role::Kind, |_| true);
        }
        if by_operation {
            guesses::complete_operation_roles(frame, &mut reading)?;
        }
        if reading.stages.is_empty() {
            reading.find_stages(frame, &names, by_operation)?;
            guesses::weed_columns(frame, &mut reading, options, expected)?;
        }
        if !by_operation {
            guesses::weed_last_row(frame, &reading);
        }
        reading.check(frame, options, by_operation)?;
        Ok(reading)
    }

    pub(in crate::import) fn stated(frame: &Frame, options: &FileOptions) -> Result<Self, Flaw> {
        let mut reading = Self { roles: Vec::new(), stages: Vec::new() };
        for (role, name) in &options.roles {
            reading
                .roles
                .extend(name.as_deref().map(|name| frame.find(name)).transpose()?.map(|column| (*role, column)));
        }
        for (name, columns) in &options.times {
            let (low, high) = (frame.find(&columns[0])?, columns.get(1).map(|high| frame.find(high)).transpose()?);
            let heading = &frame.columns[low].heading;
            let own = heading.bound.as_ref().filter(|_| high.is_some()).map_or(&heading.name, |bound| &bound.0);
            reading.stages.push(StageColumns {
                name: name.clone().or(Some(own.clone()).filter(|own| !own.is_empty())),
                low,
                high,
            });
        }
        Ok(reading)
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
        let free = (0..frame.columns.len()).filter(|&column| {
            frame.columns[column].heading.role == headed && is_filled(column) && !self.is_taken(column)
        });
        // A lone letter among lettered machines is a machine.
        let free = free.filter(|&column| !guesses::is_lettered_machine(frame, column) && suits(column));
        let best = free.min_by_key(|&column| frame.columns[column].heading.rank);
        self.roles.extend(best.map(|column| (role, column)));
        best.is_some()
    }

    pub(in crate::import) fn find_stages(
        &mut self,
        frame: &mut Frame,
        named: &HashSet<String>,
        by_operation: bool,
    ) -> Result<(), Flaw> {
        let free: Vec<usize> = (0..frame.columns.len()).filter(|&column| !self.is_taken(column)).collect();
        check_size(0, free.iter().filter(|&&column| frame.columns[column].figures > 0).count().div_ceil(3))?;
        let bounds: Vec<(usize, String, End)> = free
            .iter()
            .filter_map(|&column| {
                frame.columns[column].heading.bound.as_ref().map(|bound| (column, folded(&bound.0), bound.1))
            })
            .collect();
        let partner =
            |stem: &str, end: End| bounds.iter().find(|bound| bound.1 == stem && bound.2 == end).map(|bound| bound.0);
        let pair = |stem: &str| partner(stem, End::Low).zip(partner(stem, End::High));
        for column in free {
            let about = &frame.columns[column];
            let stem = bounds
                .iter()
                .find(|bound| bound.0 == column)
                .map_or_else(|| folded(&about.heading.name), |bound| bound.1.clone());
            if let Some((low, high)) = pair(&stem).filter(|_| !about.title.is_empty()) {
                let (name, _, unit) = about.heading.bound.clone().unwrap_or((String::new(), End::Middle, None));
                if column == low && super::heading::Heading::of(&name).role != Role::Total {
                    frame.columns[low].unit = unit.or(frame.columns[high].unit);
                    self.stages.push(StageColumns {
                        name: Some(name).filter(|name| !name.is_empty()),
                        low,
                        high: Some(high),
                    });
                }
            } else if guesses::is_stage(frame, column, named, by_operation)? {
                self.stages.push(StageColumns {
                    name: Some(about.heading.name.clone()).filter(|name| !name.is_empty()),
                    low: column,
                    high: None,
                });
            }
        }
        let is_time =
            |stage: &StageColumns| stage.high.is_some() || frame.columns[stage.low].heading.role == Role::Time;
        if by_operation && self.stages.iter().any(is_time) {
            self.stages.retain(is_time);
        }
        Ok(())
    }

    fn check(&self, frame: &Frame, options: &FileOptions, by_operation: bool) -> Result<(), Flaw> {
        let (rows, stages) = (frame.body.len(), self.stages.len());
        let labels = || listing(self.stages.iter().map(|stage| frame.columns[stage.low].label()), 8);
        let mut names = HashSet::new();
        let twice = self.stages.iter().filter_map(|stage| stage.name.as_ref()).find(|name| !names.insert(*name));
        let is_bare = frame.header.is_none()
            && stages == frame.columns.len()
            && options.layout.is_none()
            && options.times.is_empty();
        match twice {
            _ if stages == 0 => {
                Err("no column holds times; add one for each stage, or name them with `columns: {times: […]}`".into())
            }
            _ if by_operation && stages > 1 => {
                Err(format!("the time could be in any of {}; name it with `columns: {{time: …}}`", labels()).into())
            }
            _ if is_bare && rows == stages && rows > 1 => Err(super::square(rows).into()),
            Some(name) => Err(format!(
                "two columns are headed {}; rename one, or choose with `columns: {{times: […]}}`",
                quoted(name)
            )
            .into()),
            None => Ok(check_size(if by_operation { 0 } else { rows }, stages)?),
        }
    }
}
