//! When a machine fails or falls due for maintenance, and how long either takes.

use crate::engine::Floor;
use crate::engine::fault::MOST_FAILURES;
use crate::model::{
    Failures, Family, Machine, MaintenanceClock, NEVER, Phase, TICKS_PER_UNIT, Ticks, Time, round_ticks,
};
use crate::random::{Aside, Purpose, Sampler, position};

/// One machine's draws.
#[derive(Clone, Copy)]
pub(crate) struct Hazard<'a> {
    pub data: &'a Machine,
    /// In its bank.
    place: usize,
    sampler: Sampler,
}

impl<'a> Hazard<'a> {
    #[inline(always)]
    pub(crate) fn of(floor: &'a Floor, sampler: Sampler, machine: usize) -> Self {
        let data = &floor.shop.machines[machine];
        Self { data, place: machine - floor.shop.stages[data.stage].machines.start, sampler }
    }

    /// Those that strike. A plan cannot know when random ones do, and makes an [`Self::allowance`] instead.
    #[inline]
    pub(super) fn failures(self) -> Option<&'a Failures> {
        let is_drawn = matches!(self.sampler, Sampler::Drawn { .. });
        self.data.failures.as_ref().filter(|failures| is_drawn || !failures.between.is_random())
    }

    /// The expected length of work on a machine whose failures come at random.
    #[inline]
    pub(crate) fn allowance(self, length: Ticks) -> Ticks {
        let Some(failures) = self.data.failures.as_ref().filter(|_| self.failures().is_none()) else { return length };
        let (up, repair, length) = (failures.between.planned(0.5), failures.repair.planned(0.5), length as f64);
        let count = if failures.restart { libm::expm1((length / up).min(10.0)) } else { length / up };
        round_ticks((count * (up + repair)).max(length))
    }

    #[inline]
    pub(super) fn restarts(self) -> bool {
        self.data.failures.as_ref().is_some_and(|failures| failures.restart)
    }

    /// By stage and place in the bank, so that adding a machine elsewhere leaves this one's draws as they were.
    #[inline]
    pub(super) fn draw(self, time: &Time, purpose: Purpose, number: usize) -> Ticks {
        round_ticks(self.sampler.time(time, purpose, position(position(number, self.data.stage) as usize, self.place)))
    }

    fn draw_aside(self, time: &Time, purpose: Aside, number: usize) -> Ticks {
        Self { sampler: self.sampler.aside(purpose), ..self }.draw(time, Purpose::Aside, number)
    }

    /// A length of work with the repairs that fall in it, for a machine of any age. `number` tells the draws apart.
    pub(crate) fn with_repairs(self, length: Ticks, number: usize) -> Ticks {
        const MOST: usize = 64;
        let Some(failures) = self.failures() else { return length };
        let Sampler::Drawn { replication, .. } = self.sampler else { return length };
        let uptime = |count: usize| self.draw(&failures.between, Purpose::Uptime, number * MOST + count).max(1);
        // An exponential time is as good as new at any age.
        let is_ageless =
            matches!(&failures.between, Time::Drawn(own) if matches!(own.family(), Family::Exponential { .. }));
        let share = if is_ageless { 1.0 } else { replication.uniform(Purpose::Rehearsal, number as u64) };
        let (mut life, mut left, mut spent) = (round_ticks(share * uptime(0) as f64), length, 0);
        for count in 1..MOST {
            if life >= left {
                break;
            }
            spent += life + self.draw(&failures.repair, Purpose::Repair, number * MOST + count);
            (left, life) = (if failures.restart { length } else { left - life }, uptime(count));
        }
        spent + left
    }

    /// Whether so much time on the failures' clock would, on average, hold more of them than are simulated.
    pub(super) fn fails_too_often(self, time: Ticks) -> bool {
        let Some(failures) = self.failures() else { return false };
        let repair = if failures.on_calendar { failures.repair.planned(0.5) } else { 0.0 };
        time as f64 > MOST_FAILURES as f64 * (failures.between.planned(0.5) + repair)
    }
}

/// Of a machine that works phase by phase.
#[derive(Clone, Copy, Default)]
pub(super) struct Wear {
    /// On the calendar, the next failure; on the busy clock, the processing left before it.
    fails_at: Ticks,
    life: Ticks,
    /// The same for maintenance, whose clock may also count jobs.
    due_at: Ticks,
    allowed: Ticks,
    lives: usize,
    services: usize,
}

impl Wear {
    pub(super) fn new(hazard: Hazard) -> Self {
        let mut wear = Self { fails_at: NEVER, life: NEVER, due_at: NEVER, allowed: NEVER, lives: 0, services: 0 };
        wear.draw_uptime(hazard, hazard.data.down_until);
        wear.draw_interval(hazard, 0);
        wear
    }

    fn draw_uptime(&mut self, hazard: Hazard, now: Ticks) {
        let Some(failures) = hazard.failures() else { return };
        let up = hazard.draw(&failures.between, Purpose::Uptime, self.lives).max(1);
        if failures.on_calendar { self.fails_at = now + up } else { self.life = up }
    }

    fn draw_interval(&mut self, hazard: Hazard, now: Ticks) {
        let Some(maintenance) = &hazard.data.maintenance else { return };
        let every = hazard.draw_aside(&maintenance.every, Aside::MaintenanceDue, self.services).max(1);
        if maintenance.clock == MaintenanceClock::Calendar { self.due_at = now + every } else { self.allowed = every }
    }

    /// The machine has processed for so long, and ended so many jobs.
    pub(super) fn add(&mut self, data: &Machine, time: Ticks, jobs: usize) {
        self.life -= time;
        self.allowed -= match data.maintenance.as_ref().map(|maintenance| maintenance.clock) {
            Some(MaintenanceClock::Busy) => time,
            Some(MaintenanceClock::Jobs) => jobs as Ticks * TICKS_PER_UNIT as Ticks,
            _ => 0,
        };
    }

    /// Takes so much processing off its life on the busy clock, if some is left then.
    #[inline(always)]
    pub(super) fn outlasts(&mut self, length: Ticks) -> bool {
        let does = length < self.life;
        self.life -= if does { length } else { 0 };
        does
    }

    /// The upkeep that begins now, with its length.
    #[inline]
    pub(super) fn due(&self, hazard: Hazard, now: Ticks, is_empty: bool) -> Option<(Phase, Ticks)> {
        if self.life <= 0 || self.fails_at <= now {
            return Some((Phase::Repair, hazard.draw(&hazard.failures()?.repair, Purpose::Repair, self.lives)));
        }
        let maintenance =
            hazard.data.maintenance.as_ref().filter(|_| is_empty && (self.allowed <= 0 || self.due_at <= now))?;
        Some((Phase::Maintenance, hazard.draw_aside(&maintenance.takes, Aside::Maintenance, self.services)))
    }

    /// When that may next be, if nothing else changes.
    pub(super) fn next_due(&self, now: Ticks, is_processing: bool, is_empty: bool) -> Ticks {
        self.fails_at.min(if is_processing {
            now + self.life
        } else if is_empty {
            self.due_at
        } else {
            NEVER
        })
    }

    /// A repair or maintenance has ended.
    pub(super) fn renew(&mut self, hazard: Hazard, now: Ticks, phase: Phase) {
        self.lives += 1;
        self.draw_uptime(hazard, now);
        if phase == Phase::Maintenance {
            self.services += 1;
            self.draw_interval(hazard, now);
        }
    }
}
