//! Warnings about a layout: unused columns, guesses, and labels that may not be the nodes that were meant.

use icu_normalizer::ComposingNormalizerBorrowed;

use super::by_value;
use super::layout::Layout;
use super::profile::Sample;
use super::table_info::TableInfo;
use crate::error::excerpt;
use crate::ingest::errors::list;
use crate::ingest::warnings::{WarningCode, Warnings};

pub(super) fn about(layout: &Layout, sample: &Sample<'_>, info: &TableInfo, warnings: &mut Warnings) {
    let is_used = |column| {
        layout.uses(column)
            || layout.interval_end == Some(column)
            || sample.direction_column() == Some(column)
    };
    let unused: Vec<String> = (0..layout.width())
        .filter(|&column| !is_used(column) && !sample.columns[column].is_empty())
        .map(|column| layout.describe(column))
        .collect();
    let detail = format!(
        "These columns were not used: {}. The options source, target and time pick other columns, and \
         weight, source_attributes and target_attributes use more.",
        list(&unused)
    );
    warnings.add(WarningCode::UnusedColumns, unused.len() as u64, detail);
    if !layout.has_names()
        && [layout.source, layout.target, layout.time] == [0, 1, 2]
        && by_value::may_lead_with_time(sample)
    {
        let detail = "The rows were read as source, target, time, but only the first column is in order. \
                      If that is the time, pass time=1.";
        warnings.add(WarningCode::ColumnsGuessed, 1, detail);
    }
    let doubts = [
        floats(layout),
        two_kinds_of_node(layout, sample, info),
        lists_of_targets(layout, sample),
        look_alike_labels(layout, sample),
    ];
    doubts.into_iter().flatten().for_each(|detail| warnings.add(WarningCode::SuspectLabels, 1, detail));
}

fn floats(layout: &Layout) -> Option<String> {
    let column = layout.describe(layout.float_id_column?);
    Some(format!("In column {column}, ids such as 7.0 were read as 7, as the other end has them."))
}

/// Data on users and items often numbers each kind from the start.
fn two_kinds_of_node(layout: &Layout, sample: &Sample<'_>, info: &TableInfo) -> Option<String> {
    let is_named = |column: usize, start| {
        sample.columns[column].words.as_ref().is_some_and(|name| name.whole.starts_with(start))
    };
    let is_bipartite = info.banner.is_some_and(|banner| banner.is_bipartite)
        || (is_named(layout.source, "user") && is_named(layout.target, "item"));
    (is_bipartite && sample.jaccard(layout.source, layout.target) > 0.0).then(|| {
        "The sources and the targets seem to be two kinds of node, and some ids occur among both. \
         Each such id was read as one node. To keep the kinds apart, give the ids of one a prefix."
            .into()
    })
}

/// A log of mail often has all the recipients of a message in one cell.
fn lists_of_targets(layout: &Layout, sample: &Sample<'_>) -> Option<String> {
    let nodes = [layout.source, layout.target].map(|column| sample.columns[column].distinct());
    let is_node = |part: &str| part.contains('@') || nodes.iter().any(|nodes| nodes.contains(part.trim()));
    let is_list = |cell: &&str| cell.split([',', ';', '|']).filter(|part| is_node(part)).count() > 1;
    let example = sample.rows.iter().map(|row| row.get(layout.target)).find(is_list)?;
    Some(format!(
        "{:?} was read as one node. If it is a list, give each target a row of its own.",
        excerpt(example)
    ))
}

/// One name is often typed in either case or with a stray full stop, and systems differ in how they
/// encode an accent or a wide letter.
fn look_alike_labels(layout: &Layout, sample: &Sample<'_>) -> Option<String> {
    let nfkc = ComposingNormalizerBorrowed::new_nfkc();
    let plain = |label| nfkc.normalize(label).trim_end_matches('.').to_lowercase();
    let mut spellings = foldhash::HashMap::default();
    let labels = sample.rows.iter().flat_map(|row| [row.get(layout.source), row.get(layout.target)]);
    // Short labels such as a and A are often meant to differ, and normalising can lengthen a text elevenfold.
    let (one, other) = labels.filter(|label| (3..=256).contains(&label.len())).find_map(|label| {
        let first = *spellings.entry(plain(label)).or_insert(label);
        (first != label).then(|| (excerpt(first), excerpt(label)))
    })?;
    Some(format!("{one:?} and {other:?} were read as two nodes. If they are one, spell them alike."))
}
