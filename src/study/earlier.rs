//! Joins work that an earlier release has done. It measured less, and the study then keeps to what all of it has.

use super::ledger::Body;
use super::{Outline, Piece};

const NOTE: &str = "An earlier release of shopsim ran part of this study, so it lacks the metrics and the figures by type \
                    that came later; run it anew to get them.";

/// Of each policy's `width` columns, keeps the first `kept`.
fn keep<T>(columns: &mut Vec<T>, width: usize, kept: usize) {
    let mut places = (0..width).cycle();
    columns.retain(|_| places.next().is_some_and(|place| place < kept));
}

impl Outline {
    /// Drops what `other`, which is of the same study, does not measure: from itself, and from its `pieces`.
    pub(crate) fn keep_to<'a>(&mut self, other: &Self, pieces: impl Iterator<Item = &'a mut Piece>) {
        if self.designs.iter().zip(&other.designs).all(|(ours, theirs)| ours.metrics.len() <= theirs.metrics.len()) {
            return;
        }
        for piece in pieces {
            let [width, kept] = [&*self, other].map(|outline| outline.design_of(piece.span.cell).metrics.len());
            match &mut piece.body {
                Body::Whole(result) => {
                    keep(&mut result.raw, width, kept);
                    result.policies.iter_mut().for_each(|policy| policy.metrics.truncate(kept));
                }
                Body::Part(tally) => {
                    keep(&mut tally.columns, width, kept);
                    let Some(stream) = &mut tally.stream else { continue };
                    keep(&mut stream.moments, width, kept);
                    keep(&mut stream.histograms, width, kept);
                    let moved = |column: usize| column / width * kept + column % width;
                    stream
                        .pairs
                        .iter_mut()
                        .for_each(|pair| pair.columns = (moved(pair.columns.0), moved(pair.columns.1)));
                }
            }
        }
        for (ours, theirs) in self.designs.iter_mut().zip(&other.designs) {
            ours.metrics.truncate(theirs.metrics.len());
            ours.types.clear();
        }
        self.notes.push(NOTE.into());
    }
}
