//! The steps `parallel` and `combine`.

use super::{Context, Step, Template};
use crate::input::fault::{Read, Within};
use crate::input::keys;
use crate::input::node::{Fields, Node};
use crate::input::scenario::generated_jobs::whole_numbers;
use crate::limits;
use crate::model::{Junction, Operation, TICKS_PER_UNIT, Time, Work};
use std::hash::{DefaultHasher, Hash, Hasher};

pub(super) const JUNCTIONS: [&str; 2] = ["parallel", "combine"];

impl Template {
    /// `rest` is the route from this step on. The steps of any branches are added to `inner`.
    pub(super) fn add_junction<'a>(
        &mut self,
        rest: &'a [Node],
        context: Context,
        inner: &mut Vec<Step<'a>>,
    ) -> Read<Junction> {
        let fields = Fields(&rest[0]);
        let mut keys = rest[0]
            .as_map()
            .unwrap_or_default()
            .iter()
            .map(|entry| &entry.0)
            .filter(|key| !["name", "then"].contains(&key.name()));
        let own = if fields.get("parallel").is_some() { "parallel" } else { "combine" };
        if let Some(other) = keys.find(|key| key.name() != own) {
            return Err(other.fault(format!(
                "a `{own}` step is on no machine, and has no `{}`; give that a step of its own",
                other.name()
            )));
        }
        self.operations.push(Operation::at(0, Work::Same(Time::Fixed(0.0))));
        self.per_unit.push(None);
        fields.need(own, |node| match context.copies {
            _ if own == "parallel" => self.add_branches(node, context, inner),
            Some(_) => {
                Err(node
                    .fault("a branch is a part of one job, and cannot be combined; do that after the `parallel` step"))
            }
            None => {
                // Jobs go on as one, so they must have the same way to go.
                let mut hasher = DefaultHasher::new();
                (context.kind, Vec::from_iter(rest.iter().map(Node::spelling))).hash(&mut hasher);
                Ok(Junction::Combine { size: node.count(1, limits::COMBINED)?, key: hasher.finish() })
            }
        })
    }

    fn add_branches<'a>(&mut self, node: &'a Node, context: Context, inner: &mut Vec<Step<'a>>) -> Read<Junction> {
        const FORM: &str = "a list of routes, such as [[{frame: 4}], [{panel: 2}, {paint: 3}]]";
        let mut branches = Vec::new();
        for (index, branch) in
            node.as_list().filter(|list| !list.is_empty()).ok_or_else(|| node.expected(FORM))?.iter().enumerate()
        {
            let mut read = || {
                let (route, copies) = match branch.entry("route").or(branch.entry("copies")) {
                    None => (branch, None),
                    Some(_) => {
                        let fields = branch.fields(&[keys::BRANCH])?;
                        (
                            fields.need("route", Ok)?,
                            fields.read("copies", |node| whole_numbers(node, 0.0, limits::COPIES))?,
                        )
                    }
                };
                let copies = copies.unwrap_or(Time::fixed(1.0));
                let most = context.copies.unwrap_or(1.0) * copies.range().1 / TICKS_PER_UNIT;
                if most > limits::COPIES {
                    return Err(
                        branch.fault(format!("copies of copies pass the limit of {}; use fewer", limits::COPIES))
                    );
                }
                branches.push((self.operations.len(), copies));
                self.add_steps(route, Context { copies: Some(most), ..context }, inner)
            };
            read().within(|| format!("branch {}", index + 1))?;
        }
        Ok(Junction::Split { branches, end: self.operations.len() })
    }
}
