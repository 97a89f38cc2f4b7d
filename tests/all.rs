//! Tests of the product as its users meet it, a module for each behaviour.

mod advice;
mod backlog;
mod bad_input;
mod benchmark_files;
mod bottlenecks;
#[cfg(unix)]
mod cluster;
mod commands;
mod common;
mod dates;
mod docs;
mod event_order;
mod factors;
mod fitting;
mod floor_rules;
mod fuzzing;
mod invariants;
mod job_tables;
mod library;
mod long_runs;
mod networks;
mod output_folder;
mod papers;
mod plan_invariants;
mod plans;
mod policies;
mod queueing_theory;
mod random_shop;
mod rare_events;
mod released;
mod reports;
mod reproducibility;
mod resource_invariants;
mod resources;
mod route_invariants;
mod routes;
mod searches;
#[cfg(target_os = "linux")]
mod signals;
mod statistics;
mod stepwise;
mod stepwise_resources;
mod stepwise_routes;
mod usual_policies;
mod workbooks;
