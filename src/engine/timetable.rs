//! A plan for the whole shop: each operation's machine, and the order on each machine and resource.

use super::{Course, Floor};
use crate::model::{NEVER, Phase, Ticks, Work};
use std::collections::HashMap;
use std::sync::Arc;

pub(crate) const UNPINNED: u32 = u32::MAX;

pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Slot {
    pub job: usize,
    pub operation: usize,
    pub machine: usize,
    pub start: Ticks,
    pub end: Ticks,
    /// It is in one batch with the slot before it on its machine.
    pub joins: bool,
}

/// A resource is given for a phase of an operation or, with none, as its tool.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Grant {
    pub resource: usize,
    pub operation: usize,
    pub phase: Option<Phase>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Follow {
    Order,
    Priority,
    /// The slots go first and in order, and the policy's rule has the rest.
    Head,
}

#[derive(Clone)]
pub(crate) struct Timetable {
    /// No slot comes before one that it must wait for.
    pub slots: Vec<Slot>,
    pub follow: Follow,
    pub course: Arc<Course>,
    /// The jobs in the order that breaks ties; empty for the listed one.
    pub ranks: Vec<usize>,
    /// Per job, its turn for a card, from 0.
    pub(super) entries: Vec<i64>,
    pub(super) pins: Vec<u32>,
    /// Per step its first slot, and per slot the next of the same step.
    pub(super) first_slots: Vec<u32>,
    pub(super) next_slots: Vec<u32>,
    pub(super) lines: Vec<Vec<u32>>,
    /// Per resource in their order, and all by operation.
    pub(super) turns: Vec<Vec<Grant>>,
    grants: Vec<Grant>,
    /// Requests with no turn go by the slots' order, and not by their age.
    pub(super) ranks_requests: bool,
}

impl Timetable {
    pub(crate) fn new(floor: &Floor, course: Arc<Course>, mut slots: Vec<Slot>, follow: Follow) -> Self {
        let (shop, jobs) = (&floor.shop, &floor.jobs);
        let (mut lines, mut entries) = (vec![Vec::<u32>::new(); shop.machines.len()], vec![i64::MAX; jobs.len()]);
        for index in 0..slots.len() {
            let (slot, line) = (slots[index], &mut lines[slots[index].machine]);
            let size = line.iter().rev().position(|&other| !slots[other as usize].joins).map_or(0, |place| place + 1);
            let mut mates = line[line.len() - size..].iter().map(|&other| &jobs.list[slots[other as usize].job]);
            slots[index].joins &= shop.stages[shop.machines[slot.machine].stage].batch.is_some_and(|batch| {
                (1..batch.size).contains(&size)
                    && mates.all(|mate| !batch.by_type || jobs.kind_name(mate) == jobs.kind_name(&jobs.list[slot.job]))
            });
            line.push(index as u32);
            entries[slot.job] = entries[slot.job].min(index as i64);
        }
        let (mut first_slots, mut next_slots) = (vec![NONE; jobs.operations.len()], vec![NONE; slots.len()]);
        for (index, slot) in slots.iter().enumerate().rev() {
            let step = jobs.operations[slot.operation].alternatives(slot.operation).start;
            next_slots[index] = std::mem::replace(&mut first_slots[step], index as u32);
        }
        let (ranks, pins, turns, grants) = Default::default();
        Self {
            slots,
            follow,
            course,
            ranks,
            entries,
            pins,
            first_slots,
            next_slots,
            lines,
            turns,
            grants,
            ranks_requests: true,
        }
        .with_entries(&[])
        .followed(floor, follow)
    }

    /// By priority, a job keeps its planned machine only where the machines for its step differ.
    pub(crate) fn followed(mut self, floor: &Floor, follow: Follow) -> Self {
        let unlike = if follow == Follow::Priority { floor.unlike_banks() } else { Vec::new() };
        self.pins = vec![UNPINNED; floor.jobs.operations.len()];
        for slot in self.slots.iter().filter(|slot| self.course.copies(slot.operation) == 1) {
            let operation = &floor.jobs.operations[slot.operation];
            let differs = operation.either().is_some() || matches!(operation.work, Work::ByMachine(_));
            if differs || unlike.get(operation.stage as usize) != Some(&false) {
                self.pins[slot.operation] = slot.machine as u32;
            }
        }
        Self { follow, ranks_requests: self.ranks_requests || follow == Follow::Priority, ..self }
    }

