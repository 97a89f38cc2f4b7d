//! Deals the replications out to threads. Since tallies join exactly, how they are dealt cannot change a result.

use super::decide::Race;
use super::ledger::Body;
use super::prepare::{Office, Prepared, lock};
use super::replicate::{Bench, PathsTaken};
use super::share::grain;
use super::stats::Stream;
use super::tally::{KEPT, Tally};
use super::workshop::Workshop;
use super::{Ledger, Piece, Shard, Span, Study};
use crate::error::{Error, Result};
use crate::interrupt::Interrupt;
use crate::random::{LANES, Shape};
use std::collections::{BTreeMap, VecDeque};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, RwLock, mpsc};
use std::time::{Duration, Instant};

/// Shows the work so far to the function that it is given.
pub(crate) type Lend<'a> = &'a dyn Fn(&mut dyn FnMut(&Ledger));

/// Looks on from the calling thread: before any work, and then several times a second.
pub(crate) trait Watcher {
    /// `done` is a share of the work.
    fn tick(&mut self, done: f64, lend: Lend);

    /// Whether the run should end without a result.
    fn gives_up(&self) -> bool {
        false
    }
}

/// Shows a run as a part of a longer one.
pub(super) struct Part<'a> {
    pub watcher: &'a mut dyn Watcher,
    pub from: f64,
    pub share: f64,
}

impl Watcher for Part<'_> {
    fn tick(&mut self, done: f64, lend: Lend) {
        self.watcher.tick(self.from + self.share * done, lend);
    }

    fn gives_up(&self) -> bool {
        self.watcher.gives_up()
    }
}

pub(crate) struct Runner<'a> {
    study: &'a Study,
    office: Office,
    paths: PathsTaken,
    ledger: Mutex<Ledger>,
    /// Held while a complete cell is out of the ledger, so that no checkpoint misses it.
    finishing: RwLock<()>,
    queue: Mutex<VecDeque<Task>>,
    /// In operations.
    done: AtomicU64,
    stopped: AtomicBool,
    interrupt: Interrupt,
    /// The earliest one, by cell and replication.
    fault: Mutex<Option<((usize, u64), String)>>,
}

type Once<T> = Arc<OnceLock<Result<T, String>>>;

/// What is prepared lives as long as the tasks that need it.
#[derive(Clone)]
struct Task {
    span: Span,
    design: Once<Prepared>,
    cell: Once<(Prepared, Option<Stream>)>,
}

impl<'a> Runner<'a> {
    pub(crate) fn new(study: &'a Study, ledger: Ledger, threads: Option<usize>, events_only: bool) -> Self {
        let threads = threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        let (paths, finishing, queue, done, stopped, interrupt, fault) = Default::default();
        let office = Office::new(threads, events_only);
        Self { study, office, paths, ledger: Mutex::new(ledger), finishing, queue, done, stopped, interrupt, fault }
    }

    pub(crate) fn threads(&self) -> usize {
        self.office.threads
    }

