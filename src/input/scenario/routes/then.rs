//! Where a job goes after a step.

use super::Step;
use crate::input::fault::{Read, Within};
use crate::input::node::Node;
use crate::limits;
use crate::model::{Next, Route};
use crate::words::{decimal, instead, listing, quoted};

/// Chances that miss 1 by less are taken to add up to it.
const SLACK: f64 = 1e-9;

pub(super) fn branches(then: &Node, steps: &[Step], following: Next) -> Read<Vec<(f64, Next)>> {
    let mut branches = match then.as_map() {
        Some(chances) => {
            let branch = |(name, chance): &(Node, Node)| {
                let chance = chance
                    .as_number()
                    .filter(|chance| (0.0..=1.0).contains(chance))
                    .ok_or_else(|| chance.expected("a chance from 0 to 1, such as 0.15 for 15%"));
                Ok((chance.within(|| quoted(name.name()))?, target(name, steps)?))
            };
            chances.iter().map(branch).collect::<Read<Vec<_>>>()?
        }
        None if then.as_list().is_some() => {
            return Err(then.expected("a step's name, `done`, `scrap`, or a map of those to chances"));
        }
        None => vec![(1.0, target(then, steps)?)],
    };
    let sum: f64 = branches.iter().map(|branch| branch.0).sum();
    if sum > 1.0 + SLACK {
        return Err(
            then.fault(format!("the chances add up to {}, which is above 1; lower them", (sum * 1e9).round() / 1e9))
        );
    }
    branches.extend((sum < 1.0 - SLACK).then_some((1.0 - sum, following)));
    branches.retain(|branch| branch.0 > 0.0);
    Ok(branches)
}

fn target(node: &Node, steps: &[Step]) -> Read<Next> {
    let name = node.text()?;
    let named = steps.iter().filter(|step| step.names.contains(&name)).map(|step| Next::Step(step.first));
    let ends = [("done", Next::Done), ("scrap", Next::Scrap)];
    match Vec::from_iter(named.chain(ends.iter().filter(|end| end.0 == name).map(|end| end.1)))[..] {
        [only] => Ok(only),
        [] => {
            let known = steps.iter().flat_map(|step| step.names.iter().copied()).chain(["done", "scrap"]);
            Err(node.fault(format!("the route has no step {}; {}", quoted(name), instead(name, known))))
        }
        [.., Next::Step(_)] => {
            Err(node.fault(format!("several steps are called {}; give the one that is meant a `name`", quoted(name))))
        }
        _ => Err(node
            .fault(format!("{} is both a step and a way out of the shop; give the step another `name`", quoted(name)))),
    }
}

pub(super) fn check_loops(route: Route, steps: &[Step]) -> Read<()> {
    let Some(last_branch) = steps.iter().rfind(|step| step.then.is_some()) else { return Ok(()) };
    let dead_ends = route.dead_ends();
    // A step that only leads into the loop is not part of it.
    let goes_back =
        |step: &&Step| route.onward(step.first).any(|(_, next)| matches!(next, Next::Step(next) if next <= step.first));
    let trapped = Vec::from_iter(steps.iter().filter(|step| dead_ends.contains(&step.first)));
    if let Some(step) = trapped.iter().find(|step| route.0[step.first].twice_named().is_some()) {
        return Err(step.then.unwrap_or(step.node).fault(format!(
            "a job that gets to {} can never leave the loop, since what is left of 1 goes on to the next step too; \
             say in `then` where the other jobs go, such as `done`",
            quoted(step.names[0])
        )));
    } else if let Some(culprit) = trapped.iter().copied().rfind(goes_back) {
        return Err(culprit.then.unwrap_or(culprit.node).fault(format!(
            "a job that gets to {} can never leave the loop; give `then` a chance below 1 of going back, as in {{{}: 0.2}}",
            listing(trapped.iter().map(|step| step.names[0]), 8),
            culprit.then.and_then(Node::as_text).unwrap_or("STEP")
        )));
    }
    match route.expected(|_| 1.0) {
        ..=limits::EXPECTED_STEPS => Ok(()),
        _ => Err(last_branch.then.unwrap_or(last_branch.node).fault(format!(
            "its loops would take a job through more than the limit of {} steps on average; lower the chances of going back",
            decimal(limits::EXPECTED_STEPS, 0)
        ))),
    }
}
