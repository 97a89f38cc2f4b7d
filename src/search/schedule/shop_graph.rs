//! Between a floor and its disjunctive graph. Frozen work is left out, and holds up the rest by its ends.

use super::desk::Desk;
use super::graph::{Aim, Chain, Charge, Grains, Layout, Network, Station, Task};
use crate::engine::{Features, Floor, Hazard, Slot};
use crate::model::{Metric, Phase, TICKS_PER_UNIT, Ticks, Time, round_ticks};
use crate::policy::bound::common_grain;
use crate::random::Sampler;
use std::{collections::HashMap, sync::Arc};

/// In a table of setups, and in all of a shop's.
const MOST_SETUPS: usize = 20_000_000;
/// The sum of all times in grains, which leaves room for tails in a [`Grains`].
const MOST_GRAINS: f64 = 2e8;

pub(super) struct ShopGraph {
    pub network: Network,
    pub aim: Aim,
    /// Per task and option, its operation and machine.
    pub meanings: Vec<Vec<(usize, usize)>>,
    /// Per chain.
    pub jobs: Vec<usize>,
    pub grain: f64,
    /// Whether the graph has all the rules of the floor, and its aim is the objective.
    pub is_exact: bool,
    /// Turns a longest path into the objective, in ticks, where that is exact.
    offset: Option<Ticks>,
    frozen: Vec<Slot>,
}

/// What the graph describes, if the downtime is only failures at random and the pace only speeds.
const DESCRIBED: Features = Features::BANKS
    .union(Features::UNLIMITED)
    .union(Features::TRANSPORT)
    .union(Features::TRAVEL)
    .union(Features::SETUPS)
    .union(Features::STEP_TIMES)
    .union(Features::ELIGIBILITY)
    .union(Features::RELEASES)
    .union(Features::SKIPS)
    .union(Features::ROUTED)
    .union(Features::EITHER)
    .union(Features::LOTS)
    .union(Features::BRANCHES)
    .union(Features::RUNNING)
    .union(Features::STEPWISE)
    .union(Features::PACE)
    .union(Features::DOWNTIME);

fn is_described(floor: &Floor) -> bool {
    let is_plain = floor.shop.machines.iter().all(|own| {
        own.learning == 0.0
            && own.calendar.is_none()
            && own.maintenance.is_none()
            && own.failures.as_ref().is_none_or(|own| own.between.is_random())
    });
    is_plain && floor.keeps_to(DESCRIBED) && !(floor.has(Features::EITHER) && floor.has(Features::TRANSPORT))
}

/// In ticks, with loading and unloading. `ticks` is the time to process, before the machine's speed.
pub(super) fn length(
    floor: &Floor,
    sampler: Sampler,
    (operation, machine): (usize, usize),
    ticks: f64,
    lambda: f64,
) -> Ticks {
    let handling = [Phase::Load, Phase::Unload]
        .into_iter()
        .filter_map(|phase| floor.handling_time(machine, &floor.jobs.operations[operation], phase));
    Hazard::of(floor, sampler, machine).allowance(round_ticks(ticks * floor.pace(machine, 0)))
        + handling.map(|time| round_ticks(time.planned(lambda))).sum::<Ticks>()
}

/// The network before its times are made grains.
#[derive(Default)]
struct Draft {
    times: Vec<Vec<Ticks>>,
    lags: Vec<Ticks>,
    setups: Vec<Option<Ticks>>,
}

