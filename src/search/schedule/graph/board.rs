//! One plan of a network, with each task's end and tail kept up to date as tasks are moved.

use super::network::{Grains, Network};

/// Each task's machine, and an order of all tasks that keeps to the jobs' and gives the machines'.
#[derive(Clone, Default)]
pub(in crate::search) struct Layout {
    pub order: Vec<u32>,
    pub machines: Vec<u32>,
}

/// A task's neighbours on one side, each with the gap to it. Where there is none, it is the spare node at the end.
#[derive(Clone, Copy, Default)]
pub(super) struct Links {
    pub job: u32,
    pub machine: u32,
    pub job_gap: Grains,
    pub machine_gap: Grains,
    pub time: Grains,
}

/// Puts a task on a machine, at a place in that machine's line without it.
#[derive(Clone, Copy, Default)]
pub(super) struct Move {
    pub task: usize,
    pub machine: usize,
    pub place: usize,
}

pub(super) struct Board<'a> {
    pub network: &'a Network,
    pub lines: Vec<Vec<u32>>,
    pub machine_of: Vec<u32>,
    pub place_of: Vec<u32>,
    pub before: Vec<Links>,
    pub after: Vec<Links>,
    pub ends: Vec<Grains>,
    /// From a task's start to the end of the longest path through it.
    pub tails: Vec<Grains>,
    pub order: Vec<u32>,
    pub rank_of: Vec<u32>,
    /// The stretch of `order` that has changed since ends and tails were worked out.
    pub changed: (usize, usize),
    is_marked: Vec<bool>,
    shifted: Vec<u32>,
}

impl<'a> Board<'a> {
    pub(super) fn new(network: &'a Network, layout: &Layout) -> Self {
        let count = network.tasks.len();
        let none = Links { job: count as u32, machine: count as u32, ..Links::default() };
        let (mut before, mut after) = (vec![none; count + 1], vec![none; count + 1]);
        for chain in network.jobs.iter().filter(|chain| !chain.tasks.is_empty()) {
            for task in chain.tasks.clone().skip(1) {
                (before[task].job, after[task - 1].job) = (task as u32 - 1, task as u32);
            }
            after[chain.tasks.end - 1].job_gap = chain.tail;
        }
        let mut board = Self {
            network,
            lines: vec![Vec::new(); network.machines.len()],
            machine_of: Vec::new(),
            place_of: vec![0; count],
            before,
            after,
            ends: vec![0; count + 1],
            tails: vec![0; count + 1],
            order: Vec::new(),
            rank_of: vec![0; count],
            changed: (0, 0),
            is_marked: vec![false; count + 1],
            shifted: Vec::new(),
        };
        board.set(layout);
        board
    }

    pub(super) fn none(&self) -> usize {
        self.place_of.len()
    }

    pub(super) fn set(&mut self, layout: &Layout) {
        self.order.clone_from(&layout.order);
        self.machine_of.clone_from(&layout.machines);
        self.lines.iter_mut().for_each(Vec::clear);
        for (rank, &task) in layout.order.iter().enumerate() {
            self.rank_of[task as usize] = rank as u32;
            self.lines[layout.machines[task as usize] as usize].push(task);
            self.set_time(task as usize);
        }
        (0..self.lines.len()).for_each(|machine| self.link(machine, 0, usize::MAX));
        self.changed = (0, self.order.len());
        self.update();
    }

    pub(super) fn keep(&self, layout: &mut Layout) {
        layout.order.clone_from(&self.order);
        layout.machines.clone_from(&self.machine_of);
    }

    fn set_time(&mut self, task: usize) {
        let machine = self.machine_of[task] as usize;
        let time =
            self.network.tasks[task].options.iter().find(|option| option.0 == machine).map_or(0, |option| option.1);
        (self.before[task].time, self.after[task].time) = (time, time);
    }

    /// Links the tasks of a line from one place up to another with those before them, and the last with none.
    fn link(&mut self, machine: usize, from: usize, to: usize) {
        let (line, none) = (&self.lines[machine], self.place_of.len());
        let mut last = from.checked_sub(1).map_or(none, |place| line[place] as usize);
        for place in from..to.min(line.len()) {
            let task = line[place] as usize;
            let (job_gap, machine_gap) = self.network.gaps(machine, last, task);
            let own = &mut self.before[task];
            (own.machine, own.job_gap, own.machine_gap, self.place_of[task]) =
                (last as u32, job_gap, machine_gap, place as u32);
            let earlier = &mut self.after[own.job as usize];
            if std::mem::replace(&mut earlier.job_gap, job_gap) != job_gap && (own.job as usize) < none {
                self.changed.1 = self.changed.1.max(self.rank_of[own.job as usize] as usize + 1);
            }
            (self.after[last].machine, self.after[last].machine_gap) = (task as u32, machine_gap);
            last = task;
        }
        if to >= line.len() {
            (self.after[last].machine, self.after[last].machine_gap) = (none as u32, 0);
        }
    }

