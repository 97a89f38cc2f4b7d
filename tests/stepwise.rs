//! Holds the engine equal to a naive simulator that walks the clock one unit at a time, by the written rules.

use crate::common::{Desk, number, seeds};
use crate::random_shop::{CORE, Dice, shop};
use serde_json::{Value, json};

#[derive(Clone, Default)]
struct Job {
    /// The stage that it waits for or is at.
    stage: usize,
    /// When it became ready for that stage.
    since: Option<f64>,
    ends: Option<f64>,
    /// Whether it has a place in the buffer.
    is_stored: bool,
    /// The machine that it is on, and that visit's index.
    on: Option<((usize, usize), usize)>,
}

/// Job, machine, start, end and leave.
type Visit = (String, String, f64, f64, f64);

fn walk(shop: &Value, sequence: Option<&[usize]>, rule: &str) -> Vec<Visit> {
    let (stages, data) = (shop["stages"].as_array().unwrap(), shop["jobs"].as_array().unwrap());
    let next_stage = |job: usize, from: usize| {
        (from..stages.len()).find(|&stage| !data[job]["times"][stage].is_null()).unwrap_or(stages.len())
    };
    let mut jobs: Vec<Job> = (0..data.len()).map(|job| Job { stage: next_stage(job, 0), ..Job::default() }).collect();
    let rank = |job: usize| sequence.map_or(job, |order| order.iter().position(|&other| other == job).unwrap()) as f64;
    let mut visits: Vec<Visit> = Vec::new();
    for now in (0..400).map(f64::from) {
        (0..jobs.len()).filter(|&job| data[job]["release"] == now as u64).for_each(|job| jobs[job].since = Some(now));
        let leave = |job: &mut Job, visits: &mut Vec<Visit>| {
            job.on.take().into_iter().for_each(|(_, visit)| visits[visit].4 = now)
        };
        loop {
            for (index, job) in jobs.iter_mut().enumerate().filter(|(_, job)| job.ends == Some(now)) {
                job.is_stored = false;
                (job.ends, job.since, job.stage) = (None, Some(now), next_stage(index, job.stage + 1));
                if job.stage == stages.len() {
                    leave(job, &mut visits);
                }
            }
            for (stage, about) in stages.iter().enumerate().rev() {
                let waiting = |jobs: &[Job]| {
                    Vec::from_iter((0..jobs.len()).filter(|&job| jobs[job].stage == stage && jobs[job].ends.is_none()))
                };
                for (place, machine) in about["machines"].as_array().unwrap().iter().enumerate() {
                    let by_list = stage == 0 && sequence.is_some();
                    let suits = |&job: &usize| machine["types"].is_null() || machine["types"][0] == data[job]["type"];
                    let key = |job: usize| match rule {
                        _ if by_list => [0.0, rank(job)],
                        "spt" => [number(&data[job]["times"][stage]), rank(job)],
                        "edd" => [number(&data[job]["due"]), rank(job)],
                        _ => [jobs[job].since.unwrap(), rank(job)],
                    };
                    let known =
                        waiting(&jobs).into_iter().filter(suits).filter(|&job| by_list || jobs[job].since.is_some());
                    let choice = known
                        .min_by(|&a, &b| key(a).partial_cmp(&key(b)).unwrap())
                        .filter(|&job| jobs[job].since.is_some());
                    let is_free = jobs.iter().all(|job| job.on.is_none_or(|(on, _)| on != (stage, place)));
                    if let Some(job) = choice.filter(|_| is_free) {
                        let end = now + number(&data[job]["times"][stage]);
                        leave(&mut jobs[job], &mut visits);
                        (jobs[job].ends, jobs[job].on) = (Some(end), Some(((stage, place), visits.len())));
                        visits.push((
                            (job + 1).to_string(),
                            machine["name"].as_str().unwrap().into(),
                            now,
                            end,
                            f64::NAN,
                        ));
                    }
                }
                let (mut blocked, rest): (Vec<usize>, Vec<usize>) = waiting(&jobs)
                    .into_iter()
                    .filter(|&job| jobs[job].since.is_some())
                    .partition(|&job| !jobs[job].is_stored);
                blocked.sort_by(|&a, &b| (jobs[a].since, rank(a)).partial_cmp(&(jobs[b].since, rank(b))).unwrap());
                let places = about["buffer"].as_u64().map_or(usize::MAX, |size| size as usize) - rest.len();
                for job in blocked.into_iter().take(places) {
                    leave(&mut jobs[job], &mut visits);
                    jobs[job].is_stored = true;
                }
            }
            if jobs.iter().all(|job| job.ends != Some(now)) {
                break;
            }
        }
    }
    visits
}

#[test]
fn the_engine_follows_the_written_event_order() {
    for seed in seeds(300) {
        let mut dice = Dice::new(seed);
        let mut shop = shop(&mut dice, CORE, 8, false);
        let mut order: Vec<usize> = (0..shop["jobs"].as_array().unwrap().len()).collect();
        order.sort_by_cached_key(|_| dice.roll(0, 99));
        let (order, rule) = (dice.one_in(2).then_some(order), dice.pick(&["fifo", "fifo", "spt", "edd"]));
        shop["policies"] = json!([{"sequence": order.as_ref().map(|order| Vec::from_iter(order.iter().map(|job| job + 1))), "dispatch": rule}]);
        let desk = Desk::with(&shop);
        desk.results("shop.yaml");
        let visit = |row: std::collections::HashMap<String, String>| {
            let time = |key: &str| row[key].parse().unwrap();
            (row["job"].clone(), row["machine"].clone(), time("start"), time("end"), time("leave"))
        };
        let mut both =
            [desk.rows("out/schedule.csv").into_iter().map(visit).collect(), walk(&shop, order.as_deref(), rule)];
        both.iter_mut().for_each(|visits: &mut Vec<Visit>| visits.sort_by(|a, b| a.partial_cmp(b).unwrap()));
        assert_eq!(both[0], both[1], "seed {seed}: {shop}");
    }
}
