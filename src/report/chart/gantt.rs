//! The schedule of the first replication, machine by machine.

use super::axis::Axis;
use super::canvas::{Canvas, MARGIN, Pen, RIGHT, SMALL, Swatch};
use super::palette::{
    BLOCKED, BUSY, CLOSED, Colour, DOWN, FAINT, INK, JOB_COLOURS, SETUP, WAITING, ink_on, policy_colour,
};
use super::{Chart, file_name, first_cell, shown};
use crate::engine::Pause;
use crate::model::{Metric, Ticks, units};
use crate::report::answer::Contest;
use crate::report::words::rounded;
use crate::study::{DesignOutline, Findings, Schedule};

const MOST_LANES: usize = 60;
/// With more operations on a machine, bars are too thin to tell apart.
const MOST_BARS: usize = 250;

/// In the order of drawing, so that a pause lies over the work that it interrupts.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::report) enum Mark {
    Work,
    Setup,
    Blocked,
    Waiting,
    Closed,
    Down,
}

impl Mark {
    pub(in crate::report) const ALL: [(Self, &str, Colour); 6] = [
        (Self::Work, "processing", BUSY),
        (Self::Setup, "setup", SETUP),
        (Self::Blocked, "blocked", BLOCKED),
        (Self::Waiting, "waiting for a resource", WAITING),
        (Self::Closed, "closed", CLOSED),
        (Self::Down, "down", DOWN),
    ];
}

#[derive(Clone, Copy)]
pub(in crate::report) struct Bar {
    pub mark: Mark,
    pub lane: usize,
    pub job: Option<usize>,
    pub from: Ticks,
    pub to: Ticks,
}

/// The schedules that are drawn, best first, on one time axis.
pub(in crate::report) struct Board<'a> {
    pub design: &'a DesignOutline,
    pub schedules: Vec<&'a Schedule>,
    /// Per policy.
    pub labels: Vec<String>,
    pub lanes: Vec<String>,
    pub end: Ticks,
    /// What is shown, in words.
    pub basis: String,
}

pub(super) fn first_run(findings: &Findings, policy: usize) -> Option<&Schedule> {
    findings.cells[findings.focus]
        .schedules
        .iter()
        .find(|schedule| schedule.policy == policy && schedule.replication == 0)
}

/// The machines' names, each with its stage unless that goes without saying.
pub(super) fn lanes(design: &DesignOutline) -> Vec<String> {
    let name = |(index, (stage, name)): (usize, &(usize, String))| {
        let is_alone = [index.wrapping_sub(1), index + 1]
            .iter()
            .all(|&other| design.machines.get(other).is_none_or(|other| other.0 != *stage));
        match name.strip_prefix(&design.stages[*stage]) {
            _ if design.is_unlimited(*stage) => format!("{} (unlimited)", design.stages[*stage]),
            Some("-1") if is_alone => design.stages[*stage].clone(),
            Some(_) => name.clone(),
            None => format!("{}: {name}", design.stages[*stage]),
        }
    };
    design.machines.iter().enumerate().take(MOST_LANES).map(name).collect()
}

fn end_of(schedule: &Schedule) -> Ticks {
    schedule.until.unwrap_or_else(|| schedule.trace.visits.iter().map(|visit| visit.leave).max().unwrap_or(0))
}

impl<'a> Board<'a> {
    pub(in crate::report) fn of(findings: &'a Findings) -> Option<Self> {
        let (design, contest) = (findings.outline.design_of(findings.focus), Contest::overall(findings));
        let (order, _) = shown(&contest);
        let schedules: Vec<&Schedule> = order.iter().filter_map(|&policy| first_run(findings, policy)).collect();
        let end = schedules.iter().map(|schedule| end_of(schedule)).max().filter(|&end| end > 0)?;
        let cut = if design.machines.len() > MOST_LANES {
            format!("; the first {MOST_LANES} of {} machines", design.machines.len())
        } else {
            String::new()
        };
        let basis = format!(
            "{}{}{cut}",
            if design.random { "The first replication" } else { "Fixed times" },
            first_cell(findings)
        );
        Some(Self { design, schedules, labels: contest.labels, lanes: lanes(design), end, basis })
    }

