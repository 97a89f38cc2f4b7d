//! One replication. The event engine defines what happens; the kernels are shortcuts for shops where a recurrence
//! gives the same schedule.

mod agenda;
mod dispatch;
mod events;
mod fault;
mod floor;
mod kernel;
mod orders;
mod outcome;
mod score;
mod simulator;
mod times;
mod trace;

pub use dispatch::{Dispatch, Ranking, Waiting};
pub(crate) use fault::Stuck;
pub(crate) use floor::Floor;
pub(crate) use kernel::{Front, Line, LineKernel};
pub(crate) use orders::{Choice, Orders, UNPINNED};
pub(crate) use outcome::{Outcome, State};
pub(crate) use score::{Scores, score};
pub(crate) use simulator::{Path, Simulator};
pub(crate) use times::{Planned, Times};
pub(crate) use trace::{Pause, Trace, Visit};
