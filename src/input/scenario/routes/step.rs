//! A step as it is being read, and what is known around it.

use crate::import::clock::Clock;
use crate::input::node::Node;
use crate::model::{Shop, StepRules};

/// One step, before its `then` is looked up.
pub(super) struct Step<'a> {
    pub node: &'a Node,
    pub names: Vec<&'a str>,
    /// Its own operations, without those of its branches.
    pub first: usize,
    pub end: usize,
    pub then: Option<&'a Node>,
    pub rules: StepRules,
}

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub shop: &'a Shop,
    pub clock: &'a Clock,
    /// The type whose route it is.
    pub kind: Option<&'a str>,
    /// Within a branch, the most copies that there can be of it.
    pub copies: Option<f64>,
}
