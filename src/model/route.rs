//! A job's way through the shop: its steps, the alternatives of each, and where it goes after one.

use super::{Time, Work};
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
#[derive(Clone, Debug, Default)]
pub(crate) struct StepRules {
    /// Each in place of the stage's.
    pub setup: Option<Time>,
    pub transport: Option<Time>,
    /// For `either`: this operation's place among the alternatives, and their number.
    pub either: Option<(usize, usize)>,
    /// Chances above 0 that add up to 1; empty where the job just goes on.
    pub then: Vec<(f64, Next)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Next {
    /// By the place of its first operation in the route.
    Step(usize),
    Done,
    Scrap,
}

impl Operation {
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
        self.work.times().chain(self.rules.iter().flat_map(|rules| rules.setup.iter().chain(&rules.transport)))
    }

    /// The mean over the machines' planned times, before their speeds.
    pub(crate) fn planned_work(&self) -> f64 {
        self.work.times().map(|time| time.planned(0.5)).sum::<f64>() / self.work.times().count() as f64
    }
}

/// Sets each operation's `visit`.
pub(crate) fn number_visits(route: &mut [Operation]) {
    let mut visits = HashMap::new();
    for operation in route {
        operation.visit = *visits.entry(operation.stage).and_modify(|visit| *visit += 1).or_insert(0);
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

    pub(crate) fn has_branches(self) -> bool {
        self.0.iter().any(|operation| !operation.then().is_empty())
    }

    /// Whether it is more than a way down the listed stages.
    pub(crate) fn is_free(self) -> bool {
        self.0.windows(2).any(|pair| pair[0].stage >= pair[1].stage)
            || self.0.iter().any(|operation| operation.either().is_some() || !operation.then().is_empty())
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

    /// The mean of `value` over the alternatives of an operation's step.
    pub(crate) fn mean_at(self, index: usize, value: impl Fn(usize) -> f64) -> f64 {
        let step = self.0[index].alternatives(index);
        step.clone().map(value).sum::<f64>() / step.len() as f64
    }

    /// Per operation, the expected sum of `value` over the steps that come after it. There must be no dead ends.
    pub(crate) fn expected_after(self, value: impl Fn(usize) -> f64, after: &mut [f64]) {
        let goes_back = |step: Range<usize>| {
            self.onward(step.start).any(|(_, next)| matches!(next, Next::Step(next) if next <= step.start))
        };
        if self.has_branches() && self.steps().any(goes_back) {
            return self.solve_loops(value, after);
        }
        for step in self.steps().rev() {
            let from = |(chance, next)| match next {
                Next::Step(next) => chance * (self.mean_at(next, &value) + after[next]),
                _ => 0.0,
            };
            let sum = self.onward(step.start).map(from).sum::<f64>() + 0.0;
            after[step].fill(sum);
        }
    }

    /// The same over the whole route.
    pub(crate) fn expected(self, value: impl Fn(usize) -> f64) -> f64 {
        if self.0.iter().all(|operation| operation.rules.is_none()) {
            return (0..self.0.len()).map(value).sum();
        }
        let mut after = vec![0.0; self.0.len()];
        self.expected_after(&value, &mut after);
        self.mean_at(0, value) + after[0]
    }

    /// About how often a job is expected to do each operation, if alternatives are equally likely.
    pub(crate) fn expected_visits(self) -> Vec<f64> {
        let (mut visits, mut inflow) = (vec![0.0; self.0.len()], vec![0.0; self.0.len()]);
        inflow[0] = 1.0;
        // Each sweep follows the jobs that the one before sent back.
        while inflow.iter().sum::<f64>() > 1e-4 {
            for step in self.steps() {
                let share = std::mem::take(&mut inflow[step.start]);
                visits[step.clone()].iter_mut().for_each(|visits| *visits += share / step.len() as f64);
                for (chance, next) in self.onward(step.start) {
                    if let Next::Step(next) = next {
                        inflow[next] += share * chance;
                    }
                }
            }
        }
        visits
    }

    /// Each row says what follows a step in terms of what follows others, with the constant last. Steps are eliminated
    /// from the last to the first, so that rows fill up only within loops.
    fn solve_loops(self, value: impl Fn(usize) -> f64, after: &mut [f64]) {
        let count = self.0.len();
        let mut rows = vec![0.0; count * (count + 1)];
        for step in self.steps().rev() {
            let (row, later) = rows[step.start * (count + 1)..].split_at_mut(count + 1);
            for (chance, next) in self.onward(step.start) {
                if let Next::Step(next) = next {
                    row[next] += chance;
                    row[count] += chance * self.mean_at(next, &value);
                }
            }
            for (other, known) in (step.start + 1..count).zip(later.chunks(count + 1)).rev() {
                let share = std::mem::take(&mut row[other]);
                if share != 0.0 {
                    row.iter_mut().zip(known).for_each(|(term, known)| *term += share * known);
                }
            }
            let leaves = 1.0 - std::mem::take(&mut row[step.start]);
            row.iter_mut().for_each(|term| *term /= leaves);
        }
        for step in self.steps() {
            let row = &rows[step.start * (count + 1)..][..count + 1];
            let sum = row[count] + row.iter().zip(&after[..step.start]).map(|(share, sum)| share * sum).sum::<f64>();
            after[step].fill(sum);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(300))]

        #[test]
        fn expected_work_is_the_sum_over_ever_longer_walks(jumps in prop::collection::vec((0..7usize, 0..7usize), 1..7)) {
            let step = |&(one, other): &(usize, usize)| {
                let next = |step: usize| if step < jumps.len() { Next::Step(step) } else { Next::Done };
                let then = vec![(0.5, next(one)), (0.3, next(other)), (0.2, Next::Scrap)];
                let rules = (one != other).then(|| Arc::new(StepRules { then, ..StepRules::default() }));
                Operation { rules, ..Operation::at(0, Work::Same(Time::Fixed(1.0))) }
            };
            let operations = Vec::from_iter(jumps.iter().map(step));
            let (route, value) = (Route(&operations), |index: usize| (index * index + 1) as f64);
            let (mut chances, mut sum) = (vec![0.0; jumps.len()], 0.0);
            chances[0] = 1.0;
            for _ in 0..2000 {
                for (index, here) in std::mem::replace(&mut chances, vec![0.0; jumps.len()]).into_iter().enumerate() {
                    sum += here * value(index);
                    for (chance, next) in route.onward(index) {
                        if let Next::Step(next) = next {
                            chances[next] += here * chance;
                        }
                    }
                }
            }
            prop_assert!((route.expected(value) - sum).abs() < 1e-9 * sum);
        }
    }
}
