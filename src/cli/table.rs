//! Rankings and plans as tables for people.

use std::collections::BTreeMap;

use super::messages::printable;
use crate::graph::{Attributes, Nodes, Summary};
use crate::job::PlanOutput;
use crate::ranking::RankingRow;
use crate::spread::plan::CurvePoint;
use crate::spread::{Goal, SimulationSummary, decimals_for};

/// Longer labels push their own row out, and not the whole column.
const WIDEST_LABEL: usize = 60;

/// Further attributes are left to CSV and JSON.
const MOST_ATTRIBUTES: usize = 4;

pub(super) fn ranking(rows: &[RankingRow], attributes: &Attributes, graph: &Summary) -> String {
    let cells = rows.iter().map(|row| {
        let cells = [row.rank.to_string(), row.node.clone(), score(row.score, row.log10_score)];
        let figures = row.columns.values().map(|value| value.map(figure).unwrap_or_default());
        cells.into_iter().chain(figures).chain(values(attributes, &row.attributes)).collect()
    });
    let columns: Vec<&str> =
        rows.iter().take(1).flat_map(|row| row.columns.keys().map(String::as_str)).collect();
    let numeric: Vec<usize> = [0].into_iter().chain(2..=2 + columns.len()).collect();
    let table = aligned(
        ["rank", "node", "score"].into_iter().chain(columns).chain(names(attributes)),
        cells,
        &numeric,
    );
    let kind = if graph.directed { "directed" } else { "undirected" };
    format!("{table}\n{} of {} nodes; {} {kind} edges\n", rows.len(), graph.nodes, graph.edges)
}

/// How far a simulation spread, as lines of text.
pub(super) fn spread(
    SimulationSummary { transmission, runs, reached, error, note }: &SimulationSummary,
) -> String {
    let decimals = decimals_for(*error);
    let note = note.iter().map(|note| format!("{note}\n")).collect::<String>();
    format!(
        "At transmission {transmission}, {runs} runs reached {reached:.decimals$} ± {error:.decimals$} nodes on average.\n{note}"
    )
}

/// The plan's picks, what each strategy achieves with all of its own, and the verdict.
pub(super) fn plan(plan: &PlanOutput, Nodes { labels, attributes }: &Nodes) -> String {
    let picks = plan.strategies.first().map_or(&[][..], |own| &own.nodes);
    let nodes = labels.find_all(picks.iter().map(String::as_str));
    let cells = (1..).zip(picks).zip(nodes).map(|((number, label), node)| {
        let own = node.map(|node| attributes.of(node)).unwrap_or_default();
        [format!("{number}"), label.clone()].into_iter().chain(values(attributes, &own)).collect()
    });
    let picks = aligned(["pick", "node"].into_iter().chain(names(attributes)), cells, &[0]);

    // Under `start` no picks reach nothing, so there is nothing to compare with.
    let none = plan.strategies.first().and_then(|own| own.curve.first()).filter(|_| plan.goal != Goal::Start);
    let ends = plan.strategies.iter().map(|strategy| (strategy.name.as_str(), strategy.end()));
    let ends: Vec<_> = ends.chain(none.map(|&none| ("(no picks)", none))).collect();
    let decimals = ends.iter().map(|(_, end)| decimals_for(end.error)).max().unwrap_or(0);
    let cells = ends.iter().map(|&(name, CurvePoint { picks, reached, error })| {
        let change = none.filter(|none| none.reached > 0.0 && picks > 0);
        let change = change.map(|none| format!("{:+.0}%", 100.0 * (reached / none.reached - 1.0)));
        let figures = [picks.to_string(), format!("{reached:.decimals$}"), format!("{error:.decimals$}")];
        [name.to_owned()].into_iter().chain(figures).chain(change).collect()
    });
    let header = ["strategy", "picks", "reached", "error"].into_iter().chain(none.map(|_| "change"));
    let strategies = aligned(header, cells, &[1, 2, 3, 4]);

    let PlanOutput { goal, transmission, runs, verdict, notes, .. } = plan;
    let lines: String = [verdict].into_iter().chain(notes).map(|line| printable(line) + "\n").collect();
    format!("{picks}\n{strategies}\nGoal {goal}, at transmission {transmission}, over {runs} runs.\n{lines}")
}

fn names(attributes: &Attributes) -> impl Iterator<Item = &str> {
    attributes.names().take(MOST_ATTRIBUTES)
}

/// A node's `own` values under each of [`names`].
fn values(attributes: &Attributes, own: &BTreeMap<String, String>) -> Vec<String> {
    names(attributes).map(|name| own.get(name).cloned().unwrap_or_default()).collect()
}

/// Lines of cells in columns, of which `numeric` are aligned right. A row may be short.
pub(super) fn aligned<'a>(
    header: impl Iterator<Item = &'a str>,
    rows: impl Iterator<Item = Vec<String>>,
    numeric: &[usize],
) -> String {
    let rows = rows.map(|row| row.iter().map(|cell| printable(cell)).collect());
    let cells: Vec<Vec<String>> = [header.map(printable).collect()].into_iter().chain(rows).collect();
    let width = |column: usize| {
        cells
            .iter()
            .filter_map(|row| Some(row.get(column)?.chars().count()))
            .max()
            .unwrap_or(0)
            .min(WIDEST_LABEL)
    };
    let widths: Vec<usize> = (0..cells[0].len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let padded = row.iter().zip(&widths).enumerate().map(|(column, (cell, width))| {
            match numeric.contains(&column) {
                true => format!("{cell:>width$}"),
                false => format!("{cell:<width$}"),
            }
        });
        format!("{}\n", padded.collect::<Vec<_>>().join("  ").trim_end())
    };
    cells.iter().map(line).collect()
}

/// Six significant digits, at any size.
pub(super) fn score(score: Option<f64>, log10_score: Option<f64>) -> String {
    match (score, log10_score) {
        (_, None) => "0".into(),
        (Some(score), _) => figure(score),
        (None, Some(log10)) => format!("{:.5}e{}", 10f64.powf(log10 - log10.floor()), log10.floor()),
    }
}

/// Six significant digits.
pub(super) fn figure(value: f64) -> String {
    match value.abs().log10() {
        _ if value == 0.0 => "0".into(),
        log10 if (-3.0..9.0).contains(&log10) => {
            format!("{value:.*}", (5.0 - log10.floor()).max(0.0) as usize)
        }
        _ => format!("{value:.5e}"),
    }
}

#[test]
fn further_columns_stand_between_the_score_and_the_attributes() {
    let graph = crate::graph::TemporalGraph::from_rows(2, &[(0, 1, 0)], None);
    let scored = crate::ranking::NodeRanking::of(graph.nodes(), crate::graph::Scores::Plain(vec![2.0, 0.0]))
        .with_column("p_value", vec![0.05, f64::NAN]);
    let rows: Vec<_> = scored.top(2).into_iter().map(|(node, rank)| scored.row(node, rank)).collect();
    let table = ranking(&rows, &graph.attributes, &Summary::of(&graph));
    assert!(
        table.starts_with(
            "rank  node    score    p_value\n   1  0     2.00000  0.0500000\n   2  1           0\n"
        ),
        "{table}"
    );
}