    /// Has these jobs take their cards first, and in this order.
    pub(crate) fn with_entries(mut self, jobs: &[usize]) -> Self {
        jobs.iter().zip(-(jobs.len() as i64)..).for_each(|(&job, turn)| self.entries[job] = turn);
        let mut planned = Vec::from_iter(self.entries.iter_mut().filter(|turn| **turn < i64::MAX));
        planned.sort();
        planned.into_iter().zip(0..).for_each(|(turn, place)| *turn = place);
        self
    }

    /// Has each resource keep to the order of a run's grants. A phase that paused has only its first.
    pub(crate) fn with_grants(mut self, floor: &Floor, grants: impl IntoIterator<Item = Grant>) -> Self {
        self.turns = vec![Vec::new(); floor.shop.resources.len()];
        self.grants = grants.into_iter().filter(|grant| self.course.copies(grant.operation) == 1).collect();
        self.grants.iter().for_each(|grant| self.turns[grant.resource].push(*grant));
        self.grants.sort_by_key(|grant| grant.operation);
        Self { ranks_requests: false, ..self }
    }

    /// Has the resources that an operation must have to start keep to the order of the slots.
    pub(crate) fn with_grants_in_order(self, floor: &Floor) -> Self {
        let mut grants = Vec::new();
        for slot in self.slots.iter().filter(|slot| !slot.joins) {
            for phase in [Phase::Setup, Phase::Load, Phase::Process] {
                let fixed = floor
                    .need(slot.machine, Some(&floor.jobs.operations[slot.operation]), phase)
                    .into_iter()
                    .flat_map(|need| need.fixed().list());
                grants.extend(fixed.map(|own| Grant {
                    resource: own.0,
                    operation: slot.operation,
                    phase: Some(phase),
                }));
            }
        }
        Self { ranks_requests: true, ..self.with_grants(floor, grants) }
    }

    /// The first slot whose start is before that of the one ahead of it on its machine.
    pub(crate) fn first_out_of_turn(&self, floor: &Floor) -> Option<&Slot> {
        let mut last = vec![0; self.lines.len()];
        let is_limited =
            |slot: &&Slot| slot.start < NEVER && !floor.shop.stages[floor.jobs.stage_of(slot.operation)].is_unlimited;
        self.slots
            .iter()
            .filter(is_limited)
            .find(|slot| std::mem::replace(&mut last[slot.machine], slot.start) > slot.start)
    }

    pub(super) fn grants_of(&self, operation: usize) -> impl Iterator<Item = &Grant> + Clone {
        let from = self.grants.partition_point(|grant| grant.operation < operation);
        self.grants[from..].iter().take_while(move |grant| grant.operation == operation)
    }

    /// The slots of a step, of which a branch with copies has several.
    pub(super) fn slots_of(&self, step: usize) -> impl Iterator<Item = usize> + Clone {
        let known = |slot: u32| (slot != NONE).then_some(slot as usize);
        std::iter::successors(known(self.first_slots[step]), move |&slot| known(self.next_slots[slot]))
    }
}

impl Course {
    /// Pairs of slots of which the first must end before the second starts, in the order of the second.
    pub(crate) fn precedence(&self, floor: &Floor, slots: &[Slot]) -> Vec<(usize, usize)> {
        let step_of = |slot: &Slot| floor.jobs.operations[slot.operation].alternatives(slot.operation).start;
        let mut of_steps = HashMap::<usize, Vec<usize>>::with_capacity(slots.len());
        slots.iter().enumerate().for_each(|(index, slot)| of_steps.entry(step_of(slot)).or_default().push(index));
        let (mut pairs, mut open) = (Vec::new(), Vec::new());
        for (index, step) in slots.iter().map(step_of).enumerate() {
            open.extend(self.before(step));
            while let Some(earlier) = open.pop() {
                let own = &of_steps[&step];
                match of_steps.get(&earlier) {
                    // Copies of a branch follow each other through it.
                    Some(others) if others.len() == own.len() => {
                        pairs.push((others[own.partition_point(|&own| own < index)], index))
                    }
                    Some(others) => pairs.extend(others.iter().map(|&other| (other, index))),
                    None => open.extend(self.before(earlier)),
                }
            }
        }
        pairs
    }
}
