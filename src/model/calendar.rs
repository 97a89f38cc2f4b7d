//! When a machine is open. Everything follows from the open time before an instant and its inverse, so no
//! question walks through the periods one by one.

use super::{NEVER, Ticks};

type Span = (Ticks, Ticks);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Shifts {
    period: Ticks,
    /// Sorted, apart, and inside one period.
    open: Vec<Span>,
    open_per_period: Ticks,
}

impl Shifts {
    /// A shift may run across the end of the period, written as (22, 6) or as (22, 30).
    pub(crate) fn new(period: Ticks, shifts: &[Span]) -> Self {
        let mut open = Vec::new();
        for &(from, to) in shifts {
            let length = if to < from { to + period - from } else { to - from }.min(period);
            let from = from % period;
            open.push((from, (from + length).min(period)));
            open.push((0, from + length - period));
        }
        let open = joined(open);
        Self { period, open_per_period: open.iter().map(|(from, to)| to - from).sum(), open }
    }

    fn open_before(&self, time: Ticks) -> Ticks {
        let within = time % self.period;
        let partial: Ticks = self.open.iter().map(|&(from, to)| within.clamp(from, to) - from).sum();
        time / self.period * self.open_per_period + partial
    }

    /// The end of the shift that is on at `time`.
    fn end_of_shift(&self, time: Ticks) -> Ticks {
        let within = time % self.period;
        match (self.open.iter().find(|shift| within < shift.1), self.open.first()) {
            _ if self.open_per_period == self.period => NEVER,
            (Some(&(_, to)), Some(&(0, goes_on))) if to == self.period => time - within + to + goes_on,
            (shift, _) => shift.map_or(time, |shift| time - within + shift.1),
        }
    }

