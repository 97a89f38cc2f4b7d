//! Changeover times between types: a matrix whose row is the type before, or a row for each pair.

use super::Part;
use super::keys::Keys;
use crate::import::Flaw;
use crate::import::table::{Frame, Heading, Reading, Role, Rows, StageColumns, Table, Terms, evened};
use crate::model::{Setup, SetupTable, StepRules, Time};
use crate::words::{listing, quoted};
use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

const FROM: &str = "from previous prev before predecessor von vorganger de desde da van";
const TO: &str = "to next after successor nach nachfolger vers a hasta para naar";

type Changes = BTreeMap<(String, String), Time>;

/// The columns of the type before and the type after.
fn ends(frame: &Frame) -> Option<(usize, usize)> {
    let find = |words: &str| {
        frame.columns.iter().position(|column| {
            column.heading.says(words) && !column.heading.says_time() && column.heading.role != Role::Due
        })
    };
    let (from, to) = find(FROM).zip(find(TO)).filter(|ends| ends.0 != ends.1)?;
    let is_dated = frame.cells(from).any(|cell| crate::import::dates::is_date(cell.text) || cell.text.contains(':'));
    (!is_dated && Keys::of(frame.cells(from).map(|cell| cell.text)).matches(frame, to) > 0).then_some((from, to))
}

/// The column of the rows' types, where those after it are headed by the same.
fn labels(frame: &Frame) -> Option<usize> {
    (0..frame.columns.len().saturating_sub(2).min(2)).find(|&column| {
        let headers = Keys::of(frame.columns[column + 1..].iter().map(|own| own.title.as_str()));
        let are_numbers = frame.columns[column].words == 0;
        let has_diagonal = || {
            let own = |&row: &usize| {
                headers.find(frame.cell(row, column).text).map(|place| frame.cell(row, column + 1 + place))
            };
            frame.body.iter().filter_map(own).all(|cell| crate::import::table::is_absent(cell) || cell.text == "0")
        };
        headers.matches(frame, column) == frame.body.len().min(2_000)
            && frame.body.len() > 1
            && (!are_numbers || has_diagonal())
    })
}

pub(super) fn is_table(frame: &Frame) -> bool {
    labels(frame).is_some() || ends(frame).is_some()
}

/// Per stage that the table names, or for all under an empty name.
fn read(part: &Part, table: &mut Table, terms: Terms) -> Result<BTreeMap<String, Changes>, Flaw> {
    let (frame, mut reading) = (&part.frame, Reading::default());
    let (labels, ends) = (labels(frame), ends(frame));
    let is_time = |&column: &usize| {
        frame.columns[column].figures > 0 && ends.is_none_or(|ends| column != ends.0 && column != ends.1)
    };
    let stage = frame
        .headed(&[Role::Stage])
        .next()
        .filter(|&column| Some(column) != labels)
        .or(labels.filter(|&column| column == 1).map(|_| 0));
    let times = match labels {
        Some(labels) => Vec::from_iter(labels + 1..frame.columns.len()),
        None => {
            let columns = (0..frame.columns.len())
                .filter(is_time)
                .filter(|&column| Some(column) != stage && !frame.columns[column].heading.is_foreign());
            let best = columns.min_by_key(|&column| {
                !frame.columns[column].heading.says_time() && !frame.columns[column].heading.says_setup()
            });
            vec![best.ok_or("no column holds the changeovers' times; add one")?]
        }
    };
    reading.stages = times.iter().map(|&column| StageColumns::new("", column)).collect();
    let rows = Rows::of(frame, &reading, terms.options, &table.clock)?;
    let corner = labels.map(|column| &frame.columns[column].heading);
    let is_turned = corner
        .is_some_and(|corner| corner.words.len() > 1 && Heading::of(&corner.words[0]).says(TO) && corner.says(FROM));
    // The corner or the sheet's name may hold the unit of the whole matrix.
    let unit =
        corner.and_then(|corner| corner.unit).or(Heading::of(&part.page.title()).unit).filter(|_| labels.is_some());
    let mut changes = BTreeMap::<String, Changes>::new();
    for &row in &frame.body {
        let (text, own) =
            (|column: usize| frame.cell(row, column).text, stage.map_or("", |column| frame.cell(row, column).text));
        for &column in &times {
            let cell = frame.cell(row, column);
            let in_unit = |unit| rows.figures.length(cell, Some(unit)).map_err(|cause| frame.flaw(row, column, &cause));
            let Some(time) = rows.length_in(row, column, cell)? else { continue };
            let (from, to) = match labels.zip(Some(frame.columns[column].title.as_str())) {
                Some((labels, header)) if is_turned => (header, text(labels)),
                Some((labels, header)) => (text(labels), header),
                None => ends.map_or(("", ""), |ends| (text(ends.0), text(ends.1))),
            };
            let time = unit.filter(|_| table.clock.unit.is_some()).map_or(Ok(time), in_unit)?;
            changes.entry(own.into()).or_default().insert((from.into(), to.into()), Time::fixed(time));
        }
    }
    table.clock = rows.figures.clock.clone();
    Ok(changes)
}

