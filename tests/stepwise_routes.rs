//! Holds the engine equal, on routed shops, to a naive simulator that walks the clock one unit at a time.

use crate::common::{Desk, number, seeds, text};
use crate::random_shop::{Dice, routed_shop};
use serde_json::{Value, json};

#[derive(Clone, Default)]
struct Job {
    step: usize,
    /// When it became ready for that step.
    since: Option<f64>,
    ends: Option<f64>,
    has_card: bool,
    has_place: bool,
    is_gone: bool,
    /// The stage and machine that it is on, and that visit's index.
    on: Option<((usize, usize), usize)>,
}

/// Job, machine, start, end and leave.
type Visit = (String, String, f64, f64, f64);

struct Walk<'a> {
    shop: &'a Value,
    rule: &'a str,
    ranks: Vec<usize>,
    jobs: Vec<Job>,
    visits: Vec<Visit>,
    now: f64,
}

impl Walk<'_> {
    fn data(&self, job: usize) -> &Value {
        &self.shop["jobs"][job]
    }

    /// The stages of a step, with the times there.
    fn options(&self, job: usize, step: usize) -> Vec<(usize, f64)> {
        let (step, stage) = (&self.data(job)["route"][step], |name: &str| name[1..].parse::<usize>().unwrap() - 1);
        match step["either"].as_object() {
            Some(times) => times.iter().map(|(name, time)| (stage(name), number(time))).collect(),
            None => step["at"].as_str().map(|name| (stage(name), number(&step["time"]))).into_iter().collect(),
        }
    }

    fn after(&self, job: usize, step: usize) -> usize {
        match self.data(job)["route"][step]["then"].as_str() {
            Some(name) => name.strip_prefix("step").map_or(99, |number| number.parse().unwrap()),
            None => step + 1,
        }
    }

    fn time_at(&self, job: usize, stage: usize) -> Option<f64> {
        self.options(job, self.jobs[job].step).into_iter().find(|option| option.0 == stage).map(|option| option.1)
    }

    fn waiting(&self, stage: usize) -> Vec<usize> {
        let waits = |job: &Job| job.has_card && job.ends.is_none() && !job.is_gone;
        (0..self.jobs.len()).filter(|&job| waits(&self.jobs[job]) && self.time_at(job, stage).is_some()).collect()
    }

    fn needs_place(&self, job: usize) -> bool {
        let stage = self.options(job, self.jobs[job].step)[0].0;
        self.data(job)["route"][self.jobs[job].step]["either"].is_null()
            && self.shop["stages"][stage]["buffer"].is_u64()
    }

    fn priority(&self, job: usize, stage: usize) -> (f64, usize) {
        let (time, next) = (self.time_at(job, stage).unwrap(), self.after(job, self.jobs[job].step));
        let later = std::iter::successors(Some(next), |&step| Some(self.after(job, step)));
        let later = Vec::from_iter(later.map(|step| self.options(job, step)).take_while(|options| !options.is_empty()));
        // In millionths, so that the mean of two or three alternatives comes out as it does in ticks.
        let mean = |options: &Vec<(usize, f64)>| {
            options.iter().map(|option| 1e6 * option.1).sum::<f64>() / options.len() as f64
        };
        let queued =
            |&(stage, _): &(usize, f64)| self.waiting(stage).iter().map(|&job| self.time_at(job, stage).unwrap()).sum();
        let key = match self.rule {
            "fifo" => self.jobs[job].since.unwrap(),
            "spt" => time,
            "most_work" => -(1e6 * time + later.iter().map(mean).sum::<f64>()),
            "fewest_steps" => later.len() as f64,
            "next_queue" => later.first().map_or(0.0, |options| options.iter().map(queued).fold(f64::MAX, f64::min)),
            _ => 0.0,
        };
        (key, self.ranks[job])
    }

    fn leave(&mut self, job: usize) {
        if let Some((_, visit)) = self.jobs[job].on.take() {
            self.visits[visit].4 = self.now;
        }
    }

    fn start(&mut self, job: usize, stage: usize, place: usize) {
        self.leave(job);
        let (end, name) =
            (self.now + self.time_at(job, stage).unwrap(), &self.shop["stages"][stage]["machines"][place]["name"]);
        self.jobs[job] =
            Job { ends: Some(end), on: Some(((stage, place), self.visits.len())), has_place: false, ..self.jobs[job] };
        self.visits.push(((job + 1).to_string(), name.as_str().unwrap().into(), self.now, end, f64::NAN));
    }

    fn may_run(&self, job: usize, stage: usize, place: usize) -> bool {
        let types = &self.shop["stages"][stage]["machines"][place]["types"];
        types.is_null() || types[0] == self.data(job)["type"]
    }

    /// The jobs without a place, oldest first, and the free places.
    fn buffer(&self, stage: usize) -> (Vec<usize>, usize) {
        let (stored, mut blocked): (Vec<_>, Vec<_>) = self
            .waiting(stage)
            .into_iter()
            .filter(|&job| self.needs_place(job))
            .partition(|&job| self.jobs[job].has_place);
        blocked.sort_by_key(|&job| (self.jobs[job].since.unwrap() as u64, self.ranks[job]));
        (blocked, self.shop["stages"][stage]["buffer"].as_u64().unwrap_or(0) as usize - stored.len())
    }

    fn go_on_with_own_jobs(&mut self, stage: usize) {
        let (blocked, 0) = self.buffer(stage) else { return };
        for job in blocked {
            match self.jobs[job].on {
                Some(((own, place), _)) if own == stage && self.may_run(job, stage, place) => {
                    self.start(job, stage, place)
                }
                _ => {}
            }
        }
    }

    fn serve(&mut self, stage: usize) {
        self.go_on_with_own_jobs(stage);
        for place in 0..self.shop["stages"][stage]["machines"].as_array().unwrap().len() {
            let able = self.waiting(stage).into_iter().filter(|&job| self.may_run(job, stage, place));
            let choice = able.min_by(|&a, &b| self.priority(a, stage).partial_cmp(&self.priority(b, stage)).unwrap());
            if let Some(job) =
                choice.filter(|_| self.jobs.iter().all(|job| job.on.is_none_or(|on| on.0 != (stage, place))))
            {
                self.start(job, stage, place);
            }
        }
        let (blocked, places) = self.buffer(stage);
        for job in blocked.into_iter().take(places) {
            self.leave(job);
            self.jobs[job].has_place = true;
        }
        self.go_on_with_own_jobs(stage);
    }

    fn round(&mut self, is_ranked: bool) {
        for job in 0..self.jobs.len() {
            if self.jobs[job].ends == Some(self.now) {
                let step = self.after(job, self.jobs[job].step);
                let is_gone = self.options(job, step).is_empty();
                self.jobs[job] = Job { step, is_gone, since: Some(self.now), ends: None, ..self.jobs[job] };
                if is_gone || !self.needs_place(job) {
                    self.leave(job);
                }
            }
        }
        let mut outside = Vec::from_iter(
            (0..self.jobs.len()).filter(|&job| self.jobs[job].since.is_some() && !self.jobs[job].has_card),
        );
        outside.sort_by_key(|&job| (if is_ranked { 0 } else { self.jobs[job].since.unwrap() as u64 }, self.ranks[job]));
        let inside = self.jobs.iter().filter(|job| job.has_card && !job.is_gone).count();
        outside
            .iter()
            .take(self.shop["wip_limit"].as_u64().unwrap_or(99) as usize - inside)
            .for_each(|&job| self.jobs[job].has_card = true);
        let stages = self.shop["stages"].as_array().unwrap().len();
        (0..3 * self.jobs.len()).for_each(|_| (0..stages).rev().for_each(|stage| self.serve(stage)));
    }
}

