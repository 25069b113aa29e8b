//! Warnings that need the whole graph: about its times, its labels and its direction.

use std::cmp::Ordering;

use foldhash::HashSet;
use jiff::Timestamp;

use crate::error::Fix;
use crate::graph::{Edges, Labels, NodeId, TemporalGraph, TimeUnit};
use crate::ingest::row::MISSING_VALUES;
use crate::ingest::sniff::times::{TimeKind, unix_unit};
use crate::ingest::sniff::{Layout, names_a_time};
use crate::ingest::warnings::{WarningCode, Warnings, rounded_ids_detail};

const HOUR: i64 = 3600;

/// What data sets put where they know no node, beside the [`MISSING_VALUES`].
#[rustfmt::skip]
const PLACEHOLDERS: [&str; 19] = [
    "-", "--", "?", "n/a", "none", "nil", "undefined", "unknown", "Unknown", "UNKNOWN", "missing", "anonymous", "Anonymous",
    "(blank)", "(null)", "(none)", "[deleted]", "0.0.0.0", "0x0000000000000000000000000000000000000000",
];
const NEGATIVE_PLACEHOLDERS: [&str; 8] = ["-1", "-1.0", "-2", "-9", "-99", "-999", "-9999", "-99999"];

/// `has` says whether a label is a node.
pub(super) fn placeholders(has: impl Fn(&str) -> bool, warnings: &mut Warnings) {
    let has_negative_ids = has("-3") && has("-4");
    let negative = NEGATIVE_PLACEHOLDERS.into_iter().filter(|_| !has_negative_ids);
    for label in MISSING_VALUES.into_iter().chain(PLACEHOLDERS).chain(negative).filter(|label| has(label)) {
        let detail = format!("{label:?} was read as a node. If it marks a missing value, remove those rows.");
        warnings.add(WarningCode::SuspectLabels, 1, detail);
    }
}

/// A spreadsheet writes a long number as `1.2316E+18`, whatever its last digits were.
pub(super) fn rounded_ids(labels: &Labels, warnings: &mut Warnings) {
    let label_at =
        |at: usize| labels.get(NodeId(labels.ends.partition_point(|&end| end <= at as u64) as u32));
    let is_exponent = |&at: &usize| at > 0 && labels.text.as_bytes()[at - 1].eq_ignore_ascii_case(&b'e');
    let is_rounded = |label: &&str| {
        // NumPy writes every digit, and many zeros after them.
        let is_short = label.len() < 24;
        is_short && label.replace(',', ".").parse::<f64>().is_ok_and(|size| size >= 1e6)
    };
    let exponents = memchr::memchr_iter(b'+', labels.text.as_bytes()).filter(is_exponent);
    if let Some(label) = exponents.map(label_at).find(is_rounded) {
        warnings.add(WarningCode::SuspectLabels, 1, rounded_ids_detail(label));
    }
}

/// `is_stated` says that an option or the file has given the direction.
pub(super) fn direction(graph: &TemporalGraph, is_stated: bool, layout: &Layout, warnings: &mut Warnings) {
    if !graph.directed || graph.edges.len() < 2 {
        return;
    }
    let both_ways = || Fix::new("Let edges lead both ways", [("directed", false)]);
    if !has_relay(&graph.edges, graph.labels.len()) {
        let causes = match layout.is_bipartite {
            true => "",
            false => "Check that the two columns spell a node alike, and that they are the right ones. ",
        };
        let detail = format!(
            "No node both sends and receives, so no walk passes through any. {causes}If the edges lead both ways, pass directed=false."
        );
        warnings.add_with_fixes(WarningCode::SuspectLabels, 1, detail, [both_ways()]);
    } else if let Some((which, percent)) = usual_order(graph).filter(|_| !is_stated) {
        let detail = format!(
            "The edges were read as directed, but the {which} id comes first in {percent}% of them, as in a list of \
             contacts with no direction. If that is what they are, pass directed=false."
        );
        warnings.add_with_fixes(WarningCode::SuspectDirection, 1, detail, [both_ways()]);
    }
}

/// Whether some node is both a source and a target.
fn has_relay(edges: &Edges, nodes: usize) -> bool {
    let mut roles = vec![0u8; nodes];
    edges.sources.iter().zip(&edges.targets).any(|(source, target)| {
        roles[source.index()] |= 1;
        roles[target.index()] |= 2;
        roles[source.index()] == 3 || roles[target.index()] == 3
    })
}

