//! The CSV files.

use crate::model::{Metric, TICKS_PER_UNIT, Ticks};
use crate::study::{DesignOutline, Findings, Outline, Summary, level_in_words};
use std::collections::HashMap;
use std::fmt;
use std::io::{Result, Write};

/// Users' text as a field. A spreadsheet would run a leading `=` as a formula, so that gets an apostrophe.
pub(super) fn field(text: &str) -> String {
    let is_formula = text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r'])
        && !text.parse::<f64>().is_ok_and(f64::is_finite);
    let text = if is_formula { format!("'{text}") } else { text.into() };
    if text.contains([',', '"', '\n', '\r', ';', '\t']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

/// Each after a comma; what is undefined is left empty.
pub(super) fn figures(out: &mut dyn Write, values: impl IntoIterator<Item = f64>) -> Result<()> {
    for value in values {
        if value.is_finite() { write!(out, ",{}", value + 0.0)? } else { out.write_all(b",")? }
    }
    writeln!(out)
}

pub(super) fn in_memory(fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> String {
    let mut bytes = Vec::new();
    fill(&mut bytes).expect("memory takes any write");
    String::from_utf8_lossy(&bytes).into()
}

/// A time, digit for digit.
struct Exact(Ticks);

impl fmt::Display for Exact {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (whole, mut fraction, mut digits) = (self.0 / TICKS_PER_UNIT as Ticks, self.0 % TICKS_PER_UNIT as Ticks, 6);
        if fraction == 0 {
            return write!(out, "{whole}");
        }
        while fraction % 10 == 0 {
            (fraction, digits) = (fraction / 10, digits - 1);
        }
        write!(out, "{whole}.{fraction:0digits$}")
    }
}

fn policy_fields(design: &DesignOutline) -> Vec<String> {
    design.policies.iter().map(|(name, _)| field(name)).collect()
}

/// With those that a level sets.
pub(super) fn factor_names(outline: &Outline) -> Vec<&String> {
    let mut factors = Vec::new();
    for (name, _) in outline.cells.iter().flat_map(|cell| &cell.values) {
        if !factors.contains(&name) {
            factors.push(name);
        }
    }
    factors
}

pub(super) fn summary(findings: &Findings, out: &mut dyn Write) -> Result<()> {
    const OWN: &str = "policy,metric,mean,sd,ci95_low,ci95_high,min,p05,p50,p90,p95,p99,max";
    let factors = factor_names(&findings.outline);
    let header = |name: &&String| {
        if *name == "cell" || OWN.split(',').any(|own| own == *name) {
            format!("factor_{name},")
        } else {
            field(name) + ","
        }
    };
    writeln!(out, "cell,{}{OWN}", factors.iter().map(header).collect::<String>())?;
    for (index, (cell, about)) in findings.cells.iter().zip(&findings.outline.cells).enumerate() {
        let level = |name: &&String| match about.values.iter().find(|(known, _)| known == *name) {
            Some((_, value)) => field(&level_in_words(value)) + ",",
            None => ",".into(),
        };
        let (design, levels) = (findings.outline.design_of(index), factors.iter().map(level).collect::<String>());
        for (policy, result) in policy_fields(design).iter().zip(&cell.policies) {
            for (metric, known) in design.metrics.iter().zip(&result.metrics).filter(|(_, known)| known.count > 0) {
                write!(out, "{},{levels}{policy},{}", index + 1, field(metric.key()))?;
                figures(
                    out,
                    [known.mean, known.sd, known.ci95[0], known.ci95[1], known.min]
                        .into_iter()
                        .chain(known.percentiles)
                        .chain([known.max]),
                )?;
            }
        }
    }
    Ok(())
}

pub(super) fn schedule(findings: &Findings, out: &mut dyn Write) -> Result<()> {
    let has_steps = findings.outline.designs.iter().any(|design| design.traits.is_routed);
    writeln!(out, "cell,policy,replication,job,stage,machine,start,end,leave{}", if has_steps { ",step" } else { "" })?;
    for (index, cell) in findings.cells.iter().enumerate().filter(|(_, cell)| !cell.schedules.is_empty()) {
        let design = findings.outline.design_of(index);
        let (policies, ids) = (policy_fields(design), Vec::from_iter(design.ids.iter().map(|id| field(id))));
        let machines: Vec<String> = design
            .machines
            .iter()
            .map(|(stage, name)| format!("{},{}", field(&design.stages[*stage]), field(name)))
            .collect();
        let mut schedules: Vec<_> = cell.schedules.iter().collect();
        schedules.sort_by_key(|schedule| (schedule.policy, schedule.replication));
        for schedule in schedules {
            let lead = format!("{},{},{}", index + 1, policies[schedule.policy], schedule.replication + 1);
            let mut steps = HashMap::<usize, usize>::new();
            for visit in schedule.trace.visits.iter() {
                match ids.get(visit.job) {
                    Some(id) => write!(out, "{lead},{id},")?,
                    None => write!(out, "{lead},{},", visit.job + 1)?,
                }
                write!(
                    out,
                    "{},{},{},{}",
                    machines[visit.machine],
                    Exact(visit.start),
                    Exact(visit.end),
                    Exact(visit.leave)
                )?;
                if has_steps {
                    write!(
                        out,
                        ",{}",
                        steps
                            .entry(visit.job)
                            .and_modify(|count| *count += 1)
                            .or_insert(1 + design.steps_done(visit.job))
                    )?;
                }
                out.write_all(b"\n")?;
            }
        }
    }
    Ok(())
}

pub(super) fn plans(findings: &Findings, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "cell,policy,job,step,stage,machine,start,end")?;
    for (index, cell) in findings.cells.iter().enumerate() {
        let design = findings.outline.design_of(index);
        for (policy, result) in policy_fields(design).iter().zip(&cell.policies) {
            let mut steps = HashMap::<usize, usize>::new();
            for row in result.plan.iter().flat_map(|plan| plan.iter()) {
                let step =
                    steps.entry(row.job).and_modify(|count| *count += 1).or_insert(1 + design.steps_done(row.job));
                let (stage, machine) = &design.machines[row.machine];
                let names = [&design.id(row.job), &design.stages[*stage], machine].map(|name| field(name));
                writeln!(
                    out,
                    "{},{policy},{},{step},{},{},{},{}",
                    index + 1,
                    names[0],
                    names[1],
                    names[2],
                    Exact(row.start),
                    Exact(row.end)
                )?;
            }
        }
    }
    Ok(())
}

pub(super) fn jobs(findings: &Findings, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "cell,policy,job,mean,{},late", Summary::PERCENTILES.map(|(name, _)| name).join(","))?;
    for (index, cell) in findings.cells.iter().enumerate() {
        let design = findings.outline.design_of(index);
        for (policy, result) in policy_fields(design).iter().zip(&cell.policies) {
            for (job, known) in result.jobs.iter().enumerate() {
                write!(out, "{},{policy},{}", index + 1, field(&design.id(job)))?;
                for time in known.completion {
                    if time.is_nan() {
                        out.write_all(b",")?
                    } else {
                        write!(out, ",{}", Exact(crate::model::ticks(time)))?
                    }
                }
                figures(out, [known.late])?;
            }
        }
    }
    Ok(())
}

pub(super) fn replications(findings: &Findings, out: &mut dyn Write) -> Result<()> {
    let is_measured = |metric: &Metric| findings.outline.designs.iter().any(|design| design.column(*metric).is_some());
    let own = findings.outline.designs[0].metrics.iter().copied().filter(|metric| metric.is_own());
    let metrics: Vec<Metric> = Metric::all().filter(is_measured).chain(own).collect();
    writeln!(
        out,
        "cell,policy,replication,{}",
        metrics.iter().map(|metric| field(metric.key())).collect::<Vec<_>>().join(",")
    )?;
    for (index, cell) in findings.cells.iter().enumerate() {
        let design = findings.outline.design_of(index);
        let columns: Vec<Option<usize>> = metrics.iter().map(|&metric| design.column(metric)).collect();
        for (policy, raw) in policy_fields(design).iter().zip(cell.raw.chunks(design.metrics.len())) {
            for replication in 0..design.replications as usize {
                write!(out, "{},{policy},{}", index + 1, replication + 1)?;
                figures(out, columns.iter().map(|column| column.map_or(f64::NAN, |column| raw[column][replication])))?;
            }
        }
    }
    Ok(())
}
