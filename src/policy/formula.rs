//! A dispatch rule that a scenario writes as a formula.

use crate::engine::{Dispatch, Floor, Ranking, Waiting};
use crate::model::Formula;
use crate::words::{instead, quoted};

/// Holthaus and Rajendran's rule (2000).
pub(crate) const LOOK_AHEAD: &str = "2 * time + next_queue + next_time";

/// What a figure depends on besides the job.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Varies {
    Never,
    ByMachine,
    Always,
}

type Figure = (&'static str, Varies, fn(&Waiting) -> f64);

const FIGURES: [Figure; 12] = [
    ("time", Varies::ByMachine, |job| job.time()),
    ("next_time", Varies::Never, |job| job.next_time()),
    ("next_queue", Varies::Always, |job| job.next_queue()),
    ("setup", Varies::Always, |job| job.setup()),
    ("work_left", Varies::Never, |job| job.work_left()),
    ("steps_left", Varies::Never, |job| job.steps_left()),
    ("total_work", Varies::Never, |job| job.total_work()),
    ("due", Varies::Never, |job| job.due().unwrap_or(f64::INFINITY)),
    ("weight", Varies::Never, |job| job.weight()),
    ("release", Varies::Never, |job| job.release()),
    ("ready", Varies::Never, |job| job.since()),
    ("now", Varies::Always, |job| job.now()),
];

pub(crate) struct FormulaRule {
    formula: Formula<Figure>,
    ranking: Ranking,
}

impl FormulaRule {
    pub(crate) fn new(text: &str, floor: &Floor) -> Result<Self, String> {
        let mut figure = |name: &str| match FIGURES.iter().find(|figure| figure.0 == name) {
            Some(("due", ..)) if !floor.jobs.has_due_dates() => {
                Err("it uses `due`, and no job has a due date; add `due`".into())
            }
            Some(figure) => Ok(*figure),
            None => Err(format!("{} is not known; {}", quoted(name), instead(name, FIGURES.map(|figure| figure.0)))),
        };
        let formula = Formula::parse(text, &mut figure)?;
        if formula.names().next().is_none() {
            return Err("it gives every job the same priority; use a figure of the job, such as `time`".into());
        }
        let holds = |figure: &Figure| figure.1 == Varies::Never || figure.1 == Varies::ByMachine && !floor.is_paced();
        let ranking = if formula.names().all(holds) { Ranking::Fixed } else { Ranking::Changing };
        Ok(Self { formula, ranking })
    }
}

impl Dispatch for FormulaRule {
    fn priority(&self, job: &Waiting) -> f64 {
        self.formula.value(|figure| figure.2(job))
    }

    fn ranking(&self) -> Ranking {
        self.ranking
    }
}
