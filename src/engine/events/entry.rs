//! How jobs get into the shop: release dates, and the cards of a limit on work in process.

use super::Run;
use super::queue::{Discipline, Queue, Ticket};
use super::state::Progress;
use crate::model::Ticks;

impl Run<'_> {
    pub(super) fn line_up_jobs(&mut self) {
        let (jobs, has_one_queue) = (&*self.floor.jobs, self.shop.bays[0].queues.len() == 1);
        for rank in 0..self.orders.sequence.map_or(jobs.len(), <[usize]>::len) {
            let job = self.orders.sequence.map_or(rank, |sequence| sequence[rank]);
            let (route, release) = (jobs.route(job), jobs.list[job].release);
            self.shop.jobs[job] = Progress {
                operation: route.start,
                route_end: route.end,
                since: release,
                arrival: release,
                rank: rank as u32,
                counted: release >= self.floor.shop.warmup,
                ..Progress::default()
            };
            self.shop.releases.push((release, rank as u32, job));
            if self.orders.sequence.is_none() || self.floor.skips && jobs.stage_of(route.start) > 0 {
                continue;
            } else if has_one_queue {
                let first = &mut self.shop.bays[0];
                first.queues[0].line.push_back(Ticket { key: 0, rank: rank as u32, job: job as u32 });
                first.waiting += 1;
            } else {
                self.enqueue(job, 0);
            }
        }
        self.shop.to_serve.insert(0);
        self.shop.releases.sort_unstable();
        self.plan_anticipation();
    }

    #[inline(always)]
    pub(super) fn next_release(&self) -> Ticks {
        self.shop.releases.get(self.shop.released).map_or(Ticks::MAX, |release| release.0)
    }

    pub(super) fn release_jobs(&mut self) {
        while let Some(&(release, _, job)) = self.shop.releases.get(self.shop.released)
            && release <= self.now
        {
            self.shop.released += 1;
            let progress = &self.shop.jobs[job];
            match if self.floor.skips { self.floor.jobs.stage_of(progress.operation) } else { 0 } {
                0 if self.orders.sequence.is_some() => self.shop.to_serve.insert(0),
                0 => self.enqueue(job, 0),
                _ if self.floor.shop.wip_limit.is_some() => {
                    let key = if self.orders.sequence.is_some() { 0 } else { release };
                    self.shop.gate.join_heap(progress.ticket(key, job));
                }
                stage => self.queue_up(job, stage),
            }
        }
    }

    /// Lets in jobs that skip the first stage, when their turn for a card has come.
    #[inline(always)]
    pub(super) fn open_gate(&mut self) {
        while !self.shop.cards.is_empty() && self.admit_one() {}
    }

    fn admit_one(&mut self) -> bool {
        let (Some(ticket), first) = (self.shop.gate.first(), &self.shop.bays[0]) else { return false };
        let in_turn = matches!(first.discipline, Discipline::Listed | Discipline::Fifo);
        if in_turn && first.queues.iter().filter_map(Queue::first).any(|other| other < ticket) {
            return false;
        }
        self.shop.gate.pop();
        let job = ticket.job as usize;
        self.take_card(job);
        self.queue_up(job, self.floor.jobs.stage_of(self.shop.jobs[job].operation));
        true
    }

    /// The job counts as in the shop from when both it and its card were there.
    pub(super) fn take_card(&mut self, job: usize) {
        let (progress, Some(free_since)) = (&self.shop.jobs[job], self.shop.cards.pop_front()) else { return };
        self.shop.admitted += 1;
        let kept_out = match self.floor.window {
            Some((from, to)) => free_since.clamp(from, to) - progress.since.clamp(from, to),
            None if progress.counted => free_since - progress.since,
            None => 0,
        };
        self.outcome.kept_out[0] += kept_out.max(0) as f64;
    }

    /// Counts the time since the last round, if a job waited for a card all through it.
    pub(super) fn note_shortage(&mut self, last_round: Ticks) {
        if self.shop.cards.is_empty() && self.shop.released > self.shop.admitted {
            self.shop.shortage += self.now - last_round;
        }
    }

    /// Books the time for which a machine has been without a job.
    pub(super) fn end_lull(&mut self, machine: usize) {
        let (station, lulls) = (&self.shop.stations[machine], &mut self.outcome.lulls[machine]);
        lulls.empty += self.now - station.end;
        lulls.short_of_cards += self.shop.shortage - station.shortage_before;
    }

    #[inline(always)]
    pub(super) fn return_card(&mut self) {
        if self.floor.shop.wip_limit.is_some() {
            self.shop.cards.push_back(self.now);
            self.shop.to_serve.insert(0);
        }
    }
}
