//! The optimisers. Like any policy, they see planned times only.

mod budget;
mod catalogue;
mod order;
mod schedule;

pub(crate) use order::{hindsight, insertion_cost, neh_cost};

/// Whether `cost` is below `other` by more than rounding could explain.
fn beats(cost: f64, other: f64) -> bool {
    if other.is_finite() { cost < other - 1e-12 * other.abs() } else { cost < other }
}
