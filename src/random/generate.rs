//! Draws a set of jobs from a recipe.

use super::{Purpose, Replication, Sampler, Shape, position};
use crate::model::*;

/// A job's fields take the last positions; its times count up from 0, two to a stage.
const KIND: usize = 0xFFFF;
const WEIGHT: usize = 0xFFFE;
const ARRIVAL: usize = 0xFFFD;
const DUE: usize = 0xFFFC;

/// Fails where a drawn lower bound is above its upper bound.
pub(crate) fn generate(recipe: &Recipe, replication: Replication) -> Result<Jobs, String> {
    // Sets of different sizes share no jobs, so that an average over sizes rests on more of them.
    let replication = replication.branch(Purpose::JobData, recipe.count as u64);
    let sampler = |replication| Sampler::Drawn { replication, shape: Shape::Uniform };
    let mut jobs = Jobs::new(recipe.kinds.clone());
    jobs.operations.reserve(recipe.count * recipe.times.len());
    let mut route = Vec::new();
    let mut release = 0;
    for job in 0..recipe.count {
        let draw = |time: &Time, field| sampler(replication).time(time, Purpose::JobData, position(job, field));
        for (stage, work) in recipe.times.iter().enumerate() {
            let time = |time: &TimeRecipe, replication| {
                let draw =
                    |time, end| sampler(replication).time(time, Purpose::JobData, position(job, 2 * stage + end));
                match time {
                    TimeRecipe::Known(time) => Ok(Time::Fixed(draw(time, 0)).spread(recipe.spread)),
                    TimeRecipe::Bounds(low, high) => match (draw(low, 0), draw(high, 1)) {
                        (low, high) if low <= high => Ok(Time::Bounds(low, high)),
                        (low, high) => Err(reversed(job, stage, low, high)),
                    },
                }
            };
            let work = match work {
                None => continue,
                Some(WorkRecipe::Same(same)) => Work::Same(time(same, replication)?),
                Some(WorkRecipe::ByMachine(each)) => {
                    let on = |(machine, recipe): (usize, &Option<TimeRecipe>)| {
                        let own = replication.branch(Purpose::Processing, machine as u64);
                        recipe.as_ref().map(|recipe| time(recipe, own)).transpose()
                    };
                    Work::ByMachine(each.iter().enumerate().map(on).collect::<Result<_, _>>()?)
                }
            };
            route.push(Operation { stage: stage as u32, work });
        }
        if let (Some(gap), 1..) = (&recipe.interarrival, job) {
            release = (release + round_ticks(draw(gap, ARRIVAL))).min(NEVER);
        }
        let due = recipe.due.as_ref().map(|rule| match rule {
            DueRule::FlowFactor(factor) => release + round_ticks(factor * route.iter().map(planned_work).sum::<f64>()),
            DueRule::Allowance(time) => release + round_ticks(draw(time, DUE)),
        });
        let kind = recipe.kind_shares.last().map(|total| {
            let pick = total * replication.uniform(Purpose::JobData, position(job, KIND));
            recipe.kind_shares.partition_point(|&share| share < pick) as u32
        });
        let weight = recipe.weight.as_ref().map_or(1.0, |weight| draw(weight, WEIGHT) / TICKS_PER_UNIT);
        jobs.push(Job { release, due, weight, kind }, route.drain(..));
    }
    Ok(jobs)
}

fn planned_work(operation: &Operation) -> f64 {
    operation.work.times().map(|time| time.planned(0.5)).sum::<f64>() / operation.work.times().count() as f64
}

fn reversed(job: usize, stage: usize, low: f64, high: f64) -> String {
    format!(
        "generated job {} drew the lower bound {:.4} above the upper bound {:.4} at stage {}; \
         choose two distributions that do not overlap",
        job + 1,
        low / TICKS_PER_UNIT,
        high / TICKS_PER_UNIT,
        stage + 1
    )
}
