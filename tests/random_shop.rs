//! Small random shops for property tests. Times are small whole numbers, so that ties are common.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, json};

pub(crate) struct Dice(Pcg64Mcg);

impl Dice {
    pub(crate) fn new(seed: u64) -> Self {
        Self(Pcg64Mcg::seed_from_u64(seed))
    }

    pub(crate) fn roll(&mut self, low: usize, high: usize) -> usize {
        self.0.random_range(low..=high)
    }

    pub(crate) fn one_in(&mut self, sides: usize) -> bool {
        self.roll(1, sides) == 1
    }

    pub(crate) fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.roll(0, options.len() - 1)].clone()
    }

    fn time(&mut self, least: usize, uncertain: bool) -> Value {
        let time = self.roll(least, 6);
        match self.roll(0, 3) {
            0 if uncertain => json!([time, time + self.roll(1, 4)]),
            1 if uncertain => json!({"dist": "integer", "low": time, "high": time + 2}),
            _ => json!(time),
        }
    }
}

/// The features that the fast paths cover, and then those of the event engine's core.
pub(crate) const FAST: &[&str] = &["banks", "buffers", "no_wait", "learning", "releases", "zeros", "speeds", "warmup"];
pub(crate) const CORE: &[&str] = &["banks", "buffers", "releases", "zeros", "skips", "types"];
pub(crate) const FLOOR: &[&str] = &["setups", "failures", "shifts", "transport", "by_machine", "wip_limit"];
pub(crate) const ROUTES: &[&str] = &["either", "jumps", "rework", "step_times", "unlimited", "lost"];

/// Each of `allowed` features is used in about half of the shops.
pub(crate) fn shop(dice: &mut Dice, allowed: &[&str], most_jobs: usize, uncertain: bool) -> Value {
    let used: Vec<&str> = allowed.iter().copied().filter(|_| dice.one_in(2)).collect();
    let has = |feature: &str| used.contains(&feature);
    let stages: Vec<Value> = (0..dice.roll(1, 4)).map(|index| stage(dice, index, &used, uncertain)).collect();
    let job = |index: usize, dice: &mut Dice| {
        let (sure, least) = (dice.roll(0, stages.len() - 1), usize::from(!has("zeros")));
        let mut time = |(index, stage): (usize, &Value)| match stage["machines"].as_array().unwrap() {
            _ if has("skips") && index != sure && dice.one_in(4) => Value::Null,
            bank if has("by_machine") && dice.one_in(3) => {
                let names =
                    bank.iter().take(dice.roll(1, 3)).map(|machine| machine["name"].as_str().unwrap().to_string());
                json!({"by_machine": Value::Object(names.map(|name| (name, dice.time(least, uncertain))).collect())})
            }
            _ => dice.time(least, uncertain),
        };
        let times: Vec<Value> = stages.iter().enumerate().map(&mut time).collect();
        let release = if has("releases") { dice.roll(0, 12) } else { 0 } + usize::from(has("warmup") && index == 0) * 2;
        json!({"times": times, "release": release, "due": dice.roll(3, 30), "weight": dice.roll(1, 3), "type": dice.pick(&["a", "b"])})
    };
    let jobs: Vec<Value> = (0..dice.roll(1, most_jobs)).map(|index| job(index, dice)).collect();
    json!({
        "stages": stages,
        "jobs": jobs,
        "deadline": dice.roll(10, 40),
        "warmup": if has("warmup") { 2 } else { 0 },
        "wip_limit": has("wip_limit").then(|| dice.roll(1, 4)),
        "no_wait_launch": dice.pick(&["exact", "exact", "planned", "safe"]),
    })
}

