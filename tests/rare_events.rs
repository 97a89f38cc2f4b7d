//! Events that seldom or never show must neither vanish from the intervals nor blur the rest.

use crate::common::{Desk, assert_near, assert_says, number, policy, results, said};

/// In listed order a job is late about once in 8,000 runs, and in the other once in 800.
fn seldom_late(top: &str) -> String {
    format!(
        "{{replications: 50, {top} stages: 1, policies: [listed, {{name: other, sequence: [b, a]}}, fifo],
           jobs: [{{id: a, times: [&t {{dist: exponential, mean: 1}}], due: 9, weight: 4}}, {{id: b, times: [*t], due: 15}}]}}"
    )
}

#[test]
fn an_event_that_was_never_seen_keeps_an_interval() {
    let found = results(seldom_late(""));
    let interval = |metric: &str| [0, 1].map(|end| number(&policy(&found, "listed")["metrics"][metric]["ci95"][end]));
    // Wilson's bound for no event in n trials is z² / (n + z²).
    assert_near(interval("tardy_jobs")[1], 3.8415 / 53.8415, 1e-5);
    let (plain, weighted) = (interval("total_tardiness"), interval("weighted_tardiness"));
    assert!(plain[0] == 0.0 && plain[1] > (-9f64).exp() && weighted[1] == 4.0 * plain[1], "{plain:?} {weighted:?}");
}

#[test]
fn it_does_not_make_two_policies_the_same() {
    for objective in ["tardy_jobs", "total_tardiness", "weighted_tardiness", "on_time, deadline: 25"] {
        for factor in ["", "factors: {n: [1, 2]}, seed: $n,"] {
            let found = results(seldom_late(&format!("objective: {objective}, {factor}")));
            let whole = if factor.is_empty() { &found["cells"][0] } else { &found["overall"] };
            let (verdict, versus) = (&whole["verdict"], &whole["policies"][1]["versus_best"]["ci95"]);
            assert_eq!(
                [verdict["same"].to_string(), verdict["unclear"].to_string()],
                ["[\"fifo\"]", "[\"other\"]"],
                "{objective}"
            );
            assert!(number(&versus[0]) < 0.0 && number(&versus[1]) > 0.0);
            let own = &found["overall"]["policies"][0]["ci95"];
            assert!(
                own.is_null() || 0.0 <= number(&own[0]) && number(&own[0]) < number(&own[1]) && number(&own[1]) <= 1.0
            );
        }
    }
    let told = said(seldom_late("objective: tardy_jobs,"));
    assert_says(&told, "No job was late under listed in 50 replications, which still leaves a chance of up to 7.1%");
}

#[test]
fn where_nothing_is_left_to_chance_never_means_never() {
    let found = results(
        "{realization: upper, objective: tardy_jobs, stages: 1, policies: [spt, lpt], jobs: [{times: [[1, 2]], due: 9}, [[3, 4]]]}",
    );
    assert_eq!(policy(&found, "spt")["metrics"]["tardy_jobs"]["ci95"][1], 0.0);
    assert_eq!(found["cells"][0]["verdict"]["same"][0], "lpt");
}

#[test]
fn breakdowns_that_never_came_are_said_to_be_left_out() {
    let told = said(
        "{replications: 20, stages: [{name: saw, failures: {between: {dist: exponential, mean: 100000}, repair: 9}}],
          jobs: [[1], [2]], policies: [spt, lpt]}",
    );
    assert!(told.contains("No replication had a breakdown at saw") && told.contains("(unclear)"), "{told}");
}

#[test]
fn a_few_huge_values_do_not_blur_the_percentiles_of_the_rest() {
    let shops = [(2, 300, 5e3), (2, 300, 5e7), (1, 300, 5e3), (1, 30, 5e3), (3, 25, 5e5)];
    for (seed, between, repair) in shops {
        let desk = Desk::with(format!(
            "{{seed: {seed}, replications: 12000, policies: [listed], jobs: [{{due: 9.8, times: [[9, 9.87]]}}],
               stages: [{{failures: {{between: {{dist: exponential, mean: {between}}}, repair: {repair}}}}}]}}"
        ));
        let (found, rows) = (desk.results("shop.yaml --raw"), desk.rows("out/replications.csv"));
        for metric in ["makespan", "total_tardiness", "max_lateness"] {
            let mut values = Vec::from_iter(rows.iter().map(|row| row[metric].parse::<f64>().unwrap()));
            values.sort_by(f64::total_cmp);
            for (name, rank) in [("p05", 600), ("p50", 6000), ("p90", 10_800), ("p95", 11_400), ("p99", 11_880)] {
                let exact = values[rank - 1];
                let tolerance = 0.002 + 0.003 * (exact - values[6000]).abs();
                assert_near(number(&policy(&found, "listed")["metrics"][metric][name]), exact, tolerance);
            }
        }
    }
}

#[test]
fn a_percentile_among_many_zeros_is_zero() {
    for seed in 1..6 {
        let found = results(format!(
            "{{seed: {seed}, replications: 12000, stages: 1, policies: [listed], jobs: [{{due: 4, times: [[0, 10]]}}]}}"
        ));
        let tardiness = &policy(&found, "listed")["metrics"]["total_tardiness"];
        assert_eq!(number(&tardiness["p05"]), 0.0);
        assert_near(number(&tardiness["p90"]), 5.0, 0.1);
    }
}

#[test]
fn the_table_does_not_round_an_unseen_event_away() {
    let told = said(
        "{replications: 200, objective: tardy_jobs, stages: 1, policies: [listed], jobs: [{times: [[1, 2]], due: 12}]}",
    );
    assert_says(&told, "0.000 to 0.019");
}
