//! The listed jobs that count, by type.

use crate::model::{Jobs, Ticks};

pub(in crate::engine) struct ByType {
    pub members: Vec<Members>,
    /// Per job, its type; one past the last if it has none.
    pub types: Vec<u32>,
}

#[derive(Clone, Default)]
pub(in crate::engine) struct Members {
    pub jobs: Vec<u32>,
    pub releases: f64,
    pub dues: Vec<(u32, f64)>,
}

impl ByType {
    pub(super) fn of(jobs: &Jobs, warmup: Ticks) -> Self {
        let all = jobs.kinds.len();
        let types = Vec::from_iter(jobs.list.iter().map(|job| job.kind.map_or(all as u32, |kind| jobs.family(kind))));
        let mut members = vec![Members::default(); all];
        for ((job, data), &kind) in (0..).zip(&jobs.list).zip(&types).filter(|((_, data), _)| data.release >= warmup) {
            if let Some(own) = members.get_mut(kind as usize) {
                own.jobs.push(job);
                own.releases += data.release as f64;
                own.dues.extend(data.due.map(|due| (job, due as f64)));
            }
        }
        Self { members, types }
    }
}
