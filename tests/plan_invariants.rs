//! What must hold of a plan for the whole shop, on random shops.

use crate::common::{Desk, assert_near, mean, number, policy, seeds, text};
use crate::random_shop::{CORE, Dice, FAST, FLOOR, JOINING, SHARING, any_rule, routed_shop, shop, staff};
use crate::route_invariants::{Row, everything, figure, run};
use serde_json::{Value, json};

const OBJECTIVES: [&str; 6] = ["makespan", "makespan", "weighted_tardiness", "mean_flow", "max_lateness", "tardy_jobs"];

/// With nothing left to chance, so that a run is one at planned times.
fn certain_shop(dice: &mut Dice) -> Value {
    let features = [&FAST[..7], &CORE[4..], FLOOR, &["either", "jumps", "step_times", "unlimited"]].concat();
    let features = Vec::from_iter(features.into_iter().filter(|_| !dice.one_in(3)));
    let mut shop = if dice.one_in(3) { shop(dice, &features, 7, false) } else { routed_shop(dice, &features, false) };
    if dice.one_in(2) {
        staff(dice, &mut shop, &[SHARING, JOINING].concat(), false);
    }
    shop["objective"] = json!(dice.pick(&OBJECTIVES));
    serde_json::from_str(&shop.to_string().replace(r#""copies":[0,3]"#, r#""copies":2"#)).unwrap()
}

/// The shops that the disjunctive graph describes.
fn plain_shop(dice: &mut Dice, uncertain: bool) -> Value {
    routed_shop(dice, &["banks", "releases", "zeros", "either", "speeds", "transport", "setups", "types"], uncertain)
}

fn searching(effort: f64) -> Value {
    json!({"name": "plan", "schedule": "optimize", "effort": effort})
}

fn visits(desk: &Desk, file: &str, policy: &str) -> Vec<[String; 5]> {
    let rows = desk.rows(file).into_iter().filter(|row| row["policy"] == policy);
    let mut visits =
        Vec::from_iter(rows.map(|row| ["job", "stage", "machine", "start", "end"].map(|key| row[key].clone())));
    visits.sort();
    visits
}

#[test]
fn a_plan_is_replayed_tick_for_tick_and_beats_every_rule() {
    let mut ran = 0;
    for seed in seeds(500) {
        let mut dice = Dice::new(seed);
        let (mut shop, mut rule) = (certain_shop(&mut dice), any_rule(&mut dice));
        if rule["dispatch"].as_str().is_none_or(|name| name == "random") {
            rule["dispatch"] = json!("edd");
        }
        shop["policies"] = json!([rule]);
        let Some(ruled) = run(&Desk::with(&shop), "") else { continue };
        shop["policies"] = json!([searching(0.002)]);
        let (desk, objective) = (Desk::with(&shop), shop["objective"].as_str().unwrap());
        let planned = desk.results("shop.yaml --threads 1");
        assert_eq!(
            visits(&desk, "out/plan.csv", "plan"),
            visits(&desk, "out/schedule.csv", "plan"),
            "seed {seed}: {shop}"
        );
        let value = |results: &Value, name: &str| policy(results, name)["metrics"][objective]["mean"].as_f64();
        if let Some(bar) = value(&ruled, "rule") {
            let (found, bound) = (value(&planned, "plan").unwrap(), policy(&planned, "plan")["bound"].as_f64());
            assert!(found <= bar + 1e-9 && bound.is_none_or(|bound| bound <= found + 1e-9), "seed {seed}: {shop}");
        }
        ran += 1;
    }
    assert!(ran > 350, "{ran}");
}

#[test]
fn a_plan_that_is_read_back_runs_the_same() {
    for seed in seeds(150) {
        let mut shop = plain_shop(&mut Dice::new(seed), true);
        (shop["policies"], shop["replications"]) = (json!([searching(0.002)]), json!(20));
        let desk = Desk::with(&shop);
        let first = desk.results("shop.yaml --threads 1");
        desk.write("plan.csv", desk.read("out/plan.csv"));
        shop["policies"] = json!([{"name": "plan", "schedule": {"file": "plan.csv"}}]);
        let second = desk.write("shop.yaml", shop.to_string()).results("shop.yaml");
        assert_eq!(policy(&first, "plan")["metrics"], policy(&second, "plan")["metrics"], "seed {seed}: {shop}");
    }
}

#[test]
fn the_kernel_gives_what_the_event_engine_does() {
    let mut by_kernel = 0;
    for seed in seeds(150) {
        let mut shop = plain_shop(&mut Dice::new(seed), true);
        (shop["policies"], shop["replications"]) = (json!([searching(0.001)]), json!(21));
        let desk = Desk::with(&shop);
        by_kernel += usize::from(desk.ok("run shop.yaml --no-charts --raw --out fast").contains("plan kernel"));
        desk.ok("run shop.yaml --no-charts --raw --out slow --engine events");
        for file in ["replications.csv", "summary.csv", "jobs.csv", "schedule.csv"] {
            assert_eq!(desk.read(&format!("fast/{file}")), desk.read(&format!("slow/{file}")), "seed {seed}: {shop}");
        }
    }
    assert!(by_kernel > 15, "{by_kernel}");
}

/// Uncertain times, rework and breakdowns put a plan out of step, and it must still come to an end.
#[test]
fn a_plan_gets_through_whatever_happens() {
    let mut ran = 0;
    for seed in seeds(400) {
        let mut dice = Dice::new(seed);
        let mut shop = everything(&mut dice);
        if dice.one_in(2) {
            staff(&mut dice, &mut shop, &[SHARING, JOINING].concat(), true);
        }
        let schedule = if dice.one_in(8) { "robust" } else { "optimize" };
        shop["policies"] =
            json!([{"schedule": schedule, "effort": 0.001, "follow": dice.pick(&["order", "priority"])}]);
        let desk = Desk::with(&shop);
        let Some(_) = run(&desk, "") else { continue };
        let (metrics, jobs) = (&desk.rows("out/replications.csv")[0], shop["jobs"].as_array().unwrap());
        let gone: f64 = ["output", "scrapped", "lost"]
            .iter()
            .filter(|&&key| metrics.contains_key(key))
            .map(|key| figure(metrics, key))
            .sum();
        assert!(gone == jobs.len() as f64 || shop.to_string().contains("combine"), "seed {seed}: {shop}");
        ran += 1;
    }
    assert!(ran > 280, "{ran}");
}

#[test]
fn kept_work_stays_first_and_in_its_order() {
    for seed in seeds(150) {
        let mut dice = Dice::new(seed);
        let (mut shop, until) = (plain_shop(&mut dice, false), dice.roll(1, 15) as f64);
        shop["policies"] = json!([{"name": "old", "dispatch": "lpt"}]);
        let desk = Desk::with(&shop);
        desk.results("shop.yaml");
        desk.write("old.csv", desk.read("out/schedule.csv"));
        let mut new = if dice.one_in(3) { json!({"dispatch": "edd"}) } else { searching(0.002) };
        new["keep"] = json!({"file": "old.csv", "until": until});
        (shop["policies"], shop["objective"]) = (json!([new]), json!(dice.pick(&OBJECTIVES)));
        desk.write("shop.yaml", shop.to_string()).results("shop.yaml");
        let (old, new) = (desk.rows("old.csv"), desk.rows("out/schedule.csv"));
        for machine in old.iter().map(|row| &row["machine"]) {
            let list = |rows: &[Row], until: f64| {
                let mut own = Vec::from_iter(rows.iter().filter(|row| {
                    row["machine"] == *machine && figure(row, "start") < until && row["start"] != row["end"]
                }));
                own.sort_by(|a, b| figure(a, "start").total_cmp(&figure(b, "start")));
                Vec::from_iter(own.iter().map(|row| (row["job"].clone(), row["step"].clone())))
            };
            assert!(list(&new, f64::MAX).starts_with(&list(&old, until)), "seed {seed}: {machine} in {shop}");
        }
    }
}

/// Per job and step, each machine with its time there.
type Choices = Vec<Vec<Vec<(usize, usize)>>>;

/// The least cost of the jobs' ends over every order of operations and every choice of machines.
fn least(
    routes: &Choices,
    done: &mut [usize],
    ends: &mut [usize],
    free: &mut [usize],
    cost: &dyn Fn(&[usize]) -> f64,
) -> f64 {
    let mut best = None::<f64>;
    for job in 0..routes.len() {
        for &(machine, time) in routes[job].get(done[job]).into_iter().flatten() {
            let before = (ends[job], free[machine]);
            ends[job] = before.0.max(before.1) + time;
            (free[machine], done[job]) = (ends[job], done[job] + 1);
            best = Some(least(routes, done, ends, free, cost).min(best.unwrap_or(f64::MAX)));
            (ends[job], free[machine], done[job]) = (before.0, before.1, done[job] - 1);
        }
    }
    best.unwrap_or_else(|| cost(ends))
}

#[test]
fn small_job_shops_get_the_plan_that_brute_force_finds() {
    for seed in seeds(60) {
        let mut dice = Dice::new(seed);
        let step = |dice: &mut Dice| {
            let first = dice.roll(0, 2);
            Vec::from_iter((first..first + dice.pick(&[1, 1, 1, 2])).map(|machine| (machine % 3, dice.roll(1, 9))))
        };
        let routes: Choices = [3, 2, 2, 2].map(|steps| (0..steps).map(|_| step(&mut dice)).collect()).into();
        let terms = [(); 4].map(|_| (dice.roll(0, 5), dice.roll(5, 20), dice.roll(1, 4)));
        let job = |(route, (release, due, weight)): (&Vec<Vec<(usize, usize)>>, _)| {
            let either = |step: &Vec<(usize, usize)>| json!({"either": Value::Object(step.iter().map(|(at, time)| (format!("m{at}"), json!(time))).collect())});
            json!({"route": Value::from_iter(route.iter().map(either)), "release": release, "due": due, "weight": weight})
        };
        let objective = dice.pick(&OBJECTIVES);
        let cost = |ends: &[usize]| {
            let jobs = || {
                ends.iter()
                    .zip(terms)
                    .map(|(&end, (release, due, weight))| [end, release, due, weight].map(|own| own as f64))
            };
            match objective {
                "makespan" => jobs().map(|job| job[0]).fold(0.0, f64::max),
                "mean_flow" => jobs().map(|job| job[0] - job[1]).sum::<f64>() / 4.0,
                "max_lateness" => jobs().map(|job| job[0] - job[2]).fold(f64::MIN, f64::max),
                "tardy_jobs" => jobs().filter(|job| job[0] > job[2]).count() as f64,
                _ => jobs().map(|job| job[3] * (job[0] - job[2]).max(0.0)).sum(),
            }
        };
        let wanted = least(&routes, &mut [0; 4], &mut terms.map(|term| term.0), &mut [0; 3], &cost);
        let mut shop = json!({"jobs": Value::from_iter(routes.iter().zip(terms).map(job)), "objective": objective, "policies": [searching(0.01)]});
        // A limit that is never reached takes the search off the graph.
        for limit in [Value::Null, json!(9)] {
            (shop["wip_limit"], shop["policies"][0]["effort"]) =
                (limit.clone(), json!(if limit.is_null() { 0.01 } else { 0.04 }));
            let output = Desk::with(&shop).attempt("run shop.yaml --json --no-charts --threads 1");
            let results: Value =
                serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{}", text(&output.stderr)));
            assert!((mean(&results, "plan", objective) - wanted).abs() < 1e-9, "seed {seed}: {wanted} in {shop}");
            let found = policy(&results, "plan");
            assert!(found["bound"].as_f64().is_none_or(|bound| bound <= wanted + 1e-9), "seed {seed}: {shop}");
            if found["proven"] == true {
                assert_near(number(&found["bound"]), wanted, 1e-9);
            }
        }
    }
}
