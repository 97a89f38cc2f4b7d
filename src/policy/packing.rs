//! Dealing jobs to bins so that the fullest bin is small. Each function returns a bin per job.

use std::collections::HashSet;

/// The first index of the least value.
pub(crate) fn least(values: &[f64]) -> usize {
    (0..values.len()).min_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or(0)
}

fn falling(sizes: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..sizes.len()).collect();
    order.sort_by(|&a, &b| sizes[b].total_cmp(&sizes[a]));
    order
}

fn loads(sizes: &[f64], bin_of: &[usize], bins: usize) -> Vec<f64> {
    let mut loads = vec![0.0; bins];
    sizes.iter().zip(bin_of).for_each(|(size, &bin)| loads[bin] += size);
    loads
}

pub(super) fn longest_first(sizes: &[f64], bins: usize) -> Vec<usize> {
    let (mut loads, mut bin_of) = (vec![0.0; bins], vec![0; sizes.len()]);
    for job in falling(sizes) {
        bin_of[job] = least(&loads);
        loads[bin_of[job]] += sizes[job];
    }
    bin_of
}

/// 1/ε.
const PARTS: usize = 6;

/// Hochbaum and Shmoys (1987) with ε = 1/6: bisects on a capacity, for which a test either packs the jobs into
/// bins a sixth larger or shows that they cannot fit the capacity itself. The fullest bin is within 7/6 of the best.
pub(super) fn dual_approximation(sizes: &[f64], bins: usize) -> Vec<usize> {
    let mut low = sizes.iter().fold(sizes.iter().sum::<f64>() / bins as f64, |low, &size| low.max(size));
    let mut high = 2.0 * low;
    let mut best = None;
    for _ in 0..24 {
        let capacity = (low + high) / 2.0;
        match pack(sizes, bins, capacity) {
            Some(packing) => (high, best) = (capacity, Some(packing)),
            None => low = capacity,
        }
    }
    best.unwrap_or_else(|| longest_first(sizes, bins))
}

fn pack(sizes: &[f64], bins: usize, capacity: f64) -> Option<Vec<usize>> {
    let sixth = capacity / PARTS as f64;
    let (mut large, small): (Vec<usize>, Vec<usize>) = (0..sizes.len()).partition(|&job| sizes[job] > sixth);
    large.sort_by(|&a, &b| sizes[b].total_cmp(&sizes[a]));
    let large_sizes: Vec<f64> = large.iter().map(|&job| sizes[job]).collect();
    // Any packing within the allowance will do, so a quick one is tried first.
    let quick = longest_first(&large_sizes, bins);
    let placed = match loads(&large_sizes, &quick, bins).iter().all(|&load| load <= capacity + sixth) {
        true => quick,
        false => Rounded::pack(&large_sizes, bins, capacity)?,
    };
    let (mut loads, mut bin_of) = (loads(&large_sizes, &placed, bins), vec![0; sizes.len()]);
    large.iter().zip(placed).for_each(|(&job, bin)| bin_of[job] = bin);
    for job in small {
        bin_of[job] = loads.iter().position(|&load| load <= capacity)?;
        loads[bin_of[job]] += sizes[job];
    }
    Some(bin_of)
}

/// The exact packing of large jobs, each rounded down to a whole number of ε² × capacity. At most 1/ε of them share
/// a bin, so rounding hides at most ε × capacity there.
struct Rounded {
    sizes: Vec<usize>,
    room: Vec<usize>,
    bin_of: Vec<usize>,
    dead_ends: HashSet<(usize, [u16; Self::CAPACITY + 1])>,
}

impl Rounded {
    const CAPACITY: usize = PARTS * PARTS;
    /// Reached only with dozens of bins; the test then says no, and the bisection settles on a looser packing.
    const MOST_STATES: usize = 200_000;

    fn pack(falling_sizes: &[f64], bins: usize, capacity: f64) -> Option<Vec<usize>> {
        let sizes: Vec<usize> =
            falling_sizes.iter().map(|size| (size / capacity * Self::CAPACITY as f64) as usize).collect();
        let (left, bin_of) = (sizes.iter().sum(), vec![0; sizes.len()]);
        let mut search = Self { sizes, room: vec![Self::CAPACITY; bins], bin_of, dead_ends: HashSet::new() };
        search.place(0, left).then_some(search.bin_of)
    }

    fn place(&mut self, job: usize, left: usize) -> bool {
        let (Some(&size), Some(&smallest)) = (self.sizes.get(job), self.sizes.last()) else { return true };
        let mut census = [0; Self::CAPACITY + 1];
        self.room.iter().filter(|&&room| room >= smallest).for_each(|&room| census[room] += 1);
        let usable: usize = census.iter().enumerate().map(|(room, &bins)| room * usize::from(bins)).sum();
        if usable < left || self.dead_ends.len() > Self::MOST_STATES || !self.dead_ends.insert((job, census)) {
            return false;
        }
        (size..=Self::CAPACITY).any(|room| {
            let Some(bin) = self.room.iter().position(|&other| other == room) else { return false };
            (self.bin_of[job], self.room[bin]) = (bin, room - size);
            let fits = self.place(job + 1, left - size);
            self.room[bin] = room;
            fits
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn fullest(sizes: &[f64], bin_of: &[usize], bins: usize) -> f64 {
        loads(sizes, bin_of, bins).into_iter().fold(0.0, f64::max)
    }

    proptest! {
        #![proptest_config(crate::seeded(100))]
        #[test]
        fn the_dual_approximation_is_within_a_sixth(sizes in prop::collection::vec(1..30u8, 1..9), bins in 1..4usize) {
            let sizes: Vec<f64> = sizes.into_iter().map(f64::from).collect();
            let deal = |code: usize| (0..sizes.len()).map(|job| code / bins.pow(job as u32) % bins).collect::<Vec<_>>();
            let all = (0..bins.pow(sizes.len() as u32)).map(|code| fullest(&sizes, &deal(code), bins));
            let best = all.fold(f64::INFINITY, f64::min);
            prop_assert!(fullest(&sizes, &dual_approximation(&sizes, bins), bins) <= best * 7.0 / 6.0 + 1e-4);
        }
    }

    #[test]
    fn the_dual_approximation_beats_lpt_on_grahams_worst_case() {
        // Five bins can take exactly 15 each. LPT gives 19, and 7/6 of the best is 17.5.
        let sizes = [9.0, 9.0, 8.0, 8.0, 7.0, 7.0, 6.0, 6.0, 5.0, 5.0, 5.0];
        assert_eq!(fullest(&sizes, &longest_first(&sizes, 5), 5), 19.0);
        assert!(fullest(&sizes, &dual_approximation(&sizes, 5), 5) <= 17.5);
    }
}
