//! Randomness that is addressed, not consumed: a draw depends on the seed, the replication, its purpose and its
//! position, and never on what was drawn before.

mod block;
mod generate;
mod lanes;
mod math;
mod rest;
mod sample;
mod sampler;
mod shape;
mod stream;
mod taillard;
mod vector;
mod work_table;

pub(crate) use generate::{Feed, generate};
pub(crate) use lanes::{LANES, higher, lower, set_paced};
pub(crate) use rest::{drawn_rest, planned_rest};
pub(crate) use sampler::{Aside, LaneSampler, Sampler};
pub(crate) use shape::Shape;
pub(crate) use stream::{Purpose, Replication, position};
pub(crate) use taillard::{TAILLARD_INSTANCES, taillard};
pub(crate) use vector::{instruction_set, vectorised};
pub(crate) use work_table::WorkTable;
