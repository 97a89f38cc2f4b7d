//! One replication. The event engine defines what happens; the kernels are shortcuts for shops where a recurrence
//! gives the same schedule.

mod course;
mod dispatch;
mod events;
mod fault;
mod features;
mod floor;
mod flows;
mod in_shop;
mod kernel;
mod observer;
mod orders;
mod outcome;
mod score;
mod simulator;
mod times;
mod timetable;
mod totals;
mod tournament;
mod trace;
mod urgency;

pub(crate) use course::Course;
pub use dispatch::{Dispatch, Ranking, Waiting};
pub(crate) use events::Hazard;
pub(crate) use fault::Stuck;
pub(crate) use features::Features;
pub(crate) use floor::Floor;
pub(crate) use flows::Flows;
pub(crate) use kernel::{BankLanes, Front, Line, LineKernel, Replay};
pub(crate) use observer::{Observer, SLICES};
pub(crate) use orders::{Asks, Choice, Orders, Release};
pub(crate) use outcome::{Lulls, Outcome, State, Usage};
pub(crate) use score::{FlowSums, Scores, score};
pub(crate) use simulator::{Path, Simulator};
pub(crate) use times::{Planned, Times};
pub(crate) use timetable::{Follow, Grant, Slot, Timetable, UNPINNED};
pub(crate) use trace::{Pause, Stay, Trace, Use, Visit};
pub(crate) use urgency::Urgency;
