//! For a shop with arrivals: work in process and queues over time, and how flow times and lateness spread over jobs.

use super::axis::{Axis, extent, frame};
use super::canvas::{Canvas, Element, LABEL, MARGIN, Pen, RIGHT, SMALL, Swatch};
use super::palette::{DOWN, FAINT, IDLE, INK, policy_colour, tint};
use super::{Chart, first_cell};
use crate::engine::SLICES;
use crate::model::Metric;
use crate::report::answer::Contest;
use crate::report::words::{Measure, counted, percent, rounded};
use crate::study::{Band, Findings, Observed};

/// More lines would hide each other.
const MOST_LINES: usize = 4;

pub(super) const NAMES: [&str; 3] = ["queues", "job-flow", "job-lateness"];

pub(super) fn charts(findings: &Findings) -> Vec<Chart> {
    let (contest, advised) = (Contest::in_cell(findings, findings.focus), findings.advised());
    let order = [advised].into_iter().chain(contest.ranking().into_iter().filter(|&policy| policy != advised));
    let observed = |policy: usize| Some((policy, findings.cells[findings.focus].policies[policy].observed.as_ref()?));
    let shown = Vec::from_iter(order.filter_map(observed).take(MOST_LINES));
    let Some(&(_, first)) = shown.first() else { return Vec::new() };
    let runs = match (first.runs, contest.design.replications) {
        _ if !contest.random => "fixed times".into(),
        (1, _) => "one replication".into(),
        (runs, all) if runs < all => format!("the first {runs} of {}", counted(all, "replication")),
        (runs, _) => counted(runs, "replication"),
    };
    let cut =
        if shown.len() < contest.means.len() { format!("; the best {MOST_LINES} policies") } else { String::new() };
    let drawing = Drawing { findings, labels: contest.labels, shown, basis: runs + &first_cell(findings), cut };
    [drawing.spread(false), drawing.spread(true), drawing.wip(), drawing.queues()].into_iter().flatten().collect()
}

struct Drawing<'a> {
    findings: &'a Findings,
    labels: Vec<String>,
    /// The advised policy comes first.
    shown: Vec<(usize, &'a Observed)>,
    basis: String,
    cut: String,
}

