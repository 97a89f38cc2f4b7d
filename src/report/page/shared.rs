//! What many cells have in common is written into the page once.

use crate::report::tables::Table;
use serde_json::{Value, json};
use std::collections::HashMap;

#[derive(Default)]
pub(super) struct Shared {
    places: HashMap<String, usize>,
    pub values: Vec<Value>,
    pub bytes: usize,
}

impl Shared {
    pub(super) fn place(&mut self, value: Value) -> usize {
        let text = value.to_string();
        let (size, place) = (text.len(), *self.places.entry(text).or_insert(self.values.len()));
        if place == self.values.len() {
            self.values.push(value);
            self.bytes += size;
        }
        place
    }

    pub(super) fn table(&mut self, table: &Table) -> Value {
        let labels = Vec::from_iter(table.rows.iter().map(|row| &row[0]));
        let rest = Vec::from_iter(
            table
                .rows
                .iter()
                .map(|row| Vec::from_iter(row[1..].iter().map(|cell| crate::report::plain(cell))).join("\t")),
        );
        json!([table.title, self.place(json!([table.headers, table.labels, labels])), rest.join("\n")])
    }
}
