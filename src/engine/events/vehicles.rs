//! Resources that bring a job to a stage: where each last stopped, and the trips under way.

use super::agenda::Event;
use super::resources::{Asker, Request};
use super::{Parts, Simulation};
use crate::engine::{Floor, Stuck};
use crate::model::{Calendar, NEVER, Phase, Ticks, Units};
use crate::random::Aside;

#[derive(Default)]
pub(super) struct Vehicles {
    fleets: Vec<Fleet>,
    /// Per job, what carries it.
    trips: Vec<Units>,
}

#[derive(Clone, Default)]
struct Fleet {
    /// These start where they are first wanted.
    unused: usize,
    /// The stage at which each of the others stands, if it is not on a trip.
    parked: Vec<usize>,
}

impl Fleet {
    /// Sends the nearest to a stage, and gives where it comes from.
    fn call(&mut self, floor: &Floor, to: usize) -> usize {
        let distance = |from: usize| floor.shop.travel.get(&(from, to)).map_or(0.0, |time| time.planned(0.5));
        let nearest =
            (0..self.parked.len()).min_by(|&a, &b| distance(self.parked[a]).total_cmp(&distance(self.parked[b])));
        match nearest.filter(|&place| self.unused == 0 || self.parked[place] == to) {
            Some(place) => self.parked.remove(place),
            None => {
                self.unused -= 1;
                to
            }
        }
    }
}

impl Vehicles {
    pub(super) fn reset(&mut self, floor: &Floor) {
        self.fleets.clear();
        self.fleets.extend(floor.shop.resources.iter().map(|own| Fleet { unused: own.count, parked: Vec::new() }));
    }
}

impl<const BUILT_FOR: u64> Simulation<'_, BUILT_FOR> {
    /// Says whether the job's step needs one.
    #[inline(never)]
    pub(super) fn ask_for_vehicle(&mut self, job: usize) -> bool {
        let (floor, Parts { jobs, resources, .. }) = (self.given.floor, &mut self.parts);
        let Some(need) = floor.carrier(jobs.step(floor, job)) else { return false };
        let request = Request::of_job(&self.given, &jobs[job], self.now, Asker::Ride(job));
        resources.ask(floor, need, Some(Phase::Transport), &Units::default(), request);
        true
    }

    /// They drive to the job, and with it once all are there. A trip pauses while one of them is off shift.
    pub(super) fn begin_trip(&mut self, job: usize, units: &Units) {
        let (floor, sampler, loaded) = (self.given.floor, self.given.times.sampler, self.trip(job));
        let Parts { jobs, vehicles, agenda, .. } = &mut self.parts;
        let (here, operation) = (jobs[job].from as usize, jobs[job].operation as usize);
        let drive = |resource: usize| {
            let time = floor.shop.travel.get(&(vehicles.fleets[resource].call(floor, here), here))?;
            Some(jobs.draw_aside(floor, sampler, (job, operation), time, Aside::EmptyDrive))
        };
        let each = units.list().iter().flat_map(|&(resource, count)| std::iter::repeat_n(resource, count));
        let empty = each.filter_map(drive).fold(0, Ticks::max);
        let calendars = units.list().iter().filter_map(|own| floor.shop.resources[own.0].calendar.as_deref());
        let lands = Calendar::finish_together(calendars, self.now, empty + loaded).min(NEVER - 1);
        if lands == NEVER - 1 && floor.shop.horizon.is_none() {
            let resources = units.list().iter().map(|own| own.0).collect();
            self.books.give_up(Stuck::NeverMet { stage: jobs[job].stage as usize, resources });
        }
        vehicles.trips.resize_with(vehicles.trips.len().max(job + 1), Units::default);
        vehicles.trips[job].clone_from(units);
        (jobs[job].lands, jobs[job].arrival) = (lands, jobs[job].arrival + loaded);
        agenda.add(lands, Event::TripEnds(job as u32));
        if let Some(index) = self.parts.posts.of(job) {
            self.tend(index);
        }
    }

    #[inline(never)]
    pub(super) fn end_trip(&mut self, job: usize) {
        let Parts { jobs, vehicles, resources, .. } = &mut self.parts;
        for &(resource, count) in vehicles.trips[job].list() {
            vehicles.fleets[resource].parked.extend(std::iter::repeat_n(jobs[job].stage as usize, count));
            resources.give_back(self.given.floor, self.now, &mut self.books, (resource, count));
        }
        self.land(job);
    }
}
