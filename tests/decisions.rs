//! Metrics by formula, the choice of a design, racing and precision.

use crate::common::{Desk, assert_near, assert_says, mean, number, policy, results, said, seeds};
use serde_json::Value;

const TESTERS: &str = "
factors: {testers: [1, 2, 3, 4]}
horizon: 1000
stages: [cut, {name: test, machines: $testers, buffer: 0}]
jobs: {generate: {times: [2, 5]}}
policies: [fifo]
";

/// An M/M/n queue.
const QUEUE: &str = "
horizon: 2000
warmup: 100
replications: 200
factors: {n: [1, 2, 3, 4], between: [4, 0.8]}
decide: [n]
stages: [{machines: $n}]
jobs: {generate: {interarrival: {dist: exponential, mean: $between}, times: [{dist: exponential, mean: 1}]}}
policies: [fifo, spt]
";

#[test]
fn a_formula_is_worked_out_in_each_replication() {
    let desk = Desk::with(
        "{stages: 1, jobs: [[[1, 3]]], replications: 4000, policies: [listed], metrics: {fee: price * square, square: makespan ^ 2}}",
    );
    let found = desk.results("shop.yaml --set price=3 --raw");
    // The mean of the square, which is 13/3, and not the square of the mean.
    assert_near(mean(&found, "listed", "fee"), 13.0, 0.3);
    for row in desk.rows("out/replications.csv").iter().take(50) {
        assert_near(row["fee"].parse().unwrap(), 3.0 * row["makespan"].parse::<f64>().unwrap().powi(2), 1e-9);
    }
}

#[test]
fn a_faulty_formula_is_refused_with_its_place() {
    let cases: [(&str, &[&str]); 13] = [
        ("metrics: {a: 2 * outptu}", &["shop.yaml:7:14", "did you mean `output`"]),
        ("metrics: {a: b + 1, b: c, c: 2 * b}", &["circle", "`b` uses `c` uses `b`"]),
        ("metrics: {a: 1 / (testers - 2)}", &["division by 0", "testers=2"]),
        ("metrics: {a: 1 / lost}", &["`a`", "replication 1", "division by 0"]),
        ("metrics: {a: makespan}", &["needs a last job"]),
        ("metrics: {output: 1}", &["is taken"]),
        ("objective: {maximize: mean_flow}", &["the other way"]),
        ("objective: 2 * output", &["under `metrics`"]),
        ("decide: [tester]", &["did you mean `testers`"]),
        ("require: [output]", &["a comparison"]),
        ("require: [1 <= output <= 5]", &["a range as two"]),
        ("require: [testers > 9]", &["no combination"]),
        ("require: [yield >= 95]", &["0.95 or 95%"]),
    ];
    cases
        .iter()
        .for_each(|(line, words)| Desk::with(format!("{TESTERS}{line}")).refuses("run shop.yaml --no-charts", words));
}

#[test]
fn requirements_rule_designs_out() {
    // One to four testers give 199, 398, 497 and 497 parts.
    let choice = |more: &str| {
        results(format!("{TESTERS}decide: testers\nmetrics: {{cost: 100 * testers}}\n{more}"))["decision"].clone()
    };
    let testers = |more: &str| choice(more)["factors"]["testers"].clone();
    assert_eq!(testers("objective: cost\nrequire: [output >= 398]"), 2);
    assert_eq!(testers("objective: cost\nrequire: [398 < output]"), 3);
    assert_eq!(testers("objective: output\nrequire: [cost / output <= 0.55]"), 2);
    assert_eq!(testers("objective: output\nrequire: [output >= 1.9 * cost]"), 2);
    assert_eq!(choice("require: [testers <= 2]")["ranking"].as_array().unwrap().len(), 2);
    let none = choice("require: [output >= 600]");
    assert!(
        none["factors"].is_null() && none["clear"] == false && none["ranking"][0]["factors"]["testers"] == 3,
        "{none}"
    );
}

