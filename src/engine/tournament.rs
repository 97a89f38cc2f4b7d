//! The two small structures that the hot loops turn on.

/// The least of one key per slot, as a tournament tree. A machine has at most one event ahead of it, so a fixed
/// tree serves, and unlike a heap it is updated without a branch that the processor could mispredict.
#[derive(Default)]
pub(super) struct Tournament {
    /// A tree of a known size is climbed with no loop and no checks.
    small: [u64; SMALL],
    /// Empty where the small one will do.
    large: Vec<u64>,
}

const SMALL: usize = 32;
const MEDIUM: usize = 512;

#[inline(always)]
fn leaf(tree: &[u64], slot: usize) -> usize {
    tree.len() / 2 + (slot & (tree.len() / 2 - 1))
}

#[inline(always)]
fn first_without(tree: &[u64], slot: usize) -> u64 {
    let node = leaf(tree, slot);
    (0..tree.len().ilog2() - 1).fold(u64::MAX, |key, level| least(key, tree[node >> level ^ 1]))
}

#[inline(always)]
fn set(tree: &mut [u64], slot: usize, mut key: u64) -> u64 {
    let node = leaf(tree, slot);
    for level in 0..tree.len().ilog2() - 1 {
        tree[node >> level] = key;
        key = least(key, tree[node >> level ^ 1]);
    }
    key
}

#[inline(never)]
fn first_in_large(tree: &[u64], slot: usize) -> u64 {
    if tree.len() == MEDIUM { first_without(&tree[..MEDIUM], slot) } else { first_without(tree, slot) }
}

#[inline(never)]
fn set_in_large(tree: &mut [u64], slot: usize, key: u64) -> u64 {
    if tree.len() == MEDIUM { set(&mut tree[..MEDIUM], slot, key) } else { set(tree, slot, key) }
}

impl Tournament {
    /// Every slot gets the largest key.
    pub(super) fn reset(&mut self, slots: usize) {
        self.small = [u64::MAX; SMALL];
        self.large.clear();
        self.large.resize(if 2 * slots <= SMALL { 0 } else { MEDIUM.max(2 * slots.next_power_of_two()) }, u64::MAX);
    }

    #[inline(always)]
    pub(super) fn key(&self, slot: usize) -> u64 {
        if self.large.is_empty() { self.small[leaf(&self.small, slot)] } else { self.large[leaf(&self.large, slot)] }
    }

    /// The least key in the other slots.
    #[inline(always)]
    pub(super) fn first_without(&self, slot: usize) -> u64 {
        if self.large.is_empty() { first_without(&self.small, slot) } else { first_in_large(&self.large, slot) }
    }

    /// Returns the new least key.
    #[inline(always)]
    pub(super) fn set(&mut self, slot: usize, key: u64) -> u64 {
        if self.large.is_empty() { set(&mut self.small, slot, key) } else { set_in_large(&mut self.large, slot, key) }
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
