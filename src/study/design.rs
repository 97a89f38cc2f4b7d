//! A validated study, ready to run.

use super::{Derived, Outline};
use crate::engine::Floor;
use crate::model::{Jobs, Metric, Realization, Recipe, Shop};
use crate::policy::Policy;
use crate::random::{Replication, generate};
use std::sync::Arc;

pub(crate) struct Study {
    pub outline: Outline,
    /// Side by side with [`Outline::designs`].
    pub designs: Vec<Design>,
    /// Per cell.
    pub realizations: Vec<Realization>,
}

/// One combination of the factors. Cells that differ only in their realization share it, and so its searches.
#[derive(Clone)]
pub(crate) struct Design {
    pub shop: Arc<Shop>,
    pub jobs: JobSource,
    pub policies: Vec<Policy>,
    pub reference: Reference,
    /// What the searches aim at: the objective, or a metric in its formula.
    pub aim: Metric,
    pub derived: Vec<Derived>,
}

#[derive(Clone)]
pub(crate) enum JobSource {
    Listed(Arc<Jobs>),
    /// Each replication draws its whole list beforehand.
    Drawn(Arc<Recipe>),
    /// Jobs are drawn as they arrive, up to a horizon.
    Streamed(Arc<Recipe>),
}

/// What the gap is measured against.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Reference {
    Best,
    Policy(usize),
    Hindsight,
    LowerBound,
    StageBound,
    TypeBound,
}

impl Reference {
    pub(crate) const NAMES: [(&str, Self); 5] = [
        ("best", Self::Best),
        ("hindsight", Self::Hindsight),
        ("lower_bound", Self::LowerBound),
        ("stage_bound", Self::StageBound),
        ("type_bound", Self::TypeBound),
    ];
}

impl JobSource {
    pub(crate) fn recipe(&self) -> Option<&Arc<Recipe>> {
        if let Self::Drawn(recipe) | Self::Streamed(recipe) = self { Some(recipe) } else { None }
    }

    /// The recipe, if each replication draws a list of its own.
    pub(crate) fn changing(&self) -> Option<&Recipe> {
        if let Self::Drawn(recipe) = self { recipe.changes().then_some(recipe) } else { None }
    }

    /// Whether two replications can have different jobs.
    pub(crate) fn varies(&self) -> bool {
        self.recipe().is_some_and(|recipe| recipe.changes())
    }

    /// The floor of the first replication.
    pub(crate) fn floor(&self, shop: &Arc<Shop>, seed: u64) -> Result<Floor, String> {
        runnable(match self {
            Self::Listed(jobs) => Floor::new(shop.clone(), jobs.clone()),
            Self::Drawn(recipe) => Floor::new(shop.clone(), Arc::new(generate(recipe, Replication::new(seed, 0))?)),
            Self::Streamed(recipe) => Floor::fed_by(shop.clone(), recipe.clone()),
        })
    }
}

pub(super) fn runnable(floor: Floor) -> Result<Floor, String> {
    let Some((job, stage)) = floor.orphan() else { return Ok(floor) };
    let kind = floor
        .jobs
        .kind_name(&floor.jobs.list[job])
        .map_or("which has no type".into(), |kind| format!("of type `{kind}`"));
    let job = if floor.streams.is_some() { "a generated job".into() } else { format!("job `{}`", floor.jobs.id(job)) };
    Err(format!(
        "no machine of stage `{}` may run {job}, {kind}; add its type to a machine's `types`, or let it skip the stage",
        floor.shop.stages[stage].name
    ))
}
