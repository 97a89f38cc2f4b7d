//! The commands and their flags.

use crate::input::Changes;
use crate::study::{Means, Shard};
use clap::{Args, Parser, Subcommand, ValueEnum};
use std::path::{Path, PathBuf};

/// Simulates a shop floor under uncertain times, and tells which policy to use
#[derive(Parser)]
#[command(
    name = "shopsim",
    version,
    after_help = "To start: shopsim init, then shopsim run on the file that it writes."
)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Compare policies on a scenario, a job table or a benchmark instance
    Run(RunRequest),
    /// Try one change to the shop at a time, and rank them by what they gain
    Improve(RunRequest),
    /// Read a file and say what would be run, without running it
    Check {
        /// A scenario, a job table or a benchmark instance
        file: PathBuf,
        #[command(flatten)]
        changes: Changes,
    },
    /// List the policies, realizations, metrics and examples
    List,
    /// Write an example scenario into this folder
    Init {
        /// Which one; `shopsim list` shows them [default: cannery]
        example: Option<String>,
    },
    /// Write a scenario for a job table, or for the files of an ERP export
    Import {
        /// The table, or the orders, routings and work centres
        #[arg(required = true, value_name = "FILE", num_args = 1..=16)]
        files: Vec<PathBuf>,
        /// Set `time_unit`, `start`, or a key of a jobs file such as `sheet` or `columns`
        #[arg(long, value_name = "NAME=VALUE")]
        set: Vec<String>,
        /// The scenario to write [default: <file stem>.yaml]
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
    },
    /// Print the JSON Schema of scenarios, for editors
    Schema,
    /// Fit distributions to logged times, and routes and arrivals to an event log
    Fit {
        /// An event log, or a table of logged times by job type and stage
        history: PathBuf,
        /// Set `time_unit`, or a key of a jobs file such as `sheet` or `columns`
        #[arg(long, value_name = "NAME=VALUE")]
        set: Vec<String>,
        /// Where the files go [default: output/<file stem>]
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
        /// Draw no charts
        #[arg(long)]
        no_charts: bool,
    },
    /// Join the shards of a study into its results
    Merge {
        /// The folders that hold the shards
        #[arg(required = true, value_name = "DIR")]
        folders: Vec<PathBuf>,
        #[command(flatten)]
        output: Output,
    },
    /// Print a script that completes commands in your shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(super) struct RunRequest {
    /// A scenario, a job table or a benchmark instance
    pub file: PathBuf,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub settings: Settings,
    /// Run part I of N, for `shopsim merge` to join
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    /// Go on from the progress that a broken run saved
    #[arg(long)]
    pub resume: bool,
}

#[derive(Args)]
pub(crate) struct Settings {
    #[command(flatten)]
    pub changes: Changes,
    /// How many threads to use [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// `events` turns the fast paths off; the results are the same
    #[arg(long, value_enum, default_value = "auto")]
    engine: Engine,
}

impl Settings {
    pub(crate) fn means(&self) -> Means {
        Means { threads: self.threads.map(usize::from), events_only: self.engine == Engine::Events }
    }
}

#[derive(Args)]
pub(super) struct Output {
    /// Where the files go [default: output/<file stem>]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Print results.json in place of the table
    #[arg(long)]
    pub json: bool,
    /// Draw no charts
    #[arg(long)]
    pub no_charts: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Engine {
    Auto,
    Events,
}

pub(super) fn folder_for(file: &Path, out: Option<&Path>) -> PathBuf {
    let stem = file.file_stem().filter(|stem| *stem != "." && *stem != "..").unwrap_or("study".as_ref());
    out.map_or_else(|| Path::new("output").join(stem), Path::to_path_buf)
}
