//! Folders whose register has names alone. With no digest to go by, a file is taken to be shopsim's if it is no newer
//! than the others, and has the form in which it was written.

use crate::model::Metric;
use std::fs::{self, File};
use std::path::Path;
use std::time::{Duration, SystemTime};

/// Copying a folder gives its files new times, a little apart.
const SLACK: Duration = Duration::from_secs(1);

/// Each name, and whether its file seems intact.
pub(super) fn judge<'a>(folder: &Path, list: &Path, names: &[&'a str]) -> Vec<(&'a str, bool)> {
    let changed = |path: &Path| fs::symlink_metadata(path).ok().filter(fs::Metadata::is_file)?.modified().ok();
    let mut times: Vec<SystemTime> = names.iter().filter_map(|name| changed(&folder.join(name))).collect();
    times.sort_unstable();
    // A file cannot vouch for itself.
    let written = changed(list).max((times.len() > 1).then(|| times[(times.len() - 1) / 2]));
    let is_intact = |name: &str| {
        let path = folder.join(name);
        changed(&path).zip(written).is_some_and(|(changed, written)| changed <= written + SLACK)
            && has_form(&path, name)
    };
    names.iter().map(|&name| (name, is_intact(name))).collect()
}

fn has_form(path: &Path, name: &str) -> bool {
    let framed = |start: &[u8], end: &[u8]| {
        fs::read(path).is_ok_and(|bytes| bytes.starts_with(start) && bytes.trim_ascii_end().ends_with(end))
    };
    match (name, name.rsplit('.').next()) {
        ("summary.csv", _) => is_table(path, "cell,", ",p99,max"),
        ("schedule.csv", _) => is_table(path, "cell,policy,replication,job,", ",leave"),
        ("jobs.csv", _) => is_table(path, "cell,policy,job,mean,", ",late"),
        ("replications.csv", _) => Metric::all().any(|last| is_table(path, "cell,policy,replication,", last.key())),
        ("fits.csv", _) => is_table(path, "type,stage,samples,rank,", ",ks"),
        ("summary.md", _) => framed(b"**", b"|"),
        ("summary.tex", _) => framed(b"\\begin{table}", b"\\end{table}"),
        ("report.html", _) => framed(b"<!DOCTYPE html><html lang=\"en\">", b"</html>"),
        ("results.json", _) => framed(b"{\n  \"version\": 1,", b"}"),
        ("times.yaml", _) => fs::read_to_string(path).is_ok_and(|text| is_as_fitted(&text, path)),
        ("results.xlsx", _) => framed(b"PK", b""),
        (_, Some("svg")) => framed(b"<svg", b"</svg>"),
        (_, Some("png")) => framed(b"\x89PNG", b"IEND\xaeB`\x82"),
        _ => false,
    }
}

/// Whether the header starts and ends so, and every row is as wide as it.
fn is_table(path: &Path, start: &str, end: &str) -> bool {
    let Ok(mut reader) = File::open(path).map(csv::Reader::from_reader) else { return false };
    let header = reader.headers().map(|header| Vec::from_iter(header).join(",")).unwrap_or_default();
    header.starts_with(start) && header.ends_with(end) && reader.byte_records().all(|row| row.is_ok())
}

fn is_as_fitted(text: &str, path: &Path) -> bool {
    const STARTS: [&str; 9] =
        ["# Times fitted", "time_unit:", "stages:", "jobs:", "- name:", "- id:", "type:", "- times:", "times:"];
    let is_known = |line: &str| line.starts_with('"') || STARTS.iter().any(|start| line.starts_with(start));
    // This is the file that users edit, so each fit in it is looked up in the table of fits too.
    let table = fs::read_to_string(path.with_file_name("fits.csv")).unwrap_or_default();
    let is_listed =
        |line: &str| match line.split_once("  # the best fit").and_then(|(time, _)| time.rsplit_once("\": ")) {
            Some((_, time)) => table.contains(&format!(",1,\"{time}\",")),
            None => !line.starts_with('"') || line.contains("  # "),
        };
    text.starts_with(STARTS[0]) && text.lines().map(str::trim_start).all(|line| is_known(line) && is_listed(line))
}
