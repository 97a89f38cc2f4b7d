//! Tools that a job holds from one step to a later one.

use super::resources::{Asker, Request};
use super::{Parts, Simulation};
use crate::engine::in_shop::{InShop, Lack};
use crate::model::Units;
use std::cmp::Reverse;

/// Per job.
#[derive(Default)]
pub(super) struct Tools(Vec<Units>);

impl Tools {
    pub(super) fn reset(&mut self) {
        self.0.iter_mut().for_each(Units::clear);
    }

    pub(super) fn of(&self, job: usize) -> &[(usize, usize)] {
        self.0.get(job).map_or(&[], Units::list)
    }

    fn add(&mut self, job: usize, units: &[(usize, usize)]) {
        self.0.resize_with(self.0.len().max(job + 1), Units::default);
        units.iter().for_each(|&(resource, count)| self.0[job].add(resource, count));
    }

    /// A branch has the use of what its whole holds.
    pub(super) fn at_hand(&self, jobs: &InShop, job: usize) -> Units {
        let mut units = Units::default();
        jobs.lineage(job).flat_map(|job| self.of(job)).for_each(|&(resource, count)| units.add(resource, count));
        units
    }

    pub(super) fn hand_over(&mut self, branch: usize, whole: usize) {
        if let Some(units) = self.0.get_mut(branch).filter(|units| !units.is_empty()).map(std::mem::take) {
            self.add(whole, units.list());
        }
    }
}

impl<const BUILT_FOR: u32> Simulation<'_, BUILT_FOR> {
    /// Asks for the tools of the job's step, unless it has them. Says whether it must wait.
    #[inline(never)]
    pub(super) fn ask_for_tools(&mut self, job: usize) -> bool {
        let (floor, Parts { jobs, tools, resources, units, .. }) = (self.given.floor, &mut self.parts);
        let Some(need) = jobs.step(floor, job).take() else { return false };
        let (at_hand, mut kept) = (tools.at_hand(jobs, job), Units::default());
        if need.pick(&at_hand, |_| 0, units) {
            return false;
        }
        need.share_of(&at_hand, &mut kept);
        let (stage, rank) = (Reverse(jobs[job].stage as usize), jobs[job].rank);
        let request =
            Request { since: self.now, stage, machine: usize::MAX, rank, asker: Asker::Tools(job), waited: 0 };
        resources.ask(floor, need, None, &kept, request);
        jobs[job].lacks = Lack::Tools;
        true
    }

    pub(super) fn receive_tools(&mut self, job: usize, units: &Units) {
        self.parts.tools.add(job, units.list());
        self.parts.jobs[job].lacks = Lack::Nothing;
        self.offer_to_machines(job);
    }

    /// For the next job of an endless supply, which is released only if it can have its tools at once.
    pub(super) fn spare_tools(&mut self, job: usize) -> bool {
        let (floor, Parts { jobs, tools, resources, agenda, units, .. }) = (self.given.floor, &mut self.parts);
        let Some(need) = jobs.step(floor, job).take() else { return true };
        let is_met = resources.spare(floor, self.now, (agenda, &mut self.books), need, units);
        tools.add(job, if is_met { units.list() } else { &[] });
        is_met
    }

    /// At the end of the job's step.
    pub(super) fn give_tools_back(&mut self, job: usize) {
        let (floor, Parts { jobs, tools, resources, .. }) = (self.given.floor, &mut self.parts);
        for &resource in jobs.step(floor, job).rules.iter().flat_map(|rules| &rules.give) {
            for holder in jobs.lineage(job) {
                let count = tools.0.get_mut(holder).map_or(0, |units| units.cut(resource, 0));
                resources.give_back(floor, self.now, &mut self.books, (resource, count));
            }
        }
    }

    pub(super) fn give_all_tools_back(&mut self, job: usize) {
        let Parts { tools, resources, .. } = &mut self.parts;
        for &units in tools.of(job) {
            resources.give_back(self.given.floor, self.now, &mut self.books, units);
        }
        tools.0.get_mut(job).into_iter().for_each(Units::clear);
    }
}