#[test]
fn a_design_is_judged_under_every_condition() {
    let scenario = format!("{QUEUE}metrics: {{cost: n + mean_flow}}\nobjective: cost\nrequire: [mean_flow <= 2]")
        .replace(", spt", "");
    let found = results(&scenario);
    let best = &found["decision"]["ranking"][0];
    // Erlang's formula gives flow times of 1.016 and 1.641 for two machines.
    assert!(best["factors"]["n"] == 2 && found["decision"]["clear"] == true, "{best}");
    assert_near(number(&best["mean"]), 2.0 + (1.016 + 1.641) / 2.0, 0.03);
    let said = said(&scenario);
    ["Choose n=2", "surely meets mean_flow <= 2", "at worst, with between=0.8", "If only between=4 mattered, n=1"]
        .iter()
        .for_each(|words| assert_says(&said, words));
    assert!(!said.contains("backlog"), "{said}");
}

#[test]
fn threads_change_nothing_and_shards_run_in_full() {
    let desk = Desk::with(format!("{QUEUE}metrics: {{cost: n + mean_flow}}\nobjective: cost"));
    let (raced, full) = (desk.results("shop.yaml --threads 1"), desk.results("shop.yaml --no-racing"));
    assert_eq!(raced, desk.results("shop.yaml --threads 3"));
    assert!(raced != full && raced["decision"]["ranking"][0] == full["decision"]["ranking"][0]);
    (1..=3).for_each(|shard| _ = desk.ok(&format!("run shop.yaml --shard {shard}/3 --out parts")));
    assert_eq!(serde_json::from_str::<Value>(&desk.ok("merge parts --json --no-charts")).unwrap(), full);
    desk.refuses("run shop.yaml --shard 1/2 --set precision=0.01", &["precision"]);
}

/// In each design a stage of its own takes the time, so designs share no draws, and `means` are the true values.
fn apart(means: &[f64], replications: u64) -> shopsim::Scenario {
    let time = |design: usize, stage: usize| {
        if design == stage { format!("{{dist: gamma, mean: {}, sd: 5}}", means[design]) } else { "0".into() }
    };
    let level = |design: usize| {
        format!(
            "{{d: {design}, times: [{}]}}",
            Vec::from_iter((0..means.len()).map(|stage| time(design, stage))).join(", ")
        )
    };
    let levels = Vec::from_iter((0..means.len()).map(level)).join(", ");
    let text = format!(
        "{{factors: {{design: [{levels}]}}, decide: design, replications: {replications}, stages: {}, jobs: [{{times: $times}}], policies: [listed]}}",
        means.len()
    );
    shopsim::Scenario::from_yaml(&text).unwrap().threads(1)
}

#[test]
fn a_false_clear_winner_is_as_rare_as_promised() {
    let trials = seeds(400).end;
    for means in [&[10.0, 10.0][..], &[10.0, 10.0, 10.0, 10.5, 11.0, 12.0, 14.0, 20.0]] {
        let is_clear = |seed: &u64| {
            let found: Value =
                serde_json::from_str(&apart(means, 300).set("seed", seed).run().unwrap().to_json()).unwrap();
            found["decision"]["clear"] == true
        };
        let share = (0..trials).filter(is_clear).count() as f64 / trials as f64;
        println!("{} designs: {share}", means.len());
        // Twice the trials' own standard error.
        assert!(share <= 0.05 + 2.0 * (0.05 * 0.95 / trials as f64).sqrt(), "{means:?}: {share}");
    }
}

#[test]
fn a_thousand_designs_take_under_a_fifth_of_the_work() {
    let desk = Desk::with(
        "
factors: {a: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], b: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], c: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]}
decide: [a, b, c]
replications: 500
metrics: {cost: makespan + 3 * (a + b + c)}
objective: cost
stages: [{machines: $a}, {machines: $b}, {machines: $c}]
jobs: [{quantity: 20, times: [{dist: exponential, mean: 3}, {dist: exponential, mean: 6}, {dist: exponential, mean: 4}]}]
policies: [fifo]",
    );
    let (raced, full) = (desk.results("shop.yaml --trace 0"), desk.results("shop.yaml --trace 0 --no-racing"));
    let work: f64 =
        raced["decision"]["ranking"].as_array().unwrap().iter().map(|design| number(&design["replications"])).sum();
    assert!(work <= 0.2 * 1000.0 * 500.0, "{work}");
    assert_eq!(raced["decision"]["factors"], full["decision"]["factors"]);
}

