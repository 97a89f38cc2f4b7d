//! Long lists of a schedule's rows, held in a third of the memory.

use crate::engine::{Pause, Use, Visit};

/// What can be taken apart into whole numbers that change little from one row to the next.
pub(crate) trait Row {
    type Numbers: AsMut<[i64]> + Copy + Default;

    fn numbers(self) -> Self::Numbers;

    fn from_numbers(numbers: Self::Numbers) -> Self;
}

impl Row for Visit {
    type Numbers = [i64; 5];

    fn numbers(self) -> [i64; 5] {
        let Self { job, machine, start, end, leave } = self;
        [job as i64, machine as i64, start, end - start, leave - end]
    }

    fn from_numbers([job, machine, start, length, held]: [i64; 5]) -> Self {
        Self { job: job as usize, machine: machine as usize, start, end: start + length, leave: start + length + held }
    }
}

impl Row for Pause {
    type Numbers = [i64; 3];

    fn numbers(self) -> [i64; 3] {
        [self.machine as i64, self.from, self.to - self.from]
    }

    fn from_numbers([machine, from, length]: [i64; 3]) -> Self {
        Self { machine: machine as usize, from, to: from + length }
    }
}

impl Row for Use {
    type Numbers = [i64; 4];

    fn numbers(self) -> [i64; 4] {
        [self.resource as i64, self.held as i64, self.from, self.to - self.from]
    }

    fn from_numbers([resource, held, from, length]: [i64; 4]) -> Self {
        Self { resource: resource as usize, held: held as usize, from, to: from + length }
    }
}

/// Each number as its difference from the row before, in as few bytes as that takes.
#[derive(Clone, Debug)]
pub(crate) struct Packed<T> {
    bytes: Box<[u8]>,
    count: usize,
    rows: std::marker::PhantomData<T>,
}

impl<T: Row> From<Vec<T>> for Packed<T> {
    fn from(rows: Vec<T>) -> Self {
        let (count, mut bytes, mut before) = (rows.len(), Vec::new(), T::Numbers::default());
        for mut numbers in rows.into_iter().map(T::numbers) {
            for (number, before) in numbers.as_mut().iter().zip(before.as_mut()) {
                leb128::write::signed(&mut bytes, number.wrapping_sub(*before)).expect("a vector takes any bytes");
            }
            before = numbers;
        }
        Self { bytes: bytes.into(), count, rows: Default::default() }
    }
}

impl<T: Row> Packed<T> {
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = T> + Clone {
        let (mut bytes, mut numbers) = (&*self.bytes, T::Numbers::default());
        (0..self.count).map(move |_| {
            for number in numbers.as_mut() {
                *number = number.wrapping_add(leb128::read::signed(&mut bytes).expect("each row was packed whole"));
            }
            T::from_numbers(numbers)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::MAX_TICKS;

    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(100))]

        #[test]
        fn rows_come_back_as_they_went_in(rows in prop::collection::vec(prop::array::uniform4(0..=MAX_TICKS), 0..40)) {
            let visit = |[job, start, end, leave]: [i64; 4]| Visit { job: job as usize, machine: 7, start, end, leave };
            let visits = Vec::from_iter(rows.into_iter().map(visit));
            let unpacked = Vec::from_iter(Packed::from(visits.clone()).iter());
            prop_assert_eq!(format!("{unpacked:?}"), format!("{visits:?}"));
        }
    }
}
