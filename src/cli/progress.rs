//! Watches a run, and saves it now and then and when it is told to stop.

use super::bar::Bar;
use super::console::{tell, warn};
use crate::error::{Error, Result};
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

/// With `resume`, what a broken run saved, or a shard that is already whole. Also says whether the
/// progress in the folder is of this study.
pub(super) fn earlier_work(folder: &Folder, outline: &mut Outline, resume: bool) -> Result<(Ledger, bool)> {
    let (mut ledger, progress) = (Ledger::default(), folder.progress());
    if !resume {
        if progress.exists() {
            warn("the folder holds the progress of a broken run; starting afresh, where --resume would go on from it");
        }
        return Ok((ledger, Saved::read(&progress).is_ok_and(|saved| outline.difference(&saved.outline).is_none())));
    }
    let Some(path) = [progress, folder.shard()].into_iter().find(|path| path.exists()) else {
        return Ok((ledger, false));
    };
    match Saved::read(&path) {
        Err(cause) => warn(&format!("{} {cause}; starting afresh", path.display())),
        Ok(mut saved) => {
            if let Some(difference) = outline.difference(&saved.outline) {
                let folder = folder.path().display();
                return Err(Error::input(format!(
                    "the run saved in {folder} had {difference}; resume with its files and arguments, or leave out --resume to start afresh"
                )));
            }
            saved.outline.keep_to(outline, saved.pieces.iter_mut());
            outline.keep_to(&saved.outline, ledger.pieces_mut());
            saved.pieces.into_iter().for_each(|piece| ledger.add(outline, piece));
            tell("Going on from the saved progress.");
        }
    }
    Ok((ledger, true))
}
