//! Setups, and how a machine comes to know its next job early enough to set up ahead.

use super::Run;
use super::queue::Discipline;
use crate::engine::{Pause, State};
use crate::model::{Ticks, Time, round_ticks};
use crate::random::{Purpose, position};

impl Run<'_> {
    /// Sets the machine up for a job that is on it from `there`. Returns when processing can start.
    pub(super) fn set_up(&mut self, machine: usize, job: usize, there: Ticks) -> Ticks {
        let station = &mut self.shop.stations[machine];
        station.was_awaited = station.set_for == Some(job);
        self.prepare(machine, job, if self.sets_up_ahead(machine) { self.now } else { there }).max(there)
    }

    /// Starts the setup for `job` unless that is done. Returns when it ends.
    pub(super) fn prepare(&mut self, machine: usize, job: usize, from: Ticks) -> Ticks {
        let station = &self.shop.stations[machine];
        if station.set_for != Some(job) {
            let (stage, mut end) = (station.stage, from.max(station.set_at));
            let draw = |time| round_ticks(self.times.sampler.time(time, Purpose::Setup, position(job, stage)));
            if let Some(length @ 1..) = self.floor.setup(machine, station.set_for, job).map(draw) {
                let start;
                (start, end) = self.work(machine, job, end, length, State::Setup);
                if let Some(trace) = &mut self.trace {
                    trace.setups.push(Pause { machine, from: start, to: end });
                }
            }
            let station = &mut self.shop.stations[machine];
            (station.set_for, station.set_at) = (Some(job), end);
        }
        self.shop.stations[machine].set_at
    }

    fn sets_up_ahead(&self, machine: usize) -> bool {
        self.floor.shop.machines[machine].setup.as_ref().is_some_and(|setup| setup.anticipatory)
    }

    /// Finds, for each single machine that sets up ahead, the earliest stage whose order jobs keep until there.
    pub(super) fn plan_anticipation(&mut self) {
        let mut leader = 0;
        for (index, stage) in self.floor.shop.stages.iter().enumerate().skip(1) {
            let bays = &mut self.shop.bays;
            let listed = leader == 0 && bays[0].discipline == Discipline::Listed;
            let keeps_order = !self.floor.skips
                && stage.machines.len() == 1
                && bays[index - 1].machines.len() == 1
                && !stage.transport.as_ref().is_some_and(Time::is_random)
                && (bays[index].discipline == Discipline::Fifo
                    || listed && bays[index].discipline == Discipline::Ranked);
            if !keeps_order {
                leader = index;
            } else if !stage.no_wait && self.sets_up_ahead(stage.machines.start) {
                self.shop.bays[index].follows = Some(leader);
                self.shop.bays[leader].announces = true;
                self.shop.to_serve.insert(index);
            }
        }
    }

    pub(super) fn announce(&mut self, job: usize, stage: usize) {
        self.shop.bays[stage].taken.push(job);
        for later in stage + 1..self.shop.bays.len() {
            if self.shop.bays[later].follows == Some(stage) {
                self.shop.to_serve.insert(later);
            }
        }
    }

    /// Starts the setups of the stage's free machines whose next job is known.
    pub(super) fn anticipate(&mut self, stage: usize) {
        let bay = &self.shop.bays[stage];
        if bay.follows.is_none() && bay.discipline != Discipline::Listed {
            return;
        }
        let (follows, mut from, to) = (bay.follows, bay.machines.start, bay.machines.end);
        while let Some(machine) = self.shop.free.first_in(from, to) {
            from = machine + 1;
            if !self.sets_up_ahead(machine) || !self.is_available(machine) {
                continue;
            }
            let turn = self.shop.stations[machine].done;
            let next = match (follows, self.orders.sequence) {
                (None, _) => self.best_ticket(stage, machine).map(|(_, _, ticket)| ticket.job as usize),
                (Some(0), Some(sequence)) => sequence.get(turn).copied(),
                (Some(leader), _) => self.shop.bays[leader].taken.get(turn).copied(),
            };
            if let Some(job) = next.filter(|&job| !self.is_awaited_elsewhere(job, machine)) {
                self.prepare(machine, job, self.now);
            }
        }
    }

    /// Whether another machine of the bank has set up for the job, which makes the job that machine's.
    pub(super) fn is_awaited_elsewhere(&self, job: usize, machine: usize) -> bool {
        let mut bank = self.shop.bays[self.shop.stations[machine].stage].machines.clone();
        self.floor.shop.machines[bank.clone()].iter().any(|machine| machine.setup.is_some())
            && bank.any(|other| other != machine && self.shop.stations[other].set_for == Some(job))
    }
}