#[test]
fn precision_stops_where_a_plain_run_would_have_been_as_precise() {
    let desk = Desk::with("{stages: 1, jobs: [[{dist: exponential, mean: 10}]], policies: [listed]}");
    for (precision, least) in [(0.05, 1_300), (0.01, 36_000)] {
        let found = desk.results(&format!("shop.yaml --set precision={precision}"));
        let (count, known) =
            (found["replications"].as_u64().unwrap(), &policy(&found, "listed")["metrics"]["makespan"]);
        assert!(
            (least..least * 3 / 2).contains(&count)
                && number(&known["ci95"][1]) <= (1.0 + precision) * number(&known["mean"]),
            "{count}"
        );
        assert_eq!(found["cells"], desk.results(&format!("shop.yaml --replications {count}"))["cells"]);
    }
    assert_says(
        &desk.ok("run shop.yaml --no-charts --set precision=0.01 --replications 100").replace("\n ", ""),
        "is not reached",
    );
}

#[test]
fn a_factor_has_its_effect_with_an_interval() {
    let scenario = "{factors: {t: [2, 5]}, stages: 1, jobs: [[{dist: exponential, mean: $t}]], policies: [listed], replications: 3200}";
    let effect = &results(scenario)["overall"]["by_factor"][0]["levels"][1]["effect"];
    // The paired difference is three times a unit exponential.
    assert_near(number(&effect["mean"]), 3.0, 0.15);
    assert_near(number(&effect["ci95"][1]) - number(&effect["mean"]), 2.04 * 3.0 / 3200f64.sqrt(), 0.04);
    assert_says(&said(scenario), "`decide: [t]`");
}

#[test]
fn an_overloaded_design_cannot_keep_a_limit_by_leaving_jobs_unfinished() {
    let shop = "{factors: {n: [1, 2]}, decide: [n], stages: [{machines: $n}], policies: [fifo, lifo], horizon: 300, replications: 60,
        jobs: {generate: {interarrival: {dist: exponential, mean: 2}, times: [{dist: exponential, mean: 3}]}},
        metrics: {cost: n}, objective: cost, require: [mean_flow <= 12]}";
    assert_eq!(results(shop)["decision"]["factors"]["n"], 2);
    assert_says(&said(shop), "keeps mean_flow <= 12 only as it leaves about");
    assert_says(&said(shop.replace(", require: [mean_flow <= 12]", "")), "But it does not keep up");
    let in_turn =
        shop.replace("mean_flow <= 12", "mean_flow <= 99").replace(", lifo", "").replace("mean: 3", "mean: 2.6");
    assert_says(&said(&in_turn), "But it does not keep up");
    assert_eq!(results(&in_turn)["decision"]["clear"], false);
}

#[test]
fn what_never_showed_is_not_ruled_out() {
    let shop = "{stages: 1, jobs: [[[1, 9]]], deadline: 8.96, require: [on_time >= 99.9%], policies: [fifo], replications: 50}";
    let decision = &results(shop)["decision"];
    assert_eq!((&decision["clear"], &decision["ranking"][0]["requirements"][0]["mean"]), (&false.into(), &1.0.into()));
    // Wilson's bound is under 0.1% from 3,838 replications on.
    let shop = "{stages: 1, jobs: [[[1, 9]]], deadline: 20, objective: on_time, precision: 0.001, policies: [fifo]}";
    assert!((3_838.0..4_500.0).contains(&number(&results(shop)["replications"])));
    let shop = "{stages: 1, jobs: [[{dist: empirical, values: [1, 1000], weights: [1e9, 1]}]], precision: 0.01, policies: [fifo]}";
    assert_says(&said(shop), "could have been missed");
}

#[test]
fn no_design_is_chosen_by_a_figure_that_none_has() {
    let shop = "{factors: {p: [0, 1], t: [1, 5]}, decide: [t], objective: mean_flow, policies: [fifo],
        jobs: [{quantity: 2, route: [{at: a, time: $t, then: {scrap: $p}}]}]}";
    let decision = &results(shop)["decision"];
    assert!(decision["factors"].is_null() && decision["clear"] == false);
}
