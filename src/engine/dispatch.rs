//! The choice among waiting jobs.

use super::floor::Tooling;
use super::in_shop::InShop;
use super::{Floor, Planned};
use crate::model::{Job, Next, TICKS_PER_UNIT, Ticks, units};
use crate::random::{Purpose, Sampler};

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
    pub(super) scene: &'a Scene<'a>,
    pub(super) job: usize,
    pub(super) operation: usize,
}

/// What is the same for all jobs in one choice.
#[derive(Clone, Copy)]
pub(super) struct Scene<'a> {
    pub floor: &'a Floor,
    pub planned: &'a Planned,
    pub sampler: Sampler,
    pub jobs: &'a InShop,
    /// Per stage, the planned ticks of the jobs that wait for it.
    pub queued: &'a [f64],
    /// Per no-wait stage, how long until one of its machines is free. Only the rules that ask for it are told.
    pub free_in: &'a [Option<f64>],
    pub now: Ticks,
    /// The machine that chooses, and its last job. Unknown while a job is only joining an ordered queue.
    pub chooser: Option<(usize, Option<Tooling>)>,
    pub crowd: Crowd,
}

/// What is known of the whole queue, in ticks. Only the rules that ask for it are told.
#[derive(Clone, Copy, Default)]
pub(super) struct Crowd {
    pub mean_time: f64,
    pub mean_setup: f64,
}

