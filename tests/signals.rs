//! Ctrl-C and its like save the progress and stop the run, unless it was started to ignore them.

use crate::common::{Desk, text};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, SystemTime};

const ENDLESS: &str = "{jobs: {taillard: 111}, spread: 0.3, replications: 1000000000, policies: [listed]}";

fn saved_at(desk: &Desk) -> Option<SystemTime> {
    desk.path("out/.shopsim/progress").metadata().ok()?.modified().ok()
}

/// Says whether the run saved once more, or else ended.
fn saves_again(desk: &Desk, child: &mut Child) -> bool {
    let before = saved_at(desk);
    while child.try_wait().unwrap().is_none() && saved_at(desk) == before {
        std::thread::sleep(Duration::from_millis(10));
    }
    child.try_wait().unwrap().is_none()
}

/// `env` settles how the signals are inherited, whatever the tests themselves run under.
fn start(desk: &Desk, inherited: &[&str]) -> Child {
    let mut command = Command::new("env");
    command.arg("--default-signal").args(inherited).arg(env!("CARGO_BIN_EXE_shopsim")).current_dir(desk.path(""));
    let run = command.args("run shop.yaml --out out --threads 1 --trace 0".split(' '));
    let mut child = run.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    assert!(saves_again(desk, &mut child));
    child
}

fn send(signal: &str, child: &Child) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap().success());
}

fn assert_stops(signal: &str, child: Child) {
    send(signal, &child);
    let output = child.wait_with_output().unwrap();
    assert!(output.status.code() == Some(1) && text(&output.stderr).contains("The progress is saved"), "{output:?}");
}

#[test]
fn a_signal_saves_and_stops() {
    ["INT", "TERM", "HUP"].into_iter().for_each(|signal| assert_stops(signal, start(&Desk::with(ENDLESS), &[])));
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let desk = Desk::with(ENDLESS);
    let mut child = start(&desk, &["--ignore-signal=INT", "nohup"]);
    ["HUP", "INT"].iter().for_each(|signal| send(signal, &child));
    // A run that stops saves too, but only once.
    assert!(saves_again(&desk, &mut child) && saves_again(&desk, &mut child));
    assert_stops("TERM", child);
}
