//! How clearly the names of two columns call them the source and the target of one edge.

use super::names::{ColumnName, ENDS, PAIRS, PLAIN_WORDS};

/// Words that mark an end only beside a partner: an `author` alone may as well be replied to.
const ACTING: &str = "author poster calling sending originating originator ordering remitter debtor giver donor \
                      lender";
const ACTED_ON: &str = "called dialed dialled receiving terminating beneficiary creditor counterparty addressee \
                        borrower mentioned retweeted quoted replied parent";

/// From the weakest to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::ingest::sniff) enum Pairing {
    Unnamed,
    /// One name fits its end: `user`, `reply_to`.
    Half,
    /// Both do, but they do not match: `source`, `to_user_email`.
    Loose,
    /// They differ only in the end: `from_bank`, `to_bank`. Or not at all: `Account`, `Account`.
    Qualified,
    /// They name the ends and nothing else: `sender`, `recipient`, or `Vertex 1`, `Vertex 2`.
    Exact,
}

impl Pairing {
    pub fn of(source: &ColumnName, target: &ColumnName) -> Self {
        if PAIRS.contains(&(&source.whole, &target.whole))
            || source.precedes(target)
            || difference(source, target).is_some_and(acts_on)
        {
            return Self::Exact;
        }
        let sources = qualifier(source, ENDS.map(|(names, _)| names).into_iter().chain([ACTING]));
        let targets = qualifier(target, ENDS.map(|(_, names)| names).into_iter().chain([ACTED_ON]));
        // pandas and R number a name that comes twice.
        let are_twins =
            target.whole.strip_prefix(&source.whole).is_some_and(|rest| ["", "1", "2"].contains(&rest));
        match (sources, targets) {
            (Some(one), Some(other)) if one != other => Self::Loose,
            (Some(both), Some(_)) if both.is_empty() => Self::Exact,
            (Some(_), Some(_)) => Self::Qualified,
            (None, None) if are_twins && !source.whole.is_empty() => Self::Qualified,
            // A call goes from the `a_number` to the `b_number`.
            (None, None) if difference(source, target) == Some(("a", "b")) => Self::Qualified,
            (None, None) => Self::Unnamed,
            _ => Self::Half,
        }
    }
}

/// What a name says beside its end, if it has one of the words in `lists`.
fn qualifier<'n>(name: &ColumnName, lists: impl Iterator<Item = &'n str> + Clone) -> Option<String> {
    let is_role = |word: &str| {
        let bare = word.strip_suffix("id").unwrap_or(word);
        lists.clone().flat_map(str::split_whitespace).any(|role| role == word || role == bare)
    };
    let words = name.words.iter().map(String::as_str);
    words
        .clone()
        .any(is_role)
        .then(|| words.filter(|word| !is_role(word) && !PLAIN_WORDS.contains(word)).collect())
}

/// The one word in which two names differ, as each has it.
fn difference<'n>(source: &'n ColumnName, target: &'n ColumnName) -> Option<(&'n str, &'n str)> {
    let mut differing = source.words.iter().zip(&target.words).filter(|(one, other)| one != other);
    let (one, other) = differing.next()?;
    (differing.next().is_none() && source.words.len() == target.words.len()).then_some((one, other))
}

/// Whether the words are like `rater` and `ratee`, or `infecting` and `infected`.
fn acts_on((one, other): (&str, &str)) -> bool {
    let stem = |word: &'_ str, endings: &[&str]| {
        endings.iter().find_map(|ending| word.strip_suffix(ending).map(str::to_owned))
    };
    let active = stem(one, &["er", "or", "ing"]).filter(|stem| stem.len() >= 3);
    active.is_some() && active == stem(other, &["ee", "ed"])
}