impl ShopGraph {
    /// `slots` are any plan with its times, of which those of the frozen work count.
    pub(super) fn of(desk: &Desk, slots: &[Slot]) -> Option<Self> {
        let (floor, plan) = (desk.brief.floor(), desk.brief.plan);
        (!floor
            .has(Features::JUNCTIONS | Features::ASSEMBLY | Features::BATCHES | Features::HORIZON | Features::LOSSES))
        .then_some(())?;
        let (shop, jobs, planned) = (&floor.shop, &floor.jobs, |time: &Time| round_ticks(time.planned(plan.lambda)));
        let frozen = Vec::from_iter(slots.iter().zip(desk.frozen(slots)).filter(|own| own.1).map(|own| *own.0));
        let (mut ready, mut last_jobs) =
            (Vec::from_iter(shop.machines.iter().map(|own| own.down_until)), vec![None; shop.machines.len()]);
        let mut behind = vec![(0, None); jobs.len()];
        for slot in &frozen {
            let end = slot.end
                + floor.handling_time(slot.machine, &jobs.operations[slot.operation], Phase::Unload).map_or(0, planned);
            (ready[slot.machine], last_jobs[slot.machine]) = (end, Some(slot.job));
            behind[slot.job] = (behind[slot.job].0 + 1, Some((end, jobs.stage_of(slot.operation))));
        }
        let (mut network, mut draft, mut meanings, mut chains) =
            (Network::default(), Draft::default(), Vec::new(), Vec::new());
        let (mut classes, mut machines) = (HashMap::new(), shop.machines.len());
        // A job with no type is a class of its own. Each class has a job that stands for it.
        let mut class_of = |job: usize| {
            let next = (classes.len(), job);
            classes.entry(jobs.list[job].kind.ok_or(job)).or_insert(next).0
        };
        let first_rows = Vec::from_iter(last_jobs.iter().map(|job| job.map(&mut class_of)));
        for job in 0..jobs.len() {
            let (first, (done, mut last)) = (network.tasks.len(), behind[job]);
            for step in desk.brief.course.steps(floor, job).into_iter().skip(done) {
                let data = &jobs.operations[step];
                let able = Vec::from_iter(
                    data.alternatives(step).flat_map(|own| floor.eligible(own).map(move |machine| (own, machine))),
                );
                let time = |&(own, machine): &(usize, usize)| {
                    length(
                        floor,
                        plan.planned.times().sampler,
                        (own, machine),
                        plan.planned.times().on(floor, job, own, machine),
                        plan.lambda,
                    )
                };
                draft.times.push(able.iter().map(time).collect());
                draft.lags.push(last.map_or(jobs.list[job].release, |(end, stage)| {
                    end + floor.transport(stage, data).map_or(0, planned)
                }));
                draft.setups.push(data.rules.as_ref().and_then(|rules| rules.setup.as_ref()).map(planned));
                // Where machines are unlimited, each task gets one of its own.
                let mut number = |machine: usize| {
                    if shop.stages[shop.machines[machine].stage].is_unlimited {
                        machines += 1;
                        machines - 1
                    } else {
                        machine
                    }
                };
                let options = able.iter().map(|own| (number(own.1), 0)).collect();
                network.tasks.push(Task { job: chains.len(), options, lag: 0, class: class_of(job), setup: None });
                meanings.push(able);
                last = Some((0, data.stage as usize));
            }
            if network.tasks.len() > first {
                network.jobs.push(Chain { tasks: first..network.tasks.len(), tail: 0 });
                chains.push(job);
            }
        }
        let mut standing = vec![0; classes.len()];
        classes.into_values().for_each(|(class, job)| standing[class] = job);
        let tables = setup_tables(floor, &standing, plan.lambda).filter(|_| !chains.is_empty())?;
        let setups = || tables.iter().flatten().flat_map(|table| table.iter().copied());
        let dates = || {
            chains
                .iter()
                .flat_map(|&job| jobs.list[job].due.map(Ticks::abs).into_iter().chain([jobs.list[job].release]))
        };
        let all = || {
            draft.times.iter().flatten().chain(&draft.lags).chain(draft.setups.iter().flatten()).chain(&ready).copied()
        };
        let sum =
            all().map(|time| time as f64).sum::<f64>() + setups().max().unwrap_or(0) as f64 * draft.lags.len() as f64;
        let exact = common_grain(
            all().chain(setups()).chain(dates().filter(|_| desk.metric != Metric::Makespan)).map(|time| time as f64),
        );
        let grain = exact.max((sum + dates().max().unwrap_or(0) as f64) / MOST_GRAINS);
        let grains = |ticks: Ticks| (ticks as f64 / grain).round() as Grains;
        for (index, task) in network.tasks.iter_mut().enumerate() {
            task.options.iter_mut().zip(&draft.times[index]).for_each(|(option, &time)| option.1 = grains(time));
            (task.lag, task.setup) = (grains(draft.lags[index]), draft.setups[index].map(grains));
        }
        let mut shared = HashMap::new();
        let station = |(machine, table): (usize, &Option<Arc<[Ticks]>>)| Station {
            ready: grains(ready[machine]),
            setups: table.as_ref().map(|table| {
                shared
                    .entry(table.as_ptr())
                    .or_insert_with(|| Arc::from_iter(table.iter().map(|&time| grains(time))))
                    .clone()
            }),
            first_row: first_rows[machine].unwrap_or(standing.len()),
            sets_up_ahead: shop.machines[machine].setup.as_ref().is_some_and(|setup| setup.anticipatory),
        };
        network.machines = tables
            .iter()
            .enumerate()
            .map(station)
            .chain(std::iter::repeat(Station::default()))
            .take(machines)
            .collect();
        network.classes = standing.len();
        let aim = Aim { charge: Charge::Longest, terms: vec![(0.0, 1.0); chains.len()] };
        let mut graph =
            Self { network, aim, meanings, jobs: chains, grain, is_exact: is_described(floor), offset: None, frozen };
        graph.take_aim(floor, desk.metric, (sum / grain) as Grains);
        graph.offset = graph.offset.filter(|_| graph.is_exact && grain == exact && !floor.has(Features::BRANCHES));
        Some(graph)
    }

