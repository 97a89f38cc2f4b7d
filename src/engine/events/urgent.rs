//! A stage's queues under a rule of [`Urgency`]: a ladder in place of each.

use super::Given;
use super::ladder::{Ladder, Lead, Rung};
use super::tickets::Ticket;
use crate::engine::dispatch::Scene;
use crate::engine::{Asks, Choice, Features, Floor, Urgency, Waiting};
use crate::model::{SetupTable, TICKS_PER_UNIT, units};
use crate::random::Sampler;

/// With more types, it pays to tell only the machine's last type from all the others.
const FEW_TYPES: usize = 8;

#[derive(Default)]
pub(super) struct Ladders {
    of_queues: Vec<Ladder>,
    /// Every job once more, where a change of type always takes the same time.
    all: Option<Ladder>,
}

fn changes_alike(given: &Given, stage: usize) -> bool {
    let floor = given.floor;
    let mut setups = floor.shop.machines_of(stage).iter().flat_map(|machine| &machine.setup);
    floor.jobs.kinds.len() > FEW_TYPES
        && floor.jobs.families.is_empty()
        && floor.is_open_to_all()
        && given.orders.pins.is_empty()
        && setups.all(|setup| matches!(setup.change, SetupTable::Plain(_)))
}

pub(super) fn tells_types_apart(floor: &Floor, urgency: Urgency) -> bool {
    urgency.minds_setups() && floor.has(Features::SETUPS)
}

/// The policy's rule, if ladders can serve it at this stage.
pub(super) fn urgency_at(given: &Given, stage: usize, setups_go_by_type: bool) -> Option<Urgency> {
    let (floor, Choice::Rule(_, planned, Asks::Urgency(urgency))) = (given.floor, given.orders.choice) else {
        return None;
    };
    let suits = match urgency {
        Urgency::CriticalRatio => true,
        Urgency::ApparentCost { .. } => !floor.is_paced() && floor.is_open_to_all(),
        Urgency::LeastSetup => floor.jobs.kinds.len() > FEW_TYPES,
    };
    let setups_are_known = setups_go_by_type && matches!(planned.times().sampler, Sampler::Planned { .. });
    (suits && floor.shop.stages[stage].batch.is_none() && (setups_are_known || !tells_types_apart(floor, urgency)))
        .then_some(urgency)
}

impl Ladders {
    pub(super) fn reset(&mut self, given: &Given, stage: usize, queues: usize, is_by_type: bool) {
        self.of_queues.resize_with(queues, Ladder::default);
        self.all = (is_by_type && changes_alike(given, stage)).then(|| self.all.take().unwrap_or_default());
        self.of_queues.iter_mut().chain(&mut self.all).for_each(Ladder::clear);
    }

    #[inline]
    pub(super) fn add(&mut self, rung: Rung) {
        self.of_queues[rung.queue].add(rung);
        self.all.iter_mut().for_each(|all| all.add(rung));
    }

    #[inline]
    pub(super) fn remove(&mut self, queue: usize, ticket: Ticket) {
        self.of_queues[queue].remove(ticket);
        self.all.iter_mut().for_each(|all| all.remove(ticket));
    }

    /// Of the jobs in these queues, the one that the scene's machine would take.
    pub(super) fn most_urgent(
        &self,
        (urgency, scene): (Urgency, &Scene),
        stage: usize,
        queues: impl Iterator<Item = usize> + Clone,
    ) -> Option<Rung> {
        if let (Some(all), Some((machine, Some(last)))) = (&self.all, scene.chooser) {
            let setup = scene.floor.shop.machines[machine].setup.as_ref();
            let change = match (setup.map(|setup| &setup.change), scene.planned.times().sampler) {
                (Some(SetupTable::Plain(time)), Sampler::Planned { lambda }) => time.planned(lambda),
                _ => 0.0,
            };
            let same = last.kind.map(|kind| &self.of_queues[kind as usize + 1]);
            let setups = change * (all.count - same.map_or(0, |same| same.count)) as f64;
            // Those of the last type are rated too high among all, and rightly on their own.
            let ladders = same.map(|same| (same, 0.0)).into_iter().chain([(all, change)]);
            return lead_of((urgency, scene), [all.time, setups, all.count as f64], ladders);
        }
        let setup = |rung: &Rung| {
            let job = rung.ticket.job as usize;
            let operation = scene.jobs.operation_at(scene.floor, job, stage).filter(|_| urgency.minds_setups());
            operation.map_or(0.0, |operation| Waiting { scene, job, operation }.setup_ticks())
        };
        let ladders = queues.map(|queue| &self.of_queues[queue]).filter_map(|own| Some((own, setup(own.any()?))));
        let sums = ladders.clone().fold([0.0; 3], |[time, setups, count], (own, setup)| {
            [time + own.time, setups + setup * own.count as f64, count + own.count as f64]
        });
        lead_of((urgency, scene), sums, ladders)
    }
}

/// Each ladder comes with the ticks of its jobs' setup.
#[inline]
fn lead_of<'a>(
    (urgency, scene): (Urgency, &Scene),
    [time, setups, count]: [f64; 3],
    ladders: impl Iterator<Item = (&'a Ladder, f64)>,
) -> Option<Rung> {
    let (means, mut lead): (_, Lead) =
        ((time / count / TICKS_PER_UNIT, setups / count / TICKS_PER_UNIT), ((i64::MAX, u32::MAX), None));
    for (ladder, setup) in ladders {
        ladder.challenge(urgency.gauge(units(scene.now), means, setup / TICKS_PER_UNIT), &mut lead);
    }
    lead.1
}
