//! What a run of consecutive replications of one cell adds up to.

use super::backlog::Backlog;
use super::observed::ObservedTally;
use super::packed::Packed;
use super::stats::{Column, Stream, total};
use super::stories::StoryTally;
use super::types::TypeTally;
use super::{DesignOutline, Outline, Schedule};
use crate::engine::{Features, Floor, Flows, Lulls, Outcome, Scores, Slot, State, Usage, Visit};
use crate::model::{NEVER, TICKS_PER_UNIT};
use crate::policy::{Decision, Planning, Proof, Sequence};

/// Up to this many replications, every value is kept and percentiles are exact. Beyond it they stream.
pub(super) const KEPT: u64 = 10_000;

#[derive(Clone, Debug)]
pub(crate) struct Tally {
    /// Per policy and metric: the first [`KEPT`] replications, or all with `--raw`.
    pub columns: Vec<Vec<f64>>,
    pub stream: Option<Stream>,
    pub policies: Vec<PolicyTally>,
    pub schedules: Vec<Schedule>,
    /// Replications whose hindsight order was not proven best.
    pub unproven: u64,
}

/// Times are sums of whole ticks, and so exact.
#[derive(Clone, Debug, Default)]
pub(crate) struct PolicyTally {
    pub span: u128,
    /// The same, from the warm-up on.
    pub counted_span: u128,
    pub spent: Vec<[u128; State::COUNT]>,
    pub waits: Vec<u128>,
    /// Per stage, the operations that those waits are of.
    pub visits: Vec<u64>,
    /// Per job; empty without due dates.
    pub late: Vec<u64>,
    /// Replication after replication, each with all jobs.
    pub completions: Vec<f64>,
    pub order: Order,
    /// Per machine: its time down while closed, without a job, and short of cards. Empty from the kernels.
    pub lulls: Vec<[u128; 3]>,
    pub backlog: Backlog,
    pub types: Vec<TypeTally>,
    /// Per stage, the waiting that falls in the counted span; empty where that is `waits`.
    pub queued: Vec<u128>,
    /// With a horizon: the jobs done and their flow times, and the jobs left and their ages.
    pub done_and_left: [u128; 4],
    /// Per machine, where some work phase by phase: its waits for a resource and for a repair, its batches and their jobs.
    pub holdups: Vec<[u128; 4]>,
    /// Per resource: its time held and on shift, the requests that it met and their waits.
    pub resources: Vec<[u128; 4]>,
    /// The time that jobs spent in the policy's pool.
    pub pooled: u128,
    pub observed: ObservedTally,
    pub stories: StoryTally,
}

/// A policy's sequence, as far as it was the same in every replication.
#[derive(Clone, Debug, Default)]
pub(crate) struct Order {
    pub decisions: u64,
    pub jobs: Option<Vec<usize>>,
    pub proof: Option<Proof>,
    /// Whether every decision was proven best; `None` for a policy that does not say.
    pub proven: Option<bool>,
    pub remark: Option<String>,
    /// That of the first decision, by its starts.
    pub plan: Option<Packed<Visit>>,
}

impl Tally {
    pub(super) fn new(design: &DesignOutline, stream: Option<Stream>) -> Self {
        let policy = PolicyTally {
            spent: vec![[0; State::COUNT]; design.machines.len()],
            waits: vec![0; design.stages.len()],
            visits: vec![0; design.stages.len()],
            types: vec![TypeTally::default(); design.types.len()],
            ..PolicyTally::default()
        };
        let columns = vec![Vec::new(); design.policies.len() * design.metrics.len()];
        Self { columns, stream, policies: vec![policy; design.policies.len()], schedules: Vec::new(), unproven: 0 }
    }

    /// `block` holds `count` replications from `first` on, and NaN in its other lanes.
    pub(super) fn add(&mut self, outline: &Outline, first: u64, count: usize, block: &[Column]) {
        let kept = if outline.raw { count } else { count.min(KEPT.saturating_sub(first) as usize) };
        if kept > 0 {
            self.columns.iter_mut().zip(block).for_each(|(column, values)| column.extend(&values[..kept]));
        }
        if let Some(stream) = &mut self.stream {
            stream.add(block);
        }
    }

