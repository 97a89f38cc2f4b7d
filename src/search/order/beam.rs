//! Iterative beam search (Libralesso, Focke, Secardin and Jost 2022): passes of growing width over the tree of
//! partial orders. Each vector lane weighs another job as the next one.

mod forward;
mod two_ends;

use super::goal::Goal;
use super::{Found, beats};
use crate::model::TICKS_PER_UNIT;
use crate::policy::bound::common_grain;
use crate::random::vectorised;
use crate::search::budget::Budget;
pub(super) use forward::Forward;
pub(super) use two_ends::TwoEnds;

const L: usize = 32;
/// Nodes over all levels of one pass; each keeps eight bytes to the end.
const MOST_NODES: usize = 1 << 24;
const MOST_WIDTH: usize = 1 << 16;
const GROWTH: f64 = 1.5;

/// Times in multiples of their common grain, which single precision holds exactly for ordinary data.
pub(super) struct Table {
    jobs: usize,
    stages: usize,
    /// Per block of `L` jobs and stage.
    blocks: Vec<[f32; L]>,
    /// User's units per step of the table.
    unit: f64,
}

impl Table {
    pub(super) fn new(goal: &Goal) -> Self {
        let (jobs, stages) = (goal.plan.jobs(), goal.plan.stages());
        let grain = common_grain(goal.times().iter().copied());
        let mean = goal.times().iter().sum::<f64>() / goal.times().len() as f64;
        let grain = if mean / grain > 1e4 { mean / 1e4 } else { grain };
        let mut blocks = vec![[0.0; L]; jobs.div_ceil(L) * stages];
        for (index, time) in goal.times().iter().enumerate() {
            let (job, stage) = (index / stages, index % stages);
            blocks[job / L * stages + stage][job % L] = (time / grain) as f32;
        }
        Self { jobs, stages, blocks, unit: grain / TICKS_PER_UNIT }
    }

    #[inline(always)]
    fn block(&self, block: usize) -> &[[f32; L]] {
        &self.blocks[block * self.stages..][..self.stages]
    }

    fn time(&self, job: usize, stage: usize) -> f32 {
        self.block(job / L)[stage][job % L]
    }
}

/// A way to grow partial orders. A node's state is a row of numbers, and its open jobs are a bit each.
pub(super) trait Grower {
    /// Roughly the nanoseconds per block of jobs and stage that [`Self::weigh`] takes.
    const STEPS: f64;

    fn table(&self) -> &Table;

    /// No one guide suits every shop, so the passes take turns.
    fn change_guide(&mut self, pass: usize);

    fn root(&self) -> Vec<f32>;

    /// Sets each open job's guide, least best, or infinity if it cannot lead below `to_beat`. Returns whether the
    /// jobs would go at the back.
    fn weigh(&mut self, state: &[f32], open: &[u32], depth: usize, to_beat: f32, guides: &mut [[f32; L]]) -> bool;

    fn place(&self, state: &mut [f32], job: usize, at_back: bool);

    /// Of a complete order.
    fn cost(&self, state: &[f32]) -> f32;
}

#[derive(Clone, Copy)]
struct Child {
    guide: f32,
    parent: u32,
    /// The job, times two, plus one if it goes at the back.
    step: u32,
}

/// Widens the beam for as long as another pass fits the budget.
pub(super) fn search<G: Grower>(goal: &Goal, grower: &mut G, best: &mut Found, least: f64, budget: &mut Budget) {
    let (mut width, widest) = (1, MOST_WIDTH.min(MOST_NODES / goal.plan.jobs()));
    for number in 0.. {
        if !beats(least, best.cost) {
            return;
        }
        grower.change_guide(number);
        let (before, to_beat) = (budget.left(), (best.cost / grower.table().unit) as f32);
        let (order, dropped) = vectorised(
            #[inline(always)]
            || pass(grower, width, to_beat, budget),
        );
        if let Some(Ok(found)) = order.map(|order| goal.rate(order)) {
            best.keep_if_better(&found.order, found.cost);
        }
        // The last pass is as wide as still fits.
        let fits = 0.85 * budget.left() / (before - budget.left()).max(1.0);
        let next =
            ((width as f64 * if fits < GROWTH * (1.0 + GROWTH) { fits } else { GROWTH }).ceil() as usize).min(widest);
        if !dropped || fits < 0.5 || width == widest {
            return;
        }
        width = next;
    }
}

