//! A few good plans, from which new starts are found by path relinking (Peng, Lü and Cheng 2015). All threads share them.

use super::board::{Board, Layout, Move};
use super::network::{Grains, Network};
use super::tabu::Tabu;
use crate::search::budget::Budget;
use rand::{RngExt, seq::SliceRandom};
use rand_pcg::Pcg64Mcg;
use std::sync::{Arc, Mutex, PoisonError};

#[derive(Clone)]
struct Member {
    length: Grains,
    layout: Arc<Layout>,
}

#[derive(Default)]
pub(in crate::search) struct Population(Mutex<Vec<Member>>);

/// The pairs of tasks that two plans run in another order on a machine, and the tasks that they give another machine.
fn distance(network: &Network, one: &Layout, other: &Layout) -> usize {
    let mut ranks = vec![0; other.order.len()];
    other.order.iter().zip(0..).for_each(|(&task, rank)| ranks[task as usize] = rank);
    let (mut lines, mut distance) = (vec![Vec::<u32>::new(); network.machines.len()], 0);
    for task in one.order.iter().map(|&task| task as usize) {
        if one.machines[task] != other.machines[task] {
            distance += 1;
            continue;
        }
        let line = &mut lines[one.machines[task] as usize];
        let place = line.partition_point(|&rank| rank < ranks[task]);
        distance += line.len() - place;
        line.insert(place, ranks[task]);
    }
    distance
}

/// Gives a task another machine, at the place there that its turn in the order calls for.
fn reassign(board: &mut Board, task: usize, machine: usize) {
    let place = board.lines[machine].partition_point(|&other| board.rank_of[other as usize] < board.rank_of[task]);
    board.make(Move { task, machine, place });
}

/// Takes so many steps towards another plan or, with none, at random.
fn walk(board: &mut Board, goal: Option<&Layout>, mut steps: usize, rng: &mut Pcg64Mcg, budget: &mut Budget) {
    let mut ranks = vec![0; board.none()];
    goal.iter().flat_map(|goal| goal.order.iter().zip(0..)).for_each(|(&task, rank)| ranks[task as usize] = rank);
    let mut tasks = Vec::from_iter(0..board.none());
    while steps > 0 && !budget.is_spent() {
        let before = steps;
        tasks.shuffle(rng);
        for &task in &tasks {
            let (here, next, options) =
                (board.undoing(task), board.after[task].machine as usize, &board.network.tasks[task].options);
            let machine =
                goal.map_or_else(|| options[rng.random_range(0..options.len())].0, |goal| goal.machines[task] as usize);
            if steps == 0 {
                break;
            } else if machine != here.machine && rng.random_range(0..4) == 0 {
                reassign(board, task, machine);
                steps -= 1;
            } else if next < board.none() && (goal.is_none() || ranks[next] < ranks[task]) {
                steps -= usize::from(board.make(Move { place: here.place + 1, ..here }));
            }
        }
        budget.spend((20 * tasks.len() + 200 * (before - steps)) as f64);
        steps = if steps == before { steps * 3 / 4 } else { steps };
    }
    board.update();
}

impl Population {
    fn members(&self) -> std::sync::MutexGuard<'_, Vec<Member>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Best first.
    pub(in crate::search) fn layouts(&self) -> Vec<Layout> {
        self.members().iter().map(|member| Layout::clone(&member.layout)).collect()
    }

    /// A plan takes the place of those near it, if it is better than all of them, and else of the worst.
    fn add(&self, network: &Network, new: Member, (size, apart): (usize, usize)) {
        let mut members = self.members();
        let is_near =
            Vec::from_iter(members.iter().map(|member| distance(network, &member.layout, &new.layout) <= apart));
        if members.iter().zip(&is_near).all(|(member, &is_near)| !is_near || new.length <= member.length) {
            let mut is_near = is_near.into_iter();
            members.retain(|_| is_near.next() == Some(false));
            let place = members.partition_point(|member| member.length < new.length);
            members.insert(place, new);
            members.truncate(size);
        }
    }

    /// Searches from the `starts`, best first, until the budget is spent or some plan's length is down to `least`. Says
    /// whether it is.
    pub(in crate::search) fn evolve(
        &self,
        network: &Network,
        starts: &[Layout],
        least: Grains,
        rng: &mut Pcg64Mcg,
        budget: &mut Budget,
    ) -> bool {
        let (mut board, total, tasks) = (Board::new(network, &starts[0]), budget.left(), network.tasks.len());
        let mut tabu = Tabu::new(&board);
        // The steps that there is time for are shared between more plans and longer runs.
        let steps = total / (600 + 6 * tasks) as f64;
        let size =
            ((steps / tasks as f64).sqrt() * if network.has_choices() { 0.06 } else { 0.13 }).clamp(2.0, 30.0) as usize;
        let patience = (steps.sqrt() * 3.5) as usize + 100;
        let (mut spread, mut founders) = (0, 0);
        // The first start is a member however small the budget is.
        while founders == 0 || !budget.is_spent() {
            let members = self.members().clone();
            if members.first().is_some_and(|best| best.length <= least) {
                return true;
            } else if members.len() < 2 || founders < size && members.len() < size {
                board.set(&starts[founders % starts.len()]);
                walk(&mut board, None, if founders < starts.len() { 0 } else { tasks }, rng, budget);
                founders += 1;
            } else {
                let first = rng.random_range(0..members.len());
                let (from, to) =
                    (&members[first], &members[(first + rng.random_range(1..members.len())) % members.len()]);
                let apart = distance(network, &from.layout, &to.layout);
                spread = if spread == 0 { apart } else { spread };
                board.set(&from.layout);
                walk(&mut board, Some(&to.layout), (apart as f64 * rng.random_range(0.3..0.5)) as usize, rng, budget);
                walk(&mut board, None, 12usize.saturating_sub(apart / 2), rng, budget);
            }
            let mut layout = Layout::default();
            let length = tabu.run(&mut board, &mut layout, (patience, least), rng, budget);
            // Plans are kept apart at first, and may draw together as the time runs out.
            let apart = spread as f64 * 0.25 * budget.left() / total;
            self.add(network, Member { length, layout: Arc::new(layout) }, (size, apart as usize));
        }
        false
    }
}
