//! The tables of a report, apart from how they are set.

mod designs;
mod details;
mod work_lists;

use super::answer::{Contest, bottleneck_in_short};
use super::words::{Measure, counted, decimal, decimals_for, percent};
use crate::model::Metric;
use crate::study::{Findings, Overview, variance_shares};
pub(super) use designs::signed;
pub(super) use details::{late_jobs, metrics, resources, stages, stories, types};
pub(super) use work_lists::{planner, work_lists};

pub(super) struct Table {
    pub title: String,
    pub headers: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// This many columns at the left hold text, and the rest figures.
    pub labels: usize,
}

/// More cells or levels than this are left to the files.
const MOST_ROWS: usize = 30;

impl Table {
    pub(super) fn new(
        title: impl Into<String>,
        header: &str,
        labels: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        Self {
            title: title.into(),
            headers: vec![header.into()],
            rows: labels.into_iter().map(|label| vec![label.into()]).collect(),
            labels: 1,
        }
    }

    pub(super) fn add(&mut self, header: impl Into<String>, cells: impl IntoIterator<Item = String>) {
        self.headers.push(header.into());
        self.rows.iter_mut().zip(cells).for_each(|(row, cell)| row.push(cell));
    }

    pub(super) fn add_figures(&mut self, header: impl Into<String>, values: impl Iterator<Item = f64> + Clone) {
        let decimals = decimals_for(values.clone(), 4);
        self.add(header, values.map(|value| decimal(value, decimals)));
    }
}

pub(super) fn summary(findings: &Findings) -> Vec<Table> {
    if let Some(choice) = &findings.choice {
        return vec![designs::ranking(findings, choice)];
    }
    let mut tables = vec![comparison(findings)];
    if let Some(overview) = &findings.overview {
        let levels = |factor: usize| findings.outline.factors[factor].labels.len();
        let varied: Vec<usize> = (0..findings.outline.factors.len()).filter(|&factor| levels(factor) > 1).collect();
        tables.extend(varied.iter().map(|&factor| by_factors(findings, &[factor])));
        if let [first, second, _, ..] = varied[..]
            && levels(first) * levels(second) <= 8
        {
            tables.push(by_factors(findings, &[first, second]));
        }
        tables.extend(designs::effects(findings, overview));
        tables.extend(variance(findings, overview));
    }
    let is_grid = findings.outline.factors.iter().filter(|factor| factor.labels.len() > 1).count() > 1;
    if findings.cells.len() > 1 && (findings.overview.is_none() || is_grid && findings.cells.len() <= 16) {
        tables.push(cells(findings));
    }
    tables
}

