//! The operations that a plan can foresee, and which must come before which.

use super::Floor;
use crate::model::{Next, TICKS_PER_UNIT};

/// Operations are the floor's. A step goes by its first.
pub(crate) struct Course {
    /// Per operation: where its job is foreseen to go after it, in its route's numbers; `None` off that way.
    ways: Vec<Option<Next>>,
    /// Per step on the way: the steps that must have ended, which may be on no machine.
    before: Vec<Vec<u32>>,
    /// Per operation, how many copies of its branch do it.
    copies: Vec<u32>,
}

impl Course {
    pub(crate) fn of(floor: &Floor) -> Self {
        let (jobs, count) = (&floor.jobs, floor.jobs.operations.len());
        let mut course =
            Self { ways: Vec::with_capacity(count), before: vec![Vec::new(); count], copies: vec![1; count] };
        (0..jobs.len()).for_each(|job| course.ways.extend(jobs.route_of(job).foreseen()));
        let lasts = Vec::from_iter((0..jobs.len()).map(|job| course.chain(floor, job, 0, Vec::new(), 1)));
        for assembly in &jobs.assemblies {
            for whole in assembly.wholes.clone() {
                course.before[jobs.route(whole).start].extend(lasts[assembly.parts.clone()].iter().flatten());
            }
        }
        course
    }

    /// Links the steps from one on, behind `last`. Gives those that end the route or the branch.
    fn chain(&mut self, floor: &Floor, job: usize, from: usize, mut last: Vec<u32>, copies: u32) -> Vec<u32> {
        let (first, route, mut next) = (floor.jobs.route(job).start, floor.jobs.route_of(job), Some(from));
        while let Some(step) = next {
            self.before[first + step] = std::mem::replace(&mut last, vec![(first + step) as u32]);
            route.0[step].alternatives(first + step).for_each(|operation| self.copies[operation] = copies);
            for (branch, count) in route.0[step].branches() {
                let count = (count.planned(0.5) / TICKS_PER_UNIT) as u32;
                last.extend(self.chain(floor, job, *branch, vec![(first + step) as u32], copies * count));
            }
            next = self.ways[first + step].and_then(Next::step);
        }
        last
    }

    #[inline]
    pub(crate) fn way(&self, operation: usize) -> Option<Next> {
        self.ways[operation]
    }

    pub(crate) fn copies(&self, operation: usize) -> usize {
        self.copies[operation] as usize
    }

    pub(super) fn before(&self, step: usize) -> impl Iterator<Item = usize> {
        self.before[step].iter().map(|&own| own as usize)
    }

    /// A job's steps on machines, in order.
    pub(crate) fn steps(&self, floor: &Floor, job: usize) -> Vec<usize> {
        let (first, route, mut steps, mut open) =
            (floor.jobs.route(job).start, floor.jobs.route_of(job), Vec::new(), vec![0]);
        while let Some(step) = open.pop() {
            steps.extend(route.0[step].junction().is_none().then_some(first + step));
            open.extend(self.ways[first + step].and_then(Next::step));
            open.extend(route.0[step].branches().iter().rev().map(|branch| branch.0));
        }
        steps
    }
}
