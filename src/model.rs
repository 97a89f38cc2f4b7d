//! The validated shop, its jobs and their times.

mod calendar;
mod distribution;
mod expectation;
mod formula;
mod jobs;
mod metric;
mod progress;
mod realization;
mod recipe;
mod resource;
mod route;
mod shop;
mod ticks;
mod time;

pub(crate) use calendar::{Calendar, Shifts};
pub(crate) use distribution::{Distribution, Family};
pub(crate) use formula::{Formula, is_name, is_name_part};
pub(crate) use jobs::{Assembly, Job, Jobs};
pub(crate) use metric::Metric;
pub(crate) use progress::{Progress, Running};
pub(crate) use realization::Realization;
pub(crate) use recipe::{DueRule, Recipe, Routing, Stream, TimeRecipe, WorkRecipe};
pub(crate) use resource::{Handling, Need, Phase, Resource, Units};
pub(crate) use route::{Junction, Next, Operation, Route, StepRules, number_visits};
pub(crate) use shop::{
    Batch, Failures, Launch, Machine, Maintenance, MaintenanceClock, Setup, SetupTable, Shop, Stage,
};
pub(crate) use ticks::{
    MAX_TICKS, MAX_UNITS, NEVER, SMALL_TICKS, TICKS_PER_UNIT, Ticks, round_small, round_ticks, ticks, units,
};
pub(crate) use time::{Time, Work};
