//! A whole policy, and what it decides for one set of jobs.

use super::{Assigner, Brief, Plan, Planner, Planning, Sequence, Sequencer, Setting};
use crate::engine::{Asks, Choice, Course, Dispatch, Floor, Follow, Orders, Planned, Release, Slot, Timetable};
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Policy {
    pub name: String,
    /// In words, for the report.
    pub description: String,
    pub sequencer: Option<Arc<dyn Sequencer>>,
    pub assigner: Option<Arc<dyn Assigner>>,
    pub rule: Rule,
    pub lambda: f64,
    pub release: Option<Release>,
    pub planner: Option<Arc<dyn Planner>>,
    pub follow: Follow,
    /// Frozen work, with no slot before one that it must wait for.
    pub kept: Option<Arc<[Slot]>>,
    pub behaviour: Behaviour,
}

#[derive(Clone)]
pub(crate) enum Rule {
    Fifo,
    Sequence,
    Other(Arc<dyn Dispatch>, Asks),
}

/// What a study must know to decide no more often than needed.
#[derive(Clone, Copy, Default)]
pub(crate) struct Behaviour {
    /// It decides anew in each replication.
    pub draws_lots: bool,
    /// Its choices on the floor are random.
    pub dispatches_at_random: bool,
    /// A decision takes far longer than a replication.
    pub searches: bool,
    pub minds_realization: bool,
    /// It searches for a length of wall time.
    pub timed: bool,
    pub foresight: Foresight,
}

/// What a sequence makes of jobs that have not arrived yet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Foresight {
    #[default]
    None,
    /// It sorts them by their data.
    Sorts,
    /// It tries orders out, or fits the jobs to each other.
    Searches,
}

impl Behaviour {
    pub(crate) fn seeing(foresight: Foresight) -> Self {
        Self { foresight, ..Self::default() }
    }

    pub(crate) fn and(self, other: Self) -> Self {
        Self {
            draws_lots: self.draws_lots || other.draws_lots,
            dispatches_at_random: self.dispatches_at_random || other.dispatches_at_random,
            searches: self.searches || other.searches,
            minds_realization: self.minds_realization || other.minds_realization,
            timed: self.timed || other.timed,
            foresight: self.foresight.max(other.foresight),
        }
    }
}

pub(crate) struct Decision {
    pub sequence: Option<Sequence>,
    /// A planner's, whose timetable is followed as the policy says.
    pub planning: Option<Planning>,
    kept: Option<Timetable>,
    pins: Vec<u32>,
    /// Kept only for a rule that reads them.
    planned: Option<Arc<Planned>>,
}

impl Policy {
    /// `planned` must be for this policy's `lambda`.
    pub(crate) fn decide(&self, floor: &Floor, planned: Arc<Planned>, setting: Setting) -> Result<Decision, String> {
        let (choice, assigner) = (self.choice(Some(&planned)), self.assigner.as_deref());
        let plan =
            Plan { floor, planned: &planned, setting, choice, assigner, lambda: self.lambda, release: self.release };
        let blame = |cause: String| format!("policy `{}`: {cause}", self.name);
        let course = (self.planner.is_some() || self.kept.is_some()).then(|| Arc::new(Course::of(floor)));
        let kept = self
            .kept
            .as_ref()
            .zip(course.clone())
            .map(|(kept, course)| Timetable::new(floor, course, kept.to_vec(), Follow::Head));
        let brief =
            course.as_ref().map(|course| Brief { plan: &plan, course, kept: kept.as_ref(), follow: self.follow });
        let planning =
            self.planner.as_ref().zip(brief).map(|(planner, brief)| planner.plan(brief)).transpose().map_err(blame)?;
        let planning = planning.map(|own| Planning { timetable: own.timetable.followed(floor, self.follow), ..own });
        let mut sequence = self.sequencer.as_ref().map(|rule| rule.sequence(&plan)).transpose().map_err(blame)?;
        let pins = match &mut sequence {
            Some(sequence) if !is_permutation(&sequence.order, plan.jobs()) => {
                Err("its sequence must hold every job exactly once".into())
            }
            Some(sequence) if !sequence.pins.is_empty() => Ok(std::mem::take(&mut sequence.pins)),
            Some(sequence) => plan.pins(&sequence.order),
            None if assigner.is_some() => plan.pins(&plan.sorted_by(|job| plan.release(job))),
            None => Ok(Vec::new()),
        };
        let planned = (matches!(self.rule, Rule::Other(..)) || self.release.is_some()).then_some(planned);
        Ok(Decision { sequence, planning, kept, pins: pins.map_err(blame)?, planned })
    }

    pub(crate) fn orders<'a>(&'a self, decision: &'a Decision) -> Orders<'a> {
        let sequence = decision.sequence.as_ref().map(|sequence| &sequence.order[..]);
        let (choice, release) =
            (self.choice(decision.planned.as_deref()), self.release.zip(decision.planned.as_deref()));
        let orders = Orders {
            sequence,
            pins: &decision.pins,
            choice,
            lambda: self.lambda,
            release,
            timetable: None,
            course: None,
        };
        decision
            .planning
            .as_ref()
            .map(|own| &own.timetable)
            .or(decision.kept.as_ref())
            .map_or(orders, |plan| orders.under(plan))
    }

    fn choice<'a>(&'a self, planned: Option<&'a Planned>) -> Choice<'a> {
        self.rule.choice(planned)
    }
}

impl Rule {
    pub(crate) fn choice<'a>(&'a self, planned: Option<&'a Planned>) -> Choice<'a> {
        match self {
            Self::Fifo => Choice::Fifo,
            Self::Sequence => Choice::Sequence,
            Self::Other(rule, asks) => {
                Choice::Rule(&**rule, planned.expect("a rule is given the planned times"), *asks)
            }
        }
    }
}

fn is_permutation(order: &[usize], jobs: usize) -> bool {
    let mut seen = vec![false; jobs];
    order.len() == jobs && order.iter().all(|&job| job < jobs && !std::mem::replace(&mut seen[job], true))
}
