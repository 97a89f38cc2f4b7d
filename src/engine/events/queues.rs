//! The jobs that each stage's machines can choose from, and the choice.

use super::Given;
use super::tickets::{Queue, Ticket, key_of};
use crate::engine::dispatch::{Crowd, Scene};
use crate::engine::floor::Tooling;
use crate::engine::in_shop::InShop;
use crate::engine::{Asks, Choice, Features, Follow, Planned, Ranking, Waiting};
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
    /// In no order.
    Scanned,
}

/// A queue per group, then one per machine for pinned jobs; each split by type if the rule asks.
#[derive(Default)]
struct StageQueues {
    discipline: Discipline,
    queues: Vec<Queue>,
    first_machine: usize,
    groups: usize,
    kinds: usize,
    waiting: usize,
    /// There is one queue, in order, and no ticket is ever taken back.
    is_simple: bool,
}

/// Where a ticket lies.
#[derive(Clone, Copy)]
pub(super) struct Pick {
    pub ticket: Ticket,
    queue: usize,
    place: usize,
}

/// The machine that chooses, with what a rule may be told of it.
#[derive(Clone, Copy)]
pub(super) struct Chooser<'a> {
    pub machine: usize,
    pub last_job: Option<Tooling>,
    pub free_in: &'a [Option<f64>],
    /// Per type, untyped first, whether it may be chosen; empty where all may.
    pub admitted: &'a [bool],
}

#[derive(Default)]
pub(super) struct Queues {
    stages: Vec<StageQueues>,
    /// Per stage, the planned work that waits, if the rule may ask.
    work: Vec<f64>,
    weighs_work: bool,
    /// Per job, its recallable tickets, each with its operation and queue.
    recallable: Vec<Vec<(usize, usize, Ticket)>>,
}

