//! `metrics` and `require`: formulas over the metrics and the factors.

use crate::input::fault::{Read, Within};
use crate::input::node::Node;
use crate::input::scope::Scope;
use crate::limits;
use crate::model::{Formula, Metric, is_name, is_name_part};
use crate::study::{Derived, Operand, Requirement};
use crate::words::{instead, quoted};

/// A design's metrics while its formulas are read.
pub(super) struct Columns<'a> {
    pub metrics: Vec<Metric>,
    /// Each after those that it uses.
    pub derived: Vec<Derived>,
    scope: &'a Scope,
    /// Says what a built-in metric lacks in this shop.
    lack: &'a dyn Fn(Metric) -> String,
}

/// Whether some formula under `metrics` or `require` has a name that passes the test.
pub(super) fn mention(root: &Node, test: &dyn Fn(&str) -> bool) -> bool {
    let metrics = root.entry("metrics").and_then(Node::as_map).unwrap_or_default().iter().map(|entry| &entry.1);
    let mut formulas = metrics.chain(root.entry("require").map_or(&[][..], Node::one_or_many));
    formulas.any(|formula| formula.name().split(|c| !is_name_part(c)).any(test))
}

/// A requirement's two sides, and the sign between them.
pub(super) fn sides(node: &Node) -> Read<(&str, &'static str, &str)> {
    let text = node.name();
    let signs = [("<=", "<="), (">=", ">="), ("≤", "<="), ("≥", ">="), ("==", "="), ("<", "<"), (">", ">"), ("=", "=")];
    let found = signs
        .iter()
        .find_map(|&(written, sign)| text.split_once(written).map(|(left, right)| (left.trim(), sign, right.trim())));
    match found {
        Some((left, _, right)) if [left, right].iter().any(|side| side.contains(['<', '>', '=', '≤', '≥'])) => {
            Err(node.fault("a requirement has one sign, one of <=, >=, < and >; write a range as two"))
        }
        Some(sides) => Ok(sides),
        None => Err(node.expected("a comparison, such as service_level >= 0.95")),
    }
}

/// `95%` is 0.95.
pub(super) fn without_percent(side: &str) -> String {
    side.strip_suffix('%')
        .and_then(|share| share.trim().parse::<f64>().ok())
        .map_or(side.into(), |share| (share / 100.0).to_string())
}

impl<'a> Columns<'a> {
    pub(super) fn new(metrics: Vec<Metric>, scope: &'a Scope, lack: &'a dyn Fn(Metric) -> String) -> Self {
        Self { metrics, derived: Vec::new(), scope, lack }
    }

    fn formula(&self, text: &str) -> Result<Formula<Operand>, String> {
        Formula::parse(text, &mut |name| {
            let column = self.metrics.iter().position(|metric| metric.key() == name && *metric != Metric::Gap);
            match (column, Metric::objectives().find(|metric| metric.key() == name)) {
                (Some(_), _) if self.scope.has(name) => {
                    Err(format!("{} is both a metric and a factor; rename the factor", quoted(name)))
                }
                (Some(column), _) => Ok(Operand::Column(column)),
                _ if self.scope.has(name) => self.scope.value(name).map(Operand::Number),
                (_, Some(metric)) => Err((self.lack)(metric)),
                _ => {
                    let metrics =
                        self.metrics.iter().filter(|&&metric| metric != Metric::Gap).map(|metric| metric.key());
                    let known = metrics.chain(self.scope.names.iter().map(|factor| factor.0.as_str()));
                    Err(format!("there is no metric or factor {}; {}", quoted(name), instead(name, known)))
                }
            }
        })
    }

