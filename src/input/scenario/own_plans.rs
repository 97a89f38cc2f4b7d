//! Fits the rows of somebody's plan to the jobs' operations, and sees that it can be followed.

use crate::engine::{Course, Floor, Slot};
use crate::import::{Flaw, PlanRow};
use crate::model::{Junction, TICKS_PER_UNIT, Ticks};
use crate::words::{instead, quoted, series};
use std::collections::{BTreeSet, HashMap};

pub(super) struct Fitting<'a> {
    floor: &'a Floor,
    course: Course,
    /// Each slot with its row's line.
    slots: Vec<(Slot, usize)>,
    /// The steps that no row is for, each with its job.
    missing: Vec<(usize, usize)>,
    /// Jobs that the plan names and the scenario does not.
    pub strangers: Vec<&'a PlanRow>,
}

impl<'a> Fitting<'a> {
    pub(super) fn new(floor: &'a Floor, rows: &'a [PlanRow]) -> Result<Self, Flaw> {
        let ids = HashMap::<_, _>::from_iter((0..floor.jobs.len()).map(|job| (floor.jobs.id(job), job)));
        let mut fitting =
            Self { floor, course: Course::of(floor), slots: Vec::new(), missing: Vec::new(), strangers: Vec::new() };
        let mut of_jobs = vec![Vec::new(); floor.jobs.len()];
        for row in rows {
            ids.get(row.job.as_str()).map_or(&mut fitting.strangers, |&job| &mut of_jobs[job]).push(row);
        }
        of_jobs.into_iter().enumerate().try_for_each(|(job, rows)| fitting.add_job(job, rows))?;
        fitting.slots.sort_by_key(|(slot, line)| (slot.start, *line));
        Ok(fitting)
    }

    fn name(&self, slot: &Slot) -> String {
        format!(
            "job {} on {}",
            quoted(&self.floor.jobs.id(slot.job)),
            quoted(&self.floor.shop.machines[slot.machine].name)
        )
    }

    /// The operation of a step that the row's machine may run, and that machine.
    fn fit(&self, step: usize, row: &PlanRow) -> Option<(usize, usize)> {
        let (shop, operations) = (&self.floor.shop, &self.floor.jobs.operations);
        let is_meant = |&operation: &usize| {
            row.stage.as_ref().is_none_or(|name| *name == shop.stages[operations[operation].stage as usize].name)
        };
        let mut able = operations[step]
            .alternatives(step)
            .filter(is_meant)
            .flat_map(|own| self.floor.eligible(own).map(move |machine| (own, machine)));
        able.find(|own| shop.is_called(own.1, &row.machine))
    }

    fn add_job(&mut self, job: usize, mut rows: Vec<&PlanRow>) -> Result<(), Flaw> {
        let (floor, done) = (self.floor, self.floor.jobs.steps_done(job));
        let copies = |step: usize| std::iter::repeat_n(step, self.course.copies(step));
        let mut open = Vec::from_iter(self.course.steps(floor, job).into_iter().flat_map(copies).map(Some));
        // Branches that run side by side have no one numbering.
        let is_numbered = rows.iter().all(|row| row.step.is_some())
            && floor.jobs.route_of(job).0.iter().all(|own| own.branches().is_empty());
        rows.sort_by(|a, b| if is_numbered { a.step.cmp(&b.step) } else { a.start.total_cmp(&b.start) });
        let behind = match is_numbered {
            true => rows.iter().take_while(|row| row.step <= Some(done)).count(),
            // The rows of steps that are done may be there or not, and the earliest are theirs.
            false => (0..done.min(rows.len())).take_while(|&first| self.is_one_too_many(&open, &rows[first..])).count(),
        };
        let running = floor.jobs.running_of(job).map(|running| {
            let operation = open[0].take().unwrap_or_default();
            self.slots
                .push((Slot { job, operation, machine: running.machine, start: Ticks::MIN, end: 0, joins: false }, 0));
            floor.jobs.stage_of(operation)
        });
        let mut rows = rows[behind..].iter().peekable();
        rows.next_if(|row| match running {
            Some(_) if is_numbered => row.step == Some(done + 1),
            Some(stage) => {
                floor.shop.stages[stage].machines.clone().any(|machine| floor.shop.is_called(machine, &row.machine))
            }
            None => false,
        });
        for row in rows {
            let places = row
                .step
                .filter(|_| is_numbered)
                .map_or(0..open.len(), |step| step - done - 1..(step - done).min(open.len()));
            let found = places.into_iter().find_map(|place| Some((place, self.fit(open[place]?, row)?)));
            let (place, (operation, machine)) = found.ok_or_else(|| self.misfit(job, row))?;
            open[place] = None;
            let start = (row.start * TICKS_PER_UNIT).round() as Ticks;
            self.slots.push((Slot { job, operation, machine, start, end: start, joins: false }, row.line));
        }
        self.missing.extend(open.into_iter().flatten().map(|step| (job, step)));
        Ok(())
    }