fn discipline(given: &Given) -> Discipline {
    let floor = given.floor;
    let (rule, planned) = match given.orders.choice {
        _ if given.orders.timetable.is_some_and(|plan| plan.follow != Follow::Head) => return Discipline::Timed,
        Choice::Fifo => return Discipline::Fifo,
        Choice::Sequence => return Discipline::Ranked,
        Choice::Rule(rule, planned, _) => (rule, planned),
    };
    // A step's own setup sets jobs of one type apart, and so does a job's return to a machine that is set up for it.
    let returns_untyped = || floor.has(Features::ROUTED) && floor.jobs.list.iter().any(|job| job.kind.is_none());
    match rule.ranking() {
        Ranking::ByType if !(floor.has(Features::STEP_TIMES) || returns_untyped()) => Discipline::ByType,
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
        for (index, (own, stage)) in self.stages.iter_mut().zip(&floor.shop.stages).enumerate() {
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
            let is_by_type = own.discipline == Discipline::ByType || stage.batch.is_some_and(|batch| batch.by_type);
            own.kinds = if is_by_type { floor.jobs.kinds.len() + 1 } else { 1 };
            let count = (own.groups + if orders.pins.is_empty() { 0 } else { stage.machines.len() }) * own.kinds;
            own.is_simple = count == 1 && floor.is_open_to_all() && own.discipline != Discipline::Scanned && !recalls;
            // Never shrunk, so that policies which take turns keep each other's memory.
            own.queues.resize_with(count.max(own.queues.len()), Queue::default);
            own.queues.iter_mut().for_each(Queue::clear);
        }
        self.work.clear();
        self.work.resize(floor.shop.stages.len(), 0.0);
        self.weighs_work = usual == Discipline::Scanned;
        self.recallable.iter_mut().for_each(Vec::clear);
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
        let key = match (own.discipline, given.orders.choice) {
            (Discipline::Fifo, _) => jobs[job].since,
            (Discipline::Timed, _) => turn_in_plan(given, jobs, job),
            (Discipline::Sorted, Choice::Rule(rule, planned, _)) => {
                key_of(rule.priority(&Waiting { scene: &self.scene(given, planned, jobs, now, None), job, operation }))
            }
            _ => 0,
        };
        (queue, Ticket { key, rank: jobs[job].rank, job: job as u32 })
    }

    /// Makes a job one that its stage's machines can choose.
    #[inline(always)]
    pub(super) fn join(&mut self, given: &Given, jobs: &InShop, now: Ticks, job: usize) {
        let (operation, stage) = (jobs[job].operation as usize, jobs[job].stage as usize);
        let (queue, ticket) = self.ticket(given, jobs, now, (job, operation, stage));
        let own = &mut self.stages[stage];
        match own.discipline {
            Discipline::Fifo | Discipline::Listed => own.queues[queue].join_line(ticket),
            Discipline::Scanned => own.queues[queue].join_crowd(ticket),
            _ => own.queues[queue].join_heap(ticket),
        }
        own.waiting += 1;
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
            let (queue, ticket) = self.ticket(given, jobs, now, (job, operation, stage));
            self.stages[stage].queues[queue].join_recallable(ticket);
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
            own.queues[queue].recall(&ticket);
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

    #[inline(always)]
    pub(super) fn remove(&mut self, given: &Given, jobs: &InShop, stage: usize, pick: Pick) {
        let job = pick.ticket.job as usize;
        if self.stages[stage].is_simple || !self.recall(given, jobs, job) {
            let own = &mut self.stages[stage];
            own.waiting -= 1;
            own.queues[pick.queue].remove(pick.place);
            if self.weighs_work {
                self.weigh(given, jobs, jobs[job].operation as usize, -1.0);
            }
        }
    }

    /// The ticket that every machine of the stage would take, where that is plain to see.
    #[inline(always)]
    pub(super) fn head(&self, stage: usize) -> Option<Pick> {
        let own = Some(&self.stages[stage]).filter(|own| own.is_simple)?;
        Some(Pick { ticket: own.queues[0].first_settled()?, queue: 0, place: 0 })
    }

    /// The ticket of the job that a machine would take.
    pub(super) fn best(
        &self,
        given: &Given,
        jobs: &InShop,
        now: Ticks,
        stage: usize,
        chooser: Chooser,
    ) -> Option<Pick> {
        let own = &self.stages[stage];
        let queues = || {
            let is_admitted = |queue: &usize| chooser.admitted.is_empty() || chooser.admitted[queue % own.kinds];
            self.queues_for(given, stage, chooser.machine).filter(is_admitted)
        };
        let heads = || {
            let head = |queue: usize| Some(Pick { ticket: own.queues[queue].first()?, queue, place: 0 });
            queues().filter_map(head)
        };
        let (Choice::Rule(rule, planned, asks), Discipline::Sorted | Discipline::ByType | Discipline::Scanned) =
            (given.orders.choice, own.discipline)
        else {
            return heads().min_by_key(|pick| pick.ticket);
        };
        let all = || {
            queues().flat_map(|queue| {
                own.queues[queue].tickets().enumerate().map(move |(place, ticket)| Pick { ticket, queue, place })
            })
        };
        let at_stage = |pick: &Pick| {
            let job = pick.ticket.job as usize;
            (job, jobs.operation_at(given.floor, job, stage).expect("a job waits only at the stages of its step"))
        };
        let mut scene = self.scene(given, planned, jobs, now, Some(chooser));
        if asks == Asks::QueueMeans {
            let (time, setup, count) = all().fold((0.0, 0.0, 0.0), |(time, setup, count), pick| {
                let (job, operation) = at_stage(&pick);
                let waiting = Waiting { scene: &scene, job, operation };
                (time + waiting.ticks(), setup + waiting.setup_ticks(), count + 1.0)
            });
            scene.crowd = Crowd { mean_time: time / count, mean_setup: setup / count };
        }
        let rated = |pick: &Pick| {
            let (job, operation) = at_stage(pick);
            (key_of(rule.priority(&Waiting { scene: &scene, job, operation })), pick.ticket.rank)
        };
        let (mut best, mut least) = (None, (i64::MAX, u32::MAX));
        let mut consider = |pick: Pick| {
            let rating = rated(&pick);
            if rating < least {
                (best, least) = (Some(pick), rating);
            }
        };
        if own.discipline == Discipline::Scanned {
            all().for_each(&mut consider)
        } else {
            heads().for_each(&mut consider)
        }
        best
    }

    fn queues_for(&self, given: &Given, stage: usize, machine: usize) -> impl Iterator<Item = usize> {
        let own = &self.stages[stage];
        let place = machine - own.first_machine;
        let groups = (0..own.groups).filter(move |&group| given.floor.groups.holds(stage, group, place));
        let pinned = (!given.orders.pins.is_empty()).then_some(own.groups + place);
        groups.chain(pinned).flat_map(|group| group * own.kinds..(group + 1) * own.kinds)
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

    #[inline(always)]
    fn scene<'a>(
        &'a self,
        given: &Given<'a>,
        planned: &'a Planned,
        jobs: &'a InShop,
        now: Ticks,
        chooser: Option<Chooser<'a>>,
    ) -> Scene<'a> {
        Scene {
            floor: given.floor,
            planned,
            sampler: given.times.sampler,
            jobs,
            queued: &self.work,
            free_in: chooser.map_or(&[], |chooser| chooser.free_in),
            now,
            chooser: chooser.map(|chooser| (chooser.machine, chooser.last_job)),
            crowd: Crowd::default(),
        }
    }
}
