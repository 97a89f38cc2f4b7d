//! Looks up the jobs that `after` names.

use super::Listed;
use crate::limits;
use crate::model::Assembly;
use crate::words::{instead, quoted, series};
use std::{collections::HashMap, ops::Range};

/// `ids` are those of all copies. A fault comes with its job's origin.
pub(super) fn assemblies(listed: &[Listed], ids: &[String]) -> Result<Vec<Assembly>, (usize, String)> {
    if listed.iter().all(|job| job.after.is_empty()) {
        return Ok(Vec::new());
    }
    let names =
        Vec::from_iter(listed.iter().enumerate().map(|(index, job)| job.id.clone().unwrap_or((index + 1).to_string())));
    let (mut copies, mut known) = (Vec::<Range<usize>>::new(), HashMap::new());
    for (index, job) in listed.iter().enumerate() {
        let first = copies.last().map_or(0, |before| before.end);
        copies.push(first..first + job.quantity.unwrap_or(1));
        known.extend(copies[index].clone().map(|copy| (ids[copy].as_str(), (index, copy..copy + 1))));
        known.entry(&names[index]).or_insert((index, copies[index].clone()));
    }
    let (mut all, mut waits_for, mut size) = (Vec::new(), vec![Vec::new(); listed.len()], 0);
    for (index, job) in listed.iter().enumerate() {
        for name in &job.after {
            let fault = |cause: String| (job.origin, format!("job {}: `after`: {cause}", quoted(&names[index])));
            let unknown = || {
                fault(format!("there is no job {}; {}", quoted(name), instead(name, names.iter().map(String::as_str))))
            };
            let (part, parts) = known.get(name.as_str()).cloned().ok_or_else(unknown)?;
            size += parts.len() + copies[index].len();
            if size > limits::OPERATIONS {
                return Err(fault(format!(
                    "the jobs and their parts pass the limit of {}; use fewer",
                    limits::OPERATIONS
                )));
            }
            waits_for[index].push(part);
            all.push(Assembly { wholes: copies[index].clone(), parts });
        }
    }
    let Some(circle) = circle(&waits_for) else { return Ok(all) };
    let link = |place: usize| {
        format!("{} is after {}", quoted(&names[circle[place]]), quoted(&names[circle[(place + 1) % circle.len()]]))
    };
    let links = series(&Vec::from_iter((0..circle.len()).map(link)), 8);
    Err((listed[circle[0]].origin, format!("no job of a circle can ever start: {links}; take one out of its `after`")))
}

fn circle(waits_for: &[Vec<usize>]) -> Option<Vec<usize>> {
    let (mut missing, mut wholes) = (Vec::from_iter(waits_for.iter().map(Vec::len)), vec![Vec::new(); waits_for.len()]);
    waits_for.iter().enumerate().for_each(|(whole, parts)| parts.iter().for_each(|&part| wholes[part].push(whole)));
    let mut ready = Vec::from_iter((0..missing.len()).filter(|&job| missing[job] == 0));
    while let Some(part) = ready.pop() {
        for &whole in &wholes[part] {
            missing[whole] -= 1;
            ready.extend((missing[whole] == 0).then_some(whole));
        }
    }
    // Each job that is left waits for another such, so following them comes round.
    let (mut job, mut path, mut places) = (missing.iter().position(|&count| count > 0)?, Vec::new(), HashMap::new());
    while *places.entry(job).or_insert(path.len()) == path.len() {
        path.push(job);
        job = *waits_for[job].iter().find(|&&part| missing[part] > 0)?;
    }
    Some(path.split_off(places[&job]))
}
