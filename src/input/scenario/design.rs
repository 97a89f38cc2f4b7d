//! One combination of the factors, read and checked as a whole.

use super::own_metrics::Columns;
use super::policies::{self, PolicyReader};
use super::remarks::{chance, traits};
use super::run_size::RunSize;
use super::usual_policies::{Demand, USUAL_REPLICATIONS, Usual, replications_to_a_horizon, usual};
use super::{Reader, note, question, stages, yardsticks};
use crate::engine::{Features, Floor};
use crate::import::clock::{Clock, Point};
use crate::input::fault::{Place, Read, Within};
use crate::input::node::{Fields, Node};
use crate::input::scope::Scope;
use crate::input::yaml;
use crate::limits;
use crate::model::{Launch, Metric, Shop, units};
use crate::policy::Policy;
use crate::study::{Correction, Design, DesignOutline, JobSource, Reference, Requirement, Traits};
use crate::words::quoted;
use std::{cell::RefCell, sync::Arc};

const MOST_FOR_PRECISION: u64 = 1_000_000;
pub(in crate::input) const WHEN_FULL: [(&str, bool); 2] = [("wait", false), ("lost", true)];

impl Reader<'_> {
    /// Counts a design's jobs, and gives the least that its cells × policies × machines can be.
    pub(super) fn least_results(&mut self, fields: Fields) -> Read<usize> {
        let (shop, _) = self.store.read(fields, &mut super::clock(fields)?.after(&self.clock))?;
        let listed = |key| fields.get(key).map_or(1, |node| node.one_or_many().len());
        let policies = if self.changes.policy.is_empty() { listed("policies") } else { self.changes.policy.len() };
        Ok(listed("realization") * policies.min(limits::POLICIES) * shop.machines.len())
    }

    pub(super) fn design(&mut self, fields: Fields, scope: &Scope) -> Read<(Design, DesignOutline)> {
        let mut clock = super::clock(fields)?.after(&self.clock);
        let (mut shop, jobs) = self.store.read(fields, &mut clock)?;
        let is_routed = match &jobs {
            JobSource::Listed(jobs) => jobs.is_routed,
            JobSource::Drawn(recipe) | JobSource::Streamed(recipe) => recipe.no_jobs().is_routed,
        };
        if !is_routed {
            stages::open_first(&mut shop, fields.get("stages"))?;
        }
        add_floor_rules(&mut shop, fields, &clock)?;
        let jobs = match jobs {
            JobSource::Drawn(recipe) if shop.horizon.is_some() => {
                let can_be_listed =
                    recipe.count().is_some_and(|count| limits::check_size(count, recipe.most_steps()).is_ok());
                let is_listed = can_be_listed
                    && policies::with_added(self.policy_nodes(fields)?, self.changes)
                        .iter()
                        .any(|node| policies::needs_a_list(node, self.registry));
                if is_listed { JobSource::Drawn(recipe) } else { JobSource::Streamed(recipe) }
            }
            jobs => jobs,
        };
        self.corrected.extend(clock.went_by_the_calendar().then_some(Correction::Dates));
        self.clock = clock;
        let (shop, seed) = (Arc::new(shop), fields.read("seed", |seed| seed.whole(0..=u64::MAX))?.unwrap_or(1));
        let in_jobs = |cause| fields.get("jobs").unwrap_or(fields.0).fault(cause);
        let floor = jobs.floor(&shop, seed).map_err(in_jobs)?;
        let size = RunSize::of(&floor).map_err(in_jobs)?;
        check_floor(fields, &floor, &jobs)?;
        let lack = |metric| yardsticks::lack(metric, &floor);
        let mut columns = Columns::new(yardsticks::metrics(&floor), scope, &lack);
        let (objective, requirements) = self.goals(fields, &floor, scope, &mut columns)?;
        // A search needs a metric that it knows.
        let can_aim = |metric: &Metric| {
            !matches!(metric, Metric::Output | Metric::Unfinished | Metric::Lost | Metric::Scrapped | Metric::Yield)
        };
        let aim = columns
            .sources(objective)
            .into_iter()
            .find(|own| !objective.is_own() || can_aim(own))
            .unwrap_or(yardsticks::usual_objective(&floor));
        let replications = fields.read("replications", |count| count.whole(1..=limits::REPLICATIONS))?;
        let demand = Demand {
            objective: aim,
            replications,
            jobs_change: jobs.changing().is_some(),
            designs: self.designs,
            size,
        };
        let (policies, fewer) = self.policies(fields, &floor, &demand)?;
        let reference = fields
            .read("reference", |node| yardsticks::reference(node, &policies, &floor, objective))?
            .unwrap_or(Reference::Best);
        let (random, has_only_bounds) = chance(&floor, &jobs, &policies);
        if objective != aim && policies.iter().any(|policy| policy.behaviour.searches) {
            note(
                &mut self.notes,
                format!("The searches cannot aim at {}, and aim at the {}.", objective.key(), aim.phrase()),
            );
        }
        let replications = replications.or(fields.get("precision").filter(|_| random).map(|_| MOST_FOR_PRECISION));
        let traits =
            Traits { has_only_bounds, constants: columns.constants(), ..traits(fields, &floor, &jobs, &policies) };
        self.observe(fields, &floor, &jobs, &policies, &traits);
        let is_type = |kind: u32| floor.jobs.family(kind) == kind;
        let fewer = match replications_to_a_horizon(&floor, size).filter(|_| random && replications.is_none()) {
            Some((count, words)) => {
                note(&mut self.notes, words);
                Some(count)
            }
            None => fewer,
        };
        let outline = DesignOutline {
            seed,
            replications: replications.or(fewer).unwrap_or(if random { USUAL_REPLICATIONS } else { 1 }),
            random,
            objective,
            reference: fields.get("reference").map(|node| node.name().into()),
            deadline: shop.deadline.map(units),
            metrics: columns.metrics,
            requirements,
            policies: policies.iter().map(|policy| (policy.name.clone(), policy.description.clone())).collect(),
            stages: shop.stages.iter().map(|stage| stage.name.clone()).collect(),
            machines: shop.machines.iter().map(|machine| (machine.stage, machine.name.clone())).collect(),
            types: floor
                .jobs
                .kinds
                .iter()
                .zip(0..)
                .map(|(name, kind)| if is_type(kind) { name.clone() } else { String::new() })
                .collect(),
            resources: shop.resources.iter().map(|own| (own.count, own.name.clone())).collect(),
            jobs: size.jobs,
            operations: size.operations,
            ids: floor.jobs.ids.clone(),
            sampled: 0,
            observed: 0,
            traits,
        };
        if !outline.can_move(objective) {
            let needs = if objective == Metric::Lost { "`when_full: lost`" } else { "`scrap` in a step's `then`" };
            note(&mut self.warnings, format!("the objective {} cannot change without {needs}", objective.key()));
        }
        Ok((Design { shop, jobs, policies, reference, aim, derived: columns.derived }, outline))
    }

    /// The objective and the requirements on what is measured. Adds the scenario's own metrics to `columns`.
    fn goals(
        &mut self,
        fields: Fields,
        floor: &Floor,
        scope: &Scope,
        columns: &mut Columns,
    ) -> Read<(Metric, Vec<Requirement>)> {
        let goal = fields.read("objective", yardsticks::goal)?;
        let raised = goal.filter(|goal| goal.1 == Some(true)).map(|goal| goal.0.name());
        fields.read("metrics", |node| columns.add_metrics(node, raised))?;
        let objective = fields.read("objective", |node| yardsticks::objective(node, floor, &columns.metrics))?;
        let objective = objective.unwrap_or(yardsticks::usual_objective(floor));
        let sounds_good =
            ["profit", "revenue", "income", "margin", "gain"].iter().any(|word| objective.key().contains(word));
        if sounds_good && goal.is_some_and(|goal| goal.1.is_none()) {
            note(
                &mut self.warnings,
                format!("{0} is minimised; for the most of it, write `objective: {{maximize: {0}}}`", objective.key()),
            );
        }
        let mut requirements = Vec::new();
        for node in question::requirements(fields) {
            if requirements.len() == limits::OWN_METRICS {
                return Err(
                    node.fault(format!("`require` passes the limit of {} entries; use fewer", limits::OWN_METRICS))
                );
            } else if question::of_factors(node, scope)?.is_none() {
                requirements.push(columns.requirement(node).within(|| "`require`")?);
            }
        }
        Ok((objective, requirements))
    }

    /// Those that will run; none if the scenario leaves it to the usual ones.
    fn policy_nodes(&self, fields: Fields) -> Read<Vec<Node>> {
        let own = fields.get("policies").map_or(&[][..], Node::one_or_many);
        if self.changes.policy.is_empty() { Ok(own.into()) } else { policies::chosen(own, &self.changes.policy) }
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
        let mut chosen = self.policy_nodes(fields)?;
        let (mut listed, mut replications) = (if self.changes.policy.is_empty() { &[][..] } else { own }, None);
        if chosen.is_empty() {
            let Usual { yaml, replications: fewer, notes } = usual(floor, demand);
            notes.into_iter().for_each(|words| note(&mut self.notes, words));
            (chosen, listed, replications) =
                (yaml::parse(&yaml, Some("the usual policies"))?.one_or_many().into(), &[], fewer);
        }
        let (store, clock) = (RefCell::new(&mut self.store), &self.clock);
        let reader = PolicyReader {
            registry: self.registry,
            floor,
            seconds: seconds.transpose()?,
            clock,
            jobs_change: demand.jobs_change,
            load: &|source| store.borrow_mut().plan(source, clock),
            warnings: RefCell::default(),
        };
        let policies = reader.all(&policies::with_added(chosen, self.changes), listed)?;
        reader.warnings.take().into_iter().for_each(|words| note(&mut self.warnings, words));
        Ok((policies, replications))
    }
}

