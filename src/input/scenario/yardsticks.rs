//! What a design measures, what it is judged by, and against what.

use crate::engine::{Features, Floor, Planned};
use crate::input::fault::Read;
use crate::input::keys;
use crate::input::node::Node;
use crate::model::Metric;
use crate::policy::{Policy, lower_bound, type_bound_fits};
use crate::study::Reference;
use crate::words::{instead, quoted};

pub(super) fn metrics(floor: &Floor) -> Vec<Metric> {
    let has_due_dates = floor.jobs.has_due_dates();
    let applies = |metric: &Metric| match metric {
        _ if metric.needs_a_last_job() && floor.has(Features::HORIZON) => false,
        Metric::Unfinished => floor.has(Features::HORIZON),
        Metric::Scrapped | Metric::Yield | Metric::Lost => floor.has(Features::ROUTED | Features::UNDONE_JOBS),
        Metric::OnTime => floor.shop.deadline.is_some(),
        Metric::NoWaitViolations => floor.shop.has_no_wait(),
        _ => has_due_dates || !metric.needs_due_dates(),
    };
    Metric::all().filter(applies).collect()
}

pub(super) fn usual_objective(floor: &Floor) -> Metric {
    match floor.has(Features::HORIZON) {
        true if floor.has(Features::SUPPLY) => Metric::Throughput,
        true => Metric::MeanFlow,
        false => Metric::Makespan,
    }
}

/// The node that names the objective's metric, and whether more of it is wanted, if that is said.
pub(super) fn goal(node: &Node) -> Read<(&Node, Option<bool>)> {
    if node.as_map().is_none() {
        return Ok((node, None));
    }
    let fields = node.fields(&[keys::OBJECTIVE])?;
    match (fields.get("maximize"), fields.get("minimize")) {
        (Some(metric), None) => Ok((metric, Some(true))),
        (None, Some(metric)) => Ok((metric, Some(false))),
        _ => Err(node.fault("it needs one of `maximize` and `minimize`; write, for example, {maximize: profit}")),
    }
}

pub(super) fn objective(node: &Node, floor: &Floor, metrics: &[Metric]) -> Read<Metric> {
    let (node, is_raised) = goal(node)?;
    if node.name().contains([' ', '*', '+', '/']) {
        return Err(node.fault("an objective is a name; give this formula one under `metrics`"));
    }
    let own = metrics.iter().copied().filter(|metric| metric.is_own());
    match node.choice(&Metric::objectives().chain(own).map(|metric| (metric.key(), metric)).collect::<Vec<_>>())? {
        metric if !metrics.contains(&metric) => Err(node.fault(format!(
            "{}, or choose another objective, such as {}",
            lack(metric, floor),
            usual_objective(floor).key()
        ))),
        metric if is_raised.is_some_and(|is_raised| is_raised != (metric.cost(1.0) < 0.0)) => Err(node.fault(format!(
            "{0} is always judged the other way; write `objective: {0}`, or give it a name of your own under `metrics`",
            metric.key()
        ))),
        metric => Ok(metric),
    }
}

/// Why a shop does not have a metric, and the fix.
pub(super) fn lack(metric: Metric, floor: &Floor) -> String {
    let needs = match metric {
        _ if metric.needs_a_last_job() && floor.has(Features::HORIZON) => {
            return format!(
                "{} needs a last job, and with a `horizon` there is none; remove the `horizon`",
                metric.key()
            );
        }
        Metric::Unfinished => "a `horizon`",
        Metric::Scrapped | Metric::Yield => "a route with `scrap` in a step's `then`",
        Metric::Lost => "`when_full: lost`",
        Metric::OnTime => "a `deadline`",
        Metric::NoWaitViolations => "a stage with `no_wait: true`",
        _ => "jobs with `due` dates",
    };
    format!("{} needs {needs}; add that", metric.key())
}

pub(super) fn reference(node: &Node, policies: &[Policy], floor: &Floor, objective: Metric) -> Read<Reference> {
    let name = node.text()?;
    let named = policies.iter().enumerate().map(|(index, policy)| (policy.name.as_str(), Reference::Policy(index)));
    let known = Reference::NAMES.into_iter().chain(named);
    match known.clone().find(|(known, _)| *known == name).map(|(_, reference)| reference) {
        None => Err(node.fault(format!(
            "{} is neither a policy of this run nor a reference; {}",
            quoted(name),
            instead(name, known.map(|known| known.0))
        ))),
        Some(Reference::Hindsight | Reference::LowerBound | Reference::StageBound | Reference::TypeBound) if objective.is_own() => {
            Err(node.fault(format!("no bound is known on a formula such as {}; use `best`, or a policy's name", objective.key())))
        }
        Some(Reference::Hindsight) if floor.has(Features::ROUTED | Features::HORIZON) => Err(node.fault(
            "hindsight is the best first-stage order of a flow shop that does all its jobs; use `best`, or a policy's name",
        )),
        Some(Reference::StageBound | Reference::TypeBound) if !floor.keeps_to(Features::FLOW_SHOP) => {
            Err(node.fault(format!("{name} holds for plain flow shops only; use lower_bound, or `best`")))
        }
        Some(Reference::LowerBound)
            if !floor.keeps_to(Features::FLOW_SHOP) && lower_bound(floor, Planned::new(floor, 0.5).times(), objective).is_infinite() =>
        {
            Err(node.fault(format!("no bound on {} is known for this shop; use `best`, or a policy's name", objective.key())))
        }
        Some(Reference::StageBound | Reference::TypeBound) if objective != Metric::Makespan => Err(node
            .fault(format!("{name} bounds the makespan, and the objective is {}; use lower_bound", objective.key()))),
        Some(Reference::TypeBound) if !type_bound_fits(floor) => Err(node.fault(
            "type_bound needs two stages that every job visits, with one machine at the second; use lower_bound",
        )),
        Some(reference) => Ok(reference),
    }
}