    /// The first instant with `amount` (above 0) of open time before it.
    fn reaching(&self, amount: Ticks) -> Ticks {
        let Some(periods) = (amount - 1).checked_div(self.open_per_period) else { return NEVER };
        let mut left = amount - periods * self.open_per_period;
        for &(from, to) in &self.open {
            if left <= to - from {
                return periods.saturating_mul(self.period).min(NEVER) + from + left;
            }
            left -= to - from;
        }
        NEVER
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Calendar {
    shifts: Option<Shifts>,
    closures: Vec<Closure>,
}

#[derive(Clone, Debug, PartialEq)]
struct Closure {
    from: Ticks,
    to: Ticks,
    open_before: Ticks,
    /// Shift time lost to this closure and all earlier ones.
    lost: Ticks,
}

impl Calendar {
    pub(crate) fn new(shifts: Option<Shifts>, closed: Vec<Span>) -> Self {
        let mut calendar = Self { shifts, closures: Vec::new() };
        let mut lost = 0;
        for (from, to) in joined(closed) {
            let open_before = calendar.shift_time(from) - lost;
            lost = calendar.shift_time(to) - open_before;
            calendar.closures.push(Closure { from, to, open_before, lost });
        }
        calendar
    }

    fn shift_time(&self, time: Ticks) -> Ticks {
        self.shifts.as_ref().map_or(time, |shifts| shifts.open_before(time))
    }

    fn open_before(&self, time: Ticks) -> Ticks {
        match self.closures[..self.closures.partition_point(|closure| closure.from < time)].last() {
            Some(closure) => self.shift_time(time.max(closure.to)) - closure.lost,
            None => self.shift_time(time),
        }
    }

    pub(crate) fn open_between(&self, from: Ticks, to: Ticks) -> Ticks {
        self.open_before(to) - self.open_before(from)
    }

    /// When work begun at `from` ends, pausing while closed; [`NEVER`] or later if it cannot.
    pub(crate) fn finish(&self, from: Ticks, work: Ticks) -> Ticks {
        if work == 0 {
            return from;
        }
        let target = self.open_before(from) + work;
        let passed = self.closures.partition_point(|closure| closure.open_before < target);
        let amount = target + self.closures[..passed].last().map_or(0, |closure| closure.lost);
        self.shifts.as_ref().map_or(amount, |shifts| shifts.reaching(amount)).min(NEVER + 1)
    }

    pub(crate) fn next_open(&self, from: Ticks) -> Ticks {
        match self.finish(from, 1) {
            end if end >= NEVER => NEVER,
            end => end - 1,
        }
    }

    /// When it closes next, if it is open at `from`.
    pub(crate) fn next_close(&self, from: Ticks) -> Ticks {
        let closure = self.closures.get(self.closures.partition_point(|closure| closure.from <= from));
        closure
            .map_or(NEVER, |closure| closure.from)
            .min(self.shifts.as_ref().map_or(NEVER, |own| own.end_of_shift(from)))
    }

    /// When work begun at `from` ends that needs several calendars open together; [`NEVER`] if they are not.
    pub(crate) fn finish_together<'a>(
        all: impl Iterator<Item = &'a Self> + Clone,
        mut from: Ticks,
        mut work: Ticks,
    ) -> Ticks {
        /// Calendars that miss each other so often are taken never to meet.
        const MOST_MISSES: usize = 100_000;
        if let (Some(only), 1) = (all.clone().next(), all.clone().count()) {
            return only.finish(from, work).min(NEVER);
        }
        let mut misses = 0;
        while work > 0 && from < NEVER && misses < MOST_MISSES {
            match all.clone().map(|own| own.next_open(from)).max().unwrap_or(from) {
                opens if opens > from => (from, misses) = (opens, misses + 1),
                _ => {
                    let until = all.clone().map(|own| own.next_close(from)).fold(from + work, Ticks::min);
                    (from, work, misses) = (until, work - (until - from), 0);
                }
            }
        }
        if work > 0 { NEVER } else { from }
    }

    /// The first `most` closed periods before `end`, for charts.
    pub(crate) fn closed_spans(&self, end: Ticks, most: usize) -> Vec<Span> {
        let mut spans: Vec<Span> = self.closures.iter().map(|closure| (closure.from, closure.to.min(end))).collect();
        if let Some(shifts) = &self.shifts {
            let (mut closed_from, periods) = (0, (end / shifts.period + 1).min(most as Ticks));
            for base in (0..periods).map(|period| period * shifts.period) {
                for &(from, to) in &shifts.open {
                    spans.push((closed_from, (base + from).min(end)));
                    closed_from = base + to;
                }
            }
            spans.push((closed_from, if shifts.open.is_empty() { end } else { end.min(periods * shifts.period) }));
        }
        joined(spans).into_iter().take(most).collect()
    }
}

/// Sorts spans, drops empty ones and joins those that touch.
fn joined(mut spans: Vec<Span>) -> Vec<Span> {
    spans.retain(|(from, to)| from < to);
    spans.sort_unstable();
    spans.dedup_by(|next, kept| {
        let touches = next.0 <= kept.1;
        if touches {
            kept.1 = kept.1.max(next.1);
        }
        touches
    });
    spans
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(300))]
        #[test]
        fn agrees_with_counting_tick_by_tick(
            shifts in prop::collection::vec((0..12i64, 1..12i64), 1..3),
            closed in prop::collection::vec((0..60i64, 0..15i64), 0..4),
            from in 0..70i64,
            work in 1..20usize,
        ) {
            let is_open = |tick: Ticks| {
                shifts.iter().any(|&(start, length)| (tick - start).rem_euclid(12) < length)
                    && !closed.iter().any(|&(start, length)| (start..start + length).contains(&tick))
            };
            let wrapped: Vec<Span> = shifts.iter().map(|&(start, length)| (start, (start + length) % 12)).collect();
            let spans = closed.iter().map(|&(start, length)| (start, start + length)).collect();
            let calendar = Calendar::new(Some(Shifts::new(12, &wrapped)), spans);
            let open: Vec<Ticks> = (from..).filter(|&tick| is_open(tick)).take(work).collect();
            prop_assert_eq!(calendar.next_open(from), open[0]);
            prop_assert_eq!(calendar.finish(from, work as Ticks), open[work - 1] + 1);
            prop_assert_eq!(calendar.next_close(open[0]).min(200), (open[0]..200).find(|&tick| !is_open(tick)).unwrap_or(200));
            prop_assert_eq!(Calendar::finish_together([&calendar; 2].into_iter(), from, work as Ticks), open[work - 1] + 1);
            let drawn: Ticks = calendar.closed_spans(from, 100).iter().map(|(start, end)| end - start).sum();
            prop_assert_eq!(drawn, (0..from).filter(|&tick| !is_open(tick)).count() as Ticks);
        }
    }
}
