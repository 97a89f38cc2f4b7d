//! The landscape of the makespan on a line with unlimited buffers, or with none.
//!
//! Taillard (1990) finds a job's best place in one sweep, from the heads and tails of the other jobs. Here each vector
//! lane sweeps for another job, in the narrowest number type that holds the times exactly.

use super::Found;
use super::goal::Goal;
use super::greedy::Landscape;
use crate::engine::Line;
use crate::model::TICKS_PER_UNIT;
use crate::policy::bound::common_grain;
use crate::random::{higher, lower, vectorised};
use crate::search::budget::Budget;
use rand::{RngExt, seq::SliceRandom};
use rand_pcg::Pcg64Mcg;

const L: usize = 32;

pub(super) trait Word: Copy + PartialOrd + Default {
    const MAX: Self;
    fn of(value: f64) -> Self;
    fn value(self) -> f64;
    /// Saturates: an order too long for the type is just a bad one.
    fn plus(self, other: Self) -> Self;
}

macro_rules! word {
    ($type:ty, $plus:path) => {
        impl Word for $type {
            const MAX: Self = <$type>::MAX;
            #[inline(always)]
            fn of(value: f64) -> Self {
                value as Self
            }
            #[inline(always)]
            fn value(self) -> f64 {
                self.into()
            }
            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                $plus(self, other)
            }
        }
    };
}
word!(u16, u16::saturating_add);
word!(u32, u32::wrapping_add);
word!(f32, std::ops::Add::add);
word!(f64, std::ops::Add::add);

/// Sets `after` to when a job leaves each machine, given when the job before left them. Run on reversed times, it
/// gives tails in place of heads.
#[inline(always)]
pub(super) fn follow<W: Word, const N: usize>(
    blocking: bool,
    before: &[[W; N]],
    after: &mut [[W; N]],
    time: impl Fn(usize) -> [W; N],
) {
    let after = &mut after[..before.len()];
    let mut end = before[0];
    for stage in 0..before.len() {
        let time = time(stage);
        if blocking {
            let next = before.get(stage + 1).copied().unwrap_or([W::default(); N]);
            for lane in 0..N {
                end[lane] = higher(end[lane].plus(time[lane]), next[lane]);
                after[stage][lane] = end[lane];
            }
        } else {
            for lane in 0..N {
                end[lane] = higher(end[lane], before[stage][lane]).plus(time[lane]);
                after[stage][lane] = end[lane];
            }
        }
    }
}

/// The makespan where these heads meet these tails, which run from the last stage to the first.
#[inline(always)]
pub(super) fn meet<W: Word, const N: usize>(heads: &[[W; N]], tails: &[[W; N]]) -> [W; N] {
    let mut longest = [W::default(); N];
    for (head, tail) in heads.iter().zip(tails.iter().rev()) {
        for lane in 0..N {
            longest[lane] = higher(longest[lane], head[lane].plus(tail[lane]));
        }
    }
    longest
}

/// Heads and tails for `N` lanes, each with its own order or its own times.
#[derive(Default)]
pub(super) struct Sweep<W, const N: usize> {
    tails: Vec<[W; N]>,
    rows: [Vec<[W; N]>; 3],
}

impl<W: Word, const N: usize> Sweep<W, N> {
    /// Tells `found` the makespan with a job of the times `new` in each place among `others` jobs, whose times are
    /// `time(place, stage)`.
    #[inline(always)]
    pub(super) fn run(
        &mut self,
        blocking: bool,
        others: usize,
        time: impl Fn(usize, usize) -> [W; N],
        new: &[[W; N]],
        mut found: impl FnMut(usize, [W; N]),
    ) {
        let (stages, zero) = (new.len(), [W::default(); N]);
        if self.tails.len() < (others + 1) * stages {
            self.tails.resize((others + 1) * stages, zero);
        }
        self.tails[others * stages..][..stages].fill(zero);
        for place in (0..others).rev() {
            let (this, later) = self.tails[place * stages..].split_at_mut(stages);
            follow(
                blocking,
                &later[..stages],
                this,
                #[inline(always)]
                |stage| time(place, stages - 1 - stage),
            );
        }
        for row in &mut self.rows {
            row.clear();
            row.resize(stages, zero);
        }
        let [heads, next, with] = &mut self.rows;
        let (mut heads, mut next) = (&mut heads[..], &mut next[..]);
        for place in 0..=others {
            follow(
                blocking,
                heads,
                with,
                #[inline(always)]
                |stage| new[stage],
            );
            found(place, meet(with, &self.tails[place * stages..][..stages]));
            if place < others {
                follow(
                    blocking,
                    heads,
                    next,
                    #[inline(always)]
                    |stage| time(place, stage),
                );
                std::mem::swap(&mut heads, &mut next);
            }
        }
    }
}

struct Taillard<W, const BLOCKING: bool> {
    times: Vec<W>,
    stages: usize,
    grain: f64,
    one: Sweep<W, 1>,
    many: Sweep<W, L>,
    new: Vec<[W; L]>,
    jobs: Vec<usize>,
    place_of: Vec<usize>,
}

