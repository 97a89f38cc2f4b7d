//! The load that open arrivals put on each stage.

use super::JobSource;
use crate::engine::Floor;
use crate::model::{Machine, Time, TimeRecipe, WorkRecipe};

/// The stages that get work at least as fast as they can do it, each with its load.
pub(crate) fn overloads(source: &JobSource, floor: &Floor) -> Vec<(usize, f64)> {
    let JobSource::Drawn { recipe, .. } = source else { return Vec::new() };
    let Some(interarrival) = recipe.interarrival.as_ref().map(mean).filter(|&gap| gap > 0.0) else { return Vec::new() };
    let planned = |time: &TimeRecipe| match time {
        TimeRecipe::Known(time) => mean(time),
        TimeRecipe::Bounds(low, high) => (mean(low) + mean(high)) / 2.0,
    };
    let load = |(stage, work): (usize, &Option<WorkRecipe>)| {
        let (work, bank) = (work.as_ref()?, floor.shop.stages[stage].machines.clone());
        let rates = bank.enumerate().filter_map(|(place, machine)| {
            let time = match work {
                WorkRecipe::Same(time) => planned(time),
                WorkRecipe::ByMachine(each) => planned(each[place].as_ref()?),
            };
            let halfway = floor.pace(machine, recipe.count / 2 / floor.shop.machines_of(stage).len());
            Some(jobs_per_tick(&floor.shop.machines[machine], time * halfway, mean_setup(floor, machine)))
        });
        Some((stage, 1.0 / (interarrival * rates.sum::<f64>())))
    };
    recipe.times.iter().enumerate().filter_map(load).filter(|&(_, load)| load > 1.0 - 1e-9).collect()
}

fn mean(time: &Time) -> f64 {
    time.planned(0.5)
}

/// With the jobs in order of arrival.
fn mean_setup(floor: &Floor, machine: usize) -> f64 {
    let jobs = 1..floor.jobs.len().min(2_000);
    let total: f64 = jobs.clone().filter_map(|job| floor.setup(machine, Some(job - 1), job)).map(mean).sum();
    total / jobs.len().max(1) as f64
}

fn jobs_per_tick(machine: &Machine, time: f64, setup: f64) -> f64 {
    let open = machine.calendar.as_ref().map_or(1.0, |calendar| calendar.open_share());
    let stretch =
        machine.failures.as_ref().map_or(1.0, |failures| 1.0 + mean(&failures.repair) / mean(&failures.between));
    let on_calendar = machine.failures.as_ref().is_some_and(|failures| failures.on_calendar);
    open / (time * stretch + if on_calendar { setup * stretch } else { setup })
}
