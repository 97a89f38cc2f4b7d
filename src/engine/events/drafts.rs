//! The types and processing times of a stream's next jobs, drawn ahead in blocks. Those of one type's step lie side by
//! side in vector lanes.

use super::Given;
use crate::model::{Stream, Work};
use crate::random::{Feed, Purpose, position};

const FEWEST: usize = 16;
const MOST: usize = 512;

#[derive(Default)]
pub(super) struct Drafts {
    /// The number in its stream of the block's first job.
    first: usize,
    samples: Vec<usize>,
    /// So many for each job; NaN where the time depends on the machine.
    times: Vec<f64>,
    stride: usize,
    /// Scratch space.
    by_sample: Vec<Vec<usize>>,
    positions: Vec<u64>,
    drawn: Vec<f64>,
}

impl Drafts {
    pub(super) fn reset(&mut self, stride: usize) {
        (self.first, self.stride) = (0, stride);
        self.samples.clear();
    }

    /// The sample and the times of the stream's next job, whose draws go by `number`. It must be the only stream.
    #[inline(always)]
    pub(super) fn next(&mut self, given: &Given, (feed, stream): (&Feed, &Stream), number: usize) -> (usize, &[f64]) {
        if feed.made() - self.first == self.samples.len() {
            self.draw_block(given, (feed, stream), number);
        }
        let place = feed.made() - self.first;
        (self.samples[place], &self.times[place * self.stride..][..self.stride])
    }

    #[inline(never)]
    fn draw_block(&mut self, given: &Given, (feed, stream): (&Feed, &Stream), number: usize) {
        // Blocks grow with the run, so that little of the last one is wasted.
        let (jobs, size) = (&given.floor.jobs, (feed.made() / 4).clamp(FEWEST, MOST));
        self.first = feed.made();
        self.samples.clear();
        self.samples.extend((self.first..self.first + size).map(|job| feed.sample_of(stream, job)));
        self.times.resize(size * self.stride, 0.0);
        self.by_sample.resize_with(stream.samples(), Vec::new);
        self.samples.iter().enumerate().for_each(|(place, &sample)| self.by_sample[sample].push(place));
        for &sample in &self.samples {
            let places = &mut self.by_sample[sample];
            for (step, operation) in jobs.route_of(sample).0.iter().enumerate().take_while(|_| !places.is_empty()) {
                let Work::Same(time) = &operation.work else {
                    places.iter().for_each(|place| self.times[place * self.stride + step] = f64::NAN);
                    continue;
                };
                self.positions.clear();
                self.positions.extend(places.iter().map(|place| position(number + place, operation.stage as usize)));
                let sampler = given.times.sampler.on_visit(operation.visit, 0);
                sampler.times(time, Purpose::Processing, &self.positions, &mut self.drawn);
                places.iter().zip(&self.drawn).for_each(|(place, &time)| self.times[place * self.stride + step] = time);
            }
            places.clear();
        }
    }
}