fn comparison(findings: &Findings) -> Table {
    let contest = Contest::overall(findings);
    let (order, measure, design) = (contest.ranking(), contest.measure, contest.design);
    let title = match (findings.cells.len(), &findings.overview) {
        (1, _) => measure.title(contest.random),
        (cells, Some(_)) => {
            format!("{}, on average over {}", measure.title(contest.random), counted(cells as u64, "cell"))
        }
        (_, None) => format!("{}, with {}", measure.title(contest.random), findings.outline.cell_label(findings.focus)),
    };
    let mut table = Table::new(title, "Policy", order.iter().map(|&policy| &contest.labels[policy]));
    let means = order.iter().map(|&policy| measure.shown(contest.means[policy]));
    let smallest_step = contest
        .differences
        .iter()
        .map(|step| measure.shown(step.mean.abs()))
        .filter(|&step| step > 0.0)
        .reduce(f64::min);
    let widest_reach = contest.differences.iter().map(|step| measure.shown(step.reach(0.025))).reduce(f64::max);
    let usual = decimals_for(means.clone(), if contest.random || measure.metric == Metric::Gap { 4 } else { 6 });
    let finest = [smallest_step, widest_reach].map(|value| decimals_for(value, 1));
    let decimals = usual.max(finest[0].max(finest[1]).min(usual + 2));
    let figure = |value: f64| decimal(measure.shown(value), decimals);
    table.add(if contest.random { "Mean" } else { "Value" }, means.map(|mean| decimal(mean, decimals)));
    let is_measured = contest.random && design.replications > 1;
    if is_measured {
        table.add(
            "95% interval",
            order.iter().map(|&policy| contest.intervals[policy]).map(|[low, high]| {
                match [low, high].map(figure) {
                    _ if low.is_nan() => "–".into(),
                    // Rounding must not make a certainty of an event that never showed.
                    [from, to] if from == to && low < high && measure.metric.is_about_events() => {
                        let decimals = decimals_for([measure.shown(high - low) / 2.0], 1);
                        [low, high].map(|end| decimal(measure.shown(end), decimals)).join(" to ")
                    }
                    ends => ends.join(" to "),
                }
            }),
        );
    }
    let behind = |&policy: &usize| match contest.differences[policy] {
        _ if contest.means[policy].is_nan() => "–".into(),
        _ if policy == contest.verdict.best => "best".into(),
        _ if contest.verdict.same.contains(&policy) => "same".into(),
        step => {
            let reach = Some(step.reach(0.025))
                .filter(|&reach| reach > 0.0)
                .map_or(String::new(), |reach| format!(" ± {}", figure(reach)));
            let doubt = if contest.verdict.unclear.contains(&policy) { " (unclear)" } else { "" };
            format!("{}{}{reach}{doubt}", if step.mean < 0.0 { "-" } else { "+" }, figure(step.mean.abs()))
        }
    };
    if order.len() > 1 {
        table.add("From the best", order.iter().map(behind));
    }
    if findings.overview.is_none() {
        let results = order.iter().map(|&policy| &findings.cells[findings.focus].policies[policy]);
        let means = |metric| {
            results.clone().map(move |result| result.metric(design, metric).map_or(f64::NAN, |summary| summary.mean))
        };
        if is_measured && measure.metric != Metric::OnTime {
            let (name, bad_end) = if measure.metric.cost(1.0) > 0.0 { ("P95", 3) } else { ("P05", 0) };
            table.add(
                // Beside a figure per job, a plain P95 would be taken for one over the jobs.
                if measure.metric == Metric::Makespan && !design.traits.is_open {
                    name.into()
                } else {
                    format!("{name} of runs")
                },
                results.clone().map(|result| {
                    figure(
                        result.metric(design, measure.metric).map_or(f64::NAN, |summary| summary.percentiles[bad_end]),
                    )
                }),
            );
        }
        if design.traits.is_open && design.traits.has_default_objective {
            table.add_figures("Mean flow", means(Metric::MeanFlow));
            table.add_figures("P95 of jobs", means(Metric::P95Flow));
        }
        if design.reference.is_some() {
            table.add_figures("Gap (%)", means(Metric::Gap));
        }
        if design.deadline.is_some() && measure.metric != Metric::OnTime {
            table.add("On time", means(Metric::OnTime).map(percent));
        }
        if design.traits.horizon.is_some() {
            if design.column(Metric::ServiceLevel).is_some() && measure.metric != Metric::ServiceLevel {
                table.add("On time", means(Metric::ServiceLevel).map(percent));
            }
        } else if design.column(Metric::TardyJobs).is_some() && measure.metric != Metric::TardyJobs {
            table.add("Late jobs", means(Metric::TardyJobs).map(|late| decimal(late, usize::from(design.random))));
        }
        if design.traits.can_scrap && measure.metric != Metric::Yield {
            table.add("Yield", means(Metric::Yield).map(percent));
        }
        if design.traits.turns_away && measure.metric != Metric::Lost {
            table.add_figures("Lost jobs", means(Metric::Lost));
        }
    }
    table
}

