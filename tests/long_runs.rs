//! Shards, merging, and going on after a broken run.

use crate::common::Desk;

const FILES: [&str; 5] = ["results.json", "report.html", "schedule.csv", "jobs.csv", "summary.csv"];

fn assert_same(desk: &Desk, one: &str, other: &str) {
    FILES.iter().for_each(|name| {
        assert!(desk.read(&format!("{one}/{name}")) == desk.read(&format!("{other}/{name}")), "{name} differs")
    });
}

#[test]
fn merged_shards_are_one_run_byte_for_byte() {
    let studies = [
        ("{jobs: {taillard: 1}, spread: 0.3, replications: 25001, policies: [neh, spt]}", 3),
        (
            "{factors: {n: [2, 9, 4]}, realization: [normal, lower], replications: 17, stages: 2, policies: [johnson, random], jobs: {generate: {count: $n, times: [[1, {dist: uniform, low: 2, high: 9}], 3]}}}",
            7,
        ),
        (
            "{horizon: 60, warmup: 5, replications: 21, factors: {cards: [2, 4]}, wip_limit: $cards, when_full: lost,
              routes: {a: [{saw: [1, 2]}, {at: mill, time: 1, then: {saw: 0.2, scrap: 0.1}}], b: [{either: {saw: 3, mill: 2}}]},
              jobs: {generate: {type: [a, b], interarrival: [0, 4], due: 5}}}",
            5,
        ),
        ("{stages: 1, jobs: [[1]]}", 4),
    ];
    for (scenario, count) in studies {
        let desk = Desk::with(scenario);
        desk.ok("run shop.yaml --out whole --trace 3");
        (1..=count).for_each(|index| {
            _ = desk.ok(&format!("run shop.yaml --trace 3 --shard {index}/{count} --out part{}", index % 2))
        });
        desk.ok("merge part1 part0 --out merged");
        assert_same(&desk, "whole", "merged");
    }
}

#[test]
fn merge_names_the_shard_that_does_not_belong() {
    let desk = Desk::with("{jobs: {file: jobs.csv}, spread: 0.2, policies: [listed]}");
    let shard = |folder: &str, flags: &str| desk.ok(&format!("run shop.yaml --out {folder} --shard {flags}"));
    desk.write("jobs.csv", "job,cut\na,1\n");
    [
        ("one", "1/2"),
        ("twin", "1/2"),
        ("two", "2/2"),
        ("third", "2/3"),
        ("seeded", "2/2 --seed 5"),
        ("set", "2/2 --spread 0.1"),
    ]
    .into_iter()
    .for_each(|(folder, flags)| _ = shard(folder, flags));
    desk.write("jobs.csv", "job,cut\na,2\n");
    shard("edited", "2/2");
    desk.write("shop.yaml", "{jobs: {file: jobs.csv}, spread: 0.3, policies: [listed]}");
    shard("other", "2/2");
    let mut bytes = std::fs::read(desk.path("two/shard-2-of-2.shard")).unwrap();
    desk.write("short/shard-2-of-2.shard", &bytes[..bytes.len() / 2]);
    desk.write("newer/shard-2-of-2.shard", [b"shopsim shard 9", &bytes[15..]].concat());
    bytes[300] ^= 1;
    desk.write("flipped/shard-2-of-2.shard", bytes);
    desk.refuses("merge one", &["missing", "2/2"]);
    for (folder, word) in [
        ("twin", "repeated"),
        ("third", "one of 3"),
        ("seeded", "seed"),
        ("set", "settings"),
        ("edited", "jobs file"),
        ("other", "scenario"),
        ("short", "damaged"),
        ("flipped", "damaged"),
        ("newer", "version 9"),
    ] {
        desk.refuses(&format!("merge one {folder}"), &[folder, word]);
    }
}

#[cfg(unix)]
#[test]
fn a_stopped_run_resumes_to_the_same_bytes() {
    use std::process::{Command, Stdio};
    let desk = Desk::with("{jobs: {taillard: 1}, spread: 0.3, policies: [spt, least_work]}");
    // Doubled until the run lasts long enough to save its progress, so that no speed is assumed.
    let (run, mut child) = (10..30)
        .map(|power| format!("run shop.yaml --no-charts --threads 1 --replications {}", 50 << power))
        .find_map(|run| {
            let mut child =
                desk.command(&format!("{run} --out out")).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
            while child.try_wait().unwrap().is_none() && !desk.path("out/.shopsim/progress").exists() {
                std::thread::sleep(std::time::Duration::from_millis(5));
            }
            let is_frozen = Command::new("sh")
                .args(["-c", &format!("kill -STOP {}", child.id())])
                .output()
                .unwrap()
                .status
                .success();
            (is_frozen && desk.path("out/.shopsim/progress").exists()).then_some((run, child))
        })
        .unwrap();
    let rival = desk.attempt(&format!("{run} --out out"));
    assert!(rival.status.code() == Some(1) && crate::common::text(&rival.stderr).contains("another run"));
    child.kill().unwrap();
    child.wait().unwrap();
    desk.refuses(&format!("{run} --out out --resume --seed 2"), &["another seed"]);
    assert!(desk.told(&format!("{run} --out out --resume")).contains("Going on"));
    desk.ok(&format!("{run} --out whole"));
    assert_same(&desk, "whole", "out");
    assert!(!desk.path("out/.shopsim/progress").exists());
}
