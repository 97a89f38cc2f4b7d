//! Grows an order from both ends, for the makespan of a line with unlimited buffers.

use super::{Grower, L, Table, below};
use crate::random::higher;

/// A state is five rows with a value per stage.
const FRONT: usize = 0;
const BACK: usize = 1;
const FRONT_IDLE: usize = 2;
const BACK_IDLE: usize = 3;
const WORK_LEFT: usize = 4;

/// How a node's bound is weighed against its machines' idle shares, each with the weight of the latter.
#[derive(Clone, Copy)]
enum Guide {
    /// By idle time early in the order, and by the bound late.
    Depth(f32),
    /// By idle time while the bound is far below the best order's cost, and by the bound as it comes near.
    Gap(f32),
}

pub(in crate::search::order) struct TwoEnds {
    table: Table,
    bounds: [Vec<[f32; L]>; 2],
    guide: Guide,
}

impl TwoEnds {
    pub(in crate::search::order) fn new(table: Table) -> Self {
        let bounds = vec![[0.0; L]; table.jobs.div_ceil(L)];
        Self { table, bounds: [bounds.clone(), bounds], guide: Guide::Depth(0.0) }
    }

    /// The stage that a job passes as its `step`-th, seen from this end.
    #[inline(always)]
    fn stage(&self, step: usize, at_back: bool) -> usize {
        if at_back { self.table.stages - 1 - step } else { step }
    }

    /// The largest, over stages, of the front's end + the work left + the back's length. Returns how many jobs keep
    /// that below `to_beat`, and the sum of their bounds.
    #[inline(always)]
    fn bound_children(&mut self, state: &[f32], open: &[u32], at_back: bool, to_beat: f32) -> (u32, f32) {
        let stages = self.table.stages;
        let row = |row: usize| &state[row * stages..][..stages];
        let (own, other, left) = (row(usize::from(at_back)), row(usize::from(!at_back)), row(WORK_LEFT));
        let (mut count, mut sums) = (0, [0.0; L]);
        for (block, &open) in open.iter().enumerate().filter(|(_, open)| **open != 0) {
            let (times, mut end, mut bound) = (self.table.block(block), [0.0; L], [0.0; L]);
            for step in 0..stages {
                let stage = self.stage(step, at_back);
                let (free, rest, time) = (own[stage], left[stage] + other[stage], &times[stage]);
                for lane in 0..L {
                    let start = higher(end[lane], free);
                    bound[lane] = higher(bound[lane], start + rest);
                    end[lane] = start + time[lane];
                }
            }
            let alive = open & below(&bound, to_beat);
            count += alive.count_ones();
            for lane in 0..L {
                sums[lane] += if alive >> lane & 1 == 1 { bound[lane] } else { 0.0 };
            }
            self.bounds[usize::from(at_back)][block] = bound;
        }
        (count, sums.iter().sum())
    }
}

impl Grower for TwoEnds {
    const STEPS: f64 = 18.0;

    fn table(&self) -> &Table {
        &self.table
    }

    fn change_guide(&mut self, pass: usize) {
        use Guide::{Depth, Gap};
        // With many jobs to a machine the bound is nearly tight, which suits the second kind.
        let is_long = self.table.jobs >= 8 * self.table.stages;
        let guides =
            if is_long { [Depth(0.012), Gap(1000.0), Gap(300.0)] } else { [Depth(0.02), Depth(0.006), Gap(300.0)] };
        self.guide = guides[pass % guides.len()];
    }

    fn root(&self) -> Vec<f32> {
        let table = &self.table;
        let work = (0..table.stages).map(|stage| (0..table.jobs).map(|job| table.time(job, stage)).sum());
        std::iter::repeat_n(0.0, WORK_LEFT * table.stages).chain(work).collect()
    }

    #[inline(always)]
    fn weigh(&mut self, state: &[f32], open: &[u32], depth: usize, to_beat: f32, guides: &mut [[f32; L]]) -> bool {
        let (forward, backward) =
            (self.bound_children(state, open, false, to_beat), self.bound_children(state, open, true, to_beat));
        let at_back = backward.0 < forward.0 || backward.0 == forward.0 && backward.1 > forward.1;
        let stages = self.table.stages;
        let row = |row: usize| &state[row * stages..][..stages];
        let (side, other) = (usize::from(at_back), usize::from(!at_back));
        let share = |(idle, end): (&f32, &f32)| if *end > 0.0 { idle / end } else { 1.0 };
        let other_shares: f32 = row(FRONT_IDLE + other).iter().zip(row(FRONT + other)).map(share).sum();
        let progress = (depth + 1) as f32 / self.table.jobs as f32;
        for block in (0..open.len()).filter(|&block| open[block] != 0) {
            let (times, mut end, mut shares) = (self.table.block(block), [0.0; L], [other_shares; L]);
            for step in 0..stages {
                let stage = self.stage(step, at_back);
                let (free, time) = (row(FRONT + side)[stage], &times[stage]);
                let worked = free - row(FRONT_IDLE + side)[stage];
                for lane in 0..L {
                    let start = higher(end[lane], free);
                    end[lane] = start + time[lane];
                    shares[lane] += (start - worked) / higher(end[lane], f32::MIN_POSITIVE);
                }
            }
            let bounds = &self.bounds[side][block];
            for lane in 0..L {
                let (bound, gap) = (bounds[lane], (to_beat - bounds[lane]) / to_beat);
                let guide = match self.guide {
                    Guide::Depth(weight) => bound * (progress + (1.0 - progress) * weight * shares[lane]),
                    Guide::Gap(weight) => bound / gap + weight * gap * shares[lane] * to_beat,
                };
                guides[block][lane] = if bounds[lane] < to_beat { guide } else { f32::INFINITY };
            }
        }
        at_back
    }

    fn place(&self, state: &mut [f32], job: usize, at_back: bool) {
        let stages = self.table.stages;
        let (ends, idle) = if at_back { (BACK, BACK_IDLE) } else { (FRONT, FRONT_IDLE) };
        let mut end = 0.0;
        for stage in (0..stages).map(|step| self.stage(step, at_back)) {
            let (time, free) = (self.table.time(job, stage), state[ends * stages + stage]);
            state[idle * stages + stage] += higher(end - free, 0.0);
            end = higher(end, free) + time;
            state[ends * stages + stage] = end;
            state[WORK_LEFT * stages + stage] -= time;
        }
    }

    fn cost(&self, state: &[f32]) -> f32 {
        let (front, back) = state[..2 * self.table.stages].split_at(self.table.stages);
        front.iter().zip(back).map(|(front, back)| front + back).fold(0.0, f32::max)
    }
}
