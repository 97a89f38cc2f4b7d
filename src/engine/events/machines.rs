//! What each machine is doing.

use crate::engine::Floor;
use crate::engine::tournament::Bits;
use crate::model::Ticks;

/// Where nothing can disturb them, the phases of an operation are settled when the job is taken. Otherwise a post
/// takes the job through them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Status {
    Free,
    Fetching,
    Working(u32),
    /// The job is done here, and has yet to leave.
    Holding(u32),
}

#[derive(Clone, Copy)]
pub(super) struct MachineState {
    pub stage: u32,
    pub status: Status,
    /// When its work ends or, once the job has left, since when it is free.
    pub end: Ticks,
    pub done: usize,
    /// From taking a job to its end, over all its jobs.
    pub taken_up: Ticks,
    pub post: Manning,
}

/// A post that is there only for repairs rests while its machine runs, and operations are then settled when taken.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Manning {
    NoPost,
    Resting,
    Tending,
}

/// The one machine of an unlimited stage is always free, and never told of its jobs.
#[derive(Default)]
pub(super) struct Machines {
    states: Vec<MachineState>,
    free: Bits,
    banks: Vec<Bank>,
}

#[derive(Clone, Copy)]
struct Bank {
    first: u32,
    free: u32,
}

impl std::ops::Index<usize> for Machines {
    type Output = MachineState;

    #[inline(always)]
    fn index(&self, machine: usize) -> &MachineState {
        &self.states[machine]
    }
}

impl Machines {
    pub(super) fn reset(&mut self, floor: &Floor) {
        self.free.reset(floor.shop.machines.len());
        self.states.clear();
        self.banks.clear();
        let banks = floor.shop.stages.iter().map(|stage| &stage.machines);
        self.banks.extend(banks.map(|bank| Bank { first: bank.start as u32, free: bank.len() as u32 }));
        for (index, machine) in floor.shop.machines.iter().enumerate() {
            self.free.insert(index);
            self.states.push(MachineState {
                stage: machine.stage as u32,
                status: Status::Free,
                end: 0,
                done: 0,
                taken_up: 0,
                post: if floor.is_stepwise(machine.stage) { Manning::Tending } else { Manning::NoPost },
            });
        }
    }

    #[inline(always)]
    pub(super) fn any_free(&self, stage: usize) -> bool {
        self.banks[stage].free > 0
    }

    #[inline(always)]
    pub(super) fn first_free_at(&self, stage: usize) -> Option<usize> {
        let bank = self.banks[stage];
        if bank.free > 0 { self.free.first_in(bank.first as usize, usize::MAX) } else { None }
    }

    pub(super) fn man(&mut self, machine: usize, post: Manning) {
        self.states[machine].post = post;
    }

    #[inline(always)]
    pub(super) fn first_free(&self, from: usize, to: usize) -> Option<usize> {
        self.free.first_in(from, to)
    }

    #[inline(always)]
    pub(super) fn fetch(&mut self, machine: usize) {
        let state = &mut self.states[machine];
        state.status = Status::Fetching;
        self.banks[state.stage as usize].free -= 1;
        self.free.remove(machine);
    }

    #[inline(always)]
    pub(super) fn work(&mut self, machine: usize, job: usize, now: Ticks, end: Ticks) {
        let state = &mut self.states[machine];
        (state.status, state.end, state.done) = (Status::Working(job as u32), end, state.done + 1);
        state.taken_up += end - now;
    }

    /// For work whose end was not known when it began.
    pub(super) fn end_work(&mut self, machine: usize, now: Ticks) {
        let state = &mut self.states[machine];
        state.taken_up += now - std::mem::replace(&mut state.end, now);
        self.finish(machine);
    }

    /// Of a batch, it still holds this job.
    pub(super) fn hold(&mut self, machine: usize, job: usize) {
        self.states[machine].status = Status::Holding(job as u32);
    }

    /// Gives the job whose operation ends, if the machine has one.
    #[inline(always)]
    pub(super) fn finish(&mut self, machine: usize) -> Option<usize> {
        let state = &mut self.states[machine];
        let Status::Working(job) = state.status else { return None };
        state.status = Status::Holding(job);
        Some(job as usize)
    }

    /// Gives the time at which its job was done.
    #[inline(always)]
    pub(super) fn clear(&mut self, machine: usize, now: Ticks) -> Ticks {
        self.free.insert(machine);
        let state = &mut self.states[machine];
        state.status = Status::Free;
        self.banks[state.stage as usize].free += 1;
        std::mem::replace(&mut state.end, now)
    }
}
