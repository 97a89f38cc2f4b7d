//! The jobs of a run, each in a slot. A listed job keeps the slot of its number; one from a stream gets a slot when it
//! comes, and gives it back when it leaves.
//!
//! A job whose times are drawn for it has operations of its own. Their numbers go on from the floor's.

use super::floor::Tooling;
use super::{Floor, Planned, Times};
use crate::model::{Job, Next, Operation, Route, Ticks, Time, Work};
use crate::random::{Purpose, Sampler, position};
use std::ops::{Index, IndexMut, Range};

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Place {
    /// Not released yet, or gone.
    #[default]
    Absent,
    /// Released, with no place in the shop.
    Outside,
    /// Finished on this machine, and still on it.
    Holding(u32),
    /// In a buffer, or on the way there.
    Stored,
    /// Off its machine and in no buffer, as one is that waits for an `either` step.
    Loose,
    Taken,
}

#[derive(Clone, Copy, Default)]
pub(super) struct JobState {
    /// When it ended its last operation, or is released.
    pub since: Ticks,
    /// `since` plus any transport: waiting counts from here.
    pub arrival: Ticks,
    /// When its transport ends.
    pub lands: Ticks,
    pub first_start: Ticks,
    pub waited: Ticks,
    /// What it is at or waits for; of an `either` step, the first operation until one is taken.
    pub operation: u32,
    pub stage: u32,
    /// Its operations.
    pub first: u32,
    pub end: u32,
    /// Its place in the sequence, or in the order of the list or of arrival.
    pub rank: u32,
    /// How often it has been sent back, and the operation from which on all is new to it.
    pub laps: u32,
    pub frontier: u32,
    /// Its row in the trace.
    pub row: u32,
    pub place: Place,
    pub has_started: bool,
    /// Whether it was released from the warm-up on.
    pub counted: bool,
    /// Whether its next operation has a no-wait booking.
    pub booked: bool,
    pub violated: bool,
    pub in_transit: bool,
}

/// What a job from a stream brings along.
#[derive(Clone, Copy)]
struct Papers {
    data: Job,
    /// In the addresses of its draws.
    number: usize,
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
        self.states.resize(if floor.streams.is_some() { 0 } else { floor.jobs.len() }, JobState::default());
        self.papers.clear();
        self.unused.clear();
        self.own.clear();
        self.notes.clear();
        self.stride = floor.streams.as_ref().map_or(0, |recipe| recipe.most_drawn_steps());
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

    /// Gives a slot to a job from a stream. Its route is that of the floor's job `sample`, unless it has its `own`.
    pub(super) fn admit(
        &mut self,
        (floor, planned): (&Floor, Option<&Planned>),
        (data, number): (Job, usize),
        sample: usize,
        own: &mut Vec<Operation>,
    ) -> usize {
        let papers = Papers { data, number };
        let job = self.unused.pop().unwrap_or_else(|| {
            self.states.push(JobState::default());
            self.papers.push(papers);
            self.own.resize(self.states.len() * self.stride, Operation::at(0, Work::Same(Time::Fixed(0.0))));
            self.notes.resize(self.own.len(), Notes::default());
            self.states.len() - 1
        });
        self.papers[job] = papers;
        let (first, base, samples) = (job * self.stride, floor.jobs.operations.len(), floor.jobs.route(sample));
        let route = if own.is_empty() { samples.clone() } else { base + first..base + first + own.len() };
        let (is_at_every_stage, mut work_after) = (samples.len() == floor.shop.stages.len(), 0.0);
        while let Some(operation) = own.pop() {
            let sample = samples.start + if is_at_every_stage { operation.stage as usize } else { own.len() };
            let typical = planned.map_or(0.0, |planned| planned.typical_of(floor, &operation, sample));
            self.notes[first + own.len()] = Notes { sample, typical, work_after };
            self.own[first + own.len()] = operation;
            work_after += typical;
        }
        self.begin(floor, job, route, 0);
        job
    }

    /// Releases a job from a stream. One that was drawn for an earlier time takes its due date along.
    pub(super) fn stamp(&mut self, floor: &Floor, job: usize, now: Ticks, rank: u32) {
        let (data, state) = (&mut self.papers[job].data, &mut self.states[job]);
        (data.due, data.release) = (data.due.map(|due| due + now - data.release), now);
        (state.since, state.arrival, state.rank, state.counted) = (now, now, rank, now >= floor.shop.warmup);
    }

    #[inline(always)]
    pub(super) fn remove(&mut self, job: usize) {
        self.states[job].place = Place::Absent;
        if !self.papers.is_empty() {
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
        if self.papers.is_empty() { job } else { self.states[job].rank as usize }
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

    /// Which visit to its stage an operation is, as the place in the route and the lap; and its position in the draws.
    #[inline(always)]
    pub(super) fn address(&self, floor: &Floor, job: usize, operation: usize) -> (u32, u32, u64) {
        let (state, step) = (&self.states[job], self.operation(floor, operation));
        let number = self.papers.get(job).map_or(job, |papers| papers.number);
        let lap = if operation < state.frontier as usize { state.laps } else { 0 };
        (step.visit, lap, position(number, step.stage as usize))
    }

    /// Settles where the job goes after the operation that it has ended.
    pub(super) fn branch(&mut self, floor: &Floor, sampler: Sampler, job: usize) -> Next {
        let (step, first) = (self.alternatives(floor, job), self.states[job].first as usize);
        let next = match self.operation(floor, step.start).then() {
            [] if step.end == self.states[job].end as usize => Next::Done,
            [] => Next::Step(step.end - first),
            [others @ .., (_, last)] => {
                // By the step's first operation, so that it falls the same way whichever stage did the work.
                let (visit, lap, position) = self.address(floor, job, step.start);
                let mut lot = sampler.branch_lot(visit, lap, position);
                let is_drawn = |(chance, _): &&(f64, Next)| {
                    lot -= chance;
                    lot < 0.0
                };
                others.iter().find(is_drawn).map_or(*last, |&(_, next)| next)
            }
        };
        let Next::Step(next) = next else { return next };
        let state = &mut self.states[job];
        state.frontier = state.frontier.max(step.end as u32);
        state.laps += u32::from(first + next < step.end);
        Next::Step(first + next)
    }

    /// A time that belongs to one of the job's operations, not yet rounded.
    #[inline]
    pub(super) fn draw(
        &self,
        floor: &Floor,
        sampler: Sampler,
        (job, operation): (usize, usize),
        time: &Time,
        purpose: Purpose,
    ) -> f64 {
        if let Time::Fixed(time) = time {
            return *time;
        }
        let (visit, lap, position) = self.address(floor, job, operation);
        sampler.on_visit(visit, lap).time(time, purpose, position)
    }

    /// An operation's time on a machine before speed and learning, not yet rounded.
    #[inline(always)]
    pub(super) fn base_time(&self, floor: &Floor, times: Times, job: usize, operation: usize, machine: usize) -> f64 {
        match times.table.get(operation) {
            Some(&time) if !time.is_nan() && operation >= self.states[job].frontier as usize => time,
            _ => {
                let time = floor.time_on(self.operation(floor, operation), machine);
                self.draw(floor, times.sampler, (job, operation), time, Purpose::Processing)
            }
        }
    }
}
