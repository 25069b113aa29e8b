//! Weighs the two ends that names or positions suggest against the other pairs of columns in a wide table.
//!
//! Two ends share their nodes, repeat, and are rarely equal. A row id never repeats. A bank or a department
//! follows from the finer pair beside it, and is often equal at both ends.

use foldhash::{HashMap, HashSet};

use super::candidates::{SHARED_NODES, SOME_ROWS, as_choice, usable};
use crate::error::Result;
use crate::ingest::errors::ambiguous;
use crate::ingest::row::Row;
use crate::ingest::sniff::columns::names::{MEASURES, NameMeaning, QUANTITIES};
use crate::ingest::sniff::columns::pairing::Pairing;
use crate::ingest::sniff::columns::sample::Sample;
use crate::ingest::sniff::roles::partial_roles::PartialRoles;
use crate::ingest::sniff::times::TimeKind;

/// The most columns that are paired with each other.
const MAX_CANDIDATES: usize = 96;
/// The share of rows with equal values that two ends stay under.
const FEW_LOOPS: f64 = 0.1;
/// Words for what many nodes have in common.
const GROUP_WORDS: &str = "bank branch dept department unit division office org organization organisation company \
                           group class country nation state province region county district city zip currency \
                           lang language domain category cell tower";
/// Words of a name whose numbers are ids, and do not coincide with those of a count by chance.
const ID_WORDS: &str = "id ids number num no nr account user node vertex person code";

/// Two columns, the source first.
#[derive(Clone, Copy)]
struct EndPair {
    columns: [usize; 2],
    pairing: Pairing,
    /// The distinct values in either column, and in both.
    nodes: usize,
    shared: usize,
    /// The share of rows in which the two are equal.
    loops: f64,
}

impl EndPair {
    fn columns_in_common(&self, other: &Self) -> usize {
        self.columns.iter().filter(|column| other.columns.contains(column)).count()
    }

    fn is_finer_than(&self, other: &Self) -> bool {
        2 * self.nodes >= 3 * other.nodes
    }

    fn jaccard(&self) -> f64 {
        self.shared as f64 / self.nodes.max(1) as f64
    }
}

/// The ends, given a first guess and the time. Those that an option or an earlier file has fixed stay.
pub(super) fn weigh(sample: &Sample<'_>, roles: &PartialRoles, guess: [usize; 2]) -> Result<[usize; 2]> {
    if roles.fixed_ends == [true; 2] {
        return Ok(guess);
    }
    let distinct = sample.columns.iter().map(|column| column.distinct()).collect();
    let scales = PairScales { sample, roles, distinct };
    let mut best = scales.pair(guess);
    let reversed = scales.pair([guess[1], guess[0]]);
    if roles.fixed_ends == [false; 2]
        && best.shared > 0
        && best.pairing < Pairing::Loose
        && reversed.pairing >= Pairing::Loose
    {
        best = reversed;
    }
    let rivals = scales.rivals(&best);
    let related = scales.related_pair(best, &rivals)?;
    Ok(scales.finest_pair(related, &rivals)?.columns)
}

/// How clearly the header calls these columns the ends.
pub fn pairing(sample: &Sample<'_>, columns: [usize; 2]) -> Pairing {
    match columns.map(|column| sample.columns[column].words.as_ref()) {
        [Some(source), Some(target)] => Pairing::of(source, target),
        _ => Pairing::Unnamed,
    }
}

struct PairScales<'s> {
    sample: &'s Sample<'s>,
    roles: &'s PartialRoles,
    /// By column.
    distinct: Vec<HashSet<&'s str>>,
}

