//! The `robust` policy: the order that does best over sampled realizations.
//!
//! It starts from the `optimize` order and searches in rounds, each on new samples so that none is overfitted. Its
//! samples come from a stream that no replication uses.

mod risk;
mod samples;

use super::Found;
use super::goal::Goal;
use super::greedy::iterate;
use super::optimize::{first_guess, on_threads, optimize, usual_steps};
use crate::model::{Metric, Realization};
use crate::policy::Limit;
use crate::policy::Risk;
use crate::policy::{Plan, Sequence, Sequencer};
use crate::random::{Purpose, Replication, Shape};
use crate::search::budget::Budget;
use rand::RngExt;
use samples::BATCHES;
use samples::Samples;
use std::time::Duration;

pub(in crate::search) struct Robust {
    pub limit: Limit,
    pub risk: Option<Risk>,
    pub assume: Option<Realization>,
}

impl Sequencer for Robust {
    fn sequence(&self, plan: &Plan) -> Result<Sequence, String> {
        let by_objective = if plan.setting.objective == Metric::OnTime { Risk::Deadline } else { Risk::Mean };
        let risk = self.risk.unwrap_or(by_objective);
        let mut budget = Budget::new(self.limit, usual_steps(plan));
        let mut goal = Goal::new(plan);
        let (guess, run) = first_guess(&goal, &mut budget)?;
        let mut for_start = budget.clone();
        if !budget.is_timed() {
            // Off a line each sample is a run of its own, so even a small shop needs this much.
            let least_steps = if goal.line.is_some() { 0.0 } else { 6e8 };
            budget = Budget::new(self.limit, (2.0 * usual_steps(plan)).max(least_steps));
        }
        let (planned_metric, run) = (goal.metric, budget.is_timed().then_some(run));
        let sampled_metric = match (risk, plan.setting.objective) {
            (Risk::Deadline, _) => Metric::Makespan,
            (Risk::Mean, Metric::Throughput) => Metric::Throughput,
            _ => planned_metric,
        };
        goal.metric = sampled_metric;
        let to_confirm = Samples::new(&goal, risk, run).steps_to_confirm();
        goal.metric = planned_metric;
        // With nothing uncertain, or no room for samples, the start is the answer and gets all the time.
        let uncertain = plan.floor.is_random();
        let samples_fit = uncertain && to_confirm <= room(&budget);
        let share = if samples_fit && budget.is_timed() { 0.15 } else { 1.0 };
        let (start, least) = for_start.part(share, |budget| optimize(&goal, guess, budget));
        if !uncertain {
            return goal.report(start, least);
        } else if !samples_fit {
            let remark =
                "its budget is too small to sample a shop of this size, so it keeps the order found for planned times";
            return Ok(Sequence { remark: Some(remark.into()), ..start.order.into() });
        }
        budget.read_clock();
        goal.metric = sampled_metric;
        let shape = self.assume.map_or(plan.setting.shape, Shape::from);
        let stream = plan.setting.replication.branch(Purpose::Rehearsal, 0);
        let search = Search { goal: &goal, risk, shape, stream, run };
        // On a big shop or a small budget, even the fewest samples take a good part of it to confirm.
        let confirming = to_confirm / budget.left().max(1.0);
        let candidates = budget.part(1.0 - confirming.clamp(0.1, 0.9), |budget| {
            let found =
                on_threads(plan, budget.is_timed(), |rng| search.rounds(&start.order, rng, &mut budget.clone()));
            budget.spend(budget.left());
            found.concat()
        });
        Ok(match search.confirm(&start.order, candidates, &mut budget) {
            Some(order) => order.into(),
            None => {
                let remark = "fresh samples confirmed no gain, so it keeps the order that is best for planned times";
                Sequence { remark: Some(remark.into()), ..start.order.into() }
            }
        })
    }
}

/// The steps that confirming may take. An effort always allows about a second, however small it is.
fn room(budget: &Budget) -> f64 {
    if budget.is_timed() { 0.7 * budget.left() } else { budget.left().max(1e9) }
}

struct Search<'a> {
    goal: &'a Goal<'a>,
    risk: Risk,
    shape: Shape,
    stream: Replication,
    /// On wall time, how long one run was seen to take.
    run: Option<Duration>,
}

