//! Finds jobs that hold machines and wait for each other's, in a routed shop.

use super::Given;
use super::bookings::{Bookings, View};
use super::buffers::Buffers;
use super::machines::{Machines, Phase};
use super::queues::Queues;
use crate::engine::fault::{Deadlock, Holdup};
use crate::engine::in_shop::{InShop, Place};

/// The state of the floor after a round.
pub(super) struct Survey<'a> {
    pub given: &'a Given<'a>,
    pub jobs: &'a InShop,
    pub machines: &'a Machines,
    pub queues: &'a Queues,
    pub buffers: &'a Buffers,
    pub bookings: &'a Bookings,
    pub view: View<'a>,
}

impl Survey<'_> {
    /// Follows all that could free a held machine. If none of it can ever move, that is the deadlock.
    pub(super) fn around(&self, held: usize, reached: &mut Vec<usize>) -> Option<Deadlock> {
        reached.clear();
        reached.push(held);
        let mut followed = 0;
        while let Some(&machine) = reached.get(followed) {
            followed += 1;
            let mut reach = |other: usize| {
                if !reached.contains(&other) {
                    reached.push(other);
                }
                self.is_waiting(other)
            };
            let all_wait = match self.machines[machine].phase {
                Phase::Holding(job) => match self.bookings.machine_of(self.jobs, job as usize) {
                    Some(booked) => reach(booked),
                    None => self.could_free(job as usize).all(&mut reach),
                },
                Phase::Free if self.is_waiting(machine) => self.bookings.jobs_of(machine).all(|job| {
                    matches!(self.jobs[job].place, Place::Holding(other) if other as usize != machine && reach(other as usize))
                }),
                _ => false,
            };
            if !all_wait {
                return None;
            }
        }
        let held_jobs = reached.iter().filter_map(|&machine| match self.machines[machine].phase {
            Phase::Holding(job) => Some((job as usize, machine)),
            _ => None,
        });
        let time = held_jobs.clone().map(|(job, _)| self.jobs[job].since).max()?;
        let holdup =
            |(job, machine)| Holdup { job: self.jobs.serial(job), machine, stage: self.jobs[job].stage as usize };
        Some(Deadlock { time, holdups: held_jobs.map(holdup).collect() })
    }

    /// Whether the machine can do nothing until another has moved.
    fn is_waiting(&self, machine: usize) -> bool {
        let stage = &self.given.floor.shop.stages[self.machines[machine].stage as usize];
        match self.machines[machine].phase {
            Phase::Holding(_) => true,
            // One whose next job is there waits only for a repair, a shift or its setup.
            Phase::Free => {
                !stage.is_unlimited
                    && self.bookings.next_for(&self.view, machine).is_some_and(|(_, next)| !self.view.has_come(&next))
            }
            Phase::Fetching | Phase::Working(_) => false,
        }
    }

    /// The machines that may take the job, or take another and so leave it a place.
    fn could_free(&self, job: usize) -> impl Iterator<Item = usize> {
        let stage = self.jobs[job].stage as usize;
        let may_run =
            move |machine, job: usize| self.given.may_run(self.jobs, self.jobs[job].operation as usize, machine);
        self.given.floor.shop.stages[stage].machines.clone().filter(move |&machine| {
            let others = self.queues.jobs_at(stage).chain(self.buffers.travelling(stage).iter().copied());
            may_run(machine, job)
                || others.into_iter().any(|other| self.jobs[other].place == Place::Stored && may_run(machine, other))
        })
    }
}
