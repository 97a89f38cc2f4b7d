//! The policies to compare.

mod plans;

use super::realization::realization;
use crate::engine::{Asks, Features, Floor, Follow, Release};
use crate::import::clock::Clock;
use crate::input::fault::{Place, Read, Within};
use crate::input::node::{Fields, Kind, Node};
use crate::input::{Changes, keys, yaml};
use crate::limits;
use crate::model::ticks;
use crate::policy::{
    Behaviour, Entry, FormulaRule, GivenOrder, Limit, Options, Policy, Registry, Risk, Rule, Sequencer,
};
use crate::words::{instead, listing, quoted};
pub(in crate::input) use plans::FOLLOW;
use std::{collections::HashMap, sync::Arc};

pub(super) struct PolicyReader<'a> {
    pub registry: &'a Registry,
    pub floor: &'a Floor,
    /// From `--seconds`.
    pub seconds: Option<f64>,
    pub clock: &'a Clock,
    /// Each replication has jobs of its own.
    pub jobs_change: bool,
    pub load: plans::Load<'a>,
    pub warnings: std::cell::RefCell<Vec<String>>,
}

/// What the parts of one policy add up to.
#[derive(Default)]
struct Parts {
    behaviour: Behaviour,
    takes: Vec<&'static str>,
    words: Vec<String>,
}

fn name_of(node: &Node) -> &str {
    let word = |key| {
        let value = node.entry(key).filter(|value| !value.is_null())?;
        Some(value.entry("formula").unwrap_or(value).as_text().unwrap_or("given"))
    };
    let unnamed = if node.as_list().is_some() { "given" } else { "fifo" };
    node.as_text()
        .or(word("name"))
        .or(node.entry("schedule").filter(|own| own.as_map().is_some()).map(|_| "plan"))
        .or(word("schedule"))
        .or(word("sequence"))
        .or(word("dispatch"))
        .or(word("formula"))
        .or(word("assign"))
        .unwrap_or(unnamed)
}

/// Whether the policy orders or assigns the jobs beforehand, on a floor where a bare word is a dispatch rule first.
pub(super) fn needs_a_list(node: &Node, registry: &Registry) -> bool {
    match node.as_map() {
        Some(_) => Fields(node)
            .get("sequence")
            .or(Fields(node).get("schedule"))
            .or(Fields(node).get("keep"))
            .or(Fields(node).get("assign").filter(|rule| rule.name() != "earliest_free"))
            .is_some(),
        None => registry.rules.iter().all(|rule| rule.name != node.name()),
    }
}

/// The scenario's policies that `--policy` names, and any others that it names.
pub(super) fn chosen(listed: &[Node], names: &[String]) -> Read<Vec<Node>> {
    let choose = |name: &String| match listed.iter().find(|node| name_of(node) == name) {
        Some(node) => Ok(node.clone()),
        None if name.starts_with(['{', '[']) => yaml::parse(name, Some("--policy")),
        None => Ok(Node::word(Place::Flag("--policy"), name)),
    };
    names.iter().map(choose).collect()
}

/// With those that a program brings along, unless one of these uses them already.
pub(super) fn with_added(mut nodes: Vec<Node>, changes: &Changes) -> Vec<Node> {
    for (key, name) in changes.added.iter().filter(|_| changes.policy.is_empty()) {
        let words = |node: &Node| {
            [Some(node), node.entry(key), node.entry("start")].map(|word| word?.as_text().map(String::from))
        };
        if !nodes.iter().flat_map(words).any(|word| word.as_ref() == Some(name)) {
            let word = Node::word(Place::Nowhere, name);
            nodes.push(word.with(Kind::Map([].into())).setting(key, word));
        }
    }
    nodes
}

