//! Insertion, and the iterated greedy search of Ruiz and Stützle (2007) that is built on it.

use super::{Found, beats};
use crate::search::budget::Budget;
use rand::{RngExt, seq::SliceRandom};
use rand_pcg::Pcg64Mcg;

/// The cost of orders, whole or partial.
pub(super) trait Landscape {
    /// The earliest of the best places for `job` in `order`, and the cost with it there. If the budget runs out, the
    /// best of those tried.
    fn best_slot(&mut self, order: &[usize], job: usize, budget: &mut Budget) -> (usize, f64);

    /// By how much a typical accepted step may raise the cost of `start`.
    fn temperature(&self, start: &Found) -> f64 {
        0.02 * start.cost.abs() / start.order.len() as f64
    }

    /// How many jobs a step takes out, at least and at most.
    fn shake(&self) -> (usize, usize) {
        (2, 6)
    }

    /// Moves single jobs to better places until none can be. `cost` may be infinite where it is not known.
    fn descend(&mut self, order: &mut Vec<usize>, mut cost: f64, rng: &mut Pcg64Mcg, budget: &mut Budget) -> f64 {
        let mut jobs = order.clone();
        jobs.shuffle(rng);
        let mut in_vain = 0;
        for &job in jobs.iter().cycle() {
            if in_vain == jobs.len() || budget.is_spent() {
                break;
            }
            let from = order.iter().position(|&other| other == job).unwrap_or(0);
            order.remove(from);
            let (slot, moved) = self.best_slot(order, job, budget);
            in_vain = if beats(moved, cost) { 1 } else { in_vain + 1 };
            order.insert(if beats(cost, moved) { from } else { slot }, job);
            cost = cost.min(moved);
        }
        cost
    }

    /// Whether it pays to descend on the partial order too (Dubois-Lacoste, Pagnozzi and Stützle 2017).
    fn polishes_partial_orders(&self) -> bool {
        false
    }
}

/// Inserts each of `jobs` at its best place. Returns the cost, unless the budget ran out and the rest was appended.
pub(super) fn insert_all(
    land: &mut dyn Landscape,
    order: &mut Vec<usize>,
    jobs: &[usize],
    budget: &mut Budget,
) -> Option<f64> {
    let mut cost = None;
    for (done, &job) in jobs.iter().enumerate() {
        if budget.is_spent() {
            order.extend(&jobs[done..]);
            return None;
        }
        let (slot, with) = land.best_slot(order, job, budget);
        order.insert(slot, job);
        cost = Some(with);
    }
    cost
}

/// Takes a few jobs out, puts them back at their best places and descends, until the budget is spent or the cost
/// meets `least`.
pub(super) fn iterate(land: &mut dyn Landscape, best: &mut Found, least: f64, rng: &mut Pcg64Mcg, budget: &mut Budget) {
    let (temperature, (fewest, most)) = (land.temperature(best), land.shake());
    best.cost = land.descend(&mut best.order, best.cost, rng, budget);
    let (mut current, mut trial, mut taken) = (best.clone(), Vec::new(), Vec::new());
    while !budget.is_spent() && beats(least, best.cost) && best.order.len() > 1 {
        trial.clone_from(&current.order);
        taken.clear();
        for _ in 0..rng.random_range(fewest..=most).min(trial.len()) {
            taken.push(trial.remove(rng.random_range(0..trial.len())));
        }
        if land.polishes_partial_orders() && trial.len() > 1 {
            land.descend(&mut trial, f64::INFINITY, rng, budget);
        }
        let Some(cost) = insert_all(land, &mut trial, &taken, budget) else { break };
        let cost = land.descend(&mut trial, cost, rng, budget);
        best.keep_if_better(&trial, cost);
        if cost - current.cost <= -temperature * libm::log(rng.random()) {
            std::mem::swap(&mut current.order, &mut trial);
            current.cost = cost;
        }
        budget.spend(100.0);
    }
}
