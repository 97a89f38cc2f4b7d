//! Policies: who goes first, and where. Nothing here is handed a realized time.

mod assign;
mod bound;
mod catalogue;
mod decision;
mod gilmore_gomory;
mod johnson;
mod lda;
mod packing;
mod partition;
mod plan;
mod registry;
mod rules;
mod search;
mod sorting;

pub(crate) use bound::{lower_bound, stage_bound, type_bound, type_bound_fits};
pub(crate) use decision::{Decision, Foresight, Habits, Policy, Rule, Setting};
pub use plan::{Assigner, Plan, Sequence, Sequencer};
pub(crate) use plan::{GivenOrder, Proof};
pub use registry::Registry;
pub(crate) use registry::{Entry, Options};
pub(crate) use search::{Limit, Risk, hindsight, insertion_cost, neh_cost};
