//! Benchmark instances: Taillard's files, OR-Library, and the bare layouts that start with the two sizes.

mod instance;
mod shops;

use super::{FileOptions, Flaw, JobFile, Layout};
use crate::words::{instead, quoted};
use instance::{Instance, Line, words};

fn is_numeric(line: &str) -> bool {
    words(line).all(|word| word.parse::<f64>().is_ok())
}

/// `None` if the text is no benchmark. In a file named as a table, a first row of two numbers may be a job.
pub(super) fn read(text: &str, options: &FileOptions, named_as_table: bool) -> Result<Option<JobFile>, Flaw> {
    let lines =
        || (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
    let head: Vec<Line> = lines().take(400).collect();
    let says = |words: &str| {
        head.iter().any(|(_, line)| line.get(..words.len()).is_some_and(|start| start.eq_ignore_ascii_case(words)))
    };
    let is_prose =
        |start: &str| says(start) && head.iter().any(|(_, line)| is_numeric(line) && words(line).count() > 1);
    let (source, instances) = if options.header == Some(false)
        || !options.roles.is_empty()
        || !options.times.is_empty()
        || !options.per_unit.is_empty()
        || matches!(options.layout, Some(Layout::RouteCell | Layout::Log | Layout::TimesByMachine))
    {
        return Ok(None);
    } else if is_prose("nb of jobs")
        || is_prose("number of jobs") && head.iter().any(|(_, line)| line.eq_ignore_ascii_case("machines"))
    {
        let starts = |line: &str| {
            ["nb of jobs", "number of jobs"].iter().any(|start| line.to_lowercase().starts_with(start)).then_some(None)
        };
        ("Taillard's job shop format", sections(lines(), starts, Layout::TwoMatrices))
    } else if is_prose("number of jobs") && says("processing times") {
        let starts = |line: &str| line.to_lowercase().starts_with("number of jobs").then_some(None);
        ("Taillard's format", sections(lines(), starts, Layout::MachineRows))
    } else if says("+++") && says("instance ") {
        (
            "OR-Library format",
            sections(
                lines(),
                |line| {
                    line.strip_prefix("instance ").filter(|name| words(name).count() == 1).map(|name| Some(name.trim()))
                },
                Layout::Pairs,
            ),
        )
    } else if starts_with_sizes(&head, lines().count(), options, named_as_table) {
        ("benchmark", vec![Instance { name: None, lines: lines().collect(), layout: None }])
    } else {
        return Ok(None);
    };
    let chosen = choose(&instances, options.instance.as_deref())?;
    let mut file = instances[chosen].jobs(options.layout)?;
    file.reading.insert(0, source.into());
    if instances.len() > 1 {
        let name = instances[chosen].name.map_or(String::new(), |name| format!(" ({name})"));
        let others = if options.instance.is_none() { ", as `instance` names no other" } else { "" };
        file.reading.push(format!("instance {}{name} of {}{others}", chosen + 1, instances.len()));
    }
    Ok(Some(file))
}

fn starts_with_sizes(head: &[Line], lines: usize, options: &FileOptions, named_as_table: bool) -> bool {
    let width = |line: &Line| words(line.1).count();
    let [first, second, rest @ ..] = head else { return false };
    let sizes: Vec<usize> = words(first.1).chain(words(second.1)).take(2).flat_map(str::parse).collect();
    let (&[jobs, machines], true) = (&sizes[..], is_numeric(first.1) && is_numeric(second.1)) else { return false };
    let fits = |rows: usize, wide: usize| [(jobs, machines), (machines, jobs)].contains(&(rows, wide));
    match width(first) {
        1 => width(second) == 1 && rest.iter().any(|line| width(line) > 1),
        2 if width(second) != 2 || rest.iter().any(|line| width(line) > 2) => true,
        2 => {
            options.layout == Some(Layout::Hybrid)
                || (options.header == Some(true) || !named_as_table)
                    && (fits(lines - 1, 2) || fits(lines - 2, 2) && machines == 2 && options.layout.is_some())
        }
        // The sizes may be followed by a seed and bounds.
        wide if wide <= 5 && wide != width(second) && fits(lines - 1, width(second)) => true,
        // Or by the mean number of choices in a step. Such a file may be cut short, which its reader then says.
        3 => !named_as_table && instance::is_flexible(second, machines),
        _ => false,
    }
}

/// Cuts a file at each line for which `starts` gives a name, or no name.
fn sections<'a>(
    lines: impl Iterator<Item = Line<'a>>,
    starts: impl Fn(&'a str) -> Option<Option<&'a str>>,
    layout: Layout,
) -> Vec<Instance<'a>> {
    let mut instances: Vec<Instance> = Vec::new();
    for line in lines {
        let starts_with_number = words(line.1).next().is_some_and(is_numeric);
        match (starts(line.1), instances.last_mut()) {
            (Some(name), _) => instances.push(Instance { name, lines: Vec::new(), layout: Some(layout) }),
            (None, Some(last)) if is_numeric(line.1) || starts_with_number && !last.lines.is_empty() => {
                last.lines.push(line)
            }
            _ => {}
        }
    }
    instances.retain(|instance| instance.name.is_none() || !instance.lines.is_empty());
    instances
}

fn choose(instances: &[Instance], wanted: Option<&str>) -> Result<usize, Flaw> {
    let wanted = wanted.unwrap_or("1");
    let named =
        instances.iter().position(|instance| instance.name.is_some_and(|name| name.eq_ignore_ascii_case(wanted)));
    let numbered =
        wanted.parse::<usize>().ok().filter(|number| (1..=instances.len()).contains(number)).map(|number| number - 1);
    named.or(numbered).ok_or_else(|| {
        let fix = match instances.first().map(|first| first.name) {
            None => "check that the file is whole".into(),
            Some(Some(_)) => instead(wanted, instances.iter().filter_map(|instance| instance.name)),
            Some(None) => format!("set `instance` to a number from 1 to {}", instances.len()),
        };
        format!("there is no instance {}; {fix}", quoted(wanted)).into()
    })
}
