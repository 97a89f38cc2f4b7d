//! `init`, `check`, `list`, `schema` and `completions`.

use crate::common::{Desk, project};
use serde_json::Value;

#[test]
fn every_example_can_be_written_and_run_in_an_empty_folder() {
    let listed = Desk::new().ok("list");
    let examples = Vec::from_iter(
        listed.split("Examples").nth(1).unwrap().lines().skip(1).filter_map(|line| line.split_whitespace().next()),
    );
    assert_eq!(
        examples.len(),
        std::fs::read_dir(project("scenarios"))
            .unwrap()
            .filter(|file| file.as_ref().unwrap().path().extension().is_some_and(|end| end == "yaml"))
            .count()
    );
    for name in examples {
        let desk = Desk::new();
        desk.ok(&format!("init {name}"));
        assert!(!desk.told(&format!("check {name}.yaml")).contains("warning"));
        let answer = desk.ok(&format!("run {name}.yaml --replications 20 --no-charts"));
        assert!(
            answer.contains(if name == "foundry" { "The resource rack holds" } else { "The bottleneck is" }),
            "{answer}"
        );
        desk.refuses(&format!("init {name}"), &["already here"]);
    }
}

#[test]
fn check_writes_nothing() {
    let desk = Desk::with("{stages: 2, jobs: [[1, 2]]}");
    assert!(desk.ok("check shop.yaml").contains("1 job, 2 stages"));
    assert_eq!(desk.files(""), ["shop.yaml"]);
}

#[test]
fn the_summary_names_the_path_that_ran() {
    let path = |stages, flags| {
        Desk::with(format!("{{stages: {stages}, jobs: [[[1, 2]]], policies: [listed]}}"))
            .ok(&format!("run shop.yaml --no-charts {flags}"))
    };
    assert!(
        path("1", "").contains("vector line kernel")
            && path("[{machines: 2}]", "").contains("bank kernel")
            && path("1", "--engine events").contains("event engine")
    );
}

#[test]
fn the_schema_takes_every_shipped_scenario_and_no_misspelt_key() {
    let schema = jsonschema::validator_for(&serde_json::from_str(&Desk::new().ok("schema")).unwrap()).unwrap();
    let is_valid = |text: &str| schema.is_valid(&serde_yaml::from_str::<Value>(text).unwrap());
    let files = ["scenarios", "scenarios/papers", "tests/stored/format-1"]
        .into_iter()
        .flat_map(|folder| std::fs::read_dir(project(folder)).unwrap())
        .map(|file| file.unwrap().path());
    files
        .filter(|path| path.extension().is_some_and(|end| end == "yaml"))
        .for_each(|path| assert!(is_valid(&std::fs::read_to_string(&path).unwrap()), "{path:?}"));
    assert!(
        !is_valid("{stages: [{machnes: 2}], jobs: [[1]]}") && !is_valid("{stages: 1, jobs: [[1]], policies: [nehh]}")
    );
}

#[test]
fn completions_know_the_flags() {
    ["bash", "zsh", "fish", "powershell"]
        .into_iter()
        .for_each(|shell| assert!(Desk::new().ok(&format!("completions {shell}")).contains("replications")));
}
