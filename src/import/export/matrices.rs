//! Times in one table and, in another of the same shape, the machine of each step.

use super::keys::Keys;
use super::{Part, page};
use crate::error::Result;
use crate::import::table::{Frame, Heading, Order, Reading, Role, Routing, Rows, StageFinder, Table, Terms, is_absent};
use crate::import::{FileOptions, Flaw, Layout};
use crate::words::quoted;
use std::collections::HashSet;

const ROUTES: &str =
    "sequence sequences route routes routing routings order reihenfolge folge gamme ruta secuencia 顺序";

/// Leaves out a first column that names the jobs.
fn steps(frame: &Frame) -> Vec<usize> {
    let first = &frame.columns[0];
    let has_ids = matches!(first.heading.role, Role::Id | Role::Product)
        || frame.header.is_some() && first.title.is_empty()
        || first.words > 0 && frame.is_unique(0) && frame.columns[1].words == 0;
    Vec::from_iter(usize::from(has_ids)..frame.columns.len())
}

fn is_of_machines(part: &Part) -> bool {
    let (frame, title, columns) = (&part.frame, Heading::of(&part.page.title()), steps(&part.frame));
    let is_small =
        |&column: &usize| frame.cells(column).all(|cell| is_absent(cell) || cell.text.parse::<u16>().is_ok());
    let is_named = (title.says_machine() || title.says(ROUTES)) && !title.says_time() && columns.iter().all(is_small);
    is_named
        || columns.iter().all(|&column| frame.columns[column].figures == 0)
        || frame.body.iter().all(|&row| frame.is_tour(row, &columns))
}

/// Whether each row is a tour of the same few machines, by number or by name.
fn holds_routes(frame: &Frame) -> bool {
    let columns = steps(frame);
    if columns.len() < 3 || frame.body.len() < 2 {
        return false;
    } else if columns.iter().any(|&column| frame.columns[column].figures > 0) {
        return frame.body.iter().all(|&row| frame.is_tour(row, &columns));
    }
    let names = |row: usize| HashSet::<&str>::from_iter(columns.iter().map(|&column| frame.cell(row, column).text));
    let machines = names(frame.body[0]);
    machines.len() == columns.len() && frame.body.iter().all(|&row| names(row) == machines)
}

/// For tables among which [`find`] has no pair. Without their routes, the times would be read as a flow line's.
pub(super) fn check_unpaired(parts: &[Part]) -> Result<()> {
    let has_times_for = |routes: &Part, other: &Part| {
        let numeric =
            other.frame.columns.iter().filter(|column| column.figures > 0 && column.heading.role == Role::Unknown);
        !std::ptr::eq(routes, other) && numeric.count() + 1 >= steps(&routes.frame).len()
    };
    let is_unpaired = |part: &&Part| holds_routes(&part.frame) && parts.iter().any(|other| has_times_for(part, other));
    let Some(routes) = parts.iter().find(is_unpaired) else { return Ok(()) };
    let cause = format!(
        "this seems to hold each step's machine, but no other table has times for just its {} jobs and {} steps; \
         give the table of times the same rows and columns, or leave this one out",
        routes.frame.body.len(),
        steps(&routes.frame).len()
    );
    Err(routes.page.blame(cause.into()))
}

/// The places of the table of times and of the table of machines.
pub(super) fn find(parts: &[Part]) -> Option<(usize, usize)> {
    let is_plain = |frame: &Frame| {
        steps(frame).into_iter().all(|column| matches!(frame.columns[column].heading.role, Role::Unknown | Role::Aside))
    };
    let plain = Vec::from_iter(
        (0..parts.len().min(30)).filter(|&place| is_plain(&parts[place].frame) && steps(&parts[place].frame).len() > 1),
    );
    let (machines, times): (Vec<usize>, Vec<usize>) =
        plain.into_iter().partition(|&place| is_of_machines(&parts[place]));
    let size = |place: usize| (parts[place].frame.body.len(), steps(&parts[place].frame).len());
    let is_numeric = |place: usize| {
        steps(&parts[place].frame).into_iter().all(|column| parts[place].frame.columns[column].figures > 0)
    };
    let mut pairs =
        Vec::from_iter(times.iter().flat_map(|&times| machines.iter().map(move |&machines| (times, machines))));
    pairs.retain(|&(times, machines)| size(times) == size(machines) && is_numeric(times));
    if pairs.len() > 1 {
        pairs.retain(|pair| {
            Some(Heading::of(&parts[pair.0].page.title())).is_some_and(|title| title.says_time() && !title.says_setup())
        });
    }
    pairs.first().copied().filter(|_| pairs.len() == 1)
}

