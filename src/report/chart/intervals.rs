//! A dot and an interval for each policy: its mean, and its difference from the best.

use super::axis::{Axis, extent};
use super::canvas::{Canvas, LABEL, RIGHT};
use super::palette::{INK, policy_colour};
use super::{Chart, shown};
use crate::report::answer::Contest;
use crate::report::words::{capital, counted, decimal, decimals_for};
use crate::study::Findings;

const STEP: f64 = 28.0;

fn basis(findings: &Findings, contest: &Contest) -> String {
    let over = if findings.overview.is_some() {
        format!("; on average over {}", counted(findings.cells.len() as u64, "cell"))
    } else {
        super::first_cell(findings)
    };
    match contest.random && contest.design.replications > 1 {
        true => format!("With 95% intervals from {}{over}", counted(contest.design.replications, "replication")),
        false if contest.random => format!("One replication{over}"),
        false => format!("Fixed times{over}"),
    }
}

pub(super) fn means(findings: &Findings) -> Option<Chart> {
    let contest = Contest::overall(findings);
    let (order, cut) = shown(&contest);
    let mut canvas = Canvas::titled(
        &format!("{} by policy", capital(&contest.measure.average(contest.random))),
        &(basis(findings, &contest) + &cut),
    );
    let rows: Vec<_> = order.iter().map(|&policy| (policy, contest.means[policy], contest.intervals[policy])).collect();
    draw(&mut canvas, &contest, &rows, false, &contest.measure.title(contest.random));
    let last = if contest.verdict.yardsticks.is_empty() { "" } else { ", and those with hindsight come last" };
    (order.len() > 1).then(|| Chart::new("means", format!("The best policy is at the top{last}."), canvas))
}

pub(super) fn differences(findings: &Findings) -> Option<Chart> {
    let contest = Contest::overall(findings);
    let (order, cut) = shown(&contest);
    let best = contest.design.policy(contest.verdict.best);
    let mut canvas = Canvas::titled(&format!("Paired difference from {best}"), &(basis(findings, &contest) + &cut));
    let rows: Vec<_> = order[1..]
        .iter()
        .map(|&policy| (policy, contest.differences[policy].mean, contest.differences[policy].interval()))
        .collect();
    draw(
        &mut canvas,
        &contest,
        &rows,
        true,
        &contest.measure.with_unit(
            &format!("Difference in {}", contest.measure.metric.phrase()),
            &contest.measure.difference_unit(),
        ),
    );
    let caption = "Every policy met the same random times, so these intervals are the ones to compare by. One that crosses 0 could be chance.";
    contest
        .differences
        .iter()
        .any(|difference| difference.error > 0.0)
        .then(|| Chart::new("differences", caption, canvas))
}

fn draw(canvas: &mut Canvas, contest: &Contest, rows: &[(usize, f64, [f64; 2])], from_zero: bool, title: &str) {
    let shown = |value: f64| contest.measure.shown(value);
    let (top, bottom) = (canvas.height, canvas.height + STEP * rows.len() as f64 + 4.0);
    let left = canvas.row_labels(&rows.iter().map(|row| &contest.labels[row.0]).collect::<Vec<_>>(), STEP);
    let decimals = decimals_for(rows.iter().map(|row| shown(row.1)), 4);
    let figures: Vec<String> = rows
        .iter()
        .map(|row| format!("{}{}", if from_zero && row.1 > 0.0 { "+" } else { "" }, decimal(shown(row.1), decimals)))
        .collect();
    let values = rows.iter().flat_map(|row| [row.1, row.2[0], row.2[1]]).map(shown).chain(from_zero.then_some(0.0));
    let axis = Axis::around(extent(values), (left + 4.0, RIGHT - LABEL.widest(&figures) - 20.0), 7.0);
    axis.draw_across(canvas, top, bottom);
    if from_zero {
        canvas.line([(axis.at(0.0), top), (axis.at(0.0), bottom)], 1.0, INK);
    }
    for (row, (&(policy, mean, interval), figure)) in rows.iter().zip(&figures).enumerate() {
        let (y, colour) = (top + STEP * (row as f64 + 0.5), policy_colour(policy));
        if interval[1] > interval[0] {
            let [from, to] = interval.map(|end| axis.at(shown(end)));
            canvas.line([(from, y), (to, y)], 2.0, colour);
            [from, to]
                .into_iter()
                .filter(|_| to - from > 12.0)
                .for_each(|x| canvas.line([(x, y - 6.0), (x, y + 6.0)], 1.3, colour));
        }
        if mean.is_finite() {
            canvas.marker((axis.at(shown(mean)), y), 4.2, policy);
        }
        canvas.text(figure, (RIGHT, y), LABEL.right());
    }
    axis.finish(canvas, bottom, title);
}
