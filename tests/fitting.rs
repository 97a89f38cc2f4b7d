//! `shopsim fit` on logs whose true distribution is known.

use crate::common::{Desk, assert_near, mean, number, policy};
use rand::SeedableRng;
use rand_distr::{Distribution, Exp, LogNormal, Uniform, Weibull};

#[test]
fn the_true_family_is_found_and_the_scenario_runs() {
    let (mut rng, mut log) = (rand_pcg::Pcg64Mcg::seed_from_u64(1), String::from("job,type,stage,minutes\n"));
    for job in 0..1500 {
        let times = [
            LogNormal::new(2.0, 0.6).unwrap().sample(&mut rng),
            Uniform::new(4.0, 8.0).unwrap().sample(&mut rng),
            Weibull::new(10.0, 6.0).unwrap().sample(&mut rng),
            Exp::new(0.2).unwrap().sample(&mut rng),
        ];
        log.extend(
            ["cut", "bend", "weld", "pack"]
                .iter()
                .zip(times)
                .map(|(stage, time): (_, f64)| format!("{job},gate,{stage},{time:.2}\n")),
        );
    }
    let desk = Desk::new();
    desk.write("log.csv", log).ok("fit log.csv");
    let scenario = desk.read("output/log/times.yaml");
    for wanted in [
        "\"cut\": {dist: lognormal",
        "\"bend\": {dist: uniform",
        "\"weld\": {dist: weibull",
        "\"pack\": {dist: exponential",
    ] {
        assert!(scenario.contains(wanted), "{scenario}");
    }
    assert!(desk.read("output/log/fit-1-gate-at-cut.svg").contains("lognormal"));
    assert_near(
        mean(&desk.results("output/log/times.yaml --replications 9000"), "listed", "makespan"),
        8.846 + 6.0 + 9.277 + 5.0,
        0.6,
    );
}

#[test]
fn few_or_odd_samples_fall_back_and_say_so() {
    let rows = [
        ("rare", vec![4, 9]),
        ("some", (1..=9).collect()),
        ("twin", (0..90).map(|n| n % 2 * 50 + n % 5 + 1).collect()),
    ];
    let log: String =
        rows.iter().flat_map(|(kind, times)| times.iter().map(move |time| format!("{kind},cut,{time}\n"))).collect();
    let desk = Desk::new();
    let told = desk.write("log.csv", format!("type,stage,time\n{log}")).ok("fit log.csv --no-charts");
    assert!(
        ["[4, 9]", "too few samples to fit (9 samples), so empirical", "no distribution fits"]
            .iter()
            .all(|words| told.contains(words)),
        "{told}"
    );
    desk.ok("check output/log/times.yaml");
}

#[test]
fn times_can_come_from_stamps_or_from_a_column_per_stage() {
    let fit = |log: &str| Desk::new().write("log.csv", log).ok("fit log.csv --no-charts");
    assert!(
        fit("machine,start,end\ncut,2027-03-01 23:50,2027-03-02 00:20\ncut,2027-03-02 08:00,2027-03-02 08:45\n")
            .contains("[30, 45]")
    );
    let across_a_clock_change = "stage,start,end
cut,2027-03-28T01:50:00+01:00,2027-03-28T03:10:00+02:00
cut,2027-10-31 02:45:00.5 +0200,2027-10-31T01:15:00.5Z
";
    assert!(fit(across_a_clock_change).contains("[20, 30]"));
    Desk::new()
        .write("log.csv", "stage,start,end\ncut,2027-03-28 01:50,2027-03-28 03:10+02:00\n")
        .refuses("fit log.csv", &["log.csv:2", "offset"]);
    assert!(fit("product,cut,weld\ngate,1,7\ngate,2,9\n").contains("gate at weld  [7, 9]"));
}

/// The makespan's figures for one job with the times fitted to a log.
fn refitted(times: &[f64]) -> serde_json::Value {
    let log = String::from_iter(times.iter().map(|time| format!("cut,{time}\n")));
    let desk = Desk::new();
    desk.write("log.csv", format!("stage,time\n{log}")).ok("fit log.csv --no-charts");
    policy(&desk.results("output/log/times.yaml --replications 300000 --policy listed"), "listed")["metrics"]["makespan"].clone()
}

#[test]
fn a_few_long_jams_are_not_fitted_away() {
    let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(2);
    for (count, jams, length) in [(4, 1, 100.0), (60, 1, 90.0), (150, 3, 250.0), (1000, 10, 60.0), (5000, 4, 900.0)] {
        let usual = LogNormal::new(2.3, 0.35).unwrap().sample_iter(&mut rng).take(count - jams);
        let times = Vec::from_iter(usual.map(|time: f64| (10.0 * time).round() / 10.0).chain(vec![length; jams]));
        let centre = times.iter().sum::<f64>() / count as f64;
        let sd = (times.iter().map(|time| (time - centre).powi(2)).sum::<f64>() / count as f64).sqrt();
        let found = refitted(&times);
        assert_near(number(&found["mean"]) / centre, 1.0, 0.015);
        assert_near(number(&found["sd"]) / sd, 1.0, 0.1);
        assert!(number(&found["max"]) >= 0.8 * length, "{count}: {found}");
    }
}

#[test]
fn a_fit_to_a_short_skewed_log_keeps_its_mean() {
    for seed in 0..8 {
        let rng = rand_pcg::Pcg64Mcg::seed_from_u64(seed);
        let times = Vec::from_iter(LogNormal::new(1.0, 1.0).unwrap().sample_iter(rng).take(30));
        assert_near(number(&refitted(&times)["mean"]) / (times.iter().sum::<f64>() / 30.0), 1.0, 0.03);
    }
}
