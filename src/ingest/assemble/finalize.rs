//! What only the whole graph shows: its unit, its direction, and whether its times look right.

use crate::error::{Error, Result};
use crate::graph::{TemporalGraph, TimeUnit};
use crate::ingest::context::ReadContext;
use crate::ingest::errors::invalid;
use crate::ingest::read_as::ReadAs;
use crate::ingest::sniff::times::unix_unit;
use crate::ingest::warnings::{Warning, WarningCode, Warnings};

/// A graph, and how its file was understood.
#[derive(Debug)]
pub(crate) struct ParsedFile {
    pub graph: TemporalGraph,
    pub read_as: ReadAs,
    pub warnings: Vec<Warning>,
}

/// `is_dated` says that the times were dates or times of day, not plain numbers.
pub(super) fn finalize(
    context: &ReadContext<'_>,
    mut graph: TemporalGraph,
    read_as: ReadAs,
    is_dated: bool,
    mut warnings: Warnings,
) -> Result<ParsedFile> {
    let options = context.options;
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
        if let Some(detail) = time_warning(&graph, is_dated, &read_as) {
            warnings.add(WarningCode::SuspectTimes, 1, detail);
        }
    }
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

fn time_warning(graph: &TemporalGraph, is_dated: bool, read_as: &ReadAs) -> Option<&'static str> {
    let (times, one) = (&graph.edges.times, 10i64.pow(graph.clock.decimals.into()));
    let (first, last) = (*times.first()?, *times.last()?);
    let name = read_as.columns.get(read_as.time as usize - 1).and_then(|column| column.name.as_deref());
    let is_day = |&time: &i64| {
        (19_000_000..21_000_000).contains(&time)
            && (1..=12).contains(&(time / 100 % 100))
            && (1..=31).contains(&(time % 100))
    };
    Some(if first == last && graph.edges.len() > 1 {
        "Every edge has the same time. If that column is a weight, the file may have no times at all."
    } else if is_dated {
        return None;
    } else if name.is_none() && one > 10 && -one <= first && last <= one {
        "Every time lies between -1 and 1. If that column is a weight, the file may have no times at all."
    } else if unix_unit(first / one).zip(unix_unit(last / one)).is_some_and(|(first, last)| first != last) {
        "The times look like Unix times in more than one unit, such as seconds and milliseconds. \
         They were kept as they are."
    } else if one == 1 && times.iter().all(is_day) {
        "The times were read as plain numbers. If they are dates such as 20240131, pass time_format=%Y%m%d."
    } else if (one > 1000 || name.is_some_and(|name| name.to_lowercase().contains("date")))
        && 20_000 < first / one
        && last / one < 60_000
    {
        "The times were read as plain numbers. If they are a spreadsheet's dates, format them as dates and export again."
    } else {
        return None;
    })
}
