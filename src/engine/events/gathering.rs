//! Jobs that wait for others, to fill a batch or to be combined, and whether any more can come.

use super::machines::Status;
use super::survey::{Gathering, Survey};
use super::{Given, Parts, Simulation};
use crate::engine::in_shop::{InShop, Lack, Place};
use crate::engine::{Features, Floor};
use crate::model::{Batch, Junction, Operation, Route};

/// A gathering that would go on but for its number.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Short {
    pub what: Gathering,
    pub has_timer: bool,
}

/// What is known of the jobs that may yet join a gathering.
struct Prospects {
    what: Gathering,
    /// The streams that bring such jobs; or else the last place among the listed releases that does.
    sources: Vec<usize>,
    /// A job in the shop that was last seen on its way there.
    witness: usize,
}

#[derive(Default)]
pub(super) struct Gatherings {
    pub short: Vec<Short>,
    /// The stage and class of a batch that is to start as it is.
    last_call: Option<(usize, usize)>,
    prospects: Vec<Prospects>,
}

/// Jobs of one class may share a batch.
pub(super) fn class_of(floor: &Floor, batch: Batch, kind: Option<u32>) -> usize {
    kind.filter(|_| batch.by_type).map_or(0, |kind| floor.jobs.family(kind) as usize + 1)
}

impl Gathering {
    /// The one that a job of this type joins at an operation.
    pub(super) fn at(floor: &Floor, operation: &Operation, kind: Option<u32>) -> Option<Self> {
        let stage = operation.stage as usize;
        match operation.junction() {
            Some(&Junction::Combine { key, .. }) => Some(Self::Combine(key)),
            Some(Junction::Split { .. }) => None,
            None => {
                floor.shop.stages[stage].batch.map(|batch| Self::Batch { stage, class: class_of(floor, batch, kind) })
            }
        }
    }

    fn lies_on(self, floor: &Floor, route: Route, from: usize, kind: Option<u32>) -> bool {
        route.leads_to(from, |operation| Self::at(floor, operation, kind) == Some(self))
    }

    pub(super) fn includes(self, floor: &Floor, jobs: &InShop, job: usize) -> bool {
        let (state, kind) = (&jobs[job], jobs.data(floor, job).kind);
        let lacks = if matches!(self, Self::Combine(_)) { Lack::Company } else { Lack::Nothing };
        (state.lacks, state.in_transit) == (lacks, false)
            && !matches!(state.place, Place::Taken | Place::Absent)
            && jobs.alternatives(floor, job).any(|own| Self::at(floor, jobs.operation(floor, own), kind) == Some(self))
    }

    /// Whether the job's route may yet bring it here.
    pub(super) fn awaits(self, floor: &Floor, jobs: &InShop, job: usize) -> bool {
        let (state, route, kind) = (&jobs[job], jobs.route(floor, job), jobs.data(floor, job).kind);
        let index = (state.operation - state.first) as usize;
        match state.place == Place::Taken || state.lacks == Lack::Branches {
            _ if state.place == Place::Absent && state.lacks != Lack::Parts => false,
            true => {
                route.onward(index).filter_map(|own| own.1.step()).any(|next| self.lies_on(floor, route, next, kind))
            }
            false => !self.includes(floor, jobs, job) && self.lies_on(floor, route, index, kind),
        }
    }

    fn sources(self, given: &Given, parts: &Parts) -> Vec<usize> {
        let floor = given.floor;
        let comes = |job: usize| self.lies_on(floor, floor.jobs.route_of(job), 0, floor.jobs.list[job].kind);
        parts.arrivals.sources(floor, comes)
    }
}

impl Gatherings {
    pub(super) fn reset(&mut self) {
        self.short.clear();
        self.prospects.clear();
        self.last_call = None;
    }

    pub(super) fn note(&mut self, short: Short) {
        if !self.short.contains(&short) {
            self.short.push(short);
        }
    }

    pub(super) fn forget(&mut self, what: Gathering) {
        self.short.retain(|short| short.what != what);
    }

    /// A stage's batches are judged anew. Gives the class that is to start as it is, if there is one.
    pub(super) fn begin_turn(&mut self, stage: usize) -> Option<usize> {
        self.short.retain(|short| !matches!(short.what, Gathering::Batch { stage: own, .. } if own == stage));
        self.last_call.take_if(|call| call.0 == stage).map(|call| call.1)
    }
}

