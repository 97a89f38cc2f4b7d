//! One instance of three jobs on two machines, in each layout that benchmarks come in.

use crate::common::{Desk, order};

const TAILLARD: &str = "number of jobs, number of machines, initial seed, upper bound and lower bound :\r\n";

fn johnson(text: &str, flags: &str) -> String {
    let found = Desk::new().write("instance.txt", text).results(&format!("instance.txt --policy johnson {flags}"));
    format!("{} in {}", order(&found, "johnson"), crate::common::mean(&found, "johnson", "makespan"))
}

#[test]
fn layouts_are_told_by_their_content() {
    let original = format!(
        "{TAILLARD} 1 1 7 9 9\r\nprocessing times :\r\n 9\r\n{TAILLARD} 3 2 7 15 15\r\nprocessing times :\r\n 5 1 4\r\n 2 6 6\r\n"
    );
    let library = "Each instance has the\nnumber of jobs and the number of machines.\n +++++\n instance one\n +++++\n A 1x1 shop\n 1 1\n 0 9\n +++++\n instance two\n +++++\n A 3x2 shop\n 3 2\n 0 5 1 2\n 0 1 1 6\n 0 4 1 6\n +++ END OF DATA +++\n";
    let layouts = [
        ("3 2\n5 2\n1 6\n4 6\n", ""),
        ("3\n2\n5\t2\t\n1\t6\t\n4\t6\t\n", ""),
        ("3 2\n5 1 4\n2 6 6\n", ""),
        ("3 2\n0 5 1 2\n0 1 1 6\n0 4 1 6\n", ""),
        ("3\t2\n1\t1\n5\t1\t4\n2\t6\t6\n", ""),
        (&original, "--instance 2"),
        (library, "--instance two"),
        (library, "--instance 2"),
    ];
    layouts.iter().for_each(|(text, flags)| assert_eq!(johnson(text, flags), "2 3 1 in 15", "{text}"));
}

#[test]
fn a_hybrid_instance_brings_its_banks() {
    assert_eq!(johnson("3 2\n3 3\n5 1 4\n2 6 6\n", ""), "2 3 1 in 10");
}

#[test]
fn a_square_matrix_needs_its_layout() {
    let square = "2 2\n5 9\n2 4\n";
    Desk::new().write("instance.txt", square).refuses("run instance.txt", &["square", "`layout`"]);
    assert_eq!(johnson(square, "--set layout=job_by_machine"), "2 1 in 16");
    assert_eq!(johnson("2 2\n5 2\n9 4\n", "--set layout=machine_by_job"), "2 1 in 16");
}

#[test]
fn job_shops_run_as_they_are() {
    let layouts = [
        "2 3\n0 5 1 2 2 4\n2 1 0 6 1 3\n",
        "2\n3\n5 2 4\n1 6 3\n1 2 3\n3 1 2\n",
        "Nb of jobs, Nb of Machines, Time seed\n2 3 77\nTimes\n5 2 4\n1 6 3\nMachines\n1 2 3\n3 1 2\n",
        "+++\ninstance two\n+++\nA job shop\n2 3\n0 5 1 2 2 4\n2 1 0 6 1 3\n",
        "2 3 1\n3 1 1 5 1 2 2 1 3 4\n3 1 3 1 1 1 6 1 2 3\n",
        "2 3\n3 1 0 5 1 1 2 1 2 4\n3 1 2 1 1 0 6 1 1 3\n",
    ];
    let timeline = |text: &str| {
        let desk = Desk::new();
        desk.write("instance.txt", text).results("instance.txt --policy fifo");
        desk.timeline()
    };
    for text in layouts {
        assert_eq!(timeline(text), ["S1-1: 1 0-5, 2 5-11", "S2-1: 1 5-7, 2 11-14", "S3-1: 2 0-1, 1 7-11"], "{text}");
    }
    assert_eq!(timeline("2 2 1.5\n2 2 1 4 2 9 1 1 2\n1 2 2 3 1 5\n"), ["S1-1: 2 0-5, 1 9-11", "S2-1: 1 0-9"]);
}

#[test]
fn broken_files_are_refused() {
    let cases = [
        ("2 3\n0 5 1 2 2 4\n2 1 0 6 7 3\n", "instance.txt:3"),
        ("2 2 1.5\n2 2 1 4 2 9 1 1 2\n1 2 2 3 1\n", "instance.txt:3"),
        ("3 2 1.5\n2 2 1 4 2 9 1 1 2\n1 2 2 3 1 5\n", "whole"),
        ("2 2 1.5\n2 2 1 4 2 9 1 1 2\n1 2 2 3 3 5\n", "machine 3"),
        ("3 2\n5 1 4\n2 6\n", "whole"),
        ("3 2\n5 1 4\n2 -6 6\n", "instance.txt:3"),
        ("999999999 999\n1 2 3\n", "limit"),
    ];
    cases.iter().for_each(|(text, word)| Desk::new().write("instance.txt", text).refuses("run instance.txt", &[word]));
}
