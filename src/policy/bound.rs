//! Bounds on the objective that no policy can beat, whatever else the floor's rules add.
//!
//! Each rests on a relaxed shop in which an operation takes its least time on any machine that may run it, and in
//! which setups, failures, breaks, transport and full buffers, which only ever delay, are left out.

mod any_route;
mod papers;
mod relaxed;

use super::gilmore_gomory::gilmore_gomory;
use super::johnson::two_machines;
use crate::engine::{Features, Floor, Times};
use crate::model::{Metric, TICKS_PER_UNIT};
pub(crate) use papers::{stage_bound, type_bound, type_bound_fits};
pub(crate) use relaxed::{Outlook, Relaxed, common_grain};
use std::collections::BTreeSet;

/// The best value that the objective could have; an upper bound where more is better. It is infinite where
/// nothing is known.
pub(crate) fn lower_bound(floor: &Floor, times: Times, objective: Metric) -> f64 {
    use Metric::*;
    if !floor.keeps_to(Features::FLOW_SHOP) {
        return any_route::bound(floor, times, objective).unwrap_or(objective.cost(f64::NEG_INFINITY));
    }
    let shop = &*floor.shop;
    let mut relaxed = Relaxed::new(floor, times);
    let all: Vec<usize> = (0..floor.jobs.len()).collect();
    let counted: Vec<usize> = all.iter().copied().filter(|&job| floor.jobs.list[job].release >= shop.warmup).collect();
    let count = counted.len() as f64;
    let mut on_counted = |metric| relaxed.cost(metric, &Outlook::from_the_start(&counted));
    let releases = || counted.iter().map(|&job| floor.jobs.list[job].release as f64).sum::<f64>() / TICKS_PER_UNIT;
    let known_work = floor.flows_freely() && !floor.is_paced();
    let dated = counted.iter().filter(|&&job| floor.jobs.list[job].due.is_some()).count() as f64;
    match objective {
        Makespan => makespan(&mut relaxed, &all),
        OnTime => {
            let deadline = shop.deadline.map_or(f64::INFINITY, crate::model::units);
            f64::from(makespan(&mut relaxed, &all) <= deadline)
        }
        Throughput => match floor.window {
            // A job can always be held back into the window, but not hurried into it.
            Some((from, to)) => {
                let can_end = all.iter().filter(|&&job| relaxed.head(job, shop.stages.len()) <= to as f64).count();
                can_end as f64 * TICKS_PER_UNIT / (to - from) as f64
            }
            None => count / (makespan(&mut relaxed, &all) - crate::model::units(shop.warmup)).max(0.0),
        },
        TotalIdle if known_work => shop.machines.len() as f64 * makespan(&mut relaxed, &all) - relaxed.work(&all),
        MeanFlow => (on_counted(TotalCompletion) - releases()) / count,
        MeanWait if known_work => (on_counted(TotalCompletion) - releases() - relaxed.work(&counted)) / count,
        MeanTardiness => on_counted(TotalTardiness) / dated,
        ServiceLevel => 1.0 - on_counted(TardyJobs) / dated,
        Output => count,
        MaxFlow | MeanTimeOnFloor => any_route::bound(floor, times, objective).unwrap_or(0.0),
        other => on_counted(other),
    }
}

fn makespan(relaxed: &mut Relaxed, jobs: &[usize]) -> f64 {
    let floor = relaxed.floor;
    let mut bound = relaxed.cost(Metric::Makespan, &Outlook::from_the_start(jobs)) * TICKS_PER_UNIT;
    for (stage, data) in floor.shop.stages.iter().enumerate() {
        if !floor.is_open_to_all() {
            bound = bound.max(groups(relaxed, stage));
        }
        if stage > 0
            && !floor.has(Features::SKIPS)
            && data.machines.len() == 1
            && floor.shop.machines_of(stage - 1).len() == 1
        {
            bound = bound.max(two_stages(relaxed, stage));
        }
    }
    relaxed.round_up(bound) / TICKS_PER_UNIT
}

/// Jobs that only some machines of a bank may run must all pass through those.
fn groups(relaxed: &Relaxed, stage: usize) -> f64 {
    const MOST_GROUPS: usize = 32;
    let floor = relaxed.floor;
    let visits = (0..floor.jobs.len()).filter_map(|job| Some((job, floor.jobs.operation_at(job, stage)?)));
    let group_of: Vec<(usize, Vec<usize>)> =
        visits.map(|(job, index)| (job, floor.eligible(index).collect())).collect();
    let groups: BTreeSet<(usize, &Vec<usize>)> = group_of.iter().map(|(_, group)| (group.len(), group)).collect();
    let bound = |(size, group): (usize, &Vec<usize>)| {
        let confined =
            group_of.iter().filter(|(_, own)| own.iter().all(|machine| group.binary_search(machine).is_ok()));
        relaxed.through_stage(stage, confined.map(|&(job, _)| job), size)
    };
    groups.into_iter().take(MOST_GROUPS).map(bound).fold(0.0, f64::max)
}

/// Two single machines in a row can do no better than Johnson's order or, without waiting, Gilmore and Gomory's.
fn two_stages(relaxed: &Relaxed, second: usize) -> f64 {
    let (floor, jobs) = (relaxed.floor, relaxed.floor.jobs.len());
    let times = |job| (relaxed.time(job, second - 1), relaxed.time(job, second));
    // Only with exact times on an undisturbed floor does no job ever wait there.
    let no_wait = floor.shop.stages[second].no_wait && !floor.is_paced() && crate::engine::Line::of(floor).is_some();
    let order = match no_wait {
        true => gilmore_gomory(&(0..jobs).map(times).collect::<Vec<_>>()),
        false => two_machines(jobs, times),
    };
    let (_, end) = order.into_iter().map(times).fold((0.0, 0.0), |(first, end): (f64, f64), (a, b)| {
        let handover = end.max(first + a);
        (if no_wait { handover } else { first + a }, handover + b)
    });
    let least = |of: &dyn Fn(usize) -> f64| (0..jobs).map(of).fold(f64::INFINITY, f64::min);
    least(&|job| relaxed.head(job, second - 1)) + end + least(&|job| relaxed.tail(job, second))
}
