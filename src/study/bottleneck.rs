//! What holds a shop back under one policy: a stage, a resource, the limit on work in process, or a lack of work.

use super::{Bottleneck, DesignOutline, PolicyResult, Restraint};
use crate::engine::State;
use crate::model::Metric;
use std::ops::Range;

/// The limit is the cause if the busiest stage idles for this share of its open time while jobs wait for a card.
const SHORT_OF_CARDS: f64 = 0.1;
/// Work is not lacking if some stage has a job for this share of its open time.
const OCCUPIED: f64 = 0.75;
/// A stage that is at work for less than this, or has fewer jobs than that waiting on average, is no bottleneck.
const LEAST_UTILISATION: f64 = 0.4;
const LEAST_QUEUE: f64 = 0.05;
/// Blocking is named where such a stage holds a finished job for this share of its open time.
const BLOCKED: f64 = 0.1;
/// A resource is named where such a stage waits for one for this share.
const WAITING: f64 = 0.1;
/// A shop that cannot keep up has some stage taken up for more than this.
const FULL: f64 = 0.85;
/// A stage that is never out of work is at it for this share.
const SWAMPED: f64 = 0.985;
/// A shop that turns away this share of its arrivals does not lack work.
const TURNED_AWAY: f64 = 0.02;

/// The shares of some machines' open time in which they are at work, blocked, idle for want of a card, idle for want of a
/// resource, and down for want of one.
fn shares(result: &PolicyResult, machines: Range<usize>) -> [f64; 5] {
    let (mut open, mut sums) = (0.0, [0.0; 5]);
    for machine in machines {
        let (spent, [down_while_closed, for_cards]) =
            (&result.machines[machine], result.lulls.get(machine).copied().unwrap_or_default());
        let of = |state: State| spent[state as usize];
        open += 1.0 - of(State::Closed) - down_while_closed;
        sums[0] += of(State::Busy) + of(State::Setup) + of(State::Down) - down_while_closed;
        sums[1] += of(State::Blocked);
        sums[2] += spent[State::COUNT] * for_cards;
        (sums[3], sums[4]) = (sums[3] + result.waits_of(machine)[0], sums[4] + result.waits_of(machine)[1]);
    }
    sums.map(|sum| if open > 1e-12 { sum / open } else { 0.0 })
}

/// Each stage as a candidate, or each of its machines where they differ.
fn candidates(design: &DesignOutline, policy: usize, result: &PolicyResult) -> Vec<Bottleneck> {
    let is = |flags: &[bool], index: usize| flags.get(index) == Some(&true);
    let mut candidates = Vec::new();
    for (stage, figures) in result.stages.iter().enumerate() {
        let bank = design.bank(stage);
        let differs = is(&design.traits.unlike_banks, stage) || stage == 0 && is(&design.traits.assigns, policy);
        let apart = differs && bank.len() > 1;
        let is_bypassed = apart && figures.mean_queue < LEAST_QUEUE && !has_no_wait(design);
        for machine in bank.clone().take(if apart { bank.len() } else { 1 }).map(|machine| apart.then_some(machine)) {
            let [own, blocked, short_of_cards, waiting, unrepaired] =
                shares(result, machine.map_or(bank.clone(), |one| one..one + 1));
            let (restraint, utilisation) = (Restraint::Stage, if apart { own } else { figures.utilisation });
            candidates.push(Bottleneck {
                restraint,
                stage,
                machine,
                utilisation,
                blocked,
                short_of_cards,
                waiting: waiting + unrepaired,
                idle_waiting: waiting,
                queue: figures.mean_queue,
                fill: figures
                    .mean_batch
                    .zip(design.batch_size(stage))
                    .map_or(1.0, |(jobs, size)| jobs / size as f64)
                    .min(1.0),
                is_bypassed,
            });
        }
    }
    candidates
}

/// Bookings keep jobs from waiting at the stage that they wait for, and leave it idle meanwhile.
fn has_no_wait(design: &DesignOutline) -> bool {
    design.column(Metric::NoWaitViolations).is_some()
}

