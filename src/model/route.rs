//! A job's way through the shop: its steps, the alternatives of each, and where it goes after one.

use super::{Handling, Need, TICKS_PER_UNIT, Time, Work};
use std::{collections::HashMap, ops::Range, sync::Arc};

/// One step at one stage. The alternatives of an `either` step are operations side by side.
#[derive(Clone, Debug)]
pub(crate) struct Operation {
    pub stage: u32,
    /// How many operations before it in the route are at the same stage.
    pub visit: u32,
    pub work: Work,
    pub rules: Option<Arc<StepRules>>,
}

/// What only the long form of a step can say.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct StepRules {
    /// Each in place of the stage's.
    pub setup: Option<Time>,
    pub transport: Option<Time>,
    /// For `either`: this operation's place among the alternatives, and their number.
    pub either: Option<(usize, usize)>,
    /// Chances above 0 that add up to 1; empty where the job just goes on.
    pub then: Vec<(f64, Next)>,
    pub handling: Option<Handling>,
    /// Tools that the job holds from this step on, and those that it gives back at its end.
    pub take: Option<Need>,
    pub give: Vec<usize>,
    pub junction: Option<Junction>,
}

/// A step on no machine. Its operation takes no time, and its stage means nothing.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Junction {
    /// Each branch's first operation, and its copies as so many units. The branches lie after the step, up to `end`, and
    /// each leads to [`Next::Done`].
    Split { branches: Vec<(usize, Time)>, end: usize },
    /// Jobs wait for others with the same key.
    Combine { size: usize, key: u64 },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Next {
    /// By the place of its first operation in the route.
    Step(usize),
    Done,
    Scrap,
}

impl Next {
    pub(crate) fn step(self) -> Option<usize> {
        if let Self::Step(step) = self { Some(step) } else { None }
    }
}

impl Operation {
    #[inline]
    pub(crate) fn at(stage: usize, work: Work) -> Self {
        Self { stage: stage as u32, visit: 0, work, rules: None }
    }

    #[inline(always)]
    pub(crate) fn either(&self) -> Option<(usize, usize)> {
        self.rules.as_ref()?.either
    }

    #[inline(always)]
    pub(crate) fn then(&self) -> &[(f64, Next)] {
        self.rules.as_ref().map_or(&[], |rules| &rules.then)
    }

    #[inline(always)]
    pub(crate) fn junction(&self) -> Option<&Junction> {
        self.rules.as_ref()?.junction.as_ref()
    }

    pub(crate) fn is_at(&self, stage: usize) -> bool {
        self.stage as usize == stage && self.junction().is_none()
    }

    #[inline(always)]
    pub(crate) fn take(&self) -> Option<&Need> {
        self.rules.as_ref()?.take.as_ref()
    }

    #[inline(always)]
    pub(crate) fn handling(&self) -> Option<&Handling> {
        self.rules.as_ref()?.handling.as_ref()
    }

    /// The branches that start here.
    pub(crate) fn branches(&self) -> &[(usize, Time)] {
        if let Some(Junction::Split { branches, .. }) = self.junction() { branches } else { &[] }
    }

    /// Where two of its branches both lead, if any do.
    pub(crate) fn twice_named(&self) -> Option<Next> {
        let (&(_, last), others) = self.then().split_last()?;
        others.iter().any(|other| other.1 == last).then_some(last)
    }

    /// The operations of its step, if it is itself at `index`.
    #[inline(always)]
    pub(crate) fn alternatives(&self, index: usize) -> Range<usize> {
        let (place, count) = self.either().unwrap_or((0, 1));
        index - place..index - place + count
    }

    pub(crate) fn times(&self) -> impl Iterator<Item = &Time> {
        (self.work.times().chain(self.rules.iter().flat_map(|rules| rules.setup.iter().chain(&rules.transport))))
            .chain(self.handling().into_iter().flat_map(Handling::times))
            .chain(self.branches().iter().map(|branch| &branch.1))
    }

    /// The mean over the machines' planned times, before their speeds.
    #[inline]
    pub(crate) fn planned_work(&self) -> f64 {
        match &self.work {
            Work::Same(Time::Fixed(time)) => *time,
            work => work.times().map(|time| time.planned(0.5)).sum::<f64>() / work.times().count() as f64,
        }
    }
}

