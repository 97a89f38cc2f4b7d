//! What an earlier run left to go on from.

use super::console::{tell, warn};
use crate::error::{Error, Result};
use crate::report::{Folder, Saved};
use crate::study::{Ledger, Outline};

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
