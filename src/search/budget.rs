//! How long a search may go on.

use crate::interrupt::Interrupt;
use crate::policy::Limit;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Counts work in steps that take roughly a nanosecond each, or reads the wall clock.
#[derive(Clone)]
pub(super) struct Budget<'a> {
    spent: f64,
    end: f64,
    /// For wall time: the start, and the steps since the clock was last read.
    clock: Option<(Instant, f64)>,
    /// Set when another thread has proven its order.
    called_off: Option<&'a AtomicBool>,
    interrupt: Interrupt,
}

impl<'a> Budget<'a> {
    /// `usual` is the number of steps that an effort of 1 stands for.
    pub(super) fn new(limit: Limit, usual: f64) -> Self {
        let (end, clock) = match limit {
            Limit::Effort(effort) => (effort * usual, None),
            Limit::Seconds(seconds) => (seconds * 1e9, Some((Instant::now(), 0.0))),
        };
        Self { spent: 0.0, end, clock, called_off: None, interrupt: Interrupt::heeded() }
    }

    pub(super) fn unlimited() -> Self {
        Self::new(Limit::Effort(1.0), f64::INFINITY)
    }

    pub(super) fn unless(self, called_off: &'a AtomicBool) -> Self {
        Self { called_off: Some(called_off), ..self }
    }

    #[inline]
    pub(super) fn spend(&mut self, steps: f64) {
        let Some((_, unread)) = &mut self.clock else { return self.spent += steps };
        *unread += steps;
        if *unread > 20_000.0 {
            self.read_clock();
        }
    }

    pub(super) fn read_clock(&mut self) {
        if let Some((start, unread)) = &mut self.clock {
            *unread = 0.0;
            let off = self.called_off.is_some_and(|flag| flag.load(Relaxed));
            self.spent = if off { f64::MAX } else { start.elapsed().as_nanos() as f64 };
        }
    }

    #[inline]
    pub(super) fn is_spent(&self) -> bool {
        self.spent >= self.end || self.interrupt.is_raised()
    }

    pub(super) fn is_timed(&self) -> bool {
        self.clock.is_some()
    }

    /// Whether the wall time is up. An effort never is, so that checking changes no reproducible order.
    pub(super) fn is_up(&mut self) -> bool {
        self.read_clock();
        self.is_timed() && self.is_spent()
    }

    /// Whether there is time for work that cannot be broken off, allowing for its steps to be underrated.
    pub(super) fn has_time_for(&mut self, steps: f64) -> bool {
        self.read_clock();
        !self.is_timed() || 2.0 * steps < self.left()
    }

    /// Keeps wall time back for what must follow the search.
    pub(super) fn set_aside(&mut self, time: Duration) {
        if self.is_timed() {
            self.end -= time.as_nanos() as f64;
        }
    }

    pub(super) fn left(&self) -> f64 {
        if self.is_spent() { 0.0 } else { (self.end - self.spent).max(0.0) }
    }

    /// Gives `work` a share of what is left.
    pub(super) fn part<R>(&mut self, share: f64, work: impl FnOnce(&mut Self) -> R) -> R {
        self.read_clock();
        let end = self.end;
        self.end = end.min(self.spent + share * self.left());
        let result = work(self);
        self.end = end;
        result
    }
}
