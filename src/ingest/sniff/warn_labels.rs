//! Warnings about labels in the first rows that may not be the nodes that were meant.

use icu_normalizer::ComposingNormalizerBorrowed;

use super::columns::pairing::Pairing;
use super::columns::sample::Sample;
use super::layout::Layout;
use super::roles::by_value;
use super::table_info::TableInfo;
use crate::error::{Fix, excerpt};
use crate::ingest::row::is_list;
use crate::ingest::warnings::{WarningCode, Warnings, rounded_ids_detail};

/// What people rate, buy, edit or visit.
const THINGS: &str = "item itemid movie movieid film product productid page article song track artist book game video \
                      business course project repo tag thread forum post subreddit venue place location hotel ad \
                      question event group";

pub(super) fn about(layout: &Layout, sample: &Sample<'_>, info: &TableInfo, warnings: &mut Warnings) {
    let cells = sample.rows.iter().flat_map(|row| [row.get(layout.source), row.get(layout.target)]);
    let cells: Vec<&str> = cells.filter(|cell| !is_list(cell)).collect();
    let without_fix = |detail: Option<String>| detail.map(|detail| (detail, None));
    let bipartite = Fix::new("Keep sources and targets apart", [("bipartite", true)]);
    let doubts = [
        without_fix(floats(layout)),
        two_kinds_of_node(layout, sample, info).map(|detail| (detail, Some(bipartite))),
        lists_of_nodes(layout, sample, &cells).map(|(detail, fix)| (detail, Some(fix))),
        without_fix(look_alike_labels(&cells)),
        without_fix(ids_cut_short(&cells)),
        without_fix(outlying_id(&cells)),
    ];
    for (detail, fix) in doubts.into_iter().flatten() {
        warnings.add_with_fixes(WarningCode::SuspectLabels, 1, detail, fix);
    }
}

fn floats(layout: &Layout) -> Option<String> {
    let column = layout.describe(layout.float_id_column?);
    Some(format!("In column {column}, ids such as 7.0 were read as 7, as the other end has them."))
}

/// Data on users and items often numbers each kind from the start.
fn two_kinds_of_node(layout: &Layout, sample: &Sample<'_>, info: &TableInfo) -> Option<String> {
    let ends @ [source, target] = [layout.source, layout.target];
    let [one, other] = ends.map(|column| sample.columns[column].is_named(THINGS));
    // The two ends of an edge are rarely equal. A user's and an item's number are, as often as chance has it.
    let meet_by_chance = || {
        let loops = sample.collisions(source, target);
        let chance = sample.chance_collisions(source, target);
        layout.has_names()
            && by_value::pairing(sample, ends) == Pairing::Unnamed
            && loops >= 3
            && (chance / 2..=2 * chance).contains(&loops)
    };
    let is_bipartite = info.banner.is_some_and(|banner| banner.is_bipartite)
        || one != other
        || (layout.has_numbered_nodes && meet_by_chance());
    (is_bipartite && !layout.is_bipartite && sample.jaccard(source, target) > 0.0).then(|| {
        "The sources and the targets seem to be two kinds of node, and some ids occur among both. \
         Each such id was read as one node. To keep the kinds apart, upload the graph with bipartite=true."
            .into()
    })
}

