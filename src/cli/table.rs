//! A ranking as a table for people.

use crate::graph::Summary;
use crate::ranking::RankingRow;

/// Longer labels push their own row out, and not the whole column.
const WIDEST_LABEL: usize = 60;

pub(super) fn render(rows: &[RankingRow], graph: &Summary) -> String {
    let header = ["rank".to_owned(), "node".to_owned(), "score".to_owned()];
    let body = rows.iter().map(|row| [row.rank.to_string(), printable(&row.node), score(row)]);
    let cells: Vec<[String; 3]> = [header].into_iter().chain(body).collect();
    let [ranks, labels, scores] =
        [0, 1, 2].map(|column| cells.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    let labels = labels.min(WIDEST_LABEL);
    let table: String = cells
        .iter()
        .map(|[rank, node, score]| format!("{rank:>ranks$}  {node:<labels$}  {score:>scores$}\n"))
        .collect();
    let kind = if graph.directed { "directed" } else { "undirected" };
    format!("{table}\n{} of {} nodes; {} {kind} edges\n", rows.len(), graph.nodes, graph.edges)
}

/// A label must not be able to steer the terminal.
fn printable(label: &str) -> String {
    label
        .chars()
        .map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}

/// Six significant digits, at any size.
fn score(row: &RankingRow) -> String {
    match (row.score, row.log10_score) {
        (_, None) => "0".into(),
        (Some(score), Some(log10)) if (-3.0..9.0).contains(&log10) => {
            format!("{score:.*}", (5.0 - log10.floor()).max(0.0) as usize)
        }
        (Some(score), _) => format!("{score:.5e}"),
        (None, Some(log10)) => format!("{:.5}e{}", 10f64.powf(log10 - log10.floor()), log10.floor()),
    }
}
