//! The `robust` policy: the order that does best over sampled realizations.
//!
//! It starts from the `optimize` order and searches in rounds, each on new samples so that none is overfitted. Its
//! samples come from a stream that no replication uses.

mod risk;
mod samples;

use super::Found;
use super::budget::{Budget, Limit};
use super::goal::Goal;
use super::greedy::iterate;
use super::optimize::{on_threads, optimize, usual_steps};
use crate::model::{Metric, Realization, Time};
use crate::policy::{Plan, Sequence, Sequencer};
use crate::random::{Purpose, Replication, Shape};
use rand::RngExt;
pub(crate) use risk::Risk;
use samples::Samples;

/// Of fresh samples, for picking a candidate and again for testing it.
const BATCHES: usize = 16;

pub(in crate::policy) struct Robust {
    pub limit: Limit,
    pub risk: Option<Risk>,
    pub assume: Option<Realization>,
}

impl Sequencer for Robust {
    fn sequence(&self, plan: &Plan) -> Result<Sequence, String> {
        let by_objective = if plan.setting.objective == Metric::OnTime { Risk::Deadline } else { Risk::Mean };
        let risk = self.risk.unwrap_or(by_objective);
        let timed = matches!(self.limit, Limit::Seconds(_));
        let mut goal = Goal::new(plan);
        // Off a line each sample is a run of its own, so even a small shop needs this much.
        let least_steps = if goal.line.is_some() { 0.0 } else { 6e8 };
        let mut budget = Budget::new(self.limit, (2.0 * usual_steps(plan)).max(least_steps));
        // With nothing uncertain, the start is the answer and gets all the time.
        let uncertain = plan.floor.times().any(Time::is_random);
        let (start, least) = optimize(&goal, self.limit.times(if timed && uncertain { 0.15 } else { 1.0 }))?;
        if !uncertain {
            return goal.report(start, least);
        }
        budget.read_clock();
        if risk == Risk::Deadline {
            goal.metric = Metric::Makespan;
        } else if plan.setting.objective == Metric::Throughput && risk == Risk::Mean {
            goal.metric = Metric::Throughput;
        }
        let shape = self.assume.map_or(plan.setting.shape, Shape::from);
        let search =
            Search { goal: &goal, risk, shape, stream: plan.setting.replication.branch(Purpose::Rehearsal, 0) };
        // On a big shop or a small budget, even the fewest samples take a good part of it to confirm.
        let confirming = Samples::new(&goal, risk).steps_to_confirm() / budget.left().max(1.0);
        let candidates = budget.part(1.0 - confirming.clamp(0.1, 0.9), |budget| {
            let found = on_threads(plan, self.limit, |rng| search.rounds(&start.order, rng, &mut budget.clone()));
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

struct Search<'a> {
    goal: &'a Goal<'a>,
    risk: Risk,
    shape: Shape,
    stream: Replication,
}

impl Search<'_> {
    /// The order at the end of each round. Few samples move fast and many see clearly, so their number grows.
    fn rounds(&self, start: &[usize], rng: &mut rand_pcg::Pcg64Mcg, budget: &mut Budget) -> Vec<Vec<usize>> {
        const ROUNDS: usize = 10;
        let (mut samples, jobs) = (Samples::new(self.goal, self.risk), start.len() as f64);
        let mut current = Found { order: start.to_vec(), cost: 0.0 };
        let mut found = Vec::new();
        for round in 0..ROUNDS {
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
        /// One-sided, at about 2%.
        const CRITICAL_T: f64 = 2.25;
        candidates.dedup();
        let mut samples = Samples::new(self.goal, self.risk);
        let runs = (BATCHES * (candidates.len() + 2)) as f64;
        let steps = runs * samples.steps_per_run() + (2 * BATCHES) as f64 * samples.steps_per_draw();
        let size = (0.8 * budget.left() / steps).min(4096.0);
        let mut batch = |number: usize, orders: &[&[usize]]| {
            samples.draw(self.stream.branch(Purpose::Rehearsal, number as u64), self.shape, size, budget);
            orders.iter().map(|order| samples.cost(order, budget)).collect::<Vec<f64>>()
        };
        let orders: Vec<&[usize]> = candidates.iter().map(Vec::as_slice).collect();
        let mut totals = vec![0.0; orders.len()];
        for number in 0..BATCHES {
            totals.iter_mut().zip(batch(number, &orders)).for_each(|(total, cost)| *total += cost);
        }
        let pick = orders[crate::policy::packing::least(&totals)];
        let gains: Vec<f64> = (BATCHES..2 * BATCHES)
            .map(|number| batch(number, &[start, pick]))
            .map(|costs| costs[0] - costs[1])
            .collect();
        let mean = gains.iter().sum::<f64>() / BATCHES as f64;
        let variance = gains.iter().map(|gain| (gain - mean).powi(2)).sum::<f64>() / (BATCHES - 1) as f64;
        (mean > CRITICAL_T * (variance / BATCHES as f64).sqrt()).then(|| pick.to_vec())
    }
}
