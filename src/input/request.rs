//! What is to be run: a file, and the changes that arguments make to it.

use super::fault::{Fault, Place, Read};
use super::node::{Kind, Node};
use super::yaml;
use crate::error::{Error, Result};
use crate::import::text;
use crate::limits;
use crate::words::quoted;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub path: PathBuf,
    /// `None` for a bare file of jobs.
    pub(super) text: Option<String>,
}

#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct Changes {
    /// How often each policy is simulated
    #[arg(long, value_name = "N")]
    pub replications: Option<u64>,
    /// The seed of all random draws
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Set a factor, a $name, a top-level key, or a key of the jobs file such as `sheet`
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
    /// Compare only these: a policy of the scenario, or any from `shopsim list`
    #[arg(long, value_name = "NAME")]
    pub policy: Vec<String>,
    /// The metric that policies are judged by
    #[arg(long, value_name = "M")]
    pub objective: Option<String>,
    /// Wall time for each search, in place of its reproducible effort
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    pub seconds: Option<f64>,
    /// Turn each fixed time p into the bounds p(1 ± X)
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    pub spread: Option<f64>,
    /// How times fall between their bounds; repeat it for a stress test
    #[arg(long, value_name = "R")]
    pub realization: Vec<String>,
    /// Which instance of a benchmark file: a number from 1, or a name
    #[arg(long, value_name = "K")]
    pub instance: Option<String>,
    /// Write the schedules of the first N replications [default: 1]
    #[arg(long, value_name = "N")]
    pub trace: Option<u64>,
    /// Write every replication's metrics to replications.csv
    #[arg(long)]
    pub raw: bool,
    /// With `decide`, run every design in full, even one that is clearly beaten
    #[arg(long)]
    pub no_racing: bool,
    /// Policies that a program brings along, each as a key and a name. They run too, unless some are picked.
    #[arg(skip)]
    pub added: Vec<(&'static str, String)>,
}

impl Source {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let blame = |cause: String| Error::input(format!("{}: {cause}", path.display()));
        let extension = path.extension().map(|end| end.to_string_lossy().to_lowercase()).unwrap_or_default();
        let is_named_so = ["yaml", "yml", "json"].contains(&extension.as_str());
        let bytes =
            text::read(path, if is_named_so { limits::SCENARIO_BYTES } else { limits::FILE_BYTES }).map_err(blame)?;
        let has_jobs_key = |text: &String| {
            text.lines()
                .take(2_000)
                .any(|line| line.trim_start_matches('{').starts_with("jobs:") || line.starts_with("stages:"))
        };
        let text = match is_named_so {
            true => Some(text::decode(&bytes, None).map_err(blame)?),
            false => text::decode(&bytes, None).ok().filter(has_jobs_key),
        };
        Ok(Self { path: path.into(), text })
    }

    pub(crate) fn from_text(text: &str, path: &Path) -> Result<Self> {
        let text = text::decode(text.as_bytes(), None)
            .map_err(|cause| Error::input(format!("{}: {cause}", path.display())))?;
        Ok(Self { path: path.into(), text: Some(text) })
    }

    pub(super) fn tree(&self) -> Read<Node> {
        let blank = Node { place: Place::Nowhere, kind: Kind::Map([].into()) };
        let file = || blank.setting("file", Node::word(Place::Nowhere, &text::file_name(&self.path)));
        match &self.text {
            Some(text) if text.len() as u64 > limits::SCENARIO_BYTES => {
                Err(blank.fault(text::too_large(limits::SCENARIO_BYTES)))
            }
            Some(text) => yaml::parse(text, None),
            None => Ok(blank.setting("jobs", file())),
        }
    }

    /// Without a scenario, advice on a key is followed by way of a flag.
    pub(super) fn with_flags(&self, error: Error) -> Error {
        if self.text.is_some() { error } else { as_flags(error) }
    }

    pub(super) fn explain(&self, fault: Fault) -> Error {
        fault.in_file(&self.path.display().to_string(), self.text.as_deref().unwrap_or_default())
    }
}

