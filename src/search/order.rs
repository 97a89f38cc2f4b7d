//! The policies that look for the best first-stage order.

mod beam;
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

pub(super) use exact::Exact;
pub(crate) use exact::hindsight;
pub(super) use insertion::Insertion;
pub(crate) use insertion::{insertion_cost, neh_cost};
pub(super) use optimize::Optimize;
pub(super) use robust::Robust;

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

/// Whether `cost` is below `other` by more than rounding could explain.
fn beats(cost: f64, other: f64) -> bool {
    if other.is_finite() { cost < other - 1e-12 * other.abs() } else { cost < other }
}
