//! The metric against each factor: a line per policy, and a panel per realization.

use super::axis::{Axis, extent};
use super::canvas::{Canvas, LABEL, MARGIN, Pen, RIGHT, SMALL, Swatch};
use super::palette::{FAINT, policy_colour};
use super::{Chart, file_name, shown};
use crate::report::answer::Contest;
use crate::study::{Estimate, Factor, Findings};

const MOST_FACTORS: usize = 8;
const MOST_PANELS: usize = 11;

/// A title, and per level the mean of each policy.
type Panel = (String, Vec<Vec<Estimate>>);

pub(super) fn charts(findings: &Findings) -> Vec<Chart> {
    let (Some(overview), factors) = (&findings.overview, &findings.outline.factors) else { return Vec::new() };
    let varied = || (0..factors.len()).filter(|&factor| factors[factor].labels.len() > 1);
    let (contest, shapes) =
        (Contest::overall(findings), varied().find(|&factor| factors[factor].name == "realization"));
    let chart = |factor: usize| {
        let panel = |(shapes, shape): (usize, usize)| {
            let means = |cells: Vec<usize>| {
                (0..contest.means.len()).map(|policy| findings.average(&cells, policy, overview.metric)).collect()
            };
            let levels = (0..factors[factor].labels.len())
                .map(|level| means(findings.cells_where(&[(factor, level), (shapes, shape)])));
            (factors[shapes].labels[shape].clone(), levels.collect())
        };
        let shapes = shapes.filter(|&shapes| shapes != factor).into_iter();
        let mut panels: Vec<Panel> = shapes
            .flat_map(|shapes| (0..factors[shapes].labels.len().min(MOST_PANELS)).map(move |shape| (shapes, shape)))
            .map(panel)
            .collect();
        panels.push((if panels.is_empty() { "" } else { "average of all" }.into(), overview.by_factor[factor].clone()));
        let canvas = draw(&contest, &factors[factor], &panels, varied().count() > 1 + usize::from(panels.len() > 1));
        Chart::new(
            file_name("factor", factor, &factors[factor].name),
            "Where lines cross, the best policy depends on this factor.",
            canvas,
        )
    };
    varied().take(MOST_FACTORS).map(chart).collect()
}