impl Waiting<'_> {
    #[inline]
    fn data(&self) -> &Job {
        self.scene.jobs.data(self.scene.floor, self.job)
    }

    /// The job's place in the scenario's list or, for a job from a stream, among the arrivals; from 0.
    pub fn job(&self) -> usize {
        self.scene.jobs.serial(self.job)
    }

    /// The stage that it waits for, from 0. A job that several stages may take is shown to each.
    pub fn stage(&self) -> usize {
        self.scene.jobs.operation(self.scene.floor, self.operation).stage as usize
    }

    /// The time of the choice.
    pub fn now(&self) -> f64 {
        units(self.scene.now)
    }

    /// When it ended its last operation, or was released.
    pub fn since(&self) -> f64 {
        units(self.scene.jobs[self.job].since)
    }

    /// When it was released.
    pub fn release(&self) -> f64 {
        units(self.data().release)
    }

    /// The time of this operation.
    #[inline]
    pub fn time(&self) -> f64 {
        self.ticks() / TICKS_PER_UNIT
    }

    /// The time of this operation and all later ones. Where the route branches, it is the time to be expected.
    pub fn work_left(&self) -> f64 {
        self.ticks_left() / TICKS_PER_UNIT
    }

    /// The number of this operation and all later ones, in the same way.
    pub fn steps_left(&self) -> f64 {
        let Scene { floor, planned, jobs, .. } = *self.scene;
        1.0 + jobs.steps_after(floor, planned, self.job, self.operation)
    }

    /// The time of its whole route, in the same way.
    pub fn total_work(&self) -> f64 {
        let Scene { floor, planned, jobs, .. } = *self.scene;
        let first = jobs[self.job].first as usize;
        let at_first = jobs.route(floor, self.job).mean_at(0, |index| jobs.typical(floor, planned, first + index));
        (at_first + jobs.work_after(floor, planned, first)) / TICKS_PER_UNIT
    }

    /// The time of its next operation, in the same way; 0 after the last.
    pub fn next_time(&self) -> f64 {
        let Scene { floor, planned, jobs, .. } = *self.scene;
        let (route, first) = (jobs.route(floor, self.job), jobs[self.job].first as usize);
        self.expected_next(|next| route.mean_at(next, |index| jobs.typical(floor, planned, first + index)))
    }

    /// The work that waits now at the stage of its next operation, or the least at those of an `either` step; 0 after
    /// the last. It changes as the job waits, so a rule that uses it must rank as [`Ranking::Changing`].
    pub fn next_queue(&self) -> f64 {
        let route = self.scene.jobs.route(self.scene.floor, self.job);
        let queued = |index: usize| match &route.0[index] {
            next if next.junction().is_some() => 0.0,
            next => self.scene.queued[next.stage as usize],
        };
        self.expected_next(|next| route.0[next].alternatives(next).map(queued).fold(f64::INFINITY, f64::min))
    }

    /// `ticks` is given the place of a next step in the route.
    #[inline]
    fn expected_next(&self, ticks: impl Fn(usize) -> f64) -> f64 {
        let Scene { floor, jobs, .. } = *self.scene;
        let onward = jobs.route(floor, self.job).onward(self.operation - jobs[self.job].first as usize);
        let share = |sum, (chance, next)| if let Next::Step(next) = next { sum + chance * ticks(next) } else { sum };
        onward.fold(0.0, share) / TICKS_PER_UNIT
    }

    /// The setup that the choosing machine would need for it.
    pub fn setup(&self) -> f64 {
        self.setup_ticks() / TICKS_PER_UNIT
    }

    /// Its due date, if it has one.
    pub fn due(&self) -> Option<f64> {
        self.data().due.map(units)
    }

    /// Its weight.
    pub fn weight(&self) -> f64 {
        self.data().weight
    }

    /// Its type, if it has one.
    pub fn job_type(&self) -> Option<&str> {
        self.scene.floor.jobs.kind_name(self.data())
    }

    #[inline(always)]
    pub(crate) fn ticks(&self) -> f64 {
        let Scene { floor, planned, jobs, chooser, .. } = self.scene;
        match chooser {
            Some((machine, _)) if floor.is_paced() || !floor.is_open_to_all() => self.ticks_on(*machine),
            _ => jobs.typical(floor, planned, self.operation),
        }
    }

    #[inline(never)]
    fn ticks_on(&self, machine: usize) -> f64 {
        let Scene { floor, planned, jobs, .. } = *self.scene;
        let time = jobs.base_time(floor, planned.times(), self.job, self.operation, machine);
        (time * floor.pace(machine, 0)).round_ties_even()
    }

    #[inline]
    fn ticks_left(&self) -> f64 {
        let Scene { floor, planned, jobs, .. } = *self.scene;
        jobs.typical(floor, planned, self.operation) + jobs.work_after(floor, planned, self.operation)
    }

    #[inline]
    pub(crate) fn setup_ticks(&self) -> f64 {
        let Scene { floor, planned, jobs, chooser, .. } = *self.scene;
        let Some((machine, before)) = chooser else { return 0.0 };
        let setup = floor.setup(machine, before, jobs.tooling(floor, self.job), jobs.operation(floor, self.operation));
        setup.map_or(0.0, |time| {
            jobs.draw(floor, planned.times().sampler, (self.job, self.operation), time, Purpose::Setup)
        })
    }

    /// The last instant at which it could start and still be on time. Worked out in ticks, so that ties are exact.
    pub(crate) fn latest_start(&self) -> Option<f64> {
        self.data().due.map(|due| (due as f64 - self.ticks_left()) / TICKS_PER_UNIT)
    }

    pub(crate) fn queue_means(&self) -> (f64, f64) {
        (self.scene.crowd.mean_time / TICKS_PER_UNIT, self.scene.crowd.mean_setup / TICKS_PER_UNIT)
    }

    /// How long until a machine of the no-wait stage that follows is free. In a flow shop that is the next stage, even
    /// for a job that skips it.
    pub(crate) fn ticks_until_next_stage_is_free(&self) -> Option<f64> {
        let Scene { floor, jobs, free_in, .. } = *self.scene;
        let next = match floor.jobs.is_routed {
            true => {
                let (here, end) = (jobs.operation(floor, self.operation), jobs[self.job].end as usize);
                let next = Some(here.alternatives(self.operation).end).filter(|&next| next < end)?;
                Some(jobs.operation(floor, next)).filter(|next| floor.couples(here, next))?.stage as usize
            }
            false => self.stage() + 1,
        };
        *free_in.get(next)?
    }

    /// A uniform draw of its own for this operation.
    pub(crate) fn lot(&self) -> f64 {
        let (visit, lap, position) = self.scene.jobs.address(self.scene.floor, self.job, self.operation);
        match self.scene.sampler.on_visit(visit, lap) {
            Sampler::Drawn { replication, .. } => replication.uniform(Purpose::Dispatch, position),
            Sampler::Planned { .. } => 0.0,
        }
    }
}
