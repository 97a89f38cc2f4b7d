//! What must hold on routed shops and with a horizon, with all features at once.

use crate::common::{Desk, number, seeds, text};
use crate::random_shop::{CORE, Dice, FAST, FLOOR, ROUTES, any_rule, routed_shop, shop};
use serde_json::{Value, json};
use std::collections::{BTreeMap, HashMap};

pub(crate) type Row = HashMap<String, String>;

pub(crate) fn figure(row: &Row, key: &str) -> f64 {
    row[key].parse().unwrap_or(f64::NAN)
}

/// The results, unless the shop locks up.
pub(crate) fn run(desk: &Desk, flags: &str) -> Option<Value> {
    let output = desk.attempt(&format!("run shop.yaml --json --no-charts --out out --raw --threads 1 {flags}"));
    let said = text(&output.stderr);
    let is_starved = said.contains("always come first") && desk.read("shop.yaml").contains("calendar");
    assert!(output.status.success() || said.contains("deadlock") || is_starved, "{said}\n{}", desk.read("shop.yaml"));
    serde_json::from_slice(&output.stdout).ok()
}

pub(crate) fn everything(dice: &mut Dice) -> Value {
    let mut shop = routed_shop(dice, &[&FAST[..7], &["types"], FLOOR, ROUTES].concat(), true);
    shop["policies"] = json!([any_rule(dice)]);
    shop["replications"] = json!(3);
    shop
}

fn by_job(schedule: &[Row]) -> BTreeMap<usize, Vec<&Row>> {
    let mut jobs = BTreeMap::<usize, Vec<&Row>>::new();
    schedule.iter().for_each(|row| jobs.entry(row["job"].parse::<usize>().unwrap() - 1).or_default().push(row));
    jobs
}

#[test]
fn every_schedule_keeps_the_rules_of_the_floor() {
    let mut ran = 0;
    for seed in seeds(500) {
        let shop = everything(&mut Dice::new(seed));
        let desk = Desk::with(&shop);
        let Some(results) = run(&desk, "") else { continue };
        let (schedule, metrics) = (desk.rows("out/schedule.csv"), &desk.rows("out/replications.csv")[0]);
        let jobs = by_job(&schedule);
        let in_order = jobs.iter().all(|(&job, rows)| {
            figure(rows[0], "start") >= number(&shop["jobs"][job]["release"])
                && rows
                    .iter()
                    .zip(1..)
                    .all(|(row, step)| row["step"] == step.to_string() && figure(row, "end") <= figure(row, "leave"))
                && rows.windows(2).all(|pair| figure(pair[0], "leave") <= figure(pair[1], "start"))
        });
        assert!(in_order, "a job is in one place at a time, seed {seed}: {shop}");
        let overlap = |a: &Row, b: &Row| {
            !std::ptr::eq(a, b)
                && a["machine"] == b["machine"]
                && figure(a, "start") < figure(b, "leave")
                && figure(b, "start") < figure(a, "leave")
        };
        let mut on_machines = schedule.iter().filter(|row| row["machine"].starts_with('m'));
        assert!(
            !on_machines.any(|a| schedule.iter().any(|b| overlap(a, b))),
            "a machine has one job, seed {seed}: {shop}"
        );
        let [output, scrapped, lost] = ["output", "scrapped", "lost"].map(|key| figure(metrics, key));
        assert_eq!(
            (output + scrapped, lost),
            (jobs.len() as f64, (shop["jobs"].as_array().unwrap().len() - jobs.len()) as f64),
            "seed {seed}: {shop}"
        );
        assert_eq!(
            figure(metrics, "makespan"),
            schedule.iter().map(|row| figure(row, "end")).fold(0.0, f64::max),
            "seed {seed}: {shop}"
        );
        for machine in results["cells"][0]["policies"][0]["machines"].as_array().unwrap() {
            let shares = ["busy", "setup", "blocked", "down", "closed", "idle"].map(|state| number(&machine[state]));
            assert!((shares.iter().sum::<f64>() - 1.0).abs() < 1e-9, "seed {seed}: {machine} in {shop}");
        }
        ran += 1;
    }
    assert!(ran > 300);
}

