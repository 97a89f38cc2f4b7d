//! Which machines may run which operations. Operations that the same machines may run form a group, and share a queue.

use crate::model::{Jobs, Shop};
use std::collections::HashMap;

/// Per stage and type, untyped last, the machines that may run it; empty for a stage without limits.
pub(super) struct Allowed(Vec<Vec<Vec<bool>>>);

impl Allowed {
    pub(super) fn new(shop: &Shop, jobs: &Jobs) -> Self {
        let name = |kind: usize| Some(jobs.kinds[jobs.family(kind as u32) as usize].as_str());
        let kinds = || (0..jobs.kinds.len()).map(name).chain([None]);
        let allowed = (0..shop.stages.len()).map(|stage| match shop.machines_of(stage) {
            bank if bank.iter().all(|machine| machine.types.is_none()) => Vec::new(),
            bank => kinds().map(|kind| bank.iter().map(|machine| machine.runs(kind)).collect()).collect(),
        });
        Self(allowed.collect())
    }
}

/// Empty where any machine may run any job.
#[derive(Default)]
pub(in crate::engine) struct Groups {
    /// Per stage, group and machine of the stage.
    members: Vec<Vec<Vec<bool>>>,
    /// Per operation.
    numbers: Vec<u32>,
}

impl Groups {
    pub(super) fn new(shop: &Shop, jobs: &Jobs, allowed: &Allowed) -> Self {
        let mut known: Vec<HashMap<Vec<bool>, u32>> = vec![HashMap::new(); shop.stages.len()];
        let (mut members, mut numbers, mut group) = (vec![Vec::new(); shop.stages.len()], Vec::new(), Vec::new());
        for (job, data) in jobs.list.iter().enumerate() {
            let kind = data.kind.map_or(jobs.kinds.len(), |kind| kind as usize);
            for operation in &jobs.operations[jobs.route(job)] {
                let stage = operation.stage as usize;
                let allowed = allowed.0[stage].get(kind).filter(|_| operation.junction().is_none());
                group.clear();
                group.extend((0..shop.stages[stage].machines.len()).map(|machine| {
                    allowed.is_none_or(|allowed| allowed[machine]) && operation.work.on(machine).is_some()
                }));
                numbers.push(known[stage].get(&group).copied().unwrap_or_else(|| {
                    let number = members[stage].len() as u32;
                    known[stage].insert(group.clone(), number);
                    members[stage].push(group.clone());
                    number
                }));
            }
        }
        Self { members, numbers }
    }

    pub(in crate::engine) fn count(&self, stage: usize) -> usize {
        self.members.get(stage).map_or(1, |groups| groups.len().max(1))
    }

    #[inline(always)]
    pub(in crate::engine) fn of(&self, operation: usize) -> usize {
        self.numbers.get(operation).map_or(0, |&group| group as usize)
    }

    #[inline]
    pub(in crate::engine) fn holds(&self, stage: usize, group: usize, machine_in_stage: usize) -> bool {
        let members = self.members.get(stage).and_then(|groups| groups.get(group));
        members.is_none_or(|members| members[machine_in_stage])
    }

    /// Whether some machine of the stage may not run some job.
    pub(super) fn limits(&self, stage: usize) -> bool {
        self.members.get(stage).is_some_and(|groups| groups.iter().flatten().any(|may_run| !may_run))
    }
}
