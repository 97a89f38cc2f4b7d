//! Work that goes phase by phase, since a wait for a resource or a vehicle cannot be known ahead.
//!
//! A post is a machine or, at a stage of unlimited machines, one job's stay there. It does one thing at a time, and is
//! woken whenever that may change.

use super::Given;
use super::agenda::{Agenda, Event};
use super::books::Books;
use super::resources::{Asker, Request, Resources, shift_end};
use super::wear::{Hazard, Wear};
use crate::engine::State;
use crate::engine::in_shop::InShop;
use crate::model::{NEVER, Need, Phase, Ticks, Units};
use std::{cmp::Reverse, collections::VecDeque};

#[derive(Clone, Copy)]
pub(super) struct Task {
    pub phase: Phase,
    pub operation: usize,
    pub not_before: Ticks,
    /// A setup that may start before the job is there.
    pub is_ahead: bool,
    /// It began before time 0. Processing then has the first claim to its resources, and a repair needs none.
    pub is_under_way: bool,
    length: Ticks,
    left: Ticks,
    has_begun: bool,
    waited: Ticks,
}

impl Task {
    pub(super) fn new(phase: Phase, operation: usize, length: Ticks) -> Self {
        Self {
            phase,
            operation,
            not_before: 0,
            is_ahead: false,
            is_under_way: false,
            length,
            left: length,
            has_begun: false,
            waited: 0,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Doing {
    #[default]
    Nothing,
    /// It has a request in this line, since then.
    Asking(usize, Ticks),
    Working,
}

#[derive(Default)]
pub(super) struct Post {
    pub machine: usize,
    pub jobs: Vec<usize>,
    /// A repair or maintenance stands before the work that it holds up.
    pub tasks: VecDeque<Task>,
    pub held: Units,
    /// A job waits for it to open.
    pub is_wanted: bool,
    /// Its jobs' processing follows on their loading.
    pub is_loaded: bool,
    /// The processing that it has done for good.
    pub progress: Ticks,
    doing: Doing,
    wear: Wear,
    /// Everything before this is booked.
    at: Ticks,
    scratch: Units,
}

/// What has happened to a post's jobs.
#[derive(Clone, Copy, Default)]
pub(super) struct News {
    pub has_begun: Option<Phase>,
    pub is_processed: bool,
    pub is_done: bool,
}

/// All that a post touches.
pub(super) struct Site<'a, 'b> {
    pub given: &'a Given<'b>,
    pub now: Ticks,
    pub jobs: &'a InShop,
    pub resources: &'a mut Resources,
    pub agenda: &'a mut Agenda,
    pub books: &'a mut Books<'b>,
}

impl Post {
    pub(super) fn reset(&mut self, given: &Given, machine: usize, now: Ticks) {
        self.jobs.clear();
        self.tasks.clear();
        self.held.clear();
        self.is_loaded = false;
        (self.machine, self.is_wanted, self.progress, self.doing, self.at) = (machine, false, 0, Doing::Nothing, now);
        self.wear = Wear::new(Hazard::of(given.floor, given.times.sampler, machine));
        let down_until = given.floor.shop.machines[machine].down_until;
        self.tasks.extend(
            (down_until > now).then(|| Task { is_under_way: true, ..Task::new(Phase::Repair, 0, down_until - now) }),
        );
    }

    pub(super) fn upkeep(&self) -> Option<Phase> {
        self.tasks.front().map(|task| task.phase).filter(|phase| phase.is_upkeep())
    }

    /// The line of its request, and when it was made.
    pub(super) fn request(&self) -> Option<(usize, Ticks)> {
        if let Doing::Asking(line, since) = self.doing { Some((line, since)) } else { None }
    }

    pub(super) fn is_resuming(&self) -> bool {
        self.tasks.front().is_some_and(|task| task.has_begun)
    }

    pub(super) fn has_yet_to_start(&self) -> bool {
        self.tasks.iter().any(|task| task.phase == Phase::Process && !task.has_begun)
    }

    /// When a free machine is expected to be open and up again.
    pub(super) fn is_back(&self, given: &Given, now: Ticks) -> Ticks {
        given.floor.shop.machines[self.machine].next_open(now + self.upkeep().map_or(0, |_| self.backlog(now)))
    }

    /// The work ahead of it, if nothing holds that up.
    pub(super) fn backlog(&self, now: Ticks) -> Ticks {
        self.tasks.iter().map(|task| task.left).sum::<Ticks>()
            - if self.doing == Doing::Working { now - self.at } else { 0 }
    }

    /// Wears a machine whose post rests by so much processing, unless it would fail in that.
    #[inline(always)]
    pub(super) fn rests_through(&mut self, length: Ticks) -> bool {
        self.wear.outlasts(length)
    }

    pub(super) fn receive(&mut self, units: &Units) {
        units.list().iter().for_each(|&(resource, count)| self.held.add(resource, count));
        self.doing = Doing::Nothing;
    }

    /// Books the time since it last changed. That must come before any change to it.
    pub(super) fn catch_up(&mut self, site: &mut Site) {
        let (from, floor) = (std::mem::replace(&mut self.at, site.now), site.given.floor);
        if from == site.now {
            return;
        }
        let (data, is_asking) = (&floor.shop.machines[self.machine], self.request().is_some());
        let state = match (self.tasks.front_mut(), self.doing) {
            (Some(task), Doing::Working) => {
                task.left -= site.now - from;
                match task.phase {
                    Phase::Process => {
                        self.wear.add(data, site.now - from, 0);
                        self.progress +=
                            if data.failures.as_ref().is_some_and(|own| own.restart) { 0 } else { site.now - from };
                        Some(State::Busy)
                    }
                    phase => Some(if phase.is_upkeep() { State::Down } else { State::Setup }),
                }
            }
            (Some(task), _) => (task.phase == Phase::Repair).then_some(State::Down),
            (None, _) => (!self.jobs.is_empty()).then_some(State::Blocked),
        };
        if !floor.shop.stages[data.stage].is_unlimited {
            site.books.note_spell(self.machine, (from, site.now), state, is_asking);
        }
    }

    /// Ends what is over, starts what can start, and sees that it is woken for the next change.
    pub(super) fn advance(&mut self, index: usize, site: &mut Site) -> News {
        self.catch_up(site);
        let (hazard, now) = (Hazard::of(site.given.floor, site.given.times.sampler, self.machine), site.now);
        let mut news = News::default();
        if let Some(task) =
            (self.doing == Doing::Working && self.tasks[0].left == 0).then(|| self.tasks.pop_front()).flatten()
        {
            self.doing = Doing::Nothing;
            if task.phase.is_upkeep() {
                (!task.is_under_way).then(|| self.wear.renew(hazard, now, task.phase));
                self.stand_down(index, site);
            } else if task.phase != Phase::Setup {
                (news.is_processed, news.is_done) = (task.phase == Phase::Process, self.tasks.is_empty());
                self.wear.add(hazard.data, 0, if news.is_processed { self.jobs.len() } else { 0 });
            }
        }
        let is_empty = self.jobs.is_empty() && self.tasks.is_empty();
        if let Some((phase, length)) = self.upkeep().is_none().then(|| self.wear.due(hazard, now, is_empty)).flatten() {
            self.stand_down(index, site);
            if let Some(task) = self.tasks.front_mut().filter(|task| task.phase == Phase::Process && hazard.restarts())
            {
                task.left = task.length;
            }
            self.tasks.push_front(Task::new(phase, 0, length));
        }
        let mut wakes = self.work(index, site, &mut news);
        if self.upkeep().is_none() {
            let is_processing = self.doing == Doing::Working && self.tasks[0].phase == Phase::Process;
            wakes = wakes.min(self.wear.next_due(now, is_processing, is_empty));
        }
        match index == self.machine {
            true => site.agenda.wake(index, wakes),
            false if wakes < NEVER => site.agenda.add(wakes, Event::Post(index as u32)),
            false => {}
        }
        news
    }

    /// Takes up the first task, if it can. Gives the time at which that may change.
    fn work(&mut self, index: usize, site: &mut Site, news: &mut News) -> Ticks {
        let (floor, now) = (site.given.floor, site.now);
        let data = &floor.shop.machines[self.machine];
        let Some(&task) = self.tasks.front() else {
            self.stand_down(index, site);
            let opens = if self.is_wanted { data.next_open(now) } else { now };
            self.is_wanted = opens > now;
            return if self.is_wanted { opens } else { NEVER };
        };
        let (mut closes, mut operation) = (NEVER, None);
        if !task.phase.is_upkeep() {
            let there = self.jobs.iter().filter(|_| !task.is_ahead).map(|&job| site.jobs[job].lands);
            let from = data.next_open(there.fold(now.max(task.not_before), Ticks::max));
            if from > now {
                self.stand_down(index, site);
                return from;
            }
            closes = data.calendar.as_ref().map_or(NEVER, |calendar| calendar.next_close(now));
            operation = Some(site.jobs.operation(floor, task.operation));
        }
        if shift_end(floor, &self.held, now) == now {
            self.stand_down(index, site);
        }
        if self.doing == Doing::Nothing {
            self.doing = self.gather(
                index,
                site,
                floor.need(self.machine, operation, task.phase).filter(|_| !task.is_under_way || operation.is_some()),
                task,
            );
        }
        let changes = closes.min(shift_end(floor, &self.held, now));
        if self.doing != Doing::Working {
            return changes;
        } else if !std::mem::replace(&mut self.tasks[0].has_begun, true) {
            news.has_begun = Some(task.phase);
        }
        changes.min(now + task.left)
    }

    /// Keeps what the task needs of what it holds, and asks for the rest.
    fn gather(&mut self, index: usize, site: &mut Site, need: Option<&Need>, task: Task) -> Doing {
        let (floor, now) = (site.given.floor, site.now);
        match need {
            Some(need) => need.share_of(&self.held, &mut self.scratch),
            None => self.scratch.clear(),
        }
        for &(resource, count) in self.held.list().iter().filter(|own| own.1 > self.scratch.of(own.0)) {
            site.resources.give_back(floor, now, site.books, (resource, count - self.scratch.of(resource)));
        }
        std::mem::swap(&mut self.held, &mut self.scratch);
        let Some(need) = need.filter(|need| !need.pick(&self.held, |_| 0, &mut self.scratch)) else {
            return Doing::Working;
        };
        let is_first = task.is_under_way && now == 0;
        let request = Request {
            turn: if is_first { 0 } else { site.given.turn(Some(task.operation).filter(|_| !task.phase.is_upkeep())) },
            since: now,
            stage: Reverse(floor.shop.machines[self.machine].stage),
            machine: self.machine,
            rank: self.jobs.first().map_or(0, |&job| site.jobs[job].rank),
            asker: Asker::Post(index),
            waited: task.waited,
        };
        Doing::Asking(site.resources.ask(floor, need, Some(task.phase), &self.held, request), now)
    }

    /// Stops, and gives back all that it holds.
    fn stand_down(&mut self, index: usize, site: &mut Site) {
        if let Doing::Asking(line, since) = std::mem::take(&mut self.doing) {
            site.resources.withdraw(line, Asker::Post(index));
            self.tasks[0].waited += site.now - since;
        }
        for &units in self.held.list() {
            site.resources.give_back(site.given.floor, site.now, site.books, units);
        }
        self.held.clear();
    }
}

/// One for each machine, and then one for each job's slot; empty on a floor that has no use for them.
#[derive(Default)]
pub(super) struct Posts {
    pub all: Vec<Post>,
    /// Per job that a post has taken.
    of_jobs: Vec<usize>,
}

impl Posts {
    pub(super) fn reset(&mut self, given: &Given) {
        let is_used = given.features.contains(crate::engine::Features::STEPWISE);
        self.all.resize_with(if is_used { given.floor.shop.machines.len() } else { 0 }, Post::default);
        self.all.iter_mut().enumerate().for_each(|(machine, post)| post.reset(given, machine, 0));
    }

    /// Opens a post for a job at a stage of unlimited machines.
    pub(super) fn open(&mut self, given: &Given, machine: usize, job: usize, now: Ticks) -> usize {
        let index = given.floor.shop.machines.len() + job;
        self.all.resize_with(self.all.len().max(index + 1), Post::default);
        self.all[index].reset(given, machine, now);
        index
    }

    pub(super) fn put(&mut self, index: usize, job: usize) {
        self.of_jobs.resize(self.of_jobs.len().max(job + 1), 0);
        self.of_jobs[job] = index;
        self.all[index].jobs.push(job);
    }

    /// The post that has the job now.
    pub(super) fn of(&self, job: usize) -> Option<usize> {
        self.of_jobs.get(job).copied().filter(|&index| self.all.get(index).is_some_and(|post| post.jobs.contains(&job)))
    }
}
