//! The `exact` policy: depth-first branch and bound over first-stage orders.

mod any_shop;
mod on_line;
mod paths;
mod two_ends;

use super::budget::{Budget, Limit};
use super::goal::Goal;
use super::optimize::{first_guess, improve, usual_steps};
use super::{Found, beats};
use crate::engine::{Choice, Floor, Planned, Times};
use crate::model::Metric;
use crate::policy::{Plan, Proof, Sequence, Sequencer, Setting, johnson};
use crate::random::Purpose;

/// Up to here, a short branch and bound often ends.
pub(super) const FEW_JOBS: usize = 10;
/// Beyond this, no tree can be searched to any effect, and its depth would endanger the stack.
const MOST_JOBS: usize = 1_000;
/// An effort of 1: about half a minute.
const USUAL_STEPS: f64 = 3e10;

pub(in crate::policy) struct Exact(pub Limit);

impl Sequencer for Exact {
    fn sequence(&self, plan: &Plan) -> Result<Sequence, String> {
        let (mut budget, goal) = (Budget::new(self.0, USUAL_STEPS), Goal::new(plan));
        let (mut best, _) = first_guess(&goal, &mut budget)?;
        let least = goal.floor_cost(&mut budget);
        let mut rng = plan.setting.replication.generator(Purpose::Search, 0);
        // A good order to start from prunes most of the tree, but a small tree is quicker to search than that.
        let size = (plan.jobs() as f64 / 50.0).powi(2);
        let share =
            if plan.jobs() > MOST_JOBS { 1.0 } else { (0.1 * size * usual_steps(plan) / budget.left()).min(0.3) };
        let least = budget.part(share, |budget| improve(&goal, &mut best, least, &mut rng, budget));
        let least = branch_and_bound(&goal, &mut best, least, &mut budget);
        goal.report(best, least)
    }
}

/// The best sequence for the times of one replication, as far as a tenth of a second's search can tell.
pub(crate) fn hindsight(floor: &Floor, times: Times, setting: Setting) -> Result<Proof, String> {
    let planned = &Planned::in_hindsight(floor, times);
    let plan = Plan { floor, planned, setting, choice: Choice::Fifo, assigner: None, lambda: 0.5 };
    let goal = Goal::new(&plan);
    let sequence = match goal.classic_line(Metric::Makespan) {
        Some(line) if line.is_unlimited() && plan.stages() == 2 => {
            let value = plan.scores(&johnson::from_both_ends(&plan, 1))?[setting.objective][0];
            return Ok(Proof { value, bound: Some(value), proven: true });
        }
        _ => Exact(Limit::Effort(1e8 / USUAL_STEPS)).sequence(&plan)?,
    };
    Ok(sequence.proof.expect("a search reports its proof"))
}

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
    let blind = plan.floor.flows_freely() && matches!(plan.choice, Choice::Fifo) && plan.assigner.is_none();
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
