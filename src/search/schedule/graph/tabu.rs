//! Tabu search for the shortest longest path. Tasks move within the blocks of one critical path (Zhang, Li, Guan and Rao
//! 2007) or to another machine (Mastrolilli and Gambardella 2000), and a move is judged by the longest path through the
//! tasks that it shifts (Balas and Vazacopoulos 1998).

use super::board::{Board, Layout, Move};
use super::network::Grains;
use crate::search::budget::Budget;
use rand::RngExt;
use rand_pcg::Pcg64Mcg;

const MEMORY: usize = 1 << 15;
/// The most tasks that one is moved past: towards the end of a block, and with setups within it.
const REACH: usize = 30;
const INNER_REACH: usize = 6;

pub(super) struct Tabu {
    /// By a hash of two tasks, or of a task and a machine: the step up to which that pairing may not come back.
    barred: Vec<u32>,
    step: u32,
    has_setups: bool,
    has_choices: bool,
    tenure: (u32, u32),
    path: Vec<u32>,
    shifted: Vec<u32>,
}

/// The best move so far, and a barred one in case there is no other.
struct Choice {
    record: Grains,
    best: Option<Move>,
    length: Grains,
    ties: u32,
    fallback: Option<Move>,
    barred: u32,
    work: usize,
}

impl Choice {
    #[inline(always)]
    fn offer(&mut self, step: Move, length: Grains, is_barred: impl FnOnce() -> bool, rng: &mut Pcg64Mcg) {
        if length > self.length {
            return;
        } else if length >= self.record && is_barred() {
            self.barred += 1;
            if self.best.is_none() && rng.random_range(0..self.barred) == 0 {
                self.fallback = Some(step);
            }
            return;
        }
        self.ties = if length < self.length { 1 } else { self.ties + 1 };
        if self.ties == 1 || rng.random_range(0..self.ties) == 0 {
            (self.best, self.length) = (Some(step), length);
        }
    }
}

#[inline(always)]
fn pair(first: usize, second: usize) -> usize {
    (first.wrapping_mul(0x9E37_79B9) >> 7).wrapping_add(second) % MEMORY
}

impl Tabu {
    pub(super) fn new(board: &Board) -> Self {
        let network = board.network;
        let least = 3 + (network.jobs.len() / network.machines.len()).min(20) as u32;
        Self {
            barred: vec![0; MEMORY],
            step: 0,
            has_setups: network.has_setups(),
            has_choices: network.has_choices(),
            tenure: (least, 2 * least),
            path: Vec::new(),
            shifted: Vec::new(),
        }
    }

    /// Goes on until `patience` steps bring no gain, or the length is down to `least`. Leaves the best plan in `best`, and
    /// gives its length.
    pub(super) fn run(
        &mut self,
        board: &mut Board,
        best: &mut Layout,
        (patience, least): (usize, Grains),
        rng: &mut Pcg64Mcg,
        budget: &mut Budget,
    ) -> Grains {
        let (mut length, mut in_vain) = (board.longest(), 0);
        let mut record = length;
        self.barred.fill(0);
        self.step = 0;
        board.keep(best);
        while in_vain < patience && record > least && !budget.is_spent() {
            (in_vain, self.step) = (in_vain + 1, self.step + 1);
            let choice = self.choose(board, length, record, rng);
            budget.spend((200 + 2 * board.none() + 4 * choice.work) as f64);
            let Some(step) = choice.best.or(choice.fallback) else { continue };
            let from = board.undoing(step.task);
            let is_made = board.make(step);
            self.bar(board, if is_made { from } else { step }, rng);
            board.update();
            length = board.longest();
            if length < record {
                (record, in_vain) = (length, 0);
                board.keep(best);
            }
        }
        record
    }

