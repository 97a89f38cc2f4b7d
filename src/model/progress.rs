//! Jobs that are under way at time 0, and the way through a route that a plan can foresee.

use super::{Junction, Need, Next, Operation, Route, StepRules, Ticks, Time, number_visits};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Progress {
    /// The steps before those that are left in its route.
    pub done: usize,
    pub running: Option<Running>,
}

/// The job's first operation began before time 0. That operation has the planned rest as its time.
#[derive(Clone, Debug)]
pub(crate) struct Running {
    pub machine: usize,
    /// The whole time and the part of it that has passed, both before speed and learning.
    pub time: Time,
    pub elapsed: Ticks,
}

impl Route<'_> {
    /// The first operation of each step that is in no branch.
    pub(crate) fn main_steps(self) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(0), move |&step| Some(self.span(step).end).filter(|&next| next < self.0.len()))
    }

    /// What is left from a step on; of an `either` step, `only` one alternative. Where a job may be sent back, the whole
    /// route follows that step.
    pub(crate) fn resumed(self, from: usize, only: Option<usize>) -> Vec<Operation> {
        let (span, step) = (self.span(from), self.0[from].alternatives(from));
        let goes_back =
            self.0[from..].iter().flat_map(Operation::then).any(|own| own.1.step().is_some_and(|next| next <= from));
        let (head, rest) = (only.map_or(span.clone(), |own| own..own + 1), if goes_back { 0 } else { span.end });
        let in_rest = |index: usize| index + head.len() - rest;
        let moved = |index: usize, inner: &dyn Fn(usize) -> usize, then: Vec<(f64, Next)>| {
            let mut rules = self.0[index].rules.as_deref().cloned().unwrap_or_default();
            if let Some(Junction::Split { branches, end }) = &mut rules.junction {
                branches.iter_mut().for_each(|branch| branch.0 = inner(branch.0));
                *end = inner(*end);
            }
            (self.0[index].clone(), StepRules { then, ..rules })
        };
        let aimed = |ways: &[(f64, Next)], place: &dyn Fn(usize) -> usize| {
            Vec::from_iter(
                ways.iter().map(|&(chance, next)| (chance, next.step().map_or(next, |next| Next::Step(place(next))))),
            )
        };
        let first = head.clone().map(|index| {
            let (in_head, own) = (|index: usize| index - from, self.0[index].then());
            if !step.contains(&index) {
                return moved(index, &in_head, aimed(own, &in_head));
            }
            let (operation, rules) = moved(
                index,
                &in_head,
                aimed(&Vec::from_iter(self.onward(index).filter(|_| goes_back || !own.is_empty())), &in_rest),
            );
            (
                operation,
                StepRules { either: rules.either.filter(|_| only.is_none()), take: self.held_at(from), ..rules },
            )
        });
        let later = (rest..self.0.len()).map(|index| moved(index, &in_rest, aimed(self.0[index].then(), &in_rest)));
        let joined = |(operation, rules): (Operation, StepRules)| Operation {
            rules: (rules != StepRules::default()).then(|| Arc::new(rules)),
            ..operation
        };
        let mut route = Vec::from_iter(first.chain(later).map(joined));
        if goes_back {
            number_visits(&mut route);
        }
        route
    }

    /// The tools that a job has at a step, if it came straight there.
    fn held_at(self, step: usize) -> Option<Need> {
        let is_given = |from: usize, need: &Need| {
            self.0[from..step]
                .iter()
                .flat_map(|own| &own.rules)
                .any(|rules| need.resources().any(|own| rules.give.contains(&own)))
        };
        let held = self
            .main_steps()
            .take_while(|&own| own <= step)
            .filter_map(|own| self.0[own].take().filter(|need| !is_given(own, need)));
        held.cloned().reduce(|one, other| one.and(&other))
    }

    /// Per operation on the likeliest way to a good end that passes no step twice, where the job goes after it.
    pub(crate) fn foreseen(self) -> Vec<Option<Next>> {
        let mut ways = vec![None; self.0.len()];
        let mut starts = vec![0];
        while let Some(start) = starts.pop() {
            let mut way = Vec::new();
            let _ = [false, true]
                .into_iter()
                .any(|may_scrap| self.find_way(start, may_scrap, &mut vec![false; self.0.len()], &mut way));
            for (step, next) in way {
                ways[self.0[step].alternatives(step)].fill(Some(next));
                starts.extend(self.0[step].branches().iter().map(|branch| branch.0));
            }
        }
        ways
    }

    fn find_way(self, step: usize, may_scrap: bool, is_tried: &mut [bool], way: &mut Vec<(usize, Next)>) -> bool {
        if std::mem::replace(&mut is_tried[step], true) {
            return false;
        }
        let mut onward = Vec::from_iter(self.onward(step));
        onward.sort_by(|a, b| b.0.total_cmp(&a.0));
        let found = onward.into_iter().map(|own| own.1).find(|&next| match next {
            Next::Step(next) => self.find_way(next, may_scrap, is_tried, way),
            end => end == Next::Done || may_scrap,
        });
        way.extend(found.map(|next| (step, next)));
        found.is_some()
    }
}
