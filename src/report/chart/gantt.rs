//! The schedule of the first replication, machine by machine.

use super::axis::Axis;
use super::canvas::{Canvas, MARGIN, Pen, RIGHT, SMALL, Swatch};
use super::palette::{BUSY, Colour, DOWN, FAINT, IN_USE, INK, JOB_COLOURS, MARKS, ink_on, policy_colour};
use super::{Chart, file_name, first_cell, shown};
use crate::model::{Metric, Ticks, units};
use crate::report::answer::Contest;
use crate::report::board::{Bar, Board, Mark, lanes};
use crate::report::words::{instant, rounded};
use crate::study::Findings;

const MOST_LANES: usize = 60;
const MOST_RESOURCES: usize = 12;
/// With more operations on a machine, bars are too thin to tell apart.
const MOST_BARS: usize = 250;
/// For each machine of a shop that keeps running.
const OPERATIONS_SHOWN: usize = 30;

/// One policy's chart.
struct Drawing<'a> {
    board: Board<'a>,
    /// Per machine, its row if it has one.
    rows: &'a [Option<usize>],
    axis: Axis,
    top: f64,
    step: f64,
}

pub(super) fn charts(findings: &Findings) -> Vec<Chart> {
    let (design, contest) = (findings.outline.design_of(findings.focus), Contest::overall(findings));
    let mut boards =
        Vec::from_iter(shown(&contest).0.into_iter().filter_map(|policy| Board::of(findings, findings.focus, policy)));
    // All have one time axis.
    let (from, to) = match boards.first() {
        Some(first) if design.traits.is_open => {
            Some(first.holding(OPERATIONS_SHOWN * design.machines.len())).map_or((0, 0), |own| (own.from, own.to))
        }
        _ => (0, boards.iter().map(|board| board.to).max().unwrap_or(0)),
    };
    boards.iter_mut().for_each(|board| (board.from, board.to) = (from, to));
    let (result, mut machines) =
        (&findings.cells[findings.focus].policies[findings.advised()], Vec::from_iter(0..design.machines.len()));
    machines.sort_by(|&a, &b| result.machines[b][0].total_cmp(&result.machines[a][0]));
    machines.truncate(MOST_LANES);
    machines.sort_unstable();
    let rows = Vec::from_iter((0..design.machines.len()).map(|machine| machines.binary_search(&machine).ok()));
    boards.into_iter().map(|board| chart(findings, board, &rows, &contest.labels[board.schedule.policy])).collect()
}

