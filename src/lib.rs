//! x
#![allow(dead_code, unused_imports)]
mod engine;
mod model;
mod random;
mod policy;
pub use policy::{Assigner, Plan, Registry, Sequence, Sequencer};
pub use engine::{Dispatch, Ranking, Waiting};
