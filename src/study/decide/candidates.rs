//! The designs of a study.

use crate::study::Outline;
use std::collections::BTreeMap;

#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    /// Per condition: the cell, and the policy's place in it.
    pub runs: Vec<(usize, usize)>,
}

impl Candidate {
    pub(crate) fn cells(&self) -> impl Iterator<Item = usize> + Clone {
        self.runs.iter().map(|run| run.0)
    }

    /// Under one of its conditions alone.
    pub(super) fn under(&self, condition: usize) -> Self {
        Self { runs: Vec::from_iter(self.runs.get(condition).copied()) }
    }

    pub(crate) fn policy<'a>(&self, outline: &'a Outline) -> &'a str {
        outline.design_of(self.runs[0].0).policy(self.runs[0].1)
    }

    pub(super) fn is_random(&self, outline: &Outline) -> bool {
        self.cells().any(|cell| outline.is_random(cell))
    }
}

/// A policy counts where every condition has it, and hindsight only where there is nothing else.
pub(crate) fn candidates(outline: &Outline) -> Vec<Candidate> {
    let mut groups = BTreeMap::<Vec<usize>, Vec<usize>>::new();
    for (index, cell) in outline.cells.iter().enumerate() {
        groups.entry(outline.decided().iter().map(|&factor| cell.levels[factor]).collect()).or_default().push(index);
    }
    let of_group = |cells: Vec<usize>| {
        let named = |(name, _): &(String, String)| {
            let place =
                |&cell: &usize| Some((cell, outline.design_of(cell).policies.iter().position(|own| own.0 == *name)?));
            Some(Candidate { runs: cells.iter().map(place).collect::<Option<_>>()? })
        };
        Vec::from_iter(outline.design_of(cells[0]).policies.iter().filter_map(named))
    };
    let is_hindsight =
        |own: &Candidate| own.runs.iter().any(|&(cell, policy)| outline.design_of(cell).is_hindsight(policy));
    let (hindsight, others): (Vec<_>, Vec<_>) = groups.into_values().flat_map(of_group).partition(is_hindsight);
    if others.is_empty() { hindsight } else { others }
}
