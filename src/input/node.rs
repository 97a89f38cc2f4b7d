//! A scenario as a tree of values that know their place, and the ways to read one.

use super::fault::{Fault, Place, Read, Within};
use super::keys::Key;
use crate::words::{instead, quoted};
use std::{ops::RangeInclusive, rc::Rc};

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub place: Place,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    /// With its text as typed.
    Scalar(Rc<str>, Typed),
    List(Rc<[Node]>),
    Map(Rc<[(Node, Node)]>),
}

/// What YAML takes a scalar for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Typed {
    Null,
    Flag(bool),
    Number(f64),
    Text,
}

impl Node {
    pub(super) fn word(place: Place, text: &str) -> Self {
        Self { place, kind: Kind::Scalar(text.into(), Typed::Text) }
    }

    pub(super) fn with(&self, kind: Kind) -> Self {
        Self { place: self.place, kind }
    }

    pub(super) fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault::Here(self.place, cause.into())
    }

    pub(super) fn expected(&self, what: &str) -> Fault {
        let found = match &self.kind {
            Kind::Scalar(text, _) if text.is_empty() => "nothing".into(),
            Kind::Scalar(text, _) => quoted(text),
            Kind::List(items) => format!("a list of {}", items.len()),
            Kind::Map(_) => "a map".into(),
        };
        self.fault(format!("found {found}; write {what}"))
    }

    pub(super) fn is_null(&self) -> bool {
        matches!(self.kind, Kind::Scalar(_, Typed::Null))
    }

    pub(super) fn as_text(&self) -> Option<&str> {
        if let Kind::Scalar(text, _) = &self.kind { Some(text) } else { None }
    }

    pub(super) fn as_list(&self) -> Option<&[Node]> {
        if let Kind::List(items) = &self.kind { Some(items) } else { None }
    }

    pub(super) fn as_map(&self) -> Option<&[(Node, Node)]> {
        if let Kind::Map(entries) = &self.kind { Some(entries) } else { None }
    }

    pub(super) fn as_number(&self) -> Option<f64> {
        match &self.kind {
            Kind::Scalar(_, Typed::Number(number)) => Some(*number),
            Kind::Scalar(text, Typed::Text) => text.parse().ok(),
            _ => None,
        }
    }

    /// A key's text. Keys are always scalars.
    pub(super) fn name(&self) -> &str {
        self.as_text().unwrap_or_default()
    }

    pub(super) fn entry(&self, key: &str) -> Option<&Node> {
        self.as_map()?.iter().find(|(name, _)| name.name() == key).map(|(_, value)| value)
    }

    /// This map with `key` set to `value`.
    pub(super) fn setting(&self, key: &str, value: Node) -> Self {
        let others = self.as_map().unwrap_or_default().iter().filter(|(name, _)| name.name() != key).cloned();
        self.with(Kind::Map(others.chain([(Node::word(value.place, key), value)]).collect()))
    }

    /// Text that is the same for two nodes only if their values are, wherever they stand.
    pub(super) fn spelling(&self) -> String {
        match &self.kind {
            Kind::Scalar(text, typed) => format!("{text:?}{typed:?},"),
            Kind::List(items) => format!("[{}]", String::from_iter(items.iter().map(Self::spelling))),
            Kind::Map(entries) => {
                format!(
                    "{{{}}}",
                    String::from_iter(entries.iter().map(|(key, value)| key.spelling() + &value.spelling()))
                )
            }
        }
    }

    /// A list's items, or the one value that stands in its place.
    pub(super) fn one_or_many(&self) -> &[Node] {
        self.as_list().unwrap_or(std::slice::from_ref(self))
    }

    pub(super) fn text(&self) -> Read<&str> {
        self.as_text().filter(|text| !text.trim().is_empty()).ok_or_else(|| self.expected("a name"))
    }

    pub(super) fn list(&self, what: &str) -> Read<&[Node]> {
        self.as_list().ok_or_else(|| self.expected(what))
    }

    pub(super) fn map(&self, what: &str) -> Read<&[(Node, Node)]> {
        self.as_map().ok_or_else(|| self.expected(what))
    }

    pub(super) fn flag(&self) -> Read<bool> {
        match self.name().to_lowercase().as_str() {
            "true" | "yes" | "on" => Ok(true),
            "false" | "no" | "off" => Ok(false),
            _ => Err(self.expected("true or false")),
        }
    }

    pub(super) fn number(&self, range: RangeInclusive<f64>) -> Read<f64> {
        let short = |number: f64| if number.abs() >= 1e6 { format!("{number:e}") } else { number.to_string() };
        let number = self.as_number().filter(|number| range.contains(number)).map(|number| number + 0.0);
        number.ok_or_else(|| {
            self.expected(&format!("a number from {} to {}", short(*range.start()), short(*range.end())))
        })
    }

    pub(super) fn whole(&self, range: RangeInclusive<u64>) -> Read<u64> {
        // Arithmetic such as `$(0.1 * n)` may miss a whole number by a hair.
        let nearly = |number: f64| {
            ((number - number.round()).abs() < 1e-9 && (0.0..9e15).contains(&number)).then(|| number.round() as u64)
        };
        let whole = self.name().parse().ok().or_else(|| self.as_number().and_then(nearly));
        whole.filter(|whole| range.contains(whole)).ok_or_else(|| match range.into_inner() {
            (least, u64::MAX) => self.expected(&format!("a whole number, {least} or more")),
            (least, most) => self.expected(&format!("a whole number from {least} to the limit of {most}")),
        })
    }

    pub(super) fn count(&self, least: usize, most: usize) -> Read<usize> {
        self.whole(least as u64..=most as u64).map(|count| count as usize)
    }

    pub(super) fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Read<T> {
        let (word, names) = (self.name(), choices.iter().map(|choice| choice.0));
        let found = choices.iter().find(|(name, _)| *name == word.replace('-', "_")).map(|choice| choice.1);
        found.ok_or_else(|| match self.as_text() {
            Some(_) => self.fault(format!("{} is not known; {}", quoted(word), instead(word, names))),
            None => self.expected(&format!("one of {}", crate::words::listing(names, 30))),
        })
    }

    /// This map, which may hold only the keys in `groups`.
    pub(super) fn fields(&self, groups: &[&[Key]]) -> Read<Fields<'_>> {
        let known = groups.iter().flat_map(|keys| keys.iter().map(|key| key.name));
        let Some(entries) = self.as_map() else {
            return Err(self.expected(&format!("a map with keys such as {}", crate::words::listing(known.take(4), 4))));
        };
        match entries.iter().find(|(key, _)| !known.clone().any(|name| name == key.name())) {
            Some((key, _)) => {
                Err(key.fault(format!("unknown key {}; {}", quoted(key.name()), instead(key.name(), known))))
            }
            None => Ok(Fields(self)),
        }
    }
}

/// A map whose keys are all known. A key set to `null` counts as left out.
#[derive(Clone, Copy)]
pub(super) struct Fields<'a>(pub &'a Node);

impl<'a> Fields<'a> {
    pub(super) fn get(self, key: &str) -> Option<&'a Node> {
        self.0.entry(key).filter(|value| !value.is_null())
    }

    pub(super) fn read<T>(self, key: &str, read: impl FnOnce(&'a Node) -> Read<T>) -> Read<Option<T>> {
        self.get(key).map(read).transpose().within(|| format!("`{key}`"))
    }

    pub(super) fn need<T>(self, key: &str, read: impl FnOnce(&'a Node) -> Read<T>) -> Read<T> {
        self.read(key, read)?.ok_or_else(|| self.0.fault(format!("`{key}` is missing; add it")))
    }
}
