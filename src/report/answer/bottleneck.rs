//! What holds the shop back, in words.

use crate::report::words::percent;
use crate::study::{Bottleneck, DesignOutline, Findings, Restraint};
use std::collections::BTreeMap;

/// The restraint, the stage's name and the machine's.
fn names<'a>(design: &'a DesignOutline, found: &Bottleneck) -> (Restraint, &'a str, Option<&'a str>) {
    (found.restraint, &design.stages[found.stage], found.machine.map(|machine| design.machines[machine].1.as_str()))
}

/// For a table.
pub(in crate::report) fn in_short(design: &DesignOutline, found: &Bottleneck) -> String {
    match names(design, found) {
        (Restraint::Cards, ..) => "the wip_limit".into(),
        (Restraint::Work, ..) => "lack of work".into(),
        (Restraint::Stage, stage, machine) => machine.map_or(stage.into(), |machine| format!("{stage} ({machine})")),
    }
}

/// Speaks of what is found in the most cells.
pub(super) fn sentence(findings: &Findings, cells: &[usize], policy: usize) -> Option<String> {
    let mut kinds = BTreeMap::<_, Vec<Bottleneck>>::new();
    for &cell in cells {
        let found = findings.cells[cell].policies[policy].bottleneck;
        found
            .into_iter()
            .for_each(|found| kinds.entry(names(findings.outline.design_of(cell), &found)).or_default().push(found));
    }
    let ((restraint, stage, machine), found) = kinds.into_iter().max_by_key(|(_, found)| found.len())?;
    let mean = |share: fn(&Bottleneck) -> f64| percent(found.iter().map(share).sum::<f64>() / found.len() as f64);
    let part = if found.len() < cells.len() {
        format!(" in {} of the {} cells", found.len(), cells.len())
    } else {
        String::new()
    };
    let subject = machine.map_or("it".into(), |machine| format!("its machine {machine}"));
    let busy =
        format!("{subject} is working, being set up or down for {} of its open time", mean(|found| found.utilisation));
    Some(match restraint {
        Restraint::Stage => format!("The bottleneck is {stage}{part}: {busy}."),
        Restraint::Work => format!("A lack of work holds the shop back{part}. The busiest stage is {stage}: {busy}."),
        Restraint::Cards => format!(
            "The wip_limit holds the shop back{part}. The busiest stage is {stage}: {busy}, and stands idle for {} while \
             jobs wait to be let in.",
            mean(|found| found.short_of_cards)
        ),
    })
}