impl<const BUILT_FOR: u64> Simulation<'_, BUILT_FOR> {
    /// Lets one gathering go on that no more jobs can join, and says whether there was one.
    #[inline(never)]
    pub(super) fn call_last_orders(&mut self) -> bool {
        let (mut in_doubt, mut hopeless) = (false, None);
        for place in 0..self.parts.gatherings.short.len() {
            let short = self.parts.gatherings.short[place];
            match self.is_surely_fed(short) {
                false if short.has_timer => hopeless = hopeless.or(Some(short.what)),
                is_fed => in_doubt |= !is_fed,
            }
        }
        let starved = || {
            let (parts, floor) = (&self.parts, self.given.floor);
            let is_expected = |what: Gathering| {
                let own = parts.gatherings.prospects.iter().find(|own| own.what == what);
                own.is_some_and(|own| parts.arrivals.has_more(floor, &own.sources))
            };
            Survey::new(self.view(), parts).first_starved(is_expected)
        };
        match hopeless.map(|what| (what, false)).or_else(|| in_doubt.then(starved)?) {
            Some((Gathering::Batch { stage, class }, _)) => {
                self.parts.gatherings.last_call = Some((stage, class));
                self.parts.turns.call(stage);
            }
            Some((Gathering::Combine(key), false)) => self.combine(key),
            // A smaller group would count as a whole job, and flatter the shop.
            Some((Gathering::Combine(key), true)) => self.give_up_combining(key),
            None => return false,
        }
        true
    }

    /// Whether some job has yet to come this way, however it may be held up.
    pub(super) fn is_on_any_route(&mut self, what: Gathering) -> bool {
        self.is_surely_fed(Short { what, has_timer: true })
    }

    /// The quick answer. Where a job can be held up by those that wait for it, only one that is moving counts.
    fn is_surely_fed(&mut self, Short { what, has_timer }: Short) -> bool {
        let (floor, known) =
            (self.given.floor, self.parts.gatherings.prospects.iter().position(|own| own.what == what));
        let place = known.unwrap_or_else(|| {
            let sources = what.sources(&self.given, &self.parts);
            self.parts.gatherings.prospects.push(Prospects { what, sources, witness: 0 });
            self.parts.gatherings.prospects.len() - 1
        });
        let couplings = Features::BUFFERS | Features::NO_WAIT | Features::CARDS | Features::TOOLS | Features::POOL;
        let (is_coupled, parts) = (!has_timer && self.has(couplings), &self.parts);
        let (Prospects { sources, witness, .. }, jobs) = (&parts.gatherings.prospects[place], &parts.jobs);
        if parts.arrivals.has_more(floor, sources) && !(is_coupled && self.is_anything_held_up()) {
            return true;
        } else if is_coupled {
            let is_on_its_way = |machine| matches!(parts.machines[machine].status, Status::Working(job) if what.awaits(floor, jobs, job as usize));
            return (0..floor.shop.machines.len()).any(is_on_its_way);
        }
        let is_free = |job: usize| {
            let is_gathered = || parts.gatherings.short.iter().any(|other| other.what.includes(floor, jobs, job));
            has_timer || !matches!(jobs[job].lacks, Lack::Parts | Lack::Branches) && !is_gathered()
        };
        let mut candidates = [*witness].into_iter().chain((0..jobs.slots()).rev()).filter(|&job| job < jobs.slots());
        let found = candidates.find(|&job| what.awaits(floor, jobs, job) && is_free(job));
        self.parts.gatherings.prospects[place].witness = found.unwrap_or(0);
        found.is_some()
    }

    fn is_anything_held_up(&self) -> bool {
        let Parts { cards, buffers, resources, pool, .. } = &self.parts;
        self.has(Features::CARDS) && !cards.any_free()
            || (0..self.given.floor.shop.stages.len()).any(|stage| buffers.has_blocked(stage))
            || self.has(Features::TOOLS) && (self.has(Features::SUPPLY) || resources.unmet().next().is_some())
            || self.has(Features::POOL) && (self.has(Features::SUPPLY) || !pool.is_empty())
    }
}
