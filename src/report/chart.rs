//! The charts of a study. One that would say nothing for this run is left out.

mod axis;
mod canvas;
mod designs;
mod distributions;
mod factors;
mod gains;
mod gantt;
mod histogram;
mod intervals;
mod map;
mod paint;
mod palette;
mod regret;
mod running;
mod states;
mod stories;
mod wip;

use super::folder::Batch;
use crate::error::{Error, Result};
use crate::study::{Findings, Outline};
use canvas::Canvas;
pub(super) use gains::gains;
pub(super) use histogram::histogram;
pub(super) use map::key_in_words;
pub(super) use palette::{IN_USE, JOB_COLOURS, LOADS, MARKS, css, policy_colour};
use rayon::prelude::*;

/// With more policies, charts show the best ones.
const MOST_POLICIES: usize = 12;

pub(super) struct Chart {
    /// The file's name without its extension.
    pub name: String,
    /// How to read it.
    pub caption: String,
    canvas: Canvas,
}

impl Chart {
    fn new(name: impl Into<String>, caption: impl Into<String>, canvas: Canvas) -> Self {
        Self { name: name.into(), caption: caption.into(), canvas }
    }

    pub(super) fn svg(&self) -> Option<String> {
        paint::svg(&self.canvas).ok()
    }
}

pub(super) fn of_study(findings: &Findings) -> Vec<Chart> {
    let mut charts = designs::charts(findings);
    charts.extend(intervals::means(findings));
    charts.extend(intervals::differences(findings));
    charts.extend(regret::chart(findings));
    charts.extend(factors::charts(findings));
    charts.extend(distributions::spread(findings));
    charts.extend(distributions::done_by(findings));
    charts.extend(stories::chart(findings));
    let running = running::charts(findings);
    charts.extend(if running.is_empty() { Vec::from_iter(wip::chart(findings)) } else { running });
    charts.extend(states::chart(findings));
    charts.extend(map::chart(findings));
    charts.extend(gantt::charts(findings));
    charts
}

/// Of all the charts that [`of_study`] may give.
pub(super) fn names(outline: &Outline) -> impl Iterator<Item = String> {
    let single =
        ["means", "differences", "regret", "distributions", "done-by", "machines", "wip", "late-jobs", "floor"];
    let single = single.into_iter().chain(running::NAMES).map(String::from);
    let factors = outline.factors.iter().enumerate().map(|(index, factor)| file_name("factor", index, &factor.name));
    let policies = outline.designs.iter().flat_map(|design| design.policies.iter().enumerate());
    let schedules =
        std::collections::BTreeSet::from_iter(policies.map(|(index, (name, _))| file_name("gantt", index, name)));
    single.chain(factors).chain(designs::names(outline)).chain(schedules)
}

pub(super) fn files(names: impl Iterator<Item = String>) -> impl Iterator<Item = String> {
    names.flat_map(|name| [format!("{name}.svg"), format!("{name}.png")])
}

/// Adds each chart as SVG and PNG, and gives back the SVG.
pub(super) fn save(charts: &[Chart], batch: &mut Batch, threads: usize) -> Result<Vec<String>> {
    let draw = |chart: &Chart| Ok((paint::svg(&chart.canvas)?, paint::png(&chart.canvas)?));
    // Each picture takes some 10 MB while it is drawn.
    let pool =
        (charts.len() > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(threads.min(4)).build().ok()).flatten();
    let drawn: Result<Vec<_>, String> = match pool {
        Some(pool) => pool.install(|| charts.par_iter().map(draw).collect()),
        None => charts.iter().map(draw).collect(),
    };
    let drawn = drawn.map_err(|cause| Error::other(format!("cannot draw a chart: {cause}; pass --no-charts")))?;
    let save = |(chart, (svg, png)): (&Chart, (String, Vec<u8>))| {
        batch.add(&format!("{}.svg", chart.name), |out| out.write_all(svg.as_bytes()))?;
        batch.add(&format!("{}.png", chart.name), |out| out.write_all(&png)).map(|()| svg)
    };
    charts.iter().zip(drawn).map(save).collect()
}

/// A file name that is safe anywhere. The number keeps names apart that differ only in what is dropped.
pub(super) fn file_name(kind: &str, number: usize, name: &str) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let name: String = words.flat_map(|word| ['-'].into_iter().chain(word.chars())).take(30).collect();
    format!("{kind}-{}{}", number + 1, name.trim_end_matches('-').to_lowercase())
}

/// Says which cell a chart of one cell shows.
fn first_cell(findings: &Findings) -> String {
    if findings.cells.len() > 1 { format!("; {}", findings.outline.cell_label(findings.focus)) } else { String::new() }
}

/// The policies that a chart shows, best first, and what to say of the rest.
fn shown(contest: &super::answer::Contest) -> (Vec<usize>, String) {
    let mut order = contest.ranking();
    let cut = if order.len() > MOST_POLICIES {
        format!("; the best {MOST_POLICIES} of {} policies", order.len())
    } else {
        String::new()
    };
    order.truncate(MOST_POLICIES);
    (order, cut)
}
