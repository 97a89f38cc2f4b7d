//! The streams under `generate`.

use super::inline_jobs::{per_stage, units};
use super::routes::{Routes, Template};
use super::times::{by_machine, weights};
use crate::import::clock::{Clock, Point};
use crate::input::fault::{Read, Within};
use crate::input::keys;
use crate::input::node::{Fields, Node};
use crate::limits;
use crate::model::{
    DueRule, Family, Operation, Recipe, Route, Routing, Shop, Stream, TICKS_PER_UNIT, Time, TimeRecipe, WorkRecipe,
};
use std::collections::HashMap;

const MOST_TYPES: usize = 10_000;

pub(super) struct Reader<'a> {
    pub shop: &'a Shop,
    pub routes: &'a Routes,
    pub spread: f64,
    pub clock: &'a Clock,
    pub has_horizon: bool,
}

impl Reader<'_> {
    pub(super) fn recipe(&self, node: &Node) -> Read<Recipe> {
        let (list, mut kinds, mut streams) = (node.one_or_many(), HashMap::new(), Vec::new());
        if list.is_empty() || list.len() > limits::STREAMS {
            return Err(node.expected(&format!("a stream, or a list of at most {}", limits::STREAMS)));
        }
        let (mut jobs, mut samples) = (0, 0);
        for (index, entry) in list.iter().enumerate() {
            let stream = self.stream(entry, &mut kinds);
            let stream = if list.len() > 1 { stream.within(|| format!("stream {}", index + 1)) } else { stream }?;
            // Only jobs that come one after another up to a horizon need not all be held at once.
            let held = stream.count.filter(|_| !self.has_horizon || stream.interarrival.is_none()).unwrap_or(0);
            let steps = match &stream.routing {
                Routing::Given(routes) => routes.iter().map(|route| route.0.len()).max().unwrap_or(0),
                _ => self.shop.stages.len(),
            };
            (jobs, samples) = (jobs + held, samples + stream.samples());
            limits::check_size(jobs.max(samples), steps)
                .map_err(|cause| entry.entry("count").unwrap_or(entry).fault(cause))?;
            streams.push(stream);
        }
        let mut names = vec![String::new(); kinds.len()];
        kinds.into_iter().for_each(|(name, number)| names[number as usize] = name);
        Ok(Recipe { streams, kinds: names.into(), spread: self.spread })
    }

    fn stream(&self, node: &Node, numbers: &mut HashMap<String, u32>) -> Read<Stream> {
        let (fields, clock) = (node.fields(&[keys::GENERATE])?, self.clock);
        let most = if self.has_horizon { limits::STREAMED_JOBS } else { limits::JOBS };
        let count = fields.read("count", |count| count.count(1, most))?;
        if let Some((node, count)) =
            fields.get("count").zip(count).filter(|_| !self.has_horizon && fields.get("times").is_some())
        {
            limits::check_size(count, self.shop.stages.len()).map_err(|cause| node.fault(cause))?;
        }
        let interarrival = fields.read("interarrival", |node| match clock.time(node)? {
            gap if count.is_none() && gap.planned(0.5) < 1.0 => {
                Err(node.fault("jobs would arrive without end at one instant; write a time above 0"))
            }
            gap => Ok(gap),
        })?;
        if count.is_none() && !self.has_horizon {
            let what = if interarrival.is_some() { "the stream" } else { "this endless supply" };
            return Err(node.fault(format!(
                "`count` is missing, and with no `horizon` {what} would never stop; add one of the two"
            )));
        }
        let quantity = fields.read("quantity", |node| match interarrival {
            Some(_) => whole_numbers(node, 0.0, 1e6),
            None => Err(node.fault(
                "it is the number of jobs in each arrival, and needs an `interarrival`; add one, or use `count`",
            )),
        })?;
        let kinds = fields.read("type", kinds)?.unwrap_or_default();
        let mix = kinds.iter().scan(0.0, |sum, (name, share)| {
            let next = numbers.len() as u32;
            *sum += share;
            Some((*numbers.entry(name.clone()).or_insert(next), *sum))
        });
        let due = |node: &Node| match node.as_map().is_some() && node.entry("dist").is_none() {
            true => node
                .fields(&[keys::FLOW_FACTOR])?
                .need("flow_factor", |factor| factor.number(0.0..=1e6))
                .map(DueRule::FlowFactor),
            false => clock.time(node).map(DueRule::Allowance),
        };
        Ok(Stream {
            count,
            seed: fields.read("seed", |seed| seed.whole(0..=u64::MAX))?,
            first: fields.read("first", |first| clock.instant(first, Point::Release))?.unwrap_or(0).max(0),
            interarrival,
            quantity,
            mix: mix.collect(),
            weight: fields.read("weight", |node| clock.time(node))?,
            due: fields.read("due", due)?,
            routing: self.routing(fields, &kinds)?,
        })
    }

    fn routing(&self, fields: Fields, kinds: &[(String, f64)]) -> Read<Routing> {
        let (Self { shop, clock, .. }, units) = (self, units(fields)?);
        let given = |template: &Template| {
            let spread = |operation: Operation| Operation { work: operation.work.spread(self.spread), ..operation };
            let route = Vec::from_iter(template.for_units(units).into_iter().map(spread));
            let work = Route(&route).expected(|index| route[index].planned_work());
            (route.into(), work)
        };
        let work =
            |stage: usize, node: &Node| match by_machine(node, shop.machines_of(stage), |node| time(node, clock))? {
                Some(each) => Ok(WorkRecipe::ByMachine(each)),
                None => time(node, clock).map(WorkRecipe::Same),
            };
        let times = fields.read("times", |node| match per_stage(node, shop, work)? {
            times if times.iter().all(Option::is_none) => Err(node.fault("every stage is skipped; give one a time")),
            times => Ok(Routing::Times(times)),
        })?;
        let route = fields.read("route", |node| match node.entry("random") {
            Some(_) => node.fields(&[keys::RANDOM_ROUTE])?.need("random", |node| self.random_route(node)),
            None => Ok(Routing::Given(vec![given(&Template::read(node, shop, clock)?); kinds.len().max(1)])),
        })?;
        times.or(route).map(Ok).unwrap_or_else(|| {
            let names = kinds.iter().map(|kind| Some(kind.0.as_str())).chain(kinds.is_empty().then_some(None));
            let of_type = |name| self.routes.of(name, fields.get("type").unwrap_or(fields.0)).map(given);
            names.map(of_type).collect::<Read<_>>().map(Routing::Given)
        })
    }

    fn random_route(&self, node: &Node) -> Read<Routing> {
        let (fields, stages) = (node.fields(&[keys::RANDOM_STEPS])?, self.shop.stages.len());
        let steps = fields.need("steps", |node| whole_numbers(node, 1.0, stages as f64))?;
        Ok(Routing::Random { steps, time: fields.need("time", |node| time(node, self.clock))?, stages })
    }
}

