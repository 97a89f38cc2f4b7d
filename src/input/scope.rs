//! Puts the factors' levels in place of `$n` and `$(…)`.

use super::fault::{Fault, Read};
use super::node::{Kind, Node, Typed};
use crate::limits::VALUES;
use crate::model::{Formula, is_name, is_name_part};
use crate::words::{instead, quoted};
use std::cell::Cell;

/// A level may use other names, up to this depth.
const DEPTH: usize = 8;

#[derive(Default)]
pub(super) struct Scope {
    /// A later entry hides an earlier one.
    pub names: Vec<(String, Node)>,
    steps: Cell<usize>,
}

enum Use<'a> {
    Name(&'a str),
    Sum(&'a str),
}

fn use_in(node: &Node) -> Option<Use<'_>> {
    let rest = node.as_text()?.strip_prefix('$')?.trim_end();
    if is_name(rest) { Some(Use::Name(rest)) } else { rest.starts_with('(').then_some(Use::Sum(rest)) }
}

/// The names after each `$` in a dispatch formula, each with the text that follows it.
fn in_formula<'a>(key: &Node, value: &'a Node) -> impl Iterator<Item = (&'a str, &'a str)> {
    let text =
        if key.name() == "formula" && !value.name().strip_prefix('$').is_some_and(is_name) { value.name() } else { "" };
    text.split('$').skip(1).map(|rest| rest.split_at(rest.find(|c| !is_name_part(c)).unwrap_or(rest.len())))
}

/// Whether some `$` under `node` uses a name that passes `test`.
pub(super) fn uses(node: &Node, test: &dyn Fn(&str) -> bool) -> bool {
    match (&node.kind, use_in(node)) {
        (_, Some(Use::Name(text) | Use::Sum(text))) => text.split(|c| !is_name_part(c)).any(test),
        (Kind::List(items), _) => items.iter().any(|item| uses(item, test)),
        (Kind::Map(entries), _) => {
            entries.iter().any(|(key, value)| uses(value, test) || in_formula(key, value).any(|(name, _)| test(name)))
        }
        _ => false,
    }
}

impl Scope {
    pub(super) fn fill(&self, node: &Node) -> Read<Node> {
        self.fill_at(node, 0)
    }

    fn fill_at(&self, node: &Node, depth: usize) -> Read<Node> {
        if self.steps.replace(self.steps.get() + usize::from(depth > 0)) > VALUES {
            return Err(node.fault(super::yaml::too_many()));
        }
        let blame = |cause: String| node.fault(format!("{}: {cause}", quoted(node.name())));
        let fill = |node| self.fill_at(node, depth);
        Ok(match (&node.kind, use_in(node)) {
            (_, Some(_)) if depth > DEPTH => return Err(blame("it is defined by itself; give it a value".into())),
            (_, Some(Use::Name(name))) => self.fill_at(self.level(name).map_err(blame)?, depth + 1)?,
            (_, Some(Use::Sum(sum))) => {
                let formula = Formula::parse(sum, &mut |name| self.number(name, depth));
                let value = formula.and_then(|formula| formula.finite_value(|&value| value)).map_err(blame)?;
                node.with(Kind::Scalar(value.to_string().into(), Typed::Number(value)))
            }
            (Kind::List(items), _) => node.with(Kind::List(items.iter().map(fill).collect::<Read<_>>()?)),
            (Kind::Map(entries), _) => {
                let entries = entries.iter().map(|(key, value)| Ok((key.clone(), self.fill_entry(key, value, depth)?)));
                node.with(Kind::Map(entries.collect::<Read<_>>()?))
            }
            _ => node.clone(),
        })
    }

    fn fill_entry(&self, key: &Node, value: &Node, depth: usize) -> Read<Node> {
        if in_formula(key, value).next().is_none() {
            return self.fill_at(value, depth);
        }
        let mut text = value.name().split('$').next().unwrap_or_default().to_string();
        for (name, rest) in in_formula(key, value) {
            match (!name.is_empty())
                .then(|| self.number(name, depth))
                .transpose()
                .map_err(|cause| value.fault(cause))?
            {
                Some(number @ ..0.0) => text += &format!("({number})"),
                Some(number) => text += &number.to_string(),
                None => {
                    return Err(value.fault("in a formula, write each factor as $NAME, with no brackets after the `$`"));
                }
            }
            text += rest;
        }
        Ok(Node::word(value.place, &text))
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.names.iter().any(|(known, _)| known == name)
    }

    /// For a formula.
    pub(super) fn value(&self, name: &str) -> Result<f64, String> {
        let fix = "give its levels numbers of their own, as in [{shift: day, hours: 8}, {shift: both, hours: 16}]";
        self.number(name, 0).map_err(|cause| cause.replace(&format!("use it as ${name}"), fix))
    }

    fn level(&self, name: &str) -> Result<&Node, String> {
        let found = self.names.iter().rev().find(|(known, _)| known == name);
        found.map(|(_, level)| level).ok_or_else(|| match self.names.is_empty() {
            true => format!("there is no factor {}; add it under `factors`, or pass --set {name}=VALUE", quoted(name)),
            false => {
                let known = self.names.iter().map(|(known, _)| known.as_str());
                format!("there is no factor {}; {}", quoted(name), instead(name, known))
            }
        })
    }

    fn number(&self, name: &str, depth: usize) -> Result<f64, String> {
        let level = self.fill_at(self.level(name)?, depth + 1).map_err(|fault| match fault {
            Fault::Here(_, cause) => cause,
            Fault::Elsewhere(error) => error.to_string(),
        })?;
        match level.kind {
            Kind::Scalar(_, Typed::Flag(flag)) => Ok(f64::from(flag)),
            _ => level.as_number().ok_or_else(|| format!("the level of `{name}` is not a number; use it as ${name}")),
        }
    }
}
