//! The relaxed shop, and bounds for jobs that are still to be run on it.

use crate::engine::{Floor, Times};
use crate::model::{Metric, TICKS_PER_UNIT};

pub(crate) struct Relaxed<'a> {
    pub floor: &'a Floor,
    stages: usize,
    /// Per job and stage, whole ticks; NaN where the job skips the stage.
    times: Vec<f64>,
    /// Per job, the sum of its times before each stage and then of all.
    before: Vec<f64>,
    /// Every event falls on a multiple of this.
    grain: f64,
    sorted: [Vec<f64>; 3],
}

/// Jobs still to run, and what is already known to hold them up.
pub(crate) struct Outlook<'a> {
    pub jobs: &'a [usize],
    /// Per job, a time before which it cannot start; may be empty.
    pub starts: &'a [f64],
    /// Per stage, a time before which it has no machine free; may be empty.
    pub free: &'a [[f64; 1]],
}

impl<'a> Outlook<'a> {
    pub(crate) fn from_the_start(jobs: &'a [usize]) -> Self {
        Self { jobs, starts: &[], free: &[] }
    }
}

pub(crate) fn common_grain(times: impl IntoIterator<Item = f64>) -> f64 {
    let divisor = |mut a: u64, mut b: u64| {
        while b != 0 {
            (a, b) = (b, a % b);
        }
        a
    };
    times.into_iter().fold(0, |grain, time| if grain == 1 { 1 } else { divisor(time as u64, grain) }).max(1) as f64
}

impl<'a> Relaxed<'a> {
    pub(crate) fn new(floor: &'a Floor, given: Times) -> Self {
        let (jobs, stages) = (floor.jobs.len(), floor.shop.stages.len());
        let (mut times, mut before) = (vec![f64::NAN; jobs * stages], vec![0.0; jobs * (stages + 1)]);
        let uniform = floor.is_open_to_all() && !floor.is_paced();
        for job in 0..jobs {
            for operation in floor.jobs.route(job) {
                let on = |machine| {
                    let pace = floor.pace(machine, 0).min(floor.pace(machine, jobs - 1));
                    given.on(floor, job, operation, machine) * pace
                };
                let least = match uniform {
                    true => given.table[operation],
                    false => floor.eligible(operation).map(on).fold(f64::INFINITY, f64::min),
                };
                times[job * stages + floor.jobs.stage_of(operation)] = least.round_ties_even();
            }
            for stage in 0..stages {
                let at = job * (stages + 1) + stage;
                before[at + 1] = before[at] + times[job * stages + stage].max(0.0);
            }
        }
        let exact = uniform && floor.flows_freely() && floor.shop.launch == crate::model::Launch::Exact;
        let releases = floor.jobs.list.iter().map(|job| job.release as f64);
        let grain = if exact { common_grain(times.iter().copied().chain(releases)) } else { 1.0 };
        Self { floor, stages, times, before, grain, sorted: Default::default() }
    }

    pub(crate) fn visits(&self, job: usize, stage: usize) -> bool {
        !self.time(job, stage).is_nan()
    }

    pub(crate) fn time(&self, job: usize, stage: usize) -> f64 {
        self.times[job * self.stages + stage]
    }

    pub(super) fn head(&self, job: usize, stage: usize) -> f64 {
        self.floor.jobs.list[job].release as f64 + self.before[job * (self.stages + 1) + stage]
    }

    pub(super) fn tail(&self, job: usize, stage: usize) -> f64 {
        let row = job * (self.stages + 1);
        self.before[row + self.stages] - self.before[row + stage + 1]
    }

    /// In the user's unit.
    pub(super) fn work(&self, jobs: &[usize]) -> f64 {
        jobs.iter().map(|job| self.before[job * (self.stages + 1) + self.stages]).sum::<f64>() / TICKS_PER_UNIT
    }

    pub(super) fn round_up(&self, ticks: f64) -> f64 {
        (ticks / self.grain * (1.0 - 1e-15)).ceil() * self.grain
    }

    /// Least head + work per machine + least tail; 0 for no jobs.
    pub(super) fn through_stage(&self, stage: usize, jobs: impl Iterator<Item = usize>, machines: usize) -> f64 {
        let (head, work, tail) = jobs.fold((f64::INFINITY, 0.0, f64::INFINITY), |(head, work, tail), job| {
            (head.min(self.head(job, stage)), work + self.time(job, stage), tail.min(self.tail(job, stage)))
        });
        if head.is_finite() { head + work / machines as f64 + tail } else { 0.0 }
    }

    /// The least that these jobs can add to a sum, or raise a maximum to, in the user's unit. It is 0 for a metric
    /// of which nothing is known.
    pub(crate) fn cost(&mut self, metric: Metric, outlook: &Outlook) -> f64 {
        let mut sorted = std::mem::take(&mut self.sorted);
        let ends = self.ends(outlook, &mut sorted);
        let cost = self.price(metric, outlook.jobs, ends, &mut sorted[0]);
        self.sorted = sorted;
        cost
    }

