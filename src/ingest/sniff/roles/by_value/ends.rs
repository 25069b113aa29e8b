//! Which columns hold the source and the target, once the time has one.

use super::candidates::{MANY_ROWS, SHARED_NODES, as_choice, first_row, usable};
use super::pairs;
use crate::error::Result;
use crate::ingest::errors::{ambiguous, invalid};
use crate::ingest::sniff::columns::sample::Sample;
use crate::ingest::sniff::roles::partial_roles::PartialRoles;
use crate::ingest::sniff::times::TimeKind;

pub fn ends(sample: &Sample<'_>, roles: &PartialRoles) -> Result<[usize; 2]> {
    pairs::weigh(sample, roles, first_guess(sample, roles)?)
}

/// For a question about the time: the same, but without a second question.
pub(super) fn likeliest_ends(sample: &Sample<'_>, roles: &PartialRoles) -> Option<[usize; 2]> {
    let guess = first_guess(sample, roles).ok()?;
    Some(pairs::weigh(sample, roles, guess).unwrap_or(guess))
}

/// The named ends, completed from the first columns that could be nodes.
fn first_guess(sample: &Sample<'_>, roles: &PartialRoles) -> Result<[usize; 2]> {
    let mut usable = usable(sample, roles);
    let could_be_nodes = |&column: &usize| {
        let is_end = roles.time.is_some_and(|time| sample.ends_interval(time, column));
        !is_end && sample.columns[column].kind().is_none_or(|kind| kind == TimeKind::Number)
    };
    usable.retain(could_be_nodes);
    // Numbers overlap by chance, and names do not.
    let is_informative = |column: usize| sample.has_names() || sample.columns[column].kind().is_none();
    let jaccard = |[one, other]: [usize; 2]| {
        if is_informative(one) && is_informative(other) { sample.jaccard(one, other) } else { 0.0 }
    };
    let near = &usable[..usable.len().min(8)];
    let pairs: Vec<[usize; 2]> = match roles.ends {
        [Some(source), Some(target)] => return Ok([source, target]),
        [Some(source), None] => near.iter().map(|&target| [source, target]).collect(),
        [None, Some(target)] => near.iter().map(|&source| [source, target]).collect(),
        [None, None] => (0..near.len())
            .flat_map(|one| near[one + 1..].iter().map(move |&other| [near[one], other]))
            .collect(),
    };
    let &first = pairs.first().ok_or_else(|| {
        invalid(format!(
            "The file has no two columns of nodes beside the time: {}. Name them with source and target.",
            first_row(sample)
        ))
    })?;
    let is_unrelated = pairs.len() > 1
        && roles.fixed_ends != [true; 2]
        && jaccard(first) == 0.0
        && sample.jaccard(first[0], first[1]) == 0.0;
    let is_better = |&pair: &[usize; 2]| {
        let varies = |column: usize| {
            sample.columns[column].distinct().len() >= sample.columns[first[1]].distinct().len()
        };
        is_unrelated && jaccard(pair) >= SHARED_NODES && pair.into_iter().all(varies)
    };
    match (pairs.iter().copied().find(is_better), pairs.get(1), roles.time) {
        (Some(better), ..) => Ok(better),
        (None, Some(&outer), Some(time)) if roles.ends == [None; 2] && has_relation(sample, first, outer) => {
            let choices = [first, outer].map(|ends| as_choice(sample, roles, ends, time));
            Err(ambiguous("More than one column could be the target.", choices.into()))
        }
        _ => Ok(first),
    }
}

/// Whether numbers look more like `subject relation object`, as in a knowledge graph, than like `u v weight`.
fn has_relation(sample: &Sample<'_>, [source, second]: [usize; 2], [_, third]: [usize; 2]) -> bool {
    let variety = |column: usize| sample.columns[column].distinct().len();
    sample.rows.len() >= MANY_ROWS
        && variety(third) > 2 * variety(second)
        && sample.jaccard(source, third) > SHARED_NODES.max(2.0 * sample.jaccard(source, second))
}
