//! A thread's working memory, and a block of replications run side by side in it.

use super::stats::Column;
use crate::engine::{BankLanes, Floor, Flows, LineKernel, Orders, Outcome, Path, Scores, Simulator, Stuck, Times};
use crate::random::{LANES, LaneSampler, set_paced, vectorised};

#[derive(Default)]
pub(super) struct Workshop {
    pub simulator: Simulator,
    pub table: Vec<f64>,
    kernel: LineKernel<LANES>,
    banks: BankLanes,
    pub outcome: Outcome<LANES>,
    pub flows: Flows<LANES>,
    pub scores: Box<Scores<LANES>>,
    pub draws: Vec<Column>,
    free: Vec<Column>,
    listed: Vec<usize>,
    /// Per policy and metric.
    pub block: Vec<Column>,
}

impl Workshop {
    /// Leaves the `outcome`. Where the draws are `shared`, they have been made already.
    pub(super) fn run_lanes(
        &mut self,
        floor: &Floor,
        (path, orders): (&Path, Orders),
        (sampler, shared): (&LaneSampler<LANES>, bool),
    ) -> Result<(), Stuck> {
        let Self { kernel, banks, outcome, draws, free, listed, .. } = self;
        if listed.len() != floor.jobs.len() {
            *listed = (0..floor.jobs.len()).collect();
        }
        let (order, mut has_run) = (orders.sequence.unwrap_or(listed), true);
        vectorised(
            #[inline(always)]
            || match (path, shared) {
                (Path::Line(line), true) if LineKernel::<LANES>::reads_tables(floor, line) => {
                    kernel.run_on_table(floor, line, order, draws, outcome)
                }
                (Path::Line(line), true) => kernel.run(
                    floor,
                    line,
                    order,
                    #[inline(always)]
                    |_, operation, pace, out| set_paced(out, &draws[operation], pace),
                    outcome,
                ),
                (Path::Line(line), false) => kernel.run(
                    floor,
                    line,
                    order,
                    #[inline(always)]
                    |job, operation, pace, out| sampler.set_paced(&floor.jobs, job, operation, pace, out),
                    outcome,
                ),
                (Path::Replay(replay), _) => replay.run(
                    floor,
                    free,
                    #[inline(always)]
                    |job, operation, pace, out| match shared {
                        true => set_paced(out, &draws[operation], pace),
                        false => sampler.set_paced(&floor.jobs, job, operation, pace, out),
                    },
                    outcome,
                ),
                (Path::Banks, _) => {
                    has_run = banks.run(
                        floor,
                        order,
                        #[inline(always)]
                        |job, operation, out| match shared {
                            true => *out = draws[operation],
                            false => sampler.set_paced(&floor.jobs, job, operation, 1.0, out),
                        },
                        outcome,
                    )
                }
                (Path::Events, _) => unreachable!("it has no lanes"),
            },
        );
        for lane in (0..LANES).take_while(|_| !has_run) {
            sampler.lane(lane).fill(&floor.jobs, &mut self.table);
            self.simulator.run(floor, path, orders, Times { table: &self.table, sampler: sampler.lane(lane) })?;
            self.outcome.set_lane(lane, &self.simulator.outcome);
        }
        Ok(())
    }
}
