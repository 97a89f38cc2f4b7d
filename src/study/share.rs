//! Cuts a study into even parts.

use super::Outline;
use super::tally::KEPT;
use crate::random::LANES;

/// Replications `from..to` of one cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Span {
    pub cell: usize,
    pub from: u64,
    pub to: u64,
}

/// Part `index`, from 1, of `count`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shard {
    pub index: u32,
    pub count: u32,
}

/// Where a cell may be cut. Streamed sums are made of whole blocks, so those must not be split.
pub(super) fn grain(replications: u64) -> u64 {
    if replications > KEPT { LANES as u64 } else { 1 }
}

impl Shard {
    pub(crate) const WHOLE: Self = Self { index: 1, count: 1 };

    /// The cells lie end to end, each as long as its operations over all replications, and the shard takes its stretch.
    pub(crate) fn spans(self, outline: &Outline) -> Vec<Span> {
        let designs = || (0..outline.cells.len()).map(|cell| outline.design_of(cell));
        let total: u128 = designs().map(|design| design.operations as u128 * u128::from(design.replications)).sum();
        let [from, to] = [self.index - 1, self.index].map(|part| total * u128::from(part) / u128::from(self.count));
        let (mut spans, mut before) = (Vec::new(), 0);
        for (cell, design) in designs().enumerate() {
            let (grain, all) = (u128::from(grain(design.replications)), u128::from(design.replications));
            let step = design.operations as u128 * grain;
            let cut = |at: u128| (at.saturating_sub(before).div_ceil(step) * grain).min(all) as u64;
            spans.push(Span { cell, from: cut(from), to: cut(to) });
            before += design.operations as u128 * all;
        }
        spans.retain(|span| span.from < span.to);
        spans
    }
}

impl std::str::FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
        match numbers {
            Some((index, count)) if (1..=count).contains(&index) && count <= 100_000 => Ok(Self { index, count }),
            _ => Err("write I/N with I from 1 to N, such as 3/8; N is at most 100000".into()),
        }
    }
}
