//! Finds the columns that may hold times, and pairs bounds and setups with them.

use super::heading::{End, Heading, folded};
use super::per_unit::PerUnit;
use super::{Frame, Reading, Role, StageColumns};
use crate::import::Flaw;
use crate::limits::check_size;
use std::collections::{HashMap, HashSet};

impl Reading {
    /// `named` are the scenario's stages.
    pub(in crate::import) fn find_stages(&mut self, frame: &mut Frame, named: &HashSet<String>) -> Result<(), Flaw> {
        let free = self.free(frame);
        check_size(0, free.iter().filter(|&&column| frame.columns[column].figures > 0).count().div_ceil(3))?;
        let mut bounds = HashMap::new();
        for &column in free.iter().rev() {
            bounds.extend(frame.columns[column].heading.bound.as_ref().map(|own| ((folded(&own.0), own.1), column)));
        }
        for column in free {
            let about = &frame.columns[column];
            let stem = folded(about.heading.bound.as_ref().map_or(&about.heading.name, |bound| &bound.0));
            let [low, high] = [End::Low, End::High].map(|end| bounds.get(&(stem.clone(), end)).copied());
            if let Some((low, high)) = low.zip(high).filter(|_| !about.title.is_empty()) {
                let (name, _, unit) = about.heading.bound.clone().unwrap_or((String::new(), End::Middle, None));
                let heading = Heading::of(&name);
                if column == low && heading.role != Role::Total && (named.contains(&stem) || !heading.is_foreign()) {
                    frame.columns[low].unit = unit.or(frame.columns[high].unit);
                    self.stages.push(StageColumns { high: Some(high), ..StageColumns::new(&name, low) });
                }
            } else if may_hold_times(frame, column, named) {
                self.stages.push(StageColumns::new(&about.heading.name, column));
            }
        }
        Ok(())
    }

    /// Gives each stage the setup column that bears its name. With one stage, `Setup` alone will do.
    pub(super) fn pair_setups(&mut self, frame: &Frame) {
        let heading = |column: usize| &frame.columns[column].heading;
        let (setups, stages): (Vec<_>, Vec<_>) =
            self.stages.iter().cloned().partition(|stage| heading(stage.low).says_setup());
        let subjects = Vec::from_iter(stages.iter().map(|stage| heading(stage.low).subject()));
        let owner = |setup: &StageColumns| subjects.iter().position(|own| *own == heading(setup.low).subject());
        let Some(owners) = setups.iter().map(owner).collect::<Option<Vec<usize>>>() else { return };
        if HashSet::<&usize>::from_iter(&owners).len() == owners.len() {
            self.stages = stages;
            owners.iter().zip(&setups).for_each(|(&stage, setup)| self.stages[stage].setup = Some(setup.low));
        }
    }

    /// For a table whose times meet the quantities of orders.
    pub(super) fn mark_per_unit(&mut self, frame: &Frame) {
        for stage in &mut self.stages {
            stage.per_unit = stage.per_unit.or(frame.columns[stage.low].heading.per_unit);
            // The stage of `Saw (min/pc)` is the saw.
            if let Some(name) = stage.name.as_mut().filter(|_| stage.per_unit.is_some()) {
                *name =
                    name.split(['(', '[']).next().map(str::trim).filter(|own| !own.is_empty()).unwrap_or(name).into();
            }
        }
    }
}

fn may_hold_times(frame: &Frame, column: usize, named: &HashSet<String>) -> bool {
    let about = &frame.columns[column];
    match about.heading.role {
        _ if !about.title.is_empty() && named.contains(&folded(&about.heading.name)) => true,
        _ if about.figures == 0 => {
            about.words == 0
                && about.heading.role == Role::Unknown
                && frame.cells(column).any(|cell| !cell.text.is_empty())
        }
        _ if frame.is_lettered_machine(column) => true,
        _ if about.unit.is_none() && about.heading.is_foreign() && !frame.has_timed_cells(column) => false,
        Role::Time if about.heading.per_unit == Some(PerUnit::Rate) => true,
        // Names, some of which happen to be numbers.
        Role::Unknown if column == 0 && about.words >= about.figures && about.words > 1 => false,
        Role::Unknown | Role::Time | Role::Stage | Role::Step | Role::Setup | Role::Unclear => true,
        _ => false,
    }
}
