//! Benchmark instances: Taillard's files, OR-Library, and the bare layouts that start with the two sizes.

use super::{FileOptions, Flaw, JobFile, Layout, StageHint};
use crate::import::roster::Listed;
use crate::limits::{self, check_size};
use crate::model::{MAX_UNITS, Operation, Time, Work};
use crate::words::counted;
use crate::words::{instead, quoted};

/// With its number from 1.
type Line<'a> = (usize, &'a str);

struct Instance<'a> {
    name: Option<&'a str>,
    /// The sizes and all that follows them.
    lines: Vec<Line<'a>>,
    layout: Option<Layout>,
}

const JOB_SHOP: &str = "this is a job shop: its jobs visit the machines in different orders, and shopsim simulates flow shops; \
                        use a flow shop instance";

fn words(line: &str) -> std::str::SplitWhitespace<'_> {
    line.split_whitespace()
}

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
    let (source, instances) = if options.header == Some(false) || !options.roles.is_empty() || !options.times.is_empty()
    {
        return Ok(None);
    } else if is_prose("nb of jobs")
        || is_prose("number of jobs") && head.iter().any(|(_, line)| line.eq_ignore_ascii_case("machines"))
    {
        return Err(JOB_SHOP.into());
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
        wide => wide <= 5 && wide != width(second) && fits(lines - 1, width(second)),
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

fn numbers(&(number, line): &Line) -> Result<Vec<f64>, Flaw> {
    let time = |word: &str| {
        let time = word.parse().ok().filter(|time| (0.0..=MAX_UNITS).contains(time));
        time.ok_or_else(|| {
            Flaw(Some(number), format!("{} is not a time; write a finite number, 0 or more", quoted(word)))
        })
    };
    words(line).map(time).collect()
}

impl Instance<'_> {
    fn jobs(&self, layout: Option<Layout>) -> Result<JobFile, Flaw> {
        let first = self.lines.first().map(|line| line.0);
        let sizes: Vec<usize> = self.lines.iter().flat_map(|line| words(line.1)).take(2).flat_map(str::parse).collect();
        let &[jobs @ (1..), stages @ (1..)] = &sizes[..] else {
            return Err(Flaw(first, "the instance must start with its numbers of jobs and machines; add them".into()));
        };
        check_size(jobs, stages).map_err(|cause| Flaw(first, cause))?;
        let body = &self.lines[if words(self.lines[0].1).count() == 1 { 2 } else { 1 }..];
        if body.len() > limits::TABLE_CELLS / 4 {
            return Err(super::sheet::too_many_cells());
        }
        let rows = body.iter().map(numbers).collect::<Result<Vec<_>, _>>()?;
        let layout = self
            .layout
            .or(layout)
            .map_or_else(|| layout_of(&rows, jobs, stages).map_err(|cause| Flaw(first, cause)), Ok)?;
        let values = rows.concat();
        let (wanted, about) = match layout {
            Layout::JobRows | Layout::OperationRows => (jobs * stages, "a row per job"),
            Layout::MachineRows => (jobs * stages, "a row per machine"),
            Layout::Pairs => (2 * jobs * stages, "machine and time pairs"),
            Layout::Hybrid => ((jobs + 1) * stages, "machines per stage, then a row per stage"),
        };
        if values.len() != wanted {
            let cause = format!(
                "{} as {about} would take {}, and the file has {}; check that it is whole, and any `layout`",
                size(jobs, stages),
                counted(wanted as u64, "number"),
                values.len()
            );
            return Err(Flaw(first, cause));
        }
        if let (Ok(shown), None) = (layout_of(&rows, jobs, stages), self.layout)
            && shown != layout
        {
            return Err(Flaw(first, format!("the rows do not have the shape of {about}; remove or correct `layout`")));
        }
        if layout == Layout::Pairs {
            check_routes(&values, stages).map_err(|cause| Flaw(first, cause.into()))?;
        }
        let time = |job: usize, stage: usize| match layout {
            Layout::JobRows | Layout::OperationRows => values[job * stages + stage],
            Layout::MachineRows => values[stage * jobs + job],
            Layout::Pairs => values[2 * (job * stages + stage) + 1],
            Layout::Hybrid => values[stages + stage * jobs + job],
        };
        let hint = |stage: usize| match values[stage] {
            _ if layout != Layout::Hybrid => Ok(StageHint::default()),
            count if count >= 1.0 && count.fract() == 0.0 => {
                Ok(StageHint { name: None, machines: Some(count as usize) })
            }
            count => Err(Flaw(
                Some(body[0].0),
                format!("{count} is not a number of machines; write a whole number, 1 or more"),
            )),
        };
        let route = |job| {
            (0..stages)
                .map(|stage| Operation { stage: stage as u32, work: Work::Same(Time::fixed(time(job, stage))) })
                .collect()
        };
        Ok(JobFile {
            stages: (0..stages).map(hint).collect::<Result<_, _>>()?,
            jobs: (0..jobs).map(|job| Listed::plain(first.unwrap_or(1), route(job))).collect(),
            reading: vec![about.into()],
            ..JobFile::default()
        })
    }
}

fn size(jobs: usize, stages: usize) -> String {
    format!("{} on {}", counted(jobs as u64, "job"), counted(stages as u64, "machine"))
}

fn layout_of(rows: &[Vec<f64>], jobs: usize, stages: usize) -> Result<Layout, String> {
    let is = |rows: &[Vec<f64>], count, width| rows.len() == count && rows.iter().all(|row| row.len() == width);
    let is_route = |row: &Vec<f64>| {
        (1..=stages).all(|machine| row.contains(&(machine as f64)) || machine == stages && row.contains(&0.0))
    };
    match (is(rows, jobs, stages), is(rows, stages, jobs)) {
        (true, true) if jobs > 1 => Err(super::table::square(jobs)),
        (true, _) => Ok(Layout::JobRows),
        (_, true) => Ok(Layout::MachineRows),
        _ if is(rows, jobs, 2 * stages) => Ok(Layout::Pairs),
        _ if rows.first().is_some_and(|banks| banks.len() == stages) && is(&rows[1..], stages, jobs) => {
            Ok(Layout::Hybrid)
        }
        _ if is(rows, 2 * jobs, stages) && rows[jobs..].iter().all(is_route) => Err(JOB_SHOP.into()),
        _ => Err(format!(
            "the first line announces {}, and no known layout fits the {} below; \
             check that the file is whole, name its `layout`, or set `header: false` if that line is a job",
            size(jobs, stages),
            counted(rows.len() as u64, "row")
        )),
    }
}

fn check_routes(values: &[f64], stages: usize) -> Result<(), &'static str> {
    let route = |job: &[f64]| job.iter().step_by(2).copied().collect::<Vec<f64>>();
    let first = route(&values[..2 * stages]);
    let mut sorted = first.clone();
    sorted.sort_by(f64::total_cmp);
    if sorted[0] > 1.0 || sorted.windows(2).any(|pair| pair[1] != pair[0] + 1.0) {
        return Err(
            "the first job does not name each machine once; write machine and time pairs, or name another `layout`",
        );
    }
    if values.chunks(2 * stages).all(|job| route(job) == first) { Ok(()) } else { Err(JOB_SHOP) }
}
