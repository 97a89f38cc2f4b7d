//! With a row per job: the columns and rows that only look like times, such as job numbers and totals.

use super::cells::is_figure;
use super::heading::folded;
use super::values::value;
use super::{Frame, Reading, Role};
use crate::import::dates::is_date;
use crate::import::{FileOptions, Flaw};

fn adds_up(parts: impl Iterator<Item = Option<f64>>, total: Option<f64>) -> bool {
    parts.sum::<Option<f64>>().zip(total).is_some_and(|(sum, total)| total > 0.0 && (sum - total).abs() <= 1e-6 * total)
}

/// Takes the id from a column before the times that has no known header. With `any`, a first one of numbers will do.
pub(super) fn claim_names(frame: &Frame, reading: &mut Reading, options: &FileOptions, any: bool) {
    let holds_names = |&column: &usize| {
        let about = &frame.columns[column];
        about.heading.role == Role::Unknown
            && (about.words > 0 || any && column == 0)
            && !frame.cells(column).any(|cell| is_date(cell.text))
    };
    let first_time = reading.stages.iter().map(|stage| stage.low).chain(reading.column(Role::Route)).min().unwrap_or(0);
    let mut names = reading.free(frame).into_iter().filter(|&column| column < first_time).filter(holds_names);
    let names = names
        .clone()
        .find(|&column| frame.is_unique(column))
        .or(names.next().filter(|&column| frame.columns[column].title.is_empty()));
    let wants_id = reading.column(Role::Id).is_none() && options.is_open(Role::Id);
    reading.roles.extend(names.filter(|_| wants_id).map(|column| (Role::Id, column)));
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
                .filter(|&first| reading.column(Role::Id).is_none() && frame.is_unique(first))
                .map(|first| (Role::Id, first)),
        );
        reading.stages.retain(|stage| is_named(&stage.name));
    }
    claim_names(frame, reading, options, false);
    if reading.stages.len() != expected.len()
        && !options.roles.contains(&(Role::Id, None))
        && is_job_number(frame, reading, options, expected.len())?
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
fn is_job_number(frame: &Frame, reading: &Reading, options: &FileOptions, expected: usize) -> Result<bool, Flaw> {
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
    if is_series(0) || frame.columns[0].unit.is_some() || !frame.is_unique(0) {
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
    if is_suspect {
        Err(reading.stage_or(frame, options, 0, "could hold job numbers or times", Role::Id))
    } else {
        Ok(false)
    }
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
