//! The kernel for lines: single machines that all see the jobs in one order. It covers release dates, speeds,
//! learning, finite buffers and no-wait runs, for `L` replications at once.

use crate::engine::{Features, Floor, Outcome, State};
use crate::random::{LANES, higher};
use std::ops::Range;

/// A shop that the recurrence holds for.
#[derive(Clone)]
pub(crate) struct Line {
    /// A single stage, or stages joined by no-wait.
    runs: Vec<Stretch>,
    stages: usize,
    history: usize,
}

#[derive(Clone)]
struct Stretch {
    stages: Range<usize>,
    /// With b places in front of the run, where the last b + 1 departures from its first machine are kept.
    departures: Option<Range<usize>>,
}

impl Line {
    pub(crate) fn of(floor: &Floor) -> Option<Self> {
        let shop = &*floor.shop;
        if !floor.keeps_to(Features::BUFFERS | Features::NO_WAIT | Features::PACE | Features::RELEASES) {
            return None;
        }
        let (mut runs, mut history) = (Vec::<Stretch>::new(), 0);
        for (index, stage) in shop.stages.iter().enumerate() {
            match (runs.last_mut(), stage.buffer.filter(|&places| places < floor.jobs.len())) {
                (Some(run), _) if stage.no_wait => run.stages.end += 1,
                // Blocking behind a no-wait run upsets its bookings, which only events can follow.
                (Some(run), Some(_)) if run.stages.len() > 1 => return None,
                (_, places) => {
                    let departures = places.map(|places| history..history + places + 1);
                    history = departures.as_ref().map_or(history, |departures| departures.end);
                    runs.push(Stretch { stages: index..index + 1, departures });
                }
            }
        }
        Some(Self { runs, stages: shop.stages.len(), history })
    }

    /// No job ever waits for anything but its machine.
    pub(crate) fn is_unlimited(&self) -> bool {
        self.runs.len() == self.stages && self.history == 0
    }

    /// No buffer anywhere.
    pub(crate) fn is_blocking(&self) -> bool {
        let unbuffered = |run: &Stretch| run.departures.as_ref().is_some_and(|departures| departures.len() == 1);
        self.runs.len() == self.stages && self.runs[1..].iter().all(unbuffered)
    }

    pub(crate) fn is_no_wait(&self) -> bool {
        self.runs.len() == 1
    }
}

/// How far a line has got with the jobs so far.
#[derive(Clone, Default)]
pub(crate) struct Front<const L: usize> {
    /// Per stage, when the last job left it.
    pub free: Vec<[f64; L]>,
    history: Vec<[f64; L]>,
    pub done: usize,
}

impl<const L: usize> Front<L> {
    pub(crate) fn reset(&mut self, line: &Line) {
        for (values, length) in [(&mut self.free, line.stages), (&mut self.history, line.history)] {
            values.clear();
            values.resize(length, [0.0; L]);
        }
        self.done = 0;
    }

    /// Every lane goes on from where one line stands.
    pub(crate) fn copy(&mut self, other: &Front<1>) {
        for (values, from) in [(&mut self.free, &other.free), (&mut self.history, &other.history)] {
            values.clear();
            values.extend(from.iter().map(|value| [value[0]; L]));
        }
        self.done = other.done;
    }

    /// Runs the next job, whose whole ticks per stage are `times`, and returns its completion. `note` is told each
    /// stage with the job's wait before it and the time that it blocks the machine.
    #[inline(always)]
    pub(crate) fn push(
        &mut self,
        line: &Line,
        release: [f64; L],
        times: &[[f64; L]],
        mut note: impl FnMut(usize, &[f64; L], &[f64; L]),
    ) -> [f64; L] {
        let mut end = release;
        for (index, run) in line.runs.iter().enumerate() {
            let (first, last) = (run.stages.start, run.stages.end - 1);
            let (mut start, mut offset, mut wait) = (end, [0.0; L], [0.0; L]);
            for stage in first..=last {
                for lane in 0..L {
                    start[lane] = higher(start[lane], self.free[stage][lane] - offset[lane]);
                    offset[lane] += times[stage][lane];
                }
            }
            for lane in 0..L {
                wait[lane] = start[lane] - end[lane];
            }
            end = start;
            for stage in first..=last {
                for lane in 0..L {
                    end[lane] += times[stage][lane];
                }
                self.free[stage] = end;
            }
            let mut blocked = [0.0; L];
            if let Some(departures) = line.runs.get(index + 1).and_then(|next| next.departures.as_ref()) {
                let room = self.history[departures.start + self.done % departures.len()];
                for lane in 0..L {
                    self.free[last][lane] = higher(end[lane], room[lane]);
                    blocked[lane] = self.free[last][lane] - end[lane];
                }
            }
            if let Some(departures) = &run.departures {
                self.history[departures.start + self.done % departures.len()] = self.free[first];
            }
            note(first, &wait, &blocked);
        }
        self.done += 1;
        end
    }
}

#[derive(Default)]
pub(crate) struct LineKernel<const L: usize> {
    front: Front<L>,
    row: Vec<[f64; L]>,
}

