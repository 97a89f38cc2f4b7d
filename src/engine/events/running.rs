//! Jobs that are on a machine at time 0.

use super::Simulation;
use crate::engine::in_shop::Place;
use crate::engine::{Features, Stuck};
use std::collections::BTreeMap;

impl<const BUILT_FOR: u64> Simulation<'_, BUILT_FOR> {
    #[inline(always)]
    pub(super) fn is_running(&self, job: usize) -> bool {
        self.has(Features::RUNNING) && self.given.floor.jobs.running_of(job).is_some()
    }

    /// Puts them there before anything else happens, with their cards and tools.
    #[cold]
    pub(super) fn resume_running_jobs(&mut self) {
        let (floor, mut loads) = (self.given.floor, BTreeMap::<(usize, usize), Vec<usize>>::new());
        // A search may leave jobs out.
        for (job, running) in floor.jobs.running().filter(|own| self.parts.jobs[own.0].end > 0).collect::<Vec<_>>() {
            let is_alone = floor.shop.stages[floor.shop.machines[running.machine].stage].is_unlimited;
            loads.entry((running.machine, if is_alone { job } else { 0 })).or_default().push(job);
            self.count_in(job);
            if self.has(Features::CARDS) && !self.parts.cards.any_free() || !self.spare_tools(job) {
                return self.books.give_up(Stuck::CannotBeRunning { job });
            } else if self.has(Features::CARDS) {
                self.parts.cards.note_release();
                self.take_card(job);
            }
            self.parts.jobs[job].place = Place::Loose;
            self.load_without_review(job);
        }
        for ((machine, _), load) in loads {
            self.take_to_post(floor.shop.machines[machine].stage, machine, &load);
            load.iter().for_each(|&job| self.books.note_start(&self.parts.jobs[job], 0));
        }
    }
}
