//! An alias means the latest anchor of its name. `serde_yaml` mixes anchors up once a name is used twice, so it is
//! handed a text in which each has a name of its own.

use crate::words::quoted;
use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use yaml_rust2::scanner::{Scanner, Token, TokenType};

pub(super) struct Renamed<'a> {
    pub text: Cow<'a, str>,
    /// Where each addition ends in the new text, and the bytes added up to there.
    additions: Vec<(usize, usize)>,
}

fn name_at(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_ascii_alphanumeric() && !"_-".contains(c)).unwrap_or(text.len())]
}

impl<'a> Renamed<'a> {
    pub(super) fn unchanged(text: &'a str) -> Self {
        Self { text: text.into(), additions: Vec::new() }
    }

    /// Fails, with a place, where an anchor may be repeated and the text cannot be taken apart to find out.
    pub(super) fn of(text: &'a str) -> Result<Self, (usize, String)> {
        let mut names = HashSet::new();
        let suspects = text.match_indices('&').map(|(at, _)| (at, name_at(&text[at + 1..])));
        let repeats: Vec<_> = suspects.filter(|(_, name)| !name.is_empty() && !names.insert(*name)).collect();
        let Some(&(at, name)) = repeats.first() else { return Ok(Self::unchanged(text)) };
        let marks = marks(text).ok_or_else(|| {
            (at, format!("the anchor {} is defined twice; give each a name of its own", quoted(name)))
        })?;
        let (mut new, mut additions, mut copied) = (String::new(), Vec::new(), 0);
        let (mut endings, mut count) = (HashMap::<&str, String>::new(), 0);
        for at in marks {
            let name = name_at(&text[at + 1..]);
            if text[at..].starts_with('&') {
                let is_repeat = endings.contains_key(name);
                let mut unused = std::iter::repeat_with(|| {
                    count += 1;
                    format!("-{count}")
                });
                let ending =
                    is_repeat.then(|| unused.find(|ending| !names.contains(format!("{name}{ending}").as_str())));
                endings.insert(name, ending.flatten().unwrap_or_default());
            }
            let end = at + 1 + name.len();
            new.extend([&text[copied..end], endings.get(name).map_or("", String::as_str)]);
            additions.push((new.len(), new.len() - end));
            copied = end;
        }
        Ok(Self { text: (new + &text[copied..]).into(), additions })
    }

    /// Where a byte of the new text stands in the user's.
    pub(super) fn original(&self, byte: usize) -> usize {
        let before = &self.additions[..self.additions.partition_point(|&(end, _)| end <= byte)];
        byte - before.last().map_or(0, |&(_, added)| added)
    }
}

/// The bytes at which anchors and aliases start; an `&` or a `*` in a text or a comment is none.
fn marks(text: &str) -> Option<Vec<usize>> {
    let (mut scanner, mut marks) = (Scanner::new(text.chars()), Vec::new());
    let (mut letters, mut line, mut column) = (text.char_indices(), 1, 0);
    while let Some(Token(mark, token)) = scanner.next_token().ok()? {
        if let TokenType::Anchor(name) | TokenType::Alias(name) = token {
            let (at, _) = letters.find(|&(_, letter)| {
                let is_there = (line, column) == (mark.line(), mark.col());
                (line, column) = if letter == '\n' { (line + 1, 0) } else { (line, column + 1) };
                is_there
            })?;
            text[at..].strip_prefix(['&', '*']).filter(|rest| name.starts_with(name_at(rest)))?;
            marks.push(at);
        }
    }
    Some(marks)
}
