//! What a step needs, takes and gives back.

use super::Context;
use crate::input::fault::Read;
use crate::input::node::{Fields, Node};
use crate::input::scenario::resources::{check, check_machine, handling, need, resource_named};
use crate::model::{Need, Operation, Phase, Route, Shop, StepRules, Units};
use crate::words::quoted;

pub(super) fn read(fields: Fields, Context { shop, clock, .. }: Context, rules: &mut StepRules) -> Read<()> {
    let needs = fields.get("needs");
    if let Some((key, node)) = ["repair", "maintenance"].iter().find_map(|key| Some((key, needs?.entry(key)?))) {
        return Err(node.fault(format!("`{key}` is work on a machine and not on a job; move that need to the stage")));
    }
    let names = |node: &Node| match node.as_map() {
        Some(_) => {
            Err(node.expected("a resource's name or a list of names, of which the job gives back all that it holds"))
        }
        None => node.one_or_many().iter().map(|name| resource_named(name, &shop.resources)).collect(),
    };
    rules.handling = handling(fields, &shop.resources, clock)?;
    if fields.0.entry("needs").is_some_and(Node::is_null) {
        let needs = &mut rules.handling.get_or_insert_default().needs;
        Phase::NAMES
            .iter()
            .filter(|own| !own.1.is_upkeep())
            .for_each(|own| needs[own.1 as usize] = Some(Need::default()));
    }
    rules.take = fields.read("take", |node| need(node, &shop.resources))?.filter(|need| !need.is_empty());
    rules.give = fields.read("give", names)?.unwrap_or_default();
    Ok(())
}

/// Gives the first operation that can never get what it needs, and why.
pub(super) fn check_route(route: Route, shop: &Shop) -> Result<(), (usize, String)> {
    let mut holds = Units::default();
    for step in route.steps().take_while(|_| !shop.resources.is_empty()) {
        let rules = route.0[step.start].rules.as_deref();
        for index in step.clone() {
            check_operation(&route.0[index], shop, &holds, index > 0).map_err(|cause| (step.start, cause))?;
        }
        for &resource in rules.iter().flat_map(|rules| &rules.give) {
            if !route.0.iter().flat_map(Operation::take).any(|need| need.resources().any(|own| own == resource)) {
                let name = quoted(&shop.resources[resource].name);
                return Err((
                    step.start,
                    format!("`give` names {name}, which no step of the route takes; add `take` where the job gets it"),
                ));
            }
        }
        // Where the route branches, what a job holds depends on the way that it came.
        holds = if route.has_branches() { holds } else { with_tools(&route.0[step.start], &holds) };
        rules.iter().flat_map(|rules| &rules.give).for_each(|&resource| _ = holds.cut(resource, 0));
    }
    Ok(())
}

fn with_tools(operation: &Operation, holds: &Units) -> Units {
    let mut units = holds.clone();
    for &(resource, count) in operation.take().into_iter().flat_map(|need| need.fixed().list()) {
        units.add(resource, count.saturating_sub(holds.of(resource)));
    }
    units
}

fn check_operation(operation: &Operation, shop: &Shop, holds: &Units, travels: bool) -> Result<(), String> {
    let (stage, at_work) = (operation.stage as usize, with_tools(operation, holds));
    if operation.junction().is_some() || operation.handling().is_none() && at_work.is_empty() {
        return Ok(());
    }
    let own = operation.handling().and_then(|own| own.needs[Phase::Transport as usize].as_ref());
    let carrier = own.or(shop.stages[stage].carrier.as_ref()).filter(|_| travels);
    carrier
        .map_or(Ok(()), |need| check(need, &shop.resources, holds, None))
        .map_err(|cause| format!("`needs`: `transport`: {cause}"))?;
    let able = shop.machines_of(stage).iter().enumerate().filter(|(place, _)| operation.work.on(*place).is_some());
    able.into_iter()
        .try_for_each(|(_, machine)| check_machine(machine, operation.handling(), &shop.resources, &at_work))
}
