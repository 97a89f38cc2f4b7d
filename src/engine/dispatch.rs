//! The choice among waiting jobs.

use super::{Floor, Planned};
use crate::model::{TICKS_PER_UNIT, Ticks, units};
use crate::random::{Purpose, Sampler, position};

/// A rule by which a free machine picks its next job. Any `Fn(&Waiting) -> f64` is one.
pub trait Dispatch: Send + Sync {
    /// The job with the lowest priority value goes first. Ties go by the sequence, then by listed order.
    fn priority(&self, job: &Waiting) -> f64;

    /// How priorities behave while jobs wait. The default is always right; the others make long queues fast.
    fn ranking(&self) -> Ranking {
        Ranking::Changing
    }
}

impl<F: Fn(&Waiting) -> f64 + Send + Sync> Dispatch for F {
    fn priority(&self, job: &Waiting) -> f64 {
        self(job)
    }
}

/// What a [`Dispatch`] rule promises about its priorities.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ranking {
    /// No promise: every waiting job is looked at for each choice.
    Changing,
    /// Two waiting jobs never change places, so the queue is kept in order.
    Fixed,
    /// Jobs of one type always have the same priority, so only the first of each type is looked at.
    ByType,
}

/// A waiting job as a [`Dispatch`] rule sees it. Times are planned ones, in the scenario's unit.
pub struct Waiting<'a> {
    pub(super) floor: &'a Floor,
    pub(super) planned: &'a Planned,
    pub(super) sampler: Sampler,
    pub(super) job: usize,
    pub(super) operation: usize,
    pub(super) now: Ticks,
    pub(super) since: Ticks,
    /// The machine that chooses, and its last job. Unknown while a job is only joining an ordered queue.
    pub(super) chooser: Option<(usize, Option<usize>)>,
    pub(super) crowd: Crowd,
}

/// What is known of the whole queue, in ticks. Only rules whose ranking changes are told.
#[derive(Clone, Copy, Default)]
pub(super) struct Crowd {
    pub mean_time: f64,
    pub mean_setup: f64,
    /// How long until a machine of the next stage is free, where that stage is no-wait.
    pub next_free_in: Option<f64>,
}

impl Waiting<'_> {
    /// The job's place in the scenario's list, from 0.
    pub fn job(&self) -> usize {
        self.job
    }

    /// The stage that it waits for, from 0.
    pub fn stage(&self) -> usize {
        self.floor.jobs.stage_of(self.operation)
    }

    /// The time of the choice.
    pub fn now(&self) -> f64 {
        units(self.now)
    }

    /// When it ended its last operation, or was released.
    pub fn since(&self) -> f64 {
        units(self.since)
    }

    /// The time of this operation.
    pub fn time(&self) -> f64 {
        self.ticks() / TICKS_PER_UNIT
    }

    /// The time of this operation and all later ones.
    pub fn work_left(&self) -> f64 {
        self.ticks_left() / TICKS_PER_UNIT
    }

    /// The setup that the choosing machine would need for it.
    pub fn setup(&self) -> f64 {
        self.setup_ticks() / TICKS_PER_UNIT
    }

    /// Its due date, if it has one.
    pub fn due(&self) -> Option<f64> {
        self.floor.jobs.list[self.job].due.map(units)
    }

    /// Its weight.
    pub fn weight(&self) -> f64 {
        self.floor.jobs.list[self.job].weight
    }

    /// Its type, if it has one.
    pub fn job_type(&self) -> Option<&str> {
        self.floor.jobs.kind_name(self.job)
    }

    pub(crate) fn ticks(&self) -> f64 {
        match self.chooser {
            Some((machine, _)) => self.planned.on(self.floor, self.job, self.operation, machine),
            None => self.planned.typical()[self.operation],
        }
    }

    fn ticks_left(&self) -> f64 {
        self.planned.typical()[self.operation..self.floor.jobs.route(self.job).end].iter().sum()
    }

    pub(crate) fn setup_ticks(&self) -> f64 {
        let setup = self.chooser.and_then(|(machine, before)| self.floor.setup(machine, before, self.job));
        setup.map_or(0.0, |time| {
            self.planned.times().sampler.time(time, Purpose::Setup, position(self.job, self.stage()))
        })
    }

    /// The last instant at which it could start and still be on time. Worked out in ticks, so that ties are exact.
    pub(crate) fn latest_start(&self) -> Option<f64> {
        self.floor.jobs.list[self.job].due.map(|due| (due as f64 - self.ticks_left()) / TICKS_PER_UNIT)
    }

    pub(crate) fn queue_means(&self) -> (f64, f64) {
        (self.crowd.mean_time / TICKS_PER_UNIT, self.crowd.mean_setup / TICKS_PER_UNIT)
    }

    pub(crate) fn ticks_until_next_stage_is_free(&self) -> Option<f64> {
        self.crowd.next_free_in
    }

    /// A uniform draw of its own for this job at this stage.
    pub(crate) fn lot(&self) -> f64 {
        match self.sampler {
            Sampler::Drawn { replication, .. } => {
                replication.uniform(Purpose::Dispatch, position(self.job, self.stage()))
            }
            Sampler::Planned { .. } => 0.0,
        }
    }
}
