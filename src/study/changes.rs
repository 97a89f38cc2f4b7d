//! The single changes that `shopsim improve` tries on a shop.

use super::{Design, DesignOutline, JobSource};
use crate::model::{
    Jobs, Machine, Operation, Recipe, Routing, Setup, SetupTable, Shop, StepRules, Time, Work, WorkRecipe,
};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Measure {
    AddMachine,
    Faster,
    AddPlace,
    HalveSetups,
    HalveRepairs,
    AddResource,
    AddCard,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Change {
    pub measure: Measure,
    /// The name of a stage or of a resource, or `wip_limit`.
    pub target: String,
}

impl Change {
    pub(crate) fn key(&self) -> &'static str {
        ["add_machine", "faster", "add_place", "halve_setups", "halve_repairs", "add_resource", "add_card"]
            [self.measure as usize]
    }

    pub(crate) fn in_words(&self) -> String {
        let target = &self.target;
        match self.measure {
            Measure::AddMachine => format!("one more machine at {target}"),
            Measure::Faster => format!("10% more speed at {target}"),
            Measure::AddPlace => format!("one more place before {target}"),
            Measure::HalveSetups => format!("setups half as long at {target}"),
            Measure::HalveRepairs => format!("repairs half as long at {target}"),
            Measure::AddResource => format!("one more {target}"),
            Measure::AddCard => "one more job under the wip_limit".into(),
        }
    }

    /// All that the shop has room for. A plan of the user's own names its machines, and would leave a new one idle.
    pub(super) fn all(design: &Design, policy: usize) -> Vec<Self> {
        let (shop, policy, mut changes) = (&design.shop, &design.policies[policy], Vec::new());
        let has_own_plan = policy.kept.is_some() || policy.planner.as_ref().is_some_and(|planner| planner.is_given());
        let mut has_step_setups = vec![false; shop.stages.len()];
        changed_jobs(&design.jobs, &mut |operation| {
            has_step_setups[operation.stage as usize] |=
                operation.rules.as_ref().is_some_and(|rules| rules.setup.is_some());
        });
        for (index, stage) in shop.stages.iter().enumerate() {
            let any = |has: fn(&Machine) -> bool| shop.machines_of(index).iter().any(has);
            let measures = [
                (Measure::AddMachine, !stage.is_unlimited && !has_own_plan),
                (Measure::Faster, true),
                (Measure::AddPlace, stage.buffer.is_some() && !stage.no_wait),
                (Measure::HalveSetups, has_step_setups[index] || any(|machine| machine.setup.is_some())),
                (Measure::HalveRepairs, any(|machine| machine.failures.is_some())),
            ];
            changes.extend(
                measures.into_iter().filter(|own| own.1).map(|own| Self { measure: own.0, target: stage.name.clone() }),
            );
        }
        changes
            .extend(shop.resources.iter().map(|own| Self { measure: Measure::AddResource, target: own.name.clone() }));
        changes.extend(shop.wip_limit.map(|_| Self { measure: Measure::AddCard, target: "wip_limit".into() }));
        changes
    }

    /// A shop that lacks the target stays as it is.
    pub(super) fn apply(&self, design: &mut Design, outline: &mut DesignOutline) {
        let shop = Arc::make_mut(&mut design.shop);
        let stage = shop.stages.iter().position(|stage| stage.name == self.target);
        let bank = stage.map_or(0..0, |stage| shop.stages[stage].machines.clone());
        match (self.measure, stage) {
            (Measure::AddResource, _) => {
                shop.resources.iter_mut().filter(|own| own.name == self.target).for_each(|own| own.count += 1)
            }
            (Measure::AddCard, _) => shop.wip_limit = shop.wip_limit.map(|cards| cards + 1),
            (_, None) => {}
            (Measure::Faster, _) => shop.machines[bank].iter_mut().for_each(|machine| machine.speed *= 1.1),
            (Measure::AddPlace, Some(stage)) => {
                shop.stages[stage].buffer = shop.stages[stage].buffer.map(|places| places + 1)
            }
            (Measure::HalveRepairs, _) => {
                let failures = shop.machines[bank].iter_mut().flat_map(|machine| &mut machine.failures);
                failures.for_each(|failures| failures.repair = failures.repair.halved());
            }
            (Measure::HalveSetups, Some(stage)) => {
                shop.machines[bank]
                    .iter_mut()
                    .flat_map(|machine| &mut machine.setup)
                    .for_each(|setup| halve(Arc::make_mut(setup)));
                design.jobs = changed_jobs(&design.jobs, &mut |operation| {
                    if let Some(rules) =
                        operation.rules.clone().filter(|rules| rules.setup.is_some() && operation.is_at(stage))
                    {
                        operation.rules = Some(Arc::new(StepRules {
                            setup: rules.setup.as_ref().map(Time::halved),
                            ..(*rules).clone()
                        }));
                    }
                });
            }
            (Measure::AddMachine, Some(stage)) => design.jobs = add_machine(shop, &design.jobs, stage),
        }
        outline.machines = shop.machines.iter().map(|machine| (machine.stage, machine.name.clone())).collect();
        outline.resources = shop.resources.iter().map(|own| (own.count, own.name.clone())).collect();
        outline.traits.wip_limit = shop.wip_limit;
    }
}