/// Works the figures out anew from a schedule in which every job is done.
fn figures_from(shop: &Value, schedule: &[Row], counts: impl Fn(f64, f64) -> bool) -> Vec<(&'static str, f64)> {
    let (mut flows, mut on_floor, mut lateness) = (Vec::new(), 0.0, Vec::new());
    for (job, rows) in by_job(schedule) {
        let (release, end) = (number(&shop["jobs"][job]["release"]), figure(rows[rows.len() - 1], "end"));
        if counts(release, end) {
            flows.push(end - release);
            on_floor += end - figure(rows[0], "start");
            lateness.push(end - number(&shop["jobs"][job]["due"]));
        }
    }
    flows.sort_by(f64::total_cmp);
    let (count, at) = (flows.len() as f64, |share: f64| {
        flows.get(((share * flows.len() as f64).ceil() as usize).max(1) - 1).map_or(f64::NAN, |&flow| flow)
    });
    vec![
        ("output", count),
        ("mean_flow", flows.iter().sum::<f64>() / count),
        ("p95_flow", at(0.95)),
        ("max_flow", at(1.0)),
        ("mean_time_on_floor", on_floor / count),
        ("mean_tardiness", lateness.iter().map(|late| late.max(0.0)).sum::<f64>() / count),
        ("service_level", lateness.iter().filter(|&&late| late <= 0.0).count() as f64 / count),
    ]
}

#[track_caller]
fn assert_figures(got: impl Fn(&str) -> f64, wanted: &[(&str, f64)], shop: &Value) {
    for &(key, wanted) in wanted {
        assert!(
            (got(key) - wanted).abs() < 1e-6 || got(key).is_nan() && wanted.is_nan(),
            "{key} is {}, not {wanted}: {shop}",
            got(key)
        );
    }
}

#[test]
fn the_figures_per_job_and_by_type_follow_from_the_schedule() {
    for seed in seeds(150) {
        let mut dice = Dice::new(seed);
        let mut shop = match seed % 3 {
            0 => routed_shop(&mut dice, &["banks", "releases", "either", "unlimited", "setups"], true),
            _ => shop(&mut dice, &[FAST, &CORE[4..5]].concat(), if seed % 10 == 1 { 600 } else { 70 }, true),
        };
        (shop["policies"], shop["replications"]) = (json!(["lpt"]), json!(3));
        let (desk, warmup) = (Desk::with(&shop), shop["warmup"].as_f64().unwrap_or(0.0));
        let results = run(&desk, "--trace 3").unwrap();
        let (all, mut of_type) = (desk.rows("out/schedule.csv"), [0.0; 4]);
        for metrics in desk.rows("out/replications.csv") {
            let mut schedule =
                Vec::from_iter(all.iter().filter(|row| row["replication"] == metrics["replication"]).cloned());
            assert_figures(
                |key| figure(&metrics, key),
                &figures_from(&shop, &schedule, |release, _| release >= warmup),
                &shop,
            );
            schedule.retain(|row| shop["jobs"][figure(row, "job") as usize - 1]["type"] == shop["jobs"][0]["type"]);
            let own = figures_from(&shop, &schedule, |release, _| release >= warmup);
            of_type.iter_mut().zip([0, 1, 2, 6]).for_each(|(sum, place)| *sum += own[place].1 / 3.0);
        }
        let wanted = Vec::from_iter(["output", "mean_flow", "p95_flow", "service_level"].into_iter().zip(of_type));
        assert_figures(|key| number(&results["cells"][0]["policies"][0]["types"][0][key]), &wanted, &shop);
    }
}

