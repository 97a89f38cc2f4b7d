//! Whether a table's rows are jobs or machines.

use super::cells::is_figure;
use super::heading::Heading;
use super::{Frame, Role};
use crate::import::Flaw;

/// So many labels and headers are looked at.
const SAMPLE: usize = 30;

fn most(headings: &[Heading], is_so: impl Fn(&Heading) -> bool) -> bool {
    2 * headings.iter().filter(|heading| is_so(heading)).count() > headings.len()
}

fn is_of_jobs(heading: &Heading) -> bool {
    heading.says_job() && heading.words.len() + usize::from(heading.number().is_some()) > 1
}

/// A stage, or one of a job's own figures.
fn is_of_stages(heading: &Heading) -> bool {
    heading.says_machine()
        || heading.says_process()
        || heading.says_time()
        || heading.words.len() == 1 && matches!(heading.role, Role::Due | Role::Weight | Role::Release)
        || heading.role == Role::Due
}

pub(super) fn has_machine_rows(frame: &Frame) -> Result<bool, Flaw> {
    let [corner, others @ ..] = &frame.columns[..] else { return Ok(false) };
    if others.is_empty() || !frame.is_unique(0) {
        return Ok(false);
    }
    let labels =
        Vec::from_iter(frame.cells(0).take(SAMPLE).filter(|&cell| !is_figure(cell)).map(|cell| Heading::of(cell.text)));
    let headers = Vec::from_iter(others.iter().take(SAMPLE).map(|column| Heading::of(&column.title)));
    let are_numbers = frame.header.is_some() && most(&headers, |header| header.stems().next().is_none());
    let heads_jobs = most(&headers, is_of_jobs);
    // The corner may name the headers beside it as well as the labels below it.
    let by_corner = |is_so: bool, alone: usize, beside_jobs: usize| match is_so {
        true if are_numbers || heads_jobs => beside_jobs,
        true => alone,
        false => 0,
    };
    let is_numbered_machine = |label: &Heading| label.says_machine() && label.number().is_some();
    let machines = by_corner(corner.heading.role == Role::Stage, 2, 1)
        + 2 * usize::from(heads_jobs)
        + 2 * usize::from(most(&labels, |label| {
            if frame.header.is_some() { is_of_stages(label) } else { is_numbered_machine(label) }
        }));
    let jobs = by_corner(matches!(corner.heading.role, Role::Id | Role::Product), 3, 0)
        + 2 * usize::from(most(&labels, is_of_jobs))
        + 2 * usize::from(most(&headers, |header| {
            is_of_stages(header) || header.says_step() || header.role != Role::Unknown
        }));
    if machines > 0 && machines == jobs {
        let cause = "the rows could be jobs or machines; write `layout: row_per_job` or `layout: row_per_machine`";
        return Err(frame.at_header(cause.into()));
    }
    Ok(machines > jobs)
}
