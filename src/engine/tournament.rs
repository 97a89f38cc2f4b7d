//! The two small structures that the hot loops turn on.

/// The least of one key per slot, as a tournament tree. A machine has at most one event ahead of it, so a fixed
/// tree serves, and unlike a heap it is updated without a branch that the processor could mispredict.
#[derive(Default)]
pub(super) struct Tournament {
    tree: Vec<u64>,
}

impl Tournament {
    /// Every slot gets the largest key.
    pub(super) fn reset(&mut self, slots: usize) {
        self.tree.clear();
        self.tree.resize(2 * slots.next_power_of_two(), u64::MAX);
    }

    #[inline(always)]
    pub(super) fn key(&self, slot: usize) -> u64 {
        self.tree[self.tree.len() / 2 + slot]
    }

    /// The least key in the other slots.
    #[inline(always)]
    pub(super) fn first_without(&self, slot: usize) -> u64 {
        let (mut node, mut key) = (self.tree.len() / 2 + slot, u64::MAX);
        while node > 1 {
            (node, key) = (node / 2, least(key, self.tree[node ^ 1]));
        }
        key
    }

    /// Returns the new least key.
    #[inline(always)]
    pub(super) fn set(&mut self, slot: usize, mut key: u64) -> u64 {
        let tree = &mut self.tree[..];
        let mut node = tree.len() / 2 + slot;
        tree[node] = key;
        while node > 1 {
            key = least(key, tree[node ^ 1]);
            node /= 2;
            tree[node] = key;
        }
        key
    }
}

#[inline(always)]
pub(super) fn least(a: u64, b: u64) -> u64 {
    std::hint::select_unpredictable(a < b, a, b)
}

/// A set of small numbers.
#[derive(Default)]
pub(super) struct Bits {
    words: Vec<u64>,
}

impl Bits {
    pub(super) fn reset(&mut self, size: usize) {
        self.words.clear();
        self.words.resize(size.div_ceil(64), 0);
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, member: usize) {
        self.words[member / 64] |= 1 << (member % 64);
    }

    #[inline(always)]
    pub(super) fn remove(&mut self, member: usize) {
        self.words[member / 64] &= !(1 << (member % 64));
    }

    /// The least member in `from..to`.
    #[inline(always)]
    pub(super) fn first_in(&self, from: usize, to: usize) -> Option<usize> {
        let mut index = from / 64;
        let mut word = *self.words.get(index)? & (!0 << (from % 64));
        while word == 0 && (index + 1) * 64 < to {
            index += 1;
            word = self.words[index];
        }
        Some(index * 64 + word.trailing_zeros() as usize).filter(|&member| member < to)
    }
}
