//! Searches and bounds against brute force and published optima.

use crate::common::{Desk, assert_says, mean, number, policy, results, seeds};
use crate::random_shop::{CORE, Dice, FAST, FLOOR, shop};
use serde_json::{Value, json};

fn orders(jobs: usize) -> Vec<Vec<usize>> {
    let inserted = |order: &Vec<usize>| {
        Vec::from_iter((0..jobs).map(|place| [&order[..place], &[jobs], &order[place..]].concat()))
    };
    if jobs == 0 { vec![Vec::new()] } else { orders(jobs - 1).iter().flat_map(inserted).collect() }
}

/// The best value of the objective over all first-stage orders.
fn brute_force(shop: &Value) -> f64 {
    let (objective, all) = (shop["objective"].as_str().unwrap(), orders(shop["jobs"].as_array().unwrap().len()));
    let values = all.chunks(60).flat_map(|orders| {
        let mut shop = shop.clone();
        shop["policies"] =
            orders.iter().enumerate().map(|(index, order)| json!({"name": index, "sequence": order})).collect();
        let found = Desk::with(shop).results("shop.yaml --engine events");
        (0..orders.len()).map(move |index| mean(&found, &index.to_string(), objective))
    });
    values.reduce(if ["throughput", "on_time"].contains(&objective) { f64::max } else { f64::min }).unwrap()
}

#[test]
fn exact_equals_brute_force_and_every_bound_stays_below() {
    let objectives = [
        "makespan",
        "makespan",
        "total_completion",
        "mean_flow",
        "mean_wait",
        "ctv",
        "total_idle",
        "throughput",
        "mean_wip",
        "weighted_tardiness",
        "max_lateness",
        "tardy_jobs",
        "on_time",
    ];
    for seed in seeds(200) {
        let mut dice = Dice::new(seed);
        let all = [FAST, &CORE[4..], FLOOR].concat();
        let mut shop = shop(&mut dice, [&all[..], FAST, &FAST[1..], &FAST[1..4]][seed as usize % 4], 5, false);
        let objective = dice.pick(&objectives);
        shop["objective"] = json!(objective);
        let (best, sign) =
            (brute_force(&shop), if ["throughput", "on_time"].contains(&objective) { -1.0 } else { 1.0 });
        shop["policies"] = json!(["exact", "optimize", "neh"]);
        for reference in
            ["hindsight", "lower_bound", "stage_bound"].into_iter().take(if objective == "makespan" { 3 } else { 2 })
        {
            shop["reference"] = json!(reference);
            let found = results(&shop);
            let [exact, optimize, neh] = ["exact", "optimize", "neh"].map(|name| mean(&found, name, objective));
            assert!(
                (exact - best).abs() < 1e-6 && policy(&found, "exact")["proven"] == true,
                "seed {seed}: {exact} against {best} in {shop}"
            );
            assert!(
                (optimize - best).abs() < 1e-6 && sign * (neh - best) > -1e-6,
                "seed {seed}: {optimize}, {neh} against {best} in {shop}"
            );
            if let (Some(gap), true) = (policy(&found, "exact")["metrics"]["gap"]["mean"].as_f64(), best > 0.0) {
                let bound = best / (1.0 + gap / 100.0);
                assert!(
                    sign * (best - bound) > -1e-6 && (reference != "hindsight" || gap.abs() < 1e-6),
                    "seed {seed}: {reference} {bound} against {best} in {shop}"
                );
            }
        }
    }
}

fn two_stages(dice: &mut Dice, stages: Value) -> Value {
    let jobs: Vec<Value> = (0..dice.roll(2, 5))
        .map(|_| json!({"times": [dice.roll(1, 9), dice.roll(1, 9)], "type": dice.roll(1, 2)}))
        .collect();
    json!({"stages": stages, "jobs": jobs, "objective": "makespan"})
}

