//! Bad input gets exit 2, with the place, the cause and the fix.

use crate::common::Desk;

/// Each case is a scenario, and words that the message must hold.
fn refused(cases: &[(&str, &[&str])]) {
    cases.iter().for_each(|(scenario, words)| Desk::with(scenario).refuses("run shop.yaml", words));
}

#[test]
fn faults_in_the_yaml() {
    refused(&[
        (
            "stages:\n  - name: cut\n    machnes: 2\njobs: [[1]]",
            &["shop.yaml:3:5", "stage `cut`", "did you mean `machines`"],
        ),
        ("stages: 1\njobs: [[1]]\nstages: 2", &["shop.yaml:3:1", "repeated"]),
        ("stages: 1\njobs:\n\t- times: [1]", &["shop.yaml:3", "tab"]),
        ("stages: [1\njobs: 2", &["not valid YAML"]),
        ("", &["shopsim init"]),
        ("{version: 2, stages: 1, jobs: [[1]]}", &["version"]),
        ("stages: 1\njobs: [[1]]\n---\nstages: 2", &["several"]),
    ]);
}

#[test]
fn faults_in_times() {
    let times = [
        ("[5, 2]", "reversed"),
        ("-1", "negative"),
        (".nan", "finite"),
        (".inf", "finite"),
        ("soon", "soon"),
        ("1e12", "9e9"),
        ("[1, 2, 3]", "[low, high]"),
        ("{dist: gama, mean: 1, sd: 1}", "`gamma`"),
        ("{dist: gamma, mean: 1}", "`sd` is missing"),
        ("{dist: exponential, mean: 1, sd: 1}", "no `sd`"),
        ("{dist: normal, mean: 1, sd: 0.1, low: 50, high: 60}", "almost never"),
        ("{dist: uniform, mean: 1, sd: 9}", "below 0"),
        ("{by_machine: {mil-1: 3}}", "`mill-1`"),
        ("1:30", "time_unit"),
    ];
    for (time, word) in times {
        Desk::with(format!("stages: [saw, mill]\njobs:\n- id: shaft\n  times:\n  - 1\n  - {time}"))
            .refuses("run shop.yaml", &["shop.yaml:6", "`shaft`", "`mill`", word]);
    }
}

#[test]
fn faults_in_the_shop_and_the_study() {
    refused(&[
        ("{stages: [{buffer: 1}], jobs: [[1]]}", &["first stage"]),
        ("{stages: [a, a], jobs: [[1, 1]]}", &["two stages"]),
        ("{stages: [2, 3], jobs: [[1, 1]]}", &["{machines: N}"]),
        ("{stages: 2, jobs: [[1]]}", &["one time per stage"]),
        ("{stages: [cut], jobs: [{times: {cat: 1}}]}", &["did you mean `cut`"]),
        ("{stages: 1, jobs: [{id: a, times: [1]}, {id: a, times: [1]}]}", &["duplicate", "`a`"]),
        ("{stages: 1, jobs: [[null]]}", &["no time"]),
        (
            "{stages: [{name: mill, machines: [{types: [a]}]}], jobs: [{id: gear, type: b, times: [1]}]}",
            &["gear", "mill"],
        ),
        ("{stages: 4, jobs: [[1, 1, 1, 1]], policies: [johnson]}", &["johnson_multi"]),
        ("{stages: 1, jobs: [[1]], policies: [nehh]}", &["did you mean `neh`"]),
        ("{stages: 1, jobs: [[1]], policies: [spt, spt]}", &["`name`"]),
        ("{stages: 1, jobs: [[1]], policies: [{sequence: spt, effort: 2}]}", &["no effect"]),
        ("{stages: 1, jobs: [[1], [2]], policies: [{sequence: [2]}]}", &["lacks `1`"]),
        ("{stages: 1, jobs: [[1]], objective: on_time}", &["deadline"]),
        ("{stages: 1, jobs: [[1]], objective: ctv, reference: stage_bound}", &["lower_bound"]),
        ("{stages: 1, jobs: [[1]], warmup: 5}", &["warmup"]),
        ("{stages: 1, jobs: [[1]], spread: 20}", &["0 to 1"]),
        ("{stages: 1, jobs: [[1]], replications: 0}", &["replications"]),
        ("{stages: 1, jobs: [{quantity: 3, times: [8e9]}]}", &["larger unit"]),
        (
            "{stages: [{}, {no_wait: true}], no_wait_launch: safe, jobs: [[1, {dist: exponential, mean: 1}]]}",
            &["upper bound"],
        ),
        ("{factors: {n: [1, 0]}, stages: 1, jobs: [[$(1 / n)]]}", &["division", "n=0"]),
        ("{factors: {a: [$b], b: [$a]}, stages: 1, jobs: [[$a]]}", &["by itself"]),
        ("{jobs: {file: shop.yml}}", &["did you mean `shop.yaml`"]),
    ]);
}

#[test]
fn input_past_the_limits() {
    let laughs: String =
        (1..30).map(|level| format!("a{level}: &a{level} [{}]\n", format!("*a{}, ", level - 1).repeat(9))).collect();
    let levels = format!("{:?}", Vec::from_iter(0..100));
    refused(&[
        (&format!("a0: &a0 x\n{laughs}"), &["limit"]),
        (&format!("jobs: {}", "[".repeat(200_000)), &["nesting"]),
        (&format!("jobs:\n  {}1", "- ".repeat(5_000)), &["nesting"]),
        (&format!("{{stages: 1, jobs: [[$({}1{})]]}}", "(".repeat(9_000), ")".repeat(9_000)), &["nested"]),
        ("{stages: 1000000000, jobs: [[1]]}", &["limit"]),
        ("{stages: [{machines: 1000000000}], jobs: [[1]]}", &["limit"]),
        ("{stages: 1, jobs: [{quantity: 2000000, times: [1]}, {quantity: 2000000, times: [1]}]}", &["limit"]),
        // The first cell's fault shows only once its jobs are built, so the counts came before.
        (
            &format!("{{factors: {{n: {levels}}}, stages: 1, jobs: [[null], {{quantity: 200000, times: [$n]}}]}}"),
            &["job lists pass the limit"],
        ),
        ("{stages: 1000, jobs: {generate: {count: 1000000, times: [1]}}}", &["limit"]),
        (&format!("{{factors: {{a: {levels}, b: {levels}, c: {levels}}}, stages: 1, jobs: [[1]]}}"), &["cells"]),
    ]);
    let desk = Desk::new();
    std::fs::File::create(desk.path("huge.csv")).unwrap().set_len(1 << 30).unwrap();
    desk.refuses("run huge.csv", &["64 MB"]);
    desk.write("wide.csv", "1,".repeat(13_000_000)).refuses("run wide.csv", &["12000000 cells"]);
}

#[test]
fn faults_in_arguments() {
    let desk = Desk::with("{stages: 1, jobs: [[1]]}");
    for (flags, word) in [
        ("--objective speed", "makespan"),
        ("--realization norml", "`normal`"),
        ("--policy eddd", "`edd`"),
        ("--spread -1", "--spread"),
        ("--set x", "NAME=VALUE"),
        ("--shard 3/2", "I/N"),
        ("--instance 2", "benchmark"),
        ("--seconds 0", "--seconds"),
        ("--out shop.yaml/below", "--out"),
    ] {
        desk.refuses(&format!("run shop.yaml {flags}"), &[word]);
    }
}
