//! With a row per operation: which columns hold the job, its step, its machine and its times.

use super::heading::End;
use super::lists::Parting;
use super::per_unit::PerUnit;
use super::reading::Shape;
use super::values::Groups;
use super::{Frame, Reading, Role, StageColumns};
use crate::import::{FileOptions, Flaw};
use crate::words::{listing, quoted};
use std::collections::HashSet;

/// Each row's step as a number, where the labels are numbers or differ only in theirs, as `Op 10` and `Op 20` do.
pub(super) fn step_numbers(frame: &Frame, column: usize) -> Option<Vec<f64>> {
    let letters = |text: &str| String::from_iter(text.chars().filter(|c| c.is_alphabetic())).to_lowercase();
    let first = letters(frame.cells(column).next()?.text);
    let number = |text: &str| {
        let groups = text.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse::<f64>().ok());
        let within = || groups.reduce(|before, group| 1e4 * before + group).filter(|_| letters(text) == first);
        text.parse().ok().or_else(within).filter(|number: &f64| number.is_finite())
    };
    // A step that was put in later: `10a` follows `10`.
    let inserted = |text: &str| {
        let (digits, letter) = text.split_at(text.trim_end_matches(|c: char| c.is_ascii_alphabetic()).len());
        let place = letter.bytes().next().map_or(0, |letter| letter.to_ascii_lowercase() - b'a' + 1);
        Some(f64::from(digits.parse::<u32>().ok()?) + f64::from(place) / 32.0).filter(|_| letter.len() < 2)
    };
    let all =
        |read: &dyn Fn(&str) -> Option<f64>| frame.cells(column).map(|cell| read(cell.text)).collect::<Option<_>>();
    all(&number).or_else(|| all(&inserted))
}

pub(super) fn lists_operations(frame: &Frame) -> bool {
    let headed = |roles: &'static [Role]| frame.headed(roles);
    let mut stages = headed(&[Role::Stage, Role::Step]).peekable();
    let is_timed = |column: &super::frame::Column| column.heading.role == Role::Time;
    let mut ids = headed(&[Role::Id, Role::Product]).peekable();
    let has_stages = stages.peek().is_some();
    let ids_repeat = ids.peek().is_some() && ids.clone().all(|column| !frame.is_unique(column));
    // Beside a column that counts the rows, or that numbers the operations.
    let mut others = ids.clone().filter(|&column| frame.is_unique(column));
    let only_counters_differ =
        ids.any(|column| !frame.is_unique(column)) && others.all(|column| !frame.columns[column].heading.says_job());
    let has_time = frame.columns.iter().any(is_timed);
    has_stages
        && (ids_repeat || has_time && (only_counters_differ || stages.any(|column| frame.columns[column].words > 0)))
        || is_bare_list(frame)
}

/// With no known header: a column of jobs that repeat, one of labels that differ within a job, and one of times.
fn is_bare_list(frame: &Frame) -> bool {
    let is_plain =
        |column: usize| matches!(frame.columns[column].heading.role, Role::Unknown | Role::Id | Role::Product);
    let job = usize::from(frame.columns.len() > 3 && frame.counts_rows(0));
    if frame.columns.len() < 3 || frame.columns.len() > 12 || !is_plain(job) || frame.is_unique(job) {
        return false;
    }
    let (groups, rest) = (Groups::by(frame, job), job + 1..frame.columns.len());
    let is_label = |&column: &usize| frame.columns[column].figures == 0 && is_plain(column) && !frame.is_unique(column);
    let is_time = |&column: &usize| {
        let about = &frame.columns[column];
        about.words == 0
            && !about.heading.says_setup()
            && groups.vary_in(frame, column)
            && !groups.count_in(frame, column)
    };
    let mut labels = rest.clone().filter(is_label);
    frame.columns.len() == 3 && is_label(&1) && frame.columns[2].words == 0
        || rest.filter(is_time).count() == 1 && labels.any(|column| groups.differ_in(frame, &[column]))
}

