//! Steps on no machine: a job splits into branches that join again, or several jobs become one.

use super::gathering::Short;
use super::survey::Gathering;
use super::{Parts, Simulation};
use crate::engine::Stuck;
use crate::engine::in_shop::{Lack, Place};
use crate::engine::totals::Fate;
use crate::model::{Junction, Next, TICKS_PER_UNIT, Ticks};
use crate::random::Aside;
use std::collections::{BTreeMap, VecDeque};

#[derive(Clone, Default)]
struct Join {
    open: usize,
    is_spoilt: bool,
    /// Where the branches have ended.
    stages: Vec<u16>,
}

#[derive(Default)]
pub(super) struct Junctions {
    /// The jobs that have come to one at this instant. They queue here, since one junction may lead to the next.
    come: VecDeque<usize>,
    /// Per job that is split.
    joins: Vec<Join>,
    companies: BTreeMap<u64, Vec<usize>>,
}

impl Junctions {
    pub(super) fn reset(&mut self) {
        self.come.clear();
        self.joins.clear();
        self.companies.clear();
    }

    pub(super) fn next(&mut self) -> Option<usize> {
        self.come.pop_front()
    }
}

impl<const BUILT_FOR: u64> Simulation<'_, BUILT_FOR> {
    #[inline(never)]
    pub(super) fn come_to_junction(&mut self, job: usize) {
        self.step_aside(job);
        self.parts.junctions.come.push_back(job);
    }

    /// Opens the gate, so that a job which splits at once does so before the stages are served.
    pub(super) fn has_let_in_to_junction(&mut self) -> bool {
        self.open_gate();
        !self.parts.junctions.come.is_empty()
    }

    pub(super) fn pass_junction(&mut self, job: usize) {
        let Some(&Junction::Combine { size, key }) = self.parts.jobs.step(self.given.floor, job).junction() else {
            return self.split(job);
        };
        let company = self.parts.junctions.companies.entry(key).or_default();
        company.push(job);
        self.parts.jobs[job].lacks = Lack::Company;
        match company.len() >= size {
            true => self.combine(key),
            false => self.parts.gatherings.note(Short { what: Gathering::Combine(key), has_timer: false }),
        }
    }

    fn split(&mut self, whole: usize) {
        let (floor, sampler, jobs) = (self.given.floor, self.given.times.sampler, &self.parts.jobs);
        let (state, mut starts, mut counts) = (jobs[whole], Vec::new(), Vec::new());
        for (first, copies) in jobs.step(floor, whole).branches() {
            let first = state.first as usize + first;
            let copies =
                jobs.draw_aside(floor, sampler, (whole, first), copies, Aside::Copies) / TICKS_PER_UNIT as Ticks;
            starts.extend((0..copies as u32).map(|copy| (first, copy)));
            counts.push((first, copies as usize));
        }
        let end = state.first as usize + jobs.route(floor, whole).span((state.operation - state.first) as usize).end;
        for (place, &(first, copies)) in counts.iter().enumerate().take_while(|_| state.operation >= state.frontier) {
            let Some(plan) = self.plan().filter(|plan| plan.course.copies(state.operation as usize) == 1) else {
                break;
            };
            for step in first..counts.get(place + 1).map_or(end, |next| next.0) {
                self.parts.strike(
                    &self.given,
                    step,
                    plan.course.copies(step) / plan.course.copies(first).max(1) * copies,
                );
            }
        }
        let Parts { jobs, junctions, .. } = &mut self.parts;
        // Branches have one rank, so ties between them go by their slots.
        let mut branches = Vec::from_iter(starts.iter().map(|_| jobs.split_off(whole)));
        branches.sort_unstable();
        junctions.joins.resize(jobs.slots(), Join::default());
        junctions.joins[whole] = Join { open: branches.len(), ..Join::default() };
        (jobs[whole].lacks, self.present) = (Lack::Branches, self.present + branches.len());
        self.books.note_wait_aside(&mut jobs[whole], self.now);
        for (&branch, &(first, copy)) in branches.iter().zip(&starts) {
            let jobs = &mut self.parts.jobs;
            jobs[branch].waited = 0;
            if copy > 0 || state.operation < state.frontier {
                jobs.draw_anew(branch, copy);
            }
            self.move_to(branch, first);
            self.queue_up(branch);
        }
        if branches.is_empty() {
            self.leave_junction(whole);
        }
    }

    /// The job has ended its route, or a branch its part of one.
    #[inline(never)]
    pub(super) fn end_route(&mut self, job: usize, fate: Fate) {
        let Some(whole) = self.parts.jobs.whole_of(job) else { return self.depart(job, fate) };
        self.hand_tools_over(job, whole);
        let Parts { jobs, junctions, .. } = &mut self.parts;
        let (branch, join) = (jobs[job], &mut junctions.joins[whole]);
        (join.open, join.is_spoilt) = (join.open - 1, join.is_spoilt || fate == Fate::Scrapped);
        join.stages.extend(Some(branch.from).filter(|stage| branch.has_started && !join.stages.contains(stage)));
        jobs.remove(job);
        self.present -= 1;
        let state = &mut jobs[whole];
        if branch.has_started {
            let first_start =
                if state.has_started { state.first_start.min(branch.first_start) } else { branch.first_start };
            (state.first_start, state.has_started, state.from) = (first_start, true, branch.from);
        }
        if join.open == 0 {
            // The last branch alone has held the job up.
            state.waited += branch.waited;
            if join.is_spoilt { self.end_route(whole, Fate::Scrapped) } else { self.leave_junction(whole) }
        }
    }

    /// Makes one job of all that wait under a key. It is the one that was released first.
    pub(super) fn combine(&mut self, key: u64) {
        let (floor, mut company) = (self.given.floor, self.parts.junctions.companies.remove(&key).unwrap_or_default());
        self.parts.gatherings.forget(Gathering::Combine(key));
        company.sort_by_key(|&job| (self.parts.jobs.data(floor, job).release, self.parts.jobs[job].rank));
        let Some((&job, others)) = company.split_first() else { return };
        for &other in others {
            let jobs = &mut self.parts.jobs;
            let dues = [job, other].map(|own| jobs.data(floor, own).due);
            jobs.data_mut(job).due = dues.into_iter().flatten().min();
            if jobs[job].has_started && jobs[other].has_started {
                jobs[job].first_start = jobs[job].first_start.min(jobs[other].first_start);
            }
            self.parts.assemblies.note_combined(floor, other, job);
            self.depart(other, Fate::Combined);
        }
        self.books.note_wait_aside(&mut self.parts.jobs[job], self.now);
        self.leave_junction(job);
    }

    /// The jobs under this key hold up all that could join them.
    pub(super) fn give_up_combining(&mut self, key: u64) {
        let (floor, company) = (self.given.floor, &self.parts.junctions.companies[&key]);
        let Some(&Junction::Combine { size, .. }) = self.parts.jobs.step(floor, company[0]).junction() else { return };
        let jobs = company.iter().map(|&job| self.parts.jobs.serial(job)).collect();
        self.books.give_up(Stuck::NeverCombined { now: self.now, jobs, size });
    }

    fn leave_junction(&mut self, job: usize) {
        self.parts.jobs[job].lacks = Lack::Nothing;
        match self.next_step(job) {
            Next::Step(next) => {
                let (floor, Parts { jobs, junctions, .. }) = (self.given.floor, &mut self.parts);
                let way = |from: &u16| {
                    floor.transport(*from as usize, jobs.operation(floor, next)).map_or(0.0, |time| time.planned(0.5))
                };
                let stages =
                    junctions.joins.get_mut(job).map(|join| std::mem::take(&mut join.stages)).unwrap_or_default();
                // The job is there only when its farthest part is.
                jobs[job].from = stages.into_iter().max_by(|a, b| way(a).total_cmp(&way(b))).unwrap_or(jobs[job].from);
                self.move_to(job, next);
                self.queue_up(job);
            }
            end => self.end_route(job, if end == Next::Done { Fate::Done } else { Fate::Scrapped }),
        }
    }

    fn move_to(&mut self, job: usize, operation: usize) {
        let stage = self.parts.jobs.operation(self.given.floor, operation).stage;
        let state = &mut self.parts.jobs[job];
        (state.since, state.arrival, state.place) = (self.now, self.now, Place::Outside);
        (state.operation, state.stage) = (operation as u32, stage);
    }
}
