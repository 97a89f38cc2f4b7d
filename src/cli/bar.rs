//! The progress bar. It gives a time left only where the work so far bears one out.

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use std::time::{Duration, Instant};

const STEPS: f64 = 1000.0;

pub(super) struct Bar {
    began: Instant,
    /// The share that was done at the first look, and so before this run.
    resumed: Option<f64>,
    /// The share done, and since when it has stood there.
    latest: (f64, Instant),
    drawn: Option<ProgressBar>,
}

impl Bar {
    pub(super) fn new() -> Self {
        let began = Instant::now();
        Self { began, resumed: None, latest: (0.0, began), drawn: None }
    }

    pub(super) fn show(&mut self, done: f64) {
        let (resumed, spent) = (*self.resumed.get_or_insert(done), self.began.elapsed());
        if done > self.latest.0 {
            self.latest = (done, Instant::now());
        }
        if spent > Duration::from_millis(500) {
            // It draws itself only on a terminal.
            let style = || ProgressStyle::with_template("{wide_bar} {msg}").unwrap_or(ProgressStyle::default_bar());
            let bar = self.drawn.get_or_insert_with(|| ProgressBar::new(STEPS as u64).with_style(style()));
            let left = time_left(resumed, done, spent, self.latest.1.elapsed());
            let left =
                left.map_or("time left not known yet".into(), |left| format!("about {} left", HumanDuration(left)));
            bar.set_position((done * STEPS) as u64);
            bar.set_message(format!("{:>3}%  {} so far, {left}", (100.0 * done).floor(), HumanDuration(spent)));
        }
    }

    pub(super) fn clear(&self) {
        self.drawn.iter().for_each(ProgressBar::finish_and_clear);
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.clear();
    }
}

/// A search, or one long replication, counts only when it ends. Once nothing has moved for longer than all the rest
/// should take, the pace so far says nothing.
fn time_left(resumed: f64, done: f64, spent: Duration, stalled: Duration) -> Option<Duration> {
    let left = Duration::try_from_secs_f64(spent.as_secs_f64() * (1.0 - done) / (done - resumed)).ok()?;
    Some(left.max(Duration::from_secs(1))).filter(|&left| stalled <= left)
}

#[test]
fn the_time_left_rests_on_work_done_in_this_run() {
    let left = |resumed, done, spent, stalled| {
        time_left(resumed, done, Duration::from_secs(spent), Duration::from_secs(stalled)).map(|left| left.as_secs())
    };
    assert_eq!(
        [left(0.0, 0.25, 10, 0), left(0.5, 0.75, 10, 0), left(0.0, 0.9999, 10, 0)],
        [Some(30), Some(10), Some(1)]
    );
    assert_eq!([left(0.0, 0.0, 60, 60), left(0.5, 0.5, 1, 1), left(0.0, 0.9, 60, 50)], [None; 3]);
}
