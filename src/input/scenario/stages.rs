//! The stages and their machines.

use super::{machine_rules, resources};
use crate::import::StageHint;
use crate::import::clock::Clock;
use crate::input::fault::{Read, Within};
use crate::input::keys;
use crate::input::node::{Fields, Kind, Node};
use crate::limits;
use crate::model::{Batch, Machine, Resource, Shop, Stage, Units, ticks};
use crate::words::quoted;
use std::collections::HashSet;

/// Keys about the way from the stage before.
const COUPLING: [&str; 3] = ["buffer", "no_wait", "transport"];
/// Keys that need a machine to stay the same one from job to job.
const OF_MACHINES: [&str; 8] =
    ["learning", "setup", "failures", "eligibility", "maintenance", "batch", "set_up_for", "down_until"];

/// Each stage as a map. `stages: 5` gives five empty ones, and a bare word is a name.
pub(super) fn entries(stages: &Node) -> Read<Vec<Node>> {
    let blank = |node: &Node| node.with(Kind::Map([].into()));
    let entry = |node: &Node| match node.as_text() {
        Some(_) => blank(node).setting("name", node.clone()),
        None => node.clone(),
    };
    match stages.as_list() {
        Some([]) => Err(stages.expected("at least one stage")),
        Some([first, ..]) if first.as_number().is_some() => {
            Err(first.expected("{machines: N} for a bank, or {name: N} for a stage's name"))
        }
        Some(list) => limits::check_size(0, list.len())
            .map(|()| list.iter().map(entry).collect())
            .map_err(|cause| stages.fault(cause)),
        None if stages.as_number().is_some() => Ok(vec![blank(stages); stages.count(1, limits::STAGES)?]),
        None => Err(stages.expected("a list of stages, such as [{name: cut}, {name: weld}], or their number")),
    }
}

pub(super) fn name_of(entry: &Node) -> Option<&str> {
    entry.entry("name").and_then(Node::as_text).filter(|name| !name.trim().is_empty())
}

/// `own` over `inherited`; of their `needs`, phase by phase.
fn over(own: &Node, inherited: &Node, takes: &dyn Fn(&str) -> bool) -> Node {
    let entries = inherited.as_map().unwrap_or_default().iter();
    let entries = entries.filter(|(key, _)| takes(key.name()) && own.entry(key.name()).is_none());
    let all = own.with(Kind::Map(entries.chain(own.as_map().unwrap_or_default()).cloned().collect()));
    match [own, inherited].map(|node| node.entry("needs").filter(|needs| needs.as_map().is_some())) {
        [Some(own), Some(inherited)] => all.setting("needs", over(own, inherited, &|_| true)),
        _ => all,
    }
}

pub(super) fn shop(entries: &[Node], scenario: Fields, hints: &[StageHint], clock: &Clock) -> Read<Shop> {
    let defaults = scenario.get("stage_defaults");
    if let Some(defaults) = defaults {
        let fields = defaults.fields(&[keys::STAGE, keys::MACHINE_RULES]).within(|| "`stage_defaults`")?;
        if let Some(name) = fields.get("name") {
            return Err(name.fault("`stage_defaults` cannot give every stage one `name`; name them under `stages`"));
        }
    }
    let resources = scenario.read("resources", |node| resources::resources(node, clock))?.unwrap_or_default();
    let (mut shop, mut names) = (Shop { resources, ..Shop::default() }, HashSet::new());
    for (index, entry) in entries.iter().enumerate() {
        let hint = hints.get(index).cloned().unwrap_or_default();
        let name = name_of(entry).map(String::from).or(hint.name).unwrap_or_else(|| format!("S{}", index + 1));
        if !names.insert(name.clone()) {
            return Err(entry.fault(format!("two stages are named {}; rename one", quoted(&name))));
        }
        let added = entry.fields(&[keys::STAGE, keys::MACHINE_RULES]).and_then(|own| {
            own.read("name", |name| name.as_text().ok_or_else(|| name.expected("a name")))?;
            let is_unlimited = |node: &Node| node.entry("machines").map(|count| count.name() == "unlimited");
            let is_unlimited = is_unlimited(entry).or(defaults.and_then(is_unlimited)) == Some(true);
            if let Some((key, node)) = OF_MACHINES.iter().find_map(|key| Some((key, own.get(key).filter(|_| is_unlimited)?))) {
                return Err(node.fault(format!("with unlimited machines the stage is a pure delay, and has no `{key}`; remove it, or give a number of machines")));
            }
            let all = over(entry, defaults.unwrap_or(entry), &|key| !(is_unlimited && OF_MACHINES.contains(&key)));
            add_stage(&mut shop, &name, Fields(&all), hint.machines.unwrap_or(1), clock)
        });
        added.within(|| format!("stage {}", quoted(&name)))?;
        let bank = shop.stages[index].machines.clone();
        shop.machines[bank].iter_mut().for_each(|machine| machine.setup = machine.setup.take().or(hint.setup.clone()));
    }
    shop.travel = scenario.read("travel", |node| resources::travel(node, &shop, clock))?.unwrap_or_default();
    Ok(shop)
}

