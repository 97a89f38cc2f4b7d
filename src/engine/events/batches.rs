//! Machines that take several jobs together.

use super::agenda::Event;
use super::gathering::{Short, class_of};
use super::survey::Gathering;
use super::{Parts, Simulation};
use crate::engine::Floor;
use crate::model::{Batch, NEVER, Ticks};

#[derive(Default)]
pub(super) struct Batches {
    /// Per stage, the time at which its turn was last put on the agenda.
    timers: Vec<Ticks>,
    /// Per class of jobs that may go together: how many wait, and since when the oldest does.
    tallies: Vec<(usize, Ticks)>,
    load: Vec<usize>,
}

impl Batches {
    pub(super) fn reset(&mut self, floor: &Floor) {
        self.timers.clear();
        self.timers.resize(floor.shop.stages.len(), 0);
    }

    /// Says whether that time is new.
    pub(super) fn sets_timer(&mut self, stage: usize, time: Ticks) -> bool {
        std::mem::replace(&mut self.timers[stage], time) != time
    }
}

impl<const BUILT_FOR: u64> Simulation<'_, BUILT_FOR> {
    #[inline(never)]
    pub(super) fn serve_batches(&mut self, stage: usize, batch: Batch) {
        let (bank, is_last) =
            (self.given.floor.shop.stages[stage].machines.clone(), self.parts.gatherings.begin_turn(stage));
        let mut from = bank.start;
        while (self.parts.queues.waiting(stage) > 0 || self.is_supplied(stage))
            && let Some(machine) = self.parts.machines.first_free(from, bank.end)
        {
            from = machine + 1;
            if self.is_available(machine) {
                self.start_batch(stage, machine, batch, is_last);
            }
        }
    }

    /// If one may start.
    pub(super) fn start_batch(&mut self, stage: usize, machine: usize, batch: Batch, is_last: Option<usize>) {
        self.top_up(stage, machine, batch);
        self.find_ripe(stage, batch, is_last);
        self.fill(stage, machine, batch);
    }

    /// Counts the waiting jobs that a machine may run. An endless supply adds to them until there is a full batch.
    fn top_up(&mut self, stage: usize, machine: usize, batch: Batch) {
        let (floor, Parts { batches, queues, jobs, .. }) = (self.given.floor, &mut self.parts);
        batches.tallies.clear();
        batches.tallies.resize(if batch.by_type { floor.jobs.kinds.len() + 1 } else { 1 }, (0, NEVER));
        for (kind, queue) in queues.by_kind(&self.given, stage, machine) {
            let (count, oldest) = &mut batches.tallies[class_of(floor, batch, kind)];
            *count += queue.len();
            let waiting = queue.tickets().take(if *count < batch.least { batch.least } else { 0 });
            *oldest = waiting.map(|ticket| jobs[ticket.job as usize].arrival.min(self.now)).fold(*oldest, Ticks::min);
        }
        let mut most = batches.tallies.iter().map(|tally| tally.0).max().unwrap_or(0);
        while most < batch.size
            && self.is_supplied(stage)
            && let Some(job) = self.supply(stage, machine)
        {
            self.offer_to_machines(job);
            let tally = &mut self.parts.batches.tallies[class_of(floor, batch, self.parts.jobs.data(floor, job).kind)];
            *tally = (tally.0 + 1, tally.1.min(self.now));
            most = most.max(tally.0);
        }
    }

    /// Admits the types of which a batch may start, and notes what the others wait for. No more can come of the class
    /// that `is_last`.
    fn find_ripe(&mut self, stage: usize, batch: Batch, is_last: Option<usize>) {
        let mut timer = NEVER;
        for class in 0..self.parts.batches.tallies.len() {
            let ((count, oldest), what) = (self.parts.batches.tallies[class], Gathering::Batch { stage, class });
            let ends = batch.wait.map_or(NEVER, |wait| oldest + wait);
            if (1..batch.least).contains(&count)
                && ends > self.now
                && is_last != Some(class)
                && self.is_on_any_route(what)
            {
                self.parts.gatherings.note(Short { what, has_timer: batch.wait.is_some() });
                (self.parts.batches.tallies[class].0, timer) = (0, timer.min(ends));
            }
        }
        let (floor, Parts { batches, agenda, admitted, .. }) = (self.given.floor, &mut self.parts);
        if timer < NEVER && batches.sets_timer(stage, timer) {
            agenda.add(timer, Event::Turn(stage as u32));
        }
        admitted.extend(kinds(floor).map(|kind| batches.tallies[class_of(floor, batch, kind)].0 > 0));
    }

    fn fill(&mut self, stage: usize, machine: usize, batch: Batch) {
        let (floor, mut load) = (self.given.floor, std::mem::take(&mut self.parts.batches.load));
        while load.len() < batch.size
            && let Some(pick) = self.best(stage, machine)
        {
            let Parts { queues, jobs, admitted, .. } = &mut self.parts;
            queues.remove(&self.given, jobs, stage, pick);
            if load.is_empty() && batch.by_type {
                let class = class_of(floor, batch, jobs.data(floor, pick.ticket.job as usize).kind);
                admitted
                    .iter_mut()
                    .zip(kinds(floor))
                    .for_each(|(is, kind)| *is = class_of(floor, batch, kind) == class);
            }
            load.push(pick.ticket.job as usize);
        }
        self.parts.admitted.clear();
        if !load.is_empty() {
            self.take_batch(stage, machine, &load);
        }
        load.clear();
        self.parts.batches.load = load;
    }

    pub(super) fn take_batch(&mut self, stage: usize, machine: usize, load: &[usize]) {
        self.books.note_batch(machine, self.now, load.len());
        self.take_to_post(stage, machine, load);
    }
}

/// In the order of a stage's queues.
fn kinds(floor: &Floor) -> impl Iterator<Item = Option<u32>> {
    [None].into_iter().chain((0..floor.jobs.kinds.len() as u32).map(Some))
}
