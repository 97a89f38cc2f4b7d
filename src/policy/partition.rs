//! Sriskandarajah's partition method (1993): one sub-shop per first-stage machine.

use super::gilmore_gomory::gilmore_gomory;
use super::{Plan, Sequence, Sequencer};

/// Holds the rule that deals jobs, given their sizes, to a number of sub-shops.
pub(super) struct Partition(pub fn(&[f64], usize) -> Vec<usize>);

impl Sequencer for Partition {
    fn sequence(&self, plan: &Plan) -> Result<Sequence, String> {
        let (shops, seconds) = (plan.machines(0), plan.machines(1));
        let sizes: Vec<f64> = (0..plan.jobs()).map(|job| plan.total_ticks(job)).collect();
        let mut members = vec![Vec::new(); shops];
        for (job, shop) in self.0(&sizes, shops).into_iter().enumerate() {
            members[shop].push(job);
        }
        let (mut pins, mut starts) = (vec![0; 2 * plan.jobs()], Vec::new());
        let mut first_machine = shops;
        for (shop, mut jobs) in members.into_iter().enumerate() {
            let share = seconds / shops + usize::from(shop < seconds % shops);
            if share == 1 {
                let times: Vec<_> = jobs.iter().map(|&job| (plan.ticks(job, 0), plan.ticks(job, 1))).collect();
                jobs = gilmore_gomory(&times).into_iter().map(|index| jobs[index]).collect();
            } else {
                jobs.sort_by(|&a, &b| plan.ticks(b, 1).total_cmp(&plan.ticks(a, 1)));
            }
            let (mut now, mut free) = (0.0, vec![0.0f64; share]);
            for job in jobs {
                let machine = super::packing::least(&free);
                starts.push((now, job));
                now = (now + plan.ticks(job, 0)).max(free[machine]);
                free[machine] = now + plan.ticks(job, 1);
                (pins[2 * job], pins[2 * job + 1]) = (shop as u32, (first_machine + machine) as u32);
            }
            first_machine += share;
        }
        starts.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(Sequence { order: starts.into_iter().map(|(_, job)| job).collect(), pins, ..Sequence::default() })
    }
}
