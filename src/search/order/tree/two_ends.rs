//! The tree for the makespan of a line with unlimited buffers. Each node grows the end of the order that leaves
//! fewer children, which Gmys, Mezmaz, Melab and Tuyttens (2020) found to matter more than a stronger bound.

use super::{Budget, Found, Goal, Tree, beats};
use crate::model::TICKS_PER_UNIT;
use crate::random::{higher, lower};

pub(super) struct TwoEnds<'a> {
    times: &'a [f64],
    stages: usize,
    /// For the front and the back: their jobs, and a row of lengths per job, after one for no job.
    jobs: [Vec<usize>; 2],
    ends: [Vec<f64>; 2],
    work_left: Vec<f64>,
    /// Per depth, the side that it grows.
    sides: Vec<usize>,
    other: Vec<(f64, usize)>,
}

impl<'a> TwoEnds<'a> {
    pub(super) fn new(goal: &'a Goal) -> Self {
        let (times, stages) = (goal.times(), goal.plan.stages());
        Self {
            times,
            stages,
            jobs: Default::default(),
            ends: [vec![0.0; stages], vec![0.0; stages]],
            work_left: (0..stages).map(|stage| times.iter().skip(stage).step_by(stages).sum()).collect(),
            sides: vec![0; goal.plan.jobs()],
            other: Vec::new(),
        }
    }

    fn row(&self, side: usize) -> &[f64] {
        &self.ends[side][self.ends[side].len() - self.stages..]
    }

    fn depth(&self) -> usize {
        self.jobs[0].len() + self.jobs[1].len()
    }

    fn route(&self, side: usize) -> impl Iterator<Item = usize> + use<> {
        let last = self.stages - 1;
        (0..=last).map(move |step| if side == 0 { step } else { last - step })
    }

    /// For each stage, the least that lies beyond it on one side, counting that some open job must come next there.
    fn margins(&self, side: usize, open: &[usize]) -> Vec<f64> {
        let (row, mut margins) = (self.row(side), vec![f64::INFINITY; self.stages]);
        for &job in open {
            let mut end = 0.0;
            for stage in self.route(side) {
                let start = higher(end, row[stage]);
                margins[stage] = lower(margins[stage], start);
                end = start + self.times[job * self.stages + stage];
            }
        }
        margins
    }

    fn bound_side(&self, side: usize, open: &[usize], to_beat: f64, children: &mut Vec<(f64, usize)>) {
        let (own, beyond) = (self.row(side), self.margins(1 - side, open));
        children.clear();
        for &job in open {
            let (mut end, mut bound) = (0.0, 0.0);
            for stage in self.route(side) {
                let start = higher(end, own[stage]);
                bound = higher(bound, start + self.work_left[stage] + beyond[stage]);
                end = start + self.times[job * self.stages + stage];
            }
            if beats(bound / TICKS_PER_UNIT, to_beat) {
                children.push((bound / TICKS_PER_UNIT, job));
            }
        }
    }
}

impl Tree for TwoEnds<'_> {
    fn branch(&mut self, open: &[usize], best: &Found, children: &mut Vec<(f64, usize)>, budget: &mut Budget) {
        let mut other = std::mem::take(&mut self.other);
        self.bound_side(0, open, best.cost, children);
        self.bound_side(1, open, best.cost, &mut other);
        let promise = |children: &[(f64, usize)]| children.iter().map(|child| best.cost - child.0).sum::<f64>();
        let at_back = (other.len(), promise(&other)) < (children.len(), promise(children));
        if at_back {
            std::mem::swap(children, &mut other);
        }
        let depth = self.depth();
        (self.sides[depth], self.other) = (usize::from(at_back), other);
        budget.spend((open.len() * self.stages) as f64 * 7.0);
    }

    fn push(&mut self, job: usize) {
        let side = self.sides[self.depth()];
        let (row, mut end) = (self.ends[side].len(), 0.0);
        self.ends[side].extend_from_within(row - self.stages..);
        for stage in self.route(side) {
            let time = self.times[job * self.stages + stage];
            end = higher(end, self.ends[side][row + stage]) + time;
            self.ends[side][row + stage] = end;
            self.work_left[stage] -= time;
        }
        self.jobs[side].push(job);
    }

    fn pop(&mut self, job: usize) {
        let side = self.sides[self.depth() - 1];
        self.jobs[side].pop();
        self.ends[side].truncate((self.jobs[side].len() + 1) * self.stages);
        for stage in 0..self.stages {
            self.work_left[stage] += self.times[job * self.stages + stage];
        }
    }

    fn leaf(&mut self, _: &mut Budget) -> (Vec<usize>, f64) {
        let makespan = self.row(0).iter().zip(self.row(1)).map(|(front, back)| front + back).fold(0.0, f64::max);
        (self.jobs[0].iter().chain(self.jobs[1].iter().rev()).copied().collect(), makespan / TICKS_PER_UNIT)
    }
}
