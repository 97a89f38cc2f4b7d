//! The map of the floor.

use super::canvas::{Canvas, Element, LABEL, MARGIN, Pen, SMALL, Swatch};
use super::palette::{CLOSED, FAINT, IDLE, INK, LOADS, ink_on, load_colour};
use super::{Chart, first_cell};
use crate::report::board::Board;
use crate::report::floor_plan::{FloorPlan, along};
use crate::report::words::{decimal, percent};
use crate::study::Findings;

pub(in crate::report) fn key_in_words(plan: &FloorPlan, stages: usize) -> String {
    let ways = (plan.ways.len() < plan.all_ways)
        .then(|| format!("; the {} busiest of {} ways", plan.ways.len(), plan.all_ways));
    let shown = (plan.stages.len() < stages).then(|| format!("; the {} busiest of {stages} stages", plan.stages.len()));
    format!(
        "a wider arrow carried more jobs in the first replication{}{}",
        ways.unwrap_or_default(),
        shown.unwrap_or_default()
    )
}

pub(super) fn chart(findings: &Findings) -> Option<Chart> {
    let board =
        Board::of(findings, findings.focus, findings.advised()).filter(|board| board.design.stages.len() > 1)?;
    let (design, result) = (board.design, &findings.cells[findings.focus].policies[findings.advised()]);
    let plan = FloorPlan::of(&board, result);
    let basis = format!(
        "Under {}{}; {}",
        design.policy(findings.advised()),
        first_cell(findings),
        key_in_words(&plan, design.stages.len())
    );
    let mut canvas = Canvas::titled("The floor: each stage's utilisation and mean queue", &basis);
    canvas.legend(LOADS.map(|(_, name, colour)| (name, Swatch::Fill(colour))));
    let (top, most) = (canvas.height - 8.0, plan.ways.last().map_or(1, |way| way.moves));
    for way in &plan.ways {
        let (curve, share) = (way.curve.map(|(x, y)| (x, y + top)), way.moves as f64 / most as f64);
        let (width, colour) =
            (0.7 + if plan.stages.len() > 36 { 2.0 } else { 4.3 } * share, if share > 0.3 { FAINT } else { CLOSED });
        let (tip, head) = (curve[2], 5.0 + 1.2 * width);
        let points = Vec::from_iter((0..=40).map(|step| along(&curve, f64::from(step) / 40.0)));
        let base = points
            .iter()
            .rev()
            .copied()
            .find(|point| (point.0 - tip.0).hypot(point.1 - tip.1) >= head)
            .unwrap_or(points[0]);
        let length = (tip.0 - base.0).hypot(tip.1 - base.1).max(1e-6);
        let (across, down) = ((tip.0 - base.0) / length * head, (tip.1 - base.1) / length * head);
        let back = (tip.0 - across, tip.1 - down);
        canvas.line(points.iter().copied().take_while(|&point| point != base).step_by(2).chain([back]), width, colour);
        canvas.elements.push(Element::Area(
            vec![tip, (back.0 - down / 2.0, back.1 + across / 2.0), (back.0 + down / 2.0, back.1 - across / 2.0)],
            colour,
        ));
    }
    for &(stage, (x, y)) in &plan.stages {
        let (own, (wide, tall), y) = (&result.stages[stage], plan.size, y + top);
        let ground = if design.is_unlimited(stage) { IDLE } else { load_colour(own.utilisation) };
        canvas.fill((x - wide / 2.0 - 0.6, y - tall / 2.0 - 0.6), (x + wide / 2.0 + 0.6, y + tall / 2.0 + 0.6), INK);
        canvas.fill((x - wide / 2.0, y - tall / 2.0), (x + wide / 2.0, y + tall / 2.0), ground);
        let size = if wide < 80.0 { 9.0 } else { 11.0 };
        let name = Pen { bold: true, size, colour: ink_on(ground), ..LABEL.centred() };
        let figures = Pen { size: size - 1.0, colour: ink_on(ground), ..SMALL.centred() };
        let load = match design.is_unlimited(stage) {
            true => "unlimited".into(),
            false if design.bank(stage).len() == 1 => percent(own.utilisation),
            false => format!("{} of {}", percent(own.utilisation), design.bank(stage).len()),
        };
        let lines = [
            (design.stages[stage].clone(), name),
            (load, figures),
            (format!("queue {}", decimal(own.mean_queue.max(0.0), usize::from(own.mean_queue < 10.0))), figures),
        ];
        for (line, (text, pen)) in lines.iter().enumerate() {
            canvas.text(&pen.fitted(text, wide - 5.0), (x, y + (line as f64 - 1.0) * tall * 0.29), *pen);
        }
    }
    canvas.height = top + plan.height + MARGIN / 2.0;
    Some(Chart::new("floor", "", canvas))
}
