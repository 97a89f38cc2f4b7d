//! `shopsim fit` on event logs. A log that shopsim itself made must give back the shop that made it.

use crate::common::{Desk, assert_near, assert_says, mean};

const SHOP: &str = "
horizon: 60000
replications: 1
policies: [fifo]
stages: [saw, {name: mill, machines: 2}, test, fix]
routes:
  gear: [{saw: [3, 5]}, {mill: [10, 18]}, {at: test, time: 2, then: {fix: 0.2, done: 0.8}}, {at: fix, time: 6, then: test}]
  shaft: [{mill: 9}, {saw: 3}, {mill: 9}]
jobs: {generate: {type: {gear: 3, shaft: 1}, interarrival: {dist: exponential, mean: 15}}}
";

#[test]
fn a_log_becomes_the_model_that_made_it() {
    let desk = Desk::with(SHOP);
    let truth = desk.results("shop.yaml");
    let rows = desk.rows("out/schedule.csv");
    let is_gear = std::collections::HashSet::<_>::from_iter(
        rows.iter().filter(|row| row["stage"] == "test").map(|row| &row["job"]),
    );
    let line = |row: &std::collections::HashMap<String, String>| {
        let kind = if is_gear.contains(&row["job"]) { "gear" } else { "shaft" };
        format!("{},{kind},{},{},{}\n", row["job"], row["stage"], row["start"], row["end"])
    };
    let done = rows.iter().rev().filter(|row| row["job"].parse::<u32>().unwrap() < 3800);
    desk.write("log.csv", format!("Case ID,Type,Activity,Start,Complete\n{}", String::from_iter(done.map(line))));
    assert_says(&desk.ok("fit log.csv --no-charts"), "2 routes with 1 fork");
    let model = desk.read("output/log/model.yaml");
    assert_says(&model, "{name: \"mill\", machines: 2}");
    assert_says(&model, "mill, visit 2");
    let rework: f64 = model.split("\"fix\": ").nth(1).unwrap().split(['}', ',']).next().unwrap().parse().unwrap();
    assert_near(rework, 0.2, 0.02);
    let found = desk.results("output/log/model.yaml --policy fifo --replications 5");
    assert_near(mean(&found, "fifo", "throughput") / mean(&truth, "fifo", "throughput"), 1.0, 0.03);
    assert_near(mean(&found, "fifo", "mean_flow") / mean(&truth, "fifo", "mean_flow"), 1.0, 0.1);
}

#[test]
fn starts_and_completions_may_be_rows_in_any_order() {
    let log = "Fall;Aktivität;Status;Zeitstempel;org:resource
        a;mill;complete;20270301T091500;x
        a;saw;schedule;20270301T070000;x
        a;saw;start;20270301T080000;x
        a;saw;suspend;20270301T080400;x
        a;saw;resume;20270301T083000;x
        a;mill;start;20270301T085000;y
        a;saw;complete;20270301T083600;x
        b;saw;start;20270301T090000;x
        b;saw;complete;20270301T091000;x
        b;mill;start;20270301T092000;y";
    let desk = Desk::new();
    assert_says(&desk.write("log.csv", log).told("fit log.csv --no-charts"), "1 operation, the first in line 11");
    assert_eq!(mean(&desk.results("output/log/times.yaml --policy listed"), "listed", "makespan"), 35.0);
    desk.ok("run output/log/model.yaml --no-charts");
    desk.results("log.csv --policy fifo");
    assert_eq!(desk.timeline(), ["mill-1: a 70-95", "saw-1: a 60-70, b 120-130"]);
    desk.write("log.csv", "case,activity,timestamp\na,saw,2027-03-01 08:00\na,mill,2027-03-01 09:00\n");
    desk.refuses("fit log.csv", &["both the start and the end"]);
}

#[test]
fn routes_that_chances_would_mix_up_stay_apart() {
    let row = |row: usize| {
        format!(
            "{},{},{},{}\n",
            row / 3,
            ["saw", "mill", "drill", "saw", "drill", "mill"][row % 6],
            10 * row,
            10 * row + 4
        )
    };
    let desk = Desk::new();
    desk.write("log.csv", format!("job,machine,start,end\n{}", String::from_iter((0..30).map(row))));
    assert_says(&desk.ok("fit log.csv --no-charts"), "2 routes, and an arrival every 30");
}

#[test]
fn a_duration_over_a_night_or_a_weekend_is_named() {
    let told = |end: &str| {
        Desk::new()
            .write("log.csv", format!("case,activity,start,end\na,saw,2027-03-04 23:00,{end}\n"))
            .told("fit log.csv --no-charts")
    };
    assert_says(&told("2027-03-05 08:00"), "1 duration spans a night, the first at `saw` in line 2");
    assert_says(&told("2027-03-08 08:00"), "spans a weekend");
    assert!(!told("2027-03-05 00:20").contains("warning"));
}
