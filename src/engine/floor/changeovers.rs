//! The machines' setup tables, by the numbers of the job types.

use crate::model::{Jobs, Setup, SetupTable, Shop, Time};
use std::collections::HashMap;

/// Sorted by type before and type after.
type Table = Vec<((Option<u32>, u32), Time)>;

/// Per machine.
pub(super) struct Changeovers(Vec<Table>);

/// A job as far as a setup depends on it.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::engine) struct Tooling {
    pub kind: Option<u32>,
    /// Tells the job from all others of the run.
    pub rank: u32,
}

impl Changeovers {
    pub(super) fn new(shop: &Shop, jobs: &Jobs) -> Self {
        let numbers: HashMap<&String, u32> = jobs.kinds.iter().zip(0..).collect();
        let tables = shop.machines.iter().map(|machine| {
            let mut times = Table::new();
            let Some(setup) = &machine.setup else { return times };
            if let Some(from) = &setup.set_up_for {
                let change = |to: &String| match &setup.change {
                    SetupTable::Plain(time) => Some(time).filter(|_| to != from),
                    SetupTable::ByType(table) => table.get(&(from.clone(), to.clone())),
                };
                let own = |kind: u32| {
                    change(&jobs.kinds[kind as usize]).filter(|_| {
                        jobs.kinds[jobs.family(kind) as usize] != *from || matches!(setup.change, SetupTable::ByType(_))
                    })
                };
                times.extend((0..jobs.kinds.len() as u32).filter_map(|kind| Some(((None, kind), own(kind)?.clone()))));
            } else if let SetupTable::ByType(table) = &setup.initial {
                times.extend(table.iter().filter_map(|(to, time)| Some(((None, *numbers.get(to)?), time.clone()))));
            }
            if let SetupTable::ByType(table) = &setup.change {
                times.extend(table.iter().filter_map(|((from, to), time)| {
                    Some(((Some(*numbers.get(from)?), *numbers.get(to)?), time.clone()))
                }));
            }
            times.sort_by_key(|entry| entry.0);
            times
        });
        Self(tables.collect())
    }

    #[inline(always)]
    pub(super) fn time<'a>(
        &'a self,
        jobs: &Jobs,
        (machine, setup): (usize, &'a Setup),
        before: Option<Tooling>,
        after: Tooling,
    ) -> Option<&'a Time> {
        let (table, kind) = (&self.0[machine], after.kind);
        let family = |kind: Option<u32>| kind.map(|kind| jobs.family(kind));
        let entry = |from, to| Self::entry(table, jobs, from, to);
        match (before, &setup.initial, &setup.change) {
            (None, _, SetupTable::Plain(time)) if setup.set_up_for.is_some() && kind.is_none() => Some(time),
            (None, ..) if setup.set_up_for.is_some() => entry(None, kind?),
            (None, SetupTable::Plain(time), _) => Some(time),
            (None, SetupTable::ByType(_), _) => entry(None, kind?),
            (Some(before), _, SetupTable::Plain(time)) => match kind {
                None => (before != after).then_some(time),
                Some(_) => (before.kind != kind && family(before.kind) != family(kind)).then_some(time),
            },
            (Some(before), _, SetupTable::ByType(_)) => entry(Some(before.kind?), kind?),
        }
    }

    /// An entry for a copy's own id goes before one for its type.
    fn entry<'a>(table: &'a Table, jobs: &Jobs, from: Option<u32>, to: u32) -> Option<&'a Time> {
        let find =
            |key: &(Option<u32>, u32)| table.binary_search_by_key(key, |entry| entry.0).ok().map(|at| &table[at].1);
        match find(&(from, to)) {
            None if !jobs.families.is_empty() => {
                let (from_family, to_family) = (from.map(|kind| jobs.family(kind)), jobs.family(to));
                [(from, to_family), (from_family, to), (from_family, to_family)].iter().find_map(find)
            }
            found => found,
        }
    }
}