impl Search<'_> {
    /// The order at the end of each round. Few samples move fast and many see clearly, so their number grows.
    fn rounds(&self, start: &[usize], rng: &mut rand_pcg::Pcg64Mcg, budget: &mut Budget) -> Vec<Vec<usize>> {
        const ROUNDS: usize = 10;
        let (mut samples, jobs) = (Samples::new(self.goal, self.risk, self.run), start.len() as f64);
        let mut current = Found { order: start.to_vec(), cost: 0.0 };
        let mut found = Vec::new();
        for round in 0..ROUNDS {
            if budget.is_up() {
                break;
            }
            budget.part(1.0 / (ROUNDS - round) as f64, |budget| {
                // With few stages an order settles in few passes over its jobs, which leaves room for more samples.
                let passes = (3 * self.goal.plan.stages()).min(20) as f64;
                let affordable = budget.left() / (samples.steps_per_insertion() * jobs * passes);
                let usual = (64 + 32 * round) as f64 * if self.risk == Risk::Mean { 1.0 } else { 4.0 };
                let wanted = usual.max(affordable * (round as f64 / ROUNDS as f64).powi(3)).min(8192.0);
                samples.draw(
                    self.stream.branch(Purpose::Search, rng.random()),
                    self.shape,
                    affordable.min(wanted),
                    budget,
                );
                current.cost = samples.cost(&current.order, budget);
                iterate(&mut samples, &mut current, f64::MIN, rng, budget);
            });
            found.push(current.order.clone());
        }
        found
    }

    /// Picks among the candidates on fresh samples, and tests the pick against the start on yet others.
    fn confirm(&self, start: &[usize], mut candidates: Vec<Vec<usize>>, budget: &mut Budget) -> Option<Vec<usize>> {
        candidates.dedup();
        let mut samples = Samples::new(self.goal, self.risk, self.run);
        budget.read_clock();
        // Later rounds saw more samples, so theirs are the candidates to keep.
        candidates.drain(..candidates.len().saturating_sub(samples.candidates_within(room(budget))));
        let runs = (BATCHES * (candidates.len() + 2)) as f64;
        let steps = runs * samples.steps_per_run() + (2 * BATCHES) as f64 * samples.steps_per_draw();
        let size = (0.8 * budget.left() / steps).min(4096.0);
        // The costs of the orders in each of these batches, as far as the time lasts.
        let mut batches = |first: usize, orders: &[&[usize]], budget: &mut Budget| {
            let batch = |number: usize| {
                (!budget.is_up()).then_some(())?;
                samples.draw(self.stream.branch(Purpose::Rehearsal, number as u64), self.shape, size, budget);
                let costs = Vec::from_iter(orders.iter().map(|order| samples.cost(order, budget)));
                (!budget.is_up()).then_some(costs)
            };
            Vec::from_iter((first..first + BATCHES).map_while(batch))
        };
        let orders: Vec<&[usize]> = candidates.iter().map(Vec::as_slice).collect();
        let mut totals = vec![0.0; orders.len()];
        for costs in budget.part(orders.len() as f64 / (orders.len() + 2) as f64, |budget| batches(0, &orders, budget))
        {
            totals.iter_mut().zip(costs).for_each(|(total, cost)| *total += cost);
        }
        let pick = *orders.get(crate::policy::packing::least(&totals))?;
        let gains = Vec::from_iter(batches(BATCHES, &[start, pick], budget).iter().map(|costs| costs[0] - costs[1]));
        is_clear_gain(&gains).then(|| pick.to_vec())
    }
}

/// By Student's t, one-sided at about 2%, over the gains in up to 16 batches.
pub(in crate::search) fn is_clear_gain(gains: &[f64]) -> bool {
    let critical = match gains.len() {
        BATCHES => 2.25,
        8.. => 2.5,
        _ => return false,
    };
    let (count, mean) = (gains.len() as f64, gains.iter().sum::<f64>() / gains.len() as f64);
    let variance = gains.iter().map(|gain| (gain - mean).powi(2)).sum::<f64>() / (count - 1.0);
    mean > critical * (variance / count).sqrt()
}
