//! The bad rows of an upload that may not skip them.
//!
//! The first bad row fails the upload. What its error advises depends on the rows after it: a few bad rows can
//! be skipped, but if a third are bad, the reading is wrong and not the rows. So the reader holds the error
//! back, and counts on for a while.

use crate::error::{Code, Error};

/// How many rows are read beyond the first bad one.
const LOOK_AHEAD_ROWS: u64 = 100_000;

#[derive(Default)]
pub(super) struct BadRows {
    /// The error of the first. It has fixes if another reading of the table has no bad rows.
    first: Option<Error>,
    bad: u64,
    good: u64,
    /// The good rows of the batches before the first bad row.
    good_before: u64,
}

impl BadRows {
    pub fn has_any(&self) -> bool {
        self.first.is_some()
    }

    /// Keeps the error of the first bad row, before its batch is counted.
    pub fn hold(&mut self, error: Error) {
        if self.first.is_none() {
            self.first = Some(error);
            self.good_before = self.good;
        }
    }

    /// Counts more rows, and says whether the reader has seen enough to fail.
    pub fn count(&mut self, good: u64, bad: u64) -> bool {
        self.good += good;
        self.bad += bad;
        self.has_seen_enough()
    }

    fn has_seen_enough(&self) -> bool {
        self.has_any() && self.bad + self.good - self.good_before >= LOOK_AHEAD_ROWS
    }

    /// The error of the first bad row with its advice, if there was a bad row.
    pub fn error(&self) -> Option<Error> {
        let error = self.first.clone()?;
        // The rest of a long file is likely to be like the rows since the first bad one.
        let good = if self.has_seen_enough() { self.good - self.good_before } else { self.good };
        let advise = |error: Error, advice: &str| error.with(|fault| fault.detail += advice);
        Some(if !error.fixes().is_empty() {
            advise(error, " The file can be read in another way, in which this row is good.")
        } else if are_few(self.bad, good) {
            advise(error, " Fix the row, or pass on_error=skip to leave such rows out.")
                .with_fix("Skip bad rows", [("on_error", "skip")])
        } else {
            advise(
                error,
                " A third of the rows or more are bad, so check that the columns and the form of the times \
                 are the right ones. If they are, mend the rows.",
            )
        })
    }

    /// The error of an upload whose reading has stopped at the error `last`. A bad row before that comes first.
    pub fn error_before(&self, last: Error) -> Error {
        let is_beyond_options = last.code() == Code::InvalidGraph && last.fixes().is_empty();
        match self.first.clone() {
            Some(first) if is_beyond_options && !self.has_seen_enough() => first.with(|fault| {
                fault.detail += &format!(" The file also has a fault that no option gets past. {last}");
            }),
            _ => self.error().unwrap_or(last),
        }
    }
}

/// Whether fewer than a third are bad. A single bad row says nothing about the reading, however short the file.
pub(super) fn are_few(bad: u64, good: u64) -> bool {
    2 * bad < good || (bad == 1 && good > 0)
}
