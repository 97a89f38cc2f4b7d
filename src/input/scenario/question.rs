//! `decide`, `precision`, and the requirements that rule cells out before they run.

use super::factors::Factors;
use super::own_metrics::{sides, without_percent};
use crate::input::fault::{Read, Within};
use crate::input::node::{Fields, Node};
use crate::input::scope::Scope;
use crate::model::Formula;
use crate::study::{Outline, Question, candidates};
use crate::words::{instead, quoted};
use std::collections::HashSet;

/// The values that all designs together keep for comparing them.
const KEPT_VALUES: u64 = 30_000_000;

pub(super) fn requirements<'a>(fields: Fields<'a>) -> &'a [Node] {
    fields.get("require").map_or(&[], Node::one_or_many)
}

pub(super) fn question(fields: Fields, factors: &Factors, races: bool) -> Read<Option<Question>> {
    let factor = |node: &Node| {
        let name = node.text()?;
        factors.place_of(name).ok_or_else(|| {
            node.fault(match name {
                "realization" => {
                    "nobody chooses how times fall, so the realization is a condition; leave it out".into()
                }
                _ if factors.names().next().is_none() => {
                    format!("there is no factor {}; add it under `factors`", quoted(name))
                }
                _ => format!("there is no factor {}; {}", quoted(name), instead(name, factors.names())),
            })
        })
    };
    let decided = fields.read("decide", |node| node.one_or_many().iter().map(factor).collect::<Read<Vec<_>>>())?;
    let (is_asked, mut seen) = (decided.is_some() || !requirements(fields).is_empty(), HashSet::new());
    let decided = Vec::from_iter(decided.into_iter().flatten().filter(|&factor| seen.insert(factor)));
    Ok(is_asked.then_some(Question { races: races && !decided.is_empty(), decided }))
}

/// For a requirement over factors alone: whether it holds, and the names in it.
pub(super) fn of_factors(node: &Node, scope: &Scope) -> Read<Option<(bool, Vec<String>)>> {
    let ((left, sign, right), mut names) = (sides(node)?, Vec::new());
    let mut value = |side: &str| {
        let formula = Formula::parse(&without_percent(side), &mut |name| {
            names.push(name.to_string());
            scope.value(name)
        });
        formula.ok().map(|formula| formula.finite_value(|&value| value).map_err(|cause| node.fault(cause))).transpose()
    };
    let Some((left, right)) = value(left)?.zip(value(right)?) else { return Ok(None) };
    let is_level = (left - right).abs() <= 1e-12 * left.abs().max(right.abs());
    let holds = if is_level { sign.ends_with('=') } else { sign.starts_with(if left < right { '<' } else { '>' }) };
    Ok(Some((holds, names)))
}

/// The combinations of the factors that the requirements let run. A design that one of them rules out under some
/// condition is out under all.
pub(super) fn allowed(fields: Fields, factors: &Factors, question: Option<&Question>) -> Read<Vec<usize>> {
    let (mut allowed, decided) = (Vec::from_iter(0..factors.designs()), question.map_or(&[][..], |own| &own.decided));
    let design = |index: usize| {
        let levels = factors.combination(index).0;
        Vec::from_iter(decided.iter().map(|&factor| levels[factor]))
    };
    let (mut conditions, mut designs, mut last) = (HashSet::new(), HashSet::new(), None);
    for is_of_designs in [false, true] {
        for (&index, node) in
            allowed.iter().flat_map(|index| requirements(fields).iter().map(move |node| (index, node)))
        {
            let Some((false, names)) = of_factors(node, &factors.combination(index).1).within(|| "`require`")? else {
                continue;
            };
            match names.iter().any(|name| factors.place_of(name).is_some_and(|factor| decided.contains(&factor))) {
                true if is_of_designs => _ = designs.insert(design(index)),
                true => continue,
                false => _ = conditions.insert(index),
            }
            last = Some(node);
        }
        allowed
            .retain(|index| !conditions.contains(index) && (designs.is_empty() || !designs.contains(&design(*index))));
    }
    match last.filter(|_| allowed.is_empty()) {
        Some(node) => {
            Err(node.fault("`require`: no combination of the factors is left to run; ease this, or add levels"))
        }
        None => Ok(allowed),
    }
}

/// Makes the designs of a study fit to be compared with each other.
pub(super) fn settle(outline: &mut Outline, root: &Node) -> Read<()> {
    let Some(node) = ["decide", "require", "precision"].iter().find_map(|key| Fields(root).get(key)) else {
        return Ok(());
    };
    if !outline.has_one_objective() {
        return Err(
            node.fault("the cells have different objectives, and so cannot be compared; name one `objective` for all")
        );
    } else if candidates(outline).is_empty() {
        return Err(node.fault("no policy is common to all the conditions; list the `policies` to compare"));
    }
    let random = outline.designs.iter().filter(|design| design.random).map(|design| design.replications).min();
    let replications = random.unwrap_or(1);
    outline.designs.iter_mut().for_each(|design| design.replications = replications);
    let series = (0..outline.cells.len())
        .map(|cell| outline.design_of(cell))
        .map(|own| own.policies.len() * (1 + own.requirements.len()));
    outline.kept = (KEPT_VALUES / series.sum::<usize>() as u64).clamp(64, 10_000);
    Ok(())
}
