//! Each change that `improve` tries must gain what the same change written into the scenario gains.

use crate::common::{Desk, assert_near, assert_says, mean, number, results, seeds};
use serde_json::Value;

const SHOP: &str = "
horizon: 600
replications: 20
wip_limit: 4
objective: throughput
resources: [{name: setter, count: 1}]
stages:
  - {name: saw, machines: 1, setup: {change: [1, 3]}, needs: {setup: setter}}
  - {name: mill, buffer: 1, machines: [{name: old}], failures: {between: {dist: exponential, mean: 40}, repair: {dist: gamma, mean: 8, sd: 2}}}
routes:
  a: [{saw: [2, 4]}, {at: mill, time: {by_machine: {old: 3}}, setup: 2, needs: {setup: setter}}]
  b: [{saw: 3}, {mill: [1, 5]}]
jobs: {generate: {type: [a, b]}}
policies: [fifo]
";

fn improvements(desk: &Desk) -> Value {
    serde_json::from_str(&desk.ok("improve shop.yaml --json --no-charts")).unwrap()
}

#[test]
fn each_gain_is_that_of_the_changed_scenario() {
    let (found, throughput) =
        (improvements(&Desk::with(SHOP)), |shop: &str| mean(&results(shop), "fifo", "throughput"));
    type Edits<'a> = &'a [(&'a str, &'a str)];
    let changes: [(&str, &str, Edits); 10] = [
        ("add_machine", "saw", &[("machines: 1", "machines: 2")]),
        ("add_machine", "mill", &[("{name: old}", "old, new"), ("old: 3", "old: 3, new: 3")]),
        ("faster", "saw", &[("machines: 1", "machines: [{speed: 1.1}]")]),
        ("faster", "mill", &[("name: old", "name: old, speed: 1.1")]),
        ("add_place", "mill", &[("buffer: 1", "buffer: 2")]),
        ("halve_setups", "saw", &[("[1, 3]", "[0.5, 1.5]")]),
        ("halve_setups", "mill", &[("setup: 2", "setup: 1")]),
        ("halve_repairs", "mill", &[("mean: 8, sd: 2", "mean: 4, sd: 1")]),
        ("add_resource", "setter", &[("count: 1", "count: 2")]),
        ("add_card", "wip_limit", &[("wip_limit: 4", "wip_limit: 5")]),
    ];
    let all = found["improvements"].as_array().unwrap();
    assert!(all.len() == changes.len() && all.is_sorted_by(|a, b| number(&a["gain"]) >= number(&b["gain"])), "{found}");
    for (change, target, edits) in changes {
        let changed = edits.iter().fold(SHOP.to_string(), |shop, (old, new)| shop.replace(old, new));
        let own = all.iter().find(|own| own["change"] == change && own["target"] == target).unwrap();
        assert_near(number(&own["gain"]), throughput(&changed) - throughput(SHOP), 1e-9);
    }
}

#[test]
fn it_takes_the_chosen_design_and_leaves_the_results_of_a_run() {
    let desk = Desk::with(
        "{factors: {n: [1, 2]}, decide: n, stages: [{name: <b>, machines: $n}, pack], jobs: [{quantity: 4, times: [10, 1]}], policies: [fifo]}",
    );
    assert_says(&desk.ok("run shop.yaml --no-charts"), "shopsim improve shop.yaml");
    let said = desk.ok("improve shop.yaml");
    ["with n=2", "10% more speed at <b> helps most", "now 22, by 1.82"]
        .iter()
        .for_each(|words| assert_says(&said, words));
    assert!(
        desk.read("output/shop/results.json").contains("decision")
            && desk.read("output/shop/improvements.svg").contains("&lt;b&gt;")
    );
    assert!(!desk.read("output/shop/improvements.html").contains("<b>"));
}

#[test]
fn a_change_that_deadlocks_is_named_and_the_rest_are_ranked() {
    let desk = Desk::with(
        "{stage_defaults: {buffer: 0}, wip_limit: 1, jobs: [{route: [{a: 2}, {b: 2}]}, {route: [{b: 2}, {a: 2}]}], policies: [fifo]}",
    );
    let found = improvements(&desk);
    assert_says(found["notes"][0].as_str().unwrap(), "wip_limit the shop cannot run");
    assert_eq!(found["improvements"][0]["change"], "faster");
}

#[test]
fn any_shop_can_be_improved() {
    for seed in seeds(25) {
        let desk = Desk::with(crate::resource_invariants::staffed(seed));
        if desk.attempt("run shop.yaml --no-charts").status.success() {
            assert!(!improvements(&desk)["improvements"].as_array().unwrap().is_empty());
        }
    }
}
