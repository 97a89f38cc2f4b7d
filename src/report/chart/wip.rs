//! For a list of jobs: those on the floor over time, in the first replication.

use super::axis::{extent, frame};
use super::canvas::{Canvas, Swatch};
use super::palette::policy_colour;
use super::{Chart, first_cell};
use crate::model::{Metric, Ticks, units};
use crate::report::answer::Contest;
use crate::report::board::Board;
use crate::report::words::rounded;
use crate::study::{Findings, Schedule};

/// More lines would hide each other.
const MOST_LINES: usize = 3;
const SLICES: usize = 240;

/// Each change of the count, with the count after it.
fn steps(schedule: &Schedule, from_release: bool) -> Vec<(f64, f64)> {
    let mut entries =
        Vec::from_iter(schedule.releases.iter().map(|&release| if from_release { release } else { Ticks::MAX }));
    schedule.trace.visits.iter().for_each(|visit| entries[visit.job] = entries[visit.job].min(visit.start));
    let stays = entries.into_iter().zip(schedule.job_ends()).filter(|(from, to)| from <= to);
    let mut changes: Vec<(Ticks, i32)> = stays.flat_map(|(from, to)| [(from, 1), (to, -1)]).collect();
    if let Some(until) = schedule.until {
        changes.retain(|change| change.0 <= until);
        changes.push((until, 0));
    }
    changes.sort_unstable();
    let mut count = 0;
    let after = |instant: &[(Ticks, i32)]| {
        count += instant.iter().map(|change| change.1).sum::<i32>();
        (units(instant[0].0), f64::from(count))
    };
    changes.chunk_by(|a, b| a.0 == b.0).map(after).collect()
}

fn stairs(steps: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let counts_before = [0.0].into_iter().chain(steps.iter().map(|step| step.1));
    steps.iter().zip(counts_before).flat_map(|(&(time, count), before)| [(time, before), (time, count)]).collect()
}

fn averaged(steps: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let (width, mut areas) = (steps.last().map_or(0.0, |last| last.0) / SLICES as f64, [0.0; SLICES]);
    for pair in steps.windows(2) {
        for slice in (pair[0].0 / width) as usize..((pair[1].0 / width) as usize + 1).min(SLICES) {
            areas[slice] +=
                pair[0].1 * (pair[1].0.min(width * (slice + 1) as f64) - pair[0].0.max(width * slice as f64)).max(0.0);
        }
    }
    areas.iter().enumerate().map(|(slice, area)| (width * (slice as f64 + 0.5), area / width)).collect()
}

pub(super) fn chart(findings: &Findings) -> Option<Chart> {
    let contest = Contest::overall(findings);
    let mut order = contest.ranking();
    let cut = if order.len() > MOST_LINES { format!("; the best {MOST_LINES} policies") } else { String::new() };
    order.truncate(MOST_LINES);
    let schedules: Vec<&Schedule> =
        order.iter().filter_map(|&policy| Some(Board::of(findings, findings.focus, policy)?.schedule)).collect();
    let (from_release, is_dense) = (
        schedules.first()?.releases.iter().any(|&release| release > 0) && contest.design.traits.wip_limit.is_none(),
        schedules[0].releases.len() > 60,
    );
    let lines: Vec<_> = schedules
        .iter()
        .map(|schedule| steps(schedule, from_release))
        .map(|steps| if is_dense { averaged(&steps) } else { stairs(&steps) })
        .collect();
    let (end, most) =
        (extent(lines.iter().flatten().map(|point| point.0)).1, extent(lines.iter().flatten().map(|point| point.1)).1);
    let is_flat = lines.iter().flatten().all(|point| (point.1 - most).abs() < 1e-6);
    if schedules[0].releases.len() < 3 || is_flat || most <= 1.0 {
        return None;
    }
    let basis = format!(
        "Jobs {} and not yet done, in the first replication{}",
        if from_release { "released" } else { "started" },
        if is_dense { ", as short averages" } else { "" }
    );
    let mut canvas = Canvas::titled(
        if from_release { "Work in process over time" } else { "Jobs on the floor over time" },
        &format!("{basis}{}{cut}", first_cell(findings)),
    );
    canvas.legend(order.iter().map(|&policy| (contest.labels[policy].as_str(), Swatch::Policy(policy))));
    let title = format!("Time ({})", Metric::Makespan.unit(&findings.outline.time_unit));
    let (x, y) = frame(&mut canvas, (0.0, 1.01 * end), ((0.0, 1.06 * most), 1.0), (&title, "Jobs"));
    for (rank, (&policy, line)) in order.iter().zip(&lines).enumerate().rev() {
        // Steps of whole jobs would lie on top of each other.
        let shift = if is_dense { 0.0 } else { 1.6 * rank as f64 };
        let points: Vec<_> = line.iter().map(|&(time, count)| (x.at(time), y.at(count) - shift)).collect();
        canvas.marker(points[points.len() * (rank + 3) / 10], 3.4, policy);
        canvas.line(points, 1.5, policy_colour(policy));
    }
    let design = findings.outline.design_of(findings.focus);
    let wip =
        findings.cells[findings.focus].policies[order[0]].metric(design, Metric::MeanWip).filter(|_| !from_release);
    let more = wip.map(|wip| {
        format!(
            " The mean work in process, {} under {}, also counts the jobs that wait for their first machine.",
            rounded(wip.mean, 3),
            design.policy(order[0])
        )
    });
    Some(Chart::new(
        "wip",
        format!("Fewer jobs mean shorter queues and less floor space.{}", more.unwrap_or_default()),
        canvas,
    ))
}
