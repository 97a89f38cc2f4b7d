//! Where the time of each listed job went, in the first replications.

use super::DesignOutline;
use crate::engine::{Floor, Trace, Visit};
use crate::model::{NEVER, TICKS_PER_UNIT, Ticks};
use std::collections::HashMap;

const MOST_STORIES: usize = 20;
/// A job that is late this often is likely to be.
const LIKELY: f64 = 0.25;

/// Per job, in ticks: the runs in which it was done, the time that it was allowed, its [`Story::PARTS`], and its wait at
/// each stage.
#[derive(Clone, Debug, Default)]
pub(crate) struct StoryTally(pub Vec<i64>);

#[derive(Debug)]
pub(crate) struct Story {
    pub job: usize,
    pub runs: u64,
    /// From its release to its due date.
    pub allowed: f64,
    pub parts: [f64; 5],
    /// The stage and the time.
    pub longest_wait: (usize, f64),
}

impl Story {
    /// Waiting takes in the way to a stage, and processing any breakdown during it.
    pub(crate) const PARTS: [&str; 5] = ["processing", "setup", "waiting", "blocked", "closed"];
}

fn width(stages: usize) -> usize {
    2 + Story::PARTS.len() + stages
}

impl StoryTally {
    pub(super) fn add(&mut self, floor: &Floor, trace: &Trace) {
        let width = width(floor.shop.stages.len());
        self.0.resize(trace.stays.len() * width, 0);
        let setups =
            HashMap::<_, _>::from_iter(trace.setups.iter().map(|setup| ((setup.machine, setup.to), setup.from)));
        let mut visits: Vec<&Visit> = trace.visits.iter().filter(|visit| trace.stays[visit.job].end < NEVER).collect();
        visits.sort_by_key(|visit| (visit.job, visit.start));
        for visits in visits.chunk_by(|a, b| a.job == b.job) {
            let (stay, row) = (trace.stays[visits[0].job], &mut self.0[visits[0].job * width..][..width]);
            (row[0], row[1]) = (row[0] + 1, row[1].saturating_add(stay.due.map_or(0, |due| due - stay.release)));
            let mut now = stay.release;
            for visit in visits {
                let machine = &floor.shop.machines[visit.machine];
                let set_up = setups.get(&(visit.machine, visit.start)).copied().unwrap_or(visit.start);
                // Branches overlap, and their time counts once.
                for (part, until) in [(2, set_up), (1, visit.start), (0, visit.end), (3, visit.leave)] {
                    let until = Ticks::clamp(until, now, stay.end.max(now));
                    let open = machine.open_between(now, until);
                    row[2 + part] += open;
                    row[6] += until - now - open;
                    row[7 + machine.stage] += if part == 2 { open } else { 0 };
                    now = until;
                }
            }
            row[4] += (stay.end - now).max(0);
        }
    }

    pub(super) fn append(&mut self, next: &Self) {
        self.0.resize(self.0.len().max(next.0.len()), 0);
        self.0.iter_mut().zip(&next.0).for_each(|(ours, theirs)| *ours = ours.saturating_add(*theirs));
    }

    /// Of the jobs that are likeliest to be late.
    pub(super) fn result(&self, design: &DesignOutline, late: impl Fn(usize) -> Option<f64>) -> Vec<Story> {
        let story = |(job, row): (usize, &[i64])| {
            let mean = |ticks: i64| ticks as f64 / (row[0] as f64 * TICKS_PER_UNIT);
            let (stage, &wait) = row[7..].iter().enumerate().max_by_key(|own| own.1)?;
            let parts = std::array::from_fn(|part| mean(row[2 + part]));
            (row[0] > 0 && late(job)? >= LIKELY).then(|| Story {
                job,
                runs: row[0] as u64,
                allowed: mean(row[1]),
                parts,
                longest_wait: (stage, mean(wait)),
            })
        };
        let mut stories = Vec::from_iter(self.0.chunks(width(design.stages.len())).enumerate().filter_map(story));
        let key = |own: &Story| (late(own.job), own.parts.iter().sum::<f64>() - own.allowed);
        stories.sort_by(|a, b| key(b).partial_cmp(&key(a)).unwrap_or(std::cmp::Ordering::Equal));
        stories.truncate(MOST_STORIES);
        stories
    }
}
