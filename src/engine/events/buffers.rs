//! The places in finite buffers, and the jobs that wait for one.
//!
//! A job leaves its machine only for a place that is kept for it, so a job in transit counts against the buffer.

use super::tickets::{Queue, Ticket};
use crate::engine::Floor;
use crate::engine::in_shop::{InShop, Place};

#[derive(Default)]
struct Buffer {
    /// The free ones; `None` is unlimited.
    places: Option<usize>,
    /// Jobs without a place, in FIFO order. Those that a machine has taken meanwhile are dropped later.
    blocked: Queue,
    still_blocked: usize,
    /// Jobs that have yet to travel, or to arrive, before a machine can choose them.
    travelling: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Buffers(Vec<Buffer>);

fn is_still_blocked(jobs: &InShop, stage: usize, ticket: &Ticket) -> bool {
    let state = &jobs[ticket.job as usize];
    matches!(state.place, Place::Outside | Place::Holding(_))
        && (state.stage as usize, state.since, state.rank, state.booked) == (stage, ticket.key, ticket.rank, false)
}

impl Buffers {
    pub(super) fn reset(&mut self, floor: &Floor) {
        self.0.resize_with(floor.shop.stages.len(), Buffer::default);
        for (buffer, stage) in self.0.iter_mut().zip(&floor.shop.stages) {
            (buffer.places, buffer.still_blocked) = (stage.buffer, 0);
            buffer.blocked.clear();
            buffer.travelling.clear();
        }
    }

    #[inline(always)]
    pub(super) fn is_finite(&self, stage: usize) -> bool {
        self.0[stage].places.is_some()
    }

    #[inline(always)]
    pub(super) fn has_room(&self, stage: usize) -> bool {
        self.0[stage].places.is_some_and(|places| places > 0)
    }

    pub(super) fn is_full(&self, stage: usize) -> bool {
        self.0[stage].places == Some(0)
    }

    /// The job asks for a place at its stage.
    #[inline]
    pub(super) fn ask(&mut self, jobs: &InShop, job: usize) {
        let (state, stage) = (&jobs[job], jobs[job].stage as usize);
        let buffer = &mut self.0[stage];
        // A job that the rule passes over for ever would otherwise keep all the spent tickets behind it.
        if buffer.blocked.line_length() > 2 * buffer.still_blocked + 64 {
            buffer.blocked.weed_line(|ticket| is_still_blocked(jobs, stage, ticket));
        }
        buffer.blocked.join_line(Ticket { key: state.since, rank: state.rank, job: job as u32 });
        buffer.still_blocked += 1;
    }

    /// Takes a place for a job that has no rival for it, if there is one.
    #[inline(always)]
    pub(super) fn claim(&mut self, stage: usize) -> bool {
        match &mut self.0[stage].places {
            Some(0) => return false,
            Some(places) => *places -= 1,
            None => {}
        }
        true
    }

    /// A machine has taken a job that had asked, from its place or from where it waited for one.
    #[inline(always)]
    pub(super) fn note_taken(&mut self, stage: usize, had_place: bool) {
        let buffer = &mut self.0[stage];
        match &mut buffer.places {
            Some(places) if had_place => *places += 1,
            Some(_) => buffer.still_blocked -= 1,
            None => {}
        }
    }

    #[inline(always)]
    pub(super) fn has_blocked(&self, stage: usize) -> bool {
        self.0[stage].still_blocked > 0
    }

    /// Gives a free place to the job that has waited longest for one.
    #[inline(always)]
    pub(super) fn grant(&mut self, jobs: &InShop, stage: usize) -> Option<usize> {
        let buffer = &mut self.0[stage];
        let places = buffer.places.as_mut().filter(|places| **places > 0 && buffer.still_blocked > 0)?;
        loop {
            let ticket = buffer.blocked.first_settled()?;
            buffer.blocked.remove(0);
            if is_still_blocked(jobs, stage, &ticket) {
                (*places, buffer.still_blocked) = (*places - 1, buffer.still_blocked - 1);
                return Some(ticket.job as usize);
            }
        }
    }

    #[inline(always)]
    pub(super) fn travelling(&self, stage: usize) -> &[usize] {
        &self.0[stage].travelling
    }

    pub(super) fn expect(&mut self, stage: usize, job: usize) {
        self.0[stage].travelling.push(job);
    }

    pub(super) fn stop_expecting(&mut self, stage: usize, job: usize) {
        let travelling = &mut self.0[stage].travelling;
        if let Some(place) = travelling.iter().rposition(|&other| other == job) {
            travelling.remove(place);
        }
    }
}
