//! The resources, what work needs of them, and the ways between stages.

use super::calendars::calendar;
use super::routes::stage_named;
use crate::import::clock::Clock;
use crate::input::fault::{Read, Within};
use crate::input::keys;
use crate::input::node::{Fields, Kind, Node};
use crate::limits;
use crate::model::{Calendar, Handling, Machine, NEVER, Need, Phase, Resource, Shop, Time, Units};
use crate::words::{instead, quoted, series};
use std::collections::BTreeMap;

const NEED: &str = "a resource's name, a list of names, {NAME: count}, or {any: [names]}";
/// Every way to choose may have to be tried for each request.
const MOST_WAYS: usize = 10_000;

pub(super) fn resources(node: &Node, clock: &Clock) -> Read<Vec<Resource>> {
    let mut all: Vec<Resource> = Vec::new();
    for entry in node.list("a list, such as [{name: setter, count: 2}]")? {
        let named = entry.with(Kind::Map([].into())).setting("name", entry.clone());
        let fields = if entry.as_text().is_some() { &named } else { entry }.fields(&[keys::RESOURCE])?;
        let name = fields.need("name", Node::text)?;
        if all.iter().any(|other| other.name == name) {
            return Err(
                entry.fault(format!("two resources are named {}; rename one, or give one a `count`", quoted(name)))
            );
        } else if all.len() == limits::RESOURCES {
            return Err(entry.fault(format!("these pass the limit of {} resources; use `count`", limits::RESOURCES)));
        }
        all.push(resource(name, fields, clock).within(|| quoted(name))?);
    }
    Ok(all)
}

fn resource(name: &str, fields: Fields, clock: &Clock) -> Read<Resource> {
    let phases = |node: &Node| node.one_or_many().iter().map(|phase| phase.choice(&Phase::NAMES)).collect();
    Ok(Resource {
        name: name.into(),
        count: fields.read("count", |count| count.count(0, limits::RESOURCE_UNITS))?.unwrap_or(1),
        calendar: calendar(fields, clock)?,
        priority: fields.read("priority", phases)?.unwrap_or_default(),
    })
}

pub(super) fn resource_named(node: &Node, all: &[Resource]) -> Read<usize> {
    let (name, names) = (node.text()?, all.iter().map(|resource| resource.name.as_str()));
    names.clone().position(|known| known == name).ok_or_else(|| {
        let fix = if all.is_empty() {
            format!("list it, as in `resources: [{{name: {name}}}]`")
        } else {
            instead(name, names)
        };
        node.fault(format!("there is no resource {}; {fix}", quoted(name)))
    })
}

pub(super) fn need(node: &Node, all: &[Resource]) -> Read<Need> {
    let (mut fixed, mut choices) = (Units::default(), Vec::new());
    for part in node.one_or_many().iter().filter(|part| !part.is_null()) {
        let Some(entries) = part.as_map() else {
            fixed.add(part.as_text().ok_or_else(|| part.expected(NEED)).and_then(|_| resource_named(part, all))?, 1);
            continue;
        };
        for (name, value) in entries {
            if name.name() == "any" && value.as_number().is_none() {
                let names = value
                    .as_list()
                    .filter(|names| !names.is_empty())
                    .ok_or_else(|| value.expected("a list of resources"))?;
                choices.push(names.iter().map(|name| resource_named(name, all)).collect::<Read<Vec<_>>>()?);
            } else {
                fixed.add(
                    resource_named(name, all)?,
                    value.count(0, limits::RESOURCE_UNITS).within(|| quoted(name.name()))?,
                );
            }
        }
    }
    if choices.len() > 20 || choices.iter().fold(1, |ways: usize, names| ways.saturating_mul(names.len())) > MOST_WAYS {
        return Err(node.fault(format!("its `any` lists pass the limit of {MOST_WAYS} ways to choose; shorten them")));
    }
    let need = Need::new(fixed, choices);
    check(&need, all, &Units::default(), None).map(|()| need).map_err(|cause| node.fault(cause))
}

