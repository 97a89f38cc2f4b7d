//! Gathers the steps of each job, and finds the order of the stages or, where there is none that all jobs follow,
//! each job's route.

use super::cells::is_error;
use super::draft::{Draft, Effort};
use super::heading::{evened, folded};
use crate::import::Flaw;
use crate::limits::{OPERATIONS, STEPS, check_size};
use crate::model::number_visits;
use crate::words::{listing, quoted};
use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap, HashSet};

struct Step {
    /// Steps that share one are alternatives.
    number: f64,
    stage: u32,
    line: usize,
    effort: Effort,
}

/// What a table says of the order of a job's steps.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::import) enum Order {
    /// They are numbered, or stand side by side.
    Stated,
    Rows,
    /// The stages are numbered, and every job goes through them in that order.
    Stages,
    /// The scenario's stages alone give it.
    None,
}

#[derive(Default)]
pub(in crate::import) struct Routing {
    names: Vec<String>,
    stage_index: HashMap<String, u32>,
    job_index: HashMap<String, usize>,
    /// The jobs whose id was spelt in a second way, with that way.
    respelt: HashMap<usize, String>,
    drafts: Vec<Draft>,
    steps: Vec<Vec<Step>>,
    operations: usize,
    /// How often the stage changes from one row to the next.
    stretches: usize,
    last_stage: Option<u32>,
}

/// Machine 1 is the same one where a program has written it as `1.0` or `1E+00`.
fn as_named(machine: &str) -> Cow<'_, str> {
    let number = || machine.parse::<f64>().ok().filter(|number| number.fract() == 0.0 && number.abs() < 1e15);
    match (machine.contains(['.', '+'])).then(number).flatten() {
        Some(number) => number.to_string().into(),
        None => machine.into(),
    }
}

impl Routing {
    pub(in crate::import) fn add_job(&mut self, draft: Draft) -> usize {
        self.drafts.push(draft);
        self.steps.push(Vec::new());
        self.drafts.len() - 1
    }

    /// The place that the job with this id has, or would get.
    pub(super) fn place_of(&self, id: &str) -> usize {
        self.job_index.get(&evened(id)).copied().unwrap_or(self.drafts.len())
    }

    /// Adds a job, or joins the row to the one that has its id.
    pub(super) fn job_named(&mut self, id: &str, mut row: Draft) -> Result<usize, Flaw> {
        let (line, job) = (row.job.origin, *self.job_index.entry(evened(id)).or_insert(self.drafts.len()));
        let Some(draft) = self.drafts.get_mut(job) else {
            row.job.id = Some(id.into());
            return Ok(self.add_job(row));
        };
        if draft.job.id.as_deref() != Some(id) {
            self.respelt.insert(job, id.into());
        }
        let differ = |key| format!("the rows of job {} differ in their {key}; give it one value", quoted(id));
        draft.join(row).map(|()| job).map_err(|key| Flaw(Some(line), differ(key)))
    }

    pub(super) fn stage(&mut self, name: &str) -> u32 {
        *self.stage_index.entry(evened(name)).or_insert_with(|| {
            self.names.push(name.into());
            self.names.len() as u32 - 1
        })
    }

    pub(in crate::import) fn add(
        &mut self,
        job: usize,
        number: f64,
        machine: &str,
        effort: Effort,
        line: usize,
    ) -> Result<(), Flaw> {
        if is_error(machine) {
            return Err(Flaw(Some(line), format!("{} is no machine; mend the cell, or its formula", quoted(machine))));
        }
        let stage = self.stage(&as_named(machine));
        self.stretches += usize::from(self.last_stage.replace(stage) != Some(stage));
        self.operations += 1;
        check_size(self.drafts.len(), self.names.len()).map_err(|cause| Flaw(Some(line), cause))?;
        if self.steps[job].len() == STEPS || self.operations > OPERATIONS {
            let (id, most) = (self.drafts[job].id(), if self.operations > OPERATIONS { OPERATIONS } else { STEPS });
            return Err(Flaw(
                Some(line),
                format!("job {id} passes the limit of {most} operations; check the column of ids"),
            ));
        }
        self.steps[job].push(Step { number, stage, line, effort });
        Ok(())
    }

    /// Names the ids that were spelt in two ways.
    pub(super) fn spellings(&self) -> Option<String> {
        let (&job, other) = self.respelt.iter().min()?;
        let more = if self.respelt.len() > 1 { ", as are other ids that differ only in case or spacing" } else { "" };
        Some(format!("{} and {} are read as one job{more}", self.drafts[job].id(), quoted(other)))
    }

