//! Annealing with each move worked out in full, for `N` sets of times side by side. It serves the sums over jobs, which no
//! one path decides, and plans for uncertain times.

use super::board::{Board, Layout, Move};
use super::network::Network;
use crate::random::{higher, vectorised};
use crate::search::budget::Budget;
use rand::RngExt;
use rand_pcg::Pcg64Mcg;

/// What a job's end costs.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::search) enum Charge {
    /// Only the latest counts, with its tail.
    Longest,
    Tardiness,
    Tardy,
}

#[derive(Clone)]
pub(in crate::search) struct Aim {
    pub charge: Charge,
    /// Per job, its due date and its weight.
    pub terms: Vec<(f32, f32)>,
}

/// Several rows of times for each task on each of its machines. A set of samples takes one row for each task at random,
/// so new sets cost no new draws.
pub(in crate::search) struct Samples<const N: usize> {
    pub rows: Vec<[f32; N]>,
    pub variants: usize,
    /// Per task and option, its first row.
    pub firsts: Vec<Vec<usize>>,
}

impl Samples<1> {
    pub(in crate::search) fn planned(network: &Network) -> Self {
        let mut rows = Vec::new();
        let mut add = |time: f32| {
            rows.push([time]);
            rows.len() - 1
        };
        let firsts =
            network.tasks.iter().map(|task| task.options.iter().map(|option| add(option.1 as f32)).collect()).collect();
        Self { rows, variants: 1, firsts }
    }
}

/// One set of `N` samples.
struct Layer<const N: usize> {
    variants: Vec<u8>,
    ends: Vec<[f32; N]>,
}

pub(in crate::search) struct Annealing<'a, const N: usize> {
    board: Board<'a>,
    aim: &'a Aim,
    samples: &'a Samples<N>,
    /// One number for the samples' costs, which it may reorder.
    risk: &'a dyn Fn(&mut [f32]) -> f64,
    layers: Vec<Layer<N>>,
    /// Per task, its first row on its present machine.
    firsts: Vec<usize>,
    /// The ends hold up to this place in the order.
    sound: usize,
    costs: Vec<f32>,
    path: Vec<u32>,
}

impl<'a, const N: usize> Annealing<'a, N> {
    pub(in crate::search) fn new(
        network: &'a Network,
        start: &Layout,
        (aim, samples): (&'a Aim, &'a Samples<N>),
        risk: &'a dyn Fn(&mut [f32]) -> f64,
    ) -> Self {
        let (board, (layers, firsts, costs, path)) = (Board::new(network, start), Default::default());
        let mut annealing = Self { board, aim, samples, risk, layers, firsts, sound: 0, costs, path };
        annealing.set(start);
        annealing
    }

    pub(in crate::search) fn set(&mut self, layout: &Layout) {
        self.board.set(layout);
        self.firsts = (0..self.board.none()).map(|task| self.first_row(task)).collect();
        self.sound = 0;
    }

    pub(in crate::search) fn layout(&self) -> Layout {
        let mut layout = Layout::default();
        self.board.keep(&mut layout);
        layout
    }

    fn first_row(&self, task: usize) -> usize {
        let option = self.board.network.tasks[task]
            .options
            .iter()
            .position(|option| option.0 == self.board.machine_of[task] as usize);
        self.samples.firsts[task][option.unwrap_or(0)]
    }

    pub(in crate::search) fn resample(&mut self, layers: usize, rng: &mut Pcg64Mcg) {
        let count = self.board.none();
        self.layers.resize_with(layers, || Layer { variants: vec![0; count], ends: vec![[0.0; N]; count + 1] });
        self.layers
            .iter_mut()
            .flat_map(|layer| &mut layer.variants)
            .for_each(|variant| *variant = rng.random_range(0..self.samples.variants) as u8);
        self.sound = 0;
    }

    pub(in crate::search) fn cost(&mut self, budget: &mut Budget) -> f64 {
        let from = self.board.take_changes().min(std::mem::replace(&mut self.sound, usize::MAX));
        let Self { board, aim, samples, layers, firsts, costs, .. } = self;
        costs.clear();
        vectorised(
            #[inline(always)]
            || {
                for Layer { variants, ends } in layers.iter_mut() {
                    for task in board.order[from..].iter().map(|&task| task as usize) {
                        let (links, time) =
                            (&board.before[task], &samples.rows[firsts[task] + variants[task] as usize]);
                        let (job, machine, mut end) =
                            (&ends[links.job as usize], &ends[links.machine as usize], [0.0; N]);
                        let (job_gap, machine_gap) = (links.job_gap as f32, links.machine_gap as f32);
                        for lane in 0..N {
                            end[lane] = higher(job[lane] + job_gap, machine[lane] + machine_gap) + time[lane];
                        }
                        ends[task] = end;
                    }
                    costs.extend(total(board.network, aim, ends));
                }
            },
        );
        budget.spend((60 + layers.len() * (board.none() - from + board.network.jobs.len()) * (3 + N / 8)) as f64);
        (self.risk)(costs)
    }

