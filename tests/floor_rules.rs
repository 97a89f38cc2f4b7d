//! Literal timelines for setups, failures, shifts and transport, and for what happens where they meet.

use crate::common::{Desk, assert_near, number, policy, results, timeline};

/// Jobs x, y and z of the types red, blue and blue, with these times.
fn run(stages: &str, times: &[&str]) -> Vec<String> {
    let jobs = times
        .iter()
        .zip([("x", "red"), ("y", "blue"), ("z", "blue")])
        .map(|(times, (id, kind))| format!("{{id: {id}, type: {kind}, times: [{times}]}}"));
    timeline(&format!("{{stages: [{stages}], jobs: [{}]}}", jobs.collect::<Vec<_>>().join(", ")))
}

#[test]
fn a_setup_is_paid_at_first_and_when_the_type_changes() {
    assert_eq!(run("{name: a, setup: {initial: 1, change: 3}}", &["2", "2", "2"]), ["a-1: x 1-3, y 6-8, z 8-10"]);
    assert_eq!(run("{name: a, setup: {change: {red: {blue: 5}, blue: {red: 9}}}}", &["2", "2"]), ["a-1: x 0-2, y 7-9"]);
}

#[test]
fn copies_are_of_one_type_and_a_table_may_still_name_one() {
    let run = |stage: &str| {
        timeline(&format!(
            "{{stages: [{{name: a, {stage}}}], jobs: [{{id: b, quantity: 3, times: [1]}}, {{id: n, quantity: 1, times: [1]}}]}}"
        ))
        .join("; ")
    };
    assert_eq!(run("setup: {change: 5}"), "a-1: b-1 0-1, b-2 1-2, b-3 2-3, n-1 8-9");
    assert_eq!(
        run("setup: {initial: {b: 1}, change: {b-1: {b-2: 2}, b: {b-3: 3, n: 4}}}"),
        "a-1: b-1 1-2, b-2 4-5, b-3 8-9, n-1 13-14"
    );
    assert_eq!(
        run("machines: [{name: p, types: [b], setup: {change: 5}}, {name: q, types: [n], setup: {initial: {b-2: 9}}}]"),
        "p: b-1 0-1, b-2 1-2, b-3 2-3; q: n-1 0-1"
    );
}

#[test]
fn an_anticipatory_setup_starts_before_the_job_is_there() {
    let stages = |ahead| format!("a, {{name: b, setup: {{initial: 3, change: 3, anticipatory: {ahead}}}}}");
    assert_eq!(run(&stages(false), &["4, 1", "6, 1"])[1], "b-1: x 7-8, y 13-14");
    assert_eq!(run(&stages(true), &["4, 1", "6, 1"])[1], "b-1: x 4-5, y 10-11");
}

#[test]
fn learning_shortens_work_and_not_setups() {
    assert_eq!(
        run("{name: a, learning: {rate: 0.5}, setup: {initial: 2, change: 2}}", &["4", "4"]),
        ["a-1: x 2-6, y 8-10"]
    );
}

#[test]
fn after_a_failure_work_resumes_or_restarts() {
    assert_eq!(run("{name: a, failures: {between: 5, repair: 2}}", &["3", "4"]), ["a-1: x 0-3, y 3-9"]);
    assert_eq!(run("{name: a, failures: {between: 5, repair: 2, job: restart}}", &["3", "4"]), ["a-1: x 0-3, y 3-11"]);
}

#[test]
fn a_failure_as_work_ends_spares_the_job_and_holds_up_the_next() {
    assert_eq!(run("{name: a, failures: {between: 5, repair: 2}}", &["5", "1"]), ["a-1: x 0-5, y 7-8"]);
}

#[test]
fn only_the_calendar_clock_fails_during_a_setup() {
    let stage =
        |clock| format!("{{name: a, setup: {{initial: 6}}, failures: {{between: 5, repair: 2, clock: {clock}}}}}");
    assert_eq!(run(&stage("busy"), &["1"]), ["a-1: x 6-7"]);
    assert_eq!(run(&stage("calendar"), &["1"]), ["a-1: x 8-9"]);
}

#[test]
fn a_finished_job_can_leave_a_machine_that_failed_while_blocked() {
    let stages = "{name: a, failures: {between: 5, repair: 4, clock: calendar}}, {name: b, buffer: 0}";
    assert_eq!(run(stages, &["1, 6", "1, 1", "1, 1"])[0], "a-1: x 0-1, y 1-2(7), z 9-10");
}

#[test]
fn a_repair_goes_on_through_a_break() {
    assert_eq!(run("{name: a, closed: [[6, 10]], failures: {between: 5, repair: 3}}", &["7"]), ["a-1: x 0-12"]);
}

#[test]
fn work_that_ends_at_closing_time_is_done() {
    assert_eq!(run("{name: a, closed: [[4, 10]]}", &["4", "1"]), ["a-1: x 0-4, y 10-11"]);
}

#[test]
fn a_night_shift_runs_across_midnight() {
    assert_eq!(run("{name: a, shifts: {period: 24, open: [[22, 6]]}}", &["5", "6"]), ["a-1: x 0-5, y 5-27"]);
}

