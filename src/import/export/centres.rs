//! A table of work centres, with the number of machines in each or with a row for each machine.

use super::keys::Keys;
use super::{Part, page};
use crate::import::Flaw;
use crate::import::table::{Column, Frame, Role, Table, Terms, whole};
use crate::limits::MACHINES;
use crate::words::{listing, quoted};
use std::collections::HashSet;

const COUNTS: &str = "machines count quantity qty parallel units servers stations copies resources anzahl maschinen menge nombre \
                      quantite cantidad maquinas quantita macchine quantidade aantal liczba количество 数量 台数";
/// These may head ids as well.
const NUMBERS: &str = "number no nb numero";
const PERIODS: &str = "shift day weekday date week schicht tag datum woche equipe jour turno dia fecha";

fn says_count(column: &Column) -> bool {
    column.heading.says(COUNTS) || column.heading.says(NUMBERS)
}

fn is_about_others(column: &Column) -> bool {
    column.heading.says_time()
        || column.heading.says("workers operators people shifts mitarbeiter down broken idle spare")
}

/// A stray word among the figures makes it no other column: that cell is refused when it is read.
pub(super) fn is_count(column: &Column) -> bool {
    column.figures > 0
        && (column.words == 0 || column.heading.says(COUNTS))
        && !is_about_others(column)
        && (says_count(column) || column.heading.says("capacity kapazitat capacite capacidad"))
}

/// Its rows for one work centre are shifts or days, and no machines.
fn is_calendar(frame: &Frame, key: usize) -> bool {
    let mut others = (0..frame.columns.len()).filter(|&column| column != key).map(|column| &frame.columns[column]);
    let differs = |column: usize| frame.cells(column).any(|cell| cell.text != frame.cell(frame.body[0], column).text);
    !frame.is_unique(key)
        && (0..frame.columns.len()).any(|column| frame.columns[column].heading.says(PERIODS) && differs(column))
        && !others.any(|column| is_count(column) || column.heading.says_machine())
}

fn stages(table: &Table) -> Keys<'_> {
    Keys::of(table.stages.iter().map(|stage| stage.name.as_deref().unwrap_or_default()))
}

/// The table's place, and its column that names the stages.
pub(super) fn find(parts: &[Part], table: &Table) -> Option<(usize, usize)> {
    let keys = stages(table);
    let claim = |part: &Part, column: usize| {
        let about = &part.frame.columns[column];
        let is_headed = about.heading.role == Role::Stage && !is_count(about);
        let is_named = crate::import::table::Heading::of(&part.page.title()).says_machine();
        let found = HashSet::<usize>::from_iter(part.frame.cells(column).filter_map(|cell| keys.find(cell.text))).len();
        let is_of_orders = part.frame.headed(&[Role::Product, Role::Due]).next().is_some();
        (2 * found >= table.stages.len()
            && found > 0
            && !is_of_orders
            && !is_calendar(&part.frame, column)
            && (is_headed || about.words > 0 || is_named && column == 0))
            .then_some((found, is_headed, is_named, part.frame.columns.iter().any(is_count), std::cmp::Reverse(column)))
    };
    let columns = parts
        .iter()
        .enumerate()
        .flat_map(|(place, part)| (0..part.frame.columns.len().min(30)).map(move |column| (place, column)));
    columns
        .filter_map(|(place, column)| Some((claim(&parts[place], column)?, place, column)))
        .max()
        .map(|best| (best.1, best.2))
}

