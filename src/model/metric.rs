//! What is measured in each replication.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Metric {
    Makespan,
    TotalCompletion,
    MeanFlow,
    MeanWait,
    Ctv,
    TotalIdle,
    Throughput,
    MeanWip,
    TotalTardiness,
    WeightedTardiness,
    MaxLateness,
    TardyJobs,
    OnTime,
    NoWaitViolations,
    Gap,
    Output,
    P95Flow,
    MaxFlow,
    MeanTimeOnFloor,
    MeanTardiness,
    ServiceLevel,
    Scrapped,
    Yield,
    Lost,
    Unfinished,
    /// A formula of the scenario's.
    Own(&'static OwnMetric),
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct OwnMetric {
    name: String,
    /// Whether more is better.
    is_raised: bool,
}

use Metric::*;

/// In the order of the enum: the metric, its key, its name in a sentence, and its meaning.
const TABLE: [(Metric, &str, &str, &str); Metric::COUNT] = [
    (Makespan, "makespan", "makespan", "when the last job ends"),
    (TotalCompletion, "total_completion", "total completion time", "the sum of the jobs' completion times"),
    (MeanFlow, "mean_flow", "mean flow time", "completion minus release, per job"),
    (MeanWait, "mean_wait", "mean wait", "time before processing starts, over all stages, per job"),
    (Ctv, "ctv", "completion time variance", "the sum of squared distances from the mean completion time"),
    (TotalIdle, "total_idle", "total idle time", "makespan minus processing, summed over the machines"),
    (Throughput, "throughput", "throughput", "good jobs per time unit"),
    (MeanWip, "mean_wip", "mean work in process", "the average number of jobs in the shop"),
    (TotalTardiness, "total_tardiness", "total tardiness", "time past the due date, summed over the jobs"),
    (WeightedTardiness, "weighted_tardiness", "weighted tardiness", "the same, each job times its weight"),
    (MaxLateness, "max_lateness", "maximum lateness", "the largest completion minus due date"),
    (TardyJobs, "tardy_jobs", "number of late jobs", "jobs that end after their due date"),
    (OnTime, "on_time", "chance of making the deadline", "1 where the makespan meets the deadline, else 0"),
    (NoWaitViolations, "no_wait_violations", "no-wait violations", "jobs that had to wait at a no-wait stage"),
    (Gap, "gap", "gap", "the objective's distance from the reference, in percent"),
    (Output, "output", "output", "good jobs done"),
    (P95Flow, "p95_flow", "P95 of flow time", "the flow time that 19 jobs of 20 keep within"),
    (MaxFlow, "max_flow", "longest flow time", "the longest flow time of any job"),
    (MeanTimeOnFloor, "mean_time_on_floor", "mean time on the floor", "from a job's first start to its end, per job"),
    (MeanTardiness, "mean_tardiness", "mean tardiness", "time past the due date, per job that has one"),
    (ServiceLevel, "service_level", "service level", "the share of the jobs with a due date that meet it"),
    (Scrapped, "scrapped", "number of scrapped jobs", "jobs that end as scrap"),
    (Yield, "yield", "yield", "output / (output + scrapped)"),
    (Lost, "lost", "number of lost jobs", "arrivals that are turned away at the wip_limit"),
    (Unfinished, "unfinished", "number of unfinished jobs", "jobs that are left at the horizon"),
];

impl Metric {
    pub(crate) const COUNT: usize = 25;

    /// A study's columns keep this order, so those of an earlier release are always the first ones.
    pub(crate) fn all() -> impl Iterator<Item = Self> + Clone {
        TABLE.iter().map(|row| row.0)
    }

    /// All but the gap, which is derived from the objective.
    pub(crate) fn objectives() -> impl Iterator<Item = Self> {
        Self::all().filter(|&metric| metric != Gap)
    }

    /// Each different one is kept for good, so that a metric stays a small value that is copied freely.
    pub(crate) fn own(name: &str, is_raised: bool) -> Self {
        static KNOWN: Mutex<BTreeSet<&OwnMetric>> = Mutex::new(BTreeSet::new());
        let (mut known, own) =
            (KNOWN.lock().unwrap_or_else(PoisonError::into_inner), OwnMetric { name: name.into(), is_raised });
        let own: &'static OwnMetric = known.get(&own).copied().unwrap_or_else(|| Box::leak(Box::new(own)));
        known.insert(own);
        Own(own)
    }

    pub(crate) fn is_own(self) -> bool {
        matches!(self, Own(_))
    }

    /// Among the built-in ones.
    #[inline(always)]
    pub(crate) const fn place(self) -> usize {
        match self {
            Makespan => 0,
            TotalCompletion => 1,
            MeanFlow => 2,
            MeanWait => 3,
            Ctv => 4,
            TotalIdle => 5,
            Throughput => 6,
            MeanWip => 7,
            TotalTardiness => 8,
            WeightedTardiness => 9,
            MaxLateness => 10,
            TardyJobs => 11,
            OnTime => 12,
            NoWaitViolations => 13,
            Gap => 14,
            Output => 15,
            P95Flow => 16,
            MaxFlow => 17,
            MeanTimeOnFloor => 18,
            MeanTardiness => 19,
            ServiceLevel => 20,
            Scrapped => 21,
            Yield => 22,
            Lost => 23,
            Unfinished => 24,
            Own(_) => Self::COUNT,
        }
    }

    pub(crate) fn key(self) -> &'static str {
        if let Own(own) = self { &own.name } else { TABLE[self.place()].1 }
    }

    pub(crate) fn phrase(self) -> &'static str {
        if let Own(own) = self { &own.name } else { TABLE[self.place()].2 }
    }

    pub(crate) fn about(self) -> &'static str {
        TABLE.get(self.place()).map_or("a formula of the scenario's", |row| row.3)
    }

    /// Turns a value into a cost, where less is better, and back.
    pub(crate) fn cost(self, value: f64) -> f64 {
        let is_raised = matches!(
            self,
            Throughput | OnTime | Output | Yield | ServiceLevel | Own(OwnMetric { is_raised: true, .. })
        );
        if is_raised { -value } else { value }
    }

    pub(crate) fn needs_due_dates(self) -> bool {
        matches!(self, TotalTardiness | WeightedTardiness | MaxLateness | TardyJobs | MeanTardiness | ServiceLevel)
    }

    pub(crate) fn needs_a_last_job(self) -> bool {
        matches!(self, Makespan | TotalCompletion | Ctv | TotalIdle | OnTime)
    }

    pub(crate) fn is_of_the_tail(self) -> bool {
        matches!(self, P95Flow | MaxFlow)
    }

    /// Whether it lies from 0 to 1, and is shown in percent.
    pub(crate) fn is_share(self) -> bool {
        matches!(self, OnTime | ServiceLevel | Yield)
    }

    /// Whether it rests on events that may be too rare to show, such as a late job.
    pub(crate) fn is_about_events(self) -> bool {
        matches!(self, TotalTardiness | WeightedTardiness | TardyJobs | OnTime | NoWaitViolations)
            || matches!(self, MeanTardiness | ServiceLevel | Scrapped | Yield | Lost)
    }

    /// Whether it looks better for leaving the worst jobs unfinished.
    pub(crate) fn is_of_jobs_done(self) -> bool {
        matches!(self, MeanFlow | P95Flow | MaxFlow | MeanWait | MeanTimeOnFloor | MeanTardiness | ServiceLevel)
            || matches!(self, TotalTardiness | WeightedTardiness | MaxLateness | TardyJobs)
    }

    /// The unit for axes and tables, given the scenario's time unit.
    pub(crate) fn unit(self, time: &str) -> String {
        let time = if time.is_empty() { "time units" } else { time };
        match self {
            Ctv => format!("{time}²"),
            Throughput => format!("jobs per {}", time.replace("units", "unit")),
            MeanWip | TardyJobs | NoWaitViolations | Output | Scrapped | Lost | Unfinished => "jobs".into(),
            OnTime | ServiceLevel | Yield | Own(_) => String::new(),
            Gap => "%".into(),
            _ => time.into(),
        }
    }
}

#[test]
fn each_metric_has_its_place_in_the_table() {
    assert!(Metric::all().map(Metric::place).eq(0..Metric::COUNT));
}
