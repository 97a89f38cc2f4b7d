//! The jobs of a run, each in a slot. A listed job keeps the slot of its number; one from a stream gets a slot when it
//! comes, and gives it back when it leaves.
//!
//! A job whose times are drawn for it has operations of its own. Their numbers go on from the floor's.

mod draws;
mod state;

use super::floor::Tooling;
use super::{Features, Floor, Planned};
use crate::model::{Job, Operation, Route, Ticks, Time, Work};
pub(super) use state::{JobState, Lack, Place};
use std::ops::{Index, IndexMut, Range};

/// What a job brings along that is from a stream, or can be changed or split on its way.
#[derive(Clone, Copy)]
struct Papers {
    data: Job,
    /// In the addresses of its draws.
    number: usize,
    /// Its place in the list, or among the arrivals.
    serial: usize,
    /// The job that it is a branch of.
    whole: Option<usize>,
}

/// What is known of an operation that a job has of its own.
#[derive(Clone, Copy, Default)]
struct Notes {
    /// The floor's operation with the same stage and machines.
    sample: usize,
    typical: f64,
    work_after: f64,
}

#[derive(Default)]
pub(super) struct InShop {
    states: Vec<JobState>,
    papers: Vec<Papers>,
    unused: Vec<usize>,
    /// So many for each slot.
    own: Vec<Operation>,
    notes: Vec<Notes>,
    stride: usize,
    /// Processing times that were drawn before their jobs came; so many for each slot.
    drafted: Vec<f64>,
    drafted_steps: usize,
    /// The slots that listed jobs keep.
    listed: usize,
}

impl Index<usize> for InShop {
    type Output = JobState;

    #[inline(always)]
    fn index(&self, job: usize) -> &JobState {
        &self.states[job]
    }
}

impl IndexMut<usize> for InShop {
    #[inline(always)]
    fn index_mut(&mut self, job: usize) -> &mut JobState {
        &mut self.states[job]
    }
}

impl InShop {
    pub(super) fn reset(&mut self, floor: &Floor) {
        self.states.clear();
        self.listed = if floor.streams.is_some() { 0 } else { floor.jobs.len() };
        self.states.resize(self.listed, JobState::default());
        self.papers.clear();
        if floor.has(Features::JUNCTIONS | Features::ASSEMBLY) {
            let papers = |job: usize| Papers { data: floor.jobs.list[job], number: job, serial: job, whole: None };
            self.papers.extend((0..self.listed).map(papers));
        }
        self.unused.clear();
        self.own.clear();
        self.notes.clear();
        self.stride = floor.streams.as_ref().map_or(0, |recipe| recipe.most_drawn_steps());
        // With several streams, a job's number is known only when it comes.
        let is_drafted = self.stride == 0 && !floor.has(Features::JUNCTIONS | Features::EITHER);
        let only = floor.streams.as_ref().filter(|recipe| recipe.streams.len() == 1 && is_drafted);
        self.drafted_steps = only.map_or(0, |recipe| recipe.most_steps());
        self.drafted.clear();
    }

    /// Sets a job at the start of its route.
    #[inline(always)]
    pub(super) fn begin(&mut self, floor: &Floor, job: usize, route: Range<usize>, rank: u32) {
        let (release, first) = (self.data(floor, job).release, route.start as u32);
        self.states[job] = JobState {
            since: release,
            arrival: release,
            operation: first,
            stage: self.operation(floor, route.start).stage,
            first,
            end: route.end as u32,
            rank,
            counted: release >= floor.shop.warmup,
            ..JobState::default()
        };
    }

    #[inline(always)]
    fn new_slot(&mut self, papers: Papers) -> usize {
        let job = self.unused.pop().unwrap_or_else(|| self.add_slot());
        self.papers[job] = papers;
        job
    }

    #[cold]
    fn add_slot(&mut self) -> usize {
        self.states.push(JobState::default());
        let data = Job { release: 0, due: None, weight: 1.0, kind: None };
        self.papers.push(Papers { data, number: 0, serial: 0, whole: None });
        self.own.resize(self.states.len() * self.stride, Operation::at(0, Work::Same(Time::Fixed(0.0))));
        self.notes.resize(self.own.len(), Notes::default());
        self.drafted.resize(self.states.len() * self.drafted_steps, 0.0);
        self.states.len() - 1
    }

    /// Gives a slot to a branch of a job, in the job's own state.
    pub(super) fn split_off(&mut self, whole: usize) -> usize {
        let branch = self.new_slot(Papers { whole: Some(whole), ..self.papers[whole] });
        self.states[branch] = self.states[whole];
        branch
    }

    #[inline]
    pub(super) fn whole_of(&self, job: usize) -> Option<usize> {
        self.papers.get(job)?.whole
    }

