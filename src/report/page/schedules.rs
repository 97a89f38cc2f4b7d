//! The Gantt charts in the page: the bars as data, and the script that draws them.

use crate::model::{Metric, units};
use crate::report::chart::{Bar, Board, JOB_COLOURS, Mark, css, policy_colour};
use crate::report::words::rounded;
use crate::study::Findings;
use maud::{Markup, PreEscaped, html};
use serde_json::{Value, json};
use std::collections::{BTreeMap, BinaryHeap};

/// A browser stays quick with this many; later ones are left out.
const MOST_BARS: usize = 20_000;
const LONGEST_ID: usize = 40;

pub(super) fn section(findings: &Findings) -> Markup {
    let Some(board) = Board::of(findings) else { return html! {} };
    let mut starts = BinaryHeap::new();
    for bar in board.schedules.iter().flat_map(|schedule| board.bars(schedule)) {
        if starts.len() <= MOST_BARS {
            starts.push(bar.from);
        } else if let Some(mut latest) = starts.peek_mut().filter(|latest| bar.from < **latest) {
            *latest = bar.from;
        }
    }
    let cut = starts.peek().copied().filter(|_| starts.len() > MOST_BARS);
    let mut ids = BTreeMap::new();
    let mut policies = Vec::new();
    for schedule in &board.schedules {
        let bars: Vec<Bar> = board.bars(schedule).filter(|bar| cut.is_none_or(|cut| bar.from < cut)).collect();
        ids.extend(
            bars.iter()
                .filter_map(|bar| bar.job)
                .map(|job| (job, board.design.id(job).chars().take(LONGEST_ID).collect::<String>())),
        );
        let dues = board.dues(schedule).into_iter().filter(|due| ids.contains_key(&due.0)).take(bars.len());
        policies.push(json!({
            "name": board.labels[schedule.policy],
            "colour": css(policy_colour(schedule.policy)),
            "bars": Value::from_iter(bars.iter().map(|bar| json!([bar.mark as u8, bar.lane, bar.job, units(bar.from), units(bar.to)]))),
            "dues": Value::from_iter(dues.map(|(job, due, late)| json!([job, units(due), u8::from(late)]))),
        }));
    }
    let data = json!({
        "end": units(cut.unwrap_or(board.end).max(1)),
        "deadline": board.design.deadline,
        "unit": Metric::Makespan.unit(&findings.outline.time_unit),
        "lanes": board.lanes,
        "ids": ids,
        "marks": Mark::ALL.map(|(_, name, colour)| json!([name, css(colour)])),
        "colours": JOB_COLOURS.map(css),
        "policies": policies,
    });
    html! {
        h2 { "Schedules" }
        p .faint {
            (board.basis) "."
            @if let Some(cut) = cut { " Drawn up to time " (rounded(units(cut), 4)) "; the rest is in schedule.csv." }
            span .screen { " Point at a bar for its details. Drag across a chart, or hold Ctrl and scroll, to zoom." }
        }
        div #gantt {
            div .controls {
                span #gantt-key {}
                span .screen {
                    @for (id, label) in [("pan-left", "Earlier"), ("pan-right", "Later"), ("zoom-in", "Zoom in"), ("zoom-out", "Zoom out"), ("zoom-reset", "Reset")] {
                        button id=(id) { (label) }
                    }
                }
            }
        }
        div #tooltip hidden {}
        noscript { p { "The schedules need JavaScript here; the same charts lie beside this page as gantt-*.svg." } }
        // With no `<` in it, a name cannot end the script.
        script #schedules type="application/json" { (PreEscaped(data.to_string().replace('<', "\\u003c"))) }
        script { (PreEscaped(include_str!("gantt.js"))) }
    }
}
