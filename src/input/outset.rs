//! `shopsim import`: a scenario to start from, with the reading of its files spelt out.

use super::fault::{Fault, Place, Read};
use super::file_options::DATES;
use super::node::{Fields, Kind, Node};
use super::request::as_flags;
use super::{Changes, keys, scenario};
use crate::error::{Error, Result};
use crate::import::clock::{self, Clock};
use crate::import::{self, FileOptions, JobFile, Layout, MARKS};
use crate::words::{counted, yaml_word};
use std::path::PathBuf;

/// Reads `--set` arguments that may hold the keys of a jobs file, and those `others` of a scenario.
pub(super) fn with_settings<T>(set: &[String], others: &[&str], read: impl FnOnce(Fields) -> Read<T>) -> Read<T> {
    let (changes, blank) = (
        Changes { set: set.to_vec(), ..Changes::default() },
        Node { place: Place::Flag("--set"), kind: Kind::Map([].into()) },
    );
    let settings = changes.settings()?.into_iter().fold(blank, |keys, (name, value)| keys.setting(name, value));
    let others = keys::SCENARIO.iter().filter(|key| others.contains(&key.name)).map(std::slice::from_ref);
    read(settings.fields(&Vec::from_iter([keys::FILE].into_iter().chain(others)))?)
}

/// `files` are each a path, and how the scenario is to name it.
pub(crate) fn outset(files: &[(PathBuf, String)], set: &[String]) -> Result<String> {
    let load = |(path, _): &(PathBuf, String)| {
        Ok((path.clone(), import::load(path).map_err(|cause| Error::input(format!("{}: {cause}", path.display())))?))
    };
    let contents = files.iter().map(load).collect::<Result<Vec<_>>>()?;
    let write = |fields: Fields| {
        let (options, clock) = (FileOptions::of(fields)?, scenario::clock(fields)?);
        let file = import::read(&contents, &options, &[], &clock).map_err(as_flags)?;
        let names = Vec::from_iter(file.stages.iter().map(|stage| stage.name.clone()));
        // What is spelt out must give the very same jobs.
        let gives_the_same = |options: &&FileOptions| {
            import::read(&contents, options, &names, &clock).is_ok_and(|again| is_same(&file, &again))
        };
        let options = Some(&file.settled).filter(gives_the_same).unwrap_or(&options);
        Ok(text(&file, &Vec::from_iter(files.iter().map(|file| yaml_word(&file.1))), options, fields, &clock))
    };
    with_settings(set, &["time_unit", "start"], write)
        .map_err(|fault: Fault| fault.in_file(&files[0].0.display().to_string(), ""))
}

fn is_same(one: &JobFile, other: &JobFile) -> bool {
    let jobs = |file: &JobFile| {
        let job = |job: &import::roster::Listed| {
            let mut route = Vec::from_iter(
                job.route
                    .iter()
                    .map(|own| format!("{:?}", (&file.stages[own.stage as usize].name, &own.work, &own.rules))),
            );
            if !job.is_in_order {
                route.sort();
            }
            format!("{:?}", (&job.id, &job.kind, job.release, job.due, job.weight, job.quantity, route))
        };
        (file.jobs.len(), Vec::from_iter(file.jobs.iter().take(10_000).map(job)))
    };
    jobs(one) == jobs(other)
}

/// Words on lines of a comment.
fn comment(indent: &str, text: &str) -> String {
    let mut lines = vec![String::new()];
    for word in text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty()) {
        match lines.last_mut().filter(|line| line.len() + word.len() < 110) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(format!("   {word}")),
        }
    }
    lines.iter().map(|line| format!("{indent}#{line}\n")).collect()
}

fn name_of<T: PartialEq>(choices: &[(&'static str, T)], chosen: Option<T>) -> Option<String> {
    choices.iter().find(|choice| Some(&choice.1) == chosen.as_ref()).map(|choice| choice.0.into())
}

fn text(file: &JobFile, names: &[String], options: &FileOptions, settings: Fields, clock: &Clock) -> String {
    let list = |items: &[String]| if items.len() == 1 { items.concat() } else { format!("[{}]", items.join(", ")) };
    let jobs: usize = file.jobs.iter().map(|job| job.quantity.unwrap_or(1)).sum();
    let mut text = format!(
        "# {} on {}, by `shopsim import`. How they were read:\n",
        counted(jobs as u64, "job"),
        counted(file.stages.len() as u64, "stage")
    );
    text.extend(file.reading.iter().map(|part| comment("", &format!("- {part}"))));
    text.extend(file.warnings.iter().map(|warning| comment("", &format!("Check: {warning}."))));
    text += &match settings.get("time_unit").map(Node::name).or(file.unit.or(clock.unit).map(clock::unit_name)) {
        Some(unit) => format!("\ntime_unit: {}\n", yaml_word(unit)),
        None => "\n# time_unit: min\n".into(),
    };
    text.extend(settings.get("start").map(|start| format!("start: {}\n", yaml_word(start.name()))));
    text += "\n# A stage may also have a `buffer`, a `setup`, `failures` or `shifts`.\nstages:\n";
    for stage in &file.stages {
        let name = stage.name.as_ref().map_or(String::new(), |name| format!("name: {}", yaml_word(name)));
        text += &match stage.machines {
            Some(count) => format!(
                "  - {{{name}}}  # {}, unless `machines` says otherwise\n",
                counted(count as u64, "machine") + " in the file"
            ),
            None => format!("  - {{{name}{}machines: 1}}\n", if name.is_empty() { "" } else { ", " }),
        };
    }
    let keys = [
        ("file", Some(list(names))),
        (
            "sheet",
            (!options.sheets.is_empty())
                .then(|| list(&Vec::from_iter(options.sheets.iter().map(|name| yaml_word(name))))),
        ),
        ("instance", options.instance.as_deref().map(yaml_word)),
        ("layout", name_of(&Layout::NAMES, options.layout)),
        ("header", options.header.map(|header| header.to_string())),
        ("decimal", name_of(&MARKS, options.decimal)),
        ("dates", name_of(&DATES, Some(options.dates).filter(|dates| dates.is_some() || options.day_numbers))),
        ("encoding", options.encoding.map(|encoding| encoding.name().into())),
    ];
    text += "\njobs:\n";
    text.extend(keys.into_iter().filter_map(|(key, value)| Some(format!("  {key}: {}\n", value?))));
    if let columns @ [_, ..] = &options.columns()[..] {
        text += "  columns:  # each by its header, or by its number from 1\n";
        text.extend(columns.iter().map(|(key, value)| format!("    {key}: {value}\n")));
    }
    text + "\n# spread: 0.2             # lets each time vary by 20% either way\n# policies: [fifo, spt]   # `shopsim list` shows them all\n"
}
