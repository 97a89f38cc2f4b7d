//! A validated study, ready to run.

use super::Outline;
use crate::engine::Floor;
use crate::model::{Jobs, Realization, Recipe, Shop};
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
pub(crate) struct Design {
    pub shop: Arc<Shop>,
    pub jobs: JobSource,
    pub policies: Vec<Policy>,
    pub reference: Reference,
}

#[derive(Clone)]
pub(crate) enum JobSource {
    Listed(Arc<Jobs>),
    /// With a seed of its own, one set serves every replication.
    Drawn {
        recipe: Arc<Recipe>,
        seed: Option<u64>,
    },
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
    /// The recipe, if each replication draws jobs of its own.
    pub(crate) fn changing(&self) -> Option<&Recipe> {
        match self {
            Self::Drawn { recipe, seed: None } if recipe.is_random() => Some(recipe),
            _ => None,
        }
    }

    /// The floor of the first replication.
    pub(crate) fn floor(&self, shop: &Arc<Shop>, study_seed: u64) -> Result<Floor, String> {
        let jobs = match self {
            Self::Listed(jobs) => jobs.clone(),
            Self::Drawn { recipe, seed } => {
                Arc::new(generate(recipe, Replication::new(seed.unwrap_or(study_seed), 0))?)
            }
        };
        runnable(Floor::new(shop.clone(), jobs))
    }
}

pub(super) fn runnable(floor: Floor) -> Result<Floor, String> {
    let Some((job, stage)) = floor.orphan() else { return Ok(floor) };
    let kind = floor.jobs.kind_name(job).map_or("which has no type".into(), |kind| format!("of type `{kind}`"));
    Err(format!(
        "no machine of stage `{}` may run job `{}`, {kind}; add its type to a machine's `types`, or let it skip the stage",
        floor.shop.stages[stage].name,
        floor.jobs.id(job)
    ))
}
