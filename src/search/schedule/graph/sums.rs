//! The search for a sum over jobs, such as the tardiness. Annealing only ever hastens a late job, so between its rounds a
//! whole job is moved: the best plan often gives one up.

use super::annealing::{Aim, Annealing, Samples};
use super::board::Layout;
use super::network::Network;
use crate::search::budget::Budget;
use rand::RngExt;
use rand_pcg::Pcg64Mcg;

/// Gives the best plan with its cost.
pub(in crate::search) fn least_sum(
    network: &Network,
    aim: &Aim,
    start: &Layout,
    rng: &mut Pcg64Mcg,
    budget: &mut Budget,
) -> (f64, Layout) {
    let (samples, tasks) = (Samples::planned(network), network.tasks.len() as f64);
    let mut annealing = Annealing::new(network, start, (aim, &samples), &|costs| f64::from(costs[0]));
    annealing.resample(1, rng);
    let mut best = (annealing.cost(budget), start.clone());
    // The steps of one move for each task. The more of those there is time for, the more the plan can be shaken.
    let sweep = (100.0 + 4.0 * tasks) * tasks;
    let cycles = budget.left() / (4000.0 * sweep);
    let heat = 3.0 * cycles.sqrt().min(1.0);
    for left in (1..=cycles.clamp(1.0, 1e6) as usize).rev() {
        budget.part(1.0 / left as f64, |budget| {
            let mut current = budget.part(if cycles > 1.0 { 0.5 } else { 1.0 }, |budget| {
                round(&mut annealing, [heat, 0.1 * heat], rng, budget)
            });
            loop {
                if current.0 < best.0 {
                    best = current.clone();
                }
                if budget.is_spent() || best.0 <= 0.0 {
                    break;
                }
                annealing.set(&with_a_job_moved(network, &current.1, rng));
                let share = 30.0 * sweep / budget.left();
                let found = budget.part(share, |budget| round(&mut annealing, [0.3, 0.1], rng, budget));
                current = if found.0 <= current.0 { found } else { current };
            }
        });
        if budget.is_spent() || best.0 <= 0.0 {
            break;
        }
    }
    best
}

fn round(
    annealing: &mut Annealing<1>,
    temperatures: [f64; 2],
    rng: &mut Pcg64Mcg,
    budget: &mut Budget,
) -> (f64, Layout) {
    let mut best = (annealing.cost(budget), annealing.layout());
    annealing.cool(temperatures, rng, budget, |annealing, cost| {
        if cost < best.0 {
            best = (cost, annealing.layout());
        }
        cost > 0.0
    });
    best
}

fn with_a_job_moved(network: &Network, layout: &Layout, rng: &mut Pcg64Mcg) -> Layout {
    let (own, count) = (&network.jobs[rng.random_range(0..network.jobs.len())].tasks, layout.order.len() as i64);
    let by = rng.random_range(-count..=count);
    let mut keyed = Vec::from_iter(
        layout
            .order
            .iter()
            .zip(0..)
            .map(|(&task, rank)| (rank + if own.contains(&(task as usize)) { by } else { 0 }, task)),
    );
    keyed.sort_by_key(|own| own.0);
    Layout { order: keyed.into_iter().map(|own| own.1).collect(), machines: layout.machines.clone() }
}
