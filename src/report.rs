//! A ranking as it is handed out, over HTTP and on the command line: which rows, in which format.

use serde::Serialize;
use serde_json::value::RawValue;
use utoipa::ToSchema;

use crate::error::{Code, Error, Result, excerpt};
use crate::graph::NodeId;
use crate::ingest::{ReadAs, Warning};
use crate::params::{JobParams, values};
use crate::ranking::{self, Ranking, Row};

/// Rows are written this many at a time, so that a whole ranking is never text at once.
pub(crate) const CHUNK: usize = 4096;

/// A node with its rank.
pub(crate) type Place = (NodeId, u64);

/// Which rows are wanted.
#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    pub k: usize,
    pub offset: usize,
    /// Only these, if there are any.
    pub nodes: Vec<String>,
    /// Only labels that hold this text, in any case.
    pub search: Option<String>,
}

/// The number of rows `k`, which may be `all`.
pub(crate) fn parse_k(name: &str, text: &str) -> Result<usize> {
    match values::count(name, text, 1..=u64::MAX) {
        Ok(k) => Ok(k.try_into().unwrap_or(usize::MAX)),
        Err(_) if text == "all" => Ok(usize::MAX),
        Err(_) => Err(values::invalid(name, text, "a whole number from 1, or all")),
    }
}

impl Selection {
    pub fn is_filtered(&self) -> bool {
        !self.nodes.is_empty() || self.search.is_some()
    }

    /// The memory that [`Selection::pick`] takes among this many nodes.
    pub fn memory(&self, nodes: u64) -> u64 {
        let rows = if self.search.is_some() { nodes } else { nodes.min(self.k.min(1 << 40) as u64) };
        rows * size_of::<Place>() as u64
    }

    /// The rows, and how many pass the filter if there is one.
    pub fn pick(&self, ranking: &Ranking) -> Result<(Vec<Place>, Option<u64>)> {
        if !self.is_filtered() {
            return Ok((ranking.page(self.offset, self.k), None));
        }
        let mut places =
            if self.nodes.is_empty() { ranking.page(0, usize::MAX) } else { find(ranking, &self.nodes)? };
        if let Some(search) = self.search.as_deref().map(str::to_lowercase) {
            let holds: Vec<bool> =
                ranking.labels().iter().map(|(_, label)| label.to_lowercase().contains(&search)).collect();
            places.retain(|(node, _)| holds[node.index()]);
        }
        let matches = places.len() as u64;
        Ok((places.into_iter().skip(self.offset).take(self.k).collect(), Some(matches)))
    }
}

/// The places of the named nodes, each once, in the order of the ranking.
pub(crate) fn find(ranking: &Ranking, labels: &[String]) -> Result<Vec<Place>> {
    let unknown = |label: &str| {
        let detail = format!("The graph has no node {:?}. Labels are matched exactly.", excerpt(label));
        Error::new(Code::NotFound, detail).with(|fault| fault.param = Some("node".into()))
    };
    let found = ranking
        .find(labels)
        .into_iter()
        .zip(labels)
        .map(|(place, label)| place.ok_or_else(|| unknown(label)));
    let mut places = found.collect::<Result<Vec<_>>>()?;
    let label = |node| ranking.labels().get(node);
    places.sort_by(|a, b| a.1.cmp(&b.1).then_with(|| ranking::compare_labels(label(a.0), label(b.0))));
    places.dedup();
    Ok(places)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Format {
    Json,
    Csv { escape: bool },
}

/// Nodes in order of score. Equal scores share a rank and are listed by label.
#[derive(Serialize, ToSchema)]
#[schema(as = Ranking)]
pub(crate) struct Report {
    /// The job that made the ranking; null when nothing was stored.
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
    /// With `node` or `search`: the number of nodes that match.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub matches: Option<u64>,
    /// With a file in the same call: how it was read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub read_as: Option<ReadAs>,
    /// With a file in the same call: what its reader noticed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub warnings: Option<Vec<Warning>>,
    /// The rows.
    // Stays empty, and last: `Report::write` puts the rows in its place.
    pub ranking: Vec<Row>,
}

impl Report {
    /// A report of a ranking that no job holds.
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
            ranking: Vec::new(),
        }
    }

    /// The report's text, [`CHUNK`] rows a piece.
    pub fn write(
        self,
        rows: impl Iterator<Item = Row>,
        format: Format,
    ) -> impl Iterator<Item = Result<Vec<u8>>> {
        let (mut rows, mut head) = (rows.peekable(), Some(self));
        std::iter::from_fn(move || {
            if head.is_none() && rows.peek().is_none() {
                return None;
            }
            let chunk: Vec<Row> = rows.by_ref().take(CHUNK).collect();
            Some(piece(head.take(), chunk, rows.peek().is_none(), format).map_err(Error::internal))
        })
    }
}

fn piece(head: Option<Report>, rows: Vec<Row>, is_last: bool, format: Format) -> std::io::Result<Vec<u8>> {
    const END: &[u8] = b"]}";
    let mut text = Vec::new();
    if let Format::Csv { escape } = format {
        ranking::write_csv(&mut text, rows, head.is_some(), escape)?;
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
