//! Stages, machines and the rules that hold on the whole floor.

use super::{Calendar, Handling, NEVER, Need, Resource, Ticks, Time};
use std::{collections::BTreeMap, ops::Range, sync::Arc};

#[derive(Clone, Debug, Default)]
pub(crate) struct Shop {
    pub stages: Vec<Stage>,
    /// Stage after stage, in listed order.
    pub machines: Vec<Machine>,
    pub resources: Vec<Resource>,
    /// The time from one stage to another.
    pub travel: BTreeMap<(usize, usize), Time>,
    pub launch: Launch,
    pub wip_limit: Option<usize>,
    /// Whether an arrival that finds the shop at that limit is turned away.
    pub turns_away: bool,
    pub warmup: Ticks,
    /// When the clock stops.
    pub horizon: Option<Ticks>,
    pub deadline: Option<Ticks>,
}

#[derive(Clone, Debug)]
pub(crate) struct Stage {
    pub name: String,
    pub machines: Range<usize>,
    /// Its one machine takes any number of jobs at once.
    pub is_unlimited: bool,
    /// Waiting places in front of the stage; `None` is unlimited.
    pub buffer: Option<usize>,
    pub no_wait: bool,
    pub transport: Option<Time>,
    /// What brings a job here.
    pub carrier: Option<Need>,
    pub batch: Option<Batch>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Batch {
    pub size: usize,
    /// It starts with fewer only once the oldest job has waited for `wait`, or no more can come.
    pub least: usize,
    pub wait: Option<Ticks>,
    pub by_type: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Machine {
    pub name: String,
    pub stage: usize,
    /// The job types that it may run; `None` is all.
    pub types: Option<Vec<String>>,
    pub speed: f64,
    /// The r-th job takes its time × r to this power.
    pub learning: f64,
    pub setup: Option<Arc<Setup>>,
    pub failures: Option<Failures>,
    pub calendar: Option<Arc<Calendar>>,
    pub handling: Option<Arc<Handling>>,
    pub maintenance: Option<Arc<Maintenance>>,
    /// It is down from time 0 to then.
    pub down_until: Ticks,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Maintenance {
    /// On the clock of jobs, each counts as one unit of time.
    pub every: Time,
    pub takes: Time,
    pub clock: MaintenanceClock,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum MaintenanceClock {
    Busy,
    Calendar,
    Jobs,
}

impl MaintenanceClock {
    pub(crate) const NAMES: [(&str, Self); 3] =
        [("busy", Self::Busy), ("calendar", Self::Calendar), ("jobs", Self::Jobs)];
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Setup {
    pub initial: SetupTable<String>,
    pub change: SetupTable<(String, String)>,
    pub anticipatory: bool,
    /// The type that the machine is set up for at time 0, in place of `initial`.
    pub set_up_for: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum SetupTable<Key> {
    Plain(Time),
    /// What is not listed takes no time.
    ByType(BTreeMap<Key, Time>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Failures {
    pub between: Time,
    pub repair: Time,
    /// Whether `between` runs on the calendar, or only while the machine processes.
    pub on_calendar: bool,
    pub restart: bool,
}

/// What a no-wait booking knows.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Launch {
    #[default]
    Exact,
    Planned,
    Safe,
}

impl Launch {
    pub(crate) const NAMES: [(&str, Self); 3] =
        [("exact", Self::Exact), ("planned", Self::Planned), ("safe", Self::Safe)];
}

impl<Key> SetupTable<Key> {
    fn times(&self) -> Vec<&Time> {
        match self {
            Self::Plain(time) => vec![time],
            Self::ByType(table) => table.values().collect(),
        }
    }
}

impl Setup {
    pub(crate) fn times(&self) -> impl Iterator<Item = &Time> {
        self.initial.times().into_iter().chain(self.change.times())
    }

    /// The job types that its tables name.
    pub(crate) fn types(&self) -> Vec<&str> {
        let mut types = Vec::from_iter(self.set_up_for.as_deref());
        if let SetupTable::ByType(table) = &self.initial {
            types.extend(table.keys().map(String::as_str));
        }
        if let SetupTable::ByType(table) = &self.change {
            types.extend(table.keys().flat_map(|(from, to)| [from.as_str(), to.as_str()]));
        }
        types
    }
}

impl Machine {
    pub(crate) fn runs(&self, kind: Option<&str>) -> bool {
        self.types.as_ref().is_none_or(|types| types.iter().any(|listed| Some(listed.as_str()) == kind))
    }

    /// Whether the two go by the same rules, whichever jobs they may run.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        let Self {
            name: _,
            stage: _,
            types: _,
            speed,
            learning,
            setup,
            failures,
            calendar,
            handling,
            maintenance,
            down_until: _,
        } = other;
        (&self.speed, &self.learning, &self.setup, &self.failures, &self.calendar)
            == (speed, learning, setup, failures, calendar)
            && (&self.handling, &self.maintenance) == (handling, maintenance)
    }

    pub(crate) fn has_downtime(&self) -> bool {
        self.failures.is_some() || self.calendar.is_some() || self.down_until > 0
    }

    /// When work begun at `from` ends, failures aside.
    #[inline]
    pub(crate) fn finish(&self, from: Ticks, work: Ticks) -> Ticks {
        self.calendar.as_ref().map_or(from + work, |calendar| calendar.finish(from, work)).min(NEVER)
    }

    #[inline]
    pub(crate) fn next_open(&self, from: Ticks) -> Ticks {
        self.calendar.as_ref().map_or(from, |calendar| calendar.next_open(from))
    }

    #[inline]
    pub(crate) fn open_between(&self, from: Ticks, to: Ticks) -> Ticks {
        self.calendar.as_ref().map_or(to - from, |calendar| calendar.open_between(from, to))
    }
}

impl Shop {
    pub(crate) fn machines_of(&self, stage: usize) -> &[Machine] {
        &self.machines[self.stages[stage].machines.clone()]
    }

    /// The only machine of a stage may also go by the stage's name.
    pub(crate) fn is_called(&self, machine: usize, name: &str) -> bool {
        let stage = &self.stages[self.machines[machine].stage];
        self.machines[machine].name == name || stage.name == name && stage.machines.len() == 1
    }

    pub(crate) fn has_no_wait(&self) -> bool {
        self.stages.iter().any(|stage| stage.no_wait)
    }

    /// The machines that can be busy or idle.
    pub(crate) fn real_machines(&self) -> usize {
        self.machines.len() - self.stages.iter().filter(|stage| stage.is_unlimited).count()
    }

    /// Every time that is not a processing time.
    pub(crate) fn other_times(&self) -> impl Iterator<Item = &Time> {
        let transport = self.stages.iter().flat_map(|stage| &stage.transport);
        let setups = self.machines.iter().flat_map(|machine| &machine.setup).flat_map(|setup| setup.times());
        let failures = self.machines.iter().flat_map(|machine| &machine.failures);
        let handling = self.machines.iter().flat_map(|machine| &machine.handling).flat_map(|own| own.times());
        let maintenance = self.machines.iter().flat_map(|machine| &machine.maintenance);
        (transport.chain(self.travel.values()).chain(setups).chain(handling))
            .chain(failures.flat_map(|failures| [&failures.between, &failures.repair]))
            .chain(maintenance.flat_map(|own| [&own.every, &own.takes]))
    }
}
