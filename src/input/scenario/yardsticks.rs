//! What a design measures, what it is judged by, and against what.

use crate::engine::{Features, Floor, Planned};
use crate::input::fault::Read;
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

pub(super) fn objective(node: &Node, floor: &Floor, metrics: &[Metric]) -> Read<Metric> {
    let metric = node.choice(&Metric::objectives().map(|metric| (metric.key(), metric)).collect::<Vec<_>>())?;
    let needs = match metric {
        _ if metrics.contains(&metric) => return Ok(metric),
        _ if metric.needs_a_last_job() && floor.has(Features::HORIZON) => {
            let fix = "judge by mean_flow, throughput or service_level, or remove the `horizon`";
            return Err(
                node.fault(format!("{} needs a last job, and with a `horizon` there is none; {fix}", metric.key()))
            );
        }
        Metric::Unfinished => "a `horizon`",
        Metric::Scrapped | Metric::Yield => "a route with `scrap` in a step's `then`",
        Metric::Lost => "`when_full: lost`",
        Metric::OnTime => "a `deadline`",
        Metric::NoWaitViolations => "a stage with `no_wait: true`",
        _ => "jobs with `due` dates",
    };
    Err(node.fault(format!(
        "{} needs {needs}; add that, or choose another objective, such as {}",
        metric.key(),
        usual_objective(floor).key()
    )))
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
