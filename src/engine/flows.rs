//! The tail of the flow times, and the figures by type. A search has no use for them, so they are a step of their own.

use super::floor::ByType;
use super::score::add;
use super::{Features, Floor, FlowSums, Outcome, Scores};
use crate::model::{Metric, TICKS_PER_UNIT};
use crate::random::{higher, lower};

/// Working memory, and the last run's figures.
#[derive(Default)]
pub(crate) struct Flows<const L: usize> {
    /// Per type.
    pub types: Vec<FlowSums<L>>,
    counted: Vec<u32>,
    /// Per type, how many of its jobs are still to be passed on the way back to its P95.
    longer: Vec<u32>,
    values: Vec<u64>,
}

/// From 0, among so many values in rising order.
pub(super) fn place_of_p95(count: usize) -> usize {
    (19 * count).div_ceil(20) - 1
}

impl<const L: usize> Flows<L> {
    /// Completes the scores of a run, which may be of only some of the jobs.
    #[inline(always)]
    pub(crate) fn measure_tail(&mut self, floor: &Floor, outcome: &Outcome<L>, scores: &mut Scores<L>) {
        let counts = |job: &&u32| floor.jobs.list[**job as usize].release >= floor.shop.warmup;
        self.counted.clear();
        self.counted.extend(outcome.finishers.iter().take_while(|_| floor.shop.warmup > 0).filter(counts));
        let jobs = if floor.shop.warmup > 0 { &self.counted } else { &outcome.finishers };
        let [p95, longest] = match floor.has(Features::RELEASES) || outcome.is_unordered || jobs.is_empty() {
            true => tail(floor, outcome, jobs, &mut self.values),
            // The flow times are then the completions, which are in order.
            false => [outcome.completions[jobs[place_of_p95(jobs.len())] as usize], scores.makespan_ticks],
        };
        scores.sums.p95 = p95;
        for lane in 0..L {
            scores.values[Metric::P95Flow.place()][lane] = p95[lane] / TICKS_PER_UNIT;
            scores.values[Metric::MaxFlow.place()][lane] = longest[lane] / TICKS_PER_UNIT;
        }
    }

    /// For a run of all the jobs, whose tail has been measured.
    #[inline(always)]
    pub(crate) fn measure_types(&mut self, floor: &Floor, outcome: &Outcome<L>, scores: &Scores<L>) {
        if floor.only_kind.is_some() || floor.jobs.kinds.is_empty() {
            return self.give_only_type(floor, scores);
        }
        let ByType { members, types } = floor.by_type();
        self.types.resize(floor.jobs.kinds.len(), FlowSums::default());
        self.longer.clear();
        for (sums, own) in self.types.iter_mut().zip(members) {
            let (mut flow, mut met) = ([-own.releases; L], [0.0; L]);
            for &job in &own.jobs {
                add(&mut flow, &outcome.completions[job as usize]);
            }
            for &(job, due) in &own.dues {
                let end = &outcome.completions[job as usize];
                for lane in 0..L {
                    met[lane] += if end[lane] <= due { 1.0 } else { 0.0 };
                }
            }
            (sums.jobs, sums.flow, sums.dated, sums.met) = (own.jobs.len() as f64, flow, own.dues.len() as f64, met);
            if floor.has(Features::RELEASES) || outcome.is_unordered {
                [sums.p95, _] = tail(floor, outcome, &own.jobs, &mut self.values);
            } else {
                self.longer
                    .push(if own.jobs.is_empty() { 0 } else { own.jobs.len() - place_of_p95(own.jobs.len()) } as u32);
            }
        }
        let mut open = self.longer.iter().filter(|&&longer| longer > 0).count();
        for &job in outcome.finishers.iter().rev() {
            let kind = types[job as usize] as usize;
            match self.longer.get_mut(kind) {
                _ if open == 0 => break,
                Some(longer @ 1) => {
                    (*longer, open, self.types[kind].p95) = (0, open - 1, outcome.completions[job as usize])
                }
                Some(longer @ 2..) => *longer -= 1,
                _ => {}
            }
        }
    }

    #[inline(always)]
    pub(super) fn give_only_type(&mut self, floor: &Floor, scores: &Scores<L>) {
        if let Some(kind) = floor.only_kind {
            self.types.clear();
            self.types.resize(floor.jobs.kinds.len(), FlowSums::default());
            self.types[floor.jobs.family(kind) as usize] = scores.sums;
        }
    }
}

/// The P95 of the jobs' flow times, and the longest.
#[inline(always)]
fn tail<const L: usize>(floor: &Floor, outcome: &Outcome<L>, jobs: &[u32], values: &mut Vec<u64>) -> [[f64; L]; 2] {
    /// So many of the longest are quicker kept in order, in all lanes at once, than selected.
    const FEW: usize = 24;
    /// As many lanes as a few registers hold.
    const PART: usize = 8;
    let mut found = [[f64::NAN; L]; 2];
    let Some(place) = (!jobs.is_empty()).then(|| place_of_p95(jobs.len())) else { return found };
    let (count, release) = (jobs.len() - place, |job: u32| floor.jobs.list[job as usize].release as f64);
    if count > FEW || L < PART {
        for lane in 0..L {
            values.clear();
            values.extend(jobs.iter().map(|&job| (outcome.completions[job as usize][lane] - release(job)).to_bits()));
            let (_, &mut p95, longer) = values.select_nth_unstable(place);
            (found[0][lane], found[1][lane]) =
                (f64::from_bits(p95), f64::from_bits(longer.iter().fold(p95, |a, &b| a.max(b))));
        }
        return found;
    }
    for part in 0..L / PART {
        let mut longest = [[f64::NEG_INFINITY; PART]; FEW];
        // Later jobs tend to take longer, so starting with them leaves most others nothing to change.
        for &job in jobs.iter().rev() {
            let (mut flow, mut is_among_them) = (outcome.completions[job as usize].as_chunks::<PART>().0[part], false);
            for lane in 0..PART {
                flow[lane] -= release(job);
                is_among_them |= flow[lane] > longest[count - 1][lane];
            }
            let mut above = [f64::INFINITY; PART];
            for kept in &mut longest[..if is_among_them { count } else { 0 }] {
                let before = *kept;
                for lane in 0..PART {
                    kept[lane] = lower(higher(flow[lane], before[lane]), above[lane]);
                }
                above = before;
            }
        }
        for (found, kept) in found.iter_mut().zip([longest[count - 1], longest[0]]) {
            found.as_chunks_mut::<PART>().0[part] = kept;
        }
    }
    found
}
