//! The assignment problem, by shortest augmenting paths, with the dual prices that bounds are made of.

use crate::search::budget::Budget;

#[derive(Default)]
pub(super) struct Matching {
    pub column_of: Vec<usize>,
    /// cost − row price − column price is never negative, and is 0 for a matched pair.
    pub row_price: Vec<f64>,
    pub column_price: Vec<f64>,
    row_of: Vec<usize>,
    distance: Vec<f64>,
    reached_from: Vec<usize>,
    open: Vec<usize>,
}

const NONE: usize = usize::MAX;

impl Matching {
    /// The least total for a square table of finite costs, or `None` if the budget ran out.
    pub(super) fn solve(&mut self, costs: &[f64], size: usize, budget: &mut Budget) -> Option<f64> {
        for list in [&mut self.column_of, &mut self.row_of, &mut self.reached_from] {
            list.clear();
            list.resize(size, NONE);
        }
        for list in [&mut self.row_price, &mut self.column_price, &mut self.distance] {
            list.clear();
            list.resize(size, 0.0);
        }
        for row in 0..size {
            let scanned = self.augment(costs, size, row);
            budget.spend((scanned * size) as f64 * 1.5 + 30.0);
            if budget.is_spent() {
                return None;
            }
        }
        Some(self.column_of.iter().enumerate().map(|(row, column)| costs[row * size + column]).sum())
    }

    /// Returns the number of rows scanned.
    fn augment(&mut self, costs: &[f64], size: usize, first: usize) -> usize {
        self.distance.fill(f64::INFINITY);
        self.open.clear();
        self.open.extend(0..size);
        let (mut row, mut reach, mut open) = (first, 0.0, size);
        let mut column = loop {
            let (offset, line) = (reach - self.row_price[row], &costs[row * size..][..size]);
            let mut nearest = (0, f64::INFINITY);
            for (index, &column) in self.open[..open].iter().enumerate() {
                let through = offset + line[column] - self.column_price[column];
                if through < self.distance[column] {
                    (self.distance[column], self.reached_from[column]) = (through, row);
                }
                if self.distance[column] < nearest.1 {
                    nearest = (index, self.distance[column]);
                }
            }
            open -= 1;
            self.open.swap(nearest.0, open);
            reach = nearest.1;
            match self.row_of[self.open[open]] {
                NONE => break self.open[open],
                matched => row = matched,
            }
        };
        self.row_price[first] += reach;
        for &passed in &self.open[open + 1..] {
            self.row_price[self.row_of[passed]] += reach - self.distance[passed];
            self.column_price[passed] -= reach - self.distance[passed];
        }
        while column != NONE {
            let row = self.reached_from[column];
            self.row_of[column] = row;
            column = std::mem::replace(&mut self.column_of[row], column);
        }
        size - open
    }
}
