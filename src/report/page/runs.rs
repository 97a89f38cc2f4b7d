//! A stretch of one run as data for the page's scripts. Lists are flat, and times are whole steps.

use super::shared::Shared;
use crate::model::{NEVER, Ticks, units};
use crate::report::board::{Bar, Board, Mark};
use crate::report::chart::{JOB_COLOURS, key_in_words};
use crate::report::floor_plan::FloorPlan;
use crate::study::PolicyResult;
use serde_json::{Value, json};
use std::collections::{BTreeMap, HashSet};

const LONGEST_ID: usize = 40;

/// With about so many operations at most.
pub(super) fn run(whole: &Board, result: &PolicyResult, operations: usize, layouts: &mut Shared) -> Option<Value> {
    // A shop that keeps running looks the same throughout, so less of it will do.
    let operations =
        if whole.design.traits.is_open { operations.min(200 * whole.design.machines.len()) } else { operations };
    let (board, schedule) = (whole.holding(operations), whole.schedule);
    let step = 10i64.pow((board.to - board.from).max(1).ilog10().saturating_sub(5));
    let steps = |time: Ticks| (time.min(NEVER) - board.from + step / 2).div_euclid(step);
    let mut bars = Vec::from_iter(board.bars().take(4 * operations + 1_000));
    // A job that waits at the end is shown in the queue of the stage that it gets to later.
    let (ends, mut seen) = (schedule.job_ends(), HashSet::new());
    let waits = |job: usize| schedule.releases[job] <= board.to && ends[job] > board.from;
    let later = schedule
        .trace
        .visits
        .iter()
        .filter(|visit| visit.start >= board.to && !board.is_whole() && waits(visit.job) && seen.insert(visit.job));
    let later = Vec::from_iter(later.take(operations + 1));
    bars.extend(later.iter().map(|own| Bar {
        mark: Mark::Work,
        machine: own.machine,
        job: Some(own.job),
        from: own.start,
        to: own.end,
    }));
    let plan = Vec::from_iter(result.plan.iter().flat_map(|plan| plan.iter()).take(operations));
    let mut jobs = BTreeMap::from_iter(
        bars.iter().filter_map(|bar| bar.job).chain(plan.iter().map(|row| row.job)).map(|job| (job, 0)),
    );
    jobs.values_mut().zip(0i64..).for_each(|(place, number)| *place = number);
    let (mut flat, mut before) = (Vec::new(), 0);
    for bar in &bars {
        flat.extend([
            bar.mark as i64,
            bar.machine as i64,
            bar.job.map_or(-1, |job| jobs[&job]),
            steps(bar.from) - before,
            steps(bar.to) - steps(bar.from),
        ]);
        before = steps(bar.from);
    }
    let job = |&job: &usize| {
        let id = String::from_iter(board.design.id(job).chars().take(LONGEST_ID));
        let end = ends.get(job).filter(|&&end| end < NEVER).map(|&end| steps(end));
        json!([
            id,
            board.kind(job),
            steps(schedule.releases.get(job).copied().unwrap_or(0)),
            schedule.dues.get(job).copied().flatten().map(steps),
            end
        ])
    };
    let uses = schedule.trace.uses.iter().filter(|own| own.to > board.from && own.from < board.to).take(3 * operations);
    let uses =
        uses.flat_map(|own| [own.resource as i64, own.held as i64, steps(own.from), steps(own.to) - steps(own.from)]);
    let map = FloorPlan::of(whole, result);
    let most = map.ways.last().map_or(1, |way| way.moves) as f64;
    let stages = Vec::from_iter(map.stages.iter().map(|&(stage, (x, y))| [stage as i64, x as i64, y as i64]));
    let curves =
        Vec::from_iter(map.ways.iter().map(|way| way.curve.map(|(x, y)| [x.round() as i64, y.round() as i64])));
    let load = |own: &crate::study::kept::StageResult| (100.0 * own.utilisation).round() as i64;
    Some(json!({
        "from": units(board.from), "to": units(board.to), "step": units(step), "isWhole": board.is_whole() && schedule.until.is_none(),
        "lacksWaiting": later.len() > operations, "byType": board.suits_types(JOB_COLOURS.len()),
        "bars": flat, "jobs": Value::from_iter(jobs.keys().map(job)), "uses": Vec::from_iter(uses),
        "plan": Vec::from_iter(plan.iter().flat_map(|row| [row.machine as i64, jobs[&row.job], steps(row.start), steps(row.end) - steps(row.start)])),
        "planned": result.plan.as_ref().map(|plan| plan.iter().len()),
        "layout": layouts.place(json!({"size": [map.size.0, map.size.1], "height": map.height, "stages": stages, "key": key_in_words(&map, board.design.stages.len())})),
        "curves": layouts.place(json!(curves)),
        "traffic": Vec::from_iter(map.ways.iter().map(|way| (100.0 * way.moves as f64 / most) as i64)),
        "loads": Vec::from_iter(map.stages.iter().map(|own| load(&result.stages[own.0]))),
    }))
    .filter(|_| !bars.is_empty())
}
