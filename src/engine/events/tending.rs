//! An operation at a post: its phases are laid out when the jobs are taken, and the requests for resources are met.

use super::following::purpose;
use super::machines::{Manning, Status};
use super::posts::{Post, Site, Task};
use super::resources::Asker;
use super::wear::Hazard;
use super::{Parts, Simulation};
use crate::engine::{Features, Grant, Stuck};
use crate::model::{NEVER, Need, Phase, Ticks, round_ticks};
use crate::random::{Aside, Sampler, drawn_rest};

impl<'a, const BUILT_FOR: u64> Simulation<'a, BUILT_FOR> {
    #[inline(always)]
    pub(super) fn is_stepwise(&self, machine: usize) -> bool {
        self.has(Features::STEPWISE) && self.parts.machines[machine].post == Manning::Tending
    }

    fn at_post(&mut self, index: usize) -> (&mut Post, Site<'_, 'a>) {
        let Parts { posts, jobs, resources, agenda, .. } = &mut self.parts;
        (
            &mut posts.all[index],
            Site { given: &self.given, now: self.now, jobs, resources, agenda, books: &mut self.books },
        )
    }

    /// The post, ready to be changed.
    pub(super) fn post(&mut self, index: usize) -> &mut Post {
        let (post, mut site) = self.at_post(index);
        post.catch_up(&mut site);
        post
    }

    /// The machine takes one job, or a batch that is set up for, loaded and run as its first job is.
    #[inline(never)]
    pub(super) fn take_to_post(&mut self, stage: usize, machine: usize, load: &[usize]) {
        let (floor, now, lead) = (self.given.floor, self.now, load[0]);
        for &job in load {
            self.parts.jobs[job].lands = self.fetch(stage, machine, job);
            self.books.note_visit(&mut self.parts.jobs, job, machine, now, (NEVER, NEVER));
        }
        let is_delay = floor.shop.stages[stage].is_unlimited;
        let index = if is_delay { self.parts.posts.open(&self.given, machine, lead, now) } else { machine };
        if !is_delay {
            self.occupy(machine);
            // Its post has gone to rest if the job has only now left this very machine.
            self.parts.machines.man(machine, Manning::Tending);
        }
        let is_running = self.is_running(lead) && self.parts.jobs[lead].operation == self.parts.jobs[lead].first;
        if is_running {
            self.parts.setups.note_running(machine, self.parts.jobs.tooling(floor, lead));
        } else if self.has(Features::SETUPS) {
            self.set_up(stage, machine, lead, now);
        }
        let (first, earliest) = (self.post(index).tasks.len(), now + self.post(index).backlog(now));
        self.lay_out(index, machine, load, is_running);
        load.iter().for_each(|&job| self.parts.posts.put(index, job));
        if self.has(Features::NO_WAIT) && self.parts.bookings.involve(machine) {
            // When a vehicle will come is not known, so the booking takes it to be there.
            let earliest = earliest.max(self.parts.jobs[lead].lands % NEVER);
            let launch = if self.parts.jobs[lead].booked { earliest } else { self.book(machine, lead, earliest) };
            let launch = if is_running { earliest } else { launch };
            self.post(index).tasks[first].not_before = if launch > earliest { launch } else { 0 };
            self.expect_end(machine, lead, [launch, 0, launch]);
        }
        if !is_delay {
            self.parts.machines.work(machine, lead, now, now);
        }
        self.tend(index);
    }

    /// The machine has taken a job, and will fail before it is through with it.
    #[inline(never)]
    pub(super) fn rouse_post(&mut self, machine: usize, job: usize, start: Ticks) {
        self.parts.machines.man(machine, Manning::Tending);
        self.parts.jobs[job].lands = start;
        self.books.note_visit(&mut self.parts.jobs, job, machine, self.now, (NEVER, NEVER));
        self.post(machine);
        self.lay_out(machine, machine, &[job], false);
        self.parts.posts.put(machine, job);
        self.parts.machines.work(machine, job, self.now, self.now);
        self.tend(machine);
    }

