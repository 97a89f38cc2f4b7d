//! Why a run cannot end.

use super::{Features, Floor, events::latest_time};
use crate::model::{Ticks, units};
use crate::words::{decimal, quoted, series};

/// In one operation, or in one wait. Each failure is drawn in its turn, so more would take minutes.
pub(super) const MOST_FAILURES: usize = 100_000_000;

/// A job is given by its place in the list, or among the arrivals.
#[derive(Clone, Debug)]
pub(crate) enum Stuck {
    TooLong,
    NeverOpen { job: usize, machine: usize },
    NeverUp { job: usize, machine: usize },
    KeepsRestarting { job: usize, machine: usize },
    FailsAtWork { job: usize, machine: usize },
    FailsWhileWaiting { machine: usize, from: Ticks, to: Ticks },
    NeverLinesUp { job: usize, machine: usize },
    NeverMet { stage: usize, resources: Vec<usize> },
    NeverCombined { now: Ticks, jobs: Vec<usize>, size: usize },
    CannotBeRunning { job: usize },
    OnlyUpkeep { now: Ticks },
    Deadlock(Box<Deadlock>),
    Overload(Overload),
    Timeless { now: Ticks },
    TooManyJobs,
    Interrupted,
    BadDraw(String),
}

#[derive(Clone, Debug)]
pub(crate) struct Deadlock {
    pub time: Ticks,
    pub holdups: Vec<Holdup>,
}

/// A job that holds what another needs, and waits itself.
#[derive(Clone, Debug)]
pub(crate) struct Holdup {
    pub job: usize,
    pub machine: Option<usize>,
    pub resources: Vec<usize>,
    pub wants: Want,
}

#[derive(Clone, Debug)]
pub(crate) enum Want {
    Stage(usize),
    Resources(Vec<usize>),
    Branches,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Overload {
    pub time: Ticks,
    pub limit: usize,
    /// Whether the limit is the one for rules that look at every waiting job.
    pub is_scanned: bool,
    pub stage: usize,
    /// What work there was waiting for.
    pub resource: Option<usize>,
}

fn names(floor: &Floor, resources: &[usize]) -> Vec<String> {
    resources.iter().map(|&resource| quoted(&floor.shop.resources[resource].name)).collect()
}

impl Holdup {
    fn explain(&self, floor: &Floor) -> String {
        let machine = self.machine.map(|machine| format!("machine {}", quoted(&floor.shop.machines[machine].name)));
        let holds = match &Vec::from_iter(machine.into_iter().chain(names(floor, &self.resources)))[..] {
            [] => String::new(),
            all => format!(" holds {} and", series(all, 4)),
        };
        let wants = match &self.wants {
            Want::Stage(stage) => format!("stage {}", quoted(&floor.shop.stages[*stage].name)),
            Want::Resources(resources) => series(&names(floor, resources), 4),
            Want::Branches => "its branches".into(),
        };
        format!("job {}{holds} waits for {wants}", quoted(&floor.jobs.id(self.job)))
    }
}

impl Deadlock {
    fn explain(&self, floor: &Floor) -> String {
        let wants = || self.holdups.iter().map(|holdup| &holdup.wants);
        let stages = wants()
            .filter_map(|want| if let Want::Stage(stage) = want { Some(&floor.shop.stages[*stage]) } else { None });
        let scarce =
            wants().find_map(|want| if let Want::Resources(all) = want { names(floor, all).pop() } else { None });
        let limit = if floor.shop.wip_limit.is_some() { "lower the `wip_limit`" } else { "set a `wip_limit`" };
        let fix = match (scarce, stages.into_iter().find(|stage| stage.buffer.is_some())) {
            (Some(resource), _)
                if self.holdups.iter().all(|own| own.machine.is_some() && matches!(own.wants, Want::Resources(_))) =>
            {
                format!(
                    "raise the `count` of {resource}; a machine keeps what its next phase needs too, so let the phase before need all of that"
                )
            }
            (Some(resource), _) => {
                format!("raise the `count` of {resource}, let jobs take resources in one order, or {limit}")
            }
            (None, Some(stage)) => format!("give stage {} a larger `buffer`, or {limit}", quoted(&stage.name)),
            (None, None) => "let one of these stages do without `no_wait`".into(),
        };
        let circle = series(&Vec::from_iter(self.holdups.iter().map(|holdup| holdup.explain(floor))), 12);
        format!("deadlock at time {}: {circle}; no job can move until another does, so {fix}", units(self.time))
    }
}

impl Overload {
    fn explain(self, floor: &Floor) -> String {
        let (stage, limit) = (&floor.shop.stages[self.stage], decimal(self.limit as f64, 0));
        let rule = if self.is_scanned { " for a rule that looks at every waiting job" } else { "" };
        let lack = self.resource.map(|resource| {
            format!(
                "work there waits for {}, so raise its `count`, or let fewer jobs arrive",
                names(floor, &[resource])[0]
            )
        });
        let fix = match floor.has(Features::SUPPLY) {
            false if lack.is_some() => lack.as_deref().unwrap_or_default(),
            _ if stage.is_unlimited => "let fewer jobs arrive, or shorten their time there",
            true if floor.has(Features::CARDS) => "lower the `wip_limit`, or let fewer jobs arrive",
            true => "give that stage a `buffer`, or set a `wip_limit`, so that the endless supply is held back",
            false if floor.has(Features::CARDS) => {
                "give it more machines, raise the `wip_limit`, or set `when_full: lost`"
            }
            false => "give it more machines, let fewer jobs arrive, or set a `wip_limit` with `when_full: lost`",
        };
        format!(
            "stage {} is overloaded: at time {} the backlog passed the limit of {limit} jobs{rule}; {fix}",
            quoted(&stage.name),
            decimal(units(self.time), if self.time < 100_000_000 { 2 } else { 0 })
        )
    }
}

impl Stuck {
    /// Whether another replication might well not meet it.
    pub(crate) fn is_of_one_replication(&self) -> bool {
        matches!(self, Self::Deadlock(_) | Self::NeverCombined { .. } | Self::Overload(_))
    }

