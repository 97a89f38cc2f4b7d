//! Runs a study in rounds: designs that are clearly beaten stop early, and all stop once the best is known precisely
//! enough. Each look sees a fixed number of first replications, so threads and resuming change nothing.

use super::choice::checks;
use super::paired::Series;
use super::{Candidate, Evidence, candidates};
use crate::model::Metric;
use crate::random::LANES;
use crate::study::share::grain;
use crate::study::{Estimate, Ledger, Outline, Span};

/// The chance, over all looks and designs, that the race drops one that it should not.
const RISK: f64 = 0.01;
/// With fewer replications, a figure that never varied says little: a rare event may not have come yet.
const STEADY_FROM: u64 = 128;
const UNSEEN_FROM: u64 = 1_000;
/// The values that the cells under way may hold together.
const HELD_VALUES: u64 = 60_000_000;

pub(in crate::study) struct Race<'a> {
    outline: &'a Outline,
    /// Those still in it.
    designs: Vec<Candidate>,
    looks: Vec<u64>,
    tail: f64,
    /// The replications so far, and the most that there may be.
    pub done: u64,
    most: u64,
    /// About how many there will be.
    pub expected: u64,
    is_over: bool,
    /// Per cell: its replications, once it has stopped.
    stops: Vec<Option<u64>>,
}

/// The ledger as it was after so many replications.
struct Look<'a> {
    outline: &'a Outline,
    ledger: &'a Ledger,
    count: u64,
}

impl Evidence for Look<'_> {
    fn outline(&self) -> &Outline {
        self.outline
    }

    fn series(&self, run: (usize, usize), metric: Metric) -> Series<'_> {
        let values = self.ledger.values(self.outline, run, metric);
        Series {
            values: &values[..values.len().min(self.count.min(self.outline.kept) as usize)],
            count: self.count,
            mean: None,
        }
    }
}

impl<'a> Race<'a> {
    /// `None` for a study that simply runs in full.
    pub(in crate::study) fn of(outline: &'a Outline) -> Option<Self> {
        let (designs, most) = (candidates(outline), outline.designs[0].replications);
        let conditions = designs.first()?.runs.len();
        let races =
            outline.question.as_ref().is_some_and(|question| question.races) && outline.cells.len() > conditions;
        let columns = (0..outline.cells.len())
            .map(|cell| outline.design_of(cell))
            .map(|own| own.policies.len() * own.metrics.len());
        let last = outline.kept.min((HELD_VALUES / columns.sum::<usize>() as u64).max(2 * LANES as u64));
        let looks = std::iter::successors(Some(grain(most).max(16)), |count| Some(2 * count));
        let looks = Vec::from_iter(looks.take_while(|&count| races && count < most && count <= last));
        let findings = designs.len() * looks.len() * (1 + 2 * conditions * outline.designs[0].requirements.len());
        let (tail, stops) = (RISK / findings as f64, vec![None; outline.cells.len()]);
        (!looks.is_empty() || outline.precision.is_some() && most > 1).then_some(Self {
            outline,
            designs,
            looks,
            tail,
            done: 0,
            most,
            expected: most,
            is_over: false,
            stops,
        })
    }

    /// What must have run before the next look; nothing at the end.
    pub(in crate::study) fn next(&mut self) -> Option<Vec<Span>> {
        if self.is_over || self.done == self.most {
            return None;
        }
        let look = self.looks.iter().copied().find(|&look| look > self.done);
        let step = self.outline.precision.map(|_| (self.done + 1 + self.done / 8).next_multiple_of(LANES as u64));
        self.done = look.into_iter().chain(step).fold(self.most, u64::min);
        Some(
            (0..self.stops.len())
                .filter(|&cell| self.stops[cell].is_none())
                .map(|cell| Span { cell, from: 0, to: self.done })
                .collect(),
        )
    }