/// A row for each combination of the factors' levels.
fn by_factors(findings: &Findings, factors: &[usize]) -> Table {
    let (all, contest) = (&findings.outline.factors, Contest::overall(findings));
    let mut rows: Vec<Vec<(usize, usize)>> = vec![Vec::new()];
    for &factor in factors {
        let extended = |row: &Vec<_>| {
            (0..all[factor].labels.len()).map(|level| [&row[..], &[(factor, level)]].concat()).collect::<Vec<_>>()
        };
        rows = rows.iter().flat_map(extended).collect();
    }
    let cut = if rows.len() > MOST_ROWS {
        format!(" (the first {MOST_ROWS} of {} levels)", rows.len())
    } else {
        String::new()
    };
    rows.truncate(MOST_ROWS);
    let headers: Vec<String> = factors.iter().map(|&factor| all[factor].name.clone()).collect();
    let title = format!("{} by {}{cut}", contest.measure.title(contest.random), headers.join(" and "));
    let labels = rows.iter().map(|row| row.iter().map(|&(factor, level)| all[factor].labels[level].clone()).collect());
    let mut table = Table { title, headers, rows: labels.collect(), labels: factors.len() };
    let (cells, measure): (Vec<Vec<usize>>, _) =
        (rows.iter().map(|row| findings.cells_where(row)).collect(), contest.measure);
    let column = |policy| {
        cells.iter().map(|cells| measure.shown(findings.average(cells, policy, measure.metric).mean)).collect()
    };
    let columns: Vec<Vec<f64>> = (0..contest.means.len()).map(column).collect();
    let decimals = decimals_for(columns.concat(), 4);
    for (name, means) in contest.labels.iter().zip(columns) {
        table.add(name, means.into_iter().map(|mean| decimal(mean, decimals)));
    }
    table
}

fn variance(findings: &Findings, overview: &Overview) -> Option<Table> {
    let mut shares = variance_shares(findings, overview.metric);
    shares.sort_by(|a, b| b.1.total_cmp(&a.1));
    shares.retain(|share| share.1 >= 0.0005);
    shares.truncate(10);
    let mut table = Table::new(
        format!("What the variance of the {} comes from", overview.metric.phrase()),
        "Source",
        shares.iter().map(|share| &share.0),
    );
    table.add("Share", shares.iter().map(|share| format!("{:.1}%", 100.0 * share.1)));
    (shares.len() > 1).then_some(table)
}

fn cells(findings: &Findings) -> Table {
    let (outline, shown) = (&findings.outline, 0..findings.cells.len().min(MOST_ROWS));
    let cut = if shown.len() < findings.cells.len() {
        format!(" (the first {MOST_ROWS} of {})", findings.cells.len())
    } else {
        String::new()
    };
    let mut table = Table::new(
        format!("Each cell, under its best policy{cut}"),
        "Cell",
        shown.clone().map(|cell| outline.cell_label(cell)),
    );
    let best = shown
        .map(|cell| (outline.design_of(cell), &findings.cells[cell]))
        .map(|(design, cell)| (design, &cell.verdict, &cell.policies[cell.verdict.best]));
    table.add(
        "Best",
        best.clone().map(|(design, verdict, _)| {
            format!("{}{}", design.policy(verdict.best), if verdict.is_clear() { "" } else { " (unclear)" })
        }),
    );
    table.add(
        "Bottleneck",
        best.clone().map(|(design, _, result)| {
            result.bottleneck.map_or("–".into(), |found| bottleneck_in_short(design, &found))
        }),
    );
    let measure = |metric| Measure { metric, time_unit: &outline.time_unit };
    let means = best.clone().map(|(design, _, result)| {
        result
            .metric(design, design.objective)
            .map_or(f64::NAN, |summary| measure(design.objective).shown(summary.mean))
    });
    let first = &outline.designs[0];
    let is_common = outline.designs.iter().all(|design| design.objective == first.objective);
    table.add_figures(
        if is_common { measure(first.objective).title(first.random) } else { "Its objective".into() },
        means,
    );
    if first.deadline.is_some() && first.objective != Metric::OnTime {
        table.add(
            "On time",
            best.map(|(design, _, result)| {
                percent(result.metric(design, Metric::OnTime).map_or(f64::NAN, |summary| summary.mean))
            }),
        );
    }
    Table { labels: 3, ..table }
}
