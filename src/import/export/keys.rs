//! The ids by which tables are joined.

use crate::import::table::{Frame, evened};
use std::collections::HashMap;

/// Finds an id among those of another table: as it is written or, if only one fits, whatever its case, its spacing and
/// the zeros before it.
pub(super) struct Keys<'a> {
    exact: HashMap<&'a str, usize>,
    loose: HashMap<String, Option<usize>>,
}

fn loosened(id: &str) -> String {
    let id = evened(id);
    if id.bytes().all(|byte| byte.is_ascii_digit()) { id.trim_start_matches('0').into() } else { id }
}

impl<'a> Keys<'a> {
    pub(super) fn of(ids: impl IntoIterator<Item = &'a str>) -> Self {
        let mut keys = Self { exact: HashMap::new(), loose: HashMap::new() };
        for (place, id) in ids.into_iter().enumerate().filter(|own| !own.1.is_empty()) {
            if *keys.exact.entry(id).or_insert(place) == place {
                keys.loose.entry(loosened(id)).and_modify(|found| *found = None).or_insert(Some(place));
            }
        }
        keys
    }

    pub(super) fn find(&self, id: &str) -> Option<usize> {
        self.exact.get(id).copied().or_else(|| *self.loose.get(&loosened(id)).filter(|_| !id.is_empty())?)
    }

    /// How many of a column's first cells are found.
    pub(super) fn matches(&self, frame: &Frame, column: usize) -> usize {
        frame.cells(column).take(2_000).filter(|cell| self.find(cell.text).is_some()).count()
    }
}
