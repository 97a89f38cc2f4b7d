//! Times as a scenario writes them: numbers, bounds and distributions.

use crate::import::clock::{Clock, Point};
use crate::import::dates::duration;
use crate::input::fault::{Read, Within};
use crate::input::keys;
use crate::input::node::{Fields, Node};
use crate::model::{Distribution, Family, MAX_UNITS, Machine, Ticks, Time, ticks};
use crate::words::{instead, listing, quoted};
use std::sync::Arc;

/// Each family with the keys that it takes.
pub(in crate::input) const FAMILIES: [(&str, &[&str]); 11] = [
    ("uniform", &["low", "high", "mean", "sd"]),
    ("integer", &["low", "high"]),
    ("normal", &["mean", "sd", "low", "high"]),
    ("lognormal", &["mean", "sd"]),
    ("gamma", &["mean", "sd"]),
    ("exponential", &["mean"]),
    ("erlang", &["mean", "k"]),
    ("weibull", &["shape", "scale"]),
    ("triangular", &["low", "mode", "high"]),
    ("pert", &["low", "mode", "high"]),
    ("empirical", &["values", "weights"]),
];

impl Clock {
    /// A fixed length of time, in units.
    pub(super) fn length(&self, node: &Node) -> Read<f64> {
        let length = match duration(node.name()) {
            Some(seconds) => Some(self.in_units(seconds, node.name()).map_err(|cause| node.fault(cause))?),
            None => node.as_number(),
        };
        match length {
            Some(length) if (0.0..=MAX_UNITS).contains(&length) => Ok(length + 0.0),
            Some(..0.0) => Err(node.fault(format!("the time {} is negative; write 0 or more", node.name()))),
            _ => Err(node.expected(&format!("a time as a finite number from 0 to {MAX_UNITS:e}"))),
        }
    }

    /// A time, a date or a time of day. One before the start is negative.
    pub(super) fn instant(&self, node: &Node, point: Point) -> Read<Ticks> {
        match self.until(node.name(), point, None, false) {
            Some(time) => time.map(ticks).map_err(|cause| node.fault(cause)),
            None => self.length(node).map(ticks),
        }
    }

    pub(super) fn time(&self, node: &Node) -> Read<Time> {
        match node.as_list() {
            Some([low, high]) => match (self.length(low)?, self.length(high)?) {
                (low, high) if low <= high => Ok(Time::between(low, high)),
                (low, high) => {
                    Err(node.fault(format!("the bounds [{low}, {high}] are reversed; write [{high}, {low}]")))
                }
            },
            Some(_) => Err(node.expected("bounds as [low, high]")),
            None if node.as_map().is_some() => self.drawn(node),
            None => self.length(node).map(Time::fixed),
        }
    }

    fn drawn(&self, node: &Node) -> Read<Time> {
        let fields = node.fields(&[keys::DISTRIBUTION])?;
        let (name, takes) = fields.need("dist", |dist| dist.choice(&FAMILIES.map(|family| (family.0, family))))?;
        let mut given = node.as_map().unwrap_or_default().iter().map(|(key, _)| key);
        if let Some(key) = given.find(|key| !["dist", "shift"].contains(&key.name()) && !takes.contains(&key.name())) {
            return Err(key.fault(format!("{name} takes no `{}`; give {}", key.name(), listing(takes, 4))));
        }
        let distribution = self.family(name, fields).and_then(|family| {
            Distribution::new(family).map_err(|cause| node.fault(format!("{cause}; correct its parameters")))
        });
        let distribution =
            distribution.within(|| name)?.shifted(fields.read("shift", |shift| self.length(shift))?.unwrap_or(0.0));
        Ok(match distribution.support() {
            (low, high) if low == high => Time::fixed(low),
            _ => Time::Drawn(Arc::new(distribution)),
        })
    }

