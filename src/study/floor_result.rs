//! Where the time of machines, stages and resources went, from a tally.

use super::DesignOutline;
use super::tally::PolicyTally;
use crate::engine::State;
use crate::model::TICKS_PER_UNIT;

#[derive(Debug)]
pub(crate) struct StageResult {
    pub mean_queue: f64,
    pub mean_wait: f64,
    /// The share of its machines' open time in which they process, are set up or are down.
    pub utilisation: f64,
    /// The jobs in a batch, where it runs them.
    pub mean_batch: Option<f64>,
}

#[derive(Debug)]
pub(crate) struct ResourceResult {
    /// The share of its time on shift in which it is held.
    pub utilisation: f64,
    /// Over the requests that it met, and the sum of those waits as a share of the run.
    pub mean_wait: f64,
    pub mean_queue: f64,
}

pub(super) fn lulls(tally: &PolicyTally) -> Vec<[f64; 2]> {
    let share = |part: u128, whole: u128| part as f64 / whole.max(1) as f64;
    let has_any = tally.lulls.as_flattened().iter().any(|&time| time > 0);
    let machines = tally.lulls.iter().filter(|_| has_any);
    machines.map(|&[down, empty, short]| [share(down, tally.span), share(short, empty)]).collect()
}

pub(super) fn shares(spent: &[u128; State::COUNT], span: u128) -> [f64; State::COUNT + 1] {
    // A run of no length has every machine idle.
    let span = span.max(1);
    let idle = span.saturating_sub(spent.iter().sum());
    std::array::from_fn(|state| spent.get(state).copied().unwrap_or(idle) as f64 / span as f64)
}

pub(super) fn stage_result(design: &DesignOutline, tally: &PolicyTally, stage: usize) -> StageResult {
    let bank = &tally.spent[design.bank(stage)];
    let sum = |state: State| bank.iter().map(|spent| spent[state as usize]).sum::<u128>();
    let down_while_closed: u128 =
        design.bank(stage).filter_map(|machine| tally.lulls.get(machine)).map(|lulls| lulls[0]).sum();
    let open = (tally.span * bank.len() as u128).saturating_sub(sum(State::Closed) + down_while_closed);
    let waits = tally.waits[stage] as f64;
    StageResult {
        mean_queue: tally.queued.get(stage).map_or(waits, |&queued| queued as f64) / tally.counted_span as f64,
        mean_wait: waits / (tally.visits[stage] as f64 * TICKS_PER_UNIT),
        utilisation: (sum(State::Busy) + sum(State::Setup) + sum(State::Down) - down_while_closed) as f64 / open as f64,
        mean_batch: design.batch_size(stage).map(|_| {
            let sum =
                |column: usize| design.bank(stage).map(|machine| tally.holdups[machine][column]).sum::<u128>() as f64;
            sum(3) / sum(2)
        }),
    }
}

pub(super) fn waits(tally: &PolicyTally) -> Vec<[f64; 2]> {
    tally.holdups.iter().map(|own| [own[0], own[1]].map(|time| time as f64 / tally.span.max(1) as f64)).collect()
}

pub(super) fn resources(tally: &PolicyTally) -> Vec<ResourceResult> {
    let result = |&[held, on_shift, requests, waits]: &[u128; 4]| ResourceResult {
        utilisation: held as f64 / on_shift as f64,
        mean_wait: waits as f64 / (requests as f64 * TICKS_PER_UNIT),
        mean_queue: waits as f64 / tally.span.max(1) as f64,
    };
    tally.resources.iter().map(result).collect()
}
