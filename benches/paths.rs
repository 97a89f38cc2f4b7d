//! Criterion benchmarks of each way of simulating, in operations a second on one thread.

use criterion::{Criterion, Throughput};
use shopsim::Scenario;

const JOBS: u64 = 100;

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("paths");
    let shops = [
        ("line", "{}", "listed", "uniform", 20_000),
        ("line, normal times", "{}", "listed", "normal", 20_000),
        ("blocking line", "{buffer: 0}", "listed", "uniform", 20_000),
        ("no-wait line", "{no_wait: true}", "listed", "uniform", 20_000),
        ("banks", "{machines: 3}", "listed", "uniform", 4_000),
        ("dispatch rule", "{machines: 3}", "least_work", "uniform", 1_000),
        (
            "setups and failures",
            "{setup: {change: 2}, failures: {between: [50, 500], repair: 9}}",
            "fifo",
            "uniform",
            500,
        ),
    ];
    for (name, stage, policy, realization, replications) in shops {
        let text = format!(
            "{{stages: 5, stage_defaults: {stage}, policies: [{policy}], realization: {realization}, spread: 0.5,
              replications: {replications}, jobs: [{{quantity: {JOBS}, times: [20, 20, 20, 20, 20]}}]}}"
        );
        let scenario = Scenario::from_yaml(&text).expect("the text is sound").threads(1);
        group.throughput(Throughput::Elements(5 * JOBS * replications));
        group.bench_function(name, |bencher| bencher.iter(|| scenario.run().expect("the scenario is valid")));
    }
    group.finish();
    criterion.final_summary();
}
