//! Routes as a scenario writes them: short and long steps, `either` and `then`.

use super::times::by_machine;
use crate::import::clock::Clock;
use crate::input::fault::{Read, Within};
use crate::input::keys;
use crate::input::node::{Fields, Kind, Node};
use crate::limits;
use crate::model::{Next, Operation, Route, Shop, StepRules, Time, Work, number_visits};
use crate::words::{decimal, instead, listing, quoted};
use std::{collections::HashMap, sync::Arc};

const FORM: &str = "a list of steps, such as [{saw: 4}, {mill: 6}]";
/// Chances that miss 1 by less are taken to add up to it.
const SLACK: f64 = 1e-9;

/// A route for jobs of any size.
#[derive(Default)]
pub(super) struct Template {
    operations: Vec<Operation>,
    per_unit: Vec<Option<Time>>,
}

/// The routes of the job types.
#[derive(Default)]
pub(super) struct Routes(HashMap<String, Template>);

/// One step, before its `then` is looked up.
struct Step<'a> {
    node: &'a Node,
    names: Vec<&'a str>,
    first: usize,
    then: Option<&'a Node>,
    rules: StepRules,
}

impl Routes {
    pub(super) fn read(node: &Node, shop: &Shop, clock: &Clock) -> Read<Self> {
        let read = |(kind, route): &(Node, Node)| {
            Ok((kind.text()?.into(), Template::read(route, shop, clock).within(|| quoted(kind.name()))?))
        };
        let entries = node.map("routes by job type, such as {gear: [{saw: 4}, {mill: 6}]}")?;
        entries.iter().map(read).collect::<Read<_>>().map(Self)
    }

    /// For a job that has neither `times` nor a `route`.
    pub(super) fn of(&self, kind: Option<&str>, node: &Node) -> Read<&Template> {
        let mut known =
            Vec::from_iter(kind.filter(|kind| !self.0.contains_key(*kind)).iter().flat_map(|_| self.0.keys()));
        known.sort();
        kind.and_then(|kind| self.0.get(kind)).ok_or_else(|| {
            node.fault(match kind {
                _ if self.0.is_empty() => "`times` is missing; add it, or a `route`".into(),
                None => "it has no `times`, no `route`, and no `type` with one under `routes`; add one of them".into(),
                Some(kind) => format!(
                    "`routes` has none for the type {}; add it there, or {}",
                    quoted(kind),
                    instead(kind, known.iter().map(|name| name.as_str()))
                        .replace("did you mean", "did you mean the type")
                ),
            })
        })
    }
}

impl Template {
    pub(super) fn read(node: &Node, shop: &Shop, clock: &Clock) -> Read<Self> {
        let (mut template, mut steps) = (Self::default(), Vec::new());
        for (index, step) in node.list(FORM)?.iter().enumerate() {
            steps.push(template.add_step(step, shop, clock).within(|| format!("step {}", index + 1))?);
            if template.operations.len() > limits::STEPS {
                return Err(
                    step.fault(format!("the route passes the limit of {} operations; shorten it", limits::STEPS))
                );
            }
        }
        if steps.is_empty() {
            return Err(node.expected(FORM));
        }
        for (index, step) in steps.iter().enumerate() {
            let following = steps.get(index + 1).map_or(Next::Done, |next| Next::Step(next.first));
            let then = step.then.map(|then| branches(then, &steps, following)).transpose();
            let then = then.within(|| format!("step {}: `then`", index + 1))?.unwrap_or_default();
            let end = if let Next::Step(next) = following { next } else { template.operations.len() };
            for (place, operation) in template.operations[step.first..end].iter_mut().enumerate() {
                let either = step.rules.either.map(|_| (place, end - step.first));
                let rules = StepRules { either, then: then.clone(), ..step.rules.clone() };
                let says_more =
                    either.is_some() || !then.is_empty() || rules.setup.is_some() || rules.transport.is_some();
                operation.rules = says_more.then(|| Arc::new(rules));
            }
        }
        number_visits(&mut template.operations);
        check_loops(Route(&template.operations), &steps).map(|()| template)
    }

    pub(super) fn for_units(&self, units: f64) -> Vec<Operation> {
        let sized = |(operation, per_unit): (&Operation, &Option<Time>)| match per_unit {
            Some(each) => Operation {
                work: operation.work.map(|once| Time::of_lot(once.clone(), each.clone(), units)),
                ..operation.clone()
            },
            None => operation.clone(),
        };
        self.operations.iter().zip(&self.per_unit).map(sized).collect()
    }

