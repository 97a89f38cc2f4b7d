//! Factors and their levels, after `--set` has had its say.

use super::own_metrics::mention;
use super::realization::realization;
use crate::input::fault::{Read, Within};
use crate::input::node::{Kind, Node, Typed};
use crate::input::request::Changes;
use crate::input::scope::{Scope, uses};
use crate::input::{keys, yaml};
use crate::limits;
use crate::model::is_name;
use crate::study::{Factor, levels_in_words};
use crate::words::{instead, quoted};
use serde_json::Value;
use std::collections::HashSet;

pub(super) struct Factors {
    axes: Vec<Axis>,
    /// Names that `--set` gave one value.
    constants: Vec<(String, Node)>,
    /// Whether the realization is a factor. It is the last, and its cells share a design.
    pub realizations: bool,
}

struct Axis {
    name: Node,
    levels: Vec<Node>,
    /// The scenario uses it as its realization.
    is_shape: bool,
}

impl Axis {
    fn names(&self, level: usize) -> Vec<(&str, &Node)> {
        match self.levels[level].as_map().filter(|_| !self.is_shape) {
            Some(entries) => entries.iter().map(|(key, value)| (key.name(), value)).collect(),
            None => vec![(self.name.name(), &self.levels[level])],
        }
    }

    fn sets(&self, name: &str) -> bool {
        self.levels.iter().any(|level| level.entry(name).is_some())
    }
}

/// `20,50` after `--set` is a list too.
fn levels_in(value: &Node) -> Read<Node> {
    match value.as_text() {
        Some(text) if text.contains(',') => yaml::parse(&format!("[{text}]"), Some("--set")),
        _ => Ok(value.clone()),
    }
}

impl Factors {
    /// Also gives back the scenario as the arguments leave it.
    pub(super) fn of(mut root: Node, changes: &Changes) -> Read<(Node, Self)> {
        let mut factors = Self { axes: Vec::new(), constants: Vec::new(), realizations: false };
        let listed = root.entry("factors").filter(|node| !node.is_null()).cloned();
        for (name, levels) in
            listed.as_ref().map_or(Ok(&[][..]), |node| node.map("levels by factor, such as {n: [20, 50]}"))?
        {
            match name.name() {
                "realization" if root.entry("realization").is_some_and(|node| node.name() != "$realization") => {
                    return Err(name.fault("`realization` is both a key and a factor; keep one"));
                }
                "realization" => {
                    root = root.setting("realization", levels.with(Kind::List(levels.one_or_many().into())))
                }
                word if is_name(word) => {
                    factors.axes.push(Axis { name: name.clone(), levels: levels.one_or_many().into(), is_shape: false })
                }
                _ => return Err(name.expected("a factor's name in letters, digits and `_`")),
            }
        }
        for (name, value) in changes.settings()? {
            root = factors.set(root, name, value)?;
        }
        root = changes.apply(root)?;
        let shapes = root.entry("realization");
        factors.axes.iter_mut().for_each(|axis| {
            axis.is_shape = shapes.is_some_and(|node| node.name().strip_prefix('$') == Some(axis.name.name()))
        });
        factors.realizations = shapes.is_some_and(|node| node.as_list().is_some());
        if let Some(shapes) = shapes.filter(|node| node.one_or_many().is_empty()) {
            return Err(shapes.expected("at least one realization"));
        }
        factors.check(shapes.map_or(1, |node| node.one_or_many().len()), &root)?;
        Ok((root, factors))
    }

    fn set(&mut self, root: Node, name: &str, value: Node) -> Read<Node> {
        let is_in = |keys: &[keys::Key]| keys.iter().any(|key| key.name == name);
        let file = root.entry("jobs").filter(|jobs| jobs.entry("file").is_some());
        if let Some(axis) = self.axes.iter_mut().find(|axis| axis.name.name() == name) {
            axis.levels = levels_in(&value)?.one_or_many().into();
        } else if let Some(axis) = self.axes.iter_mut().find(|axis| axis.sets(name)) {
            let levels = levels_in(&value)?;
            let changed = axis
                .levels
                .iter()
                .flat_map(|level| levels.one_or_many().iter().map(|value| level.setting(name, value.clone())));
            let mut seen = HashSet::new();
            axis.levels = changed.filter(|level| seen.insert(json(level).to_string())).collect();
        } else if is_name(name) && uses(&root, &|used| used == name) {
            self.add_name(name, value)?;
        } else if let Some(file) = file.filter(|_| is_in(keys::FILE) || name == "file") {
            return Ok(root.setting("jobs", file.setting(name, value)));
        } else if is_in(keys::SCENARIO) && name != "factors" {
            let is_list = ["realization", "policies"].contains(&name);
            return Ok(root.setting(name, if is_list { levels_in(&value)? } else { value }));
        } else if is_name(name) && mention(&root, &|used| used == name) {
            self.add_name(name, value)?;
        } else {
            let known = self.axes.iter().map(|axis| axis.name.name()).chain(keys::SCENARIO.iter().map(|key| key.name));
            return Err(value.fault(format!(
                "the scenario has no factor or key {}; {}",
                quoted(name),
                instead(name, known)
            )));
        }
        Ok(root)
    }

