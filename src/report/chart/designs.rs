//! The objective against each decided factor, and against each required metric.

use super::axis::{Axis, extent, frame};
use super::canvas::{Canvas, LABEL, MARGIN, Pen, Point, RIGHT, SMALL, Swatch};
use super::factors::level_axis;
use super::palette::{BUSY, CLOSED, DOWN, INK, PAPER, policy_colour};
use super::{Chart, file_name};
use crate::report::answer::design_name;
use crate::report::words::{Measure, capital, series};
use crate::study::{Choice, Findings, Outline, Ranked};

const MOST_FACTORS: usize = 8;
const MOST_LINES: usize = 7;
const MOST_REQUIREMENTS: usize = 4;
const MOST_POINTS: usize = 2_000;

pub(super) fn names(outline: &Outline) -> impl Iterator<Item = String> {
    let decided = outline.decided().iter().map(|&factor| file_name("decide", factor, &outline.factors[factor].name));
    decided.chain((0..outline.designs[0].requirements.len()).map(|index| file_name("trade-off", index, "")))
}

pub(super) fn charts(findings: &Findings) -> Vec<Chart> {
    let Some(choice) = &findings.choice else { return Vec::new() };
    let outline = &findings.outline;
    let measure = Measure { metric: outline.designs[0].objective, time_unit: &outline.time_unit };
    let varied =
        Vec::from_iter(outline.decided().iter().copied().filter(|&factor| outline.factors[factor].labels.len() > 1));
    let against = |(place, &factor): (usize, &usize)| {
        let next = Some(varied[(place + 1) % varied.len()]).filter(|&next| next != factor);
        let caption = "The ring marks the chosen design. Where a line flattens, more of this factor changes little.";
        Chart::new(
            file_name("decide", factor, &outline.factors[factor].name),
            caption,
            against(findings, choice, measure, factor, next),
        )
    };
    let trade_offs =
        (0..choice.ranking[0].checks.len().min(MOST_REQUIREMENTS)).filter(|_| choice.ranking.len() > 1).map(|index| {
            let caption = "Each dot is a design. Those beyond the line show what easing the requirement would bring.";
            Chart::new(file_name("trade-off", index, ""), caption, trade_off(findings, choice, measure, index))
        });
    varied.iter().enumerate().take(MOST_FACTORS).map(against).chain(trade_offs).collect()
}

fn cross(canvas: &mut Canvas, (x, y): Point, colour: u32) {
    canvas.fill((x - 2.5, y - 2.5), (x + 2.5, y + 2.5), PAPER);
    [1.0, -1.0]
        .into_iter()
        .for_each(|turn| canvas.line([(x - 3.5, y - 3.5 * turn), (x + 3.5, y + 3.5 * turn)], 1.5, colour));
}