pub(super) fn table(times: &Part, machines: &Part, terms: Terms) -> Result<Table> {
    let (frame, columns, of_machines) = (&times.frame, steps(&times.frame), steps(&machines.frame));
    let options = FileOptions { layout: None, ..page::within(terms.options, frame, true) };
    let mut reading = Reading::default();
    reading.roles.extend((columns[0] > 0).then_some((Role::Id, 0)));
    reading.stages = columns
        .iter()
        .map(|&column| crate::import::table::StageColumns::new(&frame.columns[column].heading.name, column))
        .collect();
    let rows = Rows::of(frame, &reading, &options, terms.clock).map_err(|flaw| times.page.blame(flaw))?;
    let finder = StageFinder::of(frame, columns.iter().copied());
    let is_by_machine =
        is_by_machine(times, machines, &finder, terms.options.layout).map_err(|flaw| times.page.blame(flaw))?;
    let ids =
        Some(Keys::of(machines.frame.cells(0).map(|cell| cell.text))).filter(|_| columns[0] > 0 && of_machines[0] > 0);
    let mut routing = Routing::default();
    for (place, &row) in frame.body.iter().enumerate() {
        let (line, id) = (frame.sheet.line(row), rows.text(row, Role::Id));
        let lacks = || {
            Flaw(Some(line), format!("job {} has no row in {}; add one", quoted(id), quoted(&machines.page.label())))
        };
        let own = ids.as_ref().map_or(Some(place), |ids| ids.find(id)).ok_or_else(|| times.page.blame(lacks()))?;
        let (own, job) =
            (machines.frame.body[own], routing.add_job(rows.job(row).map_err(|flaw| times.page.blame(flaw))?));
        for (step, &column) in of_machines.iter().enumerate() {
            let (cell, flaw) = (machines.frame.cell(own, column), |cause: &str| {
                machines.page.blame(machines.frame.flaw(own, column, cause))
            });
            let unknown = || flaw(&format!("no column of times is headed {}; correct it", quoted(cell.text)));
            let stage =
                if is_by_machine && !is_absent(cell) { finder.find(cell.text).ok_or_else(unknown)? } else { step };
            let effort = rows.effort(row, [&reading.stages[stage]], None).map_err(|flaw| times.page.blame(flaw))?;
            let name = reading.stages[stage].name.as_deref().filter(|_| is_by_machine).unwrap_or(cell.text);
            match (is_absent(cell), &effort.time) {
                (true, Some(time)) if !is_by_machine && time.range().1 > 0.0 => {
                    return Err(flaw("this step has a time and no machine; fill it in"));
                }
                (true, _) => {}
                (false, None) => return Err(flaw("this step has a machine and no time; give it one")),
                _ => routing.add(job, step as f64, name, effort, line).map_err(|flaw| times.page.blame(flaw))?,
            }
        }
    }
    let mut table =
        Table::blank(&rows, terms).route(routing, Order::Stated, terms).map_err(|flaw| times.page.blame(flaw))?;
    let per = if is_by_machine { "machine" } else { "step" };
    table
        .words
        .insert(0, format!("a column per {per}, with each step's machine from {}", quoted(&machines.page.label())));
    table.settled = FileOptions {
        layout: Some(if is_by_machine { Layout::TimesByMachine } else { Layout::TwoMatrices }),
        ..terms.options.clone()
    };
    Ok(table)
}

/// Whether a column of times is a machine's, and not a step's.
fn is_by_machine(times: &Part, machines: &Part, finder: &StageFinder, layout: Option<Layout>) -> Result<bool, Flaw> {
    let titles = |part: &Part| {
        Vec::from_iter(steps(&part.frame).into_iter().map(|column| part.frame.columns[column].title.clone()))
    };
    let cells = steps(&machines.frame).into_iter().flat_map(|column| machines.frame.cells(column).take(200));
    let are_named = times.frame.columns.iter().all(|column| column.title.parse::<f64>().is_err());
    let names_them = are_named && cells.filter(|&cell| !is_absent(cell)).all(|cell| finder.find(cell.text).is_some());
    match layout {
        Some(Layout::TwoMatrices) => Ok(false),
        Some(Layout::TimesByMachine) => Ok(true),
        _ if names_them && titles(times) == titles(machines) => Err(times.frame.at_header(
            "both tables are headed by machines, so a column of times could be a step's or a machine's; \
             for a step's, write `layout: times_then_machines`; for a machine's, `layout: times_by_machine`"
                .into(),
        )),
        _ => Ok(names_them),
    }
}
