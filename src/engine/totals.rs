//! The figures of a run, added up as its jobs leave. They take the same memory however long it goes on.

use super::in_shop::JobState;
use super::{Floor, FlowSums, Scores};
use crate::model::{Job, Metric, Metric::*, TICKS_PER_UNIT, Ticks};
use hdrhistogram::Histogram;

/// So many flow times are kept one by one, for all jobs and again for the types together.
const EXACT_FLOWS: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fate {
    Done,
    Scrapped,
    Lost,
    /// It goes on as a part of another job.
    Combined,
}

/// Times are in ticks.
#[derive(Clone, Debug, Default)]
pub(crate) struct Totals {
    /// Per stage: the operations that its waits are of, and the waiting that falls in the time measured.
    pub visits: Vec<u64>,
    pub queued: Vec<f64>,
    /// The time that jobs spent released and not done, in each of the last three quarters.
    pub backlog: [f64; 3],
    /// The jobs left at the horizon, and the sum of their times since release.
    pub unfinished: (f64, f64),
    /// The time that jobs spent in a policy's pool.
    pub in_pool: f64,
    all: Group,
    /// Per type, where there are several.
    types: Vec<Group>,
    waits: f64,
    on_floor: f64,
    /// The mean of the completions, and the sum of squares around it.
    completions: (f64, f64),
    total_completion: f64,
    /// Plain, weighted, and the greatest lateness.
    tardiness: [f64; 3],
    scrapped: f64,
    lost: f64,
    /// Of the good jobs, those that end in the floor's window.
    ended: f64,
    present: usize,
    /// Those of them that a policy's pool holds.
    pooled: usize,
    last_change: Ticks,
    last_end: Ticks,
    stays: f64,
    quarters: Option<[f64; 4]>,
    stretch: Stretch,
}

/// The time up to the next edge of the window or of a quarter.
#[derive(Clone, Copy, Debug, Default)]
struct Stretch {
    until: Ticks,
    is_measured: bool,
    quarter: Option<usize>,
}

/// Good jobs that count.
#[derive(Clone, Debug, Default)]
struct Group {
    sums: FlowSums<1>,
    longest: Ticks,
    flows: Vec<Ticks>,
    room: usize,
    /// Takes over when the flow times pass the room for them.
    histogram: Option<Histogram<u64>>,
}

impl Group {
    fn reset(&mut self, room: usize) {
        self.flows.clear();
        *self = Self { flows: std::mem::take(&mut self.flows), room, ..Self::default() };
    }

    #[inline]
    fn add(&mut self, flow: Ticks, lateness: Option<Ticks>) {
        let sums = &mut self.sums;
        (sums.jobs, sums.flow[0], self.longest) = (sums.jobs + 1.0, sums.flow[0] + flow as f64, self.longest.max(flow));
        if let Some(lateness) = lateness {
            (sums.dated, sums.met[0]) = (sums.dated + 1.0, sums.met[0] + f64::from(lateness <= 0));
        }
        self.flows.push(flow);
        if self.flows.len() > self.room {
            self.sum_up();
        }
    }

    fn sum_up(&mut self) {
        // Fewer digits keep many types within the same memory.
        let digits = if self.room >= EXACT_FLOWS / 100 { 3 } else { 2 };
        let histogram = self.histogram.get_or_insert_with(|| Histogram::new(digits).expect("these digits are allowed"));
        self.flows.drain(..).for_each(|flow| histogram.record(flow as u64).expect("the histogram grows to fit"));
    }

    fn close(&mut self) {
        self.sums.p95 = [match self.histogram.is_some() {
            _ if self.sums.jobs == 0.0 => f64::NAN,
            false => {
                let place = super::flows::place_of_p95(self.flows.len());
                *self.flows.select_nth_unstable(place).1 as f64
            }
            true => {
                self.sum_up();
                let middle = self.histogram.as_ref().map(|all| all.median_equivalent(all.value_at_quantile(0.95)));
                middle.unwrap_or(0).min(self.longest as u64) as f64
            }
        }];
    }
}

