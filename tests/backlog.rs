//! Shops with arrivals: the window after the warm-up, and the warning that averages never settle.

use crate::common::{Desk, assert_near, assert_says, mean, number, policy, results, said, seeds};
use crate::random_shop::{Dice, FAST, shop};
use serde_json::json;

#[test]
fn throughput_and_wip_are_those_of_the_schedule_between_the_warm_up_and_the_last_release() {
    for seed in seeds(60) {
        let mut shop = shop(&mut Dice::new(seed), &[FAST, &["wip_limit"]].concat(), 12, false);
        (shop["warmup"], shop["jobs"][0]["release"], shop["policies"]) = (json!(3), json!(14), json!(["fifo"]));
        let desk = Desk::with(&shop);
        let (found, rows) = (desk.results("shop.yaml"), desk.rows("out/schedule.csv"));
        let stay = |(index, job): (usize, &serde_json::Value)| {
            let own = rows.iter().filter(|row| row["job"] == (index + 1).to_string());
            (number(&job["release"]), own.map(|row| row["end"].parse().unwrap()).fold(0.0, f64::max))
        };
        let stays = Vec::from_iter(shop["jobs"].as_array().unwrap().iter().enumerate().map(stay));
        let ended = stays.iter().filter(|stay| 3.0 < stay.1 && stay.1 <= 14.0).count();
        assert_near(mean(&found, "fifo", "throughput"), ended as f64 / 11.0, 1e-9);
        // Those beyond the limit wait outside.
        let limit = shop["wip_limit"].as_u64().map_or(usize::MAX, |limit| limit as usize);
        let inside = |time: f64| stays.iter().filter(|stay| stay.0 <= time && time < stay.1).count().min(limit);
        let area: usize = (0..11_000).map(|step| inside(3.0005 + f64::from(step) / 1000.0)).sum();
        assert_near(mean(&found, "fifo", "mean_wip"), area as f64 / 11_000.0, 0.002);
    }
}

#[test]
fn a_search_and_its_bound_serve_the_throughput_of_the_window() {
    // Only the short jobs can end before the last release, though the long one first gives the same makespan.
    let found = results(
        "{warmup: 1, objective: throughput, reference: lower_bound, stages: 1, policies: [listed, exact, optimize],
          jobs: [[20], [2], [2], [2], [3], {times: [1], release: 11}]}",
    );
    assert_eq!(["listed", "exact", "optimize"].map(|name| mean(&found, name, "throughput")), [0.0, 0.4, 0.4]);
    assert_eq!(mean(&found, "exact", "gap"), 0.0);
}

/// Jobs arrive at a rate of 1.
fn open(top: &str, stages: &str, jobs: &str) -> String {
    format!(
        "{{replications: 20, objective: mean_flow, {top} stages: [{stages}],
           jobs: {{generate: {{count: 1500, interarrival: {{dist: exponential, mean: 1}}, {jobs}}}}}}}"
    )
}

fn grows(top: &str, stages: &str, jobs: &str) -> bool {
    policy(&results(open(&format!("policies: [fifo], {top}"), stages, jobs)), "fifo")["backlog_grows"] == true
}

#[test]
fn a_backlog_grows_whatever_overloads_the_shop() {
    const TWO: &str = "times: [&t {dist: exponential, mean: 0.8}, *t]";
    assert!(grows("", "a", "times: [1.1]"));
    assert!(grows("", "a, {buffer: 0}", TWO));
    assert!(grows("wip_limit: 1,", "a, b", TWO));
    assert!(grows("", "{machines: [{types: [x]}, {types: [y]}, {types: [y]}]}", "type: {x: 4, y: 1}, times: [1.6]"));
    assert!(grows("", "{shifts: {period: 24, open: [[0, 8]]}}", "times: [0.5]"));
    assert!(grows("", "{machines: 300}, b", "times: [200, 1.2]"));
}

#[test]
fn a_shop_that_keeps_up_raises_no_alarm() {
    assert!(!grows("", "a", "times: [{dist: exponential, mean: 0.9}]"));
    assert!(!grows("", "{shifts: {period: 168, open: [[0, 120]]}}", "times: [0.6]"));
    assert!(!grows("", "{machines: 2000}", "times: [1800]"));
    assert!(!grows("", "{failures: {between: {dist: exponential, mean: 300}, repair: 60}}", "times: [0.6]"));
}

#[test]
fn the_warning_names_the_policies_that_fall_behind() {
    let scenario =
        open("policies: [fifo, least_setup],", "{name: mill, setup: {change: 1.5}}", "type: [a, b], times: [0.5]");
    let told = said(&scenario);
    assert_says(&told, "warning: the backlog keeps growing under fifo, so the averages never settle");
    assert_says(&told, "stage `mill`");
    let desk = Desk::with(scenario);
    assert!(desk.results("shop.yaml")["notes"].to_string().contains("never settle"));
    assert!(desk.read("out/report.html").contains("never settle"));
    let steady = "{stages: 1, policies: [fifo], jobs: {generate: {count: 50, interarrival: 2, times: [3]}}}";
    assert_says(&said(steady), "never settle");
}

#[test]
fn one_nights_queue_or_one_long_repair_is_no_overload() {
    for (stage, time) in [
        ("shifts: {period: 240, open: [[0, 80]]}", 0.2),
        ("failures: {between: {dist: exponential, mean: 300}, repair: {dist: exponential, mean: 200}}", 0.4),
    ] {
        let shop = open("policies: [fifo],", &format!("{{{stage}}}"), &format!("times: [{time}]"));
        let told = said(shop.replace("1500", "240").replace("replications: 20", "replications: 200"));
        assert!(told.contains("every stage has time to spare") && !told.contains("warning"), "{told}");
    }
}

#[test]
fn a_backlog_outside_the_limit_is_not_put_down_to_the_first_stage() {
    let told = said(open("policies: [fifo], wip_limit: 2,", "a, b", "times: [0.1, 1.5]"));
    assert_says(&told, "the longest queue is of jobs that wait to be let in");
}

#[test]
fn a_warm_up_that_outlasts_the_arrivals_is_pointed_out() {
    let told = said(open("policies: [fifo], warmup: 1500,", "a", "times: [0.5]"));
    assert_says(&told, "warning: no job is released after the `warmup` in");
    assert!(!told.contains("reference is 0"), "{told}");
}
