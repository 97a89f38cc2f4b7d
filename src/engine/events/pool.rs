//! Workload control: released jobs wait in a pool, and are let in at reviews while the stages' loads allow.

use super::agenda::Event;
use super::{Given, Parts, Simulation};
use crate::engine::Features;
use crate::engine::in_shop::{InShop, Lack};
use crate::model::{NEVER, Ticks, round_ticks};
use std::collections::BTreeSet;

/// What one operation adds to its stage's corrected load.
#[derive(Clone, Copy)]
struct Share {
    /// The first operation of its step.
    step: usize,
    stage: usize,
    load: Ticks,
}

#[derive(Default)]
pub(super) struct Pool {
    /// Due date, rank and job.
    waiting: BTreeSet<(Ticks, u32, usize)>,
    /// Per stage, and per job what is not done yet.
    loads: Vec<Ticks>,
    shares: Vec<Vec<Share>>,
    /// A review is held only if something has changed since the last.
    next_review: Option<Ticks>,
    last_review: Option<Ticks>,
}

impl Pool {
    pub(super) fn reset(&mut self, given: &Given) {
        self.waiting.clear();
        self.loads.clear();
        self.loads.resize(if given.orders.release.is_some() { given.floor.shop.stages.len() } else { 0 }, 0);
        self.shares.clear();
        (self.next_review, self.last_review) = (None, None);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    pub(super) fn next_review(&self) -> Option<Ticks> {
        self.next_review
    }

    fn weigh(&mut self, given: &Given, jobs: &InShop, job: usize) {
        let (floor, Some((_, planned))) = (given.floor, given.orders.release) else { return };
        let (route, first) = (jobs.route(floor, job), jobs[job].first as usize);
        let (places, visits) = (route.places(), route.expected_visits());
        let share = |index: usize| Share {
            step: first + route.0[index].alternatives(index).start,
            stage: route.0[index].stage as usize,
            load: round_ticks(visits[index] * jobs.typical(floor, planned, first + index) / places[index] as f64),
        };
        self.shares.resize_with(self.shares.len().max(job + 1), Vec::new);
        self.shares[job] = (0..route.0.len()).filter(|&index| route.0[index].junction().is_none()).map(share).collect();
    }

    /// Adds the job to the loads, if they allow it.
    fn admits(&mut self, job: usize, norm: Ticks) -> bool {
        let (shares, loads) = (&self.shares[job], &mut self.loads);
        let is_idle = shares.iter().all(|share| loads[share.stage] == 0);
        shares.iter().for_each(|share| loads[share.stage] += share.load);
        // Rounding may add a tick for each of the jobs let in.
        let fits = is_idle || shares.iter().all(|share| loads[share.stage] <= norm + (norm >> 20));
        shares.iter().filter(|_| !fits).for_each(|share| loads[share.stage] -= share.load);
        fits
    }
}

impl<const BUILT_FOR: u64> Simulation<'_, BUILT_FOR> {
    #[inline(never)]
    pub(super) fn wait_in_pool(&mut self, job: usize) {
        let Parts { pool, jobs, .. } = &mut self.parts;
        pool.weigh(&self.given, jobs, job);
        pool.waiting.insert((jobs.data(self.given.floor, job).due.unwrap_or(NEVER), jobs[job].rank, job));
        jobs[job].lacks = Lack::Entry;
        self.books.note_pool(self.now, pool.waiting.len());
        self.call_for_review();
    }

    /// For a job that is in the shop from the start.
    pub(super) fn load_without_review(&mut self, job: usize) {
        if self.has(Features::POOL) {
            self.parts.pool.weigh(&self.given, &self.parts.jobs, job);
            self.parts.pool.admits(job, NEVER);
        }
    }

    pub(super) fn call_for_review(&mut self) {
        let is_wanted = !self.parts.pool.is_empty() || self.has(Features::SUPPLY);
        let (Parts { pool, agenda, .. }, Some((release, _))) = (&mut self.parts, self.given.orders.release) else {
            return;
        };
        if is_wanted && pool.next_review.is_none() {
            let from = self.now + Ticks::from(pool.last_review == Some(self.now));
            let time = (from + release.every - 1) / release.every * release.every;
            pool.next_review = Some(time);
            agenda.add(time, Event::Review);
        }
    }

    /// The job, or a branch of it, has ended its step; with `is_gone`, all of them.
    pub(super) fn relieve_loads(&mut self, job: usize, is_gone: bool) {
        let Parts { pool, jobs, .. } = &mut self.parts;
        let (step, whole) = (jobs.alternatives(self.given.floor, job).start, jobs.lineage(job).last().unwrap_or(job));
        let Some(shares) = pool.shares.get_mut(whole) else { return };
        for share in shares.extract_if(.., |share| is_gone || share.step == step) {
            pool.loads[share.stage] -= share.load;
        }
        self.call_for_review();
    }

    #[inline(never)]
    pub(super) fn review_pool(&mut self) {
        let (pool, Some((release, _))) = (&mut self.parts.pool, self.given.orders.release) else { return };
        pool.last_review = pool.next_review.take();
        let mut waiting = std::mem::take(&mut pool.waiting);
        let admitted = Vec::from_iter(waiting.iter().copied().filter(|&(_, _, job)| pool.admits(job, release.norm)));
        admitted.iter().for_each(|entry| _ = waiting.remove(entry));
        self.books.note_pool(self.now, waiting.len());
        pool.waiting = waiting;
        for (_, _, job) in admitted {
            self.books.note_let_in(&mut self.parts.jobs[job], self.now);
            self.parts.jobs[job].lacks = Lack::Nothing;
            if self.has(Features::LOSSES) { self.queue_up(job) } else { self.come_in(job) }
        }
        while self.has(Features::SUPPLY) && self.let_in_supplied(release.norm) {}
    }

    fn let_in_supplied(&mut self, norm: Ticks) -> bool {
        if self.has(Features::CARDS) {
            self.open_gate();
        }
        let (has_card, Parts { pool, jobs, arrivals, .. }) =
            (!self.has(Features::CARDS) || self.parts.cards.any_free(), &mut self.parts);
        let fits = |job: usize| {
            pool.weigh(&self.given, jobs, job);
            pool.admits(job, norm)
        };
        let place = arrivals.offers().take_while(|_| has_card).position(fits);
        let job = place.and_then(|place| self.release_supplied(place));
        job.map(|job| self.come_in(job)).is_some()
    }
}
