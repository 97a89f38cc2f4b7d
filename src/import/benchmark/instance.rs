//! One instance: its sizes, and its numbers in whichever layout they have.

use super::shops::{self, Steps, flexible_row, is_tour};
use crate::import::roster::Listed;
use crate::import::{Flaw, JobFile, Layout, StageHint};
use crate::limits::{self, check_size};
use crate::model::{MAX_UNITS, Operation, Time, Work};
use crate::words::{counted, quoted};

/// With its number from 1.
pub(super) type Line<'a> = (usize, &'a str);

pub(super) struct Instance<'a> {
    pub name: Option<&'a str>,
    /// The sizes and all that follows them.
    pub lines: Vec<Line<'a>>,
    pub layout: Option<Layout>,
}

pub(super) fn words(line: &str) -> std::str::SplitWhitespace<'_> {
    line.split_whitespace()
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

pub(super) fn is_flexible(line: &Line, machines: usize) -> bool {
    numbers(line).is_ok_and(|row| flexible_row(&row, machines).is_some())
}

/// `line_of` gives the line of a job's machines.
fn routed(jobs: &[Steps], machines: usize, about: &str, line_of: impl Fn(usize) -> usize) -> Result<JobFile, Flaw> {
    let routes = shops::routes(jobs, machines).map_err(|(job, cause)| Flaw(Some(line_of(job)), cause))?;
    let listed = |(job, route)| Listed { is_in_order: true, ..Listed::plain(line_of(job), route) };
    Ok(JobFile {
        stages: vec![StageHint::default(); machines],
        jobs: routes.into_iter().enumerate().map(listed).collect(),
        reading: vec![about.into(), "stages in order of the machines' numbers".into()],
        ..JobFile::default()
    })
}

fn flexible(
    body: &[Line],
    rows: &[Vec<f64>],
    (jobs, machines): (usize, usize),
    first: Option<usize>,
) -> Result<JobFile, Flaw> {
    let steps = |(row, line): (&Vec<f64>, &Line)| {
        let cause = "this row is not a number of steps, each with its number of choices and those as machine and time; \
                     check that it is whole";
        flexible_row(row, machines).ok_or_else(|| Flaw(Some(line.0), cause.into()))
    };
    let steps = rows.iter().zip(body).map(steps).collect::<Result<Vec<_>, _>>()?;
    if rows.len() != jobs {
        let cause = format!(
            "the first line announces {}, and {} follow; check that the file is whole",
            size(jobs, machines),
            counted(rows.len() as u64, "row")
        );
        return Err(Flaw(first, cause));
    }
    routed(&steps, machines, "a flexible job shop", |job| body[job].0)
}

