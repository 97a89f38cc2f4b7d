//! The part of the page in which any cell and policy can be picked: its data, and the frame that the scripts fill.

use super::runs;
use super::shared::Shared;
use crate::model::Metric;
use crate::report::answer::Contest;
use crate::report::board::{Board, lanes};
use crate::report::chart::{IN_USE, JOB_COLOURS, LOADS, MARKS, css, policy_colour};
use crate::report::tables::{self, Table};
use crate::study::Findings;
use maud::{Markup, PreEscaped, html};
use serde_json::{Value, json};

/// With the charts, these keep the page under 5 MB.
const TABLE_BYTES: usize = 1_300_000;
const RUN_BYTES: usize = 1_500_000;
/// In the cell that the page opens on: the operations for all its policies together, and for one.
const FOCUS_OPERATIONS: [usize; 2] = [12_000, 4_000];
const LEAST_OPERATIONS: usize = 40;
const BYTES_PER_OPERATION: usize = 45;
const SHOWN_ROWS: usize = 100;

/// The tables of one policy in one cell.
pub(super) fn details(findings: &Findings, cell: usize, policy: usize) -> Vec<Table> {
    let run = (cell, policy);
    let tables = [
        Some(tables::stages(findings, run, SHOWN_ROWS)),
        tables::resources(findings, run, SHOWN_ROWS),
        tables::types(findings, run, SHOWN_ROWS),
        tables::late_jobs(findings, run),
        tables::stories(findings, run),
    ];
    tables.into_iter().flatten().collect()
}

/// The cell that the page opens on comes first, and the designs of a decision in the order of their merit.
fn by_interest(findings: &Findings) -> Vec<usize> {
    let ranked = findings.choice.iter().flat_map(|choice| &choice.ranking).flat_map(|own| own.design.cells());
    let mut seen = vec![false; findings.cells.len()];
    [findings.focus]
        .into_iter()
        .chain(ranked)
        .chain(0..seen.len())
        .filter(|&cell| !std::mem::replace(&mut seen[cell], true))
        .collect()
}

fn data(findings: &Findings) -> Value {
    let (outline, order) = (&findings.outline, by_interest(findings));
    let others: usize = order[1..].iter().map(|&cell| findings.cells[cell].policies.len()).sum();
    let (mut shared, mut layouts, mut cells) = (Shared::default(), Shared::default(), vec![Value::Null; order.len()]);
    let (mut table_bytes, mut run_bytes, mut each) = (0, 0, 0);
    for &cell in &order {
        if table_bytes + shared.bytes > TABLE_BYTES && cell != findings.focus {
            break;
        }
        let (design, contest) = (outline.design_of(cell), Contest::in_cell(findings, cell));
        let operations = match cell == findings.focus {
            true => (FOCUS_OPERATIONS[0] / design.policies.len()).min(FOCUS_OPERATIONS[1]),
            false => each,
        };
        let mut policies = Vec::new();
        for policy in contest.ranking() {
            let tables = details(findings, cell, policy).into_iter().take_while(|_| table_bytes <= TABLE_BYTES);
            let tables = Value::from_iter(tables.map(|table| shared.table(&table)));
            let board = Board::of(findings, cell, policy);
            let run = board
                .and_then(|board| runs::run(&board, &findings.cells[cell].policies[policy], operations, &mut layouts));
            let size = run.as_ref().map_or(0, |run| run.to_string().len());
            let run = run.filter(|_| run_bytes + layouts.bytes + size <= RUN_BYTES);
            (table_bytes, run_bytes) =
                (table_bytes + tables.to_string().len() + 80, run_bytes + run.as_ref().map_or(0, |_| size));
            policies.push(json!({"name": contest.labels[policy], "place": policy, "colour": css(policy_colour(policy)), "tables": tables, "run": run, "isTraced": board.is_some()}));
        }
        if cell == findings.focus {
            each = (RUN_BYTES.saturating_sub(run_bytes) / BYTES_PER_OPERATION / others.max(1))
                .clamp(LEAST_OPERATIONS, FOCUS_OPERATIONS[1]);
        }
        let floor = json!({
            "lanes": lanes(design), "stageOf": Vec::from_iter(design.machines.iter().map(|machine| machine.0)), "stages": design.stages,
            "unlimited": design.traits.unlimited, "resources": design.resources, "deadline": design.deadline, "isOpen": design.traits.is_open,
            "types": Vec::from_iter(design.named_types().take(500).map(|kind| kind.1)), "isRandom": design.random,
        });
        let (label, metrics) = (outline.cell_label(cell), shared.table(&tables::metrics(findings, cell)));
        table_bytes += label.len() + metrics.to_string().len() + 60;
        cells[cell] = json!({"label": label, "floor": shared.place(floor), "metrics": metrics, "policies": policies});
    }
    json!({
        "cells": cells, "shared": shared.values, "layouts": layouts.values, "focus": [findings.focus, findings.advised()],
        "unit": Metric::Makespan.unit(&outline.time_unit), "start": outline.start.map(|start| [start.seconds as f64, start.unit]),
        "marks": MARKS.map(|(name, colour)| json!([name, css(colour)])), "colours": JOB_COLOURS.map(css), "inUse": css(IN_USE),
        "loads": LOADS.map(|(below, name, colour)| json!([below, name, css(colour)])),
    })
}

