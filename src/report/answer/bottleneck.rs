//! What holds the shop back, in words.

use crate::report::words::percent;
use crate::study::{Bottleneck, DesignOutline, Findings, PolicyResult, Restraint};
use std::collections::BTreeMap;

/// The restraint, the stage's name and the machine's.
fn names<'a>(design: &'a DesignOutline, found: &Bottleneck) -> (Restraint, &'a str, Option<&'a str>) {
    (found.restraint, &design.stages[found.stage], found.machine.map(|machine| design.machines[machine].1.as_str()))
}

/// For a table.
pub(in crate::report) fn in_short(design: &DesignOutline, found: &Bottleneck) -> String {
    match names(design, found) {
        (Restraint::Cards | Restraint::Losses, ..) => "the wip_limit".into(),
        (Restraint::Resource(resource), ..) => design.resources[resource].1.clone(),
        (Restraint::Pool, ..) => "the pool".into(),
        (Restraint::Work, ..) => "lack of work".into(),
        (Restraint::NoOneStage | Restraint::Blocking | Restraint::Elsewhere, ..) => "no one stage".into(),
        (Restraint::Stage, stage, machine) => machine.map_or(stage.into(), |machine| format!("{stage} ({machine})")),
    }
}

/// Speaks of what is found in the most cells.
pub(super) fn sentence(findings: &Findings, cells: &[usize], policy: usize) -> Option<String> {
    let mut kinds = BTreeMap::<_, Vec<(usize, Bottleneck)>>::new();
    for &cell in cells {
        if let Some(found) = findings.cells[cell].policies[policy].bottleneck {
            kinds.entry(names(findings.outline.design_of(cell), &found)).or_default().push((cell, found));
        }
    }
    // A restraint that is no stage is the same one, whichever stage is the busiest.
    let held = |key: &(Restraint, _, _)| -> usize {
        let is_alike = |other: &(Restraint, _, _)| other == key || other.0 == key.0 && key.0 != Restraint::Stage;
        kinds.iter().filter(|(other, _)| is_alike(other)).map(|(_, found)| found.len()).sum()
    };
    let (key @ &(restraint, stage, machine), found) =
        kinds.iter().max_by_key(|(key, found)| (held(key), found.len()))?;
    let mean =
        |share: fn(&Bottleneck) -> f64| found.iter().map(|(_, own)| share(own)).sum::<f64>() / found.len() as f64;
    let among = |count: usize, all: usize| {
        if count < all { format!(" in {count} of the {all} cells") } else { String::new() }
    };
    let (part, subject) =
        (among(held(key), cells.len()), machine.map_or("it".into(), |machine| format!("its machine {machine}")));
    let share = percent(mean(|own| own.utilisation));
    let fill = Some(mean(|own| own.fill)).filter(|&fill| fill < 0.995);
    let fill = fill.map_or(String::new(), |fill| format!(", with batches that are {} full", percent(fill)));
    let over = if found.len() > 1 { " on average" } else { "" };
    let busy = format!("{subject} is working, being set up or down for {share} of its open time{over}{fill}");
    let (design, stages) =
        (findings.outline.design_of(found[0].0), &findings.cells[found[0].0].policies[policy].stages);
    let has_room =
        |other: &usize| design.batch_size(*other).is_some() && stages[*other].utilisation > found[0].1.utilisation;
    let lead = match (0..stages.len()).find(has_room) {
        Some(other) => format!("Apart from {}, whose batches have room, the", design.stages[other]),
        None => "The".into(),
    };
    let busiest = format!("{lead} busiest stage{} is {stage}: {busy}", among(found.len(), held(key)));
    Some(match restraint {
        Restraint::Stage => format!("The bottleneck is {stage}{part}: {busy}."),
        Restraint::Resource(resource) => {
            let used =
                found.iter().map(|&(cell, _)| findings.cells[cell].policies[policy].resources[resource].utilisation);
            let (cell, first) = found[0];
            let is_needed = findings.outline.design_of(cell).traits.needed_at[first.stage].contains(&resource);
            let waits = Some(mean(|own| own.waiting)).filter(|&waiting| waiting >= 0.005 && is_needed);
            format!(
                "The resource {} holds the shop back{part}: it is in use for {} of its time on shift{}.",
                findings.outline.design_of(cell).resources[resource].1,
                percent(used.sum::<f64>() / found.len() as f64),
                match waits {
                    Some(waiting) =>
                        format!(", and {stage} waits for resources for {} of its open time", percent(waiting)),
                    None => format!(". {busiest}"),
                }
            )
        }
        Restraint::Pool => format!(
            "The policy's pool holds the shop back{part}; try a higher `norm`, or a shorter `every`. {busiest}."
        ),
        Restraint::Work => format!("A lack of work holds the shop back{part}. {busiest}."),
        Restraint::Losses => format!("The wip_limit holds the shop back{part}. {busiest}."),
        Restraint::Cards => format!(
            "The wip_limit holds the shop back{part}. {busiest}, and stands idle for {} while {}.",
            percent(mean(|own| own.short_of_cards)),
            if findings.outline.design_of(found[0].0).traits.turns_away {
                "the shop is full"
            } else {
                "jobs wait to be let in"
            }
        ),
        Restraint::Elsewhere => {
            let cell = found[0].0;
            let queue = longest_queue(findings.outline.design_of(cell), &findings.cells[cell].policies[policy]);
            format!("{busiest}. But jobs hardly wait there{part}, so it is no bottleneck: {queue}.")
        }
        Restraint::Blocking => format!(
            "Blocking holds the shop back{part}. {busiest}, and holds a job that cannot go on for {}.",
            percent(mean(|own| own.blocked))
        ),
        Restraint::NoOneStage => format!("No one stage is the bottleneck{part}. {busiest}."),
    })
}

pub(super) fn longest_queue(design: &DesignOutline, result: &PolicyResult) -> String {
    let queue = |stage: &usize| result.stages[*stage].mean_queue;
    match (0..design.stages.len()).max_by(|a, b| queue(a).total_cmp(&queue(b))).unwrap_or(0) {
        stage if result.pooled > queue(&stage) => "the longest queue is in the policy's pool".into(),
        0 if design.traits.wip_limit.is_some() && !design.traits.is_routed => {
            "the longest queue is of jobs that wait to be let in".into()
        }
        stage => format!("the longest queue is at stage `{}`", design.stages[stage]),
    }
}
