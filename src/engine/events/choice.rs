//! Which waiting job a free machine takes.

use super::Run;
use super::queue::{Discipline, Ticket, key_of};
use crate::engine::dispatch::Crowd;
use crate::engine::{Choice, Planned, Waiting};

impl Run<'_> {
    /// Makes a job one that the stage's machines can choose.
    #[inline(always)]
    pub(super) fn enqueue(&mut self, job: usize, stage: usize) {
        let (progress, bay) = (&self.shop.jobs[job], &self.shop.bays[stage]);
        let mut queue = match self.orders.pin(progress.operation) {
            Some(machine) => bay.groups + machine - bay.machines.start,
            None => self.floor.group_of(progress.operation),
        };
        if bay.kinds > 1 {
            queue = queue * bay.kinds + self.floor.jobs.list[job].kind.map_or(0, |kind| kind as usize + 1);
        }
        let discipline = bay.discipline;
        let key = match discipline {
            Discipline::Fifo => progress.since,
            Discipline::Sorted => self.priority(job, None, Crowd::default()),
            _ => 0,
        };
        let (ticket, bay) = (progress.ticket(key, job), &mut self.shop.bays[stage]);
        match discipline {
            Discipline::Fifo | Discipline::Listed => bay.queues[queue].join_line(ticket),
            Discipline::Scanned => bay.queues[queue].line.push_back(ticket),
            _ => bay.queues[queue].join_heap(ticket),
        }
        bay.waiting += 1;
        self.shop.to_serve.insert(stage);
    }

    #[inline(always)]
    pub(super) fn choose(&mut self, stage: usize, machine: usize) -> Option<usize> {
        let limited = stage == 0 && self.floor.shop.wip_limit.is_some();
        if limited && self.shop.cards.is_empty() {
            return None;
        }
        let (queue, index, ticket) = self.best_ticket(stage, machine)?;
        let job = ticket.job as usize;
        let bay = &self.shop.bays[stage];
        if bay.discipline == Discipline::Listed
            && (self.shop.jobs[job].since > self.now || bay.special && self.is_awaited_elsewhere(job, machine))
        {
            return None;
        }
        let bay = &mut self.shop.bays[stage];
        bay.waiting -= 1;
        if index == 0 {
            bay.queues[queue].pop();
        } else {
            bay.queues[queue].line.swap_remove_back(index);
        }
        if limited {
            self.take_card(job);
            self.open_gate();
        }
        Some(job)
    }

    /// The queue, the place in it and the ticket of the job that the machine would take.
    #[inline(always)]
    pub(super) fn best_ticket(&mut self, stage: usize, machine: usize) -> Option<(usize, usize, Ticket)> {
        let bay = &self.shop.bays[stage];
        if bay.discipline == Discipline::Scanned {
            self.scan(stage, machine)
        } else if self.floor.is_open_to_all() && self.orders.pins.is_empty() && bay.kinds == 1 {
            Some((0, 0, bay.queues[0].first()?))
        } else {
            self.best_of_heads(stage, machine)
        }
    }

    fn best_of_heads(&self, stage: usize, machine: usize) -> Option<(usize, usize, Ticket)> {
        let bay = &self.shop.bays[stage];
        let heads = self.queues_for(stage, machine).filter_map(|queue| {
            let mut ticket = bay.queues[queue].first()?;
            if matches!(bay.discipline, Discipline::Sorted | Discipline::ByType) {
                ticket.key = self.priority(ticket.job as usize, Some(machine), Crowd::default());
            }
            Some((queue, 0, ticket))
        });
        heads.min_by_key(|&(_, _, ticket)| ticket)
    }

    fn scan(&mut self, stage: usize, machine: usize) -> Option<(usize, usize, Ticket)> {
        let Choice::Rule(_, planned) = self.orders.choice else { unreachable!("only rules scan") };
        let mut crowd = Crowd { next_free_in: self.next_stage_free_in(stage), ..Crowd::default() };
        let tickets = || {
            self.queues_for(stage, machine).flat_map(|queue| {
                let line = self.shop.bays[stage].queues[queue].line.iter();
                line.enumerate().map(move |(index, &ticket)| (queue, index, ticket))
            })
        };
        let mut count = 0.0;
        for (_, _, ticket) in tickets() {
            let waiting = self.waiting(planned, ticket.job as usize, Some(machine), crowd);
            crowd.mean_time += waiting.ticks();
            crowd.mean_setup += waiting.setup_ticks();
            count += 1.0;
        }
        crowd.mean_time /= count;
        crowd.mean_setup /= count;
        let keyed = tickets().map(|(queue, index, ticket)| {
            (queue, index, Ticket { key: self.priority(ticket.job as usize, Some(machine), crowd), ..ticket })
        });
        keyed.min_by_key(|&(_, _, ticket)| ticket)
    }

    fn queues_for(&self, stage: usize, machine: usize) -> impl Iterator<Item = usize> {
        let bay = &self.shop.bays[stage];
        let groups = (0..bay.groups).filter(move |&group| self.floor.in_group(stage, group, machine));
        let own = (!self.orders.pins.is_empty()).then_some(bay.groups + machine - bay.machines.start);
        groups.chain(own).flat_map(|group| group * bay.kinds..(group + 1) * bay.kinds)
    }

    fn priority(&self, job: usize, machine: Option<usize>, crowd: Crowd) -> i64 {
        match self.orders.choice {
            Choice::Rule(rule, planned) => key_of(rule.priority(&self.waiting(planned, job, machine, crowd))),
            _ => 0,
        }
    }

    fn waiting<'a>(&'a self, planned: &'a Planned, job: usize, machine: Option<usize>, crowd: Crowd) -> Waiting<'a> {
        let progress = &self.shop.jobs[job];
        Waiting {
            floor: self.floor,
            planned,
            sampler: self.times.sampler,
            job,
            operation: progress.operation,
            now: self.now,
            since: progress.since,
            chooser: machine.map(|machine| (machine, self.shop.stations[machine].set_for)),
            crowd,
        }
    }
}