/// A line for each level of the `next` factor, or else for each policy. The rest is as in the chosen design.
fn against(findings: &Findings, choice: &Choice, measure: Measure, factor: usize, next: Option<usize>) -> Canvas {
    let (outline, best, data) = (&findings.outline, &choice.ranking[0], &findings.outline.factors[factor]);
    let level = |own: &Ranked, factor: usize| outline.cells[own.design.runs[0].0].levels[factor];
    let held =
        Vec::from_iter(outline.decided().iter().copied().filter(|&other| other != factor && Some(other) != next));
    let is_shown = |own: &&Ranked| {
        held.iter().all(|&other| level(own, other) == level(best, other))
            && (next.is_none() || own.design.policy(outline) == best.design.policy(outline))
    };
    let line_of = |own: &Ranked| next.map_or(own.design.runs[0].1, |next| level(own, next));
    let mut lines =
        Vec::from_iter(std::collections::BTreeSet::from_iter(choice.ranking.iter().filter(is_shown).map(line_of)));
    let (every, count) = (lines.len().div_ceil(MOST_LINES), lines.len());
    lines.retain(|&line| line.abs_diff(line_of(best)) % every == 0);
    let points = Vec::from_iter(
        choice.ranking.iter().filter(is_shown).filter(|own| own.mean.mean.is_finite() && lines.contains(&line_of(own))),
    );
    let is_random = points.iter().any(|own| own.mean.error != 0.0);
    let named = |factor: usize, level: usize| {
        format!("{}={}", outline.factors[factor].name, outline.factors[factor].labels[level])
    };
    let mut fixed = Vec::from_iter(held.iter().map(|&other| named(other, level(best, other))));
    fixed.extend(next.map(|_| best.design.policy(outline).into()));
    let basis = [
        Some(if is_random { "With 95% intervals" } else { "Exact values" }.into()),
        (!fixed.is_empty()).then(|| format!("with {}", series(&fixed, 6))),
        (best.design.runs.len() > 1).then(|| "on average over the conditions".into()),
        (lines.len() < count).then(|| format!("{} of {count} lines", lines.len())),
        points.iter().any(|own| !own.meets()).then(|| "a cross misses a requirement".into()),
    ];
    let title = format!("{} against {}", capital(&measure.average(is_random)), data.name);
    let mut canvas = Canvas::titled(&title, &Vec::from_iter(basis.into_iter().flatten()).join("; "));
    let policy =
        |line: usize| points.iter().find(|own| line_of(own) == line).map_or("", |own| own.design.policy(outline));
    let labels = Vec::from_iter(lines.iter().map(|&line| next.map_or(policy(line).into(), |next| named(next, line))));
    canvas.legend(labels.iter().enumerate().map(|(place, label)| (label.as_str(), Swatch::Policy(place))));
    canvas.text(&measure.title(is_random), (MARGIN, canvas.height + 6.0), LABEL);
    let (top, bottom) = (canvas.height + 26.0, canvas.height + 296.0);
    let range = extent(
        points
            .iter()
            .flat_map(|own| own.mean.interval().into_iter().chain([own.mean.mean]))
            .map(|value| measure.shown(value)),
    );
    let y = Axis::around(range, (bottom, top), 7.0);
    let ends = (MARGIN + y.label_width(), RIGHT - 6.0);
    y.draw_up(&mut canvas, ends, true);
    let numbers: Option<Vec<f64>> =
        data.labels.iter().map(|label| label.parse().ok().filter(|number: &f64| number.is_finite())).collect();
    let x = level_axis(&mut canvas, data, numbers.as_deref(), ends, (top, bottom));
    let across =
        |own: &Ranked| x.at(numbers.as_ref().map_or(level(own, factor) as f64, |numbers| numbers[level(own, factor)]));
    let at = |own: &Ranked| (across(own), y.at(measure.shown(own.mean.mean)));
    for (place, &line) in lines.iter().enumerate() {
        let mut own = Vec::from_iter(points.iter().copied().filter(|own| line_of(own) == line));
        own.sort_by(|a, b| across(a).total_cmp(&across(b)));
        canvas.line(own.iter().map(|own| at(own)), 1.6, policy_colour(place));
        for own in own.iter().step_by(own.len().div_ceil(60).max(1)) {
            if own.mean.error > 0.0 {
                canvas.line(
                    own.mean.interval().map(|end| (across(own), y.at(measure.shown(end)))),
                    1.1,
                    policy_colour(place),
                );
            }
            if own.meets() {
                canvas.marker(at(own), 3.6, place)
            } else {
                cross(&mut canvas, at(own), policy_colour(place))
            }
        }
    }
    canvas.ring(at(best), 9.0, INK);
    x.finish(&mut canvas, bottom + if numbers.is_some() { 0.0 } else { 26.0 }, &data.name);
    canvas
}

