//! What each machine does with its time.

use super::axis::Axis;
use super::canvas::{Canvas, Pen, RIGHT, SMALL, Swatch};
use super::palette::{BLOCKED, BUSY, CLOSED, Colour, DOWN, IDLE, SETUP, UNREPAIRED, WAITING, ink_on};
use super::{Chart, first_cell};
use crate::study::Findings;

const STATES: [(&str, Colour); 8] = [
    ("busy", BUSY),
    ("setup", SETUP),
    ("blocked", BLOCKED),
    ("down", DOWN),
    ("waiting for a repair", UNREPAIRED),
    ("waiting for a resource", WAITING),
    ("closed", CLOSED),
    ("idle", IDLE),
];
const MOST_ROWS: usize = 40;

pub(super) fn chart(findings: &Findings) -> Option<Chart> {
    let (design, best) = (findings.outline.design_of(findings.focus), findings.advised());
    let result = &findings.cells[findings.focus].policies[best];
    let apart = |(machine, &[busy, setup, blocked, down, closed, idle]): (usize, &[f64; 6])| {
        let [waiting, unrepaired] = result.waits_of(machine);
        [busy, setup, blocked, down - unrepaired, unrepaired, waiting, closed, idle - waiting]
            .map(|share| if share > 1e-12 { share } else { 0.0 })
    };
    let machines = &Vec::from_iter(result.machines.iter().enumerate().map(apart));
    let by_stage = machines.len() > 30;
    let bank = |stage: usize| {
        let bank: Vec<_> = design
            .machines
            .iter()
            .zip(machines)
            .filter(|(machine, _)| machine.0 == stage)
            .map(|(_, shares)| shares)
            .collect();
        (
            design.stages[stage].clone(),
            std::array::from_fn(|state| bank.iter().map(|shares| shares[state]).sum::<f64>() / bank.len() as f64),
        )
    };
    let stages = (0..design.stages.len()).filter(|&stage| !design.is_unlimited(stage));
    let mut busiest = Vec::from_iter(stages.clone());
    busiest.sort_by(|&a, &b| result.stages[b].utilisation.total_cmp(&result.stages[a].utilisation));
    busiest.truncate(MOST_ROWS);
    busiest.sort_unstable();
    let lanes = crate::report::board::lanes(design).into_iter().zip(machines.iter().copied()).zip(&design.machines);
    let rows: Vec<(String, [f64; 8])> = match by_stage {
        true => busiest.into_iter().map(bank).collect(),
        false => lanes.filter(|(_, machine)| !design.is_unlimited(machine.0)).map(|(row, _)| row).collect(),
    };
    rows.first()?;
    let cut = if by_stage && rows.len() < stages.count() {
        format!("; the {MOST_ROWS} busiest stages")
    } else {
        String::new()
    };
    let title = format!("Where the {}' time goes", if by_stage { "stages" } else { "machines" });
    let mut canvas = Canvas::titled(&title, &format!("Under {}{}{cut}", design.policy(best), first_cell(findings)));
    let occurring = STATES.iter().enumerate().filter(|(state, _)| rows.iter().any(|row| row.1[*state] > 0.0));
    canvas.legend(occurring.map(|(_, &(name, colour))| (name, Swatch::Fill(colour))));
    let step = (420.0 / rows.len() as f64).clamp(14.0, 26.0);
    let (top, bottom) = (canvas.height, canvas.height + step * rows.len() as f64 + 2.0);
    let left = canvas.row_labels(&rows.iter().map(|row| &row.0).collect::<Vec<_>>(), step);
    let axis = Axis::exact((0.0, 100.0), (left, RIGHT - 6.0), 5.0, 0.0);
    axis.draw_across(&mut canvas, top, bottom);
    for (row, (_, shares)) in rows.iter().enumerate() {
        let (y, mut before) = (top + step * row as f64, 0.0);
        for (&share, (_, colour)) in shares.iter().zip(STATES).filter(|(share, _)| **share > 0.0) {
            let (from, to) = (axis.at(100.0 * before), axis.at(100.0 * (before + share)));
            canvas.fill((from, y + 0.1 * step), (to, y + 0.9 * step), colour);
            if to - from > 26.0 {
                canvas.text(
                    &format!("{:.0}", 100.0 * share),
                    ((from + to) / 2.0, y + step / 2.0),
                    Pen { colour: ink_on(colour), size: 10.0, ..SMALL.centred() },
                );
            }
            before += share;
        }
    }
    axis.finish(&mut canvas, bottom, "Share of the run (%)");
    let says_something = machines.len() > 1 || machines[0][0] < 1.0;
    let occurs =
        |name| rows.iter().any(|row| row.1.iter().zip(STATES).any(|(&share, own)| own.0 == name && share > 0.0));
    let caption = [
        (true, "A machine that is seldom idle has little to spare."),
        (occurs("blocked"), "A blocked one holds a finished job that the next stage cannot take yet."),
        (!design.traits.stepwise.is_empty(), "Loading and unloading count as setup, and maintenance as down."),
    ];
    let caption = Vec::from_iter(caption.into_iter().filter(|part| part.0).map(|part| part.1)).join(" ");
    says_something.then(|| Chart::new("machines", caption, canvas))
}
