//! What a run writes down as it goes: where the time went, what became of each job, and the trace if one is wanted.

use crate::engine::in_shop::{InShop, JobState};
use crate::engine::totals::Fate;
use crate::engine::trace::Minutes;
use crate::engine::{Features, Floor, Lulls, Outcome, Pause, State, Stay, Stuck, Trace, Usage, Use, Visit};
use crate::model::{Job, NEVER, Ticks};

const MOST_REPAIRS_TRACED: usize = 100_000;
/// Beside each traced operation, a trace has room for so many jobs.
const STAYS_PER_VISIT: usize = 4;

pub(super) struct Books<'a> {
    floor: &'a Floor,
    outcome: &'a mut Outcome<1>,
    trace: Option<&'a mut Trace>,
    /// The time that counts for machines: with a horizon its window, else all.
    from: Ticks,
    to: Ticks,
    /// The last instant to simulate: the horizon, or earlier if the trace is full or the run cannot go on.
    stop: Ticks,
    stuck: Option<Stuck>,
}

fn stay(floor: &Floor, job: &Job) -> Stay {
    Stay { release: job.release, due: job.due, kind: job.kind.map(|kind| floor.jobs.family(kind)), end: NEVER }
}

impl<'a> Books<'a> {
    pub(super) fn open(floor: &'a Floor, outcome: &'a mut Outcome<1>, mut trace: Option<&'a mut Trace>) -> Self {
        outcome.reset(floor);
        outcome.lulls.resize(floor.shop.machines.len(), Lulls::default());
        outcome.resources.resize(floor.shop.resources.len(), Usage::default());
        outcome.before_start = Some([0.0]);
        if floor.has(Features::RUNNING_TOTALS) {
            outcome.completions.fill([f64::NAN]);
            outcome.totals.get_or_insert_default().reset(floor);
        }
        if let Some(trace) = trace.as_mut().filter(|_| floor.streams.is_none()) {
            trace.stays.extend(floor.jobs.list.iter().map(|job| stay(floor, job)));
        }
        let (from, to) = floor.shop.horizon.map_or((0, Ticks::MAX), |horizon| (floor.shop.warmup, horizon));
        let stop = to.min(super::latest_time(floor));
        Self { floor, outcome, trace, from, to, stop, stuck: None }
    }

    #[inline(always)]
    pub(super) fn stop(&self) -> Ticks {
        self.stop
    }

    /// Ends the run after this round. The first cause is the one reported.
    #[cold]
    pub(super) fn give_up(&mut self, stuck: Stuck) {
        self.stuck.get_or_insert(stuck);
        self.stop = -1;
    }

    #[inline(always)]
    pub(super) fn is_stuck(&self) -> bool {
        self.stop < 0
    }

    pub(super) fn is_tracing(&self) -> bool {
        self.trace.is_some()
    }

    pub(super) fn take_fault(&mut self) -> Option<Stuck> {
        self.stuck.take()
    }

    /// The part of a stretch of time that counts.
    #[inline(always)]
    pub(super) fn clip(&self, from: Ticks, to: Ticks) -> (Ticks, Ticks) {
        (from.max(self.from).min(self.to), to.max(self.from).min(self.to))
    }

    /// `time` must have been clipped.
    #[inline(always)]
    pub(super) fn spend(&mut self, machine: usize, state: State, time: Ticks) {
        self.outcome.spent[machine][state as usize][0] += time as f64;
    }

    #[inline(always)]
    pub(super) fn spend_between(&mut self, machine: usize, state: State, from: Ticks, to: Ticks) {
        self.spend(machine, state, (to.min(self.to) - from.max(self.from)).max(0));
    }

    pub(super) fn lulls(&mut self, machine: usize) -> &mut Lulls {
        &mut self.outcome.lulls[machine]
    }

    /// Books a time in which a post did one thing, which is none where `state` is.
    pub(super) fn note_spell(
        &mut self,
        machine: usize,
        (from, to): (Ticks, Ticks),
        state: Option<State>,
        is_asking: bool,
    ) {
        if let Some(trace) = &mut self.trace {
            let pauses = match state {
                Some(State::Setup) => Some(&mut trace.setups),
                Some(State::Blocked) => Some(&mut trace.holds),
                Some(State::Down) => Some(&mut trace.repairs).filter(|repairs| repairs.len() < MOST_REPAIRS_TRACED),
                _ => Some(&mut trace.waits).filter(|waits| is_asking && waits.len() < MOST_REPAIRS_TRACED),
            };
            pauses.into_iter().for_each(|pauses| pauses.push(Pause { machine, from, to }));
        }
        let (from, to) = self.clip(from, to);
        let (open, is_down) = (self.floor.shop.machines[machine].open_between(from, to), state == Some(State::Down));
        self.spend(machine, if is_down { State::Down } else { State::Closed }, to - from - open);
        state.into_iter().for_each(|state| self.spend(machine, state, open));
        let lulls = self.lulls(machine);
        lulls.down_while_closed += if is_down { to - from - open } else { 0 };
        *(if is_down { &mut lulls.waiting_for_repair } else { &mut lulls.waiting }) += if is_asking { open } else { 0 };
    }