    fn family(&self, name: &str, fields: Fields) -> Read<Family> {
        let maybe = |key| fields.read(key, |node| self.length(node));
        let need = |key| fields.need(key, |node| self.length(node));
        let has = |keys: [&str; 2]| keys.iter().any(|key| fields.get(key).is_some());
        Ok(match name {
            "uniform" if has(["low", "high"]) && has(["mean", "sd"]) => {
                return Err(fields.0.fault("it is given twice over; keep `low` and `high`, or `mean` and `sd`"));
            }
            "uniform" if has(["mean", "sd"]) => {
                let (mean, reach) = (need("mean")?, need("sd")? * 3f64.sqrt());
                if reach > mean {
                    return Err(fields
                        .0
                        .fault(format!("it would reach below 0; keep `sd` under {:.4}", mean / 3f64.sqrt())));
                }
                Family::Uniform { low: mean - reach, high: mean + reach }
            }
            "uniform" => Family::Uniform { low: need("low")?, high: need("high")? },
            "integer" => Family::Integer { low: need("low")?, high: need("high")? },
            "normal" => {
                let (low, high) = (maybe("low")?.unwrap_or(0.0), maybe("high")?.unwrap_or(f64::INFINITY));
                Family::Normal { mean: need("mean")?, sd: need("sd")?, low, high }
            }
            "lognormal" => Family::Lognormal { mean: need("mean")?, sd: need("sd")? },
            "gamma" => Family::Gamma { mean: need("mean")?, sd: need("sd")? },
            "exponential" => Family::Exponential { mean: need("mean")? },
            "erlang" => Family::Erlang { mean: need("mean")?, k: fields.need("k", |k| k.count(1, 1_000_000))? as u32 },
            "weibull" => Family::Weibull {
                shape: fields.need("shape", |shape| shape.number(0.01..=1e6))?,
                scale: need("scale")?,
            },
            "triangular" => Family::Triangular { low: need("low")?, mode: need("mode")?, high: need("high")? },
            "pert" => Family::Pert { low: need("low")?, mode: need("mode")?, high: need("high")? },
            _ => {
                let values =
                    |node: &Node| node.list("a list of times")?.iter().map(|value| self.length(value)).collect();
                let values: Vec<f64> = fields.need("values", values)?;
                let Some(weights) = fields.read("weights", |node| weights(node, values.len()))? else {
                    return Ok(Family::Empirical { values });
                };
                let added_up =
                    values.into_iter().zip(weights).filter(|pair| pair.1 > 0.0).scan(0.0, |sum, (value, weight)| {
                        *sum += weight;
                        Some((value, *sum))
                    });
                Family::Weighted { values: added_up.collect() }
            }
        })
    }
}

pub(super) fn weights(node: &Node, values: usize) -> Read<Vec<f64>> {
    match node.list("a list of numbers, one for each value")? {
        list if list.len() == values => list.iter().map(|weight| weight.number(0.0..=1e12)).collect(),
        list => Err(node.fault(format!("there are {values} `values` and {} of these; give one for each", list.len()))),
    }
}

/// The entry of each machine of a bank, if `node` is a `by_machine` map.
pub(super) fn by_machine<T>(
    node: &Node,
    bank: &[Machine],
    read: impl Fn(&Node) -> Read<T>,
) -> Read<Option<Vec<Option<T>>>> {
    let Some(entries) = node.entry("by_machine") else { return Ok(None) };
    node.fields(&[keys::BY_MACHINE])?;
    let mut times: Vec<Option<T>> = bank.iter().map(|_| None).collect();
    for (key, time) in entries.map("times by machine name")? {
        let Some(machine) = bank.iter().position(|machine| machine.name == key.name()) else {
            let fix = instead(key.name(), bank.iter().map(|machine| machine.name.as_str()));
            return Err(key.fault(format!("it has no machine {}; {fix}", quoted(key.name()))));
        };
        times[machine] =
            (!time.is_null()).then(|| read(time)).transpose().within(|| format!("machine {}", quoted(key.name())))?;
    }
    match times.iter().any(Option::is_some) {
        true => Ok(Some(times)),
        false => Err(node.fault("`by_machine` names no machine; name one, or write null to skip the stage")),
    }
}

pub(super) fn spans<T>(node: &Node, example: &str, read: impl Fn(&Node, [&Node; 2]) -> Read<T>) -> Read<Vec<T>> {
    let form = format!("a list of periods, such as {example}");
    let span = |node: &Node| match node.list(&form)? {
        [from, to] => read(node, [from, to]),
        _ => Err(node.expected("a period as [from, to]")),
    };
    node.list(&form)?.iter().map(span).collect()
}
