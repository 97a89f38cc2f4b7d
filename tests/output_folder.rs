//! A run replaces or removes only what the same command wrote, as it wrote it.

use crate::common::Desk;
use std::time::{Duration, SystemTime};

const SHOP: &str =
    "{stages: 2, jobs: [[[4, 6], 1], [1, [4, 6]], [2, 2]], replications: 50, policies: [listed, johnson]}";
const TABLE: &str = "job,cut,weld\na,1,2\nb,3,1\n";
const LOG: &str = "type,stage,time\ngate,cut,4\ngate,cut,6\n";

fn after_a_run(flags: &str) -> Desk {
    let desk = Desk::with(SHOP);
    desk.ok(&format!("run shop.yaml --out out {flags}"));
    desk
}

#[test]
fn a_rerun_removes_its_own_stale_files_and_no_others() {
    let desk = after_a_run("--raw");
    desk.write("out/gantt-9-old.svg", "mine").write("out/wip.svg", "retouched");
    assert!(desk.told("run shop.yaml --out out --no-charts").contains("wip.svg is out of date, and stays"));
    let kept = ".shopsim gantt-9-old.svg jobs.csv report.html results.json results.xlsx schedule.csv summary.csv summary.md summary.tex wip.svg";
    assert_eq!((desk.files("out").join(" ").as_str(), desk.read("out/wip.svg").as_str()), (kept, "retouched"));
}

#[test]
fn a_file_that_is_not_as_written_stops_the_run_before_the_work() {
    let desk = Desk::with(SHOP.replace("replications", "realization: [uniform, upper], replications"));
    desk.ok("run shop.yaml --out out --raw");
    // This shop has no run that ends, so a refusal that names the file came before the work.
    desk.write(
        "stuck.yaml",
        desk.read("shop.yaml").replace("stages: 2", "stages: [{shifts: {period: 1, open: []}}, {}]"),
    );
    for name in desk.files("out").into_iter().skip(1) {
        let (path, theirs) = (format!("out/{name}"), format!("new-{name}/{name}"));
        let written = std::fs::read(desk.path(&path)).unwrap();
        desk.write(&path, "mine").refuses("run stuck.yaml --out out --raw", &[&path, "has changed", "--out"]);
        desk.write(&theirs, "mine")
            .refuses(&format!("run stuck.yaml --out new-{name} --raw"), &[&theirs, "not written"]);
        assert_eq!([desk.read(&path), desk.read(&theirs)], ["mine", "mine"]);
        desk.write(&path, written);
    }
    desk.ok("run shop.yaml --out out");
}

#[test]
fn an_input_is_never_replaced() {
    let desk = after_a_run("--no-charts");
    desk.write("out/jobs.csv", TABLE).write("uses.yaml", "jobs: {file: out/../out/jobs.csv}");
    ["out/jobs.csv", "uses.yaml"]
        .iter()
        .for_each(|file| desk.refuses(&format!("run {file} --out out"), &["is an input"]));
    let results = shopsim::Scenario::load(desk.path("out/jobs.csv")).unwrap().run().unwrap();
    assert!(results.write(desk.path("out")).unwrap_err().to_string().contains("is an input"));
    assert_eq!(desk.read("out/jobs.csv"), TABLE);
    desk.write("d/fits.csv", LOG).refuses("fit d/fits.csv --out d", &["fits.csv is an input"]);
}

#[test]
fn fit_and_run_share_a_folder() {
    let desk = Desk::new();
    desk.write("log.csv", LOG).ok("fit log.csv --out d");
    let fitted = desk.read("d/times.yaml");
    for command in ["run d/times.yaml", "fit log.csv", "run d/times.yaml"] {
        desk.ok(&format!("{command} --out d --no-charts"));
        assert!(desk.read("d/times.yaml") == fitted && desk.path("d/results.json").exists());
    }
    desk.write("d/times.yaml", fitted + "seed: 2\n").refuses("fit log.csv --out d", &["times.yaml has changed"]);
}

#[test]
fn only_a_shard_gives_way_to_a_shard() {
    let desk = Desk::with(SHOP);
    desk.write("out/shard-1-of-2.shard", "mine").refuses("run shop.yaml --out out --shard 1/2", &["not a shard"]);
    desk.write("out/shard-1-of-2.shard", "shopsim shard 1\ncut sh").ok("run shop.yaml --out out --shard 1/2");
}

#[cfg(unix)]
#[test]
fn a_link_is_not_a_file_of_shopsims() {
    let desk = after_a_run("--no-charts");
    std::fs::rename(desk.path("out/jobs.csv"), desk.path("kept.csv")).unwrap();
    std::os::unix::fs::symlink("../kept.csv", desk.path("out/jobs.csv")).unwrap();
    desk.refuses("run shop.yaml --out out", &["jobs.csv"]);
}

/// Leaves the register with names alone, as it was written before it had digests.
fn drop_digests(desk: &Desk) {
    let list = desk.read("out/.shopsim/files");
    desk.write("out/.shopsim/files", String::from_iter(list.lines().map(|line| line[69..].to_owned() + "\n")));
}

#[test]
fn a_register_of_names_alone_takes_a_rerun_and_still_guards_the_users_files() {
    let desk = after_a_run("--raw");
    desk.write("log.csv", LOG).ok("fit log.csv --out out");
    drop_digests(&desk);
    assert!(!desk.told("run out/times.yaml --out out --no-charts").contains("warning"));
    assert!(!desk.files("out").iter().any(|name| name.ends_with(".png") || name == "replications.csv"));
    desk.ok("fit log.csv --out out");

    drop_digests(&desk);
    desk.write("out/jobs.csv", TABLE).write("out/summary.md", desk.read("out/summary.md") + "My note\n");
    let retouched = std::fs::File::options().append(true).open(desk.path("out/summary.csv")).unwrap();
    retouched.set_modified(SystemTime::now() + Duration::from_secs(60)).unwrap();
    desk.refuses("run shop.yaml --out out", &["3 files", "jobs.csv", "summary.md", "summary.csv"]);
}

#[test]
fn without_a_digest_an_edited_fit_is_told_from_the_table_of_fits() {
    let desk = Desk::new();
    let log = String::from_iter((0..60).map(|row| format!("cut,{}\n", 10.0 + f64::from(row) / 10.0)));
    desk.write("log.csv", format!("stage,time\n{log}")).ok("fit log.csv --out out --no-charts");
    drop_digests(&desk);
    desk.ok("fit log.csv --out out --no-charts");
    let fitted = desk.read("out/times.yaml");
    assert!(fitted.contains("uniform, low: 9"), "{fitted}");
    desk.write("out/times.yaml", fitted.replace("low: 9", "low: 8"));
    drop_digests(&desk);
    desk.refuses("fit log.csv --out out --no-charts", &["times.yaml has changed"]);
}
