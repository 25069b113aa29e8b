//! Explanations, walks, networks, groups and statistics as tables for people.

use crate::cli::messages::printable;
use crate::cli::table::{self, aligned, figure, score};
use crate::graph::{Attributes, Summary};
use crate::insights::TimeWriter;
use crate::insights::explanation::{Explanation, NeighbourShare};
use crate::insights::groups::Groups;
use crate::insights::network::Network;
use crate::insights::stats::Stats;
use crate::insights::walks::DrawnWalks;
use crate::ranking::LazyList;

pub(super) fn explanation(answer: Explanation, times: &TimeWriter) -> String {
    let node = printable(&answer.node);
    if answer.log10_score.is_none() {
        return format!("{node} scores 0: no walk passes through it.\n");
    }
    let neighbours = |heading, shares: LazyList<NeighbourShare>| {
        aligned([heading, "share"].into_iter(), shares.map(|each| vec![each.node, percent(each.share)]), &[1])
    };
    let spans = answer.times.map(|span| {
        vec![times.write(span.from).to_string(), times.write(span.to).to_string(), percent(span.share)]
    });
    [
        format!(
            "{node} scores {}. Of its walks, {} go back to the neighbour that they came from.\n",
            score(answer.score, answer.log10_score),
            percent(answer.returning)
        ),
        neighbours("arrive from", answer.sources),
        neighbours("leave to", answer.targets),
        aligned(["leave from", "until", "share"].into_iter(), spans, &[2]),
    ]
    .join("\n")
}

/// One row for each edge.
pub(super) fn walks(answer: DrawnWalks) -> String {
    let mut rows = Vec::new();
    let mut is_any_cut = false;
    for (number, walk) in (1..).zip(answer.walks) {
        is_any_cut |= walk.cut;
        let name = format!("{number}{}", if walk.cut { "*" } else { "" });
        for edge in walk.incoming.into_iter().chain(walk.outgoing) {
            let cells = [name.clone(), edge.source, edge.target, edge.time.to_string()];
            rows.push(Vec::from_iter(cells.into_iter().chain(edge.weight.map(figure))));
        }
    }
    let Some(first) = rows.first() else { return "No walk passes through this node.\n".into() };
    let header = ["walk", "source", "target", "time", "weight"].into_iter().take(first.len());
    let footnote = if is_any_cut { "\n* Only the edges nearest the node are shown.\n" } else { "" };
    aligned(header, rows.into_iter(), &[0, 4]) + footnote
}

pub(super) fn network(answer: Network, attributes: &Attributes, graph: &Summary) -> String {
    let links: Vec<Vec<String>> = answer
        .links
        .map(|link| {
            [link.source, link.target, link.edges.to_string()]
                .into_iter()
                .chain(link.weight.map(figure))
                .collect()
        })
        .collect();
    let header = ["source", "target", "edges", "weight"].into_iter().take(links.first().map_or(3, Vec::len));
    let nodes = table::ranking(&Vec::from_iter(answer.nodes), attributes, graph);
    format!("{nodes}\n{}", aligned(header, links.into_iter(), &[2, 3]))
}

pub(super) fn groups(answer: Groups, by: &str) -> String {
    let rows = answer.groups.map(|group| {
        vec![
            group.value.unwrap_or_else(|| "(none)".into()),
            group.nodes.to_string(),
            percent(group.share),
            group.top.node,
        ]
    });
    aligned([by, "nodes", "share", "top node"].into_iter(), rows, &[1, 2])
}

pub(super) fn stats(answer: &Stats, graph: &Summary, times: &TimeWriter) -> String {
    let figures = [
        ("nodes", graph.nodes.to_string()),
        ("edges", graph.edges.to_string()),
        ("median wait", answer.median_wait.map_or("none".into(), |wait| graph.clock().show_length(wait))),
        ("most arrival times at a node", answer.max_arrival_times.to_string()),
        ("most departure times at a node", answer.max_start_times.to_string()),
        ("nodes of the line graph", answer.line_graph_nodes.to_string()),
        ("edges of the line graph", answer.line_graph_edges.to_string()),
    ];
    let figures = figures.into_iter().map(|(name, value)| vec![name.into(), value]);
    let spans = answer.activity.iter().map(|span| {
        vec![times.write(span.from).to_string(), times.write(span.to).to_string(), span.edges.to_string()]
    });
    format!(
        "{}\n{}",
        aligned(["figure", "value"].into_iter(), figures, &[1]),
        aligned(["from", "until", "edges"].into_iter(), spans, &[2])
    )
}

fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}
