//! The tree for any shop. Later jobs can overtake or hold up earlier ones, so the start of an order settles only how
//! soon the first stage can take each job.

use super::{Budget, Found, Goal, Tree};
use crate::policy::bound::{Outlook, Relaxed};
use crate::policy::packing::least;
use crate::search::order::simulated::Simulated;

pub(super) struct AnyShop<'a> {
    goal: &'a Goal<'a>,
    simulated: Simulated<'a>,
    relaxed: Relaxed<'a>,
    order: Vec<usize>,
    counted: Vec<usize>,
    /// Whether the first stage takes all jobs strictly in order, and that gives a bound.
    in_order: bool,
}

impl<'a> AnyShop<'a> {
    pub(super) fn new(goal: &'a Goal<'a>) -> Self {
        let (plan, floor) = (goal.plan, goal.plan.floor);
        let counts = |job: &usize| floor.jobs.list[*job].release >= floor.shop.warmup;
        Self {
            goal,
            simulated: Simulated::new(goal),
            relaxed: Relaxed::new(floor, plan.planned.times()),
            order: Vec::new(),
            counted: (0..plan.jobs()).filter(counts).collect(),
            // The relaxed shop is a flow shop, and knows nothing of the metrics of which more is better.
            in_order: plan.assigner.is_none()
                && plan.release.is_none()
                && floor.keeps_to(crate::engine::Features::FLOW_SHOP)
                && goal.metric.cost(1.0) > 0.0
                && (0..plan.jobs()).all(|job| plan.eligible(job, 0).count() == plan.machines(0)),
        }
    }

    fn bound(&mut self) -> f64 {
        let plan = self.goal.plan;
        let (mut free, mut now) = (vec![0.0; plan.machines(0)], 0.0f64);
        let mut starts = vec![f64::NAN; plan.jobs()];
        for &job in &self.order {
            let machine = least(&free);
            now = now.max(free[machine]).max(plan.floor.jobs.list[job].release as f64);
            (starts[job], free[machine]) = (now, now + self.relaxed.time(job, 0));
        }
        let next = now.max(free[least(&free)]);
        let open: Vec<usize> = self.counted.iter().copied().filter(|&job| starts[job].is_nan()).collect();
        starts.iter_mut().filter(|start| start.is_nan()).for_each(|start| *start = next);
        let metric = self.goal.metric;
        let mut cost = |jobs| self.relaxed.cost(metric, &Outlook { jobs, starts: &starts, free: &[] });
        // The open jobs by themselves all start late, which a bound over all jobs cannot see.
        let alone = if metric == crate::model::Metric::Makespan && !open.is_empty() { cost(&open) } else { f64::MIN };
        cost(&self.counted).max(alone)
    }
}

impl Tree for AnyShop<'_> {
    fn branch(&mut self, open: &[usize], _: &Found, children: &mut Vec<(f64, usize)>, budget: &mut Budget) {
        for &job in open {
            self.order.push(job);
            // Near the leaves, running an order is cheaper than bounding it.
            let worthwhile = self.in_order && open.len() > 3 && !self.counted.is_empty() && !budget.is_spent();
            children.push((if worthwhile { self.bound() } else { f64::MIN }, job));
            budget.spend(if worthwhile { 40.0 * self.goal.plan.floor.jobs.operations.len() as f64 } else { 10.0 });
            self.order.pop();
        }
    }

    fn push(&mut self, job: usize) {
        self.order.push(job);
    }

    fn pop(&mut self, _: usize) {
        self.order.pop();
    }

    fn leaf(&mut self, budget: &mut Budget) -> (Vec<usize>, f64) {
        (self.order.clone(), self.simulated.cost(&self.order, self.goal.plan.planned.times(), budget))
    }
}
