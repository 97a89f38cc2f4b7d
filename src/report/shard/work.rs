//! What a shard holds of the work done. Names and types here are the file format: add to them, and change none.

use super::record::{Record, empty_by_default, records};
use crate::study::kept::{self, Packed, Row};
use crate::{engine, policy, study};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::{marker::PhantomData, sync::Arc};

records! {
    Piece for study::Piece { span: Span, body: Body }
    Span for study::Span { cell: usize, from: u64, to: u64 }

    Tally for kept::Tally {
        columns: Vec<Vec<f64>>, stream: Option<Stream>, policies: Vec<PolicyTally>, schedules: Vec<Schedule>,
        unproven: u64
    }
    PolicyTally for kept::PolicyTally {
        span: u128, counted_span: u128, spent: Vec<[u128; 5]>, waits: Vec<u128>, visits: Vec<u64>, late: Vec<u64>,
        completions: Vec<f64>, order: Order;
        since 2: lulls: Vec<[u128; 3]>, backlog: Backlog;
        since 3: types: Vec<TypeTally>, queued: Vec<u128>, done_and_left: [u128; 4], holdups: Vec<[u128; 4]>,
        resources: Vec<[u128; 4]>, pooled: u128, observed: ObservedTally, stories: Vec<i64>
    }
    ObservedTally for kept::ObservedTally { curves: Vec<f32>, flows: Vec<(i64, u64)>, lateness: Vec<(i64, u64)> }
    Observed for study::Observed {
        runs: u64, wip: Vec<[f32; 3]>, queues: Vec<(usize, Vec<[f32; 3]>)>, jobs: u64, flows: Vec<f64>, lateness: Vec<f64>,
        late: f64, settles: Option<[f64; 2]>
    }
    Story for study::Story { job: usize, runs: u64, allowed: f64, parts: [f64; 5], longest_wait: (usize, f64) }
    TypeTally for kept::TypeTally { runs: u64, jobs: u128, flow: u128, p95: u128, measured: u64, dated: u128, met: u128 }
    Order for kept::Order {
        decisions: u64, jobs: Option<Vec<usize>>, proof: Option<Proof>, proven: Option<bool>, remark: Option<String>;
        since 3: plan: Option<Rows<engine::Visit, Visit>>
    }
    Proof for policy::Proof { value: f64, bound: Option<f64>, proven: bool }
    Backlog for kept::Backlog { runs: u64, levels: [u128; 3], squares: u128 }

    Stream for kept::Stream { moments: Vec<Moments>, histograms: Vec<Histogram>, pairs: Vec<Pair> }
    Pair for kept::Pair { columns: (usize, usize), difference: Moments, below: u64, above: u64 }
    Moments for kept::Moments { pivot: f64, count: u64, sum: Vec<f64>, squares: Vec<f64>, min: f64, max: f64 }
    Histogram for kept::Histogram {
        pivot: f64, scale: f64, near: Vec<u32>, sides: [Vec<(u64, u64)>; 2];
        since 2: zoom: Option<Zoom>
    }
    Zoom for kept::Zoom { parts: f64, ties: u64, sides: [Vec<(u64, u64)>; 2] }

    CellResult for study::CellResult {
        policies: Vec<PolicyResult>, verdict: Verdict, schedules: Vec<Schedule>, raw: Vec<Vec<f64>>, unproven: u64
    }
    PolicyResult for study::PolicyResult {
        sequence: Option<Vec<usize>>, proof: Option<Proof>, proven: Option<bool>, remark: Option<String>,
        metrics: Vec<Summary>, versus_best: Versus, machines: Vec<[f64; 6]>, stages: Vec<StageResult>,
        jobs: Vec<JobResult>, curves: [Vec<f64>; 2], batches: [Vec<f64>; 2];
        since 2: side_batches: [Vec<f64>; 2], lulls: Vec<[f64; 2]>, backlog: Backlog;
        since 3: types: Vec<TypeResult>, flow_and_age: Option<[f64; 3]>, waits: Vec<[f64; 2]>,
        resources: Vec<ResourceResult>, pooled: f64, plan: Option<Rows<engine::Visit, Visit>>, kept: Vec<Vec<f64>>,
        observed: Option<Observed>, stories: Vec<Story>
    } + derived { growing_backlog, is_unsettled, bottleneck }
    Verdict for study::Verdict { best: usize } + derived {
        same, unclear, runner_up, replications_needed, yardsticks, safest
    }
    Summary for study::Summary {
        count: u64, mean: f64, sd: f64, ci95: [f64; 2], min: f64, max: f64, percentiles: [f64; 5]
    }
    Versus for kept::Versus { difference: Estimate, wins: f64, ties: f64 }
    Estimate for study::Estimate { mean: f64, error: f64, freedom: u64 }
    StageResult for kept::StageResult { mean_queue: f64, mean_wait: f64, utilisation: f64; since 3: mean_batch: Option<f64> }
    ResourceResult for kept::ResourceResult { utilisation: f64, mean_wait: f64, mean_queue: f64 }
    TypeResult for study::TypeResult { output: f64, mean_flow: f64, p95_flow: f64, service_level: f64 }
    JobResult for kept::JobResult { completion: [f64; 6], late: f64 }

    Schedule for study::Schedule {
        policy: usize, replication: u64, trace: Trace, closed: Vec<Pause>, releases: Arc<[i64]>,
        dues: Arc<[Option<i64>]>;
        since 3: ends: Vec<i64>, until: Option<i64>, kinds: Vec<Option<u32>>
    }
    Trace for kept::PackedTrace {
        visits: Rows<engine::Visit, Visit>, setups: Rows<engine::Pause, Pause>, repairs: Rows<engine::Pause, Pause>;
        since 3: waits: Rows<engine::Pause, Pause>, holds: Rows<engine::Pause, Pause>, uses: Rows<engine::Use, Use>
    }
    Use for engine::Use { resource: usize, held: usize, from: i64, to: i64 }
    Visit for engine::Visit {
        #[serde(rename = "j")] job: usize, #[serde(rename = "m")] machine: usize, #[serde(rename = "s")] start: i64,
        #[serde(rename = "e")] end: i64, #[serde(rename = "l")] leave: i64
    }
    Pause for engine::Pause { machine: usize, from: i64, to: i64 }
}

