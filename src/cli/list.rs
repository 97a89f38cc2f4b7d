//! `shopsim list`: the names that a scenario can use.

use super::init::EXAMPLES;
use crate::model::{Metric, Realization};
use crate::policy::{Entry, Registry};

fn section<'a>(title: &str, entries: impl Iterator<Item = (&'a str, &'a str)>) -> String {
    format!("{title}\n{}", entries.map(|(name, about)| format!("  {name:<21} {about}\n")).collect::<String>())
}

fn named<T>(entries: &[Entry<T>]) -> impl Iterator<Item = (&str, &str)> {
    entries.iter().map(|entry| (entry.name.as_str(), entry.about.as_str()))
}

pub(super) fn list(registry: &Registry) -> String {
    let sections = [
        section("Sequences (sequence:), the order at the first stage", named(&registry.sequences)),
        section("Assignment rules (assign:), the machine at the first stage", named(&registry.assigners)),
        section("Dispatch rules (dispatch:), the choice among waiting jobs; or {formula: …}", named(&registry.rules)),
        section("Plans (schedule:), each machine's own order; or {file: …}", named(&registry.planners)),
        section(
            "Realizations (realization:), how times fall between bounds",
            Realization::ALL.iter().map(|shape| (shape.name(), shape.about())),
        ),
        section("Metrics (objective:)", Metric::objectives().map(|metric| (metric.key(), metric.about()))),
        section("Examples (shopsim init NAME)", EXAMPLES.iter().map(|example| (example.name, example.about))),
    ];
    sections.join("\n")
}