fn halve(setup: &mut Setup) {
    fn table<Key>(table: &mut SetupTable<Key>) {
        match table {
            SetupTable::Plain(time) => *time = time.halved(),
            SetupTable::ByType(times) => times.values_mut().for_each(|time| *time = time.halved()),
        }
    }
    table(&mut setup.initial);
    table(&mut setup.change);
}

/// The new machine is like the stage's last one, and is not down at the start.
fn add_machine(shop: &mut Shop, jobs: &JobSource, stage: usize) -> JobSource {
    let end = shop.stages[stage].machines.end;
    let last = &shop.machines[end - 1];
    shop.machines.insert(end, Machine { name: format!("{} (new)", last.name), down_until: 0, ..last.clone() });
    shop.stages[stage].machines.end += 1;
    shop.stages[stage + 1..]
        .iter_mut()
        .for_each(|later| later.machines = later.machines.start + 1..later.machines.end + 1);
    let mut jobs = changed_jobs(jobs, &mut |operation| match &operation.work {
        Work::ByMachine(times) if operation.is_at(stage) => {
            operation.work = Work::ByMachine(times.iter().chain(times.last()).cloned().collect())
        }
        _ => {}
    });
    match &mut jobs {
        JobSource::Listed(jobs) => {
            let running = Arc::make_mut(jobs).progress.values_mut().flat_map(|progress| &mut progress.running);
            running.for_each(|running| running.machine += usize::from(running.machine >= end));
        }
        JobSource::Drawn(recipe) | JobSource::Streamed(recipe) => {
            for stream in &mut Arc::make_mut(recipe).streams {
                if let Routing::Times(times) = &mut stream.routing
                    && let Some(WorkRecipe::ByMachine(each)) = &mut times[stage]
                {
                    each.extend(each.last().cloned());
                }
            }
        }
    }
    jobs
}

fn changed_jobs(source: &JobSource, change: &mut dyn FnMut(&mut Operation)) -> JobSource {
    let mut changed = |recipe: &Recipe| {
        let mut recipe = recipe.clone();
        for stream in &mut recipe.streams {
            if let Routing::Given(routes) = &mut stream.routing {
                routes.iter_mut().for_each(|route| Arc::make_mut(&mut route.0).iter_mut().for_each(&mut *change));
            }
        }
        Arc::new(recipe)
    };
    match source {
        JobSource::Drawn(recipe) => JobSource::Drawn(changed(recipe)),
        JobSource::Streamed(recipe) => JobSource::Streamed(changed(recipe)),
        JobSource::Listed(jobs) => {
            let mut jobs = Jobs::clone(jobs);
            jobs.operations.iter_mut().for_each(change);
            JobSource::Listed(Arc::new(jobs))
        }
    }
}
