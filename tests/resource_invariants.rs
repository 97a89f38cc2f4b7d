//! What must hold with people, tools, batches and assembly, together with all other features.

use crate::common::{Desk, number, seeds};
use crate::random_shop::{
    CORE, Dice, FAST, FLOOR, JOINING, ROUTES, SHARING, any_policy, any_rule, routed_shop, shop, staff,
};
use crate::route_invariants::{Row, everything, figure, run};
use serde_json::{Value, json};

pub(crate) fn staffed(seed: u64) -> Value {
    let mut dice = Dice::new(seed);
    let mut shop = if seed.is_multiple_of(3) {
        shop(&mut dice, &[&FAST[..7], &CORE[4..], FLOOR].concat(), 8, true)
    } else {
        everything(&mut dice)
    };
    staff(&mut dice, &mut shop, &[SHARING, JOINING].concat(), true);
    let mut policy = if dice.one_in(3) { json!({"name": "rule", "sequence": "lpt"}) } else { any_rule(&mut dice) };
    policy["release"] = json!(dice.one_in(4).then(|| json!({"norm": dice.roll(1, 12), "every": dice.roll(1, 5)})));
    (shop["policies"], shop["replications"]) = (json!([policy]), json!(1));
    shop
}

fn stage_of<'a>(shop: &'a Value, row: &Row) -> &'a Value {
    &shop["stages"][row["stage"][1..].parse::<usize>().unwrap() - 1]
}

#[test]
fn every_job_is_accounted_for_and_no_batch_is_too_large() {
    let mut ran = 0;
    for seed in seeds(900) {
        let shop = staffed(seed);
        let desk = Desk::with(&shop);
        let Some(results) = run(&desk, "") else { continue };
        let (schedule, metrics) = (desk.rows("out/schedule.csv"), &desk.rows("out/replications.csv")[0]);
        let (jobs, policy) = (shop["jobs"].as_array().unwrap(), &results["cells"][0]["policies"][0]);
        let gone: f64 = ["output", "scrapped", "lost"]
            .iter()
            .filter_map(|&key| metrics.get(key))
            .map(|count| count.parse::<f64>().unwrap())
            .sum();
        let combining = jobs.iter().filter(|job| job.to_string().contains("combine")).count();
        assert!((jobs.len() - combining * 2 / 3..=jobs.len()).contains(&(gone as usize)), "seed {seed}: {shop}");
        for row in schedule.iter().filter(|row| row["machine"].starts_with('m')) {
            let is_beside = |other: &&Row| {
                other["machine"] == row["machine"]
                    && figure(other, "start") < figure(row, "leave")
                    && figure(row, "start") < figure(other, "leave")
            };
            let (mates, batch) = (Vec::from_iter(schedule.iter().filter(is_beside)), &stage_of(&shop, row)["batch"]);
            let kind = |row: &Row| &jobs[figure(row, "job") as usize - 1]["type"];
            assert!(mates.len() as u64 <= batch["size"].as_u64().unwrap_or(1), "seed {seed}: {shop}");
            assert!(
                mates
                    .iter()
                    .all(|other| other["start"] == row["start"]
                        && (batch["by_type"] != true || kind(other) == kind(row))),
                "seed {seed}: {shop}"
            );
        }
        for (whole, part) in jobs
            .iter()
            .zip(1..)
            .flat_map(|(job, id)| job["after"].as_array().into_iter().flatten().map(move |part| (id, part)))
        {
            let times = |id: f64, key| {
                schedule.iter().filter(move |row| figure(row, "job") == id).map(move |row| figure(row, key))
            };
            let done = times(number(part), "leave").fold(0.0, f64::max);
            assert!(times(f64::from(whole), "start").all(|start| start >= done), "seed {seed}: {shop}");
        }
        for machine in policy["machines"].as_array().unwrap() {
            let shares = ["busy", "setup", "blocked", "down", "closed", "idle"].map(|state| number(&machine[state]));
            assert!((shares.iter().sum::<f64>() - 1.0).abs() < 1e-9, "seed {seed}: {machine} in {shop}");
            assert!(
                number(&machine["waiting"]) <= shares[5] + 1e-9
                    && number(&machine["waiting_for_repair"]) <= shares[3] + 1e-9,
                "seed {seed}: {shop}"
            );
        }
        let mut resources =
            policy["resources"].as_array().unwrap().iter().filter_map(|own| own["utilisation"].as_f64());
        assert!(resources.all(|share| (0.0..=1.0).contains(&share)), "seed {seed}: {shop}");
        ran += 1;
    }
    assert!(ran > 600, "{ran}");
}