    /// Follows back, in one sample, what holds up a job that costs something. The ends must be up to date.
    fn find_path(&mut self, rng: &mut Pcg64Mcg) {
        let (network, ends, lane) =
            (self.board.network, &self.layers[rng.random_range(0..self.layers.len())].ends, rng.random_range(0..N));
        let reach = |job: &usize| ends[network.jobs[*job].tasks.end - 1][lane] + network.jobs[*job].tail as f32;
        let first = rng.random_range(0..network.jobs.len());
        let mut jobs = (first..network.jobs.len()).chain(0..first);
        let job = match self.aim.charge {
            Charge::Longest => jobs.max_by(|a, b| reach(a).total_cmp(&reach(b))),
            _ => jobs.find(|job| reach(job) > self.aim.terms[*job].0 && self.aim.terms[*job].1 > 0.0),
        };
        let mut task = network.jobs[job.unwrap_or(first)].tasks.end - 1;
        self.path.clear();
        while task < self.board.none() {
            self.path.push(task as u32);
            let own = &self.board.before[task];
            let is_by_machine = ends[own.machine as usize][lane] + own.machine_gap as f32
                >= ends[own.job as usize][lane] + own.job_gap as f32;
            task = if is_by_machine { own.machine } else { own.job } as usize;
        }
    }

    fn propose(&self, rng: &mut Pcg64Mcg) -> Option<Move> {
        let (board, at) = (&self.board, rng.random_range(0..self.path.len()));
        let (here, options) =
            (board.undoing(self.path[at] as usize), &board.network.tasks[self.path[at] as usize].options);
        let machine = options[rng.random_range(0..options.len())].0;
        if machine != here.machine && rng.random_bool(0.5) {
            let place =
                board.lines[machine].partition_point(|&other| board.rank_of[other as usize] < board.rank_of[here.task]);
            return Some(Move {
                machine,
                place: (place + rng.random_range(0..3)).saturating_sub(1).min(board.lines[machine].len()),
                ..here
            });
        }
        let earlier = self.path.get(at + 1).filter(|&&earlier| earlier == board.before[here.task].machine)?;
        let far = if rng.random_bool(0.4) { rng.random_range(1..4) } else { 0 };
        Some(match rng.random_bool(0.5) {
            true => Move { place: (here.place - 1).saturating_sub(far), ..here },
            false => Move {
                task: *earlier as usize,
                place: (here.place + far).min(board.lines[here.machine].len() - 1),
                ..here
            },
        })
    }

    fn make(&mut self, step: Move) -> bool {
        let is_made = self.board.make(step);
        self.firsts[step.task] = self.first_row(step.task);
        is_made
    }

    /// Cools from `heat` to `cold`, both as shares of what a mean time on a critical path costs. `seen` is given each
    /// cost that it comes to, and says whether to go on.
    pub(in crate::search) fn cool(
        &mut self,
        [heat, cold]: [f64; 2],
        rng: &mut Pcg64Mcg,
        budget: &mut Budget,
        mut seen: impl FnMut(&Self, f64) -> bool,
    ) {
        let (total, mut cost, mut until_new) = (budget.left(), self.cost(budget), 0);
        let weights = self.aim.terms.iter().map(|term| f64::from(term.1)).sum::<f64>() / self.aim.terms.len() as f64;
        let scale = match self.aim.charge {
            Charge::Longest => self.board.network.mean_time(),
            Charge::Tardiness => self.board.network.mean_time() * weights,
            Charge::Tardy => 0.3 * weights,
        };
        while !budget.is_spent() {
            if N > 1 && until_new == 0 {
                self.resample(self.layers.len(), rng);
                until_new = 20;
            }
            until_new -= usize::from(N > 1);
            cost = if self.sound < usize::MAX { self.cost(budget) } else { cost };
            self.find_path(rng);
            budget.spend(100.0 + 20.0 * self.path.len() as f64);
            let temperature = scale * cold * libm::pow(heat / cold, budget.left() / total);
            for _ in 0..self.path.len() {
                let Some(step) = self.propose(rng) else { continue };
                let back = self.board.undoing(step.task);
                if !self.make(step) {
                    continue;
                }
                let (from, new) = (self.board.changed.0, self.cost(budget));
                if new <= cost || new - cost <= -temperature * libm::log(rng.random()) {
                    cost = new;
                    if !seen(self, cost) {
                        return;
                    }
                    break;
                }
                self.make(back);
                self.sound = from;
            }
        }
    }
}

#[inline(always)]
fn total<const N: usize>(network: &Network, aim: &Aim, ends: &[[f32; N]]) -> [f32; N] {
    let mut total = [0.0; N];
    for (chain, &(due, weight)) in network.jobs.iter().zip(&aim.terms) {
        let (end, tail) = (&ends[chain.tasks.end - 1], chain.tail as f32);
        // Tardiness tells apart plans with as many late jobs, and never outweighs one.
        let hint = 0.5 / (aim.terms.len() as f32 * due.abs().max(1.0));
        for lane in 0..N {
            let late = higher(end[lane] + tail - due, 0.0);
            total[lane] = match aim.charge {
                Charge::Longest => higher(total[lane], end[lane] + tail),
                Charge::Tardiness => total[lane] + weight * late,
                Charge::Tardy => {
                    total[lane]
                        + weight
                            * (if late > 0.0 { 1.0 } else { 0.0 } - higher(-hint * late, -0.5 / aim.terms.len() as f32))
                }
            };
        }
    }
    total
}
