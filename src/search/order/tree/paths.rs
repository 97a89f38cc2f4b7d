//! A bound for lines that sees learning, and the variance of completion times.
//!
//! A completion is at least the length of any path through the grid of places and stages. A mix of paths gives each
//! cell a weight, whatever job stands there, so the least weighted sum is an assignment of jobs to places.
//!
//! For the variance, any weights y that add up to 0 give Σ(C − mean)² ≥ (Σ y·C)² / Σ y². Early places have negative
//! weights, which is sound as long as the paths of later places run back along the last stage to cancel them.
//!
//! The weights and paths are those of a trial order, averaged over a few rounds in which the assignment gives the
//! next trial.

use super::{Budget, Found, Goal, beats};
use crate::engine::Front;
use crate::model::{Metric::*, TICKS_PER_UNIT};
use crate::random::higher;
use crate::search::order::{matching::Matching, slots::time_on_line};

/// Assignments of more jobs take too long to be worth it.
const MOST_OPEN: usize = 40;
/// How far a round moves the weights and paths towards its own trial order's.
const BLEND: f64 = 0.06;

/// A mix of paths.
#[derive(Clone, Default)]
struct Mix {
    /// Per place, of all jobs.
    weights: Vec<f64>,
    /// Per place and stage, of the open places.
    flow: Vec<f64>,
    /// The part of that which goes on to the place before, and not to the stage before.
    back: Vec<f64>,
}

pub(super) struct Paths<'a> {
    goal: &'a Goal<'a>,
    /// Per place, job and stage.
    times: Vec<f64>,
    /// Per depth: the node's mix, which its children start from, and its last trial order.
    mixes: Vec<(Mix, Vec<usize>)>,
    fresh: Mix,
    grid: Vec<f64>,
    costs: Vec<f64>,
    matching: Matching,
}

impl<'a> Paths<'a> {
    pub(super) fn new(goal: &'a Goal<'a>) -> Self {
        let (plan, jobs, stages) = (goal.plan, goal.plan.jobs(), goal.plan.stages());
        let time = |index: usize| {
            let (place, job) = (jobs - 1 - index / (jobs * stages), index / stages % jobs);
            time_on_line(plan.floor, plan.planned.times().table, job, index % stages, place)
        };
        let covered = matches!(goal.metric, Makespan | TotalCompletion | Ctv);
        Self {
            goal,
            times: (0..if covered { jobs.min(MOST_OPEN) * jobs * stages } else { 0 }).map(time).collect(),
            mixes: vec![Default::default(); jobs + 1],
            fresh: Mix::default(),
            grid: Vec::new(),
            costs: Vec::new(),
            matching: Matching::default(),
        }
    }

    fn row(&self, place: usize, job: usize) -> &[f64] {
        let (jobs, stages) = (self.goal.plan.jobs(), self.goal.plan.stages());
        &self.times[((jobs - 1 - place) * jobs + job) * stages..][..stages]
    }

    /// Raises the bounds of `children`, which are the open jobs after those that ended at `ends`.
    pub(super) fn raise(
        &mut self,
        front: &Front<1>,
        ends: &[f64],
        best: &Found,
        children: &mut [(f64, usize)],
        budget: &mut Budget,
    ) {
        let (depth, open, stages) = (ends.len(), children.len(), front.free.len());
        if self.times.is_empty() || open > MOST_OPEN {
            return;
        }
        let (mut mix, mut trial) = std::mem::take(&mut self.mixes[depth]);
        let inherited = depth > 0 && open < MOST_OPEN;
        let (parent, parent_trial) = &self.mixes[depth.saturating_sub(1)];
        trial.clear();
        let known = if inherited { parent_trial } else { &best.order };
        trial.extend(known.iter().filter(|&&job| children.iter().any(|child| child.1 == job)));
        if inherited {
            mix.weights.clone_from(&parent.weights);
            for (own, from) in [(&mut mix.flow, &parent.flow), (&mut mix.back, &parent.back)] {
                own.clear();
                own.extend(&from[stages..]);
            }
        }
        for round in 0..if open > 8 { 4 * (open - 6) } else { 4 } {
            self.trace(front, ends, &trial);
            let rate = if inherited || round > 0 { BLEND } else { 1.0 };
            let Mix { weights, flow, back } = &self.fresh;
            for (mixed, fresh) in [(&mut mix.weights, weights), (&mut mix.flow, flow), (&mut mix.back, back)] {
                mixed.resize(fresh.len(), 0.0);
                mixed.iter_mut().zip(fresh).for_each(|(mixed, fresh)| *mixed += rate * (fresh - *mixed));
            }
            budget.spend((3 * open * (open + 8) * stages) as f64);
            if !self.assign(&mix, front, ends, children, budget)
                || !children.iter().any(|child| beats(child.0, best.cost))
            {
                break;
            }
            trial.iter_mut().zip(&self.matching.column_of).for_each(|(job, &column)| *job = children[column].1);
        }
        self.mixes[depth] = (mix, trial);
    }