impl PolicyReader<'_> {
    /// `listed` are all of the scenario's, for a misspelt `--policy`.
    pub(super) fn all(&self, nodes: &[Node], listed: &[Node]) -> Read<Vec<Policy>> {
        let mut policies: Vec<Policy> = Vec::new();
        for node in nodes {
            let name = name_of(node);
            if policies.len() == limits::POLICIES {
                return Err(node
                    .fault(format!("these are more than the limit of {} policies; compare fewer", limits::POLICIES)));
            } else if policies.iter().any(|policy| policy.name == name) {
                return Err(
                    node.fault(format!("two policies are named {}; give each a `name` of its own", quoted(name)))
                );
            }
            let map = self.spelt_out(node, listed)?;
            policies.push(self.policy(&map, name).within(|| format!("policy {}", quoted(name)))?);
        }
        Ok(policies)
    }

    /// A bare word or list as the map that it stands for.
    fn spelt_out(&self, node: &Node, listed: &[Node]) -> Read<Node> {
        let (sequences, rules) = (
            self.registry.sequences.iter().map(|entry| entry.name.as_str()),
            self.registry.rules.iter().map(|entry| entry.name.as_str()),
        );
        let key = match node.as_text() {
            _ if node.as_map().is_some() => return Ok(node.clone()),
            None => "sequence",
            Some(word)
                if self.floor.has(Features::ROUTED | Features::HORIZON) && rules.clone().any(|name| name == word) =>
            {
                "dispatch"
            }
            Some(word)
                if self.floor.has(Features::ROUTED) && self.registry.planners.iter().any(|own| own.name == word) =>
            {
                "schedule"
            }
            Some(word) if sequences.clone().any(|name| name == word) => "sequence",
            Some(word) if rules.clone().any(|name| name == word) => "dispatch",
            Some(word) => {
                let own = listed.iter().filter(|node| node.as_map().is_some()).map(name_of);
                let nearest = crate::words::nearest(word, own.chain(sequences).chain(rules));
                let fix =
                    nearest.map_or("`shopsim list` shows them all".into(), |name| format!("did you mean `{name}`?"));
                return Err(node.fault(format!("there is no policy {}; {fix}", quoted(word))));
            }
        };
        Ok(node.with(Kind::Map([].into())).setting(key, node.clone()))
    }

    fn policy(&self, node: &Node, name: &str) -> Read<Policy> {
        let formula = node.entry("dispatch").and_then(|rule| rule.entry("formula")).or(node.entry("formula"));
        if let Some(cut) = formula.filter(|text| text.name().matches('(').count() > text.name().matches(')').count()) {
            return Err(cut.fault("a `)` is missing; if the formula has a comma, put all of it in quotes"));
        }
        let fields = node.fields(&[keys::POLICY, keys::POLICY_OPTIONS])?;
        fields.read("name", Node::text)?;
        let (options, mut parts) = (self.options(fields)?, Parts::default());
        let planner = self.planner(fields, &options, &mut parts)?;
        let sequencer = self.sequencer(fields, &options, &mut parts)?;
        let assigner =
            fields.read("assign", |word| self.make(&self.registry.assigners, word, &options, &mut parts))?.flatten();
        let usual = if sequencer.is_some() && self.floor.has(Features::ROUTED) { Rule::Sequence } else { Rule::Fifo };
        let rule = self.rule(fields, &options, &mut parts)?.unwrap_or(usual);
        // Jobs that are drawn as they come are listed in that order.
        let sequencer = sequencer.filter(|_| {
            self.floor.streams.is_none() || fields.get("sequence").is_none_or(|word| word.name() != "listed")
        });
        let beforehand = sequencer.as_ref().and(fields.get("sequence")).or(assigner.as_ref().and(fields.get("assign")));
        if let Some(word) = beforehand.filter(|_| self.floor.streams.is_some()) {
            return Err(word.fault(
                "it needs all jobs beforehand, and here they keep coming up to the `horizon`; \
                 use a dispatch rule such as `spt` or `edd`, or give each stream a `count` that can be listed",
            ));
        }
        self.check_options(fields, &parts)?;
        parts.behaviour.timed = parts.takes.contains(&"seconds") && matches!(options.limit, Limit::Seconds(_));
        let given = keys::POLICY_OPTIONS
            .iter()
            .map(|key| key.name)
            .chain(["lambda", "follow"])
            .filter_map(|key| Some(format!("{key} {}", fields.get(key)?.as_text()?)));
        parts.words.extend(given);
        let kept = fields.read("keep", |node| self.kept(node, &mut parts))?;
        let release = fields.read("release", |node| self.release(node, &mut parts))?;
        Ok(Policy {
            name: name.into(),
            description: parts.words.join("; "),
            sequencer,
            assigner,
            rule,
            release,
            planner,
            follow: fields.read("follow", |node| node.choice(&FOLLOW))?.unwrap_or(Follow::Order),
            kept,
            lambda: fields.read("lambda", |lambda| lambda.number(0.0..=1.0))?.unwrap_or(0.5),
            behaviour: parts.behaviour.and(self.start_behaviour(fields)),
        })
    }

    fn release(&self, node: &Node, parts: &mut Parts) -> Read<Release> {
        let fields = node.fields(&[keys::RELEASE])?;
        let length = |node: &Node| match ticks(self.clock.length(node)?) {
            0 => Err(node.expected("a time above 0")),
            length => Ok(length),
        };
        let release = Release { norm: fields.need("norm", length)?, every: fields.need("every", length)? };
        let [norm, every] = ["norm", "every"].map(|key| fields.get(key).map_or("", Node::name));
        parts.words.push(format!("jobs are let in from a pool every {every}, up to a load of {norm}"));
        Ok(release)
    }

    fn rule(&self, fields: Fields, options: &Options, parts: &mut Parts) -> Read<Option<Rule>> {
        let holder = match (fields.get("dispatch"), fields.get("formula")) {
            (Some(_), Some(formula)) => return Err(formula.fault("it has both `dispatch` and a `formula`; keep one")),
            (Some(rule), None) if rule.as_map().is_some() => rule.fields(&[keys::FORMULA]).within(|| "`dispatch`")?,
            (_, None) => return fields.read("dispatch", |word| self.make(&self.registry.rules, word, options, parts)),
            (None, Some(_)) => fields,
        };
        let read = |node: &Node| {
            let text = node.as_text().ok_or_else(|| node.expected("a formula, such as 2 * time + next_queue"))?;
            parts.words.push(format!("the lowest {text} first"));
            FormulaRule::new(text, self.floor).map_err(|cause| node.fault(cause))
        };
        Ok(Some(Rule::Other(Arc::new(holder.need("formula", read)?), Asks::Nothing)))
    }

    fn check_options(&self, fields: Fields, parts: &Parts) -> Read<()> {
        let idle = keys::POLICY_OPTIONS
            .iter()
            .find_map(|key| Some((key.name, fields.get(key.name).filter(|_| !parts.takes.contains(&key.name))?)));
        let Some((key, node)) = idle else { return Ok(()) };
        let sequences = self
            .registry
            .sequences
            .iter()
            .filter(|entry| entry.options.contains(&key))
            .map(|entry| format!("sequence: {}", entry.name));
        let rules = self
            .registry
            .rules
            .iter()
            .filter(|entry| entry.options.contains(&key))
            .map(|entry| format!("dispatch: {}", entry.name));
        let plans = self
            .registry
            .planners
            .iter()
            .filter(|entry| entry.options.contains(&key))
            .map(|entry| format!("schedule: {}", entry.name));
        Err(node.fault(format!(
            "`{key}` has no effect here; remove it, or use it with one of {}",
            listing(sequences.chain(plans).chain(rules), 6)
        )))
    }

    fn sequencer(&self, fields: Fields, options: &Options, parts: &mut Parts) -> Read<Option<Arc<dyn Sequencer>>> {
        fields.read("sequence", |node| match node.as_list() {
            Some(_) if self.floor.streams.is_some() => Ok(Arc::new(GivenOrder(Vec::new())) as Arc<dyn Sequencer>),
            Some(ids) => {
                parts.words.push("a given order".into());
                self.given_order(node, ids)
            }
            None => self.make(&self.registry.sequences, node, options, parts),
        })
    }

    fn make<T>(&self, entries: &[Entry<T>], word: &Node, options: &Options, parts: &mut Parts) -> Read<T> {
        let name = word.text()?;
        let Some(entry) = entries.iter().find(|entry| entry.name == name) else {
            return Err(word.fault(format!(
                "{} is not known; {}",
                quoted(name),
                instead(name, entries.iter().map(|entry| entry.name.as_str()))
            )));
        };
        (entry.fits)(self.floor).map_err(|cause| word.fault(format!("`{name}` does not fit this shop: {cause}")))?;
        parts.behaviour = parts.behaviour.and(entry.behaviour);
        parts.takes.extend(entry.options);
        parts.words.push(entry.about.replace(" (default)", ""));
        Ok((entry.make)(options))
    }

    fn options(&self, fields: Fields) -> Read<Options> {
        let effort = fields.read("effort", |effort| effort.number(1e-6..=1e6))?;
        let seconds = fields.read("seconds", |seconds| seconds.number(1e-4..=1e6))?;
        if effort.is_some() && seconds.is_some() {
            return Err(fields.0.fault("it has both `effort` and `seconds`; keep one"));
        }
        let risk = |node: &Node| match node.choice(&Risk::NAMES)? {
            Risk::Deadline if self.floor.shop.deadline.is_none() => {
                Err(node.fault("the scenario has no `deadline`; add one"))
            }
            risk => Ok(risk),
        };
        Ok(Options {
            stage: fields.read("stage", |node| self.stage(node))?,
            start: fields.read("start", |node| self.start(node))?.map(|(start, _)| start),
            limit: self.seconds.or(seconds).map(Limit::Seconds).or(effort.map(Limit::Effort)).unwrap_or_default(),
            risk: fields.read("risk", risk)?,
            assume: fields.read("assume", realization)?,
            k: fields.read("k", |k| k.number(1e-6..=1e6))?,
            k2: fields.read("k2", |k| k.number(1e-6..=1e6))?,
        })
    }

    /// By name, or by number from 1.
    fn stage(&self, node: &Node) -> Read<usize> {
        let (name, mut names) = (node.text()?, self.floor.shop.stages.iter().map(|stage| stage.name.as_str()));
        let unknown = node.fault(format!("there is no stage {}; {}", quoted(name), instead(name, names.clone())));
        names
            .position(|known| known == name)
            .or(node.count(1, self.floor.shop.stages.len()).ok().map(|number| number - 1))
            .ok_or(unknown)
    }

    fn start(&self, node: &Node) -> Read<(Arc<dyn Sequencer>, Behaviour)> {
        let map = if node.as_map().is_some() {
            node.clone()
        } else {
            node.with(Kind::Map([].into())).setting("sequence", node.clone())
        };
        let (fields, mut parts) = (map.fields(&[&keys::POLICY[1..2], keys::POLICY_OPTIONS])?, Parts::default());
        if fields.get("start").is_some_and(|start| start.entry("start").is_some()) {
            return Err(node.fault("the starts are nested too deeply; keep two levels"));
        }
        let start = self
            .sequencer(fields, &self.options(fields)?, &mut parts)?
            .ok_or_else(|| map.fault("`sequence` is missing; add it"))?;
        self.check_options(fields, &parts).map(|()| (start, parts.behaviour.and(self.start_behaviour(fields))))
    }

    fn start_behaviour(&self, fields: Fields) -> Behaviour {
        fields.get("start").and_then(|node| self.start(node).ok()).map(|(_, behaviour)| behaviour).unwrap_or_default()
    }

    fn given_order(&self, list: &Node, ids: &[Node]) -> Read<Arc<dyn Sequencer>> {
        let names: Vec<_> = (0..self.floor.jobs.len()).map(|job| self.floor.jobs.id(job)).collect();
        let mut left: HashMap<&str, usize> = names.iter().map(AsRef::as_ref).zip(0..).collect();
        let mut take = |node: &Node| {
            let id = node.text()?;
            left.remove(id).ok_or_else(|| match names.iter().any(|name| name == id) {
                true => node.fault(format!("job {} is listed twice; keep one", quoted(id))),
                false => node.fault(format!(
                    "there is no job {}; {}",
                    quoted(id),
                    instead(id, names.iter().map(AsRef::as_ref))
                )),
            })
        };
        let order = ids.iter().map(&mut take).collect::<Read<Vec<usize>>>()?;
        match listing(names.iter().filter(|name| left.contains_key(name.as_ref())), 8) {
            lacking if lacking.is_empty() => Ok(Arc::new(GivenOrder(order))),
            lacking => Err(list.fault(format!("the list lacks {lacking}; name every job once"))),
        }
    }
}
