//! How far the rankings of several jobs agree.

use std::sync::Arc;

use serde::Serialize;
use utoipa::ToSchema;

use super::answers::Insights;
use crate::error::Result;
use crate::insights::NODE_SECONDS;
use crate::ranking::{self, TopSize};
use crate::service::budget::Task;
use crate::service::ids::JobId;
use crate::service::records::JobRecord;

/// Two symmetric matrices, with a row and a column for each job.
#[derive(Serialize, ToSchema)]
pub(crate) struct Correlations {
    jobs: Vec<JobId>,
    /// Kendall's tau-b; null where it is undefined.
    kendall_tau: Vec<Vec<Option<f64>>>,
    /// The Jaccard index of the two top sets.
    overlap: Vec<Vec<f64>>,
}

impl Insights {
    /// Only two rankings need to be in memory at a time.
    pub async fn correlate(&self, jobs: &[Arc<JobRecord>], top: Option<TopSize>) -> Result<Correlations> {
        let bytes =
            |job: &JobRecord| job.succeeded().map(|(result, _)| result.ranking_bytes(&job.version.summary));
        jobs.iter().try_for_each(|job| job.succeeded().map(drop))?;
        for (first, second) in jobs.iter().flat_map(|first| jobs.iter().map(move |second| (first, second))) {
            let rankings = bytes(first)? + if first.id == second.id { 0 } else { bytes(second)? };
            self.budget.check_fits(rankings + work_memory(first, second))?;
        }
        let mut kendall_tau = vec![vec![None; jobs.len()]; jobs.len()];
        let mut overlap = vec![vec![0.0; jobs.len()]; jobs.len()];
        for (i, first) in jobs.iter().enumerate() {
            for (j, second) in jobs.iter().enumerate().skip(i) {
                let nodes = first.version.summary.nodes + second.version.summary.nodes;
                let task = Task::new("correlation", NODE_SECONDS * nodes as f64);
                let memory = async {
                    let (one, _) = self.results.ranking(first, 0).await?;
                    Ok((one, self.results.ranking(second, work_memory(first, second)).await?))
                };
                let agreement = self
                    .pool
                    .run(task, memory, move |(one, (other, _reservation)), progress| {
                        ranking::compare(&one, &other, top, progress)
                    })
                    .await?;
                for (row, column) in [(i, j), (j, i)] {
                    kendall_tau[row][column] = agreement.kendall_tau;
                    overlap[row][column] = agreement.overlap;
                }
            }
        }
        Ok(Correlations { jobs: jobs.iter().map(|job| job.id.clone()).collect(), kendall_tau, overlap })
    }
}

fn work_memory(first: &JobRecord, second: &JobRecord) -> u64 {
    let one = &first.version;
    let other = &second.version;
    ranking::compare_memory(
        [one.summary.nodes, other.summary.nodes],
        (&one.lineage, one.number) == (&other.lineage, other.number),
    )
}
