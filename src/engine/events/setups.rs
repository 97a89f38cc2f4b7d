//! What each machine is set up for, and how one comes to know its next job early enough to set up ahead.

use super::Given;
use super::books::Books;
use super::downtime::Downtime;
use super::queues::{Discipline, Queues};
use crate::engine::floor::Tooling;
use crate::engine::in_shop::InShop;
use crate::engine::{Features, Floor, State};
use crate::model::{Ticks, Time, round_ticks};
use crate::random::Purpose;
use std::collections::VecDeque;

#[derive(Clone, Copy, Default)]
pub(super) struct Readiness {
    /// The job that it was last set up for, and when that setup ends.
    pub last_job: Option<Tooling>,
    pub at: Ticks,
    /// That job, until the machine has taken it.
    pub awaits: Option<u32>,
}

/// A single machine that jobs reach in the order in which an earlier stage takes them.
#[derive(Default)]
struct Follower {
    stage: usize,
    leader: usize,
    coming: VecDeque<usize>,
}

#[derive(Default)]
pub(super) struct Setups {
    machines: Vec<Readiness>,
    followers: Vec<Follower>,
}

pub(super) fn sets_up_ahead(floor: &Floor, machine: usize) -> bool {
    floor.shop.machines[machine].setup.as_ref().is_some_and(|setup| setup.anticipatory)
}

impl std::ops::Index<usize> for Setups {
    type Output = Readiness;

    #[inline(always)]
    fn index(&self, machine: usize) -> &Readiness {
        &self.machines[machine]
    }
}

impl Setups {
    pub(super) fn reset(&mut self, given: &Given, queues: &Queues) {
        let floor = given.floor;
        self.machines.clear();
        self.machines.resize(floor.shop.machines.len(), Readiness::default());
        self.followers.clear();
        if !floor.has(Features::SETUPS)
            || given.features.intersects(
                Features::SKIPS
                    | Features::CARRIERS
                    | Features::TOOLS
                    | Features::BATCHES
                    | Features::PLANNED
                    | Features::RUNNING,
            )
        {
            return;
        }
        let is_single = |stage: usize| !floor.features_of(stage).intersects(Features::BANKS | Features::UNLIMITED);
        let has_own_way = |stage: usize| {
            let mut rules =
                floor.jobs.operations.iter().skip(stage).step_by(floor.shop.stages.len()).flat_map(|own| &own.rules);
            floor.has(Features::STEP_TIMES) && rules.any(|rules| rules.transport.is_some())
        };
        let mut leader = 0;
        for (stage, data) in floor.shop.stages.iter().enumerate().skip(1) {
            let listed = given.orders.sequence.filter(|_| leader == 0 && queues.discipline(0) == Discipline::Listed);
            let keeps_order = is_single(stage)
                && is_single(stage - 1)
                && !(floor
                    .shop
                    .travel
                    .get(&(stage - 1, stage))
                    .or(data.transport.as_ref())
                    .is_some_and(Time::is_random)
                    || has_own_way(stage))
                && (queues.discipline(stage) == Discipline::Fifo
                    || listed.is_some() && queues.discipline(stage) == Discipline::Ranked);
            if !keeps_order {
                leader = stage;
            } else if !data.no_wait && sets_up_ahead(floor, data.machines.start) {
                // The whole sequence is known from the outset, so no stage has to announce it.
                let leader = if listed.is_some() { usize::MAX } else { leader };
                self.followers.push(Follower {
                    stage,
                    leader,
                    coming: listed.into_iter().flatten().copied().collect(),
                });
            }
        }
    }

    pub(super) fn following_stages(&self) -> impl Iterator<Item = usize> {
        self.followers.iter().map(|follower| follower.stage)
    }

    /// A stage has taken a job. `tell` is given each stage that learns of it.
    #[inline(always)]
    pub(super) fn announce(&mut self, job: usize, stage: usize, mut tell: impl FnMut(usize)) {
        for follower in &mut self.followers {
            if follower.leader == stage {
                follower.coming.push_back(job);
                tell(follower.stage);
            } else if follower.stage == stage {
                follower.coming.pop_front();
            }
        }
    }

    /// The job that comes to a following stage next, if that is known yet.
    #[inline]
    pub(super) fn next_job(&self, stage: usize) -> Option<usize> {
        self.followers.iter().find(|follower| follower.stage == stage)?.coming.front().copied()
    }

    /// Starts the setup for a job's operation unless that is done. Returns when it ends.
    #[inline(always)]
    pub(super) fn prepare(
        &mut self,
        (given, jobs): (&Given, &InShop),
        (downtime, books): (&mut Downtime, &mut Books),
        machine: usize,
        (job, operation): (usize, usize),
        from: Ticks,
    ) -> Ticks {
        let from = from.max(self.machines[machine].at);
        if let Some(length) = self.change_over((given, jobs), machine, (job, operation), from) {
            let (start, end) = downtime.work(given, books, (machine, jobs, job), from, length, State::Setup);
            books.note_setup(machine, start, end);
            self.machines[machine].at = end;
        }
        self.machines[machine].at
    }

    /// Notes that the machine is set up for a job's operation, starting at `from`. Gives the time that this takes, if any.
    #[inline(always)]
    pub(super) fn change_over(
        &mut self,
        (given, jobs): (&Given, &InShop),
        machine: usize,
        (job, operation): (usize, usize),
        from: Ticks,
    ) -> Option<Ticks> {
        let (floor, own) = (given.floor, &mut self.machines[machine]);
        if own.awaits == Some(job as u32) {
            return None;
        }
        let tooling = jobs.tooling(floor, job);
        let draw = |time| round_ticks(jobs.draw(floor, given.times.sampler, (job, operation), time, Purpose::Setup));
        let length = floor.setup(machine, own.last_job, tooling, jobs.operation(floor, operation)).map_or(0, draw);
        *own = Readiness { last_job: Some(tooling), at: from + length, awaits: Some(job as u32) };
        (length > 0).then_some(length)
    }

    /// The machine has the job on it from the start.
    pub(super) fn note_running(&mut self, machine: usize, tooling: Tooling) {
        self.machines[machine].last_job = Some(tooling);
    }

    #[inline(always)]
    pub(super) fn note_taken(&mut self, machine: usize) {
        self.machines[machine].awaits = None;
    }

    /// Whether another machine of the bank has set up for the job, which makes the job that machine's.
    pub(super) fn is_awaited_elsewhere(&self, floor: &Floor, job: usize, machine: usize) -> bool {
        let mut bank = floor.shop.stages[floor.shop.machines[machine].stage].machines.clone();
        bank.any(|other| other != machine && self.machines[other].awaits == Some(job as u32))
    }
}
