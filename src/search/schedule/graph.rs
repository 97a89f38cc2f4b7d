//! Searches on the disjunctive graph, which know nothing of the floor.

mod annealing;
mod board;
mod listing;
mod network;
mod population;
mod sums;
mod tabu;

pub(super) use annealing::{Aim, Annealing, Charge, Samples};
pub(super) use board::Layout;
pub(super) use listing::Listing;
pub(super) use network::{Chain, Grains, Network, Station, Task};
pub(super) use population::Population;
pub(super) use sums::least_sum;
