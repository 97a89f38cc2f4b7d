//! Gilmore and Gomory (1964): the least makespan on two no-wait machines.

use super::Plan;

pub(crate) fn whole_shop(plan: &Plan) -> Vec<usize> {
    gilmore_gomory(&(0..plan.jobs()).map(|job| (plan.ticks(job, 0), plan.ticks(job, 1))).collect::<Vec<_>>())
}

/// Orders jobs given as their two times. A job after another costs the idle time max(0, its first time − the
/// other's second), so the order is a tour, with an empty job marking its start.
pub(super) fn gilmore_gomory(jobs: &[(f64, f64)]) -> Vec<usize> {
    let empty = jobs.len();
    let times = |job: usize| jobs.get(job).copied().unwrap_or((0.0, 0.0));
    let sorted = |key: &dyn Fn(usize) -> f64| {
        let mut order: Vec<usize> = (0..=empty).collect();
        order.sort_by(|&a, &b| key(a).total_cmp(&key(b)));
        order
    };
    // The cheapest successors pair the jobs by rank; this may leave several loops.
    let (from, mut to) = (sorted(&|job| times(job).1), sorted(&|job| times(job).0));
    let mut loops = Loops((0..=empty).collect());
    for rank in 0..=empty {
        loops.join(from[rank], to[rank]);
    }
    // Exchanging the successors of two neighbouring ranks joins their loops. Take the cheapest that join all.
    let (second, first) = (|rank: usize| times(from[rank]).1, |rank: usize| times(to[rank]).0);
    let price = |rank: usize| (second(rank + 1).min(first(rank + 1)) - second(rank).max(first(rank))).max(0.0);
    let mut exchanges: Vec<usize> = (0..empty).collect();
    exchanges.sort_by(|&a, &b| price(a).total_cmp(&price(b)));
    exchanges.retain(|&rank| loops.join(from[rank], from[rank + 1]));
    // Only in this order do their prices add up.
    exchanges.sort_by_key(|&rank| if first(rank) >= second(rank) { -1 - rank as i64 } else { rank as i64 });
    for rank in exchanges {
        to.swap(rank, rank + 1);
    }
    let mut next = vec![0; empty + 1];
    for (&job, &successor) in from.iter().zip(&to) {
        next[job] = successor;
    }
    std::iter::successors(Some(next[empty]), |&job| Some(next[job])).take(empty).collect()
}

/// Disjoint sets.
struct Loops(Vec<usize>);

impl Loops {
    fn root(&mut self, mut job: usize) -> usize {
        while self.0[job] != job {
            self.0[job] = self.0[self.0[job]];
            job = self.0[job];
        }
        job
    }

    /// Returns whether the two were apart.
    fn join(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a] = b;
        a != b
    }
}
