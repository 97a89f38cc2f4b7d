//! Long runs against the formulas of queueing theory.

use crate::common::{assert_near, mean, number, policy, results};
use serde_json::Value;

/// Arrivals at a rate of 1.
fn open(stage: &str, time: &str) -> Value {
    results(format!(
        "{{stages: [{stage}], warmup: 300, replications: 40, policies: [fifo],
          jobs: {{generate: {{count: 20000, interarrival: {{dist: exponential, mean: 1}}, times: [{time}]}}}}}}"
    ))
}

#[test]
fn m_m_c_waits_as_erlang_says() {
    // A load of 2 on 3 machines: an arrival waits with chance 4/9, for 2 on average.
    let found = open("{machines: 3}", "{dist: exponential, mean: 2}");
    assert_near(mean(&found, "fifo", "mean_wait"), 8.0 / 9.0, 0.03);
    assert_near(number(&policy(&found, "fifo")["stages"][0]["mean_queue"]), 8.0 / 9.0, 0.03);
    assert_near(number(&policy(&found, "fifo")["stages"][0]["utilisation"]), 2.0 / 3.0, 0.005);
}

#[test]
fn m_g_1_waits_as_pollaczek_and_khinchine_say() {
    for (time, second_moment) in [("0.7", 0.49), ("{dist: gamma, mean: 0.7, sd: 0.5}", 0.74)] {
        assert_near(mean(&open("{}", time), "fifo", "mean_wait"), second_moment / (2.0 * 0.3), 0.03);
    }
}

#[test]
fn littles_law_holds() {
    let found = open("{machines: 2, failures: {between: [5, 15], repair: 1}}", "{dist: lognormal, mean: 1.3, sd: 1}");
    let [wip, rate, flow] = ["mean_wip", "throughput", "mean_flow"].map(|metric| mean(&found, "fifo", metric));
    assert_near(rate, 1.0, 0.005);
    assert_near(wip, rate * flow, 0.01);
}

#[test]
fn two_equal_exponential_machines_with_b_places_make_b_plus_2_in_b_plus_3() {
    for places in [0.0, 1.0, 4.0] {
        let found = results(format!(
            "{{stages: [{{}}, {{buffer: {places}}}], replications: 64, policies: [listed],
              jobs: [{{quantity: 5000, times: [&time {{dist: exponential, mean: 1}}, *time]}}]}}"
        ));
        assert_near(mean(&found, "listed", "throughput"), (places + 2.0) / (places + 3.0), 0.004);
    }
}

#[test]
fn availability_is_uptime_over_uptime_and_repair() {
    for clock in ["busy", "calendar"] {
        let found = results(format!(
            "{{stages: [{{failures: {{between: {{dist: exponential, mean: 9}}, repair: [1, 5], clock: {clock}}}}}],
              replications: 100, policies: [listed], jobs: [{{quantity: 2000, times: [2]}}]}}"
        ));
        assert_near(number(&policy(&found, "listed")["machines"][0]["busy"]), 0.75, 0.004);
    }
}