fn draw(contest: &Contest, factor: &Factor, panels: &[Panel], has_others: bool) -> Canvas {
    let ((order, cut), measure) = (shown(contest), contest.measure);
    let basis = format!(
        "{}{}{cut}",
        if contest.random { "With 95% intervals" } else { "Fixed times" },
        if has_others { "; on average over the other factors" } else { "" }
    );
    let mut canvas = Canvas::titled(
        &format!("{} against {}", crate::report::words::capital(&measure.average(contest.random)), factor.name),
        &basis,
    );
    canvas.legend(order.iter().map(|&policy| (contest.labels[policy].as_str(), Swatch::Policy(policy))));
    canvas.text(&measure.title(contest.random), (MARGIN, canvas.height + 6.0), LABEL);
    let estimates =
        panels.iter().flat_map(|panel| &panel.1).flat_map(|level| order.iter().map(|&policy| level[policy]));
    let range = extent(
        estimates
            .flat_map(|estimate| [estimate.mean].into_iter().chain(estimate.interval_of(measure.metric)))
            .map(|value| measure.shown(value)),
    );
    let numbers: Option<Vec<f64>> =
        factor.labels.iter().map(|label| label.parse().ok().filter(|number: &f64| number.is_finite())).collect();
    let places = numbers.clone().unwrap_or_else(|| (0..factor.labels.len()).map(|level| level as f64).collect());
    let mut levels: Vec<usize> = (0..places.len()).collect();
    levels.sort_by(|&a, &b| places[a].total_cmp(&places[b]));
    let across = match panels.len() {
        1 => 1,
        2 | 4 => 2,
        _ if numbers.is_none() && places.len() > 3 => 2,
        _ => 3,
    };
    let (tall, head, foot) = (
        if across == 1 { 270.0 } else { 150.0 },
        if across == 1 { 8.0 } else { 24.0 },
        if numbers.is_some() { 24.0 } else { 50.0 },
    );
    let (first, mut last) = (canvas.height + 16.0, None);
    for (index, (title, means)) in panels.iter().enumerate() {
        let top = first + head + (head + tall + foot) * (index / across) as f64;
        let y = Axis::around(range, (top + tall, top), if across == 1 { 7.0 } else { 5.0 });
        let width = (RIGHT + 10.0 - MARGIN - y.label_width()) / across as f64;
        let left = MARGIN + y.label_width() + width * (index % across) as f64;
        let ends = (left, left + width - 16.0);
        y.draw_up(&mut canvas, ends, index % across == 0);
        let x = level_axis(&mut canvas, factor, numbers.as_deref(), ends, (top, top + tall));
        let heading = Pen { bold: true, size: 11.0, ..LABEL.centred() };
        canvas.text(&heading.fitted(title, width - 16.0), ((ends.0 + ends.1) / 2.0, top - 11.0), heading);
        for (rank, &policy) in order.iter().enumerate().rev() {
            // A little apart, so that intervals do not hide each other.
            let aside = (rank as f64 - (order.len() - 1) as f64 / 2.0) * (8.0 / (across * order.len()) as f64).min(2.0);
            let known = || {
                levels
                    .iter()
                    .map(|&level| (x.at(places[level]) + aside, means[level][policy]))
                    .filter(|point| point.1.mean.is_finite())
            };
            let (up, colour) = (|value: f64| y.at(measure.shown(value)), policy_colour(policy));
            canvas.line(known().map(|(x, mean)| (x, up(mean.mean))), 1.6, colour);
            for (x, mean) in known().step_by(places.len().div_ceil(25)) {
                if mean.error > 0.0 {
                    canvas.line(mean.interval_of(measure.metric).map(|end| (x, up(end))), 1.1, colour);
                }
                canvas.marker((x, up(mean.mean)), if across == 1 { 3.6 } else { 2.6 }, policy);
            }
        }
        last = Some((Axis { ends: (MARGIN + y.label_width(), RIGHT), ..x }, top + tall + foot - 24.0));
    }
    last.into_iter().for_each(|(axis, bottom)| axis.finish(&mut canvas, bottom, &factor.name));
    canvas
}

pub(super) fn level_axis(
    canvas: &mut Canvas,
    factor: &Factor,
    numbers: Option<&[f64]>,
    ends: (f64, f64),
    (top, bottom): (f64, f64),
) -> Axis {
    if let Some(numbers) = numbers {
        let ((low, high), are_whole) =
            (extent(numbers.iter().copied()), numbers.iter().all(|number| number.fract() == 0.0));
        let air = 0.05 * (high - low);
        let axis =
            Axis::exact((low - air, high + air), ends, ((ends.1 - ends.0) / 36.0).min(10.0), f64::from(are_whole));
        axis.draw_across(canvas, top, bottom);
        return axis;
    }
    let count = factor.labels.len();
    let axis = Axis { low: -0.5, high: count as f64 - 0.5, ticks: Vec::new(), ends };
    let every = (70.0 * count as f64 / (ends.1 - ends.0)).ceil() as usize;
    for (level, label) in factor.labels.iter().enumerate().skip(every / 2).step_by(every) {
        let (x, room) = (axis.at(level as f64), every as f64 * (ends.1 - ends.0) / count as f64 - 5.0);
        canvas.line([(x, bottom), (x, bottom + 3.0)], 0.7, FAINT);
        for (line, text) in
            SMALL.wrapped(&label.replace('(', " ("), room.min(2.0 * (ends.1 + 12.0 - x)), 3).iter().enumerate()
        {
            canvas.text(text, (x, bottom + 13.0 * (line + 1) as f64), SMALL.centred());
        }
    }
    axis.draw_across(canvas, top, bottom);
    axis
}
