//! `schedule: robust`: the plan that does best over sampled times and failures. It starts from the `optimize` plan, and its
//! samples come from a stream that no replication uses.

use super::desk::{Desk, Found};
use super::general::{Shuffle, Thermostat};
use super::graph::{Annealing, Samples};
use super::optimize::{optimize, report, usual_steps};
use super::shop_graph::{ShopGraph, length};
use crate::engine::{Hazard, Orders, Path, Simulator, Times, Timetable};
use crate::model::{Metric, Realization, TICKS_PER_UNIT, units};
use crate::policy::{Brief, Limit, Planner, Planning, Risk};
use crate::random::{Purpose, Replication, Sampler, Shape, position};
use crate::search::budget::Budget;
use crate::search::order::{is_clear_gain, on_threads};
use rand::RngExt;
use rand_pcg::Pcg64Mcg;

const LANES: usize = 64;
/// Of fresh samples, for picking a candidate and again for testing it.
const BATCHES: usize = 16;
const MOST_ROWS: usize = 200_000;
/// The first temperature, as a share of a mean time, and the share of it at which more samples are taken.
const HEAT: f64 = 0.015;
const COOLING: f64 = 0.3;

pub(in crate::search) struct Robust {
    pub limit: Limit,
    pub risk: Option<Risk>,
    pub assume: Option<Realization>,
}

/// Runs plans on samples, with the engine.
struct Trial<'a> {
    brief: Brief<'a>,
    metric: Metric,
    risk: Risk,
    shape: Shape,
    stream: Replication,
    steps_per_run: f64,
}

impl Planner for Robust {
    fn plan(&self, brief: Brief) -> Result<Planning, String> {
        let (plan, mut desk, mut budget) =
            (brief.plan, Desk::new(brief), Budget::new(self.limit, 1.5 * usual_steps(brief)));
        let risk =
            self.risk.unwrap_or(if plan.setting.objective == Metric::OnTime { Risk::Deadline } else { Risk::Mean });
        desk.metric = if risk == Risk::Deadline { Metric::Makespan } else { desk.metric };
        let (shape, stream) = (
            self.assume.map_or(plan.setting.shape, Shape::from),
            plan.setting.replication.branch(Purpose::Rehearsal, 0),
        );
        let trial = Trial { brief, metric: desk.metric, risk, shape, stream, steps_per_run: desk.steps_per_run() };
        let to_confirm = 3.0 * (BATCHES * trial.fewest()) as f64 * trial.steps_per_run;
        let has_room = to_confirm <= if budget.is_timed() { 0.5 * budget.left() } else { budget.left().max(2e9) };
        let is_worthwhile = brief.floor().is_random() && has_room;
        let outcome = budget.part(if is_worthwhile { 0.25 } else { 1.0 }, |budget| optimize(&mut desk, budget))?;
        let Some(start) = desk.best.clone().filter(|_| brief.floor().is_random()) else {
            return Ok(report(desk, outcome.least));
        };
        let kept =
            |remark: &str| Planning { timetable: start.timetable.clone(), proof: None, remark: Some(remark.into()) };
        if !has_room {
            return Ok(kept(
                "its budget is too small to sample a shop of this size, so it keeps the plan found for planned times",
            ));
        }
        let graph = outcome
            .graph
            .filter(|graph| graph.is_exact && graph.meanings.iter().map(Vec::len).sum::<usize>() <= MOST_ROWS / 2);
        let candidates = budget.part(1.0 - (to_confirm / budget.left().max(1.0)).clamp(0.12, 0.7), |budget| {
            let samples = graph.as_ref().map(|graph| trial.samples(graph, budget));
            let found = on_threads(plan, budget.is_timed(), |rng| match graph.as_ref().zip(samples.as_ref()) {
                Some((graph, samples)) => trial.on_graph(graph, samples, &start, rng, &mut budget.clone()),
                None => trial.through_the_engine(&start, rng, &mut budget.clone()),
            });
            budget.spend(budget.left());
            found.concat()
        });
        let confirmed =
            trial.confirm(&start.timetable, candidates, &mut budget).and_then(|pick| desk.settle(pick, &mut budget));
        Ok(match confirmed {
            Some(found) => Planning { timetable: found.timetable, proof: None, remark: None },
            None => kept("fresh samples confirmed no gain, so it keeps the plan that is best for planned times"),
        })
    }
}