/// With nothing else to pause the work, the processing in the schedule is all that the operator does.
#[test]
fn an_operator_works_only_on_shift_and_on_no_more_machines_than_the_count() {
    for seed in seeds(150) {
        let (mut dice, has_shifts) = (Dice::new(seed), seed % 2 == 0);
        let mut shop =
            routed_shop(&mut dice, &["banks", "releases", "zeros", "setups", "transport", "either", "rework"], true);
        let (count, shifts) = (dice.roll(1, 3), has_shifts.then(|| json!({"period": 10, "open": [[0, 6]]})));
        shop["resources"] = json!([{"name": "ann", "count": count, "shifts": shifts}]);
        (shop["stage_defaults"], shop["policies"], shop["replications"]) =
            (json!({"needs": {"process": "ann"}}), json!([any_rule(&mut dice)]), json!(1));
        let desk = Desk::with(&shop);
        let results = run(&desk, "").unwrap();
        let (policy, schedule) = (&results["cells"][0]["policies"][0], desk.rows("out/schedule.csv"));
        let spans = Vec::from_iter(schedule.iter().map(|row| (figure(row, "start"), figure(row, "end"))));
        for &(start, end) in &spans {
            let at_once = spans.iter().filter(|other| other.0 <= start && start < other.1).count();
            assert!(
                if has_shifts { start % 10.0 < 6.0 && end % 10.0 <= 6.0 } else { at_once <= count },
                "seed {seed}: {shop}"
            );
        }
        let makespan = number(&policy["metrics"]["makespan"]["mean"]);
        let on_shift = if has_shifts { (makespan / 10.0).floor() * 6.0 + (makespan % 10.0).min(6.0) } else { makespan };
        let busy: f64 = policy["machines"].as_array().unwrap().iter().map(|own| number(&own["busy"]) * makespan).sum();
        let held = policy["resources"][0]["utilisation"].as_f64().unwrap_or(0.0) * on_shift * count as f64;
        assert!((held - busy).abs() < 1e-6, "seed {seed}: {held} against {busy} in {shop}");
    }
}

/// So the machines that go phase by phase keep every rule of those that settle an operation at once.
#[test]
fn a_resource_that_is_never_short_changes_nothing() {
    for seed in seeds(500) {
        let mut dice = Dice::new(seed);
        // No-wait bookings know less of a machine that needs a resource, and a wait for one may reorder an instant.
        let features = [&["banks", "buffers", "learning", "releases", "speeds", "warmup", "types"], FLOOR].concat();
        let mut shop = match seed % 2 {
            0 => shop(&mut dice, &[&features[..], &["skips"]].concat(), 8, true),
            _ => routed_shop(&mut dice, &[&features, ROUTES].concat(), true),
        };
        let policy = if seed % 2 == 0 { any_policy(&mut dice, "rule") } else { any_rule(&mut dice) };
        (shop["policies"], shop["replications"]) = (json!([policy]), json!(2));
        shop["horizon"] = json!((seed % 4 == 1).then_some(25));
        let figures = |shop: &Value| {
            let desk = Desk::with(shop);
            let mut policy = run(&desk, "--trace 2")?["cells"][0]["policies"][0].take();
            Some((["metrics", "stages", "machines"].map(|key| policy[key].take()), desk.read("out/schedule.csv")))
        };
        let plain = figures(&shop);
        shop["resources"] = json!([{"name": "crowd", "count": 100}]);
        shop["stage_defaults"] = json!({"load": 0, "needs": {"setup": "crowd", "process": "crowd", "repair": "crowd"}});
        assert!(figures(&shop) == plain, "seed {seed}: {shop}");
    }
}

#[test]
fn a_staffed_run_to_a_horizon_is_the_beginning_of_the_whole_run() {
    for seed in seeds(250) {
        let mut shop = staffed(seed);
        let desk = Desk::with(&shop);
        let Some(_) = run(&desk, "") else { continue };
        let (mut whole, horizon) = (desk.rows("out/schedule.csv"), 5.0 + (seed % 40) as f64);
        shop["horizon"] = json!(horizon);
        run(desk.write("shop.yaml", shop.to_string()), "").unwrap();
        whole.retain(|row| figure(row, "end") <= horizon);
        let key = |row: &Row| ["job", "machine", "start", "end"].map(|key| row[key].clone());
        let [cut, whole] = [desk.rows("out/schedule.csv"), whole].map(|rows| Vec::from_iter(rows.iter().map(key)));
        assert_eq!(cut, whole, "seed {seed}: {shop}");
    }
}

/// Open shops end at their horizon, with a deadlock or with their figures, and keep making things.
#[test]
fn streams_and_supplies_run_through_a_staffed_shop() {
    for seed in seeds(300) {
        let mut shop = staffed(3 * seed + 1);
        let routes = [0, shop["jobs"].as_array().unwrap().len() - 1].map(|job| shop["jobs"][job]["route"].clone());
        let is_paced = routes.iter().all(|route| route[0]["at"] == "S1") && shop["stages"][0]["machines"].is_array();
        let gap = (seed % 2 == 0 || shop["wip_limit"].is_null() && !is_paced).then_some(30);
        let last = json!({"at": "S1", "time": 1, "name": "last"});
        let timed = |route: &Value| Value::from_iter([&last].into_iter().chain(route.as_array().unwrap()).cloned());
        shop["routes"] = json!({"a": timed(&routes[0]), "b": timed(&routes[1])});
        shop["jobs"] = json!({"generate": {"type": ["a", "b"], "interarrival": gap, "due": 40}});
        (shop["horizon"], shop["warmup"]) = (json!(4000), json!(2000));
        shop["policies"][0]["sequence"].take();
        let Some(results) = run(&Desk::with(&shop), "") else { continue };
        let machines = results["cells"][0]["policies"][0]["machines"].as_array().unwrap();
        let is_at_work = machines.iter().any(|own| number(&own["busy"]) > 0.0 || own["name"] == "S1-1");
        // Repairs may take all that a resource can give.
        let resources = results["cells"][0]["policies"][0]["resources"].as_array().unwrap();
        assert!(
            is_at_work || resources[..2].iter().any(|own| number(&own["utilisation"]) > 0.7),
            "seed {seed}: {shop}"
        );
    }
}