    /// `next` must begin where this one ends.
    pub(super) fn append(&mut self, next: Self) {
        self.columns.iter_mut().zip(next.columns).for_each(|(ours, theirs)| ours.extend(theirs));
        if let (Some(ours), Some(theirs)) = (&mut self.stream, &next.stream) {
            ours.merge(theirs);
        }
        self.policies.iter_mut().zip(next.policies).for_each(|(ours, theirs)| ours.append(theirs));
        self.schedules.extend(next.schedules);
        self.unproven += next.unproven;
    }
}

fn add<T: std::ops::AddAssign + Copy>(ours: &mut [T], theirs: &[T]) {
    ours.iter_mut().zip(theirs).for_each(|(ours, theirs)| *ours += *theirs);
}

fn add_rows<const N: usize>(ours: &mut Vec<[u128; N]>, theirs: impl ExactSizeIterator<Item = [u128; N]>) {
    ours.resize(ours.len().max(theirs.len()), [0; N]);
    ours.iter_mut().zip(theirs).for_each(|(ours, theirs)| add(ours, &theirs));
}

impl PolicyTally {
    /// Counts the first `lanes` replications of an outcome, and keeps the completions of the first `sampled`.
    #[inline(always)]
    pub(super) fn record<const L: usize>(
        &mut self,
        floor: &Floor,
        census: &Census,
        (outcome, flows, scores): (&Outcome<L>, &Flows<L>, &Scores<L>),
        lanes: usize,
        sampled: usize,
    ) {
        let counted_span = total(&scores.makespan_ticks.map(|span| (span - floor.shop.warmup as f64).max(0.0)), lanes);
        self.span += if floor.has(Features::HORIZON) { counted_span } else { total(&scores.makespan_ticks, lanes) };
        self.counted_span += counted_span;
        for (tally, sums) in self.types.iter_mut().zip(&flows.types) {
            tally.add(sums, lanes);
        }
        for (sums, spent) in self.spent.iter_mut().zip(&outcome.spent) {
            // Kernels, which alone have several lanes, know no other states.
            let states: &[State] = if L > 1 { &[State::Busy, State::Blocked] } else { &State::ALL };
            for &state in states {
                sums[state as usize] += total(&spent[state as usize], lanes);
            }
        }
        add_rows(
            &mut self.lulls,
            outcome
                .lulls
                .iter()
                .map(|own| [own.down_while_closed, own.empty, own.short_of_cards].map(|time| time as u128)),
        );
        if floor.has(Features::SHARING) {
            let holdups = |own: &Lulls| {
                [own.waiting as u128, own.waiting_for_repair as u128, own.batches.into(), own.batched.into()]
            };
            add_rows(&mut self.holdups, outcome.lulls.iter().map(holdups));
            let usage = |own: &Usage| [own.held, own.on_shift, own.requests, own.waits].map(|sum| sum as u128);
            add_rows(&mut self.resources, outcome.resources.iter().map(usage));
        }
        if let Some(totals) = outcome.totals.as_ref().filter(|_| floor.has(Features::RUNNING_TOTALS)) {
            census.quarters.into_iter().for_each(|quarters| self.backlog.add_run(quarters, totals.backlog));
            add(&mut self.visits, &totals.visits);
            self.pooled += totals.in_pool as u128;
            self.add_queued(totals.queued.iter().map(|&time| time as u128));
            let (sums, (left, ages)) = (&scores.sums, totals.unfinished);
            add(&mut self.done_and_left, &[sums.jobs, sums.flow[0], left, ages].map(|sum| sum as u128));
        } else if let Some(quarters) = census.quarters {
            self.backlog.add(floor, quarters, &outcome.completions, lanes);
        }
        if L == 1 && !floor.has(Features::RUNNING_TOTALS) {
            self.pooled += outcome.pooled[0] as u128;
        }
        for (stage, waits) in outcome.waits.iter().enumerate() {
            self.waits[stage] += total(waits, lanes);
            self.visits[stage] += census.visits[stage] * lanes as u64;
        }
        if census.dated {
            self.late.resize(floor.jobs.len(), 0);
            for ((late, job), ends) in self.late.iter_mut().zip(&floor.jobs.list).zip(&outcome.completions) {
                let due = job.due.map_or(f64::INFINITY, |due| due as f64);
                *late += ends[..lanes].iter().filter(|&&end| end > due).count() as u64;
            }
        }
        for lane in 0..sampled.min(lanes) {
            self.completions.extend(outcome.completions.iter().map(|ends| ends[lane] / TICKS_PER_UNIT));
        }
    }