/// A shop whose first job comes back to a stage, so that it is always routed.
pub(crate) fn routed_shop(dice: &mut Dice, allowed: &[&str], uncertain: bool) -> Value {
    let used: Vec<&str> = allowed.iter().copied().filter(|_| dice.one_in(2)).collect();
    let has = |feature: &str| used.contains(&feature);
    let mut stages: Vec<Value> = (0..dice.roll(1, 4)).map(|index| stage(dice, index + 1, &used, uncertain)).collect();
    if has("unlimited") {
        let last = stages.last_mut().unwrap();
        *last = json!({"machines": "unlimited", "no_wait": last["no_wait"], "shifts": last["shifts"], "transport": last["transport"]});
    }
    let step = |dice: &mut Dice, index: usize, count: usize, at: usize| {
        let (least, name) = (usize::from(!has("zeros")), |stage: usize| format!("S{}", stage % stages.len() + 1));
        let mut step = json!({"name": format!("step{index}"), "at": name(at), "time": dice.time(least, uncertain)});
        if has("either") && dice.one_in(3) {
            let times = (at..at + dice.roll(1, 2)).map(|stage| (name(stage), dice.time(least, uncertain)));
            step = json!({"name": step["name"], "either": Value::Object(times.collect())});
        } else if has("step_times") && dice.one_in(3) && stages[at]["machines"].is_array() {
            step[dice.pick(&["setup", "transport", "per_unit"])] = dice.time(0, uncertain);
        }
        if has("jumps") && dice.one_in(5) {
            let later = dice.roll(index + 1, count);
            step["then"] =
                json!(if later == count { dice.pick(&["done", "scrap"]).into() } else { format!("step{later}") });
        } else if has("rework") && dice.one_in(3) {
            step["then"] = json!({format!("step{}", dice.roll(0, index)): 0.3, "scrap": dice.pick(&[0.0, 0.1])});
        }
        step
    };
    let job = |job: usize, dice: &mut Dice| {
        let mut visited = Vec::from_iter((0..dice.roll(1, 4)).map(|_| dice.roll(0, stages.len() - 1)));
        visited.extend((job == 0).then_some(visited[0]));
        let route = Vec::from_iter(visited.iter().enumerate().map(|(index, &at)| step(dice, index, visited.len(), at)));
        let release = if has("releases") { dice.roll(0, 12) } else { 0 };
        json!({"route": route, "release": release, "due": dice.roll(3, 30), "weight": dice.roll(1, 3), "type": dice.pick(&["a", "b"])})
    };
    let jobs: Vec<Value> = (0..dice.roll(1, 8)).map(|index| job(index, dice)).collect();
    json!({
        "stages": stages,
        "jobs": jobs,
        "wip_limit": has("wip_limit").then(|| dice.roll(1, 4)),
        "when_full": (has("wip_limit") && has("lost")).then_some("lost"),
        "no_wait_launch": dice.pick(&["exact", "exact", "planned", "safe"]),
    })
}

pub(crate) const SHARING: &[&str] =
    &["needs", "priorities", "staff_shifts", "loading", "maintenance", "batches", "tools", "vehicles", "step_needs"];
pub(crate) const JOINING: &[&str] = &["parallel", "combine", "after"];

/// Adds people, tools and the like to a shop, each of `allowed` in about half of the shops.
pub(crate) fn staff(dice: &mut Dice, shop: &mut Value, allowed: &[&str], uncertain: bool) {
    let used: Vec<&str> = allowed.iter().copied().filter(|_| dice.one_in(2)).collect();
    let (has, stages) = (|feature: &str| used.contains(&feature), shop["stages"].as_array().unwrap().len());
    let resource = |name: &str, dice: &mut Dice| {
        let shifts = json!({"period": 12, "open": [dice.pick(&[[0, 9], [3, 12], [7, 5]])]});
        let priority = dice.pick(&[["repair", "unload"], ["process", "transport"], ["load", "setup"]]);
        json!({"name": name, "count": dice.roll(1, 2), "shifts": (has("staff_shifts") && dice.one_in(2)).then_some(shifts), "priority": has("priorities").then_some(priority)})
    };
    shop["resources"] = Value::from_iter(["ann", "bob", "pallet", "truck"].map(|name| resource(name, dice)));
    let needs = |dice: &mut Dice, phases: &[&str]| {
        let forms = [json!("ann"), json!("ann"), json!("bob"), json!(["ann", "bob"]), json!({"any": ["bob", "ann"]})];
        Value::Object(
            phases.iter().filter_map(|&phase| Some((phase.into(), forms.get(dice.roll(0, 9))?.clone()))).collect(),
        )
    };
    let is_routed = shop["jobs"][0]["route"].is_array();
    for (index, stage) in shop["stages"].as_array_mut().unwrap().iter_mut().enumerate() {
        let is_real = stage["machines"].is_array();
        let phases = ["setup", "load", "process", "unload", "repair", "maintenance"];
        stage["needs"] = needs(dice, if has("needs") { &phases } else { &[] });
        if has("vehicles") && (index > 0 || is_routed) && !dice.one_in(3) {
            stage["needs"]["transport"] = dice.pick(&[json!("truck"), json!("truck"), json!(["truck", "ann"])]);
        }
        for key in ["load", "unload"] {
            stage[key] = if has("loading") && dice.one_in(2) { dice.time(0, uncertain) } else { Value::Null };
        }
        if has("maintenance") && is_real && dice.one_in(2) {
            let (clock, every) = dice.pick(&[("busy", 7), ("calendar", 15), ("jobs", 2)]);
            stage["maintenance"] = json!({"clock": clock, "every": every, "takes": dice.time(1, uncertain)});
        }
        if has("batches") && is_real && dice.one_in(2) {
            let (size, wait) = (dice.roll(1, 4), dice.one_in(2).then(|| dice.roll(0, 9)));
            stage["batch"] = json!({"size": size, "min": dice.roll(1, size), "wait": wait, "by_type": dice.one_in(2)});
        }
    }
    let pairs = (1..=stages).flat_map(|from| (1..from).map(move |to| (from, to)));
    for (from, to) in pairs.filter(|_| has("vehicles")) {
        shop["travel"][format!("S{from}")][format!("S{to}")] = dice.time(1, uncertain);
    }
    let count = shop["jobs"].as_array().unwrap().len();
    let branch = |dice: &mut Dice| {
        let route = Value::from_iter(
            (0..dice.roll(1, 2))
                .map(|_| json!({"at": format!("S{}", dice.roll(1, stages)), "time": dice.time(0, uncertain), "take": (has("tools") && dice.one_in(3)).then_some("pallet")})),
        );
        if dice.one_in(3) { json!({"copies": [0, 3], "route": route}) } else { route }
    };
    for (index, job) in shop["jobs"].as_array_mut().unwrap().iter_mut().enumerate().filter(|_| is_routed) {
        if has("after") && index + 1 < count && dice.one_in(3) {
            job["after"] = json!([dice.roll(index + 2, count), dice.roll(index + 2, count)]);
        }
        let route = job["route"].as_array_mut().unwrap();
        if has("tools") && !dice.one_in(3) {
            let (take, last) = (dice.roll(0, route.len() - 1), route.len() - 1);
            route[take]["take"] = json!("pallet");
            route[dice.roll(take, last)]["give"] = json!(dice.one_in(2).then_some("pallet"));
        }
        for step in route.iter_mut().filter(|_| has("step_needs")) {
            step["needs"] = if dice.one_in(3) { needs(dice, &["load", "process"]) } else { json!({}) };
        }
        if has("parallel") && dice.one_in(2) {
            let step = json!({"parallel": [branch(dice), branch(dice)]});
            route.insert(dice.roll(0, route.len()), step);
        }
        if has("combine") && dice.one_in(2) {
            route.extend([json!({"combine": 3}), json!({"at": "S1", "time": 2})]);
        }
    }
}

