//! What only the whole graph shows: its unit and its direction.

use super::doubts;
use crate::error::{Error, Result};
use crate::graph::{TemporalGraph, TimeUnit};
use crate::ingest::context::ReadContext;
use crate::ingest::errors::invalid;
use crate::ingest::read_as::ReadAs;
use crate::ingest::sniff::Layout;
use crate::ingest::sniff::times::{TimeKind, unix_unit};
use crate::ingest::warnings::{Warning, WarningCode, Warnings};

/// A graph, and how its file was understood.
#[derive(Debug)]
pub(crate) struct ParsedFile {
    pub graph: TemporalGraph,
    pub read_as: ReadAs,
    pub warnings: Vec<Warning>,
}

/// `was_sorted` says that the rows came in order of time.
pub(super) fn finalize(
    context: &ReadContext<'_>,
    mut graph: TemporalGraph,
    read_as: ReadAs,
    layout: &Layout,
    was_sorted: bool,
    mut warnings: Warnings,
) -> Result<ParsedFile> {
    let (options, is_dated) = (context.options, layout.kind != TimeKind::Number);
    if graph.labels.len() == 0 || (graph.edges.len() == 0 && context.base.is_none()) {
        let causes = [WarningCode::RowsSkipped, WarningCode::SelfLoopsDropped];
        let cause = warnings.0.iter().find(|warning| causes.contains(&warning.code));
        return Err(invalid(format!(
            "The file has no edges left. {}",
            cause.map_or("", |cause| &cause.detail)
        )));
    }
    let detected_unit = if is_dated { Some(TimeUnit::S) } else { detect_unit(&graph) };
    if let Some(base) = context.base {
        let stated = options.directed.or(read_as.directed);
        if ![None, Some(base.directed)].contains(&stated) && stated != base.read_as.directed {
            let detail = format!(
                "The file's edges are {}, and the graph's are not. Pass directed={} to add them as the graph's are.",
                if base.directed { "undirected" } else { "directed" },
                base.directed
            );
            return Err(Error::invalid_parameter("directed", detail));
        }
        (graph.directed, graph.clock.unit) = (base.directed, base.clock.unit);
        if !is_dated
            && detected_unit.is_some()
            && detected_unit != base.clock.unit
            && base.read_as.time_unit.is_none()
        {
            let detail = "The times look like Unix times of another unit than the graph's. They were kept as they are.";
            warnings.add(WarningCode::SuspectTimes, 1, detail);
        }
    } else {
        graph.directed = options.directed.or(read_as.directed).unwrap_or(true);
        graph.clock.unit = options.time_unit.filter(|_| !is_dated).or(detected_unit);
        if let Some(detail) = doubts::times(&graph, layout, was_sorted) {
            warnings.add(WarningCode::SuspectTimes, 1, detail);
        }
        doubts::direction(&graph, options.directed.or(read_as.directed).is_some(), layout, &mut warnings);
    }
    doubts::century(&graph, layout, &mut warnings);
    doubts::rounded_ids(&graph.labels, &mut warnings);
    Ok(ParsedFile { graph, read_as, warnings: warnings.0 })
}

/// Seconds or milliseconds, if the times look like Unix times. A few early outliers, such as 0 for unknown,
/// are ignored.
fn detect_unit(graph: &TemporalGraph) -> Option<TimeUnit> {
    let times = &graph.edges.times;
    let unit_at = |run: usize| unix_unit(times.get(run)? / 10i64.pow(graph.clock.decimals.into()));
    let unit = unit_at(times.len() / 10).filter(|unit| matches!(unit, TimeUnit::S | TimeUnit::Ms))?;
    (unit_at(times.len() - 1 - times.len() / 100) == Some(unit)).then_some(unit)
}
