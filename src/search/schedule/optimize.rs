//! `schedule: optimize`: the methods that suit the shop, each with its share of the budget.

use super::desk::Desk;
use super::general::anneal;
use super::graph::{Charge, Layout, Listing, Population, least_sum};
use super::shop_graph::ShopGraph;
use crate::engine::{Asks, Choice, Features, Orders, Slot};
use crate::model::Metric;
use crate::policy::catalogue::rules;
use crate::policy::{
    Brief, FormulaRule, LOOK_AHEAD, Limit, Minutes, Options, Plan, Planner, Planning, Proof, Rule, lower_bound,
};
use crate::search::beats;
use crate::search::budget::Budget;
use crate::search::order::{best_order, on_threads};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub(in crate::search) struct Optimize(pub Limit);

impl Planner for Optimize {
    fn plan(&self, brief: Brief) -> Result<Planning, String> {
        let mut desk = Desk::new(brief);
        let least = optimize(&mut desk, &mut Budget::new(self.0, usual_steps(brief)))?.least;
        Ok(report(desk, least))
    }
}

/// The steps that an effort of 1 stands for: a hundredth of a second for each operation, from a half to ten seconds.
pub(super) fn usual_steps(brief: Brief) -> f64 {
    (1.5e7 * brief.floor().jobs.operations.len() as f64).clamp(5e8, 1e10)
}

pub(super) struct Outcome {
    /// A cost that no plan is below.
    pub least: f64,
    pub graph: Option<ShopGraph>,
}

/// The desk must have a plan.
pub(super) fn report(desk: Desk, least: f64) -> Planning {
    let (best, objective) = (desk.best.expect("a search that ends has a plan"), desk.brief.plan.setting.objective);
    let (value, proven) = (best.minutes.scores[objective][0], !beats(least, best.cost));
    let bound = if proven {
        Some(value)
    } else {
        Some(objective.cost(least)).filter(|bound| bound.is_finite() && objective == desk.metric)
    };
    // A value that rests on every branch falling as foreseen proves nothing.
    let proof =
        (!desk.brief.floor().has_chance_branches() && value.is_finite()).then_some(Proof { value, bound, proven });
    Planning { timetable: best.timetable, proof, remark: None }
}

/// Leaves the best plan on the desk.
pub(super) fn optimize(desk: &mut Desk, budget: &mut Budget) -> Result<Outcome, String> {
    let (brief, floor, began) = (desk.brief, desk.brief.floor(), std::time::Instant::now());
    let runs = by_rules(desk, budget);
    // The plan that is found is run once more, and made into a timetable.
    budget.set_aside(began.elapsed().mul_f64(3.0 / (runs.len() + 1) as f64));
    if desk.best.is_none() {
        desk.offer_plan(brief.in_order(one_after_another(brief)), budget);
    }
    let Some(first) = desk.best.clone() else {
        return Err(desk
            .stuck
            .take()
            .map_or("no plan was found that the shop can keep to; use a dispatch rule".into(), |stuck| {
                stuck.explain(floor)
            }));
    };
    let has_time = budget.has_time_for(2.0 * desk.steps_per_run());
    let bound = has_time.then(|| desk.metric.cost(lower_bound(floor, brief.plan.planned.times(), desk.metric)));
    let never_below = match desk.metric {
        Metric::MaxLateness => f64::NEG_INFINITY,
        metric if metric.cost(1.0) > 0.0 => 0.0,
        metric => metric.cost(if metric.is_share() { 1.0 } else { f64::INFINITY }),
    };
    let graph = has_time.then(|| ShopGraph::of(desk, &first.minutes.slots)).flatten();
    let shortest = graph.as_ref().map_or(0, |graph| graph.network.bound());
    let least =
        bound.into_iter().chain(graph.as_ref().and_then(|graph| graph.value(shortest))).fold(never_below, f64::max);
    let is_exact = graph.as_ref().is_some_and(|graph| graph.is_exact);
    let is_open = |desk: &Desk, budget: &mut Budget| beats(least, desk.best_cost()) && !budget.is_up();
    // One order for all jobs is a strong start on a line, and where a job can hardly overtake another.
    let is_line = !floor.has(Features::ROUTED | Features::BANKS);
    if (is_line || !is_exact) && brief.kept.is_none() && is_open(desk, budget) {
        budget.part(if floor.has(Features::ROUTED) { 0.15 } else { 0.5 }, |budget| by_order(desk, budget));
    }
    if let Some(graph) = graph.as_ref().filter(|_| is_open(desk, budget)) {
        let best = desk.best.iter().map(|best| &best.minutes).chain(&runs);
        let starts = Vec::from_iter(best.filter_map(|run| graph.layout(&run.slots)).take(4));
        let found =
            budget.part(if is_exact { 1.0 } else { 0.2 }, |budget| on_graph(brief, graph, &starts, shortest, budget));
        found
            .iter()
            .take(if is_exact { 1 } else { 8 })
            .for_each(|layout| desk.offer_plan(brief.in_order(graph.slots(layout)), budget));
    }
    if is_open(desk, budget) && !budget.is_spent() {
        let (is_proven, start) = (AtomicBool::new(false), desk.best.clone());
        let shared = budget.clone().unless(&is_proven);
        let found = on_threads(brief.plan, budget.is_timed(), |rng| {
            let mut own = Desk { best: start.clone(), ..Desk::new(brief) };
            anneal(&mut own, least, rng, &mut shared.clone());
            is_proven.fetch_or(!beats(least, own.best_cost()), Relaxed);
            own.best
        });
        found.into_iter().for_each(|found| desk.keep(found));
        budget.spend(budget.left());
    }
    Ok(Outcome { least, graph })
}