fn chart(findings: &Findings, board: Board, rows: &[Option<usize>], label: &str) -> Chart {
    let (Board { design, schedule, end, .. }, outline) = (board, &findings.outline);
    let mut names = Vec::from_iter(lanes(design).into_iter().zip(rows).filter(|own| own.1.is_some()).map(|own| own.0));
    let (machines, mut counts, mut marks) = (names.len(), vec![0; rows.len()], [false; MARKS.len()]);
    for bar in board.bars().filter(|bar| rows[bar.machine].is_some()) {
        counts[bar.machine] += usize::from(!matches!(bar.mark, Mark::Setup | Mark::Blocked | Mark::Waiting));
        marks[bar.mark as usize] = true;
    }
    let is_dense = counts.iter().any(|&count| count > MOST_BARS) || counts.iter().sum::<usize>() > 20 * MOST_BARS;
    let basis = [
        Some(format!(
            "{}{}",
            if design.random { "The first replication" } else { "Fixed times" },
            first_cell(findings)
        )),
        (machines < rows.len()).then(|| format!("the {MOST_LANES} busiest of {} machines", rows.len())),
        Some(match schedule.until {
            _ if !board.is_whole() => {
                format!("from {} to {}", instant(outline, units(board.from)), instant(outline, units(board.to)))
            }
            Some(_) => format!("up to {}", instant(outline, units(end))),
            None => format!(
                "all done at {}",
                if outline.start.is_some() { instant(outline, units(end)) } else { rounded(units(end), 5) }
            ),
        }),
        is_dense.then(|| "too many jobs to draw, so heights show shares of time".into()),
    ];
    let mut canvas =
        Canvas::titled(&format!("Schedule under {label}"), &Vec::from_iter(basis.into_iter().flatten()).join("; "));
    canvas.fill((0.0, MARGIN - 3.0), (7.0, MARGIN + 35.0), policy_colour(schedule.policy));
    let deadline =
        design.deadline.filter(|&deadline| deadline <= 1.15 * units(board.to) && deadline >= units(board.from));
    let range = (
        units(board.from),
        units(board.from) + 1.01 * (units(board.to).max(deadline.unwrap_or(0.0)) - units(board.from)),
    );
    let dues =
        Vec::from_iter(board.dues().into_iter().filter(|due| !is_dense && (range.0..=range.1).contains(&units(due.1))));
    let by_type = !is_dense && board.suits_types(JOB_COLOURS.len());
    let mut legend = match by_type {
        true => Vec::from_iter(
            design.named_types().zip(JOB_COLOURS).map(|(kind, colour)| (kind.1.as_str(), Swatch::Fill(colour))),
        ),
        false => {
            vec![if is_dense { ("processing", Swatch::Fill(BUSY)) } else { ("jobs", Swatch::Fill(JOB_COLOURS[0])) }]
        }
    };
    legend.extend(
        MARKS
            .into_iter()
            .zip(marks)
            .skip(1)
            .filter(|own| own.1)
            .map(|((name, colour), _)| (name, Swatch::Fill(colour))),
    );
    let dates = [(false, "due date met", FAINT), (true, "due date missed", DOWN)]
        .into_iter()
        .filter(|kind| dues.iter().any(|due| due.2 == kind.0));
    legend.extend(
        dates
            .map(|(_, name, colour)| (name, Swatch::Pointer(colour)))
            .chain(deadline.map(|_| ("deadline", Swatch::Rule(INK)))),
    );
    let resources = &design.resources
        [..design.resources.len().min(if schedule.trace.uses.iter().len() > 0 { MOST_RESOURCES } else { 0 })];
    legend.extend(resources.first().map(|_| ("share in use", Swatch::Fill(IN_USE))));
    names.extend(
        resources.iter().map(|(count, name)| if *count > 1 { format!("{name} ({count})") } else { name.clone() }),
    );
    canvas.legend(legend);
    canvas.height += if dues.is_empty() { 0.0 } else { 8.0 };
    let step = (400.0 / names.len() as f64).clamp(12.0, 30.0);
    let (top, bottom) = (canvas.height, canvas.height + step * names.len() as f64 + 2.0);
    let ends = (canvas.row_labels(&names, step), RIGHT - 4.0);
    let axis = outline
        .start
        .and_then(|start| Axis::dated(range, ends, start))
        .unwrap_or_else(|| Axis::exact(range, ends, 10.0, 0.0));
    axis.draw_across(&mut canvas, top, bottom);
    let drawing = Drawing { board, rows, axis, top, step };
    if is_dense {
        drawing.shares(&mut canvas, machines)
    } else {
        drawing.bars(&mut canvas, by_type)
    }
    drawing.resources(&mut canvas, machines, resources);
    for late in [false, true] {
        let shown = dues.iter().filter(|due| due.2 == late);
        shown.for_each(|due| canvas.pointer((drawing.at(due.1), top), if late { DOWN } else { FAINT }));
    }
    deadline.into_iter().for_each(|deadline| {
        canvas.line([(drawing.axis.at(deadline), top), (drawing.axis.at(deadline), bottom)], 1.2, INK)
    });
    let title = outline.start.map_or(format!("Time ({})", Metric::Makespan.unit(&outline.time_unit)), |_| {
        format!("From {}", instant(outline, range.0))
    });
    drawing.axis.finish(&mut canvas, bottom, &title);
    Chart::new(file_name("gantt", schedule.policy, design.policy(schedule.policy)), "", canvas)
}

