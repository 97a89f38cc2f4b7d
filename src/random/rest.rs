//! What is left of a time, given that it has lasted so long already.

use super::{Aside, Purpose, Replication, Sampler, Shape};
use crate::model::Time;

const TRIES: u64 = 4096;
/// Beyond all its tries, a time is taken to go on as the longest of those went on beyond each other.
const LONGEST: usize = 16;

fn tries(time: &Time, sampler: Sampler, job: usize) -> impl Iterator<Item = f64> {
    let sampler = sampler.aside(Aside::Rest);
    (0..TRIES).map(move |number| sampler.time(time, Purpose::Aside, job as u64 * TRIES + number))
}

fn beyond(mut draws: Vec<f64>, time: &Time, elapsed: f64) -> f64 {
    draws.sort_by(|a, b| b.total_cmp(a));
    let excess = draws[..LONGEST].iter().sum::<f64>() / LONGEST as f64 - draws[LONGEST];
    excess.min((time.range().1 - elapsed) / 2.0).max(0.0)
}

/// In ticks. A time that should be over by now ends at once.
pub(crate) fn planned_rest(time: &Time, elapsed: f64) -> f64 {
    match *time {
        Time::Fixed(_) | Time::Bounds(..) => ((time.range().0.max(elapsed) + time.range().1) / 2.0 - elapsed).max(0.0),
        _ => {
            let sampler = Sampler::Drawn { replication: Replication::new(0, 0), shape: Shape::Uniform };
            let draws = Vec::from_iter(tries(time, sampler, 0));
            match draws
                .iter()
                .filter(|&&draw| draw > elapsed)
                .fold((0.0, 0), |(sum, count), draw| (sum + draw, count + 1))
            {
                (sum, count @ LONGEST..) => sum / count as f64 - elapsed,
                _ => beyond(draws, time, elapsed),
            }
        }
    }
}

pub(crate) fn drawn_rest(time: &Time, elapsed: f64, sampler: Sampler, job: usize) -> f64 {
    if !time.is_random() || elapsed >= time.range().1 {
        return planned_rest(time, elapsed).min(time.range().1 - elapsed).max(0.0);
    }
    let found = tries(time, sampler, job).find(|&draw| draw > elapsed);
    found.map_or_else(|| beyond(tries(time, sampler, job).collect(), time, elapsed), |draw| draw - elapsed)
}
