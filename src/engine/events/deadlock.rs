//! Finds, among jobs that can never move, those that wait for each other in a circle.

use super::machines::Status;
use super::survey::Survey;
use crate::engine::fault::{Deadlock, Holdup, Want};
use crate::engine::in_shop::{Lack, Place};
use crate::model::Need;
use std::collections::{BTreeMap, BTreeSet};

impl Survey<'_> {
    pub(super) fn deadlock(mut self) -> Option<Deadlock> {
        self.settle();
        let jobs = self.view.jobs;
        let is_in_the_way = |&job: &usize| {
            self.machine_of(job).is_some()
                || self.held_by(job).next().is_some()
                || jobs[job].lacks != Lack::Nothing && jobs[job].place == Place::Stored
                || jobs[job].lacks == Lack::Branches
                || jobs.whole_of(job).is_some_and(|whole| self.held_by(whole).next().is_some())
        };
        let holders = BTreeSet::from_iter(self.stuck.iter().copied().filter(is_in_the_way));
        let mut waits = BTreeMap::from_iter(holders.iter().map(|&job| (job, self.waits_for(job, &holders))));
        // A job that none waits for only queues behind the circle.
        loop {
            let (awaited, before) = (BTreeSet::from_iter(waits.values().flatten().copied()), waits.len());
            waits.retain(|job, _| awaited.contains(job));
            if waits.len() == before {
                break;
            }
        }
        let mut circle = vec![*waits.keys().min_by_key(|&&job| (jobs[job].since, jobs[job].rank))?];
        let mut followed = 0;
        while let Some(job) = circle.get(followed) {
            let new =
                Vec::from_iter(waits[job].iter().filter(|other| waits.contains_key(other) && !circle.contains(other)));
            circle.extend(new);
            followed += 1;
        }
        let asked = |job: usize| Some(self.parts.posts.all[self.parts.posts.of(job)?].request()?.1);
        let time = circle.iter().map(|&job| asked(job).unwrap_or(0).max(jobs[job].since)).max()?;
        Some(Deadlock { time, holdups: circle.into_iter().map(|job| self.holdup(job)).collect() })
    }

    fn machine_of(&self, job: usize) -> Option<usize> {
        let machine = match self.view.jobs[job].place {
            Place::Holding(machine) => machine as usize,
            _ => self.parts.posts.all[self.parts.posts.of(job)?].machine,
        };
        (self.parts.machines[machine].status != Status::Free).then_some(machine)
    }

    fn waits_for(&self, job: usize, holders: &BTreeSet<usize>) -> BTreeSet<usize> {
        let (floor, jobs, bookings) = (self.view.given.floor, self.view.jobs, &self.parts.bookings);
        let holding = |need: &Need| {
            Vec::from_iter(
                holders
                    .iter()
                    .copied()
                    .filter(|&other| self.held_by(other).any(|own| need.resources().any(|wanted| wanted == own.0))),
            )
        };
        if let Some((need, _)) = self.need_of(job) {
            return holding(need).into_iter().collect();
        } else if jobs[job].lacks == Lack::Branches {
            return holders.iter().copied().filter(|&other| jobs.whole_of(other) == Some(job)).collect();
        }
        let stage = jobs[job].stage as usize;
        let is_blocked = matches!(jobs[job].place, Place::Holding(_)) && !jobs[job].booked;
        let stored =
            Vec::from_iter(self.stuck.iter().copied().filter(|&other| {
                is_blocked && jobs[other].place == Place::Stored && jobs[other].stage as usize == stage
            }));
        let machines = match bookings.machine_of(jobs, job) {
            Some(booked) => BTreeSet::from([booked]),
            None => stored
                .iter()
                .chain([&job])
                .flat_map(|&job| jobs.alternatives(floor, job))
                .flat_map(|own| self.machines_for(own))
                .collect(),
        };
        let in_the_way = |machine: usize| {
            let booked = bookings.jobs_of(machine).filter(move |_| self.parts.machines[machine].status == Status::Free);
            self.jobs_on(machine).chain(booked).chain(self.need_for_upkeep(machine).map_or(Vec::new(), holding))
        };
        machines
            .into_iter()
            .flat_map(in_the_way)
            .chain(stored.iter().copied())
            .filter(|other| holders.contains(other))
            .collect()
    }

    fn holdup(&self, job: usize) -> Holdup {
        let jobs = self.view.jobs;
        let wants = match self.need_of(job) {
            Some((need, kept)) => {
                let is_lacking =
                    |&resource: &usize| need.fixed().of(resource) == 0 || need.fixed().of(resource) > kept.of(resource);
                Want::Resources(need.resources().filter(is_lacking).collect())
            }
            None if jobs[job].lacks == Lack::Branches => Want::Branches,
            None => Want::Stage(jobs[job].stage as usize),
        };
        let resources = self.held_by(job).map(|own| own.0).collect();
        Holdup { job: jobs.serial(job), machine: self.machine_of(job), resources, wants }
    }
}
