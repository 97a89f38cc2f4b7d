//! What holds a shop back under one policy: a stage, the limit on work in process, or a lack of work.

use super::{DesignOutline, PolicyResult};
use crate::engine::State;
use crate::model::Metric;
use std::ops::Range;

/// The limit is the cause if the busiest stage idles for this share of its open time while jobs wait for a card.
const SHORT_OF_CARDS: f64 = 0.1;
/// Work is not lacking if some stage has a job for this share of its open time.
const OCCUPIED: f64 = 0.75;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Restraint {
    Work,
    Cards,
    Stage,
}

/// The busiest stage. Shares are of its open time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bottleneck {
    pub restraint: Restraint,
    pub stage: usize,
    /// Where the bank's machines differ, the busiest, whose shares these then are.
    pub machine: Option<usize>,
    pub utilisation: f64,
    pub short_of_cards: f64,
}

/// The shares of some machines' open time in which they are at work, blocked, and idle for want of a card.
fn shares(result: &PolicyResult, machines: Range<usize>) -> [f64; 3] {
    let (mut open, mut sums) = (0.0, [0.0; 3]);
    for machine in machines {
        let (spent, [down_while_closed, for_cards]) =
            (&result.machines[machine], result.lulls.get(machine).copied().unwrap_or_default());
        let of = |state: State| spent[state as usize];
        open += 1.0 - of(State::Closed) - down_while_closed;
        sums[0] += of(State::Busy) + of(State::Setup) + of(State::Down) - down_while_closed;
        sums[1] += of(State::Blocked);
        sums[2] += spent[State::COUNT] * for_cards;
    }
    sums.map(|sum| if open > 1e-12 { sum / open } else { 0.0 })
}

impl Bottleneck {
    pub(super) fn of(design: &DesignOutline, policy: usize, result: &PolicyResult) -> Option<Self> {
        let is = |flags: &[bool], index: usize| flags.get(index) == Some(&true);
        let (mut busiest, mut occupied) = (None::<Self>, 0.0f64);
        for (stage, figures) in result.stages.iter().enumerate() {
            let bank = design.bank(stage);
            let differs = is(&design.traits.unlike_banks, stage) || stage == 0 && is(&design.traits.assigns, policy);
            let apart = differs && bank.len() > 1;
            for machine in bank.clone().take(if apart { bank.len() } else { 1 }).map(|machine| apart.then_some(machine))
            {
                let [own, blocked, short_of_cards] = shares(result, machine.map_or(bank.clone(), |one| one..one + 1));
                let utilisation = if apart { own } else { figures.utilisation };
                occupied = occupied.max(own + blocked);
                if utilisation > busiest.map_or(0.0, |known| known.utilisation) {
                    busiest = Some(Self { restraint: Restraint::Stage, stage, machine, utilisation, short_of_cards });
                }
            }
        }
        busiest.map(|busiest| match () {
            _ if busiest.short_of_cards >= SHORT_OF_CARDS => Self { restraint: Restraint::Cards, ..busiest },
            _ if occupied < OCCUPIED && keeps_up(design, result, occupied) => {
                Self { restraint: Restraint::Work, ..busiest }
            }
            _ => busiest,
        })
    }
}

/// Whether jobs hardly wait, or come over most of the run and meet short queues.
fn keeps_up(design: &DesignOutline, result: &PolicyResult, occupied: f64) -> bool {
    let mean = |metric| result.metric(design, metric).map_or(f64::NAN, |summary| summary.mean);
    // Jobs that come while the shop is closed queue however little work there is.
    let has_room = occupied < 0.4 || result.stages.iter().all(|stage| stage.mean_queue < 3.0);
    let come_slowly = design.traits.last_release >= 0.5 * mean(Metric::Makespan) && has_room;
    result.growing_backlog.is_none() && (come_slowly || mean(Metric::MeanWait) <= 0.05 * mean(Metric::MeanFlow))
}
