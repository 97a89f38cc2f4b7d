//! A job as a table gives it, before its quantity has had its say.

use crate::import::Flaw;
use crate::import::roster::Listed;
use crate::limits::JOBS;
use crate::model::{Operation, StepRules, Time, Work};
use crate::words::quoted;
use std::sync::Arc;

/// What one step takes.
#[derive(Clone, Default)]
pub(in crate::import) struct Effort {
    pub time: Option<Time>,
    pub per_unit: Option<Time>,
    pub setup: Option<Time>,
}

impl Effort {
    pub(super) fn is_blank(&self) -> bool {
        self.time.is_none() && self.per_unit.is_none() && self.setup.is_none()
    }
}

#[derive(Clone)]
pub(in crate::import) struct Draft {
    pub job: Listed,
    pub quantity: Option<f64>,
    /// Each with the place of its operation in the route.
    pub per_unit: Vec<(usize, Time)>,
}

impl Draft {
    pub(in crate::import) fn id(&self) -> String {
        self.job.id.as_deref().map_or(format!("in line {}", self.job.origin), quoted)
    }

    pub(in crate::import) fn add(&mut self, stage: usize, effort: Effort, either: Option<(usize, usize)>) {
        if effort.is_blank() {
            return;
        }
        self.per_unit.extend(effort.per_unit.map(|each| (self.job.route.len(), each)));
        let has_rules = effort.setup.is_some() || either.is_some();
        self.job.route.push(Operation {
            rules: has_rules.then(|| Arc::new(StepRules { setup: effort.setup, either, ..StepRules::default() })),
            ..Operation::at(stage, Work::Same(effort.time.unwrap_or(Time::Fixed(0.0))))
        });
    }

    /// A job's own values may stand on any or all of its rows. Gives the one in which they differ.
    pub(super) fn join(&mut self, row: Self) -> Result<(), &'static str> {
        fn one<T: PartialEq>(ours: &mut T, theirs: T, unset: T, key: &'static str) -> Result<(), &'static str> {
            if *ours == unset {
                *ours = theirs;
            } else if theirs != unset && theirs != *ours {
                return Err(key);
            }
            Ok(())
        }
        one(&mut self.job.release, row.job.release, 0, "release")?;
        one(&mut self.job.due, row.job.due, None, "due date")?;
        one(&mut self.job.weight, row.job.weight, 1.0, "weight")?;
        one(&mut self.job.kind, row.job.kind, None, "type")?;
        one(&mut self.quantity, row.quantity, None, "quantity")
    }

    /// As one lot of its quantity, or else as so many copies.
    pub(in crate::import) fn finish(mut self, is_lot: bool) -> Result<Listed, Flaw> {
        let flaw = |cause: String| Flaw(Some(self.job.origin), format!("job {}: {cause}", self.id()));
        match self.quantity {
            Some(count) if !is_lot && (count.fract() != 0.0 || count > JOBS as f64) => {
                return Err(flaw(format!(
                    "`{count}` is not a quantity; write a whole number from 1 to the limit of {JOBS}"
                )));
            }
            Some(units)
                if self.per_unit.iter().any(|each| each.1.range().1 * units > crate::model::MAX_TICKS as f64) =>
            {
                return Err(flaw(format!("{units} units take longer than the limit of time; use a larger time unit")));
            }
            count => self.job.quantity = count.filter(|_| !is_lot).map(|count| count as usize),
        }
        for (place, each) in self.per_unit {
            let work = &mut self.job.route[place].work;
            *work = work.map(|once| Time::of_lot(once.clone(), each.clone(), self.quantity.unwrap_or(1.0)));
        }
        Ok(self.job)
    }
}
