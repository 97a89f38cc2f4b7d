//! Tools that a job holds from one step to a later one.

use super::resources::{Asker, Request};
use super::{Parts, Simulation};
use crate::engine::in_shop::{InShop, Lack};
use crate::model::Units;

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
}

impl<const BUILT_FOR: u64> Simulation<'_, BUILT_FOR> {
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
        let request = Request::of_job(&self.given, &jobs[job], self.now, Asker::Tools(job));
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

    /// A branch has ended. Its whole keeps the tools that a later step gives back, and the other branches may use those.
    pub(super) fn hand_tools_over(&mut self, branch: usize, whole: usize) {
        let (floor, Parts { jobs, tools, resources, .. }) = (self.given.floor, &mut self.parts);
        let (route, split) = (jobs.route(floor, whole), (jobs[whole].operation - jobs[whole].first) as usize);
        for (resource, count) in tools.of(branch).to_vec() {
            let later = &route.0[route.span(split).end..];
            if later.iter().flat_map(|own| &own.rules).any(|rules| rules.give.contains(&resource)) {
                tools.0[branch].cut(resource, 0);
                tools.add(whole, &[(resource, count)]);
            }
        }
        let has_them = |asker| match asker {
            Asker::Tools(job) if jobs.lineage(job).any(|own| own == whole) => jobs
                .step(floor, job)
                .take()?
                .pick(&tools.at_hand(jobs, job), |_| 0, &mut Units::default())
                .then_some(job),
            _ => None,
        };
        let served = if tools.of(whole).is_empty() { Vec::new() } else { resources.withdraw_all(has_them) };
        served.into_iter().for_each(|job| self.receive_tools(job, &Units::default()));
        self.give_all_tools_back(branch);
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