    /// Whether the first of these rows has no step left for it.
    fn is_one_too_many(&self, open: &[Option<usize>], rows: &[&PlanRow]) -> bool {
        let steps = || open.iter().flatten().filter(|&&step| self.fit(step, rows[0]).is_some());
        rows.iter().filter(|row| steps().any(|&step| self.fit(step, row).is_some())).count().max(1) > steps().count()
    }

    fn misfit(&self, job: usize, row: &PlanRow) -> Flaw {
        let (machines, name) = (&self.floor.shop.machines, quoted(&row.machine));
        let cause = match (0..machines.len()).any(|machine| self.floor.shop.is_called(machine, &row.machine)) {
            false => format!(
                "there is no machine {name}; {}",
                instead(&row.machine, machines.iter().map(|own| own.name.as_str()))
            ),
            true => format!(
                "job {} has no {} that {name} may run; correct the machine or the step, or remove the row if it is a second one",
                quoted(&self.floor.jobs.id(job)),
                row.step.map_or("further step".into(), |step| format!("step {step}"))
            ),
        };
        Flaw(Some(row.line), cause)
    }

    /// The whole plan.
    pub(super) fn whole(self) -> Result<Vec<Slot>, Flaw> {
        let jobs = &self.floor.jobs;
        if let Some(row) = self.strangers.first() {
            let ids = Vec::from_iter((0..jobs.len()).map(|job| jobs.id(job)));
            return Err(Flaw(
                Some(row.line),
                format!("there is no job {}; {}", quoted(&row.job), instead(&row.job, ids.iter().map(AsRef::as_ref))),
            ));
        }
        // Of jobs that are combined, only one goes on.
        let is_needed = |&&(job, step): &&(usize, usize)| {
            !jobs.operations[jobs.route(job).start..step]
                .iter()
                .any(|own| matches!(own.junction(), Some(Junction::Combine { .. })))
        };
        let tell = |&(job, step): &(usize, usize)| {
            format!("job {} at {}", quoted(&jobs.id(job)), quoted(&self.floor.shop.stages[jobs.stage_of(step)].name))
        };
        match &Vec::from_iter(self.missing.iter().filter(is_needed).map(tell))[..] {
            [] => self.ordered(),
            missing => Err(format!(
                "the plan has no row for {}; add them, or `keep` this plan and let `schedule: optimize` place the rest",
                series(missing, 6)
            )
            .into()),
        }
    }

    /// What starts before a time.
    pub(super) fn head(mut self, until: Ticks) -> Result<Vec<Slot>, Flaw> {
        let (floor, all) = (self.floor, std::mem::take(&mut self.slots));
        let step_of = |slot: &Slot| floor.jobs.operations[slot.operation].alternatives(slot.operation).start;
        let (kept, later): (Vec<_>, Vec<_>) = all.into_iter().partition(|(slot, _)| slot.start < until);
        let loose = later.iter().map(|(slot, _)| (slot.job, step_of(slot))).chain(self.missing.iter().copied());
        let loose = loose.map(|(job, operation)| Slot { job, operation, machine: 0, start: 0, end: 0, joins: false });
        let slots = Vec::from_iter(kept.iter().map(|own| own.0).chain(loose));
        let is_combined = |slot: &Slot| {
            floor.jobs.route_of(slot.job).0.iter().any(|own| matches!(own.junction(), Some(Junction::Combine { .. })))
        };
        let pairs = self.course.precedence(floor, &slots);
        if let Some(&(first, second)) =
            pairs.iter().find(|pair| pair.0 >= kept.len() && pair.1 < kept.len() && !is_combined(&slots[pair.0]))
        {
            let (job, stage) =
                (floor.jobs.id(slots[first].job), &floor.shop.stages[floor.jobs.stage_of(slots[first].operation)].name);
            let cause = format!(
                "{} is kept, but must follow job {} at {}, which is not; give that a row before `until`, or mark it `done`",
                self.name(&slots[second]),
                quoted(&job),
                quoted(stage)
            );
            return Err(Flaw(Some(kept[second].1), cause));
        }
        Self { slots: kept, ..self }.ordered()
    }

