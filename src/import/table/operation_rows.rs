//! Tables with a row per operation: gathers each job's rows, and finds the order of the stages or, where
//! there is none that all jobs follow, each job's route.

use super::{
    Figures, Frame, Reading, Role,
    heading::{evened, folded},
    job_rows,
};
use crate::import::Flaw;
use crate::import::roster::Listed;
use crate::limits::{STEPS, check_size};
use crate::model::{Operation, number_visits};
use crate::words::{listing, quoted};
use std::collections::{BTreeSet, HashMap, HashSet};

pub(super) const BY_ROWS: &str = "the jobs take different routes, read from the order of their rows; if the rows are only \
                                  shuffled, list the `stages` in a scenario and add `columns: {step: null}`";

/// One row of a job.
struct Step {
    /// From the step column, or else the row's place in the table.
    number: f64,
    stage: u32,
    line: usize,
    /// `None` where the time is left blank.
    operation: Option<Operation>,
}

/// Without `has_order`, the scenario's stages alone give the order of a job's operations.
pub(super) fn jobs(
    frame: &Frame,
    reading: &Reading,
    figures: &Figures,
    expected: &[Option<String>],
    has_order: bool,
) -> Result<(Vec<Option<String>>, Vec<Listed>), Flaw> {
    let text = |row, role| reading.column(role).map_or("", |column| frame.cell(row, column).text);
    let (mut names, mut jobs, mut steps) = (Vec::<&str>::new(), Vec::<Listed>::new(), Vec::<Vec<Step>>::new());
    let (mut stage_index, mut job_index, mut id) = (HashMap::new(), HashMap::new(), "");
    let (mut stretches, mut last_stage) = (0, None);
    for (position, &row) in frame.body.iter().enumerate() {
        let flaw = |cause: String| Flaw(Some(frame.sheet.line(row)), cause);
        // Merged cells leave the id on a job's first row only.
        id = Some(text(row, Role::Id)).filter(|id| !id.is_empty()).unwrap_or(id);
        let name = text(row, Role::Stage);
        if id.is_empty() || name.is_empty() {
            return Err(flaw("this row lacks its job or its stage; fill both in".into()));
        }
        let stage = *stage_index.entry(evened(name)).or_insert_with(|| {
            names.push(name);
            names.len() as u32 - 1
        });
        stretches += usize::from(last_stage.replace(stage) != Some(stage));
        let mut read = job_rows::job(frame, reading, figures, row)?;
        let operation = read.route.pop();
        let index = *job_index.entry(id).or_insert_with(|| {
            jobs.push(Listed { id: Some(id.into()), ..read.clone() });
            steps.push(Vec::new());
            jobs.len() - 1
        });
        check_size(jobs.len(), names.len()).map_err(flaw)?;
        if steps[index].len() == STEPS {
            return Err(flaw(format!(
                "job {} passes the limit of {STEPS} operations; check the column of ids",
                quoted(id)
            )));
        }
        join(&mut jobs[index], read)
            .map_err(|key| flaw(format!("the rows of job {} differ in their {key}; give it one value", quoted(id))))?;
        let number = text(row, Role::Step).parse().unwrap_or(position as f64);
        steps[index].push(Step { number, stage, line: frame.sheet.line(row), operation });
    }
    steps.iter_mut().for_each(|route| route.sort_by(|a, b| a.number.total_cmp(&b.number)));
    let listed_at = |name: &&str| {
        let find =
            |is_same: &dyn Fn(&str) -> bool| expected.iter().position(|known| known.as_deref().is_some_and(is_same));
        find(&|known| known == *name).or_else(|| find(&|known| folded(known) == folded(name)))
    };
    let is_numbered = names.iter().all(|name| name.parse::<u32>().is_ok());
    let counts_stages = reading.column(Role::Stage).is_some_and(|column| frame.columns[column].heading.rank == 0)
        && reading.column(Role::Step).is_none();
    // A table that is sorted by stage says nothing of a job's order, unless it numbers the steps.
    let has_steps = reading.column(Role::Step).is_some();
    let shows_order =
        has_order && !(is_numbered && counts_stages) && (has_steps || jobs.len() == 1 || stretches > names.len());
    let (mut order, mut is_routed): (Vec<usize>, _) = ((0..names.len()).collect(), false);
    for (job, route) in jobs.iter().zip(&steps) {
        is_routed |= returns(job, route, &names, shows_order, has_steps)?;
    }
    if is_numbered && counts_stages {
        order.sort_by_key(|&stage| names[stage].parse::<u32>().ok());
    } else if let Some(places) = names.iter().map(listed_at).collect::<Option<Vec<usize>>>() {
        let turns = |pair: &[Step]| {
            pair[0].number < pair[1].number && places[pair[0].stage as usize] > places[pair[1].stage as usize]
        };
        is_routed |= shows_order && steps.iter().any(|route| route.windows(2).any(turns));
    } else {
        match flow(&steps, names.len()) {
            Ok(common) => order = common,
            Err(_) if has_order => {
                is_routed = true;
                order.sort_by_key(|&stage| names[stage].parse::<u32>().ok().filter(|_| is_numbered));
            }
            Err(tangled) => {
                let tangled = listing(tangled.iter().map(|&stage| names[stage]), 6);
                return Err(format!(
                    "with `step: null` nothing gives the order of {tangled}; list the `stages` in a scenario"
                )
                .into());
            }
        }
    }
    let mut place = vec![0; order.len()];
    order.iter().enumerate().for_each(|(position, &stage)| place[stage] = position as u32);
    for (job, route) in jobs.iter_mut().zip(steps) {
        if let Some(pair) = route.windows(2).find(|pair| is_routed && pair[0].number == pair[1].number) {
            let cause = format!(
                "job {} has two rows for step {}, so its route is unclear; give each row a step of its own",
                id_of(job),
                pair[0].number
            );
            return Err(Flaw(Some(pair[1].line), cause));
        }
        let placed = |step: Step| Some(Operation { stage: place[step.stage as usize], ..step.operation? });
        (job.route, job.is_in_order) = (route.into_iter().filter_map(placed).collect(), is_routed);
        if is_routed {
            number_visits(&mut job.route);
        }
    }
    Ok((order.iter().map(|&stage| Some(names[stage].into())).collect(), jobs))
}

