//! One number for a sample of outcomes.

use crate::policy::Risk;

impl Risk {
    /// Reorders `costs`. `deadline` is in their unit.
    pub(in crate::search) fn of(self, costs: &mut [f32], deadline: f64) -> f64 {
        let count = costs.len();
        match self {
            Self::Mean => mean(costs),
            Self::Cvar95 => mean(worst(costs, count.div_ceil(20))),
            // One order statistic jumps about too much to search by; those from 92.5% to 97.5% do not.
            Self::P95 => {
                let tail = worst(costs, (3 * count).div_ceil(40));
                mean(&tail[..tail.len() - count / 40])
            }
            Self::Deadline => {
                // A soft step, so that the search feels progress before a sample crosses the deadline.
                let centre = mean(costs);
                let spread = costs.iter().map(|&cost| (f64::from(cost) - centre).abs()).sum::<f64>() / count as f64;
                let width = (0.2 * spread).max(1e-9 * deadline).max(f64::MIN_POSITIVE);
                let step = |&cost: &f32| {
                    let late = (f64::from(cost) - deadline) / width;
                    0.5 + 0.5 * late / (1.0 + late * late).sqrt()
                };
                costs.iter().map(step).sum::<f64>() / count as f64
            }
        }
    }
}

fn mean(costs: &[f32]) -> f64 {
    // Several running sums, so that the additions overlap.
    let (mut sums, (chunks, rest)) = ([0.0; 8], costs.as_chunks::<8>());
    for chunk in chunks {
        (0..8).for_each(|lane| sums[lane] += f64::from(chunk[lane]));
    }
    sums.into_iter().chain(rest.iter().map(|&cost| f64::from(cost))).sum::<f64>() / costs.len() as f64
}

/// In rising order.
fn worst(costs: &mut [f32], count: usize) -> &[f32] {
    let from = costs.len() - count;
    costs.select_nth_unstable_by(from, f32::total_cmp);
    costs[from..].sort_unstable_by(f32::total_cmp);
    &costs[from..]
}
