//! Runs the binary in a folder of its own.

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub(crate) struct Desk(tempfile::TempDir);

pub(crate) fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Seeds for a property test. SHOPSIM_CASES multiplies their number.
pub(crate) fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("SHOPSIM_CASES").map_or(1, |times| times.parse().unwrap())
}

pub(crate) fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into()
}

impl Desk {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With the scenario as `shop.yaml`.
    pub(crate) fn with(scenario: impl ToString) -> Self {
        let desk = Self::new();
        desk.write("shop.yaml", scenario.to_string());
        desk
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
        self
    }

    pub(crate) fn read(&self, name: &str) -> String {
        text(&std::fs::read(self.path(name)).unwrap_or_else(|cause| panic!("{name}: {cause}")))
    }

    pub(crate) fn files(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Arguments are split at spaces.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_shopsim"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    pub(crate) fn attempt(&self, arguments: &str) -> Output {
        self.command(arguments).output().unwrap()
    }

    fn expect(&self, arguments: &str, code: i32) -> Output {
        let output = self.attempt(arguments);
        let scenario = std::fs::read_to_string(self.path("shop.yaml")).unwrap_or_default();
        assert_eq!(output.status.code(), Some(code), "shopsim {arguments}\n{}\n{scenario:.5000}", text(&output.stderr));
        output
    }

    /// Standard output of a command that succeeds.
    pub(crate) fn ok(&self, arguments: &str) -> String {
        text(&self.expect(arguments, 0).stdout)
    }

    /// Standard error of a command that succeeds.
    pub(crate) fn told(&self, arguments: &str) -> String {
        text(&self.expect(arguments, 0).stderr)
    }

    pub(crate) fn refuses(&self, arguments: &str, words: &[&str]) {
        let message = text(&self.expect(arguments, 2).stderr);
        assert!(words.iter().all(|word| message.contains(word)), "wanted {words:?} in: {message}");
    }

    /// Runs a file into `out`.
    pub(crate) fn results(&self, file_and_flags: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("run {file_and_flags} --json --no-charts --out out"))).unwrap()
    }

    /// The rows of a CSV file, each by its headers.
    pub(crate) fn rows(&self, name: &str) -> Vec<std::collections::HashMap<String, String>> {
        csv::Reader::from_path(self.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    /// The last run's schedule, a line for each machine: `job start-end`, and `(leave)` if that is later.
    pub(crate) fn timeline(&self) -> Vec<String> {
        let mut lines = std::collections::BTreeMap::<String, Vec<String>>::new();
        for row in self.rows("out/schedule.csv") {
            let held = if row["leave"] == row["end"] { String::new() } else { format!("({})", row["leave"]) };
            lines
                .entry(row["machine"].clone())
                .or_default()
                .push(format!("{} {}-{}{held}", row["job"], row["start"], row["end"]));
        }
        lines.into_iter().map(|(machine, visits)| format!("{machine}: {}", visits.join(", "))).collect()
    }
}

pub(crate) fn results(scenario: impl ToString) -> Value {
    Desk::with(scenario).results("shop.yaml")
}

/// All that a run prints, on one line.
pub(crate) fn said(scenario: impl ToString) -> String {
    let output = Desk::with(scenario).expect("run shop.yaml --no-charts", 0);
    Vec::from_iter((text(&output.stderr) + &text(&output.stdout)).split_whitespace()).join(" ")
}

#[track_caller]
pub(crate) fn assert_says(said: &str, words: &str) {
    assert!(said.contains(words), "wanted `{words}` in: {said}");
}

/// Under the `listed` order, unless the scenario has policies.
pub(crate) fn timeline(scenario: &str) -> Vec<String> {
    let desk = Desk::with(scenario);
    desk.results(if scenario.contains("policies") { "shop.yaml" } else { "shop.yaml --policy listed" });
    desk.timeline()
}

/// In the first cell.
pub(crate) fn policy<'a>(results: &'a Value, name: &str) -> &'a Value {
    results["cells"][0]["policies"].as_array().unwrap().iter().find(|policy| policy["name"] == name).unwrap()
}

pub(crate) fn mean(results: &Value, name: &str, metric: &str) -> f64 {
    number(&policy(results, name)["metrics"][metric]["mean"])
}

pub(crate) fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

pub(crate) fn order(results: &Value, name: &str) -> String {
    policy(results, name)["sequence"]
        .as_array()
        .unwrap()
        .iter()
        .map(|id| id.as_str().unwrap())
        .collect::<Vec<_>>()
        .join(" ")
}

#[track_caller]
pub(crate) fn assert_near(got: f64, wanted: f64, tolerance: f64) {
    assert!((got - wanted).abs() <= tolerance, "got {got}, wanted {wanted} ± {tolerance}");
}
