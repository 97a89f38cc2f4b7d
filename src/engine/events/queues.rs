//! The jobs that each stage's machines can choose from.

use super::Given;
use super::ladder::Rung;
use super::tickets::{Queue, Ticket, key_of};
use super::urgent::{Ladders, tells_types_apart, urgency_at};
use crate::engine::in_shop::InShop;
use crate::engine::{Asks, Choice, Features, Floor, Follow, Ranking, Urgency, Waiting};
use crate::model::Ticks;

/// Under a plan, the keys of what it could not foresee lie about here, before all others.
pub(super) const UNFORESEEN: i64 = i64::MIN / 2;

/// How a stage keeps its queues.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Discipline {
    /// The first stage under a sequence: every job from the outset, released or not.
    Listed,
    #[default]
    Fifo,
    /// By place in the sequence.
    Ranked,
    /// By a priority that holds while the job waits.
    Sorted,
    /// By place in the sequence, within each type.
    ByType,
    /// By place in a plan.
    Timed,
    /// On ladders.
    Urgent(Urgency),
    /// In no order.
    Scanned,
}

/// A queue per group, then one per machine for pinned jobs; each split by type if the rule asks.
#[derive(Default)]
pub(super) struct StageQueues {
    pub discipline: Discipline,
    pub queues: Vec<Queue>,
    pub ladders: Box<Ladders>,
    pub first_machine: usize,
    pub groups: usize,
    pub kinds: usize,
    waiting: usize,
    /// There is one queue, in order, and no ticket is ever taken back.
    is_simple: bool,
}

/// Where a ticket lies.
#[derive(Clone, Copy)]
pub(super) struct Pick {
    pub ticket: Ticket,
    pub queue: usize,
    pub place: usize,
}

#[derive(Default)]
pub(super) struct Queues {
    pub stages: Vec<StageQueues>,
    /// Per stage, the planned work that waits, if the rule may ask.
    pub work: Vec<f64>,
    weighs_work: bool,
    /// Per job, its recallable tickets, each with its operation and queue.
    recallable: Vec<Vec<(usize, usize, Ticket)>>,
}

/// A step's own setup sets jobs of one type apart, and so does a job's return to a machine that is set up for it.
fn setups_go_by_type(floor: &Floor) -> bool {
    let returns_untyped = || floor.has(Features::ROUTED) && floor.jobs.list.iter().any(|job| job.kind.is_none());
    !(floor.has(Features::STEP_TIMES) || returns_untyped())
}

fn discipline(given: &Given) -> Discipline {
    let floor = given.floor;
    let (rule, planned) = match given.orders.choice {
        _ if given.orders.timetable.is_some_and(|plan| plan.follow != Follow::Head) => return Discipline::Timed,
        Choice::Fifo => return Discipline::Fifo,
        Choice::Sequence => return Discipline::Ranked,
        Choice::Rule(rule, planned, _) => (rule, planned),
    };
    match rule.ranking() {
        Ranking::ByType if setups_go_by_type(floor) => Discipline::ByType,
        // Unrelated machines each see the times in another order.
        Ranking::Fixed if floor.is_open_to_all() || !planned.times().table.iter().any(|time| time.is_nan()) => {
            Discipline::Sorted
        }
        _ => Discipline::Scanned,
    }
}

/// What a plan has left out, as at a horizon, comes last. Where its order is kept to, a job that has a slot joins no queue.
#[inline(never)]
fn turn_in_plan(given: &Given, jobs: &InShop, job: usize) -> i64 {
    let (Some(plan), state, step) = (given.orders.timetable, &jobs[job], jobs.alternatives(given.floor, job).start)
    else {
        return 0;
    };
    let is_foreseen =
        plan.course.way(step).is_some() && (step >= state.frontier as usize || plan.course.copies(step) > 1);
    match plan.slots_of(step).next() {
        Some(slot) if is_foreseen && plan.follow == Follow::Priority => slot as i64,
        None if is_foreseen => state.since - UNFORESEEN,
        _ => state.since + UNFORESEEN,
    }
}

