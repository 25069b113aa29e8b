//! The roles that have a column so far, while the others are still looked for.

use crate::ingest::sniff::columns::profile::ColumnProfile;
use crate::ingest::sniff::columns::sample::Sample;
use crate::ingest::sniff::layout::OptionalSources;
use crate::ingest::sniff::time_parts::TimeParts;

#[derive(Clone, Copy, Default)]
pub(in crate::ingest::sniff) struct PartialRoles {
    pub ends: [Option<usize>; 2],
    /// Whether each end stays as it was found, because an option or an earlier file decides.
    pub fixed_ends: [bool; 2],
    pub time: Option<usize>,
    /// Set if the time has more columns than that one.
    pub time_parts: Option<TimeParts>,
    pub optional: OptionalSources,
}

impl PartialRoles {
    fn is_free(&self, column: usize) -> bool {
        !self.ends.contains(&Some(column))
            && self.time != Some(column)
            && !self.time_parts.is_some_and(|parts| parts.uses(column))
            && !self.optional.uses(column)
    }

    /// The columns that have no role yet.
    pub fn free<'s, 'r>(
        self,
        sample: &'s Sample<'r>,
    ) -> impl Iterator<Item = (usize, &'s ColumnProfile<'r>)> + Clone {
        sample
            .columns
            .iter()
            .enumerate()
            .filter(move |(column, _)| self.is_free(*column) && !sample.reserved.contains(column))
    }

    /// Takes over those roles of `other` that are open here, and whose columns are free.
    pub fn complete_with(&mut self, other: Self) {
        let before = *self;
        let if_free = |column: Option<usize>| column.filter(|&column| before.is_free(column));
        self.ends = [0, 1].map(|end| self.ends[end].or(if_free(other.ends[end])));
        if self.time.is_none() && if_free(other.time).is_some() {
            self.time = other.time;
            self.time_parts = other.time_parts;
        }
        for (role, column) in other.optional.iter().filter(|&(_, column)| before.is_free(column)) {
            self.optional.offer(role, column);
        }
    }
}
