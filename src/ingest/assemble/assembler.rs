//! Turns the rows of an upload, from however many files, into one graph.
//!
//! The whole upload decides whether `01/02/2024` is in January or in February. Until some row does, rows are
//! spooled as [`PendingRows`]; after that they become edges as they come.

use super::attributes::AttributeBuilder;
use super::bad_rows::BadRows;
use super::builder::GraphBuilder;
use super::other_readings::SampledTable;
use super::pending::{PendingRows, PendingTable};
use super::rows::batch::{Batch, BatchIssues};
use super::rows::edge_parser::EdgeParser;
use crate::error::{ColumnSample, Error, Result};
use crate::ingest::attributes::MAX_ATTRIBUTES;
use crate::ingest::container::SkipReason;
use crate::ingest::context::ReadContext;
use crate::ingest::errors::{ambiguous, choice, disk};
use crate::ingest::options::OnError;
use crate::ingest::read_as::ReadAs;
use crate::ingest::row::Row;
use crate::ingest::sniff::Layout;
use crate::ingest::sniff::times::{FormatEvidence, ParsedTime};
use crate::ingest::time_format::TimeFormat;
use crate::ingest::unread_keys::UnreadKeys;
use crate::ingest::warnings::{WarningCode, Warnings};

pub(in crate::ingest) struct Assembler<'a> {
    pub context: &'a ReadContext<'a>,
    /// Of the first table.
    pub read_as: Option<ReadAs>,
    pub warnings: Warnings,
    pub unread_keys: UnreadKeys,
    /// What the file says about direction.
    pub(super) directed: Option<bool>,
    /// The file of an archive that is being read.
    pub member: Option<String>,
    /// Whether that file is named as other data, and has not yet shown the columns of those before it.
    pub is_on_trial: bool,
    /// Set along with the error of a file none of whose rows was used.
    pub skip_reason: Option<SkipReason>,
    /// Whether a file was a list of edges in JSON, with none in it.
    pub has_empty_list: bool,
    /// Of the table that is being read.
    pub(super) parser: Option<EdgeParser>,
    /// Of the same table, to look for other readings of it if a row is bad.
    pub(super) sampled_table: Option<SampledTable>,
    /// Of the last table that was found.
    pub(super) columns: Vec<ColumnSample>,
    bad_rows: BadRows,
    time_format: Option<TimeFormat>,
    evidence: FormatEvidence,
    pending: Option<PendingRows>,
    batch: Batch,
    /// Of all rows so far, but for skipped ones, which get their warning at once.
    pub issues: BatchIssues,
    pub(super) builder: GraphBuilder<'a>,
    pub attributes: AttributeBuilder<'a>,
}

impl<'a> Assembler<'a> {
    pub fn new(context: &'a ReadContext<'a>) -> Result<Self> {
        Ok(Self {
            context,
            read_as: None,
            warnings: Warnings::default(),
            unread_keys: UnreadKeys::default(),
            directed: None,
            member: None,
            is_on_trial: false,
            skip_reason: None,
            has_empty_list: false,
            parser: None,
            sampled_table: None,
            columns: Vec::new(),
            bad_rows: BadRows::default(),
            time_format: context.options.given_time_format()?,
            evidence: FormatEvidence::default(),
            pending: None,
            batch: Batch::default(),
            issues: BatchIssues::default(),
            builder: GraphBuilder::new(context)?,
            attributes: AttributeBuilder::new(context)?,
        })
    }

    /// The layout of the table before this one.
    pub fn layout(&self) -> Option<&Layout> {
        self.parser.as_ref().map(|parser| &parser.layout)
    }

    /// Whether the list of nodes in a JSON, GEXF or GraphML file is read.
    pub fn reads_node_list(&self) -> bool {
        self.context.options.node_list != Some(false) && !self.is_on_trial
    }

    /// Takes note that the file calls some edges directed, or undirected.
    pub fn note_direction(&mut self, directed: bool) -> Result<()> {
        let is_decided = self.context.options.directed.is_some() || self.context.base.is_some();
        if self.is_on_trial || *self.directed.get_or_insert(directed) == directed || is_decided {
            return Ok(());
        }
        let choices = [(true, "every edge from its source to its target"), (false, "every edge both ways")];
        let choices = choices.map(|(directed, preview)| choice([("directed", directed)], preview.into()));
        Err(ambiguous(
            "The file has both directed and undirected edges, and a graph has one kind.",
            choices.into(),
        ))
    }

