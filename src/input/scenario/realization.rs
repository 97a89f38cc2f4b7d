//! A realization by name, or as a shape with its parameter.

use crate::input::fault::Read;
use crate::input::keys;
use crate::input::node::{Fields, Node};
use crate::model::Realization;

/// The scenario's realizations: several where they are a factor.
pub(super) fn all(fields: Fields, several: bool) -> Read<Vec<Realization>> {
    let read = |node: &Node| {
        let mut shapes = Vec::new();
        for node in if several { node.one_or_many() } else { std::slice::from_ref(node) } {
            match realization(node)? {
                shape if shapes.contains(&shape) => {
                    return Err(node.fault(format!("{shape} is listed twice; keep one")));
                }
                shape => shapes.push(shape),
            }
        }
        Ok(shapes)
    };
    Ok(fields.read("realization", read)?.unwrap_or(vec![Realization::Uniform]))
}

pub(super) fn realization(node: &Node) -> Read<Realization> {
    let named = |node: &Node| node.choice(&Realization::ALL.map(|shape| (shape.name(), shape)));
    let Some(entries) = node.as_map() else {
        return labelled(node).map_or_else(|| named(node), |map| realization(&map));
    };
    let mut shape = node.fields(&[keys::REALIZATION])?.need("shape", named)?;
    for (key, value) in entries.iter().filter(|(key, _)| key.name() != "shape") {
        let name = shape.name();
        match shape.parameter() {
            Some((takes, slot)) if takes == key.name() => *slot = value.number(0.001..=700.0)?,
            _ => return Err(key.fault(format!("{name} takes no `{}`; remove it", key.name()))),
        }
    }
    Ok(shape)
}

/// Reads back the label of results, such as `normal(sigmas=7)`.
fn labelled(node: &Node) -> Option<Node> {
    let (shape, rest) = node.as_text()?.strip_suffix(')')?.split_once('(')?;
    let (key, value) = rest.split_once('=')?;
    Some(node.setting("shape", Node::word(node.place, shape)).setting(key, Node::word(node.place, value)))
}
