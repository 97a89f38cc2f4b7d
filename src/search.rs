//! The optimisers. Like any policy, they see planned times only.

mod budget;
mod catalogue;
mod order;

pub(crate) use order::{hindsight, insertion_cost, neh_cost};