impl Changes {
    /// The `--set` arguments, each as a name and a value.
    pub(super) fn settings(&self) -> Read<Vec<(&str, Node)>> {
        let setting = |text| {
            let unread =
                || Fault::Here(Place::Flag("--set"), format!("{} has no value; write NAME=VALUE", quoted(text)));
            let (name, value) =
                str::split_once(text, '=').filter(|(_, value)| !value.trim().is_empty()).ok_or_else(unread)?;
            Ok((name.trim(), yaml::parse(value, Some("--set"))?))
        };
        self.set.iter().map(|text| setting(text)).collect()
    }

    /// The flags that stand for top-level keys, written into the scenario.
    pub(super) fn apply(&self, mut root: Node) -> Read<Node> {
        let flags = [
            ("--replications", self.replications.map(|count| count.to_string())),
            ("--seed", self.seed.map(|seed| seed.to_string())),
            ("--spread", self.spread.map(|spread| spread.to_string())),
            ("--objective", self.objective.clone()),
        ];
        for (flag, value) in flags.into_iter().filter_map(|(flag, value)| Some((flag, value?))) {
            // Naming the scenario's own objective does not turn it round.
            let goal = root.entry("objective").and_then(|goal| goal.entry("maximize"));
            if flag != "--objective" || goal.is_none_or(|goal| goal.name() != value) {
                let node = if value.starts_with('{') {
                    yaml::parse(&value, Some(flag))?
                } else {
                    Node::word(Place::Flag(flag), &value)
                };
                root = root.setting(&flag[2..], node);
            }
        }
        let shapes =
            self.realization.iter().map(|text| yaml::parse(text, Some("--realization"))).collect::<Read<Vec<_>>>()?;
        match &shapes[..] {
            [] => {}
            [only] => root = root.setting("realization", only.clone()),
            [first, ..] => root = root.setting("realization", first.with(Kind::List(shapes.clone().into()))),
        }
        if let Some(instance) = &self.instance {
            let (jobs, instance) = (root.entry("jobs").cloned(), Node::word(Place::Flag("--instance"), instance));
            root = match jobs {
                Some(jobs) if jobs.entry("taillard").is_some() => {
                    root.setting("jobs", jobs.setting("taillard", instance))
                }
                Some(jobs) if jobs.entry("file").is_some() => root.setting("jobs", jobs.setting("instance", instance)),
                _ => return Err(instance.fault("the jobs come from no benchmark file; leave it out")),
            };
        }
        Ok(root)
    }

    /// As they would be typed again.
    pub(super) fn arguments(&self) -> Vec<String> {
        let one = |value: Option<String>| Vec::from_iter(value);
        let flags = [
            ("--replications", one(self.replications.map(|count| count.to_string()))),
            ("--seed", one(self.seed.map(|seed| seed.to_string()))),
            ("--set", self.set.clone()),
            ("--policy", self.policy.clone()),
            ("--objective", one(self.objective.clone())),
            ("--seconds", one(self.seconds.map(|seconds| seconds.to_string()))),
            ("--spread", one(self.spread.map(|spread| spread.to_string()))),
            ("--realization", self.realization.clone()),
            ("--instance", one(self.instance.clone())),
        ];
        flags
            .into_iter()
            .flat_map(|(flag, values)| values.into_iter().flat_map(move |value| [flag.into(), value]))
            .collect()
    }
}

pub(super) fn as_flags(error: Error) -> Error {
    let message = error.to_string();
    let advice = message
        .split('`')
        .skip(1)
        .step_by(2)
        .filter(|advice| !advice.contains('…'))
        .filter_map(|advice| advice.split_once(": "));
    let mut keys = advice.filter(|advice| ["columns", "layout", "header"].contains(&advice.0));
    match keys.next() {
        Some((key, value)) => {
            error.noting(&format!("as a flag, the first is --set '{key}={}'", value.replace('\'', "'\\''")))
        }
        None => error,
    }
}