    /// The ways of simulating that the run used.
    pub(crate) fn paths(&self) -> Vec<&'static str> {
        self.paths.names()
    }

    pub(crate) fn into_ledger(self) -> Ledger {
        self.ledger.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs the whole study, in rounds if it may stop early. Gives each cell's replications.
    pub(crate) fn run_all(&self, watcher: &mut dyn Watcher) -> Result<Vec<u64>> {
        let outline = &self.study.outline;
        let Some(mut race) = Race::of(outline) else {
            self.run(&Shard::WHOLE.spans(outline), watcher)?;
            return Ok((0..outline.cells.len()).map(|cell| outline.design_of(cell).replications).collect());
        };
        // Searches are made once, and not in each round.
        let (mut prepared, mut spent) = (BTreeMap::<usize, Task>::new(), 0.0);
        while let (before, Some(spans)) = (race.done, race.next()) {
            let [now, later] = [race.done - before, race.expected.saturating_sub(race.done)]
                .map(|count| count as f64 * spans.len() as f64);
            let mut part = Part { watcher, from: spent / (spent + now + later), share: now / (spent + now + later) };
            self.run_spans(&spans, Some(&mut prepared), &mut part)?;
            race.look(&lock(&self.ledger));
            prepared.retain(|&cell, _| !race.has_stopped(cell));
            spent += now;
        }
        Ok(race.replications())
    }

    /// Runs what the ledger lacks of `wanted`.
    pub(crate) fn run(&self, wanted: &[Span], watcher: &mut dyn Watcher) -> Result<()> {
        self.run_spans(wanted, None, watcher)
    }

    fn run_spans(
        &self,
        wanted: &[Span],
        mut prepared: Option<&mut BTreeMap<usize, Task>>,
        watcher: &mut dyn Watcher,
    ) -> Result<()> {
        let outline = &self.study.outline;
        let missing = lock(&self.ledger).missing(wanted);
        let weight = |spans: &[Span]| spans.iter().map(|&span| self.weight(span)).sum::<u64>();
        let total = weight(if prepared.is_some() { &missing } else { wanted });
        self.done.store(total - weight(&missing), Relaxed);
        let mut queue = VecDeque::<Task>::new();
        for span in missing {
            let same = |task: &&Task| outline.cells[task.span.cell].design == outline.cells[span.cell].design;
            let design = queue.back().filter(same).map(|task| task.design.clone()).unwrap_or_default();
            let task = Task { span, design, cell: Once::default() };
            let known = prepared.as_mut().map(|prepared| prepared.entry(span.cell).or_insert(task.clone()).clone());
            queue.push_back(Task { span, ..known.unwrap_or(task) });
        }
        *lock(&self.queue) = queue;
        let save = |write: &mut dyn FnMut(&Ledger)| {
            let _quiet = self.finishing.write();
            write(&lock(&self.ledger));
        };
        let mut tick = || {
            watcher.tick(self.done.load(Relaxed) as f64 / total.max(1) as f64, &save);
            if watcher.gives_up() {
                self.stopped.store(true, Relaxed);
                self.interrupt.raise();
            }
        };
        tick();
        let (working, all_done) = mpsc::channel::<()>();
        std::thread::scope(|scope| {
            for working in std::iter::repeat_n(working, self.threads()) {
                scope.spawn(move || (self.work(), drop(working)));
            }
            while all_done.recv_timeout(Duration::from_millis(100)) == Err(mpsc::RecvTimeoutError::Timeout) {
                tick();
            }
        });
        match lock(&self.fault).take() {
            _ if self.interrupt.is_raised() => Err(Error::other("the run was stopped")),
            Some(((cell, _), cause)) => {
                let label = outline.cell_label(cell);
                let place = if label.is_empty() { label } else { format!("in the cell {label}") };
                Err(Error::input(format!("{}: {cause}", outline.file)).noting(&place))
            }
            None => Ok(()),
        }
    }

    fn weight(&self, span: Span) -> u64 {
        (span.to - span.from) * self.study.outline.design_of(span.cell).operations as u64
    }

    fn work(&self) {
        let mut workshop = Workshop::default();
        self.interrupt.heed();
        while let Some(task) = self.take() {
            if let Err(cause) = self.perform(&task, &mut workshop) {
                let (mut fault, place) = (lock(&self.fault), (task.span.cell, task.span.from));
                if fault.as_ref().is_none_or(|(earliest, _)| place < *earliest) {
                    *fault = Some((place, cause));
                }
                self.stopped.store(true, Relaxed);
            }
        }
    }

    /// Whole cells while there are many, and ever smaller bites towards the end, so that all threads end together.
    fn take(&self) -> Option<Task> {
        let mut queue = lock(&self.queue);
        let cells = queue.len() as u64;
        let next = queue.front_mut().filter(|_| !self.stopped.load(Relaxed))?;
        let (left, design) = (next.span.to - next.span.from, self.study.outline.design_of(next.span.cell));
        let threads = self.threads() as u64;
        let mut bite = if threads == 1 { left } else { (left * cells).div_ceil(4 * threads) };
        if bite >= LANES as u64 / 2 || grain(design.replications) > 1 {
            bite = bite.next_multiple_of(LANES as u64);
        }
        if bite >= left {
            return queue.pop_front();
        }
        let task = Task { span: Span { to: next.span.from + bite, ..next.span }, ..next.clone() };
        next.span.from += bite;
        Some(task)
    }

    fn bench<'b>(&'b self, cell: usize, prepared: &'b Prepared) -> Bench<'b> {
        let (Self { office, paths, .. }, outline) = (self, &self.study.outline);
        let (design, shape) = (&self.study.designs[outline.cells[cell].design], self.study.realizations[cell].into());
        Bench { outline, design, about: outline.design_of(cell), prepared, office, shape, paths }
    }

    /// Settles what is left to settle for a cell and, if it streams, scales its statistics by its first block.
    fn prepare(&self, task: &Task, workshop: &mut Workshop) -> Result<(Prepared, Option<Stream>), String> {
        let (cell, outline) = (task.span.cell, &self.study.outline);
        let (design, about) = (&self.study.designs[outline.cells[cell].design], outline.design_of(cell));
        let shared = task.design.get_or_init(|| self.office.for_design(design, about)).clone()?;
        let prepared = self.office.decide(shared, design, about, Some(Shape::from(self.study.realizations[cell])))?;
        if about.replications <= KEPT {
            return Ok((prepared, None));
        }
        self.bench(cell, &prepared).run(workshop, 0, LANES, &mut Tally::new(about, None))?;
        Ok((prepared, Some(Stream::suiting(about, &workshop.block, true))))
    }

    fn perform(&self, task: &Task, workshop: &mut Workshop) -> Result<(), String> {
        let (prepared, stream) =
            task.cell.get_or_init(|| self.prepare(task, workshop)).as_ref().map_err(String::clone)?;
        let (bench, Span { cell, mut from, to }) = (self.bench(task.span.cell, prepared), task.span);
        let step = if bench.is_slow() { grain(bench.about.replications) } else { LANES as u64 };
        while from < to && !self.stopped.load(Relaxed) {
            let (began, mut next, mut tally) = (Instant::now(), from, Tally::new(bench.about, stream.clone()));
            bench.begin(&mut tally);
            // Work is handed in every so often, for checkpoints to find.
            while next == from || next < to && began.elapsed() < Duration::from_millis(250) {
                let count = step.min(to - next);
                bench.run(workshop, next, count as usize, &mut tally)?;
                tally.add(bench.outline, next, count as usize, &workshop.block);
                next += count;
            }
            let span = Span { cell, from, to: next };
            self.hand_in(Piece { span, body: Body::Part(Box::new(tally)) });
            self.done.fetch_add(self.weight(span), Relaxed);
            from = next;
        }
        Ok(())
    }

    fn hand_in(&self, piece: Piece) {
        let (_busy, outline) = (self.finishing.read(), &self.study.outline);
        let complete = lock(&self.ledger).enter(outline, piece);
        if let Some(finished) = complete.map(|piece| piece.finished(outline)) {
            lock(&self.ledger).enter(outline, finished);
        }
    }
}
