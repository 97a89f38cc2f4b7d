//! Annealing for lines of banks. The first stage takes the jobs in a given order, and each later one as they come, but for
//! a lead that a job may be given there. A line that is run backwards has other such plans, so both directions are tried.

use super::board::Layout;
use super::network::{Grains, Network};
use crate::search::budget::Budget;
use rand::RngExt;
use rand_pcg::Pcg64Mcg;

/// What a stage has of a job.
#[derive(Clone, Copy)]
struct Visit {
    lag: Grains,
    time: Grains,
    /// Added to its end here, for its turn at the next stage.
    delay: Grains,
}

/// A line whose jobs all pass the same banks of like machines, seen in one direction.
#[derive(Clone)]
pub(in crate::search) struct Listing {
    is_backwards: bool,
    banks: Vec<Vec<usize>>,
    visits: Vec<Vec<Visit>>,
    mean_time: f64,
    /// Per stage, and then past the last: the jobs in their turns, each in the low half with its turn's time in the high one.
    queues: Vec<Vec<u64>>,
    trial: Vec<Vec<u64>>,
    /// The longest path.
    length: Grains,
}

impl Listing {
    /// `None` if the network is no such line.
    pub(in crate::search) fn search(
        network: &Network,
        least: Grains,
        rng: &mut Pcg64Mcg,
        budget: &mut Budget,
    ) -> Option<Layout> {
        // Temperatures, and the share of the moves that give a lead.
        const ORDERS: [f64; 3] = [0.025, 0.006, 0.0];
        const LEADS: [f64; 3] = [0.004, 0.001, 0.8];
        let mut both = [Self::of(network, false)?, Self::of(network, true)?];
        both.iter_mut().for_each(|listing| budget.part(0.06, |budget| listing.anneal(ORDERS, least, rng, budget)));
        let listing = both.iter_mut().min_by_key(|listing| listing.length)?;
        budget.part(0.6, |budget| listing.anneal(ORDERS, least, rng, budget));
        listing.anneal(LEADS, least, rng, budget);
        Some(listing.layout())
    }

    fn of(network: &Network, is_backwards: bool) -> Option<Self> {
        let (count, jobs) = (network.jobs.first()?.tasks.len(), network.jobs.len());
        let bank = |task: usize| network.tasks[task].options.iter().map(|option| option.0);
        let is_like = |(task, stage)| {
            bank(task).eq(bank(stage)) && network.tasks[task].options.windows(2).all(|pair| pair[0].1 == pair[1].1)
        };
        let mut machines = std::collections::HashSet::new();
        let is_line = (0..count).flat_map(bank).all(|machine| machines.insert(machine))
            && network.jobs.iter().all(|chain| chain.tasks.len() == count && chain.tasks.clone().zip(0..).all(is_like));
        if !is_line
            || !network.has_choices()
            || network.has_setups()
            || network.machines.iter().any(|own| own.ready > 0)
        {
            return None;
        }
        let stage = |place: usize| if is_backwards { count - 1 - place } else { place };
        // The lags before the tasks and then the tail, which backwards swap their ends.
        let gap = |job: usize, place: usize| match if is_backwards { count - place } else { place } {
            place if place == count => network.jobs[job].tail,
            place => network.tasks[job * count + place].lag,
        };
        let mean_time = network.mean_time();
        let visit = |place: usize, job: usize| {
            let delay = if place + 1 < count { gap(job, place + 1) + mean_time as Grains } else { gap(job, count) };
            Visit { lag: gap(job, place), time: network.tasks[job * count + stage(place)].options[0].1, delay }
        };
        let queues = vec![Vec::from_iter(0..jobs as u64); count + 1];
        Some(Self {
            is_backwards,
            banks: (0..count).map(|place| bank(stage(place)).collect()).collect(),
            visits: (0..count).map(|place| (0..jobs).map(|job| visit(place, job)).collect()).collect(),
            mean_time,
            trial: queues.clone(),
            queues,
            length: Grains::MAX,
        })
    }

    /// Runs the trial from a stage on. Gives the longest path, and a cost that also minds the other machines' last ends.
    #[inline(always)]
    fn run(&mut self, first: usize) -> (Grains, f64) {
        let count = self.banks.len();
        for stage in first..count {
            let (before, after) = self.trial.split_at_mut(stage + 1);
            let queue = if stage == first && first > 0 { &self.queues[stage] } else { &before[stage] };
            let pass = Pass {
                queue,
                visits: &self.visits[stage],
                earlier: stage.checked_sub(1).map(|stage| &self.visits[stage][..]),
            };
            match self.banks[stage].len() {
                1 => pass.run(&mut [0; 1], &mut after[0]),
                2 => pass.run(&mut [0; 2], &mut after[0]),
                3 => pass.run(&mut [0; 3], &mut after[0]),
                4 => pass.run(&mut [0; 4], &mut after[0]),
                5 => pass.run(&mut [0; 5], &mut after[0]),
                machines => pass.run(&mut vec![0; machines], &mut after[0]),
            }
            sort(&mut after[0]);
        }
        let last =
            self.trial[count].iter().rev().take(self.banks[count - 1].len()).map(|&entry| (entry >> 32) as Grains);
        let length = last.clone().next().unwrap_or(0);
        (length, 0.35 * f64::from(length) + 0.65 * last.clone().map(f64::from).sum::<f64>() / last.count() as f64)
    }

