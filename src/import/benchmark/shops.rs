//! The routes of job shop and flexible job shop instances. Machines may count from 0 or from 1.

use crate::model::{Operation, Setup, SetupTable, StepRules, Time, Work, number_visits};
use std::sync::Arc;

/// Per step, the machines that may do it, each by its number and with its time.
pub(super) type Steps = Vec<Vec<(f64, f64)>>;

fn count(number: f64) -> Option<usize> {
    (number >= 1.0 && number.fract() == 0.0).then_some(number as usize)
}

/// A row that gives its number of steps, and for each step its number of choices and then those as pairs.
pub(super) fn flexible_row(row: &[f64], machines: usize) -> Option<Steps> {
    let (&steps, mut rest) = row.split_first()?;
    let mut step = || {
        let (&choices, after) = rest.split_first()?;
        let (pairs, after) = after.split_at_checked(2 * count(choices).filter(|&choices| choices <= machines)?)?;
        rest = after;
        Some(Vec::from_iter(pairs.chunks(2).map(|pair| (pair[0], pair[1]))))
    };
    let steps = (0..count(steps)?).map(|_| step()).collect::<Option<_>>()?;
    rest.is_empty().then_some(steps)
}

/// A matrix whose row is the job before. Jobs go by their numbers, and a machine sets up ahead.
pub(super) fn setup(matrix: &[f64], jobs: usize) -> Setup {
    let entry = |(index, &time): (usize, &f64)| {
        (((index / jobs + 1).to_string(), (index % jobs + 1).to_string()), Time::fixed(time))
    };
    let change = SetupTable::ByType(matrix.iter().enumerate().map(entry).collect());
    Setup { initial: SetupTable::Plain(Time::Fixed(0.0)), change, anticipatory: true, set_up_for: None }
}

/// Whether the numbers name each machine once.
pub(super) fn is_tour(machines: impl Iterator<Item = f64>) -> bool {
    let mut sorted = Vec::from_iter(machines);
    sorted.sort_by(f64::total_cmp);
    (sorted[0] == 0.0 || sorted[0] == 1.0) && sorted.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
}

/// A fault comes with its job's place, from 0.
pub(super) fn routes(jobs: &[Steps], machines: usize) -> Result<Vec<Vec<Operation>>, (usize, String)> {
    let first = if jobs.iter().flatten().flatten().any(|choice| choice.0 == 0.0) { 0.0 } else { 1.0 };
    let route = |steps: &Steps| {
        let mut route = Vec::new();
        for choices in steps {
            for (place, &(machine, time)) in choices.iter().enumerate() {
                let last = first + machines as f64 - 1.0;
                if machine.fract() != 0.0 || machine > last {
                    return Err(format!(
                        "it names machine {machine}, and the machines count from {first} to {last}; correct it"
                    ));
                } else if choices[..place].iter().any(|other| other.0 == machine) {
                    return Err(format!("one of its steps names machine {machine} twice; keep one"));
                }
                let either = (choices.len() > 1).then_some((place, choices.len()));
                let rules = either.map(|_| Arc::new(StepRules { either, ..StepRules::default() }));
                route.push(Operation {
                    rules,
                    ..Operation::at((machine - first) as usize, Work::Same(Time::fixed(time)))
                });
            }
        }
        number_visits(&mut route);
        Ok(route)
    };
    jobs.iter()
        .enumerate()
        .map(|(job, steps)| route(steps).map_err(|cause| (job, format!("job {}: {cause}", job + 1))))
        .collect()
}
