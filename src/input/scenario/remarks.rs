//! What a reader of the results should know of a design: warnings, assumptions, and the traits that the answer minds.

use super::{Reader, note, slips};
use crate::engine::{Features, Floor};
use crate::input::node::Fields;
use crate::model::{Launch, Next, TICKS_PER_UNIT, Time, units};
use crate::policy::{Foresight, Policy};
use crate::study::{Correction, JobSource, Traits};
use crate::words::decimal;
use crate::words::quoted;
use std::collections::BTreeSet;

const EXACT_LAUNCH: &str = "No-wait bookings know each job's realized times (no_wait_launch: exact), as a real floor would \
                            not. With `planned` they know only planned times, so some jobs start too late and others \
                            have to wait, which no_wait_violations counts.";

/// Whether two replications can differ, and whether only bounds make them.
pub(super) fn chance(floor: &Floor, jobs: &JobSource, policies: &[Policy]) -> (bool, bool) {
    let by_lot = policies.iter().any(|policy| policy.behaviour.draws_lots || policy.behaviour.dispatches_at_random);
    let beyond_bounds = by_lot
        || jobs.varies()
        || floor.has_chance_branches()
        || floor.times().any(|time| matches!(time, Time::Drawn(_)));
    (beyond_bounds || floor.times().any(Time::is_random), !beyond_bounds)
}

/// With a horizon it goes by the streams, whether or not their jobs are listed beforehand.
fn heaviest_weight(floor: &Floor, jobs: &JobSource) -> f64 {
    let Some(recipe) = jobs.recipe().filter(|_| floor.has(Features::HORIZON)) else {
        return floor.jobs.list.iter().map(|job| job.weight).fold(0.0, f64::max);
    };
    let high = |weight: &Time| weight.range().1.min(5.0 * weight.planned(0.5)) / TICKS_PER_UNIT;
    recipe.streams.iter().map(|stream| stream.weight.as_ref().map_or(1.0, high)).fold(0.0, f64::max)
}

/// With a horizon: per stage, the furthest that it lies along any route.
fn depths(floor: &Floor) -> Vec<usize> {
    let mut depths = vec![0; if floor.has(Features::HORIZON) { floor.shop.stages.len() } else { 0 }];
    for job in (0..floor.jobs.len()).take_while(|_| floor.has(Features::HORIZON)) {
        for (place, operation) in
            floor.jobs.route_of(job).0.iter().enumerate().filter(|(_, own)| own.junction().is_none())
        {
            let depth = &mut depths[operation.stage as usize];
            *depth = operation.alternatives(place).start.max(*depth);
        }
    }
    depths
}

/// Empty on a floor without the feature.
fn per_stage<T>(floor: &Floor, feature: Features, value: impl Fn(usize) -> T) -> Vec<T> {
    (0..floor.shop.stages.len()).take_while(|_| floor.has(feature)).map(value).collect()
}

fn needed_at(floor: &Floor) -> Vec<Vec<usize>> {
    let mut needed = per_stage(floor, Features::RESOURCES, |_| BTreeSet::new());
    let of_machines = floor.shop.machines.iter().filter_map(|own| Some((own.stage, own.handling.as_deref()?)));
    let of_steps = floor.jobs.operations.iter().filter_map(|own| Some((own.stage as usize, own.handling()?)));
    for (stage, handling) in of_machines.chain(of_steps).take_while(|_| floor.has(Features::RESOURCES)) {
        needed[stage].extend(handling.resources());
    }
    needed.into_iter().map(Vec::from_iter).collect()
}

pub(super) fn traits(fields: Fields, floor: &Floor, jobs: &JobSource, policies: &[Policy]) -> Traits {
    let (shop, last_release) = (&floor.shop, floor.jobs.last_release());
    let (is_generated, is_drawn) = (jobs.recipe().is_some(), jobs.recipe().is_some_and(|recipe| recipe.is_random()));
    let mut branches = floor.jobs.operations.iter().flat_map(|operation| operation.then());
    let foresight = policies.iter().map(|policy| policy.behaviour.foresight);
    let fails_at_random = |stage| {
        let mut failures = shop.machines_of(stage).iter().flat_map(|machine| &machine.failures);
        failures.any(|failures| matches!(failures.between, Time::Drawn(_)))
    };
    Traits {
        is_open: floor.has(Features::STREAMS) || last_release > 0 && (is_generated || shop.warmup > 0),
        last_release: units(last_release),
        has_default_objective: fields.get("objective").is_none() && shop.horizon.is_none(),
        wip_limit: shop.wip_limit,
        heaviest_weight: heaviest_weight(floor, jobs),
        has_only_bounds: false,
        constants: Vec::new(),
        foresight: foresight.filter(|_| is_drawn && last_release > 0).collect(),
        assigns: policies.iter().map(|policy| policy.assigner.is_some()).collect(),
        plans: policies.iter().map(|policy| policy.planner.is_some()).collect(),
        steps_done: floor.jobs.progress.iter().map(|(&job, own)| (job, own.done)).collect(),
        pools: policies.iter().map(|policy| policy.release.is_some()).collect(),
        unlike_banks: floor.unlike_banks(),
        fails_at_random: (0..shop.stages.len()).map(fails_at_random).collect(),
        unlimited: shop.stages.iter().map(|stage| stage.is_unlimited).collect(),
        is_routed: floor.has(Features::ROUTED),
        horizon: shop.horizon.map(units),
        warmup: units(shop.warmup),
        is_streamed: floor.has(Features::STREAMS),
        has_endless_supply: floor.has(Features::SUPPLY),
        can_scrap: branches.any(|branch| branch.1 == Next::Scrap),
        turns_away: shop.turns_away,
        depths: depths(floor),
        stepwise: per_stage(floor, Features::STEPWISE, |stage| floor.is_stepwise(stage)),
        needed_at: needed_at(floor),
        batch_sizes: per_stage(floor, Features::BATCHES, |stage| shop.stages[stage].batch.map(|batch| batch.size)),
    }
}

