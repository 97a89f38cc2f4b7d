//! Resources, needs and batch rules that would have no effect.

use crate::engine::{Features, Floor};
use crate::model::{Need, Operation, Phase};
use crate::words::quoted;
use std::collections::{BTreeSet, HashSet};

pub(super) fn warnings(floor: &Floor) -> Vec<String> {
    let shop = &floor.shop;
    let waits_in_vain =
        shop.stages.iter().filter(|stage| stage.batch.is_some_and(|own| own.least == 1 && own.wait.is_some()));
    let mut warnings = Vec::from_iter(waits_in_vain.map(|stage| {
        format!(
            "the `wait` of stage {} has no effect, since its batches start with one job; set `min`",
            quoted(&stage.name)
        )
    }));
    warnings.extend(unlisted_way(floor));
    if !floor.has(Features::RESOURCES) {
        return warnings;
    }
    let mut seen = HashSet::new();
    let is_new = |own: &&Operation| {
        own.junction().is_none() && seen.insert((own.stage, own.rules.as_ref().map(std::sync::Arc::as_ptr)))
    };
    // Per stage and phase: whether something needs it, and whether that phase ever comes.
    let (mut named, mut coming, mut used) = (BTreeSet::new(), BTreeSet::new(), HashSet::new());
    for operation in floor.jobs.operations.iter().filter(is_new) {
        let stage = operation.stage as usize;
        used.extend(operation.take().into_iter().chain(floor.carrier(operation)).flat_map(Need::resources));
        for (machine, (name, phase)) in
            shop.stages[stage].machines.clone().flat_map(|own| Phase::NAMES.map(|phase| (own, phase)))
        {
            let Some(need) = floor.need(machine, Some(operation), phase) else { continue };
            used.extend(need.resources());
            let key = if phase == Phase::Repair { "failures" } else { name };
            named.insert((stage, name, key));
            coming.extend(has_phase(floor, machine, operation, phase).then_some((stage, name, key)));
        }
    }
    warnings.extend(named.difference(&coming).map(|&(stage, name, key)| {
        format!(
            "the need for `{name}` at stage {} has no effect, since it has no `{key}`",
            quoted(&shop.stages[stage].name)
        )
    }));
    let unused = shop.resources.iter().enumerate().filter(|(resource, _)| !used.contains(resource));
    warnings.extend(unused.map(|(_, own)| {
        format!("no job's work needs the resource {}; name it under `needs` or `take`", quoted(&own.name))
    }));
    warnings.extend(free_drive(floor));
    warnings.truncate(8);
    warnings
}

fn has_phase(floor: &Floor, machine: usize, operation: &Operation, phase: Phase) -> bool {
    let data = &floor.shop.machines[machine];
    match phase {
        Phase::Setup => data.setup.is_some() || operation.rules.as_ref().is_some_and(|rules| rules.setup.is_some()),
        Phase::Load | Phase::Unload => floor.handling_time(machine, operation, phase).is_some(),
        Phase::Repair => data.failures.is_some(),
        Phase::Maintenance => data.maintenance.is_some(),
        Phase::Process | Phase::Transport => true,
    }
}

/// An empty drive that `travel` has no time for.
fn free_drive(floor: &Floor) -> Option<String> {
    // Resource and stage.
    let (mut pickups, mut stops) = (BTreeSet::new(), BTreeSet::new());
    for route in (0..floor.jobs.len()).take_while(|_| floor.has(Features::CARRIERS)).map(|job| floor.jobs.route_of(job))
    {
        for from in (0..route.0.len()).filter(|&from| route.0[from].junction().is_none()) {
            let next = route
                .onward(from)
                .filter_map(|own| own.1.step())
                .flat_map(|next| &route.0[route.0[next].alternatives(next)]);
            for to in next.filter(|to| to.junction().is_none()) {
                for resource in floor.carrier(to).into_iter().flat_map(Need::resources) {
                    pickups.insert((resource, route.0[from].stage as usize));
                    stops.insert((resource, to.stage as usize));
                }
            }
        }
    }
    let (resource, from, to) = stops.iter().find_map(|&(resource, from)| {
        let mut wanted = pickups.range((resource, 0)..(resource + 1, 0)).map(|own| own.1);
        wanted.find(|&to| to != from && !floor.shop.travel.contains_key(&(from, to))).map(|to| (resource, from, to))
    })?;
    let [from, to] = [from, to].map(|stage| quoted(&floor.shop.stages[stage].name));
    let name = quoted(&floor.shop.resources[resource].name);
    Some(format!("{name} drives empty from {from} to {to} in no time, since `travel` does not list that way; add it"))
}

/// Two steps in a row that `travel` has no time between, though it lists both their stages.
fn unlisted_way(floor: &Floor) -> Option<String> {
    let (travel, stages) = (&floor.shop.travel, &floor.shop.stages);
    let is_listed = |stage: usize| travel.range((stage, 0)..(stage + 1, 0)).next().is_some();
    let routes = (0..floor.jobs.len()).take_while(|_| !travel.is_empty()).map(|job| floor.jobs.route_of(job));
    let mut ways = routes.flat_map(|route| {
        let onward =
            move |from| route.onward(from).filter_map(move |own| Some((&route.0[from], &route.0[own.1.step()?])));
        (0..route.0.len()).flat_map(onward)
    });
    let is_unlisted = |way: &(&Operation, &Operation)| {
        [way.0, way.1].iter().all(|own| own.junction().is_none() && is_listed(own.stage as usize))
            && way.0.stage != way.1.stage
            && floor.transport(way.0.stage as usize, way.1).is_none()
    };
    let (from, to) = ways.find(is_unlisted)?;
    let [from, to] = [from, to].map(|own| quoted(&stages[own.stage as usize].name));
    Some(format!(
        "jobs go from {from} to {to} in no time, since `travel` does not list that way; add it, as 0 if that is meant"
    ))
}