    pub(in crate::report) fn bars(&self, schedule: &'a Schedule) -> impl Iterator<Item = Bar> + Clone {
        let visits = schedule.trace.visits.iter();
        let work = visits.clone().map(|visit| Bar {
            mark: Mark::Work,
            lane: visit.machine,
            job: Some(visit.job),
            from: visit.start,
            to: visit.end,
        });
        // A machine that works phase by phase may be unloading, and has its own record of when it is blocked.
        let design = self.design;
        let held = visits
            .filter(|visit| design.traits.stepwise.get(design.machines[visit.machine].0) != Some(&true))
            .map(|visit| Bar {
                mark: Mark::Blocked,
                lane: visit.machine,
                job: Some(visit.job),
                from: visit.end,
                to: visit.leave,
            });
        let end = end_of(schedule);
        let bar = |mark| {
            move |pause: Pause| Bar { mark, lane: pause.machine, job: None, from: pause.from, to: pause.to.min(end) }
        };
        let all = work
            .chain(schedule.trace.setups.iter().map(bar(Mark::Setup)))
            .chain(held)
            .chain(schedule.trace.holds.iter().map(bar(Mark::Blocked)))
            .chain(schedule.trace.waits.iter().map(bar(Mark::Waiting)))
            .chain(schedule.closed.iter().copied().map(bar(Mark::Closed)))
            .chain(schedule.trace.repairs.iter().map(bar(Mark::Down)));
        all.filter(|bar| bar.lane < self.lanes.len() && (bar.to > bar.from || bar.mark == Mark::Work))
    }

    /// Each job that has a due date, with that date and whether it is missed.
    pub(in crate::report) fn dues(&self, schedule: &Schedule) -> Vec<(usize, Ticks, bool)> {
        let (ends, last) = (schedule.job_ends(), end_of(schedule));
        let dated = schedule.dues.iter().enumerate().filter_map(|(job, due)| Some((job, (*due)?)));
        // Of a job that is not done, only a date that has passed is settled.
        dated
            .filter(|&(job, due)| ends[job] <= last || due < last)
            .map(|(job, due)| (job, due, ends[job] > due))
            .collect()
    }

    /// Sums each lane up in thin slices, each of which shows its states by their shares.
    fn draw_dense(&self, canvas: &mut Canvas, schedule: &'a Schedule, axis: &Axis, top: f64, step: f64) {
        let slices = (6_000 / self.lanes.len()).min(240);
        let (width, mut spent) =
            (self.end as f64 / slices as f64, vec![[0.0; Mark::ALL.len()]; slices * self.lanes.len()]);
        for bar in self.bars(schedule) {
            let (from, to) = (bar.from as f64 / width, bar.to as f64 / width);
            for slice in from as usize..(to as usize + 1).min(slices) {
                spent[bar.lane * slices + slice][bar.mark as usize] +=
                    (to.min(slice as f64 + 1.0) - from.max(slice as f64)).max(0.0);
            }
        }
        for (index, mut shares) in spent.into_iter().enumerate() {
            let (lane, slice) = (index / slices, (index % slices) as f64);
            // Work that is paused is counted under the pause too.
            let mut room = 1.0;
            for share in shares.iter_mut().rev() {
                *share = share.min(room);
                room -= *share;
            }
            let (mut y, [from, to]) = (
                top + step * (lane as f64 + 0.88),
                [slice, slice + 1.0].map(|slice| axis.at(units((slice * width) as Ticks))),
            );
            for (share, (.., colour)) in shares.into_iter().zip(Mark::ALL).filter(|(share, _)| *share > 0.01) {
                canvas.fill((from, y - 0.76 * step * share), (to + 0.34, y), colour);
                y -= 0.76 * step * share;
            }
        }
    }

    fn draw_bars(&self, canvas: &mut Canvas, schedule: &'a Schedule, axis: &Axis, top: f64, step: f64) {
        let place = |bar: &Bar| (axis.at(units(bar.from)), axis.at(units(bar.to)), top + step * bar.lane as f64);
        let colour = |bar: &Bar| {
            bar.job
                .filter(|_| bar.mark == Mark::Work)
                .map_or(Mark::ALL[bar.mark as usize].2, |job| JOB_COLOURS[job % JOB_COLOURS.len()])
        };
        let mut pauses = vec![Vec::new(); self.lanes.len()];
        for bar in self.bars(schedule) {
            let ((from, to, y), inset) = (place(&bar), if bar.mark == Mark::Blocked { 0.33 } else { 0.12 });
            canvas.fill(
                (from, y + inset * step),
                (if to - from > 3.0 { to - 0.67 } else { to.max(from + 0.67) }, y + (1.0 - inset) * step),
                colour(&bar),
            );
            pauses[bar.lane]
                .extend(matches!(bar.mark, Mark::Waiting | Mark::Closed | Mark::Down).then_some((from, to)));
        }
        let work = Vec::from_iter(self.bars(schedule).filter(|bar| bar.mark == Mark::Work));
        for batch in work.chunk_by(|a, b| (a.lane, a.from, a.to) == (b.lane, b.from, b.to)) {
            // The last lies on top.
            let (bar, others) = (
                batch[batch.len() - 1],
                if batch.len() > 1 { format!(" +{}", batch.len() - 1) } else { String::new() },
            );
            let ((mut from, mut to, y), id) = (place(&bar), self.design.id(bar.job.unwrap_or(0)) + &others);
            // The name goes on the larger side of a pause.
            for &(pause, resume) in &pauses[bar.lane] {
                if pause < to && resume > from {
                    (from, to) = if pause - from > to - resume { (from, pause) } else { (resume, to) };
                }
            }
            let pen = Pen { size: (0.62 * step).min(10.0), colour: ink_on(colour(&bar)), ..SMALL.centred() };
            if pen.width(&id).min(44.0) + 4.0 < to - from {
                canvas.text(&pen.fitted(&id, to - from - 4.0), ((from + to) / 2.0, y + step / 2.0), pen);
            }
        }
    }