fn id_of(job: &Listed) -> String {
    quoted(job.id.as_deref().unwrap_or_default())
}

/// Whether the job comes to a stage a second time. A row that may as well be a repeated one is refused.
fn returns(job: &Listed, route: &[Step], names: &[&str], shows_order: bool, has_steps: bool) -> Result<bool, Flaw> {
    let (mut seen, mut returns) = (HashSet::new(), false);
    for (index, step) in route.iter().enumerate().filter(|(_, step)| !seen.insert(step.stage)) {
        let before = &route[index - 1];
        if !shows_order || if has_steps { before.number == step.number } else { before.stage == step.stage } {
            let cause = format!(
                "job {} has a second row for stage {}; join the rows, or if it goes there twice, number its steps in a `step` column",
                id_of(job),
                quoted(names[step.stage as usize])
            );
            return Err(Flaw(Some(step.line), cause));
        }
        returns = true;
    }
    Ok(returns)
}

/// A job's own values may stand on any or all of its rows.
fn join(job: &mut Listed, row: Listed) -> Result<(), &'static str> {
    fn one<T: PartialEq>(ours: &mut T, theirs: T, unset: T, key: &'static str) -> Result<(), &'static str> {
        if *ours == unset {
            *ours = theirs;
        } else if theirs != unset && theirs != *ours {
            return Err(key);
        }
        Ok(())
    }
    one(&mut job.release, row.release, 0, "release")?;
    one(&mut job.due, row.due, None, "due date")?;
    one(&mut job.weight, row.weight, 1.0, "weight")?;
    one(&mut job.kind, row.kind, None, "type")?;
    one(&mut job.quantity, row.quantity, None, "quantity")
}

/// An order of the stages that every job follows, or else the stages that are left over.
fn flow(steps: &[Vec<Step>], stages: usize) -> Result<Vec<usize>, Vec<usize>> {
    let mut before = vec![BTreeSet::new(); stages];
    for route in steps {
        route.windows(2).for_each(|pair| _ = before[pair[1].stage as usize].insert(pair[0].stage as usize));
    }
    let (mut order, mut left): (Vec<usize>, Vec<usize>) = (Vec::new(), (0..stages).collect());
    while let Some(next) = left.iter().position(|&stage| before[stage].is_empty()) {
        let stage = left.remove(next);
        before.iter_mut().for_each(|set| _ = set.remove(&stage));
        order.push(stage);
    }
    if left.is_empty() { Ok(order) } else { Err(left) }
}
