//! All that is settled before a run.

use crate::engine::in_shop::InShop;
use crate::engine::{Features, Floor, Follow, Orders, Times};

#[derive(Clone, Copy)]
pub(super) struct Given<'a> {
    pub floor: &'a Floor,
    pub orders: Orders<'a>,
    pub times: Times<'a>,
    /// The floor's, and what the orders add.
    pub features: Features,
    pub hands_on: bool,
}

impl Given<'_> {
    /// A request's place, after those of work that is under way. It is the same for all unless a plan ranks them.
    pub(super) fn turn(&self, operation: Option<usize>) -> usize {
        let plan = self.orders.timetable.filter(|plan| plan.ranks_requests).zip(operation);
        let slot = plan
            .map(|(plan, own)| (plan, plan.slots_of(self.floor.jobs.operations[own].alternatives(own).start).next()));
        match slot {
            Some((_, Some(slot))) => slot + 2,
            Some((plan, None)) if plan.follow == Follow::Head => usize::MAX,
            _ => 1,
        }
    }

    pub(super) fn may_run(&self, jobs: &InShop, operation: usize, machine: usize) -> bool {
        let (floor, stage) = (self.floor, self.floor.shop.machines[machine].stage);
        let group = floor.groups.of(jobs.sample(floor, operation));
        let is_eligible = floor.groups.holds(stage, group, machine - floor.shop.stages[stage].machines.start);
        self.orders.pin(operation).map_or(is_eligible, |pin| pin == machine)
    }
}
