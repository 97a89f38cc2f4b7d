//! Tables with a row per operation: gathers each job's rows, and finds the order of the stages.

use super::{
    Figures, Frame, Reading, Role,
    heading::{evened, folded},
    job_rows,
};
use crate::import::Flaw;
use crate::import::roster::Listed;
use crate::limits::check_size;
use crate::model::Operation;
use crate::words::{listing, quoted};
use std::collections::{BTreeSet, HashMap};

const SHUFFLED: &str = "add `columns: {step: null}`";

/// Without `has_order`, the scenario's stages alone give the order of a job's operations.
pub(super) fn jobs(
    frame: &Frame,
    reading: &Reading,
    figures: &Figures,
    expected: &[Option<String>],
    has_order: bool,
) -> Result<(Vec<Option<String>>, Vec<Listed>), Flaw> {
    let text = |row, role| reading.column(role).map_or("", |column| frame.cell(row, column).text);
    let (mut names, mut jobs, mut steps) = (Vec::<&str>::new(), Vec::<Listed>::new(), Vec::<Vec<(f64, u32)>>::new());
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
        let operation = read.route.pop().map(|operation| Operation { stage, ..operation });
        let index = *job_index.entry(id).or_insert_with(|| {
            jobs.push(Listed { id: Some(id.into()), ..read.clone() });
            steps.push(Vec::new());
            jobs.len() - 1
        });
        check_size(jobs.len(), names.len()).map_err(flaw)?;
        if steps[index].iter().any(|step| step.1 == stage) {
            return Err(flaw(format!(
                "job {} has a second row for stage {}; a job visits a stage once, so join the rows",
                quoted(id),
                quoted(name)
            )));
        }
        join(&mut jobs[index], read)
            .map_err(|key| flaw(format!("the rows of job {} differ in their {key}; give it one value", quoted(id))))?;
        steps[index].push((text(row, Role::Step).parse().unwrap_or(position as f64), stage));
        jobs[index].route.extend(operation);
    }
    steps.iter_mut().for_each(|route| route.sort_by(|a, b| a.0.total_cmp(&b.0)));
    let listed_at = |name: &&str| {
        let find =
            |is_same: &dyn Fn(&str) -> bool| expected.iter().position(|known| known.as_deref().is_some_and(is_same));
        find(&|known| known == *name).or_else(|| find(&|known| folded(known) == folded(name)))
    };
    let is_numbered = names.iter().all(|name| name.parse::<u32>().is_ok());
    let counts_stages = reading.column(Role::Stage).is_some_and(|column| frame.columns[column].heading.rank == 0)
        && reading.column(Role::Step).is_none();
    let mut order: Vec<usize> = (0..names.len()).collect();
    if is_numbered && counts_stages {
        order.sort_by_key(|&stage| names[stage].parse::<u32>().ok());
    } else if let Some(places) = names.iter().map(listed_at).collect::<Option<Vec<usize>>>() {
        // A table that is sorted by stage says nothing of a job's order, unless it numbers the steps.
        let is_sorted_by_stage = jobs.len() > 1 && stretches == names.len() && reading.column(Role::Step).is_none();
        let turned = |(job, route): (&Listed, &Vec<(f64, u32)>)| {
            let pair = route
                .windows(2)
                .find(|pair| pair[0].0 < pair[1].0 && places[pair[0].1 as usize] > places[pair[1].1 as usize])?;
            let [first, then] = [0, 1].map(|step| quoted(names[pair[step].1 as usize]));
            let cause = format!(
                "job {} visits {first} before {then}, against the order of `stages`, and shopsim simulates flow shops; \
                 correct the order, or if the rows are only shuffled, {SHUFFLED}",
                quoted(job.id.as_deref().unwrap_or_default())
            );
            Some(Flaw(Some(job.origin), cause))
        };
        if let Some(flaw) = jobs.iter().zip(&steps).filter(|_| has_order && !is_sorted_by_stage).find_map(turned) {
            return Err(flaw);
        }
    } else {
        order = flow(&steps, names.len()).map_err(|tangled| {
            let tangled = listing(tangled.iter().map(|&stage| names[stage]), 6);
            format!(
                "the jobs visit {tangled} in different orders, as in a job shop, and shopsim simulates flow shops; \
                 if the rows are only shuffled, list the `stages` in a scenario and {SHUFFLED}"
            )
        })?;
    }
    let mut place = vec![0; order.len()];
    order.iter().enumerate().for_each(|(position, &stage)| place[stage] = position as u32);
    jobs.iter_mut()
        .flat_map(|job| &mut job.route)
        .for_each(|operation| operation.stage = place[operation.stage as usize]);
    Ok((order.iter().map(|&stage| Some(names[stage].into())).collect(), jobs))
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
fn flow(steps: &[Vec<(f64, u32)>], stages: usize) -> Result<Vec<usize>, Vec<usize>> {
    let mut before = vec![BTreeSet::new(); stages];
    for route in steps {
        route.windows(2).for_each(|pair| _ = before[pair[1].1 as usize].insert(pair[0].1 as usize));
    }
    let (mut order, mut left): (Vec<usize>, Vec<usize>) = (Vec::new(), (0..stages).collect());
    while let Some(next) = left.iter().position(|&stage| before[stage].is_empty()) {
        let stage = left.remove(next);
        before.iter_mut().for_each(|set| _ = set.remove(&stage));
        order.push(stage);
    }
    if left.is_empty() { Ok(order) } else { Err(left) }
}
