//! Bounds for shops that are no flow shops: each job needs its own work, and each stage the work that only it can do.

use crate::engine::{Features, Floor, Times};
use crate::model::{Metric, Metric::*, TICKS_PER_UNIT, units};

/// Nothing is known where a job may not get done, nor of some metrics.
pub(super) fn bound(floor: &Floor, times: Times, objective: Metric) -> Option<f64> {
    if floor.has(Features::UNDONE_JOBS) || floor.has(Features::ASSEMBLY) && floor.shop.warmup > 0 {
        return None;
    }
    let (shop, jobs) = (&*floor.shop, &*floor.jobs);
    // Per stage: the least head, the work, and the least tail.
    let (mut stages, mut ends) = (vec![(f64::INFINITY, 0.0, f64::INFINITY); shop.stages.len()], Vec::new());
    for job in 0..jobs.len() {
        let (first, route) = (jobs.route(job).start, jobs.route_of(job));
        let on_any_machine = |operation: usize| {
            let pace = |machine| floor.pace(machine, 0).min(floor.pace(machine, jobs.operations.len()));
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
            head += time;
        }
        ends.push(end / TICKS_PER_UNIT);
    }
    let limited = stages.into_iter().zip(&shop.stages).filter(|(own, stage)| own.0.is_finite() && !stage.is_unlimited);
    let through = limited.map(|((head, work, tail), stage)| {
        (head + work / (stage.machines.len() * stage.batch.map_or(1, |batch| batch.size)) as f64 + tail)
            / TICKS_PER_UNIT
    });
    let makespan = through.chain(ends.iter().copied()).fold(0.0, f64::max);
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