/// A log of mail often has all the recipients of a message in one cell, and pandas writes a list as Python does.
fn lists_of_nodes(layout: &Layout, sample: &Sample<'_>, cells: &[&str]) -> Option<(String, Fix)> {
    let nodes = [layout.source, layout.target].map(|column| sample.columns[column].distinct());
    let is_node = |part: &str| part.contains('@') || nodes.iter().any(|nodes| nodes.contains(part.trim()));
    let separator = |cell: &str| {
        let is_quoted_list = ["['", "[\"", "{'", "c(\""].iter().any(|opening| cell.starts_with(opening));
        let separates = |&mark: &char| match mark {
            ' ' => cell.contains(' ') && cell.split(' ').all(|part| part.contains('@')),
            _ => cell.trim_matches(['[', ']', '{', '}']).split(mark).filter(|part| is_node(part)).count() > 1,
        };
        is_quoted_list.then_some(',').or_else(|| [',', ';', '|', ' '].into_iter().find(separates))
    };
    let (example, mark) =
        cells.iter().find_map(|cell| Some((cell, separator(cell)?))).filter(|_| layout.split.is_none())?;
    let mark = if mark == ' ' { "space".into() } else { mark.to_string() };
    let detail = format!(
        "{:?} was read as one node. If it is a list, pass split={mark} to give each node its own edge.",
        excerpt(example)
    );
    Some((detail, Fix::new("Split lists into their nodes", [("split", mark)])))
}

/// One name is often typed in either case or with a stray full stop, systems differ in how they encode an
/// accent or a wide letter, and a spreadsheet drops the zeros around a number.
fn look_alike_labels(cells: &[&str]) -> Option<String> {
    let nfkc = ComposingNormalizerBorrowed::new_nfkc();
    // Short labels such as a and A are often meant to differ, and normalising can lengthen a text elevenfold.
    let plain = |label: &str| match label.strip_suffix(".0").unwrap_or(label).parse::<u64>() {
        Ok(number) => Some(number.to_string()),
        Err(_) => (3..=256)
            .contains(&label.len())
            .then(|| nfkc.normalize(label).trim_end_matches('.').to_lowercase()),
    };
    let mut spellings = foldhash::HashMap::default();
    let mut pairs = cells.iter().filter_map(|&label| {
        let first = *spellings.entry(plain(label)?).or_insert(label);
        (first != label).then_some([first, label])
    });
    // One pair such as 007 and 7 may be meant. Dropped zeros make several.
    let mut first_padded = None;
    let is_doubtful = |pair: &[&str; 2]| {
        !pair.iter().any(|label| label.starts_with('0'))
            || *first_padded.get_or_insert_with(|| plain(pair[0])) != plain(pair[0])
    };
    let [one, other] = pairs.find(is_doubtful)?.map(excerpt);
    Some(format!("{one:?} and {other:?} were read as two nodes. If they are one, spell them alike."))
}

/// Surveys write 0 or 9999 for "nobody", far from the real ids.
fn outlying_id(cells: &[&str]) -> Option<String> {
    let mut ids: Vec<u64> = cells.iter().filter_map(|cell| cell.parse().ok()).collect();
    ids.sort_unstable();
    let ids: Vec<&[u64]> = ids.chunk_by(|one, other| one == other).collect();
    let id = match ids[..] {
        [[0, 0, ..], [least, ..], _, ..] if *least > 10 && ids[ids.len() - 1][0] < 10 * least => 0,
        [_, .., [most, ..], [nines, _, ..]]
            if nines / 10 > *most && nines.to_string().bytes().all(|digit| digit == b'9') =>
        {
            *nines
        }
        _ => return None,
    };
    Some(format!(
        "\"{id}\" was read as a node, and lies far from the other ids. If it marks a missing value, remove those rows."
    ))
}

/// A spreadsheet keeps 15 digits of a number, and a float 17. Longer ids then end in zeros.
fn ids_cut_short(cells: &[&str]) -> Option<String> {
    let ids = cells.iter().map(|cell| cell.strip_suffix(".0").unwrap_or(cell));
    let long: Vec<(&str, u128)> =
        ids.filter(|id| id.len() >= 18).filter_map(|id| Some((id, id.parse().ok()?))).collect();
    let is_rounded = |&(id, number): &(&str, u128)| {
        id.trim_end_matches('0').len() <= 15
            || number as f64 as u128 == number
            || (number as f64).to_string() == id
    };
    let (example, _) =
        long.first().filter(|_| long.iter().any(|other| *other != long[0]) && long.iter().all(is_rounded))?;
    Some(rounded_ids_detail(example))
}
