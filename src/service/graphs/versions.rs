//! Finds the version of a graph that a request names.

use super::lineages::Graphs;
use super::loading::GraphLoader;
use super::segments::SegmentParts;
use crate::error::{Code, Error, Result};
use crate::graph::{Segment, Summary, fewest_decimals, join_memory};
use crate::service::budget::Waiter;
use crate::service::ids::GraphId;
use crate::service::records::Version;
use crate::service::threads::blocking;

impl Graphs {
    /// The version `number`, or the newest for `None`.
    pub async fn version(&self, id: &GraphId, number: Option<u64>) -> Result<Version> {
        let newest = self.get(id).await?.version;
        let Some(number) = number.filter(|&number| number != newest.number) else { return Ok(newest) };
        let refusal = |why: &str| {
            let detail = format!(
                "Version {number} of the graph {id} {why}. The graph is at version {}.",
                newest.number
            );
            Error::new(Code::Conflict, detail)
                .with(|fault| fault.param = Some("version".into()))
                .or_leave_out()
        };
        if !(1..newest.number).contains(&number) {
            return Err(refusal("does not exist"));
        }
        let summary = match self.table.earlier_summary(&newest.lineage, number).await? {
            Some(summary) => summary,
            None => {
                let read = self.summary_from_files(&newest, number).await;
                let summary = self.loader.segments.unless_retired(&newest, read).await?;
                summary.ok_or_else(|| refusal("is gone, because a trim or a replace came after it"))?
            }
        };
        Ok(Version { number, summary, ..newest })
    }

    /// For a version whose summary the catalog lacks. `None` if the lineage began after it.
    async fn summary_from_files(&self, newest: &Version, number: u64) -> Result<Option<Summary>> {
        let GraphLoader { segments, budget, .. } = &self.loader;
        let Some(last) = segments.table.of_versions(&newest.lineage, number..=number).await?.pop() else {
            return Ok(None);
        };
        let whole = newest.summary;
        let reservation = budget.reserve(whole.bytes() + join_memory(&whole), Waiter::Request).await?;
        let reader = segments.reader(&newest.lineage, 0..=number, SegmentParts::All(whole.columns)).await?;
        blocking(move || {
            let _reservation = reservation;
            let mut segment = Segment::flatten(reader, whole.bytes(), None)?;
            if number < *last.versions.end() {
                // A merged segment also has the labels and the finer ticks of its later versions. Only the edges tell
                // which are this version's, so a new node that had nothing but self-loops may be left out.
                let graph = segment.into_graph(whole.directed, whole.unit);
                let ends = graph.edges.sources.iter().chain(&graph.edges.targets);
                let nodes = ends.map(|node| node.index() as u64 + 1).max().unwrap_or(0);
                let own =
                    Summary { nodes, decimals: fewest_decimals(&graph.edges, graph.clock.decimals), ..whole };
                segment = Segment::flatten([Ok(graph.into())].into_iter(), whole.bytes(), Some(&own))?;
            }
            Ok(Some(Summary::of(&segment.into_graph(whole.directed, whole.unit))))
        })
        .await
    }
}
