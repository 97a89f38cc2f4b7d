//! Which design is best among those that meet the requirements, and how sure that is.

use super::{Candidate, Check, Choice, Evidence, Ranked, Standing, candidates};
use crate::model::Metric;
use crate::study::verdict::{replications_to_tell, tail};
use crate::study::{Estimate, Findings};

/// `tail` is the chance of an error that each finding may have.
pub(super) fn checks(study: &impl Evidence, design: &Candidate, tail: f64) -> Vec<Check> {
    let outline = study.outline();
    let worst = |index: usize| {
        let under = |condition: usize| {
            let cell = design.runs[condition].0;
            let requirement = outline.design_of(cell).requirements[index].clone();
            let (design, metric) = (design.under(condition), requirement.metric);
            let value = study.cautious_mean(&design, metric);
            let left_behind =
                study.left_behind(&design).filter(|_| metric.is_of_jobs_done() && requirement.is_met_by(value.mean));
            let is_sure = value.mean.is_nan()
                || value.error == 0.0
                || left_behind.is_some()
                || requirement.slack(value.mean).abs() > value.reach(tail);
            let is_met = requirement.is_met_by(value.mean) && left_behind.is_none();
            Check { cell, is_met, requirement, value, is_sure, left_behind }
        };
        let all = Vec::from_iter((0..design.runs.len()).map(under));
        let is_sure = all.iter().all(|check| check.is_sure) || all.iter().any(|check| check.is_sure && !check.is_met);
        let slack = |check: &Check| {
            Some(check.requirement.slack(check.value.mean)).filter(|slack| !slack.is_nan()).unwrap_or(f64::NEG_INFINITY)
        };
        all.into_iter()
            .min_by(|a, b| a.is_met.cmp(&b.is_met).then(slack(a).total_cmp(&slack(b))))
            .map(|check| Check { is_sure, ..check })
    };
    (0..outline.design_of(design.runs[0].0).requirements.len()).filter_map(worst).collect()
}

impl Choice {
    pub(in crate::study) fn of(findings: &Findings) -> Option<Self> {
        let (outline, question) = (&findings.outline, findings.outline.question.as_ref()?);
        let (designs, objective) = (candidates(outline), outline.designs[0].objective);
        // The race has spent a fifth of the 5% already, which shows only between two designs.
        let tail = tail(designs.len()).min(if question.races { 0.04 / designs.len() as f64 } else { 1.0 });
        let ranked = |design: Candidate| {
            let (mean, replications) =
                (findings.mean(&design, objective), outline.design_of(design.runs[0].0).replications);
            Ranked {
                mean,
                versus_best: mean,
                checks: checks(findings, &design, tail),
                standing: Standing::RuledOut,
                replications,
                design,
            }
        };
        let mut ranking = Vec::from_iter(designs.into_iter().map(ranked));
        let most = ranking.iter().map(|own| own.replications).max()?;
        let cost = |value: f64| if value.is_nan() { f64::INFINITY } else { objective.cost(value) + 0.0 };
        let key = |own: &Ranked| match own.meets() {
            true => [0.0, f64::from(own.replications < most), cost(own.mean.mean), -own.slack()],
            false => [1.0, 0.0, -own.slack(), cost(own.mean.mean)],
        };
        let by = |a: [f64; 4], b: [f64; 4]| a.partial_cmp(&b).unwrap_or(std::cmp::Ordering::Equal);
        let best = (0..ranking.len()).min_by(|&a, &b| by(key(&ranking[a]), key(&ranking[b])))?;
        let mut best = ranking.remove(best);
        for own in &mut ranking {
            let difference = findings.difference(&own.design, &best.design, objective);
            let fails = own.checks.iter().any(|check| !check.is_met && check.is_sure);
            let is_beaten =
                cost(difference.mean) > difference.reach(tail) || own.mean.mean.is_nan() || own.replications < most;
            own.standing = match difference.mean == 0.0 && difference.error == 0.0 {
                _ if fails || is_beaten && best.meets() => Standing::RuledOut,
                true if own.meets() => Standing::Same,
                true if best.meets() => Standing::RuledOut,
                _ => Standing::Unclear,
            };
            own.versus_best = difference;
        }
        let place =
            |own: &Ranked| if own.meets() { [0.0, 0.0, cost(own.versus_best.mean), -own.slack()] } else { key(own) };
        ranking.sort_by(|a, b| by(place(a), place(b)));
        (best.standing, best.versus_best) = (Standing::Best, Estimate { mean: 0.0, error: 0.0, freedom: 0 });
        ranking.insert(0, best);
        let unclear =
            ranking.iter().filter(|own| own.standing == Standing::Unclear && own.meets()).map(|own| own.versus_best);
        let replications_needed = replications_to_tell(unclear, most, tail);
        let rivals = rivals(findings, &ranking, tail);
        let runs = 0..ranking[0].design.runs.len();
        let left_behind =
            runs.filter_map(|condition| piled_up(findings, &ranking[0].design.under(condition))).reduce(f64::max);
        Some(Self { ranking, rivals, replications_needed, left_behind })
    }

    pub(crate) fn chosen(&self) -> Option<&Ranked> {
        self.ranking.first().filter(|best| best.meets() && !best.mean.mean.is_nan())
    }

    /// Whether the chosen design surely meets the requirements, and every other is ruled out or just the same.
    pub(crate) fn is_clear(&self, objective: Metric) -> bool {
        let is_fair = |metric: Metric| self.left_behind.is_none() || !metric.is_of_jobs_done();
        let is_sure = |check: &Check| check.is_sure && is_fair(check.requirement.metric);
        self.chosen().is_some_and(|best| best.checks.iter().all(is_sure))
            && is_fair(objective)
            && self.ranking.iter().all(|own| own.standing != Standing::Unclear)
    }
}

/// The jobs that a design leaves at the horizon under one condition, if it does not keep up. Where jobs go in turn, the
/// flow times of those done grow with the backlog, and only its trend shows that.
fn piled_up(findings: &Findings, design: &Candidate) -> Option<f64> {
    let (cell, policy) = design.runs[0];
    findings.outline.design_of(cell).traits.horizon?;
    match findings.cells[cell].policies[policy].growing_backlog {
        Some(_) => Some(findings.level(design, Metric::Unfinished)),
        None => findings.left_behind(design),
    }
}

fn rivals(findings: &Findings, ranking: &[Ranked], tail: f64) -> Vec<(usize, usize, Estimate)> {
    let (conditions, objective) = (ranking[0].design.runs.len(), findings.outline.designs[0].objective);
    let tail = tail / conditions as f64;
    let rival = |condition: usize| {
        let ours = ranking[0].design.under(condition);
        let lead = |(rank, own): (usize, &Ranked)| {
            let design = Some(own.design.under(condition)).filter(|design| !design.runs.is_empty())?;
            let difference = findings.difference(&design, &ours, objective);
            let meets = || checks(findings, &design, tail).iter().all(|check| check.is_met && check.is_sure);
            (-objective.cost(difference.mean) > difference.reach(tail) && meets())
                .then_some((condition, rank, difference))
        };
        ranking
            .iter()
            .enumerate()
            .skip(1)
            .filter_map(lead)
            .min_by(|a, b| objective.cost(a.2.mean).total_cmp(&objective.cost(b.2.mean)))
    };
    (0..conditions).filter(|_| conditions > 1 && ranking[0].meets()).filter_map(rival).collect()
}
