//! Holds the engine equal, with people, tools, vehicles and batches, to a naive simulator that walks the clock one unit
//! at a time. Buffers are unlimited, and machines choose by `fifo`.

use crate::common::{Desk, seeds, text};
use crate::random_shop::{Dice, SHARING, routed_shop, staff};
use serde_json::{Value, json};
use std::cmp::Reverse;

const NAMES: [&str; 4] = ["ann", "bob", "pallet", "truck"];

#[derive(Clone, Copy, Default, PartialEq)]
enum Is {
    #[default]
    Coming,
    Wanting,
    Riding,
    Queuing,
    Taken,
    Done,
}

#[derive(Default)]
struct Job {
    step: usize,
    is: Is,
    /// When it ended its last step, when it would have got here without a wait, and when it asked for something.
    since: u64,
    arrival: u64,
    asked: Option<u64>,
    has_pallet: bool,
    /// What carries it, and for how long yet.
    trip: (Vec<usize>, u64),
    start: Option<u64>,
    end: u64,
}

#[derive(Default)]
struct Machine {
    stage: usize,
    name: String,
    jobs: Vec<usize>,
    tasks: Vec<(&'static str, u64)>,
    held: Vec<usize>,
    asked: Option<u64>,
    is_running: bool,
    /// On the clocks of failures and of maintenance.
    worn: u64,
    used: u64,
}

/// Job, machine, start, end and leave.
type Visit = [String; 5];

struct Walk<'a> {
    shop: &'a Value,
    jobs: Vec<Job>,
    machines: Vec<Machine>,
    /// Per resource: those that are free, and where each of those that have driven stands.
    free: [u64; 4],
    parked: [Vec<Option<usize>>; 4],
    visits: Vec<Visit>,
    now: u64,
}

fn whole(value: &Value) -> u64 {
    value.as_u64().unwrap_or(0)
}

fn is_open(owner: &Value, now: u64) -> bool {
    let [from, to] = [0, 1].map(|end| whole(&owner["shifts"]["open"][0][end]));
    let is_closed = (whole(&owner["closed"][0][0])..whole(&owner["closed"][0][1])).contains(&now);
    !is_closed && (owner["shifts"].is_null() || (now + 12 - from) % 12 < (to + 11 - from) % 12 + 1)
}

/// The ways to meet a need, in order.
fn ways(need: &Value) -> Vec<Vec<usize>> {
    let numbers =
        |names: &[Value]| Vec::from_iter(names.iter().map(|name| NAMES.iter().position(|own| name == own).unwrap()));
    match need {
        Value::Null => vec![vec![]],
        Value::Array(all) => vec![numbers(all)],
        Value::Object(_) => numbers(need["any"].as_array().unwrap()).into_iter().map(|one| vec![one]).collect(),
        one => vec![numbers(std::slice::from_ref(one))],
    }
}

