//! Jobs as a scenario or a file lists them, and their way into the model.

mod assemblies;
mod progress;

use super::table::evened;
use crate::limits::check_size;
use crate::model::{Job, Jobs, Operation, Route, Shop, Ticks};
use crate::words::quoted;
use std::collections::{HashMap, HashSet};

#[derive(Clone)]
pub(crate) struct Listed {
    pub id: Option<String>,
    pub kind: Option<String>,
    pub release: Ticks,
    pub due: Option<Ticks>,
    pub weight: f64,
    pub quantity: Option<usize>,
    pub route: Vec<Operation>,
    /// The ids of its parts.
    pub after: Vec<String>,
    /// The steps that it has behind it, and the machine that has had its next one for so long.
    pub done: usize,
    pub running: Option<(String, Ticks)>,
    /// Whether that is the order of its steps. If not, they go by the order of the stages.
    pub is_in_order: bool,
    /// Its line in a file, or its index in a scenario's list.
    pub origin: usize,
}

impl Listed {
    pub(crate) fn plain(origin: usize, route: Vec<Operation>) -> Self {
        Self {
            id: None,
            kind: None,
            release: 0,
            due: None,
            weight: 1.0,
            quantity: None,
            route,
            after: Vec::new(),
            done: 0,
            running: None,
            is_in_order: false,
            origin,
        }
    }
}

/// The number of jobs with all their copies. A fault comes with its job's origin.
pub(crate) fn count(listed: &[Listed], stages: usize) -> Result<usize, (usize, String)> {
    listed.iter().try_fold(0, |before, job| {
        let total = before + job.quantity.unwrap_or(1);
        check_size(total, stages).map(|()| total).map_err(|cause| (job.origin, cause))
    })
}

/// `stage_of` maps the list's stages to the shop's.
pub(crate) fn enrol(listed: &[Listed], shop: &Shop, spread: f64, stage_of: &[usize]) -> Result<Jobs, (usize, String)> {
    let total = count(listed, shop.stages.len())?;
    // A setup table may name an untyped job by its id, since such a job is a type of its own.
    let in_setups: HashSet<&str> =
        shop.machines.iter().flat_map(|machine| &machine.setup).flat_map(|setup| setup.types()).collect();
    let (mut jobs, mut kinds, mut kind_index) = (Jobs::new([].into()), Vec::new(), HashMap::new());
    let mut kind_of = |name: &String| {
        *kind_index.entry(name.clone()).or_insert_with(|| {
            kinds.push(name.clone());
            kinds.len() as u32 - 1
        })
    };
    let types: HashSet<&String> = listed.iter().flat_map(|job| &job.kind).collect();
    let (mut ids, mut origins) = (Vec::with_capacity(total), Vec::with_capacity(total));
    for (position, job) in listed.iter().enumerate() {
        let id = job.id.clone().unwrap_or_else(|| (position + 1).to_string());
        if job.route.is_empty() {
            return Err((
                job.origin,
                format!("job {} has no time at any stage; give it one, or remove it", quoted(&id)),
            ));
        }
        let goes_by_id = job.quantity.is_some() || in_setups.contains(id.as_str());
        let family = job.kind.as_ref().or(goes_by_id.then_some(&id)).map(&mut kind_of);
        let placed = |operation: &Operation| Operation {
            stage: stage_of[operation.stage as usize] as u32,
            work: operation.work.clone().spread(spread),
            ..operation.clone()
        };
        let mut route: Vec<Operation> = job.route.iter().map(placed).collect();
        if !job.is_in_order {
            route.sort_by_key(|operation| operation.stage);
        }
        jobs.is_routed |= Route(&route).is_free();
        let progress = progress::resume(job, &mut route, shop)
            .map_err(|cause| (job.origin, format!("job {}: {cause}", quoted(&id))))?;
        for copy in 1..=job.quantity.unwrap_or(1) {
            let id = if job.quantity.is_some() { format!("{id}-{copy}") } else { id.clone() };
            let is_named = job.kind.is_none() && job.quantity.is_some() && in_setups.contains(id.as_str());
            let own = (is_named && !types.contains(&id)).then(|| kind_of(&id));
            jobs.families.extend(own.zip(family));
            let kind = own.or(family);
            jobs.push(Job { release: job.release, due: job.due, weight: job.weight, kind }, route.iter().cloned());
            jobs.progress.extend(progress.clone().map(|own| (ids.len(), own)));
            ids.push(id);
            origins.push(job.origin);
        }
    }
    let mut seen = HashSet::with_capacity(total);
    if let Some((id, &origin)) = ids.iter().zip(&origins).find(|(id, _)| !seen.insert(*id)) {
        return Err((origin, format!("duplicate id: job {} appears twice; rename one, or use `quantity`", quoted(id))));
    }
    jobs.assemblies = assemblies::assemblies(listed, &ids)?;
    jobs.is_routed |= !jobs.assemblies.is_empty();
    (jobs.ids, jobs.kinds) = (ids.into(), kinds.into());
    progress::check(&jobs, shop)
        .map_err(|(job, cause)| (origins[job], format!("job {}: `running`: {cause}", quoted(&jobs.id(job)))))?;
    Ok(jobs)
}

/// Whether some job has copies that go by its id, in a shop where a type makes a difference.
pub(crate) fn types_copies(listed: &[Listed], shop: &Shop) -> bool {
    listed.iter().any(|job| job.quantity.is_some() && job.kind.is_none())
        && shop.machines.iter().any(|machine| machine.setup.is_some() || machine.types.is_some())
}

/// Gives types that differ only in case or spacing their commonest spelling, and says so.
pub(super) fn even_types(jobs: &mut [Listed]) -> Option<String> {
    let mut counts = HashMap::<&String, (usize, std::cmp::Reverse<usize>)>::new();
    for (place, kind) in jobs.iter().flat_map(|job| &job.kind).enumerate() {
        counts.entry(kind).or_insert((0, std::cmp::Reverse(place))).0 += 1;
    }
    let mut spellings =
        Vec::from_iter(counts.into_iter().map(|(kind, count)| (evened(kind), std::cmp::Reverse(count), kind)));
    spellings.sort();
    let groups = spellings.chunk_by(|a, b| a.0 == b.0);
    let changes = groups.flat_map(|same| same[1..].iter().map(|other| (other.2.clone(), same[0].2.clone())));
    let changes = std::collections::BTreeMap::from_iter(changes);
    let (other, usual) = changes.first_key_value()?;
    for kind in jobs.iter_mut().flat_map(|job| &mut job.kind) {
        *kind = changes.get(kind).unwrap_or(kind).clone();
    }
    Some(format!(
        "{} and {} are read as one type, as are any that differ only in case or spacing",
        quoted(usual),
        quoted(other)
    ))
}
