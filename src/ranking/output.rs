//! A ranking as JSON or CSV, for HTTP and the command line.

use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::csv::{CsvHeader, csv_pieces};
use super::json::{IntoJson, LazyList, json_from_fields};
use super::row::RankingRow;
use super::selection::Selection;
use crate::error::{Fault, Result};
use crate::ingest::{ReadAs, Warning};
use crate::params::JobParams;
use crate::spread::SimulationSummary;

/// The text of an answer, in pieces that are made as they are read.
pub(crate) type Pieces = LazyList<Result<Vec<u8>>>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum OutputFormat {
    Json,
    Csv { escape: bool },
}

/// Nodes in order of score. Equal scores share a rank and are listed by label.
#[derive(ToSchema)]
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
    /// With `node`, `where`, `search` or `nonzero`: the number of nodes that match.
    pub matches: Option<u64>,
    /// With a file in the same call: how it was read.
    pub read_as: Option<ReadAs>,
    /// With a file in the same call: what its reader noticed.
    pub warnings: Option<Vec<Warning>>,
    /// With `measure=simulation`: how far the runs spread.
    pub simulation: Option<SimulationSummary>,
    /// Of a leaderboard: null, or the `Problem` of a refresh on a later version that failed.
    #[schema(value_type = Option<Fault>)]
    pub error: Option<Box<RawValue>>,
    #[schema(ignore)]
    pub csv_header: CsvHeader,
    /// The rows.
    #[schema(value_type = Vec<RankingRow>)]
    pub ranking: LazyList<RankingRow>,
}

json_from_fields!(RankingOutput {
    job,
    graph_version,
    params,
    total,
    offset,
    matches if Option::is_some,
    read_as if Option::is_some,
    warnings if Option::is_some,
    simulation if Option::is_some,
    error if Option::is_some,
    ranking
} except csv_header);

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
            csv_header: CsvHeader::default(),
            ranking: LazyList::new(std::iter::empty()),
        }
    }

    /// The text, with `rows` as its ranking.
    pub fn write(
        self,
        rows: impl Iterator<Item = RankingRow> + Send + 'static,
        format: OutputFormat,
    ) -> Pieces {
        match format {
            OutputFormat::Json => {
                Pieces::new(Self { ranking: LazyList::new(rows), ..self }.into_json().into_pieces())
            }
            OutputFormat::Csv { escape } => Pieces::new(csv_pieces(self.csv_header, rows, escape)),
        }
    }
}
