//! The things that can hold a shop back, and the figures that go with one.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Restraint {
    NoOneStage,
    Blocking,
    /// Jobs queue at another stage than the busiest.
    Elsewhere,
    Work,
    /// The limit turns jobs away from a shop that has time for more.
    Losses,
    Cards,
    Pool,
    Resource(usize),
    Stage,
}

/// The busiest stage. Shares are of its open time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bottleneck {
    pub restraint: Restraint,
    pub stage: usize,
    /// Where the bank's machines differ, the busiest, whose shares these then are.
    pub machine: Option<usize>,
    pub utilisation: f64,
    pub blocked: f64,
    pub short_of_cards: f64,
    /// For a resource, be that to work or to be repaired.
    pub waiting: f64,
    /// Of a batch, on average; 1 where there are none.
    pub fill: f64,
    /// The machine is busy, but the rest of its bank keeps jobs from waiting for it.
    pub(super) is_bypassed: bool,
    pub(super) queue: f64,
    /// The part of `waiting` that is not in `utilisation`.
    pub(super) idle_waiting: f64,
}
