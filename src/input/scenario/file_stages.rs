//! Matches the stages of a jobs file to the scenario's, and says how the file was read.

use crate::import::{JobFile, StageHint, folded};
use crate::words::{counted, listing, quoted};
use std::collections::HashMap;

pub(super) fn reading(files: &str, file: &JobFile, stages: &[Option<String>]) -> String {
    let names = listing(file.stages.iter().filter_map(|stage| stage.name.as_ref()), 10);
    let by_order = !names.is_empty()
        && stages.iter().flatten().next().is_some()
        && by_name(&file.stages, stages).iter().all(Option::is_none);
    let names = if names.is_empty() {
        names
    } else {
        format!(" ({names}{})", if by_order { ", in the scenario's order of stages" } else { "" })
    };
    let jobs: usize = file.jobs.iter().map(|job| job.quantity.unwrap_or(1)).sum();
    format!(
        "{files}: {}, {}{names}; {}",
        counted(jobs as u64, "job"),
        counted(file.stages.len() as u64, "stage"),
        file.reading.join("; ")
    )
}

fn by_name(found: &[StageHint], stages: &[Option<String>]) -> Vec<Option<usize>> {
    let index: HashMap<String, usize> =
        stages.iter().enumerate().filter_map(|(stage, name)| Some((folded(name.as_ref()?), stage))).collect();
    let exactly = |name: &String| stages.iter().position(|known| known.as_ref() == Some(name));
    found
        .iter()
        .map(|hint| hint.name.as_ref().and_then(|name| exactly(name).or(index.get(&folded(name)).copied())))
        .collect()
}

/// The scenario's stage for each of the file's: by name, or else in order.
pub(super) fn places(found: &[StageHint], stages: &[Option<String>]) -> Result<Vec<usize>, String> {
    let named = by_name(found, stages);
    let in_order = named.iter().enumerate().all(|(position, stage)| stage.is_none_or(|stage| stage == position));
    let mut distinct: Vec<usize> = named.iter().flatten().copied().collect();
    distinct.sort_unstable();
    distinct.dedup();
    let stranger = found.iter().zip(&named).find_map(|(hint, stage)| hint.name.as_ref().filter(|_| stage.is_none()));
    match stranger {
        _ if distinct.len() == stages.len() && distinct.len() == found.len() => {
            Ok(named.into_iter().flatten().collect())
        }
        _ if stages.is_empty() || stages.len() == found.len() && in_order => Ok((0..found.len()).collect()),
        Some(name) if !distinct.is_empty() => Err(format!(
            "the jobs file has a stage {} that `stages` lacks; rename one, or match them with `columns: {{times: {{STAGE: COLUMN}}}}`",
            quoted(name)
        )),
        None if distinct.len() == found.len() => {
            let lacking = listing(
                stages
                    .iter()
                    .enumerate()
                    .filter(|(stage, _)| !distinct.contains(stage))
                    .map(|(_, name)| name.as_deref().unwrap_or("unnamed")),
                6,
            );
            Err(format!("the jobs have no times for the stage {lacking}; add them to the file, or remove the stage"))
        }
        _ => Err(format!(
            "`stages` has {} and the jobs have times for {}; make them agree, or leave `stages` out",
            stages.len(),
            found.len()
        )),
    }
}