impl Instance<'_> {
    pub(super) fn jobs(&self, layout: Option<Layout>) -> Result<JobFile, Flaw> {
        let first = self.lines.first().map(|line| line.0);
        let sizes: Vec<usize> = self.lines.iter().flat_map(|line| words(line.1)).take(2).flat_map(str::parse).collect();
        let &[jobs @ (1..), stages @ (1..)] = &sizes[..] else {
            return Err(Flaw(first, "the instance must start with its numbers of jobs and machines; add them".into()));
        };
        check_size(jobs, stages).map_err(|cause| Flaw(first, cause))?;
        let is_apart = words(self.lines[0].1).count() == 1;
        let body = &self.lines[1 + usize::from(is_apart)..];
        if body.len() > limits::TABLE_CELLS / 4 {
            return Err(crate::import::sheet::too_many_cells());
        }
        let rows = body.iter().map(numbers).collect::<Result<Vec<_>, _>>()?;
        // With a third number in its first line, a file that can be read as flexible is.
        let is_announced =
            words(self.lines[0].1).count() == 3 && rows.iter().all(|row| flexible_row(row, stages).is_some());
        let seems_flexible = || {
            rows.first().is_some_and(|row| {
                flexible_row(row, stages).is_some_and(|steps| steps.len() > 1 || row.len() > 2 * stages)
            })
        };
        if self.layout.or(layout).map_or_else(
            || {
                is_announced
                    || seems_flexible()
                        && layout_of(&rows, jobs, stages, is_apart).is_err()
                        && rows.iter().any(|row| row.len() != stages)
            },
            |layout| layout == Layout::Flexible,
        ) {
            return flexible(body, &rows, (jobs, stages), first);
        }
        let layout = self
            .layout
            .or(layout)
            .map_or_else(|| layout_of(&rows, jobs, stages, is_apart).map_err(|cause| Flaw(first, cause)), Ok)?;
        let values = rows.concat();
        let (wanted, about) = match layout {
            Layout::JobRows | Layout::OperationRows | Layout::RouteCell | Layout::Log | Layout::TimesByMachine => {
                (jobs * stages, "a row per job")
            }
            Layout::MachineRows => (jobs * stages, "a row per machine"),
            Layout::TwoMatrices => (2 * jobs * stages, "a matrix of times and then one of machines"),
            Layout::Pairs | Layout::Flexible => (2 * jobs * stages, "machine and time pairs"),
            Layout::Hybrid => ((jobs + 1) * stages, "machines per stage, then a row per stage"),
            Layout::HybridByJob => ((jobs + 1) * stages, "machines per stage, then a row per job"),
            Layout::WithSetups => {
                ((jobs + 1) * jobs * stages, "a row per job, then a matrix of setups for each machine")
            }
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
        if let (Ok(shown), None) = (layout_of(&rows, jobs, stages, is_apart), self.layout)
            && shown != layout
            && !(layout == Layout::HybridByJob && jobs == stages)
        {
            return Err(Flaw(first, format!("the rows do not have the shape of {about}; remove or correct `layout`")));
        }
        let time = |job: usize, step: usize| match layout {
            Layout::JobRows
            | Layout::OperationRows
            | Layout::TwoMatrices
            | Layout::WithSetups
            | Layout::RouteCell
            | Layout::Log
            | Layout::TimesByMachine => values[job * stages + step],
            Layout::HybridByJob => values[(job + 1) * stages + step],
            Layout::MachineRows => values[step * jobs + job],
            Layout::Pairs | Layout::Flexible => values[2 * (job * stages + step) + 1],
            Layout::Hybrid => values[stages + step * jobs + job],
        };
        if matches!(layout, Layout::Pairs | Layout::TwoMatrices) {
            let is_paired = layout == Layout::Pairs;
            let machine = |job: usize, step: usize| {
                values[if is_paired { 2 * (job * stages + step) } else { (jobs + job) * stages + step }]
            };
            let tour = |job: usize| (0..stages).map(move |step| machine(job, step));
            let line_of = |job: usize| {
                body.get(if is_paired { job } else { jobs + job })
                    .filter(|_| rows.len() % jobs == 0)
                    .unwrap_or(&self.lines[0])
                    .0
            };
            if let Some(job) = (0..jobs).find(|&job| !is_tour(tour(job))) {
                let cause =
                    format!("job {} does not name each machine once; write {about}, or name another `layout`", job + 1);
                return Err(Flaw(Some(line_of(job)), cause));
            } else if (1..jobs).any(|job| !tour(job).eq(tour(0))) {
                let steps = |job: usize| (0..stages).map(|step| vec![(machine(job, step), time(job, step))]).collect();
                return routed(
                    &Vec::from_iter((0..jobs).map(steps)),
                    stages,
                    &format!("a job shop, as {about}"),
                    line_of,
                );
            }
        }
        let hint = |stage: usize| match values[stage] {
            _ if layout == Layout::WithSetups => {
                let matrix = &values[jobs * stages + stage * jobs * jobs..][..jobs * jobs];
                Ok(StageHint { setup: Some(shops::setup(matrix, jobs).into()), ..StageHint::default() })
            }
            _ if !matches!(layout, Layout::Hybrid | Layout::HybridByJob) => Ok(StageHint::default()),
            count if count >= 1.0 && count.fract() == 0.0 => {
                Ok(StageHint { machines: Some(count as usize), ..StageHint::default() })
            }
            count => Err(Flaw(
                Some(body[0].0),
                format!("{count} is not a number of machines; write a whole number, 1 or more"),
            )),
        };
        let route =
            |job| (0..stages).map(|stage| Operation::at(stage, Work::Same(Time::fixed(time(job, stage))))).collect();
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

/// One row too many could be a job too many, so it counts machines only where the sizes stand on lines apart.
fn layout_of(rows: &[Vec<f64>], jobs: usize, stages: usize, is_apart: bool) -> Result<Layout, String> {
    let is = |rows: &[Vec<f64>], count, width| rows.len() == count && rows.iter().all(|row| row.len() == width);
    match (is(rows, jobs, stages), is(rows, stages, jobs)) {
        (true, true) if jobs > 1 => Err(crate::import::table::square(jobs)),
        (true, _) => Ok(Layout::JobRows),
        (_, true) => Ok(Layout::MachineRows),
        _ if is(rows, jobs, 2 * stages) => Ok(Layout::Pairs),
        _ if rows.first().is_some_and(|banks| banks.len() == stages) && is(&rows[1..], stages, jobs) => {
            Ok(Layout::Hybrid)
        }
        _ if is(rows, jobs + 1, stages) && is_apart => Ok(Layout::HybridByJob),
        _ if rows.len() == (stages + 1) * jobs
            && is(&rows[..jobs], jobs, stages)
            && is(&rows[jobs..], jobs * stages, jobs)
            && jobs > 1 =>
        {
            Ok(Layout::WithSetups)
        }
        _ if is(rows, 2 * jobs, stages) && rows[jobs..].iter().all(|row| is_tour(row.iter().copied())) => {
            Ok(Layout::TwoMatrices)
        }
        _ => Err(format!(
            "the first line announces {}, and no known layout fits the {} below; \
             check that the file is whole, name its `layout`, or set `header: false` if that line is a job",
            size(jobs, stages),
            counted(rows.len() as u64, "row")
        )),
    }
}
