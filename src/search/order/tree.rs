//! Depth-first branch and bound over first-stage orders.

mod any_shop;
mod on_line;
mod paths;
mod two_ends;

use super::goal::Goal;
use super::{Found, beats};
use crate::engine::Choice;
use crate::model::Metric;
use crate::search::budget::Budget;

/// Up to here, a short branch and bound often ends.
pub(super) const FEW_JOBS: usize = 10;
/// Beyond this, no tree can be searched to any effect, and its depth would endanger the stack.
pub(super) const MOST_JOBS: usize = 1_000;

/// Partial orders, grown and shrunk one job at a time.
trait Tree {
    /// Lists the `open` jobs that can go next, each with a bound on the cost of all orders that follow from it.
    /// It may leave out those whose bound is not below `best`.
    fn branch(&mut self, open: &[usize], best: &Found, children: &mut Vec<(f64, usize)>, budget: &mut Budget);

    fn push(&mut self, job: usize);

    fn pop(&mut self, job: usize);

    /// With no job open, the order and its cost.
    fn leaf(&mut self, budget: &mut Budget) -> (Vec<usize>, f64);
}

/// Improves `best`, and returns a cost that no order is below: that of `best` if the whole tree was searched.
pub(super) fn branch_and_bound(goal: &Goal, best: &mut Found, least: f64, budget: &mut Budget) -> f64 {
    if goal.plan.jobs() > MOST_JOBS || !beats(least, best.cost) || budget.is_up() {
        return least;
    }
    let mut tree: Box<dyn Tree> = match (goal.classic_line(Metric::Makespan), &goal.line) {
        (Some(line), _) if line.is_unlimited() => Box::new(two_ends::TwoEnds::new(goal)),
        (_, Some(line)) if super::slots::Slots::covers(goal.metric) => Box::new(on_line::OnLine::new(goal, line)),
        _ => Box::new(any_shop::AnyShop::new(goal)),
    };
    let mut walk = Walk { tree: &mut *tree, open: (0..goal.plan.jobs()).collect(), twins: twins(goal), best, least };
    let unseen = walk.descend(least, budget);
    unseen.min(best.cost).max(least)
}

/// For each job, the first that is the same in every respect.
fn twins(goal: &Goal) -> Vec<usize> {
    let (plan, jobs) = (goal.plan, &goal.plan.floor.jobs);
    // Rules and draws can tell equal jobs apart by their number.
    let blind = plan.floor.flows_freely()
        && matches!(plan.choice, Choice::Fifo)
        && plan.assigner.is_none()
        && plan.release.is_none();
    let traits = |job: usize| {
        let (data, route) = (&jobs.list[job], jobs.route(job));
        let works = jobs.operations[route.clone()].iter().map(|operation| &operation.work).collect::<Vec<_>>();
        (data.release, data.due, data.weight, &plan.planned.times().table[route], works)
    };
    let all: Vec<_> = (0..jobs.len()).map(traits).collect();
    (0..jobs.len()).map(|job| (0..job).find(|&other| blind && all[other] == all[job]).unwrap_or(job)).collect()
}

struct Walk<'a> {
    tree: &'a mut dyn Tree,
    open: Vec<usize>,
    twins: Vec<usize>,
    best: &'a mut Found,
    least: f64,
}

impl Walk<'_> {
    /// Returns the least bound of the branches that the budget left unseen.
    fn descend(&mut self, bound: f64, budget: &mut Budget) -> f64 {
        if self.open.is_empty() {
            let (order, cost) = self.tree.leaf(budget);
            self.best.keep_if_better(&order, cost);
            return f64::INFINITY;
        }
        let mut children = Vec::with_capacity(self.open.len());
        self.tree.branch(&self.open, self.best, &mut children, budget);
        budget.spend(100.0);
        children.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let mut unseen = f64::INFINITY;
        for (index, &(own, job)) in children.iter().enumerate() {
            let bound = own.max(bound);
            if !beats(bound, self.best.cost) || !beats(self.least, self.best.cost) {
                break;
            } else if budget.is_spent() {
                return unseen.min(bound);
            } else if children[..index].iter().any(|other| self.twins[other.1] == self.twins[job]) {
                continue;
            }
            let place = self.open.iter().position(|&other| other == job).unwrap_or(0);
            self.open.remove(place);
            self.tree.push(job);
            unseen = unseen.min(self.descend(bound, budget));
            self.tree.pop(job);
            self.open.insert(place, job);
        }
        unseen
    }
}
