//! The policies that look for the best plan of the whole shop.

mod desk;
mod general;
mod graph;
mod optimize;
mod robust;
mod shop_graph;

pub(super) use optimize::Optimize;
pub(super) use robust::Robust;
pub(super) use shop_graph::setup_tables;
