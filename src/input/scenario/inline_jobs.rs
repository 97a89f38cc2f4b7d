//! Jobs written out in the scenario.

use super::routes::{Routes, Template, work};
use crate::import::clock::{Clock, Point};
use crate::import::roster::Listed;
use crate::input::fault::{Read, Within};
use crate::input::keys;
use crate::input::node::{Fields, Node};
use crate::limits;
use crate::model::{MAX_UNITS, Operation, Shop, ticks};
use crate::words::{instead, listing, quoted};

pub(super) fn listed(list: &[Node], shop: &Shop, routes: &Routes, clock: &Clock) -> Read<Vec<Listed>> {
    let read = |(index, node): (usize, &Node)| {
        let id = node.entry("id").and_then(Node::as_text);
        job(index, node, shop, routes, clock)
            .within(|| format!("job {}", quoted(id.unwrap_or(&(index + 1).to_string()))))
    };
    list.iter().enumerate().map(read).collect()
}

fn job(index: usize, node: &Node, shop: &Shop, routes: &Routes, clock: &Clock) -> Read<Listed> {
    let in_stage_order = |times| {
        let operation = |stage: usize, node: &Node| Ok(Operation::at(stage, work(node, shop, stage, clock)?));
        per_stage(times, shop, operation).map(|route| route.into_iter().flatten().collect())
    };
    if node.as_list().is_some() {
        return Ok(Listed::plain(index, in_stage_order(node)?));
    }
    let fields = node.fields(&[keys::JOB])?;
    // An order may be overdue before the run starts.
    let due = |due: &Node| match due.as_number() {
        Some(_) => due.number(-MAX_UNITS..=MAX_UNITS).map(ticks),
        None => clock.instant(due, Point::Due),
    };
    let running = |node: &Node| {
        let fields = node.fields(&[keys::RUNNING])?;
        Ok((
            fields.need("machine", Node::text)?.to_string(),
            fields.read("for", |time| clock.length(time).map(ticks))?.unwrap_or(0),
        ))
    };
    let (kind, units) = (fields.read("type", Node::text)?, units(fields)?);
    let route = match (fields.get("times"), fields.read("route", |route| Template::read(route, shop, clock))?) {
        (Some(times), _) => in_stage_order(times)?,
        (None, Some(own)) => own.for_units(units),
        (None, None) => routes.of(kind, node)?.for_units(units),
    };
    Ok(Listed {
        id: node.entry("id").map(|id| id.text().map(String::from)).transpose().within(|| "`id`")?,
        kind: kind.map(String::from),
        release: fields.read("release", |release| clock.instant(release, Point::Release))?.unwrap_or(0).max(0),
        due: fields.read("due", due)?,
        weight: fields.read("weight", |weight| weight.number(0.0..=1e9))?.unwrap_or(1.0),
        quantity: fields.read("quantity", |quantity| quantity.count(1, limits::JOBS))?,
        route,
        done: fields.read("done", |done| done.count(0, limits::STEPS))?.unwrap_or(0),
        running: fields.read("running", running)?,
        after: fields
            .read("after", |ids| ids.one_or_many().iter().map(|id| id.text().map(String::from)).collect())?
            .unwrap_or_default(),
        is_in_order: true,
        origin: index,
    })
}

/// Also sees that a job or a stream does not give its work twice.
pub(super) fn units(fields: Fields) -> Read<f64> {
    match (fields.get("times"), fields.get("route"), fields.get("units")) {
        (Some(_), Some(route), _) => Err(route.fault("it has both `times` and a `route`; keep one")),
        (Some(_), _, Some(units)) => Err(units.fault("`units` multiplies the `per_unit` of a route's steps, and `times` have none; remove it, or write a `route`")),
        _ => Ok(fields.read("units", |units| units.number(1e-9..=1e9))?.unwrap_or(1.0)),
    }
}

/// Reads a list in stage order or a map by stage name. A skipped stage gives `None`.
pub(super) fn per_stage<T>(times: &Node, shop: &Shop, read: impl Fn(usize, &Node) -> Read<T>) -> Read<Vec<Option<T>>> {
    let names = || shop.stages.iter().map(|stage| stage.name.as_str());
    let entry = |stage: usize, node: &Node| {
        (!node.is_null())
            .then(|| read(stage, node))
            .transpose()
            .within(|| format!("stage {}", quoted(&shop.stages[stage].name)))
    };
    let by_name = times.as_map().filter(|_| times.entry("dist").is_none() || names().any(|name| name == "dist"));
    let Some(by_name) = by_name else {
        let list = times.one_or_many();
        if list.len() != shop.stages.len() {
            let (found, wanted) = (list.len(), shop.stages.len());
            return Err(times.fault(format!(
                "the number of `times` is {found}, and of stages {wanted} ({}); give one time per stage, with null to skip one",
                listing(names(), 8)
            )));
        }
        return list.iter().enumerate().map(|(stage, node)| entry(stage, node)).collect();
    };
    let mut entries: Vec<Option<T>> = names().map(|_| None).collect();
    for (key, node) in by_name {
        let unknown =
            || key.fault(format!("there is no stage {}; {}", quoted(key.name()), instead(key.name(), names())));
        let stage = names().position(|name| name == key.name()).ok_or_else(unknown)?;
        entries[stage] = entry(stage, node)?;
    }
    Ok(entries)
}