impl Trial<'_> {
    /// The fewest samples that say anything of the risk.
    fn fewest(&self) -> usize {
        if self.risk == Risk::Mean { 4 } else { 20 }
    }

    fn sampler(&self, number: u64) -> Sampler {
        Sampler::Drawn { replication: self.stream.branch(Purpose::Search, number), shape: self.shape }
    }

    fn deadline(&self) -> f64 {
        self.brief.floor().shop.deadline.map_or(0.0, units)
    }

    /// The risk of each plan, followed as the policy says, over so many samples from `first` on.
    fn risks(
        &self,
        simulator: &mut Simulator,
        plans: &[&Timetable],
        (first, count): (u64, usize),
        budget: &mut Budget,
    ) -> Vec<f64> {
        let (floor, mut table) = (self.brief.floor(), Vec::new());
        let plans = Vec::from_iter(plans.iter().map(|&plan| plan.clone().followed(floor, self.brief.follow)));
        let orders =
            Vec::from_iter(plans.iter().map(|plan| Orders {
                lambda: self.brief.plan.lambda,
                ..Orders::first_come_first_served().under(plan)
            }));
        let (paths, mut costs) =
            (Vec::from_iter(orders.iter().map(|&own| Path::of(floor, own))), vec![Vec::new(); plans.len()]);
        for sampler in (first..).take(count).map(|number| self.sampler(number)) {
            sampler.fill(&floor.jobs, &mut table);
            for ((&orders, path), costs) in orders.iter().zip(&paths).zip(&mut costs) {
                let cost = simulator.run(floor, path, orders, Times { table: &table, sampler }).map(|mut scores| {
                    self.metric.is_of_the_tail().then(|| simulator.measure_tail(floor, &mut scores));
                    self.metric.cost(scores[self.metric][0]) as f32
                });
                costs.push(cost.ok().filter(|cost| !cost.is_nan()).unwrap_or(1e30));
                budget.spend(self.steps_per_run * if matches!(path, Path::Events) { 0.6 } else { 0.04 });
            }
        }
        budget.read_clock();
        costs.iter_mut().map(|costs| self.risk.of(costs, self.deadline())).collect()
    }

    /// Rows of times for each task, with the repairs that fall in them.
    fn samples(&self, graph: &ShopGraph, budget: &mut Budget) -> Samples<LANES> {
        let (floor, options) = (self.brief.floor(), graph.meanings.iter().map(Vec::len).sum::<usize>());
        let affordable = (0.1 * budget.left() / (30 * LANES * options) as f64) as usize;
        let mut samples = Samples {
            rows: Vec::new(),
            variants: (MOST_ROWS / options).min(affordable).clamp(1, 24),
            firsts: Vec::new(),
        };
        let samplers =
            Vec::from_iter((0..samples.variants * LANES).map(|number| self.sampler(1 << 40 | number as u64)));
        for (task, meanings) in graph.meanings.iter().enumerate() {
            samples
                .firsts
                .push((0..meanings.len()).map(|option| samples.rows.len() + option * samples.variants).collect());
            for &(operation, machine) in meanings {
                let time = floor.time_on(&floor.jobs.operations[operation], machine);
                let draw = |sampler: Sampler| {
                    let ticks = length(
                        floor,
                        sampler,
                        (operation, machine),
                        sampler.time(time, Purpose::Processing, position(task, 0)),
                        0.5,
                    );
                    (Hazard::of(floor, sampler, machine).with_repairs(ticks, task) as f64 / graph.grain) as f32
                };
                samples.rows.extend(samplers.as_chunks::<LANES>().0.iter().map(|samplers| samplers.map(draw)));
            }
        }
        budget.spend((30 * LANES * samples.rows.len()) as f64);
        samples
    }

    /// Few samples move fast and many see clearly, so their number grows as the plan cools.
    fn on_graph(
        &self,
        graph: &ShopGraph,
        samples: &Samples<LANES>,
        start: &Found,
        rng: &mut Pcg64Mcg,
        budget: &mut Budget,
    ) -> Vec<Timetable> {
        let Some(layout) = graph.layout(&start.timetable.slots) else { return Vec::new() };
        let (deadline, mean_time) = (self.deadline() * TICKS_PER_UNIT / graph.grain, graph.network.mean_time());
        // A chance is put on the scale of a time.
        let scale = if self.risk == Risk::Deadline { 4.0 * mean_time } else { 1.0 };
        let risk = |costs: &mut [f32]| scale * self.risk.of(costs, deadline);
        let (mut annealing, layers) = (
            Annealing::new(&graph.network, &layout, (&graph.aim, samples), &risk),
            if self.risk == Risk::Mean { 1 } else { 3 },
        );
        let moves = budget.left() / (12 * layers * graph.network.tasks.len().pow(2)) as f64;
        let heat = HEAT
            * (moves / 2000.0).sqrt().min(1.0)
            * if graph.aim.charge == super::graph::Charge::Longest { 1.0 } else { 10.0 };
        let stints = [(0.7, layers, [heat, COOLING * heat]), (1.0, 4 * layers, [COOLING * heat, 0.1 * COOLING * heat])];
        let stint = |(share, layers, temperatures)| {
            annealing.resample(layers, rng);
            budget.part(share, |budget| annealing.cool(temperatures, rng, budget, |_, _| true));
            self.brief.in_order(graph.slots(&annealing.layout()))
        };
        stints.map(stint).into()
    }

    /// The plan at the end of each round, each on new samples so that none is overfitted.
    fn through_the_engine(&self, start: &Found, rng: &mut Pcg64Mcg, budget: &mut Budget) -> Vec<Timetable> {
        const ROUNDS: usize = 4;
        let (mut desk, mut plan, total) = (Desk::new(self.brief), start.timetable.clone(), budget.left());
        let (mut shuffle, mut thermostat) = (Shuffle::of(&desk, start.minutes.slots.clone()), Thermostat::default());
        let round = |round: usize| {
            let left = 0.5 * budget.left() / total;
            budget.part(1.0 / (ROUNDS - round) as f64, |budget| {
                let affordable = budget.left() / (self.steps_per_run * 8.0 * (plan.slots.len() + 10) as f64);
                let samples = (rng.random::<u64>() >> 24 << 16, (affordable as usize).clamp(2 * self.fewest(), 400));
                let mut cost = self.risks(&mut desk.simulator, &[&plan], samples, budget)[0];
                while !budget.is_spent() {
                    budget.spend(200.0 + 60.0 * plan.slots.len() as f64);
                    let Some(trial) = shuffle.neighbour(self.brief, rng) else { continue };
                    let new = self.risks(&mut desk.simulator, &[&trial], samples, budget)[0];
                    if thermostat.accepts(new - cost, left, rng) && new != cost {
                        (cost, shuffle, plan) = (new, Shuffle::of(&desk, trial.slots.clone()), trial);
                    }
                }
            });
            plan.clone()
        };
        (0..ROUNDS).map(round).collect()
    }

    /// Picks among the candidates on fresh samples, and tests the pick against the start on yet others.
    fn confirm(&self, start: &Timetable, mut candidates: Vec<Timetable>, budget: &mut Budget) -> Option<Timetable> {
        budget.read_clock();
        let is_quick =
            matches!(Path::of(self.brief.floor(), Orders::first_come_first_served().under(start)), Path::Replay(_))
                && self.brief.follow == crate::engine::Follow::Order;
        let runs = 0.8 * budget.left() / (self.steps_per_run * if is_quick { 0.06 } else { 0.7 });
        let room = (runs / (BATCHES * self.fewest()) as f64) as usize;
        // Later ones saw more samples, so they are the candidates to keep.
        candidates.drain(..candidates.len().saturating_sub(room.saturating_sub(2).max(1)));
        let (size, simulator) = (
            ((runs as usize) / (BATCHES * (candidates.len() + 2))).clamp(self.fewest(), 512),
            &mut Simulator::default(),
        );
        let risks = self.risks(
            simulator,
            &Vec::from_iter(&candidates),
            (2 << 60, if candidates.len() > 1 { BATCHES * size } else { 1 }),
            budget,
        );
        let pick = candidates.into_iter().nth(crate::policy::packing::least(&risks))?;
        let gain = |batch: usize| {
            let risks = (!budget.is_up())
                .then(|| self.risks(simulator, &[start, &pick], ((3 << 60) + (batch * size) as u64, size), budget))?;
            Some(risks[0] - risks[1])
        };
        is_clear_gain(&Vec::from_iter((0..BATCHES).map_while(gain))).then_some(pick)
    }
}