    /// No plan takes longer than `longest`.
    pub(super) fn take_aim(&mut self, floor: &Floor, metric: Metric, longest: Grains) {
        use Metric::*;
        let data = Vec::from_iter(self.jobs.iter().map(|&job| floor.jobs.list[job]));
        let dates = data.iter().map(|job| match metric {
            _ if job.release < floor.shop.warmup => None,
            MaxFlow => Some(job.release),
            _ if metric.needs_due_dates() => job.due,
            _ => Some(0),
        });
        let dates = Vec::from_iter(dates.map(|date| date.map(|date| (date as f64 / self.grain).round() as Grains)));
        let is_the_same = match metric {
            Makespan | TotalCompletion | MeanFlow | MaxFlow => true,
            MeanWait => !floor.has(Features::PACE | Features::ELIGIBILITY | Features::EITHER),
            Throughput => floor.window.is_none(),
            _ => metric.needs_due_dates(),
        };
        self.is_exact &= is_the_same;
        self.aim.charge = match metric {
            Makespan | Throughput | TotalIdle | MaxLateness | MaxFlow => Charge::Longest,
            TardyJobs | ServiceLevel => Charge::Tardy,
            _ => Charge::Tardiness,
        };
        self.offset = (metric == Makespan).then_some(0);
        if matches!(metric, MaxLateness | MaxFlow) {
            // A job that does not count has no tail, and all others a longer one than any plan.
            let last =
                dates.iter().flatten().max().copied().unwrap_or(0) + if dates.contains(&None) { longest } else { 0 };
            self.network
                .jobs
                .iter_mut()
                .zip(&dates)
                .for_each(|(chain, date)| chain.tail = date.map_or(0, |date| last - date));
            self.offset = dates.iter().any(Option::is_some).then(|| (f64::from(last) * self.grain) as Ticks);
        } else if self.aim.charge != Charge::Longest {
            let weight = |job: &crate::model::Job| if metric == WeightedTardiness { job.weight as f32 } else { 1.0 };
            self.aim.terms = dates
                .iter()
                .zip(&data)
                .map(|(date, job)| date.map_or((0.0, 0.0), |date| (date as f32, weight(job))))
                .collect();
        }
    }

    /// The objective for a longest path, where the graph can tell.
    pub(super) fn value(&self, length: Grains) -> Option<f64> {
        self.offset.map(|offset| (f64::from(length) * self.grain - offset as f64) / TICKS_PER_UNIT)
    }

    /// `None` if the plan lacks some task.
    pub(super) fn layout(&self, slots: &[Slot]) -> Option<Layout> {
        let options = self
            .meanings
            .iter()
            .enumerate()
            .flat_map(|(task, all)| all.iter().enumerate().map(move |(option, &own)| (own, (task, option))));
        let (options, mut layout) =
            (HashMap::<_, _>::from_iter(options), Layout { order: Vec::new(), machines: vec![0; self.meanings.len()] });
        for &(task, option) in slots.iter().filter_map(|slot| options.get(&(slot.operation, slot.machine))) {
            layout.order.push(task as u32);
            layout.machines[task] = self.network.tasks[task].options[option].0 as u32;
        }
        (layout.order.len() == self.meanings.len()).then_some(layout)
    }

    /// Without their times.
    pub(super) fn slots(&self, layout: &Layout) -> Vec<Slot> {
        let slot = |&task: &u32| {
            let (own, machine) = (&self.network.tasks[task as usize], layout.machines[task as usize] as usize);
            let (operation, machine) =
                self.meanings[task as usize][own.options.iter().position(|option| option.0 == machine).unwrap_or(0)];
            Slot { job: self.jobs[own.job], operation, machine, start: 0, end: 0, joins: false }
        };
        self.frozen.iter().copied().chain(layout.order.iter().map(slot)).collect()
    }
}

/// Per machine, as in [`Station::setups`]; `None` if they would be too large. `standing` has a job for each class.
pub(in crate::search) fn setup_tables(
    floor: &Floor,
    standing: &[usize],
    lambda: f64,
) -> Option<Vec<Option<Arc<[Ticks]>>>> {
    let (mut known, mut tables) = (HashMap::new(), Vec::new());
    for (machine, data) in floor.shop.machines.iter().enumerate() {
        let is_new = data.setup.as_ref().is_some_and(|setup| !known.contains_key(&Arc::as_ptr(setup)));
        (!is_new || (known.len() + 1) * standing.len().pow(2) <= MOST_SETUPS).then_some(())?;
        let row = |before: Option<usize>| {
            standing.iter().map(move |&job| {
                floor.changeover(machine, before, job).map_or(0, |time| round_ticks(time.planned(lambda)))
            })
        };
        let table = || Arc::from_iter(standing.iter().copied().map(Some).chain([None]).flat_map(row));
        tables.push(data.setup.as_ref().map(|setup| known.entry(Arc::as_ptr(setup)).or_insert_with(table).clone()));
    }
    Some(tables)
}