    /// Bars a move for a while.
    fn bar(&mut self, board: &Board, step: Move, rng: &mut Pcg64Mcg) {
        let (until, task) = (self.step + rng.random_range(self.tenure.0..=self.tenure.1), step.task);
        let (line, place) = (&board.lines[step.machine], board.place_of[task] as usize);
        if board.machine_of[task] as usize != step.machine {
            self.barred[pair(task, board.none() + step.machine)] = until;
        } else if step.place < place {
            line[step.place..place].iter().for_each(|&other| self.barred[pair(task, other as usize)] = until);
        } else {
            line[place + 1..=step.place].iter().for_each(|&other| self.barred[pair(other as usize, task)] = until);
        }
    }

    fn choose(&mut self, board: &Board, length: Grains, record: Grains, rng: &mut Pcg64Mcg) -> Choice {
        let mut choice =
            Choice { record, best: None, length: Grains::MAX, ties: 0, fallback: None, barred: 0, work: 0 };
        let (jobs, mut path) = (board.network.jobs.len(), std::mem::take(&mut self.path));
        let first = rng.random_range(0..jobs);
        let job = (first..jobs).chain(0..first).find(|&job| board.reach(job) == length).unwrap_or(0);
        let mut tosses: u64 = rng.random();
        board.trace_back(board.network.jobs[job].tasks.end - 1, &mut path, || {
            tosses = tosses.rotate_left(1);
            tosses & 1 == 0
        });
        for block in path
            .chunk_by(|&later, &earlier| board.before[later as usize].machine == earlier)
            .filter(|own| own.len() > 1)
        {
            let (last, first) = (block[0] as usize, block[block.len() - 1] as usize);
            let (machine, from, to) =
                (board.machine_of[first] as usize, board.place_of[first] as usize, board.place_of[last] as usize);
            // Without setups, only a change at the ends of a block can shorten the path, and not at the ends of the path.
            let at_start = self.has_setups || board.ends[first] > board.before[first].time;
            let at_end = self.has_setups || board.tails[last] > board.before[last].time;
            for place in from..=to {
                if at_start && place > from && place - from <= REACH {
                    self.try_shift(board, machine, place, from, &mut choice, rng);
                    if place > from + 1 {
                        self.try_shift(board, machine, from, place, &mut choice, rng);
                    }
                }
                if at_end && place < to && to - place <= REACH && !(at_start && place == from && to - from <= REACH) {
                    self.try_shift(board, machine, place, to, &mut choice, rng);
                    if place + 1 < to {
                        self.try_shift(board, machine, to, place, &mut choice, rng);
                    }
                }
                let inner = (from + 1).max(place.saturating_sub(INNER_REACH))..to.min(place + INNER_REACH + 1);
                for other in if self.has_setups { inner } else { 0..0 }.filter(|&other| other != place) {
                    self.try_shift(board, machine, place, other, &mut choice, rng);
                }
            }
        }
        for &task in path.iter().take_while(|_| self.has_choices) {
            self.try_machines(board, task as usize, &mut choice, rng);
        }
        choice.work += path.len();
        self.path = path;
        choice
    }

    /// Offers the move of the task at one place of a line to another.
    #[inline(always)]
    fn try_shift(
        &mut self,
        board: &Board,
        machine: usize,
        from: usize,
        to: usize,
        choice: &mut Choice,
        rng: &mut Pcg64Mcg,
    ) {
        let line = &board.lines[machine];
        let (task, other) = (line[from] as usize, line[to] as usize);
        let (passed, is_later) = (if from < to { &line[from + 1..=to] } else { &line[to..from] }, from < to);
        let (next, last) = (board.after[task].job as usize, board.before[task].job as usize);
        // A path from the job's next task to `other` would close a circle, and would give that task the longer tail.
        let is_sound = match is_later {
            true => {
                next == board.none() || next != other && board.tails[other] > board.tails[next] - board.after[next].time
            }
            false => {
                last == board.none() || last != other && board.ends[other] > board.ends[last] - board.before[last].time
            }
        };
        if !is_sound {
            return;
        }
        self.shifted.clear();
        if !is_later {
            self.shifted.push(task as u32);
        }
        self.shifted.extend_from_slice(passed);
        if is_later {
            self.shifted.push(task as u32);
        }
        let ends = (
            board.before[line[from.min(to)] as usize].machine as usize,
            board.after[line[from.max(to)] as usize].machine as usize,
        );
        let length = if self.has_setups {
            self.estimate_with_setups(board, machine, ends)
        } else {
            self.estimate(board, machine, ends)
        };
        choice.work += 2 + passed.len();
        let is_barred = |&other: &u32| {
            self.barred[if is_later { pair(other as usize, task) } else { pair(task, other as usize) }] > self.step
        };
        choice.offer(Move { task, machine, place: to }, length, || passed.iter().any(is_barred), rng);
    }

