//! One header taken apart: its role, its unit, and whether it names a bound.

use super::per_unit::{PerUnit, per_unit};
use super::vocabulary::{self, HIGH_WORDS, LOW_WORDS, MIDDLE_WORDS, Role};
use crate::import::clock::unit_seconds;
use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum End {
    Low,
    Middle,
    High,
}

pub(in crate::import) struct Heading {
    pub role: Role,
    pub rank: usize,
    /// Without its unit.
    pub name: String,
    /// Those of its name, folded.
    pub words: Vec<String>,
    pub unit: Option<f64>,
    pub(super) per_unit: Option<PerUnit>,
    /// If it can be read as a bound: of which stage, which end, and in what unit.
    pub(super) bound: Option<(String, End, Option<f64>)>,
}

/// For comparing names: lower case, letters and digits only, no accents.
pub(crate) fn folded(text: &str) -> String {
    let letters = text.nfkd().filter(|&c| c.is_alphanumeric() && !is_combining_mark(c));
    letters.flat_map(char::to_lowercase).collect::<String>().replace('ß', "ss")
}

/// The same for labels that may differ in a sign, such as `A+` and `A-`: only case, width, spaces and a last stop are dropped.
pub(in crate::import) fn evened(label: &str) -> String {
    let label = label.strip_suffix('.').unwrap_or(label);
    let mut even =
        if label.is_ascii() { label.to_ascii_lowercase() } else { label.nfkc().flat_map(char::to_lowercase).collect() };
    even.retain(|c| !c.is_whitespace());
    even
}

/// Words as slices, split at punctuation, at `camelCase` and after digits.
fn pieces(text: &str) -> Vec<(usize, &str)> {
    let (mut pieces, mut start, mut last) = (Vec::new(), None, ' ');
    for (at, c) in text.char_indices().chain([(text.len(), ' ')]) {
        let in_word = c.is_alphanumeric() || is_combining_mark(c);
        let turns = last.is_lowercase() && c.is_uppercase() || last.is_ascii_digit() && c.is_alphabetic();
        if let Some(from) = start.filter(|_| !in_word || turns) {
            pieces.push((from, &text[from..at]));
            start = None;
        }
        start = start.or(in_word.then_some(at));
        last = c;
    }
    pieces
}

fn tidy(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || "_-.,:/".contains(c))
        .trim_end_matches(['(', '[', ' '])
        .trim_start_matches([')', ']', ' '])
}

fn without_unit(text: &str) -> (&str, Option<f64>) {
    let Some(&(at @ 1.., last)) = pieces(text).last() else { return (text, None) };
    // In `Station H` the letter is a name.
    let is_unit = last.len() > 2 || text[..at].ends_with(['(', '[']) || last == "h";
    match unit_seconds(last).filter(|_| is_unit && !tidy(&text[..at]).is_empty()) {
        Some(unit) => (tidy(&text[..at]).trim_end_matches(" in"), Some(unit)),
        None => (text, None),
    }
}

fn bound(text: &str) -> Option<(String, End)> {
    let text = text.strip_suffix("bound").map_or(text, tidy);
    let pieces = pieces(text);
    let end = |word: &str| {
        let lists = [(LOW_WORDS, End::Low), (HIGH_WORDS, End::High), (MIDDLE_WORDS, End::Middle)];
        lists.into_iter().find(|(list, _)| vocabulary::has(list, &folded(word))).map(|(_, end)| end)
    };
    let (&(first_at, first), &(last_at, last)) = (pieces.first()?, pieces.last()?);
    let at_the_end = end(last).map(|end| (tidy(&text[..last_at]).into(), end));
    at_the_end.or_else(|| end(first).map(|end| (tidy(&text[first_at + first.len()..]).into(), end)))
}

impl Heading {
    pub(in crate::import) fn of(title: &str) -> Self {
        let title: String =
            title.chars().take(200).collect::<String>().split_whitespace().collect::<Vec<_>>().join(" ");
        let (name, unit) = without_unit(&title);
        let words: Vec<String> = pieces(name).iter().map(|(_, word)| folded(word)).collect();
        let spelt_out = Vec::from_iter(pieces(&title.replace('/', " per ")).iter().map(|(_, word)| folded(word)));
        let (per_unit, unit) = per_unit(&spelt_out).map_or((None, unit), |(per, own)| (Some(per), own.or(unit)));
        let (role, rank) = match unit_seconds(name) {
            _ if per_unit.is_some() && !spelt_out.iter().any(|word| vocabulary::has(vocabulary::SETUP, word)) => {
                (Role::Time, 0)
            }
            _ if ["#", "№", "Nº", "N°"].contains(&name) => (Role::Id, 50),
            Some(..86_400.0) if name.len() > 2 => (Role::Time, 50),
            _ => vocabulary::role_of(&words),
        };
        let with_unit = bound(name).map(|(stage, end)| (stage, end, unit));
        let bound = with_unit.or_else(|| bound(&title).map(|(stage, end)| (stage, end, None)));
        let unit = unit.or(unit_seconds(name).filter(|_| role == Role::Time));
        Self { role, rank, name: name.into(), words, unit, per_unit, bound }
    }
}

/// How many of the fields in some lines of a table are known as headers.
pub(in crate::import) fn known_headers(text: &str) -> usize {
    let is_wordy = |field: &&str| !field.is_ascii() && field.chars().all(|c| c.is_ascii() || c.is_alphabetic());
    let fields = text.split([',', ';', '\t', '|', '\n', '\r']).take(200).filter(is_wordy).map(Heading::of);
    fields
        .filter(|heading| heading.words.concat().len() > 3 && (heading.role != Role::Unknown || heading.says_process()))
        .count()
}