pub(super) fn landscape(goal: &Goal, line: &Line) -> Box<dyn Landscape> {
    fn of<W: Word + 'static>(goal: &Goal, line: &Line, grain: f64) -> Box<dyn Landscape> {
        match line.is_unlimited() {
            true => Box::new(Taillard::<W, false>::new(goal, grain)),
            false => Box::new(Taillard::<W, true>::new(goal, grain)),
        }
    }
    let (times, stages) = (goal.times(), goal.plan.stages());
    let grain = common_grain(times.iter().copied());
    let total = times.iter().sum::<f64>() / grain;
    // No order with buffers is longer, and hardly a good one without.
    let longest = (goal.plan.jobs() + stages) as f64 * times.iter().copied().fold(0.0, f64::max) / grain;
    match total.min(longest) {
        ..65_000.0 if goal.plan.jobs() < 65_000 => of::<u16>(goal, line, grain),
        _ if total < 4e9 => of::<u32>(goal, line, grain),
        _ => of::<f64>(goal, line, grain),
    }
}

impl<W: Word, const BLOCKING: bool> Taillard<W, BLOCKING> {
    fn new(goal: &Goal, grain: f64) -> Self {
        Self {
            times: goal.times().iter().map(|time| W::of(time / grain)).collect(),
            stages: goal.plan.stages(),
            grain,
            one: Sweep::default(),
            many: Sweep::default(),
            new: vec![[W::default(); L]; goal.plan.stages()],
            jobs: Vec::new(),
            place_of: vec![0; goal.plan.jobs()],
        }
    }

    fn units(&self, makespan: W) -> f64 {
        makespan.value() * self.grain / TICKS_PER_UNIT
    }

    /// For the jobs in the places `from`, each one's best other place and the makespan with it there.
    #[inline(always)]
    fn best_moves(&mut self, order: &[usize], from: &[usize; L], pivot: usize) -> ([W; L], [W; L]) {
        let (times, stages) = (&self.times[..], self.stages);
        let mut gone = [W::default(); L];
        for lane in 0..L {
            gone[lane] = W::of(from[lane] as f64);
            for (new, &time) in self.new.iter_mut().zip(&times[order[from[lane]] * stages..]) {
                new[lane] = time;
            }
        }
        let (mut best, mut slot) = ([W::MAX; L], [W::default(); L]);
        self.many.run(
            BLOCKING,
            order.len() - 1,
            #[inline(always)]
            |place, stage| {
                let (own, next) = (times[order[place] * stages + stage], times[order[place + 1] * stages + stage]);
                let (place, mut row) = (W::of(place as f64), [own; L]);
                for lane in 0..L {
                    row[lane] = if place < gone[lane] { own } else { next };
                }
                row
            },
            &self.new,
            #[inline(always)]
            |place, makespans| {
                // Ties go to the last place up to a random pivot, so that equal orders are walked through evenly.
                let (late, place) = (place <= pivot, W::of(place as f64));
                for lane in 0..L {
                    let makespan = higher(makespans[lane], if gone[lane] == place { W::MAX } else { W::default() });
                    let take = (makespan < best[lane]) | (late & (makespan == best[lane]));
                    // Written without conditional stores, which would not vectorise.
                    slot[lane] = higher(slot[lane], if take { place } else { W::default() });
                    best[lane] = lower(best[lane], makespan);
                }
            },
        );
        (slot, best)
    }
}

impl<W: Word, const BLOCKING: bool> Landscape for Taillard<W, BLOCKING> {
    fn best_slot(&mut self, order: &[usize], job: usize, budget: &mut Budget) -> (usize, f64) {
        let (times, stages) = (&self.times[..], self.stages);
        let new = times[job * stages..][..stages].as_chunks().0;
        let mut best = (order.len(), W::MAX);
        let time = |place: usize, stage| [times[order[place] * stages + stage]];
        self.one.run(BLOCKING, order.len(), time, new, |place, [makespan]| {
            if makespan < best.1 {
                best = (place, makespan);
            }
        });
        budget.spend(((order.len() + 1) * (stages + 2)) as f64 * 3.5);
        (best.0, self.units(best.1))
    }

    fn temperature(&self, _: &Found) -> f64 {
        let mean = self.times.iter().map(|&time| self.units(time)).sum::<f64>() / self.times.len() as f64;
        0.05 * mean
    }

    fn shake(&self) -> (usize, usize) {
        (2, 4)
    }

    fn polishes_partial_orders(&self) -> bool {
        true
    }

    fn descend(&mut self, order: &mut Vec<usize>, mut cost: f64, rng: &mut Pcg64Mcg, budget: &mut Budget) -> f64 {
        self.jobs.clone_from(order);
        self.jobs.shuffle(rng);
        let (count, mut next, mut in_vain) = (order.len(), 0, 0);
        let steps = ((count + 8) * (self.stages + 2) * size_of::<W>()) as f64 * 3.5;
        // On a big shop one sweep takes as long as many runs.
        while count > 1 && in_vain < count && !budget.is_spent() && (steps < 1e6 || budget.has_time_for(2.0 * steps)) {
            order.iter().enumerate().for_each(|(place, &job)| self.place_of[job] = place);
            let from = std::array::from_fn(|lane| self.place_of[self.jobs[(next + lane) % count]]);
            next += L;
            let pivot = rng.random_range(0..count);
            let (slots, makespans) = vectorised(
                #[inline(always)]
                || self.best_moves(order, &from, pivot),
            );
            budget.spend(steps);
            let lane = (0..L).fold(0, |best, lane| if makespans[lane] < makespans[best] { lane } else { best });
            let moved = self.units(makespans[lane]);
            in_vain = if moved < cost { 0 } else { in_vain + L };
            if moved <= cost {
                let job = order.remove(from[lane]);
                order.insert(slots[lane].value() as usize, job);
                cost = moved;
            }
        }
        cost
    }
}