    /// The job, and all that it is a branch of.
    pub(super) fn lineage(&self, job: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(job), |&job| self.whole_of(job))
    }

    /// Only on a floor with junctions or assembly.
    pub(super) fn data_mut(&mut self, job: usize) -> &mut Job {
        &mut self.papers[job].data
    }

    pub(super) fn slots(&self) -> usize {
        self.states.len()
    }

    pub(super) fn drafted_steps(&self) -> usize {
        self.drafted_steps
    }

    /// Gives a slot to a job from a stream, with the route of the floor's job `sample` and any times drawn for it.
    #[inline(always)]
    pub(super) fn admit(&mut self, floor: &Floor, (data, number): (Job, usize), sample: usize, times: &[f64]) -> usize {
        let job = self.new_slot(Papers { data, number, serial: 0, whole: None });
        self.drafted[job * times.len()..][..times.len()].copy_from_slice(times);
        self.begin(floor, job, floor.jobs.route(sample), 0);
        job
    }

    /// In place of its sample's, for a job that has just been admitted. Leaves `own` empty.
    #[inline(never)]
    pub(super) fn give_own_route(
        &mut self,
        (floor, planned): (&Floor, Option<&Planned>),
        job: usize,
        own: &mut Vec<Operation>,
    ) {
        let (state, slots) = (&mut self.states[job], job * self.stride..job * self.stride + own.len());
        let (samples, mut work_after) = (state.first as usize..state.end as usize, 0.0);
        let is_at_every_stage = samples.len() == floor.shop.stages.len();
        state.first = (floor.jobs.operations.len() + slots.start) as u32;
        (state.operation, state.stage, state.end) = (state.first, own[0].stage, state.first + own.len() as u32);
        for (step, (operation, notes)) in own.iter().zip(&mut self.notes[slots.clone()]).enumerate().rev() {
            let sample = samples.start + if is_at_every_stage { operation.stage as usize } else { step };
            let typical = planned.map_or(0.0, |planned| planned.typical_of(floor, operation, sample));
            *notes = Notes { sample, typical, work_after };
            work_after += typical;
        }
        self.own[slots].swap_with_slice(own);
        own.clear();
    }

    /// Releases a job from a stream. One that was drawn for an earlier time takes its due date along.
    #[inline(always)]
    pub(super) fn stamp(&mut self, floor: &Floor, job: usize, now: Ticks, rank: u32) {
        self.papers[job].serial = rank as usize;
        let (data, state) = (&mut self.papers[job].data, &mut self.states[job]);
        (data.due, data.release) = (data.due.map(|due| due + now - data.release), now);
        (state.since, state.arrival, state.rank, state.counted) = (now, now, rank, now >= floor.shop.warmup);
    }

    #[inline(always)]
    pub(super) fn remove(&mut self, job: usize) {
        (self.states[job].place, self.states[job].lacks) = (Place::Absent, Lack::Nothing);
        if job >= self.listed {
            self.unused.push(job);
        }
    }

    pub(super) fn most_own_steps(&self) -> usize {
        self.stride
    }

    /// The jobs that are released and have not left.
    pub(super) fn present(&self) -> impl Iterator<Item = usize> {
        (0..self.states.len()).filter(|&job| self.states[job].place != Place::Absent)
    }

    #[inline(always)]
    pub(super) fn data<'a>(&'a self, floor: &'a Floor, job: usize) -> &'a Job {
        self.papers.get(job).map_or_else(|| &floor.jobs.list[job], |papers| &papers.data)
    }

    /// Its place in the list, or among the arrivals.
    #[inline(always)]
    pub(super) fn serial(&self, job: usize) -> usize {
        self.papers.get(job).map_or(job, |papers| papers.serial)
    }

    #[inline(always)]
    pub(super) fn tooling(&self, floor: &Floor, job: usize) -> Tooling {
        Tooling { kind: self.data(floor, job).kind, rank: self.states[job].rank }
    }

    #[inline(always)]
    pub(super) fn operation<'a>(&'a self, floor: &'a Floor, operation: usize) -> &'a Operation {
        let listed = &floor.jobs.operations;
        listed.get(operation).unwrap_or_else(|| &self.own[operation - listed.len()])
    }

    /// The job's present operation.
    #[inline(always)]
    pub(super) fn step<'a>(&'a self, floor: &'a Floor, job: usize) -> &'a Operation {
        self.operation(floor, self.states[job].operation as usize)
    }

    pub(super) fn route<'a>(&'a self, floor: &'a Floor, job: usize) -> Route<'a> {
        let (listed, range) = (&floor.jobs.operations, self.states[job].first as usize..self.states[job].end as usize);
        Route(
            listed
                .get(range.clone())
                .unwrap_or_else(|| &self.own[range.start - listed.len()..range.end - listed.len()]),
        )
    }

    /// The operations of the job's present step.
    #[inline(always)]
    pub(super) fn alternatives(&self, floor: &Floor, job: usize) -> Range<usize> {
        self.step(floor, job).alternatives(self.states[job].operation as usize)
    }

    /// The one of those that is at a stage.
    #[inline(always)]
    pub(super) fn operation_at(&self, floor: &Floor, job: usize, stage: usize) -> Option<usize> {
        match &self.states[job] {
            state if state.stage as usize == stage => Some(state.operation as usize),
            _ => self.alternatives(floor, job).find(|&index| self.operation(floor, index).stage as usize == stage),
        }
    }

    #[inline(always)]
    fn notes(&self, floor: &Floor, operation: usize) -> Option<&Notes> {
        operation.checked_sub(floor.jobs.operations.len()).map(|own| &self.notes[own])
    }

    /// The floor's operation that has the same machines.
    #[inline(always)]
    pub(super) fn sample(&self, floor: &Floor, operation: usize) -> usize {
        self.notes(floor, operation).map_or(operation, |notes| notes.sample)
    }

    #[inline(always)]
    pub(super) fn typical(&self, floor: &Floor, planned: &Planned, operation: usize) -> f64 {
        self.notes(floor, operation).map_or_else(|| planned.typical()[operation], |notes| notes.typical)
    }

    #[inline]
    pub(super) fn work_after(&self, floor: &Floor, planned: &Planned, operation: usize) -> f64 {
        self.notes(floor, operation).map_or_else(|| planned.ahead(floor).work[operation], |notes| notes.work_after)
    }

    #[inline]
    pub(super) fn steps_after(&self, floor: &Floor, planned: &Planned, job: usize, operation: usize) -> f64 {
        match self.notes(floor, operation) {
            Some(_) => (self.states[job].end as usize - operation - 1) as f64,
            None => planned.ahead(floor).steps[operation],
        }
    }
}
