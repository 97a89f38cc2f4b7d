//! Runs one replication by the quickest path that gives the event engine's schedule.

use super::kernel::BankKernel;
use super::{
    Choice, Features, Floor, Flows, Line, LineKernel, Orders, Outcome, Replay, Scores, State, Stuck, Times, Trace,
    events, score,
};

use crate::random::{set_paced, vectorised};

#[derive(Clone)]
pub(crate) enum Path {
    Line(Line),
    Banks,
    Replay(Replay),
    Events,
}

impl Path {
    /// Holds for any sequence of the floor's jobs, if `orders` has one, and for any part of it.
    pub(crate) fn of(floor: &Floor, orders: Orders) -> Self {
        if let Some(plan) = orders.timetable {
            return Replay::of(floor, plan).map_or(Self::Events, Self::Replay);
        }
        // Without a sequence, FIFO is the listed order if that is also the order of release.
        let ordered = orders.sequence.is_some() || floor.jobs.list.is_sorted_by_key(|job| job.release);
        let line = || Line::of(floor).map(Self::Line);
        let quick = match orders.choice {
            _ if !ordered || !orders.pins.is_empty() || orders.release.is_some() => None,
            Choice::Fifo => line().or_else(|| BankKernel::fits(floor).then_some(Self::Banks)),
            Choice::Sequence if orders.sequence.is_some() => line(),
            _ => None,
        };
        quick.unwrap_or(Self::Events)
    }
}

/// Working memory for runs, one after another.
#[derive(Default)]
pub(crate) struct Simulator {
    parts: events::Parts,
    line: LineKernel<1>,
    banks: BankKernel,
    listed: Vec<usize>,
    free: Vec<[f64; 1]>,
    /// Of the last run.
    pub outcome: Outcome<1>,
    pub flows: Flows<1>,
}

impl Simulator {
    pub(crate) fn run(&mut self, floor: &Floor, path: &Path, orders: Orders, times: Times) -> Result<Scores<1>, Stuck> {
        let count = floor.jobs.len();
        if orders.sequence.is_none() && self.listed.len() != count {
            self.listed = (0..count).collect();
        }
        let order = orders.sequence.unwrap_or(&self.listed);
        let ran = match path {
            Path::Line(line) => vectorised(
                #[inline(always)]
                || {
                    self.line.run(
                        floor,
                        line,
                        order,
                        |_, operation, pace, out| set_paced(out, &[times.table[operation]], pace),
                        &mut self.outcome,
                    );
                    true
                },
            ),
            Path::Banks => self.banks.run(floor, order, times.table, &mut self.outcome),
            Path::Replay(replay) => {
                let time = |_, operation, pace, out: &mut _| set_paced(out, &[times.table[operation]], pace);
                vectorised(
                    #[inline(always)]
                    || replay.run(floor, &mut self.free, time, &mut self.outcome),
                );
                true
            }
            Path::Events => false,
        };
        if !ran {
            events::run(floor, orders, times, &mut self.parts, &mut self.outcome, None)?;
        }
        self.score(floor, orders)
    }

    /// For trials that put one more job into this order, on the same times; an empty order ends them.
    pub(crate) fn keep_front(&mut self, floor: &Floor, path: &Path, order: &[usize], times: Times) {
        if matches!(path, Path::Banks) {
            self.banks.keep_front(floor, order, times.table);
        }
    }

    /// Of the last run.
    #[inline(always)]
    fn score(&self, floor: &Floor, orders: Orders) -> Result<Scores<1>, Stuck> {
        let (count, mut scores) = (floor.jobs.len(), Scores::default());
        match (self.outcome.totals.as_ref().filter(|_| floor.has(Features::RUNNING_TOTALS)), orders.sequence) {
            (Some(totals), _) => {
                let busy = self.outcome.spent.iter().map(|spent| spent[State::Busy as usize][0]).sum();
                scores = totals.scores(floor, busy, self.outcome.violations[0])
            }
            (None, Some(order)) if order.len() < count => {
                score(floor, order.iter().copied(), &self.outcome, &mut scores)
            }
            (None, _) => score(floor, 0..count, &self.outcome, &mut scores),
        }
        if scores.makespan_ticks[0] <= events::latest_time(floor) as f64 { Ok(scores) } else { Err(Stuck::TooLong) }
    }

    /// Completes the scores of the last run with the tail of the flow times.
    pub(crate) fn measure_tail(&mut self, floor: &Floor, scores: &mut Scores<1>) {
        if !floor.has(Features::RUNNING_TOTALS) {
            self.flows.measure_tail(floor, &self.outcome, scores);
        }
    }

    /// Leaves its figures by type in `flows`.
    pub(crate) fn measure_types(&mut self, floor: &Floor, scores: &Scores<1>) {
        let Some(totals) = self.outcome.totals.as_ref().filter(|_| floor.has(Features::RUNNING_TOTALS)) else {
            return self.flows.measure_types(floor, &self.outcome, scores);
        };
        self.flows.types.clear();
        self.flows.types.extend(totals.types());
        self.flows.give_only_type(floor, scores);
    }

    /// Runs the event engine, and gives all that a plan needs to repeat the run.
    pub(crate) fn minute(&mut self, floor: &Floor, orders: Orders, times: Times) -> Result<(Scores<1>, Trace), Stuck> {
        let visits = Vec::with_capacity(floor.jobs.operations.len());
        let mut trace = Trace { visits, room: usize::MAX, minutes: Some(Box::default()), ..Trace::default() };
        events::run(floor, orders, times, &mut self.parts, &mut self.outcome, Some(&mut trace))?;
        Ok((self.score(floor, orders)?, trace))
    }

    /// With a horizon, the trace ends when it holds `room` operations.
    pub(crate) fn trace(&mut self, floor: &Floor, orders: Orders, times: Times, room: usize) -> Result<Trace, Stuck> {
        let room = if floor.has(Features::HORIZON) { room } else { usize::MAX };
        let mut trace =
            Trace { visits: Vec::with_capacity(floor.jobs.operations.len().min(room)), room, ..Trace::default() };
        events::run(floor, orders, times, &mut self.parts, &mut self.outcome, Some(&mut trace))?;
        Ok(trace)
    }
}
