//! YAML text to a tree of nodes; the only user of `serde_yaml`.
//!
//! That parser gives either a scalar's type or its text, so the text is read twice: first for the tokens, which also
//! enforces the limits, and then for the scalars as typed. Those are slices of the text, which tells their place.

mod anchors;

use super::fault::{Fault, Place, Read};
use super::node::{Kind, Node, Typed};
use crate::limits::{NESTING, VALUES};
use crate::words::quoted;
use anchors::Renamed;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use std::{collections::HashSet, fmt};

/// With `flag`, every node is placed at that argument.
pub(super) fn parse(text: &str, flag: Option<&'static str>) -> Read<Node> {
    let refuse = |(byte, cause): (usize, String)| Fault::Here(flag.map_or(Place::At(byte as u32), Place::Flag), cause);
    weigh(text).map_err(refuse)?;
    match Renamed::of(text) {
        Ok(renamed) => build(&renamed, flag),
        // Any other fault in the text is the likelier cause.
        Err(doubt) => build(&Renamed::unchanged(text), flag).and(Err(refuse(doubt))),
    }
}

fn build(source: &Renamed, flag: Option<&'static str>) -> Read<Node> {
    let text = &*source.text;
    let place = |byte: usize| flag.map_or(Place::At(source.original(byte) as u32), Place::Flag);
    let explain = |error: serde_yaml::Error| {
        let byte = error.location().map_or(0, |location| byte_of(text, location.line(), location.column()));
        Fault::Here(place(byte), in_plain_words(text, byte, &error.to_string()))
    };
    let mut survey = Survey { tokens: Vec::new(), depth: 0, bulk: 0 };
    survey.deserialize(serde_yaml::Deserializer::from_str(text)).map_err(explain)?;
    if let [Token::Scalar(Typed::Null)] = survey.tokens[..] {
        return Ok(Node { place: place(0), kind: Kind::Scalar("".into(), Typed::Null) });
    }
    let mut builder = Builder { source, tokens: survey.tokens.into_iter(), place: place(0), fault: None };
    let tree = builder.deserialize(serde_yaml::Deserializer::from_str(text)).map_err(explain)?;
    builder.fault.map_or(Ok(tree), Err)
}

/// The parser holds a whole file's events before any is seen, and slows down badly inside many brackets.
fn weigh(text: &str) -> Result<(), (usize, String)> {
    let (mut depth, mut values, mut last) = (0usize, 0, b'\n');
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'[' | b'{' => (depth, values) = (depth + 1, values + 1),
            b']' | b'}' => depth = depth.saturating_sub(1),
            b',' | b':' => values += 1,
            b' ' | b'\n' if matches!(last, b'-' | b'?') => values += 1,
            _ => {}
        }
        last = byte;
        if depth > 8 * NESTING {
            return Err((at, too_deep()));
        } else if values > VALUES {
            return Err((at, too_many()));
        }
    }
    Ok(())
}

fn too_deep() -> String {
    format!("the nesting is deeper than the limit of {NESTING}; check the brackets and aliases")
}

pub(super) fn too_many() -> String {
    format!("with its aliases written out the scenario passes the limit of {VALUES} values; put the jobs in a CSV file")
}

fn byte_of(text: &str, line: usize, column: usize) -> usize {
    let start: usize = text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
    start + text[start..].chars().take(column.saturating_sub(1)).map(char::len_utf8).sum::<usize>()
}

fn in_plain_words(text: &str, byte: usize, message: &str) -> String {
    let line = text[text[..byte].rfind('\n').map_or(0, |end| end + 1)..].lines().next().unwrap_or("");
    if line.chars().take_while(|c| c.is_whitespace()).any(|c| c == '\t') || message.contains("tab character") {
        "this line is indented with a tab, and YAML allows no tabs there; use spaces".into()
    } else if let Some(ours) = [too_deep(), too_many()].into_iter().find(|ours| message.contains(ours)) {
        ours
    } else if message.contains("repetition limit") {
        "the aliases expand past the limit of 100 uses for each value written; repeat a job with `quantity`".into()
    } else if message.contains("more than one document") {
        "the file holds several YAML documents; keep one scenario to a file".into()
    } else if message.contains("enum") {
        "a value that starts with `!` is a YAML tag; put it in quotes".into()
    } else {
        let cause = message.split(" at line ").next().unwrap_or(message);
        format!(
            "this is not valid YAML ({cause}); check the indentation and brackets, and quote text that holds `: ` or `,`"
        )
    }
}

#[derive(Clone, Copy)]
enum Token {
    Scalar(Typed),
    List,
    Map,
    End,
}

struct Survey {
    tokens: Vec<Token>,
    depth: usize,
    /// Values so far, a long text counting as several.
    bulk: usize,
}

