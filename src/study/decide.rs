//! Choosing among designs. A design is a level of each decided factor and a policy; the other factors are conditions.

mod candidates;
mod choice;
mod paired;
mod race;
mod ranking;

pub(crate) use candidates::{Candidate, candidates};
pub(super) use paired::Evidence;
pub(super) use race::Race;
pub(crate) use ranking::{Check, Choice, Ranked, Standing};
