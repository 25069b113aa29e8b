//! Where the rows of an upload end up, from however many files.
//!
//! The whole upload decides whether `01/02/2024` is in January or in February. While no row has
//! told, rows wait in a backlog; after that they become edges as they come.

use super::backlog::{Backlog, Stretch};
use super::build::{Batch, Builder, Tally};
use super::columns::{Layout, TimeSets};
use super::context::{Context, disk};
use super::edge::{EdgeReader, MISSING};
use super::report::{ReadAs, WarningCode, Warnings, ambiguous, choice};
use super::row::Row;
use super::times::{Kind, Style, Votes, Written};
use super::{Reading, conclude, invalid};
use crate::error::{Error, Result};

/// Why a table was turned down before any of its rows was used.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Refusal {
    NoEdges,
    OtherLayout,
}

pub(super) struct Sink<'a> {
    pub context: &'a Context<'a>,
    /// Of the first table.
    pub read_as: Option<ReadAs>,
    pub warnings: Warnings,
    /// What the file says about direction.
    directed: Option<bool>,
    /// The file of an archive that is being read, and how many have been met.
    pub member: Option<String>,
    pub members: usize,
    pub refusal: Option<Refusal>,
    /// Of the table that is being read.
    reader: Option<EdgeReader>,
    style: Option<Style>,
    votes: Votes,
    backlog: Option<Backlog>,
    batch: Batch,
    builder: Builder<'a>,
}

impl<'a> Sink<'a> {
    pub fn new(context: &'a Context<'a>) -> Result<Self> {
        Ok(Self {
            context,
            read_as: None,
            warnings: Warnings::default(),
            directed: None,
            member: None,
            members: 0,
            refusal: None,
            reader: None,
            style: context.options.style()?,
            votes: Votes::default(),
            backlog: None,
            batch: Batch::default(),
            builder: Builder::new(context)?,
        })
    }

    /// The layout of the table before this one.
    pub fn layout(&self) -> Option<&Layout> {
        self.reader.as_ref().map(|reader| &reader.layout)
    }

    /// Takes note that the file calls some edges directed, or undirected.
    pub fn note_direction(&mut self, directed: bool) -> Result<()> {
        let is_decided = self.context.options.directed.is_some() || self.context.first.is_some();
        if *self.directed.get_or_insert(directed) == directed || is_decided {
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
        if self.style.is_none() {
            rows.iter().for_each(|row| vote(&mut self.votes, &layout, row));
            self.style = self.inherited_style(&layout, rows).or_else(|| self.votes.winner());
        }
        if self.style.is_some() {
            self.clear_backlog()?;
        } else if self.votes.is_open() {
            let backlog = match self.backlog.take() {
                Some(backlog) => backlog,
                None => Backlog::new(self.context)?,
            };
            let stretch = Stretch { layout: layout.clone(), member: self.member.clone(), rows: 0 };
            self.backlog.insert(backlog).stretches.push(stretch);
        }
        self.reader = Some(EdgeReader::new(layout, self.style.clone(), self.context));
        rows.iter().try_for_each(|row| self.push(row))
    }

    /// The style of the graph's first file, if it reads as many of `rows` as their own best style.
    fn inherited_style(&self, layout: &Layout, rows: &[Row]) -> Option<Style> {
        let style = Style::named(self.context.first?.read_as.time_format.as_ref()?)?;
        let readable = |style: Option<&Style>| {
            rows.iter().filter_map(|row| Written::parse(&layout.time_text(row, layout.time), style)).count()
        };
        (readable(Some(&style)) >= readable(self.votes.winner().as_ref()).max(1)).then_some(style)
    }

    /// Takes the next row of the open table.
    pub fn push(&mut self, row: &Row) -> Result<()> {
        let reader = self.reader.as_ref().ok_or_else(|| Error::internal("A row came before its table."))?;
        let Some(backlog) = &mut self.backlog else {
            reader.read(row, &mut self.batch)?;
            return if self.batch.is_full() { self.flush() } else { Ok(()) };
        };
        backlog.push(row)?;
        vote(&mut self.votes, &reader.layout, row);
        self.style = self.votes.winner();
        if self.style.is_some() { self.clear_backlog() } else { Ok(()) }
    }

    /// The reader of the open table, once rows no longer have to pass through [`Self::push`].
    pub fn settled_reader(&self) -> Option<&EdgeReader> {
        self.reader.as_ref().filter(|_| self.backlog.is_none())
    }

    fn clear_backlog(&mut self) -> Result<()> {
        let Some(backlog) = self.backlog.take() else { return Ok(()) };
        let (stretches, mut replay) = backlog.replay()?;
        let (member, mut row) = (self.member.take(), Row::default());
        for stretch in stretches {
            self.member = stretch.member;
            self.reader = Some(EdgeReader::new(stretch.layout, self.style.clone(), self.context));
            for _ in 0..stretch.rows {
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
        self.builder.add(batch)?;
        let Tally { skipped, first_skipped, rounded } = std::mem::take(&mut batch.tally);
        batch.clear();
        if let Some(first) = first_skipped {
            let detail = format!("Bad rows were left out. The first: {}", self.locate(first));
            self.warnings.add(WarningCode::RowsSkipped, skipped, detail);
        }
        self.warnings.add(WarningCode::TimesRounded, rounded, "Times were rounded to nine decimal places.");
        Ok(())
    }

    /// Adds the name of the archive's file to an error from it.
    pub fn locate(&self, error: Error) -> Error {
        match &self.member {
            Some(member) => error.with(|fault| fault.detail.insert_str(0, &format!("{member}: "))),
            None => error,
        }
    }

    pub fn finish(mut self) -> Result<Reading> {
        let mut style = self.style.clone();
        if self.backlog.is_some() {
            style = self.votes.last_word(&mut self.warnings)?;
            // Without one, every date is like 01/01/2024.
            self.style = style.clone().or(Some(Style::DayFirst));
            self.clear_backlog().map_err(|error| self.locate(error))?;
        }
        self.flush()?;
        let (Some(mut read_as), Some(reader)) = (self.read_as, self.reader) else {
            return Err(invalid("The file has no edges."));
        };
        read_as.time_format = style.map(|style| style.to_string());
        read_as.directed = self.directed;
        let detail = "Edges from a node to itself were dropped. Their nodes stay.";
        self.warnings.add(WarningCode::SelfLoopsDropped, self.builder.self_loops, detail);
        for label in MISSING.into_iter().filter(|label| self.builder.has(label)) {
            let detail = format!(
                "{label:?} was read as a node. If it marks a missing value, leave those cells empty."
            );
            self.warnings.add(WarningCode::SuspectLabels, 1, detail);
        }
        let mut graph = self.builder.finish(self.context)?;
        let intervals = (reader.layout.time_sets == Some(TimeSets::Intervals)).then_some(reader.layout.time);
        if let Some(end) = reader.layout.interval_end.or(intervals) {
            let end = reader.layout.describe(end);
            let detail = format!(
                "Each interval counts as one edge at its start. Its end, in column {end}, was not used."
            );
            self.warnings.add(WarningCode::IntervalsAsEdges, graph.edges.len() as u64, detail);
        }
        if reader.layout.length.is_some() {
            graph.edges.transitions.get_or_insert_default();
        }
        conclude::reading(self.context, graph, read_as, reader.layout.kind != Kind::Number, self.warnings)
    }
}

fn vote(votes: &mut Votes, layout: &Layout, row: &Row) {
    let columns = [Some(layout.time), layout.length.map(|length| length.column())];
    columns.into_iter().flatten().for_each(|column| votes.add(row.line, &layout.time_text(row, column)));
}
