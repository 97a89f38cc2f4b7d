//! x
#![allow(dead_code, unused_imports)]
mod engine;
mod model;
mod random;
pub use engine::{Dispatch, Ranking, Waiting};
