//! `results.json`.

use super::answer::{notes, warnings};
use crate::study::{
    Check, Choice, DesignOutline, Estimate, Findings, Overview, PolicyResult, Ranked, Restraint, Standing, Summary,
    Verdict, variance_shares,
};
use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};
use std::io::{self, Write};

const STATES: [&str; 6] = ["busy", "setup", "blocked", "down", "closed", "idle"];

#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    name: &'a str,
    seed: u64,
    replications: u64,
    time_unit: Option<&'a str>,
    objective: &'a str,
    reference: &'a str,
    notes: Vec<String>,
    overall: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    decision: Option<Value>,
    #[serde(serialize_with = "cells")]
    cells: &'a Findings,
}

pub(crate) fn write_json(findings: &Findings, out: &mut dyn Write) -> io::Result<()> {
    let (outline, first) = (&findings.outline, findings.outline.design_of(findings.focus));
    let document = Document {
        version: 1,
        name: &outline.name,
        seed: first.seed,
        replications: first.replications,
        time_unit: Some(outline.time_unit.as_str()).filter(|unit| !unit.is_empty()),
        objective: first.objective.key(),
        reference: first.reference.as_deref().unwrap_or("best"),
        notes: [outline.warnings.clone(), warnings(findings), notes(findings)].concat(),
        overall: findings.overview.as_ref().map(|overview| overall(findings, overview)),
        decision: findings.choice.as_ref().map(|choice| decision(findings, choice)),
        cells: findings,
    };
    let mut out = io::BufWriter::new(out);
    serde_json::to_writer_pretty(&mut out, &document)?;
    out.write_all(b"\n").and_then(|()| out.flush())
}

/// Written as it is made, one at a time, since a large study would not fit in memory as a tree.
pub(super) struct Each<I>(pub I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Each<I> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_seq(self.0.clone())
    }
}

#[derive(Serialize)]
struct Cell<'a, P> {
    factors: Map<String, Value>,
    best: &'a str,
    verdict: Value,
    policies: P,
}

#[derive(Serialize)]
struct Policy<'a, S> {
    name: &'a str,
    sequence: Option<S>,
    #[serde(flatten)]
    figures: Value,
}

fn cells<S: Serializer>(findings: &&Findings, out: S) -> Result<S::Ok, S::Error> {
    out.collect_seq(findings.cells.iter().enumerate().map(|(index, cell)| {
        let design = findings.outline.design_of(index);
        let policies = cell.policies.iter().enumerate().map(move |(index, result)| Policy {
            name: design.policy(index),
            sequence: result.sequence.as_ref().map(|order| Each(order.iter().map(|&job| design.id(job)))),
            figures: figures(design, index, result),
        });
        Cell {
            factors: Map::from_iter(findings.outline.cells[index].values.iter().cloned()),
            best: design.policy(cell.verdict.best),
            verdict: verdict(design, &cell.verdict),
            policies: Each(policies),
        }
    }))
}

fn verdict(design: &DesignOutline, verdict: &Verdict) -> Value {
    let names = |policies: &[usize]| Value::from_iter(policies.iter().map(|&policy| design.policy(policy)));
    json!({"clear": verdict.is_clear(), "same": names(&verdict.same), "unclear": names(&verdict.unclear), "replications_needed": verdict.replications_needed, "safest": verdict.safest.map(|policy| design.policy(policy))})
}

fn estimate(estimate: &Estimate) -> Value {
    json!({"mean": estimate.mean, "ci95": estimate.interval()})
}

fn summary(summary: &Summary) -> Value {
    let mut fields = json!({"mean": summary.mean, "sd": summary.sd, "ci95": summary.ci95, "min": summary.min});
    Summary::PERCENTILES.iter().zip(summary.percentiles).for_each(|((name, _), value)| fields[name] = json!(value));
    fields["max"] = json!(summary.max);
    fields
}