impl Bottleneck {
    pub(super) fn of(design: &DesignOutline, policy: usize, result: &PolicyResult) -> Option<Self> {
        let candidates = candidates(design, policy, result);
        let at_work = |own: &Self| if own.is_bypassed { result.stages[own.stage].utilisation } else { own.utilisation };
        let occupied = candidates.iter().map(|own| at_work(own) + own.blocked + own.idle_waiting);
        let occupied = occupied.chain(result.resources.iter().map(|own| own.utilisation)).fold(0.0, f64::max);
        let busier = |known: Self, next: Self| if next.load() > known.load() { next } else { known };
        let is_used = |own: &Self| own.load() > 0.0 || !result.resources.is_empty();
        let busiest = candidates.iter().copied().filter(is_used).reduce(busier)?;
        // Room in a batch counts only against a stage that is itself well taken up.
        let fuller =
            |known: Self, next: Self| if next.utilisation > known.utilisation.max(known.load()) { next } else { known };
        let is_crowded = |own: &Self| {
            own.fill < 1.0
                && (busiest.load() < OCCUPIED || own.queue >= design.batch_size(own.stage).unwrap_or(1) as f64)
        };
        let busiest = candidates.iter().copied().filter(is_crowded).fold(busiest, fuller);
        // Of stages that all get more than they can do, the last on the way sets the output.
        let is_swamped = |own: &Self| own.load() >= SWAMPED && own.queue >= 1.0;
        let depth = |own: &Self| design.traits.depths.get(own.stage);
        let further = |known: Self, next: Self| if depth(&next) > depth(&known) { next } else { known };
        let busiest = candidates.into_iter().filter(is_swamped).fold(busiest, further);
        let scarce = busiest.scarce_resource(design, result).map(Restraint::Resource);
        let is_spent = matches!(scarce, Some(Restraint::Resource(own)) if result.resources[own].utilisation >= SWAMPED);
        let queued: f64 = result.stages.iter().map(|stage| stage.mean_queue).sum();
        let is_pooled = design.traits.pools.get(policy) == Some(&true)
            && (design.traits.has_endless_supply || result.pooled > queued.max(1.0));
        let restraint = match () {
            _ if busiest.short_of_cards >= SHORT_OF_CARDS && !is_spent => Restraint::Cards,
            _ if occupied < FULL && is_pooled => Restraint::Pool,
            _ if occupied < OCCUPIED && result.lost_share(design) >= TURNED_AWAY => Restraint::Losses,
            _ if occupied < OCCUPIED && keeps_up(design, result, occupied) => Restraint::Work,
            _ if scarce.is_some() => scarce?,
            _ if busiest.utilisation < LEAST_UTILISATION && busiest.blocked >= BLOCKED => Restraint::Blocking,
            _ if busiest.utilisation < LEAST_UTILISATION => Restraint::NoOneStage,
            _ if busiest.is_bypassed && result.stages.iter().any(|stage| stage.mean_queue > 1.0) => {
                Restraint::Elsewhere
            }
            _ => Restraint::Stage,
        };
        Some(Self { restraint, ..busiest })
    }

    /// How much of what the stage could do is taken up. A batch that is half full leaves room for as many jobs again.
    fn load(&self) -> f64 {
        (self.utilisation + self.idle_waiting) * self.fill
    }

    /// The one that this stage waits for most, if it waits long; or one that is in use for more than the stage is.
    fn scarce_resource(&self, design: &DesignOutline, result: &PolicyResult) -> Option<usize> {
        let figures =
            |resource: &usize| (result.resources[*resource].mean_queue, result.resources[*resource].utilisation);
        let by_waits = |a: &usize, b: &usize| figures(a).partial_cmp(&figures(b)).unwrap_or(std::cmp::Ordering::Equal);
        let needed = design.traits.needed_at.get(self.stage).filter(|_| self.waiting >= WAITING);
        let at_work = self.load() - self.waiting * self.fill;
        // A stage that is never out of work, and hardly waits, is its own limit.
        let at_work = if at_work >= SWAMPED && self.queue >= 1.0 { f64::INFINITY } else { at_work };
        let used_up = (0..result.resources.len()).filter(|resource| {
            let (queue, used) = figures(resource);
            used >= at_work - 1e-9 && (used >= FULL || queue > self.queue)
        });
        // One that nothing waits for only keeps a busy machine company.
        let used_up = used_up.filter(|resource| figures(resource).0 > 0.01 || figures(resource).1 > self.load() + 0.02);
        let busiest = used_up.max_by(|a, b| figures(a).1.total_cmp(&figures(b).1));
        busiest.or_else(|| needed?.iter().copied().max_by(by_waits))
    }
}

/// Whether a night or a long repair could explain a growing backlog, since every stage has time to spare.
pub(super) fn may_catch_up(design: &DesignOutline, policy: usize, result: &PolicyResult) -> bool {
    let pauses = result.machines.iter().any(|spent| spent[State::Closed as usize] + spent[State::Down as usize] > 0.0);
    let has_room = |own: &Bottleneck| own.load() + own.blocked + own.short_of_cards < FULL;
    pauses
        && !has_no_wait(design)
        && result.resources.iter().all(|own| own.utilisation < FULL)
        && candidates(design, policy, result).iter().all(has_room)
}

/// Whether jobs hardly wait, or come over most of the run and meet short queues.
fn keeps_up(design: &DesignOutline, result: &PolicyResult, occupied: f64) -> bool {
    let mean = |metric| result.metric(design, metric).map_or(f64::NAN, |summary| summary.mean);
    // Jobs that come while the shop is closed queue however little work there is.
    let has_room = occupied < 0.4 || result.stages.iter().all(|stage| stage.mean_queue < 3.0);
    let come_slowly =
        has_room && (design.traits.horizon.is_some() || design.traits.last_release >= 0.5 * mean(Metric::Makespan));
    let is_steady = result.growing_backlog.is_none() && !result.is_unsettled;
    is_steady
        && !design.traits.has_endless_supply
        && (come_slowly || mean(Metric::MeanWait) <= 0.05 * mean(Metric::MeanFlow))
}