    pub(in crate::study) fn look(&mut self, ledger: &Ledger) {
        let (look, objective) =
            (Look { outline: self.outline, ledger, count: self.done }, self.outline.designs[0].objective);
        let (is_look, cost) =
            (
                self.looks.contains(&self.done),
                |value: f64| if value.is_nan() { f64::INFINITY } else { objective.cost(value) },
            );
        let tail = if is_look { self.tail } else { 0.025 };
        let is_told = |design: &Candidate, metric: Metric, estimate: &Estimate| {
            let is_fixed =
                !design.is_random(look.outline) || look.outline.design_of(design.runs[0].0).is_constant(metric);
            estimate.error > 0.0 || is_fixed || estimate.error == 0.0 && estimate.freedom + 1 >= STEADY_FROM
        };
        // Per design: its mean, whether it meets the requirements, and whether that is sure.
        let standing = |design: &Candidate| {
            let checks = checks(&look, design, tail);
            let is_sure = |check: &super::Check| {
                check.is_sure
                    && (check.value.mean.is_nan() && look.count >= STEADY_FROM
                        || is_told(design, check.requirement.metric, &check.value))
            };
            let is_settled = checks.iter().all(is_sure) || checks.iter().any(|check| !check.is_met && is_sure(check));
            (look.mean(design, objective), checks.iter().all(|check| check.is_met), is_settled)
        };
        let standings = Vec::from_iter(self.designs.iter().map(standing));
        let best_of = |is_in: &dyn Fn(usize) -> bool| {
            (0..standings.len())
                .filter(|&own| is_in(own))
                .min_by(|&a, &b| cost(standings[a].0.mean).total_cmp(&cost(standings[b].0.mean)))
        };
        if let Some(best) =
            best_of(&|own| standings[own].1).or(best_of(&|_| true)).filter(|_| self.done >= LANES as u64)
        {
            // Any that is as good so far may yet turn out the best.
            let is_close = |&own: &usize| {
                let behind = || look.difference(&self.designs[own], &self.designs[best], objective);
                own != best && standings[own].1 && Some(behind()).is_some_and(|own| own.mean.abs() < own.reach(0.025))
            };
            let close = Vec::from_iter((0..standings.len()).filter(is_close));
            self.is_over = [best].into_iter().chain(close).all(|own| self.is_precise(&look, own));
        }
        let Some(leader) = best_of(&|own| standings[own].1 && standings[own].2).filter(|_| is_look) else { return };
        let is_out = |(design, &(_, meets, is_sure)): (&Candidate, &(Estimate, bool, bool))| {
            let behind = look.difference(design, &self.designs[leader], objective);
            !meets && is_sure || objective.cost(behind.mean) > behind.reach(tail) && is_told(design, objective, &behind)
        };
        let mut are_out = Vec::from_iter(self.designs.iter().zip(&standings).map(is_out)).into_iter();
        self.designs.retain(|_| are_out.next() == Some(false));
        // A cell goes on, with all its policies, while one of them is in the race.
        let mut goes_on = vec![false; self.stops.len()];
        self.designs.iter().flat_map(Candidate::cells).for_each(|cell| goes_on[cell] = true);
        self.stops.iter_mut().zip(goes_on).for_each(|(stop, goes_on)| *stop = stop.or((!goes_on).then_some(self.done)));
    }

    fn is_precise(&mut self, look: &Look, best: usize) -> bool {
        let Some(precision) = self.outline.precision else { return false };
        let (design, objective) = (&self.designs[best], self.outline.designs[0].objective);
        let (seen, first) = (self.done.min(self.outline.kept), look.cautious_mean(design, objective));
        // Past the values that are kept, the spread is that of the first ones, or of the running sums of a single cell.
        let scaled = Estimate { error: first.error * (seen as f64 / self.done as f64).sqrt(), ..first };
        let estimate = match design.runs[..] {
            [run] if seen < self.done => match look.ledger.streamed(self.outline, run, objective) {
                // A resumed run has gone on from here before.
                Some((count, _)) if count > self.done => return false,
                found => found.map(|found| found.1).filter(|own| own.error != 0.0).unwrap_or(scaled),
            },
            _ => scaled,
        };
        let ratio = estimate.reach(0.025) / (precision * estimate.mean.abs());
        self.expected = if ratio.is_finite() {
            ((self.done as f64 * ratio * ratio) as u64).clamp(self.done, self.most)
        } else {
            self.most
        };
        match estimate.error == 0.0 || estimate.mean == 0.0 {
            // A cost that cannot vary leaves it to the requirements to call for replications.
            true if self.outline.design_of(design.runs[0].0).is_constant(objective) => self.done >= STEADY_FROM,
            true => self.done >= UNSEEN_FROM,
            false => ratio <= 1.0,
        }
    }

    pub(in crate::study) fn has_stopped(&self, cell: usize) -> bool {
        self.stops[cell].is_some()
    }

    /// Per cell.
    pub(in crate::study) fn replications(&self) -> Vec<u64> {
        self.stops.iter().map(|stop| stop.unwrap_or(self.done)).collect()
    }
}
