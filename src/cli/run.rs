//! `shopsim run`: read, try the folder, simulate, report.

use super::arguments::{Output, RunRequest, folder_for};
use super::console::{self, tell};
use super::progress::Progress;
use super::resume::earlier_work;
use crate::error::{Error, Result};
use crate::input::{self, Changes, Source};
use crate::policy::Registry;
use crate::random::instruction_set;
use crate::report::{self, Contents, Folder, Saved};
use crate::study::{Findings, Runner, Shard};
use crate::words::{counted, shell_word};
use std::time::Instant;

pub(super) fn run(request: &RunRequest, registry: &Registry) -> Result<()> {
    let began = Instant::now();
    // No shard knows how the others fare, so each runs its designs in full.
    let changes = Changes {
        no_racing: request.settings.changes.no_racing || request.shard.is_some(),
        ..request.settings.changes.clone()
    };
    let loaded = input::load(&Source::open(&request.file)?, &changes, registry)?;
    if request.shard.is_some() && loaded.study.outline.precision.is_some() {
        let fix = "set the `replications`, and pass --set precision=null";
        return Err(Error::input(format!(
            "{}: a shard cannot tell when the `precision` is reached; {fix}",
            request.file.display()
        )));
    }
    console::tell_of(&loaded);
    let (mut study, shard) = (loaded.study, request.shard.unwrap_or(Shard::WHOLE));
    let results = || report::result_files(&study.outline, !request.output.no_charts);
    let files = request.shard.map_or_else(results, Contents::Shard);
    let folder = Folder::open(&folder_for(&request.file, request.output.out.as_deref()), files, &loaded.inputs)?;
    let (ledger, has_saved) = earlier_work(&folder, &mut study.outline, request.resume)?;
    let mut progress = Progress::new(&folder, &study.outline, shard, has_saved);
    let means = request.settings.means();
    let runner = Runner::new(&study, ledger, means.threads, means.events_only);
    let counts = match request.shard {
        Some(shard) => runner.run(&shard.spans(&study.outline), &mut progress).map(|()| Vec::new())?,
        None => runner.run_all(&mut progress)?,
    };
    let (paths, threads) = (runner.paths(), runner.threads());
    let ledger = runner.into_ledger();
    let is_ours = progress.finish(&ledger);
    let how =
        if paths.is_empty() { String::new() } else { format!(", by {} ({})", paths.join(" and "), instruction_set()) };
    let summary =
        format!("Ran in {:.2} s on {}{how}.", began.elapsed().as_secs_f64(), counted(threads as u64, "thread"));
    if request.shard.is_some() {
        folder.save_shard(|out| Saved::write(&study.outline, shard, &ledger, out))?;
        tell(&format!(
            "{summary}\nShard {} of {} is in {}; join them all with `shopsim merge`.",
            shard.index,
            shard.count,
            folder.shard().display()
        ));
    } else {
        let findings = ledger.finish_at(study.outline, &counts)?;
        present(&findings, &folder, &request.output, threads, &summary)?;
        if !request.output.json {
            let file = shell_word(&report::plain(&request.file.to_string_lossy()));
            console::print(&format!("To see which change to the shop would help most: shopsim improve {file}\n"))?;
        }
    }
    if is_ours {
        _ = std::fs::remove_file(folder.progress());
    }
    Ok(())
}

/// Writes the files, and then prints the answer.
pub(super) fn present(
    findings: &Findings,
    folder: &Folder,
    output: &Output,
    threads: usize,
    summary: &str,
) -> Result<()> {
    console::warn_of_all(&report::publish(findings, folder, !output.no_charts, threads)?);
    let summary = format!(
        "{summary}\nThe report is {}, with the other files beside it.",
        folder.path().join("report.html").display()
    );
    if output.json {
        console::warn_of_all(&report::warnings(findings));
        tell(&summary);
        console::print_with(|out| report::write_json(findings, out))
    } else {
        // Right below the answer, where it cannot scroll out of sight.
        console::print(&format!("{}\n", report::terminal(findings)))?;
        console::warn_of_all(&report::warnings(findings));
        console::print(&format!("{summary}\n"))
    }
}
