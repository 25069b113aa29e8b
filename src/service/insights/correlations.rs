//! How far the rankings of several jobs agree.

use serde::Serialize;
use utoipa::ToSchema;

use crate::error::Result;
use crate::insights::NODE_SECONDS;
use crate::ranking::{self, TopSize};
use crate::service::Service;
use crate::service::ids::JobId;
use crate::service::store::JobRecord;

/// Two symmetric matrices, with a row and a column for each job.
#[derive(Serialize, ToSchema)]
pub(crate) struct Correlations {
    jobs: Vec<JobId>,
    /// Kendall's tau-b; null where it is undefined.
    kendall_tau: Vec<Vec<Option<f64>>>,
    /// The Jaccard index of the two top sets.
    overlap: Vec<Vec<f64>>,
}

impl Service {
    /// Only two rankings need to be in memory at a time.
    pub async fn correlate(&self, ids: Vec<JobId>, top: Option<TopSize>) -> Result<Correlations> {
        let mut jobs = Vec::new();
        for id in &ids {
            let job = self.store.job(id).await?;
            job.succeeded()?;
            jobs.push(job);
        }
        for (first, second) in jobs.iter().flat_map(|first| jobs.iter().map(move |second| (first, second))) {
            let bytes = |job: &JobRecord| job.succeeded().map(|(result, _)| job.ranking_bytes(result));
            let rankings = bytes(first)? + if first.id == second.id { 0 } else { bytes(second)? };
            self.store.budget.check_fits(rankings + work_memory(first, second))?;
        }
        let (mut kendall_tau, mut overlap) =
            (vec![vec![None; ids.len()]; ids.len()], vec![vec![0.0; ids.len()]; ids.len()]);
        for (i, first) in jobs.iter().enumerate() {
            for (j, second) in jobs.iter().enumerate().skip(i) {
                let nodes = first.version.summary.nodes + second.version.summary.nodes;
                let (permit, work) = (
                    self.thread_permit("correlation", NODE_SECONDS * nodes as f64).await?,
                    work_memory(first, second),
                );
                let (a, _) = self.store.load_ranking(first, 0).await?;
                let (b, _reservation) = self.store.load_ranking(second, work).await?;
                let agreement = permit.run(move |progress| ranking::compare(&a, &b, top, progress)).await?;
                (kendall_tau[i][j], kendall_tau[j][i]) = (agreement.kendall_tau, agreement.kendall_tau);
                (overlap[i][j], overlap[j][i]) = (agreement.overlap, agreement.overlap);
            }
        }
        Ok(Correlations { jobs: ids, kendall_tau, overlap })
    }
}

fn work_memory(first: &JobRecord, second: &JobRecord) -> u64 {
    let (one, other) = (&first.version, &second.version);
    ranking::compare_memory(
        [one.summary.nodes, other.summary.nodes],
        (&one.lineage, one.number) == (&other.lineage, other.number),
    )
}
