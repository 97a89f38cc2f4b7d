//! `shopsim improve`: finds the best policy, and tries one change at a time under it.

use super::arguments::{RunRequest, folder_for};
use super::bar::Bar;
use super::console::{self, tell};
use crate::error::{Error, Result};
use crate::input::{self, Source};
use crate::policy::Registry;
use crate::report::{self, Folder};
use crate::study::{Lend, Watcher};
use std::time::Instant;

impl Watcher for Bar {
    fn tick(&mut self, done: f64, _: Lend) {
        self.show(done);
    }
}

pub(super) fn improve(request: &RunRequest, registry: &Registry) -> Result<()> {
    if request.shard.is_some() || request.resume {
        return Err(Error::input(
            "`improve` saves no progress, so it has no shards and cannot resume; leave that flag out, or use fewer --replications",
        ));
    }
    let (began, output) = (Instant::now(), &request.output);
    let loaded = input::load(&Source::open(&request.file)?, &request.settings.changes, registry)?;
    console::tell_of(&loaded);
    let files = report::improvement_files(!output.no_charts);
    let folder = Folder::open(&folder_for(&request.file, output.out.as_deref()), files, &loaded.inputs)?;
    let found = crate::study::improve(loaded.study, request.settings.means(), &mut Bar::new())?;
    console::warn_of_all(&report::write_improvements(&found, &folder, !output.no_charts)?);
    let page = folder.path().join("improvements.html");
    let summary = format!(
        "Ran in {:.2} s.\nThe report is {}, with the other files beside it.",
        began.elapsed().as_secs_f64(),
        page.display()
    );
    if output.json {
        tell(&summary);
        console::print(&report::improvements_json(&found))
    } else {
        console::print(&format!("{}\n{summary}\n", report::improvements_text(&found)))
    }
}
