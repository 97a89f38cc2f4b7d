//! A sum without rounding error (Shewchuk 1997), so that the order of its terms cannot show.

/// Parts that do not overlap, smallest first.
#[derive(Clone, Debug, Default)]
pub(crate) struct ExactSum(pub Vec<f64>);

/// The rounded sum, and what the rounding lost.
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let taken = sum - a;
    (sum, (a - (sum - taken)) + (b - taken))
}

impl ExactSum {
    pub(super) fn add(&mut self, mut term: f64) {
        self.0.retain_mut(|part| {
            (term, *part) = two_sum(term, *part);
            *part != 0.0
        });
        self.0.push(term);
    }

    pub(super) fn merge(&mut self, other: &Self) {
        other.0.iter().for_each(|&part| self.add(part));
    }

    /// The nearest float to the true sum.
    pub(super) fn value(&self) -> f64 {
        let mut parts = self.0.iter().rev();
        let (mut sum, mut lost) = (0.0, 0.0);
        for &part in parts.by_ref() {
            (sum, lost) = two_sum(sum, part);
            if lost != 0.0 {
                break;
            }
        }
        // What looked like a tie is none if smaller parts pull the same way.
        let pulled = parts.next().is_some_and(|part| (*part > 0.0) == (lost > 0.0));
        let beyond = sum + 2.0 * lost;
        if pulled && beyond - sum == 2.0 * lost { beyond } else { sum }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(500))]
        #[test]
        fn equals_integer_arithmetic_however_it_is_split(
            terms in prop::collection::vec((-9i128..10, 0..100u32), 0..30),
            cut in 0..30usize,
        ) {
            let terms: Vec<i128> = terms.into_iter().map(|(digit, shift)| digit << shift).collect();
            let (mut left, mut right) = (ExactSum::default(), ExactSum::default());
            for (index, &term) in terms.iter().enumerate() {
                if index < cut { left.add(term as f64) } else { right.add(term as f64) }
            }
            right.merge(&left);
            prop_assert_eq!(right.value(), terms.iter().sum::<i128>() as f64);
        }
    }
}
