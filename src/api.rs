//! The library's front door: load a scenario, run it, read the results.

mod results;
mod scenario;

pub use results::{CellResults, PolicyResults, Results, Statistics};
pub use scenario::Scenario;
