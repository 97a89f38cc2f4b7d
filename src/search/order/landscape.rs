//! Picks the quickest way to try a job in every place of an order.

use super::changeovers::Changeovers;
use super::goal::Goal;
use super::greedy::Landscape;
use super::simulated::Simulated;
use super::slots::Slots;
use super::taillard;
use crate::model::Metric::Makespan;

pub(super) fn landscape<'a>(goal: &'a Goal<'a>) -> Box<dyn Landscape + 'a> {
    match (goal.classic_line(Makespan), &goal.line) {
        (Some(line), _) if line.is_unlimited() || line.is_blocking() => taillard::landscape(goal, line),
        (_, Some(line)) if Slots::covers(goal.metric) => Box::new(Slots::new(goal, line)),
        _ => Changeovers::of(goal)
            .map_or_else(|| Box::new(Simulated::new(goal)) as Box<dyn Landscape>, |land| Box::new(land)),
    }
}