/// Returns the best order reached, and whether the beam was ever too narrow.
#[inline(always)]
fn pass<G: Grower>(grower: &mut G, width: usize, to_beat: f32, budget: &mut Budget) -> (Option<Vec<usize>>, bool) {
    let (jobs, stages) = (grower.table().jobs, grower.table().stages);
    let (words, mut states) = (jobs.div_ceil(L), grower.root());
    let size = states.len();
    let mut open: Vec<u32> = (0..words).map(|word| u32::MAX >> (L * (word + 1)).saturating_sub(jobs)).collect();
    let (mut next_states, mut next_open, mut guides) = (Vec::new(), Vec::new(), vec![[0.0; L]; words]);
    let (mut children, mut levels, mut dropped) = (Vec::<Child>::new(), Vec::<Vec<(u32, u32)>>::new(), false);
    for depth in 0..jobs {
        children.clear();
        let mut cut = f32::INFINITY;
        for (parent, (state, open)) in states.chunks(size).zip(open.chunks(words)).enumerate() {
            let at_back = grower.weigh(state, open, depth, to_beat, &mut guides);
            for (block, guides) in guides.iter().enumerate() {
                let mut wanted = open[block] & below(guides, cut);
                while wanted != 0 {
                    let lane = wanted.trailing_zeros() as usize;
                    wanted &= wanted - 1;
                    let step = 2 * (block * L + lane) as u32 + u32::from(at_back);
                    children.push(Child { guide: guides[lane], parent: parent as u32, step });
                }
            }
            if children.len() > 2 * width {
                cut = trim(&mut children, width);
            }
            budget.spend((words * stages) as f64 * G::STEPS + 16.0 * stages as f64 + 250.0);
            if budget.is_spent() {
                return (None, false);
            }
        }
        dropped |= cut.is_finite() || children.len() > width;
        trim(&mut children, width);
        // Good parents first make the cut tight early.
        children.sort_unstable_by_key(rank);
        next_states.clear();
        next_open.clear();
        for child in &children {
            let (parent, job) = (child.parent as usize, child.step as usize / 2);
            let (state_at, open_at) = (next_states.len(), next_open.len());
            next_states.extend_from_slice(&states[parent * size..][..size]);
            next_open.extend_from_slice(&open[parent * words..][..words]);
            grower.place(&mut next_states[state_at..], job, child.step % 2 == 1);
            next_open[open_at + job / L] &= !(1 << (job % L));
        }
        std::mem::swap(&mut states, &mut next_states);
        std::mem::swap(&mut open, &mut next_open);
        levels.push(children.iter().map(|child| (child.parent, child.step)).collect());
    }
    let costs = states.chunks(size).map(|state| grower.cost(state)).enumerate();
    (costs.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(leaf, _)| order_of(&levels, leaf)), dropped)
}

/// A bit for each lane whose value is below `cut`.
#[inline(always)]
fn below(values: &[f32; L], cut: f32) -> u32 {
    let mut bits = 0;
    for lane in 0..L {
        bits |= u32::from(values[lane] < cut) << lane;
    }
    bits
}

/// A total order, so that the beam does not depend on how the library selects and sorts.
fn rank(child: &Child) -> (i32, u32, u32) {
    let bits = child.guide.to_bits() as i32;
    (bits ^ ((bits >> 31) & i32::MAX), child.parent, child.step)
}

/// Keeps the best `width`, and returns the guide that a child must now be below.
fn trim(children: &mut Vec<Child>, width: usize) -> f32 {
    if children.len() <= width {
        return f32::INFINITY;
    }
    let cut = children.select_nth_unstable_by_key(width, rank).1.guide;
    children.truncate(width);
    cut
}

fn order_of(levels: &[Vec<(u32, u32)>], mut node: usize) -> Vec<usize> {
    // From the middle outwards.
    let mut order = std::collections::VecDeque::new();
    for level in levels.iter().rev() {
        let (parent, step) = level[node];
        if step % 2 == 1 {
            order.push_back(step as usize / 2)
        } else {
            order.push_front(step as usize / 2)
        }
        node = parent as usize;
    }
    order.into()
}
