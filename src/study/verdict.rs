//! Which policy is best, and whether the replications can tell.

use super::stats::t_quantile;
use super::{DesignOutline, Estimate};
use crate::model::Metric;

#[derive(Clone, Debug, Default)]
pub(crate) struct Verdict {
    pub best: usize,
    /// Policies that gave the best one's result in every replication.
    pub same: Vec<usize>,
    /// Policies whose difference from the best could be chance.
    pub unclear: Vec<usize>,
    /// The nearest policy that is clearly worse.
    pub runner_up: Option<usize>,
    /// About how many replications would tell the unclear ones from the best, if their differences are as measured.
    pub replications_needed: Option<u64>,
    /// Policies that are measured but never advised, since they are hindsight.
    pub yardsticks: Vec<usize>,
    /// The policy with the best chance of the deadline, if that is clearly above the best one's.
    pub safest: Option<usize>,
}

/// The chance of an error that one comparison may have on either side. The best was picked after the fact, so any pair
/// could have been compared: Bonferroni over all of them.
pub(super) fn tail(contenders: usize) -> f64 {
    0.025 / (contenders * (contenders - 1) / 2).max(1) as f64
}

/// The policies that are hindsight in any of the designs, unless all are.
pub(super) fn yardsticks(designs: &[DesignOutline]) -> Vec<usize> {
    let policies = 0..designs[0].policies.len();
    let found =
        Vec::from_iter(policies.clone().filter(|&policy| designs.iter().any(|design| design.is_hindsight(policy))));
    if found.len() < policies.len() { found } else { Vec::new() }
}

impl Verdict {
    /// The first of the policies with the best mean.
    pub(super) fn best(means: impl Iterator<Item = f64>, objective: Metric, yardsticks: &[usize]) -> usize {
        let costs = means.map(|mean| if mean.is_nan() { f64::INFINITY } else { objective.cost(mean) + 0.0 });
        let contenders = costs.enumerate().filter(|(policy, _)| !yardsticks.contains(policy));
        contenders.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(policy, _)| policy)
    }

    /// `differences` are each policy's from the best.
    pub(super) fn new(best: usize, differences: &[Estimate], replications: u64, yardsticks: Vec<usize>) -> Self {
        let tail = tail(differences.len() - yardsticks.len());
        let mut others: Vec<usize> =
            (0..differences.len()).filter(|policy| *policy != best && !yardsticks.contains(policy)).collect();
        others.sort_by(|&a, &b| differences[a].mean.abs().total_cmp(&differences[b].mean.abs()));
        let (same, others): (Vec<usize>, Vec<usize>) =
            others.iter().partition(|&&policy| differences[policy].mean == 0.0 && differences[policy].error == 0.0);
        let (clear, unclear): (Vec<usize>, Vec<usize>) =
            others.iter().partition(|&&policy| differences[policy].mean.abs() > differences[policy].reach(tail));
        let replications_needed =
            replications_to_tell(unclear.iter().map(|&policy| differences[policy]), replications, tail);
        Self { best, same, unclear, runner_up: clear.first().copied(), replications_needed, yardsticks, safest: None }
    }

    pub(crate) fn is_clear(&self) -> bool {
        self.unclear.is_empty()
    }
}

/// About how many would find each of these differences four times in five.
pub(super) fn replications_to_tell(
    differences: impl Iterator<Item = Estimate> + Clone,
    replications: u64,
    tail: f64,
) -> Option<u64> {
    let factor = t_quantile(1.0 - tail, u64::MAX) + t_quantile(0.8, u64::MAX);
    let is_told = differences.clone().all(|difference| !difference.error.is_nan());
    let ratios = differences.map(|difference| factor * difference.error / difference.mean);
    let needed = ratios.map(|ratio| replications as f64 * (ratio * ratio).max(2.0)).reduce(f64::max);
    needed.filter(|&needed| is_told && needed < 1e15).map(two_digits_up)
}

fn two_digits_up(number: f64) -> u64 {
    let number = (number.ceil() as u64).max(1);
    number.next_multiple_of(10u64.pow(number.ilog10().saturating_sub(1)))
}
