//! Bounds for shops that are no flow shops: each job needs its own work, and each stage or resource the work that only it can do.

use crate::engine::{Features, Floor, Times};
use crate::model::{Metric, Metric::*, Phase, TICKS_PER_UNIT, units};

/// Nothing is known where a job may not get done, nor of some metrics.
pub(super) fn bound(floor: &Floor, times: Times, objective: Metric) -> Option<f64> {
    if floor.has(Features::UNDONE_JOBS) || floor.has(Features::ASSEMBLY) && floor.shop.warmup > 0 {
        return None;
    }
    let (shop, jobs) = (&*floor.shop, &*floor.jobs);
    // Per stage and per resource: the least head, the work, and the least tail.
    let (mut stages, mut ends) = (vec![(f64::INFINITY, 0.0, f64::INFINITY); shop.stages.len()], Vec::new());
    let mut resources = vec![(f64::INFINITY, 0.0, f64::INFINITY); shop.resources.len()];
    for job in 0..jobs.len() {
        let (first, route) = (jobs.route(job).start, jobs.route_of(job));
        let on_any_machine = |operation: usize| {
            let pace = |machine| floor.pace(machine, 0).min(floor.pace(machine, jobs.operations.len()));
            // What is left of an operation that is under way is in no table.
            if operation == 0 && jobs.running_of(job).is_some_and(|running| running.time.is_random()) {
                return 0.0;
            }
            let machines = floor.eligible(first + operation);
            machines.map(|own| times.on(floor, job, first + operation, own) * pace(own)).fold(f64::INFINITY, f64::min)
        };
        let least =
            |step: std::ops::Range<usize>| step.map(on_any_machine).fold(f64::INFINITY, f64::min).round_ties_even();
        let steps = Vec::from_iter(route.steps().map(|step| (step.clone(), least(step))));
        let mut head = jobs.list[job].release as f64;
        let end = head + steps.iter().map(|step| step.1).sum::<f64>();
        for (step, time) in steps {
            if step.len() == 1 {
                let stage = &mut stages[route.0[step.start].stage as usize];
                *stage = (stage.0.min(head), stage.1 + time, stage.2.min(end - head - time));
            }
            for (resource, (least_head, work, tail)) in resources.iter_mut().enumerate() {
                let needs = |operation: usize| {
                    let count = |own| {
                        floor
                            .need(own, Some(&route.0[operation]), Phase::Process)
                            .map_or(0, |need| need.fixed().of(resource))
                    };
                    let size = shop.stages[route.0[operation].stage as usize].batch.map_or(1, |batch| batch.size);
                    floor.eligible(first + operation).map(count).min().unwrap_or(0) as f64 / size as f64
                };
                if let count @ 1e-9.. = step.clone().map(needs).fold(f64::INFINITY, f64::min) {
                    (*least_head, *work, *tail) =
                        (least_head.min(head), *work + count * time, tail.min(end - head - time));
                }
            }
            head += time;
        }
        ends.push(end / TICKS_PER_UNIT);
    }
    let limited = stages.into_iter().zip(&shop.stages).filter(|(own, stage)| own.0.is_finite() && !stage.is_unlimited);
    let through = limited.map(|((head, work, tail), stage)| {
        (head + work / (stage.machines.len() * stage.batch.map_or(1, |batch| batch.size)) as f64 + tail)
            / TICKS_PER_UNIT
    });
    let needed = resources.into_iter().zip(&shop.resources).filter(|(own, _)| own.0.is_finite());
    let by_resources = needed.map(|((head, work, tail), own)| (head + work / own.count as f64 + tail) / TICKS_PER_UNIT);
    let makespan = through.chain(by_resources).chain(ends.iter().copied()).fold(0.0, f64::max);
    let counted = || jobs.list.iter().zip(&ends).filter(|(job, _)| job.release >= shop.warmup);
    let flows = || counted().map(|(job, end)| end - units(job.release));
    let lateness = || counted().filter_map(|(job, end)| Some((end - units(job.due?), job.weight)));
    let (tardiness, late) =
        (lateness().map(|own| own.0.max(0.0)).sum::<f64>(), lateness().filter(|own| own.0 > 1e-7).count());
    Some(match objective {
        Makespan => makespan,
        OnTime => f64::from(shop.deadline.is_none_or(|deadline| makespan <= units(deadline))),
        TotalCompletion => counted().map(|(_, end)| end).sum(),
        MeanFlow | MeanTimeOnFloor => flows().sum::<f64>() / flows().count() as f64,
        MaxFlow => flows().fold(0.0, f64::max),
        TotalTardiness => tardiness,
        MeanTardiness => tardiness / lateness().count() as f64,
        WeightedTardiness => lateness().map(|(lateness, weight)| weight * lateness.max(0.0)).sum(),
        MaxLateness => lateness().map(|own| own.0).fold(f64::NEG_INFINITY, f64::max),
        TardyJobs => late as f64,
        ServiceLevel => 1.0 - late as f64 / lateness().count() as f64,
        _ => return None,
    })
}
