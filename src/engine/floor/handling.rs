//! What an operation needs on a machine, phase by phase.

use super::Floor;
use crate::engine::Features;
use crate::model::{Jobs, Need, Operation, Phase, Time};

pub(super) fn stepwise(of_stages: &[Features], jobs: &Jobs) -> Vec<bool> {
    let mut stepwise = Vec::from_iter(of_stages.iter().map(|features| features.contains(Features::STEPWISE)));
    for operation in jobs.operations.iter().filter(|operation| operation.handling().is_some()) {
        stepwise[operation.stage as usize] = true;
    }
    jobs.running().for_each(|(job, _)| stepwise[jobs.stage_of(jobs.route(job).start)] = true);
    stepwise
}

impl Floor {
    #[inline(always)]
    pub(crate) fn is_stepwise(&self, stage: usize) -> bool {
        self.stepwise.get(stage) == Some(&true)
    }

    /// Whether a machine's post has nothing to do until it fails in the course of an operation.
    pub(in crate::engine) fn needs_only_repairs(&self, machine: usize) -> bool {
        let data = &self.shop.machines[machine];
        let phases = [Phase::Setup, Phase::Load, Phase::Process, Phase::Unload];
        !self.has_handled_steps
            && data.calendar.is_none()
            && data.maintenance.is_none()
            && data.failures.as_ref().is_none_or(|failures| !failures.on_calendar)
            && data.handling.as_ref().is_none_or(|own| {
                own.times().next().is_none() && phases.iter().all(|&phase| own.needs[phase as usize].is_none())
            })
    }

    /// A repair and maintenance are of no operation.
    pub(crate) fn need<'a>(
        &'a self,
        machine: usize,
        operation: Option<&'a Operation>,
        phase: Phase,
    ) -> Option<&'a Need> {
        let own = operation.and_then(Operation::handling).and_then(|own| own.needs[phase as usize].as_ref());
        own.or_else(|| self.shop.machines[machine].handling.as_ref()?.needs[phase as usize].as_ref())
            .filter(|need| !need.is_empty())
    }

    /// The time to load or to unload.
    pub(crate) fn handling_time<'a>(
        &'a self,
        machine: usize,
        operation: &'a Operation,
        phase: Phase,
    ) -> Option<&'a Time> {
        let own = operation.handling().and_then(|own| own.time(phase));
        own.or_else(|| self.shop.machines[machine].handling.as_ref()?.time(phase))
    }

    /// What must bring a job to an operation.
    pub(crate) fn carrier<'a>(&'a self, to: &'a Operation) -> Option<&'a Need> {
        let own = to.handling().and_then(|own| own.needs[Phase::Transport as usize].as_ref());
        own.or(self.shop.stages[to.stage as usize].carrier.as_ref()).filter(|need| !need.is_empty())
    }

    /// No booking can promise a tool, or the other jobs of a batch.
    pub(super) fn can_book(&self, from: &Operation, to: &Operation) -> bool {
        let is_alone =
            |own: &Operation| own.junction().is_none() && self.shop.stages[own.stage as usize].batch.is_none();
        is_alone(from) && is_alone(to) && to.take().is_none()
    }

    /// Whether a job may need a tool or other jobs to start at the first stage, so that no machine there can wait for it.
    pub(in crate::engine) fn starts_in_company(&self) -> bool {
        self.shop.stages[0].batch.is_some()
            || self.has(Features::TOOLS)
                && self.jobs.operations.iter().any(|own| own.stage == 0 && own.take().is_some())
    }
}