    fn ends(&self, outlook: &Outlook, [heads, times, tails]: &mut [Vec<f64>; 3]) -> Ends {
        let list = &self.floor.jobs.list;
        let start = |&job: &usize| (list[job].release as f64).max(outlook.starts.get(job).copied().unwrap_or(0.0));
        let own: Vec<f64> = outlook.jobs.iter().map(start).collect();
        let mut ends = Ends { ranked: vec![0.0; own.len()], own, total: 0.0, last: 0.0 };
        for stage in 0..self.stages {
            let free = outlook.free.get(stage).map_or(0.0, |free| free[0]);
            for values in [&mut *heads, times, tails] {
                values.clear();
            }
            for (end, &job) in ends.own.iter_mut().zip(outlook.jobs).filter(|(_, job)| self.visits(**job, stage)) {
                heads.push(end.max(free));
                times.push(self.time(job, stage));
                tails.push(self.tail(job, stage));
                *end = end.max(free) + self.time(job, stage);
            }
            for values in [&mut *heads, times, tails] {
                values.sort_unstable_by(f64::total_cmp);
            }
            let machines = self.floor.shop.machines_of(stage).len().min(times.len());
            if machines == 0 {
                continue;
            }
            let sum = |values: &[f64]| values.iter().sum::<f64>();
            ends.last =
                ends.last.max((sum(&heads[..machines]) + sum(times) + sum(&tails[..machines])) / machines as f64);
            if times.len() == ends.own.len() {
                let (mut done, mut total) = (0.0, times.len() as f64 * heads[0] + sum(tails));
                for (rank, (ranked, time)) in ends.ranked.iter_mut().zip(times.iter()).enumerate() {
                    done += time;
                    *ranked = ranked.max(heads[0] + done / machines as f64 + tails[0]);
                    // Shortest first is best on identical machines: a job delays itself and those after it there.
                    total += time * (times.len() - rank).div_ceil(machines) as f64;
                }
                ends.total = ends.total.max(total);
            }
        }
        ends
    }

    fn price(&self, metric: Metric, jobs: &[usize], mut ends: Ends, scratch: &mut Vec<f64>) -> f64 {
        use Metric::*;
        let data = || jobs.iter().map(|&job| &self.floor.jobs.list[job]);
        let dues = || data().map(|job| job.due.map_or(f64::INFINITY, |due| due as f64));
        scratch.clear();
        scratch.extend(&ends.own);
        scratch.sort_unstable_by(f64::total_cmp);
        ends.ranked.iter_mut().zip(scratch.iter()).for_each(|(ranked, &own)| *ranked = ranked.max(own));
        if let Some(last) = ends.ranked.last_mut() {
            *last = last.max(ends.last);
        }
        // The earliest ends against the earliest due dates is the best that any order could do.
        scratch.clear();
        if metric.needs_due_dates() {
            scratch.extend(dues());
            scratch.sort_unstable_by(f64::total_cmp);
        }
        let own = || ends.own.iter().zip(dues()).map(|(end, due)| end - due);
        let paired = || ends.ranked.iter().zip(scratch.iter()).map(|(end, due)| end - due);
        let tardiness = || paired().map(|late| late.max(0.0)).sum::<f64>();
        let ticks = match metric {
            Makespan => self.round_up(ends.ranked.last().copied().unwrap_or(0.0)),
            TotalCompletion => ends.total.max(ends.ranked.iter().sum()),
            TotalTardiness => tardiness().max(own().map(|late| late.max(0.0)).sum()),
            WeightedTardiness => {
                let lightest = data().map(|job| job.weight).fold(f64::MAX, f64::min);
                (lightest * tardiness()).max(own().zip(data()).map(|(late, job)| job.weight * late.max(0.0)).sum())
            }
            MaxLateness => own().chain(paired()).fold(f64::NEG_INFINITY, f64::max),
            TardyJobs => return own().filter(|&late| late > 0.0).count().max(usize::from(tardiness() > 0.0)) as f64,
            Ctv => self.variance(jobs, scratch) / TICKS_PER_UNIT,
            _ => 0.0,
        };
        ticks / TICKS_PER_UNIT
    }

    /// On a single last machine, the i-th and the i-th last job end at least the work between them apart.
    fn variance(&self, jobs: &[usize], times: &mut Vec<f64>) -> f64 {
        let last = self.stages - 1;
        if self.floor.shop.machines_of(last).len() > 1 {
            return 0.0;
        }
        times.extend(jobs.iter().map(|&job| self.time(job, last)).filter(|time| !time.is_nan()));
        times.sort_unstable_by(f64::total_cmp);
        let apart = times.iter().take(times.len().saturating_sub(1)).scan(0.0, |sum, time| {
            *sum += time;
            Some(*sum)
        });
        apart.skip(times.len() % 2).step_by(2).map(|apart| apart * apart / 2.0).sum()
    }
}

/// Least completion times.
struct Ends {
    /// Of each job by itself.
    own: Vec<f64>,
    /// Of whichever job ends first, second, and so on.
    ranked: Vec<f64>,
    total: f64,
    last: f64,
}
