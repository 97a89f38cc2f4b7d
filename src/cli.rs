//! The command line: arguments, progress and exit codes.

mod arguments;
mod bar;
mod check;
mod console;
mod fit;
mod import;
mod improve;
mod init;
mod list;
mod merge;
mod progress;
mod resume;
mod run;
mod signals;

use crate::error::Result;
use crate::policy::Registry;
pub(crate) use arguments::Settings;
use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use std::ffi::OsString;
use std::process::ExitCode;

/// The whole `shopsim` command, with the policies in `registry`. Call it from your own `main`.
pub fn main(registry: &Registry) -> ExitCode {
    ExitCode::from(exit_code(std::env::args_os(), registry))
}

pub(crate) fn exit_code(arguments: impl IntoIterator<Item = OsString>, registry: &Registry) -> u8 {
    let Err(error) = perform(Arguments::parse_from(arguments).command, registry) else { return 0 };
    console::tell(&format!("error: {error}"));
    if error.is_bad_input() { 2 } else { 1 }
}

fn perform(command: Command, registry: &Registry) -> Result<()> {
    match command {
        Command::Run(request) => run::run(&request, registry),
        Command::Improve(request) => improve::improve(&request, registry),
        Command::Check { file, changes } => check::check(&file, &changes, registry),
        Command::List => console::print(&list::list(registry)),
        Command::Init { example } => init::init(example.as_deref()),
        Command::Import { files, set, out } => import::import(&files, &set, out, registry),
        Command::Schema => console::print(&format!("{:#}\n", crate::input::schema(registry))),
        Command::Fit { history, set, out, no_charts } => fit::fit(&history, &set, out, !no_charts),
        Command::Merge { folders, output } => merge::merge(&folders, &output),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "shopsim", &mut script);
            console::print(&String::from_utf8_lossy(&script))
        }
    }
}