    fn layout(&self) -> Layout {
        let (count, jobs) = (self.banks.len(), self.queues[0].len());
        let (mut layout, mut ends) = (Layout { order: Vec::new(), machines: vec![0; count * jobs] }, vec![0; jobs]);
        for (place, bank) in self.banks.iter().enumerate() {
            let mut free = vec![0; bank.len()];
            for job in self.queues[place].iter().map(|&entry| entry as u32 as usize) {
                let (visit, first) =
                    (self.visits[place][job], (0..free.len()).min_by_key(|&own| free[own]).unwrap_or(0));
                ends[job] = free[first].max(ends[job] + visit.lag) + visit.time;
                free[first] = ends[job];
                let task = job * count + if self.is_backwards { count - 1 - place } else { place };
                layout.order.push(task as u32);
                layout.machines[task] = bank[first] as u32;
            }
        }
        if self.is_backwards {
            layout.order.reverse();
        }
        layout
    }

    /// Cools from `heat` to `cold`, both as shares of a mean time, and ends as the best that it met.
    fn anneal(&mut self, [heat, cold, leads]: [f64; 3], least: Grains, rng: &mut Pcg64Mcg, budget: &mut Budget) {
        let (total, jobs, count) = (budget.left(), self.queues[0].len(), self.banks.len());
        self.trial[0].clone_from(&self.queues[0]);
        let (mut cost, mut best, mut temperature);
        (self.length, cost) = self.run(0);
        self.queues.clone_from(&self.trial);
        (best, temperature) = (self.clone(), 0.0);
        let mut step = 0;
        while !budget.is_spent() && best.length > least {
            if step % 64 == 0 {
                temperature = self.mean_time * cold * libm::pow(heat / cold, budget.left() / total);
            }
            step += 1;
            let (one, first) = (
                rng.random_range(0..jobs),
                if count > 1 && rng.random_bool(leads) { rng.random_range(1..count) } else { 0 },
            );
            let stage = first.saturating_sub(1);
            let old = self.visits[stage][one].delay;
            if stage == 0 {
                self.trial[0].clone_from(&self.queues[0]);
            }
            if first == 0 {
                let other = if rng.random_bool(0.5) {
                    rng.random_range(one.saturating_sub(8)..jobs.min(one + 9))
                } else {
                    rng.random_range(0..jobs)
                };
                match rng.random_bool(0.6) {
                    true => self.trial[0].swap(one, other),
                    false if one < other => self.trial[0][one..=other].rotate_left(1),
                    false => self.trial[0][other..=one].rotate_right(1),
                }
            } else {
                let lead = if rng.random_bool(0.4) { 0.0 } else { rng.random_range(-0.5..0.5) };
                self.visits[stage][one].delay = self.visits[first][one].lag + (self.mean_time * (1.0 + lead)) as Grains;
            }
            let (length, new) = self.run(stage);
            budget.spend((100 + 6 * jobs * (count - stage)) as f64);
            if new > cost && new - cost > -temperature * libm::log(rng.random()) {
                self.visits[stage][one].delay = old;
                continue;
            }
            let from = if stage == 0 { 0 } else { first };
            self.queues[from..].swap_with_slice(&mut self.trial[from..]);
            (self.length, cost) = (length, new);
            if length < best.length {
                best.clone_from(self);
            }
        }
        *self = best;
    }
}

/// One stage's work on its queue.
struct Pass<'a> {
    queue: &'a [u64],
    visits: &'a [Visit],
    earlier: Option<&'a [Visit]>,
}

impl Pass<'_> {
    /// `free` are the machines' ends, and stay in rising order.
    #[inline(always)]
    fn run(self, free: &mut [Grains], out: &mut [u64]) {
        for (&entry, out) in self.queue.iter().zip(out) {
            let (job, turn) = (entry as u32 as usize, (entry >> 32) as Grains);
            let (visit, ready) = (self.visits[job], self.earlier.map_or(0, |earlier| turn - earlier[job].delay));
            let mut end = free[0].max(ready + visit.lag) + visit.time;
            *out = ((end + visit.delay) as u64) << 32 | job as u64;
            for place in 1..free.len() {
                (free[place - 1], end) = (end.min(free[place]), end.max(free[place]));
            }
            free[free.len() - 1] = end;
        }
    }
}

/// Ends are nearly in order, and a small window that takes no branch puts most of them right.
#[inline(always)]
fn sort(queue: &mut [u64]) {
    const WINDOW: usize = 6;
    let mut held = [0; WINDOW];
    for place in 0..queue.len() + WINDOW {
        let next = queue.get(place).copied().unwrap_or(u64::MAX);
        let (out, mut rest) = (next.min(held[0]), next.max(held[0]));
        for slot in 1..WINDOW {
            (held[slot - 1], rest) = (rest.min(held[slot]), rest.max(held[slot]));
        }
        held[WINDOW - 1] = rest;
        if let Some(mut to) = place.checked_sub(WINDOW) {
            while to > 0 && queue[to - 1] > out {
                queue[to] = queue[to - 1];
                to -= 1;
            }
            queue[to] = out;
        }
    }
}