    pub(super) fn note_batch(&mut self, machine: usize, now: Ticks, jobs: usize) {
        if (self.from..=self.to).contains(&now) {
            let lulls = self.lulls(machine);
            (lulls.batches, lulls.batched) = (lulls.batches + 1, lulls.batched + jobs as u64);
        }
    }

    pub(super) fn usage(&mut self, resource: usize) -> &mut Usage {
        &mut self.outcome.resources[resource]
    }

    pub(super) fn note_use(&mut self, held: Use) {
        if let Some(trace) = self
            .trace
            .as_mut()
            .filter(|trace| held.held > 0 && held.from < held.to && trace.uses.len() < MOST_REPAIRS_TRACED)
        {
            trace.uses.push(held);
        }
    }

    pub(super) fn note_request(&mut self, resource: usize, now: Ticks, waited: Ticks) {
        if (self.from..=self.to).contains(&now) {
            let usage = self.usage(resource);
            (usage.requests, usage.waits) = (usage.requests + 1.0, usage.waits + waited as f64);
        }
    }

    pub(super) fn minutes(&mut self) -> Option<&mut Minutes> {
        self.trace.as_mut()?.minutes.as_deref_mut()
    }

    pub(super) fn note_pool(&mut self, now: Ticks, pooled: usize) {
        self.outcome.observer.iter_mut().for_each(|observer| observer.note_pool(now, pooled));
        if let Some(totals) = self.outcome.totals.as_mut().filter(|_| self.floor.has(Features::RUNNING_TOTALS)) {
            totals.note_pool(self.floor, now, pooled);
        }
    }

    /// The job leaves the pool, where it was no work in process.
    pub(super) fn note_let_in(&mut self, job: &mut JobState, now: Ticks) {
        self.note_card(job, now);
        if let (true, Some([before_start])) = (job.counted, &mut self.outcome.before_start) {
            *before_start += (now - job.arrival) as f64;
            self.outcome.pooled[0] += (now - job.arrival) as f64;
        }
        self.note_wait_aside(job, now);
        job.since = now;
    }

    /// The job has waited until now, at no stage.
    pub(super) fn note_wait_aside(&self, job: &mut JobState, now: Ticks) {
        job.waited += now - std::mem::replace(&mut job.arrival, now);
    }

    /// Whether something that happens to a job at this time is measured.
    #[inline(always)]
    fn counts(&self, job: &JobState, time: Ticks) -> bool {
        if self.to < Ticks::MAX { (self.from..=self.to).contains(&time) } else { job.counted }
    }

    pub(super) fn note_violation(&mut self, job: &JobState, start: Ticks) {
        self.outcome.violations[0] += f64::from(self.counts(job, start));
    }

    /// The job counts as in the shop from when both it and its card were there.
    pub(super) fn note_card(&mut self, job: &JobState, free_since: Ticks) {
        let kept_out = match self.floor.window {
            Some((from, to)) => free_since.clamp(from, to) - job.since.clamp(from, to),
            None if job.counted => free_since - job.since,
            None => 0,
        };
        self.outcome.kept_out[0] += kept_out.max(0) as f64;
    }

    /// For a floor without running totals.
    #[inline(always)]
    pub(super) fn note_wait(&mut self, job: &JobState, start: Ticks) {
        self.observe_wait(job, start);
        if job.counted {
            let wait = (start - job.arrival) as f64;
            self.outcome.waits[job.stage as usize][0] += wait;
            if let (false, Some([sum])) = (job.has_started, &mut self.outcome.before_start) {
                *sum += wait;
            }
        }
    }

    /// The same for a floor with them. A job that is still waiting at the horizon starts never.
    #[inline(always)]
    pub(super) fn total_wait(&mut self, job: &mut JobState, start: Ticks) {
        let (stage, wait) = (job.stage as usize, start - job.arrival);
        self.observe_wait(job, start);
        job.waited += wait;
        job.first_start = std::hint::select_unpredictable(job.has_started, job.first_start, start);
        let (counts, queued) = match job.counted && start <= self.to {
            true => (true, wait.max(0)),
            false if self.to == Ticks::MAX => (false, 0),
            false => (self.counts(job, start), (start.min(self.to) - job.arrival.max(self.from)).max(0)),
        };
        let Some(totals) = &mut self.outcome.totals else { return };
        totals.queued[stage] += queued as f64;
        if counts {
            self.outcome.waits[stage][0] += wait as f64;
            totals.visits[stage] += 1;
        }
    }

    #[inline(always)]
    fn observe_wait(&mut self, job: &JobState, start: Ticks) {
        if let Some(observer) = &mut self.outcome.observer {
            observer.note_wait(job.stage as usize, (job.arrival, start));
        }
    }

    #[inline(always)]
    pub(super) fn observe_release(&mut self, now: Ticks) {
        if let Some(observer) = &mut self.outcome.observer {
            observer.enter(now);
        }
    }

