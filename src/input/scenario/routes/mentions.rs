//! What the routes mention, before there is a shop to read them against.

use crate::input::node::{Kind, Node};

/// Every list of steps in a scenario.
pub(in crate::input::scenario) fn written(scenario: &Node) -> Vec<&Node> {
    let mut routes: Vec<&Node> = Vec::new();
    for (key, value) in scenario.as_map().unwrap_or_default() {
        match key.name() {
            "routes" => routes.extend(value.as_map().unwrap_or_default().iter().map(|(_, route)| route)),
            "jobs" => routes.extend(
                value.entry("generate").unwrap_or(value).one_or_many().iter().filter_map(|job| job.entry("route")),
            ),
            _ => {}
        }
    }
    routes.retain(|route| route.as_list().is_some());
    routes
}

/// Those on a machine, with the steps of a branch in its place.
fn steps(scenario: &Node) -> Vec<&Node> {
    fn add<'a>(route: &'a Node, steps: &mut Vec<&'a Node>) {
        for step in route.entry("route").unwrap_or(route).as_list().unwrap_or_default() {
            match step.entry("parallel").or(step.entry("combine")) {
                Some(branches) => branches.as_list().unwrap_or_default().iter().for_each(|branch| add(branch, steps)),
                None => steps.push(step),
            }
        }
    }
    let mut steps = Vec::new();
    written(scenario).into_iter().for_each(|route| add(route, &mut steps));
    steps
}

pub(in crate::input::scenario) fn use_resources(scenario: &Node) -> bool {
    steps(scenario).iter().any(|step| ["needs", "take", "give"].iter().any(|key| step.entry(key).is_some()))
}

/// A stage for each name that a route mentions, in order of first mention.
pub(in crate::input::scenario) fn stages_named(scenario: &Node) -> Vec<Node> {
    let (mut stages, mut seen) = (Vec::new(), std::collections::HashSet::new());
    for step in steps(scenario) {
        let names: Vec<&Node> = match (step.entry("at"), step.entry("either")) {
            (Some(stage), _) => vec![stage],
            (_, Some(either)) => either.as_map().unwrap_or_default().iter().map(|(stage, _)| stage).collect(),
            _ => step.as_map().unwrap_or_default().iter().map(|(stage, _)| stage).take(1).collect(),
        };
        let new = names.into_iter().filter(|name| name.text().is_ok() && seen.insert(name.name()));
        stages.extend(new.map(|name| name.with(Kind::Map([].into())).setting("name", name.clone())));
    }
    stages
}
