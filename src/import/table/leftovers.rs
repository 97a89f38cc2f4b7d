//! What the cells give away where the headers say nothing: job numbers, totals, and a row per operation.

use super::figures::{any_number, is_blank, is_figure};
use super::heading::folded;
use super::reading::is_unique;
use super::{Frame, Reading, Role};
use crate::import::dates::{duration, is_date};
use crate::import::{FileOptions, Flaw, sheet::Cell};
use crate::words::quoted;
use std::collections::HashSet;

fn value(cell: Cell) -> Option<f64> {
    if is_blank(cell) { Some(0.0) } else { any_number(cell).or(duration(cell.text)) }
}

fn adds_up(parts: impl Iterator<Item = Option<f64>>, total: Option<f64>) -> bool {
    parts.sum::<Option<f64>>().zip(total).is_some_and(|(sum, total)| total > 0.0 && (sum - total).abs() <= 1e-6 * total)
}

fn unclear(frame: &Frame, column: usize, doubt: &str, other: &str) -> Flaw {
    let about = &frame.columns[column];
    let name = if about.title.is_empty() { (about.index + 1).to_string() } else { about.title.clone() };
    let cause = format!(
        "column {} {doubt}; settle it with `columns: {{{other}: {name}}}`, or list the stages' columns under `columns: {{times: […]}}`",
        quoted(&name)
    );
    Flaw(frame.header.map(|header| frame.sheet.line(header)), cause)
}

pub(super) fn is_lettered_machine(frame: &Frame, column: usize) -> bool {
    let is_letter = |column: &super::frame::Column| column.title.chars().count() == 1 && column.title != "#";
    is_letter(&frame.columns[column]) && column > 0 && frame.columns.iter().filter(|other| is_letter(other)).count() > 2
}

pub(super) fn lists_operations(frame: &Frame) -> bool {
    let headed =
        |role: Role| (0..frame.columns.len()).filter(move |&column| frame.columns[column].heading.role == role);
    let mut stages = headed(Role::Stage).chain(headed(Role::Step)).peekable();
    let has_time = headed(Role::Time).next().is_some();
    let repeats = |column: usize| !is_unique(frame, column);
    // With no known header: two columns of repeating labels and one of times.
    let labels_repeat = |column: usize| frame.columns[column].figures == 0 && repeats(column);
    let is_bare_list = frame.columns.len() == 3
        && frame.columns.iter().take(2).all(|column| matches!(column.heading.role, Role::Unknown | Role::Id))
        && repeats(0)
        && labels_repeat(1)
        && frame.columns[2].words == 0;
    let ids_repeat = || {
        headed(Role::Id).chain(headed(Role::Product)).next().is_some()
            && headed(Role::Id).chain(headed(Role::Product)).all(repeats)
    };
    is_bare_list
        || stages.peek().is_some() && (ids_repeat() || has_time && stages.any(|column| frame.columns[column].words > 0))
}

pub(super) fn complete_operation_roles(frame: &Frame, reading: &mut Reading) -> Result<(), Flaw> {
    if let (None, Some(step)) = (reading.column(Role::Stage), reading.column(Role::Step)) {
        reading.roles.push((Role::Stage, step));
    }
    for (role, key) in [(Role::Id, "id"), (Role::Stage, "stage")] {
        let is_free = |&column: &usize| !reading.uses(column) && frame.columns[column].heading.role == Role::Unknown;
        let free = (0..frame.columns.len().min(2)).find(is_free).filter(|&column| column + 1 < frame.columns.len());
        match (reading.column(role), free) {
            (Some(_), _) => {}
            (None, Some(column)) => reading.roles.push((role, column)),
            (None, None) => {
                return Err(format!(
                    "with a row per operation, a column must hold the {key}; name it with `columns: {{{key}: …}}`"
                )
                .into());
            }
        }
    }
    Ok(())
}