    /// Starts a table with its first rows.
    pub fn open(&mut self, layout: Layout, rows: &[Row]) -> Result<()> {
        if !layout.has_readable_times {
            let parser = EdgeParser::new(layout.clone(), self.time_format.clone(), self.context)?;
            // With on_error=skip, the user may well want the few rows that have a time.
            let has_some =
                || rows.iter().any(|row| parser.times.parse(&layout.time_text(row, layout.time)).is_some());
            let is_wanted = self.skips_bad_rows() && has_some();
            if let Some(error) = parser.unknown_time_form(rows).filter(|_| !is_wanted) {
                return Err(self.with_other_readings(error, None));
            }
        }
        if self.time_format.is_none() {
            rows.iter().for_each(|row| layout.add_time_evidence(row, &mut self.evidence));
            self.time_format = self.inherited_time_format(&layout, rows).or_else(|| self.evidence.decided());
        }
        if self.time_format.is_some() {
            self.replay_pending()?;
        } else if self.evidence.is_open() {
            let pending = match self.pending.take() {
                Some(pending) => pending,
                None => PendingRows::new(self.context)?,
            };
            let table = PendingTable { layout: layout.clone(), member: self.member.clone(), rows: 0 };
            self.pending.insert(pending).tables.push(table);
        }
        layout.attributes.iter().for_each(|attribute| _ = self.attributes.declare(&attribute.name));
        self.parser = Some(EdgeParser::new(layout, self.time_format.clone(), self.context)?);
        rows.iter().try_for_each(|row| self.push(row))
    }

    /// The time format of the graph's first file, if it parses as many of `rows` as their own best format.
    fn inherited_time_format(&self, layout: &Layout, rows: &[Row]) -> Option<TimeFormat> {
        let time_format = TimeFormat::named(self.context.base?.read_as.time_format.as_ref()?)?;
        let readable = |time_format: Option<&TimeFormat>| {
            rows.iter()
                .filter_map(|row| ParsedTime::parse(&layout.time_text(row, layout.time), time_format))
                .count()
        };
        (readable(Some(&time_format)) >= readable(self.evidence.decided().as_ref()).max(1))
            .then_some(time_format)
    }

    /// Takes the next row of the open table.
    pub fn push(&mut self, row: &Row) -> Result<()> {
        let parser = self.parser.as_ref().ok_or_else(|| Error::internal("A row came before its table."))?;
        let Some(pending) = &mut self.pending else {
            let before = self.batch.len();
            parser.read(row, &mut self.batch)?;
            if let more @ 1.. = (self.batch.len() - before).saturating_sub(1) {
                self.context.count_expansion(more as u64)?;
            }
            return if self.batch.is_full() { self.flush() } else { Ok(()) };
        };
        pending.push(row)?;
        parser.layout.add_time_evidence(row, &mut self.evidence);
        self.time_format = self.evidence.decided();
        if self.time_format.is_some() { self.replay_pending() } else { Ok(()) }
    }

    /// The open table's parser, once the time format is known and rows need not pass through [`Self::push`].
    pub(super) fn edge_parser(&self) -> Option<&EdgeParser> {
        self.parser.as_ref().filter(|_| self.pending.is_none())
    }

    /// Reads the rows that still wait for their time format, and returns the format to report.
    pub(super) fn settle_time_format(&mut self) -> Result<Option<TimeFormat>> {
        let mut time_format = self.time_format.clone();
        if self.pending.is_some() {
            time_format = self.evidence.decide(&mut self.warnings)?;
            // With no format, every date is like 01/01/2024, which reads the same in either order.
            self.time_format = time_format.clone().or(Some(TimeFormat::DayFirst));
            self.replay_pending().map_err(|error| self.locate(error))?;
        }
        Ok(time_format)
    }

    fn replay_pending(&mut self) -> Result<()> {
        let Some(pending) = self.pending.take() else { return Ok(()) };
        let (tables, mut replay) = pending.replay()?;
        let member = self.member.take();
        let mut row = Row::default();
        for table in tables {
            self.member = table.member;
            self.parser = Some(EdgeParser::new(table.layout, self.time_format.clone(), self.context)?);
            for _ in 0..table.rows {
                replay.next(&mut row).map_err(disk)?;
                self.push(&row)?;
            }
            self.flush()?;
        }
        self.member = member;
        Ok(())
    }