/// Says why a need can never be met, beside the tools that the job `holds` and while its machine is open.
pub(super) fn check(need: &Need, all: &[Resource], holds: &Units, machine: Option<&Machine>) -> Result<(), String> {
    let (left, none) = (|resource: usize| all[resource].count.saturating_sub(holds.of(resource)), Units::default());
    let names = || series(&Vec::from_iter(need.resources().map(|resource| quoted(&all[resource].name))), 6);
    // One that is never open takes no job.
    let open = machine.and_then(|machine| machine.calendar.as_deref()).filter(|own| own.next_open(0) < NEVER);
    let meet = |units: &Units| {
        let own = units.list().iter().filter_map(|own| all[own.0].calendar.as_deref());
        Calendar::finish_together(own.chain(open), 0, 1) < NEVER
    };
    if !need.pick(&none, left, &mut Units::default()) {
        return Err(match need.fixed().list().iter().find(|own| own.1 > left(own.0)) {
            Some(&(resource, count)) => format!(
                "it needs {count} of {}, and {}; raise that resource's `count`",
                quoted(&all[resource].name),
                match holds.of(resource) {
                    0 => format!("the shop has {}", all[resource].count),
                    held => format!("the job itself has taken {held} of the shop's {}", all[resource].count),
                }
            ),
            None => format!("it needs more of {} at once than there are; raise their `count`", names()),
        });
    } else if need.pick_such(&none, &left, &meet, &mut Units::default()) {
        return Ok(());
    }
    Err(match machine.filter(|_| open.is_some()) {
        Some(_) => format!(
            "it needs {} on shift while the machine is open, which never happens; let their `shifts` overlap",
            names()
        ),
        None => format!(
            "it needs {} on shift at one time, which never happens; check their `shifts` and `closed` periods",
            names()
        ),
    })
}

/// `None` where the fields say nothing of it.
pub(super) fn handling(fields: Fields, all: &[Resource], clock: &Clock) -> Read<Option<Handling>> {
    let needs = |node: &Node| {
        let mut needs = Handling::default().needs;
        node.map("needs by phase, such as {process: operator}").and_then(|_| node.fields(&[keys::NEEDS]))?;
        for (name, phase) in Phase::NAMES {
            needs[phase as usize] = node.entry(name).map(|own| need(own, all)).transpose().within(|| quoted(name))?;
        }
        Ok(needs)
    };
    let handling = Handling {
        load: fields.read("load", |node| clock.time(node))?,
        unload: fields.read("unload", |node| clock.time(node))?,
        needs: fields.read("needs", needs)?.unwrap_or_default(),
    };
    Ok(Some(handling).filter(|handling| *handling != Handling::default()))
}

/// Sees that the work on a machine can get what it needs. `step` goes before the machine's own word.
pub(super) fn check_machine(
    machine: &Machine,
    step: Option<&Handling>,
    all: &[Resource],
    holds: &Units,
) -> Result<(), String> {
    Phase::NAMES[..=Phase::Unload as usize].iter().try_for_each(|&(name, phase)| {
        let need =
            step.into_iter().chain(machine.handling.as_deref()).find_map(|own| own.needs[phase as usize].as_ref());
        need.map_or(Ok(()), |need| check(need, all, holds, Some(machine)))
            .map_err(|cause| format!("`needs`: `{name}`: {cause}"))
    })
}

pub(super) fn travel(node: &Node, shop: &Shop, clock: &Clock) -> Read<BTreeMap<(usize, usize), Time>> {
    const FORM: &str = "times by the stage left and the stage entered, such as {saw: {mill: 3}}";
    let mut given = BTreeMap::new();
    for (from, row) in node.map(FORM)? {
        for (to, time) in row.map(FORM)?.iter().filter(|(_, time)| !time.is_null()) {
            let time = clock.time(time).within(|| format!("from {} to {}", quoted(from.name()), quoted(to.name())))?;
            given.insert((stage_named(from, shop)?, stage_named(to, shop)?), time);
        }
    }
    let back = Vec::from_iter(given.iter().map(|(&(from, to), time)| ((to, from), time.clone())));
    Ok(back.into_iter().chain(given).collect())
}
