//! The tree for any line, where the start of an order fixes the completion of its jobs.

use super::paths::Paths;
use super::{Budget, Found, Goal, Tree, beats};
use crate::engine::{Front, Line};
use crate::model::Metric::{self, *};
use crate::policy::bound::{Outlook, Relaxed};
use crate::search::order::slots::{Tab, settle, terms};

pub(super) struct OnLine<'a> {
    goal: &'a Goal<'a>,
    line: &'a Line,
    relaxed: Relaxed<'a>,
    paths: Paths<'a>,
    order: Vec<usize>,
    ends: Vec<f64>,
    /// Per depth.
    fronts: Vec<(Front<1>, Tab<1>)>,
    row: Vec<[f64; 1]>,
}

impl<'a> OnLine<'a> {
    pub(super) fn new(goal: &'a Goal<'a>, line: &'a Line) -> Self {
        let (plan, mut front) = (goal.plan, Front::default());
        front.reset(line);
        Self {
            goal,
            line,
            relaxed: Relaxed::new(plan.floor, plan.planned.times()),
            paths: Paths::new(goal),
            order: Vec::new(),
            ends: Vec::new(),
            fronts: vec![(front, Tab::new(goal.metric)); plan.jobs() + 1],
            row: vec![[0.0]; plan.stages()],
        }
    }

    fn cost_so_far(&self) -> f64 {
        self.fronts[self.order.len()].1.cost(self.goal.metric, 0, self.order.len())
    }

    /// What the jobs so far cost, with the least that the open ones add.
    fn relaxed_bound(&mut self, open: &[usize], metric: Metric) -> f64 {
        let rest = self
            .relaxed
            .cost(metric, &Outlook { jobs: open, starts: &[], free: &self.fronts[self.order.len()].0.free });
        match metric {
            _ if self.order.is_empty() => rest,
            Makespan | MaxLateness => rest.max(self.cost_so_far()),
            _ => rest + self.cost_so_far(),
        }
    }
}

impl Tree for OnLine<'_> {
    fn branch(&mut self, open: &[usize], best: &Found, children: &mut Vec<(f64, usize)>, budget: &mut Budget) {
        let metric = self.goal.metric;
        // The paths alone say more about a variance, and in less time.
        let bound = if metric == Ctv || open.len() < 3 { f64::MIN } else { self.relaxed_bound(open, metric) };
        budget.spend(if bound > f64::MIN { (20 * open.len() * self.row.len()) as f64 } else { 0.0 });
        if !beats(bound, best.cost) {
            return;
        }
        children.extend(open.iter().map(|&job| (bound, job)));
        if open.len() >= 3 {
            self.paths.raise(&self.fronts[self.order.len()].0, &self.ends, best, children, budget);
        }
    }

    fn push(&mut self, job: usize) {
        let (plan, metric) = (self.goal.plan, self.goal.metric);
        let [(before, tab_before), (front, tab), ..] = &mut self.fronts[self.order.len()..] else { return };
        front.copy(before);
        let end = settle(plan.floor, plan.planned.times().table, self.line, job, front, &mut self.row);
        *tab = *tab_before;
        tab.add(metric, &end, || terms(plan.floor, job));
        self.order.push(job);
        self.ends.push(end[0]);
    }

    fn pop(&mut self, _: usize) {
        self.order.pop();
        self.ends.pop();
    }

    fn leaf(&mut self, _: &mut Budget) -> (Vec<usize>, f64) {
        (self.order.clone(), self.cost_so_far())
    }
}
