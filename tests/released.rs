//! Seeded results and stored shards are a promise: the files in `tests/stored` are never written anew to suit a change.

use crate::common::{Desk, project};
use sha2::{Digest, Sha256};
use std::{collections::HashSet, io::Read};

const METRICS: &str = "makespan total_completion mean_flow mean_wait ctv total_idle throughput mean_wip total_tardiness \
                       weighted_tardiness max_lateness tardy_jobs on_time no_wait_violations gap";

fn stored(name: &str) -> String {
    std::fs::read_to_string(project("tests/stored").join(name)).unwrap().replace("\r\n", "\n")
}

/// Each line holds a random floor, after a digest of its schedules, metrics and shares of time.
#[test]
fn random_floors_keep_their_seeded_results() {
    for line in stored("floors.txt").lines() {
        let (digest, floor) = line.split_once(' ').unwrap();
        let desk = Desk::with(floor);
        let results = desk.results("shop.yaml --raw --trace 3");
        let mut all = desk.read("out/schedule.csv") + &desk.read("out/jobs.csv");
        for row in desk.rows("out/replications.csv") {
            all.extend(METRICS.split(' ').map(|metric| row.get(metric).cloned().unwrap_or_default() + ","));
        }
        for policy in results["cells"][0]["policies"].as_array().unwrap() {
            for (parts, keys) in
                [("stages", "utilisation mean_queue mean_wait"), ("machines", "busy setup blocked down closed")]
            {
                for part in policy[parts].as_array().unwrap() {
                    all.extend(keys.split(' ').map(|key| format!("{:.9},", part[key].as_f64().unwrap_or(0.0))));
                }
            }
        }
        assert_eq!(
            String::from_iter(Sha256::digest(all)[..8].iter().map(|byte| format!("{byte:02x}"))),
            digest,
            "{floor}"
        );
    }
}

/// Later releases may measure more, so the stored rows must be among the new ones.
fn assert_holds(desk: &Desk, folder: &str, format: &str) {
    let summary = desk.read(&format!("{folder}/summary.csv"));
    let rows: HashSet<&str> = summary.lines().collect();
    for row in stored(&format!("{format}/summary.csv")).lines() {
        assert!(rows.contains(row), "{format}: {folder} lacks {row}");
    }
    if format != "format-1" {
        assert_eq!(desk.read(&format!("{folder}/schedule.csv")), stored(&format!("{format}/schedule.csv")));
    }
}

#[test]
fn stored_shards_merge_with_each_other_and_with_new_ones_and_resume() {
    for format in ["format-1", "format-2"] {
        let desk = Desk::new();
        let mut archive =
            zip::ZipArchive::new(std::fs::File::open(project(&format!("tests/stored/{format}/shards.zip"))).unwrap())
                .unwrap();
        let mut shard = |index: u32| {
            let mut bytes = Vec::new();
            archive.by_name(&format!("shard-{index}-of-2.shard")).unwrap().read_to_end(&mut bytes).unwrap();
            bytes
        };
        desk.write("study.yaml", stored(&format!("{format}/study.yaml")));
        for index in [1, 2] {
            desk.write(&format!("old{index}/shard-{index}-of-2.shard"), shard(index));
            desk.ok(&format!("run study.yaml --shard {index}/2 --out new{index}"));
        }
        desk.write("resumed/.shopsim/progress", shard(1));
        assert!(desk.told("run study.yaml --resume --no-charts --out resumed").contains("Going on"));
        assert_holds(&desk, "resumed", format);
        for shards in ["old1 old2", "new1 new2", "old1 new2", "new1 old2"] {
            desk.ok(&format!("merge {shards} --out merged"));
            assert_holds(&desk, "merged", format);
        }
    }
}
