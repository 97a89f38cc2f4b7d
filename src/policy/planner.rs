//! Policies that plan the whole shop, and the runs at planned times that they go by.

use super::{Plan, Proof};
use crate::engine::{Course, Floor, Follow, Grant, Orders, Scores, Simulator, Slot, Stuck, Times, Timetable};
use std::{collections::HashMap, sync::Arc};

pub(crate) trait Planner: Send + Sync {
    /// Whether its plan is settled beforehand, machines and all.
    fn is_given(&self) -> bool {
        false
    }

    fn plan(&self, brief: Brief) -> Result<Planning, String>;
}

/// What a planner is given.
#[derive(Clone, Copy)]
pub(crate) struct Brief<'a> {
    pub plan: &'a Plan<'a>,
    pub course: &'a Arc<Course>,
    /// The work that is frozen.
    pub kept: Option<&'a Timetable>,
    pub follow: Follow,
}

/// The timetable is one that is kept to in order, and its times are those of doing so at planned times.
pub(crate) struct Planning {
    pub timetable: Timetable,
    pub proof: Option<Proof>,
    pub remark: Option<String>,
}

/// How one run went.
#[derive(Clone)]
pub(crate) struct Minutes {
    /// In the order of their starts.
    pub slots: Vec<Slot>,
    pub scores: Scores<1>,
    grants: Vec<Grant>,
    entries: Vec<usize>,
    ranks: Vec<usize>,
}

impl<'a> Brief<'a> {
    pub(crate) fn floor(&self) -> &'a Floor {
        self.plan.floor
    }

    /// Runs the shop with every branch falling as foreseen.
    pub(crate) fn rehearse(&self, simulator: &mut Simulator, orders: Orders, times: Times) -> Result<Minutes, Stuck> {
        let (floor, orders) = (self.floor(), Orders { course: Some(self.course), lambda: self.plan.lambda, ..orders });
        let (mut scores, trace) = simulator.minute(floor, orders, times)?;
        if self.plan.setting.objective.is_of_the_tail() {
            simulator.measure_tail(floor, &mut scores);
        }
        let (minutes, mut slots) = (trace.minutes.unwrap_or_default(), Vec::<Slot>::with_capacity(trace.visits.len()));
        for (visit, &operation) in trace.visits.iter().zip(&minutes.operations) {
            let joins = slots
                .last()
                .is_some_and(|last| (last.machine, last.start, last.end) == (visit.machine, visit.start, visit.end));
            slots.push(Slot {
                job: visit.job,
                operation,
                machine: visit.machine,
                start: visit.start,
                end: visit.end,
                joins,
            });
        }
        slots.sort_by_key(|slot| slot.start);
        Ok(Minutes {
            slots,
            scores,
            grants: minutes.grants,
            entries: minutes.entries,
            ranks: orders.sequence.unwrap_or_default().into(),
        })
    }

    pub(crate) fn follow(&self, simulator: &mut Simulator, timetable: &Timetable) -> Result<Minutes, Stuck> {
        self.rehearse(simulator, Orders::first_come_first_served().under(timetable), self.plan.planned.times())
    }

    pub(crate) fn in_order(&self, slots: Vec<Slot>) -> Timetable {
        Timetable::new(self.floor(), self.course.clone(), slots, Follow::Order)
    }

    /// The plan that repeats a run.
    pub(crate) fn repeating(&self, minutes: &Minutes) -> Timetable {
        let mut timetable = self
            .in_order(minutes.slots.clone())
            .with_entries(&minutes.entries)
            .with_grants(self.floor(), minutes.grants.iter().copied());
        timetable.ranks.clone_from(&minutes.ranks);
        timetable
    }
}

impl Minutes {
    /// Gives a plan the times at which this run did its work. Says whether the plan has all of that.
    pub(crate) fn stamp(&self, timetable: &mut Timetable) -> bool {
        let mut done = HashMap::<(usize, usize), Vec<&Slot>>::new();
        self.slots.iter().rev().for_each(|slot| done.entry((slot.operation, slot.machine)).or_default().push(slot));
        for slot in &mut timetable.slots {
            let own = done.get_mut(&(slot.operation, slot.machine)).and_then(Vec::pop);
            (slot.start, slot.end) = own.map_or((crate::model::NEVER, crate::model::NEVER), |own| (own.start, own.end));
        }
        done.values().all(Vec::is_empty)
    }
}

/// Somebody's own plan, with no slot before one that it must wait for.
pub(crate) struct GivenPlan(pub Vec<Slot>);

impl Planner for GivenPlan {
    fn is_given(&self) -> bool {
        true
    }

    fn plan(&self, brief: Brief) -> Result<Planning, String> {
        let mut timetable = brief.in_order(self.0.clone()).with_grants_in_order(brief.floor());
        let minutes =
            brief.follow(&mut Simulator::default(), &timetable).map_err(|stuck| stuck.explain(brief.floor()))?;
        minutes.stamp(&mut timetable);
        match timetable.first_out_of_turn(brief.floor()) {
            Some(slot) if brief.follow == Follow::Order => Err(out_of_turn(brief.floor(), &timetable, slot)),
            _ => Ok(Planning { timetable, proof: None, remark: None }),
        }
    }
}

fn out_of_turn(floor: &Floor, timetable: &Timetable, slot: &Slot) -> String {
    let before =
        timetable.slots.iter().find(|other| other.machine == slot.machine && other.start > slot.start).unwrap_or(slot);
    let [first, second] = [before, slot].map(|own| floor.jobs.id(own.job));
    format!(
        "the plan cannot be followed: job `{first}` comes before job `{second}` on machine `{}`, but buffers, no-wait, cards or \
         tools keep it from getting there until `{second}` has gone on; swap them, or set `follow: priority`",
        floor.shop.machines[slot.machine].name
    )
}
