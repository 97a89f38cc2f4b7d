//! The makespan of a no-wait line, as an asymmetric travelling salesman problem.
//!
//! The cheapest assignment of successors gives a bound, and prices that show which links are worth trying. The
//! search then exchanges neighbouring stretches of the tour, the one move that reverses nothing.

use super::goal::Goal;
use super::matching::Matching;
use super::{Found, beats};
use crate::model::TICKS_PER_UNIT;
use crate::policy::Plan;
use crate::search::budget::Budget;
use rand::RngExt;
use rand_pcg::Pcg64Mcg;

/// The table of links grows with the square of this.
const MOST_JOBS: usize = 2_500;

struct Tour {
    size: usize,
    /// What each link costs above its prices.
    extra: Vec<f64>,
    /// Per stop, its cheapest successors.
    near: Vec<Vec<usize>>,
    stops: Vec<usize>,
    place: Vec<usize>,
    cost: f64,
    /// Stops whose links have changed since they were last tried.
    restless: Vec<usize>,
}

/// Whether the table of links can be held, and built in a small part of the time.
pub(super) fn fits(plan: &Plan, budget: &mut Budget) -> bool {
    plan.jobs() <= MOST_JOBS && budget.has_time_for((plan.jobs().pow(2) * (2 * plan.stages() + 30)) as f64)
}

/// Improves `best`, and returns a cost that no order is below.
pub(super) fn search(goal: &Goal, best: &mut Found, rng: &mut Pcg64Mcg, budget: &mut Budget) -> f64 {
    let (depot, size) = (goal.plan.jobs(), goal.plan.jobs() + 1);
    let mut links = links(goal);
    budget.spend((links.len() * goal.plan.stages()) as f64);
    let mut matching = Matching::default();
    let Some(least) = budget.part(0.7, |budget| matching.solve(&links, size, budget)) else { return 0.0 };
    for (index, link) in links.iter_mut().enumerate() {
        *link -= matching.row_price[index / size] + matching.column_price[index % size];
    }
    let mut tour = Tour::new(links, patch(&mut matching.column_of.clone(), size), size);
    let temperature = 0.3 * tour.cheapest_detour();
    tour.descend(budget);
    let (mut kept, mut kept_cost) = (tour.stops.clone(), tour.cost);
    loop {
        let cost = (least + tour.cost) / TICKS_PER_UNIT;
        if beats(cost, best.cost) {
            let (before, after) = tour.stops.split_at(tour.place[depot]);
            best.keep_if_better(&[&after[1..], before].concat(), cost);
        }
        if budget.is_spent() || !beats(least / TICKS_PER_UNIT, best.cost) || size < 4 {
            return least / TICKS_PER_UNIT;
        }
        if tour.cost - kept_cost <= -temperature * libm::log(rng.random()) {
            kept.clone_from(&tour.stops);
            kept_cost = tour.cost;
        } else {
            tour.stops.clone_from(&kept);
            tour.cost = kept_cost;
            tour.number(0..size);
        }
        for _ in 0..rng.random_range(1..=3) {
            tour.kick(rng);
        }
        tour.descend(budget);
        budget.spend(100.0 + size as f64);
    }
}

/// How long after one job the next can start. The last stop stands for the empty line.
fn links(goal: &Goal) -> Vec<f64> {
    let (stages, size) = (goal.plan.stages(), goal.plan.jobs() + 1);
    let mut ends = vec![0.0; size * (stages + 1)];
    for (times, ends) in goal.times().chunks(stages).zip(ends.chunks_mut(stages + 1)) {
        (0..stages).for_each(|stage| ends[stage + 1] = ends[stage] + times[stage]);
    }
    let barred = 2.0 * goal.times().iter().sum::<f64>() + 1.0;
    let row = |stop: usize| &ends[stop * (stages + 1)..][..=stages];
    let link = |from: usize, to: usize| match from == to {
        true => barred,
        false => row(from)[1..].iter().zip(row(to)).map(|(end, start)| end - start).fold(0.0, crate::random::higher),
    };
    (0..size * size).map(|index| link(index / size, index % size)).collect()
}

/// Lays the assignment's loops end to end.
fn patch(next: &mut [usize], size: usize) -> Vec<usize> {
    let mut stops = Vec::with_capacity(size);
    for mut stop in 0..size {
        while next[stop] != usize::MAX {
            stops.push(stop);
            stop = std::mem::replace(&mut next[stop], usize::MAX);
        }
    }
    stops
}