/// Numbers alone, in blocks as those of job, step, machine and time would be.
pub(super) fn check_bare_numbers(frame: &Frame, options: &FileOptions) -> Result<(), Flaw> {
    let is_known = |column: &super::frame::Column| column.heading.says_process() || column.heading.number().is_some();
    let width = frame.columns.len();
    if !(3..=4).contains(&width)
        || frame.body.len() < 4
        || frame.columns.iter().any(|column| column.words > 0 || is_known(column))
    {
        return Ok(());
    }
    let groups = Groups::by(frame, 0);
    let is_in_blocks = groups.len() > 1 && 2 * groups.len() <= frame.body.len() && groups.lie_together();
    if !is_in_blocks || !groups.count_in(frame, 1) {
        return Ok(());
    }
    let roles = [(Role::Id, 0), (Role::Stage, width - 2), (Role::Step, 1)];
    let timed =
        |columns: std::ops::Range<usize>| Vec::from_iter(columns.map(|column| (None, vec![frame.name(column)])));
    let by_operation = FileOptions { times: timed(width - 1..width), ..frame.stating(options, &roles[..width - 1]) };
    let by_job = FileOptions { times: timed(0..width), ..options.clone() };
    Err(frame.doubt(
        0,
        "repeats as a job's number would",
        [("for a row per operation", by_operation), ("for a row per job", by_job)],
    ))
}

impl Reading {
    pub(super) fn claim_operations(&mut self, frame: &mut Frame, options: &FileOptions) -> Result<(), Flaw> {
        if options.is_open(Role::Stage) {
            self.claim(frame, Role::Stage, Role::Stage, |_| true);
        }
        if self.column(Role::Id).is_none() {
            self.claim_job(frame, options)?;
        }
        let groups = self.column(Role::Id).map(|column| Groups::by(frame, column)).ok_or_else(|| lacks("id"))?;
        if options.is_open(Role::Stage) {
            self.refine_stage(frame, options, &groups)?;
        }
        if options.is_open(Role::Step) && self.column(Role::Step).is_none() {
            self.claim_step(frame, &groups);
        }
        if self.column(Role::Stage).is_some_and(|column| Parting::of_machines(frame, column).parts()) {
            // Beside a list of machines, a time may be a list too.
            let timed =
                frame.columns.iter_mut().filter(|column| matches!(column.heading.role, Role::Time | Role::Setup));
            timed.for_each(|column| column.figures += std::mem::take(&mut column.words));
        }
        if options.is_open(Role::Setup) {
            self.claim(frame, Role::Setup, Role::Setup, |column| frame.columns[column].figures > 0);
        }
        if options.is_open(Role::Base) {
            self.claim(frame, Role::Base, Role::Base, |column| frame.columns[column].figures > 0);
        }
        if self.column(Role::Stage).is_none() {
            self.claim_unheaded_stage(frame, options, &groups)?;
            if options.is_open(Role::Step) && self.column(Role::Step).is_none() {
                self.claim_step(frame, &groups);
            }
        }
        if self.stages.is_empty() && self.shape != Shape::Log {
            self.find_times(frame, options, &groups)?;
        }
        Ok(())
    }

    /// The best-known header for an id may be that of the row, and not of the job.
    fn claim_job(&mut self, frame: &Frame, options: &FileOptions) -> Result<(), Flaw> {
        let heading = |column: usize| &frame.columns[column].heading;
        let mut headed = Vec::from_iter(
            frame.headed(&[Role::Id, Role::Product, Role::Route]).filter(|&column| !self.is_taken(column)),
        );
        headed.sort_by_key(|&column| {
            (heading(column).role != Role::Id, heading(column).role == Role::Route, heading(column).rank)
        });
        let is_leading =
            |&column: &usize| column < 2 + usize::from(frame.counts_rows(0)) && column + 1 < frame.columns.len();
        let unknown =
            self.free(frame).into_iter().filter(|&column| heading(column).role == Role::Unknown).filter(is_leading);
        let candidates = Vec::from_iter(headed.into_iter().chain(unknown));
        let Some(&first) = candidates.first() else { return Ok(()) };
        let within = Vec::from_iter(self.column(Role::Stage).into_iter().chain(frame.headed(&[Role::Step])));
        let fits = |column: usize| within.is_empty() || Groups::by(frame, column).differ_in(frame, &within);
        let rival =
            candidates[1..].iter().copied().find(|&column| !frame.is_unique(column)).filter(|_| !frame.repeats(first));
        let is_of_rows = !heading(first).says_job() && heading(first).role != Role::Product;
        let has_steps =
            |rival: usize| frame.headed(&[Role::Step]).any(|step| Groups::by(frame, rival).count_in(frame, step));
        let job = match rival {
            Some(rival) if is_of_rows && fits(rival) => rival,
            Some(rival) if has_steps(rival) || is_of_rows && Groups::by(frame, rival).lie_together() => {
                let of_rows = ("if each row is a job", frame.stating(options, &[(Role::Id, first)]));
                let of_rival = format!("if {} is the job", quoted(&frame.columns[rival].label()));
                return Err(frame.doubt(
                    first,
                    "differs in every row",
                    [of_rows, (&of_rival, frame.stating(options, &[(Role::Id, rival)]))],
                ));
            }
            _ => first,
        };
        self.roles.push((Role::Id, job));
        Ok(())
    }

