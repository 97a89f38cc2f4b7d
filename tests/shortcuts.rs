//! The engine's shortcuts give what the long way gives.

use crate::common::{Desk, policy, results, seeds};
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};
use shopsim::{Registry, Scenario, Waiting};

fn dice(seed: u64) -> rand_pcg::Pcg64Mcg {
    rand_pcg::Pcg64Mcg::seed_from_u64(seed)
}

fn figures(found: &Value, name: &str) -> Value {
    json!(["metrics", "machines", "stages", "resources"].map(|part| &policy(found, name)[part]))
}

/// A way that takes no time changes nothing, but makes every stage take its turns and every post tend its machine.
#[test]
fn handing_on_and_resting_posts_change_no_figure() {
    for seed in seeds(60) {
        let mut dice = dice(seed);
        let is_whole = dice.random_bool(0.4);
        let time = |mean: u32| match is_whole {
            true => json!({"dist": "integer", "low": 1, "high": 2 * mean}),
            false => json!({"dist": "exponential", "mean": mean}),
        };
        let is_routed = dice.random_bool(0.5);
        let mut stages = Vec::from_iter((0..4).map(|_| json!({"machines": dice.random_range(1..4)})));
        for stage in &mut stages {
            let mut maybe = |key: &str, value| dice.random_bool(0.5).then(|| stage[key] = value).is_some();
            maybe("setup", json!({"change": time(1)}));
            if maybe("failures", json!({"between": time(30), "repair": time(4)})) {
                maybe("needs", json!({"repair": "fitter"}));
            }
        }
        stages[2]["buffer"] = if is_routed { Value::Null } else { dice.random_range(0..3).into() };
        let mut route = || {
            let step =
                |place| json!({format!("S{}", if is_routed { dice.random_range(1..=4) } else { place }): time(4)});
            Value::from_iter((1..=4).map(step))
        };
        let (routes, gap) = (json!({"A": route(), "B": route()}), dice.random_bool(0.7).then(|| time(9)));
        let mut shop = json!({
            "horizon": 1500, "warmup": 100, "replications": 2, "seed": seed, "resources": [{"name": "fitter"}],
            "stages": stages, "routes": routes, "jobs": {"generate": {"type": {"A": 1, "B": 2}, "interarrival": gap}},
            "policies": ["fifo", "spt"],
        });
        let quick = results(&shop);
        shop["stages"].as_array_mut().unwrap().push(json!({"name": "unused", "transport": 1}));
        let slow = results(&shop);
        for name in ["fifo", "spt"] {
            assert_eq!(policy(&quick, name)["metrics"], policy(&slow, name)["metrics"], "{shop}");
        }
    }
}

/// Hundreds of jobs wait, with many ties, and the rules are written out here as the manual has them.
#[test]
fn the_bounded_rules_choose_as_a_look_at_every_job_does() {
    for seed in seeds(6) {
        let (mut dice, types) = (dice(seed), [3, 40][seed as usize % 2]);
        let job = |_| {
            let due = dice.random_bool(0.9).then(|| 10 * dice.random_range(0..200));
            json!({"type": format!("T{}", dice.random_range(0..types)), "times": [dice.random_range(1..9), 3], "due": due})
        };
        let shop = json!({
            "stages": [{"machines": 2, "setup": {"change": 2}}, {"setup": {"change": 1}}], "jobs": Value::from_iter((0..400).map(job)),
            "policies": ["critical_ratio", "ratio", "least_setup", "setup"],
        });
        let mut registry = Registry::default();
        registry.add_dispatch("setup", "", |job: &Waiting| job.setup());
        registry.add_dispatch("ratio", "", |job: &Waiting| {
            job.due().map_or(f64::INFINITY, |due| (due - job.now()) / job.work_left())
        });
        let found = Scenario::from_yaml(&shop.to_string()).unwrap().run_with(&registry).unwrap().to_json();
        let found = serde_json::from_str(&found).unwrap();
        assert_eq!(figures(&found, "critical_ratio"), figures(&found, "ratio"));
        assert_eq!(figures(&found, "least_setup"), figures(&found, "setup"));

        // Under a speed anywhere in the shop, `atc` and `atcs` look at every job.
        let mut shop = shop;
        shop["policies"] = json!(["atc", "atcs"]);
        let desk = Desk::with(&shop);
        desk.results("shop.yaml");
        let bounded = desk.read("out/schedule.csv");
        shop["stages"].as_array_mut().unwrap().push(json!({"machines": [{"name": "quick", "speed": 2}]}));
        shop["jobs"]
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .for_each(|job| job["times"].as_array_mut().unwrap().push(Value::Null));
        desk.write("shop.yaml", shop.to_string()).results("shop.yaml");
        assert!(bounded == desk.read("out/schedule.csv"), "seed {seed}");
    }
}

/// A warm-up of one tick is before every release, and leaves the bank kernel no front to keep.
#[test]
fn insertion_finds_the_same_order_from_a_kept_front() {
    for seed in seeds(20) {
        let mut dice = dice(seed);
        let stages = Value::from_iter((0..3).map(|_| json!({"machines": dice.random_range(1..9)})));
        let job = |_| json!({"release": dice.random_range(1..40), "times": Value::from_iter((0..3).map(|_| dice.random_range(1..30)))});
        let objective = ["makespan", "mean_flow"][seed as usize % 2];
        let mut shop = json!({"stages": stages, "jobs": Value::from_iter((0..40).map(job)), "objective": objective, "policies": ["neh"]});
        let kept = results(&shop);
        shop["warmup"] = 1e-6.into();
        assert_eq!(policy(&kept, "neh")["sequence"], policy(&results(&shop), "neh")["sequence"], "{shop}");
    }
}

/// Times of 0 and very long ones make the lanes fall back on single runs.
#[test]
fn banks_in_lanes_give_the_event_engines_results() {
    for seed in seeds(30) {
        let mut dice = dice(seed);
        let time = match seed % 4 {
            0 => json!({"dist": "exponential", "mean": 5}),
            1 => json!({"dist": "integer", "low": dice.random_range(0..3), "high": 6}),
            2 => json!([1, 9]),
            _ => json!([1e6, 3e7]),
        };
        let stages = Value::from_iter((0..3).map(|_| json!({"machines": dice.random_range(1..9)})));
        let (count, last) = (dice.random_range(1..40), dice.random_range(0..2) * 30);
        let job = |job: usize| {
            let release = dice.random_range(0..=last);
            json!({"type": format!("T{}", job % 3), "times": [time, time, time], "release": release, "due": 30})
        };
        let jobs = Value::from_iter((0..count).map(job));
        let policies = &["listed", "lpt", "random"][..1 + seed as usize % 3];
        let desk = Desk::with(json!({"stages": stages, "jobs": jobs, "replications": 40, "policies": policies}));
        assert_eq!(desk.results("shop.yaml"), desk.results("shop.yaml --engine events"), "seed {seed}");
    }
}
