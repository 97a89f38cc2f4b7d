//! The landscape of the makespan on a line whose machines set up ahead. As without setups, the heads and tails of the other jobs give a
//! job's best place in one sweep (Ríos-Mercado and Bard 1998).

use super::Found;
use super::goal::Goal;
use super::greedy::Landscape;
use crate::engine::{Choice, Features};
use crate::model::{Metric, TICKS_PER_UNIT, Ticks};
use crate::search::budget::Budget;
use crate::search::schedule::setup_tables;
use std::collections::HashMap;

pub(super) struct Changeovers {
    stages: usize,
    /// A row per job.
    times: Vec<Ticks>,
    classes: Vec<usize>,
    count: usize,
    /// A row per class before, with one more for none, and class after.
    setups: Vec<Ticks>,
    /// A row for each place: the ends of the job before it, and the time from the starts of the job after it.
    heads: Vec<Ticks>,
    tails: Vec<Ticks>,
    /// The order that those are of.
    order: Vec<usize>,
}

impl Changeovers {
    pub(super) fn of(goal: &Goal) -> Option<Self> {
        let (plan, floor, stages) = (goal.plan, goal.plan.floor, goal.plan.stages());
        let is_plain = matches!(plan.choice, Choice::Fifo)
            && plan.assigner.is_none()
            && plan.release.is_none()
            && floor.shop.machines.iter().flat_map(|own| &own.setup).all(|setup| setup.anticipatory);
        (is_plain
            && goal.metric == Metric::Makespan
            && floor.has(Features::SETUPS)
            && floor.keeps_to(Features::SETUPS))
        .then_some(())?;
        let (mut known, mut standing) = (HashMap::new(), Vec::new());
        let mut class_of = |job: usize| {
            *known.entry(floor.jobs.list[job].kind.ok_or(job)).or_insert_with(|| {
                standing.push(job);
                standing.len() - 1
            })
        };
        let classes = (0..plan.jobs()).map(&mut class_of).collect();
        let (count, tables) = (
            standing.len(),
            setup_tables(floor, &standing, plan.lambda).filter(|_| standing.len().pow(2) * stages <= 20_000_000)?,
        );
        let setups = (0..(count + 1) * count)
            .flat_map(|entry| tables.iter().map(move |table| table.as_ref().map_or(0, |table| table[entry])));
        let (times, (heads, tails, order)) =
            (goal.times().iter().map(|&time| time as Ticks).collect(), Default::default());
        Some(Self { stages, times, classes, count, setups: setups.collect(), heads, tails, order })
    }

    /// Works out the heads and tails that differ from those of the last order.
    fn prepare(&mut self, order: &[usize]) -> usize {
        let (stages, jobs, same) = (self.stages, order.len(), |pair: &(&usize, &usize)| pair.0 == pair.1);
        let front = order.iter().zip(&self.order).take_while(same).count();
        let back = order.iter().rev().zip(self.order.iter().rev()).take_while(same).count();
        let Self { times, classes, count, setups, heads, tails, .. } = self;
        let setups = |before: usize, job: usize| &setups[(before * *count + classes[job]) * stages..][..stages];
        heads.resize((jobs + 1) * stages, 0);
        tails.resize((jobs + 1) * stages, 0);
        for place in front..jobs {
            let (job, (before, after)) = (order[place], heads[place * stages..].split_at_mut(stages));
            let (setups, mut end) = (setups(place.checked_sub(1).map_or(*count, |last| classes[order[last]]), job), 0);
            for (stage, after) in after[..stages].iter_mut().enumerate() {
                end = (before[stage] + setups[stage]).max(end) + times[job * stages + stage];
                *after = end;
            }
        }
        // Tails count from the last job, and leave out its own setups, which depend on the job before.
        for behind in back..jobs {
            let (job, (later, own)) = (order[jobs - 1 - behind], tails[behind * stages..].split_at_mut(stages));
            let (next, mut tail) = (order.get(jobs - behind).map(|&next| setups(classes[job], next)), 0);
            for (stage, own) in own[..stages].iter_mut().enumerate().rev() {
                tail = tail.max(next.map_or(0, |next| next[stage]) + later[stage]) + times[job * stages + stage];
                *own = tail;
            }
        }
        self.order.clear();
        self.order.extend(order);
        2 * jobs - front - back
    }
}

impl Landscape for Changeovers {
    fn best_slot(&mut self, order: &[usize], job: usize, budget: &mut Budget) -> (usize, f64) {
        let (rows, stages, mut best) = (self.prepare(order), self.stages, (0, Ticks::MAX));
        let (times, none) = (&self.times[job * stages..][..stages], vec![0; stages]);
        let setups =
            |before: usize, job: usize| &self.setups[(before * self.count + self.classes[job]) * stages..][..stages];
        for place in 0..=order.len() {
            let into = setups(place.checked_sub(1).map_or(self.count, |last| self.classes[order[last]]), job);
            let out = order.get(place).map_or(&none[..], |&next| setups(self.classes[job], next));
            let (heads, tails) =
                (&self.heads[place * stages..][..stages], &self.tails[(order.len() - place) * stages..][..stages]);
            let (mut end, mut length) = (0, 0);
            for stage in 0..stages {
                end = (heads[stage] + into[stage]).max(end) + times[stage];
                length = length.max(end + out[stage] + tails[stage]);
            }
            best = if length < best.1 { (place, length) } else { best };
        }
        budget.spend((50 + (rows + order.len()) * (4 + 3 * stages / 2)) as f64);
        (best.0, best.1 as f64 / TICKS_PER_UNIT)
    }

    fn temperature(&self, _: &Found) -> f64 {
        0.06 * self.times.iter().sum::<Ticks>() as f64 / (self.times.len() as f64 * TICKS_PER_UNIT)
    }

    fn shake(&self) -> (usize, usize) {
        (3, 7)
    }
}
