//! How many of each resource are free, and who has asked for them.

use super::Given;
use super::agenda::{Agenda, Event};
use super::books::Books;
use crate::engine::in_shop::JobState;
use crate::engine::{Floor, Use};
use crate::model::{NEVER, Need, Phase, Ticks, Units};
use std::{cmp::Reverse, collections::VecDeque};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Asker {
    Post(usize),
    /// A job, for the tools of its step or for a vehicle.
    Tools(usize),
    Ride(usize),
}

/// The least goes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Request {
    /// Its place in a plan.
    pub turn: usize,
    pub since: Ticks,
    pub stage: Reverse<usize>,
    /// A job that asks by itself comes after the stage's machines.
    pub machine: usize,
    pub rank: u32,
    pub asker: Asker,
    /// For the same thing, before it last had to withdraw.
    pub waited: Ticks,
}

impl Request {
    /// For a job that is on no machine.
    pub(super) fn of_job(given: &Given, job: &JobState, since: Ticks, asker: Asker) -> Self {
        let (turn, stage) = (given.turn(Some(job.operation as usize)), Reverse(job.stage as usize));
        Self { turn, since, stage, machine: usize::MAX, rank: job.rank, asker, waited: 0 }
    }
}

/// Requests for the same thing, of which only the first need be tried.
struct Line {
    need: Need,
    kept: Units,
    priority: usize,
    requests: VecDeque<Request>,
}

#[derive(Clone, Copy)]
struct Stock {
    free: usize,
    since: Ticks,
    /// The start of a shift that is on the agenda.
    expected: Ticks,
}

#[derive(Default)]
pub(super) struct Resources {
    stocks: Vec<Stock>,
    lines: Vec<Line>,
    /// The lines that have requests.
    busy: Vec<usize>,
    /// Whether a request may have become one that can be met.
    has_changed: bool,
    trial: Units,
}

fn is_on_shift(floor: &Floor, resource: usize, now: Ticks) -> bool {
    floor.shop.resources[resource].calendar.as_ref().is_none_or(|calendar| calendar.next_open(now) == now)
}

/// When the first of them goes off shift; `now` if one has.
pub(super) fn shift_end(floor: &Floor, units: &Units, now: Ticks) -> Ticks {
    let calendars = units.list().iter().filter_map(|own| floor.shop.resources[own.0].calendar.as_ref());
    calendars.map(|own| if own.next_open(now) == now { own.next_close(now) } else { now }).fold(NEVER, Ticks::min)
}

/// Under a plan, whether a request's turn at a resource has come.
type Turns<'a> = &'a dyn Fn(Asker, &Need, usize) -> bool;

impl Resources {
    pub(super) fn reset(&mut self, floor: &Floor) {
        self.stocks.clear();
        self.stocks.extend(floor.shop.resources.iter().map(|own| Stock { free: own.count, since: 0, expected: 0 }));
        self.lines.clear();
        self.busy.clear();
        self.has_changed = false;
    }

    /// `kept` is the part of the need that the asker has already. Gives the line that it joins.
    pub(super) fn ask(
        &mut self,
        floor: &Floor,
        need: &Need,
        phase: Option<Phase>,
        kept: &Units,
        request: Request,
    ) -> usize {
        let place =
            |resource: usize| floor.shop.resources[resource].priority.iter().position(|&own| Some(own) == phase);
        let priority = need.resources().filter_map(place).min().map_or(usize::MAX, |place| place + 1);
        let priority = if request.turn == 0 { 0 } else { priority };
        let is_same = |line: &Line| (line.need.key, line.priority, &line.kept) == (need.key, priority, kept);
        let index = self.lines.iter().position(is_same).unwrap_or_else(|| {
            self.lines.push(Line { need: need.clone(), kept: kept.clone(), priority, requests: VecDeque::new() });
            self.lines.len() - 1
        });
        let requests = &mut self.lines[index].requests;
        self.busy.extend(requests.is_empty().then_some(index));
        requests.insert(requests.partition_point(|other| *other < request), request);
        self.has_changed = true;
        index
    }

    pub(super) fn withdraw(&mut self, line: usize, asker: Asker) -> Option<Request> {
        let place = self.lines[line].requests.iter().position(|request| request.asker == asker)?;
        self.take_out(line, place)
    }

    /// Withdraws the requests of which `pick` makes something.
    pub(super) fn withdraw_all<T>(&mut self, pick: impl Fn(Asker) -> Option<T>) -> Vec<T> {
        let mut picked = Vec::new();
        for &line in &self.busy {
            self.lines[line].requests.retain(|request| pick(request.asker).map(|own| picked.push(own)).is_none());
        }
        self.busy.retain(|&line| !self.lines[line].requests.is_empty());
        picked
    }

    fn take_out(&mut self, line: usize, place: usize) -> Option<Request> {
        let request = self.lines[line].requests.remove(place);
        if self.lines[line].requests.is_empty() {
            self.busy.retain(|&other| other != line);
        }
        request
    }

    #[inline]
    pub(super) fn has_changed(&self) -> bool {
        self.has_changed
    }

    pub(super) fn note_change(&mut self) {
        self.has_changed = true;
    }