/// Runs each dispatch rule that suits the shop. Gives the runs, best first.
fn by_rules(desk: &mut Desk, budget: &mut Budget) -> Vec<Minutes> {
    let (brief, floor) = (desk.brief, desk.brief.floor());
    let listed =
        rules().into_iter().filter(|entry| (entry.fits)(floor).is_ok() && !entry.behaviour.dispatches_at_random);
    let look_ahead = FormulaRule::new(LOOK_AHEAD, floor).map(|rule| Rule::Other(Arc::new(rule), Asks::Nothing));
    let (order, mut runs) = (Vec::from_iter(0..floor.jobs.len()), Vec::new());
    let scanning = 60.0 * floor.jobs.operations.len() as f64 * (floor.jobs.len() / floor.shop.stages.len()) as f64;
    for rule in listed.map(|entry| (entry.make)(&Options::default())).chain(look_ahead) {
        let is_slow = matches!(&rule, Rule::Other(rule, _) if rule.ranking() == crate::engine::Ranking::Changing);
        let steps = desk.steps_per_run() + if is_slow { scanning } else { 0.0 };
        // An effort always allows the rules some seconds, however small it is.
        if !runs.is_empty() && (steps > 2e9 && steps > 0.1 * budget.left() || !budget.has_time_for(2.0 * steps)) {
            continue;
        }
        let sequence = matches!(rule, Rule::Sequence).then_some(&order[..]);
        let orders = Orders { sequence, choice: rule.choice(Some(brief.plan.planned)), ..Orders::following(&[]) };
        runs.extend(desk.run(brief.kept.map_or(orders, |kept| orders.under(kept)), budget));
        runs.sort_by(|a: &Minutes, b| desk.cost(&a.scores).total_cmp(&desk.cost(&b.scores)));
        runs.truncate(6);
    }
    runs.iter().for_each(|run| desk.offer(run, budget));
    runs
}

/// A plan that no buffer can lock up, for where every rule does: each job whole, in listed order.
fn one_after_another(brief: Brief) -> Vec<Slot> {
    let (floor, kept) = (brief.floor(), brief.kept.map_or(&[][..], |kept| &kept.slots));
    let is_kept =
        |step: usize| kept.iter().any(|slot| floor.jobs.operations[step].alternatives(step).contains(&slot.operation));
    let steps =
        (0..floor.jobs.len()).flat_map(|job| brief.course.steps(floor, job).into_iter().map(move |step| (job, step)));
    let slot = |(job, operation): (usize, usize)| {
        let running =
            floor.jobs.running_of(job).filter(|_| operation == floor.jobs.route(job).start).map(|own| own.machine);
        Some(Slot {
            job,
            operation,
            machine: running.or(floor.eligible(operation).next())?,
            start: 0,
            end: 0,
            joins: false,
        })
    };
    kept.iter().copied().chain(steps.filter(|own| !is_kept(own.1)).filter_map(slot)).collect()
}

fn by_order(desk: &mut Desk, budget: &mut Budget) {
    let choice = if desk.brief.floor().has(Features::ROUTED) { Choice::Sequence } else { Choice::Fifo };
    if let Ok(order) = best_order(&Plan { choice, ..*desk.brief.plan }, budget) {
        let run = desk.run(Orders { choice, ..Orders::following(&order) }, budget);
        run.into_iter().for_each(|run| desk.offer(&run, budget));
    }
}

/// Gives the plans found, best first. No longest path is below `shortest`.
fn on_graph(brief: Brief, graph: &ShopGraph, starts: &[Layout], shortest: i32, budget: &mut Budget) -> Vec<Layout> {
    let (network, is_proven, population) = (&graph.network, AtomicBool::new(false), Population::default());
    let shared = budget.clone().unless(&is_proven);
    let mut found = on_threads(brief.plan, budget.is_timed(), |rng| {
        let budget = &mut shared.clone();
        if starts.is_empty() {
            return None;
        } else if graph.aim.charge != Charge::Longest {
            return Some(least_sum(network, &graph.aim, &starts[0], rng, budget));
        }
        let listed = budget.part(0.95, |budget| Listing::search(network, shortest, rng, budget));
        let own = listed.map(|listed| [listed, starts[0].clone()]);
        let is_least = population.evolve(network, own.as_ref().map_or(starts, |own| own), shortest, rng, budget);
        is_proven.fetch_or(is_least, Relaxed);
        None
    });
    budget.spend(budget.left());
    found.sort_by(|a, b| {
        a.iter().map(|own| own.0).partial_cmp(b.iter().map(|own| own.0)).unwrap_or(std::cmp::Ordering::Equal)
    });
    found.into_iter().flatten().map(|own| own.1).chain(population.layouts()).collect()
}
