//! Where jobs come from: a list, streams that draw them as they come, or an endless supply.

use super::Given;
use super::agenda::{Agenda, Event};
use super::drafts::Drafts;
use crate::engine::in_shop::InShop;
use crate::engine::{Floor, Stuck};
use crate::interrupt::Interrupt;
use crate::model::{Operation, Ticks};
use crate::random::{Feed, Sampler};
use std::collections::VecDeque;

/// The numbers of supplied jobs lie above all others. When such a job comes depends on the policy, and its draws must
/// not.
const SUPPLIED: usize = 1 << 43;
/// A supply that gives more at one instant is taken to go on for ever.
const MOST_AT_ONCE: usize = 1_000_000;
const HEEDS_EVERY: usize = 1024;

#[derive(Default)]
pub(super) struct Arrivals {
    /// Time, rank and job, in rising order.
    listed: Vec<(Ticks, u32, u32)>,
    released: usize,
    /// Per stream, with its first sample job.
    feeds: Vec<(Feed, usize)>,
    /// The jobs that have come by the clock.
    timed: usize,
    /// Each endless stream's next job, in the order of their turns.
    offers: VecDeque<(usize, usize)>,
    supplied_at: (Ticks, usize),
    route: Vec<Operation>,
    drafts: Drafts,
}

impl Arrivals {
    /// Gives the number of jobs to come, which streams leave open.
    pub(super) fn reset(&mut self, given: &Given, jobs: &mut InShop, agenda: &mut Agenda) -> usize {
        let (floor, sequence) = (given.floor, given.orders.sequence);
        self.listed.clear();
        self.feeds.clear();
        self.offers.clear();
        self.route.clear();
        (self.released, self.timed, self.supplied_at) = (0, 0, (0, 0));
        if let Some(recipe) = &floor.streams {
            let Sampler::Drawn { replication, .. } = given.times.sampler else {
                unreachable!("streams are not rehearsed")
            };
            let mut sample = 0;
            self.drafts.reset(jobs.drafted_steps());
            for (index, stream) in recipe.streams.iter().enumerate() {
                let feed = Feed::new(recipe, index, replication);
                feed.next_release(stream).into_iter().for_each(|time| agenda.add(time, Event::Arrival(index as u32)));
                self.feeds.push((feed, sample));
                sample += stream.samples();
            }
            return usize::MAX;
        }
        for rank in 0..sequence.map_or(floor.jobs.len(), <[usize]>::len) {
            let job = sequence.map_or(rank, |sequence| sequence[rank]);
            jobs.begin(floor, job, floor.jobs.route(job), rank as u32);
            self.listed.push((jobs[job].since, rank as u32, job as u32));
        }
        self.listed.sort_unstable();
        self.listed.first().into_iter().for_each(|first| agenda.add(first.0, Event::Arrival(0)));
        self.listed.len()
    }

    /// The next listed job that is due by now. After the last, it notes when more come.
    #[inline(always)]
    pub(super) fn next_listed(&mut self, now: Ticks, agenda: &mut Agenda) -> Option<usize> {
        let &(release, _, job) = self.listed.get(self.released)?;
        if release > now {
            agenda.add(release, Event::Arrival(0));
            return None;
        }
        self.released += 1;
        Some(job as usize)
    }

    /// The same for a stream, with whether the job is its last for now. An endless one gives no job by the clock, and only begins to offer them.
    #[inline(always)]
    pub(super) fn next_of(
        &mut self,
        given: &Given,
        jobs: &mut InShop,
        agenda: &mut Agenda,
        now: Ticks,
        index: usize,
    ) -> Result<Option<(usize, bool)>, Stuck> {
        let Some(stream) = given.floor.streams.as_ref().map(|recipe| &recipe.streams[index]) else { return Ok(None) };
        match self.feeds[index].0.next_release(stream) {
            Some(_) if stream.is_endless_supply() => self.offer(given, jobs, index)?,
            Some(release) if release <= now => {
                self.timed += 1;
                let job = self.draw(given, jobs, index, self.timed - 1)?;
                let next = self.feeds[index].0.next_release(stream);
                if let Some(next) = next.filter(|&next| next > now) {
                    agenda.add(next, Event::Arrival(index as u32));
                }
                return Ok(Some((self.release(given, jobs, now, job)?, next.is_none_or(|next| next > now))));
            }
            Some(release) => agenda.add(release, Event::Arrival(index as u32)),
            None => {}
        }
        Ok(None)
    }

