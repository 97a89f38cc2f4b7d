//! `cluster/submit.sh`, with stand-ins for Slurm that run each job at once.

use crate::common::{Desk, project, text};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

const SBATCH: &str = r#"#!/usr/bin/env bash
tasks=1
while [ "$1" != /dev/stdin ]; do
    [[ $1 != --array=* ]] || tasks=${1##*-}
    shift
done
shift
cat > job.sh
echo >> submissions
for task in $(seq "$tasks"); do
    [ -e queue-is-stuck ] || SLURM_ARRAY_TASK_ID=$task SLURM_CPUS_PER_TASK=1 sh job.sh "$@" >&2 || exit 1
done
echo 7
"#;

fn cluster() -> Desk {
    let desk =
        Desk::with("{stages: 2, jobs: [[[4, 6], 1], [1, [4, 6]]], replications: 40, policies: [listed, johnson]}");
    for (name, script) in [("bin/sbatch", SBATCH), ("bin/scontrol", "#!/bin/sh\necho 'MaxArraySize            = 6'")] {
        std::fs::set_permissions(desk.write(name, script).path(name), PermissionsExt::from_mode(0o755)).unwrap();
    }
    desk.write("submissions", "");
    desk
}

/// The exit code and the messages.
fn submit(desk: &Desk, arguments: &str) -> (i32, String) {
    let path = format!("{}:{}", desk.path("bin").display(), std::env::var("PATH").unwrap());
    let mut command = Command::new("bash");
    command.arg(project("cluster/submit.sh")).args(arguments.split(' ')).current_dir(desk.path(""));
    let output = command.env("PATH", path).env("SHOPSIM", env!("CARGO_BIN_EXE_shopsim")).output().unwrap();
    (output.status.code().unwrap(), text(&output.stderr))
}

#[test]
fn flags_reach_the_shards_and_the_merge() {
    let desk = cluster();
    for (flags, has_charts) in [(" --no-charts --engine events --resume", false), ("", true)] {
        let (code, told) = submit(&desk, &format!("shop.yaml 5 out --seed 3{flags}"));
        assert_eq!((code, desk.path("out/means.svg").exists()), (0, has_charts), "{told}");
        assert_eq!(desk.read("out/results.json"), desk.ok("run shop.yaml --seed 3 --json --no-charts"));
    }
}

#[test]
fn what_cannot_work_is_refused_before_anything_is_submitted() {
    let desk = cluster();
    desk.ok("run shop.yaml --shard 1/3 --out by-hand");
    assert_eq!(submit(desk.write("queue-is-stuck", ""), "shop.yaml 2 queued").0, 0);
    desk.write("submissions", "");
    for (arguments, words) in [
        ("shop.yaml 4 queued", "cut into 2 shards"),
        ("shop.yaml 4 by-hand", "cut into 3 shards"),
        ("shop.yaml 6 out", "at most 5 shards"),
        ("shop.yaml many out", "whole number"),
        ("shop.yaml 2 out --threads 4", "CORES"),
        ("shop.yaml 2 out --policy nehh", "`neh`"),
    ] {
        let (code, told) = submit(&desk, arguments);
        assert!(code == 2 && told.contains(words) && desk.read("submissions").is_empty(), "{arguments}: {told}");
    }
}
