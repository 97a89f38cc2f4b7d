//! Runs one replication by the quickest path that gives the event engine's schedule.

use super::kernel::BankKernel;
use super::{Choice, Floor, Line, LineKernel, Orders, Outcome, Scores, Stuck, Times, Trace, events, score};

use crate::random::vectorised;

#[derive(Clone)]
pub(crate) enum Path {
    Line(Line),
    Banks,
    Events,
}

impl Path {
    /// Holds for any sequence of the floor's jobs, if `orders` has one, and for any part of it.
    pub(crate) fn of(floor: &Floor, orders: Orders) -> Self {
        // Without a sequence, FIFO is the listed order if that is also the order of release.
        let ordered = orders.sequence.is_some() || floor.jobs.list.is_sorted_by_key(|job| job.release);
        let line = || Line::of(floor).map(Self::Line);
        let quick = match orders.choice {
            _ if !ordered || !orders.pins.is_empty() => None,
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
    shop: events::Workspace,
    line: LineKernel<1>,
    banks: BankKernel,
    listed: Vec<usize>,
    /// Of the last run.
    pub outcome: Outcome<1>,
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
                    self.line.run(floor, line, order, |_, operation| [times.table[operation]], &mut self.outcome);
                    true
                },
            ),
            Path::Banks => self.banks.run(floor, order, times.table, &mut self.outcome),
            Path::Events => false,
        };
        if !ran {
            events::run(floor, orders, times, &mut self.shop, &mut self.outcome, None)?;
        }
        let scores = match order.len() == count {
            true => score(floor, 0..count, &self.outcome),
            false => score(floor, order.iter().copied(), &self.outcome),
        };
        if scores.makespan_ticks[0] <= events::Stamps::on(floor).horizon() as f64 {
            Ok(scores)
        } else {
            Err(Stuck::TooLong)
        }
    }

    pub(crate) fn trace(&mut self, floor: &Floor, orders: Orders, times: Times) -> Result<Trace, Stuck> {
        let mut trace = Trace { visits: Vec::with_capacity(floor.jobs.operations.len()), ..Trace::default() };
        events::run(floor, orders, times, &mut self.shop, &mut self.outcome, Some(&mut trace))?;
        Ok(trace)
    }
}
