//! `shopsim init`: writes an example to start from.

use super::console;
use crate::error::{Error, Result};
use crate::words::instead;
use std::{fs::File, io::Write, path::Path};

pub(super) struct Example {
    pub name: &'static str,
    pub about: &'static str,
    /// The scenario comes first.
    files: &'static [(&'static str, &'static str)],
}

macro_rules! example {
    ($name:literal, $about:literal $(, $more:literal)*) => {
        Example { name: $name, about: $about, files: &[example!(file concat!($name, ".yaml")) $(, example!(file $more))*] }
    };
    (file $file:expr) => {
        ($file, include_str!(concat!("../../scenarios/", $file)))
    };
}

pub(super) const EXAMPLES: [Example; 9] = [
    example!("cannery", "banks, a no-wait stage and a deadline, under uncertain times"),
    example!("stress-test", "one line under five ways in which its times may fall"),
    example!("joinery", "orders from a spreadsheet, with due dates", "joinery-orders.csv"),
    example!("paint-shop", "setups, breakdowns and shifts"),
    example!("what-if", "how many testers and buffer places give the most profit"),
    example!("repair-depot", "random arrivals, dispatch rules and a limit on work in process"),
    example!("job-shop", "three products on routes of their own, arriving without end"),
    example!("rework-line", "a line with a test, rework and scrap, fed as fast as it can run"),
    example!("foundry", "operators, a fitter, a forklift, racks and an oven"),
];

pub(super) fn init(name: Option<&str>) -> Result<()> {
    let name = name.unwrap_or(EXAMPLES[0].name).trim_end_matches(".yaml");
    let unknown = || {
        Error::input(format!(
            "there is no example `{name}`; {}",
            instead(name, EXAMPLES.iter().map(|example| example.name))
        ))
    };
    let example = EXAMPLES.iter().find(|example| example.name == name).ok_or_else(unknown)?;
    if let Some((file, _)) = example.files.iter().find(|(file, _)| Path::new(file).symlink_metadata().is_ok()) {
        return Err(Error::input(format!("{file} is already here; move it away, or run this in another folder")));
    }
    for (file, text) in example.files {
        File::create_new(file)
            .and_then(|mut out| out.write_all(text.as_bytes()))
            .map_err(|cause| Error::writing(Path::new(file), cause))?;
    }
    let files: Vec<&str> = example.files.iter().map(|file| file.0).collect();
    console::print(&format!("Wrote {}. Next:\n  shopsim run {}\n", files.join(" and "), files[0]))
}