impl Reader<'_> {
    pub(super) fn observe(
        &mut self,
        fields: Fields,
        floor: &Floor,
        jobs: &JobSource,
        policies: &[Policy],
        traits: &Traits,
    ) {
        let shop = &floor.shop;
        let has_bounds = floor.times().any(|time| matches!(time, Time::Bounds(..)));
        let kinds = shop.machines.iter().flat_map(|machine| &machine.setup).flat_map(|setup| setup.types());
        let stranger = kinds.into_iter().find(|kind| !floor.jobs.kinds.iter().any(|known| known == kind));
        let warnings = [
            (fields.get("realization").is_some() && !has_bounds)
                .then(|| "`realization` has no effect, since no time is given as bounds; add `spread`".into()),
            (self.changes.seconds.is_some() && !policies.iter().any(|policy| policy.behaviour.timed))
                .then(|| "--seconds has no effect, since no policy searches; add --policy optimize".into()),
            (fields.get("deadline").is_some() && shop.horizon.is_some()).then(|| {
                "`deadline` has no effect, since with a `horizon` there is no last job; give the jobs `due` dates"
                    .into()
            }),
            stranger.map(|kind| format!("a `setup` names the type {}, which no job has", quoted(kind))),
        ];
        for warning in warnings.into_iter().flatten().chain(slips::warnings(fields, floor)) {
            note(&mut self.warnings, warning);
        }
        slips::note(floor).into_iter().for_each(|words| note(&mut self.notes, words));
        self.note_timestamps(floor);
        if shop.has_no_wait() && shop.launch == Launch::Exact && floor.times().any(Time::is_random) {
            note(&mut self.notes, EXACT_LAUNCH.into());
        }
        let corrections = [
            (floor.window.is_some() || shop.warmup > 0 && jobs.varies(), Correction::Warmup),
            (
                shop.machines.iter().any(|machine| machine.failures.is_some() && machine.calendar.is_some()),
                Correction::Repairs,
            ),
            (traits.foresight.contains(&Foresight::Searches), Correction::Hindsight),
        ];
        self.corrected.extend(corrections.into_iter().filter(|rule| rule.0).map(|rule| rule.1));
        let launch = match shop.launch {
            Launch::Exact => {
                "no_wait_launch: exact. A job's real times are known once it is booked through the no-wait stages."
            }
            Launch::Planned => {
                "no_wait_launch: planned. No-wait bookings know only planned times, so a job may have to wait."
            }
            Launch::Safe => "no_wait_launch: safe. No-wait bookings use the bounds, so that no job arrives early.",
        };
        let assumptions = [
            (shop.has_no_wait(), launch),
            (
                has_bounds && fields.get("realization").is_none(),
                "Times given as bounds fall evenly between them (realization: uniform).",
            ),
            (jobs.varies(), "Each replication draws a new set of jobs."),
            (
                shop.horizon.is_some(),
                "Every figure covers the time from the warm-up to the horizon, and those per job the jobs that end in it.",
            ),
            (
                shop.warmup > 0 && shop.horizon.is_none(),
                "Jobs released before the warm-up ends are left out of the per-job metrics.",
            ),
            (
                floor.window.is_some() && shop.horizon.is_none(),
                "Throughput and work in process cover the time from the warm-up to the last release.",
            ),
            (
                policies.iter().any(|policy| policy.behaviour.timed),
                "A search ran on wall time, so a rerun may find another order or plan.",
            ),
        ];
        assumptions
            .into_iter()
            .filter(|assumption| assumption.0)
            .for_each(|(_, words)| note(&mut self.assumptions, words.into()));
    }

    /// Releases that are timestamps leave a machine to fail for decades before its first job.
    fn note_timestamps(&mut self, floor: &Floor) {
        let first = floor.jobs.list.iter().map(|job| job.release).min().unwrap_or(0);
        let failures = floor.shop.machines.iter().flat_map(|machine| &machine.failures);
        let mut cycles = failures
            .filter(|failures| failures.on_calendar)
            .map(|own| own.between.planned(0.5) + own.repair.planned(0.5));
        if cycles.any(|cycle| first as f64 > 1e5 * cycle) {
            let warning = format!(
                "the first release is at {}, and every failure on the `calendar` clock is simulated from time 0, which is \
                 slow; count the releases from the start of the plan",
                decimal(units(first), 0)
            );
            note(&mut self.warnings, warning);
        }
    }
}