    fn lay_out(&mut self, index: usize, machine: usize, load: &[usize], is_running: bool) {
        let (floor, times, Parts { jobs, machines, posts, .. }) = (self.given.floor, self.given.times, &mut self.parts);
        let (lead, operation, hazard) =
            (load[0], jobs[load[0]].operation as usize, Hazard::of(floor, times.sampler, machine));
        let time = |&job: &usize| match (times.sampler, floor.jobs.running_of(job).filter(|_| is_running)) {
            (Sampler::Drawn { .. }, Some(running)) => {
                drawn_rest(&running.time, running.elapsed as f64, times.sampler, job)
            }
            _ => jobs.base_time(floor, times, job, jobs[job].operation as usize, machine),
        };
        let length =
            round_ticks(load.iter().map(time).fold(0.0, f64::max) * floor.pace(machine, machines[machine].done));
        if !hazard.restarts() && hazard.fails_too_often(length.min(floor.shop.horizon.unwrap_or(NEVER))) {
            self.books.give_up(Stuck::FailsAtWork { job: jobs.serial(lead), machine });
        }
        let handle = |phase, purpose| {
            let time = floor.handling_time(machine, jobs.operation(floor, operation), phase)?;
            let length = jobs.draw_aside(floor, times.sampler, (lead, operation), time, purpose);
            (length > 0).then(|| Task::new(phase, operation, length))
        };
        let mut process = Task::new(Phase::Process, operation, hazard.allowance(length));
        process.is_under_way = is_running;
        let tasks = [
            handle(Phase::Load, Aside::Load).filter(|_| !is_running),
            Some(process),
            handle(Phase::Unload, Aside::Unload),
        ];
        posts.all[index].tasks.extend(tasks.into_iter().flatten());
    }

    /// Gives a machine the setup for a job's operation, unless it has that already.
    #[inline(never)]
    pub(super) fn prepare_post(&mut self, machine: usize, (job, operation): (usize, usize)) {
        let (now, is_free) = (self.now, self.parts.machines[machine].status == Status::Free);
        let Parts { setups, jobs, .. } = &mut self.parts;
        let Some(length) = setups.change_over((&self.given, jobs), machine, (job, operation), now) else { return };
        let mut task = Task::new(Phase::Setup, operation, length);
        task.is_ahead = is_free || super::setups::sets_up_ahead(self.given.floor, machine);
        self.post(machine).tasks.push_back(task);
        if is_free {
            self.tend(machine);
        }
    }

    /// Whether a free machine can take a job now. If not, it is woken when it may be.
    #[inline(never)]
    pub(super) fn is_post_available(&mut self, machine: usize) -> bool {
        let (post, data) = (&mut self.parts.posts.all[machine], &self.given.floor.shop.machines[machine]);
        if post.upkeep().is_some() {
            return false;
        } else if !post.tasks.is_empty() || data.next_open(self.now) == self.now {
            return true;
        }
        post.is_wanted = true;
        self.tend(machine);
        false
    }

    /// Lets a post go on, and does for its jobs what follows from that.
    #[inline(never)]
    pub(super) fn tend(&mut self, index: usize) {
        let (post, mut site) = self.at_post(index);
        let (news, machine, now) = (post.advance(index, &mut site), post.machine, site.now);
        for place in 0..post.jobs.len() {
            let job = self.parts.posts.all[index].jobs[place];
            if news.is_processed {
                self.books.note_end(&self.parts.jobs[job], now);
            }
            let Some(phase @ (Phase::Load | Phase::Process)) = news.has_begun else { continue };
            let is_first = phase == Phase::Load || !self.parts.posts.all[index].is_loaded;
            if is_first && self.has(Features::NO_WAIT) && self.parts.bookings.involve(machine) {
                self.note_no_wait_start(machine, job, [now, 0, now]);
            }
            if phase == Phase::Process {
                self.note_start(job, now);
                self.books.note_start(&self.parts.jobs[job], now);
            }
        }
        if let Some(phase) = news.has_begun.filter(|phase| self.plan().is_some() && !phase.is_upkeep()) {
            self.note_phase_in_plan(self.parts.posts.all[index].tasks[0].operation, phase);
        }
        if let Some(phase @ (Phase::Load | Phase::Process)) = news.has_begun {
            self.parts.posts.all[index].is_loaded = phase == Phase::Load;
        }
        if news.is_done {
            self.deliver(index, machine);
        }
    }

