//! Which column holds what.

use super::{Frame, Role};
use std::collections::HashSet;

pub(in crate::import) struct Reading {
    pub roles: Vec<(Role, usize)>,
    pub stages: Vec<StageColumns>,
}

#[derive(Clone)]
pub(in crate::import) struct StageColumns {
    pub name: Option<String>,
    /// The time, or its lower bound.
    pub low: usize,
    pub high: Option<usize>,
}

impl StageColumns {
    pub(super) fn columns(&self) -> impl Iterator<Item = usize> + use<> {
        [self.low].into_iter().chain(self.high)
    }
}

pub(super) fn is_unique(frame: &Frame, column: usize) -> bool {
    let mut seen = HashSet::with_capacity(frame.body.len());
    frame.cells(column).all(|cell| cell.text.is_empty() || seen.insert(cell.text))
}

impl Reading {
    pub(in crate::import) fn column(&self, role: Role) -> Option<usize> {
        self.roles.iter().find(|(known, _)| *known == role).map(|&(_, column)| column)
    }

    pub(super) fn is_taken(&self, column: usize) -> bool {
        self.roles.iter().any(|&(_, taken)| taken == column)
            || self.stages.iter().any(|stage| stage.low == column || stage.high == Some(column))
    }

    pub(super) fn uses(&self, column: usize) -> bool {
        self.is_taken(column) && !self.roles.contains(&(Role::Aside, column))
    }
}
