//! What a booking knows of the floor, and of the times ahead.

use crate::engine::Features;
use crate::engine::events::{Given, machines::Machines, setups::Setups};
use crate::engine::in_shop::{InShop, Place};
use crate::model::{Launch, Machine, Phase, Ticks, Time, round_ticks};
use crate::random::{Aside, Purpose, Sampler};

/// The least and the most that a booking takes a time to be; they differ only for a safe launch.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    pub least: Ticks,
    pub most: Ticks,
}

#[derive(Clone, Copy)]
pub(in crate::engine::events) struct Booking {
    pub job: usize,
    pub operation: usize,
    pub machine: usize,
    pub setup: Ticks,
    /// The machine that the job comes from.
    pub(super) from: usize,
    pub(super) transport: Span,
    pub(super) length: Span,
}

/// What a booking looks at.
pub(in crate::engine::events) struct View<'a> {
    pub given: &'a Given<'a>,
    pub now: Ticks,
    pub jobs: &'a InShop,
    pub machines: &'a Machines,
    pub setups: &'a Setups,
}

impl View<'_> {
    #[inline(always)]
    pub(super) fn machine(&self, machine: usize) -> &Machine {
        &self.given.floor.shop.machines[machine]
    }

    #[inline(always)]
    pub(super) fn is_unlimited(&self, machine: usize) -> bool {
        self.given.features.contains(Features::UNLIMITED)
            && self.given.floor.shop.stages[self.machine(machine).stage].is_unlimited
    }

    /// The operation that the job books along with this one.
    pub(in crate::engine::events) fn coupled(&self, job: usize, operation: usize) -> Option<usize> {
        let (floor, here) = (self.given.floor, self.jobs.operation(self.given.floor, operation));
        let next = here.alternatives(operation).end;
        (next < self.jobs[job].end as usize && floor.couples(here, self.jobs.operation(floor, next))).then_some(next)
    }

    /// With loading and unloading.
    pub(super) fn length(&self, job: usize, operation: usize, machine: usize, done: usize) -> Span {
        let (floor, mut span) = (self.given.floor, self.processing(job, operation, machine, done));
        for (phase, purpose) in [(Phase::Load, Aside::Load), (Phase::Unload, Aside::Unload)]
            .into_iter()
            .take_while(|_| floor.has(Features::STEPWISE))
        {
            let Some(time) = floor.handling_time(machine, self.jobs.operation(floor, operation), phase) else {
                continue;
            };
            let own =
                self.estimate_by(self.given.times.sampler.aside(purpose), (job, operation), time, Purpose::Aside, 1.0);
            span = Span { least: span.least + own.least, most: span.most + own.most };
        }
        span
    }

    fn processing(&self, job: usize, operation: usize, machine: usize, done: usize) -> Span {
        let (floor, pace) = (self.given.floor, self.given.floor.pace(machine, done));
        if floor.shop.launch == Launch::Exact {
            let exact = round_ticks(self.jobs.base_time(floor, self.given.times, job, operation, machine) * pace);
            return Span { least: exact, most: exact };
        }
        self.estimate(
            (job, operation),
            floor.time_on(self.jobs.operation(floor, operation), machine),
            Purpose::Processing,
            pace,
        )
    }

    pub(super) fn estimate(&self, of: (usize, usize), time: &Time, purpose: Purpose, pace: f64) -> Span {
        self.estimate_by(self.given.times.sampler, of, time, purpose, pace)
    }

    fn estimate_by(&self, sampler: Sampler, of: (usize, usize), time: &Time, purpose: Purpose, pace: f64) -> Span {
        let known = |sampler| [self.jobs.draw(self.given.floor, sampler, of, time, purpose); 2].into();
        let (least, most) = match self.given.floor.shop.launch {
            Launch::Exact => known(sampler),
            Launch::Planned => known(Sampler::Planned { lambda: self.given.orders.lambda }),
            Launch::Safe => time.range(),
        };
        Span { least: round_ticks(least * pace), most: round_ticks(most * pace) }
    }

    pub(in crate::engine::events) fn has_come(&self, booking: &Booking) -> bool {
        let state = &self.jobs[booking.job];
        state.operation as usize == booking.operation && state.place != Place::Taken && !state.in_transit
    }
}