/// The column with the numbers of machines; none where each row is one machine. `rows` are those of the shop's stages.
fn count_column(frame: &Frame, key: usize, rows: &[usize], terms: Terms) -> Result<Option<usize>, Flaw> {
    let (others, about) =
        ((0..frame.columns.len()).filter(|&column| column != key), |column: usize| &frame.columns[column]);
    let texts = |column: usize| rows.iter().map(move |&row| frame.cell(row, column).text);
    let numbers = |column: usize| Vec::from_iter(texts(column).filter_map(whole));
    let doubt = |column: usize, doubt: &str, [with, without]: [&str; 2]| {
        let mut options = terms.options.clone();
        options.roles.push((Role::Machines, None));
        Err(frame.doubt(
            column,
            doubt,
            [(with, frame.stating(terms.options, &[(Role::Machines, column)])), (without, options)],
        ))
    };
    let numbers_the_rows = |column: usize| frame.body.len() > 2 && frame.counts_rows(column) && column < key;
    let rank = |column: usize| {
        let (about, heading) = (about(column), &about(column).heading);
        (
            !says_count(about),
            about.words > 0,
            !heading.says("machines maschinen maquinas macchine"),
            !heading.says(COUNTS),
        )
    };
    let mut candidates = others.clone().filter(|&column| is_count(about(column)) && !numbers_the_rows(column));
    let headed = candidates.clone().min_by_key(|&column| rank(column));
    if let Some(first) = headed.filter(|&first| about(first).heading.says(COUNTS))
        && let Some(rival) = candidates.find(|&other| rank(other) == rank(first) && !texts(other).eq(texts(first)))
    {
        return Err(frame.either([first, rival], "the number of machines", Role::Machines, terms.options));
    }
    if HashSet::<&str>::from_iter(texts(key)).len() < rows.len() {
        let counts =
            |&column: &usize| about(column).heading.says(COUNTS) && numbers(column).iter().any(|&count| count > 1);
        let Some(column) = headed.filter(counts) else { return Ok(None) };
        let cause = "counts machines, yet a work centre has several rows; if those are its shifts or days, keep one";
        return doubt(column, cause, ["to add them up", "if each row is one machine"]);
    }
    let has_few = |&column: &usize| {
        let (heading, counts) = (&about(column).heading, numbers(column));
        heading.role == Role::Unknown
            && !heading.is_foreign()
            && !heading.says_time()
            && 2 * counts.len() >= rows.len()
            && counts.iter().all(|count| (1..50).contains(count))
            && counts.iter().any(|&count| count > 1)
    };
    // As in `2 pcs`, or `M1, M2`.
    let counts_in_words = |&column: &usize| {
        let is_count = |text: &str| text.starts_with(char::is_numeric) || text.contains([',', ';', '|', '/', '+', '&']);
        about(column).heading.says(COUNTS)
            && !is_about_others(about(column))
            && about(column).words > 0
            && texts(column).any(is_count)
    };
    let doubtful = match headed {
        // No day has so few hours, so a capacity of 4 is machines.
        Some(column) if says_count(about(column)) || numbers(column).iter().any(|&count| count <= 4) => None,
        Some(column) => Some(column),
        None => match others.clone().find(counts_in_words) {
            Some(column) => return Ok(Some(column)),
            None => others.clone().find(has_few),
        },
    };
    doubtful.map_or(Ok(headed), |column| {
        doubt(column, "may be the number of machines", ["if it is", "if each has one machine"])
    })
}

pub(super) fn count(part: &Part, key: usize, table: &mut Table, terms: Terms) -> Result<(), Flaw> {
    let (frame, options, keys) = (&part.frame, page::within(terms.options, &part.frame, false), stages(table));
    let (rows, places): (Vec<usize>, Vec<usize>) =
        frame.body.iter().filter_map(|&row| Some((row, keys.find(frame.cell(row, key).text)?))).unzip();
    let counts = match options.roles.iter().find(|stated| stated.0 == Role::Machines) {
        Some((_, name)) => name.as_deref().map(|name| frame.find(name)).transpose()?,
        None => count_column(frame, key, &rows, terms)?,
    };
    let mut machines = vec![0; table.stages.len()];
    for (row, stage) in rows.into_iter().zip(places) {
        let read = |column: usize| {
            let text = frame.cell(row, column).text;
            whole(text).filter(|count| (1..=MACHINES).contains(count)).ok_or_else(|| {
                let fix = "write a whole number from 1 or, if each row is one machine, `columns: {machines: null}`";
                frame.flaw(row, column, &format!("{} is no number of machines; {fix}", quoted(text)))
            })
        };
        machines[stage] += counts.map(read).transpose()?.unwrap_or(1);
    }
    let lacking = table.stages.iter().zip(&machines).filter(|own| *own.1 == 0).flat_map(|own| &own.0.name);
    if let names @ [_, ..] = &Vec::from_iter(lacking)[..] {
        return Err(format!(
            "the routings use {}, for which there is no row here; add one for each, or correct the routings",
            listing(names, 8)
        )
        .into());
    }
    table.stages.iter_mut().zip(machines).for_each(|(stage, count)| stage.machines = Some(count));
    let label = |column: usize| frame.columns[column].label();
    let unused =
        listing((0..frame.columns.len()).filter(|&column| column != key && Some(column) != counts).map(label), 12);
    let mut words =
        vec![counts.map_or("a row per machine".into(), |column| format!("machines from {}", quoted(&label(column))))];
    words.push(format!("left out: {}", if unused.is_empty() { "nothing" } else { &unused }));
    part.page.tell("work centres", &mut words);
    table.words.extend(words);
    table.settled.roles.extend(counts.map(|column| (Role::Machines, Some(frame.name(column)))));
    Ok(())
}
