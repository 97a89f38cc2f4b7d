//! The built-in policies by name, with the shops that each suits.

use super::{Assigner, Behaviour, Entry, Foresight, Options, Plan, Rule, Sequencer};
use super::{assign, gilmore_gomory, johnson, lda, packing, partition::Partition, rules, sorting};
use crate::engine::{Asks, Dispatch, Features, Floor, Ranking, Urgency, Waiting};
use std::sync::Arc;

pub(crate) type SequenceEntry = Entry<Arc<dyn Sequencer>>;

pub(crate) fn sequence<S: Sequencer + 'static>(name: &str, about: &str, make: fn(&Options) -> S) -> SequenceEntry {
    Entry::new(name, about, move |options| Arc::new(make(options)) as Arc<dyn Sequencer>)
        .with(Behaviour::seeing(Foresight::Sorts))
}

pub(crate) fn sequences() -> Vec<SequenceEntry> {
    let lots = Behaviour { draws_lots: true, ..Behaviour::default() };
    let tries_orders = Behaviour::seeing(Foresight::Searches);
    vec![
        sequence("listed", "the order in the file", |_| sorting::listed).with(Behaviour::default()),
        sequence("random", "a new random order in each replication", |_| sorting::shuffled).with(lots),
        sequence("spt", "shortest first, by total work or by one `stage`", |o| sorting::by_time(o.stage, 1.0))
            .taking(&["stage"]),
        sequence("lpt", "longest first, by total work or by one `stage`", |o| sorting::by_time(o.stage, -1.0))
            .taking(&["stage"]),
        sequence("edd", "earliest due date first", |_| sorting::by_due_date).needing(due_dates),
        sequence("johnson", "Johnson's rule for two stages, or three reduced to two", |_| johnson::Johnson)
            .needing(two_or_three_stages),
        sequence("johnson_multi", "Johnson's rule carried over to any number of stages", |_| johnson::multi)
            .needing(several_stages),
        sequence("johnson_per_machine", "Johnson's rule on time per machine of a bank", |_| johnson::per_machine)
            .needing(two_stages),
        sequence("johnson_typed", "Johnson's rule with ties broken by job type", |_| johnson::typed)
            .needing(two_stages),
        sequence("palmer", "Palmer's slope index", |_| sorting::palmer).needing(one_direction),
        sequence("cds", "Campbell, Dudek and Smith: the best of several Johnson orders", |_| johnson::Cds)
            .with(tries_orders)
            .needing(several_stages),
        sequence("gupta", "Gupta's index", |_| sorting::gupta).needing(several_stages),
        sequence("gilmore_gomory", "the best order for two no-wait machines", |_| gilmore_gomory::whole_shop)
            .with(tries_orders)
            .needing(two_stages),
        sequence("lda", "least deviation, for two no-wait banks", |_| lda::least_deviation)
            .with(tries_orders)
            .needing(two_stages),
        sequence("partition_lpt", "splits two no-wait banks into sub-shops, filled by LPT", |_| {
            Partition(packing::longest_first)
        })
        .with(tries_orders)
        .needing(sub_shops),
        sequence("partition_dual", "the same, filled by Hochbaum and Shmoys' dual approximation", |_| {
            Partition(packing::dual_approximation)
        })
        .with(tries_orders)
        .needing(sub_shops),
    ]
}

pub(crate) fn assigners() -> Vec<Entry<Option<Arc<dyn Assigner>>>> {
    let entry = |name, about, rule: fn(&Plan, usize, &[f64]) -> usize| {
        Entry::new(name, about, move |_| Some(Arc::new(rule) as Arc<dyn Assigner>))
    };
    vec![
        Entry::new("earliest_free", "whichever machine comes free first (default)", |_| None),
        entry("type_fix", "the first machine that may run the job", assign::type_fix),
        entry("first_fit", "the first later machine with less load than that one", assign::first_fit),
        entry("best_fit", "the machine with the least load", assign::best_fit),
        entry("random", "any machine that may run the job", assign::at_random)
            .with(Behaviour { draws_lots: true, ..Behaviour::default() }),
    ]
}

struct Ranked<F>(Ranking, F);

impl<F: Fn(&Waiting) -> f64 + Send + Sync> Dispatch for Ranked<F> {
    fn priority(&self, job: &Waiting) -> f64 {
        self.1(job)
    }

    fn ranking(&self) -> Ranking {
        self.0
    }
}

fn by(urgency: Urgency) -> Rule {
    Rule::Other(Arc::new(urgency), Asks::Urgency(urgency))
}

