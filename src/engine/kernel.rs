//! Shortcuts for shops where a recurrence gives the event engine's schedule.

mod bank_lanes;
mod banks;
mod line;
mod replay;
mod small_bank;

pub(crate) use bank_lanes::BankLanes;
pub(super) use banks::BankKernel;
pub(crate) use line::{Front, Line, LineKernel};
pub(crate) use replay::Replay;
