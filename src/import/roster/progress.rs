//! Jobs that are under way: the steps that are `done`, and the one that is `running`.

use super::Listed;
use crate::model::{Jobs, Operation, Progress, Route, Running, Shop, Time, Work, round_ticks};
use crate::random::planned_rest;
use crate::words::{counted, instead, quoted};
use std::collections::HashMap;

/// Cuts a job's route down to what is left.
pub(super) fn resume(job: &Listed, route: &mut Vec<Operation>, shop: &Shop) -> Result<Option<Progress>, String> {
    if job.done == 0 && job.running.is_none() {
        return Ok(None);
    }
    let whole = Route(route);
    let Some(step) = whole.main_steps().nth(job.done) else {
        let steps = counted(whole.main_steps().count() as u64, "step");
        return Err(format!("`done` is {} and its route has {steps}, so nothing is left; remove the job", job.done));
    };
    let Some((name, elapsed)) = &job.running else {
        *route = whole.resumed(step, None);
        return Ok(Some(Progress { done: job.done, running: None }));
    };
    if job.release > 0 || !job.after.is_empty() {
        return Err("it is `running`, so it cannot wait for a `release` or for others; remove those".into());
    }
    let able =
        whole.0[step].alternatives(step).filter(|&own| whole.0[own].junction().is_none()).flat_map(|operation| {
            let bank = shop.stages[whole.0[operation].stage as usize].machines.clone();
            bank.enumerate()
                .filter_map(move |(place, machine)| Some((operation, machine, whole.0[operation].work.on(place)?)))
        });
    let Some((operation, machine, time)) = able.clone().find(|own| shop.is_called(own.1, name)) else {
        let names = able.map(|own| shop.machines[own.1].name.as_str());
        return Err(format!(
            "`running`: {} is no machine of its next step; {}, or correct `done`",
            quoted(name),
            instead(name, names)
        ));
    };
    let running =
        Running { machine, time: time.clone(), elapsed: round_ticks(*elapsed as f64 * shop.machines[machine].speed) };
    *route = whole.resumed(step, Some(operation));
    route[0].work = Work::Same(Time::Fixed(planned_rest(&running.time, running.elapsed as f64)));
    Ok(Some(Progress { done: job.done, running: Some(running) }))
}

/// Gives the first job that cannot be running beside the others, and why.
pub(super) fn check(jobs: &Jobs, shop: &Shop) -> Result<(), (usize, String)> {
    let mut loads = HashMap::<usize, Vec<usize>>::new();
    for (job, running) in jobs.running() {
        let (machine, load) = (&shop.machines[running.machine], loads.entry(running.machine).or_default());
        let (stage, kind) = (&shop.stages[machine.stage], |job: usize| jobs.kind_name(&jobs.list[job]));
        let is_full = |other: &&usize| match stage.batch {
            Some(batch) => load.len() >= batch.size || batch.by_type && kind(**other) != kind(job),
            None => !stage.is_unlimited,
        };
        if let Some(&other) = load.first().filter(is_full) {
            return Err((
                job,
                format!(
                    "machine {} is running job {} already; name another",
                    quoted(&machine.name),
                    quoted(&jobs.id(other))
                ),
            ));
        } else if !machine.runs(kind(job)) {
            return Err((job, format!("machine {} may not run its type; name another", quoted(&machine.name))));
        }
        load.push(job);
    }
    Ok(())
}
