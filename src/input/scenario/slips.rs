//! What a route may say by mistake: it runs, but not as its writer is likely to have meant.

mod idle_needs;

use crate::engine::Floor;
use crate::import::folded;
use crate::input::node::{Fields, Node};
use crate::model::{Junction, Next, Route};
use crate::words::quoted;
use std::collections::HashSet;

const FREE_STAGES: &str = "Where several stages of an `either` step are free, the one that comes last in `stages` takes \
                           the job, however long it needs. List the preferred stage last.";

pub(super) fn warnings(fields: Fields, floor: &Floor) -> Vec<String> {
    // Copies and jobs of one type share their steps' rules.
    let mut seen = HashSet::new();
    let routes = (0..floor.jobs.len())
        .filter(|job| !floor.jobs.progress.contains_key(job))
        .map(|job| floor.jobs.route_of(job))
        .filter(|route| {
            route
                .0
                .iter()
                .find_map(|own| own.rules.as_ref())
                .is_some_and(|rules| seen.insert(std::sync::Arc::as_ptr(rules)))
        });
    let mut warnings = Vec::from_iter(routes.filter_map(|route| of_route(floor, route)).take(5));
    let lacks_per_unit =
        !mentions(fields.0, "per_unit") && fields.get("jobs").is_some_and(|jobs| mentions(jobs, "units"));
    warnings.extend(lacks_per_unit.then(|| "`units` has no effect, since no step has a `per_unit` time".into()));
    let mut names = std::collections::HashMap::new();
    let mut named = floor.shop.stages.iter().map(|stage| &stage.name).filter(|_| fields.get("stages").is_none());
    let twins = named.find_map(|name| Some((names.insert(folded(name), name)?, name)));
    warnings.extend(twins.filter(|_| mentions(fields.0, "route") || mentions(fields.0, "routes")).map(
        |(one, other)| {
            format!("{} and {} are taken as two stages; if they are one, spell them alike", quoted(one), quoted(other))
        },
    ));
    let late =
        floor.streams.iter().flat_map(|recipe| &recipe.streams).position(|own| Some(own.first) > floor.shop.horizon);
    warnings.extend(
        late.map(|stream| format!("stream {} brings no job, since its `first` is after the `horizon`", stream + 1)),
    );
    warnings.extend(idle_needs::warnings(floor));
    warnings
}

/// The serving order decides between free stages, which few would guess.
pub(super) fn note(floor: &Floor) -> Option<String> {
    let favours_the_slower = |pair: &[crate::model::Operation]| {
        pair[1].either().is_some_and(|(place, _)| place > 0)
            && (pair[0].stage < pair[1].stage) == (pair[0].planned_work() < pair[1].planned_work())
            && pair[0].planned_work() != pair[1].planned_work()
    };
    floor.jobs.operations.windows(2).any(favours_the_slower).then(|| FREE_STAGES.into())
}

fn mentions(node: &Node, key: &str) -> bool {
    node.as_list().unwrap_or_default().iter().any(|item| mentions(item, key))
        || node.as_map().unwrap_or_default().iter().any(|(name, value)| name.name() == key || mentions(value, key))
}

fn of_route(floor: &Floor, route: Route) -> Option<String> {
    let name = |index: usize| match route.0[index].junction() {
        Some(Junction::Split { .. }) => quoted("parallel"),
        Some(Junction::Combine { .. }) => quoted("combine"),
        None => quoted(&floor.shop.stages[route.0[index].stage as usize].name),
    };
    let (mut is_reached, mut open) = (vec![false; route.0.len()], vec![0]);
    while let Some(step) = open.pop() {
        let onward = route.outflow(step).filter_map(|(_, next)| next.step());
        open.extend(onward.filter(|&next| !std::mem::replace(&mut is_reached[next], true)));
    }
    let steps = || route.steps().map(|step| step.start);
    let idle_chance = steps().find_map(|step| Some((step, route.0[step].twice_named()?)));
    if let Some((step, Next::Step(next))) = idle_chance {
        return Some(format!(
            "the chance of going from {} to {} changes nothing, since what is left of 1 goes on to that step too; \
             say in `then` where the other jobs go",
            name(step),
            name(next)
        ));
    } else if let Some(step) = steps().skip(1).find(|&step| !is_reached[step]) {
        return Some(format!("no job gets to the step at {}; check the `then` of the steps before it", name(step)));
    }
    (!is_reached[0] && route.0[0].rules.as_ref().is_some_and(|rules| rules.transport.is_some())).then(|| {
        format!("the `transport` to {} has no effect, since the route starts there; use a later `release`", name(0))
    })
}
