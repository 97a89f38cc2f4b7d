//! Annealing for any shop: a slot, or a whole job, is moved in the plan, and the engine runs what comes of that.

use super::desk::Desk;
use crate::engine::{Scores, Slot, Timetable};
use crate::model::Metric;
use crate::policy::{Brief, Minutes};
use crate::search::budget::Budget;
use rand::RngExt;
use rand_pcg::Pcg64Mcg;

/// A plan that is being changed. Each slot has a key, by which they are put in order again.
pub(super) struct Shuffle {
    slots: Vec<Slot>,
    is_frozen: Vec<bool>,
    pairs: Vec<(usize, usize)>,
}

impl Shuffle {
    /// `slots` must come after those that they wait for.
    pub(super) fn of(desk: &Desk, slots: Vec<Slot>) -> Self {
        let marked = Vec::from_iter(slots.iter().copied().zip(desk.frozen(&slots)));
        let (slots, is_frozen): (Vec<_>, Vec<_>) = [true, false]
            .into_iter()
            .flat_map(|wanted| marked.iter().copied().filter(move |own| own.1 == wanted))
            .unzip();
        Self { pairs: desk.brief.course.precedence(desk.brief.floor(), &slots), slots, is_frozen }
    }

    /// The plan after one move at random; `None` if that changes nothing.
    pub(super) fn neighbour(&self, brief: Brief, rng: &mut Pcg64Mcg) -> Option<Timetable> {
        let (floor, first, count) = (brief.floor(), self.is_frozen.partition_point(|&is| is), self.slots.len());
        let (index, is_earlier) = (rng.random_range(first..count.max(first + 1)), rng.random_bool(0.5));
        let (mut slots, mut keys) = (self.slots.clone(), Vec::from_iter((0..count).map(|place| place as f64)));
        let step = floor.jobs.operations[slots.get(index)?.operation].alternatives(slots[index].operation);
        let options = Vec::from_iter(step.flat_map(|own| floor.eligible(own).map(move |machine| (own, machine))));
        let (old, kind) = (slots[index], rng.random_range(0..10));
        if kind < 3 {
            (slots[index].operation, slots[index].machine) = options[rng.random_range(0..options.len())];
        }
        // Its neighbour on the machine, or one further on; now and then any slot nearby, which may share a resource.
        let is_beside = |other: &usize| kind == 9 || slots[*other].machine == slots[index].machine;
        let far = (0..).take_while(|_| rng.random_bool(if kind == 9 { 0.8 } else { 0.4 })).count();
        let beside = if is_earlier {
            (first..index).rev().filter(is_beside).take(far + 1).last()
        } else {
            (index + 1..count).filter(is_beside).take(far + 1).last()
        };
        let is_reassigned = slots[index].machine != old.machine;
        match beside {
            Some(other) if is_reassigned && rng.random_bool(0.4) => {
                let mut able = floor.jobs.operations[slots[other].operation].alternatives(slots[other].operation);
                let back = able.find(|&own| floor.eligible(own).any(|machine| machine == old.machine));
                back.into_iter().for_each(|own| (slots[other].operation, slots[other].machine) = (own, old.machine));
            }
            Some(other) if !is_reassigned || rng.random_bool(0.5) => {
                let (nudge, rival) = (if is_earlier { -0.5 } else { 0.5 }, slots[other].job);
                keys[index] = other as f64 + nudge;
                // The whole job goes past the other wherever they meet.
                for own in
                    (first..count).filter(|&own| (6..9).contains(&kind) && slots[own].job == old.job && own != index)
                {
                    let stage = floor.jobs.stage_of(slots[own].operation);
                    let met = (first..count).find(|&other| {
                        slots[other].job == rival && floor.jobs.stage_of(slots[other].operation) == stage
                    });
                    let key = met.map_or(keys[own], |other| other as f64 + nudge);
                    keys[own] = if is_earlier { key.min(keys[own]) } else { key.max(keys[own]) };
                }
            }
            None if !is_reassigned && floor.shop.stages[floor.jobs.stage_of(old.operation)].batch.is_none() => {
                return None;
            }
            _ => {}
        }
        self.rebatch(index, &mut slots, rng);
        match is_earlier {
            true => self
                .pairs
                .iter()
                .rev()
                .filter(|pair| pair.0 >= first)
                .for_each(|&(one, other)| keys[one] = keys[one].min(keys[other])),
            false => self.pairs.iter().for_each(|&(one, other)| keys[other] = keys[other].max(keys[one])),
        }
        let mut order = Vec::from_iter(0..count);
        order[first..].sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
        let timetable = brief.in_order(order.into_iter().map(|own| slots[own]).collect());
        Some(if floor.shop.resources.is_empty() || rng.random_bool(0.6) {
            timetable
        } else {
            timetable.with_grants_in_order(floor)
        })
    }