/// Whether a column that has no other role holds a stage's times.
pub(super) fn is_stage(
    frame: &Frame,
    column: usize,
    named: &HashSet<String>,
    by_operation: bool,
) -> Result<bool, Flaw> {
    let about = &frame.columns[column];
    let is_named = !about.title.is_empty() && named.contains(&folded(&about.heading.name));
    let lone_maximum = about.heading.bound.is_some() && folded(&about.heading.name).ends_with("max");
    match about.heading.role {
        _ if is_named => Ok(true),
        _ if about.figures == 0 => Ok(about.words == 0
            && about.heading.role == Role::Unknown
            && frame.cells(column).any(|cell| !cell.text.is_empty())),
        _ if is_lettered_machine(frame, column) => Ok(true),
        Role::Unclear if !by_operation => Err(unclear(frame, column, "may not be a stage", "ignore")),
        Role::Step if !by_operation && column < 2 => Err(unclear(frame, column, "may not be a stage", "ignore")),
        Role::Unknown if lone_maximum => {
            Err(unclear(frame, column, "looks like an upper bound, and has no lower one", "ignore"))
        }
        // Names, some of which happen to be numbers.
        Role::Unknown if column == 0 && about.words >= about.figures && about.words > 1 => Ok(false),
        Role::Unknown | Role::Time | Role::Stage | Role::Step => Ok(true),
        _ => Ok(false),
    }
}

/// Takes job numbers and unnamed totals out of the stages.
pub(super) fn weed_columns(
    frame: &Frame,
    reading: &mut Reading,
    options: &FileOptions,
    expected: &[Option<String>],
) -> Result<(), Flaw> {
    let is_named = |name: &Option<String>| {
        name.as_ref().is_some_and(|name| expected.iter().flatten().any(|known| folded(known) == folded(name)))
    };
    if !expected.is_empty()
        && expected.iter().all(Option::is_some)
        && reading.stages.iter().filter(|stage| is_named(&stage.name)).count() == expected.len()
    {
        let first =
            reading.stages.first().filter(|stage| stage.low == 0 && !is_named(&stage.name)).map(|stage| stage.low);
        reading.roles.extend(
            first
                .filter(|&first| reading.column(Role::Id).is_none() && is_unique(frame, first))
                .map(|first| (Role::Id, first)),
        );
        reading.stages.retain(|stage| is_named(&stage.name));
    }
    let wants_id = reading.column(Role::Id).is_none() && !options.roles.contains(&(Role::Id, None));
    let holds_names = |&column: &usize| {
        let about = &frame.columns[column];
        !reading.uses(column)
            && about.heading.role == Role::Unknown
            && about.words > 0
            && !frame.cells(column).any(|cell| is_date(cell.text))
    };
    let before_times = 0..reading.stages.first().map_or(0, |stage| stage.low);
    let mut names = before_times.filter(holds_names);
    let names = names
        .clone()
        .find(|&column| is_unique(frame, column))
        .or(names.next().filter(|&column| frame.columns[column].title.is_empty()));
    reading.roles.extend(names.filter(|_| wants_id).map(|column| (Role::Id, column)));
    if reading.stages.len() != expected.len()
        && !options.roles.contains(&(Role::Id, None))
        && is_job_number(frame, reading, expected.len())?
    {
        let first = reading.stages.remove(0).low;
        reading.roles.extend(reading.column(Role::Id).is_none().then_some((Role::Id, first)));
    }
    if let [parts @ .., last] = &reading.stages[..]
        && parts.len() > 1
        && frame.body.len() > 2
        && reading.stages.len() != expected.len()
    {
        let is_sum = |&row: &usize| {
            adds_up(parts.iter().map(|stage| value(frame.cell(row, stage.low))), value(frame.cell(row, last.low)))
        };
        if frame.body.iter().all(is_sum) {
            reading.stages.pop();
        }
    }
    let mut unheaded =
        reading.stages.iter().filter(|stage| frame.header.is_some() && frame.columns[stage.low].title.is_empty());
    match unheaded.next().map(|stage| stage.low) {
        Some(column) => {
            let row = frame
                .body
                .iter()
                .copied()
                .find(|&row| !frame.cell(row, column).text.is_empty())
                .unwrap_or(frame.body[0]);
            Err(frame.flaw(row, column, "this cell has no header above it; add one, quote numbers with decimal commas, or leave it out with `columns: {ignore: …}`"))
        }
        None => Ok(()),
    }
}

