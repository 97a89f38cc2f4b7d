//! The shifts and closed time of a machine or a resource.

use super::{times::spans, week};
use crate::import::clock::{Clock, Point};
use crate::import::dates::date;
use crate::input::fault::Read;
use crate::input::keys;
use crate::input::node::{Fields, Node};
use crate::model::{Calendar, Shifts, Ticks, ticks};
use std::sync::Arc;

pub(super) fn calendar(fields: Fields, clock: &Clock) -> Read<Option<Arc<Calendar>>> {
    let shifts = fields.read("shifts", |node| shifts(node, clock))?;
    let closed = fields.read("closed", |node| closures(node, clock))?.unwrap_or_default();
    Ok((shifts.is_some() || !closed.is_empty()).then(|| Arc::new(Calendar::new(shifts, closed))))
}

fn closures(node: &Node, clock: &Clock) -> Read<Vec<(Ticks, Ticks)>> {
    spans(node, "[[6, 14]]", |span, [from, to]| {
        // The day before ends just as the period starts.
        let is_day = date(to.name(), None).is_some_and(|end| end.is_day);
        match (clock.instant(from, Point::ClosedFrom)?.max(0), clock.instant(to, Point::ClosedTo)?.max(0)) {
            (from, to) if to < from || is_day && to == from && from > 0 => {
                Err(span.fault("this period ends before it starts; write [from, to]"))
            }
            closure => Ok(closure),
        }
    })
}

fn shifts(node: &Node, clock: &Clock) -> Read<Shifts> {
    if week::is_by_days(node) {
        return week::shifts(node, clock);
    }
    let fields = node.fields(&[keys::SHIFTS])?;
    let period = fields.need("period", |node| match ticks(clock.length(node)?) {
        0 => Err(node.expected("a time above 0")),
        period => Ok(period),
    })?;
    let shift = |span: &Node, [from, to]: [&Node; 2]| {
        let in_ticks = |seconds| clock.in_units(seconds, from.name()).map(ticks).map_err(|cause| from.fault(cause));
        // The lead is how long before time 0 the ends are counted from.
        let (from, to, lead) = match clock.shift_by_the_clock([from.name(), to.name()]).zip(clock.start) {
            Some(([from, to], start)) => (in_ticks(from)?, in_ticks(to)?, in_ticks(start.since_midnight())?),
            None => (clock.instant(from, Point::Shift)?.max(0), clock.instant(to, Point::Shift)?.max(0), 0),
        };
        let cause = match () {
            _ if from > period || to - from > period => {
                "this shift does not fit in the `period`; shorten it, or lengthen the period"
            }
            _ if from == to => "this shift has no length; for the whole period, write [0, period]",
            _ => {
                let later = (-lead).rem_euclid(period);
                return Ok((from + later, to + later));
            }
        };
        Err(span.fault(cause))
    };
    Ok(Shifts::new(period, &fields.need("open", |node| spans(node, "[[6, 14]]", shift))?))
}
