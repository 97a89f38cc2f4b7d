//! All that a report needs to know of a study besides its numbers. Shards carry it, so merging needs no scenario.

use super::{Question, Requirement};
use crate::model::Metric;
use crate::policy::Foresight;
use serde_json::Value;
use std::{collections::BTreeSet, ops::Range, sync::Arc};

#[derive(Clone, Debug, Default)]
pub(crate) struct Outline {
    pub name: String,
    pub description: String,
    pub time_unit: String,
    pub start: Option<Start>,
    /// The name of the file that was run, without its folder; empty where no command could run it again.
    pub file: String,
    /// The scenario's text, and the arguments that changed it.
    pub source: String,
    pub arguments: Vec<String>,
    pub assumptions: Vec<String>,
    pub warnings: Vec<String>,
    /// Whole sentences that go below the answer.
    pub notes: Vec<String>,
    pub corrected: BTreeSet<Correction>,
    pub fingerprint: Fingerprint,
    /// How many replications have their schedule kept.
    pub trace: u64,
    /// Whether every replication's metrics are kept.
    pub raw: bool,
    pub question: Option<Question>,
    pub precision: Option<f64>,
    /// For so many replications, the values by which designs are compared are kept.
    pub kept: u64,
    pub factors: Vec<Factor>,
    pub designs: Vec<DesignOutline>,
    pub cells: Vec<Cell>,
}

/// What time 0 stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Start {
    /// From the start of 1970, by the clock on the wall.
    pub seconds: i64,
    /// The seconds in a time unit.
    pub unit: f64,
}

/// A rule that bears on a study, and by which shards of format 1 hold other figures. Those must not be mixed in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Correction {
    Dates,
    Copies,
    Workbook,
    Warmup,
    Repairs,
    Hindsight,
}

impl Correction {
    fn subject(self) -> &'static str {
        match self {
            Self::Dates => "days and times of day",
            Self::Copies => "the type of copies",
            Self::Workbook => "merged cells",
            Self::Warmup => "the warm-up",
            Self::Repairs => "repairs in closed time",
            Self::Hindsight => "orders that know the arrivals",
        }
    }
}