#[test]
fn a_run_to_a_horizon_is_the_beginning_of_the_whole_run() {
    for seed in seeds(300) {
        let mut dice = Dice::new(seed);
        let mut shop = if seed % 2 == 0 {
            everything(&mut dice)
        } else {
            shop(&mut dice, &[&FAST[..7], &CORE[4..], FLOOR].concat(), 8, true)
        };
        (shop["policies"], shop["replications"]) = (json!([any_rule(&mut dice)]), json!(1));
        let (desk, warmup) = (Desk::with(&shop), dice.roll(0, 8) as f64);
        let Some(whole) = run(&desk, "") else { continue };
        let (mut schedule, horizon) = (desk.rows("out/schedule.csv"), warmup + dice.roll(1, 25) as f64);
        let results = run(&desk, &format!("--set horizon={horizon} --set warmup={warmup}")).unwrap();
        let metrics = &desk.rows("out/replications.csv")[0];
        if whole["cells"][0]["policies"][0]["metrics"]["scrapped"]["mean"].as_f64().unwrap_or(0.0) == 0.0 {
            let ends_inside = |_, end: f64| (end > warmup || warmup == 0.0) && end <= horizon;
            assert_figures(|key| figure(metrics, key), &figures_from(&shop, &schedule, ends_inside), &shop);
        }
        for machine in results["cells"][0]["policies"][0]["machines"].as_array().unwrap() {
            let shares = ["busy", "setup", "blocked", "down", "closed", "idle"].map(|state| number(&machine[state]));
            let rows =
                schedule.iter().filter(|row| machine["name"] == row["machine"] && row["machine"].starts_with('m'));
            let on_it: f64 = rows
                .map(|row| figure(row, "end").clamp(warmup, horizon) - figure(row, "start").clamp(warmup, horizon))
                .sum();
            let paused = on_it / (horizon - warmup) - shares[0];
            assert!((-1e-9..shares[3] + shares[4] + 1e-9).contains(&paused), "seed {seed}: {machine} in {shop}");
            assert!((shares.iter().sum::<f64>() - 1.0).abs() < 1e-9, "seed {seed}: {machine} in {shop}");
        }
        schedule.retain(|row| figure(row, "end") <= horizon);
        schedule
            .iter_mut()
            .filter(|row| figure(row, "leave") > horizon)
            .for_each(|row| _ = row.insert("leave".into(), horizon.to_string()));
        assert_eq!(desk.rows("out/schedule.csv"), schedule, "seed {seed}, horizon {horizon}: {shop}");
    }
}

/// A sequence beside it makes the study draw each replication's jobs beforehand.
#[test]
fn jobs_drawn_as_they_arrive_are_those_drawn_beforehand() {
    for seed in seeds(150) {
        let mut dice = Dice::new(seed);
        let mut shop = everything(&mut dice);
        let (stages, gap) = (shop["stages"].as_array().unwrap().len(), json!({"dist": "integer", "low": 0, "high": 9}));
        shop["routes"] = json!({"a": shop["jobs"][0]["route"], "b": [{"S1": [1, 3]}]});
        let mut streams = vec![
            json!({"type": {"a": 2, "b": 1}}),
            json!({"type": "b", "times": vec![json!([1, {"dist": "integer", "low": 1, "high": 5}]); stages], "quantity": [0, 2]}),
            json!({"type": ["a", "b"], "route": {"random": {"steps": [1, stages], "time": gap}}, "first": 3, "weight": [1, 2]}),
        ];
        streams.drain(..dice.roll(0, 2));
        if seed % 4 == 0
            && stages > 1
            && ["buffer", "no_wait", "transport"].iter().all(|key| shop["stages"][0][key].is_null())
        {
            streams = vec![json!({"type": ["a", "b"], "times": vec![gap.clone(); stages]})];
        } else {
            streams.push(json!({"type": "a"}));
        }
        for stream in &mut streams {
            (stream["count"], stream["interarrival"], stream["due"]) =
                (json!(dice.roll(1, 15)), gap.clone(), json!({"flow_factor": 2}));
        }
        (shop["jobs"], shop["horizon"], shop["warmup"]) = (json!({"generate": streams}), json!(80), json!(10));
        let desk = Desk::with(&shop);
        let files = |flags: &str| {
            let results = run(&desk, &format!("--trace 3 --policy rule {flags}"))?;
            let mut policy = results["cells"][0]["policies"][0].clone();
            policy["metrics"]["gap"].take();
            let rows = Vec::from_iter(desk.rows("out/schedule.csv").into_iter().filter(|row| row["policy"] == "rule"));
            Some((["metrics", "stages", "types", "machines"].map(|key| policy[key].take()), rows))
        };
        if let (streamed, listed @ Some(_)) = (files(""), files("--policy listed")) {
            assert!(streamed == listed, "seed {seed}: {shop}");
        }
    }
}