    pub(crate) fn explain(self, floor: &Floor) -> String {
        let place = |machine: usize| {
            let machine = &floor.shop.machines[machine];
            format!("machine `{}` of stage `{}`", machine.name, floor.shop.stages[machine.stage].name)
        };
        let never =
            |job: usize, machine: usize| format!("job `{}` can never end on {}", floor.jobs.id(job), place(machine));
        let too_often = |machine| {
            format!("{} would pass the limit of {} failures", place(machine), decimal(MOST_FAILURES as f64, 0))
        };
        match self {
            Self::Deadlock(deadlock) => deadlock.explain(floor),
            Self::Overload(overload) => overload.explain(floor),
            Self::NeverMet { stage, resources } => format!(
                "work at stage {} can never end, since it never gets {}, for want of a shift or because repairs and maintenance \
                 always come first; check the `shifts` and `closed` periods, or raise the `count`",
                quoted(&floor.shop.stages[stage].name),
                series(&names(floor, &resources), 6)
            ),
            Self::NeverCombined { now, jobs, size } => format!(
                "deadlock at time {}: `combine: {size}` has only {}, and no further job can get there while those wait; \
                 raise the `wip_limit`, the policy's `norm` or the `count` of the tools that they hold, to let {size} in at once",
                units(now),
                series(&Vec::from_iter(jobs.iter().map(|&job| format!("job {}", quoted(&floor.jobs.id(job))))), 6)
            ),
            Self::CannotBeRunning { job } => format!(
                "job {} is `running`, but no card of the `wip_limit` or no tool of its step is left for it at time 0; raise the limit or the `count`",
                quoted(&floor.jobs.id(job))
            ),
            Self::OnlyUpkeep { now } => format!(
                "by time {} the run passed the limit of {} failures, services and shift changes with no work between them; \
                 if the releases are timestamps, count them from the start of the plan; or else check that `between`, `every` \
                 and `period` are in the unit of the other times",
                decimal(units(now), 0),
                decimal(MOST_FAILURES as f64, 0)
            ),
            Self::BadDraw(cause) => cause,
            Self::Timeless { now } => format!(
                "the endless supply releases jobs without end at time {}, since they take no time; give their route a time above 0",
                units(now)
            ),
            Self::Interrupted => "the run was stopped".into(),
            Self::TooManyJobs => "one replication would pass 4 billion jobs; shorten the `horizon`".into(),
            Self::TooLong => format!(
                "the run would pass time {:e}, beyond which the clock is not exact; give the times in a larger unit",
                units(latest_time(floor))
            ),
            Self::NeverOpen { job, machine } => format!(
                "{}: the machine is not open for long enough; check its `shifts` and `closed` periods",
                never(job, machine)
            ),
            Self::NeverUp { job, machine } => format!(
                "{}: the machine is down whenever it is open; check its `failures` and `maintenance` against its `shifts`",
                never(job, machine)
            ),
            Self::KeepsRestarting { job, machine } => format!(
                "job `{}` does not end on {}: each failure restarts it, and in some hundred thousand tries the machine \
                 never lasted long enough; lengthen `between` in its `failures`, or set `job: resume`",
                floor.jobs.id(job),
                place(machine)
            ),
            Self::FailsAtWork { job, machine } => format!(
                "{} during job `{}`; check that `between` in its `failures` is in the same unit as the job's time",
                too_often(machine),
                floor.jobs.id(job)
            ),
            Self::FailsWhileWaiting { machine, from, to } => format!(
                "{} on the `calendar` clock while it waits from time {} to {}; if the releases are timestamps, count them \
                 from the start of the plan; or else lengthen `between` in its `failures`, or set `clock: busy`",
                too_often(machine),
                decimal(units(from), 0),
                decimal(units(to), 0)
            ),
            Self::NeverLinesUp { job, machine } => format!(
                "{}: no start lets it arrive there, without waiting, while the machine is open; \
                 let the shifts of the no-wait stages overlap",
                never(job, machine)
            ),
        }
    }
}
