//! The scenarios that `fit` writes: one job of each kind, and from an event log a shop that keeps running.

use super::times::time;
use crate::limits::{MACHINES, STEPS};
use crate::report::plain;
use crate::report::words::counted;
use crate::study::ways::{self, Way};
use crate::study::{Case, Fit};
use std::collections::{HashMap, HashSet};

/// In all the empirical distributions together, so that the scenario stays within its limits.
const MOST_VALUES: usize = 1_000_000;

pub(crate) struct Model<'a> {
    pub fits: &'a [Fit],
    pub unit: Option<&'a str>,
    /// Each with its number of machines.
    stages: Vec<(String, usize)>,
    /// Per fit.
    stage_of: Vec<usize>,
    /// Each with the type that it gets.
    routes: Vec<(String, Way)>,
    arrivals: Option<Fit>,
    /// From the log's first start to its last end.
    span: f64,
}

/// JSON's quoting is valid in YAML too, once the characters that YAML refuses are escaped.
fn quoted(text: &str) -> String {
    serde_json::Value::from(plain(text).trim_start_matches('$')).to_string()
}

impl<'a> Model<'a> {
    pub(crate) fn new(fits: &'a [Fit], cases: &[Case], unit: Option<&'a str>) -> Self {
        let (mut stages, mut places) = (Vec::<(String, usize)>::new(), HashMap::new());
        let place = |fit: &Fit| {
            let name = fit.stage.as_deref().unwrap_or("S1");
            let place = *places.entry(name.to_lowercase().replace(' ', "")).or_insert(stages.len());
            stages.extend((place == stages.len()).then(|| (name.into(), 1)));
            place
        };
        let stage_of = Vec::from_iter(fits.iter().map(place));
        let mut visits = vec![Vec::new(); stages.len()];
        cases.iter().flat_map(|case| &case.visits).for_each(|visit| visits[stage_of[visit.group]].push(visit));
        let most = MACHINES / stages.len();
        stages
            .iter_mut()
            .zip(visits)
            .for_each(|(stage, visits)| stage.1 = ways::most_at_once(visits.into_iter()).min(most.max(1)));
        let (mut kinds, mut places) = (Vec::<(&str, Vec<&Case>)>::new(), HashMap::new());
        for case in cases {
            let kind = fits[case.visits[0].group].kind.as_deref().unwrap_or("job");
            let place = *places.entry(kind.to_lowercase().replace(' ', "")).or_insert(kinds.len());
            kinds.resize_with(kinds.len().max(place + 1), || (kind, Vec::new()));
            kinds[place].1.push(case);
        }
        let (mut routes, mut names) = (Vec::new(), HashSet::new());
        for (kind, cases) in kinds {
            let found = ways::ways(&cases);
            let are_several = found.len() > 1;
            for way in found.into_iter().filter(|way| way.steps.len() <= STEPS) {
                let numbered = (1..).map(|number| format!("{kind}-{number}"));
                let name = (!are_several)
                    .then(|| kind.to_string())
                    .into_iter()
                    .chain(numbered)
                    .find(|name| names.insert(name.clone()));
                routes.push((name.unwrap_or_default(), way));
            }
        }
        let gaps = Some(ways::gaps(cases))
            .filter(|gaps| gaps.iter().sum::<f64>() > 1e-3 * gaps.len() as f64 && !routes.is_empty());
        let last = cases.iter().flat_map(|case| &case.visits).map(|visit| visit.end).fold(f64::MIN, f64::max);
        let span = cases.first().map_or(0.0, |first| last - first.visits[0].start);
        Self { fits, unit, stages, stage_of, routes, arrivals: gaps.map(|gaps| Fit::new(None, None, gaps)), span }
    }

    fn stage(&self, group: usize) -> &str {
        &self.stages[self.stage_of[group]].0
    }

    fn head(&self, comment: &str) -> String {
        let stage = |(name, machines): &(String, usize)| match machines {
            1 => format!("  - name: {}\n", quoted(name)),
            _ => {
                format!("  - {{name: {}, machines: {machines}}}  # the most that were at work at once\n", quoted(name))
            }
        };
        let unit = self.unit.map_or(String::new(), |unit| format!("time_unit: {unit}\n"));
        format!("# {comment}\n{unit}stages:\n{}", String::from_iter(self.stages.iter().map(stage)))
    }

