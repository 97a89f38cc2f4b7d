//! Where a job is, and what it waits for.

use crate::model::Ticks;

#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::engine) enum Place {
    /// Not released yet, or gone.
    #[default]
    Absent,
    /// Released, with no place in the shop.
    Outside,
    /// Finished on this machine, and still on it.
    Holding(u32),
    /// In a buffer, or on the way there.
    Stored,
    /// Off its machine and in no buffer, as one is that waits for an `either` step.
    Loose,
    Taken,
}

/// What keeps a job from its next machine, other than the machine.
#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::engine) enum Lack {
    #[default]
    Nothing,
    /// A card, or its turn in the pool.
    Entry,
    Tools,
    /// The jobs that must be done before it is released.
    Parts,
    /// The ends of its branches.
    Branches,
    /// The jobs that it is to be combined with.
    Company,
}

#[derive(Clone, Copy, Default)]
pub(in crate::engine) struct JobState {
    /// When it ended its last operation, or is released.
    pub since: Ticks,
    /// `since` plus any transport: waiting counts from here.
    pub arrival: Ticks,
    /// When its transport ends; never, while it waits for a vehicle.
    pub lands: Ticks,
    pub first_start: Ticks,
    pub waited: Ticks,
    /// What it is at or waits for; of an `either` step, the first operation until one is taken.
    pub operation: u32,
    pub stage: u32,
    /// Its operations.
    pub first: u32,
    pub end: u32,
    /// Its place in the sequence, or in the order of the list or of arrival.
    pub rank: u32,
    /// How often it has been sent back, and the operation from which on all is new to it.
    pub laps: u32,
    pub frontier: u32,
    /// Its row in the trace.
    pub row: u32,
    pub place: Place,
    pub lacks: Lack,
    /// The stage of its last operation.
    pub from: u16,
    pub has_started: bool,
    /// Whether it was released from the warm-up on.
    pub counted: bool,
    /// Whether its next operation has a no-wait booking.
    pub booked: bool,
    pub violated: bool,
    pub in_transit: bool,
}
