//! What a floor makes use of. Each kernel, and each build of the event engine, names what it supports.
//!
//! The model is taken apart here with no `..`, so that a new field does not compile until it has been thought of.

use crate::model::{Job, Jobs, Launch, Machine, Operation, Phase, Recipe, Shop, Stage, StepRules, Time, Work};

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq)]
    pub(crate) struct Features: u64 {
        const BANKS = 1;
        const UNLIMITED = 1 << 1;
        const BUFFERS = 1 << 2;
        const NO_WAIT = 1 << 3;
        /// No-wait bookings that do not know the realized times.
        const LOOSE_LAUNCH = 1 << 4;
        const TRANSPORT = 1 << 5;
        const SETUPS = 1 << 6;
        const DOWNTIME = 1 << 7;
        /// Speeds or learning.
        const PACE = 1 << 8;
        /// Machines that may run only some jobs, or have times of their own.
        const ELIGIBILITY = 1 << 9;
        const CARDS = 1 << 10;
        /// Arrivals can be turned away.
        const LOSSES = 1 << 11;
        const HORIZON = 1 << 12;
        const RELEASES = 1 << 13;
        /// Some job does not pass every stage once, in order.
        const SKIPS = 1 << 14;
        const ROUTED = 1 << 15;
        const EITHER = 1 << 16;
        const BRANCHES = 1 << 17;
        /// A step has its own setup or transport.
        const STEP_TIMES = 1 << 18;
        /// Jobs are drawn as they arrive.
        const STREAMS = 1 << 19;
        const SUPPLY = 1 << 20;
        /// A time is made of two draws.
        const LOTS = 1 << 21;
        /// Some machine goes through an operation phase by phase, since its end cannot be known at its start.
        const STEPWISE = 1 << 22;
        const RESOURCES = 1 << 23;
        const TOOLS = 1 << 24;
        const CARRIERS = 1 << 25;
        const TRAVEL = 1 << 26;
        const BATCHES = 1 << 27;
        const JUNCTIONS = 1 << 28;
        const ASSEMBLY = 1 << 29;
        /// The policy holds jobs back in a pool. No floor has this by itself.
        const POOL = 1 << 30;
        /// Nor this: the policy has a plan.
        const PLANNED = 1 << 31;
        /// Some job is under way at time 0.
        const RUNNING = 1 << 32;
    }
}

impl Features {
    /// With these, which jobs count and where they went is known only as they leave.
    pub(crate) const RUNNING_TOTALS: Self = Self::UNDONE_JOBS.union(Self::EITHER).union(Self::ASSEMBLY);
    /// With these, a run may end with some job not done.
    pub(crate) const UNDONE_JOBS: Self = Self::HORIZON.union(Self::LOSSES).union(Self::BRANCHES).union(Self::JUNCTIONS);
    /// With these, something other than a job and its machine must be at hand.
    pub(crate) const SHARING: Self = Self::STEPWISE
        .union(Self::RESOURCES)
        .union(Self::TOOLS)
        .union(Self::CARRIERS)
        .union(Self::TRAVEL)
        .union(Self::BATCHES)
        .union(Self::JUNCTIONS)
        .union(Self::ASSEMBLY)
        .union(Self::POOL)
        .union(Self::PLANNED)
        .union(Self::RUNNING);
    /// All that a flow shop with a list of jobs can have.
    pub(crate) const FLOW_SHOP: Self = Self::BANKS
        .union(Self::BUFFERS)
        .union(Self::NO_WAIT)
        .union(Self::LOOSE_LAUNCH)
        .union(Self::TRANSPORT)
        .union(Self::SETUPS)
        .union(Self::DOWNTIME)
        .union(Self::PACE)
        .union(Self::ELIGIBILITY)
        .union(Self::CARDS)
        .union(Self::RELEASES)
        .union(Self::LOTS)
        .union(Self::SKIPS);

    pub(super) fn when(self, holds: bool) -> Self {
        if holds { self } else { Self::empty() }
    }

