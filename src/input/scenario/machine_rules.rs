//! Learning, setups, failures and opening times, which may stand on a stage or on one machine.

use super::calendars::calendar;
use super::{generated_jobs::whole_numbers, resources::handling};
use crate::import::clock::{Clock, Point};
use crate::input::fault::{Read, Within};
use crate::input::keys;
use crate::input::node::{Fields, Node};
use crate::model::{
    Failures, Handling, Machine, Maintenance, MaintenanceClock, Need, Phase, Resource, Setup, SetupTable, Time,
};
use crate::words::quoted;
use std::{collections::BTreeMap, sync::Arc};

pub(in crate::input) const CLOCKS: [(&str, bool); 2] = [("busy", false), ("calendar", true)];
pub(in crate::input) const INTERRUPTED: [(&str, bool); 2] = [("resume", false), ("restart", true)];

/// A nameless machine with the rules in `fields`, and what brings jobs to its stage.
pub(super) fn machine(
    fields: Fields,
    stage: usize,
    resources: &[Resource],
    clock: &Clock,
) -> Read<(Machine, Option<Need>)> {
    let mut handling = handling(fields, resources, clock)?.unwrap_or_default();
    let carrier = handling.needs[Phase::Transport as usize].take();
    handling.needs.iter_mut().for_each(|need| _ = need.take_if(|need| need.is_empty()));
    let setup = fields.read("setup", |node| setup(node, clock))?;
    let set_up_for = fields.read("set_up_for", |node| match setup {
        Some(_) => node.text().map(String::from),
        None => Err(node.fault("the machine has no `setup`, so this would have no effect; add one, or remove it")),
    })?;
    let machine = Machine {
        name: String::new(),
        stage,
        types: None,
        speed: 1.0,
        learning: fields.read("learning", learning)?.unwrap_or(0.0),
        setup: setup.map(|setup| Arc::new(Setup { set_up_for, ..setup })),
        down_until: fields.read("down_until", |node| clock.instant(node, Point::Release))?.unwrap_or(0).max(0),
        failures: fields.read("failures", |node| failures(node, clock))?,
        calendar: calendar(fields, clock)?,
        handling: (handling != Handling::default()).then(|| Arc::new(handling)),
        maintenance: fields.read("maintenance", |node| maintenance(node, clock))?.map(Arc::new),
    };
    Ok((machine, carrier.filter(|need| !need.is_empty())))
}

fn maintenance(node: &Node, clock: &Clock) -> Read<Maintenance> {
    let fields = node.fields(&[keys::MAINTENANCE])?;
    let counts = fields.read("clock", |node| node.choice(&MaintenanceClock::NAMES))?.unwrap_or(MaintenanceClock::Busy);
    let every = |node| match counts {
        MaintenanceClock::Jobs => whole_numbers(node, 1.0, 1e9),
        _ => match clock.time(node)? {
            time if time.planned(0.5) < 1.0 => Err(node.fault("maintenance would always be due; write a time above 0")),
            time => Ok(time),
        },
    };
    Ok(Maintenance {
        every: fields.need("every", every)?,
        takes: fields.need("takes", |node| clock.time(node))?,
        clock: counts,
    })
}

fn learning(node: &Node) -> Read<f64> {
    let fields = node.fields(&[keys::LEARNING])?;
    match (
        fields.read("index", |index| index.number(-10.0..=2.0))?,
        fields.read("rate", |rate| rate.number(0.001..=4.0))?,
    ) {
        (Some(index), None) => Ok(index),
        (None, Some(rate)) => Ok(libm::log2(rate)),
        _ => Err(node.fault("it needs one of `index` and `rate`; write, for example, {rate: 0.9}")),
    }
}

/// A map of times by type, which a distribution is not.
fn table(node: &Node) -> Option<&[(Node, Node)]> {
    let names_a_family = node.entry("dist").is_some_and(|dist| dist.as_text().is_some() && dist.as_number().is_none());
    node.as_map().filter(|_| !names_a_family)
}

fn setup(node: &Node, clock: &Clock) -> Read<Setup> {
    let fields = node.fields(&[keys::SETUP])?;
    let by_type = |entries: &[(Node, Node)]| -> Read<BTreeMap<String, Time>> {
        let time =
            |(kind, time): &(Node, Node)| Ok((kind.text()?.into(), clock.time(time).within(|| quoted(kind.name()))?));
        entries.iter().filter(|(_, time)| !time.is_null()).map(time).collect()
    };
    let initial = |node| match table(node) {
        Some(entries) => by_type(entries).map(SetupTable::ByType),
        None => clock.time(node).map(SetupTable::Plain),
    };
    let change = |node| {
        let Some(rows) = table(node) else { return clock.time(node).map(SetupTable::Plain) };
        let mut changes = BTreeMap::new();
        for (from, row) in rows {
            let row = table(row).ok_or_else(|| row.expected("times by the type after, such as {red: {blue: 8}}"));
            let times = row.and_then(by_type).within(|| format!("from {}", quoted(from.name())))?;
            changes.extend(times.into_iter().map(|(to, time)| ((from.name().into(), to), time)));
        }
        Ok(SetupTable::ByType(changes))
    };
    Ok(Setup {
        initial: fields.read("initial", initial)?.unwrap_or(SetupTable::Plain(Time::Fixed(0.0))),
        change: fields.read("change", change)?.unwrap_or(SetupTable::Plain(Time::Fixed(0.0))),
        set_up_for: None,
        anticipatory: fields.read("anticipatory", Node::flag)?.unwrap_or(false),
    })
}

fn failures(node: &Node, clock: &Clock) -> Read<Failures> {
    let fields = node.fields(&[keys::FAILURES])?;
    let between = |node| match clock.time(node)? {
        time if time.planned(0.5) < 1.0 => Err(node.fault("the machine would fail without end; write a time above 0")),
        time => Ok(time),
    };
    Ok(Failures {
        between: fields.need("between", between)?,
        repair: fields.need("repair", |node| clock.time(node))?,
        on_calendar: fields.read("clock", |node| node.choice(&CLOCKS))?.unwrap_or(false),
        restart: fields.read("job", |node| node.choice(&INTERRUPTED))?.unwrap_or(false),
    })
}