impl Drawing<'_> {
    fn at(&self, time: Ticks) -> f64 {
        self.axis.at(units(time))
    }

    /// Adds a stretch of time to the thin slices that it covers.
    fn spread(&self, (from, to): (Ticks, Ticks), slices: usize, mut add: impl FnMut(usize, f64)) {
        let width = (self.board.to - self.board.from) as f64 / slices as f64;
        let [from, to] = [from, to].map(|time| (time - self.board.from).max(0) as f64 / width);
        (from as usize..(to as usize + 1).min(slices))
            .for_each(|slice| add(slice, (to.min(slice as f64 + 1.0) - from.max(slice as f64)).max(0.0)));
    }

    fn edges(&self, slices: std::ops::Range<usize>, of: usize) -> [f64; 2] {
        [slices.start, slices.end].map(|slice| {
            self.at(self.board.from + ((self.board.to - self.board.from) as f64 * slice as f64 / of as f64) as Ticks)
        })
    }

    /// Sums each lane up in thin slices, each of which shows its states by their shares.
    fn shares(&self, canvas: &mut Canvas, lanes: usize) {
        let slices = (6_000 / lanes).min(240);
        let mut spent = vec![[0.0; MARKS.len()]; slices * lanes];
        for (bar, lane) in self.board.bars().filter_map(|bar| Some((bar, self.rows[bar.machine]?))) {
            self.spread((bar.from, bar.to), slices, |slice, share| {
                spent[lane * slices + slice][bar.mark as usize] += share
            });
        }
        for (index, mut shares) in spent.into_iter().enumerate() {
            // Work that is paused is counted under the pause too.
            let mut room = 1.0;
            for share in shares.iter_mut().rev() {
                *share = f64::min(*share, room);
                room -= *share;
            }
            let (mut y, [from, to]) = (
                self.top + self.step * ((index / slices) as f64 + 0.88),
                self.edges(index % slices..index % slices + 1, slices),
            );
            for (share, (_, colour)) in shares.into_iter().zip(MARKS).filter(|(share, _)| *share > 0.01) {
                canvas.fill((from, y - 0.76 * self.step * share), (to + 0.34, y), colour);
                y -= 0.76 * self.step * share;
            }
        }
    }

    fn resources(&self, canvas: &mut Canvas, first_row: usize, resources: &[(usize, String)]) {
        const SLICES: usize = 700;
        let mut held = vec![0.0; SLICES * resources.len()];
        for own in self.board.schedule.trace.uses.iter().filter(|own| own.resource < resources.len()) {
            let part = own.held as f64 / resources[own.resource].0 as f64;
            self.spread((own.from, own.to), SLICES, |slice, share| held[own.resource * SLICES + slice] += part * share);
        }
        for (resource, shares) in held.chunks(SLICES).enumerate() {
            let (y, mut first) = (self.top + self.step * ((first_row + resource) as f64 + 0.88), 0);
            for same in shares.chunk_by(|a, b| (12.0 * a).round() == (12.0 * b).round()) {
                let [from, to] = self.edges(first..first + same.len(), SLICES);
                if same[0] > 0.04 {
                    canvas.fill((from, y - 0.76 * self.step * same[0].min(1.0)), (to, y), IN_USE);
                }
                first += same.len();
            }
        }
    }

    fn bars(&self, canvas: &mut Canvas, by_type: bool) {
        let (step, bars) =
            (self.step, Vec::from_iter(self.board.bars().filter(|bar| self.rows[bar.machine].is_some())));
        let place = |bar: &Bar| {
            (self.at(bar.from), self.at(bar.to), self.top + step * self.rows[bar.machine].unwrap_or(0) as f64)
        };
        let colour = |bar: &Bar| -> Colour {
            let of_job =
                |job: usize| JOB_COLOURS[self.board.kind(job).filter(|_| by_type).unwrap_or(job) % JOB_COLOURS.len()];
            bar.job.filter(|_| bar.mark == Mark::Work).map_or(MARKS[bar.mark as usize].1, of_job)
        };
        let mut pauses = vec![Vec::new(); self.rows.len()];
        for bar in &bars {
            let ((from, to, y), inset) = (place(bar), if bar.mark == Mark::Blocked { 0.33 } else { 0.12 });
            canvas.fill(
                (from, y + inset * step),
                (if to - from > 3.0 { to - 0.67 } else { to.max(from + 0.67) }, y + (1.0 - inset) * step),
                colour(bar),
            );
            pauses[bar.machine]
                .extend(matches!(bar.mark, Mark::Waiting | Mark::Closed | Mark::Down).then_some((from, to)));
        }
        // At a stage of unlimited machines, bars lie over each other.
        let is_named = |bar: &&Bar| {
            bar.mark == Mark::Work && !self.board.design.is_unlimited(self.board.design.machines[bar.machine].0)
        };
        for batch in Vec::from_iter(bars.iter().filter(is_named))
            .chunk_by(|a, b| (a.machine, a.from, a.to) == (b.machine, b.from, b.to))
        {
            // The last lies on top.
            let (bar, others) = (
                batch[batch.len() - 1],
                if batch.len() > 1 { format!(" +{}", batch.len() - 1) } else { String::new() },
            );
            let ((mut from, mut to, y), id) = (place(bar), self.board.design.id(bar.job.unwrap_or(0)) + &others);
            // The name goes on the larger side of a pause.
            for &(pause, resume) in &pauses[bar.machine] {
                if pause < to && resume > from {
                    (from, to) = if pause - from > to - resume { (from, pause) } else { (resume, to) };
                }
            }
            let pen = Pen { size: (0.62 * step).min(10.0), colour: ink_on(colour(bar)), ..SMALL.centred() };
            if pen.width(&id).min(44.0) + 4.0 < to - from {
                canvas.text(&pen.fitted(&id, to - from - 4.0), ((from + to) / 2.0, y + step / 2.0), pen);
            }
        }
    }
}
