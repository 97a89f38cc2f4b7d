//! The `optimize` policy: the methods that suit the shop, each with its share of the budget.

use super::beam::{self, Forward, Table, TwoEnds};
use super::goal::Goal;
use super::greedy::{insert_all, iterate};
use super::insertion::longest_first;
use super::landscape::landscape;
use super::{Found, beats, tour, tree};
use crate::engine::Features;
use crate::model::Metric::{Makespan, TotalCompletion};
use crate::policy::Limit;
use crate::policy::{Plan, Sequence, Sequencer, gilmore_gomory, johnson, lda, sorting};
use crate::random::Purpose;
use crate::search::budget::Budget;
use rand_pcg::Pcg64Mcg;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Per job, to put them in an order by a rule.
const SORTING_STEPS: f64 = 300.0;

pub(in crate::search) struct Optimize(pub Limit);

impl Sequencer for Optimize {
    fn sequence(&self, plan: &Plan) -> Result<Sequence, String> {
        let (mut budget, goal) = (Budget::new(self.0, usual_steps(plan)), Goal::new(plan));
        let (start, _) = first_guess(&goal, &mut budget)?;
        let (best, least) = optimize(&goal, start, &mut budget);
        goal.report(best, least)
    }
}

/// For a search that goes on from it, with what is left of its budget.
pub(in crate::search) fn best_order(plan: &Plan, budget: &mut Budget) -> Result<Vec<usize>, String> {
    let (goal, mut own) = (Goal::new(plan), budget.clone());
    let (start, _) = first_guess(&goal, &mut own)?;
    let (best, least) = optimize(&goal, start, &mut own);
    // An order that is proven best is mostly found early.
    budget.spend(budget.left() * if beats(least, best.cost) { 1.0 } else { 0.2 });
    budget.read_clock();
    Ok(best.order)
}

/// The steps that an effort of 1 stands for: a second's worth on 50 jobs and 10 stages, and in proportion.
pub(super) fn usual_steps(plan: &Plan) -> f64 {
    (2e6 * plan.floor.jobs.operations.len() as f64).min(2e10)
}