    fn add_step<'a>(&mut self, node: &'a Node, shop: &Shop, clock: &Clock) -> Read<Step<'a>> {
        let mut step =
            Step { node, names: Vec::new(), first: self.operations.len(), then: None, rules: StepRules::default() };
        let entries = node.map("a step as {STAGE: time}, or as {at: STAGE, time: …}")?;
        let is_stage = |key: &Node| shop.stages.iter().any(|stage| stage.name == key.name());
        let is_key = |key: &Node| keys::STEP.iter().any(|known| known.name == key.name());
        match entries {
            [(stage, time)] if is_stage(stage) || !is_key(stage) => {
                self.add_operation(stage, Some(time), None, shop, clock)?;
                step.names.push(stage.name());
                return Ok(step);
            }
            _ if node.entry("at").or(node.entry("either")).is_none() => {
                return Err(node.fault(match entries.iter().filter(|(key, _)| !is_key(key)).count() {
                    0 => "it names no stage; add `at`",
                    1 => "a short step holds only its stage and time; for more, write {at: STAGE, time: …}",
                    _ => "a step has one stage; write each as a step of its own, or use {either: {…}} for a choice",
                }));
            }
            _ => {}
        }
        let fields = node.fields(&[keys::STEP])?;
        step.rules.setup = fields.read("setup", |time| clock.time(time))?;
        step.rules.transport = fields.read("transport", |time| clock.time(time))?;
        step.then = fields.get("then");
        let per_unit = fields.read("per_unit", |time| clock.time(time))?;
        for (stage, time) in options(fields)? {
            self.add_operation(stage, time, per_unit.clone(), shop, clock)?;
            step.names.push(stage.name());
        }
        step.rules.either = fields.get("either").map(|_| (0, 0));
        let mut stages = self.operations[step.first..].iter().map(|operation| &shop.stages[operation.stage as usize]);
        if let Some((setup, stage)) = fields.get("setup").zip(stages.find(|stage| stage.is_unlimited)) {
            return Err(setup.fault(format!(
                "stage {} has unlimited machines, and so none to set up; add the `setup` to the time",
                quoted(&stage.name)
            )));
        }
        step.names = fields.read("name", Node::text)?.map_or(step.names, |name| vec![name]);
        Ok(step)
    }

    fn add_operation(
        &mut self,
        name: &Node,
        time: Option<&Node>,
        per_unit: Option<Time>,
        shop: &Shop,
        clock: &Clock,
    ) -> Read<()> {
        let (text, names) = (name.text()?, shop.stages.iter().map(|stage| stage.name.as_str()));
        let Some(stage) = names.clone().position(|known| known == text) else {
            return Err(name.fault(format!("there is no stage {}; {}", quoted(text), instead(text, names))));
        };
        let work =
            time.map(|time| work(time, shop, stage, clock)).transpose().within(|| format!("stage {}", quoted(text)))?;
        self.operations.push(Operation::at(stage, work.unwrap_or(Work::Same(Time::Fixed(0.0)))));
        self.per_unit.push(per_unit);
        Ok(())
    }
}

pub(super) fn work(node: &Node, shop: &Shop, stage: usize, clock: &Clock) -> Read<Work> {
    match by_machine(node, shop.machines_of(stage), |time| clock.time(time))? {
        Some(times) => Ok(Work::ByMachine(times.into())),
        None => clock.time(node).map(Work::Same),
    }
}

/// The stages of a long step, each with its time.
fn options<'a>(fields: Fields<'a>) -> Read<Vec<(&'a Node, Option<&'a Node>)>> {
    const EITHER: &str = "times by stage, such as {mill: 5, lathe: 8}";
    let Some(either) = fields.get("either") else {
        let time = if fields.get("per_unit").is_some() { fields.get("time") } else { Some(fields.need("time", Ok)?) };
        return Ok(vec![(fields.need("at", Ok)?, time)]);
    };
    if let Some(other) = fields.get("at").or(fields.get("time")) {
        return Err(other.fault("`either` gives the stages and their times; remove `at` and `time`"));
    }
    let options = either.map(EITHER)?.iter().filter(|(_, time)| !time.is_null());
    let options = Vec::from_iter(options.map(|(stage, time)| (stage, Some(time))));
    if options.is_empty() { Err(either.expected(EITHER)) } else { Ok(options) }
}

fn branches(then: &Node, steps: &[Step], following: Next) -> Read<Vec<(f64, Next)>> {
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

fn check_loops(route: Route, steps: &[Step]) -> Read<()> {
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

/// Every list of steps in a scenario.
pub(super) fn written(scenario: &Node) -> Vec<&Node> {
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

/// A stage for each name that a route mentions, in order of first mention.
pub(super) fn stages_named(scenario: &Node) -> Vec<Node> {
    let (mut stages, mut seen) = (Vec::new(), std::collections::HashSet::new());
    for step in written(scenario).into_iter().flat_map(|route| route.as_list().unwrap_or_default()) {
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
