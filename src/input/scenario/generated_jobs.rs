//! The recipe under `generate`.

use super::inline_jobs::per_stage;
use super::times::by_machine;
use crate::import::clock::Clock;
use crate::input::fault::Read;
use crate::input::keys;
use crate::input::node::Node;
use crate::limits;
use crate::model::{DueRule, Family, Recipe, Shop, TICKS_PER_UNIT, Time, TimeRecipe, WorkRecipe};
use crate::study::JobSource;
use std::sync::Arc;

const MOST_TYPES: usize = 10_000;

pub(super) fn source(node: &Node, shop: &Shop, spread: f64, clock: &Clock) -> Read<JobSource> {
    let fields = node.fields(&[keys::GENERATE])?;
    let count = fields.need("count", |node| {
        let count = node.count(1, limits::JOBS)?;
        limits::check_size(count, shop.stages.len()).map(|()| count).map_err(|cause| node.fault(cause))
    })?;
    let work = |stage: usize, node: &Node| match by_machine(node, shop.machines_of(stage), |node| time(node, clock))? {
        Some(each) => Ok(WorkRecipe::ByMachine(each)),
        None => time(node, clock).map(WorkRecipe::Same),
    };
    let times = fields.need("times", |node| match per_stage(node, shop, work)? {
        times if times.iter().all(Option::is_none) => Err(node.fault("every stage is skipped; give one a time")),
        times => Ok(times),
    })?;
    let (kinds, mut kind_shares): (Vec<String>, Vec<f64>) =
        fields.read("type", kinds)?.unwrap_or_default().into_iter().unzip();
    for kind in 1..kind_shares.len() {
        kind_shares[kind] += kind_shares[kind - 1];
    }
    let due = |node: &Node| match node.as_map().is_some() && node.entry("dist").is_none() {
        true => node
            .fields(&[keys::FLOW_FACTOR])?
            .need("flow_factor", |factor| factor.number(0.0..=1e6))
            .map(DueRule::FlowFactor),
        false => clock.time(node).map(DueRule::Allowance),
    };
    let recipe = Recipe {
        count,
        times,
        kinds: kinds.into(),
        kind_shares,
        weight: fields.read("weight", |node| clock.time(node))?,
        interarrival: fields.read("interarrival", |node| clock.time(node))?,
        due: fields.read("due", due)?,
        spread,
    };
    Ok(JobSource::Drawn { recipe: Arc::new(recipe), seed: fields.read("seed", |seed| seed.whole(0..=u64::MAX))? })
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
            return kinds(values);
        }
        (Some(_), _) if node.entry("dist").is_some() => match Clock::default().time(node)? {
            Time::Fixed(only) => vec![((only / TICKS_PER_UNIT).to_string(), 1.0)],
            Time::Drawn(drawn) => match *drawn.family() {
                Family::Integer { low, high } => {
                    (low as u64..=high as u64).take(MOST_TYPES + 1).map(|kind| (kind.to_string(), 1.0)).collect()
                }
                _ => return Err(node.expected(FORM)),
            },
            Time::Bounds(..) => return Err(node.expected(FORM)),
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
