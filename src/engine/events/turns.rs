//! Which stages have something to decide at this instant, and whose turn is next.

use crate::engine::tournament::Bits;

#[derive(Default)]
pub(super) struct Turns {
    due: Bits,
    /// The stage that was served last in this pass.
    passed: usize,
}

impl Turns {
    pub(super) fn reset(&mut self, stages: usize) {
        self.due.reset(stages);
        self.passed = 0;
    }

    #[inline(always)]
    pub(super) fn call(&mut self, stage: usize) {
        self.due.insert(stage);
    }

    /// The last stage that is due. `in_passes`, one that falls due behind the pass waits for the next.
    #[inline(always)]
    pub(super) fn next(&mut self, in_passes: bool) -> Option<usize> {
        if !in_passes {
            return self.due.pop_last();
        }
        let stage = self.due.pop_last_below(self.passed).or_else(|| self.due.pop_last());
        self.passed = stage.unwrap_or(0);
        stage
    }
}