#[test]
fn johnson_and_gilmore_gomory_are_optimal_on_two_machines() {
    for seed in seeds(60) {
        let (name, no_wait) = if seed % 2 == 0 { ("johnson", false) } else { ("gilmore_gomory", true) };
        let mut shop = two_stages(&mut Dice::new(seed), json!([{}, {"no_wait": no_wait}]));
        let best = brute_force(&shop);
        shop["policies"] = json!([name]);
        assert_eq!(mean(&results(&shop), name, "makespan"), best, "{shop}");
    }
}

#[test]
fn the_type_bound_stays_below_the_optimum() {
    for seed in seeds(40) {
        let mut shop = two_stages(&mut Dice::new(seed), json!([{"machines": 2, "eligibility": "nested"}, {}]));
        (shop["policies"], shop["reference"]) =
            (json!(["exact", {"sequence": "johnson_typed", "assign": "best_fit"}]), json!("type_bound"));
        let found = results(&shop);
        assert!(mean(&found, "exact", "gap") >= 0.0 && mean(&found, "johnson_typed", "gap") >= 0.0, "{shop}");
    }
}

#[test]
fn published_optima_of_taillards_first_instance() {
    let variants = [
        ("exact", "{}", "makespan", 1278.0),
        ("optimize", "{}", "makespan", 1278.0),
        ("optimize", "{no_wait: true}", "makespan", 1486.0),
        ("optimize", "{buffer: 0}", "makespan", 1374.0),
        ("optimize", "{}", "total_completion", 14033.0),
        ("neh", "{}", "makespan", 1286.0),
    ];
    for (name, stage, objective, best) in variants {
        let found = results(format!(
            "{{jobs: {{taillard: 1}}, stage_defaults: {stage}, objective: {objective}, policies: [{name}]}}"
        ));
        assert_eq!(mean(&found, name, objective), best, "{name} with {stage}");
    }
}

#[test]
fn on_a_small_budget_exact_gives_its_best_order_and_a_bound() {
    let found = results("{jobs: {taillard: 51}, policies: [{sequence: exact, effort: 0.001}]}");
    let exact = policy(&found, "exact");
    assert!(
        exact["proven"] == false && number(&exact["bound"]) <= 3846.0 && mean(&found, "exact", "makespan") >= 3846.0,
        "{exact}"
    );
}

#[test]
fn robust_gains_on_fresh_replications_for_each_risk() {
    let found = results(
        "{jobs: {taillard: 2}, spread: 0.6, replications: 4000, deadline: 1480, policies: [{sequence: optimize, effort: 0.3}, {sequence: robust, effort: 0.3},
          {name: p95, sequence: robust, risk: p95, effort: 0.3}, {name: cvar, sequence: robust, risk: cvar95, effort: 0.3}, {name: due, sequence: robust, risk: deadline, effort: 0.3}]}",
    );
    let tail = |name| number(&policy(&found, name)["metrics"]["makespan"]["p95"]);
    assert!(mean(&found, "robust", "makespan") < mean(&found, "optimize", "makespan"));
    assert!(tail("p95") < tail("optimize") && tail("cvar") < tail("optimize"));
    assert!(mean(&found, "due", "on_time") > mean(&found, "optimize", "on_time"));
}

#[test]
fn planning_for_the_wrong_realization_has_a_price() {
    // At its lower bound x belongs first, and at its upper bound last.
    let found = results(
        "{stages: 2, realization: upper, jobs: [{id: x, times: [[1, 20], 6]}, {id: y, times: [4, 9]}], policies: [robust, {name: wrong, sequence: robust, assume: lower}]}",
    );
    assert_eq!(["robust", "wrong"].map(|name| mean(&found, name, "makespan")), [30.0, 35.0]);
}

#[test]
fn robust_says_when_its_budget_cannot_sample_the_shop() {
    let results = results(
        "{stages: [{machines: 2, setup: {change: 1}}, {}], replications: 1, jobs: [{quantity: 20000, times: [[1, 9], 2]}],
          policies: [{sequence: robust, effort: 0.000001}]}",
    );
    assert_says(policy(&results, "robust")["remark"].as_str().unwrap(), "too small to sample");
}
