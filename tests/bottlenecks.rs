//! What the answer says holds the shop back.

use crate::common::{assert_says, results, said};

/// The restraint, the stage and the machine.
fn found(scenario: &str) -> String {
    let results = results(scenario);
    let fields =
        ["held_back_by", "bottleneck", "bottleneck_machine"].map(|key| &results["cells"][0]["policies"][0][key]);
    Vec::from_iter(fields.iter().filter_map(|field| field.as_str())).join(" ")
}

#[test]
fn in_a_bank_of_unlike_machines_the_busiest_decides() {
    let shop = |machines: &str, time: &str, policy: &str| {
        format!(
            "{{stages: [{{name: mill, machines: {machines}}}, pack], policies: [{policy}],
               jobs: [{{type: a, quantity: 50, times: [{time}, 6]}}, {{type: b, times: [1, 6]}}]}}"
        )
    };
    let by_type = shop("[{name: s1, types: [b]}, big, {name: s2, types: [b]}]", "10", "listed");
    assert_eq!(found(&by_type), "stage mill big");
    assert_says(&said(by_type), "The bottleneck is mill: its machine big is working");
    assert_eq!(found(&shop("[s1, big, s2]", "{by_machine: {big: 10}}", "listed")), "stage mill big");
    assert_eq!(found(&shop("3", "10", "{assign: type_fix}")), "stage mill mill-1");
    assert_eq!(found(&shop("[s1, big, s2]", "10", "listed")), "stage pack");
    assert_eq!(found(&shop("[{name: shut, shifts: {period: 1, open: []}}, big]", "10", "listed")), "stage mill big");
}

#[test]
fn the_wip_limit_is_blamed_only_where_the_busiest_stage_waits_for_it() {
    let line = |top: &str, jobs: usize, times: &str| {
        format!("{{{top}, stages: [a, b, c], policies: [listed], jobs: [{{quantity: {jobs}, times: [{times}]}}]}}")
    };
    let one_card = line("wip_limit: 1", 40, "2, 2.1, 2");
    assert_eq!(found(&one_card), "wip_limit b");
    let told = said(one_card);
    assert!(told.contains("The wip_limit holds the shop back. The busiest stage is b") && !told.contains("bottleneck"));
    assert_eq!(
        found(&line("wip_limit: 1, stage_defaults: {shifts: {period: 24, open: [[0, 8]]}}", 40, "5, 1, 1")),
        "wip_limit a"
    );
    assert_eq!(found(&line("wip_limit: 2", 40, "1, 5, 1")), "stage b");
    assert_eq!(found(&line("wip_limit: 3", 5, "3, 5, 3")), "stage b");
    // With no buffers, the three machines hold no more than three jobs anyway.
    assert!(
        found(&line("wip_limit: 3, stage_defaults: {buffer: 0}", 40, "&t {dist: exponential, mean: 1}, *t, *t"))
            .starts_with("stage")
    );
}

#[test]
fn a_lack_of_work_is_named_as_such() {
    let open = |gap: f64, second: &str| {
        format!(
            "{{replications: 20, stages: [a, {{name: b, {second}}}], policies: [fifo], jobs: {{generate: {{count: 500,
               interarrival: {{dist: exponential, mean: {gap}}}, times: [{{dist: exponential, mean: 0.9}}, {{dist: exponential, mean: 1}}]}}}}}}"
        )
    };
    assert_eq!(found(&open(5.0, "")), "lack_of_work b");
    assert_says(&said(open(5.0, "")), "A lack of work holds the shop back. The busiest stage is b");
    assert_eq!(
        [found(&open(1.15, "")), found(&open(1.5, "buffer: 0")), found(&open(1.5, "no_wait: true"))],
        ["stage b"; 3]
    );
    assert_eq!(found("{stages: [{name: a, machines: 9}], jobs: [[1], [2]]}"), "lack_of_work a");
}

#[test]
fn a_slow_machine_that_no_job_waits_for_is_only_the_busiest() {
    let shop = |cut: f64| {
        format!(
            "{{replications: 20, stages: [cut, {{name: mill, machines: [{{name: old, speed: 0.1}}, a, b, c]}}], policies: [fifo],
               jobs: {{generate: {{count: 1000, interarrival: {{dist: exponential, mean: 10}}, times: [{cut}, 8]}}}}}}"
        )
    };
    assert_eq!([found(&shop(8.5)), found(&shop(1.0))], ["other mill old", "lack_of_work mill old"]);
    assert_says(&said(shop(8.5)), "so it is no bottleneck: the longest queue is at stage `cut`");
}

#[test]
fn a_stage_that_seldom_works_is_no_bottleneck() {
    let far = "{stages: [cut, {name: mill, buffer: 0, transport: 20}], jobs: [{quantity: 50, times: [2, 1]}], policies: [listed]}";
    assert_eq!(found(far), "other cut");
    assert_says(&said(far), "Blocking holds the shop back. The busiest stage is cut");
}

#[test]
fn a_restraint_is_counted_over_the_cells_whichever_stage_is_the_busiest() {
    let told = said(
        "{factors: {t: [1, 3]}, stages: [a, b], policies: [fifo], jobs: {generate: {count: 30, interarrival: 20, times: [$t, 2]}}}",
    );
    assert_says(&told, "A lack of work holds the shop back. The busiest stage in 1 of the 2 cells is");
}

#[test]
fn blocking_is_counted_only_in_the_cells_that_have_it() {
    let told = said(
        "{factors: {places: [0, 99]}, stages: [cut, {name: mill, buffer: $places, transport: 300}], policies: [listed],
          jobs: [{quantity: 50, times: [2, 1]}]}",
    );
    assert_says(&told, "Blocking holds the shop back in 1 of the 2 cells");
}