    /// Beside a `Stage` or a `Work centre`, a `Machine` says more exactly where the work is done.
    fn refine_stage(&mut self, frame: &Frame, options: &FileOptions, groups: &Groups) -> Result<(), Flaw> {
        let is_machine = |&column: &usize| {
            !self.is_taken(column)
                && frame.columns[column].heading.says("machine maschine maquina macchina станок 机器")
        };
        let Some((stage, machine)) = self.column(Role::Stage).zip(frame.headed(&[Role::Stage]).find(is_machine)) else {
            return Ok(());
        };
        let (spreads, is_shared) =
            (Groups::by(frame, stage).vary_in(frame, machine), Groups::by(frame, machine).vary_in(frame, stage));
        let is_step = groups.count_in(frame, stage) || !groups.differ_in(frame, &[stage]);
        if !spreads || frame.cells(machine).any(|cell| cell.text.is_empty()) {
            return Ok(());
        } else if is_shared && !groups.differ_in(frame, &[machine]) {
            let as_machines = frame.stating(options, &[(Role::Stage, machine), (Role::Step, stage)]);
            let as_stages = frame.stating(options, &[(Role::Stage, stage), (Role::Aside, machine)]);
            let ways =
                [("if a name means one machine throughout", as_machines), ("to go by the stages alone", as_stages)];
            return Err(frame.doubt(machine, "has the same names under several stages", ways));
        }
        self.roles.retain(|known| known.0 != Role::Stage);
        self.roles.push((Role::Stage, machine));
        let has_none = options.is_open(Role::Step) && frame.headed(&[Role::Step]).next().is_none();
        self.roles.extend((is_step && has_none).then_some((Role::Step, stage)));
        Ok(())
    }

    /// Numbers tell the order better than names do, and may stand under `Order`, `Task` or any other header.
    fn claim_step(&mut self, frame: &Frame, groups: &Groups) {
        let heading = |column: usize| &frame.columns[column].heading;
        let (free, has_stage) = (self.free(frame), self.column(Role::Stage).is_some());
        let is_numbered = |column: usize| step_numbers(frame, column).is_some() && groups.vary_in(frame, column);
        let rank = |column: usize| match heading(column).role {
            Role::Step if is_numbered(column) => Some(usize::from(!heading(column).says("sequence seq step"))),
            Role::Id | Role::Stage if groups.count_in(frame, column) && !frame.is_unique(column) => Some(2),
            Role::Unknown | Role::Aside if heading(column).says_time() || heading(column).says_process() => None,
            Role::Unknown | Role::Aside if !has_stage && !groups.rise_in(frame, column) => None,
            Role::Unknown | Role::Aside if groups.count_in(frame, column) && groups.differ_in(frame, &[column]) => {
                Some(3)
            }
            Role::Step if frame.columns[column].figures + frame.columns[column].words > 0 => Some(4),
            _ => None,
        };
        let best = free.into_iter().filter_map(|column| Some((rank(column)?, heading(column).rank, column))).min();
        self.roles.extend(best.map(|best| (Role::Step, best.2)));
    }