    #[inline(never)]
    fn observe_exit(&mut self, jobs: &InShop, job: usize, now: Ticks, fate: Fate) {
        let (shop, data) = (&self.floor.shop, jobs.data(self.floor, job));
        let counts = if shop.horizon.is_some() { now > shop.warmup || shop.warmup == 0 } else { jobs[job].counted };
        let Some(observer) = &mut self.outcome.observer else { return };
        observer.leave(now);
        if counts && fate == Fate::Done {
            observer.note_good_job(now - data.release, data.due.map(|due| now - due));
        }
    }

    /// For a floor with running totals.
    #[inline(always)]
    pub(super) fn total_release(&mut self, jobs: &InShop, job: usize, now: Ticks) {
        self.outcome.totals.iter_mut().for_each(|totals| totals.enter(self.floor, now));
        if self.trace.is_some() {
            self.trace_release(jobs, job, now);
        }
    }

    #[inline(never)]
    fn trace_release(&mut self, jobs: &InShop, job: usize, now: Ticks) {
        if let Some(trace) = self.trace.as_mut().filter(|_| self.floor.has(Features::ASSEMBLY)) {
            trace.stays[job].release = now;
        } else if let Some(trace) = self.trace.as_mut().filter(|_| self.floor.streams.is_some()) {
            trace.stays.push(Stay { release: now, ..stay(self.floor, jobs.data(self.floor, job)) });
            if trace.stays.len() / STAYS_PER_VISIT >= trace.room {
                self.stop = self.stop.min(now);
            }
        }
    }

    #[inline(always)]
    pub(super) fn note_exit(&mut self, jobs: &InShop, job: usize, now: Ticks, fate: Fate, has_totals: bool) {
        if self.outcome.observer.is_some() {
            self.observe_exit(jobs, job, now, fate);
        }
        if !has_totals {
            self.outcome.finishers.push(job as u32);
        } else if let Some(totals) = &mut self.outcome.totals {
            totals.leave(self.floor, (&jobs[job], jobs.data(self.floor, job)), now, fate);
        }
        if let Some(completion) = self.outcome.completions.get_mut(job).filter(|_| fate == Fate::Done) {
            *completion = [now as f64];
        }
        if let Some(trace) = &mut self.trace {
            trace.stays[jobs.serial(job)].end = now;
        }
    }

    /// For a listed job that was combined into one that is now done.
    pub(super) fn note_completion(&mut self, job: usize, now: Ticks) {
        self.outcome.completions[job] = [now as f64];
    }

    #[inline(always)]
    pub(super) fn note_visit(
        &mut self,
        jobs: &mut InShop,
        job: usize,
        machine: usize,
        now: Ticks,
        (start, end): (Ticks, Ticks),
    ) {
        let Some(trace) = &mut self.trace else { return };
        jobs[job].row = trace.visits.len() as u32;
        trace.minutes.iter_mut().for_each(|minutes| minutes.operations.push(jobs[job].operation as usize));
        trace.visits.push(Visit { job: jobs.serial(job), machine, start, end, leave: NEVER });
        if trace.visits.len() >= trace.room {
            self.stop = self.stop.min(now);
        }
    }

    /// For a visit whose times were not known when the job was taken.
    pub(super) fn note_start(&mut self, job: &JobState, now: Ticks) {
        self.trace
            .iter_mut()
            .map(|trace| &mut trace.visits[job.row as usize].start)
            .for_each(|start| *start = now.min(*start));
    }

    pub(super) fn note_end(&mut self, job: &JobState, now: Ticks) {
        self.trace.iter_mut().for_each(|trace| trace.visits[job.row as usize].end = now);
    }

    #[inline(always)]
    pub(super) fn note_leave(&mut self, job: &JobState, now: Ticks) {
        if let Some(trace) = &mut self.trace {
            trace.visits[job.row as usize].leave = now;
        }
    }

    #[inline(always)]
    pub(super) fn note_setup(&mut self, machine: usize, from: Ticks, to: Ticks) {
        if let Some(trace) = &mut self.trace {
            trace.setups.push(Pause { machine, from, to });
        }
    }

    pub(super) fn note_repair(&mut self, machine: usize, from: Ticks, to: Ticks) {
        if let Some(trace) = self.trace.as_mut().filter(|trace| trace.repairs.len() < MOST_REPAIRS_TRACED) {
            trace.repairs.push(Pause { machine, from, to });
        }
    }

    pub(super) fn close(&mut self, jobs: &InShop, now: Ticks) {
        self.outcome.observer.iter_mut().for_each(|observer| observer.pass_to(now));
        if let Some(totals) = self.outcome.totals.as_mut().filter(|_| self.floor.has(Features::RUNNING_TOTALS)) {
            let wholes = jobs.present().filter(|&job| jobs.whole_of(job).is_none());
            totals.close(self.floor, wholes.map(|job| jobs.data(self.floor, job).release), now);
        }
        if let Some(trace) =
            self.trace.as_mut().filter(|trace| self.floor.has(Features::HORIZON) && trace.minutes.is_none())
        {
            trace.cut(now);
        }
    }
}