    /// Moves the edges of the rows pushed so far into the graph.
    pub fn flush(&mut self) -> Result<()> {
        let mut batch = std::mem::take(&mut self.batch);
        self.add(&mut batch)?;
        self.batch = batch;
        Ok(())
    }

    /// Moves the edges of `batch` into the graph.
    pub fn add(&mut self, batch: &mut Batch) -> Result<()> {
        self.context.limits.progress.check()?;
        let BatchIssues { skipped, first_skipped, further_edges, rounded, empty_lists, commented_out } =
            std::mem::take(&mut batch.issues);
        if let Some((error, row)) = first_skipped {
            self.note_bad_rows(skipped, error, &row);
        }
        self.count_rows(batch.len() as u64 - further_edges, skipped)?;
        // After a bad row the upload is sure to fail, and its rows are only counted.
        if !self.bad_rows.has_any() {
            self.builder.add(batch)?;
            self.add_attributes(&batch.attribute_cells)?;
        }
        batch.clear();
        self.issues.rounded += rounded;
        self.issues.empty_lists += empty_lists;
        self.issues.commented_out += commented_out;
        Ok(())
    }

    /// `cells` are as in [`Batch::attribute_cells`].
    fn add_attributes(&mut self, cells: &Row) -> Result<()> {
        let Some(sources) = self.parser.as_ref().map(|parser| &parser.layout.attributes) else {
            return Ok(());
        };
        for first in (0..cells.len()).step_by(2 + sources.len()) {
            for end in 0..2 {
                let of_end = sources.iter().zip(first + 2..).filter(|(source, _)| source.end == end);
                self.attributes.set(
                    cells.get(first + end),
                    of_end.map(|(source, cell)| (source.name.as_str(), cells.get(cell))),
                )?;
            }
        }
        Ok(())
    }

    fn skips_bad_rows(&self) -> bool {
        self.context.options.on_error == Some(OnError::Skip)
    }

    /// Takes note of `count` bad rows, the first of which is `row` with its `error`.
    pub(super) fn note_bad_rows(&mut self, count: u64, error: Error, row: &Row) {
        let error = self.locate(error);
        if self.skips_bad_rows() {
            let finding = "Bad rows were left out. The first: ";
            self.warnings.add_first(WarningCode::RowsSkipped, count, finding, error);
        } else if !self.bad_rows.has_any() {
            let error = self.with_other_readings(error, Some(row));
            self.bad_rows.hold(error.with(|fault| fault.columns.clone_from(&self.columns)));
        }
    }

    /// Counts rows that have been read. Fails once enough have followed a bad row that may not be skipped.
    pub(super) fn count_rows(&mut self, good: u64, bad: u64) -> Result<()> {
        if self.bad_rows.count(good, bad) { self.check_rows() } else { Ok(()) }
    }

    /// Fails if there was a bad row that may not be skipped.
    pub(super) fn check_rows(&self) -> Result<()> {
        self.bad_rows.error().map_or(Ok(()), Err)
    }

    /// Adds the options under which the open table can be read.
    pub(super) fn with_other_readings(&self, error: Error, bad_row: Option<&Row>) -> Error {
        error.with_fixes(
            self.sampled_table.iter().flat_map(|table| table.other_readings(bad_row, self.context)),
        )
    }

    /// The error of the upload, given the `error` that stopped the reading. A bad row before that comes first.
    pub fn first_error(&mut self, error: Error) -> Error {
        // The rows that were pushed last may hold the bad one.
        if !self.skips_bad_rows() && (self.batch.issues.skipped > 0 || self.bad_rows.has_any()) {
            self.flush().ok();
        }
        with_columns(self.bad_rows.error_before(error), &self.columns)
    }

    pub(super) fn note_ignored_attributes(&mut self) {
        let detail = format!(
            "Some values of nodes were left out. An upload brings at most {MAX_ATTRIBUTES} attributes, with names of 1 to 255 characters."
        );
        self.warnings.add(WarningCode::AttributesIgnored, self.attributes.ignored, detail);
    }

    /// Adds the name of the archive's file to an error from it.
    pub fn locate(&self, error: Error) -> Error {
        match &self.member {
            Some(member) => error.with(|fault| fault.detail.insert_str(0, &format!("{member}: "))),
            None => error,
        }
    }
}

/// Gives an error the `columns` of the last table, unless it is about another.
pub(super) fn with_columns(error: Error, columns: &[ColumnSample]) -> Error {
    if error.fault().columns.is_empty() { error.with(|fault| fault.columns = columns.into()) } else { error }
}