    pub(super) fn of_shop(shop: &Shop) -> Self {
        // The warm-up and the deadline only bear on what is measured, which all paths share.
        let Shop {
            stages,
            machines: _,
            resources,
            travel,
            launch,
            wip_limit,
            turns_away,
            warmup: _,
            horizon,
            deadline: _,
        } = shop;
        let of_stages = Self::from_iter((0..stages.len()).map(|stage| Self::of_stage(shop, stage)));
        of_stages
            | Self::LOOSE_LAUNCH.when(*launch != Launch::Exact && of_stages.contains(Self::NO_WAIT))
            | Self::RESOURCES.when(!resources.is_empty())
            | (Self::TRAVEL | Self::TRANSPORT).when(!travel.is_empty())
            | Self::CARDS.when(wip_limit.is_some())
            | Self::LOSSES.when(*turns_away)
            | Self::HORIZON.when(horizon.is_some())
    }

    pub(super) fn of_stage(shop: &Shop, stage: usize) -> Self {
        let Stage { name: _, machines, is_unlimited, buffer, no_wait, transport, carrier, batch } = &shop.stages[stage];
        let of_machine = |Machine {
                              name: _,
                              stage: _,
                              types,
                              speed,
                              learning,
                              setup,
                              failures,
                              calendar,
                              handling,
                              maintenance,
                              down_until,
                          }: &Machine| {
            Self::ELIGIBILITY.when(types.is_some())
                | Self::PACE.when(*speed != 1.0 || *learning != 0.0)
                | Self::SETUPS.when(setup.is_some())
                | Self::DOWNTIME.when(failures.is_some() || calendar.is_some() || *down_until > 0)
                | Self::STEPWISE.when(handling.is_some() || maintenance.is_some())
        };
        Self::from_iter(shop.machines[machines.clone()].iter().map(of_machine))
            | Self::BANKS.when(machines.len() > 1)
            | Self::UNLIMITED.when(*is_unlimited)
            | Self::BUFFERS.when(buffer.is_some())
            | Self::NO_WAIT.when(*no_wait)
            | Self::TRANSPORT.when(transport.is_some())
            | (Self::CARRIERS | Self::TRANSPORT | Self::STEPWISE).when(carrier.is_some())
            | (Self::BATCHES | Self::STEPWISE).when(batch.is_some())
    }

    pub(super) fn of_jobs(jobs: &Jobs, stages: usize) -> Self {
        let of_job = |Job { release, due: _, weight: _, kind: _ }: &Job| Self::RELEASES.when(*release > 0);
        let of_rules = |StepRules { setup, transport, either, then, handling, take, give: _, junction }: &StepRules| {
            let is_carried = handling.as_ref().is_some_and(|own| own.needs[Phase::Transport as usize].is_some());
            (Self::STEP_TIMES | Self::SETUPS).when(setup.is_some())
                | (Self::STEP_TIMES | Self::TRANSPORT).when(transport.is_some())
                | Self::EITHER.when(either.is_some())
                | Self::BRANCHES.when(!then.is_empty())
                | Self::STEPWISE.when(handling.is_some())
                | (Self::CARRIERS | Self::TRANSPORT).when(is_carried)
                | Self::TOOLS.when(take.is_some())
                | Self::JUNCTIONS.when(junction.is_some())
        };
        let of_operation = |Operation { stage: _, visit: _, work, rules }: &Operation| {
            Self::ELIGIBILITY.when(matches!(work, Work::ByMachine(_)))
                | Self::LOTS.when(matches!(work, Work::Same(Time::Lot(_))))
                | rules.as_deref().map_or(Self::empty(), of_rules)
        };
        Self::from_iter(jobs.list.iter().map(of_job))
            | Self::from_iter(jobs.operations.iter().map(of_operation))
            | Self::SKIPS.when(jobs.is_routed || jobs.operations.len() < jobs.len() * stages)
            | Self::ASSEMBLY.when(!jobs.assemblies.is_empty())
            | Self::RUNNING.when(!jobs.progress.is_empty())
            | Self::STEPWISE.when(jobs.running().next().is_some())
            | Self::ROUTED.when(jobs.is_routed)
    }

    /// Beyond those of its sample jobs, for a recipe that is drawn from during the run.
    pub(super) fn of_streams(recipe: &Recipe) -> Self {
        Self::STREAMS
            | Self::RELEASES
            | Self::SUPPLY.when(recipe.has_endless_supply())
            | Self::SKIPS.when(recipe.has_random_routes())
    }
}