impl Totals {
    pub(super) fn reset(&mut self, floor: &Floor) {
        let (stages, kinds) =
            (floor.shop.stages.len(), if floor.only_kind.is_some() { 0 } else { floor.jobs.kinds.len() });
        let (mut all, mut types) = (std::mem::take(&mut self.all), std::mem::take(&mut self.types));
        all.reset(EXACT_FLOWS);
        types.resize_with(kinds, Group::default);
        types.iter_mut().for_each(|group| group.reset((EXACT_FLOWS / kinds).max(1024)));
        let (visits, queued, tardiness) = (vec![0; stages], vec![0.0; stages], [0.0, 0.0, f64::NEG_INFINITY]);
        *self = Self { visits, queued, all, types, tardiness, quarters: floor.quarters(), ..Self::default() };
    }

    /// Counts the time since the number of jobs last changed.
    #[inline(always)]
    fn pass_to(&mut self, floor: &Floor, now: Ticks) {
        while self.stretch.until < now {
            self.count(floor, self.stretch.until);
            self.begin_stretch(floor);
        }
        self.count(floor, now);
    }

    #[inline(always)]
    fn count(&mut self, floor: &Floor, now: Ticks) {
        let time = (now - std::mem::replace(&mut self.last_change, now)) as f64;
        let in_shop = (self.present - self.pooled).min(floor.shop.wip_limit.unwrap_or(usize::MAX));
        if self.stretch.is_measured {
            self.stays += in_shop as i64 as f64 * time;
            self.in_pool += self.pooled as i64 as f64 * time;
        }
        if let Some(quarter) = self.stretch.quarter {
            self.backlog[quarter] += self.present as i64 as f64 * time;
        }
    }

    #[cold]
    fn begin_stretch(&mut self, floor: &Floor) {
        let (now, (from, to)) = (self.last_change, floor.window.unwrap_or((floor.shop.warmup, Ticks::MAX)));
        let ends = self.quarters.unwrap_or_default().map(|end| end as Ticks);
        self.stretch = Stretch {
            until: ends.into_iter().chain([from, to]).filter(|&edge| edge > now).min().unwrap_or(Ticks::MAX),
            is_measured: (from..to).contains(&now),
            quarter: ends.windows(2).position(|ends| (ends[0]..ends[1]).contains(&now)),
        };
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, floor: &Floor, now: Ticks) {
        self.pass_to(floor, now);
        self.present += 1;
    }

    pub(super) fn note_pool(&mut self, floor: &Floor, now: Ticks, pooled: usize) {
        self.pass_to(floor, now);
        self.pooled = pooled;
    }

    pub(super) fn leave(&mut self, floor: &Floor, (state, job): (&JobState, &Job), now: Ticks, fate: Fate) {
        self.pass_to(floor, now);
        self.present -= 1;
        let is_late_enough = now > floor.shop.warmup || floor.shop.warmup == 0;
        let counts = if floor.shop.horizon.is_some() && fate != Fate::Lost { is_late_enough } else { state.counted };
        self.last_end = if fate == Fate::Lost { self.last_end } else { now };
        self.ended += f64::from(fate == Fate::Done && is_late_enough && floor.window.is_some_and(|(_, to)| now <= to));
        match fate {
            _ if !counts => {}
            Fate::Combined => {}
            Fate::Scrapped => self.scrapped += 1.0,
            Fate::Lost => self.lost += 1.0,
            Fate::Done => self.add_good_job(floor, state, job, now),
        }
    }