impl<'a> Walk<'a> {
    fn step(&self, job: usize, step: usize) -> &'a Value {
        &self.shop["jobs"][job]["route"][step]
    }

    fn stage_at(&self, job: usize, step: usize) -> Option<usize> {
        Some(self.step(job, step)["at"].as_str()?[1..].parse::<usize>().unwrap() - 1)
    }

    fn stage_of(&self, job: usize) -> usize {
        self.stage_at(job, self.jobs[job].step).unwrap()
    }

    fn travel(&self, from: usize, to: usize) -> u64 {
        whole(&self.shop["travel"][format!("S{}", from.max(to) + 1)][format!("S{}", from.min(to) + 1)])
    }

    fn is_on_shift(&self, resource: &usize) -> bool {
        is_open(&self.shop["resources"][*resource], self.now)
    }

    fn need(&self, machine: &Machine) -> Vec<Vec<usize>> {
        let phase = machine.tasks[0].0;
        let own = machine
            .jobs
            .first()
            .map(|&job| &self.step(job, self.jobs[job].step)["needs"][phase])
            .filter(|need| !need.is_null());
        ways(own.unwrap_or(&self.shop["stages"][machine.stage]["needs"][phase]))
    }

    fn let_go(&mut self, machine: usize) {
        let machine = &mut self.machines[machine];
        machine.held.drain(..).for_each(|resource| self.free[resource] += 1);
        (machine.asked, machine.is_running) = (None, false);
    }

    fn arrive(&mut self, job: usize) {
        let lacks = self.step(job, self.jobs[job].step)["take"].is_string() && !self.jobs[job].has_pallet;
        (self.jobs[job].is, self.jobs[job].asked) =
            if lacks { (Is::Wanting, Some(self.now)) } else { (Is::Queuing, None) };
    }

    fn move_on(&mut self, job: usize, machine: usize) {
        let (&Job { step, start, end, .. }, from) = (&self.jobs[job], self.stage_of(job));
        let times = [start.unwrap(), end, self.now].map(|time| time.to_string());
        self.visits.push([
            (job + 1).to_string(),
            self.machines[machine].name.clone(),
            times[0].clone(),
            times[1].clone(),
            times[2].clone(),
        ]);
        let next = self.stage_at(job, step + 1);
        let gives = self.jobs[job].has_pallet && (next.is_none() || self.step(job, step)["give"].is_string());
        self.free[2] += u64::from(gives);
        let (has_pallet, way) = (self.jobs[job].has_pallet && !gives, next.map_or(0, |to| self.travel(from, to)));
        self.jobs[job] = Job {
            step: step + 1,
            is: Is::Riding,
            since: self.now,
            arrival: self.now + way,
            has_pallet,
            trip: (vec![], way),
            ..Job::default()
        };
        match next {
            None => self.jobs[job].is = Is::Done,
            Some(to) if !self.shop["stages"][to]["needs"]["transport"].is_null() => {
                self.jobs[job].asked = Some(self.now)
            }
            Some(_) => {}
        }
    }

    /// Ends a machine's task if that is over, and takes up the next as far as it can.
    fn look_after(&mut self, index: usize) {
        let stage = &self.shop["stages"][self.machines[index].stage];
        if self.machines[index].is_running && self.machines[index].tasks[0].1 == 0 {
            let machine = &mut self.machines[index];
            let phase = machine.tasks.remove(0).0;
            machine.is_running = false;
            if phase == "process" {
                machine.jobs.iter().for_each(|&job| self.jobs[job].end = self.now);
                machine.used += if stage["maintenance"]["clock"] == "jobs" { machine.jobs.len() as u64 } else { 0 };
            }
            if ["repair", "maintenance"].contains(&phase) {
                (machine.worn, machine.used) = (0, if phase == "repair" { machine.used } else { 0 });
                self.let_go(index);
            } else if machine.tasks.is_empty() {
                std::mem::take(&mut machine.jobs).into_iter().for_each(|job| self.move_on(job, index));
            }
        }
        let (machine, has_passed) =
            (&self.machines[index], |time: u64, limit: &Value| limit.as_u64().is_some_and(|limit| time >= limit));
        if !machine.tasks.first().is_some_and(|task| ["repair", "maintenance"].contains(&task.0)) {
            let failure = has_passed(machine.worn, &stage["failures"]["between"])
                .then(|| ("repair", whole(&stage["failures"]["repair"])));
            let is_due = machine.tasks.is_empty() && has_passed(machine.used, &stage["maintenance"]["every"]);
            let upkeep = failure.or(is_due.then(|| ("maintenance", whole(&stage["maintenance"]["takes"]))));
            if upkeep.is_some() || machine.tasks.is_empty() || !is_open(stage, self.now) {
                self.let_go(index);
                self.machines[index].tasks.splice(0..0, upkeep);
                if upkeep.is_none() {
                    return;
                }
            }
        }
        if !self.machines[index].held.iter().all(|own| self.is_on_shift(own)) {
            self.let_go(index);
        }
        let (ways, machine) = (self.need(&self.machines[index]), &mut self.machines[index]);
        if !machine.is_running && machine.asked.is_none() {
            let best = ways.iter().find(|way| way.iter().any(|own| machine.held.contains(own))).unwrap_or(&ways[0]);
            machine.held.extract_if(.., |own| !best.contains(own)).for_each(|own| self.free[own] += 1);
            machine.is_running = machine.held.len() == best.len();
            machine.asked = (!machine.is_running).then_some(self.now);
        }
    }

    fn serve(&mut self, index: usize) {
        let (here, data) = (self.machines[index].stage, &self.shop["stages"][self.machines[index].stage]);
        if !self.machines[index].tasks.is_empty() || !is_open(data, self.now) {
            return;
        }
        let (batch, jobs) = (&data["batch"], &self.shop["jobs"]);
        let mates = |job: usize| {
            (0..self.jobs.len())
                .filter(move |&other| batch["by_type"] != true || jobs[other]["type"] == jobs[job]["type"])
        };
        let waits = |&job: &usize| self.jobs[job].is == Is::Queuing && self.stage_of(job) == here;
        let may_come = |job: usize| {
            let mut ahead = (self.jobs[job].step + usize::from(self.jobs[job].is == Is::Taken)..)
                .map_while(|step| self.stage_at(job, step));
            !waits(&job) && ahead.any(|stage| stage == here)
        };
        let is_ripe = |&job: &usize| {
            mates(job).filter(waits).count() as u64 >= whole(&batch["min"])
                || mates(job).filter(waits).any(|other| self.jobs[other].arrival + whole(&batch["wait"]) <= self.now)
                || !mates(job).any(may_come)
        };
        let turn = |&job: &usize| (self.jobs[job].since, job);
        let Some(lead) = (0..self.jobs.len()).filter(waits).filter(is_ripe).min_by_key(turn) else { return };
        let mut load = Vec::from_iter(mates(lead).filter(waits));
        load.sort_by_key(turn);
        load.truncate(batch["size"].as_u64().unwrap_or(1) as usize);
        let time = |job: usize, key: &str| whole(&self.step(job, self.jobs[job].step)[key]);
        let longest = load.iter().map(|&job| time(job, "time")).max().unwrap();
        let tasks = [
            ("setup", time(lead, "setup")),
            ("load", whole(&data["load"])),
            ("process", longest),
            ("unload", whole(&data["unload"])),
        ];
        load.iter().for_each(|&job| self.jobs[job].is = Is::Taken);
        (self.machines[index].jobs, self.machines[index].tasks) =
            (load, tasks.into_iter().filter(|task| task.1 > 0).collect());
        self.look_after(index);
    }

    /// Meets the first request that can be met, and says whether there was one.
    fn meet(&mut self) -> bool {
        let of_machines = self.machines.iter().enumerate().filter_map(|(index, own)| {
            Some((own.asked?, own.stage, Ok(index), own.tasks[0].0, self.need(own), own.held.clone()))
        });
        let of_jobs = self.jobs.iter().enumerate().filter_map(|(job, own)| {
            let (asked, stage) = (own.asked?, self.stage_of(job));
            let (phase, need) = if own.is == Is::Riding {
                ("transport", ways(&self.shop["stages"][stage]["needs"]["transport"]))
            } else {
                ("take", vec![vec![2]])
            };
            Some((asked, stage, Err(job), phase, need, vec![]))
        });
        let possible = of_machines.chain(of_jobs).filter_map(|(asked, stage, asker, phase, ways, held)| {
            let place = |&own: &usize| {
                self.shop["resources"][own]["priority"].as_array()?.iter().position(|first| first == phase)
            };
            let priority = ways.iter().flatten().filter_map(place).min().unwrap_or(9);
            let mut lacking =
                ways.into_iter().map(|way| Vec::from_iter(way.into_iter().filter(|own| !held.contains(own))));
            Some((
                priority,
                asked,
                Reverse(stage),
                asker,
                lacking.find(|way| way.iter().all(|own| self.free[*own] > 0 && self.is_on_shift(own)))?,
            ))
        });
        let Some((.., asker, got)) = possible.min() else { return false };
        got.iter().for_each(|&own| self.free[own] -= 1);
        match asker {
            Ok(index) => {
                let machine = &mut self.machines[index];
                machine.held.extend(got);
                (machine.asked, machine.is_running) = (None, true);
            }
            Err(job) if self.jobs[job].is == Is::Wanting => {
                self.jobs[job].has_pallet = true;
                self.arrive(job);
            }
            Err(job) => {
                let (here, mut drive) = (self.stage_at(job, self.jobs[job].step - 1).unwrap(), 0);
                for &own in &got {
                    let distance =
                        |place: &Option<usize>| place.map_or((0, true), |from| (self.travel(from, here), false));
                    let nearest =
                        (0..self.parked[own].len()).min_by_key(|&unit| distance(&self.parked[own][unit])).unwrap();
                    drive = drive.max(distance(&self.parked[own][nearest]).0);
                    self.parked[own].remove(nearest);
                }
                (self.jobs[job].asked, self.jobs[job].trip) = (None, (got, drive + self.jobs[job].trip.1));
            }
        }
        true
    }

    fn round(&mut self) {
        (0..self.machines.len()).for_each(|machine| self.look_after(machine));
        for job in 0..self.jobs.len() {
            if self.jobs[job].is == Is::Coming && whole(&self.shop["jobs"][job]["release"]) == self.now {
                (self.jobs[job].since, self.jobs[job].arrival) = (self.now, self.now);
                self.arrive(job);
            } else if self.has_landed(job) {
                for own in std::mem::take(&mut self.jobs[job].trip.0) {
                    self.free[own] += 1;
                    self.parked[own].push(Some(self.stage_of(job)));
                }
                self.arrive(job);
            }
        }
        loop {
            (0..self.machines.len()).for_each(|machine| self.serve(machine));
            if std::iter::from_fn(|| self.meet().then_some(())).count() == 0 {
                return;
            }
        }
    }

    fn has_landed(&self, job: usize) -> bool {
        matches!(self.jobs[job], Job { is: Is::Riding, asked: None, trip: (_, 0), .. })
    }

    fn tick(&mut self) {
        for machine in &mut self.machines {
            let (stage, phase) = (&self.shop["stages"][machine.stage], machine.tasks.first().map_or("", |task| task.0));
            let is_processing = machine.is_running && phase == "process";
            machine
                .jobs
                .iter()
                .filter(|_| is_processing)
                .for_each(|&job| _ = self.jobs[job].start.get_or_insert(self.now));
            machine.worn += u64::from(is_processing || stage["failures"]["clock"] == "calendar");
            machine.used += u64::from(
                stage["maintenance"]["clock"] == "calendar" || is_processing && stage["maintenance"]["clock"] == "busy",
            );
            machine.tasks.iter_mut().take(usize::from(machine.is_running)).for_each(|task| task.1 -= 1);
        }
        for job in 0..self.jobs.len() {
            let own = &self.jobs[job];
            let drives =
                own.is == Is::Riding && own.asked.is_none() && own.trip.0.iter().all(|own| self.is_on_shift(own));
            self.jobs[job].trip.1 -= u64::from(drives);
        }
        self.now += 1;
    }
}

