//! What a shard holds of its study. Names and types here are the file format: add to them, and change none.

use super::record::{Record, empty_by_default, records, words};
use crate::{model, policy, study};
use serde_json::Value;
use std::sync::Arc;

records! {
    Outline for study::Outline {
        name: String, description: String, time_unit: String, file: String, source: String, arguments: Vec<String>,
        assumptions: Vec<String>, warnings: Vec<String>, fingerprint: Fingerprint, trace: u64, raw: bool,
        factors: Vec<Factor>, designs: Vec<Design>, cells: Vec<Cell>;
        since 2: notes: Vec<String>, corrected: Vec<Correction>;
        since 3: question: Option<Question>, precision: Option<f64>, kept: u64, start: Option<Start>
    }
    Start for study::Start { seconds: i64, unit: f64 }
    Question for study::Question { decided: Vec<usize>, races: bool }
    Requirement for study::Requirement { text: String, metric: Metric, limit: f64, is_least: bool, is_strict: bool }
    Fingerprint for study::Fingerprint { scenario: String, jobs: String, settings: String }
    Factor for study::Factor { name: String, labels: Vec<String> }
    Cell for study::Cell {
        design: usize, levels: Vec<usize>, values: Vec<(String, Value)>;
        since 2: is_fixed: bool
    }
    Design for study::DesignOutline {
        seed: u64, replications: u64, random: bool, objective: Metric, reference: Option<String>, deadline: Option<f64>,
        metrics: Vec<Metric>, policies: Vec<(String, String)>, stages: Vec<String>, machines: Vec<(usize, String)>,
        jobs: usize, operations: usize, ids: Arc<[String]>, sampled: u64;
        since 2: traits: Traits;
        since 3: types: Vec<String>, resources: Vec<(usize, String)>, requirements: Vec<Requirement>,
        observed: u64
    }
    Traits for study::Traits {
        is_open: bool, last_release: f64, has_default_objective: bool, wip_limit: Option<usize>, heaviest_weight: f64,
        has_only_bounds: bool, foresight: Vec<Foresight>, assigns: Vec<bool>, unlike_banks: Vec<bool>,
        fails_at_random: Vec<bool>;
        since 3: unlimited: Vec<bool>, is_routed: bool, horizon: Option<f64>, warmup: f64, is_streamed: bool,
        has_endless_supply: bool, can_scrap: bool, turns_away: bool, depths: Vec<usize>, stepwise: Vec<bool>,
        needed_at: Vec<Vec<usize>>, batch_sizes: Vec<Option<usize>>, pools: Vec<bool>,
        plans: Vec<bool>, steps_done: Vec<(usize, usize)>, constants: Vec<usize>
    }
    Shard for study::Shard { index: u32, count: u32 }
}

empty_by_default!(Traits for study::Traits);

words! {
    Correction for study::Correction {
        Dates "Dates" Copies "Copies" Workbook "Workbook" Warmup "Warmup" Repairs "Repairs" Hindsight "Hindsight"
    }
    Foresight for policy::Foresight { None "None" Sorts "Sorts" Searches "Searches" }
    BuiltIn for model::Metric {
        Makespan "makespan" TotalCompletion "total_completion" MeanFlow "mean_flow" MeanWait "mean_wait" Ctv "ctv"
        TotalIdle "total_idle" Throughput "throughput" MeanWip "mean_wip" TotalTardiness "total_tardiness"
        WeightedTardiness "weighted_tardiness" MaxLateness "max_lateness" TardyJobs "tardy_jobs" OnTime "on_time"
        NoWaitViolations "no_wait_violations" Gap "gap" Output "output" P95Flow "p95_flow" MaxFlow "max_flow"
        MeanTimeOnFloor "mean_time_on_floor" MeanTardiness "mean_tardiness" ServiceLevel "service_level"
        Scrapped "scrapped" Yield "yield" Lost "lost" Unfinished "unfinished"
    } + but { model::Metric::Own(_) }
}

#[derive(serde::Serialize, serde::Deserialize)]
#[serde(untagged)]
pub(super) enum Metric {
    BuiltIn(BuiltIn),
    Own { name: String, is_raised: bool },
}

impl Record<model::Metric> for Metric {
    fn of(working: &model::Metric) -> Self {
        match working.is_own() {
            true => Self::Own { name: working.key().into(), is_raised: working.cost(1.0) < 0.0 },
            false => Self::BuiltIn(BuiltIn::of(working)),
        }
    }

    fn restore(self) -> model::Metric {
        match self {
            Self::BuiltIn(metric) => metric.restore(),
            Self::Own { name, is_raised } => model::Metric::own(&name, is_raised),
        }
    }
}