    fn routes(&self) -> String {
        let count: usize = self.routes.iter().map(|route| route.1.steps.len()).sum();
        let mut text = String::from("routes:\n");
        for (kind, way) in &self.routes {
            // A step's name must differ from the words for a route's ends.
            let name = |place: usize| match (self.stage(way.steps[place].group), way.steps[place].visit) {
                (stage, 1) if !["done", "scrap"].contains(&stage) => quoted(stage),
                (stage, visit) => quoted(&format!("{stage}, visit {visit}")),
            };
            text += &format!("  {}:  # {}\n", quoted(kind), counted(way.cases as u64, "case"));
            for (place, step) in way.steps.iter().enumerate() {
                let ((time, reason), stage) =
                    (time(&self.fits[step.group], Some(MOST_VALUES / count)), quoted(self.stage(step.group)));
                let target = |next: Option<usize>| next.map_or("done".into(), name);
                let following = Some(place + 1).filter(|&next| next < way.steps.len());
                // Rounded down, with the rest for the last, so that they add up to 1.
                let mut shares =
                    Vec::from_iter(step.onward.keys().map(|&next| (next, (1e6 * step.chance(next)) as u32)));
                let rest = 1_000_000 - shares.iter().map(|share| share.1).sum::<u32>();
                shares.iter_mut().rev().take(1).for_each(|last| last.1 += rest);
                let chances = Vec::from_iter(
                    shares.iter().map(|share| format!("{}: {}", target(share.0), f64::from(share.1) / 1e6)),
                );
                let then = match shares[..] {
                    [(next, _)] if next == following => String::new(),
                    [(next, _)] => format!(", then: {}", target(next)),
                    _ => format!(", then: {{{}}}", chances.join(", ")),
                };
                let named = if name(place) == stage { String::new() } else { format!(", name: {}", name(place)) };
                text += &format!("    - {{at: {stage}{named}, time: {time}{then}}}  # {reason}\n");
            }
        }
        text
    }

    /// A scenario with one job of each type.
    pub(crate) fn times(&self) -> String {
        if !self.routes.is_empty() {
            let jobs = self.routes.iter().map(|route| format!("  - {{id: {0}, type: {0}}}\n", quoted(&route.0)));
            let head = self.head("Times and routes fitted by `shopsim fit`. Give each job a `quantity`.");
            return format!("{head}{}jobs:\n{}", self.routes(), String::from_iter(jobs));
        }
        let mut text = self
            .head("Times fitted by `shopsim fit`. Check the order of the stages, and give each job a `quantity`.")
            + "jobs:\n";
        let (mut kinds, mut places) = (Vec::<Vec<usize>>::new(), HashMap::new());
        for (group, fit) in self.fits.iter().enumerate() {
            let place = *places
                .entry(fit.kind.as_ref().map(|kind| kind.to_lowercase().replace(' ', "")))
                .or_insert(kinds.len());
            kinds.resize_with(kinds.len().max(place + 1), Vec::new);
            kinds[place].push(group);
        }
        for groups in kinds {
            let named = |kind: &str| format!("  - id: {0}\n    type: {0}\n    times:\n", quoted(kind));
            text += &self.fits[groups[0]].kind.as_deref().map_or("  - times:\n".into(), named);
            for group in groups {
                let (time, reason) = time(&self.fits[group], Some(MOST_VALUES / self.fits.len()));
                text += &format!("      {}: {time}  # {reason}\n", quoted(self.stage(group)));
            }
        }
        text
    }

    /// A scenario in which jobs arrive as the log's cases did.
    pub(crate) fn running(&self) -> Option<String> {
        let arrivals = self.arrivals.as_ref()?;
        // A stream takes bounds for a job's data, and not for a draw.
        let (gap, reason) = match time(arrivals, Some(MOST_VALUES / 10)) {
            (bounds, reason) if bounds.starts_with('[') => (
                format!("{{dist: empirical, values: {:?}}}", arrivals.times),
                reason.replace("these are their bounds", "empirical"),
            ),
            other => other,
        };
        let mix =
            Vec::from_iter(self.routes.iter().map(|(kind, way)| format!("{}: {}", quoted(kind), way.cases))).join(", ");
        Some(format!(
            "{}{}horizon: {}  # as long as the log\njobs:\n  generate:\n    type: {{{mix}}}\n    \
             # From one case's first start to the next one's. Closed hours count, and waits before the first start do not show.\n    \
             interarrival: {gap}  # {reason}\n",
            self.head(
                "A model of the log, by `shopsim fit`. A log shows no shifts, breakdowns or spare machines: add those."
            ),
            self.routes(),
            self.span.ceil()
        ))
    }

    /// What was learnt beside the times, if anything.
    pub(crate) fn summary(&self) -> Option<String> {
        let gaps = &self.arrivals.as_ref()?.times;
        let mean = gaps.iter().sum::<f64>() / gaps.len() as f64;
        let mean = crate::words::decimal(mean, crate::report::words::decimals_for([mean], 3));
        let forks = self.routes.iter().flat_map(|route| &route.1.steps).filter(|step| step.onward.len() > 1).count();
        let forks = if forks == 0 { String::new() } else { format!(" with {}", counted(forks as u64, "fork")) };
        let unit = self.unit.map_or(String::new(), |unit| format!(" {unit}"));
        Some(format!(
            "{}{forks}, and an arrival every {mean}{unit} on average",
            counted(self.routes.len() as u64, "route")
        ))
    }
}
