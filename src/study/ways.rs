//! What the cases of a log show beside their times: the routes with their chances, the arrivals and the machines.

use std::collections::{BTreeMap, HashMap};

/// With more different routes than this, a type gets chances from step to step whatever they lose.
const MOST_VARIANTS: usize = 20;

pub(crate) struct Visit {
    /// Its type and stage, as the place of their times.
    pub group: usize,
    pub start: f64,
    pub end: f64,
}

pub(crate) struct Case {
    /// In order of their starts.
    pub visits: Vec<Visit>,
    /// Whether none of its operations is missing.
    pub is_whole: bool,
}

/// A route that some cases of one type took.
pub(crate) struct Way {
    pub cases: usize,
    pub steps: Vec<WayStep>,
}

pub(crate) struct WayStep {
    pub group: usize,
    /// Which visit to its stage it is, from 1.
    pub visit: usize,
    /// The steps that followed it, or `None` for the end, each with how often.
    pub onward: BTreeMap<Option<usize>, usize>,
}

impl WayStep {
    pub(crate) fn chance(&self, next: Option<usize>) -> f64 {
        self.onward.get(&next).map_or(0.0, |&count| count as f64 / self.onward.values().sum::<usize>() as f64)
    }
}

/// A sequence of groups, and how many cases went through it.
type Variant = (Vec<usize>, usize);

/// The routes of cases that are all of one type, the commonest first.
pub(crate) fn ways(cases: &[&Case]) -> Vec<Way> {
    let mut counts = HashMap::<Vec<usize>, usize>::new();
    let has_whole = cases.iter().any(|case| case.is_whole);
    for case in cases.iter().filter(|case| case.is_whole || !has_whole) {
        *counts.entry(case.visits.iter().map(|visit| visit.group).collect()).or_default() += 1;
    }
    let mut variants = Vec::from_iter(counts);
    variants.sort_by(|a, b| b.1.cmp(&a.1).then(a.0.len().cmp(&b.0.len())).then(a.0.cmp(&b.0)));
    // A route has one first step.
    let mut by_first = BTreeMap::<usize, Vec<Variant>>::new();
    variants.into_iter().for_each(|variant| by_first.entry(variant.0[0]).or_default().push(variant));
    let split = |variants: Vec<Variant>| match chain(&variants) {
        (_, share) if share < 0.8 && variants.len() <= MOST_VARIANTS => {
            variants.chunks(1).map(|one| chain(one).0).collect()
        }
        (way, _) => vec![way],
    };
    let mut ways = Vec::from_iter(by_first.into_values().flat_map(split));
    ways.sort_by_key(|way| std::cmp::Reverse(way.cases));
    ways
}

/// One route with chances, and the share of its jobs that would go a way that some case went.
fn chain(variants: &[Variant]) -> (Way, f64) {
    // Visits that every case makes are steps of their own; further ones are rework, and lead back.
    let mut least = HashMap::<usize, usize>::new();
    for (groups, _) in variants {
        let mut own = HashMap::<usize, usize>::new();
        groups.iter().for_each(|&group| *own.entry(group).or_default() += 1);
        own.into_iter().for_each(|(group, count)| {
            _ = least.entry(group).and_modify(|least| *least = count.min(*least)).or_insert(count)
        });
    }
    let (mut steps, mut places, mut paths) = (Vec::<WayStep>::new(), HashMap::new(), Vec::new());
    for (groups, count) in variants {
        let (mut visits, mut path) = (HashMap::<usize, usize>::new(), Vec::new());
        for &group in groups {
            let visit = least[&group].min(*visits.entry(group).and_modify(|visit| *visit += 1).or_insert(1));
            let place = *places.entry((group, visit)).or_insert(steps.len());
            steps.extend((place == steps.len()).then(|| WayStep { group, visit, onward: BTreeMap::new() }));
            path.push(place);
        }
        for (index, &place) in path.iter().enumerate() {
            *steps[place].onward.entry(path.get(index + 1).copied()).or_default() += count;
        }
        paths.push(path);
    }
    let chance = |path: &Vec<usize>| {
        (0..path.len()).map(|index| steps[path[index]].chance(path.get(index + 1).copied())).product::<f64>()
    };
    let share = paths.iter().map(chance).sum();
    (Way { cases: variants.iter().map(|variant| variant.1).sum(), steps }, share)
}

/// The times from each case's first start to the next one's.
pub(crate) fn gaps(cases: &[Case]) -> Vec<f64> {
    cases.windows(2).map(|pair| (1e6 * (pair[1].visits[0].start - pair[0].visits[0].start)).round() / 1e6).collect()
}

/// The most of these that were under way at once.
pub(crate) fn most_at_once<'a>(visits: impl Iterator<Item = &'a Visit>) -> usize {
    let mut changes = Vec::from_iter(
        visits.filter(|visit| visit.end > visit.start).flat_map(|visit| [(visit.start, 1), (visit.end, -1)]),
    );
    changes.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let counts = changes.iter().scan(0i64, |count, change| {
        *count += change.1;
        Some(*count)
    });
    counts.max().unwrap_or(0).max(1) as usize
}
