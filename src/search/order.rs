//! The policies that look for the best first-stage order.

mod beam;
mod changeovers;
mod exact;
mod goal;
mod greedy;
mod insertion;
mod landscape;
mod matching;
mod optimize;
mod robust;
mod simulated;
mod slots;
mod taillard;
mod tour;
mod tree;

use super::beats;
pub(super) use exact::Exact;
pub(crate) use exact::hindsight;
pub(super) use insertion::Insertion;
pub(crate) use insertion::{insertion_cost, neh_cost};
pub(super) use optimize::{Optimize, best_order, on_threads};
pub(super) use robust::{Robust, is_clear_gain};

/// An order with its cost: the goal's value in the user's unit, turned so that less is better.
#[derive(Clone, Debug)]
struct Found {
    order: Vec<usize>,
    cost: f64,
}

impl Found {
    fn keep_if_better(&mut self, order: &[usize], cost: f64) {
        if cost < self.cost {
            self.order.clear();
            self.order.extend(order);
            self.cost = cost;
        }
    }
}
