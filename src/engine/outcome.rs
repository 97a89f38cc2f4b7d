//! What a run leaves behind, for `L` replications side by side. All times are whole ticks.

use super::totals::Totals;
use super::{Floor, Observer};
use crate::model::Ticks;

/// What a machine can be doing other than standing idle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum State {
    Busy,
    Setup,
    Blocked,
    Down,
    Closed,
}

impl State {
    pub(crate) const COUNT: usize = 5;
    pub(crate) const ALL: [Self; Self::COUNT] = [Self::Busy, Self::Setup, Self::Blocked, Self::Down, Self::Closed];
}

/// What the states leave unsaid about the time in which a machine does no work.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Lulls {
    pub down_while_closed: Ticks,
    /// Under a limit on work in process: the time without a job, and the part of it in which one waited for a card.
    pub empty: Ticks,
    pub short_of_cards: Ticks,
    /// Of its open time: that idle for want of a resource, and that down and waiting for one.
    pub waiting: Ticks,
    pub waiting_for_repair: Ticks,
    /// The batches that it began, and the jobs in them.
    pub batches: u64,
    pub batched: u64,
}

/// Of one resource. Times are summed over its units, and count only on shift.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Usage {
    pub held: f64,
    pub on_shift: f64,
    /// The requests that it met, and their waits.
    pub requests: f64,
    pub waits: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Outcome<const L: usize> {
    /// Per listed job; NaN for one that is not done.
    pub completions: Vec<[f64; L]>,
    /// The jobs in the order in which they end; empty with `totals`.
    pub finishers: Vec<u32>,
    /// They are in no order after all, since that differs between the lanes.
    pub is_unordered: bool,
    /// Up to date only on a floor with [`super::Features::RUNNING_TOTALS`].
    pub totals: Option<Box<Totals>>,
    /// The waits before jobs' first operations. The kernels leave it out, since it is all that of the first stage.
    pub before_start: Option<[f64; L]>,
    /// Per stage, summed over the operations that count.
    pub waits: Vec<[f64; L]>,
    /// Per machine and [`State`].
    pub spent: Vec<[[f64; L]; State::COUNT]>,
    /// Per machine; empty from the kernels.
    pub lulls: Vec<Lulls>,
    /// Time that jobs were kept out by the limit on work in process: any within the floor's window or, without one, all
    /// that of the jobs released from the warm-up on.
    pub kept_out: [f64; L],
    pub violations: [f64; L],
    /// The waits in a policy's pool, which are at no stage.
    pub pooled: [f64; L],
    pub resources: Vec<Usage>,
    /// Put here for a run of the event engine that is to be watched.
    pub observer: Option<Box<Observer>>,
}

impl<const L: usize> Default for Outcome<L> {
    fn default() -> Self {
        Self {
            completions: vec![],
            finishers: vec![],
            is_unordered: false,
            totals: None,
            before_start: None,
            waits: vec![],
            spent: vec![],
            lulls: vec![],
            kept_out: [0.0; L],
            violations: [0.0; L],
            pooled: [0.0; L],
            resources: vec![],
            observer: None,
        }
    }
}

impl<const L: usize> Outcome<L> {
    /// Takes one lane over from a single run of all the jobs, on a floor that a kernel could run.
    pub(crate) fn set_lane(&mut self, lane: usize, run: &Outcome<1>) {
        let ours = self.completions.iter_mut().chain(&mut self.waits).chain(self.spent.iter_mut().flatten());
        let theirs = run.completions.iter().chain(&run.waits).chain(run.spent.iter().flatten());
        ours.zip(theirs).for_each(|(ours, theirs)| ours[lane] = theirs[0]);
        self.finishers.clone_from(&run.finishers);
        self.is_unordered = true;
    }

    /// Leaves the completions as they are, since a run writes those of all its jobs.
    pub(in crate::engine) fn reset(&mut self, floor: &Floor) {
        self.completions.resize(if floor.streams.is_some() { 0 } else { floor.jobs.len() }, [0.0; L]);
        self.finishers.clear();
        (self.before_start, self.is_unordered) = (None, false);
        self.waits.clear();
        self.waits.resize(floor.shop.stages.len(), [0.0; L]);
        self.spent.clear();
        self.spent.resize(floor.shop.machines.len(), [[0.0; L]; State::COUNT]);
        self.lulls.clear();
        self.resources.clear();
        (self.kept_out, self.violations, self.pooled) = ([0.0; L], [0.0; L], [0.0; L]);
    }
}