    /// Joins the batches, and puts no slot before one that it must wait for.
    fn ordered(mut self) -> Result<Vec<Slot>, Flaw> {
        let (floor, mut last) = (self.floor, HashMap::<usize, Vec<usize>>::new());
        let mut pairs = self.course.precedence(floor, &Vec::from_iter(self.slots.iter().map(|own| own.0)));
        for index in 0..self.slots.len() {
            let ((slot, line), batch) = (self.slots[index], last.entry(self.slots[index].0.machine).or_default());
            let (stage, lead) = (
                &floor.shop.stages[floor.jobs.stage_of(slot.operation)],
                batch.first().map(|&lead| self.slots[lead].0),
            );
            pairs.extend(batch.last().filter(|_| !stage.is_unlimited).map(|&before| (before, index)));
            let kind = |own: Slot| floor.jobs.kind_name(&floor.jobs.list[own.job]);
            match stage.batch.zip(lead).filter(|(_, lead)| lead.start == slot.start) {
                Some((rule, lead)) if batch.len() == rule.size || rule.by_type && kind(lead) != kind(slot) => {
                    let why = if batch.len() == rule.size {
                        format!("a batch there holds only {}", rule.size)
                    } else {
                        "their types differ".into()
                    };
                    return Err(Flaw(
                        Some(line),
                        format!(
                            "{} starts together with {}, but {why}; start it later",
                            self.name(&slot),
                            self.name(&lead)
                        ),
                    ));
                }
                Some(_) => self.slots[index].0.joins = true,
                None => batch.clear(),
            }
            batch.push(index);
        }
        let (mut missing, mut followers) = (vec![0; self.slots.len()], vec![Vec::new(); self.slots.len()]);
        for &(first, second) in &pairs {
            missing[second] += 1;
            followers[first].push(second);
        }
        let (mut ready, mut order) =
            (BTreeSet::from_iter((0..missing.len()).filter(|&slot| missing[slot] == 0)), Vec::new());
        while let Some(slot) = ready.pop_first() {
            order.push(self.slots[slot].0);
            for &next in &followers[slot] {
                missing[next] -= 1;
                ready.extend((missing[next] == 0).then_some(next));
            }
        }
        if order.len() == missing.len() { Ok(order) } else { Err(self.circle(&pairs, &missing)) }
    }

    /// Each slot that is left waits for another such, so following them comes round.
    fn circle(&self, pairs: &[(usize, usize)], missing: &[usize]) -> Flaw {
        let before =
            HashMap::<_, _>::from_iter(pairs.iter().filter(|pair| missing[pair.0] > 0).map(|pair| (pair.1, pair.0)));
        let (mut slot, mut path, mut places) =
            (missing.iter().position(|&count| count > 0).unwrap_or(0), Vec::new(), HashMap::new());
        while *places.entry(slot).or_insert(path.len()) == path.len() {
            path.push(slot);
            slot = before[&slot];
        }
        let circle = Vec::from_iter(
            path[places[&slot]..]
                .iter()
                .map(|&own| format!("{} (line {})", self.name(&self.slots[own].0), self.slots[own].1)),
        );
        let cause = format!(
            "the plan cannot be followed, since each of these must wait for the next, and the last for the first: {}; start each \
             job's steps in the order of its route",
            series(&circle, 12)
        );
        Flaw(Some(self.slots[slot].1), cause)
    }
}
