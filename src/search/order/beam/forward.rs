//! Grows an order from the front, for total completion time, and for the makespan of a line with no buffers.

use super::{Grower, L, Table};
use crate::random::higher;

/// A state is when each machine is free, then the work done on each, then the sum of completions.
pub(in crate::search::order) struct Forward {
    table: Table,
    blocking: bool,
    sums_completions: bool,
    /// What work done weighs beside time lost.
    work_weight: f32,
}

impl Forward {
    pub(in crate::search::order) fn new(table: Table, blocking: bool, sums_completions: bool) -> Self {
        Self { table, blocking, sums_completions, work_weight: 0.0 }
    }

    /// When a job that was ready at `end` leaves the stage.
    #[inline(always)]
    fn leave(&self, free: &[f32], stage: usize, end: f32, time: f32) -> f32 {
        let next = if self.blocking { free.get(stage + 1).copied().unwrap_or(0.0) } else { 0.0 };
        higher(higher(end, free[stage]) + time, next)
    }
}

impl Grower for Forward {
    const STEPS: f64 = 8.0;

    fn table(&self) -> &Table {
        &self.table
    }

    fn change_guide(&mut self, pass: usize) {
        self.work_weight = [0.1, 0.2][pass % 2];
    }

    fn root(&self) -> Vec<f32> {
        vec![0.0; 2 * self.table.stages + 1]
    }

    /// Time that a machine has lost holds up every job still to come; so does work done, but that is work which
    /// they no longer bring themselves.
    #[inline(always)]
    fn weigh(&mut self, state: &[f32], open: &[u32], depth: usize, _: f32, guides: &mut [[f32; L]]) -> bool {
        let (stages, jobs) = (self.table.stages, self.table.jobs as f32);
        let (free, worked, total) = (&state[..stages], &state[stages..], state[2 * stages]);
        let (left, progress) = (jobs - 1.0 - depth as f32, depth as f32 / jobs);

        for block in (0..open.len()).filter(|&block| open[block] != 0) {
            let (times, mut end, mut burden) = (self.table.block(block), [0.0; L], [0.0; L]);
            for stage in 0..stages {
                // Early in the order, time lost at an early stage weighs more.
                let lead = 0.5 - (stage as f32 + 0.5) / stages as f32;
                let (per_lost, per_work) =
                    ((1.0 + lead * (1.0 - progress)) / stages as f32, self.work_weight / stages as f32);
                for lane in 0..L {
                    end[lane] = self.leave(free, stage, end[lane], times[stage][lane]);
                    let work = worked[stage] + times[stage][lane];
                    burden[lane] += per_lost * (end[lane] - work) + per_work * work;
                }
            }
            for lane in 0..L {
                guides[block][lane] =
                    if self.sums_completions { total + end[lane] + left * burden[lane] } else { burden[lane] };
            }
        }
        false
    }

    fn place(&self, state: &mut [f32], job: usize, _: bool) {
        let (stages, mut end) = (self.table.stages, 0.0);
        for stage in 0..stages {
            end = self.leave(&state[..stages], stage, end, self.table.time(job, stage));
            state[stage] = end;
            state[stages + stage] += self.table.time(job, stage);
        }
        state[2 * stages] += end;
    }

    fn cost(&self, state: &[f32]) -> f32 {
        state[if self.sums_completions { 2 * self.table.stages } else { self.table.stages - 1 }]
    }
}