    fn chart(&self, schedule: &'a Schedule, unit: &str) -> Chart {
        let (name, dues) = (self.design.policy(schedule.policy), self.dues(schedule));
        let mut counts = vec![0; self.lanes.len()];
        self.bars(schedule).for_each(|bar| {
            counts[bar.lane] += usize::from(!matches!(bar.mark, Mark::Setup | Mark::Blocked | Mark::Waiting))
        });
        let is_dense = counts.iter().any(|&count| count > MOST_BARS);
        let summed = if is_dense { "; too many jobs to draw, so heights show shares of time" } else { "" };
        let mut canvas = Canvas::titled(
            &format!("Schedule under {}", self.labels[schedule.policy]),
            &format!(
                "{}; {} {}{summed}",
                self.basis,
                if schedule.until.is_some() { "up to" } else { "all done at" },
                rounded(units(end_of(schedule)), 5)
            ),
        );
        canvas.fill((0.0, MARGIN - 3.0), (7.0, MARGIN + 35.0), policy_colour(schedule.policy));
        let (has_dues, deadline) = (
            !dues.is_empty() && !is_dense,
            self.design.deadline.filter(|&deadline| deadline <= 1.15 * units(self.end)),
        );
        let marks = Mark::ALL.into_iter().filter(|(mark, ..)| self.bars(schedule).any(|bar| bar.mark == *mark));
        let marks = marks.map(|(mark, name, colour)| {
            if mark == Mark::Work && !is_dense {
                ("jobs", Swatch::Fill(JOB_COLOURS[0]))
            } else {
                (name, Swatch::Fill(colour))
            }
        });
        let dates = [(false, "due date met", FAINT), (true, "due date missed", DOWN)]
            .into_iter()
            .filter(|kind| has_dues && dues.iter().any(|due| due.2 == kind.0));
        canvas.legend(
            marks
                .chain(dates.map(|(_, name, colour)| (name, Swatch::Pointer(colour))))
                .chain(deadline.map(|_| ("deadline", Swatch::Rule(INK)))),
        );
        canvas.height += if has_dues { 8.0 } else { 0.0 };
        let step = (400.0 / self.lanes.len() as f64).clamp(12.0, 30.0);
        let (top, bottom) = (canvas.height, canvas.height + step * self.lanes.len() as f64 + 2.0);
        let left = canvas.row_labels(&self.lanes, step);
        let axis =
            Axis::exact((0.0, 1.01 * units(self.end).max(deadline.unwrap_or(0.0))), (left, RIGHT - 4.0), 10.0, 0.0);
        axis.draw_across(&mut canvas, top, bottom);
        if is_dense {
            self.draw_dense(&mut canvas, schedule, &axis, top, step)
        } else {
            self.draw_bars(&mut canvas, schedule, &axis, top, step)
        }
        for late in [false, true].into_iter().filter(|_| has_dues) {
            let shown = dues.iter().filter(|due| due.2 == late && units(due.1) <= axis.high);
            shown.for_each(|due| canvas.pointer((axis.at(units(due.1)), top), if late { DOWN } else { FAINT }));
        }
        deadline
            .into_iter()
            .for_each(|deadline| canvas.line([(axis.at(deadline), top), (axis.at(deadline), bottom)], 1.2, INK));
        axis.finish(&mut canvas, bottom, &format!("Time ({unit})"));
        Chart::new(file_name("gantt", schedule.policy, name), "", canvas)
    }
}

pub(super) fn charts(findings: &Findings) -> Vec<Chart> {
    let unit = Metric::Makespan.unit(&findings.outline.time_unit);
    Board::of(findings)
        .map_or(Vec::new(), |board| board.schedules.iter().map(|schedule| board.chart(schedule, &unit)).collect())
}
