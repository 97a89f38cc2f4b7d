//! Which stages have something to decide at this instant, and whose turn is next.

const WORDS: usize = 16;
const _: () = assert!(crate::limits::STAGES <= 64 * WORDS);

#[derive(Default)]
pub(super) struct Turns {
    /// A bit for each stage that is due, and one for each of those words that has any.
    due: [u64; WORDS],
    words: u64,
    /// The stage that was served last in this pass.
    passed: usize,
}

/// The bits of a word below a place.
#[inline(always)]
fn below(word: u64, place: usize) -> u64 {
    word & ((1 << (place % 64)) - 1)
}

impl Turns {
    #[inline(always)]
    pub(super) fn call(&mut self, stage: usize) {
        self.call_if(stage, true);
    }

    /// Takes no branch, since the processor could not foresee it.
    #[inline(always)]
    pub(super) fn call_if(&mut self, stage: usize, is_due: bool) {
        self.due[stage / 64 % WORDS] |= u64::from(is_due) << (stage % 64);
        self.words |= u64::from(is_due) << (stage / 64 % WORDS);
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.words == 0
    }

    /// The stage has been served without being called.
    #[inline(always)]
    pub(super) fn pass(&mut self, stage: usize) {
        self.passed = stage;
    }

    /// The last stage that is due. `in_passes`, one that falls due behind the pass waits for the next.
    #[inline(always)]
    pub(super) fn next(&mut self, in_passes: bool) -> Option<usize> {
        let passed = std::mem::take(&mut self.passed);
        let mut index = self.words.checked_ilog2()? as usize;
        let mut word = self.due[index % WORDS];
        if in_passes {
            match (below(self.due[passed / 64 % WORDS], passed), below(self.words, passed / 64).checked_ilog2()) {
                (0, None) => {}
                (0, Some(earlier)) => (index, word) = (earlier as usize, self.due[earlier as usize % WORDS]),
                (ahead, _) => (index, word) = (passed / 64, ahead),
            }
        }
        let place = word.checked_ilog2()?;
        self.due[index % WORDS] &= !(1 << place);
        self.words &= !(u64::from(self.due[index % WORDS] == 0) << index);
        self.passed = index * 64 + place as usize;
        Some(self.passed)
    }
}

#[test]
fn a_stage_that_falls_due_behind_a_pass_waits_for_the_next() {
    for (in_passes, wanted) in [(true, [700, 130, 3, 999, 700]), (false, [700, 999, 700, 130, 3])] {
        let mut turns = Turns::default();
        [3, 700, 130].into_iter().for_each(|stage| turns.call(stage));
        let first = turns.next(in_passes);
        [700, 999].into_iter().for_each(|stage| turns.call(stage));
        assert_eq!(Vec::from_iter(first.into_iter().chain(std::iter::from_fn(|| turns.next(in_passes)))), wanted);
    }
}
