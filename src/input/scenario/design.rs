//! One combination of the factors, read and checked as a whole.

use super::policies::{self, PolicyReader};
use super::remarks::{chance, traits};
use super::usual_policies::{Demand, USUAL_REPLICATIONS, Usual, usual};
use super::{Reader, note};
use crate::engine::Floor;
use crate::import::clock::Point;
use crate::input::fault::{Place, Read};
use crate::input::node::{Fields, Node};
use crate::input::yaml;
use crate::limits;
use crate::model::{Launch, Metric, units};
use crate::policy::{Policy, type_bound_fits};
use crate::study::{Correction, Design, DesignOutline, JobSource, Reference, Traits};
use crate::words::{instead, quoted};
use std::sync::Arc;

impl Reader<'_> {
    /// Counts a design's jobs, and gives the least that its cells × policies × machines can be.
    pub(super) fn least_results(&mut self, fields: Fields) -> Read<usize> {
        let (shop, _) = self.store.read(fields, &mut super::clock(fields)?.after(&self.clock))?;
        let listed = |key| fields.get(key).map_or(1, |node| node.one_or_many().len());
        let policies = if self.changes.policy.is_empty() { listed("policies") } else { self.changes.policy.len() };
        Ok(listed("realization") * policies.min(limits::POLICIES) * shop.machines.len())
    }

    pub(super) fn design(&mut self, fields: Fields) -> Read<(Design, DesignOutline)> {
        let mut clock = super::clock(fields)?.after(&self.clock);
        let (mut shop, jobs) = self.store.read(fields, &mut clock)?;
        let instant = |node: &Node, point| match clock.instant(node, point)? {
            ..0 => Err(node.fault("this is before the `start`; write a later date")),
            instant => Ok(instant),
        };
        shop.launch = fields.read("no_wait_launch", |node| node.choice(&Launch::NAMES))?.unwrap_or_default();
        shop.wip_limit = fields.read("wip_limit", |node| node.count(1, 1_000_000_000))?;
        shop.warmup = fields.read("warmup", |node| instant(node, Point::Warmup))?.unwrap_or(0);
        shop.deadline = fields.read("deadline", |node| instant(node, Point::Deadline))?;
        self.corrected.extend(clock.went_by_the_calendar().then_some(Correction::Dates));
        self.clock = clock;
        let (shop, seed) = (Arc::new(shop), fields.read("seed", |seed| seed.whole(0..=u64::MAX))?.unwrap_or(1));
        let floor = jobs.floor(&shop, seed).map_err(|cause| fields.get("jobs").unwrap_or(fields.0).fault(cause))?;
        check_floor(fields, &floor, &jobs)?;
        let metrics = metrics(&floor);
        let objective = fields.read("objective", |node| objective(node, &metrics))?.unwrap_or(Metric::Makespan);
        let replications = fields.read("replications", |count| count.whole(1..=limits::REPLICATIONS))?;
        let demand = Demand { objective, replications, jobs_change: jobs.changing().is_some(), designs: self.designs };
        let (policies, fewer) = self.policies(fields, &floor, &demand)?;
        let reference =
            fields.read("reference", |node| reference(node, &policies, &floor, objective))?.unwrap_or(Reference::Best);
        let (random, has_only_bounds) = chance(&floor, &jobs, &policies);
        let traits = Traits { has_only_bounds, ..traits(fields, &floor, &jobs, &policies) };
        self.observe(fields, &floor, &jobs, &policies, &traits);
        let outline = DesignOutline {
            seed,
            replications: replications.or(fewer).unwrap_or(if random { USUAL_REPLICATIONS } else { 1 }),
            random,
            objective,
            reference: fields.get("reference").map(|node| node.name().into()),
            deadline: shop.deadline.map(units),
            metrics,
            policies: policies.iter().map(|policy| (policy.name.clone(), policy.description.clone())).collect(),
            stages: shop.stages.iter().map(|stage| stage.name.clone()).collect(),
            machines: shop.machines.iter().map(|machine| (machine.stage, machine.name.clone())).collect(),
            jobs: floor.jobs.len(),
            operations: floor.jobs.operations.len(),
            ids: floor.jobs.ids.clone(),
            sampled: 0,
            traits,
        };
        Ok((Design { shop, jobs, policies, reference }, outline))
    }

    /// Also gives the number of replications that the usual policies call for, if that is fewer than usual.
    fn policies(&mut self, fields: Fields, floor: &Floor, demand: &Demand) -> Read<(Vec<Policy>, Option<u64>)> {
        let own = fields.get("policies").map_or(&[][..], Node::one_or_many);
        if let Some(listed) = fields.get("policies").filter(|_| own.is_empty()) {
            return Err(listed.fault("`policies` is empty; list some, or leave the key out for the usual ones"));
        }
        let seconds = self
            .changes
            .seconds
            .map(|seconds| Node::word(Place::Flag("--seconds"), &seconds.to_string()).number(1e-4..=1e6));
        let reader = PolicyReader { registry: self.registry, floor, seconds: seconds.transpose()? };
        match &self.changes.policy[..] {
            [] if own.is_empty() => {
                let Usual { yaml, replications, notes } = usual(floor, demand);
                notes.into_iter().for_each(|words| note(&mut self.notes, words));
                Ok((reader.all(yaml::parse(&yaml, Some("the usual policies"))?.one_or_many(), &[])?, replications))
            }
            [] => Ok((reader.all(own, &[])?, None)),
            names => Ok((reader.all(&policies::chosen(own, names)?, own)?, None)),
        }
    }
}

