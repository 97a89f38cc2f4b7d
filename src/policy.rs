//! Policies: who goes first, and where. Nothing here is handed a realized time.

mod assign;
pub(crate) mod bound;
pub(crate) mod catalogue;
mod decision;
mod formula;
pub(crate) mod gilmore_gomory;
pub(crate) mod johnson;
pub(crate) mod lda;
mod options;
pub(crate) mod packing;
mod partition;
mod plan;
mod planner;
mod registry;
mod rules;
pub(crate) mod sorting;

pub(crate) use bound::{lower_bound, stage_bound, type_bound, type_bound_fits};
pub(crate) use decision::{Behaviour, Decision, Foresight, Policy, Rule};
pub(crate) use formula::{FormulaRule, LOOK_AHEAD};
pub(crate) use options::{Limit, Options, Risk};
pub use plan::{Assigner, Plan, Sequence, Sequencer};
pub(crate) use plan::{GivenOrder, Proof, Setting};
pub(crate) use planner::{Brief, GivenPlan, Minutes, Planner, Planning};
pub(crate) use registry::Entry;
pub use registry::Registry;