fn figures(design: &DesignOutline, index: usize, result: &PolicyResult) -> Value {
    let machine = |(index, ((stage, name), shares)): (usize, (&(usize, String), &[f64; 6]))| {
        let mut fields = json!({"stage": design.stages[*stage], "name": name});
        STATES.iter().zip(shares).for_each(|(state, share)| fields[state] = json!(share));
        [fields["waiting"], fields["waiting_for_repair"]] = result.waits_of(index).map(Value::from);
        fields
    };
    let stages = design.stages.iter().zip(&result.stages);
    let (metrics, versus) =
        (design.metrics.iter().zip(&result.metrics).filter(|(_, known)| known.count > 0), &result.versus_best);
    json!({
        "proven": result.proven,
        "bound": result.proof.as_ref().and_then(|proof| proof.bound),
        "remark": result.remark,
        "metrics": Map::from_iter(metrics.map(|(metric, known)| (metric.key().into(), summary(known)))),
        "versus_best": {"mean": versus.difference.mean, "ci95": versus.difference.interval(), "wins": versus.wins, "ties": versus.ties},
        "bottleneck": result.bottleneck.map(|found| &design.stages[found.stage]),
        "bottleneck_machine": result.bottleneck.and_then(|found| found.machine).map(|machine| &design.machines[machine].1),
        "bottleneck_resource": result.bottleneck.and_then(|found| match found.restraint {
            Restraint::Resource(resource) => Some(&design.resources[resource].1),
            _ => None,
        }),
        "held_back_by": result.bottleneck.map(|found| match found.restraint {
            Restraint::Stage => "stage",
            Restraint::Cards | Restraint::Losses => "wip_limit",
            Restraint::Resource(_) => "resource",
            Restraint::Pool => "release",
            Restraint::Work => "lack_of_work",
            Restraint::NoOneStage | Restraint::Blocking | Restraint::Elsewhere => "other",
        }),
        "backlog_grows": result.growing_backlog.is_some(),
        "hindsight": design.is_hindsight(index),
        "stages": Value::from_iter(stages.map(|(name, stage)| json!({"name": name, "utilisation": stage.utilisation, "mean_queue": stage.mean_queue, "mean_wait": stage.mean_wait, "mean_batch": stage.mean_batch}))),
        "types": Value::from_iter(design.named_types().map(|(kind, name)| (name, &result.types[kind])).map(|(name, own)| json!({"name": name, "output": own.output, "mean_flow": own.mean_flow, "p95_flow": own.p95_flow, "service_level": own.service_level}))),
        "machines": Value::from_iter(design.machines.iter().zip(&result.machines).enumerate().map(machine)),
        "resources": Value::from_iter(design.resources.iter().zip(&result.resources).map(|((_, name), own)| json!({"name": name, "utilisation": own.utilisation, "mean_wait": own.mean_wait}))),
    })
}

fn overall(findings: &Findings, overview: &Overview) -> Value {
    let design = &findings.outline.designs[0];
    let named = |(policy, mean): (usize, &Estimate)| json!({"name": design.policy(policy), "mean": mean.mean, "ci95": mean.interval_of(overview.metric)});
    let mut policies: Vec<Value> = overview.overall.iter().enumerate().map(named).collect();
    policies
        .iter_mut()
        .zip(&overview.versus_best)
        .for_each(|(policy, versus)| policy["versus_best"] = estimate(versus));
    let by_factor = findings.outline.factors.iter().zip(&overview.by_factor).zip(&overview.effects).map(|((factor, levels), effects)| {
        let level = |((label, means), effect): ((&String, &Vec<Estimate>), _)| json!({"level": label, "policies": Value::from_iter(means.iter().enumerate().map(named)), "effect": estimate(effect)});
        json!({"factor": factor.name, "levels": Value::from_iter(factor.labels.iter().zip(levels).zip(effects).map(level))})
    });
    json!({
        "metric": overview.metric.key(),
        "best": design.policy(overview.verdict.best),
        "verdict": verdict(design, &overview.verdict),
        "policies": policies,
        "by_factor": Value::from_iter(by_factor),
        "variance": Value::from_iter(variance_shares(findings, overview.metric).into_iter().map(|(source, share)| json!({"source": source, "share": share}))),
    })
}

fn decision(findings: &Findings, choice: &Choice) -> Value {
    let outline = &findings.outline;
    let factors = |own: &Ranked| Map::from_iter(outline.values_of(own.design.runs[0].0, true));
    let check = |check: &Check| json!({"require": check.requirement.text, "mean": check.value.mean, "ci95": check.value.interval_of(check.requirement.metric), "meets": check.is_met, "sure": check.is_sure});
    let ranked = |own: &Ranked| {
        json!({
            "factors": factors(own), "policy": own.design.policy(outline), "mean": own.mean.mean, "ci95": own.mean.interval(),
            "versus_best": estimate(&own.versus_best), "meets": own.meets(), "unclear": own.standing == Standing::Unclear,
            "replications": own.replications, "requirements": Value::from_iter(own.checks.iter().map(check)),
        })
    };
    json!({
        "factors": choice.chosen().map(factors),
        "policy": choice.chosen().map(|best| best.design.policy(outline)),
        "clear": choice.is_clear(outline.designs[0].objective),
        "ranking": Value::from_iter(choice.ranking.iter().map(ranked)),
    })
}
