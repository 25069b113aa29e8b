//! Ends an upload, with what only the whole graph shows: its unit and its direction.

use super::assembler::{Assembler, with_columns};
use super::doubts;
use crate::error::{Error, Result};
use crate::graph::{TemporalGraph, TimeUnit};
use crate::ingest::context::ReadContext;
use crate::ingest::errors::invalid;
use crate::ingest::read_as::ReadAs;
use crate::ingest::sniff::times::{TimeKind, unix_unit};
use crate::ingest::sniff::{Layout, TimeSets};
use crate::ingest::time_format::TimeFormat;
use crate::ingest::unread_keys::UnreadKeys;
use crate::ingest::warnings::{Warning, WarningCode, Warnings};

/// A graph, and how its file was understood.
#[derive(Debug)]
pub(crate) struct ParsedFile {
    pub graph: TemporalGraph,
    pub read_as: ReadAs,
    pub warnings: Vec<Warning>,
    pub unread_keys: UnreadKeys,
}

impl Assembler<'_> {
    /// Whether the upload was an empty list of edges, and brought nothing else that would be lost.
    pub fn is_empty_list(&self) -> bool {
        self.has_empty_list
            && self.read_as.is_none()
            && self.attributes.is_empty()
            && self.warnings.is_empty()
    }

    pub fn finish(mut self) -> Result<ParsedFile> {
        let time_format = self.read_last_rows().map_err(|error| self.first_error(error))?;
        self.check_rows()?;
        let columns = std::mem::take(&mut self.columns);
        self.sampled_table = None;
        self.into_graph(time_format).map_err(|error| with_columns(error, &columns))
    }

    /// Returns the time format to report.
    fn read_last_rows(&mut self) -> Result<Option<TimeFormat>> {
        let time_format = self.settle_time_format()?;
        self.flush()?;
        Ok(time_format)
    }

    fn into_graph(mut self, time_format: Option<TimeFormat>) -> Result<ParsedFile> {
        self.note_issues();
        self.note_ignored_attributes();
        let (Some(mut read_as), Some(parser)) = (self.read_as, self.parser) else {
            return Err(invalid("The file has no edges."));
        };
        read_as.time_format = time_format.map(|time_format| time_format.to_string());
        read_as.directed = self.directed;
        doubts::placeholders(|label| self.builder.has(label), &mut self.warnings);
        let was_sorted = self.builder.is_sorted();
        let mut graph = self.builder.finish(self.context)?;
        let _graph = self.context.hold(graph.bytes())?;
        graph.attributes = self.attributes.finish(&graph.labels)?.into();
        // A list of nodes may well have some without edges, but if it matches none, its ids are something else.
        if self.context.base.is_none()
            && graph.attributes.of_no_node().is_some()
            && let Some(Warning { code, count, detail, .. }) =
                Warning::of_unmatched(&graph.attributes.outline())
        {
            self.warnings.add(code, count, detail);
        }
        let intervals = (parser.layout.time_sets == Some(TimeSets::Intervals)).then_some(parser.layout.time);
        if let Some(end) = parser.layout.interval_end.or(intervals) {
            let end = parser.layout.describe(end);
            let detail = format!(
                "Each interval counts as one edge at its start. Its end, in column {end}, was not used."
            );
            self.warnings.add(WarningCode::IntervalsAsEdges, graph.edges.len() as u64, detail);
        }
        // An append of nothing but self-loops has its columns too.
        graph.edges.optional.include(parser.layout.optional.present());
        let parsed = finalize(self.context, graph, read_as, &parser.layout, was_sorted, self.warnings)?;
        Ok(ParsedFile { unread_keys: self.unread_keys, ..parsed })
    }

    /// At the end, so that their order does not depend on where batches ended.
    fn note_issues(&mut self) {
        let comments = "Lines that start with # or % were taken as comments, though they look like edges. \
                        To keep such a row, put its first value in quotes.";
        for (code, count, detail) in [
            (
                WarningCode::RowsSkipped,
                self.issues.empty_lists,
                "Rows with an empty list of nodes gave no edge.",
            ),
            (WarningCode::TimesRounded, self.issues.rounded, "Times were rounded to nine decimal places."),
            (WarningCode::RowsCommentedOut, self.issues.commented_out, comments),
            (
                WarningCode::SelfLoopsDropped,
                self.builder.self_loops,
                "Edges from a node to itself were dropped. Their nodes stay.",
            ),
        ] {
            self.warnings.add(code, count, detail);
        }
    }
}

/// `was_sorted` says that the rows came in order of time.
fn finalize(
    context: &ReadContext<'_>,
    mut graph: TemporalGraph,
    read_as: ReadAs,
    layout: &Layout,
    was_sorted: bool,
    mut warnings: Warnings,
) -> Result<ParsedFile> {
    let options = context.options;
    let is_dated = layout.kind != TimeKind::Number;
    if graph.labels.len() == 0 || (graph.edges.len() == 0 && context.base.is_none()) {
        let causes = [WarningCode::RowsSkipped, WarningCode::SelfLoopsDropped];
        let cause = warnings.finish().into_iter().find(|warning| causes.contains(&warning.code));
        return Err(invalid(format!(
            "The file has no edges left. {}",
            cause.map(|cause| cause.detail).unwrap_or_default()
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
            let error = Error::invalid_parameter("directed", detail);
            return Err(error.with_fix("Add the edges as the graph's are", [("directed", base.directed)]));
        }
        graph.directed = base.directed;
        graph.clock.unit = base.clock.unit;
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
    Ok(ParsedFile { graph, read_as, warnings: warnings.finish(), unread_keys: UnreadKeys::default() })
}

/// Seconds or milliseconds, if the times look like Unix times. A few early outliers, such as 0 for unknown,
/// are ignored.
fn detect_unit(graph: &TemporalGraph) -> Option<TimeUnit> {
    let times = &graph.edges.times;
    let unit_at = |moment: usize| unix_unit(times.get(moment)? / 10i64.pow(graph.clock.decimals.into()));
    let unit = unit_at(times.len() / 10).filter(|unit| matches!(unit, TimeUnit::S | TimeUnit::Ms))?;
    (unit_at(times.len() - 1 - times.len() / 100) == Some(unit)).then_some(unit)
}