    #[inline(always)]
    fn draw(&mut self, given: &Given, jobs: &mut InShop, index: usize, number: usize) -> Result<usize, Stuck> {
        let (floor, (feed, first_sample)) = (given.floor, &mut self.feeds[index]);
        let recipe = floor.streams.as_ref().expect("only streams are drawn from");
        let stream = &recipe.streams[index];
        let (sample, times) = match jobs.drafted_steps() {
            0 => (feed.sample_of(stream, feed.made()), &[][..]),
            _ => self.drafts.next(given, (feed, stream), number),
        };
        let data = feed.next((stream, sample), recipe.spread, &mut self.route).map_err(Stuck::BadDraw)?;
        let job = jobs.admit(floor, (data, number), *first_sample + sample, times);
        if !self.route.is_empty() {
            jobs.give_own_route((floor, given.orders.planned()), job, &mut self.route);
        }
        Ok(job)
    }

    #[inline(always)]
    fn release(&mut self, given: &Given, jobs: &mut InShop, now: Ticks, job: usize) -> Result<usize, Stuck> {
        jobs.stamp(given.floor, job, now, u32::try_from(self.released).map_err(|_| Stuck::TooManyJobs)?);
        self.released += 1;
        if self.released % HEEDS_EVERY == 1 && Interrupt::heeded().is_raised() {
            Err(Stuck::Interrupted)
        } else {
            Ok(job)
        }
    }

    #[inline(never)]
    fn offer(&mut self, given: &Given, jobs: &mut InShop, index: usize) -> Result<(), Stuck> {
        let job = self.draw(given, jobs, index, SUPPLIED + self.feeds[index].0.made() * self.feeds.len() + index)?;
        self.offers.push_back((index, job));
        Ok(())
    }

    /// The streams with a sample job that `comes`; or else the last place in the list of releases that has such a job.
    pub(super) fn sources(&self, floor: &Floor, comes: impl Fn(usize) -> bool) -> Vec<usize> {
        let Some(recipe) = &floor.streams else {
            return Vec::from_iter(self.listed.iter().rposition(|own| comes(own.2 as usize)));
        };
        let samples = |index: usize| self.feeds[index].1..self.feeds[index].1 + recipe.streams[index].samples();
        (0..self.feeds.len()).filter(|&index| samples(index).any(&comes)).collect()
    }

    /// Whether one of those has yet to release a job.
    pub(super) fn has_more(&self, floor: &Floor, sources: &[usize]) -> bool {
        sources.iter().any(|&source| match &floor.streams {
            Some(recipe) => self.feeds[source].0.next_release(&recipe.streams[source]).is_some(),
            None => source >= self.released,
        })
    }

    pub(super) fn released(&self) -> usize {
        self.released
    }

    /// The jobs that the endless streams would release next.
    #[inline]
    pub(super) fn offers(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.offers.iter().map(|&(_, job)| job)
    }

    #[inline(always)]
    pub(super) fn only_offer(&self) -> Option<usize> {
        self.offers.front().filter(|_| self.offers.len() == 1).map(|&(_, job)| job)
    }

    /// Releases one of those, whose stream then draws another and goes last.
    pub(super) fn accept(
        &mut self,
        given: &Given,
        jobs: &mut InShop,
        now: Ticks,
        place: usize,
    ) -> Result<usize, Stuck> {
        let (index, job) = if place == 0 { self.offers.pop_front() } else { self.offers.remove(place) }
            .expect("only an offer is accepted");
        self.supplied_at = (now, if self.supplied_at.0 == now { self.supplied_at.1 + 1 } else { 1 });
        if self.supplied_at.1 > MOST_AT_ONCE {
            return Err(Stuck::Timeless { now });
        }
        self.offer(given, jobs, index)?;
        self.release(given, jobs, now, job)
    }
}