impl Tour {
    fn new(extra: Vec<f64>, stops: Vec<usize>, size: usize) -> Self {
        let nearest = |from: usize| {
            let mut others: Vec<usize> = (0..size).filter(|&to| to != from).collect();
            let by_price =
                |a: &usize, b: &usize| extra[from * size + a].total_cmp(&extra[from * size + b]).then(a.cmp(b));
            let kept = others.len().min(12);
            others.select_nth_unstable_by(kept - 1, by_price);
            others[..kept].sort_unstable_by(by_price);
            others[..kept].to_vec()
        };
        let (near, restless) = ((0..size).map(nearest).collect(), stops.clone());
        let mut tour = Self { size, extra, near, stops, place: vec![0; size], cost: 0.0, restless };
        tour.number(0..size);
        tour.cost = (0..size).map(|stop| tour.link(stop, tour.after(stop))).sum();
        tour
    }

    /// The mean price of a stop's third-best link: the scale of the steps that the search takes.
    fn cheapest_detour(&self) -> f64 {
        let third = |(stop, near): (usize, &Vec<usize>)| self.link(stop, near[2.min(near.len() - 1)]);
        self.near.iter().enumerate().map(third).sum::<f64>() / self.size as f64
    }

    fn number(&mut self, places: std::ops::Range<usize>) {
        for place in places {
            self.place[self.stops[place]] = place;
        }
    }

    fn link(&self, from: usize, to: usize) -> f64 {
        self.extra[from * self.size + to]
    }

    fn after(&self, stop: usize) -> usize {
        self.stops.get(self.place[stop] + 1).copied().unwrap_or(self.stops[0])
    }

    fn before(&self, stop: usize) -> usize {
        self.stops[self.place[stop].checked_sub(1).unwrap_or(self.size - 1)]
    }

    /// How far along the tour `to` is from `from`.
    fn ahead(&self, from: usize, to: usize) -> usize {
        let (from, to) = (self.place[from], self.place[to]);
        if to >= from { to - from } else { to + self.size - from }
    }

    /// With a, b and c in tour order: a takes b's successor, b takes c's, and c takes a's.
    fn exchange(&mut self, a: usize, b: usize, c: usize) {
        let (after_a, after_b, after_c) = (self.after(a), self.after(b), self.after(c));
        self.cost += self.link(a, after_b) + self.link(b, after_c) + self.link(c, after_a);
        self.cost -= self.link(a, after_a) + self.link(b, after_b) + self.link(c, after_c);
        let mut cuts = [a, b, c].map(|stop| self.place[stop] + 1);
        cuts.sort_unstable();
        self.stops[cuts[0]..cuts[2]].rotate_left(cuts[1] - cuts[0]);
        self.number(cuts[0]..cuts[2]);
        self.restless.extend([a, b, c]);
    }

    fn descend(&mut self, budget: &mut Budget) {
        while !(budget.is_timed() && budget.is_spent())
            && let Some(stop) = self.restless.pop()
        {
            budget.spend(110.0);
            if let Some((b, c)) = self.best_exchange(stop) {
                self.exchange(stop, b, c);
                budget.spend(self.size as f64 / 2.0);
            }
        }
    }

    fn best_exchange(&self, a: usize) -> Option<(usize, usize)> {
        let after_a = self.after(a);
        let mut best = (0.5, None);
        for &after_b in &self.near[a] {
            let gain = self.link(a, after_a) - self.link(a, after_b);
            if gain <= 0.0 {
                break;
            }
            let (b, reach) = (self.before(after_b), self.ahead(a, after_b));
            let gain = gain + self.link(b, after_b);
            for &after_c in self.near[b].iter().take_while(|&&after_c| self.link(b, after_c) < gain) {
                let c = self.before(after_c);
                let gain = gain - self.link(b, after_c) + self.link(c, after_c) - self.link(c, after_a);
                if gain > best.0 && self.ahead(a, c) >= reach {
                    best = (gain, Some((b, c)));
                }
            }
        }
        best.1
    }

    /// A random exchange along cheap links, whatever it costs.
    fn kick(&mut self, rng: &mut Pcg64Mcg) {
        for _ in 0..50 {
            let a = match self.restless.last() {
                Some(&near) if rng.random_bool(0.8) => self.near[near][rng.random_range(0..self.near[near].len())],
                _ => rng.random_range(0..self.size),
            };
            let mut cheap = |stop: usize| self.before(self.near[stop][rng.random_range(0..self.near[stop].len())]);
            let b = cheap(a);
            let c = cheap(b);
            if b != a && self.ahead(a, c) > self.ahead(a, b) {
                return self.exchange(a, b, c);
            }
        }
    }
}