pub(super) fn section(findings: &Findings) -> Markup {
    let data = data(findings);
    let cells = data["cells"].as_array().map_or(&[][..], Vec::as_slice);
    let count = cells.iter().filter(|cell| !cell.is_null()).count();
    let scripts = [
        include_str!("parts.js"),
        include_str!("gantt.js"),
        include_str!("replay.js"),
        include_str!("lists.js"),
        include_str!("explorer.js"),
    ];
    html! {
        div #picker .controls {
            label hidden[cells.len() < 2] { "Cell " select #cell {} }
            label { "Policy " select #policy {} }
        }
        @if count < cells.len() {
            p .faint { "This page has room for " (count) " of the " (cells.len()) " cells. summary.csv has them all, and --set runs one alone." }
        }
        p #absent .faint hidden {}
        section #floor {
            h3 { "The floor, and a replay" }
            p #floor-basis .faint {}
            div .controls .screen {
                button #play aria-pressed="false" { "Play" }
                label { "Speed " select #speed { @for speed in ["0.25", "0.5", "1", "2", "4", "16"] { option value=(speed) selected[speed == "1"] { (speed) "×" } } } }
                input #clock type="range" min="0" max="1000" value="0" aria-label="Time in the replay";
                output #now for="clock" {}
            }
            div #floor-key .key {}
            div #map {}
        }
        section #gantt {
            h3 { "The schedule" }
            p .faint { span #gantt-basis {} span .screen { " Point at a bar for its details, and click to move the replay there. Drag across it, or hold Ctrl and scroll, to zoom. With the focus on it, the arrow keys go from bar to bar." } }
            div .controls .screen {
                label { "Colour by " select #colouring { option value="job" { "job" } option value="type" { "type" } } }
                label { input #all-policies type="checkbox"; " All policies" }
                span {
                    @for (id, label) in [("pan-left", "Earlier"), ("pan-right", "Later"), ("zoom-in", "Zoom in"), ("zoom-out", "Zoom out"), ("zoom-reset", "Reset")] {
                        button id=(id) { (label) }
                    }
                }
            }
            div #gantt-key .key {}
            div #charts {}
        }
        section #lists hidden {
            h3 { "Each machine's work" }
            p .faint { span #lists-basis {} " " button #print-lists .screen { "Print these lists" } }
            div #sheets {}
        }
        div #tooltip role="status" hidden {}
        noscript { p { "The map, the replay and the schedules need JavaScript here; floor.svg and gantt-*.svg lie beside this page." } }
        // With no `<` in it, a name cannot end the script.
        script #data type="application/json" { (PreEscaped(data.to_string().replace('<', "\\u003c"))) }
        script { (PreEscaped(format!("addEventListener(\"DOMContentLoaded\", () => {{\n\"use strict\";\n{}}});", scripts.concat()))) }
    }
}
