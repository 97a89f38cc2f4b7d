//! Shops that keep running, against the formulas for queueing networks.

use crate::common::{assert_near, mean, number, policy, results};
use serde_json::{Value, json};

fn exponential(mean: f64) -> Value {
    json!({"dist": "exponential", "mean": mean})
}

fn long_run(mut shop: Value) -> Value {
    (shop["horizon"], shop["warmup"], shop["replications"]) = (json!(40_000), json!(500), json!(6));
    results(shop)
}

#[track_caller]
fn assert_close(got: f64, wanted: f64) {
    assert_near(got, wanted, 0.025 * wanted);
}

/// Each stage is an M/M/1 queue at the rate that the traffic equations give: 1.25, 1.25 and 0.25.
#[test]
fn a_jackson_network_with_rework_and_scrap() {
    let route = json!([
        {"cut": exponential(0.4)},
        {"at": "test", "time": exponential(0.48), "then": {"fix": 0.2, "scrap": 0.16, "done": 0.64}},
        {"at": "fix", "time": exponential(1.0), "then": "cut"},
    ]);
    let found = long_run(
        json!({"jobs": {"generate": {"interarrival": exponential(1.0), "route": route}}, "policies": ["fifo"]}),
    );
    for (stage, (load, time)) in [(0.5, 0.4), (0.6, 0.48), (0.25, 1.0)].into_iter().enumerate() {
        let figure = |key: &str| number(&policy(&found, "fifo")["stages"][stage][key]);
        assert_close(figure("utilisation"), load);
        assert_near(figure("mean_queue"), load * load / (1.0 - load), 0.03);
        assert_near(figure("mean_wait"), time * load / (1.0 - load), 0.03);
    }
    assert_close(mean(&found, "fifo", "mean_wip"), 1.0 + 1.5 + 1.0 / 3.0);
    assert_near(mean(&found, "fifo", "yield"), 0.8, 0.005);
    assert_close(mean(&found, "fifo", "throughput"), 0.8);
}

/// Cobham (1954): class k waits W₀ / ((1 − σₖ₋₁)(1 − σₖ)), where W₀ is the mean work left in service.
#[test]
fn a_priority_queue() {
    let stream = |kind: &str, weight: u32, time: Value| json!({"type": kind, "weight": weight, "interarrival": exponential(4.0), "route": [{"desk": time}]});
    let streams = [stream("rush", 5, json!({"dist": "erlang", "k": 2, "mean": 1})), stream("stock", 1, json!(1.6))];
    let found =
        long_run(json!({"jobs": {"generate": streams}, "policies": [{"name": "rush first", "formula": "-weight"}]}));
    let left = (0.25 * 1.5 + 0.25 * 1.6 * 1.6) / 2.0;
    for (kind, wanted) in [1.0 + left / 0.75, 1.6 + left / (0.75 * 0.35)].into_iter().enumerate() {
        assert_close(number(&policy(&found, "rush first")["types"][kind]["mean_flow"]), wanted);
    }
}

/// Mean value analysis, for a loop with a second visit and a pure delay.
#[test]
fn a_closed_loop_of_cards() {
    let route =
        json!([{"saw": exponential(0.5)}, {"mill": exponential(0.8)}, {"dry": [1, 3]}, {"saw": exponential(0.5)}]);
    let (demands, mut queues) = ([1.0, 0.8], [0.0; 2]);
    for cards in 1..=4 {
        let stays = [0, 1].map(|stage| demands[stage] * (1.0 + queues[stage]));
        let rate = f64::from(cards) / (2.0 + stays[0] + stays[1]);
        queues = stays.map(|stay| rate * stay);
        let stages = json!(["saw", "mill", {"name": "dry", "machines": "unlimited"}]);
        let found = long_run(
            json!({"stages": stages, "wip_limit": cards, "jobs": {"generate": {"route": route}}, "policies": ["fifo"]}),
        );
        assert_near(mean(&found, "fifo", "throughput"), rate, 0.005);
        assert_eq!(mean(&found, "fifo", "mean_wip"), f64::from(cards));
    }
}

/// Erlang's loss formula holds for any distribution of the time: with a load of 2 and three places it is 4/19.
#[test]
fn arrivals_that_find_the_shop_full_are_lost() {
    let time = json!({"dist": "empirical", "values": [0, 4, 99], "weights": [3, 1, 0], "shift": 1});
    let jobs = json!({"generate": {"interarrival": exponential(1.0), "route": [{"S1": time}]}});
    let found = long_run(
        json!({"stages": [{"machines": 3}], "wip_limit": 3, "when_full": "lost", "jobs": jobs, "policies": ["fifo"]}),
    );
    assert_close(mean(&found, "fifo", "lost") / 39_500.0, 4.0 / 19.0);
    assert_close(mean(&found, "fifo", "mean_flow"), 2.0);
}

