//! Why a run cannot end.

use super::{Floor, events::Stamps};
use crate::model::{Ticks, units};
use crate::words::decimal;

/// In one operation, or in one wait. Each failure is drawn in its turn, so more would take minutes.
pub(super) const MOST_FAILURES: usize = 100_000_000;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Stuck {
    TooLong,
    NeverOpen { job: usize, machine: usize },
    NeverUp { job: usize, machine: usize },
    KeepsRestarting { job: usize, machine: usize },
    FailsAtWork { job: usize, machine: usize },
    FailsWhileWaiting { machine: usize, from: Ticks, to: Ticks },
    NeverLinesUp { job: usize, machine: usize },
}

impl Stuck {
    pub(crate) fn explain(self, floor: &Floor) -> String {
        let place = |machine: usize| {
            let machine = &floor.shop.machines[machine];
            format!("machine `{}` of stage `{}`", machine.name, floor.shop.stages[machine.stage].name)
        };
        let never =
            |job: usize, machine: usize| format!("job `{}` can never end on {}", floor.jobs.id(job), place(machine));
        let too_often = |machine| {
            format!("{} would pass the limit of {} failures", place(machine), decimal(MOST_FAILURES as f64, 0))
        };
        match self {
            Self::TooLong => format!(
                "the run would pass time {:e}, beyond which the clock is not exact; give the times in a larger unit",
                units(Stamps::on(floor).horizon())
            ),
            Self::NeverOpen { job, machine } => format!(
                "{}: the machine is not open for long enough; check its `shifts` and `closed` periods",
                never(job, machine)
            ),
            Self::NeverUp { job, machine } => format!(
                "{}: the machine is down whenever it is open; check its `failures` against its `shifts`",
                never(job, machine)
            ),
            Self::KeepsRestarting { job, machine } => format!(
                "job `{}` does not end on {}: each failure restarts it, and in some hundred thousand tries the machine \
                 never lasted long enough; lengthen `between` in its `failures`, or set `job: resume`",
                floor.jobs.id(job),
                place(machine)
            ),
            Self::FailsAtWork { job, machine } => format!(
                "{} during job `{}`; check that `between` in its `failures` is in the same unit as the job's time",
                too_often(machine),
                floor.jobs.id(job)
            ),
            Self::FailsWhileWaiting { machine, from, to } => format!(
                "{} on the `calendar` clock while it waits from time {} to {}; if the releases are timestamps, count them \
                 from the start of the plan; or else lengthen `between` in its `failures`, or set `clock: busy`",
                too_often(machine),
                decimal(units(from), 0),
                decimal(units(to), 0)
            ),
            Self::NeverLinesUp { job, machine } => format!(
                "{}: no start lets it arrive there, without waiting, while the machine is open; \
                 let the shifts of the no-wait stages overlap",
                never(job, machine)
            ),
        }
    }
}
