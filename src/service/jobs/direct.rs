//! Ranks an upload for one request, and stores nothing.

use std::sync::Arc;

use crate::error::Result;
use crate::job::{self, Findings};
use crate::params::{JobParams, JobSpec};
use crate::ranking::{NodeRanking, RankingOutput, STREAM_BYTES, Selection};
use crate::service::budget::{Task, ThreadPool};
use crate::service::graphs::Upload;
use crate::service::results::{RankingRows, rows_at};
use crate::service::threads::stoppable;

pub(crate) async fn rank_directly(
    pool: &ThreadPool,
    upload: Upload,
    params: JobParams,
    selection: Selection,
) -> Result<(RankingOutput, RankingRows)> {
    let Upload { parsed, summary, mut reservation, .. } = upload;
    let spec = JobSpec::resolve_unstored(&params, &summary)?;
    let for_rows = NodeRanking::memory(summary.nodes, true) + selection.memory(summary.nodes) + STREAM_BYTES;
    let bytes = summary.bytes() + job::memory(&spec, &summary)?.max(for_rows);
    // The claim comes before the turn, so that an upload with a turn never waits for one without.
    reservation.claim(bytes).await?;
    let memory = stoppable(None, move |progress| {
        reservation.grow_to(bytes, progress).map(|()| reservation.into_fixed())
    });
    let task = Task::new("rank", job::seconds(&spec, &summary)).holding_memory();
    pool.run(task, memory, move |mut reservation, progress| {
        let Findings { ranking, simulation, notes, .. } = job::compute(&parsed.graph, &spec, progress)?;
        let (places, matches) = selection.pick(&ranking)?;
        let output = RankingOutput {
            matches,
            simulation,
            read_as: Some(parsed.read_as),
            warnings: Some(parsed.warnings.into_iter().chain(notes.into_iter().map(Into::into)).collect()),
            csv_header: selection.csv_header(&ranking),
            ..RankingOutput::new(spec.params.to_json()?, summary.nodes, &selection)
        };
        Ok((output, rows_at(Arc::new(ranking), places, reservation.split(summary.node_bytes() + for_rows))))
    })
    .await
}