/// A count that may be drawn, as so many units. `[low, high]` gives each whole number the same chance.
pub(super) fn whole_numbers(node: &Node, least: f64, most: f64) -> Read<Time> {
    let drawn = match node.as_list() {
        Some([low, high]) => {
            let family = node.setting("dist", Node::word(node.place, "integer"));
            Clock::default().time(&family.setting("low", low.clone()).setting("high", high.clone()))?
        }
        _ => Clock::default().time(node)?,
    };
    let (low, high) = drawn.range();
    let is_whole = |value: f64| value.fract() == 0.0;
    let are_whole = match &drawn {
        Time::Drawn(drawn) => {
            is_whole(drawn.shift())
                && match drawn.family() {
                    Family::Empirical { values } => values.iter().copied().all(is_whole),
                    Family::Weighted { values } => values.iter().all(|value| is_whole(value.0)),
                    family => matches!(family, Family::Integer { .. }),
                }
        }
        _ => is_whole(low / TICKS_PER_UNIT),
    };
    match are_whole && low >= least * TICKS_PER_UNIT && high <= most * TICKS_PER_UNIT {
        true if drawn.planned(0.5) >= 1e-3 * TICKS_PER_UNIT => Ok(drawn),
        true => Err(node.fault("it is 0, or nearly always; write a larger one")),
        false => Err(node.fault(format!(
            "it must give whole numbers from {least} to {most}; write one, [low, high], or an `integer` or `empirical` distribution"
        ))),
    }
}

fn time(node: &Node, clock: &Clock) -> Read<TimeRecipe> {
    let end = |node: &Node| {
        if node.as_list().is_some() { Err(node.expected("a number or a distribution")) } else { clock.time(node) }
    };
    match node.as_list() {
        Some([low, high]) => match (end(low)?, end(high)?) {
            (low, high) if low.range().0 > high.range().1 => {
                Err(node.fault("the bounds are reversed; write [low, high]"))
            }
            (low, high) => Ok(TimeRecipe::Bounds(low, high)),
        },
        _ => clock.time(node).map(TimeRecipe::Known),
    }
}

/// The types, each with its share.
fn kinds(node: &Node) -> Read<Vec<(String, f64)>> {
    const FORM: &str = "a list of types, their shares by name, or an `integer` or `empirical` distribution";
    let given: Vec<(String, f64)> = match (node.as_map(), node.entry("values")) {
        (Some(_), Some(values)) if node.entry("dist").is_some_and(|dist| dist.name() == "empirical") => {
            let Some(shares) = node.entry("weights").filter(|shares| !shares.is_null()) else { return kinds(values) };
            let shares = weights(shares, values.one_or_many().len()).within(|| "`weights`")?;
            values
                .one_or_many()
                .iter()
                .zip(shares)
                .map(|(kind, share)| Ok((kind.text()?.into(), share)))
                .collect::<Read<_>>()?
        }
        (Some(_), _) if node.entry("dist").is_some() => match Clock::default().time(node)? {
            Time::Fixed(only) => vec![((only / TICKS_PER_UNIT).to_string(), 1.0)],
            Time::Drawn(drawn) => match *drawn.family() {
                Family::Integer { .. } => {
                    let (low, high) = drawn.support();
                    (low as u64..=high as u64).take(MOST_TYPES + 1).map(|kind| (kind.to_string(), 1.0)).collect()
                }
                _ => return Err(node.expected(FORM)),
            },
            _ => return Err(node.expected(FORM)),
        },
        (Some(shares), _) => shares
            .iter()
            .map(|(kind, share)| Ok((kind.text()?.into(), share.number(0.0..=1e9)?)))
            .collect::<Read<_>>()?,
        (None, _) => node.one_or_many().iter().map(|kind| Ok((kind.text()?.into(), 1.0))).collect::<Read<_>>()?,
    };
    if given.len() > MOST_TYPES {
        return Err(node.fault(format!("these are more than the limit of {MOST_TYPES} types; use fewer")));
    }
    let mut kinds: Vec<(String, f64)> = Vec::new();
    for (kind, share) in given.into_iter().filter(|&(_, share)| share > 0.0) {
        match kinds.iter_mut().find(|(known, _)| *known == kind) {
            Some((_, total)) => *total += share,
            None => kinds.push((kind, share)),
        }
    }
    if kinds.is_empty() { Err(node.expected(FORM)) } else { Ok(kinds) }
}