/// The best order found, and a cost that none is below.
pub(super) fn optimize(goal: &Goal, start: Found, budget: &mut Budget) -> (Found, f64) {
    let (proven, least) = (AtomicBool::new(false), goal.floor_cost(budget));
    let budget = budget.clone().unless(&proven);
    let results = on_threads(goal.plan, budget.is_timed(), |rng| {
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
    (best, least)
}

/// Wall time is spent on every thread, each with a search of its own. Effort stays on one, to be reproducible.
pub(in crate::search) fn on_threads<R: Send>(
    plan: &Plan,
    is_timed: bool,
    search: impl Fn(&mut Pcg64Mcg) -> R + Sync,
) -> Vec<R> {
    let threads = if is_timed { plan.setting.threads } else { 1 };
    let search = &|thread: usize| search(&mut plan.setting.replication.generator(Purpose::Search, thread as u64));
    std::thread::scope(|scope| {
        let others: Vec<_> = (1..threads).map(|thread| scope.spawn(move || search(thread))).collect();
        let own = search(0);
        let joined =
            others.into_iter().map(|other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        std::iter::once(own).chain(joined).collect()
    })
}

/// The best of the orders that take no time to make, and how long one run of an order takes. For two machines, one of
/// them is often optimal.
pub(super) fn first_guess(goal: &Goal, budget: &mut Budget) -> Result<(Found, Duration), String> {
    let (plan, shop) = (goal.plan, &goal.plan.floor.shop);
    let is_coupled_pair =
        !plan.is_routed() && plan.stages() == 2 && shop.stages[1].buffer.is_some() | shop.has_no_wait();
    let guesses: [(bool, &dyn Fn() -> Vec<usize>); 7] = [
        (true, &|| plan.sorted_by(|job| plan.total_ticks(job))),
        (true, &|| plan.sorted_by(|job| plan.release(job))),
        (plan.stages() > 1 && !plan.is_routed(), &|| johnson::from_both_ends(plan, plan.stages() / 2)),
        (is_coupled_pair, &|| gilmore_gomory::whole_shop(plan)),
        (is_coupled_pair, &|| lda::least_deviation(plan)),
        (goal.metric.needs_due_dates(), &|| sorting::by_due_date(plan)),
        (plan.floor.has(Features::SETUPS), &|| {
            plan.sorted_by(|job| plan.floor.jobs.list[job].kind.map_or(-1.0, f64::from))
        }),
    ];
    let began = Instant::now();
    let (mut best, mut run) = (goal.rate(sorting::listed(plan))?, began.elapsed());
    // The order that is found is run once more, for the report.
    budget.set_aside(run);
    for (_, guess) in guesses.into_iter().filter(|guess| guess.0) {
        if !budget.has_time_for(SORTING_STEPS * plan.jobs() as f64) {
            break;
        }
        let (order, began) = (guess(), Instant::now());
        if let Ok(found) = goal.rate(order) {
            best.keep_if_better(&found.order, found.cost);
            run = run.min(began.elapsed());
        }
    }
    Ok((best, run))
}

/// Improves `best` until the budget is spent or it is proven. Returns `least`, raised as far as was shown.
pub(super) fn improve(goal: &Goal, best: &mut Found, mut least: f64, rng: &mut Pcg64Mcg, budget: &mut Budget) -> f64 {
    let plan = goal.plan;
    let setting_out = SORTING_STEPS * plan.jobs() as f64 + 20.0 * plan.floor.jobs.operations.len() as f64;
    if !beats(least, best.cost) || !budget.has_time_for(setting_out) {
        return least;
    }
    let (makespan, total) = (goal.classic_line(Makespan), goal.classic_line(TotalCompletion));
    if makespan.is_some_and(|line| line.is_no_wait()) && tour::fits(plan, budget) {
        let share = if plan.jobs() <= tree::FEW_JOBS { 0.2 } else { 1.0 };
        least = least.max(budget.part(share, |budget| tour::search(goal, best, rng, budget)));
    }
    if budget.is_up() {
        return least;
    }
    let (mut land, mut order) = (landscape(goal), Vec::new());
    budget.part(0.6, |budget| insert_all(&mut *land, &mut order, &longest_first(plan), budget));
    if budget.is_up() {
        return least;
    } else if let Ok(found) = goal.rate(order) {
        best.keep_if_better(&found.order, found.cost);
    }
    budget.part(0.03, |budget| iterate(&mut *land, best, least, rng, budget));

    // Branch and bound settles small shops outright, and many with few stages.
    let permutation = makespan.is_some_and(|line| line.is_unlimited());
    if plan.jobs() <= tree::FEW_JOBS && !plan.is_routed() || permutation && plan.stages() <= 10 {
        let share = if plan.jobs() <= tree::FEW_JOBS { 0.6 } else { 0.05 };
        least = budget.part(share, |budget| tree::branch_and_bound(goal, best, least, budget));
    }
    // The beam is the stronger the more jobs there are.
    let share = (plan.jobs() as f64 / 170.0).clamp(0.15, 0.85);
    budget.part(share, |budget| match makespan.or(total) {
        _ if !budget.has_time_for(setting_out) => {}
        _ if permutation => beam::search(goal, &mut TwoEnds::new(Table::new(goal)), best, least, budget),
        Some(line) if line.is_unlimited() || line.is_blocking() => {
            let mut grower = Forward::new(Table::new(goal), !line.is_unlimited(), total.is_some());
            beam::search(goal, &mut grower, best, least, budget);
        }
        _ => {}
    });
    if beats(least, best.cost) && !budget.is_up() {
        iterate(&mut *land, best, least, rng, budget);
    }
    least
}
