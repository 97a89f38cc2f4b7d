//! Whether jobs pile up for as long as they keep arriving.
//!
//! The time of the arrivals is cut into quarters, and the jobs released and not yet done are averaged over each but the
//! first. From the second to the last they grow 2.3 times in a shop that cannot keep up, 1.5 times in one that is just
//! at its capacity, and not at all in one that has settled.

use super::Estimate;
use crate::engine::Floor;
use crate::random::{higher, lower};

/// Sums count jobs in these parts, so that they are whole and join in any order.
const PARTS: f64 = 1024.0;
/// A growth by fewer jobs is none.
const LEAST_GROWTH: f64 = 3.0;

#[derive(Clone, Debug, Default)]
pub(crate) struct Backlog {
    pub runs: u64,
    pub levels: [u128; 3],
    /// Of the growth from the first level to the last.
    pub squares: u128,
}

impl Backlog {
    /// Adds the first `lanes` replications.
    #[inline(always)]
    pub(super) fn add<const L: usize>(
        &mut self,
        floor: &Floor,
        ends: [f64; 4],
        completions: &[[f64; L]],
        lanes: usize,
    ) {
        let mut stays = [[0.0; L]; 3];
        for (job, completion) in floor.jobs.list.iter().zip(completions) {
            for (quarter, stays) in stays.iter_mut().enumerate() {
                let from = higher(job.release as f64, ends[quarter]);
                for lane in 0..L {
                    stays[lane] += higher(lower(completion[lane], ends[quarter + 1]) - from, 0.0);
                }
            }
        }
        for lane in 0..lanes {
            self.add_run(ends, stays.map(|stays| stays[lane]));
        }
    }

    /// `stays` are the jobs' times in the shop within each quarter.
    #[inline(always)]
    pub(super) fn add_run(&mut self, ends: [f64; 4], stays: [f64; 3]) {
        let levels = stays.map(|stays| (PARTS * stays / (ends[1] - ends[0])) as u64);
        let squares = u128::from(levels[2].abs_diff(levels[0])).pow(2);
        self.join(&Self { runs: 1, levels: levels.map(u128::from), squares });
    }

    pub(super) fn join(&mut self, other: &Self) {
        (self.runs, self.squares) = (self.runs + other.runs, self.squares + other.squares);
        self.levels.iter_mut().zip(other.levels).for_each(|(ours, theirs)| *ours += theirs);
    }

    /// The mean backlog in the second and the last quarter, if it keeps growing. `at_work` and `waiting` are the mean
    /// numbers of jobs in process and in queues.
    pub(super) fn growth(&self, jobs: usize, is_random: bool, at_work: f64, waiting: f64) -> Option<[f64; 2]> {
        let runs = self.runs as f64;
        let [early, middle, late] = self.levels.map(|sum| sum as f64 / (PARTS * runs));
        let growth = late - early;
        let variance = (self.squares as f64 / (PARTS * PARTS) - runs * growth * growth).max(0.0) / (runs - 1.0);
        let estimate = Estimate { mean: growth, error: (variance / runs).sqrt(), freedom: self.runs.saturating_sub(1) };
        // Too few replications show no spread, but chance alone moves a backlog by about the root of the arrivals.
        let is_no_chance = !is_random || growth > estimate.reach(0.01) || growth > 1.5 * (jobs as f64).sqrt();
        let is_steep = late >= 1.45 * early || late - at_work >= 1.9 * (early - at_work);
        let goes_on = (middle - early).min(late - middle) >= 0.2 * growth;
        // A long process fills up too, with no job waiting.
        let is_queueing = waiting >= 0.25 * growth;
        (growth >= LEAST_GROWTH && is_no_chance && is_steep && goes_on && is_queueing).then_some([early, late])
    }
}
