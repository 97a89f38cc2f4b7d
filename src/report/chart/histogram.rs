//! Fitted distributions over the histogram of the logged times.

use super::axis::{extent, frame};
use super::canvas::{Canvas, Swatch};
use super::palette::{CLOSED, policy_colour, tint};
use super::{Chart, file_name};
use crate::report::words::counted;
use crate::study::Fit;

pub(in crate::report) fn histogram(number: usize, name: &str, fit: &Fit, unit: &str) -> Chart {
    let (count, (least, most)) = (fit.times.len(), extent(fit.times.iter().copied()));
    // Bars hold whole steps of the log's own rounding, or some would be taller by sampler.
    let rough = (most - least) / (count as f64).sqrt().clamp(4.0, 40.0).round();
    let width =
        if fit.resolution > 0.0 { (rough / fit.resolution).ceil().max(1.0) * fit.resolution } else { rough }.max(1e-6);
    let start = least - fit.resolution / 2.0;
    let mut bars = vec![0.0; ((most - start) / width + 1e-9).ceil().max(1.0) as usize];
    let last = bars.len() - 1;
    fit.times.iter().for_each(|time| bars[(((time - start) / width) as usize).min(last)] += 1.0);
    let mut canvas = Canvas::titled(
        &format!("Logged times: {name}"),
        &format!("{}; fits from best to worst", counted(count as u64, "time")),
    );
    canvas.legend(fit.candidates.iter().enumerate().map(|(rank, candidate)| (candidate.name, Swatch::Policy(rank))));
    let (range, tallest) =
        (((start - width).max(0.0), start + width * (bars.len() + 1) as f64), 1.3 * extent(bars.iter().copied()).1);
    let (x, y) = frame(&mut canvas, range, ((0.0, tallest), 1.0), (&format!("Time ({unit})"), "Operations"));
    for (bar, &height) in bars.iter().enumerate().filter(|(_, height)| **height > 0.0) {
        canvas.fill(
            (x.at(start + width * bar as f64) + 0.5, y.at(height)),
            (x.at(start + width * (bar + 1) as f64) - 0.5, y.ends.0 - 0.7),
            tint(CLOSED, 0.6),
        );
    }
    for (rank, candidate) in fit.candidates.iter().enumerate().rev() {
        let heights = (0..=200)
            .map(|step| x.low + (x.high - x.low) * f64::from(step) / 200.0)
            .map(|time| (time, count as f64 * width * candidate.density(time)));
        let points: Vec<_> =
            heights.filter(|point| point.1 <= tallest).map(|(time, height)| (x.at(time), y.at(height))).collect();
        points.get(points.len() * (rank + 3) / 14).into_iter().for_each(|&point| canvas.marker(point, 3.4, rank));
        canvas.line(points, if rank == 0 { 2.6 } else { 1.1 }, policy_colour(rank));
    }
    Chart::new(file_name("fit", number, name), "", canvas)
}
