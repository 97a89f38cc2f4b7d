//! The `optimize` policy: the methods that suit the shop, each with its share of the budget.

use super::beam::{self, Forward, Table, TwoEnds};
use super::budget::{Budget, Limit};
use super::goal::Goal;
use super::greedy::{insert_all, iterate};
use super::insertion::longest_first;
use super::{Found, beats, exact, tour};
use crate::model::Metric::{Makespan, TotalCompletion};
use crate::policy::{Plan, Sequence, Sequencer, gilmore_gomory, johnson, lda, sorting};
use crate::random::Purpose;
use rand_pcg::Pcg64Mcg;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub(in crate::policy) struct Optimize(pub Limit);

impl Sequencer for Optimize {
    fn sequence(&self, plan: &Plan) -> Result<Sequence, String> {
        let goal = Goal::new(plan);
        let (best, least) = optimize(&goal, self.0)?;
        goal.report(best, least)
    }
}

/// The steps that an effort of 1 stands for: a second's worth on 50 jobs and 10 stages, and in proportion.
pub(super) fn usual_steps(plan: &Plan) -> f64 {
    (2e6 * plan.floor.jobs.operations.len() as f64).min(2e10)
}

/// The best order found, and a cost that none is below.
pub(super) fn optimize(goal: &Goal, limit: Limit) -> Result<(Found, f64), String> {
    let proven = AtomicBool::new(false);
    let budget = Budget::new(limit, usual_steps(goal.plan)).unless(&proven);
    let (start, least) = (first_guess(goal)?, goal.floor_cost());
    let results = on_threads(goal.plan, limit, |rng| {
        let mut best = start.clone();
        let least = improve(goal, &mut best, least, rng, &mut budget.clone());
        proven.fetch_or(!beats(least, best.cost), Relaxed);
        (best, least)
    });
    let (mut best, mut least) = (start, least);
    for (found, bound) in results {
        best.keep_if_better(&found.order, found.cost);
        least = least.max(bound);
    }
    Ok((best, least))
}

/// Wall time is spent on every thread, each with a search of its own. Effort stays on one, to be reproducible.
pub(super) fn on_threads<R: Send>(plan: &Plan, limit: Limit, search: impl Fn(&mut Pcg64Mcg) -> R + Sync) -> Vec<R> {
    let threads = if matches!(limit, Limit::Seconds(_)) { plan.setting.threads } else { 1 };
    let search = &|thread: usize| search(&mut plan.setting.replication.generator(Purpose::Search, thread as u64));
    std::thread::scope(|scope| {
        let others: Vec<_> = (1..threads).map(|thread| scope.spawn(move || search(thread))).collect();
        let own = search(0);
        let joined =
            others.into_iter().map(|other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        std::iter::once(own).chain(joined).collect()
    })
}

/// The best of the orders that take no time to make. For two machines, one of them is often optimal.
pub(super) fn first_guess(goal: &Goal) -> Result<Found, String> {
    let plan = goal.plan;
    let mut orders = vec![plan.sorted_by(|job| plan.total_ticks(job)), plan.sorted_by(|job| plan.release(job))];
    if plan.stages() > 1 {
        orders.push(johnson::from_both_ends(plan, plan.stages() / 2));
    }
    if plan.stages() == 2 && plan.floor.shop.stages[1].buffer.is_some() | plan.floor.shop.has_no_wait() {
        orders.extend([gilmore_gomory::whole_shop(plan), lda::least_deviation(plan)]);
    }
    if goal.metric.needs_due_dates() {
        orders.push(sorting::by_due_date(plan));
    }
    if plan.floor.shop.has_setups() {
        orders.push(plan.sorted_by(|job| plan.floor.jobs.list[job].kind.map_or(-1.0, f64::from)));
    }
    let mut best = goal.rate(sorting::listed(plan))?;
    for found in orders.into_iter().filter_map(|order| goal.rate(order).ok()) {
        best.keep_if_better(&found.order, found.cost);
    }
    Ok(best)
}

/// Improves `best` until the budget is spent or it is proven. Returns `least`, raised as far as was shown.
pub(super) fn improve(goal: &Goal, best: &mut Found, mut least: f64, rng: &mut Pcg64Mcg, budget: &mut Budget) -> f64 {
    let plan = goal.plan;
    if !beats(least, best.cost) {
        return least;
    }
    let (makespan, total) = (goal.classic_line(Makespan), goal.classic_line(TotalCompletion));
    if makespan.is_some_and(|line| line.is_no_wait()) && plan.jobs() <= tour::MOST_JOBS {
        let share = if plan.jobs() <= exact::FEW_JOBS { 0.2 } else { 1.0 };
        least = least.max(budget.part(share, |budget| tour::search(goal, best, rng, budget)));
    }
    let (mut land, mut order) = (goal.landscape(), Vec::new());
    budget.part(0.6, |budget| insert_all(&mut *land, &mut order, &longest_first(plan), budget));
    if let Ok(found) = goal.rate(order) {
        best.keep_if_better(&found.order, found.cost);
    }
    budget.part(0.03, |budget| iterate(&mut *land, best, least, rng, budget));

    // Branch and bound settles small shops outright, and many with few stages.
    let permutation = makespan.is_some_and(|line| line.is_unlimited());
    if plan.jobs() <= exact::FEW_JOBS || permutation && plan.stages() <= 10 {
        let share = if plan.jobs() <= exact::FEW_JOBS { 0.6 } else { 0.05 };
        least = budget.part(share, |budget| exact::branch_and_bound(goal, best, least, budget));
    }
    // The beam is the stronger the more jobs there are.
    let share = (plan.jobs() as f64 / 170.0).clamp(0.15, 0.85);
    budget.part(share, |budget| match makespan.or(total) {
        _ if permutation => beam::search(goal, &mut TwoEnds::new(Table::new(goal)), best, least, budget),
        Some(line) if line.is_unlimited() || line.is_blocking() => {
            let mut grower = Forward::new(Table::new(goal), !line.is_unlimited(), total.is_some());
            beam::search(goal, &mut grower, best, least, budget);
        }
        _ => {}
    });
    if beats(least, best.cost) {
        iterate(&mut *land, best, least, rng, budget);
    }
    least
}