impl Queues {
    pub(super) fn reset(&mut self, given: &Given) {
        let (floor, orders, usual) = (given.floor, given.orders, discipline(given));
        let recalls = floor.has(Features::EITHER) || floor.has(Features::ROUTED) && floor.has(Features::BUFFERS);
        self.stages.resize_with(floor.shop.stages.len(), StageQueues::default);
        let is_urgent = matches!(orders.choice, Choice::Rule(.., Asks::Urgency(_))) && usual != Discipline::Timed;
        let by_type = is_urgent && setups_go_by_type(floor);
        self.weighs_work = usual == Discipline::Scanned && !is_urgent;
        for (index, (own, stage)) in self.stages.iter_mut().zip(&floor.shop.stages).enumerate() {
            let usual = urgency_at(given, index, by_type).filter(|_| is_urgent).map_or(usual, Discipline::Urgent);
            own.discipline = match orders.sequence {
                Some(_) if index > 0 || floor.has(Features::ROUTED) || usual == Discipline::Timed => usual,
                // No machine can wait for a job that may yet be turned away, or be held back by something else.
                Some(_)
                    if given.features.intersects(Features::LOSSES | Features::POOL | Features::PLANNED)
                        || floor.starts_in_company() =>
                {
                    Discipline::Ranked
                }
                Some(_) => Discipline::Listed,
                None => usual,
            };
            (own.first_machine, own.groups, own.waiting) = (stage.machines.start, floor.groups.count(index), 0);
            let is_by_type = match own.discipline {
                Discipline::Urgent(urgency) => tells_types_apart(floor, urgency),
                other => other == Discipline::ByType || stage.batch.is_some_and(|batch| batch.by_type),
            };
            own.kinds = if is_by_type { floor.jobs.kinds.len() + 1 } else { 1 };
            let count = (own.groups + if orders.pins.is_empty() { 0 } else { stage.machines.len() }) * own.kinds;
            if let Discipline::Urgent(_) = own.discipline {
                own.is_simple = false;
                own.ladders.reset(given, index, count, is_by_type);
                continue;
            }
            own.is_simple = count == 1
                && floor.is_open_to_all()
                && own.discipline != Discipline::Scanned
                && !recalls
                && !self.weighs_work;
            // Never shrunk, so that policies which take turns keep each other's memory.
            own.queues.resize_with(count.max(own.queues.len()), Queue::default);
            own.queues.iter_mut().for_each(Queue::clear);
        }
        self.work.clear();
        self.work.resize(floor.shop.stages.len(), 0.0);
        self.recallable.iter_mut().for_each(Vec::clear);
    }

    pub(super) fn weighs_work(&self) -> bool {
        self.weighs_work
    }

    #[inline(always)]
    pub(super) fn discipline(&self, stage: usize) -> Discipline {
        self.stages[stage].discipline
    }

    #[inline(always)]
    pub(super) fn waiting(&self, stage: usize) -> usize {
        self.stages[stage].waiting
    }

    #[inline(always)]
    fn ticket(
        &self,
        given: &Given,
        jobs: &InShop,
        now: Ticks,
        (job, operation, stage): (usize, usize, usize),
    ) -> (usize, Ticket) {
        let (floor, own) = (given.floor, &self.stages[stage]);
        let mut queue = 0;
        if !own.is_simple {
            queue = match given.orders.pin(operation) {
                Some(machine) => own.groups + machine - own.first_machine,
                None => floor.groups.of(jobs.sample(floor, operation)),
            };
            if own.kinds > 1 {
                queue = queue * own.kinds + jobs.data(floor, job).kind.map_or(0, |kind| kind as usize + 1);
            }
        }
        let key = match own.discipline {
            Discipline::Fifo => jobs[job].since,
            Discipline::Timed => turn_in_plan(given, jobs, job),
            Discipline::Sorted => self.fixed_key(given, jobs, now, (job, operation)),
            _ => 0,
        };
        (queue, Ticket { key, rank: jobs[job].rank, job: job as u32 })
    }

    /// Gives the ticket as it lies on its ladder.
    #[inline(never)]
    fn climb(
        &mut self,
        (given, urgency): (&Given, Urgency),
        jobs: &InShop,
        (operation, stage): (usize, usize),
        (queue, ticket): (usize, Ticket),
    ) -> Ticket {
        let planned = given.orders.planned().expect("a rule has its planned times");
        let waiting =
            Waiting { scene: &self.scene(given, planned, jobs, 0, None), job: ticket.job as usize, operation };
        let ((date, size), time) = (urgency.terms(&waiting), waiting.ticks());
        let ticket = Ticket { key: key_of(date), ..ticket };
        self.stages[stage].ladders.add(Rung { ticket, date, size, time, queue });
        ticket
    }

    /// Makes a job one that its stage's machines can choose.
    #[inline(always)]
    pub(super) fn join(&mut self, given: &Given, jobs: &InShop, now: Ticks, job: usize) {
        let (state, own) = (&jobs[job], &mut self.stages[jobs[job].stage as usize]);
        if own.is_simple && matches!(own.discipline, Discipline::Fifo) {
            own.waiting += 1;
            own.queues[0].join_line(Ticket { key: state.since, rank: state.rank, job: job as u32 });
        } else if own.is_simple && matches!(own.discipline, Discipline::Sorted) {
            self.join_sorted(given, jobs, now, job);
        } else {
            self.join_by_rule(given, jobs, now, job);
        }
    }

    #[inline(never)]
    fn join_sorted(&mut self, given: &Given, jobs: &InShop, now: Ticks, job: usize) {
        let (state, key) = (&jobs[job], self.fixed_key(given, jobs, now, (job, jobs[job].operation as usize)));
        let own = &mut self.stages[state.stage as usize];
        own.waiting += 1;
        own.queues[0].join_heap(Ticket { key, rank: state.rank, job: job as u32 });
    }

    #[inline(always)]
    fn fixed_key(&self, given: &Given, jobs: &InShop, now: Ticks, (job, operation): (usize, usize)) -> i64 {
        let Choice::Rule(rule, planned, _) = given.orders.choice else { return 0 };
        key_of(rule.priority(&Waiting { scene: &self.scene(given, planned, jobs, now, None), job, operation }))
    }