    /// Runs the trial order with unlimited buffers, and sets `fresh` to its weights and critical paths.
    fn trace(&mut self, front: &Front<1>, ends: &[f64], trial: &[usize]) {
        let (depth, stages) = (ends.len(), front.free.len());
        let mut grid = std::mem::take(&mut self.grid);
        grid.clear();
        grid.extend(front.free.as_flattened());
        for (index, &job) in trial.iter().enumerate() {
            let mut end = 0.0;
            for (stage, time) in self.row(depth + index, job).iter().enumerate() {
                end = higher(end, grid[index * stages + stage]) + time;
                grid.push(end);
            }
        }
        let Mix { weights, flow, back } = &mut self.fresh;
        weights.clear();
        weights.extend(ends.iter().chain(grid.iter().skip(2 * stages - 1).step_by(stages)));
        let (mean, last) = (weights.iter().sum::<f64>() / weights.len() as f64, weights.len() - 1);
        for (place, weight) in weights.iter_mut().enumerate() {
            *weight = match self.goal.metric {
                Ctv => *weight - mean,
                Makespan => f64::from(place == last),
                _ => 1.0,
            };
        }
        flow.clear();
        flow.resize(trial.len() * stages, 0.0);
        back.clear();
        back.resize(flow.len() + stages, 0.0);
        // No more may leave the last stage than leaves enough there for the negative weights.
        let mut spare = higher(weights[depth..].iter().sum(), 0.0);
        for index in (0..trial.len()).rev() {
            let mut coming = weights[depth + index];
            for stage in (0..stages).rev() {
                let through = higher(coming + back[(index + 1) * stages + stage], 0.0);
                let waited = stage > 0 && grid[(index + 1) * stages + stage - 1] > grid[index * stages + stage];
                coming = if waited { through } else { 0.0 };
                if stage == stages - 1 {
                    coming = coming.min(spare);
                    spare -= coming;
                }
                (flow[index * stages + stage], back[index * stages + stage]) = (through, through - coming);
            }
        }
        self.grid = grid;
    }

    /// Raises each child's bound by the mix. Returns false if the budget ran out.
    fn assign(
        &mut self,
        mix: &Mix,
        front: &Front<1>,
        ends: &[f64],
        children: &mut [(f64, usize)],
        budget: &mut Budget,
    ) -> bool {
        let (depth, open, stages) = (ends.len(), children.len(), front.free.len());
        let mut costs = std::mem::take(&mut self.costs);
        costs.clear();
        for (index, flow) in mix.flow.chunks(stages).enumerate() {
            let cost = |job| self.row(depth + index, job).iter().zip(flow).map(|(time, flow)| time * flow).sum::<f64>();
            costs.extend(children.iter().map(|child| cost(child.1)));
        }
        self.costs = costs;
        let Some(mut sum) = self.matching.solve(&self.costs, open, budget) else { return false };
        sum += ends.iter().zip(&mix.weights).map(|(end, weight)| end * weight).sum::<f64>();
        sum += front.free.iter().zip(&mix.back).map(|(free, back)| free[0] * back).sum::<f64>();
        let squares: f64 = mix.weights.iter().map(|weight| weight * weight).sum();
        for (column, child) in children.iter_mut().enumerate() {
            let extra = self.costs[column] - self.matching.row_price[0] - self.matching.column_price[column];
            let value = (sum + extra) / TICKS_PER_UNIT;
            let bound = if self.goal.metric == Ctv { higher(value, 0.0).powi(2) / higher(squares, 1.0) } else { value };
            child.0 = higher(child.0, bound * (1.0 - 1e-13));
        }
        true
    }
}
