//! A page of any list of rows.

use crate::error::Error;

/// Part of a list that goes from the newest to the oldest.
pub(crate) struct Page<T> {
    pub items: Vec<T>,
    /// The ids of the rows that cannot be read, with the reason.
    pub damaged: Vec<(String, Error)>,
    /// The cursor of the next page.
    pub next: Option<String>,
}
