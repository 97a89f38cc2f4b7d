//! Watches a run of a shop with arrivals: its work in process and queues over time, and each job's flow time. It takes
//! the same memory however long the run is.

use crate::model::Ticks;
use hdrhistogram::Histogram;

/// The equal slices into which the time is cut.
pub(crate) const SLICES: usize = 100;

#[derive(Clone, Debug)]
pub(crate) struct Observer {
    /// Per slice, in jobs × ticks: the work in process, and after it each stage's queue.
    pub areas: Vec<f64>,
    pub flows: Histogram<u64>,
    /// By how much jobs were early, and by how much late.
    pub lateness: [Histogram<u64>; 2],
    width: f64,
    per_tick: f64,
    present: usize,
    pooled: usize,
    /// Jobs beyond the limit on work in process wait outside.
    limit: usize,
    since: Ticks,
}

impl Observer {
    /// For the time up to `span`.
    pub(crate) fn new(span: Ticks, stages: usize, limit: Option<usize>) -> Self {
        let (width, histogram) =
            (span.max(1) as f64 / SLICES as f64, || Histogram::new(2).expect("these digits are allowed"));
        let (areas, limit) = (vec![0.0; (1 + stages) * SLICES], limit.unwrap_or(usize::MAX));
        let (flows, lateness) = (histogram(), [histogram(), histogram()]);
        Self { areas, flows, lateness, width, per_tick: 1.0 / width, present: 0, pooled: 0, limit, since: 0 }
    }

    /// The mean number of jobs in each slice of each curve.
    pub(crate) fn curves(&self) -> impl Iterator<Item = f32> {
        self.areas.iter().map(|area| (area / self.width) as f32)
    }

    #[inline]
    fn add(&mut self, curve: usize, (from, to): (Ticks, Ticks), jobs: f64) {
        let (mut from, to) = (from as f64, to as f64);
        let mut slice = (from * self.per_tick) as usize;
        while from < to && slice < SLICES {
            let end = to.min((slice + 1) as f64 * self.width).max(from);
            self.areas[curve * SLICES + slice] += jobs * (end - from);
            (from, slice) = (end, slice + 1);
        }
    }

    pub(super) fn pass_to(&mut self, now: Ticks) {
        let since = std::mem::replace(&mut self.since, now);
        self.add(0, (since, now), (self.present - self.pooled).min(self.limit) as f64);
    }

    pub(super) fn enter(&mut self, now: Ticks) {
        self.pass_to(now);
        self.present += 1;
    }

    pub(super) fn leave(&mut self, now: Ticks) {
        self.pass_to(now);
        self.present -= 1;
    }

    pub(super) fn note_pool(&mut self, now: Ticks, pooled: usize) {
        self.pass_to(now);
        self.pooled = pooled;
    }

    #[inline(never)]
    pub(super) fn note_wait(&mut self, stage: usize, wait: (Ticks, Ticks)) {
        self.add(1 + stage, wait, 1.0);
    }

    pub(super) fn note_good_job(&mut self, flow: Ticks, lateness: Option<Ticks>) {
        _ = self.flows.record(flow as u64);
        if let Some(lateness) = lateness {
            _ = self.lateness[usize::from(lateness > 0)].record(lateness.unsigned_abs());
        }
    }
}
