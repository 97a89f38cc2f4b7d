//! What each machine does under a plan.

use super::Table;
use crate::report::answer::Contest;
use crate::study::Findings;

/// The best policy that has a plan.
pub(in crate::report) fn planner(findings: &Findings) -> Option<usize> {
    let policies = &findings.cells[findings.focus].policies;
    Contest::overall(findings)
        .ranking()
        .into_iter()
        .find(|&policy| policies.get(policy).is_some_and(|own| own.plan.is_some()))
}

/// In the first cell: at most so many machines, each with so many letters of its list.
pub(in crate::report) fn work_lists(findings: &Findings, policy: usize, (machines, letters): (usize, usize)) -> Table {
    let design = findings.outline.design_of(findings.focus);
    // Per machine: its list, the jobs left off it, and the last start.
    let mut lists = vec![(String::new(), 0, None); design.machines.len()];
    for row in findings.cells[findings.focus].policies[policy].plan.iter().flat_map(|plan| plan.iter()) {
        let ((list, left_off, last), id) = (&mut lists[row.machine], design.id(row.job));
        let is_together =
            last.replace(row.start) == Some(row.start) && design.batch_size(design.machines[row.machine].0).is_some();
        match list.is_empty() {
            true => *list = id,
            false if *left_off > 0 || list.len() + id.len() > letters => *left_off += 1,
            false => list.extend([if is_together { " + " } else { ", " }, &id]),
        }
    }
    let used = Vec::from_iter(design.machines.iter().zip(lists).filter(|own| !own.1.0.is_empty()));
    let cell = if findings.cells.len() > 1 {
        format!(", with {}", findings.outline.cell_label(findings.focus))
    } else {
        String::new()
    };
    let cut = if used.len() > machines {
        format!("the first {machines} of {} machines; ", used.len())
    } else {
        String::new()
    };
    let title = format!("Each machine's work under {}{cell} ({cut}plan.csv has the times)", design.policy(policy));
    let is_shared = |name: &String| design.machines.iter().filter(|own| own.1 == *name).count() > 1;
    let name = |&(stage, ref name): &(usize, String)| {
        if is_shared(name) { format!("{}: {name}", design.stages[stage]) } else { name.clone() }
    };
    let mut table = Table::new(title, "Machine", used.iter().take(machines).map(|own| name(own.0)));
    table.add(
        "Jobs, in order",
        used.into_iter()
            .map(|(_, (list, left_off, _))| if left_off > 0 { format!("{list}, and {left_off} more") } else { list }),
    );
    Table { labels: 2, ..table }
}
