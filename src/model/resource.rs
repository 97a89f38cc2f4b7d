//! People, tools and vehicles, and what the work needs of them.

use super::{Calendar, Time};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Resource {
    pub name: String,
    pub count: usize,
    pub calendar: Option<Arc<Calendar>>,
    /// The phases whose requests go first, in that order.
    pub priority: Vec<Phase>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Phase {
    Setup,
    Load,
    Process,
    Unload,
    Repair,
    Maintenance,
    Transport,
}

impl Phase {
    pub(crate) const NAMES: [(&str, Self); 7] = [
        ("setup", Self::Setup),
        ("load", Self::Load),
        ("process", Self::Process),
        ("unload", Self::Unload),
        ("repair", Self::Repair),
        ("maintenance", Self::Maintenance),
        ("transport", Self::Transport),
    ];

    /// Whether it is work on the machine itself, which goes on while that is closed.
    pub(crate) fn is_upkeep(self) -> bool {
        matches!(self, Self::Repair | Self::Maintenance)
    }
}

/// So many of each of some resources.
#[derive(Clone, Debug, Default, Hash, PartialEq)]
pub(crate) struct Units(Vec<(usize, usize)>);

impl Units {
    pub(crate) fn of(&self, resource: usize) -> usize {
        self.0.iter().find(|own| own.0 == resource).map_or(0, |own| own.1)
    }

    pub(crate) fn add(&mut self, resource: usize, count: usize) {
        match self.0.iter_mut().find(|own| own.0 == resource) {
            Some(own) => own.1 += count,
            None => self.0.extend((count > 0).then_some((resource, count))),
        }
    }

    /// Leaves at most so many of a resource, and gives the number taken out.
    pub(crate) fn cut(&mut self, resource: usize, most: usize) -> usize {
        let before = self.of(resource);
        self.0.iter_mut().filter(|own| own.0 == resource).for_each(|own| own.1 = most.min(before));
        self.0.retain(|own| own.1 > 0);
        before.saturating_sub(most)
    }

    pub(crate) fn list(&self) -> &[(usize, usize)] {
        &self.0
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }
}

/// What must be had all at once.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Need {
    fixed: Units,
    /// One out of each list.
    choices: Vec<Vec<usize>>,
    /// The same for equal needs.
    pub key: u64,
}

impl Need {
    pub(crate) fn new(fixed: Units, choices: Vec<Vec<usize>>) -> Self {
        let mut hasher = DefaultHasher::new();
        (&fixed, &choices).hash(&mut hasher);
        Self { fixed, choices, key: hasher.finish() }
    }

    /// What a job holds that has taken both.
    pub(crate) fn and(mut self, other: &Self) -> Self {
        other
            .fixed
            .list()
            .iter()
            .for_each(|&(resource, count)| self.fixed.add(resource, count.saturating_sub(self.fixed.of(resource))));
        let choices = Vec::from_iter(other.choices.iter().filter(|own| !self.choices.contains(own)).cloned());
        Self::new(self.fixed, [self.choices, choices].concat())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.fixed.is_empty() && self.choices.is_empty()
    }

    pub(crate) fn fixed(&self) -> &Units {
        &self.fixed
    }

    /// All that it could use.
    pub(crate) fn resources(&self) -> impl Iterator<Item = usize> + Clone {
        self.fixed.list().iter().map(|own| own.0).chain(self.choices.iter().flatten().copied())
    }

    /// Finds the first way to meet it from what is `kept` and what is `free`, and leaves that in `picked`.
    pub(crate) fn pick(&self, kept: &Units, free: impl Fn(usize) -> usize, picked: &mut Units) -> bool {
        self.pick_such(kept, &free, &|_| true, picked)
    }

    /// The same among the ways that `suit`.
    pub(crate) fn pick_such(
        &self,
        kept: &Units,
        free: &impl Fn(usize) -> usize,
        suits: &impl Fn(&Units) -> bool,
        picked: &mut Units,
    ) -> bool {
        picked.0.clone_from(&self.fixed.0);
        self.fixed.list().iter().all(|&(resource, count)| count <= kept.of(resource) + free(resource))
            && choose(&self.choices, kept, free, suits, picked)
    }

    /// The part of `held` that serves this need.
    pub(crate) fn share_of(&self, held: &Units, share: &mut Units) {
        share.clear();
        self.fixed.list().iter().for_each(|&(resource, count)| share.add(resource, count.min(held.of(resource))));
        for options in &self.choices {
            let spare = options.iter().find(|&&resource| held.of(resource) > share.of(resource));
            spare.into_iter().for_each(|&resource| share.add(resource, 1));
        }
    }
}

fn choose(
    choices: &[Vec<usize>],
    kept: &Units,
    free: &impl Fn(usize) -> usize,
    suits: &impl Fn(&Units) -> bool,
    picked: &mut Units,
) -> bool {
    let Some((options, rest)) = choices.split_first() else { return suits(picked) };
    for is_kept in [true, false] {
        for &resource in options {
            let before = picked.of(resource);
            if (before < kept.of(resource)) == is_kept && before < kept.of(resource) + free(resource) {
                picked.add(resource, 1);
                if choose(rest, kept, free, suits, picked) {
                    return true;
                }
                picked.cut(resource, before);
            }
        }
    }
    false
}

/// What a stage, a machine or a step says of the phases. A step's word goes before its machine's.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Handling {
    pub load: Option<Time>,
    pub unload: Option<Time>,
    /// Per [`Phase`]. An empty need sets aside the one that would hold.
    pub needs: [Option<Need>; Phase::NAMES.len()],
}

impl Handling {
    pub(crate) fn time(&self, phase: Phase) -> Option<&Time> {
        if phase == Phase::Load { self.load.as_ref() } else { self.unload.as_ref() }
    }

    pub(crate) fn times(&self) -> impl Iterator<Item = &Time> {
        self.load.iter().chain(&self.unload)
    }

    pub(crate) fn resources(&self) -> impl Iterator<Item = usize> {
        self.needs.iter().flatten().flat_map(Need::resources)
    }
}

#[test]
fn a_choice_gives_way_where_only_that_lets_the_whole_need_be_met() {
    let (need, mut picked) = (Need::new(Units::default(), vec![vec![0, 1], vec![0]]), Units::default());
    assert!(need.pick(&Units::default(), |_| 1, &mut picked));
    assert_eq!(picked.list(), [(1, 1), (0, 1)]);
    assert!(!need.pick(&Units::default(), |resource| 1 - resource, &mut picked));
}
