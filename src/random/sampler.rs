//! Where the times of one run come from: the plan, or a replication's draws.

use super::math::abreast;
use super::sample::{sample, sample_lot};
use super::stream::uniform;
use super::{Purpose, Replication, Shape, position, set_paced};
use crate::model::{Jobs, Time, Work};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Sampler {
    Planned { lambda: f64 },
    Drawn { replication: Replication, shape: Shape },
}

/// What a draw is for, beyond the [`Purpose`]s. The numbers are part of the layout.
#[derive(Clone, Copy)]
pub(crate) enum Aside {
    Load = 1,
    Unload = 2,
    MaintenanceDue = 3,
    Maintenance = 4,
    Copies = 5,
    EmptyDrive = 6,
    Rest = 7,
}

impl Sampler {
    pub(crate) fn aside(self, purpose: Aside) -> Self {
        match self {
            Self::Drawn { replication, shape } => {
                Self::Drawn { replication: replication.branch(Purpose::Aside, purpose as u64), shape }
            }
            planned => planned,
        }
    }

    /// Ticks, not yet rounded.
    #[inline]
    pub(crate) fn time(self, time: &Time, purpose: Purpose, position: u64) -> f64 {
        match (self, time) {
            (_, Time::Fixed(time)) => *time,
            (Self::Planned { lambda }, _) => time.planned(lambda),
            (Self::Drawn { replication, shape }, Time::Lot(lot)) => {
                sample_lot(lot, shape, replication.word(purpose, position))
            }
            (Self::Drawn { replication, shape }, _) => sample(time, shape, &[replication.word(purpose, position)])[0],
        }
    }

    /// The draws for a later visit to a stage: a further one in the route, or one on a further lap of a loop. A first
    /// visit has no other address than its job and stage.
    #[inline(always)]
    pub(crate) fn on_visit(self, visit: u32, lap: u32) -> Self {
        match self {
            Self::Drawn { replication, shape } if visit | lap != 0 => Self::Drawn {
                replication: replication.branch(Purpose::Visit, u64::from(lap) << 16 | u64::from(visit)),
                shape,
            },
            same => same,
        }
    }

    /// The uniform draw that settles a branch. A plan must not know how branches fall, so it rehearses with draws that
    /// no replication has.
    pub(crate) fn branch_lot(self, visit: u32, lap: u32, position: u64) -> f64 {
        let replication = match self {
            Self::Drawn { replication, .. } => replication,
            Self::Planned { .. } => Replication::new(0, 0).branch(Purpose::Rehearsal, 1),
        };
        replication.branch(Purpose::Branch, u64::from(lap) << 16 | u64::from(visit)).uniform(Purpose::Branch, position)
    }

    /// Every operation's processing time. One that depends on the machine is left to be drawn there.
    pub(crate) fn fill(self, jobs: &Jobs, table: &mut Vec<f64>) {
        table.resize(jobs.operations.len(), 0.0);
        super::vectorised(
            #[inline(always)]
            || {
                for job in 0..jobs.len() {
                    for index in jobs.route(job) {
                        let operation = &jobs.operations[index];
                        table[index] = match &operation.work {
                            Work::Same(time) => self.on_visit(operation.visit, 0).time(
                                time,
                                Purpose::Processing,
                                position(job, operation.stage as usize),
                            ),
                            Work::ByMachine(_) => f64::NAN,
                        };
                    }
                }
            },
        );
    }
}

/// The draws of `L` replications side by side.
#[derive(Clone, Copy)]
pub(crate) struct LaneSampler<const L: usize> {
    pub replications: [Replication; L],
    pub shape: Shape,
}

impl<const L: usize> LaneSampler<L> {
    pub(crate) fn lane(&self, lane: usize) -> Sampler {
        Sampler::Drawn { replication: self.replications[lane], shape: self.shape }
    }

    /// What [`Sampler::fill`] gives each lane for an operation.
    #[inline(always)]
    fn processing(&self, jobs: &Jobs, job: usize, operation: usize) -> [f64; L] {
        let operation = &jobs.operations[operation];
        let Work::Same(time) = &operation.work else { return [f64::NAN; L] };
        if operation.visit > 0 {
            let draw = |lane| {
                self.lane(lane).on_visit(operation.visit, 0).time(
                    time,
                    Purpose::Processing,
                    position(job, operation.stage as usize),
                )
            };
            return std::array::from_fn(draw);
        }
        let address = Purpose::Processing.address(position(job, operation.stage as usize));
        let mut words = [0; L];
        for lane in 0..L {
            words[lane] = self.replications[lane].word_at(address);
        }
        sample(time, self.shape, &words)
    }

    /// The same at a pace, in whole ticks.
    #[inline(always)]
    pub(crate) fn set_paced(&self, jobs: &Jobs, job: usize, operation: usize, pace: f64, out: &mut [f64; L]) {
        let data = &jobs.operations[operation];
        let (&Work::Same(Time::Bounds(low, high)), Shape::Uniform, 0) = (&data.work, self.shape, data.visit) else {
            return set_paced(out, &self.processing(jobs, job, operation), pace);
        };
        // The commonest case spares itself the copies between the steps of the general one.
        let (address, mut words) = (Purpose::Processing.address(position(job, data.stage as usize)), [0; L]);
        for lane in 0..L {
            words[lane] = self.replications[lane].word_at(address);
        }
        abreast(&mut words);
        for lane in 0..L {
            out[lane] = ((low + (high - low) * uniform(words[lane])) * pace).round_ties_even();
        }
    }

    /// With `whole`, the times are rounded to ticks.
    pub(crate) fn fill(&self, jobs: &Jobs, table: &mut Vec<[f64; L]>, whole: bool) {
        table.resize(jobs.operations.len(), [0.0; L]);
        super::vectorised(
            #[inline(always)]
            || {
                for job in 0..jobs.len() {
                    for operation in jobs.route(job) {
                        let (mut times, slot) = (self.processing(jobs, job, operation), &mut table[operation]);
                        if whole {
                            for time in &mut times {
                                *time = time.round_ties_even();
                            }
                        }
                        *slot = times;
                    }
                }
            },
        );
    }
}