    #[inline(never)]
    fn join_by_rule(&mut self, given: &Given, jobs: &InShop, now: Ticks, job: usize) {
        let (operation, stage) = (jobs[job].operation as usize, jobs[job].stage as usize);
        let (queue, ticket) = self.ticket(given, jobs, now, (job, operation, stage));
        let own = &mut self.stages[stage];
        match own.discipline {
            Discipline::Fifo | Discipline::Listed => own.queues[queue].join_line(ticket),
            Discipline::Scanned => own.queues[queue].join_crowd(ticket),
            Discipline::Urgent(urgency) => _ = self.climb((given, urgency), jobs, (operation, stage), (queue, ticket)),
            _ => own.queues[queue].join_heap(ticket),
        }
        self.stages[stage].waiting += 1;
        if self.weighs_work {
            self.weigh(given, jobs, operation, 1.0);
        }
    }

    /// The same at every stage of the job's step, until one takes it or it is recalled.
    pub(super) fn join_recallable(&mut self, given: &Given, jobs: &InShop, now: Ticks, job: usize) {
        self.recallable.resize_with(self.recallable.len().max(job + 1), Vec::new);
        let pinned = jobs.alternatives(given.floor, job).find(|&operation| given.orders.pin(operation).is_some());
        for operation in jobs.alternatives(given.floor, job).filter(|&own| pinned.is_none_or(|pinned| pinned == own)) {
            let stage = jobs.operation(given.floor, operation).stage as usize;
            let (queue, mut ticket) = self.ticket(given, jobs, now, (job, operation, stage));
            match self.stages[stage].discipline {
                Discipline::Urgent(urgency) => {
                    ticket = self.climb((given, urgency), jobs, (operation, stage), (queue, ticket))
                }
                _ => self.stages[stage].queues[queue].join_recallable(ticket),
            }
            self.stages[stage].waiting += 1;
            self.recallable[job].push((operation, queue, ticket));
            self.weigh(given, jobs, operation, 1.0);
        }
    }

    /// Says whether the job had any tickets to take back.
    pub(super) fn recall(&mut self, given: &Given, jobs: &InShop, job: usize) -> bool {
        let mut had_any = false;
        while let Some((operation, queue, ticket)) = self.recallable.get_mut(job).and_then(Vec::pop) {
            let own = &mut self.stages[jobs.operation(given.floor, operation).stage as usize];
            match own.discipline {
                Discipline::Urgent(_) => own.ladders.remove(queue, ticket),
                _ => own.queues[queue].recall(&ticket),
            }
            own.waiting -= 1;
            self.weigh(given, jobs, operation, -1.0);
            had_any = true;
        }
        had_any
    }

    #[inline]
    fn weigh(&mut self, given: &Given, jobs: &InShop, operation: usize, sign: f64) {
        if let Some(planned) = given.orders.planned().filter(|_| self.weighs_work) {
            let stage = jobs.operation(given.floor, operation).stage as usize;
            self.work[stage] += sign * jobs.typical(given.floor, planned, operation);
        }
    }

    #[inline(never)]
    pub(super) fn remove(&mut self, given: &Given, jobs: &InShop, stage: usize, pick: Pick) {
        let job = pick.ticket.job as usize;
        if self.stages[stage].is_simple || !self.recall(given, jobs, job) {
            let own = &mut self.stages[stage];
            own.waiting -= 1;
            match own.discipline {
                Discipline::Urgent(_) => own.ladders.remove(pick.queue, pick.ticket),
                _ => own.queues[pick.queue].remove(pick.place),
            }
            self.weigh(given, jobs, jobs[job].operation as usize, -1.0);
        }
    }

    /// Takes out the job that every machine of the stage would take, where that is plain to see and it is `ready`.
    #[inline(always)]
    pub(super) fn take_head(&mut self, stage: usize, is_ready: impl FnOnce(usize) -> bool) -> Option<usize> {
        let own = Some(&mut self.stages[stage]).filter(|own| own.is_simple)?;
        let queue = &mut own.queues[0];
        let job = queue.first_settled()?.job as usize;
        if matches!(own.discipline, Discipline::Listed) && !is_ready(job) {
            return None;
        }
        queue.remove(0);
        own.waiting -= 1;
        Some(job)
    }

    /// The least ticket at a stage, whichever machine may take it.
    pub(super) fn first_of_all(&self, stage: usize) -> Option<Ticket> {
        self.stages[stage].queues.iter().filter_map(Queue::first).min()
    }

    /// The queues that a machine chooses from, each with its type if the stage keeps types apart.
    pub(super) fn by_kind(
        &self,
        given: &Given,
        stage: usize,
        machine: usize,
    ) -> impl Iterator<Item = (Option<u32>, &Queue)> {
        let own = &self.stages[stage];
        self.queues_for(given, stage, machine)
            .map(|queue| (((queue % own.kinds) as u32).checked_sub(1), &own.queues[queue]))
    }
}
