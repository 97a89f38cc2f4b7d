//! The names that scenarios can use for sequences, assignment rules and dispatch rules.

use super::{Assigner, Behaviour, Foresight, Options, Planner, Rule, Sequencer};
use crate::engine::{Asks, Dispatch, Floor};
use std::sync::Arc;

/// The built-in policies, and any that a program adds. A name that is added again replaces the earlier one.
#[derive(Clone)]
pub struct Registry {
    pub(crate) sequences: Vec<Entry<Arc<dyn Sequencer>>>,
    pub(crate) assigners: Vec<Entry<Option<Arc<dyn Assigner>>>>,
    pub(crate) rules: Vec<Entry<Rule>>,
    pub(crate) planners: Vec<Entry<Arc<dyn Planner>>>,
}

#[derive(Clone)]
pub(crate) struct Entry<T> {
    pub name: String,
    pub about: String,
    /// The policy keys that it reads.
    pub options: &'static [&'static str],
    pub behaviour: Behaviour,
    /// Says why a shop does not suit, and what would.
    pub fits: fn(&Floor) -> Result<(), String>,
    pub make: Arc<dyn Fn(&Options) -> T + Send + Sync>,
}

impl<T> Entry<T> {
    pub(crate) fn new(name: &str, about: &str, make: impl Fn(&Options) -> T + Send + Sync + 'static) -> Self {
        let (name, about, make) = (name.into(), about.into(), Arc::new(make));
        Self { name, about, options: &[], behaviour: Behaviour::default(), fits: |_| Ok(()), make }
    }

    pub(crate) fn taking(self, options: &'static [&'static str]) -> Self {
        Self { options, ..self }
    }

    pub(crate) fn needing(self, fits: fn(&Floor) -> Result<(), String>) -> Self {
        Self { fits, ..self }
    }

    pub(crate) fn with(self, behaviour: Behaviour) -> Self {
        Self { behaviour, ..self }
    }

    fn file_in(self, entries: &mut Vec<Self>) {
        entries.retain(|entry| entry.name != self.name);
        entries.push(self);
    }
}

impl Registry {
    /// Adds a name for `sequence`. `about` is its line in `shopsim list`.
    pub fn add_sequencer(&mut self, name: &str, about: &str, sequencer: impl Sequencer + 'static) -> &mut Self {
        let sequencer: Arc<dyn Sequencer> = Arc::new(sequencer);
        Entry::new(name, about, move |_| sequencer.clone())
            .with(Behaviour::seeing(Foresight::Sorts))
            .file_in(&mut self.sequences);
        self
    }

    /// Adds a name for `assign`.
    pub fn add_assigner(&mut self, name: &str, about: &str, assigner: impl Assigner + 'static) -> &mut Self {
        let assigner: Arc<dyn Assigner> = Arc::new(assigner);
        Entry::new(name, about, move |_| Some(assigner.clone())).file_in(&mut self.assigners);
        self
    }

    /// Adds a name for `dispatch`.
    pub fn add_dispatch(&mut self, name: &str, about: &str, rule: impl Dispatch + 'static) -> &mut Self {
        let rule = Rule::Other(Arc::new(rule), Asks::Nothing);
        Entry::new(name, about, move |_| rule.clone()).file_in(&mut self.rules);
        self
    }
}
