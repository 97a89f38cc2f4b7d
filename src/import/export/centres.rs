//! A table of work centres, with the number of machines in each or with a row for each machine.

use super::keys::Keys;
use super::{Part, page};
use crate::import::table::{Column, Frame, Role, Table, Terms, whole};
use crate::import::{FileOptions, Flaw};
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

/// Of several columns that count, the least is the likeliest.
fn rank(column: &Column) -> [bool; 4] {
    let says = |words: &str| column.heading.says(words);
    [!says_count(column), column.words > 0, !says("machines maschinen maquinas macchine"), !says(COUNTS)]
}

/// As in `2 pcs`, or `M1, M2`.
fn counts_in_words<'a>(column: &Column, mut texts: impl Iterator<Item = &'a str>) -> bool {
    column.heading.says(COUNTS)
        && !is_about_others(column)
        && column.words > 0
        && texts.any(|text| text.starts_with(char::is_numeric) || text.contains([',', ';', '|', '/', '+', '&']))
}

/// Under an unknown header, with small whole `numbers` in half of its rows or more.
fn may_count(column: &Column, numbers: &[usize], rows: usize) -> bool {
    column.heading.role == Role::Unknown
        && !column.heading.is_foreign()
        && !column.heading.says_time()
        && 2 * numbers.len() >= rows
        && numbers.iter().all(|count| (1..50).contains(count))
        && numbers.iter().any(|&count| count > 1)
}

/// The column with the numbers of machines; none where each row is one machine. `rows` are those of the shop's stages.
fn count_column(frame: &Frame, key: usize, rows: &[usize], options: &FileOptions) -> Result<Option<usize>, Flaw> {
    let others = || (0..frame.columns.len()).filter(|&column| column != key);
    let about = |column: usize| &frame.columns[column];
    let texts = |column: usize| rows.iter().map(move |&row| frame.cell(row, column).text);
    let numbers = |column: usize| Vec::from_iter(texts(column).filter_map(whole));
    let numbers_the_rows = |column: usize| frame.body.len() > 2 && frame.counts_rows(column) && column < key;
    let candidates = Vec::from_iter(others().filter(|&column| is_count(about(column)) && !numbers_the_rows(column)));
    let headed = candidates.iter().copied().min_by_key(|&column| rank(about(column)));
    let plainly_headed = headed.filter(|&column| about(column).heading.says(COUNTS));
    if let Some(first) = plainly_headed
        && let Some(&rival) =
            candidates.iter().find(|&&other| rank(about(other)) == rank(about(first)) && !texts(other).eq(texts(first)))
    {
        return Err(frame.either([first, rival], "the number of machines", Role::Machines, options));
    }
    if HashSet::<&str>::from_iter(texts(key)).len() < rows.len() {
        let Some(column) = plainly_headed.filter(|&column| numbers(column).iter().any(|&count| count > 1)) else {
            return Ok(None);
        };
        let doubt = "counts machines, yet a work centre has several rows; if those are its shifts or days, keep one";
        let ways = ["to add them up", "if each row is one machine"];
        return Err(frame.role_or_none((Role::Machines, column), doubt, ways, options));
    }
    let sure = match headed {
        // No day has so few hours, so a capacity of 4 is machines.
        Some(column) => headed.filter(|_| says_count(about(column)) || numbers(column).iter().any(|&count| count <= 4)),
        None => others().find(|&column| counts_in_words(about(column), texts(column))),
    };
    if sure.is_some() {
        return Ok(sure);
    }
    let unknown = || others().find(|&column| may_count(about(column), &numbers(column), rows.len()));
    let Some(column) = headed.or_else(unknown) else { return Ok(None) };
    let ways = ["if it is", "if each has one machine"];
    Err(frame.role_or_none((Role::Machines, column), "may be the number of machines", ways, options))
}

pub(super) fn count(part: &Part, key: usize, table: &mut Table, terms: Terms) -> Result<(), Flaw> {
    let (frame, options, keys) = (&part.frame, page::within(terms.options, &part.frame, false), stages(table));
    let (rows, places): (Vec<usize>, Vec<usize>) =
        frame.body.iter().filter_map(|&row| Some((row, keys.find(frame.cell(row, key).text)?))).unzip();
    let counts = match options.roles.iter().find(|stated| stated.0 == Role::Machines) {
        Some((_, name)) => name.as_deref().map(|name| frame.find(name)).transpose()?,
        None => count_column(frame, key, &rows, terms.options)?,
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
