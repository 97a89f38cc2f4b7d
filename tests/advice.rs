//! What is advised, and what is said beside it: hindsight, the safest policy, and flow time.

use crate::common::{Desk, assert_says, mean, number, policy, results, said};

fn arrivals(more: &str, policies: &str) -> String {
    format!(
        "{{replications: 100, objective: mean_flow, stages: 1, policies: [{policies}], jobs: {{generate: {{count: 10, {more}
           times: [{{dist: lognormal, mean: 9, sd: 15}}]}}}}}}"
    )
}

const RANDOM: &str = "interarrival: {dist: exponential, mean: 10},";
const RULE: &str = "{name: rule, dispatch: spt}";

#[test]
fn an_order_searched_for_knowing_the_arrivals_is_a_yardstick_and_never_the_advice() {
    for search in ["neh", "insertion", "optimize, effort: 0.001", "exact, effort: 0.0001", "robust, effort: 0.001"] {
        let scenario = arrivals(RANDOM, &format!("{{name: seer, sequence: {search}}}, fifo, {RULE}"));
        let found = results(&scenario);
        let (cell, seer) = (&found["cells"][0], policy(&found, "seer"));
        assert!(cell["best"] == "rule" && cell["verdict"]["clear"] == true, "{search}: {}", cell["verdict"]);
        assert!(seer["hindsight"] == true && number(&seer["versus_best"]["mean"]) < 0.0, "{search}");
    }
    let told = said(arrivals(RANDOM, &format!("neh, fifo, {RULE}")));
    ["Use rule", "rule beats fifo", "neh (hindsight)", "neh is hindsight", "yardstick"]
        .into_iter()
        .for_each(|words| assert_says(&told, words));
}

#[test]
fn hindsight_is_left_out_of_the_average_over_cells_too() {
    let scenario =
        arrivals("interarrival: $gap,", &format!("neh, {RULE}")).replacen('{', "{factors: {gap: [0, 8]}, ", 1);
    let found = results(scenario);
    assert_eq!(
        [&found["cells"][0]["best"], &found["cells"][1]["best"], &found["overall"]["best"]],
        ["neh", "rule", "rule"]
    );
}

#[test]
fn known_releases_are_no_hindsight_and_hindsight_alone_is_no_advice() {
    let known = "{objective: mean_flow, stages: 1, jobs: [[9], {times: [1], release: 1}], policies: [fifo, neh]}";
    assert_says(&said(known), "Use neh");
    let alone = said(arrivals(RANDOM, "neh"));
    assert!(alone.contains("neh is hindsight") && alone.contains("add a dispatch rule") && !alone.contains("Use "));
    assert_says(&said(arrivals("interarrival: 0.01,", "listed, spt")), "spt sorts jobs that have not arrived yet");
}

#[test]
fn an_exact_launch_is_said_to_know_the_realized_times() {
    let told = |time: &str, launch: &str| {
        said(format!("{{stages: [a, {{name: b, no_wait: true}}], jobs: [[1, {time}]], no_wait_launch: {launch}}}"))
    };
    assert_says(&told("[1, 3]", "null"), "know each job's realized times");
    assert!([told("2", "exact"), told("[1, 3]", "planned")].iter().all(|told| !told.contains("realized")));
}

fn gamble(more: &str) -> String {
    format!(
        "{{{more} stages: 2, jobs: [{{id: a, times: [{{dist: empirical, values: [1, 1, 1, 1, 21]}}, 9]}}, {{id: b, times: [10, 20]}}],
           policies: [{{name: quick, sequence: [a, b]}}, {{name: steady, sequence: [b, a]}}]}}"
    )
}

#[test]
fn a_clearly_better_chance_of_the_deadline_is_named() {
    let verdict = |more: &str| results(gamble(more))["cells"][0]["verdict"]["safest"].clone();
    for more in ["deadline: 41,", "deadline: 41, replications: 20000,"] {
        assert_eq!(verdict(more), "steady");
    }
    for more in
        ["", "deadline: 60,", "deadline: 35,", "deadline: 41, replications: 5,", "deadline: 41, objective: on_time,"]
    {
        assert!(verdict(more).is_null(), "{more}");
    }
    assert_says(&said(gamble("deadline: 41,")), "If the deadline matters most, use steady");
    assert_eq!(results(gamble("factors: {d: [41, 60]}, deadline: $d,"))["overall"]["verdict"]["safest"], "steady");
}

#[test]
fn with_arrivals_the_default_objective_also_names_the_best_on_flow_time() {
    let scenario = arrivals(RANDOM, &format!("fifo, {RULE}"));
    let by_default = scenario.replace("objective: mean_flow,", "");
    let flow = mean(&results(&by_default), "rule", "mean_flow");
    assert_says(&said(&by_default), &format!("On mean flow time rule is the best, at {flow:.2} against"));
    assert!(!said(scenario.replace("mean_flow", "makespan")).contains("flow time"));
}

#[test]
fn one_of_a_thing_is_singular() {
    let late = "{stages: 1, objective: tardy_jobs, deadline: 1, time_unit: hours, jobs: [{times: [2], due: 1}], policies: [listed]}";
    let told = said(late);
    ["1 job, 1 stage, 1 machine", "is 1 job.", "The job misses the deadline of 1 hour."]
        .into_iter()
        .for_each(|words| assert_says(&told, words));
    assert_says(&Desk::new().write("log.csv", "stage,time\ncut,4\n").told("fit log.csv"), ": 1 time;");
}
