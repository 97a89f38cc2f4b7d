//! Literal timelines for the order of events.

use crate::common::{mean, results, timeline};

#[test]
fn decimal_times_tie() {
    // Both are ready for `c` at 0.3, so the one that is listed first goes first.
    let shop = "{stages: [a, b, c], jobs: [{id: x, times: [0.1, 0.2, 1]}, {id: y, times: {c: 1}, release: 0.3}]}";
    assert_eq!(timeline(shop)[2], "c-1: x 0.3-1.3, y 1.3-2.3");
}

#[test]
fn a_full_buffer_blocks_the_machine_before() {
    let shop = "{stages: [a, {name: b, buffer: 1}], jobs: [{id: j, quantity: 4, times: [1, 5]}]}";
    assert_eq!(timeline(shop)[0], "a-1: j-1 0-1, j-2 1-2, j-3 2-3(6), j-4 6-7(11)");
}

#[test]
fn a_sequence_waits_for_its_next_job_and_a_rule_does_not() {
    let shop = |policy| {
        format!(
            "{{stages: [a], jobs: [{{id: x, times: [2], release: 3}}, {{id: y, times: [1]}}], policies: [{policy}]}}"
        )
    };
    assert_eq!(timeline(&shop("listed")), ["a-1: x 3-5, y 5-6"]);
    assert_eq!(timeline(&shop("fifo")), ["a-1: y 0-1, x 3-5"]);
}

#[test]
fn a_time_of_zero_takes_its_turn_and_a_skip_does_not() {
    let shop = "{stages: [a, b], jobs: [{id: x, times: [1, 9]}, {id: y, times: [1, 0]}, {id: z, times: [1, null]}]}";
    assert_eq!(timeline(shop), ["a-1: x 0-1, y 1-2, z 2-3", "b-1: x 1-10, y 10-10"]);
}

#[test]
fn each_machine_learns_on_its_own() {
    let shop = "{stages: [{name: a, machines: 2, learning: {rate: 0.5}}], jobs: [{id: j, quantity: 4, times: [8]}]}";
    assert_eq!(timeline(shop), ["a-1: j-1 0-8, j-3 8-12", "a-2: j-2 0-8, j-4 8-12"]);
}

#[test]
fn a_no_wait_start_is_put_off_until_every_booked_machine_is_free() {
    let shop = "{stages: [a, b, c], stage_defaults: {no_wait: true}, jobs: [{id: x, times: [1, 2, 9]}, {id: y, times: [2, 3, 1]}]}";
    assert_eq!(timeline(shop), ["a-1: x 0-1, y 7-9", "b-1: x 1-3, y 9-12", "c-1: x 3-12, y 12-13"]);
}

#[test]
fn the_launch_decides_what_a_booking_knows() {
    // x really takes 9 on `b`, and is planned at 6; y really takes 4 on `a`, is planned at 3, and takes at least 2.
    let shop = |launch| {
        format!("{{stages: [a, {{name: b, no_wait: true}}], realization: upper, replications: 1, no_wait_launch: {launch}, policies: [listed],
        jobs: [{{id: x, times: [1, [3, 9]]}}, {{id: y, times: [[2, 4], 1]}}]}}")
    };
    assert_eq!(timeline(&shop("exact"))[0], "a-1: x 0-1, y 6-10");
    assert_eq!(timeline(&shop("planned"))[0], "a-1: x 0-1, y 4-8(10)");
    assert_eq!(timeline(&shop("safe"))[0], "a-1: x 0-1, y 8-12");
    assert_eq!(mean(&results(shop("planned")), "listed", "no_wait_violations"), 1.0);
}

#[test]
fn every_metric_of_a_small_shop() {
    // x: 0-2, 2-6. y is released at 1: 2-5, 6-8.
    let found = results(
        "{stages: 2, deadline: 8, policies: [listed], jobs: [{times: [2, 4], due: 7}, {times: [3, 2], release: 1, due: 5, weight: 2}]}",
    );
    let wanted = [
        ("makespan", 8.0),
        ("total_completion", 14.0),
        ("mean_flow", 6.5),
        ("mean_wait", 1.0),
        ("ctv", 2.0),
        ("total_idle", 5.0),
        ("throughput", 0.25),
        ("mean_wip", 1.625),
        ("total_tardiness", 3.0),
        ("weighted_tardiness", 6.0),
        ("max_lateness", 3.0),
        ("tardy_jobs", 1.0),
        ("on_time", 1.0),
        ("gap", 0.0),
    ];
    assert_eq!(wanted.map(|(metric, _)| (metric, mean(&found, "listed", metric))), wanted);
}