    fn add_name(&mut self, name: &str, value: Node) -> Read<()> {
        match levels_in(&value)?.as_list() {
            Some(levels) => {
                self.axes.push(Axis { name: Node::word(value.place, name), levels: levels.into(), is_shape: false })
            }
            None => self.constants.push((name.into(), value)),
        }
        Ok(())
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.axes.iter().map(|axis| axis.name.name())
    }

    /// Of the factor that has this name, or sets it.
    pub(super) fn place_of(&self, name: &str) -> Option<usize> {
        self.axes.iter().position(|axis| axis.name.name() == name || !axis.is_shape && axis.sets(name))
    }

    fn check(&self, mut cells: usize, root: &Node) -> Read<()> {
        let mut taken = HashSet::new();
        for axis in &self.axes {
            let blame = |node: &Node, cause: String| node.fault(format!("factor `{}`: {cause}", axis.name.name()));
            cells = cells.saturating_mul(axis.levels.len());
            if cells == 0 || cells > limits::CELLS {
                let limit = format!("with it the study passes the limit of {} cells; use fewer levels", limits::CELLS);
                return Err(blame(
                    &axis.name,
                    if cells == 0 { "it has no levels; list at least one".into() } else { limit },
                ));
            }
            let mut seen = HashSet::new();
            if let Some(level) = axis.levels.iter().find(|level| !seen.insert(json(level).to_string())) {
                return Err(blame(level, "this level is listed twice; keep one".into()));
            }
            let names: HashSet<&str> =
                (0..axis.levels.len()).flat_map(|level| axis.names(level)).map(|(name, _)| name).collect();
            if let Some(name) =
                names.iter().filter(|&&name| taken.contains(name) || name == "realization" && self.realizations).min()
            {
                let cause = format!(
                    "another factor sets `{name}` too; rename one, or nest a whole distribution as {{{}: {{…}}}}",
                    axis.name.name()
                );
                return Err(blame(&axis.name, cause));
            }
            taken.extend(names);
        }
        if cells > limits::CELLS {
            Err(root.fault(format!("the realizations pass the limit of {} cells; use fewer", limits::CELLS)))
        } else {
            Ok(())
        }
    }

    pub(super) fn designs(&self) -> usize {
        self.axes.iter().map(|axis| axis.levels.len()).product()
    }

    /// Factors that nothing refers to.
    pub(super) fn unused(&self, root: &Node) -> Vec<&str> {
        let is_used = |axis: &&Axis| {
            let is_its = |name: &str| name == axis.name.name() || axis.sets(name);
            uses(root, &is_its) || mention(root, &is_its)
        };
        self.axes.iter().filter(|axis| !is_used(axis)).map(|axis| axis.name.name()).collect()
    }

    /// The last factor changes fastest.
    pub(super) fn combination(&self, mut index: usize) -> (Vec<usize>, Scope) {
        let (mut levels, mut scope) = (vec![0; self.axes.len()], Scope::default());
        for (axis, level) in self.axes.iter().zip(&mut levels).rev() {
            (*level, index) = (index % axis.levels.len(), index / axis.levels.len());
            scope.names.insert(0, (axis.name.name().into(), axis.levels[*level].clone()));
            scope.names.extend(axis.names(*level).into_iter().map(|(name, value)| (name.into(), value.clone())));
        }
        scope.names.extend(self.constants.iter().cloned());
        (levels, scope)
    }

    pub(super) fn values(&self, levels: &[usize], scope: &Scope) -> Read<Vec<(String, Value)>> {
        let mut values = Vec::new();
        for (axis, &level) in self.axes.iter().zip(levels) {
            for (name, node) in axis.names(level) {
                let node = scope.fill(node).within(|| format!("factor `{}`", axis.name.name()))?;
                values.push((
                    name.into(),
                    if axis.is_shape { realization(&node)?.to_string().into() } else { json(&node) },
                ));
            }
        }
        Ok(values)
    }

    pub(super) fn outlines(&self) -> Read<Vec<Factor>> {
        let label = |axis: &Axis, level: &Node| match (level.as_map(), level.as_text()) {
            _ if axis.is_shape => realization(level).map(|shape| shape.to_string()),
            (Some(entries), _) => Ok(levels_in_words(
                &entries.iter().map(|(key, value)| (key.name().into(), json(value))).collect::<Vec<_>>(),
            )),
            (_, Some(text)) => Ok(text.into()),
            _ => Ok(json(level).to_string()),
        };
        let outline = |axis: &Axis| {
            Ok(Factor {
                name: axis.name.name().into(),
                labels: axis.levels.iter().map(|level| label(axis, level)).collect::<Read<_>>()?,
            })
        };
        self.axes.iter().map(outline).collect()
    }
}

fn json(node: &Node) -> Value {
    match &node.kind {
        Kind::Scalar(_, Typed::Null) => Value::Null,
        Kind::Scalar(_, Typed::Flag(flag)) => (*flag).into(),
        Kind::Scalar(_, Typed::Number(number)) if number.fract() == 0.0 && number.abs() < 9e15 => {
            (*number as i64).into()
        }
        Kind::Scalar(_, Typed::Number(number)) if number.is_finite() => (*number).into(),
        Kind::Scalar(text, _) => (**text).into(),
        Kind::List(items) => items.iter().map(json).collect(),
        Kind::Map(entries) => {
            Value::Object(entries.iter().map(|(key, value)| (key.name().into(), json(value))).collect())
        }
    }
}
