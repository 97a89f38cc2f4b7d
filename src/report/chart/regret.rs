//! The stress test: what each policy loses under each realization, against the best one there.

use super::canvas::{Canvas, LABEL, Pen, RIGHT, SMALL};
use super::palette::{DOWN, ink_on, tint};
use super::{Chart, shown};
use crate::report::answer::Contest;
use crate::report::words::{decimal, decimals_for};
use crate::study::Findings;

const STEP: f64 = 28.0;
const MOST_COLUMNS: usize = 10;

pub(super) fn chart(findings: &Findings) -> Option<Chart> {
    let factor =
        findings.outline.factors.iter().position(|factor| factor.name == "realization" && factor.labels.len() > 1)?;
    let (levels, contest) = (&findings.overview.as_ref()?.by_factor[factor], Contest::overall(findings));
    let (measure, (mut order, cut)) = (contest.measure, shown(&contest));
    let contenders = || (0..contest.means.len()).filter(|policy| !contest.verdict.yardsticks.contains(policy));
    order.retain(|policy| !contest.verdict.yardsticks.contains(policy));
    let cost = |level: usize, policy: usize| contest.design.objective.cost(measure.shown(levels[level][policy].mean));
    let least: Vec<f64> = (0..levels.len())
        .map(|level| contenders().map(|policy| cost(level, policy)).fold(f64::INFINITY, f64::min))
        .collect();
    // A share of a best value near 0 would be huge and say nothing.
    let in_percent = measure.unit() != "%"
        && (0..levels.len())
            .all(|level| levels[level].iter().all(|mean| mean.mean > 0.0 && mean.mean < 5.0 * least[level].abs()));
    let regret = |level: usize, policy: usize| {
        (cost(level, policy) - least[level]) * if in_percent { 100.0 / least[level].abs() } else { 1.0 }
    };
    let worst = |policy: usize| (0..levels.len()).map(|level| regret(level, policy)).fold(0.0, f64::max);
    order.sort_by(|&a, &b| worst(a).total_cmp(&worst(b)));
    let most = order.last().map(|&policy| worst(policy)).filter(|&most| most > 0.0)?;
    let (unit, columns) =
        (if in_percent { "%".into() } else { measure.difference_unit() }, levels.len().min(MOST_COLUMNS));
    let more = if columns < levels.len() {
        format!("; the first {columns} of {} realizations", levels.len())
    } else {
        String::new()
    };
    let subtitle = format!(
        "{} behind the best policy for that realization ({unit}){more}{cut}",
        crate::report::words::capital(&measure.average(true))
    );
    let mut canvas = Canvas::titled("Stress test: regret under each realization", &subtitle);
    canvas.height += 40.0;
    let (top, left) = (
        canvas.height,
        canvas.row_labels(
            &order
                .iter()
                .map(|&policy| LABEL.fitted(&contest.labels[policy], RIGHT - 40.0 - 62.0 * (columns + 1) as f64))
                .collect::<Vec<_>>(),
            STEP,
        ),
    );
    let (width, decimals) = ((RIGHT - left - 8.0) / (columns + 1) as f64, decimals_for([most * 1.000_1], 3));
    for column in 0..=columns {
        let (x, is_worst) =
            (left + width * column as f64 + if column == columns { 8.0 } else { 0.0 }, column == columns);
        let name = if is_worst {
            "worst case".into()
        } else {
            findings.outline.factors[factor].labels[column].replace('_', " ").replace('(', " (")
        };
        let pen = Pen {
            bold: is_worst,
            size: (SMALL.size * (width - 6.0) / SMALL.widest(name.split(' '))).clamp(8.0, SMALL.size),
            ..LABEL.centred()
        };
        for (line, text) in pen.wrapped(&name, width - 2.0, 3).iter().rev().enumerate() {
            canvas.text(text, (x + width / 2.0, top - 10.0 - 13.0 * line as f64), pen);
        }
        for (row, &policy) in order.iter().enumerate() {
            let (y, value) = (top + STEP * row as f64, if is_worst { worst(policy) } else { regret(column, policy) });
            let ground = tint(DOWN, 0.05 + 0.85 * value / most);
            canvas.fill((x + 1.0, y + 1.0), (x + width - 1.0, y + STEP - 1.0), ground);
            let pen = Pen { bold: is_worst, colour: ink_on(ground), ..LABEL.centred() };
            canvas.text(
                &pen.fitted(&decimal(value, if value == 0.0 { 0 } else { decimals }), width - 4.0),
                (x + width / 2.0, y + STEP / 2.0),
                pen,
            );
        }
    }
    canvas.height = top + STEP * order.len() as f64 + 18.0;
    Some(Chart::new(
        "regret",
        "The top row has the mildest worst case: the safe choice if the realization is unknown.",
        canvas,
    ))
}
