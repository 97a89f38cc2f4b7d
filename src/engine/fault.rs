//! Why a run cannot end.

use super::{Floor, events::Stamps};
use crate::model::units;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Stuck {
    TooLong,
    NeverOpen { job: usize, machine: usize },
    KeepsFailing { job: usize, machine: usize },
    NeverLinesUp { job: usize, machine: usize },
}

impl Stuck {
    pub(crate) fn explain(self, floor: &Floor) -> String {
        let names = |job: usize, machine: usize| {
            let machine = &floor.shop.machines[machine];
            let stage = &floor.shop.stages[machine.stage].name;
            format!("job `{}` can never end on machine `{}` of stage `{stage}`", floor.jobs.id(job), machine.name)
        };
        match self {
            Self::TooLong => format!(
                "the run would pass time {:e}, beyond which the clock is not exact; give the times in a larger unit",
                units(Stamps::on(floor).horizon())
            ),
            Self::NeverOpen { job, machine } => format!(
                "{}: the machine is not open for long enough; check its `shifts` and `closed` periods",
                names(job, machine)
            ),
            Self::KeepsFailing { job, machine } => format!(
                "{}: the machine fails over and over before the work is done; \
                 lengthen `between` in its `failures`, or set `job: resume`",
                names(job, machine)
            ),
            Self::NeverLinesUp { job, machine } => format!(
                "{}: no start lets it arrive there, without waiting, while the machine is open; \
                 let the shifts of the no-wait stages overlap",
                names(job, machine)
            ),
        }
    }
}