impl Survey {
    fn note<E: de::Error>(&mut self, token: Token) -> Result<(), E> {
        match token {
            Token::Scalar(_) => self.bulk += 1,
            Token::List | Token::Map => (self.depth, self.bulk) = (self.depth + 1, self.bulk + 1),
            Token::End => self.depth -= 1,
        }
        self.tokens.push(token);
        match () {
            _ if self.depth > NESTING => Err(E::custom(too_deep())),
            _ if self.bulk > VALUES => Err(E::custom(too_many())),
            _ => Ok(()),
        }
    }
}

impl<'de> DeserializeSeed<'de> for &mut Survey {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_any(self)
    }
}

macro_rules! numbers {
    ($($visit:ident: $number:ty),*) => {$(
        fn $visit<E: de::Error>(self, number: $number) -> Result<(), E> {
            self.note(Token::Scalar(Typed::Number(number as f64)))
        }
    )*};
}

impl<'de> Visitor<'de> for &mut Survey {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a value")
    }

    numbers!(visit_i64: i64, visit_u64: u64, visit_i128: i128, visit_u128: u128, visit_f64: f64);

    fn visit_bool<E: de::Error>(self, flag: bool) -> Result<(), E> {
        self.note(Token::Scalar(Typed::Flag(flag)))
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        self.note(Token::Scalar(Typed::Null))
    }

    fn visit_none<E: de::Error>(self) -> Result<(), E> {
        self.visit_unit()
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        self.bulk += text.len() / 32;
        self.note(Token::Scalar(Typed::Text))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        self.note(Token::List)?;
        while items.next_element_seed(&mut *self)?.is_some() {}
        self.note(Token::End)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        self.note(Token::Map)?;
        while entries.next_key_seed(&mut *self)?.is_some() {
            entries.next_value_seed(&mut *self)?;
        }
        self.note(Token::End)
    }
}

struct Builder<'a> {
    source: &'a Renamed<'a>,
    tokens: std::vec::IntoIter<Token>,
    /// Of the last scalar, which stands in for values that have no text of their own.
    place: Place,
    fault: Option<Fault>,
}

impl<'de> DeserializeSeed<'de> for &mut Builder<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Node, D::Error> {
        match self.tokens.next() {
            Some(Token::Scalar(typed)) => {
                let mut node = parser.deserialize_str(self)?;
                if let Kind::Scalar(_, slot) = &mut node.kind {
                    *slot = typed;
                }
                Ok(node)
            }
            _ => parser.deserialize_any(self),
        }
    }
}

impl<'de> Visitor<'de> for &mut Builder<'_> {
    type Value = Node;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a value")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Node, E> {
        let byte = (text.as_ptr() as usize).wrapping_sub(self.source.text.as_ptr() as usize);
        if matches!(self.place, Place::At(_)) && byte < self.source.text.len() && !text.is_empty() {
            self.place = Place::At(self.source.original(byte) as u32);
        }
        Ok(Node::word(self.place, text))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut parser: A) -> Result<Node, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = parser.next_element_seed(&mut *self)? {
            items.push(item);
        }
        self.tokens.next();
        Ok(Node { place: items.first().map_or(self.place, |first| first.place), kind: Kind::List(items.into()) })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut parser: A) -> Result<Node, A::Error> {
        let mut entries = Vec::new();
        while let Some(key) = parser.next_key_seed(&mut *self)? {
            entries.push((key, parser.next_value_seed(&mut *self)?));
        }
        self.tokens.next();
        let place = entries.first().map_or(self.place, |(first, _)| first.place);
        let entries = merged(&entries).unwrap_or_else(|fault| {
            self.fault.get_or_insert(fault);
            Vec::new()
        });
        Ok(Node { place, kind: Kind::Map(entries.into()) })
    }
}

/// Refuses repeated keys, and writes out `<<`, whose entries give way to the map's own.
fn merged(entries: &[(Node, Node)]) -> Read<Vec<(Node, Node)>> {
    let mut seen = HashSet::new();
    for (key, _) in entries {
        let name = key.as_text().ok_or_else(|| key.expected("a plain word as a key"))?;
        if !seen.insert(name) && name != "<<" {
            return Err(key.fault(format!("the key {} is repeated; keep one", quoted(name))));
        }
    }
    let mut all = Vec::with_capacity(entries.len());
    for (key, value) in entries {
        if key.name() != "<<" {
            all.push((key.clone(), value.clone()));
            continue;
        }
        for source in value.one_or_many() {
            let inherited = source.map("a map, or an alias of one, after `<<`")?;
            all.extend(inherited.iter().filter(|(key, _)| seen.insert(key.name())).cloned());
        }
    }
    Ok(all)
}
