//! Factors, `$` arithmetic and `--set`.

use crate::common::{Desk, assert_near, mean, number, results};
use serde_json::{Value, json};

fn cells(results: &Value) -> Vec<(Value, f64)> {
    results["cells"]
        .as_array()
        .unwrap()
        .iter()
        .map(|cell| (cell["factors"].clone(), number(&cell["policies"][0]["metrics"]["makespan"]["mean"])))
        .collect()
}

const GRID: &str = "{factors: {n: [1, 2], shop: [{a: 3, b: 4}, {a: 5, b: 6}]}, stages: 1, jobs: [{quantity: $n, times: [$(a * b)]}], policies: [listed]}";

#[test]
fn every_combination_is_a_cell() {
    let wanted = [(1, 3, 4, 12.0), (1, 5, 6, 30.0), (2, 3, 4, 24.0), (2, 5, 6, 60.0)];
    assert_eq!(cells(&results(GRID)), wanted.map(|(n, a, b, makespan)| (json!({"n": n, "a": a, "b": b}), makespan)));
}

#[test]
fn set_changes_a_factor_a_name_or_a_key() {
    let desk = Desk::with(GRID);
    assert_eq!(
        Vec::from_iter(cells(&desk.results("shop.yaml --set n=10 --set b=1")).iter().map(|cell| cell.1)),
        [30.0, 50.0]
    );
    assert_eq!(desk.results("shop.yaml --set name=Trial")["name"], "Trial");
    desk.refuses("run shop.yaml --set shpo=1", &["shpo", "did you mean `shop`"]);
    let open = Desk::with("{stages: 1, jobs: [[$time]]}");
    assert_eq!(mean(&open.results("shop.yaml --set time=7"), "listed", "makespan"), 7.0);
    open.refuses("run shop.yaml", &["--set time=VALUE"]);
}

#[test]
fn arithmetic_has_the_usual_precedence() {
    for (sum, value) in [
        ("2 + 3 * n", 14.0),
        ("(2 + 3) * n", 20.0),
        ("2 ^ 3 ^ 2", 512.0),
        ("-n ^ 2 + 20", 4.0),
        ("9 - n - 1", 4.0),
        ("8 / n / 2", 1.0),
        ("n ^ -1", 0.25),
        ("1e-1 * n", 0.4),
    ] {
        assert_eq!(
            cells(&results(format!("{{factors: {{n: [4]}}, stages: 1, jobs: [[$({sum})]]}}")))[0].1,
            value,
            "{sum}"
        );
    }
}

#[test]
fn text_that_only_holds_a_dollar_stays_text_and_ids_stay_as_typed() {
    let found = results(
        "{name: $5 or US$n, stages: 1, policies: [listed], jobs: [{id: 007, times: [1]}, {id: no, times: [1]}, {id: 1.10, times: [1]}, {id: 0x1F, times: [1]}]}",
    );
    assert_eq!(
        (found["name"].as_str().unwrap(), crate::common::order(&found, "listed").as_str()),
        ("$5 or US$n", "007 no 1.10 0x1F")
    );
}

#[test]
fn a_list_of_realizations_is_a_factor() {
    let found = results(
        "{stages: 1, jobs: [[10]], spread: 0.5, realization: [lower, upper, {shape: normal, sigmas: 7}], policies: [listed]}",
    );
    let cells = cells(&found);
    assert_eq!(cells[..2], [(json!({"realization": "lower"}), 5.0), (json!({"realization": "upper"}), 15.0)]);
    assert_eq!(cells[2].0["realization"], "normal(sigmas=7)");
}

#[test]
fn the_variance_is_shared_out_among_factors_and_pairs() {
    // The makespans are 12, 30, 24 and 60: sums of squares 441 for n, 729 for shop, and 81 for the pair.
    let found = results(GRID);
    let share = |source: &str| {
        number(
            &found["overall"]["variance"].as_array().unwrap().iter().find(|row| row["source"] == source).unwrap()["share"],
        )
    };
    [("n", 441.0), ("shop", 729.0), ("n × shop", 81.0)]
        .into_iter()
        .for_each(|(source, squares)| assert_near(share(source), squares / 1251.0, 1e-9));
    assert_eq!(found["overall"]["by_factor"][0]["levels"][1]["policies"][0]["mean"], 42.0);
}

#[test]
fn generated_jobs_change_with_each_replication_unless_they_have_a_seed() {
    let sd = |seed| {
        number(
            &results(format!(
                "{{stages: 1, replications: 20, policies: [spt], jobs: {{generate: {{count: 4, times: [{{dist: integer, low: 1, high: 99}}], {seed}}}}}}}"
            ))["cells"][0]["policies"][0]["metrics"]["makespan"]["sd"],
        )
    };
    assert!(sd("") > 0.0 && sd("seed: 3") == 0.0);
}