/// `None` if the shop locks up.
fn walk(shop: &Value) -> Option<Vec<Visit>> {
    let banks = shop["stages"].as_array().unwrap().iter().enumerate().flat_map(|(stage, own)| {
        own["machines"].as_array().unwrap().iter().map(move |own| Machine {
            stage,
            name: own["name"].as_str().unwrap().into(),
            ..Machine::default()
        })
    });
    let (free, jobs) =
        ([0, 1, 2, 3].map(|own| whole(&shop["resources"][own]["count"])), shop["jobs"].as_array().unwrap());
    let (jobs, parked) = (jobs.iter().map(|_| Job::default()).collect(), free.map(|count| vec![None; count as usize]));
    let mut walk = Walk { shop, jobs, machines: banks.collect(), free, parked, visits: Vec::new(), now: 0 };
    while walk.now < 5_000 {
        walk.round();
        if walk.jobs.iter().all(|job| job.is == Is::Done) {
            return Some(walk.visits);
        } else if !(0..walk.jobs.len()).any(|job| walk.has_landed(job)) {
            walk.tick();
        }
    }
    None
}

#[test]
fn the_engine_follows_the_written_rules_for_resources_and_batches() {
    for seed in seeds(400) {
        let mut dice = Dice::new(seed);
        let mut shop = routed_shop(&mut dice, &["banks", "releases", "failures", "shifts"], false);
        staff(&mut dice, &mut shop, SHARING, false);
        for stage in shop["stages"].as_array_mut().unwrap() {
            // Every stage goes phase by phase, no upkeep takes no time, and no batch waits without end.
            stage["load"] = json!(whole(&stage["load"]));
            if let Some(failures) = stage["failures"].as_object_mut() {
                (failures["job"], failures["repair"]) = (json!("resume"), json!(dice.roll(1, 4)));
            }
            if let Some(batch) = stage["batch"].as_object_mut() {
                batch["wait"] = json!(dice.roll(1, 12));
            }
        }
        for job in shop["jobs"].as_array_mut().unwrap() {
            job["route"]
                .as_array_mut()
                .unwrap()
                .iter_mut()
                .for_each(|step| step["setup"] = json!(dice.pick(&[0, 0, 2])));
        }
        shop["policies"] = json!(["fifo"]);
        let desk = Desk::with(&shop);
        let run = desk.attempt("run shop.yaml --no-charts --out out");
        let Some(mut wanted) = walk(&shop) else {
            // Repairs can also take up so much of a resource that the work ends very late.
            let is_late =
                || desk.rows("out/schedule.csv").iter().any(|row| row["leave"].parse::<u64>().unwrap() >= 5_000);
            assert!(run.status.code() == Some(2) || is_late(), "seed {seed}: {shop}");
            continue;
        };
        assert!(run.status.success(), "seed {seed}: {}\n{shop}", text(&run.stderr));
        let visit = |row: std::collections::HashMap<String, String>| {
            ["job", "machine", "start", "end", "leave"].map(|key| row[key].clone())
        };
        let mut got = Vec::from_iter(desk.rows("out/schedule.csv").into_iter().map(visit));
        got.sort();
        wanted.sort();
        assert_eq!(got, wanted, "seed {seed}: {shop}");
    }
}
