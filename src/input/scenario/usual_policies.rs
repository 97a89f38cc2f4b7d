//! What is compared when a scenario names no policies.

use crate::engine::Floor;
use crate::policy::insertion_cost;

/// As YAML. `decisions` is how often each policy has to settle an order in the whole study.
pub(super) fn usual(floor: &Floor, decisions: f64) -> String {
    let (shop, jobs) = (&floor.shop, &floor.jobs);
    let arrive = jobs.has_releases();
    let two_stages = shop.stages.len() == 2;
    let plain_line = shop.machines.len() == shop.stages.len() && floor.flows_freely();
    let affordable = insertion_cost(floor) * decisions < 1e9
        || plain_line && (jobs.len() * jobs.operations.len()) as f64 * decisions < 1e8 && !arrive;
    let candidates = [
        (true, "listed"),
        (arrive, "fifo"),
        (!arrive, "spt"),
        (arrive, "{name: shortest operation, dispatch: spt}"),
        (jobs.has_due_dates() && !arrive, "edd"),
        (jobs.has_due_dates() && arrive, "{name: edd, dispatch: edd}"),
        (jobs.has_due_dates(), "atc"),
        (shop.has_setups(), "least_setup"),
        (!arrive && shop.stages.len() == 1, "lpt"),
        (!arrive && two_stages, "johnson"),
        (!arrive && two_stages && shop.has_no_wait(), "lda"),
        (!arrive && shop.stages.len() > 2, "palmer"),
        (affordable, "neh"),
        (affordable && decisions <= 2.0, "{sequence: optimize, effort: 0.3}"),
    ];
    format!(
        "[{}]",
        candidates.iter().filter(|candidate| candidate.0).map(|candidate| candidate.1).collect::<Vec<_>>().join(", ")
    )
}
