//! What is compared when a scenario names no policies: a set that suits the shop, and answers in seconds at any size.
//!
//! Costs are rough nanoseconds on one thread. They are worked out from the shop, never timed, so that every computer
//! picks the same set.

use super::run_size::RunSize;
use crate::engine::{Features, Floor, Orders, Path, Planned, Simulator, State};
use crate::model::{Metric, Stage, Work};
use crate::search::{insertion_cost, neh_cost};
use crate::words::{counted, series};

pub(super) const USUAL_REPLICATIONS: u64 = 1000;
/// What one cell should cost at most. It may cost three times that before its replications are cut.
const PATIENCE: f64 = 1e10;
/// Policies give way before the replications go below this.
const FEW_REPLICATIONS: f64 = 10.0;
/// Per operation on the event engine, and per waiting job that a rule looks at.
const EVENT: f64 = 200.0;
const LOOK: f64 = 60.0;

/// What the policies are wanted for.
pub(super) struct Demand {
    pub objective: Metric,
    pub replications: Option<u64>,
    /// Each replication has jobs of its own.
    pub jobs_change: bool,
    pub designs: usize,
    pub size: RunSize,
}

pub(super) struct Usual {
    pub yaml: String,
    /// Fewer than usual, where the scenario names no number and the shop is large.
    pub replications: Option<u64>,
    pub notes: Vec<String>,
}

struct Candidate {
    yaml: &'static str,
    per_replication: f64,
    /// It takes too long for reasons other than the number of replications.
    is_slow: bool,
}

impl Candidate {
    fn name(&self) -> &'static str {
        let first_value = self.yaml.split_once(": ").map(|(_, rest)| rest.split(',').next().unwrap_or(rest));
        first_value.unwrap_or(self.yaml)
    }
}

pub(super) fn usual(floor: &Floor, demand: &Demand) -> Usual {
    let is_random = demand.jobs_change || floor.is_random();
    let wanted = demand.replications.unwrap_or(if is_random { USUAL_REPLICATIONS } else { 1 }) as f64;
    let (mut left_out, mut kept): (Vec<_>, Vec<_>) = if floor.has(Features::ROUTED | Features::HORIZON) {
        rules(floor, demand, wanted)
    } else {
        candidates(floor, demand, wanted)
    }
    .into_iter()
    .partition(|candidate| candidate.is_slow);
    let drawing = floor.jobs.operations.len() as f64 * if demand.jobs_change { 80.0 } else { 5.0 };
    let cost = |kept: &[Candidate]| drawing + kept.iter().map(|candidate| candidate.per_replication).sum::<f64>();
    let mut replications = None;
    if demand.replications.is_none() && !floor.has(Features::HORIZON) && wanted * cost(&kept) > 3.0 * PATIENCE {
        while wanted.min(FEW_REPLICATIONS) * cost(&kept) > PATIENCE && kept.len() > 1 {
            let dearest = (1..kept.len()).max_by(|&a, &b| kept[a].per_replication.total_cmp(&kept[b].per_replication));
            left_out.extend(dearest.map(|dearest| kept.remove(dearest)));
        }
        let fits = |count: &u64| *count as f64 * cost(&kept) <= PATIENCE;
        replications = is_random.then(|| [500, 200, 100, 50, 20, 10].into_iter().find(fits).unwrap_or(5));
    }
    let names = Vec::from_iter(left_out.iter().map(Candidate::name));
    let notes = [
        (!names.is_empty()).then(|| {
            let (names, are) = (series(&names, 8), if names.len() == 1 { "is" } else { "are" });
            format!(
                "To answer in seconds on a shop of this size, {names} {are} left out; `policies` or --policy runs any."
            )
        }),
        replications.map(fewer_replications),
    ];
    let yaml = format!("[{}]", Vec::from_iter(kept.iter().map(|candidate| candidate.yaml)).join(", "));
    Usual { yaml, replications, notes: notes.into_iter().flatten().collect() }
}

fn fewer_replications(count: u64) -> String {
    format!("To answer in seconds, this runs {}; `replications` sets another number.", counted(count, "replication"))
}

/// A long run needs few replications, whichever policies it compares. Gives their number and a note, if it is so long.
pub(super) fn replications_to_a_horizon(floor: &Floor, size: RunSize) -> Option<(u64, String)> {
    const OPERATIONS: u64 = 5_000_000;
    let fits = |count: &u64| count.saturating_mul(size.operations as u64) <= OPERATIONS;
    let count = [USUAL_REPLICATIONS, 500, 200, 100, 50, 20, 10].into_iter().find(fits).unwrap_or(5);
    (floor.has(Features::HORIZON) && count < USUAL_REPLICATIONS).then(|| (count, fewer_replications(count)))
}

