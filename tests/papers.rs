//! The papers' worked examples, and their experiments at a reduced size.

use crate::common::{Desk, assert_near, mean, number, order, project};
use serde_json::Value;

fn paper(name: &str, flags: &str) -> Value {
    Desk::with(std::fs::read_to_string(project(&format!("scenarios/papers/{name}.yaml"))).unwrap())
        .results(&format!("shop.yaml {flags}"))
}

fn overall(results: &Value) -> Vec<f64> {
    results["overall"]["policies"].as_array().unwrap().iter().map(|policy| number(&policy["mean"])).collect()
}

#[test]
fn modified_johnson_examples() {
    let (first, second) = (paper("modified-johnson-1", ""), paper("modified-johnson-2", ""));
    assert_eq!([order(&first, "johnson_multi"), order(&first, "palmer")], ["3 4 1 5 2", "1 3 4 5 2"]);
    assert_eq!([order(&second, "johnson_multi"), order(&second, "palmer")], ["3 2 4 1", "3 2 1 4"]);
    let makespans =
        |found| ["johnson_multi", "palmer", "Palmer as printed", "exact"].map(|name| mean(found, name, "makespan"));
    assert_eq!([makespans(&first), makespans(&second)], [[123.0, 130.0, 131.0, 123.0], [45.0, 45.0, 46.0, 43.0]]);
}

#[test]
fn neh_beats_the_index_rules_on_taillards_instances() {
    assert_eq!(paper("modified-johnson-taillard", "--set instance=1,11,21,31")["overall"]["best"], "neh");
}

#[test]
fn no_wait_example() {
    let found = paper("no-wait-example", "");
    assert_eq!((order(&found, "lda").as_str(), mean(&found, "lda", "makespan")), ("3 8 5 2 6 4 7 1", 54.0));
}

#[test]
fn no_wait_table() {
    let gaps = overall(&paper("no-wait-study", "--set proportional=1 --set s=0.3 --set mu=50"));
    [(0, 32.5), (1, 31.1), (2, 15.3), (4, 5.6)]
        .into_iter()
        .for_each(|(policy, published)| assert_near(gaps[policy], published, 1.5));
}

#[test]
fn alternative_machines_table() {
    let gaps = overall(&paper("alternative-machines", "--set q=5 --set m=5"));
    // The Johnson columns. The LPT ones come out higher than published, as the papers page shows.
    [6.3, 3.18, 3.23, 60.24]
        .into_iter()
        .zip(gaps.into_iter().skip(4))
        .for_each(|(published, gap)| assert_near(gap, published, 0.15 * published));
}

#[test]
fn bounded_times_errors() {
    let gaps = overall(&paper("bounded-times", "--replications 100"));
    [1.381, 0.846, 0.707, 0.803, 1.372]
        .into_iter()
        .zip(gaps)
        .for_each(|(published, gap)| assert_near(gap, published, 0.13));
}

#[test]
fn variance_example_and_studies() {
    let found = paper("variance-example", "");
    assert_eq!(order(&found, "exact"), "2 9 4 10 6 5 1 3 7 8");
    assert_near(mean(&found, "exact", "ctv"), 55562.07, 0.01);
    assert!(
        number(
            &crate::common::policy(&paper("variance-small", "--set n=8 --replications 5"), "H2")["metrics"]["gap"]["min"]
        ) >= 0.0
    );
    assert_eq!(paper("variance-large", "--set n=40,50 --replications 3")["overall"]["metric"], "gap");
}