    fn add_queued(&mut self, queued: impl ExactSizeIterator<Item = u128>) {
        self.queued.resize(self.queued.len().max(queued.len()), 0);
        self.queued.iter_mut().zip(queued).for_each(|(ours, theirs)| *ours += theirs);
    }

    fn append(&mut self, next: Self) {
        self.add_queued(next.queued.into_iter());
        add(&mut self.done_and_left, &next.done_and_left);
        self.types.iter_mut().zip(&next.types).for_each(|(ours, theirs)| ours.join(theirs));
        add_rows(&mut self.lulls, next.lulls.into_iter());
        add_rows(&mut self.holdups, next.holdups.into_iter());
        add_rows(&mut self.resources, next.resources.into_iter());
        self.backlog.join(&next.backlog);
        self.observed.append(next.observed);
        self.stories.append(&next.stories);
        self.span += next.span;
        self.pooled += next.pooled;
        self.counted_span += next.counted_span;
        add(self.spent.as_flattened_mut(), next.spent.as_flattened());
        add(&mut self.waits, &next.waits);
        add(&mut self.visits, &next.visits);
        add(&mut self.late, &next.late);
        self.completions.extend(next.completions);
        self.order.append(next.order);
    }
}

impl Order {
    pub(super) fn note(&mut self, Decision { sequence, planning, .. }: &Decision) {
        let wanted = |sequence: &&Sequence| self.decisions == 0 || self.jobs.as_ref() == Some(&sequence.order);
        let proof = sequence.as_ref().and_then(|own| own.proof).or(planning.as_ref().and_then(|own| own.proof));
        let rows = |planning: &Planning| {
            let row = |slot: &Slot| Visit {
                job: slot.job,
                machine: slot.machine,
                start: slot.start,
                end: slot.end,
                leave: slot.end,
            };
            let mut rows = Vec::from_iter(planning.timetable.slots.iter().filter(|slot| slot.end < NEVER).map(row));
            rows.sort_by_key(|row| row.start);
            rows.into()
        };
        self.append(Self {
            decisions: 1,
            jobs: sequence.as_ref().filter(wanted).map(|sequence| sequence.order.clone()),
            proof,
            proven: proof.map(|proof| proof.proven),
            remark: sequence
                .as_ref()
                .and_then(|own| own.remark.clone())
                .or(planning.as_ref().and_then(|own| own.remark.clone())),
            plan: planning.as_ref().filter(|_| self.decisions == 0).map(rows),
        });
    }

    fn append(&mut self, next: Self) {
        if self.decisions == 0 {
            *self = next;
        } else if next.decisions > 0 {
            self.jobs.take_if(|jobs| Some(&*jobs) != next.jobs.as_ref());
            self.proof.take_if(|proof| Some(*proof) != next.proof);
            self.remark.take_if(|remark| Some(&*remark) != next.remark.as_ref());
            self.proven = self.proven.zip(next.proven).map(|(ours, theirs)| ours && theirs);
        }
    }
}

/// What is counted once for a set of jobs.
pub(super) struct Census {
    /// Per stage, the operations of jobs released from the warm-up on; 0 where the run counts them.
    visits: Vec<u64>,
    /// There are due dates, and the jobs' results are kept.
    dated: bool,
    /// Where the backlog is watched.
    quarters: Option<[f64; 4]>,
}

impl Census {
    pub(super) fn of(floor: &Floor, design: &DesignOutline) -> Self {
        let (jobs, stages) = (&floor.jobs, floor.shop.stages.len());
        let counted = (0..jobs.len()).filter(|&job| jobs.list[job].release >= floor.shop.warmup);
        let mut visits = vec![0; stages];
        match floor.has(Features::SKIPS) {
            _ if floor.has(Features::RUNNING_TOTALS) => {}
            true => counted.flat_map(|job| jobs.route(job)).for_each(|operation| visits[jobs.stage_of(operation)] += 1),
            false => visits.fill(counted.count() as u64),
        }
        let dated = jobs.has_due_dates() && design.sampled > 0;
        Self { visits, dated, quarters: design.traits.is_open.then(|| floor.quarters()).flatten() }
    }
}