    fn can_meet(
        stocks: &[Stock],
        (floor, now): (&Floor, Ticks),
        (need, kept): (&Need, &Units),
        allows: impl Fn(usize) -> bool,
        picked: &mut Units,
    ) -> bool {
        let free = |resource: usize| match stocks[resource].free {
            free if free > 0 && is_on_shift(floor, resource, now) && allows(resource) => free,
            _ => 0,
        };
        need.pick(kept, free, picked)
    }

    fn await_shifts(stocks: &mut [Stock], floor: &Floor, now: Ticks, need: &Need, agenda: &mut Agenda) {
        for resource in need.resources() {
            let opens = floor.shop.resources[resource].calendar.as_ref().map_or(now, |own| own.next_open(now));
            if (now + 1..NEVER).contains(&opens) && std::mem::replace(&mut stocks[resource].expected, opens) != opens {
                agenda.add(opens, Event::Shift);
            }
        }
    }

    /// Meets the first request that can be met, and leaves in `got` what that adds to the asker's.
    pub(super) fn meet_next(
        &mut self,
        (floor, now): (&Floor, Ticks),
        (agenda, books): (&mut Agenda, &mut Books),
        allows: Option<Turns>,
        got: &mut Units,
    ) -> Option<Asker> {
        let Self { stocks, lines, busy, trial, .. } = self;
        let mut first: Option<((usize, Request), usize, usize)> = None;
        for &index in busy.iter() {
            let line = &lines[index];
            for (place, &request) in
                line.requests.iter().enumerate().take(if allows.is_some() { usize::MAX } else { 1 })
            {
                let allows = |resource| allows.is_none_or(|allows| allows(request.asker, &line.need, resource));
                if first.is_some_and(|first| first.0 < (line.priority, request)) {
                    break;
                } else if Self::can_meet(stocks, (floor, now), (&line.need, &line.kept), allows, trial) {
                    first = Some(((line.priority, request), index, place));
                    std::mem::swap(trial, got);
                }
            }
        }
        let Some(((_, request), index, place)) = first else {
            busy.iter().for_each(|&index| Self::await_shifts(stocks, floor, now, &lines[index].need, agenda));
            self.has_changed = false;
            return None;
        };
        for &(resource, kept) in lines[index].kept.list() {
            got.cut(resource, got.of(resource).saturating_sub(kept));
        }
        self.take_out(index, place);
        self.hand_out(floor, now, books, got, now - request.since + request.waited);
        Some(request.asker)
    }

    /// Whether a request that is left over has its turn, and lacks only that its resources are on shift.
    pub(super) fn any_awaits_a_shift(&self, allows: Turns) -> bool {
        self.busy.iter().map(|&index| &self.lines[index]).any(|line| {
            line.requests.iter().any(|request| {
                let free = |own: usize| if allows(request.asker, &line.need, own) { self.stocks[own].free } else { 0 };
                line.need.pick(&line.kept, free, &mut Units::default())
            })
        })
    }

    /// Hands out at once what no request is about to get, if that meets the need.
    pub(super) fn spare(
        &mut self,
        floor: &Floor,
        now: Ticks,
        (agenda, books): (&mut Agenda, &mut Books),
        need: &Need,
        got: &mut Units,
    ) -> bool {
        let is_met =
            !self.has_changed && Self::can_meet(&self.stocks, (floor, now), (need, &Units::default()), |_| true, got);
        match is_met {
            true => self.hand_out(floor, now, books, got, 0),
            false => Self::await_shifts(&mut self.stocks, floor, now, need, agenda),
        }
        is_met
    }

    fn hand_out(&mut self, floor: &Floor, now: Ticks, books: &mut Books, units: &Units, waited: Ticks) {
        for &(resource, count) in units.list() {
            self.pass(floor, now, books, resource).free -= count;
            books.note_request(resource, now, waited);
        }
    }

    pub(super) fn give_back(
        &mut self,
        floor: &Floor,
        now: Ticks,
        books: &mut Books,
        (resource, count): (usize, usize),
    ) {
        self.pass(floor, now, books, resource).free += count;
        self.has_changed |= count > 0;
    }

    /// Books the time since the number in use last changed.
    fn pass(&mut self, floor: &Floor, now: Ticks, books: &mut Books, resource: usize) -> &mut Stock {
        let (stock, data) = (&mut self.stocks[resource], &floor.shop.resources[resource]);
        books.note_use(Use { resource, held: data.count - stock.free, from: stock.since, to: now });
        let (from, to) = books.clip(std::mem::replace(&mut stock.since, now), now);
        if from < to {
            let open = data.calendar.as_ref().map_or(to - from, |calendar| calendar.open_between(from, to)) as f64;
            let usage = books.usage(resource);
            usage.held += open * (data.count - stock.free) as f64;
            usage.on_shift += open * data.count as f64;
        }
        stock
    }

    pub(super) fn close(&mut self, floor: &Floor, now: Ticks, books: &mut Books) {
        (0..self.stocks.len()).for_each(|resource| _ = self.pass(floor, now, books, resource));
    }

    pub(super) fn need_of(&self, line: usize) -> &Need {
        &self.lines[line].need
    }

    /// The first request of each line.
    pub(super) fn unmet(&self) -> impl Iterator<Item = (&Need, Request)> {
        self.busy.iter().map(|&line| (&self.lines[line].need, self.lines[line].requests[0]))
    }
}