impl Drawing<'_> {
    fn time(&self) -> Measure<'_> {
        Measure { metric: Metric::MeanFlow, time_unit: &self.findings.outline.time_unit }
    }

    fn band(canvas: &mut Canvas, (x, y): (&Axis, &Axis), band: &Band, policy: usize, is_filled: bool) {
        let at = |slice: usize, part: usize| {
            (x.at(x.high * (slice as f64 + 0.5) / SLICES as f64), y.at(band[slice][part].into()))
        };
        if is_filled {
            let outline = (0..SLICES).map(|slice| at(slice, 2)).chain((0..SLICES).rev().map(|slice| at(slice, 1)));
            canvas.elements.push(Element::Area(outline.collect(), tint(policy_colour(policy), 0.2)));
        } else {
            canvas.line((0..SLICES).map(|slice| at(slice, 0)), 1.6, policy_colour(policy));
            canvas.marker(at(30 + 9 * (policy % 7), 0), 3.4, policy);
        }
    }

    fn mark_warmup(&self, canvas: &mut Canvas, x: &Axis, y: &Axis, is_named: bool) {
        let warmup = self.findings.outline.design_of(self.findings.focus).traits.warmup;
        if warmup > 0.0 {
            canvas.elements.insert(0, Element::Box((x.ends.0, y.ends.1), (x.at(warmup), y.ends.0), IDLE));
            canvas.line([(x.at(warmup), y.ends.0), (x.at(warmup), y.ends.1)], 1.0, FAINT);
            if is_named {
                canvas.text("← warm-up", (x.at(warmup) + 4.0, y.ends.1 + 8.0), SMALL);
            }
        }
    }

    fn wip(&self) -> Option<Chart> {
        let (design, (policy, first)) = (self.findings.outline.design_of(self.findings.focus), self.shown[0]);
        let mean = self.findings.cells[self.findings.focus].policies[policy].metric(design, Metric::MeanWip)?.mean;
        let tops = self
            .shown
            .iter()
            .flat_map(|own| &own.1.wip)
            .map(|slice| slice[0])
            .chain(first.wip.iter().map(|slice| slice[2]));
        let most = Some(extent(tops.map(f64::from).chain([mean])).1).filter(|&most| most > 0.0)?;
        let mut canvas = Canvas::titled("Work in process over time", &format!("Means over {}{}", self.basis, self.cut));
        let (band, level) =
            (format!("8 runs of 10 under {}", design.policy(policy)), format!("its mean WIP, {}", rounded(mean, 4)));
        let lines = self.shown.iter().map(|own| (self.labels[own.0].as_str(), Swatch::Policy(own.0)));
        let band = (first.runs > 2).then_some((band.as_str(), Swatch::Fill(tint(policy_colour(policy), 0.2))));
        canvas.legend(lines.chain(band).chain([(level.as_str(), Swatch::Level(INK))]));
        let title = format!("Time ({})", self.time().unit());
        let (x, y) =
            frame(&mut canvas, (0.0, design.observed_span()), ((0.0, 1.12 * most), 0.0), (&title, "Jobs in the shop"));
        Self::band(&mut canvas, (&x, &y), &first.wip, policy, first.runs > 2);
        self.mark_warmup(&mut canvas, &x, &y, true);
        canvas.line([(x.at(design.traits.warmup), y.at(mean)), (x.ends.1, y.at(mean))], 1.0, INK);
        self.shown.iter().rev().for_each(|own| Self::band(&mut canvas, (&x, &y), &own.1.wip, own.0, false));
        let caption =
            "A curve that levels off has settled; one that keeps rising belongs to a shop that cannot keep up.";
        Some(Chart::new("wip", caption, canvas))
    }

    fn queues(&self) -> Option<Chart> {
        let (design, (policy, first)) = (self.findings.outline.design_of(self.findings.focus), self.shown[0]);
        first.queues.first()?;
        let which = if design.stages.len() > first.queues.len() { "; the longest queues" } else { "" };
        let band = if first.runs > 2 { "; the band holds 8 runs of 10" } else { "" };
        let mut canvas = Canvas::titled(
            "Queues over time",
            &format!("Jobs waiting under {}, as means over {}{band}{which}", design.policy(policy), self.basis),
        );
        let most = extent(first.queues.iter().flat_map(|own| &own.1).flatten().map(|&jobs| jobs.into())).1;
        let (across, first_top, mut last) = (first.queues.len().min(2), canvas.height + 20.0, None);
        for (index, (stage, band)) in first.queues.iter().enumerate() {
            let top = first_top + 180.0 * (index / across) as f64;
            let y = Axis::exact((0.0, 1.08 * most), (top + 130.0, top), 4.0, 0.0);
            let width = (RIGHT + 16.0 - MARGIN - y.label_width()) / across as f64;
            let left = MARGIN + y.label_width() + width * (index % across) as f64;
            let x = Axis::exact((0.0, design.observed_span()), (left, left + width - 28.0), 10.0 / across as f64, 0.0);
            y.draw_up(&mut canvas, x.ends, index % across == 0);
            x.draw_across(&mut canvas, top, top + 130.0);
            Self::band(&mut canvas, (&x, &y), band, policy, first.runs > 2);
            self.mark_warmup(&mut canvas, &x, &y, index == 0);
            Self::band(&mut canvas, (&x, &y), band, policy, false);
            let (pen, mean) = (
                Pen { bold: true, size: 11.0, ..LABEL },
                self.findings.cells[self.findings.focus].policies[policy].stages[*stage].mean_queue,
            );
            canvas.text(
                &pen.fitted(&format!("{}: {} on average", design.stages[*stage], rounded(mean, 3)), width - 28.0),
                (left, top - 11.0),
                pen,
            );
            last = Some((Axis { ends: (MARGIN + y.label_width(), RIGHT), ..x }, top + 130.0));
        }
        last.into_iter()
            .for_each(|(axis, bottom)| axis.finish(&mut canvas, bottom, &format!("Time ({})", self.time().unit())));
        Some(Chart::new(
            "queues",
            "A job counts here from when it is ready for a stage until its processing starts.",
            canvas,
        ))
    }

    /// Of the flow times, or of the lateness.
    fn spread(&self, of_lateness: bool) -> Option<Chart> {
        let curve = |own: &Observed| if of_lateness { own.lateness.clone() } else { own.flows.clone() };
        let curves =
            Vec::from_iter(self.shown.iter().map(|own| (own.0, own.1, curve(own.1))).filter(|own| !own.2.is_empty()));
        let (_, first, quantiles) =
            curves.first().filter(|own| own.1.jobs >= 10 && own.2[0] < own.2[own.2.len() - 1])?;
        let (title, what) =
            if of_lateness { ("How late the jobs are", "Lateness") } else { ("How long the jobs take", "Flow time") };
        let mut canvas =
            Canvas::titled(title, &format!("Over the {} of {}{}", counted(first.jobs, "job"), self.basis, self.cut));
        let label = |(policy, own, curve): &(usize, &Observed, Vec<f64>)| match of_lateness {
            true => format!("{}: {} late", self.labels[*policy], percent(own.late)),
            false => format!("{}: 19 jobs of 20 within {}", self.labels[*policy], rounded(curve[190], 3)),
        };
        let labels = Vec::from_iter(curves.iter().map(label));
        canvas.legend(labels.iter().zip(&curves).map(|(label, own)| (label.as_str(), Swatch::Policy(own.0))));
        // The last hundredth would squeeze the rest.
        let ends = curves.iter().flat_map(|own| [own.2[usize::from(of_lateness)], own.2[198]]);
        let (low, high) =
            Some(extent(ends.chain([0.0]))).filter(|ends| ends.0 < ends.1).unwrap_or((quantiles[0], quantiles[200]));
        let titles = (
            format!("{what} ({}){}", self.time().unit(), if of_lateness { "; below 0 is early" } else { "" }),
            "Jobs with at most this (%)",
        );
        let (x, y) = frame(&mut canvas, (low, high + 0.03 * (high - low)), ((0.0, 100.0), 0.0), (&titles.0, titles.1));
        if of_lateness {
            canvas.line([(x.at(0.0), y.ends.0), (x.at(0.0), y.ends.1 - 4.0)], 1.2, DOWN);
        }
        for (policy, _, curve) in curves.iter().rev() {
            let points = curve.iter().enumerate().filter(|own| (x.low..=x.high).contains(own.1));
            let points = Vec::from_iter(points.map(|(step, &value)| (x.at(value), y.at(step as f64 / 2.0))));
            points.iter().skip(40 + 7 * (policy % 6)).step_by(60).for_each(|&point| canvas.marker(point, 3.4, *policy));
            canvas.line(points, 1.7, policy_colour(*policy));
        }
        let caption = "This is over single jobs, and further left is better. The tables average each replication's own \
                       figure, so their P95 is lower where replications differ much.";
        let caption = if of_lateness { "This is over single jobs, and further left is better." } else { caption };
        Some(Chart::new(NAMES[1 + usize::from(of_lateness)], caption, canvas))
    }
}