fn check_floor(fields: Fields, floor: &Floor, source: &JobSource) -> Read<()> {
    let (shop, jobs) = (&floor.shop, &floor.jobs);
    if let Some(warmup) = fields.get("warmup").filter(|_| {
        jobs.list.iter().all(|job| job.release < shop.warmup) && (source.changing().is_none() || !jobs.has_releases())
    }) {
        return Err(
            warmup.fault("every job is released before the `warmup` ends, so none would be measured; shorten it")
        );
    }
    let Some(launch) = fields.get("no_wait_launch").filter(|_| shop.launch == Launch::Safe) else { return Ok(()) };
    let is_coupled = |stage: usize| shop.stages[stage].no_wait;
    let endless = |job: usize| {
        jobs.route(job).map(|operation| &jobs.operations[operation]).find(|operation| {
            is_coupled(operation.stage as usize) && operation.work.times().any(|time| time.range().1.is_infinite())
        })
    };
    match (0..jobs.len()).find_map(|job| Some((job, endless(job)?.stage as usize))) {
        Some((job, stage)) => Err(launch.fault(format!(
            "`safe` needs an upper bound, and job {} has none at stage {}; give its time bounds, or use `planned`",
            quoted(&jobs.id(job)),
            quoted(&shop.stages[stage].name)
        ))),
        None => Ok(()),
    }
}

fn metrics(floor: &Floor) -> Vec<Metric> {
    let has_due_dates = floor.jobs.has_due_dates();
    let applies = |metric: &Metric| match metric {
        Metric::OnTime => floor.shop.deadline.is_some(),
        Metric::NoWaitViolations => floor.shop.has_no_wait(),
        _ => has_due_dates || !metric.needs_due_dates(),
    };
    Metric::objectives().filter(applies).chain([Metric::Gap]).collect()
}

fn objective(node: &Node, metrics: &[Metric]) -> Read<Metric> {
    let metric = node.choice(&Metric::objectives().map(|metric| (metric.key(), metric)).collect::<Vec<_>>())?;
    let needs = match metric {
        _ if metrics.contains(&metric) => return Ok(metric),
        Metric::OnTime => "a `deadline`",
        Metric::NoWaitViolations => "a stage with `no_wait: true`",
        _ => "jobs with `due` dates",
    };
    Err(node.fault(format!("{} needs {needs}; add that, or choose another objective, such as makespan", metric.key())))
}

fn reference(node: &Node, policies: &[Policy], floor: &Floor, objective: Metric) -> Read<Reference> {
    let name = node.text()?;
    let named = policies.iter().enumerate().map(|(index, policy)| (policy.name.as_str(), Reference::Policy(index)));
    let known = Reference::NAMES.into_iter().chain(named);
    match known.clone().find(|(known, _)| *known == name).map(|(_, reference)| reference) {
        None => Err(node.fault(format!(
            "{} is neither a policy of this run nor a reference; {}",
            quoted(name),
            instead(name, known.map(|known| known.0))
        ))),
        Some(Reference::StageBound | Reference::TypeBound) if objective != Metric::Makespan => Err(node
            .fault(format!("{name} bounds the makespan, and the objective is {}; use lower_bound", objective.key()))),
        Some(Reference::TypeBound) if !type_bound_fits(floor) => Err(node.fault(
            "type_bound needs two stages that every job visits, with one machine at the second; use lower_bound",
        )),
        Some(reference) => Ok(reference),
    }
}