/// Whether the smaller or the larger id nearly always comes first, and in what percentage of some edges.
fn usual_order(TemporalGraph { labels, edges, .. }: &TemporalGraph) -> Option<(&'static str, usize)> {
    const SAMPLED_EDGES: usize = 4096;
    /// Fewer may be in order by chance.
    const MIN_LINKS: usize = 12;
    let sampled = (0..edges.len()).step_by(edges.len().div_ceil(SAMPLED_EDGES));
    let sampled: Vec<_> = sampled.map(|edge| [edges.sources[edge], edges.targets[edge]]).collect();
    if sampled.iter().collect::<HashSet<_>>().len() < MIN_LINKS {
        return None;
    }
    let by_number = |one: &str, other: &str| (one.len(), one).cmp(&(other.len(), other));
    [by_number as fn(&str, &str) -> Ordering, str::cmp].into_iter().find_map(|compare| {
        let rising = sampled
            .iter()
            .filter(|&&[source, target]| compare(labels.get(source), labels.get(target)).is_lt())
            .count();
        let percents = [("smaller", rising), ("larger", sampled.len() - rising)]
            .map(|(which, count)| (which, 100 * count / sampled.len()));
        percents.into_iter().find(|&(_, percent)| percent >= 95)
    })
}

/// Years of two digits are read as 1969 to 2068, so earlier ones end up in the future.
pub(super) fn century(graph: &TemporalGraph, layout: &Layout, warnings: &mut Warnings) {
    const YEAR: i64 = 366 * 24 * HOUR;
    let unit = graph.clock.unit.unwrap_or(TimeUnit::S).nanoseconds() as f64 / 1e9;
    let last =
        graph.edges.times.last().map_or(0.0, |&last| last as f64 / graph.clock.ticks_per_unit() * unit);
    if layout.has_short_years && last > (Timestamp::now().as_second() + 5 * YEAR) as f64 {
        let detail = "Years of two digits were read as 1969 to 2068, which puts some dates in the future. \
                      If they are a century earlier, write the years with four digits.";
        warnings.add(WarningCode::SuspectTimes, 1, detail);
    }
}

/// Why the times may be something else.
pub(super) fn times(graph: &TemporalGraph, layout: &Layout, was_sorted: bool) -> Option<&'static str> {
    let edges = &graph.edges;
    let one = 10i64.pow(graph.clock.decimals.into());
    let first = *edges.times.first()?;
    let last = *edges.times.last()?;
    let name = layout.name(layout.time);
    let is_named = name.is_some_and(names_a_time);
    // Counts and ratings take few values, or mostly the least.
    let is_like_weights = || {
        let is_narrow = first / one >= -100 && last / one <= 100 && 5 * edges.times.len() <= edges.len();
        edges.len() >= 20 && (is_narrow || (first == one && 4 * edges.moment(0).len() >= edges.len()))
    };
    Some(if first == last && edges.len() > 1 {
        "Every edge has the same time. If that column is a weight, the file may have no times at all."
    } else if layout.kind == TimeKind::Clock
        && !was_sorted
        && first >= 0
        && last / one < 24 * HOUR
        && (last - first) / one >= 6 * HOUR
    {
        "The times of day are not in order, and were all read as one day. If the rows run past midnight, \
         give their dates too, or count the hours on, as in 25:10."
    } else if layout.kind != TimeKind::Number {
        return None;
    } else if name.is_none() && one > 10 && -one <= first && last <= one {
        "Every time lies between -1 and 1. If that column is a weight, the file may have no times at all."
    } else if !is_named && !was_sorted && is_like_weights() {
        "The times are small numbers that repeat, in no order. If that column is a weight, the file may have no times at all."
    } else if unix_unit(first / one).zip(unix_unit(last / one)).is_some_and(|(first, last)| first != last) {
        "The times look like Unix times in more than one unit, such as seconds and milliseconds. \
         They were kept as they are."
    } else if (one > 1000 || name.is_some_and(|name| name.to_lowercase().contains("date")))
        && 20_000 < first / one
        && last / one < 60_000
    {
        "The times were read as plain numbers. If they are a spreadsheet's dates, format them as dates and export again."
    } else {
        return None;
    })
}
