//! A scenario's keys, read into a study with a design for each combination of the factors.

mod calendars;
mod design;
mod factors;
mod file_stages;
mod generated_jobs;
mod inline_jobs;
mod job_source;
mod machine_rules;
mod outline;
mod own_metrics;
mod own_plans;
mod policies;
mod question;
mod realization;
mod remarks;
mod resources;
mod routes;
mod run_size;
mod slips;
mod stages;
mod times;
mod usual_policies;
mod week;
mod yardsticks;

use super::fault::note;
use super::fault::{Fault, Read};
use super::keys;
use super::node::{Fields, Kind, Node};
use super::request::{Changes, Source};
use super::scope::uses;
use crate::error::Result;
use crate::import::clock::{self, Clock};
use crate::limits;
use crate::model::Realization;
use crate::policy::Registry;
use crate::study::{Cell, Correction, Factor, Outline, Study, levels_in_words};
pub(super) use design::WHEN_FULL;
use factors::Factors;
use job_source::JobStore;
pub(super) use machine_rules::{CLOCKS, INTERRUPTED};
pub(super) use policies::FOLLOW;
use std::collections::BTreeSet;
pub(super) use times::FAMILIES;
pub(super) use week::DAYS;

pub(crate) struct Loaded {
    pub study: Study,
    /// How each file of jobs was read.
    pub readings: Vec<String>,
    /// Every file that was read.
    pub inputs: Vec<std::path::PathBuf>,
}

/// What is shared while a scenario's designs are read.
struct Reader<'a> {
    changes: &'a Changes,
    registry: &'a Registry,
    store: JobStore<'a>,
    designs: usize,
    assumptions: Vec<String>,
    warnings: Vec<String>,
    notes: Vec<String>,
    /// That of the latest design. It keeps the readings of all, since a file of jobs is read only once.
    clock: Clock,
    corrected: BTreeSet<Correction>,
}

pub(crate) fn load(source: &Source, changes: &Changes, registry: &Registry) -> Result<Loaded> {
    read(source, changes, registry).map_err(|fault| source.explain(fault))
}

fn read(source: &Source, changes: &Changes, registry: &Registry) -> Read<Loaded> {
    let root = source.tree()?;
    if root.as_map().is_none() {
        return Err(root.expected("a scenario with `stages` and `jobs`; `shopsim init` writes one to start from"));
    }
    if let Some(version) = root.entry("version").filter(|version| version.as_number() != Some(1.0)) {
        return Err(version.expected("`version: 1`, the only one that this shopsim reads, or upgrade shopsim"));
    }
    root.fields(&[keys::SCENARIO])?;
    let (root, factors) = Factors::of(root, changes)?;
    let question = question::question(Fields(&root), &factors, !changes.no_racing)?;
    let allowed = question::allowed(Fields(&root), &factors, question.as_ref())?;
    let (store, designs) = (JobStore::new(source), allowed.len());
    let (assumptions, warnings, notes, clock, corrected) = Default::default();
    let mut reader = Reader { changes, registry, store, designs, assumptions, warnings, notes, clock, corrected };
    let mut study = Study { outline: Outline::default(), designs: Vec::new(), realizations: Vec::new() };
    (study.outline.factors, study.outline.question) = (factors.outlines()?, question);
    let entries = root.as_map().unwrap_or_default();
    let varies: Vec<bool> = entries
        .iter()
        .map(|(key, value)| !["factors", "metrics", "require"].contains(&key.name()) && uses(value, &|_| true))
        .collect();
    reader.store.jobs_vary = entries.iter().zip(&varies).any(|((key, _), &varies)| varies && key.name() == "jobs");
    // The scenario with one design's levels filled in, those levels, their values, and their names.
    let filled = |index: usize| -> Read<_> {
        let (levels, scope) = factors.combination(allowed[index]);
        let values = factors.values(&levels, &scope)?;
        let fill = |((key, value), &varies): (&(Node, Node), &bool)| {
            Ok((key.clone(), if varies { scope.fill(value)? } else { value.clone() }))
        };
        let entries = entries.iter().zip(&varies).map(fill).collect::<Read<_>>();
        Ok((root.with(Kind::Map(entries.map_err(|fault| in_cell(source, &values, fault))?)), levels, values, scope))
    };
    let check_results = |count: usize| match count > limits::MACHINE_RESULTS {
        true => Err(root.fault(format!(
            "cells × policies × machines pass the limit of {}; use fewer levels",
            limits::MACHINE_RESULTS
        ))),
        false => Ok(count),
    };
    reader.store.is_counting = true;
    (0..designs).filter(|_| designs > 1).try_fold(0, |before, index| {
        let (filled, _, values, _) = filled(index)?;
        check_results(before + reader.least_results(Fields(&filled)).map_err(|fault| in_cell(source, &values, fault))?)
    })?;
    reader.store.is_counting = false;
    let mut machine_results = 0;
    for index in 0..designs {
        let (filled, levels, values, scope) = filled(index)?;
        let in_cell = |fault: Fault| in_cell(source, &values, fault);
        let (design, about) = reader.design(Fields(&filled), &scope).map_err(in_cell)?;
        let shapes = realization::all(Fields(&filled), factors.realizations).map_err(in_cell)?;
        machine_results = check_results(machine_results + shapes.len() * about.machines.len() * about.policies.len())?;
        if index == 0 {
            outline::describe(&mut study.outline, Fields(&filled), source, reader.store.unit)?;
            let labels = shapes.iter().map(ToString::to_string).collect();
            study.outline.factors.extend(factors.realizations.then(|| Factor { name: "realization".into(), labels }));
        }
        for (level, shape) in shapes.into_iter().enumerate() {
            let is_fixed = about.traits.has_only_bounds && matches!(shape, Realization::Lower | Realization::Upper);
            let mut cell = Cell { design: index, levels: levels.clone(), values: values.clone(), is_fixed };
            if factors.realizations {
                cell.levels.push(level);
                cell.values.push(("realization".into(), shape.to_string().into()));
            }
            study.outline.cells.push(cell);
            study.realizations.push(shape);
        }
        study.designs.push(design);
        study.outline.designs.push(about);
    }
    question::settle(&mut study.outline, &root)?;
    reader.finish(study, &factors.unused(&root))
}

fn in_cell(source: &Source, values: &[(String, serde_json::Value)], fault: Fault) -> Fault {
    match values.is_empty() {
        true => fault,
        false => source.explain(fault).noting(&format!("in the cell {}", levels_in_words(values))).into(),
    }
}

pub(super) fn clock(fields: Fields) -> Read<Clock> {
    let start = |node: &Node| {
        crate::import::dates::date(node.name(), None)
            .ok_or_else(|| node.expected("a date such as 2027-03-01, or 2027-03-01 06:00"))
    };
    Ok(Clock::new(fields.read("time_unit", Node::text)?.and_then(clock::unit_seconds), fields.read("start", start)?))
}
