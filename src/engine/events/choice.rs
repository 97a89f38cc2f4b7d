//! Which of the waiting jobs a machine takes.

use super::Given;
use super::queues::{Discipline, Pick, Queues};
use super::tickets::key_of;
use crate::engine::dispatch::{Crowd, Scene};
use crate::engine::floor::Tooling;
use crate::engine::in_shop::InShop;
use crate::engine::{Asks, Choice, Planned, Waiting};
use crate::model::Ticks;

/// The machine that chooses, with what a rule may be told of it.
#[derive(Clone, Copy)]
pub(super) struct Chooser<'a> {
    pub machine: usize,
    pub last_job: Option<Tooling>,
    pub free_in: &'a [Option<f64>],
    /// Per type, untyped first, whether it may be chosen; empty where all may.
    pub admitted: &'a [bool],
}

impl Queues {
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
        if let (Discipline::Urgent(urgency), Some(planned)) = (own.discipline, given.orders.planned()) {
            let scene = self.scene(given, planned, jobs, now, Some(chooser));
            let rung = own.ladders.most_urgent((urgency, &scene), stage, queues())?;
            return Some(Pick { ticket: rung.ticket, queue: rung.queue, place: 0 });
        }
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
        if matches!(asks, Asks::Urgency(urgency) if urgency.asks_for_means()) {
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

    pub(super) fn queues_for(
        &self,
        given: &Given,
        stage: usize,
        machine: usize,
    ) -> impl Iterator<Item = usize> + Clone {
        let own = &self.stages[stage];
        let place = machine - own.first_machine;
        let groups = (0..own.groups).filter(move |&group| given.floor.groups.holds(stage, group, place));
        let pinned = (!given.orders.pins.is_empty()).then_some(own.groups + place);
        groups.chain(pinned).flat_map(|group| group * own.kinds..(group + 1) * own.kinds)
    }

    #[inline(always)]
    pub(super) fn scene<'a>(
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
