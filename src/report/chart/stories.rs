//! Where the time went, for the jobs that are likely to be late.

use super::axis::{Axis, extent};
use super::canvas::{Canvas, LABEL, RIGHT, Swatch};
use super::palette::{BLOCKED, BUSY, CLOSED, Colour, INK, SETUP, WAITING};
use super::{Chart, first_cell};
use crate::model::Metric;
use crate::report::words::{counted, percent};
use crate::study::{Findings, Story};

const STEP: f64 = 24.0;
const COLOURS: [Colour; 5] = [BUSY, SETUP, WAITING, BLOCKED, CLOSED];

pub(super) fn chart(findings: &Findings) -> Option<Chart> {
    let (design, policy) = (findings.outline.design_of(findings.focus), findings.advised());
    let result = &findings.cells[findings.focus].policies[policy];
    let (stories, runs) = (&result.stories, result.stories.iter().map(|own| own.runs).max()?);
    let basis = if design.random { format!(", as means over {}", counted(runs, "replication")) } else { String::new() };
    let subtitle = format!("From release to completion under {}{basis}{}", design.policy(policy), first_cell(findings));
    let mut canvas = Canvas::titled("Where the time of the late jobs went", &subtitle);
    let parts = (0..COLOURS.len()).filter(|&part| stories.iter().any(|own| own.parts[part] > 0.0));
    canvas.legend(
        parts.map(|part| (Story::PARTS[part], Swatch::Fill(COLOURS[part]))).chain([("due", Swatch::Rule(INK))]),
    );
    let (top, bottom) = (canvas.height, canvas.height + STEP * stories.len() as f64 + 4.0);
    let left = canvas.row_labels(&Vec::from_iter(stories.iter().map(|own| design.id(own.job))), STEP);
    let chances =
        Vec::from_iter(stories.iter().map(|own| {
            if design.random { format!("{} late", percent(result.jobs[own.job].late)) } else { String::new() }
        }));
    let most = extent(stories.iter().flat_map(|own| [own.parts.iter().sum(), own.allowed])).1;
    let axis = Axis::exact((0.0, 1.02 * most), (left, RIGHT - LABEL.widest(&chances) - 14.0), 8.0, 0.0);
    axis.draw_across(&mut canvas, top, bottom);
    for (row, (own, chance)) in stories.iter().zip(&chances).enumerate() {
        let (y, mut before) = (top + STEP * (row as f64 + 0.5), 0.0);
        for (&time, colour) in own.parts.iter().zip(COLOURS).filter(|part| *part.0 > 0.0) {
            canvas.fill((axis.at(before), y - 7.5), (axis.at(before + time), y + 7.5), colour);
            before += time;
        }
        canvas.line([(axis.at(own.allowed), y - 10.5), (axis.at(own.allowed), y + 10.5)], 2.0, INK);
        canvas.text(chance, (RIGHT, y), LABEL.right());
    }
    axis.finish(
        &mut canvas,
        bottom,
        &format!("Time since its release ({})", Metric::MeanFlow.unit(&findings.outline.time_unit)),
    );
    Some(Chart::new("late-jobs", "Where processing alone passes the due mark, no order of the jobs can help.", canvas))
}
