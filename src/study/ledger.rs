//! The work done so far. Threads, checkpoints and shards all hand in pieces, which join in any order.

use super::tally::{KEPT, Tally};
use super::{CellResult, Estimate, Findings, Outline, Span};
use crate::error::{Error, Result};
use crate::model::Metric;
use std::collections::BTreeMap;

#[derive(Debug)]
pub(crate) struct Piece {
    pub span: Span,
    pub body: Body,
}

#[derive(Debug)]
pub(crate) enum Body {
    Part(Box<Tally>),
    Whole(Box<CellResult>),
}

/// Pieces by cell and first replication. No two touch or overlap.
#[derive(Default)]
pub(crate) struct Ledger(BTreeMap<(usize, u64), Piece>);

impl Piece {
    /// Turns the tally of a whole cell into its result.
    pub(super) fn finished(mut self, outline: &Outline) -> Self {
        if let Body::Part(tally) = self.body {
            self.body = Body::Whole(Box::new(CellResult::of(outline, self.span.cell, *tally)));
        }
        self
    }

    fn join(mut self, next: Self) -> Self {
        if let (Body::Part(ours), Body::Part(theirs)) = (&mut self.body, next.body) {
            ours.append(*theirs);
        }
        self.span.to = next.span.to;
        self
    }
}

impl Ledger {
    /// Joins a piece to its neighbours. If that completes its cell, it is handed back to be finished.
    pub(super) fn enter(&mut self, outline: &Outline, mut piece: Piece) -> Option<Piece> {
        let Span { cell, from, to } = piece.span;
        let before = self.0.range((cell, 0)..(cell, from)).next_back().filter(|(_, other)| other.span.to == from);
        if let Some(before) = before.map(|(key, _)| *key).and_then(|key| self.0.remove(&key)) {
            piece = before.join(piece);
        }
        if let Some(after) = self.0.remove(&(cell, to)) {
            piece = piece.join(after);
        }
        let complete = piece.span.to - piece.span.from == outline.design_of(cell).replications;
        if complete && matches!(piece.body, Body::Part(_)) {
            return Some(piece);
        }
        self.0.insert((cell, piece.span.from), piece);
        None
    }

    pub(crate) fn add(&mut self, outline: &Outline, piece: Piece) {
        if let Some(complete) = self.enter(outline, piece) {
            self.enter(outline, complete.finished(outline));
        }
    }

    pub(crate) fn pieces(&self) -> impl Iterator<Item = &Piece> + Clone {
        self.0.values()
    }

    pub(crate) fn pieces_mut(&mut self) -> impl Iterator<Item = &mut Piece> {
        self.0.values_mut()
    }

    /// The parts of `wanted` that are not here yet.
    pub(crate) fn missing(&self, wanted: &[Span]) -> Vec<Span> {
        let mut missing = Vec::new();
        for &(mut span) in wanted {
            for (_, piece) in self.0.range((span.cell, 0)..(span.cell, span.to)) {
                missing.push(Span { to: piece.span.from, ..span });
                span.from = span.from.max(piece.span.to);
            }
            missing.push(span);
        }
        missing.retain(|span| span.from < span.to);
        missing
    }

    /// The first values of a metric by which designs are compared.
    pub(super) fn values(&self, outline: &Outline, (cell, policy): (usize, usize), metric: Metric) -> &[f64] {
        let design = outline.design_of(cell);
        match self.0.get(&(cell, 0)).map(|piece| &piece.body) {
            Some(Body::Part(tally)) => {
                &tally.columns[policy * design.metrics.len() + design.column(metric).unwrap_or(0)]
            }
            Some(Body::Whole(result)) => result.policies[policy].values(design, metric),
            None => &[],
        }
    }

    /// For a cell that streams: its first replications that have run, and their mean.
    pub(super) fn streamed(
        &self,
        outline: &Outline,
        (cell, policy): (usize, usize),
        metric: Metric,
    ) -> Option<(u64, Estimate)> {
        let (design, piece) = (outline.design_of(cell), self.0.get(&(cell, 0))?);
        let estimate = match &piece.body {
            Body::Part(tally) => {
                tally.stream.as_ref()?.moments[policy * design.metrics.len() + design.column(metric)?].estimate(true)
            }
            Body::Whole(_) => Estimate { mean: f64::NAN, error: f64::NAN, freedom: 0 },
        };
        Some((piece.span.to, estimate))
    }

    /// Ends each cell after so many replications, just as if no more had been asked for.
    pub(crate) fn finish_at(mut self, mut outline: Outline, counts: &[u64]) -> Result<Findings> {
        for (cell, &count) in counts.iter().enumerate() {
            let design = &mut outline.designs[outline.cells[cell].design];
            (design.replications, design.sampled) = (count, design.sampled.min(count));
            if let Some(mut piece) = self.0.remove(&(cell, 0)).filter(|piece| piece.span.to == count) {
                if let Body::Part(tally) = &mut piece.body {
                    tally.stream.take_if(|_| count <= KEPT);
                }
                self.add(&outline, piece);
            }
        }
        self.finish(outline)
    }

    /// Every cell must be complete.
    pub(crate) fn finish(self, outline: Outline) -> Result<Findings> {
        let whole = |piece: Piece| match piece.body {
            Body::Whole(result) => Some(*result),
            Body::Part(_) => None,
        };
        let cells: Vec<CellResult> = self.0.into_values().map(whole).collect::<Option<_>>().unwrap_or_default();
        let findings = (cells.len() == outline.cells.len()).then(|| Findings::new(outline, cells));
        findings.ok_or_else(|| Error::other("part of the study was never run; run it again"))
    }
}