pub(super) fn apply(part: &Part, orders: Option<&Part>, table: &mut Table, terms: Terms) -> Result<(), Flaw> {
    let changes = read(part, table, terms)?;
    let named =
        Vec::from_iter(changes.values().flat_map(|own| own.keys()).flat_map(|pair| [pair.0.as_str(), pair.1.as_str()]));
    let keys = Keys::of(named.iter().copied());
    let basis = set_types(table, orders, &keys, &named)?;
    let spelt = |kind: &String| keys.find(kind).map_or(kind.clone(), |place| named[place].into());
    let names = Vec::from_iter(table.stages.iter().map(|stage| stage.name.clone().unwrap_or_default()));
    let (stages, title) = (Keys::of(names.iter().map(String::as_str)), part.page.title());
    let corner = labels(&part.frame).map_or("", |column| part.frame.columns[column].title.as_str());
    let is_mentioned = |name: &String| {
        let within = |text: &str| {
            text.split(|c: char| !c.is_alphanumeric()).any(|word| evened(word) == evened(name))
                || name.contains(' ') && evened(text).contains(&evened(name))
        };
        name.parse::<f64>().is_err() && (within(&title) || within(corner))
    };
    let mentioned = Vec::from_iter((0..names.len()).filter(|&stage| is_mentioned(&names[stage])));
    let mut served = Vec::new();
    for (stage, own) in &changes {
        let own = own.iter().map(|((from, to), time)| ((spelt(from), spelt(to)), time.clone()));
        let (initial, change) = (SetupTable::Plain(Time::Fixed(0.0)), SetupTable::ByType(own.collect()));
        let setup = Arc::new(Setup { initial, change, anticipatory: false, set_up_for: None });
        let places = match stages.find(stage) {
            Some(place) => vec![place],
            None if !stage.is_empty() => continue,
            None if mentioned.is_empty() => Vec::from_iter(0..names.len()),
            None => mentioned.clone(),
        };
        for place in places {
            if table.stages[place].setup.replace(setup.clone()).is_some() {
                return Err(format!(
                    "another table has the changeovers of {} too; name each table after its stage",
                    quoted(&names[place])
                )
                .into());
            }
            served.push(place);
        }
    }
    if served.is_empty() {
        return Err(format!("its stages {} are in no routing; correct them", listing(changes.keys(), 8)).into());
    }
    let at = if served.len() == names.len() {
        "every stage".into()
    } else {
        listing(served.iter().map(|&stage| &names[stage]), 6)
    };
    let mut words = vec![format!("by {basis}"), format!("at {at}")];
    words.extend(
        add_setups_to_times(table, &HashSet::from_iter(served))
            .then(|| "besides the routings' setups, which count as processing there".into()),
    );
    part.page.tell("changeovers", &mut words);
    table.words.extend(words);
    Ok(())
}

/// Gives each job the type by which the table knows it, and says where that is from.
fn set_types(table: &mut Table, orders: Option<&Part>, keys: &Keys, named: &[&str]) -> Result<String, Flaw> {
    let all =
        |labels: &mut dyn Iterator<Item = &str>| labels.map(|label| keys.find(label)).collect::<Option<Vec<usize>>>();
    let by_type = all(&mut table.drafts.iter().map(|draft| draft.job.kind.as_deref().unwrap_or_default()))
        .map(|found| (found, "type".into()));
    let by_column = || {
        let frame = &orders?.frame;
        let mut columns = (0..frame.columns.len())
            .filter(|&column| frame.columns[column].words > 0 || frame.columns[column].heading.role == Role::Product);
        columns.find_map(|column| {
            Some((all(&mut frame.cells(column).map(|cell| cell.text))?, quoted(&frame.columns[column].label())))
        })
    };
    let by_id = || {
        Some((all(&mut table.drafts.iter().map(|draft| draft.job.id.as_deref().unwrap_or_default()))?, "job".into()))
    };
    let Some((found, basis)) = by_type.or_else(by_column).or_else(by_id) else {
        let labels =
            table.drafts.iter().map(|draft| draft.job.kind.as_deref().or(draft.job.id.as_deref()).unwrap_or_default());
        let lacking = std::collections::BTreeSet::from_iter(labels.filter(|label| keys.find(label).is_none()));
        return Err(
            format!("the changeovers leave out {}; add them, or correct the jobs' types", listing(lacking, 8)).into()
        );
    };
    table.drafts.iter_mut().zip(found).for_each(|(draft, place)| draft.job.kind = Some(named[place].into()));
    Ok(basis)
}

/// A step's own setup would take the place of the changeover. Tells whether there were such.
fn add_setups_to_times(table: &mut Table, stages: &HashSet<usize>) -> bool {
    let (operations, mut has_any) = (table.drafts.iter_mut().flat_map(|draft| &mut draft.job.route), false);
    for operation in operations.filter(|operation| stages.contains(&(operation.stage as usize))) {
        let Some((setup, either)) =
            operation.rules.as_ref().and_then(|rules| Some((rules.setup.clone()?, rules.either)))
        else {
            continue;
        };
        operation.work = operation.work.map(|time| match (time, &setup) {
            (Time::Bounds(low, high), Time::Fixed(setup)) => Time::Bounds(low + setup, high + setup),
            _ => Time::of_lot(time.clone(), setup.clone(), 1.0),
        });
        (operation.rules, has_any) = (either.map(|_| Arc::new(StepRules { either, ..StepRules::default() })), true);
    }
    has_any
}
