//! A ranking as JSON or CSV, for HTTP and the command line.

use serde::Serialize;
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::RankingRow;
use super::csv::write_csv;
use super::selection::Selection;
use crate::error::{Error, Fault, Result};
use crate::ingest::{ReadAs, Warning};
use crate::params::JobParams;
use crate::spread::SimulationSummary;

/// An answer is written in pieces of about this size, so that the whole is never text at once.
pub(crate) const CHUNK_BYTES: usize = 64 << 10;
/// What an answer holds on its way out: a piece as rows and as text, and the buffer of its connection.
pub(crate) const STREAM_BYTES: u64 = 640 << 10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum OutputFormat {
    Json,
    Csv { escape: bool },
}

/// Nodes in order of score. Equal scores share a rank and are listed by label.
#[derive(Serialize, ToSchema)]
#[schema(as = Ranking)]
pub(crate) struct RankingOutput {
    /// The job that made the ranking; null for a leaderboard, and when nothing was stored.
    #[schema(required)]
    pub job: Option<String>,
    /// The version of the graph that was ranked; null when nothing was stored.
    #[schema(required)]
    pub graph_version: Option<u64>,
    #[schema(value_type = JobParams)]
    pub params: Box<RawValue>,
    /// The number of nodes in the graph.
    pub total: u64,
    /// Rows left out before these.
    pub offset: u64,
    /// With `node`, `where` or `search`: the number of nodes that match.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub matches: Option<u64>,
    /// With a file in the same call: how it was read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub read_as: Option<ReadAs>,
    /// With a file in the same call: what its reader noticed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub warnings: Option<Vec<Warning>>,
    /// With `measure=simulation`: how far the runs spread.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub simulation: Option<SimulationSummary>,
    /// Of a leaderboard: null, or the `Problem` of a run on a later version that failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Fault>)]
    pub error: Option<Box<RawValue>>,
    /// The attributes that CSV has columns for.
    #[serde(skip)]
    pub csv_attributes: Vec<String>,
    /// The rows.
    // Stays empty, and last: `RankingOutput::write` puts the rows in its place.
    pub ranking: Vec<RankingRow>,
}

impl RankingOutput {
    /// The output of a ranking that is not stored.
    pub fn new(params: Box<RawValue>, total: u64, selection: &Selection) -> Self {
        Self {
            job: None,
            graph_version: None,
            params,
            total,
            offset: selection.offset as u64,
            matches: None,
            read_as: None,
            warnings: None,
            simulation: None,
            error: None,
            csv_attributes: Vec::new(),
            ranking: Vec::new(),
        }
    }

    /// The text, in pieces of [`CHUNK_BYTES`].
    pub fn write(
        mut self,
        rows: impl Iterator<Item = RankingRow>,
        format: OutputFormat,
    ) -> impl Iterator<Item = Result<Vec<u8>>> {
        let attributes = std::mem::take(&mut self.csv_attributes);
        let (mut rows, mut head) = (rows.peekable(), Some(self));
        std::iter::from_fn(move || {
            if head.is_none() && rows.peek().is_none() {
                return None;
            }
            let (mut chunk, mut bytes) = (Vec::new(), 0);
            while let Some(row) = rows.next_if(|_| bytes < CHUNK_BYTES) {
                bytes += row.text_bytes();
                chunk.push(row);
            }
            Some(
                piece(head.take(), chunk, &attributes, rows.peek().is_none(), format)
                    .map_err(Error::internal),
            )
        })
    }
}

fn piece(
    head: Option<RankingOutput>,
    rows: Vec<RankingRow>,
    attributes: &[String],
    is_last: bool,
    format: OutputFormat,
) -> std::io::Result<Vec<u8>> {
    const END: &[u8] = b"]}";
    let mut text = Vec::new();
    if let OutputFormat::Csv { escape } = format {
        write_csv(&mut text, rows, attributes, head.is_some(), escape)?;
        return Ok(text);
    }
    if let Some(head) = &head {
        serde_json::to_writer(&mut text, head)?;
        text.truncate(text.len() - END.len());
    }
    for (index, row) in rows.iter().enumerate() {
        if index > 0 || head.is_none() {
            text.push(b',');
        }
        serde_json::to_writer(&mut text, row)?;
    }
    if is_last {
        text.extend(END);
    }
    Ok(text)
}
