//! The tail of the flow times, and the figures by type. A search has no use for them, so they are a step of their own.

use super::{Features, Floor, Outcome, Scores};
use crate::model::{Metric, TICKS_PER_UNIT};
use crate::random::{higher, lower};

/// Of some good jobs that count; times are in ticks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FlowSums<const L: usize> {
    pub jobs: f64,
    pub flow: [f64; L],
    pub p95: [f64; L],
    /// Those with a due date, and those that met it.
    pub dated: f64,
    pub met: [f64; L],
}

impl<const L: usize> Default for FlowSums<L> {
    fn default() -> Self {
        Self { jobs: 0.0, flow: [0.0; L], p95: [f64::NAN; L], dated: 0.0, met: [0.0; L] }
    }
}

/// Working memory, and the last run's figures.
#[derive(Default)]
pub(crate) struct Flows<const L: usize> {
    /// Per type.
    pub types: Vec<FlowSums<L>>,
    /// Per type, and last for all: the jobs that count, in the order in which they ended.
    members: Vec<Vec<u32>>,
    values: Vec<u64>,
}

/// From 0, among so many values in rising order.
pub(super) fn place_of_p95(count: usize) -> usize {
    (19 * count).div_ceil(20) - 1
}

impl<const L: usize> Flows<L> {
    /// Completes the scores.
    #[inline(always)]
    pub(crate) fn measure(&mut self, floor: &Floor, outcome: &Outcome<L>, scores: &mut Scores<L>) {
        let (jobs, kinds) = (&*floor.jobs, floor.jobs.kinds.len());
        let is_mixed = floor.only_kind.is_none() && kinds > 0;
        self.members.resize_with(kinds + 1, Vec::new);
        self.members.iter_mut().for_each(Vec::clear);
        if is_mixed || floor.shop.warmup > 0 {
            for &job in outcome.finishers.iter().filter(|&&job| jobs.list[job as usize].release >= floor.shop.warmup) {
                self.members[kinds].push(job);
                if let Some(kind) = jobs.list[job as usize].kind.filter(|_| is_mixed) {
                    self.members[jobs.family(kind) as usize].push(job);
                }
            }
        }
        let all = if floor.shop.warmup > 0 { &self.members[kinds] } else { &outcome.finishers };
        scores.sums.p95 = p95(floor, outcome, all, &mut self.values);
        for lane in 0..L {
            scores.values[Metric::P95Flow as usize][lane] = scores.sums.p95[lane] / TICKS_PER_UNIT;
        }
        self.types.clear();
        for members in self.members[..kinds].iter().filter(|_| is_mixed) {
            let mut sums = FlowSums {
                jobs: members.len() as f64,
                p95: p95(floor, outcome, members, &mut self.values),
                ..FlowSums::default()
            };
            for &job in members {
                let (data, end) = (&jobs.list[job as usize], &outcome.completions[job as usize]);
                for lane in 0..L {
                    sums.flow[lane] += end[lane] - data.release as f64;
                }
                let Some(due) = data.due else { continue };
                sums.dated += 1.0;
                for lane in 0..L {
                    sums.met[lane] += if end[lane] <= due as f64 { 1.0 } else { 0.0 };
                }
            }
            self.types.push(sums);
        }
        self.give_only_type(floor, scores);
    }

    #[inline(always)]
    pub(super) fn give_only_type(&mut self, floor: &Floor, scores: &Scores<L>) {
        if let Some(kind) = floor.only_kind {
            self.types.resize(floor.jobs.kinds.len(), FlowSums::default());
            self.types[floor.jobs.family(kind) as usize] = scores.sums;
        }
    }
}

/// `jobs` are in the order in which they ended.
#[inline(always)]
fn p95<const L: usize>(floor: &Floor, outcome: &Outcome<L>, jobs: &[u32], values: &mut Vec<u64>) -> [f64; L] {
    /// So many of the longest are quicker kept in order, in all lanes at once, than selected.
    const FEW: usize = 12;
    if jobs.is_empty() {
        return [f64::NAN; L];
    }
    let (place, release) = (place_of_p95(jobs.len()), |job: u32| floor.jobs.list[job as usize].release as f64);
    let longer = jobs.len() - place;
    if !floor.has(Features::RELEASES) {
        return outcome.completions[jobs[place] as usize];
    } else if longer > FEW {
        return std::array::from_fn(|lane| {
            values.clear();
            values.extend(jobs.iter().map(|&job| (outcome.completions[job as usize][lane] - release(job)).to_bits()));
            f64::from_bits(*values.select_nth_unstable(place).1)
        });
    }
    let mut longest = [[f64::NEG_INFINITY; L]; FEW];
    // Later jobs tend to take longer, so starting with them leaves most others nothing to change.
    for &job in jobs.iter().rev() {
        let (mut flow, mut is_among_them) = (outcome.completions[job as usize], false);
        for lane in 0..L {
            flow[lane] -= release(job);
            is_among_them |= flow[lane] > longest[longer - 1][lane];
        }
        for kept in &mut longest[..if is_among_them { longer } else { 0 }] {
            for lane in 0..L {
                (kept[lane], flow[lane]) = (higher(kept[lane], flow[lane]), lower(kept[lane], flow[lane]));
            }
        }
    }
    longest[longer - 1]
}
