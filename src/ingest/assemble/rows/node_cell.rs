//! The labels in the cell of a source or a target.

use crate::ingest::row::{list_members, trimmed};

/// The members of a list, or the parts of a cell between `split`. An empty cell has one, which is empty.
pub(in crate::ingest::assemble) fn members(cell: &str, split: Option<char>) -> Vec<&str> {
    match (list_members(cell), split) {
        (Some(members), _) => members.collect(),
        (None, Some(mark)) if !cell.is_empty() => parts(cell, mark),
        (None, _) => vec![cell],
    }
}

/// The cell may be a list as Python, R or PostgreSQL write it. Quotes protect a mark, as in `"Ek, Ana" <a@x.org>`.
fn parts(cell: &str, mark: char) -> Vec<&str> {
    let inside = |&(opening, closing): &(&str, char)| cell.strip_prefix(opening)?.strip_suffix(closing);
    let bracketed = [("[", ']'), ("{", '}'), ("c(", ')')]
        .iter()
        .find_map(inside)
        .filter(|inner| !inner.contains(['[', '{']));
    let quotes: &[char] = if bracketed.is_some() { &['"', '\''] } else { &['"'] };
    let mut rest = bracketed.unwrap_or(cell);
    let mut parts = Vec::new();
    while let Some(first) = trimmed(rest).chars().next() {
        rest = trimmed(rest);
        let closing = quotes.contains(&first).then(|| rest[1..].find(first)).flatten().map_or(0, |at| at + 2);
        let end = rest[closing..].find(mark).map_or(rest.len(), |at| closing + at);
        let part = trimmed(&rest[..end]);
        parts.push(if closing == part.len() && closing > 0 { trimmed(&part[1..closing - 1]) } else { part });
        rest = rest[end..].strip_prefix(mark).unwrap_or_default();
    }
    parts.retain(|part| !part.is_empty());
    parts
}

/// A quick test that every label passes which [`without_exponent`] would change.
#[inline]
pub(in crate::ingest::assemble) fn may_have_exponent(label: &[u8]) -> bool {
    matches!(label, [.., b'e', b'+', _, _])
}

/// `100000` for `1e+05`. R writes a whole number so whenever that is shorter, and drops no digit below 10^15.
pub(in crate::ingest::assemble) fn without_exponent(label: &str) -> Option<String> {
    let (mantissa, exponent) = may_have_exponent(label.as_bytes()).then(|| label.split_once("e+"))??;
    let (first, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let zeros =
        exponent.parse::<usize>().ok().filter(|&exponent| exponent < 15)?.checked_sub(fraction.len())?;
    let digits = format!("{first}{fraction}{}", "0".repeat(zeros));
    let is_shortest =
        matches!(first.as_bytes(), [b'1'..=b'9']) && !fraction.ends_with('0') && label.len() < digits.len();
    (is_shortest && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(digits)
}
