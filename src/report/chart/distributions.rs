//! How results spread from one replication to the next.

use super::axis::{Axis, extent, frame};
use super::canvas::{Canvas, Element, RIGHT, SMALL, Swatch};
use super::palette::{INK, policy_colour, tint};
use super::{Chart, first_cell, shown};
use crate::model::Metric;
use crate::report::answer::Contest;
use crate::report::words::{Measure, capital, counted, rounded};
use crate::study::Findings;

const BINS: usize = 64;
const STEP: f64 = 44.0;

fn varies(curve: &[f64]) -> bool {
    curve.first().zip(curve.last()).is_some_and(|(least, most)| least < most)
}

/// Leaves out the outermost half percent, whose extremes would squeeze the rest.
fn body<'a>(curves: impl Iterator<Item = &'a Vec<f64>> + Clone) -> (f64, f64) {
    let inner = extent(curves.clone().flat_map(|curve| [curve[1], curve[curve.len() - 2]]));
    if inner.0 < inner.1 { inner } else { extent(curves.flatten().copied()) }
}

/// The share of results at or below `value`, from evenly spaced quantiles.
fn share_below(curve: &[f64], value: f64) -> f64 {
    match curve.partition_point(|&quantile| quantile <= value) {
        0 => 0.0,
        next if next == curve.len() => 1.0,
        next => (next as f64 - (curve[next] - value) / (curve[next] - curve[next - 1])) / (curve.len() - 1) as f64,
    }
}

pub(super) fn spread(findings: &Findings) -> Option<Chart> {
    let contest = Contest::in_cell(findings, findings.focus);
    let (design, (order, cut)) = (contest.design, shown(&contest));
    let (which, metric) =
        if design.objective == Metric::OnTime { (1, Metric::Makespan) } else { (0, design.objective) };
    let measure = Measure { metric, time_unit: &findings.outline.time_unit };
    let as_shown = |&policy: &usize| {
        Vec::from_iter(
            findings.cells[findings.focus].policies[policy].curves[which].iter().map(|&value| measure.shown(value)),
        )
    };
    let all = Vec::from_iter(order.iter().map(as_shown));
    let curves = || all.iter();
    if design.replications < 10 || !design.means_something(metric) || !curves().any(|curve| varies(curve)) {
        return None;
    }
    let subtitle = format!("{}{}{cut}", counted(design.replications, "replication"), first_cell(findings));
    let mut canvas = Canvas::titled(&format!("How the {} varies from run to run", metric.phrase()), &subtitle);
    canvas.legend([("median", Swatch::Rule(INK)), ("5th and 95th percentile", Swatch::Pointer(INK))]);
    let (top, bottom) = (canvas.height, canvas.height + STEP * order.len() as f64 + 2.0);
    let left = canvas.row_labels(&order.iter().map(|&policy| &contest.labels[policy]).collect::<Vec<_>>(), STEP);
    let axis = Axis::around(body(curves()), (left, RIGHT - 6.0), 8.0);
    axis.draw_across(&mut canvas, top, bottom);
    let value = |bin: f64| axis.low + (axis.high - axis.low) * bin / BINS as f64;
    for (row, (&policy, curve)) in order.iter().zip(curves()).enumerate() {
        let (floor, colour) = (top + STEP * (row + 1) as f64 - 4.0, policy_colour(policy));
        // Each point averages over three bins and a bit, which smooths the steps between quantiles.
        let density = |bin: usize| {
            [0.5, 1.5, 2.5]
                .iter()
                .map(|reach| {
                    share_below(curve, value(bin as f64 + reach)) - share_below(curve, value(bin as f64 - reach))
                })
                .sum::<f64>()
        };
        let peak = (0..=BINS).map(density).fold(1e-12, f64::max);
        let outline: Vec<_> =
            (0..=BINS).map(|bin| (axis.at(value(bin as f64)), floor - (STEP - 10.0) * density(bin) / peak)).collect();
        if varies(curve) {
            canvas.elements.push(Element::Area(
                [&[(axis.ends.0, floor)], &outline[..], &[(axis.ends.1, floor)]].concat(),
                tint(colour, 0.45),
            ));
            canvas.line(outline, 1.3, colour);
        }
        let at = |share: f64| axis.at(curve[(share * (curve.len() - 1) as f64).round() as usize]);
        canvas.line([(at(0.5), floor), (at(0.5), floor - STEP + 10.0)], 1.5, INK);
        [0.05, 0.95].into_iter().for_each(|share| canvas.pointer((at(share), floor), INK));
    }
    axis.finish(&mut canvas, bottom, &measure.with_unit(&capital(metric.phrase()), &measure.unit()));
    Some(Chart::new(
        "distributions",
        "Each hill shows where a policy's results fall; a wide one is a risky one.",
        canvas,
    ))
}

pub(super) fn done_by(findings: &Findings) -> Option<Chart> {
    let contest = Contest::in_cell(findings, findings.focus);
    let (design, (order, cut)) = (contest.design, shown(&contest));
    let curves = || order.iter().map(|&policy| &findings.cells[findings.focus].policies[policy].curves[1]);
    if design.replications < 10 || !design.means_something(Metric::Makespan) || !curves().any(|curve| varies(curve)) {
        return None;
    }
    let subtitle = format!("{}{}{cut}", counted(design.replications, "replication"), first_cell(findings));
    let mut canvas = Canvas::titled("The chance that all jobs are done by a given time", &subtitle);
    canvas.legend(order.iter().map(|&policy| (contest.labels[policy].as_str(), Swatch::Policy(policy))));
    let (low, high) = body(curves());
    let near = design.deadline.filter(|deadline| (2.0 * low - high..=2.0 * high - low).contains(deadline));
    let (low, high) = extent([low, high].into_iter().chain(near));
    let (air, time) =
        (0.04 * (high - low), Measure { metric: Metric::Makespan, time_unit: &findings.outline.time_unit });
    let (x, y) = frame(
        &mut canvas,
        ((low - air).max(0.0), high + air),
        ((0.0, 100.0), 0.0),
        (&format!("Time ({})", time.unit()), "Chance (%)"),
    );
    for (&policy, curve) in order.iter().rev().zip(curves().rev()) {
        let points: Vec<_> = curve
            .iter()
            .enumerate()
            .map(|(step, &time)| (x.at(time), y.at(100.0 * step as f64 / (curve.len() - 1) as f64)))
            .collect();
        canvas.line(
            [&[(x.ends.0, y.ends.0)], &points[..], &[(x.ends.1, y.ends.1)]].concat(),
            1.7,
            policy_colour(policy),
        );
        [40, 100, 160].into_iter().for_each(|step| canvas.marker(points[step + 5 * (policy % 6)], 3.4, policy));
    }
    if let Some(deadline) = design.deadline {
        near.into_iter()
            .for_each(|deadline| canvas.line([(x.at(deadline), y.ends.0), (x.at(deadline), y.ends.1 - 4.0)], 1.2, INK));
        let label =
            format!("deadline {}{}", rounded(deadline, 7), if near.is_some() { "" } else { " is off this scale" });
        let half = SMALL.width(&label) / 2.0;
        canvas.text(
            &label,
            (x.at(deadline).clamp(110.0 + half, RIGHT - half), y.ends.1 - 12.0),
            super::canvas::Pen { colour: INK, ..SMALL.centred() },
        );
    }
    Some(Chart::new(
        "done-by",
        "Read up from a time to see how likely it is to be met. Further left is better.",
        canvas,
    ))
}
