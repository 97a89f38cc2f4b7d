//! A table of work centres, with the number of machines in each or with a row for each machine.

use super::keys::Keys;
use super::{Part, page};
use crate::import::Flaw;
use crate::import::table::{Column, Role, Table, Terms};
use crate::limits::MACHINES;
use crate::words::{listing, quoted};

const COUNTS: &str = "machines count quantity qty number no parallel units servers stations copies resources anzahl maschinen \
                      menge nombre nb quantite cantidad maquinas numero quantita macchine quantidade aantal liczba количество 数量 台数";

pub(super) fn is_count(column: &Column) -> bool {
    let heading = &column.heading;
    let is_about_others = heading.says_time() || heading.says("workers operators people shifts mitarbeiter");
    column.words == 0
        && column.figures > 0
        && !is_about_others
        && (heading.says(COUNTS) || heading.says("capacity kapazitat capacite capacidad"))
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
        let found = std::collections::HashSet::<usize>::from_iter(
            part.frame.cells(column).filter_map(|cell| keys.find(cell.text)),
        )
        .len();
        let is_of_orders = part.frame.headed(&[Role::Product, Role::Due]).next().is_some();
        (2 * found >= table.stages.len()
            && found > 0
            && !is_of_orders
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

pub(super) fn count(part: &Part, key: usize, table: &mut Table, terms: Terms) -> Result<(), Flaw> {
    let (frame, options) = (&part.frame, page::within(terms.options, &part.frame, false));
    let stated = options.roles.iter().find(|stated| stated.0 == Role::Machines).map(|stated| stated.1.as_deref());
    let is_key = |column: usize| frame.body.len() > 2 && frame.counts_rows(column) && column < key;
    let counts =
        (0..frame.columns.len()).filter(|&column| column != key && is_count(&frame.columns[column]) && !is_key(column));
    let counts = match stated {
        Some(name) => name.map(|name| frame.find(name)).transpose()?,
        None => {
            counts.filter(|_| frame.is_unique(key)).min_by_key(|&column| !frame.columns[column].heading.says(COUNTS))
        }
    };
    // No day has so few hours, so a capacity of 4 is machines.
    let may_be_hours = |&column: &usize| {
        !frame.columns[column].heading.says(COUNTS)
            && frame.whole_numbers(column).is_none_or(|counts| counts.iter().all(|&count| count > 4))
    };
    let unknown = (0..frame.columns.len()).find(|&column| {
        let about = &frame.columns[column];
        let is_few = |counts: Vec<u64>| {
            counts.iter().all(|count| (1..50).contains(count)) && counts.iter().any(|&count| count > 1)
        };
        column != key
            && about.heading.role == Role::Unknown
            && !about.heading.is_foreign()
            && !about.heading.says_time()
            && frame.whole_numbers(column).is_some_and(is_few)
    });
    if let Some(column) = counts
        .map_or(unknown.filter(|_| frame.is_unique(key)), |column| Some(column).filter(may_be_hours))
        .filter(|_| stated.is_none())
    {
        let mut without = terms.options.clone();
        without.roles.push((Role::Machines, None));
        let ways = [
            ("if it is", frame.stating(terms.options, &[(Role::Machines, column)])),
            ("if each has one machine", without),
        ];
        return Err(frame.doubt(column, "may be the number of machines", ways));
    }
    let (keys, mut machines) = (stages(table), vec![0; table.stages.len()]);
    for &row in &frame.body {
        let Some(stage) = keys.find(frame.cell(row, key).text) else { continue };
        let read = |column: usize| {
            let text = frame.cell(row, column).text;
            let count = text
                .replace(',', ".")
                .parse::<f64>()
                .ok()
                .filter(|count| count.fract() == 0.0 && (1.0..=MACHINES as f64).contains(count));
            count.ok_or_else(|| {
                frame.flaw(
                    row,
                    column,
                    &format!("{} is no number of machines; write a whole number from 1", quoted(text)),
                )
            })
        };
        machines[stage] += counts.map(read).transpose()?.map_or(1, |count| count as usize);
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
