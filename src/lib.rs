//! A discrete-event shop-floor simulator: it tells which sequencing or dispatch policy to use under uncertain times,
//! and how sure that is.
//!
//! A [`Scenario`] is written in YAML. Running it gives [`Results`]:
//!
//! ```
//! let scenario = shopsim::Scenario::from_yaml(
//!     "
//!     stages: [{name: cut}, {name: weld}]
//!     jobs:
//!       - {id: frame, times: [[5, 7], 2]}
//!       - {id: gate, times: [1, [5, 9]]}
//!     policies: [listed, johnson]
//!     ",
//! )?;
//! let results = scenario.set("replications", 2000).run()?;
//! let best = results.cells()[0].best();
//! assert_eq!(best.name(), "johnson");
//! assert_eq!(best.sequence().unwrap(), ["gate", "frame"]);
//! assert!(best.metric("makespan").unwrap().p95 < 12.0);
//! # Ok::<(), shopsim::Error>(())
//! ```
//!
//! # Your own policy
//!
//! Add a [`Sequencer`], an [`Assigner`] or a [`Dispatch`] rule to a [`Registry`]; a closure will do for each. Pass the
//! registry to [`Scenario::run_with`], or to [`main`] for the whole command line. A policy is shown planned times
//! only, so it cannot peek at how they turn out.
//!
//! ```
//! use shopsim::{Plan, Registry, Scenario};
//!
//! let mut registry = Registry::default();
//! registry.add_sequencer("backwards", "the last job first", |plan: &Plan| plan.sorted_by(|job| -(job as f64)));
//! let scenario = Scenario::from_yaml("{stages: 2, jobs: [{times: [5, 1]}, {times: [1, 5]}], policies: [listed, backwards]}")?;
//! assert_eq!(scenario.run_with(&registry)?.best(), "backwards");
//! # Ok::<(), shopsim::Error>(())
//! ```
//!
//! # Guarantees
//!
//! - Time counts in ticks of a millionth of a unit. At one instant, all that ends does so first; then the stages are
//!   served from last to first.
//! - Every policy meets the same random jobs, times and failures in the same replication.
//! - The same seed gives the same results on any number of threads, unless a search runs on `seconds`.

mod api;
#[doc(hidden)]
pub mod bridge;
mod cli;
mod engine;
mod error;
mod import;
mod input;
mod interrupt;
mod limits;
mod model;
mod policy;
mod random;
mod report;
mod search;
mod study;
mod words;

pub use api::{CellResults, PolicyResults, Results, Scenario, Statistics};
pub use cli::main;
pub use engine::{Dispatch, Ranking, Waiting};
pub use error::Error;
#[cfg(fuzzing)]
pub use import::fuzzing::read_any;
pub use policy::{Assigner, Plan, Registry, Sequence, Sequencer};

#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
