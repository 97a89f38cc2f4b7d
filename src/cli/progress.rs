//! Watches a run, and saves it now and then and when it is told to stop.

use super::bar::Bar;
use super::console::{tell, warn};
use crate::report::{Folder, Saved};
use crate::study::{Ledger, Lend, Outline, Shard, Watcher};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::{Duration, Instant};

const BETWEEN_SAVES: Duration = Duration::from_secs(2);

pub(super) struct Progress<'a> {
    folder: &'a Folder,
    outline: &'a Outline,
    shard: Shard,
    began: Instant,
    next_save: Instant,
    bar: Bar,
    stopped: Arc<AtomicBool>,
    /// Whether the saved progress in the folder is of this study.
    has_saved: bool,
    has_warned: bool,
}

impl<'a> Progress<'a> {
    pub(super) fn new(folder: &'a Folder, outline: &'a Outline, shard: Shard, has_saved: bool) -> Self {
        let began = Instant::now();
        Self {
            folder,
            outline,
            shard,
            began,
            next_save: began + BETWEEN_SAVES,
            bar: Bar::new(),
            stopped: super::signals::stop_flag(),
            has_saved,
            has_warned: false,
        }
    }

    fn save(&mut self, ledger: &Ledger) -> bool {
        let began = Instant::now();
        let saved = self.folder.save_progress(|out| Saved::write(self.outline, self.shard, ledger, out));
        self.next_save = Instant::now() + BETWEEN_SAVES.max(50 * began.elapsed());
        if let (Err(error), false) = (&saved, self.has_warned) {
            warn(&format!("progress is not being saved: {error}"));
        }
        (self.has_saved, self.has_warned) = (self.has_saved || saved.is_ok(), self.has_warned || saved.is_err());
        saved.is_ok()
    }

    /// Saves a long run once more, in case its results cannot be written. Says whether there is progress to remove.
    pub(super) fn finish(mut self, ledger: &Ledger) -> bool {
        if self.began.elapsed() > 5 * BETWEEN_SAVES {
            self.save(ledger);
        }
        self.has_saved
    }
}

impl Watcher for Progress<'_> {
    fn tick(&mut self, done: f64, lend: Lend) {
        let (is_stopped, mut is_saved) = (self.stopped.load(SeqCst), false);
        if is_stopped || Instant::now() > self.next_save {
            lend(&mut |ledger| is_saved = self.save(ledger));
        }
        if is_stopped {
            self.bar.clear();
            let saved = if is_saved {
                "The progress is saved; add --resume to go on."
            } else {
                "Add --resume to go on from the last save."
            };
            tell(&format!("Stopped at {:.0}%. {saved}", (100.0 * done).floor()));
            // A thread may be deep in a search, and is not waited for.
            std::process::exit(1);
        }
        self.bar.show(done);
    }
}
