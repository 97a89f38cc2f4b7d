//! Listed jobs that are released only once their parts are done.

use super::Given;
use crate::engine::totals::Fate;
use crate::engine::{Features, Floor};
use std::collections::VecDeque;

#[derive(Clone, Default)]
struct Record {
    /// The floor's assemblies that it is a part of, and the number that it still waits for as a whole.
    part_of: Vec<usize>,
    missing: usize,
    /// Its own release has come.
    is_due: bool,
    /// What became of a part that was not done.
    spoilt_by: Option<Fate>,
    /// The jobs that were combined into it, and end as it does.
    absorbed: Vec<usize>,
    combined_into: Option<usize>,
}

#[derive(Default)]
pub(super) struct Assemblies {
    /// Per listed job; empty on a floor that has no use for them.
    records: Vec<Record>,
    /// Per assembly, the parts that have yet to end.
    open: Vec<usize>,
    complete: VecDeque<usize>,
}

impl Assemblies {
    pub(super) fn reset(&mut self, given: &Given) {
        let (floor, all) = (given.floor, &given.floor.jobs.assemblies);
        let is_used = floor.has(Features::ASSEMBLY | Features::JUNCTIONS) && floor.streams.is_none();
        self.records.clear();
        self.records.resize(if is_used { floor.jobs.len() } else { 0 }, Record::default());
        self.open.clear();
        self.complete.clear();
        // A search may leave jobs out, and none waits for those.
        let mut is_coming = vec![given.orders.sequence.is_none(); if all.is_empty() { 0 } else { floor.jobs.len() }];
        given
            .orders
            .sequence
            .into_iter()
            .flatten()
            .take_while(|_| !all.is_empty())
            .for_each(|&job| is_coming[job] = true);
        for (index, assembly) in all.iter().enumerate() {
            let parts = assembly.parts.clone().filter(|&part| is_coming[part]);
            self.open.push(parts.map(|part| self.records[part].part_of.push(index)).count());
            self.records[assembly.wholes.clone()]
                .iter_mut()
                .for_each(|own| own.missing += usize::from(self.open[index] > 0));
        }
    }

    /// The job's own release has come. Says whether it must wait for parts.
    pub(super) fn holds_back(&mut self, job: usize) -> bool {
        self.records[job].is_due = true;
        self.records[job].missing > 0
    }

    pub(super) fn spoilt_by(&self, job: usize) -> Option<Fate> {
        self.records[job].spoilt_by
    }

    pub(super) fn note_combined(&mut self, floor: &Floor, job: usize, into: usize) {
        if floor.streams.is_none() {
            let absorbed = std::mem::take(&mut self.records[job].absorbed);
            self.records[into].absorbed.extend(absorbed.into_iter().chain([job]));
            self.records[job].combined_into = Some(into);
        }
    }

    /// The job that this one has become a part of, or else itself.
    pub(super) fn goes_on_as(&self, job: usize) -> usize {
        std::iter::successors(Some(job), |&job| self.records[job].combined_into).last().unwrap_or(job)
    }

    /// Gives the other jobs that end with this one.
    pub(super) fn note_end(&mut self, floor: &Floor, job: usize, fate: Fate) -> Vec<usize> {
        let Some(record) = self.records.get_mut(job).filter(|_| fate != Fate::Combined) else { return Vec::new() };
        let absorbed = std::mem::take(&mut record.absorbed);
        for part in absorbed.iter().copied().chain([job]) {
            for index in std::mem::take(&mut self.records[part].part_of) {
                self.open[index] -= 1;
                let is_complete = self.open[index] == 0;
                for whole in
                    floor.jobs.assemblies[index].wholes.clone().take_while(|_| is_complete || fate != Fate::Done)
                {
                    let record = &mut self.records[whole];
                    record.spoilt_by = record.spoilt_by.or((fate != Fate::Done).then_some(fate));
                    record.missing -= usize::from(is_complete);
                    self.complete.extend((is_complete && record.missing == 0 && record.is_due).then_some(whole));
                }
            }
        }
        absorbed
    }

    /// A job whose last part has just ended.
    pub(super) fn next(&mut self) -> Option<usize> {
        self.complete.pop_front()
    }
}
