//! A stretch of one traced replication, as bars on the lanes of its machines.

use crate::engine::Pause;
use crate::model::{Ticks, ticks};
use crate::study::{DesignOutline, Findings, Schedule};

/// In the order of drawing, so that a pause lies over the work that it interrupts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    Work,
    Setup,
    Blocked,
    Waiting,
    Closed,
    Down,
}

#[derive(Clone, Copy)]
pub(super) struct Bar {
    pub mark: Mark,
    pub machine: usize,
    pub job: Option<usize>,
    pub from: Ticks,
    pub to: Ticks,
}

#[derive(Clone, Copy)]
pub(super) struct Board<'a> {
    pub design: &'a DesignOutline,
    pub schedule: &'a Schedule,
    pub from: Ticks,
    pub to: Ticks,
    /// Of all that was traced.
    pub end: Ticks,
}

/// The machines' names, each with its stage unless that goes without saying.
pub(super) fn lanes(design: &DesignOutline) -> Vec<String> {
    let name = |(stage, name): &(usize, String)| match name.strip_prefix(&design.stages[*stage]) {
        _ if design.is_unlimited(*stage) => format!("{} (unlimited)", design.stages[*stage]),
        Some("-1") if design.bank(*stage).len() == 1 => design.stages[*stage].clone(),
        Some(_) => name.clone(),
        None => format!("{}: {name}", design.stages[*stage]),
    };
    design.machines.iter().map(name).collect()
}

impl<'a> Board<'a> {
    /// Of the first replication, all that was traced.
    pub(super) fn of(findings: &'a Findings, cell: usize, policy: usize) -> Option<Self> {
        let schedule =
            findings.cells[cell].schedules.iter().find(|own| own.policy == policy && own.replication == 0)?;
        let end = schedule.until.or_else(|| schedule.trace.visits.iter().map(|visit| visit.leave).max())?;
        (end > 0).then(|| Self { design: findings.outline.design_of(cell), schedule, from: 0, to: end, end })
    }

    /// Cut down to about so many operations; in a shop that keeps running, those after the warm-up.
    pub(super) fn holding(self, operations: usize) -> Self {
        let (visits, warmup) = (self.schedule.trace.visits.iter(), ticks(self.design.traits.warmup));
        if visits.len() <= operations {
            return self;
        }
        let from = if warmup < self.to / 10 * 9 { warmup } else { 0 };
        let mut starts = Vec::from_iter(visits.map(|visit| visit.start).filter(|&start| start >= from));
        let to = if starts.len() > operations { *starts.select_nth_unstable(operations).1 } else { self.to };
        Self { from, to: to.max(from + 1), ..self }
    }

    pub(super) fn is_whole(&self) -> bool {
        self.from == 0 && self.to >= self.end
    }

    pub(super) fn bars(&self) -> impl Iterator<Item = Bar> + Clone + use<'a> {
        let Self { design, schedule, from, to, end } = *self;
        let visits = schedule.trace.visits.iter();
        let work = visits.clone().map(|own| Bar {
            mark: Mark::Work,
            machine: own.machine,
            job: Some(own.job),
            from: own.start,
            to: own.end,
        });
        // A machine that works phase by phase may be unloading, and has its own record of when it is blocked.
        let held = visits
            .filter(move |own| design.traits.stepwise.get(design.machines[own.machine].0) != Some(&true))
            .map(|own| Bar {
                mark: Mark::Blocked,
                machine: own.machine,
                job: Some(own.job),
                from: own.end,
                to: own.leave,
            });
        let bar = move |mark| {
            move |pause: Pause| Bar { mark, machine: pause.machine, job: None, from: pause.from, to: pause.to.min(end) }
        };
        let all = work
            .chain(schedule.trace.setups.iter().map(bar(Mark::Setup)))
            .chain(held)
            .chain(schedule.trace.holds.iter().map(bar(Mark::Blocked)))
            .chain(schedule.trace.waits.iter().map(bar(Mark::Waiting)))
            .chain(schedule.closed.iter().copied().map(bar(Mark::Closed)))
            .chain(schedule.trace.repairs.iter().map(bar(Mark::Down)));
        all.filter(move |bar| {
            (bar.to > bar.from || bar.mark == Mark::Work) && bar.to >= from && (bar.from < to || to >= end)
        })
    }

    /// Each job that has a due date, with that date and whether it is missed.
    pub(super) fn dues(&self) -> Vec<(usize, Ticks, bool)> {
        let (ends, last) = (self.schedule.job_ends(), self.end);
        let dated = self.schedule.dues.iter().enumerate().filter_map(|(job, due)| Some((job, (*due)?)));
        // Of a job that is not done, only a date that has passed is settled.
        dated
            .filter(|&(job, due)| ends[job] <= last || due < last)
            .map(|(job, due)| (job, due, ends[job] > due))
            .collect()
    }

    /// The job's type, by its place among the named ones.
    pub(super) fn kind(&self, job: usize) -> Option<usize> {
        let kind = (*self.schedule.kinds.get(job)?)? as usize;
        self.design.types.get(kind).map(|_| self.design.types[..kind].iter().filter(|name| !name.is_empty()).count())
    }

    /// Whether types tell more than jobs do, with so many colours to give out.
    pub(super) fn suits_types(&self, colours: usize) -> bool {
        let count = self.design.named_types().count();
        (2..=colours).contains(&count)
            && count < self.schedule.releases.len()
            && self.schedule.kinds.iter().all(Option::is_some)
            && !self.schedule.kinds.is_empty()
    }
}
