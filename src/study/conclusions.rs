//! What follows from one cell's figures: its verdict, and what holds the shop back under each policy.

use super::bottleneck::may_catch_up;
use super::verdict::yardsticks;
use super::{Bottleneck, CellResult, Estimate, Outline, PolicyResult, Verdict, unseen};
use crate::engine::State;

impl CellResult {
    /// Draws the conclusions from the figures. None is stored, so that a cell from any shard gets the same ones.
    pub(super) fn conclude(&mut self, outline: &Outline, cell: usize) {
        let (design, is_random, best) = (outline.design_of(cell), outline.is_random(cell), self.verdict.best);
        for (policy, result) in self.policies.iter_mut().enumerate() {
            if is_random {
                unseen::widen(design, result);
            }
            let at_work = result.machines.iter().map(|spent| spent[State::Busy as usize]).sum();
            let waiting = result.stages.iter().map(|stage| stage.mean_queue).sum::<f64>() + result.pooled;
            let growth = result.backlog.growth(design.jobs, is_random, at_work, waiting);
            result.is_unsettled = growth.is_some() && may_catch_up(design, policy, result);
            result.growing_backlog = growth.filter(|_| !result.is_unsettled);
            result.bottleneck = Bottleneck::of(design, policy, result);
        }
        let difference = |result: &PolicyResult| match result.versus_best.difference {
            steady if steady.error == 0.0 && is_random => {
                steady.reaching(unseen::reach(design, design.objective, result, Some(&self.policies[best])))
            }
            measured => measured,
        };
        let differences: Vec<Estimate> = self.policies.iter().map(difference).collect();
        self.policies.iter_mut().zip(&differences).for_each(|(result, own)| result.versus_best.difference = *own);
        self.verdict = Verdict::new(best, &differences, design.replications, yardsticks(std::slice::from_ref(design)));
    }
}
