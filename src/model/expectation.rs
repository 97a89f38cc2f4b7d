//! What is to be expected along a route with chances and loops.

use super::{Next, Route};
use std::ops::Range;

impl Route<'_> {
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
            let sum = self.outflow(step.start).map(from).sum::<f64>() + 0.0;
            after[step].fill(sum);
        }
    }

    /// Adds to those sums, for the steps of a branch, what comes after the branches have joined.
    pub(crate) fn add_after_joins(self, value: impl Fn(usize) -> f64, after: &mut [f64]) {
        let from = |(chance, next): (f64, Next)| {
            next.step().map_or(0.0, |next| chance * (self.mean_at(next, &value) + after[next]))
        };
        let splits = (0..self.0.len()).filter(|&index| !self.0[index].branches().is_empty());
        for (split, tail) in Vec::from_iter(splits.map(|split| (split, self.onward(split).map(from).sum::<f64>()))) {
            after[self.span(split)][1..].iter_mut().for_each(|sum| *sum += tail);
        }
    }

    /// The expected sum of `value` over the whole route.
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
                for (chance, next) in self.outflow(step.start) {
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
            for (chance, next) in self.outflow(step.start) {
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
    use crate::model::{Operation, StepRules, Time, Work};
    use proptest::prelude::*;
    use std::sync::Arc;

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
