//! The clock's short way on a plain FIFO floor. An event that is alone at its instant concerns only its own machine
//! and its job's next stage, so no round over the stages is needed. Any tie goes back to the full round.

use super::Run;
use super::state::{Place, Progress, Stamps, Station, Workspace};
use crate::engine::{Choice, State, agenda::least};
use crate::model::{Ticks, round_ticks};

impl Run<'_> {
    pub(super) fn is_plain(&self) -> bool {
        matches!(self.orders.choice, Choice::Fifo)
            && self.trace.is_none()
            && !self.floor.is_paced()
            && self.orders.pins.is_empty()
            && self.floor.is_open_to_all()
            && self.floor.shop.wip_limit.is_none()
            && self.shop.bays.iter().all(|bay| !bay.special)
    }

    /// Attends to the lone events before `until`.
    #[inline(never)]
    pub(super) fn run_lone_events(&mut self, until: Ticks) {
        let Workspace { agenda, free, stations, bays, jobs, stamps, .. } = &mut *self.shop;
        let (stations, bays, jobs, stamps) = (&mut stations[..], &mut bays[..], &mut jobs[..], *stamps);
        let (table, operations, skips) = (self.times.table, &self.floor.jobs.operations[..], self.floor.skips);
        let outcome = &mut *self.outcome;
        let (completions, waits, spent) =
            (&mut outcome.completions[..], &mut outcome.waits[..], &mut outcome.spent[..]);
        let (mut event, mut finished) = (agenda.first(), self.finished);
        while stamps.time(event) < until {
            let (now, machine) = (stamps.time(event), stamps.machine(event));
            event = agenda.first_without(machine);
            if stamps.time(event) == now {
                break;
            }
            let mut start = |station: &mut Station, machine: usize, job: usize, progress: &mut Progress| {
                let length = round_ticks(table[progress.operation]);
                spent[machine][State::Busy as usize][0] += length as f64;
                (station.job, station.working, station.end) = (job, true, now + length);
                progress.place = Place::Taken;
                stamps.of(now + length, machine)
            };
            let station = &mut stations[machine];
            let (job, stage) = (station.job, station.stage);
            let bay = &mut bays[stage];
            let head =
                if bay.waiting > 0 { bay.queues[0].line.front().map(|ticket| ticket.job as usize) } else { None };
            let mut stamp = match head.map(|next| (next, &mut jobs[next])).filter(|(_, next)| next.since <= now) {
                Some((next, progress)) => {
                    bay.queues[0].line.pop_front();
                    bay.waiting -= 1;
                    waits[stage][0] += if progress.counted { (now - progress.arrival) as f64 } else { 0.0 };
                    start(station, machine, next, progress)
                }
                None => {
                    station.working = false;
                    free.insert(machine);
                    Stamps::NOTHING
                }
            };
            agenda.set(machine, stamp);
            let progress = &mut jobs[job];
            progress.operation += 1;
            if progress.operation == progress.route_end {
                completions[job] = [now as f64];
                (finished, self.now) = (finished + 1, now);
            } else {
                let bay = &mut bays[if skips { operations[progress.operation].stage as usize } else { stage + 1 }];
                if let Some(machine) = free.first_in(bay.machines.start, bay.machines.end) {
                    free.remove(machine);
                    let own = start(&mut stations[machine], machine, job, progress);
                    agenda.set(machine, own);
                    stamp = least(stamp, own);
                } else {
                    (progress.since, progress.arrival, progress.place) = (now, now, Place::Stored);
                    bay.queues[0].join_line(progress.ticket(now, job));
                    bay.waiting += 1;
                }
            }
            // As a branch, this lets the processor start on the next event before this one is settled.
            if stamp < event {
                event = rarely(stamp);
            }
        }
        self.finished = finished;
    }
}

#[cold]
#[inline(never)]
fn rarely(stamp: u64) -> u64 {
    std::hint::black_box(stamp)
}