    #[inline(always)]
    fn add_good_job(&mut self, floor: &Floor, state: &JobState, job: &Job, now: Ticks) {
        let (flow, lateness) = (now - job.release, job.due.map(|due| now - due));
        self.all.add(flow, lateness);
        if let Some(group) = job.kind.and_then(|kind| self.types.get_mut(floor.jobs.family(kind) as usize)) {
            group.add(flow, lateness);
        }
        self.waits += state.waited as f64;
        self.on_floor += (now - state.first_start) as f64;
        if let Some(lateness) = lateness {
            let ([plain, weighted, worst], late) = (self.tardiness, lateness.max(0) as f64);
            self.tardiness = [plain + late, weighted + job.weight * late, worst.max(lateness as f64)];
        }
        if floor.shop.horizon.is_none() {
            let ((before, squares), end) = (self.completions, now as f64);
            let mean = before + (end - before) / self.all.sums.jobs;
            self.completions = (mean, squares + (end - before) * (end - mean));
            self.total_completion += end;
        }
    }

    /// `releases` are those of the jobs that are left.
    pub(super) fn close(&mut self, floor: &Floor, releases: impl Iterator<Item = Ticks>, now: Ticks) {
        self.pass_to(floor, now);
        self.unfinished =
            releases.fold((0.0, 0.0), |(count, ages), release| (count + 1.0, ages + (now - release) as f64));
        self.types.iter_mut().chain([&mut self.all]).for_each(Group::close);
    }

    pub(super) fn types(&self) -> impl Iterator<Item = FlowSums<1>> {
        self.types.iter().map(|group| group.sums)
    }

    /// `busy` is the time that all machines have processed for.
    pub(super) fn scores(&self, floor: &Floor, busy: f64, violations: f64) -> Scores<1> {
        let (shop, sums, mut values) = (&*floor.shop, self.all.sums, [[f64::NAN]; Metric::COUNT]);
        let end = shop.horizon.unwrap_or(self.last_end) as f64;
        let (output, span) = match floor.window {
            Some((from, to)) => (self.ended, (to - from) as f64),
            None => (sums.jobs, Some(end - shop.warmup as f64).filter(|&span| span > 0.0).unwrap_or(f64::NAN)),
        };
        let unit = |count: f64| if count > 0.0 { TICKS_PER_UNIT } else { f64::NAN };
        let (per_job, dated) = (sums.jobs * unit(sums.jobs), unit(sums.dated));
        let known = [
            (Makespan, end / TICKS_PER_UNIT),
            (TotalCompletion, self.total_completion / unit(sums.jobs)),
            (MeanFlow, sums.flow[0] / per_job),
            (MeanWait, self.waits / per_job),
            (Ctv, self.completions.1 / (unit(sums.jobs) * TICKS_PER_UNIT)),
            (TotalIdle, (shop.real_machines() as f64 * end - busy) / TICKS_PER_UNIT),
            (Throughput, output * TICKS_PER_UNIT / span),
            (MeanWip, self.stays / span),
            (TotalTardiness, self.tardiness[0] / dated),
            (WeightedTardiness, self.tardiness[1] / dated),
            (MaxLateness, self.tardiness[2] / dated),
            (TardyJobs, (sums.dated - sums.met[0]) * (TICKS_PER_UNIT / dated)),
            (OnTime, f64::from(shop.deadline.is_none_or(|deadline| self.last_end <= deadline))),
            (NoWaitViolations, violations),
            (Output, sums.jobs),
            (P95Flow, sums.p95[0] / TICKS_PER_UNIT),
            (MaxFlow, self.all.longest as f64 / unit(sums.jobs)),
            (MeanTimeOnFloor, self.on_floor / per_job),
            (MeanTardiness, self.tardiness[0] / (sums.dated * dated)),
            (ServiceLevel, sums.met[0] / sums.dated),
            (Scrapped, self.scrapped),
            (Yield, sums.jobs / (sums.jobs + self.scrapped)),
            (Lost, self.lost),
            (Unfinished, self.unfinished.0),
        ];
        known.into_iter().for_each(|(metric, value)| values[metric.place()] = [value]);
        Scores { values, makespan_ticks: [end], sums }
    }
}