/// `None` if the shop locks up.
fn walk(shop: &Value, sequence: Option<&[usize]>, rule: &str) -> Option<Vec<Visit>> {
    let count = shop["jobs"].as_array().unwrap().len();
    let ranks =
        (0..count).map(|job| sequence.map_or(job, |order| order.iter().position(|&other| other == job).unwrap()));
    let mut walk =
        Walk { shop, rule, ranks: ranks.collect(), jobs: vec![Job::default(); count], visits: Vec::new(), now: 0.0 };
    while walk.now <= 12.0 || walk.jobs.iter().any(|job| job.ends.is_some()) {
        (0..count)
            .filter(|&job| shop["jobs"][job]["release"] == walk.now as u64)
            .for_each(|job| walk.jobs[job].since = Some(walk.now));
        walk.round(sequence.is_some());
        while walk.jobs.iter().any(|job| job.ends == Some(walk.now)) {
            walk.round(sequence.is_some());
        }
        walk.now += 1.0;
    }
    walk.jobs.iter().all(|job| job.is_gone).then_some(walk.visits)
}

#[test]
fn the_engine_follows_the_written_event_order_on_any_route() {
    let mut deadlocks = 0;
    for seed in seeds(400) {
        let mut dice = Dice::new(seed);
        let features = ["banks", "wip_limit", "buffers", "releases", "zeros", "types", "either", "jumps"];
        // Every fourth shop is tight, so that some lock up.
        let mut shop = routed_shop(&mut dice, &features[if seed % 4 == 0 { 2 } else { 0 }..], false);
        if seed % 4 == 0 {
            shop["stages"]
                .as_array_mut()
                .unwrap()
                .iter_mut()
                .for_each(|stage| stage["buffer"] = json!(dice.pick(&[0, 0, 1])));
        }
        let mut order: Vec<usize> = (0..shop["jobs"].as_array().unwrap().len()).collect();
        order.sort_by_cached_key(|_| dice.roll(0, 99));
        let order = dice.one_in(3).then_some(order);
        let rule = dice.pick(&["fifo", "fifo", "sequence", "spt", "most_work", "fewest_steps", "next_queue"]);
        let ids = order.as_ref().map(|order| Vec::from_iter(order.iter().map(|job| job + 1)));
        shop["policies"] =
            json!([{"sequence": ids, "dispatch": (rule != "sequence" || order.is_none()).then_some(rule)}]);
        let desk = Desk::with(&shop);
        let run = desk.attempt("run shop.yaml --no-charts --out out");
        let Some(mut wanted) = walk(&shop, order.as_deref(), rule) else {
            assert!(run.status.code() == Some(2) && text(&run.stderr).contains("deadlock"), "seed {seed}: {shop}");
            deadlocks += 1;
            continue;
        };
        assert!(run.status.success(), "seed {seed}: {}\n{shop}", text(&run.stderr));
        let visit = |row: std::collections::HashMap<String, String>| {
            let time = |key: &str| row[key].parse().unwrap();
            (row["job"].clone(), row["machine"].clone(), time("start"), time("end"), time("leave"))
        };
        let mut got = Vec::from_iter(desk.rows("out/schedule.csv").into_iter().map(visit));
        [&mut got, &mut wanted]
            .into_iter()
            .for_each(|visits: &mut Vec<Visit>| visits.sort_by(|a, b| a.partial_cmp(b).unwrap()));
        assert_eq!(got, wanted, "seed {seed}: {shop}");
    }
    assert!(deadlocks > 10, "{deadlocks}");
}
