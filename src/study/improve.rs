//! What would help most: the best design with one change at a time, under the same draws.

use super::changes::Change;
use super::decide::{Candidate, Evidence, candidates};
use super::runner::{Part, Runner, Watcher};
use super::{Cell, Design, DesignOutline, Estimate, Findings, Ledger, Outline, Reference, Study};
use crate::error::Result;
use crate::model::Realization;

pub(crate) struct Improvement {
    pub change: Change,
    /// In the objective's units, and above 0 where it helps.
    pub gain: Estimate,
    /// With the correction over all the changes.
    pub is_clear: bool,
}

pub(crate) struct Improvements {
    /// The shop as it is, under its best policy alone.
    pub base: Findings,
    pub mean: Estimate,
    /// Best first.
    pub ranking: Vec<Improvement>,
    /// The changes with which the shop cannot run, and why.
    pub failed: Vec<(Change, String)>,
    /// Whether the policy searches anew after each change.
    pub searches: bool,
    /// Whether no design meets the requirements, so that the shop is the one that comes nearest.
    pub falls_short: bool,
}

/// How the runs are made.
#[derive(Clone, Copy)]
pub(crate) struct Means {
    pub threads: Option<usize>,
    pub events_only: bool,
}

/// Runs the study to find its best design, and then that with each change.
pub(crate) fn improve(mut study: Study, means: Means, watcher: &mut dyn Watcher) -> Result<Improvements> {
    let first = 0.2;
    (study.outline.trace, study.outline.raw) = (0, false);
    let runner = Runner::new(&study, Ledger::default(), means.threads, means.events_only);
    let counts = runner.run_all(&mut Part { watcher, from: 0.0, share: first })?;
    let findings = runner.into_ledger().finish_at(study.outline, &counts)?;
    let watcher = &mut Part { watcher, from: first, share: 1.0 - first };
    try_changes(&findings, (&study.designs, &study.realizations), means, watcher)
}

fn try_changes(
    findings: &Findings,
    (designs, realizations): (&[Design], &[Realization]),
    means: Means,
    watcher: &mut dyn Watcher,
) -> Result<Improvements> {
    let (outline, (cell, policy)) = (&findings.outline, (findings.focus, findings.advised()));
    let is_advised = |own: &Candidate| own.runs.contains(&(cell, policy));
    let best = candidates(outline).into_iter().find(is_advised).filter(|_| outline.has_one_objective());
    let best = best.unwrap_or(Candidate { runs: vec![(cell, policy)] });
    let mut changes = Vec::new();
    for &(cell, policy) in &best.runs {
        let own = Change::all(&designs[outline.cells[cell].design], policy);
        changes.extend(Vec::from_iter(own.into_iter().filter(|change| !changes.contains(change))));
    }
    let mut run = |number: usize, change: Option<&Change>| {
        let mut study = alone(outline, (designs, realizations), &best);
        for (design, about) in study.designs.iter_mut().zip(&mut study.outline.designs) {
            change.inspect(|change| change.apply(design, about));
        }
        let (runner, share) = (
            Runner::new(&study, Ledger::default(), means.threads, means.events_only),
            1.0 / (1 + changes.len()) as f64,
        );
        let counts = runner.run_all(&mut Part { watcher, from: number as f64 * share, share })?;
        runner.into_ledger().finish_at(study.outline, &counts)
    };
    let (base, whole) = (run(0, None)?, Candidate { runs: (0..best.runs.len()).map(|cell| (cell, 0)).collect() });
    let (objective, tail) = (base.outline.designs[0].objective, 0.025 / changes.len() as f64);
    let (mut ranking, mut failed) = (Vec::new(), Vec::new());
    for (number, change) in changes.iter().enumerate() {
        match run(number + 1, Some(change)) {
            Ok(changed) => {
                let difference = changed.difference_from(&whole, (&base, &whole), objective);
                let gain = Estimate { mean: -objective.cost(difference.mean) + 0.0, ..difference };
                ranking.push(Improvement {
                    change: change.clone(),
                    gain,
                    is_clear: gain.mean.abs() > gain.reach(tail),
                });
            }
            Err(error) if error.is_bad_input() => failed.push((change.clone(), error.to_string())),
            Err(error) => return Err(error),
        }
    }
    let size = |own: &Improvement| if own.gain.mean.is_nan() { f64::NEG_INFINITY } else { own.gain.mean };
    ranking.sort_by(|a, b| size(b).total_cmp(&size(a)));
    let searches = designs[outline.cells[cell].design].policies[policy].behaviour.searches;
    Ok(Improvements {
        falls_short: findings.choice.as_ref().is_some_and(|choice| !choice.ranking[0].meets()),
        mean: base.mean(&whole, objective),
        base,
        ranking,
        failed,
        searches,
    })
}

/// One design's cells with its policy alone, and as many replications as it ran.
fn alone(outline: &Outline, (designs, realizations): (&[Design], &[Realization]), design: &Candidate) -> Study {
    let (question, precision, cells) = (None, None, Vec::new());
    let kept = super::tally::KEPT;
    let blank =
        Outline { question, precision, cells, kept, trace: 0, raw: false, designs: Vec::new(), ..outline.clone() };
    let mut study = Study { outline: blank, designs: Vec::new(), realizations: Vec::new() };
    for (place, &(cell, policy)) in design.runs.iter().enumerate() {
        let (about, own) = (outline.design_of(cell), &designs[outline.cells[cell].design]);
        let only = |all: &Vec<bool>| Vec::from_iter(all.get(policy).copied());
        let mut traits = about.traits.clone();
        (traits.assigns, traits.pools, traits.plans) =
            (only(&traits.assigns), only(&traits.pools), only(&traits.plans));
        traits.foresight = Vec::from_iter(traits.foresight.get(policy).copied());
        let policies = vec![about.policies[policy].clone()];
        study.outline.designs.push(DesignOutline {
            policies,
            traits,
            sampled: 0,
            observed: 0,
            reference: None,
            ..about.clone()
        });
        study.outline.cells.push(Cell { design: place, ..outline.cells[cell].clone() });
        study.designs.push(Design {
            policies: vec![own.policies[policy].clone()],
            reference: Reference::Best,
            ..own.clone()
        });
        study.realizations.push(realizations[cell]);
    }
    study
}