/// In a flow shop no job comes to the first stage from another, so it has no buffer, no-wait or transport.
pub(super) fn open_first(shop: &mut Shop, stages: Option<&Node>) -> Read<()> {
    let own = stages.and_then(Node::as_list).and_then(<[Node]>::first).map(Fields);
    let carrier = || Some((&"transport", Fields(own?.get("needs")?).get("transport")?));
    if let Some((key, node)) = COUPLING.iter().find_map(|key| Some((key, own?.get(key)?))).or_else(carrier) {
        let cause = format!(
            "`{key}` is about the way from the stage before, and the first stage has none; move it to the next stage"
        );
        return Err(node.fault(cause)).within(|| format!("stage {}", quoted(&shop.stages[0].name)));
    }
    let first = &mut shop.stages[0];
    (first.buffer, first.no_wait, first.transport, first.carrier) = (None, false, None, None);
    Ok(())
}

fn add_stage(shop: &mut Shop, name: &str, fields: Fields, usual_count: usize, clock: &Clock) -> Read<()> {
    let (first, (model, carrier)) =
        (shop.machines.len(), machine_rules::machine(fields, shop.stages.len(), &shop.resources, clock)?);
    let numbered = |place: usize| Machine { name: format!("{name}-{}", place + 1), ..model.clone() };
    let listed = fields.get("machines").and_then(Node::as_list);
    let is_unlimited = fields.get("machines").is_some_and(|count| count.name() == "unlimited");
    let count = match listed {
        _ if is_unlimited => 1,
        Some([]) => return Err(fields.0.fault("`machines` is empty; list at least one")),
        Some(list) => list.len(),
        None => fields.read("machines", |count| count.count(1, limits::MACHINES))?.unwrap_or(usual_count),
    };
    if first + count > limits::MACHINES {
        return Err(fields.0.fault(format!("the shop passes the limit of {} machines; use fewer", limits::MACHINES)));
    }
    let nested = fields.read("eligibility", |node| node.choice(&[("nested", ())]))?.is_some();
    if nested && count > 1_000 {
        return Err(fields.0.fault("`eligibility: nested` has a limit of 1000 machines; use fewer"));
    }
    let mut names = HashSet::new();
    for place in 0..count {
        let mut machine = numbered(place);
        if let Some(entry) = listed.map(|list| &list[place]) {
            let called = format!("machine {}", quoted(name_of(entry).unwrap_or(&machine.name)));
            machine = listed_machine(entry, fields, machine, &shop.resources, clock).within(|| &called)?;
            if !names.insert(machine.name.clone()) {
                return Err(entry.fault(format!("{called} is listed twice; rename one")));
            } else if nested && machine.types.is_some() {
                return Err(entry.fault(format!("{called} has `types` and the stage has `eligibility`; keep one")));
            }
        }
        if nested {
            machine.types = Some((1..=place + 1).map(|kind| kind.to_string()).collect());
        }
        if listed.is_some() || place == 0 {
            let node = listed.map_or(fields.0, |list| &list[place]);
            resources::check_machine(&machine, None, &shop.resources, &Units::default())
                .map_err(|cause| node.fault(cause))?;
        }
        shop.machines.push(machine);
    }
    shop.stages.push(Stage {
        name: name.into(),
        machines: first..first + count,
        is_unlimited,
        buffer: fields.read("buffer", buffer)?.flatten().filter(|_| !is_unlimited),
        no_wait: fields.read("no_wait", Node::flag)?.unwrap_or(false),
        transport: fields.read("transport", |node| clock.time(node))?,
        carrier,
        batch: fields.read("batch", |node| batch(node, clock))?,
    });
    Ok(())
}

fn batch(node: &Node, clock: &Clock) -> Read<Batch> {
    let sized = node.with(Kind::Map([].into())).setting("size", node.clone());
    let fields = if node.as_number().is_some() { &sized } else { node }.fields(&[keys::BATCH])?;
    let size = fields.need("size", |size| size.count(1, limits::COMBINED))?;
    let least = |node: &Node| match node.count(1, limits::COMBINED)? {
        least if least > size => Err(node.fault(format!("it is above the `size` of {size}; lower it"))),
        least => Ok(least),
    };
    Ok(Batch {
        size,
        least: fields.read("min", least)?.unwrap_or(1),
        wait: fields.read("wait", |wait| clock.length(wait).map(ticks))?,
        by_type: fields.read("by_type", Node::flag)?.unwrap_or(false),
    })
}

fn buffer(node: &Node) -> Read<Option<usize>> {
    match node.name() == "unlimited" || node.as_number() == Some(f64::INFINITY) {
        true => Ok(None),
        false => node.count(0, 1_000_000_000).map(Some),
    }
}

fn listed_machine(entry: &Node, stage: Fields, usual: Machine, resources: &[Resource], clock: &Clock) -> Read<Machine> {
    if entry.as_text().is_some() {
        return Ok(Machine { name: entry.text()?.into(), ..usual });
    }
    let own = entry.fields(&[keys::MACHINE, keys::MACHINE_RULES])?;
    if let Some(node) = own.get("needs").and_then(|needs| needs.entry("transport")) {
        return Err(node
            .fault("a job is brought to a stage before it has a machine; move the need for `transport` to the stage"));
    }
    let is_rule = |key: &str| keys::MACHINE_RULES.iter().any(|rule| rule.name == key);
    let ruled = match entry.as_map().unwrap_or_default().iter().any(|(key, _)| is_rule(key.name())) {
        true => machine_rules::machine(Fields(&over(entry, stage.0, &is_rule)), usual.stage, resources, clock)?.0,
        false => usual.clone(),
    };
    Ok(Machine {
        name: own.read("name", Node::text)?.map_or(usual.name, String::from),
        types: own
            .read("types", |types| types.one_or_many().iter().map(|kind| kind.text().map(String::from)).collect())?,
        speed: own.read("speed", |speed| speed.number(0.0001..=1e6))?.unwrap_or(1.0),
        ..ruled
    })
}