    /// Says whether it could be made without a circle. Ends and tails are left as they were.
    pub(super) fn make(&mut self, step: Move) -> bool {
        let back = self.undoing(step.task);
        self.relink(step);
        let (task, none) = (step.task, self.none());
        let (earlier, later) = (self.before[task].machine as usize, self.after[task].machine as usize);
        let is_sound = match self.rank_of[task] {
            rank if earlier < none && self.rank_of[earlier] > rank => self.shift::<true>(task, earlier),
            rank if later < none && self.rank_of[later] < rank => self.shift::<false>(task, later),
            _ => true,
        };
        if !is_sound {
            self.relink(back);
        }
        is_sound
    }

    /// The move that would bring a task back to where it is now.
    pub(super) fn undoing(&self, task: usize) -> Move {
        Move { task, machine: self.machine_of[task] as usize, place: self.place_of[task] as usize }
    }

    fn relink(&mut self, Move { task, machine, place }: Move) {
        let (old, from, rank) =
            (self.machine_of[task] as usize, self.place_of[task] as usize, self.rank_of[task] as usize);
        self.changed = (self.changed.0.min(rank), self.changed.1.max(rank + 1));
        self.lines[old].remove(from);
        self.lines[machine].insert(place, task as u32);
        if old == machine {
            self.link(machine, from.min(place), from.max(place) + 2);
        } else {
            self.machine_of[task] = machine as u32;
            self.set_time(task);
            for (machine, from) in [(old, from), (machine, place)] {
                self.link(machine, from, from + 2);
                for (place, &other) in self.lines[machine].iter().enumerate().skip(from) {
                    self.place_of[other as usize] = place as u32;
                }
            }
        }
    }

    /// Mends the order, so that the task and all that must follow it come after `other`; or the same backwards. Fails if
    /// `other` is among those.
    fn shift<const LATER: bool>(&mut self, task: usize, other: usize) -> bool {
        let (from, to) = (self.rank_of[task] as usize, self.rank_of[other] as usize);
        let (links, count) = (if LATER { &self.before } else { &self.after }, from.abs_diff(to));
        let at = |step: usize| if LATER { from + step } else { from - step };
        self.shifted.clear();
        self.shifted.push(task as u32);
        self.is_marked[task] = true;
        for step in 1..=count {
            let next = self.order[at(step)] as usize;
            if self.is_marked[links[next].job as usize] | self.is_marked[links[next].machine as usize] {
                self.is_marked[next] = true;
                self.shifted.push(next as u32);
            }
        }
        let is_sound = !self.is_marked[other];
        if is_sound {
            let mut filled = 0;
            for step in 1..=count {
                let next = self.order[at(step)];
                (self.order[at(filled)], self.rank_of[next as usize]) = (next, at(filled) as u32);
                filled += usize::from(!self.is_marked[next as usize]);
            }
            for (step, &next) in (filled..).zip(&self.shifted) {
                (self.order[at(step)], self.rank_of[next as usize]) = (next, at(step) as u32);
            }
            self.changed = (self.changed.0.min(from.min(to)), self.changed.1.max(from.max(to) + 1));
        }
        self.shifted.iter().for_each(|&next| self.is_marked[next as usize] = false);
        is_sound
    }

    /// Gives the first place in the order whose end may have changed, and takes that to be seen to.
    pub(super) fn take_changes(&mut self) -> usize {
        std::mem::replace(&mut self.changed, (usize::MAX, 0)).0.min(self.order.len())
    }

    pub(super) fn update_ends(&mut self) {
        let from = self.take_changes();
        sweep(self.order[from..].iter(), &self.before, &mut self.ends);
    }

    pub(super) fn update(&mut self) {
        sweep(self.order[..self.changed.1].iter().rev(), &self.after, &mut self.tails);
        self.update_ends();
    }

    /// A job's end, with its tail.
    #[inline]
    pub(super) fn reach(&self, job: usize) -> Grains {
        let chain = &self.network.jobs[job];
        self.ends[chain.tasks.end - 1] + chain.tail
    }

    pub(super) fn longest(&self) -> Grains {
        (0..self.network.jobs.len()).map(|job| self.reach(job)).max().unwrap_or(0)
    }

    /// The tasks that hold one up, from the last to the first. `toss` decides where a job and a machine both do.
    pub(super) fn trace_back(&self, mut task: usize, path: &mut Vec<u32>, mut toss: impl FnMut() -> bool) {
        path.clear();
        while task < self.none() {
            path.push(task as u32);
            let own = &self.before[task];
            let (by_job, by_machine) =
                (self.ends[own.job as usize] + own.job_gap, self.ends[own.machine as usize] + own.machine_gap);
            task = if by_machine > by_job || by_machine == by_job && toss() { own.machine } else { own.job } as usize;
        }
    }
}

#[inline(always)]
fn sweep<'a>(order: impl Iterator<Item = &'a u32>, links: &[Links], values: &mut [Grains]) {
    let values = &mut values[..links.len()];
    for &task in order {
        let own = &links[task as usize];
        values[task as usize] =
            (values[own.job as usize] + own.job_gap).max(values[own.machine as usize] + own.machine_gap) + own.time;
    }
}
