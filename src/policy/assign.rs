//! The four rules of Hsu, Kuo, Yang and Chern (2006) for a job's first-stage machine.

use super::Plan;
use crate::random::Purpose;

/// The job's base machine.
pub(super) fn type_fix(plan: &Plan, job: usize, _: &[f64]) -> usize {
    plan.eligible(job, 0).next().unwrap_or(0)
}

pub(super) fn first_fit(plan: &Plan, job: usize, loads: &[f64]) -> usize {
    let base = type_fix(plan, job, loads);
    plan.eligible(job, 0).find(|&machine| loads[machine] < loads[base]).unwrap_or(base)
}

pub(super) fn best_fit(plan: &Plan, job: usize, loads: &[f64]) -> usize {
    plan.eligible(job, 0).min_by(|&a, &b| loads[a].total_cmp(&loads[b])).unwrap_or(0)
}

pub(super) fn at_random(plan: &Plan, job: usize, _: &[f64]) -> usize {
    let lot = plan.setting.replication.uniform(Purpose::Assignment, job as u64);
    let count = plan.eligible(job, 0).count();
    plan.eligible(job, 0).take((lot * count as f64) as usize + 1).last().unwrap_or(0)
}