empty_by_default!(Backlog for kept::Backlog, ObservedTally for kept::ObservedTally);

impl Record<kept::StoryTally> for Vec<i64> {
    fn of(working: &kept::StoryTally) -> Self {
        working.0.clone()
    }

    fn restore(self) -> kept::StoryTally {
        kept::StoryTally(self)
    }
}

#[derive(Serialize, Deserialize)]
pub(super) enum Body {
    Part(Box<Tally>),
    Whole(Box<CellResult>),
}

impl Record<kept::Body> for Body {
    fn of(working: &kept::Body) -> Self {
        match working {
            kept::Body::Part(tally) => Self::Part(Tally::of(tally).into()),
            kept::Body::Whole(result) => Self::Whole(CellResult::of(result).into()),
        }
    }

    fn restore(self) -> kept::Body {
        match self {
            Self::Part(tally) => kept::Body::Part(tally.restore().into()),
            Self::Whole(result) => kept::Body::Whole(result.restore().into()),
        }
    }
}

impl Record<kept::ExactSum> for Vec<f64> {
    fn of(working: &kept::ExactSum) -> Self {
        working.0.clone()
    }

    fn restore(self) -> kept::ExactSum {
        kept::ExactSum(self)
    }
}

impl Record<kept::Side> for Vec<(u64, u64)> {
    fn of(working: &kept::Side) -> Self {
        working.counts().collect()
    }

    fn restore(self) -> kept::Side {
        self.into()
    }
}

/// A plain list in the file, which stays packed in memory.
pub(super) struct Rows<W, R>(Packed<W>, PhantomData<R>);

impl<W: Row, R> Default for Rows<W, R> {
    fn default() -> Self {
        Self(Vec::new().into(), PhantomData)
    }
}

impl<W: Clone, R> Record<Packed<W>> for Rows<W, R> {
    fn of(working: &Packed<W>) -> Self {
        Self(working.clone(), PhantomData)
    }

    fn restore(self) -> Packed<W> {
        self.0
    }
}

impl<W: Row, R: Record<W> + Serialize> Serialize for Rows<W, R> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_seq(self.0.iter().map(|row| R::of(&row)))
    }
}

impl<'de, W: Row, R: Record<W> + Deserialize<'de>> Deserialize<'de> for Rows<W, R> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let rows: Vec<W> = Vec::<R>::deserialize(from)?.restore();
        Ok(Self(rows.into(), PhantomData))
    }
}
