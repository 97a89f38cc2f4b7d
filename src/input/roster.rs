//! Jobs as a scenario or a file lists them, and their way into the model.

use super::limits::check_size;
use super::suggest::quoted;
use crate::model::{Job, Jobs, Operation, Shop, Ticks};
use std::collections::{HashMap, HashSet};

#[derive(Clone)]
pub(super) struct Listed {
    pub id: Option<String>,
    pub kind: Option<String>,
    pub release: Ticks,
    pub due: Option<Ticks>,
    pub weight: f64,
    pub quantity: Option<usize>,
    pub route: Vec<Operation>,
    /// Its line in a file, or its index in a scenario's list.
    pub origin: usize,
}

impl Listed {
    pub(super) fn plain(origin: usize, route: Vec<Operation>) -> Self {
        Self { id: None, kind: None, release: 0, due: None, weight: 1.0, quantity: None, route, origin }
    }
}

/// A fault comes with its job's origin. `stage_of` maps the list's stages to the shop's.
pub(super) fn enrol(listed: &[Listed], shop: &Shop, spread: f64, stage_of: &[usize]) -> Result<Jobs, (usize, String)> {
    let mut total = 0;
    for job in listed {
        total += job.quantity.unwrap_or(1);
        check_size(total, shop.stages.len()).map_err(|cause| (job.origin, cause))?;
    }
    // A setup table may name an untyped job by its id, since such a job is a type of its own.
    let in_setups: HashSet<&str> =
        shop.machines.iter().flat_map(|machine| &machine.setup).flat_map(|setup| setup.types()).collect();
    let (mut jobs, mut kinds, mut ids) = (Jobs::new([].into()), Vec::new(), HashSet::with_capacity(total));
    let mut kind_index = HashMap::new();
    for (position, job) in listed.iter().enumerate() {
        let id = job.id.clone().unwrap_or_else(|| (position + 1).to_string());
        if job.route.is_empty() {
            return Err((
                job.origin,
                format!("job {} has no time at any stage; give it one, or remove it", quoted(&id)),
            ));
        }
        let kind = job.kind.as_ref().or(in_setups.contains(id.as_str()).then_some(&id)).map(|kind| {
            *kind_index.entry(kind.clone()).or_insert_with(|| {
                kinds.push(kind.clone());
                kinds.len() as u32 - 1
            })
        });
        let placed = |operation: &Operation| Operation {
            stage: stage_of[operation.stage as usize] as u32,
            work: operation.work.clone().spread(spread),
        };
        let mut route: Vec<Operation> = job.route.iter().map(placed).collect();
        route.sort_by_key(|operation| operation.stage);
        for copy in 1..=job.quantity.unwrap_or(1) {
            let id = if job.quantity.is_some() { format!("{id}-{copy}") } else { id.clone() };
            if !ids.insert(id.clone()) {
                let cause = format!("duplicate id: job {} appears twice; rename one, or use `quantity`", quoted(&id));
                return Err((job.origin, cause));
            }
            jobs.ids.push(id);
            jobs.push(Job { release: job.release, due: job.due, weight: job.weight, kind }, route.iter().cloned());
        }
    }
    jobs.kinds = kinds.into();
    Ok(jobs)
}
