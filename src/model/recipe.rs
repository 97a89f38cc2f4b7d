//! How to draw jobs: streams of arrivals, each with its types and routes.

use super::{Job, Jobs, Operation, Route, TICKS_PER_UNIT, Ticks, Time, Work};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Recipe {
    pub streams: Vec<Stream>,
    pub kinds: Arc<[String]>,
    pub spread: f64,
}

/// Each [`Time`] here, but for those of a given route, is fixed or a distribution, and what is drawn from it becomes
/// the job's data.
#[derive(Clone, Debug)]
pub(crate) struct Stream {
    pub count: Option<usize>,
    /// With a seed of its own, it brings the same jobs in every replication.
    pub seed: Option<u64>,
    pub first: Ticks,
    pub interarrival: Option<Time>,
    /// The jobs in each arrival, as so many units.
    pub quantity: Option<Time>,
    /// Its types, as indices into [`Recipe::kinds`], each with its chance added to those before.
    pub mix: Vec<(u32, f64)>,
    pub weight: Option<Time>,
    pub due: Option<DueRule>,
    pub routing: Routing,
}

#[derive(Clone, Debug)]
pub(crate) enum Routing {
    /// One entry per stage; `None` skips it.
    Times(Vec<Option<WorkRecipe>>),
    /// So many different stages of all, in random order.
    Random { steps: Time, time: TimeRecipe, stages: usize },
    /// For each type of the mix, or for its untyped jobs: the route, and the work expected on it.
    Given(Vec<(Arc<[Operation]>, f64)>),
}

#[derive(Clone, Debug)]
pub(crate) enum WorkRecipe {
    Same(TimeRecipe),
    ByMachine(Vec<Option<TimeRecipe>>),
}

#[derive(Clone, Debug)]
pub(crate) enum TimeRecipe {
    Known(Time),
    Bounds(Time, Time),
}

#[derive(Clone, Debug)]
pub(crate) enum DueRule {
    /// Release plus this many times the planned work.
    FlowFactor(f64),
    /// Release plus this.
    Allowance(Time),
}

impl TimeRecipe {
    fn is_random(&self) -> bool {
        match self {
            Self::Known(time) => time.is_random(),
            Self::Bounds(low, high) => low.is_random() || high.is_random(),
        }
    }

    fn on_average(&self, spread: f64) -> Time {
        match self {
            Self::Known(time) => Time::Fixed(time.planned(0.5)).spread(spread),
            Self::Bounds(low, high) => Time::Bounds(low.planned(0.5), high.planned(0.5)),
        }
    }
}

impl Stream {
    /// Whether it releases a job whenever the shop can take one.
    pub(crate) fn is_endless_supply(&self) -> bool {
        self.count.is_none() && self.interarrival.is_none()
    }

    /// Whether other draws give other jobs.
    pub(crate) fn is_random(&self) -> bool {
        let work = |recipe: &WorkRecipe| match recipe {
            WorkRecipe::Same(same) => same.is_random(),
            WorkRecipe::ByMachine(each) => each.iter().flatten().any(TimeRecipe::is_random),
        };
        let routes_differ = match &self.routing {
            Routing::Times(times) => times.iter().flatten().any(work),
            Routing::Random { time, stages, .. } => *stages > 1 || time.is_random(),
            Routing::Given(_) => false,
        };
        routes_differ
            || self.mix.len() > 1
            || self.weight.iter().chain(&self.interarrival).chain(&self.quantity).any(Time::is_random)
            || matches!(&self.due, Some(DueRule::Allowance(time)) if time.is_random())
    }

    /// One for each type of the mix, and at least one.
    pub(crate) fn samples(&self) -> usize {
        self.mix.len().max(1)
    }

    /// Every stage that such a job may visit, with the mean of what is drawn for it.
    fn sample_route(&self, sample: usize, spread: f64) -> Vec<Operation> {
        let mean = |recipe: &WorkRecipe| match recipe {
            WorkRecipe::Same(time) => Work::Same(time.on_average(spread)),
            WorkRecipe::ByMachine(each) => {
                Work::ByMachine(each.iter().map(|time| time.as_ref().map(|time| time.on_average(spread))).collect())
            }
        };
        match &self.routing {
            Routing::Times(times) => {
                let visited = times.iter().enumerate();
                visited.filter_map(|(stage, work)| Some(Operation::at(stage, mean(work.as_ref()?)))).collect()
            }
            Routing::Random { time, stages, .. } => {
                (0..*stages).map(|stage| Operation::at(stage, Work::Same(time.on_average(spread)))).collect()
            }
            Routing::Given(routes) => routes[sample].0.to_vec(),
        }
    }
}

