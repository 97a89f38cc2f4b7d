//! A bar for each change that `improve` tried.

use super::Chart;
use super::axis::{Axis, extent};
use super::canvas::{Canvas, LABEL, RIGHT, Swatch};
use super::palette::{BUSY, CLOSED, DOWN, INK};
use crate::report::words::{Measure, capital, decimal, decimals_for};
use crate::study::{Improvement, Improvements};

const STEP: f64 = 24.0;
const MOST_BARS: usize = 24;

pub(in crate::report) fn gains(found: &Improvements, measure: Measure, basis: &str) -> Chart {
    let (all, shown) = (&found.ranking, &found.ranking[..found.ranking.len().min(MOST_BARS)]);
    let cut = if shown.len() < all.len() {
        format!("; the best {MOST_BARS} of {} changes", all.len())
    } else {
        String::new()
    };
    let mut canvas = Canvas::titled("What would help most", &format!("{basis}{cut}"));
    let kinds = [("helps", BUSY), ("no clear difference", CLOSED), ("harms", DOWN)];
    let kind = |own: &Improvement| {
        kinds[if !own.is_clear {
            1
        } else if own.gain.mean > 0.0 {
            0
        } else {
            2
        }]
    };
    canvas.legend(
        kinds
            .into_iter()
            .filter(|&known| shown.iter().any(|own| kind(own) == known))
            .map(|own| (own.0, Swatch::Fill(own.1))),
    );
    let (top, bottom) = (canvas.height, canvas.height + STEP * shown.len() as f64 + 4.0);
    let left = canvas.row_labels(&Vec::from_iter(shown.iter().map(|own| capital(&own.change.in_words()))), STEP);
    let decimals = decimals_for(shown.iter().map(|own| measure.shown(own.gain.mean)), 3);
    let figures = Vec::from_iter(shown.iter().map(|own| decimal(measure.shown(own.gain.mean), decimals)));
    let values = shown
        .iter()
        .flat_map(|own| own.gain.interval().into_iter().chain([own.gain.mean]))
        .map(|value| measure.shown(value));
    let axis = Axis::around(extent(values.chain([0.0])), (left + 4.0, RIGHT - LABEL.widest(&figures) - 20.0), 7.0);
    axis.draw_across(&mut canvas, top, bottom);
    for (row, (own, figure)) in shown.iter().zip(&figures).enumerate().filter(|(_, (own, _))| own.gain.mean.is_finite())
    {
        let (y, at) = (top + STEP * (row as f64 + 0.5), |value: f64| axis.at(measure.shown(value)));
        canvas.fill((at(own.gain.mean.min(0.0)), y - 8.0), (at(own.gain.mean.max(0.0)), y + 8.0), kind(own).1);
        if own.gain.error > 0.0 {
            canvas.line(own.gain.interval().map(|end| (at(end), y)), 1.3, INK);
            own.gain
                .interval()
                .into_iter()
                .for_each(|end| canvas.line([(at(end), y - 4.0), (at(end), y + 4.0)], 1.0, INK));
        }
        canvas.text(figure, (RIGHT, y), LABEL.right());
    }
    canvas.line([(axis.at(0.0), top), (axis.at(0.0), bottom)], 1.0, INK);
    let what = if measure.metric.cost(1.0) > 0.0 { "Fall" } else { "Rise" };
    axis.finish(
        &mut canvas,
        bottom,
        &measure.with_unit(&format!("{what} in {}", measure.metric.phrase()), &measure.difference_unit()),
    );
    Chart::new("improvements", "Each change was tried alone, so the gains do not add up.", canvas)
}
