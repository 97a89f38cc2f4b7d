//! The kernel for a plan that is kept to in a plain job shop: each operation starts when its job and its machine are both
//! free, and the plan lists them in an order in which those are known.

use crate::engine::{Features, Floor, Follow, Outcome, State, Timetable};
use crate::random::higher;
use std::sync::Arc;

#[derive(Clone, Copy)]
struct Step {
    job: u32,
    operation: u32,
    machine: u32,
    stage: u32,
    pace: f64,
    is_first: bool,
    /// Its job was released from the warm-up on.
    counts: bool,
}

#[derive(Clone)]
pub(crate) struct Replay(Arc<[Step]>);

impl Replay {
    const SUPPORTED: Features =
        Features::BANKS.union(Features::SKIPS).union(Features::ROUTED).union(Features::RELEASES).union(Features::PACE);

    pub(crate) fn of(floor: &Floor, plan: &Timetable) -> Option<Self> {
        let (jobs, mut done) = (&floor.jobs, vec![0; floor.shop.machines.len()]);
        let fits = floor.keeps_to(Self::SUPPORTED)
            && plan.follow == Follow::Order
            && plan.slots.len() == jobs.operations.len();
        let steps = plan.slots.iter().map(|slot| {
            done[slot.machine] += 1;
            Step {
                job: slot.job as u32,
                operation: slot.operation as u32,
                machine: slot.machine as u32,
                stage: jobs.stage_of(slot.operation) as u32,
                pace: floor.pace(slot.machine, done[slot.machine] - 1),
                is_first: slot.operation == jobs.route(slot.job).start,
                counts: jobs.list[slot.job].release >= floor.shop.warmup,
            }
        });
        fits.then(|| Self(steps.collect()))
    }

    /// `set_time` is given a job, its operation and the pace, and sets whole ticks. `free` is working memory.
    #[inline(always)]
    pub(crate) fn run<const L: usize>(
        &self,
        floor: &Floor,
        free: &mut Vec<[f64; L]>,
        set_time: impl Fn(usize, usize, f64, &mut [f64; L]),
        outcome: &mut Outcome<L>,
    ) {
        outcome.reset(floor);
        outcome.finishers.extend(0..floor.jobs.len() as u32);
        outcome.is_unordered = true;
        outcome.completions.iter_mut().zip(&floor.jobs.list).for_each(|(end, job)| *end = [job.release as f64; L]);
        free.clear();
        free.resize(floor.shop.machines.len(), [0.0; L]);
        let (mut time, mut before_start) = ([0.0; L], [0.0; L]);
        for step in self.0.iter() {
            set_time(step.job as usize, step.operation as usize, step.pace, &mut time);
            let (ready, free) = (&mut outcome.completions[step.job as usize], &mut free[step.machine as usize]);
            let (waits, busy) = (
                &mut outcome.waits[step.stage as usize],
                &mut outcome.spent[step.machine as usize][State::Busy as usize],
            );
            if step.is_first && step.counts {
                for lane in 0..L {
                    before_start[lane] += higher(free[lane], ready[lane]) - ready[lane];
                }
            }
            let weight = f64::from(u8::from(step.counts));
            for lane in 0..L {
                let start = higher(free[lane], ready[lane]);
                waits[lane] += weight * (start - ready[lane]);
                busy[lane] += time[lane];
                (ready[lane], free[lane]) = (start + time[lane], start + time[lane]);
            }
        }
        outcome.before_start = Some(before_start);
    }
}
