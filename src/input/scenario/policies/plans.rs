//! The keys `schedule`, `follow` and `keep`.

use super::{Parts, PolicyReader};
use crate::engine::{Follow, Slot};
use crate::import::clock::Point;
use crate::import::{Flaw, PlanRow};
use crate::input::fault::Read;
use crate::input::keys;
use crate::input::node::{Fields, Node};
use crate::input::scenario::own_plans::Fitting;
use crate::policy::{GivenPlan, Options, Planner};
use crate::words::listing;
use std::{path::PathBuf, sync::Arc};

pub(in crate::input) const FOLLOW: [(&str, Follow); 2] = [("order", Follow::Order), ("priority", Follow::Priority)];

/// Reads the plan that a map names, and gives its path too.
pub(in crate::input::scenario) type Load<'a> = &'a dyn Fn(Fields) -> Read<(PathBuf, Vec<PlanRow>)>;

impl PolicyReader<'_> {
    pub(super) fn planner(
        &self,
        fields: Fields,
        options: &Options,
        parts: &mut Parts,
    ) -> Read<Option<Arc<dyn Planner>>> {
        let Some(schedule) = fields.get("schedule") else {
            let idle = fields
                .get("follow")
                .map(|node| node.fault("`follow` says how a `schedule` is followed; add one, or remove it"));
            return idle.map_or(Ok(None), Err);
        };
        let others = ["sequence", "assign", "dispatch", "formula", "release"]
            .into_iter()
            .chain(schedule.as_map().map(|_| "keep"));
        if let Some((key, node)) = others.into_iter().find_map(|key| Some((key, fields.get(key)?))) {
            return Err(node.fault(format!("this `schedule` settles all that `{key}` would; keep one of the two")));
        }
        fields.read("schedule", |node| {
            self.check_jobs_are_known(node, node.as_map().is_some())?;
            if node.as_map().is_none() {
                return self.make(&self.registry.planners, node, options, parts);
            }
            let source = node.fields(&[keys::PLAN_FILE])?;
            parts.words.push(format!("the plan in {}", source.need("file", Node::text)?));
            Ok(Arc::new(GivenPlan(self.slots(source, |fitting| fitting.whole())?)) as Arc<dyn Planner>)
        })
    }

    pub(super) fn kept(&self, node: &Node, parts: &mut Parts) -> Read<Arc<[Slot]>> {
        self.check_jobs_are_known(node, true)?;
        let source = node.fields(&[keys::PLAN_FILE, keys::KEEP])?;
        let (file, until) = (source.need("file", Node::text)?, source.need("until", Ok)?);
        parts.words.push(format!("keeps what {file} starts before {}", until.name()));
        let until = source.need("until", |node| self.clock.instant(node, Point::Release))?;
        let head = |fitting: Fitting| {
            let gone =
                Vec::from_iter(std::collections::BTreeSet::from_iter(fitting.strangers.iter().map(|row| &row.job)));
            let warning = format!(
                "{file} names jobs that the scenario does not have, which are taken to be done: {}",
                listing(&gone, 8)
            );
            self.warnings.borrow_mut().extend((!gone.is_empty()).then_some(warning));
            fitting.head(until)
        };
        self.slots(source, head).map(Arc::from)
    }

    fn slots(&self, source: Fields, pick: impl Fn(Fitting) -> Result<Vec<Slot>, Flaw>) -> Read<Vec<Slot>> {
        let (path, rows) = (self.load)(source)?;
        Ok(Fitting::new(self.floor, &rows).and_then(pick).map_err(|flaw| flaw.in_file(&path))?)
    }

    fn check_jobs_are_known(&self, node: &Node, is_from_a_file: bool) -> Read<()> {
        if self.floor.streams.is_some() {
            Err(node.fault("a plan needs all jobs beforehand, and here they keep coming up to the `horizon`; use a dispatch rule, or give each stream a `count`"))
        } else if is_from_a_file && self.jobs_change {
            Err(node.fault("a plan from a file is for one set of jobs, and here each replication draws its own; give the streams a `seed`"))
        } else {
            Ok(())
        }
    }
}
