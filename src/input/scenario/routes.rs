//! Routes as a scenario writes them: short and long steps, and `either`.

mod junctions;
mod mentions;
mod step;
mod then;
mod tools;

use super::times::by_machine;
use crate::import::clock::Clock;
use crate::input::fault::{Read, Within};
use crate::input::keys;
use crate::input::node::{Fields, Node};
use crate::limits;
use crate::model::{Next, Operation, Route, Shop, StepRules, Time, Work, number_visits};
use crate::words::{instead, quoted};
use junctions::JUNCTIONS;
pub(super) use mentions::{stages_named, use_resources, written};
use std::{collections::HashMap, sync::Arc};
use step::{Context, Step};
use then::{branches, check_loops};

const FORM: &str = "a list of steps, such as [{saw: 4}, {mill: 6}]";

/// A route for jobs of any size.
#[derive(Default)]
pub(super) struct Template {
    operations: Vec<Operation>,
    per_unit: Vec<Option<Time>>,
}

/// The routes of the job types.
#[derive(Default)]
pub(super) struct Routes(HashMap<String, Template>);

impl Routes {
    pub(super) fn read(node: &Node, shop: &Shop, clock: &Clock) -> Read<Self> {
        let read = |(kind, route): &(Node, Node)| {
            Ok((
                kind.text()?.into(),
                Template::of(route, Context { shop, clock, kind: Some(kind.name()), copies: None })
                    .within(|| quoted(kind.name()))?,
            ))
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
        Self::of(node, Context { shop, clock, kind: None, copies: None })
    }

    fn of(node: &Node, context: Context) -> Read<Self> {
        let (mut template, mut steps) = (Self::default(), Vec::new());
        template.add_steps(node, context, &mut steps)?;
        if template.operations.iter().all(|operation| operation.junction().is_some()) {
            return Err(node.fault("the route has no step on a machine; add one, such as {seal: 3}"));
        }
        number_visits(&mut template.operations);
        steps.sort_by_key(|step| step.first);
        let route = Route(&template.operations);
        check_loops(route, &steps)?;
        tools::check_route(route, context.shop).map_err(|(first, cause)| {
            let step = &steps[steps.partition_point(|step| step.first < first)];
            step.node.fault(format!("at {}: {cause}", quoted(step.names[0])))
        })?;
        Ok(template)
    }

    /// Adds a route, or a branch of one, to the operations, and its steps to `all`.
    fn add_steps<'a>(&mut self, node: &'a Node, context: Context, all: &mut Vec<Step<'a>>) -> Read<()> {
        let (list, mut steps) =
            (node.as_list().filter(|list| !list.is_empty()).ok_or_else(|| node.expected(FORM))?, Vec::new());
        for index in 0..list.len() {
            steps.push(self.add_step(&list[index..], context, all).within(|| format!("step {}", index + 1))?);
            if self.operations.len() > limits::STEPS {
                return Err(list[index]
                    .fault(format!("the route passes the limit of {} operations; shorten it", limits::STEPS)));
            }
        }
        for (index, step) in steps.iter().enumerate() {
            let following = steps.get(index + 1).map_or(Next::Done, |next| Next::Step(next.first));
            // What follows goes without saying only where it lies next in the list.
            let is_plain = following
                .step()
                .map_or(context.copies.is_none() && step.end == self.operations.len(), |next| next == step.end);
            let then = step.then.map(|then| branches(then, &steps, following)).transpose();
            let then = then.within(|| format!("step {}: `then`", index + 1))?;
            let then = then.unwrap_or_else(|| Vec::from_iter((!is_plain).then_some((1.0, following))));
            for (place, operation) in self.operations[step.first..step.end].iter_mut().enumerate() {
                let either = step.rules.either.map(|_| (place, step.end - step.first));
                let rules = StepRules { either, then: then.clone(), ..step.rules.clone() };
                operation.rules = (rules != StepRules::default()).then(|| Arc::new(rules));
            }
        }
        all.append(&mut steps);
        Ok(())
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

    /// Adds the first step of `rest`.
    fn add_step<'a>(&mut self, rest: &'a [Node], context: Context, inner: &mut Vec<Step<'a>>) -> Read<Step<'a>> {
        let (node, first, Context { shop, clock, .. }) = (&rest[0], self.operations.len(), context);
        let mut step = Step { node, names: Vec::new(), first, end: first + 1, then: None, rules: StepRules::default() };
        let junction = JUNCTIONS.into_iter().find(|key| node.entry(key).is_some());
        let entries = node.map("a step as {STAGE: time}, or as {at: STAGE, time: …}")?;
        let is_stage = |key: &Node| shop.stages.iter().any(|stage| stage.name == key.name());
        let is_key = |key: &Node| keys::STEP.iter().any(|known| known.name == key.name());
        match entries {
            [(stage, time)] if is_stage(stage) || !is_key(stage) => {
                self.add_operation(stage, Some(time), None, shop, clock)?;
                step.names.push(stage.name());
                return Ok(step);
            }
            _ if junction.is_some() => {}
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
        let name = fields.read("name", Node::text)?;
        step.then = fields.get("then");
        if let Some(junction) = junction {
            step.rules.junction = Some(self.add_junction(rest, context, inner)?);
            return Ok(Step { names: vec![name.unwrap_or(junction)], ..step });
        }
        tools::read(fields, context, &mut step.rules)?;
        step.rules.setup = fields.read("setup", |time| clock.time(time))?;
        step.rules.transport = fields.read("transport", |time| clock.time(time))?;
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
        Ok(Step { names: name.map_or(step.names, |name| vec![name]), end: self.operations.len(), ..step })
    }

    fn add_operation(
        &mut self,
        name: &Node,
        time: Option<&Node>,
        per_unit: Option<Time>,
        shop: &Shop,
        clock: &Clock,
    ) -> Read<()> {
        let (text, stage) = (name.name(), stage_named(name, shop)?);
        let work =
            time.map(|time| work(time, shop, stage, clock)).transpose().within(|| format!("stage {}", quoted(text)))?;
        self.operations.push(Operation::at(stage, work.unwrap_or(Work::Same(Time::Fixed(0.0)))));
        self.per_unit.push(per_unit);
        Ok(())
    }
}

pub(super) fn stage_named(node: &Node, shop: &Shop) -> Read<usize> {
    let (text, names) = (node.text()?, shop.stages.iter().map(|stage| stage.name.as_str()));
    let unknown = || node.fault(format!("there is no stage {}; {}", quoted(text), instead(text, names.clone())));
    names.clone().position(|known| known == text).ok_or_else(unknown)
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