fn trade_off(findings: &Findings, choice: &Choice, measure: Measure, index: usize) -> Canvas {
    let (best, requirement) = (&choice.ranking[0], &choice.ranking[0].checks[index].requirement);
    let required = Measure { metric: requirement.metric, ..measure };
    let point = |own: &Ranked| (required.shown(own.checks[index].value.mean), measure.shown(own.mean.mean));
    let shown = choice.ranking.iter().step_by(choice.ranking.len().div_ceil(MOST_POINTS));
    let shown = Vec::from_iter(shown.filter(|own| point(own).0.is_finite() && point(own).1.is_finite()));
    let worst = if best.design.runs.len() > 1 { ", under each design's worst condition" } else { "" };
    let (title, is_random) =
        (format!("{} against {}", capital(measure.metric.phrase()), required.metric.phrase()), best.mean.error != 0.0);
    let mut canvas = Canvas::titled(&title, &format!("The requirement is {}{worst}", requirement.text));
    let is_limit_common = choice.ranking.iter().all(|own| own.checks[index].requirement.limit == requirement.limit);
    let limit = Some(required.shown(requirement.limit)).filter(|_| is_limit_common);
    let legend = [("meets all requirements", Swatch::Fill(BUSY)), ("misses one", Swatch::Fill(CLOSED))];
    canvas.legend(legend.into_iter().chain(limit.map(|_| ("the limit", Swatch::Rule(DOWN)))));
    let aired = |(low, high): (f64, f64)| (low - 0.06 * (high - low), high + 0.08 * (high - low));
    // A shop that cannot keep up may lie so far out that it would squeeze all the others together.
    let mut distances = Vec::from_iter(shown.iter().map(|own| (point(own).0 - limit.unwrap_or(0.0)).abs()));
    distances.sort_by(f64::total_cmp);
    let reach = 20.0
        * distances.get(distances.len() / 3).copied().unwrap_or(0.0).max(limit.unwrap_or(f64::INFINITY).abs() / 4.0);
    let near = shown
        .iter()
        .map(|own| point(own).0)
        .filter(|value| (value - limit.unwrap_or(0.0)).abs() <= reach || reach == 0.0);
    let across = aired(extent(near.chain(limit).chain([point(best).0])));
    let up = aired(extent(shown.iter().map(|own| point(own).1)));
    let beyond = shown.iter().filter(|own| !(across.0..=across.1).contains(&point(own).0)).count();
    let cut = if beyond > 0 { format!("; {beyond} at the edge lie further out") } else { String::new() };
    let (x, y) = frame(&mut canvas, across, (up, 0.0), (&(required.title(true) + &cut), &measure.title(is_random)));
    limit.into_iter().for_each(|limit| canvas.line([(x.at(limit), y.ends.0), (x.at(limit), y.ends.1)], 1.5, DOWN));
    let at = |own: &Ranked| (x.at(point(own).0), y.at(point(own).1));
    shown.iter().rev().for_each(|own| {
        canvas.dot(at(own), if shown.len() > 200 { 2.2 } else { 3.8 }, if own.meets() { BUSY } else { CLOSED })
    });
    let ((left, top), label) = (at(best), SMALL.fitted(&design_name(findings, best), 330.0));
    let (pen, width) = (Pen { colour: INK, ..SMALL }, SMALL.width(&label));
    // The name goes where it covers the fewest designs.
    let spots = [(left + 14.0, top), (left - 14.0 - width, top)].into_iter().chain(
        [-18.0, 18.0].into_iter().flat_map(|rise| [left + 6.0, left - 6.0 - width].map(|from| (from, top + rise))),
    );
    let covered = |spot: &Point| {
        let is_covered = |(x, y): Point| (spot.0 - 4.0..spot.0 + width + 4.0).contains(&x) && (y - spot.1).abs() < 10.0;
        let crosses = limit.is_some_and(|limit| is_covered((x.at(limit), spot.1)));
        (
            spot.0 < x.ends.0 || spot.0 + width > x.ends.1,
            shown.iter().filter(|own| is_covered(at(own))).count() + usize::from(crosses),
        )
    };
    if let Some((from, middle)) = spots.min_by_key(covered) {
        canvas.fill((from - 2.0, middle - 7.0), (from + width + 2.0, middle + 7.0), PAPER);
        canvas.text(&label, (from, middle), pen);
    }
    canvas.ring((left, top), 9.0, INK);
    canvas
}
