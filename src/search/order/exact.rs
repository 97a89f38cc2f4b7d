//! The `exact` policy, and the best order in hindsight.

use super::goal::Goal;
use super::optimize::{first_guess, improve, usual_steps};
use super::tree::{MOST_JOBS, branch_and_bound};
use crate::engine::{Choice, Floor, Planned, Times};
use crate::model::Metric;
use crate::policy::Limit;
use crate::policy::{Plan, Proof, Sequence, Sequencer, Setting, johnson};
use crate::random::Purpose;
use crate::search::budget::Budget;

/// An effort of 1: about half a minute.
const USUAL_STEPS: f64 = 3e10;

pub(in crate::search) struct Exact(pub Limit);

impl Sequencer for Exact {
    fn sequence(&self, plan: &Plan) -> Result<Sequence, String> {
        let (mut budget, goal) = (Budget::new(self.0, USUAL_STEPS), Goal::new(plan));
        let (mut best, _) = first_guess(&goal, &mut budget)?;
        let least = goal.floor_cost(&mut budget);
        let mut rng = plan.setting.replication.generator(Purpose::Search, 0);
        // A good order to start from prunes most of the tree, but a small tree is quicker to search than that.
        let size = (plan.jobs() as f64 / 50.0).powi(2);
        let share =
            if plan.jobs() > MOST_JOBS { 1.0 } else { (0.1 * size * usual_steps(plan) / budget.left()).min(0.3) };
        let least = budget.part(share, |budget| improve(&goal, &mut best, least, &mut rng, budget));
        let least = branch_and_bound(&goal, &mut best, least, &mut budget);
        goal.report(best, least)
    }
}

/// The best sequence for the times of one replication, as far as a tenth of a second's search can tell.
pub(crate) fn hindsight(floor: &Floor, times: Times, setting: Setting) -> Result<Proof, String> {
    let planned = &Planned::in_hindsight(floor, times);
    let plan = Plan { floor, planned, setting, choice: Choice::Fifo, assigner: None, lambda: 0.5, release: None };
    let goal = Goal::new(&plan);
    let sequence = match goal.classic_line(Metric::Makespan) {
        Some(line) if line.is_unlimited() && plan.stages() == 2 => {
            let value = plan.scores(&johnson::from_both_ends(&plan, 1))?[setting.objective][0];
            return Ok(Proof { value, bound: Some(value), proven: true });
        }
        _ => Exact(Limit::Effort(1e8 / USUAL_STEPS)).sequence(&plan)?,
    };
    Ok(sequence.proof.expect("a search reports its proof"))
}