/// A dispatch rule that suits any of these shops, by the name `rule`.
pub(crate) fn any_rule(dice: &mut Dice) -> Value {
    let formula = json!({"formula": "2 * time + next_queue + next_time + setup - total_work / steps_left"});
    let names =
        ["fifo", "lifo", "spt", "slack", "critical_ratio", "atcs", "least_setup", "most_steps", "next_queue", "random"];
    json!({"name": "rule", "dispatch": if dice.one_in(6) { formula } else { json!(dice.pick(&names)) }})
}

fn stage(dice: &mut Dice, index: usize, used: &[&str], uncertain: bool) -> Value {
    let has = |feature: &str| used.contains(&feature);
    let machine = |place: usize, dice: &mut Dice| {
        let types = (has("types") && place > 0 && dice.one_in(2)).then(|| [dice.pick(&["a", "b"])]);
        json!({"name": format!("m{index}{place}"), "types": types, "speed": has("speeds").then(|| dice.pick(&[0.5, 1.0, 1.5]))})
    };
    let machines: Vec<Value> =
        (0..if has("banks") { dice.pick(&[1, 2, 2, 3, 4, 6]) } else { 1 }).map(|place| machine(place, dice)).collect();
    let mut stage = json!({"machines": machines});
    let mut maybe = |feature: &str, key: &str, value: &dyn Fn(&mut Dice) -> Value| {
        if has(feature) && !dice.one_in(3) && (index > 0 || !["buffer", "no_wait", "transport"].contains(&key)) {
            stage[key] = value(dice);
        }
    };
    maybe("buffers", "buffer", &|dice| json!(dice.roll(0, 2)));
    maybe("no_wait", "no_wait", &|_| json!(true));
    maybe("transport", "transport", &|dice| dice.time(0, uncertain));
    maybe("learning", "learning", &|dice| json!({"rate": dice.pick(&[0.8, 0.9, 1.1])}));
    maybe("setups", "setup", &|dice| {
        let change = if dice.one_in(2) { dice.time(0, uncertain) } else { json!({"a": {"b": 3}, "b": {"a": 1}}) };
        json!({"initial": dice.roll(0, 2), "change": change, "anticipatory": dice.one_in(2)})
    });
    maybe("failures", "failures", &|dice| {
        let (clock, job) = dice.pick(&[("busy", "resume"), ("calendar", "resume"), ("busy", "restart")]);
        let between = dice.roll(4, 9) * if job == "restart" { 7 } else { 1 };
        json!({"between": if uncertain { json!([between, 2 * between]) } else { json!(between) }, "repair": dice.time(0, uncertain), "clock": clock, "job": job})
    });
    maybe("shifts", "shifts", &|dice| json!({"period": 12, "open": [dice.pick(&[[0, 10], [2, 12], [8, 6]])]}));
    maybe("shifts", "closed", &|dice| json!([[dice.roll(0, 5), dice.roll(5, 9)]]));
    stage
}

/// A policy that suits any of these shops.
pub(crate) fn any_policy(dice: &mut Dice, name: &str) -> Value {
    let rules = [
        "lifo",
        "sequence",
        "spt",
        "edd",
        "wspt",
        "slack",
        "critical_ratio",
        "most_work",
        "atcs",
        "least_setup",
        "random",
    ];
    json!({
        "name": name,
        "sequence": (!dice.one_in(3)).then(|| dice.pick(&["listed", "spt", "lpt", "edd", "random", "palmer", "neh"])),
        "dispatch": dice.one_in(2).then(|| dice.pick(&rules)),
        "assign": dice.one_in(5).then(|| dice.pick(&["type_fix", "first_fit", "best_fit", "random"])),
    })
}
