//! Scales with round ticks.

use super::canvas::{Canvas, LABEL, MARGIN, SMALL};
use super::palette::{FAINT, GRID};
use crate::report::words::{date, decimal};
use crate::study::Start;

pub(super) struct Axis {
    pub low: f64,
    pub high: f64,
    pub ticks: Vec<(f64, String)>,
    /// Where `low` and `high` lie on the canvas.
    pub ends: (f64, f64),
}

pub(super) fn extent(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 1.0))
}

fn round_step(least: f64) -> f64 {
    let power = 10f64.powi(least.log10().floor() as i32);
    [1.0, 2.0, 5.0, 10.0]
        .map(|digit| digit * power)
        .into_iter()
        .find(|&step| step >= least * (1.0 - 1e-9))
        .unwrap_or(least)
}

impl Axis {
    /// Exactly from `low` to `high`, with at most about `count` ticks, none closer than `finest`.
    pub(super) fn exact((mut low, mut high): (f64, f64), ends: (f64, f64), count: f64, finest: f64) -> Self {
        if high - low <= 1e-9 * high.abs() {
            let reach = if high == 0.0 { 1.0 } else { 0.1 * high.abs() };
            (low, high) = (if low == 0.0 { 0.0 } else { low - reach }, high + reach);
        }
        let step = round_step((high - low) / count.max(2.0)).max(finest);
        let decimals = (-step.log10().floor()).max(0.0) as usize;
        let label = |value: f64| match value.abs() {
            _ if step >= 1e6 && value != 0.0 => format!(
                "{}{}",
                decimal(value / if step >= 1e9 { 1e9 } else { 1e6 }, 0),
                if step >= 1e9 { "G" } else { "M" }
            ),
            _ => decimal(value, decimals),
        };
        let ticks =
            ((low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64).map(|index| index as f64 * step);
        Self { low, high, ticks: ticks.map(|value| (value, label(value))).collect(), ends }
    }

    /// With days and times of day as its ticks, unless those would be too fine or too coarse.
    pub(super) fn dated((low, high): (f64, f64), ends: (f64, f64), start: Start) -> Option<Self> {
        const MINUTES: [f64; 15] =
            [1., 5., 15., 30., 60., 120., 180., 360., 720., 1440., 2880., 10080., 20160., 40320., 131040.];
        let least = Some((high - low) * start.unit / 8.0).filter(|&seconds| seconds > 10.0)?;
        let seconds = MINUTES.into_iter().map(|minutes| 60.0 * minutes).find(|&gap| gap >= least)?;
        // Weeks count from a Monday.
        let (gap, zero) = (seconds / start.unit, (345_600.0 - start.seconds as f64) % seconds / start.unit);
        let tick = |index: i64| {
            let (time, date) = Some(zero + index as f64 * gap).and_then(|time| Some((time, date(start, time)?)))?;
            Some((
                time,
                date.strftime(if date.time() == jiff::civil::Time::midnight() { "%a %-d %b" } else { "%H:%M" })
                    .to_string(),
            ))
        };
        let ticks = (((low - zero) / gap - 1e-9).ceil() as i64..=((high - zero) / gap).floor() as i64)
            .map(tick)
            .collect::<Option<_>>()?;
        Some(Self { low, high, ticks, ends })
    }

    /// With some air around the values, though not across 0.
    pub(super) fn around((low, high): (f64, f64), ends: (f64, f64), count: f64) -> Self {
        let air = 0.05 * (high - low);
        Self::exact((if low >= 0.0 { (low - air).max(0.0) } else { low - air }, high + air), ends, count, 0.0)
    }

    pub(super) fn at(&self, value: f64) -> f64 {
        self.ends.0 + (self.ends.1 - self.ends.0) * ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    /// Along the bottom of a plot, with grid lines up to `top`. Labels that would touch are thinned out.
    pub(super) fn draw_across(&self, canvas: &mut Canvas, top: f64, bottom: f64) {
        let gap =
            self.ticks.windows(2).map(|pair| self.at(pair[1].0) - self.at(pair[0].0)).fold(f64::INFINITY, f64::min);
        let every = ((SMALL.widest(self.ticks.iter().map(|tick| &tick.1)) + 8.0) / gap).ceil().max(1.0) as usize;
        for (value, label) in self.ticks.iter().step_by(every) {
            let (x, half) = (self.at(*value), SMALL.width(label) / 2.0);
            canvas.line([(x, top), (x, bottom + 3.0)], 0.7, GRID);
            canvas.text(label, (x.min(self.ends.1 + 14.0 - half), bottom + 13.0), SMALL.centred());
        }
        canvas.line([(self.ends.0, bottom), (self.ends.1, bottom)], 0.7, FAINT);
    }

    pub(super) fn label_width(&self) -> f64 {
        SMALL.widest(self.ticks.iter().map(|tick| &tick.1)) + 8.0
    }

    pub(super) fn draw_up(&self, canvas: &mut Canvas, (left, right): (f64, f64), labelled: bool) {
        for (value, label) in &self.ticks {
            canvas.line([(left, self.at(*value)), (right, self.at(*value))], 0.7, GRID);
            if labelled {
                canvas.text(label, (left - 6.0, self.at(*value)), SMALL.right());
            }
        }
    }

    /// Puts the axis's title under a plot that ends at `bottom`, and ends the chart.
    pub(super) fn finish(&self, canvas: &mut Canvas, bottom: f64, title: &str) {
        let middle = (self.ends.0 + self.ends.1) / 2.0;
        let room = 2.0 * (middle - MARGIN).min(super::canvas::RIGHT - middle);
        canvas.text(&LABEL.fitted(title, room), (middle, bottom + 34.0), LABEL.centred());
        canvas.height = bottom + 38.0 + MARGIN;
    }
}

/// A plot of the full width with both axes drawn. `up` is the range of the upright axis, and its finest step.
pub(super) fn frame(
    canvas: &mut Canvas,
    across: (f64, f64),
    (up, finest): ((f64, f64), f64),
    titles: (&str, &str),
) -> (Axis, Axis) {
    canvas.text(titles.1, (MARGIN, canvas.height + 6.0), LABEL);
    let (top, bottom) = (canvas.height + 24.0, canvas.height + 294.0);
    let y = Axis::exact(up, (bottom, top), 6.0, finest);
    let x = Axis::exact(across, (MARGIN + y.label_width(), super::canvas::RIGHT - 6.0), 9.0, 0.0);
    y.draw_up(canvas, x.ends, true);
    x.draw_across(canvas, top, bottom);
    x.finish(canvas, bottom, titles.0);
    (x, y)
}
