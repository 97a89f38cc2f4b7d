//! The draws that belong to a job's operations.

use super::InShop;
use crate::engine::{Course, Floor, Times};
use crate::model::{Next, Ticks, Time, round_ticks};
use crate::random::{Aside, Purpose, Sampler, position};

impl InShop {
    /// Which visit to its stage an operation is, as the place in the route and the lap; and its position in the draws.
    #[inline(always)]
    pub(in crate::engine) fn address(&self, floor: &Floor, job: usize, operation: usize) -> (u32, u32, u64) {
        let (state, step) = (&self.states[job], self.operation(floor, operation));
        let number = self.papers.get(job).map_or(job, |papers| papers.number);
        let lap = if operation < state.frontier as usize { state.laps } else { 0 };
        (step.visit, lap, position(number, step.stage as usize))
    }

    /// Gives a copy of a branch, or a branch on a further lap, draws of its own for every operation.
    pub(in crate::engine) fn draw_anew(&mut self, job: usize, copy: u32) {
        let state = &mut self.states[job];
        // Far apart, so that the laps of loops within the branch do not meet.
        state.laps = (state.laps ^ copy << 12 ^ 1 << 31).wrapping_mul(0x9E37_79B9).rotate_left(15) | 1 << 31;
        state.frontier = state.end;
    }

    /// Settles where the job goes after the operation that it has ended.
    pub(in crate::engine) fn branch(
        &mut self,
        floor: &Floor,
        sampler: Sampler,
        course: Option<&Course>,
        job: usize,
    ) -> Next {
        let (step, first) = (self.alternatives(floor, job), self.states[job].first as usize);
        let next = match self.operation(floor, step.start).then() {
            [] if step.end == self.states[job].end as usize => Next::Done,
            [] => Next::Step(step.end - first),
            [_, _, ..] if course.is_some() => course.and_then(|course| course.way(step.start)).unwrap_or(Next::Done),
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
        let passed = first + self.route(floor, job).span(step.start - first).end;
        let state = &mut self.states[job];
        state.frontier = state.frontier.max(passed as u32);
        state.laps = state.laps.wrapping_add(u32::from(first + next < step.end));
        Next::Step(first + next)
    }

    /// A time that belongs to one of the job's operations, not yet rounded.
    #[inline]
    pub(in crate::engine) fn draw(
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

    /// The same for a further purpose, in whole ticks.
    pub(in crate::engine) fn draw_aside(
        &self,
        floor: &Floor,
        sampler: Sampler,
        of: (usize, usize),
        time: &Time,
        purpose: Aside,
    ) -> Ticks {
        match time {
            Time::Fixed(time) => round_ticks(*time),
            _ => round_ticks(self.draw(floor, sampler.aside(purpose), of, time, Purpose::Aside)),
        }
    }

    /// The [`Self::base_time`] of the job's present operation, if that was drawn ahead.
    #[inline(always)]
    pub(in crate::engine) fn drafted_time(&self, job: usize) -> Option<f64> {
        let state = &self.states[job];
        let time = *self.drafted.get(job * self.drafted_steps + (state.operation - state.first) as usize)?;
        (!time.is_nan() && state.operation >= state.frontier).then_some(time)
    }

    /// An operation's time on a machine before speed and learning, not yet rounded.
    #[inline(always)]
    pub(in crate::engine) fn base_time(
        &self,
        floor: &Floor,
        times: Times,
        job: usize,
        operation: usize,
        machine: usize,
    ) -> f64 {
        match times.table.get(operation) {
            Some(&time) if !time.is_nan() && operation >= self.states[job].frontier as usize => time,
            _ => {
                let time = floor.time_on(self.operation(floor, operation), machine);
                self.draw(floor, times.sampler, (job, operation), time, Purpose::Processing)
            }
        }
    }
}