/// Whether the first column, taken for a stage so far, numbers the jobs.
fn is_job_number(frame: &Frame, reading: &Reading, expected: usize) -> Result<bool, Flaw> {
    let [first, others @ ..] = &reading.stages[..] else { return Ok(false) };
    if first.low > 0 || first.high.is_some() || others.is_empty() {
        return Ok(false);
    }
    // A row of totals has no number.
    let cells = || {
        frame
            .cells(0)
            .enumerate()
            .filter(|&(row, cell)| row + 1 < frame.body.len() || is_figure(cell))
            .map(|(_, cell)| cell)
    };
    let Some(numbers) = cells().map(|cell| cell.text.parse::<u64>().ok()).collect::<Option<Vec<_>>>() else {
        return Ok(false);
    };
    let stem =
        |column: usize| frame.columns[column].title.trim_end_matches(|c: char| c.is_ascii_digit()).to_lowercase();
    let is_series =
        |column: usize| stem(column).len() < frame.columns[column].title.len() && stem(column) == stem(others[0].low);
    if is_series(0) || frame.columns[0].unit.is_some() || !is_unique(frame, 0) {
        return Ok(false);
    }
    let (count, least, most) =
        (numbers.len(), numbers.iter().min().copied().unwrap_or(0), numbers.iter().max().copied().unwrap_or(0));
    let rises = numbers.windows(2).all(|pair| pair[1] > pair[0]);
    let has_no_gap = most - least == count.saturating_sub(1) as u64;
    let longest = others.iter().flat_map(|stage| frame.cells(stage.low)).filter_map(value).fold(0.0, f64::max);
    let towers = least >= 1000 && least as f64 > 10.0 * longest;
    let is_padded = cells().any(|cell| cell.text.len() > 1 && cell.text.starts_with('0'));
    let stands_apart = frame.header.is_some()
        && (frame.columns[0].title.is_empty() || others.len() > 1 && others.iter().all(|stage| is_series(stage.low)));
    let is_suspect =
        count > 2 && has_no_gap && (rises || least <= 1 && count > 4) || rises && count > 6 || towers && count > 1;
    if is_padded
        || expected == others.len()
        || stands_apart && (is_suspect || frame.columns[0].title.is_empty())
        || rises && has_no_gap && (count > 4 || towers)
    {
        return Ok(true);
    }
    if is_suspect { Err(unclear(frame, 0, "could hold job numbers or times", "id")) } else { Ok(false) }
}

/// Drops a last row that sums the others up under no name, or under a word that is not known.
pub(super) fn weed_last_row(frame: &mut Frame, reading: &Reading) {
    let Some((&last, rows)) = frame.body.split_last() else { return };
    let columns = || reading.stages.iter().flat_map(|stage| stage.columns());
    let sums = |column: usize| {
        adds_up(rows.iter().map(|&row| value(frame.cell(row, column))), value(frame.cell(last, column)))
    };
    let by_chance = match reading.column(Role::Id).map(|column| frame.cell(last, column).text) {
        Some("") => rows.len() < 2,
        Some(id) if id.chars().count() < 2 || id.contains(|c: char| c.is_ascii_digit()) => true,
        _ => rows.len() < 3 || columns().count() < 2,
    };
    if !by_chance && columns().all(sums) {
        frame.dropped.extend(frame.body.pop());
    }
}