    /// The slot may join the batch before its new place, and the batch that it leaves keeps its bounds.
    fn rebatch(&self, index: usize, slots: &mut [Slot], rng: &mut Pcg64Mcg) {
        let old = self.slots[index];
        if let Some(next) = slots[index + 1..].iter_mut().find(|other| other.machine == old.machine) {
            next.joins = if rng.random_bool(0.2) { !next.joins } else { next.joins && old.joins };
        }
        slots[index].joins = rng.random_bool(0.7);
    }
}

/// The cost, and a little more that tells apart plans which cost the same.
fn guide(desk: &Desk, scores: &Scores<1>) -> f64 {
    let known = |metric: Metric| Some(scores[metric][0]).filter(|value| value.is_finite()).unwrap_or(0.0);
    desk.cost(scores)
        + match desk.metric {
            Metric::Makespan | Metric::MaxLateness | Metric::MaxFlow | Metric::P95Flow => 0.1 * known(Metric::MeanFlow),
            Metric::TardyJobs => known(Metric::MeanTardiness) / known(Metric::MeanFlow).max(1e-9),
            Metric::ServiceLevel => {
                known(Metric::MeanTardiness) / (known(Metric::MeanFlow) * known(Metric::Output)).max(1e-9)
            }
            _ => 0.0,
        }
}

/// A temperature that follows the rises met so far, since the objective may be in any unit.
#[derive(Default)]
pub(super) struct Thermostat {
    /// Near the lower quartile of those.
    rise: f64,
}

impl Thermostat {
    /// `left` is the share of the budget.
    pub(super) fn accepts(&mut self, rise: f64, left: f64, rng: &mut Pcg64Mcg) -> bool {
        if rise > 0.0 && rise < 1e30 {
            self.rise = if self.rise == 0.0 { rise } else { self.rise * if rise < self.rise { 0.94 } else { 1.02 } };
        }
        rise <= -self.rise * 0.04 * libm::pow(20.0, left) * libm::log(rng.random())
    }
}

/// Improves the desk's best plan until the budget is spent or the cost is down to `least`.
pub(super) fn anneal(desk: &mut Desk, least: f64, rng: &mut Pcg64Mcg, budget: &mut Budget) {
    let Some(count) = desk.best.as_ref().map(|best| best.minutes.slots.len()) else { return };
    // A small shop settles long before the budget is spent, and is better off starting again.
    let rounds = (budget.left() / (desk.steps_per_run() * 60.0 * (count * count + 1) as f64)).clamp(1.0, 50.0) as usize;
    for round in 0..rounds {
        budget.part(1.0 / (rounds - round) as f64, |budget| {
            let Some(start) = desk.best.as_ref().map(|best| best.minutes.clone()) else { return };
            let state = |desk: &Desk, run: Minutes| (guide(desk, &run.scores), Shuffle::of(desk, run.slots));
            let ((mut cost, mut shuffle), total, mut thermostat) =
                (state(desk, start), budget.left(), Thermostat::default());
            while !budget.is_spent() && crate::search::beats(least, desk.best_cost()) {
                budget.spend(200.0 + 60.0 * count as f64);
                let Some(run) = shuffle.neighbour(desk.brief, rng).and_then(|own| desk.follow(&own, budget)) else {
                    continue;
                };
                desk.offer(&run, budget);
                if thermostat.accepts(guide(desk, &run.scores) - cost, budget.left() / total, rng) {
                    (cost, shuffle) = state(desk, run);
                }
            }
        });
    }
}