    /// The stages' names and the jobs. `expected` are the scenario's stages.
    pub(super) fn finish(
        mut self,
        order: Order,
        expected: &[Option<String>],
    ) -> Result<(Vec<String>, Vec<Draft>), Flaw> {
        self.steps.iter_mut().for_each(|route| route.sort_by(|a, b| a.number.total_cmp(&b.number)));
        let is_numbered = self.names.iter().all(|name| name.parse::<u32>().is_ok());
        let order = if order == Order::Stages && !is_numbered { Order::Rows } else { order };
        // A table that is sorted by stage says nothing of a job's order, unless it numbers the steps.
        let shows_order = order == Order::Stated
            || order == Order::Rows && (self.drafts.len() == 1 || self.stretches > self.names.len());
        let mut is_routed =
            self.steps.iter().any(|route| route.windows(2).any(|pair| pair[0].number == pair[1].number));
        for job in 0..self.drafts.len() {
            is_routed |= self.returns(job, order, shows_order)?;
        }
        let (names, mut sorted) = (&self.names, Vec::from_iter(0..self.names.len()));
        let by_number = |&stage: &usize| names[stage].parse::<u32>().ok().filter(|_| is_numbered);
        if order == Order::Stages {
            sorted.sort_by_key(by_number);
        } else if let Some(places) = places(names, expected) {
            let turns = |pair: &[Step]| places[pair[0].stage as usize] > places[pair[1].stage as usize];
            is_routed |= shows_order && self.steps.iter().any(|route| route.windows(2).any(turns));
        } else {
            match flow(&self.steps, names.len()) {
                Ok(common) => sorted = common,
                Err(_) if order != Order::None => {
                    is_routed = true;
                    sorted.sort_by_key(by_number);
                }
                Err(tangled) => {
                    let tangled = listing(tangled.iter().map(|&stage| &names[stage]), 6);
                    return Err(format!(
                        "with `step: null` nothing gives the order of {tangled}; list the `stages` in a scenario"
                    )
                    .into());
                }
            }
        }
        let mut place = vec![0; sorted.len()];
        sorted.iter().enumerate().for_each(|(position, &stage)| place[stage] = position);
        for (draft, mut route) in self.drafts.iter_mut().zip(self.steps) {
            route.retain(|step| !step.effort.is_blank());
            for choices in route.chunk_by(|a, b| a.number == b.number) {
                for (choice, step) in choices.iter().enumerate() {
                    let either = (choices.len() > 1).then_some((choice, choices.len()));
                    draft.add(place[step.stage as usize], step.effort.clone(), either);
                }
            }
            draft.job.is_in_order = is_routed;
            if is_routed {
                number_visits(&mut draft.job.route);
            }
        }
        Ok((sorted.iter().map(|&stage| names[stage].clone()).collect(), self.drafts))
    }

    /// Whether the job comes to a stage a second time. A row that may as well be a repeated one is refused.
    fn returns(&self, job: usize, order: Order, shows_order: bool) -> Result<bool, Flaw> {
        let (route, id, mut last_visit, mut returns) =
            (&self.steps[job], || self.drafts[job].id(), HashMap::new(), false);
        for (index, step) in route.iter().enumerate() {
            let Some(before) = last_visit.insert(step.stage, index) else { continue };
            let stage = quoted(&self.names[step.stage as usize]);
            let is_repeated = route[before].number == step.number || order != Order::Stated && before + 1 == index;
            let cause = match self.respelt.get(&job) {
                Some(other) if is_repeated || order != Order::Stated => format!(
                    "{} and {} could be one job that goes to {stage} twice, or two jobs; spell one job alike in all its rows, \
                     or set the two further apart",
                    id(),
                    quoted(other)
                ),
                _ if is_repeated || !shows_order => format!(
                    "job {} has a second row for stage {stage}; join the rows, or if it goes there twice, number its steps in a `step` column",
                    id()
                ),
                _ => {
                    returns = true;
                    continue;
                }
            };
            return Err(Flaw(Some(step.line), cause));
        }
        Ok(returns)
    }
}

/// Each stage's place among the scenario's, if all are there.
fn places(names: &[String], expected: &[Option<String>]) -> Option<Vec<usize>> {
    let known = || expected.iter().enumerate().rev().filter_map(|(place, name)| Some((name.as_deref()?, place)));
    let (exactly, loosely) =
        (HashMap::<_, _>::from_iter(known()), HashMap::<_, _>::from_iter(known().map(|own| (folded(own.0), own.1))));
    names.iter().map(|name| exactly.get(name.as_str()).or(loosely.get(&folded(name))).copied()).collect()
}

/// An order of the stages that every job follows, or else the stages that are left over.
fn flow(steps: &[Vec<Step>], stages: usize) -> Result<Vec<usize>, Vec<usize>> {
    let mut before = vec![BTreeSet::new(); stages];
    let ways = HashSet::<_>::from_iter(
        steps.iter().flat_map(|route| route.windows(2)).map(|pair| (pair[0].stage, pair[1].stage)),
    );
    ways.into_iter().for_each(|(from, to)| _ = before[to as usize].insert(from as usize));
    let (mut order, mut left): (Vec<usize>, Vec<usize>) = (Vec::new(), (0..stages).collect());
    while let Some(next) = left.iter().position(|&stage| before[stage].is_empty()) {
        let stage = left.remove(next);
        before.iter_mut().for_each(|set| _ = set.remove(&stage));
        order.push(stage);
    }
    if left.is_empty() { Ok(order) } else { Err(left) }
}
