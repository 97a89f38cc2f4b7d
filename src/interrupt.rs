//! Lets whoever waits for a run break it off, even deep in a search or a long replication.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Once it is raised, the run's results are thrown away.
#[derive(Clone, Default)]
pub(crate) struct Interrupt(Arc<AtomicBool>);

thread_local! {
    static HEEDED: RefCell<Interrupt> = RefCell::default();
}

impl Interrupt {
    /// The one that this thread's work heeds.
    pub(crate) fn heeded() -> Self {
        HEEDED.with_borrow(Self::clone)
    }

    pub(crate) fn heed(&self) {
        HEEDED.set(self.clone());
    }

    pub(crate) fn raise(&self) {
        self.0.store(true, Relaxed);
    }

    #[inline]
    pub(crate) fn is_raised(&self) -> bool {
        self.0.load(Relaxed)
    }
}