#[test]
fn a_no_wait_launch_waits_for_a_closed_machine_and_for_a_setup() {
    assert_eq!(run("a, {name: b, no_wait: true, closed: [[0, 7]]}", &["2, 1"]), ["a-1: x 5-7", "b-1: x 7-8"]);
    assert_eq!(run("a, {name: b, no_wait: true, setup: {initial: 5}}", &["2, 1"]), ["a-1: x 3-5", "b-1: x 5-6"]);
}

#[test]
fn a_failure_after_the_launch_keeps_a_no_wait_job_waiting() {
    let stages = "a, {name: b, no_wait: true, failures: {between: 3, repair: 4, clock: calendar}}";
    assert_eq!(run(stages, &["4, 1"]), ["a-1: x 0-4(7)", "b-1: x 7-8"]);
}

#[test]
fn a_machine_that_is_never_open_is_passed_over_or_named() {
    let shut = "{name: shut, shifts: {period: 24, open: []}}";
    assert_eq!(run(&format!("{{name: a, machines: [{shut}, open]}}"), &["1", "1"]), ["open: x 0-1, y 1-2"]);
    Desk::with(format!("{{stages: [{{machines: [{shut}]}}], jobs: [{{id: gear, times: [1]}}]}}"))
        .refuses("run shop.yaml", &["gear", "shut", "never"]);
}

#[test]
fn work_that_always_restarts_is_an_error() {
    let desk = Desk::with(
        "{stages: [{name: kiln, failures: {between: 5, repair: 1, job: restart}}], jobs: [{id: vase, times: [6]}]}",
    );
    desk.refuses("run shop.yaml", &["vase", "kiln-1", "resume"]);
}

#[test]
fn a_job_sets_out_only_when_there_is_room_for_it() {
    assert_eq!(run("a, {name: b, transport: 2}", &["1, 5", "1, 5"]), ["a-1: x 0-1, y 1-2", "b-1: x 3-8, y 8-13"]);
    assert_eq!(
        run("a, {name: b, transport: 2, buffer: 0}", &["1, 5", "1, 5"]),
        ["a-1: x 0-1, y 1-2(8)", "b-1: x 3-8, y 10-15"]
    );
}

#[test]
fn speeds_and_times_by_machine() {
    assert_eq!(
        run("{name: a, machines: [{name: fast, speed: 2}, slow]}", &["6", "6", "{by_machine: {slow: 1}}"]),
        ["fast: x 0-3", "slow: y 0-6, z 6-7"]
    );
}

#[test]
fn a_wip_limit_holds_jobs_outside() {
    assert_eq!(
        timeline("{stages: [a, b], wip_limit: 2, jobs: [{id: j, quantity: 3, times: [1, 4]}]}")[0],
        "a-1: j-1 0-1, j-2 1-2, j-3 5-6"
    );
}

#[test]
fn state_shares_stage_figures_and_the_bottleneck() {
    // `a` is closed 0-2, set up 2-3, and works 3-4 and 4-5, blocked until 10. `b` works 4-10 and 10-16.
    let found = results(
        "{stages: [{name: a, closed: [[0, 2]], setup: {initial: 1}}, {name: b, buffer: 0}], policies: [listed], jobs: [{quantity: 2, type: t, times: [1, 6]}]}",
    );
    let listed = policy(&found, "listed");
    assert_eq!(
        ["busy", "setup", "blocked", "closed", "idle"].map(|state| 16.0 * number(&listed["machines"][0][state])),
        [2.0, 1.0, 5.0, 2.0, 6.0]
    );
    assert_near(number(&listed["stages"][1]["mean_wait"]), 2.5, 1e-9);
    assert_eq!(listed["bottleneck"], "b");
}

#[test]
fn a_repair_in_closed_time_is_not_open_time() {
    // Of 16 open hours it works 11, and is down for the last 0.1 of the first shift.
    let found = results(
        "{stages: [{shifts: {period: 24, open: [[0, 8]]}, failures: {between: 7.9, repair: 16}}],
          jobs: [{times: [10]}, {times: [1], release: 31}], policies: [listed]}",
    );
    assert_near(number(&policy(&found, "listed")["stages"][0]["utilisation"]), 11.1 / 16.0, 1e-12);
}

#[test]
fn work_that_resumes_ends_however_often_it_is_broken_off() {
    for clock in ["busy", "calendar"] {
        let stage = format!("{{name: a, failures: {{between: 1, repair: 0.5, clock: {clock}}}}}");
        assert_eq!(run(&stage, &["1200000"]), ["a-1: x 0-1799999.5"]);
    }
}

#[test]
fn too_many_failures_are_refused_by_their_true_cause() {
    let refused = |stage: &str, job: &str, words: &[&str]| {
        Desk::with(format!("{{stages: [{{{stage}}}], jobs: [{{id: x, {job}}}]}}")).refuses("run shop.yaml", words);
    };
    let calendar = "failures: {between: {dist: exponential, mean: 5}, repair: 1, clock: calendar}";
    refused(
        calendar,
        "times: [1], release: 1700000000",
        &["limit", "waits from time 0 to 1,700,000,000", "timestamps"],
    );
    refused("failures: {between: 0.001, repair: 0}", "times: [3000000]", &["limit", "during job `x`", "unit"]);
    refused(
        "shifts: {period: 10, open: [[5, 10]]}, failures: {between: 5, repair: 5, clock: calendar}",
        "times: [1]",
        &["down whenever it is open"],
    );
}
