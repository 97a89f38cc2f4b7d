//! x
#![allow(dead_code, unused_imports)]
mod engine;
mod error;
mod model;
mod policy;
mod random;
mod study;

/// Property tests try the same cases on every run.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
