//! Results depend on the scenario and the seed, and on nothing else.

use crate::common::{Desk, mean, policy, results, seeds, text};
use crate::random_shop::{CORE, Dice, FAST, FLOOR, any_policy, shop};
use serde_json::json;

fn files(desk: &Desk, flags: &str) -> [String; 4] {
    desk.results(&format!("shop.yaml --raw {flags}"));
    ["results.json", "replications.csv", "jobs.csv", "schedule.csv"].map(|name| desk.read(&format!("out/{name}")))
}

#[test]
fn the_fast_paths_equal_the_event_engine() {
    for seed in seeds(300) {
        let mut dice = Dice::new(seed);
        // Banks are fast only on their own, so half of the shops have none and a quarter little else.
        let features = [&FAST[1..], &FAST[1..], FAST, &["banks", "learning", "releases", "zeros", "speeds", "warmup"]]
            [seed as usize % 4];
        let mut shop = shop(&mut dice, features, if seed % 5 == 0 { 40 } else { 9 }, true);
        shop["policies"] =
            json!(["listed", "lpt", "fifo", "random", {"name": "kept", "sequence": "spt", "dispatch": "sequence"}]);
        shop["replications"] = json!(37);
        let desk = Desk::with(&shop);
        assert!(files(&desk, "--threads 1") == files(&desk, "--engine events --threads 1"), "seed {seed}: {shop}");
    }
}

#[test]
fn threads_and_other_policies_change_nothing() {
    for seed in seeds(40) {
        let mut dice = Dice::new(seed);
        let mut shop = shop(&mut dice, &[FAST, &CORE[4..], FLOOR].concat(), 8, true);
        shop["policies"] = json!([any_policy(&mut dice, "one"), any_policy(&mut dice, "other")]);
        shop["replications"] = json!(if seed % 10 == 0 { 10_050 } else { 150 });
        let desk = Desk::with(&shop);
        assert!(files(&desk, "--threads 1") == files(&desk, "--threads 3"), "seed {seed}: {shop}");
        let [both, alone] = ["", "--policy other"].map(|flags| desk.results(&format!("shop.yaml {flags}")));
        assert_eq!(mean(&both, "other", "mean_flow"), mean(&alone, "other", "mean_flow"), "seed {seed}");
        assert_eq!(policy(&both, "other")["machines"], policy(&alone, "other")["machines"], "seed {seed}");
    }
}

#[test]
fn vector_instructions_change_no_digit() {
    let desk = Desk::with(
        "{jobs: {taillard: 11}, spread: 0.4, replications: 200, realization: [uniform, normal, negative_exponential, positive_linear],
          policies: [neh, {sequence: optimize, effort: 0.02}, {sequence: robust, effort: 0.02}]}",
    );
    let run = "run shop.yaml --json --no-charts";
    let (widest, portable) = (desk.attempt(run), desk.command(run).env("SHOPSIM_VECTORS", "off").output().unwrap());
    assert!(text(&portable.stderr).contains("vector line kernel (portable)"));
    #[cfg(target_arch = "x86_64")]
    assert_eq!(text(&widest.stderr).contains("(AVX"), std::is_x86_feature_detected!("avx2"));
    assert_eq!(text(&widest.stdout), text(&portable.stdout));
    // Where there is only the portable build, its lanes still have to agree with single runs.
    assert_eq!(text(&widest.stdout), desk.ok(&format!("{run} --engine events")));
}

#[test]
fn the_seed_matters() {
    let makespan = |seed: u64| {
        mean(&results(format!("{{seed: {seed}, stages: 1, jobs: [{{times: [[1, 9]]}}]}}")), "listed", "makespan")
    };
    assert_ne!(makespan(1), makespan(2));
}
