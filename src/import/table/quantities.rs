//! Which column says how many are to be made.

use super::values::Groups;
use super::vocabulary::PAST;
use super::{Frame, Reading, Role};
use crate::import::{FileOptions, Flaw};

impl Reading {
    /// Refuses a quantity that has a rival, as `Order qty` has in `Open qty`.
    pub(in crate::import) fn check_quantity(&self, frame: &Frame, options: &FileOptions) -> Result<(), Flaw> {
        let is_qualified =
            |&column: &usize| options.is_open(Role::Quantity) && frame.columns[column].heading.words.len() > 1;
        let Some(chosen) = self.column(Role::Quantity).filter(is_qualified) else { return Ok(()) };
        let texts = |column: usize| frame.cells(column).map(|cell| cell.text);
        let is_rival = |&other: &usize| {
            let about = &frame.columns[other];
            !self.is_taken(other) && about.figures > 0 && !about.heading.says(PAST) && !texts(other).eq(texts(chosen))
        };
        let Some(rival) = frame.headed(&[Role::Quantity]).find(is_rival) else { return Ok(()) };
        Err(frame.either([chosen, rival], "the quantity to make", Role::Quantity, options))
    }

    /// For times per unit: refuses a table where no header names a quantity, and a column could be one.
    pub(in crate::import) fn check_unnamed_quantity(&self, frame: &Frame, options: &FileOptions) -> Result<(), Flaw> {
        if self.column(Role::Quantity).is_some() || !options.is_open(Role::Quantity) {
            return Ok(());
        }
        let jobs = self.column(Role::Id).map(|id| Groups::by(frame, id));
        let may_count = |&column: &usize| {
            let heading = &frame.columns[column].heading;
            (heading.role == Role::Unknown || heading.words == ["n"])
                && !heading.says_time()
                && !frame.counts_rows(column)
                && frame.whole_numbers(column).is_some_and(|counts| counts.iter().any(|&count| count > 1))
                && jobs.as_ref().is_none_or(|jobs| !jobs.vary_in(frame, column))
        };
        let Some(column) = self.free(frame).into_iter().find(may_count) else { return Ok(()) };
        let (doubt, ways) =
            ("may be the quantity, which times per unit need", ["if it is", "if each is for one piece"]);
        Err(frame.role_or_none((Role::Quantity, column), doubt, ways, options))
    }
}