pub(crate) fn rules() -> Vec<Entry<Rule>> {
    use Ranking::*;
    fn entry(
        name: &'static str,
        about: &'static str,
        ranking: Ranking,
        priority: impl Fn(&Waiting) -> f64 + Copy + Send + Sync + 'static,
    ) -> Entry<Rule> {
        Entry::new(name, about, move |_| Rule::Other(Arc::new(Ranked(ranking, priority)), Asks::Nothing))
    }
    vec![
        Entry::new("fifo", "first in, first out (default)", |_| Rule::Fifo),
        entry("lifo", "last in, first out", Fixed, |job| -job.since()),
        Entry::new("sequence", "earliest in the sequence", |_| Rule::Sequence),
        entry("spt", "shortest operation", Fixed, |job| job.time()),
        entry("lpt", "longest operation", Fixed, |job| -job.time()),
        entry("edd", "earliest due date", Fixed, |job| job.due().unwrap_or(f64::INFINITY)).needing(due_dates),
        entry("wspt", "shortest operation per unit of weight", Fixed, |job| job.ticks() / job.weight()),
        entry("slack", "least time to spare before the due date", Fixed, rules::slack).needing(due_dates),
        Entry::new("critical_ratio", "least time left per unit of work left", |_| by(Urgency::CriticalRatio))
            .needing(due_dates),
        entry("least_work", "least work left", Fixed, |job| job.work_left()),
        entry("most_work", "most work left", Fixed, |job| -job.work_left()),
        entry("fewest_steps", "fewest operations left", Fixed, |job| job.steps_left()),
        entry("most_steps", "most operations left", Fixed, |job| -job.steps_left()),
        entry("next_queue", "least work waiting at the job's next stage", Changing, |job| job.next_queue()),
        Entry::new("atc", "apparent tardiness cost, looking ahead `k` (2) mean times", |o| {
            by(Urgency::ApparentCost { look_ahead: o.k.unwrap_or(2.0), setup_scale: None })
        })
        .taking(&["k"])
        .needing(due_dates),
        Entry::new("atcs", "the same, shunning setups by `k2` (1) mean setups", |o| {
            by(Urgency::ApparentCost { look_ahead: o.k.unwrap_or(2.0), setup_scale: o.k2.or(Some(1.0)) })
        })
        .taking(&["k", "k2"]),
        Entry::new("least_setup", "shortest setup", |_| by(Urgency::LeastSetup)),
        Entry::new("least_deviation", "ends closest to when the next no-wait stage is free", |_| {
            Rule::Other(Arc::new(rules::deviation), Asks::Bookings)
        })
        .needing(no_wait),
        entry("random", "a random priority for each job at each stage", Fixed, |job| job.lot())
            .with(Behaviour { dispatches_at_random: true, ..Behaviour::default() }),
    ]
}

fn require(holds: bool, cause: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(cause()) }
}

pub(crate) fn one_direction(floor: &Floor) -> Result<(), String> {
    require(!floor.has(Features::ROUTED), || {
        let search = if floor.streams.is_some() { "" } else { ", or `optimize`" };
        format!(
            "it is for flow shops, and here jobs take routes of their own; use a dispatch rule such as `spt` or `most_work`{search}"
        )
    })
}

fn stages(floor: &Floor, allowed: std::ops::RangeInclusive<usize>, words: &str) -> Result<(), String> {
    one_direction(floor)?;
    let count = floor.shop.stages.len();
    let instead = if count == 1 { "`spt` or `lpt`" } else { "`johnson_multi`, `cds` or `neh`" };
    require(allowed.contains(&count), || format!("it needs {words} stages and this shop has {count}; use {instead}"))
}

fn two_stages(floor: &Floor) -> Result<(), String> {
    stages(floor, 2..=2, "two")
}

fn two_or_three_stages(floor: &Floor) -> Result<(), String> {
    stages(floor, 2..=3, "two or three")
}

fn several_stages(floor: &Floor) -> Result<(), String> {
    stages(floor, 2..=usize::MAX, "two or more")
}

fn sub_shops(floor: &Floor) -> Result<(), String> {
    two_stages(floor)?;
    require(floor.shop.machines_of(1).len() >= floor.shop.machines_of(0).len(), || {
        "it needs at least as many machines at the second stage as at the first; use `lda`".into()
    })?;
    require(floor.is_open_to_all() && !floor.has(Features::SKIPS), || {
        "it needs every job to visit both stages and to suit every machine; use `lda` or `neh`".into()
    })
}

fn due_dates(floor: &Floor) -> Result<(), String> {
    require(floor.jobs.has_due_dates(), || "it needs due dates and no job has one; add `due`, or use `spt`".into())
}

fn no_wait(floor: &Floor) -> Result<(), String> {
    require(floor.shop.has_no_wait(), || "it needs a stage with `no_wait: true`; use `spt` or `fifo`".into())
}
