//! Between stages: finite buffers, blocking and transport.
//!
//! A job leaves its machine only for a place that is kept for it, so a job in transit counts against the buffer.

use super::Run;
use super::state::Place;
use crate::model::{Ticks, round_ticks};
use crate::random::{Purpose, position};
use std::cmp::Reverse;

impl Run<'_> {
    /// A job, finished upstream or just released, wants a machine of this stage.
    #[inline(always)]
    pub(super) fn queue_up(&mut self, job: usize, stage: usize) {
        let (bay, progress) = (&mut self.shop.bays[stage], &mut self.shop.jobs[job]);
        if bay.places.is_some() {
            bay.blocked.join_line(progress.ticket(progress.since, job));
            progress.in_transit = bay.transport;
            if bay.transport {
                // Unless it stays blocked, it can be chosen only once it has arrived.
                bay.travelling.push(job);
                self.shop.to_serve.insert(stage);
            } else {
                self.enqueue(job, stage);
            }
        } else if self.set_out(job, stage) == self.now {
            self.enqueue(job, stage);
        } else {
            self.send(job);
        }
    }

    /// The job leaves where it is for this stage. Returns when it gets there.
    #[inline(always)]
    pub(super) fn set_out(&mut self, job: usize, stage: usize) -> Ticks {
        let progress = &mut self.shop.jobs[job];
        progress.lands = self.now;
        if let Place::Holding(machine) = std::mem::replace(&mut progress.place, Place::Stored) {
            if self.shop.bays[stage].transport
                && let Some(time) = &self.floor.shop.stages[stage].transport
            {
                let trip = round_ticks(self.times.sampler.time(time, Purpose::Transport, position(job, stage)));
                progress.arrival += trip;
                progress.lands += trip;
            }
            self.vacate(machine);
        }
        self.shop.jobs[job].lands
    }

    pub(super) fn send(&mut self, job: usize) {
        let progress = &mut self.shop.jobs[job];
        progress.in_transit = true;
        self.shop.in_transit.push(Reverse((progress.lands, job, progress.operation)));
    }

    #[inline(always)]
    pub(super) fn next_arrival(&self) -> Ticks {
        self.shop.in_transit.peek().map_or(Ticks::MAX, |arrival| arrival.0.0)
    }

    pub(super) fn land_jobs(&mut self) {
        while self.next_arrival() <= self.now
            && let Some(Reverse((_, job, operation))) = self.shop.in_transit.pop()
        {
            if self.shop.jobs[job].operation == operation {
                self.land(job);
            }
        }
    }

    fn land(&mut self, job: usize) {
        let progress = &mut self.shop.jobs[job];
        let stage = self.floor.jobs.stage_of(progress.operation);
        if !std::mem::take(&mut progress.in_transit) {
            return;
        }
        if progress.booked {
            self.shop.to_serve.insert(stage);
        } else {
            self.shop.bays[stage].travelling.retain(|&other| other != job);
            self.enqueue(job, stage);
        }
    }

    /// While a full buffer blocks a job, free machines may also call for jobs that have not arrived yet.
    pub(super) fn call_jobs_in_transit(&mut self, stage: usize) {
        if !self.shop.bays[stage].travelling.is_empty() {
            self.fill_places(stage);
            if self.first_blocked(stage).is_some() {
                while let Some(job) = self.shop.bays[stage].travelling.pop() {
                    self.shop.jobs[job].in_transit = false;
                    self.enqueue(job, stage);
                }
            }
        }
    }

    /// A machine has taken the job. Returns when the job is on it.
    #[inline(always)]
    pub(super) fn pick_up(&mut self, job: usize, stage: usize) -> Ticks {
        let progress = &self.shop.jobs[job];
        let lands = match (progress.place, &mut self.shop.bays[stage].places) {
            (Place::Stored, Some(places)) if !progress.booked => {
                *places += 1;
                progress.lands
            }
            (Place::Stored, _) => self.now,
            _ => self.set_out(job, stage),
        };
        self.shop.jobs[job].place = Place::Taken;
        if self.shop.bays[stage].announces {
            self.announce(job, stage);
        }
        lands.max(self.now)
    }

    pub(super) fn fill_places(&mut self, stage: usize) {
        while let Some(job) = self.first_blocked(stage)
            && let Some(places @ 1..) = &mut self.shop.bays[stage].places
        {
            *places -= 1;
            let arrived = self.set_out(job, stage) == self.now;
            match self.shop.jobs[job].in_transit {
                true if arrived => self.land(job),
                true => self.send(job),
                false => {}
            }
        }
    }

    fn first_blocked(&mut self, stage: usize) -> Option<usize> {
        let blocked = &mut self.shop.bays[stage].blocked;
        while let Some(ticket) = blocked.first() {
            let progress = &self.shop.jobs[ticket.job as usize];
            if matches!(progress.place, Place::Outside | Place::Holding(_))
                && self.floor.jobs.stage_of(progress.operation) == stage
            {
                return Some(ticket.job as usize);
            }
            blocked.pop();
        }
        None
    }
}