fn add_floor_rules(shop: &mut Shop, fields: Fields, clock: &Clock) -> Read<()> {
    let instant = |node: &Node, point| match clock.instant(node, point)? {
        ..0 => Err(node.fault("this is before the `start`; write a later date")),
        instant => Ok(instant),
    };
    shop.launch = fields.read("no_wait_launch", |node| node.choice(&Launch::NAMES))?.unwrap_or_default();
    shop.wip_limit = fields.read("wip_limit", |node| node.count(1, 1_000_000_000))?;
    let turns_away = |node: &Node| match node.choice(&WHEN_FULL)? {
        true if shop.wip_limit.is_none() => Err(node.fault("with no `wip_limit` the shop is never full; add one")),
        turns_away => Ok(turns_away),
    };
    shop.turns_away = fields.read("when_full", turns_away)?.unwrap_or(false);
    shop.warmup = fields.read("warmup", |node| instant(node, Point::Warmup))?.unwrap_or(0);
    shop.horizon = fields.read("horizon", |node| match instant(node, Point::Horizon)? {
        0 => Err(node.expected("a time above 0")),
        horizon if horizon <= shop.warmup => {
            Err(node.fault("it comes no later than the `warmup` ends, so nothing would be measured; lengthen it"))
        }
        horizon => Ok(horizon),
    })?;
    shop.deadline = fields.read("deadline", |node| instant(node, Point::Deadline))?.filter(|_| shop.horizon.is_none());
    Ok(())
}

fn check_floor(fields: Fields, floor: &Floor, source: &JobSource) -> Read<()> {
    let (shop, jobs) = (&floor.shop, &floor.jobs);
    if let Some(warmup) = fields.get("warmup").filter(|_| {
        !floor.has(Features::HORIZON)
            && jobs.list.iter().all(|job| job.release < shop.warmup)
            && (source.changing().is_none() || !jobs.has_releases())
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