impl<const L: usize> LineKernel<L> {
    /// `draw` writes the whole ticks of a job's operation at a pace, as [`crate::random::set_paced`] does.
    #[inline(always)]
    pub(crate) fn run(
        &mut self,
        floor: &Floor,
        line: &Line,
        order: &[usize],
        draw: impl Fn(usize, usize, f64, &mut [f64; L]),
        outcome: &mut Outcome<L>,
    ) {
        outcome.reset(floor);
        outcome.finishers.extend(order.iter().map(|&job| job as u32));
        self.front.reset(line);

        if Self::runs_by_stage(floor, line) {
            return self.run_by_stage(floor, order, None, draw, outcome);
        }
        self.row.resize(line.stages, [0.0; L]);
        for (done, &job) in order.iter().enumerate() {
            for stage in 0..line.stages {
                draw(job, job * line.stages + stage, floor.pace(stage, done), &mut self.row[stage]);
                for lane in 0..L {
                    outcome.spent[stage][State::Busy as usize][lane] += self.row[stage][lane];
                }
            }
            let release = floor.jobs.list[job].release;
            let counts = if release >= floor.shop.warmup { 1.0 } else { 0.0 };
            let (waits, spent) = (&mut outcome.waits, &mut outcome.spent);
            outcome.completions[job] = self.front.push(
                line,
                [release as f64; L],
                &self.row,
                #[inline(always)]
                |stage, wait, blocked| {
                    for lane in 0..L {
                        waits[stage][lane] += counts * wait[lane];
                        spent[stage][State::Blocked as usize][lane] += blocked[lane];
                    }
                },
            );
        }
    }

    /// Whether [`Self::run_on_table`] suits.
    pub(crate) fn reads_tables(floor: &Floor, line: &Line) -> bool {
        Self::runs_by_stage(floor, line) && !floor.is_paced()
    }

    /// One lane gains more from the overlap of consecutive jobs than from keeping sums in registers.
    fn runs_by_stage(floor: &Floor, line: &Line) -> bool {
        L == LANES && line.is_unlimited() && floor.shop.warmup == 0
    }

    /// Reads each operation's whole ticks where they lie.
    #[inline(always)]
    pub(crate) fn run_on_table(
        &mut self,
        floor: &Floor,
        line: &Line,
        order: &[usize],
        table: &[[f64; L]],
        outcome: &mut Outcome<L>,
    ) {
        outcome.reset(floor);
        outcome.finishers.extend(order.iter().map(|&job| job as u32));
        self.front.reset(line);
        self.run_by_stage(floor, order, Some(table), |_, _, _, _| {}, outcome);
    }

    /// With unlimited buffers a stage can take many jobs in a row, its sums never leaving the registers.
    #[inline(always)]
    fn run_by_stage(
        &mut self,
        floor: &Floor,
        order: &[usize],
        table: Option<&[[f64; L]]>,
        draw: impl Fn(usize, usize, f64, &mut [f64; L]),
        outcome: &mut Outcome<L>,
    ) {
        /// Few enough jobs to stay in the first-level cache.
        const BATCH: usize = 32;
        self.row.resize(2 * BATCH, [0.0; L]);
        let (stages, (ends, times)) = (outcome.waits.len(), self.row.split_at_mut(BATCH));
        for (number, batch) in order.chunks(BATCH).enumerate() {
            for (end, &job) in ends.iter_mut().zip(batch) {
                *end = [floor.jobs.list[job].release as f64; L];
            }
            for stage in 0..stages {
                let sums = [
                    &mut self.front.free[stage],
                    &mut outcome.waits[stage],
                    &mut outcome.spent[stage][State::Busy as usize],
                ];
                if let Some(table) = table {
                    pass_stage(ends, batch.iter().map(|&job| &table[job * stages + stage]), sums);
                    continue;
                }
                for (index, (time, &job)) in times.iter_mut().zip(batch).enumerate() {
                    draw(job, job * stages + stage, floor.pace(stage, number * BATCH + index), time);
                }
                pass_stage(ends, times[..batch.len()].iter(), sums);
            }
            for (end, &job) in ends.iter().zip(batch) {
                outcome.completions[job] = *end;
            }
        }
    }
}

/// Takes jobs that are ready at `ends` through one machine. `sums` are when it is free, the waits and the work.
#[inline(always)]
fn pass_stage<'a, const L: usize>(
    ends: &mut [[f64; L]],
    times: impl Iterator<Item = &'a [f64; L]> + Clone,
    sums: [&mut [f64; L]; 3],
) {
    /// As many lanes as the registers hold three sums for.
    const PART: usize = 16;
    let [free, wait, busy] = sums.map(|sum| sum.as_chunks_mut::<PART>().0);
    for part in 0..L / PART {
        let (mut until, mut waited, mut worked) = (free[part], wait[part], busy[part]);
        for (end, time) in ends.iter_mut().zip(times.clone()) {
            let end = &mut end.as_chunks_mut::<PART>().0[part];
            let (ready, time) = (*end, time.as_chunks::<PART>().0[part]);
            for lane in 0..PART {
                let start = higher(ready[lane], until[lane]);
                waited[lane] += start - ready[lane];
                worked[lane] += time[lane];
                until[lane] = start + time[lane];
            }
            *end = until;
        }
        (free[part], wait[part], busy[part]) = (until, waited, worked);
    }
}