impl PairScales<'_> {
    fn pair(&self, columns: [usize; 2]) -> EndPair {
        let [one, other] = columns.map(|column| &self.distinct[column]);
        let shared = one.intersection(other).count();
        let is_loop =
            |row: &&Row| row.get(columns[0]) == row.get(columns[1]) && !row.get(columns[0]).is_empty();
        let filled = columns.map(|column| self.sample.columns[column].values.len());
        let loops = if shared == 0 { 0 } else { self.sample.rows.iter().filter(is_loop).count() };
        EndPair {
            columns,
            pairing: pairing(self.sample, columns),
            nodes: one.len() + other.len() - shared,
            shared,
            loops: loops as f64 / filled[0].min(filled[1]).max(1) as f64,
        }
    }

    /// The other pairs that share nodes.
    fn rivals(&self, guess: &EndPair) -> Vec<EndPair> {
        let may_be_end = |&index: &usize| {
            let column = &self.sample.columns[index];
            column.kind().is_none_or(|kind| kind == TimeKind::Number)
                && !(column.has_fractions()
                    || column.is_named(QUANTITIES)
                    || column.is_named(MEASURES)
                    || column.means(NameMeaning::Time))
        };
        let mut columns: Vec<usize> = usable(self.sample, &PartialRoles { ends: [None; 2], ..*self.roles });
        columns.retain(may_be_end);
        columns.truncate(MAX_CANDIDATES);
        let fits = |pair: &[usize; 2]| {
            (0..2).all(|end| !self.roles.fixed_ends[end] || pair[end] == guess.columns[end])
        };
        let mut rivals = Vec::new();
        for (index, &one) in columns.iter().enumerate() {
            let related = columns[index + 1..]
                .iter()
                .filter(|&&other| !self.distinct[one].is_disjoint(&self.distinct[other]));
            for &other in related {
                // Of equals, the last wins: the order of the columns.
                let ways = [[other, one], [one, other]].into_iter().filter(fits);
                rivals
                    .extend(ways.max_by_key(|&ends| pairing(self.sample, ends)).map(|ends| self.pair(ends)));
            }
        }
        rivals.retain(|rival| {
            let is_shared = rival.shared >= 5 || (rival.shared >= 2 && rival.jaccard() >= 0.1);
            is_shared && rival.nodes >= 3 && rival.loops <= 0.5 && rival.columns_in_common(guess) < 2
        });
        rivals
    }

    /// Replaces a guess whose columns share no node, or one of which only numbers the rows.
    fn related_pair(&self, guess: EndPair, rivals: &[EndPair]) -> Result<EndPair> {
        let row_id = self.row_id(&guess).filter(|_| guess.pairing < Pairing::Loose);
        if row_id.is_none() && (guess.shared > 0 || !self.sample.has_names()) {
            return Ok(guess);
        }
        let is_eligible = |rival: &&EndPair| {
            (self.holds_ids(rival) || self.avoids_loops(rival))
                && rival.loops <= FEW_LOOPS
                && !self.holds_groups(rival)
                && (self.row_id(rival).is_none() || rival.pairing >= Pairing::Qualified)
                && row_id
                    .map_or_else(|| self.outweighs(rival, &guess), |column| !rival.columns.contains(&column))
        };
        let eligible = rivals.iter().filter(is_eligible);
        let Some(&best) = eligible.clone().rev().max_by_key(|rival| rival.pairing) else { return Ok(guess) };
        // In a tree of replies or infections, each row has a new node, and the other end is an earlier one.
        let is_tree = guess
            .columns
            .iter()
            .any(|&column| Some(column) != row_id && 5 * guess.shared >= 4 * self.distinct[column].len());
        let is_equal =
            |rival: &&EndPair| rival.pairing == best.pairing && rival.columns_in_common(&best) == 1;
        match eligible.clone().find(is_equal).or(is_tree.then_some(&guess)) {
            Some(other) => self.ask(&best, other),
            None => Ok(best),
        }
    }

    /// Whether a rival beats a guess whose columns share no node, as those of two kinds of node do not either.
    fn outweighs(&self, rival: &EndPair, guess: &EndPair) -> bool {
        // An app or a language takes far fewer values than either end.
        let variety = |pair: &EndPair| pair.columns.map(|column| self.distinct[column].len());
        let [source, target] = variety(guess);
        let [one, other] = variety(rival);
        let is_richer = 2 * one.min(other) >= 3 * source.min(target);
        match guess.pairing {
            Pairing::Exact => {
                let says_origin = self.sample.columns[guess.columns[0]]
                    .words
                    .as_ref()
                    .is_some_and(|name| name.is("source origin"));
                let replaces_origin =
                    says_origin && rival.columns[1] == guess.columns[1] && 2 * source <= one;
                replaces_origin || (is_richer && rival.pairing == Pairing::Exact && self.holds_ids(rival))
            }
            weaker => {
                let is_better_named = rival.pairing > weaker.max(Pairing::Loose);
                let meets_by_chance = rival.loops > 0.02 && !self.avoids_loops(rival);
                is_better_named || (is_richer && !meets_by_chance)
            }
        }
    }

    /// Replaces a pair of groups, such as banks, with the pair of their members.
    fn finest_pair(&self, mut best: EndPair, rivals: &[EndPair]) -> Result<EndPair> {
        let mut doubt = None;
        for rival in rivals {
            if rival.columns_in_common(&best) > 0
                || best.shared == 0
                || (best.is_finer_than(rival) && !self.names_groups(&best))
            {
                continue;
            }
            let is_named = rival.pairing >= best.pairing;
            let determines = self.determines(rival, &best);
            let are_nodes = self.holds_ids(rival) && self.row_id(rival).is_none() && rival.loops <= FEW_LOOPS;
            let is_unrelated = || {
                !(determines
                    || self.determines(&best, rival)
                    || (rival.nodes, rival.shared) == (best.nodes, best.shared))
            };
            let is_finer = rival.is_finer_than(&best)
                || (self.names_groups(&best) && !self.names_groups(rival) && rival.nodes > best.nodes);
            let has_members = is_finer && self.holds_groups(&best) && (determines || are_nodes);
            if has_members && is_named {
                best = *rival;
                doubt = None;
            } else if best.pairing < Pairing::Exact
                && (has_members || (is_named && are_nodes && self.sample.has_names() && is_unrelated()))
            {
                doubt = doubt.or(Some(rival));
            }
        }
        doubt.map_or(Ok(best), |rival| self.ask(&best, rival))
    }

    fn ask(&self, one: &EndPair, other: &EndPair) -> Result<EndPair> {
        let Some(time) = self.roles.time else { return Ok(*one) };
        let choices = [one, other].map(|pair| as_choice(self.sample, self.roles, pair.columns, time));
        Err(ambiguous("More than one pair of columns could hold the nodes.", choices.into()))
    }

    /// The column of a pair in which no value comes twice, and which has a name or counts upwards.
    fn row_id(&self, pair: &EndPair) -> Option<usize> {
        let rows = self.sample.rows.len();
        pair.columns.into_iter().find(|&index| {
            let column = &self.sample.columns[index];
            rows >= SOME_ROWS
                && (self.distinct[index].len(), column.values.len()) == (rows, rows)
                && (column.name.is_some() || (column.is_numbers() && column.is_sorted()))
        })
    }

    /// Whether the names speak of groups, or the two are often equal. Without this, teams would give way to
    /// their players, and people to their devices.
    fn holds_groups(&self, pair: &EndPair) -> bool {
        self.names_groups(pair) || (pair.loops > FEW_LOOPS && !self.avoids_loops(pair))
    }

    fn names_groups(&self, pair: &EndPair) -> bool {
        pair.columns.iter().all(|&column| self.sample.columns[column].is_named(GROUP_WORDS))
    }

    /// Whether values that the two columns share are no coincidence, as those of small numbers may be.
    fn holds_ids(&self, pair: &EndPair) -> bool {
        pair.columns.iter().map(|&column| &self.sample.columns[column]).all(|column| {
            column.kind().is_none()
                || column.is_named(ID_WORDS)
                || column.time_values().all(|value| value.whole > 1_000_000)
        })
    }

    /// Whether two columns of small numbers share many, and yet are equal less often than chance would have it.
    fn avoids_loops(&self, pair: &EndPair) -> bool {
        let [one, other] = pair.columns;
        pair.jaccard() >= SHARED_NODES
            && 2 * self.sample.collisions(one, other) <= self.sample.chance_collisions(one, other)
    }

    /// Whether nearly every node of `members` that comes again has the same value in `groups`, at either end.
    fn determines(&self, members: &EndPair, groups: &EndPair) -> bool {
        let [one, other] = groups.columns;
        [[one, other], [other, one]].into_iter().any(|groups| {
            let mut group_of = HashMap::default();
            let mut repeats = 0;
            let mut changes = 0;
            for row in self.sample.rows {
                let cells = [0, 1].map(|end| (row.get(members.columns[end]), row.get(groups[end])));
                for (member, group) in
                    cells.into_iter().filter(|(member, group)| !member.is_empty() && !group.is_empty())
                {
                    if let Some(before) = group_of.insert(member, group) {
                        repeats += 1;
                        changes += usize::from(before != group);
                    }
                }
            }
            repeats >= 3 && 20 * changes <= repeats
        })
    }
}
