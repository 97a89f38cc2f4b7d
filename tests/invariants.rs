//! What must hold in any schedule, with all features at once.

use crate::common::{Desk, number, seeds};
use crate::random_shop::{CORE, Dice, FAST, FLOOR, any_policy, shop};
use serde_json::{Value, json};

#[derive(Debug)]
struct Visit {
    job: usize,
    stage: usize,
    machine: String,
    start: f64,
    end: f64,
    leave: f64,
}

fn most_at_once(stays: &[(f64, f64)]) -> usize {
    stays.iter().map(|&(at, _)| stays.iter().filter(|stay| stay.0 <= at && at < stay.1).count()).max().unwrap_or(0)
}

/// Names the first rule that is broken.
fn broken(shop: &Value, visits: &[Visit], violations: f64) -> Option<&'static str> {
    let (stages, jobs) = (shop["stages"].as_array().unwrap(), shop["jobs"].as_array().unwrap());
    let has = |key: &str| stages.iter().any(|stage| !stage[key].is_null());
    let (mut queues, mut in_shop, mut kept_waiting) = (vec![Vec::new(); stages.len()], Vec::new(), 0.0);
    for (job, data) in jobs.iter().enumerate() {
        let route: Vec<&Visit> = visits.iter().filter(|visit| visit.job == job).collect();
        if !route.iter().map(|visit| visit.stage).eq((0..stages.len()).filter(|&stage| !data["times"][stage].is_null()))
        {
            return Some("every job passes each of its stages once, in order");
        } else if route[0].start < number(&data["release"])
            || route.iter().any(|visit| visit.start > visit.end || visit.end > visit.leave)
        {
            return Some("a job is released, starts, ends and leaves, in that order");
        }
        let mut waited = false;
        for pair in route.windows(2) {
            let stage = &stages[pair[1].stage];
            if pair[1].start + 1e-9 < pair[0].leave + stage["transport"].as_f64().unwrap_or(0.0) {
                return Some("a job is in one place at a time");
            }
            let is_coupled = stages[pair[0].stage + 1..=pair[1].stage].iter().all(|stage| stage["no_wait"] == true);
            waited |= is_coupled && pair[1].start > pair[0].end;
            if ["setup", "transport"].iter().all(|key| stage[key].is_null()) && stage["no_wait"].is_null() {
                queues[pair[1].stage].push((pair[0].leave, pair[1].start));
            }
        }
        kept_waiting += f64::from(waited && data["release"].as_u64() >= shop["warmup"].as_u64());
        in_shop.push((route[0].start, route[route.len() - 1].end));
    }
    let overlaps = |a: &Visit| {
        visits.iter().any(|b| a.machine == b.machine && a.job != b.job && a.start < b.leave && b.start < a.leave)
    };
    let machine = |visit: &Visit| {
        stages[visit.stage]["machines"]
            .as_array()
            .unwrap()
            .iter()
            .find(|machine| machine["name"] == visit.machine.as_str())
            .unwrap()
    };
    let unsuited = |visit: &Visit| {
        machine(visit)["types"].as_array().is_some_and(|types| !types.contains(&jobs[visit.job]["type"]))
    };
    let starts_closed = |visit: &Visit| {
        stages[visit.stage]["closed"][0]
            .as_array()
            .is_some_and(|span| (number(&span[0])..number(&span[1])).contains(&visit.start))
    };
    let overflows = |(stage, queue): (&Value, &Vec<_>)| {
        stage["buffer"].as_u64().is_some_and(|size| most_at_once(queue) > size as usize && !has("no_wait"))
    };
    let can_be_upset = has("failures")
        || has("buffer")
        || shop["no_wait_launch"] == "planned"
        || shop["no_wait_launch"] == "safe" && has("shifts");
    let rules = [
        (visits.iter().any(overlaps), "no machine does two things at once"),
        (visits.iter().any(unsuited), "a machine runs only its own types"),
        (
            visits.iter().any(|visit| visit.end > visit.start && starts_closed(visit)),
            "no work starts on a closed machine",
        ),
        (stages.iter().zip(&queues).any(overflows), "no buffer overflows"),
        (
            shop["wip_limit"].as_u64().is_some_and(|limit| most_at_once(&in_shop) > limit as usize),
            "the WIP limit holds",
        ),
        (!has("transport") && kept_waiting != violations, "each job that waits at a no-wait stage is counted once"),
        (!can_be_upset && violations > 0.0, "no-wait holds"),
    ];
    rules.into_iter().find(|rule| rule.0).map(|rule| rule.1)
}

#[test]
fn every_schedule_keeps_the_rules_of_the_floor() {
    for seed in seeds(400) {
        let mut dice = Dice::new(seed);
        let mut shop = shop(&mut dice, &[FAST, &CORE[4..], FLOOR].concat(), 8, true);
        shop["policies"] = json!([any_policy(&mut dice, "any")]);
        let desk = Desk::with(&shop);
        let results = desk.results("shop.yaml --replications 4 --trace 4 --raw");
        for machine in results["cells"][0]["policies"][0]["machines"].as_array().unwrap() {
            let shares = ["busy", "setup", "blocked", "down", "closed", "idle"].map(|state| number(&machine[state]));
            assert!(
                (shares.iter().sum::<f64>() - 1.0).abs() < 1e-9 && shares.iter().all(|&share| share >= 0.0),
                "seed {seed}: {machine} in {shop}"
            );
        }
        let schedule = desk.rows("out/schedule.csv");
        for metrics in desk.rows("out/replications.csv") {
            let visit = |row: &std::collections::HashMap<String, String>| {
                let ([start, end, leave], index) =
                    (["start", "end", "leave"].map(|key| row[key].parse().unwrap()), |text: &str| {
                        text.parse::<usize>().unwrap() - 1
                    });
                Visit {
                    job: index(&row["job"]),
                    stage: index(&row["stage"][1..]),
                    machine: row["machine"].clone(),
                    start,
                    end,
                    leave,
                }
            };
            let visits: Vec<Visit> =
                schedule.iter().filter(|row| row["replication"] == metrics["replication"]).map(visit).collect();
            let violations = metrics.get("no_wait_violations").map_or(0.0, |count| count.parse().unwrap());
            assert_eq!(
                broken(&shop, &visits, violations),
                None,
                "seed {seed}, replication {}: {shop}",
                metrics["replication"]
            );
            assert_eq!(
                metrics["makespan"].parse(),
                Ok(visits.iter().map(|visit| visit.end).fold(0.0, f64::max)),
                "seed {seed}: {shop}"
            );
        }
    }
}