/// Tells whether two runs belong to one study, and if not, what differs.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Fingerprint {
    pub scenario: String,
    pub jobs: String,
    pub settings: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Factor {
    pub name: String,
    pub labels: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub design: usize,
    /// Per factor, the index of its level.
    pub levels: Vec<usize>,
    /// The levels as results name them.
    pub values: Vec<(String, Value)>,
    /// Its realization leaves nothing to chance, though the design has bounds.
    pub is_fixed: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct DesignOutline {
    pub seed: u64,
    pub replications: u64,
    /// Whether two replications can differ.
    pub random: bool,
    pub objective: Metric,
    /// `None` where the scenario names none, and the gap is to the best policy.
    pub reference: Option<String>,
    pub deadline: Option<f64>,
    /// Those that apply.
    pub metrics: Vec<Metric>,
    /// Names and descriptions.
    pub policies: Vec<(String, String)>,
    pub stages: Vec<String>,
    /// Each machine's stage and name.
    pub machines: Vec<(usize, String)>,
    /// By number; a copy that a setup table names has an empty name here. None is listed where they are too many.
    pub types: Vec<String>,
    /// Each resource's count and name.
    pub resources: Vec<(usize, String)>,
    /// Where jobs are drawn as they arrive, about as many as one replication has.
    pub jobs: usize,
    pub operations: usize,
    /// Empty where jobs go by their position.
    pub ids: Arc<[String]>,
    /// How many replications the jobs' completion percentiles rest on.
    pub sampled: u64,
    /// How many are watched more closely: over time where jobs keep coming, and else job by job.
    pub observed: u64,
    pub traits: Traits,
    /// Those on what is measured.
    pub requirements: Vec<Requirement>,
}

/// What the wording of an answer depends on. Lists may be empty, as they are in shards of format 1.
#[derive(Clone, Debug, Default)]
pub(crate) struct Traits {
    /// Jobs keep coming, and the averages are meant to hold for the long run.
    pub is_open: bool,
    /// Of the first replication.
    pub last_release: f64,
    pub has_default_objective: bool,
    pub wip_limit: Option<usize>,
    pub heaviest_weight: f64,
    /// Bounds are all that is left to chance.
    pub has_only_bounds: bool,
    /// Per policy, where the arrivals are random.
    pub foresight: Vec<Foresight>,
    /// Per policy: whether it ties jobs to machines of the first stage.
    pub assigns: Vec<bool>,
    /// Per policy: whether it holds jobs back in a pool.
    pub pools: Vec<bool>,
    /// Per policy: whether it has a plan for the whole shop.
    pub plans: Vec<bool>,
    /// The jobs that are under way at time 0, in order, each with the steps that it has behind it.
    pub steps_done: Vec<(usize, usize)>,
    /// Per stage: whether its machines differ, and whether one of them fails at random.
    pub unlike_banks: Vec<bool>,
    pub fails_at_random: Vec<bool>,
    /// Per stage.
    pub unlimited: Vec<bool>,
    pub is_routed: bool,
    pub horizon: Option<f64>,
    pub warmup: f64,
    pub is_streamed: bool,
    pub has_endless_supply: bool,
    pub can_scrap: bool,
    pub turns_away: bool,
    /// With a horizon: per stage, the furthest that it lies along any route.
    pub depths: Vec<usize>,
    /// Per stage: whether its machines work phase by phase, the resources that they need, and the size of its batches.
    pub stepwise: Vec<bool>,
    pub needed_at: Vec<Vec<usize>>,
    pub batch_sizes: Vec<Option<usize>>,
    /// The places of the metrics that rest on factors alone.
    pub constants: Vec<usize>,
}

impl DesignOutline {
    pub(crate) fn foresight(&self, policy: usize) -> Foresight {
        self.traits.foresight.get(policy).copied().unwrap_or_default()
    }

    /// Whether the policy's order was searched for knowing random arrivals, as no planner can.
    pub(crate) fn is_hindsight(&self, policy: usize) -> bool {
        self.foresight(policy) == Foresight::Searches
    }

    /// The job types, each with its number.
    pub(crate) fn named_types(&self) -> impl Iterator<Item = (usize, &String)> {
        self.types.iter().enumerate().filter(|(_, name)| !name.is_empty())
    }

    pub(crate) fn is_unlimited(&self, stage: usize) -> bool {
        self.traits.unlimited.get(stage) == Some(&true)
    }

    pub(crate) fn has_plan(&self, policy: usize) -> bool {
        self.traits.plans.get(policy) == Some(&true)
    }

    pub(crate) fn steps_done(&self, job: usize) -> usize {
        self.traits
            .steps_done
            .binary_search_by_key(&job, |own| own.0)
            .map_or(0, |place| self.traits.steps_done[place].1)
    }

    pub(crate) fn batch_size(&self, stage: usize) -> Option<usize> {
        self.traits.batch_sizes.get(stage).copied().flatten()
    }

    /// Whether the shop can make a metric anything but 0, or for the yield 1.
    pub(crate) fn can_move(&self, metric: Metric) -> bool {
        match metric {
            Metric::Scrapped | Metric::Yield => self.traits.can_scrap,
            Metric::Lost => self.traits.turns_away,
            _ => true,
        }
    }

    /// The time that is watched where jobs keep coming.
    pub(crate) fn observed_span(&self) -> f64 {
        self.traits.horizon.unwrap_or(self.traits.last_release)
    }

    /// Whether a job's id stands for the same job in every replication.
    pub(crate) fn has_named_jobs(&self) -> bool {
        !self.traits.is_open || !self.ids.is_empty()
    }

    /// Where jobs keep coming, when the last one ends says only how many were drawn.
    pub(crate) fn means_something(&self, metric: Metric) -> bool {
        let is_asked_for = metric == self.objective && !self.traits.has_default_objective || self.deadline.is_some();
        self.can_move(metric) && (self.has_named_jobs() || !metric.needs_a_last_job() || is_asked_for)
    }

    pub(crate) fn is_constant(&self, metric: Metric) -> bool {
        self.column(metric).is_some_and(|column| self.traits.constants.contains(&column))
    }

    /// The metrics by which designs are compared.
    pub(crate) fn compared(&self) -> impl Iterator<Item = Metric> {
        [self.objective].into_iter().chain(self.requirements.iter().map(|requirement| requirement.metric))
    }

    /// The machines of a stage.
    pub(crate) fn bank(&self, stage: usize) -> Range<usize> {
        let start = |stage: usize| self.machines.partition_point(|machine| machine.0 < stage);
        start(stage)..start(stage + 1)
    }

    pub(crate) fn id(&self, job: usize) -> String {
        self.ids.get(job).cloned().unwrap_or_else(|| (job + 1).to_string())
    }

    pub(crate) fn column(&self, metric: Metric) -> Option<usize> {
        self.metrics.iter().position(|&other| other == metric)
    }

    pub(crate) fn policy(&self, index: usize) -> &str {
        &self.policies[index].0
    }
}

impl Outline {
    pub(crate) fn design_of(&self, cell: usize) -> &DesignOutline {
        &self.designs[self.cells[cell].design]
    }

    /// Whether two replications of the cell can differ.
    pub(crate) fn is_random(&self, cell: usize) -> bool {
        self.design_of(cell).random && !self.cells[cell].is_fixed
    }

    /// Such as `n=20, realization=normal`; empty without factors.
    pub(crate) fn cell_label(&self, cell: usize) -> String {
        levels_in_words(&self.cells[cell].values)
    }

    pub(crate) fn decided(&self) -> &[usize] {
        self.question.as_ref().map_or(&[], |question| &question.decided)
    }

    /// A cell's levels of the decided factors, or of the others.
    pub(crate) fn values_of(&self, cell: usize, is_decided: bool) -> Vec<(String, Value)> {
        let is_of = |factor: usize, name: &str| {
            let (data, level) = (&self.factors[factor], self.cells[cell].levels[factor]);
            data.name == name
                || data.labels[level]
                    .split(", ")
                    .any(|part| part.strip_prefix(name).is_some_and(|rest| rest.starts_with('=')))
        };
        let is_wanted =
            |value: &&(String, Value)| self.decided().iter().any(|&factor| is_of(factor, &value.0)) == is_decided;
        self.cells[cell].values.iter().filter(is_wanted).cloned().collect()
    }

    pub(crate) fn label_of(&self, cell: usize, is_decided: bool) -> String {
        levels_in_words(&self.values_of(cell, is_decided))
    }

    pub(crate) fn has_one_objective(&self) -> bool {
        self.designs.iter().all(|design| design.objective == self.designs[0].objective)
    }

    /// What sets `other` apart from this study, if anything does.
    pub(crate) fn difference(&self, other: &Self) -> Option<String> {
        let (ours, theirs) = (&self.designs[0], &other.designs[0]);
        if ours.seed != theirs.seed {
            Some(format!("another seed ({}, not {})", theirs.seed, ours.seed))
        } else if ours.replications != theirs.replications {
            Some(format!("another number of replications ({}, not {})", theirs.replications, ours.replications))
        } else if self.fingerprint.scenario != other.fingerprint.scenario {
            Some("another scenario, or another version of it".into())
        } else if self.fingerprint.jobs != other.fingerprint.jobs {
            Some("another jobs file, or another version of it".into())
        } else if self.fingerprint.settings != other.fingerprint.settings {
            Some("other settings (such as --set, --policy, --trace or --raw)".into())
        } else if self.designs.iter().zip(&other.designs).any(|(ours, theirs)| ours.policies != theirs.policies) {
            Some("other usual policies, since another release of shopsim chose them".into())
        } else {
            let rule = self.corrected.symmetric_difference(&other.corrected).next()?.subject();
            Some(format!("another rule for {rule}, since a release of shopsim corrected it between the two runs"))
        }
    }
}

pub(crate) fn levels_in_words(values: &[(String, Value)]) -> String {
    values.iter().map(|(name, level)| format!("{name}={}", level_in_words(level))).collect::<Vec<_>>().join(", ")
}

pub(crate) fn level_in_words(level: &Value) -> String {
    level.as_str().map_or_else(|| level.to_string(), String::from)
}