    /// With no header for it, the machine is a column of labels, or the step itself, or each machine has a column.
    fn claim_unheaded_stage(&mut self, frame: &mut Frame, options: &FileOptions, groups: &Groups) -> Result<(), Flaw> {
        let (free, step) = (self.free(frame), self.column(Role::Step));
        let about = |column: usize| &frame.columns[column];
        let is_free = |role: Role| free.iter().copied().filter(move |&column| about(column).heading.role == role);
        let worded_step = is_free(Role::Step).chain(step.filter(|&step| step_numbers(frame, step).is_none())).next();
        let is_label =
            |&column: &usize| about(column).figures == 0 && groups.vary_in(frame, column) && !frame.is_unique(column);
        let numeric = Vec::from_iter(
            is_free(Role::Unknown).filter(|&column| about(column).figures > 0 && !about(column).heading.is_foreign()),
        );
        let has_time =
            is_free(Role::Time).next().is_some() || numeric.iter().any(|&column| about(column).heading.bound.is_some());
        if step.is_some()
            && (self.stages.len() > 1
                || numeric.len() > 1
                    && !has_time
                    && self.stages.is_empty()
                    && is_free(Role::Unknown).find(is_label).is_none())
        {
            self.shape = Shape::Choices;
            return Ok(());
        }
        let label = is_free(Role::Unknown)
            .find(is_label)
            .or(is_free(Role::Unknown).find(|&column| step.is_none() && column < 2));
        let few = |&column: &usize| {
            let is_small = |numbers: Vec<u64>| numbers.iter().all(|&number| number <= 2 * groups.longest() as u64);
            groups.vary_in(frame, column) && frame.whole_numbers(column).is_some_and(is_small)
        };
        if let (None, Some(step), Some(&other)) =
            (worded_step.or(label), step, numeric.iter().find(|column| has_time && few(column)))
        {
            let ways = [
                ("if it does", frame.stating(options, &[(Role::Stage, other)])),
                ("if each step is a stage", frame.stating(options, &[(Role::Stage, step)])),
            ];
            return Err(frame.doubt(other, "may number the machines", ways));
        }
        self.roles.push((Role::Stage, worded_step.or(label).or(step).ok_or_else(|| lacks("stage"))?));
        Ok(())
    }

    fn find_times(&mut self, frame: &mut Frame, options: &FileOptions, groups: &Groups) -> Result<(), Flaw> {
        self.find_stages(frame, &HashSet::new())?;
        let about = |stage: &StageColumns| &frame.columns[stage.low];
        self.stages.retain(|stage| {
            !about(stage).heading.says_outcome() && !matches!(about(stage).heading.role, Role::Step | Role::Setup)
        });
        if self.shape == Shape::Choices {
            self.stages.retain(|stage| about(stage).heading.role != Role::Unclear);
            return Ok(());
        }
        let is_bound =
            |stage: &StageColumns| about(stage).heading.bound.as_ref().is_some_and(|bound| bound.1 != End::Middle);
        let tests: [&dyn Fn(&StageColumns) -> bool; 3] = [
            &|stage| stage.high.is_some() || about(stage).heading.role == Role::Time,
            &|stage| {
                about(stage).unit.is_some()
                    || about(stage).heading.says_time()
                    || is_bound(stage)
                    || frame.has_timed_cells(stage.low)
            },
            &|stage| {
                let is_the_jobs =
                    groups.longest() > 1 && !groups.vary_in(frame, stage.low) && frame.distinct(stage.low) > 1;
                let is_counter = frame.body.len() > 3 && frame.counts_rows(stage.low);
                about(stage).heading.role == Role::Unknown
                    && !is_the_jobs
                    && !is_counter
                    && !frame.holds_dates(stage.low)
            },
        ];
        let test = tests.into_iter().find(|test| self.stages.iter().any(test));
        self.stages.retain(|stage| test.is_some_and(|test| test(stage)));
        self.mark_per_unit(frame);
        if self.column(Role::Base).is_some() {
            self.stages.iter_mut().for_each(|stage| stage.per_unit = stage.per_unit.or(Some(PerUnit::Time(1.0))));
        }
        let is_fixed = |stage: &StageColumns| about(stage).heading.says("fixed fix lot batch");
        match &self.stages[..] {
            [first, second]
                if first.per_unit.is_some() != second.per_unit.is_some() && (is_fixed(first) || is_fixed(second)) =>
            {
                Ok(())
            }
            [_, _, ..] => {
                let only = |stage: &StageColumns| {
                    Reading { stages: vec![stage.clone()], ..Reading::default() }.stating_times(frame, options)
                };
                let ways = Vec::from_iter(
                    self.stages.iter().take(4).map(|stage| format!("`columns: {}`", only(stage).columns_text())),
                );
                let labels = listing(self.stages.iter().map(|stage| about(stage).label()), 8);
                Err(frame.at_header(format!("the time could be in any of {labels}; write {}", ways.join(" or "))))
            }
            _ => Ok(()),
        }
    }
}

fn lacks(key: &str) -> Flaw {
    format!("with a row per operation, a column must hold the {key}; name it with `columns: {{{key}: …}}`").into()
}