    /// The longest path through `shifted`, between two tasks of a machine.
    #[inline(always)]
    fn estimate(&self, board: &Board, machine: usize, (earlier, later): (usize, usize)) -> Grains {
        let (mut end, mut length) = (board.ends[earlier].max(board.network.machines[machine].ready), 0);
        for &task in &self.shifted {
            let (before, after) = (&board.before[task as usize], &board.after[task as usize]);
            end = end.max(board.ends[before.job as usize] + before.job_gap) + before.time;
            length = length.max(end + after.job_gap + board.tails[after.job as usize]);
        }
        length.max(end + board.tails[later])
    }

    fn estimate_with_setups(&self, board: &Board, machine: usize, (mut earlier, later): (usize, usize)) -> Grains {
        let (mut end, mut length) = (board.ends[earlier], 0);
        for &task in &self.shifted {
            let (before, after) = (&board.before[task as usize], &board.after[task as usize]);
            let (job_gap, machine_gap) = board.network.gaps(machine, earlier, task as usize);
            end = (end + machine_gap).max(board.ends[before.job as usize] + job_gap) + before.time;
            (length, earlier) = (length.max(end + after.job_gap + board.tails[after.job as usize]), task as usize);
        }
        let gap = if later < board.none() { board.network.gaps(machine, earlier, later).1 } else { 0 };
        length.max(end + gap + board.tails[later])
    }

    /// Offers the best place for a task on each other machine that may run it.
    fn try_machines(&self, board: &Board, task: usize, choice: &mut Choice, rng: &mut Pcg64Mcg) {
        let (network, none, before, after) = (board.network, board.none(), &board.before[task], &board.after[task]);
        let (arrives, follows) = (board.ends[before.job as usize], board.tails[after.job as usize] + after.job_gap);
        let lag = network.tasks[task].lag;
        for &(machine, time) in
            network.tasks[task].options.iter().filter(|option| option.0 != board.machine_of[task] as usize)
        {
            if arrives + lag + time + follows > choice.length {
                continue;
            }
            // It must come after those that only the first of these marks, and before those that only the second does.
            let line = &board.lines[machine];
            let leading = line.partition_point(|&other| board.tails[other as usize] > board.tails[after.job as usize]);
            let done = line.partition_point(|&other| board.ends[other as usize] <= arrives);
            let mut best = (Grains::MAX, 0);
            for place in leading.min(done)..=leading.max(done) {
                let earlier = place.checked_sub(1).map_or(none, |place| line[place] as usize);
                let later = line.get(place).map_or(none, |&later| later as usize);
                let (gaps, gap) = match self.has_setups {
                    true => (
                        network.gaps(machine, earlier, task),
                        if later < none { network.gaps(machine, task, later).1 } else { 0 },
                    ),
                    false => ((lag, if place == 0 { network.machines[machine].ready } else { 0 }), 0),
                };
                let length =
                    (arrives + gaps.0).max(board.ends[earlier] + gaps.1) + time + follows.max(gap + board.tails[later]);
                best = best.min((length, place));
            }
            choice.work += 6 + leading.abs_diff(done);
            let is_barred = || self.barred[pair(task, none + machine)] > self.step;
            choice.offer(Move { task, machine, place: best.1 }, best.0, is_barred, rng);
        }
    }
}
