//! A sequence and a dispatch rule of your own, compared with built-in ones.
//!
//! Run it with `cargo run --release --example own_policy`.

use shopsim::{Error, Plan, Registry, Scenario, Waiting};

const SHOP: &str = "
name: Own policies
stages: [{name: cut}, {name: weld, machines: 2}, {name: paint}]
jobs:
  generate:
    count: 30
    times: [{dist: uniform, low: 2, high: 10}, {dist: gamma, mean: 12, sd: 6}, {dist: uniform, low: 1, high: 9}]
    due: {dist: uniform, low: 30, high: 200}
spread: 0.3
objective: total_tardiness
policies: [edd, spt, latest_start, modified_due_date]
";

/// Jobs go in by the last moment at which they could start and still be on time.
fn latest_start(plan: &Plan) -> Vec<usize> {
    plan.sorted_by(|job| plan.due(job).unwrap_or(f64::INFINITY) - plan.work(job))
}

/// A job that is bound to be late counts as due when it can be done. The lowest value goes first.
fn modified_due_date(job: &Waiting) -> f64 {
    job.due().unwrap_or(f64::INFINITY).max(job.now() + job.work_left())
}

fn main() -> Result<(), Error> {
    let mut registry = Registry::default();
    registry.add_sequencer("latest_start", "least time to spare first", latest_start);
    registry.add_dispatch("modified_due_date", "the later of due date and earliest finish", modified_due_date);
    // For the whole command line with these policies in it, return `shopsim::main(&registry)` instead.
    print!("{}", Scenario::from_yaml(SHOP)?.run_with(&registry)?);
    Ok(())
}