/// For routed shops, and for those that keep running.
fn rules(floor: &Floor, demand: &Demand, replications: f64) -> Vec<Candidate> {
    let (jobs, operations) = (&floor.jobs, demand.size.operations as f64);
    let (dated, is_routed) = (jobs.has_due_dates(), floor.has(Features::ROUTED));
    let looks = match floor.streams {
        Some(_) => {
            if demand.size.piles_up {
                f64::INFINITY
            } else {
                0.0
            }
        }
        None => operations * (jobs.len() as f64 / floor.shop.stages.len() as f64).max(1.0),
    };
    let sorted = |yaml| Candidate { yaml, per_replication: EVENT * operations, is_slow: false };
    let scanning = |yaml| Candidate {
        yaml,
        per_replication: EVENT * operations + LOOK * looks,
        is_slow: looks * LOOK * replications.min(USUAL_REPLICATIONS as f64) > 1.5 * PATIENCE
            && LOOK * looks > 5.0 * EVENT * operations,
    };
    let can_plan = is_routed && !floor.has(Features::HORIZON) && !demand.jobs_change && demand.designs <= 2;
    let is_for_the_last_job = matches!(demand.objective, Metric::Makespan | Metric::OnTime | Metric::TotalIdle);
    let candidates = [
        (true, sorted("fifo")),
        (true, sorted("spt")),
        (is_routed && !is_for_the_last_job, sorted("least_work")),
        (is_routed && is_for_the_last_job, sorted("most_work")),
        (is_routed && is_for_the_last_job, sorted("most_steps")),
        (can_plan, Candidate { is_slow: operations > 20_000.0, ..sorted("{schedule: optimize, effort: 0.3}") }),
        (is_routed, scanning("{name: look ahead, formula: 2 * time + next_queue + next_time}")),
        (dated, sorted("edd")),
        (dated, scanning("atc")),
        (floor.shop.machines.iter().any(|machine| machine.setup.is_some()), scanning("least_setup")),
    ];
    candidates.into_iter().filter(|candidate| candidate.0).map(|candidate| candidate.1).collect()
}

fn candidates(floor: &Floor, demand: &Demand, replications: f64) -> Vec<Candidate> {
    let (shop, jobs) = (&floor.shop, &floor.jobs);
    let (arrive, dated, two_stages) = (jobs.has_releases(), jobs.has_due_dates(), shop.stages.len() == 2);
    let (count, operations) = (jobs.len() as f64, jobs.operations.len() as f64);
    let in_order = operations
        * match Path::of(floor, Orders::following(&[])) {
            // Draws are shared between policies on a small line, and replications run side by side on a larger one.
            Path::Line(_) if !demand.jobs_change && operations < 6.5e4 => 3.0,
            Path::Line(_) if !demand.jobs_change && count < 2.5e5 => 15.0,
            Path::Line(_) | Path::Banks | Path::Replay(_) => 25.0,
            Path::Events => EVENT,
        };
    let sequence = |yaml| Candidate { yaml, per_replication: in_order, is_slow: false };
    // A rule that looks at many jobs for each choice grows with the square of the shop.
    let is_slow = |looks: f64| looks * LOOK * replications.min(USUAL_REPLICATIONS as f64) > 1.5 * PATIENCE;
    let rule = |yaml, looks: f64| Candidate {
        yaml,
        per_replication: EVENT * operations + LOOK * looks,
        is_slow: is_slow(looks) && LOOK * looks > EVENT * operations,
    };
    let unrelated = jobs.operations.iter().any(|operation| matches!(operation.work, Work::ByMachine(_)));
    let all_waiting = match operations * count / 2.0 {
        _ if !(dated || unrelated && arrive) => 0.0,
        most if is_slow(most) => looks_under_fifo(floor).unwrap_or(most),
        most => most,
    };
    let sorted = if unrelated { all_waiting } else { 0.0 };
    let decisions = if demand.jobs_change { replications } else { 1.0 } * demand.designs as f64;
    let plain_line = shop.machines.len() == shop.stages.len() && floor.flows_freely();
    let searchable =
        insertion_cost(floor) * decisions < 1e9 || plain_line && count * operations * decisions < 1e8 && !arrive;
    let neh_is_slow = !searchable || neh_cost(floor, demand.objective) * decisions > 1.5 * PATIENCE;
    let candidates = [
        (true, sequence("listed")),
        (arrive, sequence("fifo")),
        (!arrive, sequence("spt")),
        (arrive, rule("{name: shortest operation, dispatch: spt}", sorted)),
        (dated && !arrive, sequence("edd")),
        (dated && arrive, rule("{name: edd, dispatch: edd}", sorted)),
        (dated, rule("atc", all_waiting)),
        (floor.has(Features::SETUPS), rule("least_setup", operations * jobs.kinds.len() as f64 / 3.0)),
        (!arrive && shop.stages.len() == 1, sequence("lpt")),
        (!arrive && two_stages, sequence("johnson")),
        (!arrive && two_stages && shop.has_no_wait(), sequence("lda")),
        (!arrive && shop.stages.len() > 2, sequence("palmer")),
        // Nobody misses a search for each replication's own jobs.
        (!neh_is_slow || !demand.jobs_change, Candidate { is_slow: neh_is_slow, ..sequence("neh") }),
        (decisions <= 2.0, Candidate { is_slow: !searchable, ..sequence("{sequence: optimize, effort: 0.3}") }),
    ];
    candidates.into_iter().filter(|candidate| candidate.0).map(|candidate| candidate.1).collect()
}

/// How many waiting jobs the choices of one run would find in all: the waits, counted in the choices that they last.
fn looks_under_fifo(floor: &Floor) -> Option<f64> {
    let (planned, mut simulator) = (Planned::new(floor, 0.5), Simulator::default());
    let orders = Orders::first_come_first_served();
    simulator.run(floor, &Path::of(floor, orders), orders, planned.times()).ok()?;
    let (outcome, jobs) = (&simulator.outcome, floor.jobs.len() as f64);
    let at_stage = |(stage, waits): (&Stage, &[f64; 1])| {
        let busy: f64 = outcome.spent[stage.machines.clone()].iter().map(|spent| spent[State::Busy as usize][0]).sum();
        let between_choices = busy / (jobs * stage.machines.len() as f64);
        jobs + (waits[0] / between_choices).min(jobs * jobs / 2.0)
    };
    Some(floor.shop.stages.iter().zip(&outcome.waits).map(at_stage).sum())
}
