//! What a column's values give away, whatever its header says.

use super::Frame;
use super::cells::{any_number, is_absent};
use crate::import::dates::duration;
use crate::import::sheet::Cell;
use std::collections::HashSet;

pub(super) fn value(cell: Cell) -> Option<f64> {
    if is_absent(cell) { Some(0.0) } else { any_number(cell).or(duration(cell.text)) }
}

impl Frame<'_> {
    pub(super) fn numbers(&self, column: usize) -> impl Iterator<Item = f64> + Clone {
        self.cells(column).filter(|&cell| !is_absent(cell)).filter_map(value)
    }

    /// If every row has one.
    pub(in crate::import) fn whole_numbers(&self, column: usize) -> Option<Vec<u64>> {
        self.cells(column).map(|cell| cell.text.strip_suffix(".0").unwrap_or(cell.text).parse().ok()).collect()
    }

    /// The middle one of its first numbers.
    pub(super) fn typical(&self, column: usize) -> f64 {
        let mut numbers = Vec::from_iter(self.numbers(column).filter(|&number| number > 0.0).take(200));
        numbers.sort_by(f64::total_cmp);
        numbers.get(numbers.len() / 2).copied().unwrap_or(0.0)
    }

    pub(in crate::import) fn is_unique(&self, column: usize) -> bool {
        let mut seen = HashSet::new();
        self.cells(column).all(|cell| cell.text.is_empty() || seen.insert(cell.text))
    }

    /// Whether some label stands for several rows, be it written on the first of them alone.
    pub(in crate::import) fn repeats(&self, column: usize) -> bool {
        let mut cells = self.cells(column);
        !self.is_unique(column)
            || cells.next().is_some_and(|first| !first.text.is_empty()) && cells.any(|cell| cell.text.is_empty())
    }

    pub(super) fn distinct(&self, column: usize) -> usize {
        HashSet::<&str>::from_iter(self.cells(column).map(|cell| cell.text)).len()
    }

    pub(in crate::import) fn counts_rows(&self, column: usize) -> bool {
        let mut numbers = self.cells(column).map(|cell| cell.text.parse::<u64>().ok());
        let first = numbers.next().flatten().filter(|&first| first <= 1);
        first.is_some_and(|first| numbers.zip(first + 1..).all(|(number, due)| number == Some(due)))
    }

    /// Whether its numbers are dates of this century: a spreadsheet's count of days, 20270301, or seconds since 1970.
    pub(super) fn holds_dates(&self, column: usize) -> bool {
        let is_compact = |number: f64| {
            let (month, day) = (number as u64 / 100 % 100, number as u64 % 100);
            (2e7..2.1e7).contains(&number) && (1..=12).contains(&month) && (1..=31).contains(&day)
        };
        let all = |is_date: &dyn Fn(f64) -> bool| self.numbers(column).all(is_date);
        self.numbers(column).next().is_some()
            && (all(&|number| (40_000.0..55_000.0).contains(&number))
                || all(&is_compact)
                || all(&|number| (1.2e9..2.5e9).contains(&number)))
    }

    /// Whether in this row the columns name each of as many machines once, from 0 or from 1.
    pub(in crate::import) fn is_tour(&self, row: usize, columns: &[usize]) -> bool {
        let numbers = columns.iter().map(|&column| self.cell(row, column).text.parse::<usize>().ok());
        let Some(mut numbers) = numbers.collect::<Option<Vec<_>>>() else { return false };
        numbers.sort_unstable();
        numbers.first().is_some_and(|&first| first <= 1 && numbers.iter().copied().eq(first..first + numbers.len()))
    }
}

/// The rows of a table, by the job that each belongs to.
pub(super) struct Groups(Vec<Vec<usize>>);

impl Groups {
    /// A row without a label belongs to the job above it.
    pub(super) fn by(frame: &Frame, column: usize) -> Self {
        let (mut groups, mut index, mut label) = (Vec::<Vec<usize>>::new(), std::collections::HashMap::new(), "");
        for &row in &frame.body {
            label = Some(frame.cell(row, column).text).filter(|text| !text.is_empty()).unwrap_or(label);
            let group = *index.entry(label).or_insert(groups.len());
            groups.resize_with(groups.len().max(group + 1), Vec::new);
            groups[group].push(row);
        }
        Self(groups)
    }

    pub(super) fn longest(&self) -> usize {
        self.0.iter().map(Vec::len).max().unwrap_or(0)
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn lie_together(&self) -> bool {
        self.0.windows(2).all(|pair| pair[0].last() < pair[1].first())
    }

    /// Whether the column differs between the rows of some job.
    pub(super) fn vary_in(&self, frame: &Frame, column: usize) -> bool {
        self.0.iter().any(|rows| {
            let mut texts = rows.iter().map(|&row| frame.cell(row, column).text).filter(|text| !text.is_empty());
            texts.next().is_some_and(|first| texts.any(|text| text != first))
        })
    }

    /// Whether no two rows of a job agree in all these columns.
    pub(super) fn differ_in(&self, frame: &Frame, columns: &[usize]) -> bool {
        self.0.iter().all(|rows| {
            let mut seen = HashSet::new();
            rows.iter()
                .all(|&row| seen.insert(Vec::from_iter(columns.iter().map(|&column| frame.cell(row, column).text))))
        })
    }

    /// Whether in each job the column holds 1, 2, 3 and so on, or 0, 1, 2, or 10, 20, 30.
    pub(super) fn count_in(&self, frame: &Frame, column: usize) -> bool {
        let counts = |rows: &Vec<usize>, (first, stride): (u64, u64)| {
            let numbers = rows.iter().map(|&row| frame.cell(row, column).text.parse::<u64>().ok());
            let numbers = std::collections::BTreeSet::from_iter(numbers);
            numbers.into_iter().zip(0..).all(|(number, place)| number == Some(first + stride * place))
        };
        let is_long = || self.0.iter().filter(|rows| rows.len() > 1).count() > 1 || self.longest() > 3;
        [(1, 1), (0, 1), (10, 10)].into_iter().any(|way| self.0.iter().all(|rows| counts(rows, way)))
            && is_long()
            && self.vary_in(frame, column)
    }

    pub(super) fn rise_in(&self, frame: &Frame, column: usize) -> bool {
        self.0.iter().all(|rows| rows.iter().map(|&row| value(frame.cell(row, column))).is_sorted())
    }
}