impl Recipe {
    pub(crate) fn is_random(&self) -> bool {
        self.streams.iter().any(Stream::is_random)
    }

    /// The same, with a given route for each stream whose `times` are the same for all its jobs.
    pub(crate) fn with_given_routes(&self) -> Self {
        let mut recipe = self.clone();
        for stream in &mut recipe.streams {
            let is_fixed = |work: &WorkRecipe| match work {
                WorkRecipe::Same(TimeRecipe::Known(Time::Fixed(_))) => true,
                WorkRecipe::Same(TimeRecipe::Bounds(Time::Fixed(low), Time::Fixed(high))) => low <= high,
                _ => false,
            };
            if matches!(&stream.routing, Routing::Times(times) if times.iter().flatten().all(is_fixed)) {
                let route: Arc<[Operation]> = stream.sample_route(0, self.spread).into();
                let work = route.iter().map(Operation::planned_work).sum();
                stream.routing = Routing::Given(vec![(route, work); stream.samples()]);
            }
        }
        recipe
    }

    /// Whether two replications can get different jobs.
    pub(crate) fn changes(&self) -> bool {
        self.streams.iter().any(|stream| stream.seed.is_none() && stream.is_random())
    }

    pub(crate) fn has_endless_supply(&self) -> bool {
        self.streams.iter().any(Stream::is_endless_supply)
    }

    pub(crate) fn has_random_routes(&self) -> bool {
        self.streams.iter().any(|stream| matches!(stream.routing, Routing::Random { .. }))
    }

    /// The longest route whose times are drawn as a job's data.
    pub(crate) fn most_drawn_steps(&self) -> usize {
        let steps = |stream: &Stream| match &stream.routing {
            Routing::Times(times) => times.iter().flatten().count(),
            Routing::Random { steps, stages, .. } => ((steps.range().1 / TICKS_PER_UNIT).ceil() as usize).min(*stages),
            Routing::Given(_) => 0,
        };
        self.streams.iter().map(steps).max().unwrap_or(0)
    }

    pub(crate) fn most_steps(&self) -> usize {
        let given = self
            .streams
            .iter()
            .flat_map(|stream| if let Routing::Given(routes) = &stream.routing { &routes[..] } else { &[] });
        given.map(|route| route.0.len()).fold(self.most_drawn_steps(), usize::max)
    }

    /// The jobs of all streams, if each has a last one.
    pub(crate) fn count(&self) -> Option<usize> {
        self.streams.iter().map(|stream| stream.count).sum()
    }

    /// An empty set, which is routed if any job that could be drawn for it is.
    pub(crate) fn no_jobs(&self) -> Jobs {
        let mut jobs = Jobs::new(self.kinds.clone());
        jobs.is_routed = self.streams.iter().any(|stream| match &stream.routing {
            Routing::Times(_) => false,
            Routing::Random { steps, .. } => steps.range().1 > TICKS_PER_UNIT,
            Routing::Given(routes) => routes.iter().any(|(route, _)| Route(route).is_free()),
        });
        jobs
    }

    /// A job for each stream and type, which stands for all such jobs in checks and tables.
    pub(crate) fn samples(&self) -> Jobs {
        let mut jobs = self.no_jobs();
        for stream in &self.streams {
            for sample in 0..stream.samples() {
                let job = Job {
                    release: stream.first,
                    due: stream.due.as_ref().map(|_| stream.first),
                    weight: stream.weight.as_ref().map_or(1.0, |weight| weight.planned(0.5) / TICKS_PER_UNIT),
                    kind: stream.mix.get(sample).map(|&(kind, _)| kind),
                };
                jobs.push(job, stream.sample_route(sample, self.spread));
            }
        }
        jobs
    }
}
