//! The searches by name, which complete the built-in policies.

use super::order::{Exact, Insertion, Optimize, Robust};
use super::schedule;
use crate::policy::catalogue::{self, SequenceEntry, sequence};
use crate::policy::{Behaviour, Entry, Foresight, Planner, Registry};
use std::sync::Arc;

impl Default for Registry {
    fn default() -> Self {
        let sequences = [catalogue::sequences(), searches()].concat();
        Self { sequences, assigners: catalogue::assigners(), rules: catalogue::rules(), planners: planners() }
    }
}

fn searches() -> Vec<SequenceEntry> {
    let tries_orders = Behaviour::seeing(Foresight::Searches);
    let slow = Behaviour { searches: true, ..tries_orders };
    vec![
        sequence("insertion", "inserts each job at its best place, taking them in the order `start`", |o| {
            Insertion(o.start.clone())
        })
        .taking(&["start"])
        .with(tries_orders),
        sequence("neh", "Nawaz, Enscore and Ham: insertion from lpt", |_| Insertion(None)).with(tries_orders),
        sequence("exact", "branch and bound; says whether its order is proven best", |o| Exact(o.limit))
            .needing(catalogue::one_direction)
            .taking(&["effort", "seconds"])
            .with(slow),
        sequence("optimize", "searches for the best order for planned times", |o| Optimize(o.limit))
            .taking(&["effort", "seconds"])
            .with(slow),
        sequence("robust", "searches for the best order under the scenario's uncertainty", |o| Robust {
            limit: o.limit,
            risk: o.risk,
            assume: o.assume,
        })
        .taking(&["effort", "seconds", "risk", "assume"])
        .with(Behaviour { minds_realization: true, ..slow }),
    ]
}

fn planners() -> Vec<Entry<Arc<dyn Planner>>> {
    let slow = Behaviour { searches: true, ..Behaviour::seeing(Foresight::Searches) };
    vec![
        Entry::new("optimize", "searches for the best plan for planned times", |o| {
            Arc::new(schedule::Optimize(o.limit)) as Arc<dyn Planner>
        })
        .taking(&["effort", "seconds"])
        .with(slow),
        Entry::new("robust", "searches for the best plan under the scenario's uncertainty", |o| {
            Arc::new(schedule::Robust { limit: o.limit, risk: o.risk, assume: o.assume }) as Arc<dyn Planner>
        })
        .taking(&["effort", "seconds", "risk", "assume"])
        .with(Behaviour { minds_realization: true, ..slow }),
    ]
}