    /// `raised` names the metric of which more is better.
    pub(super) fn add_metrics(&mut self, node: &Node, raised: Option<&str>) -> Read<()> {
        let (entries, first) =
            (node.map("formulas by name, such as {profit: 40 * output - 900 * testers}")?, self.metrics.len());
        if entries.len() > limits::OWN_METRICS {
            return Err(node.fault(format!("these pass the limit of {} metrics; use fewer", limits::OWN_METRICS)));
        }
        for (key, _) in entries {
            match key.name() {
                name if !is_name(name) || name.len() > 60 => {
                    return Err(key.expected("a name of up to 60 letters, digits and `_`"));
                }
                name if Metric::all().any(|metric| metric.key() == name)
                    || self.scope.has(name)
                    || ["cell", "policy", "replication"].contains(&name) =>
                {
                    return Err(key.fault(format!(
                        "the name {} is taken, by a metric, a factor or a column of the results; choose another",
                        quoted(name)
                    )));
                }
                name => self.metrics.push(Metric::own(name, raised == Some(name))),
            }
        }
        let read = |(place, (key, value)): (usize, &(Node, Node))| {
            let text =
                value.as_text().ok_or_else(|| value.expected("a formula, such as 40 * output; quote one with a comma"));
            let formula = text.and_then(|text| self.formula(text).map_err(|cause| value.fault(cause)));
            Ok(Derived { column: first + place, formula: formula.within(|| quoted(key.name()))? })
        };
        let mut open = entries.iter().enumerate().map(read).collect::<Read<Vec<_>>>()?;
        while !open.is_empty() {
            let waits_for =
                |own: &Derived| columns(&own.formula).find(|&column| open.iter().any(|other| other.column == column));
            let Some(next) = open.iter().position(|own| waits_for(own).is_none()) else {
                let onward = |&column: &usize| open.iter().find(|own| own.column == column).and_then(waits_for);
                let within = std::iter::successors(Some(open[0].column), onward).nth(open.len()).unwrap_or(first);
                let circle = std::iter::successors(onward(&within), onward).take_while(|&column| column != within);
                let names = Vec::from_iter(
                    [within].into_iter().chain(circle).chain([within]).map(|column| quoted(self.metrics[column].key())),
                );
                return Err(entries[within - first].1.fault(format!(
                    "the metrics go in a circle: {}; write one of them without the next",
                    names.join(" uses ")
                )));
            };
            let own = open.remove(next);
            let (key, value) = &entries[own.column - first];
            self.constant(&own.formula)
                .transpose()
                .map_err(|cause| value.fault(cause))
                .within(|| quoted(key.name()))?;
            self.derived.push(own);
        }
        Ok(())
    }

    /// The value of a formula that uses nothing that is measured.
    fn constant(&self, formula: &Formula<Operand>) -> Option<Result<f64, String>> {
        let mut values = vec![None; self.metrics.len()];
        let value = |formula: &Formula<Operand>, values: &[Option<f64>]| {
            let own = Derived { column: 0, formula: formula.clone() };
            columns(formula)
                .all(|column| values[column].is_some())
                .then(|| own.value(|column| values[column].unwrap_or(f64::NAN)))
        };
        for own in &self.derived {
            values[own.column] = value(&own.formula, &values).and_then(Result::ok);
        }
        value(formula, &values)
    }

    /// The own metrics that are the same in every replication.
    pub(super) fn constants(&self) -> Vec<usize> {
        self.derived.iter().filter(|own| self.constant(&own.formula).is_some()).map(|own| own.column).collect()
    }

    /// The built-in metrics that one of the user's rests on.
    pub(super) fn sources(&self, metric: Metric) -> Vec<Metric> {
        let mut is_used = Vec::from_iter(self.metrics.iter().map(|&own| own == metric));
        for own in self.derived.iter().rev() {
            let is_source = is_used[own.column];
            columns(&own.formula).for_each(|column| is_used[column] |= is_source);
        }
        self.metrics.iter().zip(is_used).filter(|own| own.1 && !own.0.is_own()).map(|own| *own.0).collect()
    }

    /// What is more than a metric against a number gets a metric of its own.
    pub(super) fn requirement(&mut self, node: &Node) -> Read<Requirement> {
        let (left, sign, right) = sides(node)?;
        let read = |side: &str| self.formula(&without_percent(side)).map_err(|cause| node.fault(cause));
        let fixed = |side: &str| self.constant(&read(side)?).transpose().map_err(|cause| node.fault(cause));
        let (measured, limit, is_turned) = match (fixed(left)?, fixed(right)?) {
            (_, Some(limit)) => (left.into(), limit, false),
            (Some(limit), None) => (right.into(), limit, true),
            (None, None) => (format!("{left} - ({right})"), 0.0, false),
        };
        if sign == "=" {
            return Err(node.fault("a measured mean is never exactly a value; write >= or <="));
        }
        let known = self.metrics.iter().copied().find(|metric| metric.key() == measured);
        let (metric, formula) = (known.unwrap_or(Metric::own(&measured, false)), read(&measured)?);
        if metric.is_share() && limit > 1.0 {
            return Err(node.fault(format!("{measured} is a share from 0 to 1; write {} or {limit}%", limit / 100.0)));
        } else if known.is_none() {
            self.derived.push(Derived { column: self.metrics.len(), formula });
            self.metrics.push(metric);
        }
        Ok(Requirement {
            text: node.name().trim().into(),
            metric,
            limit,
            is_least: sign.starts_with('>') != is_turned,
            is_strict: sign.len() == 1,
        })
    }
}

fn columns(formula: &Formula<Operand>) -> impl Iterator<Item = usize> {
    formula.names().filter_map(|operand| if let Operand::Column(column) = operand { Some(*column) } else { None })
}
