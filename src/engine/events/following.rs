//! How far the floor has got with a plan whose order it keeps to. An operation with a slot joins no queue, and waits
//! for that slot's turn.

use super::resources::Asker;
use super::{Given, Parts};
use crate::engine::in_shop::InShop;
use crate::engine::{Follow, Grant, Timetable};
use crate::model::{Need, Phase};

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Standing {
    #[default]
    Expected,
    /// This job is there for it.
    Ready(usize),
    /// Begun, or not to come.
    Over,
}

#[derive(Default)]
pub(super) struct Following {
    pub slots: Vec<Standing>,
    /// Per machine and per resource, how many of its turns are known to be over.
    lines: Vec<usize>,
    turns: Vec<usize>,
    /// Per operation, a bit for each phase that needs no turn any more.
    passed: Vec<u8>,
    /// A slot that may go out of turn, a machine that may take unplanned work, and whether one request may go out of turn.
    pub excused: Option<usize>,
    pub excused_machine: Option<usize>,
    pub excuses_requests: bool,
}

fn bit(phase: Option<Phase>) -> u8 {
    phase.map_or(1 << 7, |phase| 1 << phase as u8)
}

impl Following {
    pub(super) fn reset(&mut self, given: &Given) {
        let Some(plan) = given.orders.timetable else { return };
        let (shop, is_kept_to) = (&given.floor.shop, plan.follow != Follow::Priority);
        let slots = vec![if is_kept_to { Standing::Expected } else { Standing::Over }; plan.slots.len()];
        let (lines, turns) = (vec![0; shop.machines.len()], vec![0; shop.resources.len()]);
        let passed = vec![
            if is_kept_to { 0 } else { u8::MAX };
            if turns.is_empty() { 0 } else { given.floor.jobs.operations.len() }
        ];
        *self = Self { slots, lines, turns, passed, ..Self::default() };
    }

    /// The slot that a job takes up at a step: the one that it has, or else the first that is open.
    pub(super) fn slot_for(&self, plan: &Timetable, step: usize, job: usize) -> Option<usize> {
        let find = |standing| plan.slots_of(step).find(|&slot| self.slots[slot] == standing);
        find(Standing::Ready(job)).or_else(|| find(Standing::Expected))
    }

    pub(super) fn next_slot(&mut self, plan: &Timetable, machine: usize) -> Option<usize> {
        let (line, place) = (&plan.lines[machine], &mut self.lines[machine]);
        while self.slots[*line.get(*place)? as usize] == Standing::Over {
            *place += 1;
        }
        Some(line[*place] as usize)
    }

    /// A job that is there for any slot of a machine.
    pub(super) fn first_ready(&mut self, plan: &Timetable, machine: usize) -> Option<usize> {
        self.next_slot(plan, machine)?;
        let mut open = plan.lines[machine][self.lines[machine]..].iter().map(|&slot| self.slots[slot as usize]);
        open.find_map(|standing| if let Standing::Ready(job) = standing { Some(job) } else { None })
    }

    /// The slots of a slot's batch that are not over.
    pub(super) fn batch_of(&self, plan: &Timetable, slot: usize) -> Vec<usize> {
        let line = &plan.lines[plan.slots[slot].machine];
        let later = line[line.partition_point(|&other| other as usize <= slot)..].iter().map(|&other| other as usize);
        let all = [slot].into_iter().chain(later.take_while(|&other| plan.slots[other].joins));
        all.filter(|&own| self.slots[own] != Standing::Over).collect()
    }

    /// Says whether there was anything to pass.
    pub(super) fn pass(&mut self, operation: usize, phases: impl IntoIterator<Item = Option<Phase>>) -> bool {
        let Some(passed) = self.passed.get_mut(operation) else { return false };
        std::mem::replace(passed, phases.into_iter().fold(*passed, |bits, phase| bits | bit(phase))) != *passed
    }

    pub(super) fn pass_all(&mut self, operation: usize) -> bool {
        self.passed.get_mut(operation).is_some_and(|passed| std::mem::replace(passed, u8::MAX) != u8::MAX)
    }

    fn is_open(&self, grant: &Grant) -> bool {
        self.passed[grant.operation] & bit(grant.phase) == 0
    }

    /// Must come before [`Self::allows`], once something has been passed.
    pub(super) fn catch_up(&mut self, plan: &Timetable) {
        for (resource, turns) in plan.turns.iter().enumerate() {
            self.turns[resource] +=
                turns[self.turns[resource]..].iter().take_while(|grant| !self.is_open(grant)).count();
        }
    }

    /// Whether a request may have a resource now. One that the plan has no turn for may have any.
    pub(super) fn allows(
        &self,
        plan: &Timetable,
        (operation, phase): (usize, Option<Phase>),
        need: &Need,
        resource: usize,
    ) -> bool {
        let mut own = plan.grants_of(operation).filter(|grant| grant.phase == phase && self.is_open(grant));
        match own.clone().find(|grant| grant.resource == resource) {
            _ if self.excuses_requests => true,
            Some(grant) => plan.turns[resource].get(self.turns[resource]) == Some(grant),
            None => own.next().is_none() || need.fixed().of(resource) > 0,
        }
    }
}

/// The operation and the phase that a request is for; `None` for a repair or maintenance.
pub(super) fn purpose(posts: &super::posts::Posts, jobs: &InShop, asker: Asker) -> Option<(usize, Option<Phase>)> {
    match asker {
        Asker::Post(index) => posts.all[index]
            .tasks
            .front()
            .filter(|task| !task.phase.is_upkeep())
            .map(|task| (task.operation, Some(task.phase))),
        Asker::Tools(job) => Some((jobs[job].operation as usize, None)),
        Asker::Ride(job) => Some((jobs[job].operation as usize, Some(Phase::Transport))),
    }
}

impl Parts {
    /// A step will not come, or not all the copies of it.
    pub(super) fn strike(&mut self, given: &Given, step: usize, kept: usize) {
        let Some(plan) = given.orders.timetable else { return };
        for slot in plan.slots_of(step).skip(kept) {
            if self.following.slots[slot] == Standing::Expected {
                self.following.slots[slot] = Standing::Over;
                self.turns.call(given.floor.shop.machines[plan.slots[slot].machine].stage);
                self.pass_step(given, step);
            }
        }
    }

    pub(super) fn pass_step(&mut self, given: &Given, step: usize) {
        if given.floor.jobs.operations[step]
            .alternatives(step)
            .fold(false, |any, own| self.following.pass_all(own) | any)
        {
            self.resources.note_change();
        }
    }
}