    fn deliver(&mut self, index: usize, machine: usize) {
        if index == machine {
            self.parts.machines.end_work(machine, self.now);
        }
        let mut load = std::mem::take(&mut self.parts.done);
        load.clone_from(&self.parts.posts.all[index].jobs);
        if index != machine {
            self.parts.posts.all[index].jobs.clear();
        }
        load.iter().for_each(|&job| self.finish(machine, job));
        self.parts.done = load;
    }

    /// Says whether that leaves the machine empty.
    #[inline(never)]
    pub(super) fn leave_post(&mut self, machine: usize, job: usize) -> bool {
        let post = self.post(machine);
        post.jobs.retain(|&other| other != job);
        let other = post.jobs.first().copied();
        match other {
            Some(other) => {
                self.parts.machines.hold(machine, other);
                self.parts.turns.call(self.parts.machines[machine].stage as usize);
            }
            None => self.tend(machine),
        }
        let (given, post) = (&self.given, &self.parts.posts.all[machine]);
        let is_drawn = matches!(given.times.sampler, Sampler::Drawn { .. });
        if given.hands_on && is_drawn && post.tasks.is_empty() && given.floor.needs_only_repairs(machine) {
            self.parts.machines.man(machine, Manning::Resting);
        }
        other.is_none()
    }

    #[inline(never)]
    pub(super) fn meet_requests(&mut self) {
        while self.meet_next_request() {}
        if self.has(Features::TOOLS) {
            self.call_for_all_supplies();
        }
    }

    pub(super) fn meet_next_request(&mut self) -> bool {
        let (plan, mut got) =
            (self.plan().filter(|plan| !plan.turns.is_empty()), std::mem::take(&mut self.parts.units));
        let Parts { resources, agenda, following, posts, jobs, .. } = &mut self.parts;
        plan.into_iter().for_each(|plan| following.catch_up(plan));
        let allows = |asker, need: &Need, resource| {
            plan.zip(purpose(posts, jobs, asker)).is_none_or(|(plan, own)| following.allows(plan, own, need, resource))
        };
        let allows = plan.map(|_| &allows as &dyn Fn(Asker, &Need, usize) -> bool);
        let asker = resources.meet_next((self.given.floor, self.now), (agenda, &mut self.books), allows, &mut got);
        let is_resumed = matches!(asker, Some(Asker::Post(index)) if posts.all[index].is_resuming());
        if let Some((operation, phase)) = asker.and_then(|asker| purpose(posts, jobs, asker)).filter(|_| !is_resumed) {
            let grants = got.list().iter().map(|own| Grant { resource: own.0, operation, phase });
            self.books.minutes().into_iter().for_each(|minutes| minutes.grants.extend(grants.clone()));
            plan.into_iter().for_each(|_| _ = following.pass(operation, [phase]));
        }
        match asker {
            Some(Asker::Post(index)) => {
                self.post(index).receive(&got);
                self.tend(index);
            }
            Some(Asker::Tools(job)) => self.receive_tools(job, &got),
            Some(Asker::Ride(job)) => self.begin_trip(job, &got),
            None => {}
        }
        self.parts.units = got;
        asker.is_some()
    }

    /// At the end of the run.
    pub(super) fn close_posts(&mut self) {
        let floor = self.given.floor;
        for index in 0..self.parts.posts.all.len() {
            let post = &self.parts.posts.all[index];
            if !self.is_stepwise(post.machine) || index >= floor.shop.machines.len() && post.jobs.is_empty() {
                continue;
            }
            let has_yet_to_start = post.has_yet_to_start();
            for job in self.post(index).jobs.clone().into_iter().filter(|_| has_yet_to_start) {
                self.books.total_wait(&mut self.parts.jobs[job], NEVER);
            }
        }
        self.parts.resources.close(floor, self.now, &mut self.books);
    }
}
