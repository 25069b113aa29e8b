//! Gephi's sets of times in one cell, such as `<[1, 4]; [7, 9]>`.

/// The groups of times in one of Gephi's sets: `<[1, 4]; [7, 9]>` has two groups of two.
pub(in crate::ingest) fn set_members(set: &str) -> impl Iterator<Item = impl Iterator<Item = &str>> {
    set.split(';').map(|group| group.split(',').map(|time| time.trim_matches(|c| "<>[]() \"".contains(c))))
}

/// The first time of a cell that is such a set.
pub(in crate::ingest) fn first_of_set(cell: &str) -> Option<&str> {
    let is_set = cell.starts_with("<[") || cell.starts_with("<(");
    is_set.then(|| set_members(cell).flatten().next())?
}
