//! The public API, as a program of a user's would call it.

use crate::common::Desk;
use shopsim::{Plan, Registry, Scenario, Waiting};

const SHOP: &str = "{factors: {t: [5, 7]}, stages: [{machines: 2}, {}], jobs: [{id: x, times: [$t, 1]}, {id: y, times: [1, 5]}], policies: [listed, johnson]}";

#[test]
fn results_can_be_read_and_equal_the_commands() {
    let (desk, results) =
        (Desk::with(SHOP), Scenario::from_yaml(SHOP).unwrap().set("name", "shop").threads(1).run().unwrap());
    assert_eq!(results.to_json(), desk.ok("run shop.yaml --json --no-charts"));
    let cell = results.cells()[1];
    assert_eq!(
        (cell.level("t").as_deref(), cell.policy("listed").unwrap().metric("makespan").unwrap().mean),
        (Some("7"), 8.0)
    );
    assert!(cell.is_clear() && cell.best().metric("on_time").is_none());
    results.write(desk.path("written")).unwrap();
    assert!(desk.read("written/report.html").contains("<h1>shop</h1>"));
}

#[test]
fn own_policies_take_effect() {
    let mut registry = Registry::default();
    registry.add_sequencer("backwards", "", |plan: &Plan| plan.sorted_by(|job| -(job as f64)));
    registry.add_assigner("first_only", "", |_: &Plan, _: usize, _: &[f64]| 0);
    registry.add_dispatch("last_listed", "", |job: &Waiting| -(job.job() as f64));
    let policies = "[backwards, {sequence: listed, assign: first_only}, {dispatch: last_listed, assign: first_only}]";
    let results = Scenario::from_yaml(SHOP).unwrap().set("policies", policies).run_with(&registry).unwrap();
    let policies = results.cells()[0].policies();
    assert_eq!(policies[0].sequence().unwrap(), ["y", "x"]);
    assert_eq!(Vec::from_iter(policies.iter().map(|policy| policy.metric("makespan").unwrap().mean)), [7.0, 11.0, 7.0]);
}

#[test]
fn a_faulty_own_policy_is_an_error_that_names_it() {
    let mut registry = Registry::default();
    registry.add_sequencer("forgetful", "", |_: &Plan| vec![0]);
    let error = Scenario::from_yaml(SHOP).unwrap().set("policies", "forgetful").run_with(&registry).unwrap_err();
    assert!(error.is_bad_input() && error.to_string().contains("forgetful"), "{error}");
}

#[test]
fn a_plan_shows_routes_and_expected_times() {
    let mut registry = shopsim::Registry::default();
    registry.add_sequencer("looks", "", |plan: &shopsim::Plan| {
        assert!(plan.is_routed());
        assert_eq!(plan.route(0), [vec![(0, 2.0)], vec![(0, 6.0), (1, 4.0)]]);
        assert_eq!([plan.time(0, 0), plan.time(0, 1), plan.work(0)], [10.0, 4.0, 14.0]);
        vec![0]
    });
    let text = "{jobs: [{route: [{at: saw, name: first, time: 2}, {either: {saw: 6, mill: 4}, then: {first: 0.5}}]}], policies: [looks]}";
    let results = shopsim::Scenario::from_yaml(text).unwrap().run_with(&registry).unwrap();
    assert_eq!(results.cells()[0].best().metric("output").unwrap().mean, 1.0);
}
