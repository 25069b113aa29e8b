//! A ranking as a table for people.

use crate::graph::{Attributes, Summary};
use crate::ranking::RankingRow;

/// Longer labels push their own row out, and not the whole column.
const WIDEST_LABEL: usize = 60;

/// Further attributes are left to CSV and JSON.
const MOST_ATTRIBUTES: usize = 4;

pub(super) fn render(rows: &[RankingRow], attributes: &Attributes, graph: &Summary) -> String {
    let names = || attributes.names().take(MOST_ATTRIBUTES);
    let header = ["rank", "node", "score"].into_iter().chain(names()).map(printable).collect();
    let cells_of = |row: &RankingRow| {
        let values =
            names().map(|name| row.attributes.get(name).map(|value| printable(value)).unwrap_or_default());
        [row.rank.to_string(), printable(&row.node), score(row)].into_iter().chain(values).collect()
    };
    let cells: Vec<Vec<String>> = [header].into_iter().chain(rows.iter().map(cells_of)).collect();
    let width = |column: usize| {
        cells.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(WIDEST_LABEL)
    };
    let widths: Vec<usize> = (0..cells[0].len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let padded = row.iter().zip(&widths).enumerate().map(|(column, (cell, width))| match column {
            0 | 2 => format!("{cell:>width$}"),
            _ => format!("{cell:<width$}"),
        });
        format!("{}\n", padded.collect::<Vec<_>>().join("  ").trim_end())
    };
    let (table, kind) =
        (cells.iter().map(line).collect::<String>(), if graph.directed { "directed" } else { "undirected" });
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