/// In M/M/1 the flow time is exponential. Beyond a million jobs its tail comes from a histogram.
#[test]
fn the_tail_of_a_very_long_run() {
    let jobs = json!({"generate": {"interarrival": exponential(2.0), "times": [exponential(1.0)]}});
    let found =
        results(json!({"stages": 1, "horizon": 2_400_000, "replications": 1, "jobs": jobs, "policies": ["fifo"]}));
    assert_near(mean(&found, "fifo", "p95_flow"), 2.0 * 20f64.ln(), 0.06);
}

/// M/M/2//5, by its balance equations: machines fail at 1/20 each while they run, and a repair takes 8.
#[test]
fn the_machine_repair_queue() {
    let stage = json!({"machines": 5, "failures": {"between": exponential(20.0), "repair": exponential(8.0)}, "needs": {"repair": "crew"}});
    let found = long_run(
        json!({"resources": [{"name": "crew", "count": 2}], "stages": [stage], "jobs": {"generate": {"times": [1]}}, "policies": ["fifo"]}),
    );
    let weights = (1..=5).scan(1.0, |weight, down: i32| {
        *weight *= 0.4 * f64::from(6 - down) / f64::from(down.min(2));
        Some(*weight)
    });
    let weights = Vec::from_iter([1.0].into_iter().chain(weights));
    let expected = |value: fn(f64) -> f64| {
        (0..6).map(|down| value(down as f64) * weights[down]).sum::<f64>() / weights.iter().sum::<f64>()
    };
    let (running, queued, crew) =
        (expected(|down| 5.0 - down), expected(|down| (down - 2.0).max(0.0)), &policy(&found, "fifo")["resources"][0]);
    assert_close(mean(&found, "fifo", "throughput"), running);
    assert_close(number(&crew["utilisation"]), expected(|down| down.min(2.0)) / 2.0);
    assert_near(number(&crew["mean_wait"]), queued / (running / 20.0), 0.08);
    assert_near(number(&policy(&found, "fifo")["machines"][0]["waiting_for_repair"]), queued / 5.0, 0.004);
}

/// Mean value analysis (Reiser and Lavenberg 1980) of four pallets round three machines.
#[test]
fn a_closed_loop_of_pallets() {
    let (times, mut queues, mut rate) = ([1.0, 0.5, 1.5], [0.0; 3], 0.0);
    for pallets in 1..=4 {
        let stays = [0, 1, 2].map(|stage| times[stage] * (1.0 + queues[stage]));
        rate = f64::from(pallets) / stays.iter().sum::<f64>();
        queues = stays.map(|stay| rate * stay);
    }
    let route = json!([{"at": "a", "time": exponential(1.0), "take": "pallet"}, {"b": exponential(0.5)}, {"c": exponential(1.5)}]);
    let found = long_run(
        json!({"resources": [{"name": "pallet", "count": 4}], "jobs": {"generate": {"route": route}}, "policies": ["fifo"]}),
    );
    assert_close(mean(&found, "fifo", "throughput"), rate);
}

/// Two M/M/1 queues fed together take (12 − ρ) / 8 times as long as one (Flatto and Hahn 1984). With no queue, the
/// longest of n exponential times has the n-th harmonic number as its mean.
#[test]
fn a_fork_and_join() {
    let flow = |stages: Value, branches: Value| {
        let stream = json!({"interarrival": exponential(2.5), "route": [{"parallel": branches}]});
        mean(
            &long_run(json!({"stages": stages, "jobs": {"generate": stream}, "policies": ["fifo"]})),
            "fifo",
            "mean_flow",
        )
    };
    assert_close(
        flow(json!(["a", "b"]), json!([[{"a": exponential(1.0)}], [{"b": exponential(1.0)}]])),
        11.6 / 8.0 / 0.6,
    );
    let copies = json!([{"copies": 4, "route": [{"a": exponential(1.0)}]}]);
    assert_close(flow(json!([{"name": "a", "machines": "unlimited"}]), copies), 25.0 / 12.0);
}

/// Bulk service (Bailey 1954): the queue is geometric in the root r of r + r² + r³ = λ / μ, and a wait is r / (λ (1 − r))
/// for a job that finds the oven at work.
#[test]
fn an_oven_that_takes_up_to_three() {
    let root = (0..200).fold(0.5, |root: f64, _| 1.5 / (1.0 + root + root * root) / 2.0 + root / 2.0);
    let busy = 1.5 / (1.0 - root + 1.5);
    let stream = json!({"interarrival": exponential(1.0), "times": [{"dist": "exponential", "mean": 1e-6}]});
    // A batch takes the longest of its jobs' times, so the time that all share is that of loading.
    let stage = json!({"batch": 3, "load": exponential(1.5)});
    let found = long_run(json!({"stages": [stage], "jobs": {"generate": stream}, "policies": ["fifo"]}));
    assert_close(number(&policy(&found, "fifo")["stages"][0]["utilisation"]), busy);
    assert_close(mean(&found, "fifo", "mean_flow"), 1.5 + busy * root / (1.0 - root));
}