/// Sets each operation's `visit`.
pub(crate) fn number_visits(route: &mut [Operation]) {
    let mut visits = HashMap::new();
    for (index, operation) in route.iter_mut().enumerate() {
        operation.visit = match operation.junction() {
            // Beyond any true count, so that its draws are its own.
            Some(_) => 0x8000 + index as u32,
            None => *visits.entry(operation.stage).and_modify(|visit| *visit += 1).or_insert(0),
        };
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Route<'a>(pub &'a [Operation]);

impl<'a> Route<'a> {
    /// Each step's operations.
    pub(crate) fn steps(self) -> impl DoubleEndedIterator<Item = Range<usize>> + Clone + 'a {
        let firsts = self.0.iter().enumerate().filter(|(index, own)| own.alternatives(*index).start == *index);
        firsts.map(|(index, operation)| operation.alternatives(index))
    }

    /// Where a job may go after an operation, with the chances.
    pub(crate) fn onward(self, index: usize) -> impl Iterator<Item = (f64, Next)> + 'a {
        let (then, end) = (self.0[index].then(), self.0[index].alternatives(index).end);
        let following = if end < self.0.len() { Next::Step(end) } else { Next::Done };
        then.iter().copied().chain(then.is_empty().then_some((1.0, following)))
    }

    /// The same, and the branches that it starts, each as often as is to be expected.
    pub(crate) fn outflow(self, index: usize) -> impl Iterator<Item = (f64, Next)> + 'a {
        let branch = |(first, copies): &(usize, Time)| (copies.planned(0.5) / TICKS_PER_UNIT, Next::Step(*first));
        self.onward(index).chain(self.0[index].branches().iter().map(branch))
    }

    /// Whether a job that is about to do the step at `from` may come to an operation that is `sought`.
    pub(crate) fn leads_to(self, from: usize, sought: impl Fn(&Operation) -> bool) -> bool {
        if !self.has_branches() {
            return self.0[self.0[from].alternatives(from).start..].iter().any(sought);
        }
        self.0.iter().zip(self.reachable(from)).any(|(operation, is_reached)| is_reached && sought(operation))
    }

    /// Per operation, whether such a job may come to it.
    pub(crate) fn reachable(self, from: usize) -> Vec<bool> {
        let (mut is_reached, mut open) = (vec![false; self.0.len()], vec![from]);
        while let Some(step) = open.pop() {
            if !is_reached[step] {
                is_reached[self.0[step].alternatives(step)].fill(true);
                open.extend(self.outflow(step).filter_map(|(_, next)| next.step()));
            }
        }
        is_reached
    }

    /// Per operation, its step's place in the route, from 1. Branches that run side by side count alike.
    pub(crate) fn places(self) -> Vec<usize> {
        let mut places = vec![1; self.0.len()];
        for step in self.steps() {
            let place = places[step.start];
            places[step.clone()].fill(place);
            let after = place + usize::from(self.0[step.start].junction().is_none());
            let splits = (0..step.start).filter(|&split| self.span(split).contains(&step.start));
            let joins =
                splits.flat_map(|split| self.onward(split)).take_while(|_| !self.0[step.start].then().is_empty());
            for next in self.outflow(step.start).chain(joins).filter_map(|(_, next)| next.step()) {
                places[next] = if next > step.start { places[next].max(after) } else { places[next] };
            }
        }
        places
    }

    /// The operations of a step, with those of its branches.
    pub(crate) fn span(self, index: usize) -> Range<usize> {
        match self.0[index].junction() {
            Some(Junction::Split { end, .. }) => index..*end,
            _ => self.0[index].alternatives(index),
        }
    }

    pub(crate) fn has_branches(self) -> bool {
        self.0.iter().any(|operation| !operation.then().is_empty())
    }

    /// Whether it is more than a way down the listed stages.
    pub(crate) fn is_free(self) -> bool {
        self.0.windows(2).any(|pair| pair[0].stage >= pair[1].stage)
            || self.0.iter().any(|operation| operation.either().is_some() || !operation.then().is_empty())
            || self.0.iter().any(|operation| operation.junction().is_some())
    }

    /// The steps from which a job can never get out, each by its first operation.
    pub(crate) fn dead_ends(self) -> Vec<usize> {
        let mut can_end = vec![false; self.0.len()];
        loop {
            let before = can_end.clone();
            for step in self.steps().rev() {
                let ends = |(_, next)| if let Next::Step(next) = next { can_end[next] } else { true };
                can_end[step.start] = self.onward(step.start).any(ends);
            }
            if can_end == before {
                return self.steps().map(|step| step.start).filter(|&step| !can_end[step]).collect();
            }
        }
    }
}
