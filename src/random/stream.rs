//! The layout of the random streams. Seeded results are a promise to users: nothing here may change.

use rand_pcg::Pcg64Mcg;

/// What a draw is for. The numbers are part of the layout.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Purpose {
    Processing = 1,
    Setup = 2,
    Transport = 3,
    Uptime = 4,
    Repair = 5,
    JobData = 6,
    Sequence = 7,
    Dispatch = 8,
    Assignment = 9,
    Search = 10,
    Rehearsal = 11,
    Branch = 12,
    Visit = 13,
    Stream = 14,
    /// The last number that fits. Further purposes branch off from it, by [`super::Aside`].
    Aside = 15,
}

/// The key to every draw of one replication.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Replication(u64);

const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;

/// The output function of SplitMix64 (Steele, Lea and Flood 2014): a bijection that passes BigCrush on a counter.
#[inline(always)]
fn mix(mut word: u64) -> u64 {
    word = (word ^ (word >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    word = (word ^ (word >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    word ^ (word >> 31)
}

/// A job and a stage, or a failure's number and its machine, as one position.
#[inline(always)]
pub(crate) fn position(major: usize, minor: usize) -> u64 {
    (major as u64) << 16 | minor as u64
}

impl Purpose {
    /// The half of an address that all replications share, so that lanes work it out once.
    #[inline(always)]
    pub(super) fn address(self, position: u64) -> u64 {
        mix((position << 4 | self as u64).wrapping_mul(GOLDEN))
    }
}

impl Replication {
    #[inline(always)]
    pub(crate) fn new(seed: u64, index: u64) -> Self {
        Self(mix(mix(seed.wrapping_add(GOLDEN)).wrapping_add(index.wrapping_mul(GOLDEN))))
    }

    /// A key of its own, whose draws have nothing in common with this one's.
    pub(crate) fn branch(self, purpose: Purpose, position: u64) -> Self {
        Self(self.word(purpose, position))
    }

    #[inline(always)]
    pub(super) fn word_at(self, address: u64) -> u64 {
        mix(self.0.wrapping_add(address))
    }

    #[inline(always)]
    pub(super) fn word(self, purpose: Purpose, position: u64) -> u64 {
        self.word_at(purpose.address(position))
    }

    pub(crate) fn uniform(self, purpose: Purpose, position: u64) -> f64 {
        uniform(self.word(purpose, position))
    }

    /// For work that needs an unknown number of draws.
    pub(crate) fn generator(self, purpose: Purpose, position: u64) -> Pcg64Mcg {
        generator(self.word(purpose, position))
    }
}

/// Strictly between 0 and 1.
#[inline(always)]
pub(super) fn uniform(word: u64) -> f64 {
    f64::from_bits(1f64.to_bits() | word >> 12) - (1.0 - f64::EPSILON / 2.0)
}

/// For a time that takes several draws.
#[inline(always)]
pub(super) fn further(word: u64, number: u64) -> u64 {
    mix(word.wrapping_add(number.wrapping_mul(GOLDEN)))
}

pub(super) fn generator(word: u64) -> Pcg64Mcg {
    Pcg64Mcg::new(u128::from(word) << 64 | u128::from(mix(word)))
}
