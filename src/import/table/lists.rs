//! Several values in one cell: the machines that may do a step, and the steps of a route.

use super::heading::Heading;
use super::{Frame, Role};
use std::collections::HashSet;

fn bare(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || "[](){}'\"".contains(c))
}

/// The mark that parts the items in a column's cells.
#[derive(Clone, Copy, Default)]
pub(super) struct Parting(Option<&'static str>);

impl Parting {
    /// The first of `marks` that the column has.
    fn among(frame: &Frame, column: usize, marks: &[&'static str]) -> Self {
        let cells = || frame.cells(column).take(2_000).filter(|cell| !cell.exact);
        Self(marks.iter().copied().find(|mark| cells().any(|cell| cell.text.len() > 1 && cell.text.contains(mark))))
    }

    pub(super) fn of_steps(frame: &Frame, column: usize) -> Self {
        Self::among(frame, column, &["-->", "->", "=>", "→", ">", ";", "\n", " - ", ", ", "–", "|", "/", "-", " ", ","])
            .or_comma(frame, column)
    }

    /// In `WC-1,WC-2` and `Saw 1,Saw 2` the comma parts the steps; in `1,5-2,5` it is a decimal mark.
    fn or_comma(self, frame: &Frame, column: usize) -> Self {
        let parts_names = |text: &str| text.split(',').skip(1).any(|rest| rest.starts_with(char::is_alphabetic));
        let is_weak = matches!(self.0, Some("-" | " " | "|" | "/" | ", "));
        if is_weak && frame.cells(column).take(2_000).any(|cell| parts_names(cell.text)) {
            Self(Some(","))
        } else {
            self
        }
    }

    /// `Cut/trim` is one machine's name, unless the header or the other cells show that the mark parts a list.
    pub(super) fn of_machines(frame: &Frame, column: usize) -> Self {
        let clear = Self::among(frame, column, &["|", ";", " or ", " oder ", " ou ", "、"]);
        let texts = HashSet::<&str>::from_iter(frame.cells(column).take(2_000).map(|cell| cell.text));
        let heading = &frame.columns[column].heading;
        let is_plural = heading
            .says("machines maschinen maquinas macchine resources stations alternatives alternative eligible possible");
        let parts_a_list = |parting: &Self| {
            let lists = Vec::from_iter(texts.iter().map(|text| parting.split(text)).filter(|items| items.len() > 1));
            let stem = |item: &str| item.trim_end_matches(|c: char| c.is_ascii_digit()).to_lowercase();
            let is_series = |items: &Vec<&str>| {
                items.iter().all(|item| stem(item).len() < item.len() && stem(item) == stem(items[0]))
            };
            let stands_alone = |items: &Vec<&str>| items.iter().all(|item| texts.contains(item));
            match parting.0 {
                Some(" ") => !lists.is_empty() && lists.iter().all(is_series),
                _ => is_plural || lists.iter().any(|items| is_series(items) || stands_alone(items)),
            }
        };
        let unclear = [",", "/", " "].into_iter().map(|mark| Self::among(frame, column, &[mark]));
        [clear].into_iter().chain(unclear.filter(parts_a_list)).find(|parting| parting.0.is_some()).unwrap_or_default()
    }

    pub(super) fn parts(self) -> bool {
        self.0.is_some()
    }

    pub(super) fn split(self, text: &str) -> Vec<&str> {
        let is_enclosed = text.starts_with(['[', '(', '{']) && text.ends_with([']', ')', '}']);
        let items = match self.0 {
            Some(mark) => Vec::from_iter(text.split(mark)),
            None => vec![text],
        };
        let items = items.into_iter().map(|item| if is_enclosed { bare(item) } else { item.trim() });
        items.filter(|item| !item.is_empty()).collect()
    }

    /// The times that go with a list of so many machines: one for each, or one for all.
    pub(super) fn times(text: &str, machines: usize) -> Vec<&str> {
        let marks = ["|", ";", "/", ", ", " ", ","].into_iter().take_while(|_| machines > 1);
        let mut lists = marks
            .filter(|&mark| mark != " " || !text.contains(char::is_alphabetic))
            .map(|mark| Self(Some(mark)).split(text));
        lists.find(|times| times.len() == machines).unwrap_or_else(|| vec![text; machines])
    }
}

/// The steps of `saw(4) > mill(6)`, `saw: 4, mill: 6` or `[(0, 4), (1, 6)]`, each as its machine and its time.
pub(super) fn timed_steps(text: &str, parting: Parting) -> Option<Vec<(&str, &str)>> {
    let is_time = |time: &str| time.starts_with(|c: char| c.is_ascii_digit() || c == '.');
    let bracketed = |group| {
        let (before, within) = str::rsplit_once(group, ['(', '['])?;
        match before.trim_matches(|c: char| !c.is_alphanumeric()) {
            "" => within.split_once([',', ';', ':']).map(|(machine, time)| (bare(machine), bare(time))),
            machine => Some((machine, within.trim())),
        }
    };
    let parted = |step| {
        let (machine, time) = str::split_once(step, [':', '=']).or_else(|| str::rsplit_once(step, ' '))?;
        Some((bare(machine), bare(time)))
    };
    let groups = text.split([')', ']']).filter(|group| group.contains(char::is_alphanumeric));
    let steps: Vec<(&str, &str)> = match text.contains([':', '=']) && !text.contains('(') || !text.contains(['(', '['])
    {
        true => parting.split(text).into_iter().map(parted).collect::<Option<_>>()?,
        false => groups.map(bracketed).collect::<Option<_>>()?,
    };
    (!steps.is_empty() && steps.iter().all(|step| !step.0.is_empty() && is_time(step.1))).then_some(steps)
}

/// The mark between steps that carry their times.
pub(super) fn parting_of_timed(frame: &Frame, column: usize) -> Parting {
    let marks = ["-->", "->", "=>", "→", ">", ";", "\n", " - ", ", ", "|", ",", "-", " "];
    let reads_all = |parting: &Parting| {
        let mut cells = frame.cells(column).take(200).filter(|cell| !cell.text.is_empty());
        cells.all(|cell| timed_steps(cell.text, *parting).is_some())
    };
    let partings = marks.into_iter().map(|mark| Parting::among(frame, column, &[mark]));
    partings.filter(|parting| parting.0.is_some()).find(reads_all).unwrap_or_default()
}

/// Whether a header may stand over routes.
pub(super) fn heads_routes(heading: &Heading) -> bool {
    matches!(heading.role, Role::Route | Role::Stage | Role::Step) || heading.says_machine() || heading.says_step()
}
